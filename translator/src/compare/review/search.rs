//! Seeks a witness for each edit, among just the rules that it concerns.

use rel_core::compare::{self, Inclusion};
use rel_core::time::Clock;
use rel_core::usage::{self, Overlaps, Rule};
use rel_core::{History, Name, StandardAction, Use, grouped, limits};
use rustc_hash::FxHashSet;

use super::edit::{self, Origin};
use super::findings::{Cause, Finding, Findings};
use super::pairing::{Counterparts, Group, Right, scopes};
use crate::compare::theory::Replay;
use crate::licence::{Licence, words};

/// The search for what the licence on one side allows beyond the other.
pub(super) struct Search<'a> {
    pub side: usize,
    pub rules: &'a [Vec<Rule>; 2],
    pub clocks: [Clock; 2],
    /// Whether each licence's author wrote a grant for each right.
    grants_apart: [bool; 2],
    replay: &'a Replay<'a>,
    /// The rules of the other side.
    others: Overlaps<'a>,
    steps: usize,
    pub is_complete: bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        side: usize,
        licences: [&Licence; 2],
        rules: &'a [Vec<Rule>; 2],
        replay: &'a Replay<'a>,
    ) -> Self {
        Self {
            side,
            rules,
            clocks: licences.map(|licence| licence.usage().clock),
            grants_apart: licences.map(|licence| licence.language().adapter().grants_rights_apart()),
            replay,
            others: rules[1 - side].iter().collect(),
            steps: limits::REVIEW_STEPS,
            is_complete: true,
        }
    }

    /// Finds what each changed rule of a group allows beyond the other licence.
    pub(super) fn edits(&mut self, group: &Group, findings: &mut Findings) {
        for pair in &group.changed {
            let Some(position) = pair.rules[self.side] else { continue };
            let rules = [0, 1].map(|side| pair.rules[side].map(|position| &self.rules[side][position]));
            let is_apart = rules
                .iter()
                .zip(self.grants_apart)
                .all(|(rule, is_apart)| rule.is_none_or(|rule| is_apart && rule.charges.is_empty()));
            for (grant, rights) in grants(&group.rights, is_apart) {
                for (cause, witness) in self.causes(pair, position, &rights) {
                    findings.rules.insert(position);
                    let (cause, witness) =
                        (Cause { grant: grant.clone(), ..cause }, self.plainer(witness, &rights));
                    findings.add(Finding { cause, rights: rights.clone(), witness });
                }
            }
        }
    }

    fn causes(&mut self, pair: &Counterparts, position: usize, rights: &[Right]) -> Vec<(Cause, History)> {
        let (side, all) = (self.side, self.rules);
        let (own, replaced, scopes) = (&all[side][position], pair.rules[1 - side], scopes(rights));
        let confined = |rule: &Rule| -> Vec<_> {
            scopes
                .iter()
                .cloned()
                .map(|[actions, assets]| rule.within([actions, assets, rule.parties.clone()]))
                .collect()
        };
        let (inner, theirs) = (confined(own), replaced.map(|position| &all[1 - side][position]));
        let Some(witness) = self.beyond(&inner, theirs.map(confined).unwrap_or_default(), replaced) else {
            return Vec::new();
        };
        let cause = |rules: [&Rule; 2], words, origin| {
            let [mut qualifiers, new] = rules.map(words::confines);
            qualifiers.retain(|it| new.contains(it));
            qualifiers.extend(pair.has_namesake.then(|| format!("({})", rules[1].label)));
            Cause { qualifiers, words, origin, grant: None }
        };
        let Some(theirs) = theirs else {
            let on_any_terms = |rule: &Rule| Rule::default().within(rule.scope().map(Clone::clone));
            let has_others =
                inner.iter().any(|rule| self.others.meeting(&on_any_terms(rule)).next().is_some());
            let words = whole_rule(side, words::terms(own, self.clocks[side]), has_others);
            return vec![(cause([own; 2], words, [Origin::of(own), Origin::Nowhere]), witness)];
        };
        // Each edit is held against the whole rule, so a long scope is left behind first.
        let [own, theirs] = [own, theirs]
            .map(|rule| rule.within([Default::default(), Default::default(), rule.parties.clone()]));
        let rules = if side == 0 { [&own, &theirs] } else { [&theirs, &own] };
        let (edits, clocks, mut causes) = (edit::edits(rules), self.clocks, Vec::new());
        for edit in edits.iter().filter(|_| edits.len() > 1) {
            let Some(undone) = self.spend(own.guard.size()).then(|| edit.undone(side, rules)) else { break };
            // A witness shows its edit best if it leans on no other.
            let witness = self.beyond(&inner, confined(&undone), replaced).map(|witness| {
                match self.includes(&confined(&edit.alone(side, rules)), confined(&undone)) {
                    Inclusion::Refuted(own) => self.replay.standing(own, side).unwrap_or(witness),
                    _ => witness,
                }
            });
            causes.extend(
                witness.map(|it| (cause(rules, edit.in_words(side, clocks), edit.origin(rules)), it)),
            );
        }
        // There is one edit, or it takes several together.
        if causes.is_empty() && !edits.is_empty() {
            let words = Vec::from_iter(edits.iter().map(|edit| edit.in_words(side, clocks))).join("; ");
            causes.push((cause(rules, words, edits[0].origin(rules)), witness));
        }
        causes
    }

    /// A witness that `inner` allows. It is refused by `outer`, and by the other side's rules but for the one `replaced`.
    fn beyond(&mut self, inner: &[Rule], mut outer: Vec<Rule>, replaced: Option<usize>) -> Option<History> {
        // Most witnesses against the counterpart alone hold against the whole licence.
        match self.includes(inner, outer.clone()) {
            Inclusion::Proved => return None,
            Inclusion::Refuted(witness) => {
                if let Some(witness) = self.replay.standing(witness, self.side) {
                    return Some(witness);
                }
            }
            _ => {}
        }
        self.spend(1).then_some(())?;
        let met = inner.iter().flat_map(|rule| self.others.meeting(rule)).filter(|it| Some(it.0) != replaced);
        outer.extend(met.map(|(position, scope)| self.others.rule(position).within(scope)));
        let size: usize = outer.iter().map(|rule| 1 + rule.guard.size()).sum();
        // Cases are cut at every condition, and each is held against every rule.
        self.spend(size.saturating_mul(outer.len()).min(limits::REVIEW_STEPS / 32)).then_some(())?;
        self.witness(inner, outer)
    }

    /// A history that only the licence on this side allows, sought between these rules.
    pub(super) fn witness(&mut self, inner: &[Rule], outer: Vec<Rule>) -> Option<History> {
        match self.includes(inner, outer) {
            Inclusion::Proved => None,
            Inclusion::Refuted(witness) => self.replay.standing(witness, self.side),
            _ => {
                self.is_complete = false;
                None
            }
        }
    }

    fn includes(&mut self, inner: &[Rule], outer: Vec<Rule>) -> Inclusion {
        if self.steps == 0 {
            return Inclusion::Unknown("the steps ran out");
        }
        let licence = |rules, clock| {
            let plain = usage::Licence { rules, clock, ..usage::Licence::default() };
            self.replay.axioms.map(|axioms| axioms.applied(&plain)).unwrap_or(plain)
        };
        let inner = licence(inner.to_vec(), self.clocks[self.side]);
        let found = compare::includes(&inner, &licence(outer, self.clocks[1 - self.side]));
        if matches!(found, Inclusion::Unknown(_)) {
            self.spend(limits::REVIEW_STEPS / 32);
        }
        found
    }

    fn spend(&mut self, cost: usize) -> bool {
        self.steps = self.steps.saturating_sub(cost);
        self.is_complete &= self.steps > 0;
        self.steps > 0
    }

    /// The witness with the action that the author named, rather than one which that includes.
    fn plainer(&self, witness: History, rights: &[Right]) -> History {
        let Some((Some(named), _)) = rights.first() else { return witness };
        if witness.uses().iter().all(|used| used.action == *named) {
            return witness;
        }
        let renamed: History =
            witness.uses().iter().map(|used| Use::with_action(used, named.clone())).collect();
        self.replay.standing(renamed, self.side).unwrap_or(witness)
    }
}

/// The rights as their author granted them: together, or each action with those that it includes.
fn grants(rights: &[Right], is_apart: bool) -> Vec<(Option<Right>, Vec<Right>)> {
    let all = FxHashSet::from_iter(rights.iter().filter(|_| is_apart));
    let head = |(action, asset): &Right| {
        let above = action.iter().filter_map(|it| it.parse().ok()).flat_map(StandardAction::ancestors);
        let named = above
            .map(|it| Some(it.name()))
            .filter(|it: &Option<Name>| all.contains(&(it.clone(), asset.clone())));
        (named.last().unwrap_or_else(|| action.clone()), asset.clone())
    };
    grouped(rights.iter().map(|right| (is_apart.then(|| head(right)), right.clone())))
}

fn whole_rule(side: usize, terms: String, has_others: bool) -> String {
    match (side, has_others) {
        (0, false) => "no longer allowed".into(),
        (0, true) => format!("no longer allowed{terms}, except by other rules"),
        (_, false) => format!("newly allowed{terms}"),
        (_, true) => format!("now also allowed{terms}"),
    }
}
