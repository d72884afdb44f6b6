//! The points that the standards leave open and that all languages settle alike, as reports state them.

use crate::meter::Limit;
use crate::notes::Notes;

/// See [`Window`](crate::time::Window).
pub const WINDOW: &str = "a time window is judged at the start of a use and includes both ends";
/// How a convention begins that takes the place of [`WINDOW`], since it has an exception to it.
const ON_WINDOWS: &str = "a time window is judged at the start of a use";
/// For a licence that gives a date where a time could stand.
pub const WHOLE_DAY: &str = "a date is its whole day";
/// For a licence with a time that names no zone.
pub const ZONE: &str = "a time with no zone is in the zone given by --zone, UTC by default";
/// For a licence with a restriction that is not understood.
pub const UNKNOWN: &str =
    "a restriction that is not understood never activates a permission or lifts a prohibition";
/// For a licence with a duty.
pub const DUTY: &str = "an active duty that is not fulfilled denies the use";
/// For a licence with a signature.
pub const SIGNATURES: &str = "signatures are not verified";
/// For a licence that knows the kind of an asset.
pub const KIND: &str = "a time-based asset cannot be displayed, and a still one cannot be played";

/// The attribute that stands for the time since a licence was signed, where the moment of signing is not known.
pub const SINCE_SIGNING: &str = "urn:rel:term:time-since-signing";
/// The same for the number of midnights, in UTC.
pub const DAYS_SINCE_SIGNING: &str = "urn:rel:term:days-since-signing";

/// The conventions of several licences as one list: sorted, each once, and with only one on the ends of windows.
pub fn together(conventions: impl IntoIterator<Item = &'static str>) -> Vec<&'static str> {
    let mut all = Vec::from_iter(conventions);
    all.sort_unstable();
    all.dedup();
    if all.iter().any(|it| *it != WINDOW && it.starts_with(ON_WINDOWS)) {
        all.retain(|it| *it != WINDOW);
    }
    all
}

/// Records the conventions by which a limit is read.
pub fn of_limit(limit: Limit, notes: &mut Notes) {
    notes.assume(match limit {
        Limit::Count(_) => "a count of n allows n uses, the present one included",
        Limit::TimedCount { .. } => {
            "a use shorter than the timer is not counted, but needs a count that is not used up"
        }
        Limit::Span(_) => "a span runs from the start of the first use charged to it, and includes its end",
        Limit::Budget { .. } => "a use must fit whole into what is left of a time budget",
    });
    match limit {
        Limit::Span(span) if span.months != 0 => {
            notes.assume("months and years are added by the calendar, in UTC")
        }
        Limit::Budget { time, .. } if time.months != 0 => {
            notes.assume("in a time budget a year is 365 days and a month 28")
        }
        _ => {}
    }
}
