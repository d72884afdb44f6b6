//! What the Information Model demands of a policy and its rules.

use rel_core::{Diagnostic, Finding, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::document::Document;
use crate::graph::{Node, Term};
use crate::interpret::{Clause, Outline, values};

/// The code of a breach that changes nothing in what the policy means.
pub(super) const INVALID: &str = "invalid";

pub(super) struct Validator<'a> {
    pub(super) outline: &'a Outline<'a>,
    /// Whether to report all breaches, and not only those that change what the policy means.
    is_strict: bool,
    findings: Vec<Finding>,
    /// The nodes that have been checked, by address. Many rules may share one.
    checked: FxHashSet<(usize, Term)>,
    /// The first term from outside the ODRL vocabulary.
    pub(super) foreign: Option<(rel_core::Name, Span)>,
}

pub(super) fn findings(document: &Document) -> Vec<Finding> {
    let outline = &document.outline();
    let (findings, checked, foreign) = Default::default();
    let mut validator = Validator { outline, is_strict: document.is_strict(), findings, checked, foreign };
    let (clauses, classes) = (outline.clauses(), outline.classes());
    validator.policy(&classes);
    clauses.iter().for_each(|&clause| validator.clause(clause, &classes));
    if validator.is_strict {
        validator.disjoint(&clauses);
        validator.parts(&clauses);
    }
    validator.findings
}

impl<'a> Validator<'a> {
    fn report(&mut self, code: &'static str, diagnostic: Diagnostic) {
        if self.is_strict || code != INVALID {
            self.findings.push(Finding { code, diagnostic, witness: None });
        }
    }

    /// Reports the breach of a demand in this section of the Information Model.
    pub(super) fn must(&mut self, section: &str, demand: impl AsRef<str>, span: Span) {
        let message = format!("{} (Information Model {section})", demand.as_ref());
        self.report(INVALID, Diagnostic::new(message, span));
    }

    /// Whether this is the first time that the node is met in this role.
    pub(super) fn is_new(&mut self, node: &Node, role: Term) -> bool {
        self.checked.insert((std::ptr::from_ref(node).addr(), role))
    }

    fn policy(&mut self, classes: &[Term]) {
        let (outline, policy) = (self.outline, self.outline.policy());
        let family = || outline.family.iter().map(|&member| &outline.graph[member]);
        let has = |link| family().any(|member| values(member, link).next().is_some());
        if outline.is_whole && ![Term::Permission, Term::Prohibition, Term::Obligation].into_iter().any(has) {
            let help = "a connector may take it to allow everything; a permission to `use` says that to all";
            let cause = Diagnostic::new("the policy has no rules, so it permits nothing", policy.span);
            self.report("no-rules", cause.with_help(help));
        }
        let mut strategies = family().flat_map(|member| values(member, Term::Conflict));
        if let Some((first, _)) = strategies.next()
            && let Some((_, span)) = strategies.find(|(other, _)| *other != first)
        {
            let message = "the policy has two conflict strategies, so it has none and a conflict voids it";
            self.report("two-strategies", Diagnostic::new(message, span.or(policy.span)));
        }
        if policy.name().is_none() {
            self.must("2.1", "a policy must have a `uid`", policy.span);
        }
        if let [first, second, ..] = classes {
            let demand = format!("a policy cannot be both `{}` and `{}`", first.local(), second.local());
            self.must("2.1", demand, policy.span);
        }
        if classes.contains(&Term::Privacy) {
            let clauses = outline.clauses();
            if !clauses.iter().any(|it| it.link == Term::Obligation || it.node.has(Term::Duty)) {
                self.report(INVALID, Diagnostic::new("a `Privacy` policy must have a duty", policy.span));
            }
        }
    }

