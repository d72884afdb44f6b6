//! What becomes of all that the readers do not use. They mark what they do, and the core's sweep sorts the rest.

use std::sync::Arc;

use rel_core::accounting::{Fate, Place, Stray, Sweep};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes, ReadOptions, Span, limits};
use rustc_hash::FxHashSet;

use super::dialect::CONTENT_2001;
use super::shape::{Fault, Read, ensure};
use crate::model::{Aside, License, Unknown, Verbatim};
use crate::vocabulary::{Namespace, Role};

/// The books of one reading of a document.
pub(super) struct Account {
    pub(super) notes: Notes,
    sweep: Sweep,
    /// Whether this is the [literal](License::literal) reading.
    is_literal: bool,
    has_departed: bool,
    /// How many parts were not understood.
    unknowns: usize,
    /// The names of what was not understood, each of which is reported once.
    warned: FxHashSet<Name>,
    restrictions: Vec<Unknown>,
    described: Vec<Name>,
}

/// Reads a document for its meaning and, where that departs from the letter, once more for its fingerprint.
pub(super) fn read<T>(
    roots: &[Element],
    options: &ReadOptions,
    notes: &mut Notes,
    reader: impl Fn(&[Element], &mut Account) -> Result<(Vec<License>, T), Diagnostic>,
) -> Result<(Vec<License>, T), Diagnostic> {
    let mut account = Account::new(options, false);
    let (mut licenses, rest) = reader(roots, &mut account)?;
    if account.unknowns > limits::RULES {
        return Err(Diagnostic::past_limit(limits::RULES, "parts that are not understood", Span::NONE));
    }
    if account.has_departed {
        // A copy has no marks.
        let unmarked = roots.to_vec();
        let literal = reader(&unmarked, &mut Account::new(options, true)).into_iter().flat_map(|it| it.0);
        licenses.iter_mut().zip(literal).for_each(|(it, literal)| it.literal.0 = Some(Arc::new(literal)));
    }
    notes.absorb(account.notes);
    Ok((licenses, rest))
}

impl Account {
    fn new(options: &ReadOptions, is_literal: bool) -> Self {
        let (notes, warned, restrictions, described) = Default::default();
        let sweep = Sweep::new(options);
        Self { notes, sweep, is_literal, has_departed: false, unknowns: 0, warned, restrictions, described }
    }

    /// Asked where the meaning departs from the literal reading. Whether this reading does.
    pub(super) fn departs(&mut self) -> bool {
        self.has_departed = true;
        !self.is_literal
    }

    /// Keeps the literal reading from looking inside an element.
    pub(super) fn overlook(&self, element: &Element) {
        if self.is_literal {
            element.take_all();
        }
    }

    fn strays(&mut self, element: &Element, place: Place) -> Vec<Stray> {
        // On the way to a use, a key may be the grantee, and what is encrypted or transformed may be a limit.
        let matters = |it: &Element| is_rights_term(it) || place != Place::Aside && is_key_material(it);
        let strays = self.sweep.xml(element, place, &matters);
        self.has_departed |= !strays.is_empty();
        strays
    }

    /// Sorts a whole element that is not read.
    pub(super) fn stray(&mut self, element: &Element, place: Place) -> Option<Stray> {
        let holder = Namespace::R.element("license", vec![element.clone()], element.span);
        self.strays(&holder, place).pop()
    }

    /// Whether an element among the parts of a grant is description, which is then left behind.
    pub(super) fn passes_over(&mut self, element: &Element, place: Place) -> bool {
        let may_describe = !self.is_literal && (element.local() == "title" || !is_rights_term(element));
        let stray = may_describe.then(|| self.stray(element, place)).flatten();
        let Some(stray) = stray.filter(|it| it.fate == Fate::Description) else { return false };
        self.notes.leave(format!("`{}`", stray.term));
        element.take_all();
        true
    }

    /// What was read from a part of a grant, or `None` if the part is not understood: it is beyond us, or holds
    /// something more, which may be a restriction.
    pub(super) fn part<T>(&mut self, element: &Element, read: Read<T>) -> Result<Option<T>, Diagnostic> {
        let value = match read {
            Ok(value) => value,
            Err(Fault::Invalid(error)) if !may_change_its_values(element) => return Err(error),
            Err(_) => return Ok(None),
        };
        let mut strays = self.strays(element, Place::OnTheWay);
        strays.retain(|stray| !(self.is_literal && stray.term.starts_with("xml:")));
        if !strays.iter().all(|stray| stray.fate == Fate::Description && !self.is_literal) {
            return Ok(None);
        }
        strays.iter().for_each(|stray| self.notes.leave(format!("`{}`", stray.term)));
        Ok(Some(value))
    }

    /// Checks that nothing is left in an element that is known by its content, which even a note would change.
    pub(super) fn exhaust(&mut self, element: &Element) -> Read<()> {
        ensure(self.strays(element, Place::OnTheWay).is_empty() || self.is_literal)
    }

    /// Sets a part aside as not understood, and says so.
    pub(super) fn unknown(&mut self, element: &Element) -> Unknown {
        self.unknown_for(element, || not_understood(&element.name, element, element.span))
    }

