//! Reads constraints, requirements and conditions. What is not understood in every part is not understood.

use std::num::IntErrorKind;

use rel_core::time::{Duration, Instant, SECOND, Stamp};
use rel_core::xml::{Attribute, Element};
use rel_core::{Diagnostic, Name, conventions};

use super::kept;
use super::reader::{Reader, text_of};
use crate::lint;
use crate::model::{Incidental, System, Term, Test, Unknown};
use crate::vocabulary::Tag;

impl Reader<'_> {
    /// Adds the terms of a child of a permission or action.
    pub(super) fn restriction(&mut self, element: &Element, terms: &mut Vec<Term>) -> Result<(), Diagnostic> {
        let tag = Tag::of(element);
        if tag
            .is_some_and(|tag| tag.is_meter() || matches!(tag, Tag::Datetime | Tag::Individual | Tag::System))
        {
            self.notes.warn(
                format!("`{}` belongs inside a `constraint`, and is read as if it were", element.name),
                element.span,
            );
        }
        self.conjunction(std::slice::from_ref(element), terms)
    }

    fn conjunction(&mut self, elements: &[Element], terms: &mut Vec<Term>) -> Result<(), Diagnostic> {
        let mut lists = Vec::new();
        for element in elements {
            let span = element.span;
            match Tag::of(element) {
                Some(Tag::Constraint) if is_group(element) => self.conjunction(&element.children, terms)?,
                Some(Tag::Requirement)
                    if is_group(element) && element.children.iter().all(is_plain_tracked) =>
                {
                    self.conjunction(&element.children, terms)?;
                }
                Some(Tag::Requirement | Tag::Condition) => {
                    terms.push(Term { test: Test::Veto(self.veto(element).into()), span });
                }
                tag => match tag.map(|tag| self.test(tag, element)).transpose()?.flatten() {
                    Some(Test::Datetime { start: None, end: None, .. }) => {}
                    Some(test @ (Test::Individual(_) | Test::System(_))) => {
                        pool(Term { test, span }, &mut lists)
                    }
                    Some(test) => self.add(Term { test, span }, terms),
                    None => terms.push(self.not_understood(element)),
                },
            }
        }
        lists.into_iter().for_each(|term| self.add(term, terms));
        Ok(())
    }

    fn add(&mut self, term: Term, terms: &mut Vec<Term>) {
        if let Some(cause) = term.test.futility() {
            self.notes.warn(format!("{cause} grants nothing"), term.span);
        }
        terms.push(term);
    }

    /// The test that an element states, if all of it is understood.
    fn test(&mut self, tag: Tag, element: &Element) -> Result<Option<Test>, Diagnostic> {
        Ok(Some(match tag {
            Tag::Count if is_value(element, &[]) => Test::Count(count(element)?),
            Tag::TimedCount if is_value(element, &["timer"]) => self.timed_count(element)?,
            Tag::Interval if is_value(element, &[]) => Test::Interval(self.duration(element)?),
            Tag::Accumulated if is_value(element, &[]) => Test::Accumulated(self.duration(element)?),
            Tag::Datetime => return self.datetime(element),
            Tag::Individual => {
                let users =
                    listed(element, &[Tag::Uid]).map(|all| all.into_iter().map(|it| it.uid).collect());
                return Ok(users.map(Test::Individual));
            }
            Tag::System => return Ok(listed(element, &[Tag::Uid, Tag::Version]).map(Test::System)),
            Tag::Tracked if is_plain_tracked(element) => tracked(element)?,
            _ => return Ok(None),
        }))
    }

    fn timed_count(&mut self, element: &Element) -> Result<Test, Diagnostic> {
        let count = count(element)?;
        let Some(timer) = seconds(element, "timer")? else {
            self.notes.warn("a `timed-count` without a `timer` counts every use", element.span);
            return Ok(Test::Count(count));
        };
        Ok(Test::TimedCount { count, timer })
    }

    fn duration(&mut self, element: &Element) -> Result<Duration, Diagnostic> {
        self.provenance.findings.extend(lint::months_for_minutes(element));
        value_of(element)?.parse().map_err(|error| at(element, error))
    }

    fn datetime(&mut self, element: &Element) -> Result<Option<Test>, Diagnostic> {
        let (mut start, mut end) = (None, None);
        for bound in &element.children {
            let slot = match Tag::of(bound) {
                Some(Tag::Start) => &mut start,
                Some(Tag::End) => &mut end,
                _ => return Ok(None),
            };
            if !is_value(bound, &[]) || slot.replace(bound).is_some() {
                return Ok(None);
            }
        }
        if !is_group(element) {
            return Ok(None);
        }
        if element.children.is_empty() {
            self.notes.warn("an empty `datetime` sets no limit", element.span);
        }
        let (start, end) = (self.stamp(start)?, self.stamp(end)?);
        let ends_with_day = Incidental(end.is_some_and(|end| end.next_day.is_some()));
        Ok(Some(Test::Datetime { start: start.map(|it| it.start), end: end.map(last_second), ends_with_day }))
    }

    fn stamp(&mut self, bound: Option<&Element>) -> Result<Option<Stamp>, Diagnostic> {
        let Some(bound) = bound else { return Ok(None) };
        let text = bound.text();
        if text.is_empty() {
            self.notes.warn(format!("an empty `{}` sets no limit", bound.local()), bound.span);
            return Ok(None);
        }
        let stamp = Stamp::parse(text, self.zone).map_err(|error| at(bound, error))?;
        // XML Schema has an hour 24, but OMA devices reject it.
        if text.contains("T24:") {
            let error = Diagnostic::new(format!("`{text}` names an hour that does not exist"), bound.span);
            return Err(error.with_help("write midnight as `T00:00:00` of the next day"));
        }
        let assumptions = &mut self.provenance.assumptions;
        assumptions.extend((!stamp.zoned).then_some(conventions::ZONE));
        assumptions.extend(stamp.next_day.map(|_| conventions::WHOLE_DAY));
        Ok(Some(stamp))
    }

    pub(super) fn not_understood(&mut self, element: &Element) -> Term {
        let unknown = self.unknown(element, "what it restricts is not granted");
        Term { test: Test::Unknown(unknown.into()), span: element.span }
    }

    pub(super) fn veto(&mut self, element: &Element) -> Unknown {
        self.unknown(element, "the rights object grants nothing")
    }

    fn unknown(&mut self, element: &Element, consequence: &str) -> Unknown {
        let message = match Tag::of(element) {
            Some(_) => format!("this `{}` is not understood, so {consequence}", element.name),
            None => format!("the restriction `{}` is not understood, so {consequence}", element.name),
        };
        self.doubt("unknown-term", lint::unknown_element(element, message));
        self.provenance.assumptions.insert(conventions::UNKNOWN);
        kept::element(element).into()
    }
}

