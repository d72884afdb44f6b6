//! Our ODRL profile: terms for what other languages can say and the ODRL vocabulary cannot.
//!
//! Where these terms are forbidden, a narrower policy leaves out the rule that needs one, but makes a plain count of a
//! timed one. A wider policy drops the limit, stops sharing the meter, or names the standard action that includes ours.
//! Every action is then a rule with no `action`, on either side.

/// The profile itself.
pub(crate) const PROFILE: &str = "urn:rel:profile:odrl";
/// Before a short name: that action and none that it includes.
pub(crate) const ACTION: &str = "urn:rel:action:";
/// What the keys begin with that it adds to constraints.
pub(crate) const TERM: &str = "urn:rel:term:";
/// `play` without `display`.
pub(crate) const PLAY_TIMED: &str = "urn:rel:action:play-timed";
/// Every action, of any vocabulary. ODRL requires a rule to name one.
pub(crate) const ANY_ACTION: &str = "urn:rel:term:any-action";

/// A left operand: uses that last as long as [`TIMER`]. The ODRL vocabulary publishes this IRI.
pub(crate) const TIMED_COUNT: &str = "http://www.openmobilealliance.com/oma-dd/timed-count";
/// On a timed count: how long a use must last to be counted.
pub(crate) const TIMER: &str = "urn:rel:term:timer";
/// On `meteredTime`: the least that a use costs.
pub(crate) const QUANTUM: &str = "urn:rel:term:quantum";
/// On a meter: names state that it shares with constraints that set other limits.
pub(crate) const METER: &str = "urn:rel:term:meter";

/// A left operand: a use starts in a window of each period. The right operand is when the periods begin.
pub(crate) const WINDOW: &str = "urn:rel:term:window";
/// On a window: the length of a period.
pub(crate) const PERIOD: &str = "urn:rel:term:period";
/// On a window: when in its period it opens.
pub(crate) const PHASE: &str = "urn:rel:term:phase";
/// On a window: how long it stays open.
pub(crate) const LENGTH: &str = "urn:rel:term:length";
/// On a window: how many periods there are.
pub(crate) const PERIODS: &str = "urn:rel:term:periods";

/// On a left operand: how it is read.
pub(crate) const MEANS: &str = "urn:rel:term:means";

/// No term of the profile: `play` refined by `media neq` this is `play` without `display`.
pub(crate) const STILL_IMAGE: &str = "http://purl.org/dc/dcmitype/StillImage";
/// That convention, as reports state it.
pub(crate) const PLAY_REFINED: &str =
    "`play` refined by `media neq dcmitype:StillImage` is play without display";