    /// The same, with a warning of the caller's.
    pub(super) fn unknown_for(&mut self, element: &Element, warning: impl FnOnce() -> Diagnostic) -> Unknown {
        self.unknowns += 1;
        let mut unknown = Unknown::from(element.take_all());
        if self.is_literal {
            // That reading is never written.
            unknown.element = Verbatim::default();
        }
        if self.warned.len() <= limits::WARNINGS && self.warned.insert(unknown.name.clone()) {
            self.notes.warnings.push(warning());
        }
        unknown
    }

    /// Sets aside an element that has a place in the standard, and no effect.
    pub(super) fn skip(&mut self, element: &Element) -> Option<Stray> {
        let mut stray = self.stray(element.take_all(), Place::Aside)?;
        stray.fate = self.sweep.unread();
        self.enter(&stray);
        Some(stray)
    }

    /// Sorts and enters all that is left in an element outside the grants.
    pub(super) fn sweep(&mut self, element: &Element, place: Place) -> Vec<Stray> {
        let mut strays = self.strays(element, place);
        for stray in &mut strays {
            match stray.element.attributes.first().filter(|_| !stray.is_child).map(|it| &it.name) {
                // It changes what the URIs below it name.
                Some(name) if name.prefix == "xml" && name.local == "base" => stray.fate = Fate::Restriction,
                Some(name) if name.local == "profileCompliance" => stray.fate = Fate::Description,
                _ => {}
            }
            self.enter(stray);
        }
        strays
    }

    pub(super) fn enter(&mut self, stray: &Stray) {
        let Stray { element, term, span, fate, .. } = stray;
        match fate {
            _ if self.is_literal => {}
            Fate::Description => self.described.push(term.clone()),
            Fate::Unread => self.notes.unread.push(stray.unread()),
            Fate::Restriction => {
                let unknown = self.unknown_for(element, || not_understood(term, element, *span));
                self.restrictions.push(Unknown { span: *span, ..unknown });
            }
        }
    }

    /// The restrictions that were entered since this was last asked, in a fixed order.
    pub(super) fn take_restrictions(&mut self) -> Vec<Unknown> {
        self.restrictions.sort_by(|one, other| one.name.cmp(&other.name));
        self.restrictions.dedup();
        std::mem::take(&mut self.restrictions)
    }

    /// The terms of description that were entered since this was last asked.
    pub(super) fn take_described(&mut self) -> Vec<Name> {
        std::mem::take(&mut self.described)
    }
}

/// An element like `holder` that has only its own strays and the stray children below it, for a rewrite.
pub(super) fn shell(holder: &Element, strays: Vec<Stray>) -> Verbatim {
    if strays.is_empty() {
        return Verbatim::default();
    }
    let mut shell = holder.emptied();
    for Stray { mut element, is_child, .. } in strays {
        if is_child {
            shell.children.push(element);
        } else if element.name.is(&holder.name.namespace, holder.local()) {
            shell.attributes.append(&mut element.attributes);
            if !element.text().is_empty() {
                shell = shell.with_text(element.text());
            }
        }
    }
    Aside(Some(Arc::new(shell)))
}

/// Takes an element of description whole, unless a right or a condition has strayed into it.
pub(super) fn take_description(element: &Element) -> bool {
    let is_plain =
        !element.descendants().any(|it| matches!(Role::of(it), Some(Role::Right | Role::Condition)));
    if is_plain {
        element.take_all();
    }
    is_plain
}

pub(super) fn not_understood(term: &dyn std::fmt::Display, element: &Element, span: Span) -> Diagnostic {
    let message = format!("`{term}` is not understood, so what depends on it grants nothing");
    let mut warning = Diagnostic::new(message, span);
    warning.help = element.descendants().find_map(crate::lint::correction);
    warning
}

fn is_rights_term(element: &Element) -> bool {
    const OTHERS: [&str; 3] = [CONTENT_2001, "http://odrl.net/1.1/", "http://www.w3.org/ns/odrl/"];
    Role::of(element).is_some()
        || super::adrms::is_rights_term(element)
        || OTHERS.iter().any(|other| element.name.namespace.starts_with(other))
}

/// Whether it is an element of XML Signature or XML Encryption, in any edition.
pub(super) fn is_key_material(element: &Element) -> bool {
    let rest = element.name.namespace.strip_prefix("http://www.w3.org/");
    rest.is_some_and(|rest| rest.contains("/xmldsig") || rest.contains("/xmlenc"))
}

/// Whether a part holds something that we do not know, which may give a value that looks wrong a sense.
fn may_change_its_values(part: &Element) -> bool {
    let is_odd = |element: &Element| {
        let mut names = element.attributes.iter().map(|attribute| &attribute.name);
        names
            .any(|name| name.prefix != "xml" && !["varRef", "days", "schemaLocation"].contains(&&*name.local))
            || !element.children.is_empty() && !element.text().is_empty()
    };
    let holds_parts = [
        "grant",
        "grantGroup",
        "allConditions",
        "allPrincipals",
        "CONDITIONLIST",
        "PRECONDITIONLIST",
        "TIME",
    ];
    let values = part.children.iter().filter(|it| !matches!(it.local(), "serviceReference" | "to"));
    is_odd(part)
        || !holds_parts.contains(&part.local())
            && values.flat_map(Element::descendants).any(|it| is_odd(it) || !is_rights_term(it))
}
