//! The protocol's policy has one target, one assigner and one assignee, which all its rules share.

use rel_core::{Allow, Diagnostic, Notes, Span};
use rustc_hash::FxHashSet;

use crate::graph::{Iri, Term, Value};
use crate::interpret::{Clause, Links, Outline};

pub(super) fn cannot_hold(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("the Dataspace Protocol cannot hold {what}"), span)
        .with_help("`--syntax jsonld` can, though not in a connector's shape")
}

pub(super) struct Shape<'a> {
    /// `Offer` or `Agreement`.
    pub(super) class: Term,
    /// The target and the parties.
    pub(super) shared: Vec<(Term, Iri)>,
    pub(super) clauses: Vec<Clause<'a>>,
    /// Whether some targets or assignees were left out.
    pub(super) is_narrowed: bool,
}

struct Shaper<'a, 'o> {
    outline: &'o Outline<'a>,
    links: Links,
    allow: Option<Allow>,
    notes: &'o mut Notes,
    shape: Shape<'a>,
}

impl<'a> Shape<'a> {
    pub(super) fn of(
        outline: &Outline<'a>,
        allow: Option<Allow>,
        notes: &mut Notes,
    ) -> Result<Self, Diagnostic> {
        let policy = outline.policy();
        for key in [Term::InheritFrom, Term::Constraint, Term::Refinement, Term::Duty] {
            if let Some(said) = policy.all(key).next() {
                return Err(cannot_hold(&format!("a policy's own `{}`", key.local()), said.key_span));
            }
        }
        let clauses = outline.clauses();
        if clauses.iter().all(|clause| clause.link == Term::Obligation) {
            return Err(cannot_hold("a policy with no permission or prohibition", policy.span));
        }
        let shape = Self { class: Term::Offer, shared: Vec::new(), clauses, is_narrowed: false };
        let mut shaper = Shaper { outline, links: Links::of(outline.graph), allow, notes, shape };
        [Term::Target, Term::Assigner, Term::Assignee].into_iter().try_for_each(|role| shaper.share(role))?;
        let mut shape = shaper.shape;
        if shape.get(Term::Target).is_none() {
            let place = shape.clauses.first().map_or(policy.span, |clause| clause.span);
            return Err(cannot_hold("a rule on every asset", place)
                .with_help("give the policy a `target`, or put it under the `hasPolicy` of a dataset"));
        }
        match (
            outline.classes().as_slice(),
            [Term::Assigner, Term::Assignee].iter().find(|&&it| shape.get(it).is_none()),
        ) {
            ([Term::Offer], _) => {}
            ([Term::Agreement], None) => shape.class = Term::Agreement,
            ([Term::Agreement], Some(lacking)) => {
                return Err(cannot_hold(
                    &format!("an `Agreement` with no `{}`", lacking.local()),
                    policy.span,
                ));
            }
            ([], _) => {
                notes.imposed.insert("type");
                notes.caveats.insert("it is typed `Offer`, since the protocol has no `Set`".into());
            }
            ([.., class], _) => {
                return Err(cannot_hold(&format!("the type `{}`", class.local()), policy.span));
            }
        }
        Ok(shape)
    }

    pub(super) fn get(&self, role: Term) -> Option<&Iri> {
        self.shared.iter().find(|(own, _)| *own == role).map(|(_, name)| name)
    }
}

impl Shaper<'_, '_> {
    /// Finds the one value that the rules have in a role. A narrower policy keeps the first.
    fn share(&mut self, role: Term) -> Result<(), Diagnostic> {
        let clauses = std::mem::take(&mut self.shape.clauses);
        let stated = clauses.iter().map(|clause| self.names(clause, role)).collect::<Result<Vec<_>, _>>()?;
        // Permissions come first, and decide.
        let deciding = clauses.iter().zip(&stated).take_while(|(clause, _)| clause.link == clauses[0].link);
        let chosen = deciding.flat_map(|(_, names)| names).next().map(|(name, _)| name.clone());
        let (key, mut is_shared) = (role.local(), true);
        for (clause, names) in clauses.into_iter().zip(stated) {
            let has_it = names.iter().any(|(name, _)| Some(name) == chosen.as_ref());
            let other = names.iter().find(|(name, _)| Some(name) != chosen.as_ref());
            let (what, span) = match (clause.link, &chosen, other) {
                (Term::Obligation, Some(chosen), _) if !has_it => {
                    let what = format!("an obligation that lacks the policy's `{key}`, `{}`", chosen.name());
                    return Err(cannot_hold(&what, clause.span));
                }
                (Term::Permission | Term::Prohibition, Some(chosen), Some((other, span))) => {
                    (format!("a second `{key}`: `{}` beside `{}`", other.name(), chosen.name()), *span)
                }
                (Term::Prohibition, None, Some((_, span))) => {
                    (format!("the `{key}` of a prohibition alone"), *span)
                }
                // A prohibition that names nobody binds the one party that is permitted anything.
                (link, Some(_), None) if !has_it && (link == Term::Permission || role == Term::Assigner) => {
                    (format!("a rule that lacks the `{key}` of the others"), clause.span)
                }
                _ => {
                    self.shape.clauses.push(clause);
                    continue;
                }
            };
            if role == Term::Assigner && self.allow.is_some() {
                is_shared = false;
            } else {
                self.narrow(&what, span)?;
            }
            let is_kept = has_it || other.is_none() || chosen.is_none() || role == Term::Assigner;
            self.shape.clauses.extend(is_kept.then_some(clause));
        }
        self.shape.shared.extend(chosen.filter(|_| is_shared).map(|name| (role, name)));
        Ok(())
    }

    fn narrow(&mut self, what: &str, span: Span) -> Result<(), Diagnostic> {
        let cause = cannot_hold(what, span);
        if self.allow != Some(Allow::Narrower) {
            return Err(cause);
        }
        self.shape.is_narrowed = true;
        self.notes.warn(format!("{cause}, so only what holds of the first is kept"), span);
        Ok(())
    }

    /// The names that a rule has in a role. A collection that lists its members stands for those.
    fn names(&mut self, clause: &Clause, role: Term) -> Result<Vec<(Iri, Span)>, Diagnostic> {
        let (outline, key, mut names) = (self.outline, role.local(), Vec::new());
        for (value, span) in outline.values(clause.node, role) {
            let span = span.or(clause.span);
            let is_scope = role != Term::Assigner && clause.link != Term::Obligation;
            let members = if is_scope { self.links.to(Term::PartOf, value).to_vec() } else { Vec::new() };
            let refinement = outline.graph.resolve(value).and_then(|id| {
                let node = &outline.graph[id];
                node.all(Term::Refinement).chain(node.all(Term::Constraint)).next()
            });
            if let Some(said) = refinement {
                return Err(cannot_hold(&format!("a refined collection as `{key}`"), said.key_span.or(span)));
            } else if !members.is_empty() {
                self.narrow(&format!("several members of a collection as `{key}`"), span)?;
            }
            let own = members.is_empty().then_some(value);
            for value in members.iter().map(|(member, _)| member).chain(own) {
                names.push(match value {
                    Value::Iri(name) => (name.clone(), span),
                    Value::Literal(literal) => (Iri::new(&literal.text), span),
                    _ => return Err(cannot_hold(&format!("a `{key}` that has no `uid`"), span)),
                });
            }
        }
        let mut seen = FxHashSet::default();
        names.retain(|(name, _)| seen.insert(name.clone()));
        Ok(names)
    }
}