/// Within one constraint, several `individual` elements make one list, and so do several `system` elements.
fn pool(term: Term, lists: &mut Vec<Term>) {
    let earlier = lists.iter_mut().find(|earlier| earlier.test.rank() == term.test.rank());
    match (earlier.map(|earlier| &mut earlier.test), term.test) {
        (Some(Test::Individual(users)), Test::Individual(more)) => users.extend(more),
        (Some(Test::System(systems)), Test::System(more)) => systems.extend(more),
        (_, test) => lists.push(Term { test, span: term.span }),
    }
}

fn last_second(end: Stamp) -> Instant {
    end.next_day.map_or(end.start, |next_day| next_day - SECOND)
}

/// Whether an attribute is among the `known` ones, or cannot change what its element means.
pub(super) fn is_harmless(Attribute { name, .. }: &Attribute, known: &[&str]) -> bool {
    name.local == "id" || name.namespace.starts_with("http://www.w3.org/") || known.contains(&&*name.local)
}

fn has_only(element: &Element, known: &[&str]) -> bool {
    element.attributes.iter().all(|attribute| is_harmless(attribute, known))
}

fn is_value(element: &Element, attributes: &[&str]) -> bool {
    element.children.is_empty() && has_only(element, attributes)
}

fn is_group(element: &Element) -> bool {
    element.text().is_empty() && has_only(element, &[])
}

fn is_plain_tracked(element: &Element) -> bool {
    Tag::of(element) == Some(Tag::Tracked)
        && is_value(element, &["timed", "contentAccessGranted"])
        && element.text().is_empty()
}

/// Each uid in the contexts of an element, with its version, if they hold nothing but the `known` values.
fn listed(element: &Element, known: &[Tag]) -> Option<Vec<System>> {
    let is_known = |it: &Element| Tag::of(it).is_some_and(|tag| known.contains(&tag)) && is_value(it, &[]);
    let mut listed = Vec::new();
    for context in &element.children {
        if Tag::of(context) != Some(Tag::Context)
            || !is_group(context)
            || !context.children.iter().all(is_known)
        {
            return None;
        }
        let version: Option<Name> = context.child("version").and_then(text_of);
        let uids = context.children_named("uid").filter_map(text_of);
        listed.extend(uids.map(|uid| System { uid, version: version.clone() }));
    }
    is_group(element).then_some(listed)
}

fn tracked(element: &Element) -> Result<Test, Diagnostic> {
    let content_access_granted = match element.value("contentAccessGranted") {
        Some("true" | "1") => true,
        Some("false" | "0") | None => false,
        Some(other) => {
            let message = format!("`contentAccessGranted` must be `true` or `false`, not `{other}`");
            return Err(Diagnostic::new(message, element.span));
        }
    };
    Ok(Test::Tracked { timed: seconds(element, "timed")?, content_access_granted })
}

/// A count, with zero for a negative one.
fn count(element: &Element) -> Result<u64, Diagnostic> {
    let text = value_of(element)?;
    let is_digits = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    text.parse::<u64>().or_else(|error| match error.kind() {
        _ if text.strip_prefix('-').is_some_and(is_digits) => Ok(0),
        IntErrorKind::PosOverflow => Err(Diagnostic::new(
            format!("the count `{text}` is above {}, the largest", u64::MAX),
            element.span,
        )),
        _ => Err(Diagnostic::new(format!("the count `{text}` is not a whole number"), element.span)),
    })
}

fn seconds(element: &Element, attribute: &str) -> Result<Option<u64>, Diagnostic> {
    let Some(given) = element.attribute(attribute) else { return Ok(None) };
    let text = given.value.trim();
    let error =
        |_| Diagnostic::new(format!("`{attribute}` must be a number of seconds, not `{text}`"), given.span);
    text.parse().map(Some).map_err(error)
}

fn value_of(element: &Element) -> Result<&str, Diagnostic> {
    Some(element.text())
        .filter(|text| !text.is_empty())
        .ok_or_else(|| Diagnostic::new(format!("`{}` has no value", element.name), element.span))
}

fn at(element: &Element, mut error: Diagnostic) -> Diagnostic {
    error.span = element.span;
    error
}