    fn clause(&mut self, Clause { link, node, span }: Clause<'a>, classes: &[Term]) {
        let (outline, kind) = (self.outline, link.local());
        let lacks = |term| outline.is_whole && outline.values(node, term).next().is_none();
        let is_agreed = classes.contains(&Term::Agreement);
        if is_agreed && (lacks(Term::Assigner) || lacks(Term::Assignee)) {
            let what = match (lacks(Term::Assigner), lacks(Term::Assignee)) {
                (true, true) => "no `assigner` and no `assignee`, so it applies to everyone",
                (false, _) => "no `assignee`, so it applies to everyone",
                (true, false) => "no `assigner`, so nobody has agreed to it",
            };
            let cause = Diagnostic::new(format!("this {kind} of an `Agreement` has {what}"), span);
            self.report("missing-party", cause.with_help("name both parties, on the rule or on the policy"));
        }
        for class in classes {
            let demand = match class {
                Term::Offer | Term::Privacy if lacks(Term::Assigner) => "must have an `assigner`",
                Term::Request | Term::Privacy if lacks(Term::Assignee) => "must have an `assignee`",
                Term::Assertion if lacks(Term::Assigner) && lacks(Term::Assignee) => "must have a party",
                Term::Ticket if outline.values(node, Term::Assignee).next().is_some() => {
                    "cannot have an `assignee`"
                }
                _ => continue,
            };
            let demand = format!("a rule of this `{}` {demand}", class.local());
            match class {
                Term::Offer => self.must("2.1.2", demand, span),
                _ => self.report(INVALID, Diagnostic::new(demand, span)),
            }
        }
        if link != Term::Obligation && lacks(Term::Target) {
            if is_agreed {
                let message =
                    format!("this {kind} of an `Agreement` has no `target`, so it applies to every asset");
                self.report("missing-target", Diagnostic::new(message, span));
            } else {
                let section = if link == Term::Permission { "2.6.1" } else { "2.6.2" };
                self.must(section, format!("a {kind} must have a `target`"), span);
            }
        }
        // Reading remarks on a permission that has none.
        if link != Term::Permission && lacks(Term::Action) {
            self.no_action(link, span);
        }
        self.duties_of(node, link);
    }

    fn no_action(&mut self, link: Term, span: Span) {
        let outcome =
            if link == Term::Prohibition { "it forbids every action" } else { "it does not say what to do" };
        let message = format!("this {} names no action, so {outcome}", link.local());
        self.report("missing-action", Diagnostic::new(message, span));
    }

    /// Checks the duties, remedies and consequences of a rule that has this role.
    fn duties_of(&mut self, rule: &'a Node, role: Term) {
        for link in [Term::Duty, Term::Remedy, Term::Consequence] {
            let (is_in_place, section) = match link {
                Term::Duty => (role == Term::Permission, "2.6.5"),
                Term::Remedy => (role == Term::Prohibition, "2.6.7"),
                _ => (matches!(role, Term::Duty | Term::Obligation), "2.6.6"),
            };
            for (value, span) in values(rule, link) {
                let duty = self.outline.graph.resolve(value).map(|id| &self.outline.graph[id]);
                match duty {
                    _ if !is_in_place => {
                        self.must(
                            section,
                            format!("this {} cannot have a `{}`", role.local(), link.local()),
                            span,
                        );
                    }
                    None => self.must(
                        "2.6.3",
                        format!("this {} must be defined, with an `action`", link.local()),
                        span,
                    ),
                    Some(duty) if self.is_new(duty, link) => {
                        if !duty.has(Term::Action) && !duty.statements.is_empty() {
                            self.no_action(link, span);
                        } else if !duty.has(Term::Action) {
                            self.must("2.6.3", "a duty must have an `action`", span);
                        }
                        self.duties_of(duty, link);
                    }
                    Some(_) => {}
                }
            }
        }
    }

    /// No rule is of two kinds.
    fn disjoint(&mut self, clauses: &[Clause<'a>]) {
        let mut kinds = FxHashMap::default();
        for clause in clauses {
            let duties =
                [Term::Duty, Term::Remedy].into_iter().flat_map(|link| self.outline.nodes(clause.node, link));
            let duties = duties.map(|(node, span)| (Term::Obligation, node, span));
            for (link, node, span) in
                duties.chain([(clause.link, clause.node, clause.span)]).collect::<Vec<_>>()
            {
                if *kinds.entry(std::ptr::from_ref(node).addr()).or_insert(link) != link {
                    self.must(
                        "2.6",
                        "a rule must be only one of a permission, a prohibition and a duty",
                        span,
                    );
                }
            }
        }
    }
}
