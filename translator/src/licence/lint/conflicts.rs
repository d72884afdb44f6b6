//! Permissions and duties that a prohibition contradicts.

use std::sync::OnceLock;

use rel_core::charging::Outcome;
use rel_core::index::{Index, Scope};
use rel_core::time::Instant;
use rel_core::usage::{Guard, Lookup, Names, Prover, Rule};
use rel_core::{Diagnostic, Finding, History, Name, Use, limits};
use rustc_hash::FxHashMap;

use super::overlap::{demanded_values, extent, overlap, sides};
use crate::licence::Licence;
use crate::licence::words::window_and_rest;

/// The most combinations of names by which one rule is looked up.
const LOOK_UPS: usize = 4096;
/// A rule with more actions than this, such as all those within `use`, is looked up as if it had any.
const FEW_ACTIONS: usize = 8;

/// The prohibitions of some licences, indexed so that a rule meets only those that may overlap it.
#[derive(Default)]
pub(crate) struct Prohibitions {
    holders: Vec<Holder>,
    /// Each with its holder, and its position there.
    bans: Vec<(usize, usize, Rule)>,
    /// An index is asked about one use. So there is one for each choice of the sides on which a rule names something.
    indexes: [OnceLock<Index>; 8],
}

/// A licence that prohibits something.
pub(crate) struct Holder {
    licence: Licence,
    prohibited: Vec<Rule>,
    permitted: OnceLock<Lookup>,
}

impl Holder {
    pub(crate) fn of(licence: &Licence) -> Option<Self> {
        let sentence = licence.meaning.spoken.as_ref().filter(|it| !it.prohibitions().is_empty())?;
        let prohibited = sentence.unseen().ok()?.prohibited.rules;
        Some(Self { licence: licence.clone(), prohibited, permitted: OnceLock::new() })
    }

    /// The rule by which it allows a use in spite of its prohibitions, as it may if permissions win.
    fn allowing(&self, used: &Use) -> Option<&Rule> {
        let permitted = self.permitted.get_or_init(|| self.licence.usage().rules.iter().cloned().collect());
        permitted.covering(used).first().map(|&position| permitted.rule(position))
    }
}

impl FromIterator<Holder> for Prohibitions {
    fn from_iter<I: IntoIterator<Item = Holder>>(holders: I) -> Self {
        let mut all = Self::default();
        for (number, mut holder) in holders.into_iter().enumerate() {
            let rules = std::mem::take(&mut holder.prohibited).into_iter().enumerate();
            all.bans.extend(rules.map(|(position, rule)| (number, position, rule)));
            all.holders.push(holder);
        }
        all
    }
}

impl Prohibitions {
    /// Those of these licences. One alone can only contradict its own duties.
    pub(crate) fn of(licences: &[Licence]) -> Self {
        match licences {
            [only] if only.meaning.spoken.iter().all(|it| it.duties_as_rules().is_empty()) => Self::default(),
            _ => licences.iter().filter_map(Holder::of).collect(),
        }
    }

    /// The findings about a licence, which may be one of the holders.
    pub(super) fn against(&self, licence: &Licence) -> Vec<Finding> {
        if self.bans.is_empty() {
            return Vec::new();
        }
        let duties = licence.meaning.spoken.iter().flat_map(|it| it.duties_as_rules()).collect::<Vec<_>>();
        let has_others = self.holders.iter().any(|holder| !holder.licence.is(licence));
        let permissions = licence.usage().rules.iter().filter(|_| has_others);
        let permissions =
            permissions.filter(|rule| !rule.charges.iter().any(|charge| charge.limit.is_empty()));
        let (mut findings, mut prover) = (Vec::new(), Prover::default());
        // A rule of the source may become several in usage.
        let mut named = FxHashMap::<_, Vec<usize>>::default();
        for (rule, is_duty) in permissions.map(|it| (it, false)).chain(duties.iter().map(|it| (it, true))) {
            let named = named.entry((&rule.label, rule.span.range())).or_default();
            prover.turn_to(&rule.guard);
            let demanded = Vec::from_iter(demanded_values(rule));
            for candidate in self.candidates(rule) {
                let (holder, position, ban) = &self.bans[candidate];
                // The index knows nothing of the context, and this is far cheaper than a proof.
                if demanded_values(ban)
                    .any(|(key, value)| demanded.iter().any(|it| it.0 == key && it.1 != value))
                {
                    continue;
                }
                let holder = &self.holders[*holder];
                let is_own = holder.licence.is(licence);
                // A template in another language is about the assets that it will be applied to.
                let is_template =
                    rule.assets == Names::Any && holder.licence.language() != licence.language();
                if named.len() >= limits::LINT_CONFLICTS {
                    break;
                } else if is_own && !is_duty || is_template || named.contains(&candidate) {
                    continue;
                }
                let Some(both) = overlap(rule, ban, [licence, &holder.licence]) else { continue };
                match prover.is_satisfiable(&both.guard) {
                    Some(false) => continue,
                    // A policy may well forbid for a while what it demands in the end.
                    Some(true) if is_own && !prover.implies(&extent(rule), &extent(ban)) => continue,
                    Some(true) => {}
                    None => {
                        let message =
                            format!("the search for what contradicts {} ran out of steps", rule.label);
                        let diagnostic = Diagnostic::new(message, rule.span);
                        findings.push(Finding { code: "doubtful", diagnostic, witness: None });
                        break;
                    }
                }
                let Some(used) = witness(both, holder, *position, &mut prover) else { continue };
                let history = History::from_iter([used]);
                // Each replay goes through the whole licence.
                let is_replayed = !is_duty && findings.len() < limits::LINT_PROOFS;
                if !is_replayed || licence.judge().check(&history) == Outcome::Allowed {
                    named.push(candidate);
                    findings.push(finding((rule, is_duty), (&holder.licence, ban), is_own, history));
                }
            }
        }
        findings
    }

