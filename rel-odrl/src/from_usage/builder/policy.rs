//! The policy and its rules, in the order in which a person would write them.

use rel_core::time::Clock;
use rel_core::usage::{Duty, Guard, Licence, Names};
use rel_core::{Charge, Name, Notes, Span, Subject, name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Builder;
use super::constraints::as_refinement;
use crate::from_usage::plan::{Plan, Scope, Spelt};
use crate::graph::{Graph, Iri, Namespace, NodeId, Term, Value};
use crate::vocabulary::{Reach, StandardAction, iri_for, profile};

pub(in crate::from_usage) fn build<'a>(
    licence: &'a Licence,
    plan: &'a Plan,
    obligations: &[&Duty],
    portable: bool,
    notes: &'a mut Notes,
) -> (Graph, NodeId) {
    let mut builder = Builder {
        licence,
        graph: Graph::with_room(),
        notes,
        clock: Clock::Seconds,
        charges: FxHashMap::default(),
        meters: FxHashMap::default(),
        collections: FxHashMap::default(),
        duties: FxHashSet::default(),
        shared_constraints: 0,
        needs_profile: false,
    };
    builder.count_charges(plan, portable);
    let policy = builder.policy(plan, obligations);
    (builder.graph, policy)
}

fn dct(term: &str) -> Iri {
    Iri::within(Namespace::Dct, term)
}

impl<'a> Builder<'a> {
    fn count_charges(&mut self, plan: &Plan, portable: bool) {
        let charges = plan.permissions.iter().flat_map(|permission| &permission.terms.charges);
        let count = charges.clone().count();
        self.charges.reserve(count);
        self.meters.reserve(count);
        for &charge in charges {
            let (uses, _) = self.charges.entry(charge).or_default();
            *uses += 1;
            if *uses == 1 && !portable {
                let number = self.meters.len() + 1;
                self.meters.entry(charge.meter()).or_insert((0, number)).0 += 1;
            }
        }
    }

    fn policy(&mut self, plan: &'a Plan, obligations: &[&Duty]) -> NodeId {
        let about = &self.licence.about;
        // The licence's own identifier will do, unless it also names something in it.
        let own = about
            .id
            .as_ref()
            .filter(|id| name::is_iri(id) && iri_for(id).text() == **id && !self.is_taken(id, plan));
        let uid = own.cloned().unwrap_or_else(|| about.fingerprint.to_string().into());
        let policy = self.graph.named(Iri::new(&uid), Span::NONE);

        let mut rules = Vec::new();
        rules.extend(plan.permissions.iter().map(|permission| (Term::Permission, self.rule(permission))));
        if let Some(&(_, first)) = rules.first().filter(|_| self.clock < self.licence.clock) {
            self.state_a_fraction(first);
        }
        rules.extend(
            plan.prohibitions
                .iter()
                .map(|(action, assets)| (Term::Prohibition, self.prohibition(action, assets))),
        );
        rules.extend(plan.exclusions.iter().map(|rule| (Term::Prohibition, self.rule(rule))));
        rules.extend(obligations.iter().map(|duty| (Term::Obligation, self.duty(duty, &Guard::TRUE))));
        if rules.is_empty() {
            rules.push((Term::Prohibition, self.nothing()));
        }
        for (asset, media) in &plan.media {
            let node = self.graph.named(iri_for(asset), Span::NONE);
            match name::is_iri(&media.0) {
                true => self.graph.add(node, dct("type"), Iri::new(&media.0)),
                false => self.graph.add(node, dct("format"), Value::plain(media.0.clone())),
            }
        }

        let is_agreed = about.issuer.is_some()
            && rules.iter().all(|&(link, rule)| {
                let has = |term| self.graph[rule].has(term);
                has(Term::Assigner) && has(Term::Assignee) && (has(Term::Target) || link == Term::Obligation)
            });
        self.graph.add(policy, Term::Type, if is_agreed { Term::Agreement } else { Term::Set });
        if self.needs_profile {
            self.graph.add(policy, Term::Profile, Iri::new(profile::PROFILE));
        }
        if let Some(id) = about.id.as_ref().filter(|_| own.is_none()) {
            self.graph.add(policy, dct("identifier"), Value::plain(id.clone()));
        }
        if let Some(title) = &about.title {
            self.graph.add(policy, dct("title"), Value::plain(title));
        }
        if !plan.prohibitions.is_empty() || !plan.exclusions.is_empty() {
            self.graph.add(policy, Term::Conflict, Iri::odrl("prohibit"));
        }
        rules.into_iter().for_each(|(link, rule)| self.graph.link(policy, link, rule));
        policy
    }

    fn is_taken(&self, id: &Name, plan: &Plan) -> bool {
        let is_in = |scope: &Scope| matches!(scope, Scope::Listed(names) | Scope::Within(names) if names.contains(id));
        let names_duty =
            |duty: &Duty| duty.iri.as_ref() == Some(id) || duty.terms.iter().any(|(_, value)| value == id);
        self.licence.about.issuer.as_ref() == Some(id)
            || self.licence.rules.iter().any(|rule| rule.assets.listed().contains(id))
            || self.licence.obligations.iter().any(|obligation| names_duty(&obligation.duty))
            || plan.permissions.iter().chain(&plan.exclusions).any(|Spelt { assets, terms, .. }| {
                is_in(assets)
                    || is_in(&terms.parties)
                    || terms.duties.iter().any(|(duty, _)| names_duty(duty))
            })
    }

