//! The usage institution's signatures, renaming and satisfaction.

use super::atom::Atom;
use super::guard::{Guard, Literal};
use super::licence::{Licence, Names, Rule};
use super::lookup::Prepared;
use crate::diagnostic::Diagnostic;
use crate::history::Use;
use crate::index::Scope;
use crate::institution::{Coverage, Institution, Parts};
use crate::name::Name;
use crate::signature::{Renaming, Signature};
use crate::time::Clock;

/// The usage institution.
#[derive(Clone, Copy, Debug)]
pub struct Usage;

impl Institution for Usage {
    type Sentence = Licence;
    type Action = Name;

    fn signature(licence: &Licence) -> Signature {
        let mut signature = Signature::default();
        signature.mentioned.extend(licence.about.issuer.clone());
        signature.mentioned.extend(licence.obligations.iter().flat_map(|it| it.duty.mentions()));
        for rule in &licence.rules {
            signature.actions.extend(rule.actions.listed().iter().cloned());
            signature.assets.extend(rule.assets.listed().iter().cloned());
            signature.parties.extend(rule.parties.listed().iter().cloned());
            rule.guard.each_literal(&mut |literal| {
                match &literal.atom {
                    Atom::Action(name) => signature.actions.insert(name.clone()),
                    Atom::Asset(name) | Atom::AssetIn(name) => signature.assets.insert(name.clone()),
                    Atom::Party(name) | Atom::PartyIn(name) => signature.parties.insert(name.clone()),
                    Atom::Context(test) => signature.attributes.insert(test.attribute.clone()),
                    Atom::Opaque(name) => signature.attributes.insert(name.clone()),
                    Atom::Fulfilled(duty) | Atom::Violated(duty) => {
                        signature.mentioned.extend(duty.mentions());
                        false
                    }
                    Atom::Before(_) | Atom::During(_) => false,
                };
            });
        }
        signature
    }

    fn translate(renaming: &Renaming, licence: &Licence) -> Licence {
        let mut renamed = licence.clone();
        for rule in &mut renamed.rules {
            for names in [&mut rule.assets, &mut rule.parties] {
                if let Names::Only(names) = names {
                    names.iter_mut().for_each(|name| *name = renaming.apply(name));
                }
            }
            rule.guard = rule.guard.substitute(&mut |literal| {
                let mut literal = literal.clone();
                match &mut literal.atom {
                    Atom::Asset(name) | Atom::AssetIn(name) | Atom::Party(name) | Atom::PartyIn(name) => {
                        *name = renaming.apply(name)
                    }
                    Atom::Fulfilled(duty) | Atom::Violated(duty) => *duty = renaming.duty(duty).into(),
                    _ => {}
                }
                Guard::Is(literal)
            });
        }
        renamed.obligations.iter_mut().for_each(|it| it.duty = renaming.duty(&it.duty));
        renamed.about.issuer = licence.about.issuer.as_ref().map(|issuer| renaming.mention(issuer));
        renamed.about.media =
            licence.about.media.iter().map(|(asset, media)| (renaming.apply(asset), media.clone())).collect();
        renamed
    }

    fn clock(licence: &Licence) -> Clock {
        licence.clock
    }

    fn cover(licence: &Licence, used: &Use, coverage: &mut Coverage) {
        if let Some(cause) = &licence.void {
            coverage.refuse(|| cause.clone());
        }
        for rule in licence.rules.iter().filter(|rule| rule.names(used)) {
            if rule.applies(used) {
                rule.offer(coverage);
            } else {
                coverage.refuse(|| rule.obstacle(used));
            }
        }
    }

    fn parts(licence: &Licence) -> Box<dyn Parts<Name> + '_> {
        Box::new(Vec::from_iter(licence.rules.iter().map(Prepared::new)))
    }
}

impl Parts<Name> for Vec<Prepared<&Rule>> {
    fn scopes(&self) -> Box<dyn Iterator<Item = Scope> + '_> {
        Box::new(self.iter().map(Prepared::scope))
    }

    fn cover(&self, among: &[usize], used: &Use, coverage: &mut Coverage) {
        among
            .iter()
            .map(|&it| &self[it])
            .filter(|it| it.covers(used))
            .for_each(|it| it.rule().offer(coverage));
    }
}

impl Rule {
    fn offer(&self, coverage: &mut Coverage) {
        coverage.offer(self.charges.iter().copied(), || Diagnostic::new(self.label.as_str(), self.span));
    }

    /// Whether the rule could pay for the use, whatever its meters show.
    pub fn covers(&self, used: &Use) -> bool {
        self.names(used) && self.applies(used)
    }

    fn names(&self, used: &Use) -> bool {
        self.assets.contains(&used.asset) && self.actions.contains(&used.action)
    }

    /// Whether the party and the guard fit, given that the action and the asset do.
    pub fn applies(&self, used: &Use) -> bool {
        !used.is_barred && self.admits(used) && self.guard.holds(used)
    }

    fn admits(&self, used: &Use) -> bool {
        used.party.as_ref().map_or(self.parties == Names::Any, |party| self.parties.contains(party))
    }

    /// Why the rule does not [apply](Self::applies) to a use.
    pub fn obstacle(&self, used: &Use) -> Diagnostic {
        let unmet = self.guard.conjuncts().iter().find(|part| !part.holds(used));
        let (cause, span) = match unmet.filter(|_| self.admits(used)) {
            None => (format!("is only for {}", self.parties), self.span),
            Some(Guard::Is(literal @ Literal { atom, span, .. })) if atom.truth(used).is_none() => {
                (format!("applies only if {literal}, and the use does not say"), *span)
            }
            Some(Guard::Is(literal)) => (format!("applies only if {literal}"), literal.span),
            Some(part) if part.size() <= 6 => (format!("applies only if {part}"), self.span),
            Some(part) => (format!("has {} conditions, which the use does not meet", part.size()), self.span),
        };
        Diagnostic::new(format!("{} {cause}", self.label), span.or(self.span))
    }
}