    /// The positions of the prohibitions that may overlap a rule, in order.
    fn candidates(&self, rule: &Rule) -> Vec<usize> {
        let mut listed = sides(rule).map(Names::listed);
        if listed[0].len() > FEW_ACTIONS {
            listed[0] = &[];
        }
        if listed.iter().map(|names| names.len().max(1)).product::<usize>() > LOOK_UPS {
            let longest = if listed[1].len() > listed[2].len() { 1 } else { 2 };
            listed = std::array::from_fn(|side| if side == longest { listed[side] } else { &[] });
        }
        let is_bound = listed.map(|names| !names.is_empty());
        let number = is_bound.iter().fold(0, |number, &is_bound| number * 2 + usize::from(is_bound));
        let index = self.indexes[number]
            .get_or_init(|| self.bans.iter().map(|(.., ban)| scope(ban, is_bound)).collect());
        let any = [Name::default()];
        let [actions, assets, parties] = listed.map(|names| if names.is_empty() { &any } else { names });
        let (window, mut found) = (window_and_rest(&rule.guard).0, Vec::new());
        for (action, asset) in
            actions.iter().flat_map(|action| assets.iter().map(move |asset| (action, asset)))
        {
            for party in parties {
                let mut used: Use = Use::new(action.clone(), asset.clone(), Instant(0));
                used.party = Some(party.clone());
                found.extend(index.find_during(&used, window));
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// A bound on a prohibition, on the sides that are asked about.
fn scope(ban: &Rule, is_asked: [bool; 3]) -> Scope {
    let bounds: [fn(Vec<Name>) -> Scope; 3] = [Scope::actions, Scope::assets, Scope::parties];
    let asked = (0..3).filter(|&side| is_asked[side] && *sides(ban)[side] != Names::Any);
    let named = asked.map(|side| bounds[side](sides(ban)[side].listed().to_vec()));
    Scope::all(named.chain([Scope::during(window_and_rest(&ban.guard).0)]))
}

/// A use of the overlap that the holder forbids, by its own language's satisfaction, and does not allow after all.
fn witness(mut both: Rule, holder: &Holder, position: usize, prover: &mut Prover) -> Option<Use> {
    for _ in 0..limits::LINT_TEAM {
        let used = both.example_by(prover)?;
        match holder.allowing(&used) {
            Some(rule) => both.guard = Guard::all([both.guard, !extent(rule)]),
            None => {
                return holder.licence.meaning.spoken.as_ref()?.prohibition(position, &used).map(|_| used);
            }
        }
    }
    None
}

fn finding(
    (rule, is_duty): (&Rule, bool),
    (holder, ban): (&Licence, &Rule),
    is_own: bool,
    witness: History,
) -> Finding {
    let id = holder.usage().about.id.as_deref().or(holder.policy());
    let whose = match id {
        _ if is_own => "the same policy".into(),
        Some(id) => format!("`{id}`"),
        None => "another policy".into(),
    };
    let line = holder.document.line(ban.span).map(|line| format!(":{line}")).unwrap_or_default();
    let (claim, help) = match is_duty {
        true => ("is forbidden", "whoever does it breaks the prohibition"),
        false => ("is contradicted", "held together they allow the use; `--combine merge` reads them as one"),
    };
    let message = format!("{} {claim} by {} of {whose} ({}{line})", rule.label, ban.label, holder.name());
    Finding {
        code: "conflict",
        diagnostic: Diagnostic::new(message, rule.span).with_help(help),
        witness: Some(witness),
    }
}