    fn rule(&mut self, spelt: &'a Spelt) -> NodeId {
        let Spelt { actions, assets, terms, span } = spelt;
        let rule = self.graph.blank(*span);
        let is_metered = !terms.charges.is_empty();
        let mut conditions = terms.guard.conjuncts().to_vec();
        self.scope(rule, Subject::Target, assets, is_metered, &mut conditions);
        self.assigner(rule);
        self.scope(rule, Subject::Assignee, &terms.parties, is_metered, &mut conditions);
        for spelling in actions {
            let action = self.action(spelling);
            self.graph.add(rule, Term::Action, action);
        }
        for &charge in &terms.charges {
            let constraint = self.meter(charge);
            self.graph.link(rule, Term::Constraint, constraint);
        }
        self.constrain(rule, &Guard::All(conditions));
        for (duty, due) in &terms.duties {
            let duty = self.duty(duty, due);
            self.graph.link(rule, Term::Duty, duty);
        }
        rule
    }

    fn prohibition(&mut self, action: &Name, assets: &[Option<Name>]) -> NodeId {
        let rule = self.graph.blank(Span::NONE);
        if assets.iter().all(Option::is_some) {
            let mut seen = FxHashSet::default();
            for asset in assets.iter().flatten().filter(|asset| seen.insert(*asset)) {
                self.graph.add(rule, Term::Target, iri_for(asset));
            }
        }
        self.assigner(rule);
        self.graph.add(rule, Term::Action, Reach::term_for(action));
        rule
    }

    /// A policy must have a rule and a rule a target, so one that grants nothing prohibits use.
    fn nothing(&mut self) -> NodeId {
        let named = self.licence.rules.iter().flat_map(|rule| rule.assets.listed());
        let named: Names = named.chain(self.licence.about.media.keys()).cloned().collect();
        let mut assets: Vec<_> = named.listed().iter().cloned().map(Some).collect();
        if assets.is_empty() {
            assets.push(Some(self.licence.about.fingerprint.part("assets", 1)));
        }
        self.prohibition(&StandardAction::Use.name(), &assets)
    }

    fn assigner(&mut self, rule: NodeId) {
        if let Some(issuer) = &self.licence.about.issuer {
            self.graph.add(rule, Term::Assigner, iri_for(issuer));
        }
    }

    /// Several names under a meter become one collection, lest a tool give each name a meter of its own.
    /// An open collection takes the `conditions` that are about its members, as its refinements.
    fn scope(
        &mut self,
        rule: NodeId,
        subject: Subject,
        scope: &'a Scope,
        is_metered: bool,
        conditions: &mut Vec<Guard>,
    ) {
        let (role, class, noun) = match subject {
            Subject::Target => (Term::Target, Term::AssetCollection, "assets"),
            Subject::Assignee => (Term::Assignee, Term::PartyCollection, "parties"),
        };
        let mut refinements = Vec::new();
        if !matches!(scope, Scope::Listed(_)) {
            conditions.retain(|condition| {
                as_refinement(condition, subject).map(|it| refinements.push(it)).is_none()
            });
        }
        match scope {
            Scope::Any if refinements.is_empty() => {}
            Scope::Any => self.open_collection((rule, role), class, None, &refinements),
            Scope::Listed(names) if is_metered && names.len() > 1 => {
                let number = self.collections.len() + 1;
                let collection = *self.collections.entry((role, names)).or_insert_with(|| {
                    let uid = self.licence.about.fingerprint.part(noun, number);
                    let collection = self.graph.named(Iri::Other(uid), Span::NONE);
                    self.graph.add(collection, Term::Type, class);
                    for name in names {
                        let member = self.graph.named(iri_for(name), Span::NONE);
                        self.graph.link(member, Term::PartOf, collection);
                    }
                    collection
                });
                self.graph.link(rule, role, collection);
            }
            Scope::Listed(names) => names.iter().for_each(|name| self.graph.add(rule, role, iri_for(name))),
            Scope::Within(names) => names
                .iter()
                .for_each(|name| self.open_collection((rule, role), class, Some(name), &refinements)),
        }
    }

    /// By `source`, since typing the name itself would change every other rule that names it.
    fn open_collection(
        &mut self,
        (rule, role): (NodeId, Term),
        class: Term,
        source: Option<&Name>,
        refinements: &[Guard],
    ) {
        let collection = self.graph.blank(Span::NONE);
        self.graph.add(collection, Term::Type, class);
        source.into_iter().for_each(|source| self.graph.add(collection, Term::Source, iri_for(source)));
        for refinement in refinements {
            let constraint = self.constraint(refinement);
            self.graph.link(collection, Term::Refinement, constraint);
        }
        self.graph.link(rule, role, collection);
    }

    /// The one constraint of a charge. It has an IRI if several permissions refer to it.
    fn meter(&mut self, charge: Charge) -> NodeId {
        let fingerprint = &self.licence.about.fingerprint;
        let node = match self.charges.get(&charge) {
            Some(&(_, Some(written))) => return written,
            Some((2.., None)) => {
                self.shared_constraints += 1;
                self.graph.named(Iri::Other(fingerprint.part("meter", self.shared_constraints)), Span::NONE)
            }
            _ => self.graph.blank(Span::NONE),
        };
        self.charges.entry(charge).or_default().1 = Some(node);
        self.limit(node, charge.limit);
        if let Some(&(2.., number)) = self.meters.get(&charge.meter()) {
            let key = self.extension(profile::METER);
            self.graph.add(node, key, Iri::Other(fingerprint.part("state", number)));
        }
        node
    }
}
