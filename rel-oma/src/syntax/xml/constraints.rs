//! Reads constraints, requirements and conditions. What is not understood in every part is not understood.

use std::num::IntErrorKind;

use rel_core::time::{Duration, Instant, SECOND, Stamp};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, conventions};

use super::elements::{attribute, children, text_of, value};
use super::kept;
use super::reader::Reader;
use crate::lint;
use crate::model::{Incidental, Standing, System, Term, Test, Unknown};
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
                Some(Tag::Constraint)
                    if has_only_children(element) || self.admits(&without_children(element)) =>
                {
                    self.conjunction(&element.children, terms)?;
                }
                Some(tag @ (Tag::Requirement | Tag::Condition)) => {
                    let term = |it: &Element| tracked(it).map(|test| Term { test, span: it.span });
                    let tracking: Vec<_> = children(element, Tag::Tracked).map(term).collect();
                    if tag == Tag::Requirement && self.admits(element) {
                        terms.extend(tracking.into_iter().collect::<Result<Vec<_>, _>>()?);
                    } else {
                        terms.push(Term { test: Test::Veto(self.unknown(element, true).into()), span });
                    }
                }
                _ => match self.understood(element)? {
                    Some(Test::Datetime { start: None, end: None, .. }) => {}
                    Some(test @ (Test::Individual(_) | Test::System(_))) => {
                        pool(Term { test, span }, &mut lists)
                    }
                    Some(test) => self.add(Term { test, span }, terms),
                    None if self.admits(&Tag::Constraint.with([element.clone()])) => {}
                    None => terms.push(self.not_understood(element)),
                },
            }
            element.take_all();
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
    fn understood(&mut self, element: &Element) -> Result<Option<Test>, Diagnostic> {
        let warnings = self.notes.warnings.len();
        let test = match Tag::of(element) {
            Some(Tag::Count) => count(element).map(Test::Count),
            Some(Tag::TimedCount) => self.timed_count(element),
            Some(Tag::Interval) => self.duration(element).map(Test::Interval),
            Some(Tag::Accumulated) => self.duration(element).map(Test::Accumulated),
            Some(Tag::Datetime) => self.datetime(element),
            Some(Tag::Individual) => Ok(Test::Individual(contexts(element).flat_map(uids).collect())),
            Some(Tag::System) => Ok(Test::System(contexts(element).flat_map(systems).collect())),
            Some(Tag::Tracked) => tracked(element),
            _ => return Ok(None),
        };
        if self.admits(element) {
            return test.map(Some);
        }
        // Faults and doubts about its value rested on a reading that does not hold.
        self.notes.warnings.truncate(warnings);
        Ok(None)
    }

    fn timed_count(&mut self, element: &Element) -> Result<Test, Diagnostic> {
        let (count, timer) = (count(element), seconds(element, "timer"));
        let count = count?;
        let Some(timer) = timer? else {
            self.notes.warn("a `timed-count` without a `timer` counts every use", element.span);
            return Ok(Test::Count(count));
        };
        Ok(Test::TimedCount { count, timer })
    }

    fn duration(&mut self, element: &Element) -> Result<Duration, Diagnostic> {
        self.provenance.findings.extend(lint::months_for_minutes(element));
        value_of(element)?.parse().map_err(|error| at(element, error))
    }

    fn datetime(&mut self, element: &Element) -> Result<Test, Diagnostic> {
        let bound = |tag| children(element, tag).next().inspect(|bound| _ = bound.take_text());
        let (start, end) = (bound(Tag::Start), bound(Tag::End));
        if start.or(end).is_none() {
            self.notes.warn("an empty `datetime` sets no limit", element.span);
        }
        let (start, end) = (self.stamp(start)?, self.stamp(end)?);
        let ends_with_day = Incidental(end.is_some_and(|end| end.next_day.is_some()));
        Ok(Test::Datetime { start: start.map(|it| it.start), end: end.map(last_second), ends_with_day })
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
        if text.as_bytes().array_windows().any(|part| part == b"T24:") {
            let error = Diagnostic::new(format!("`{text}` names an hour that does not exist"), bound.span);
            return Err(error.with_help("write midnight as `T00:00:00` of the next day"));
        }
        let assumptions = &mut self.provenance.assumptions;
        assumptions.extend((!stamp.zoned).then_some(conventions::ZONE));
        assumptions.extend(stamp.next_day.map(|_| conventions::WHOLE_DAY));
        Ok(Some(stamp))
    }

    pub(super) fn not_understood(&mut self, element: &Element) -> Term {
        Term { test: Test::Unknown(self.unknown(element, false).into()), span: element.span }
    }

    fn unknown(&mut self, element: &Element, is_veto: bool) -> Unknown {
        let unknown = Unknown::new(kept::element(element), element.name.to_string().into(), Standing::Term);
        self.warn_of(&unknown, is_veto);
        unknown
    }

    pub(super) fn warn_of(&mut self, unknown: &Unknown, is_veto: bool) {
        let Unknown { element, term: Incidental(term), .. } = unknown;
        let what = if Tag::of(element).is_some() { "this" } else { "the restriction" };
        let consequence =
            if is_veto { "the rights object grants nothing" } else { "what it restricts is not granted" };
        let message = format!("{what} `{term}` is not understood, so {consequence}");
        self.doubt("unknown-term", lint::unknown_element(element, message));
        self.provenance.assumptions.insert(conventions::UNKNOWN);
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

fn has_only_children(element: &Element) -> bool {
    element.attributes.is_empty() && element.text().is_empty()
}

/// A copy of an element with its attributes and text alone.
fn without_children(element: &Element) -> Element {
    let mut copy = Element::new(element.name.clone(), element.span).with_text(element.text());
    copy.attributes.clone_from(&element.attributes);
    copy
}

fn contexts(list: &Element) -> impl Iterator<Item = &Element> {
    children(list, Tag::Context).map(Element::mark)
}

fn uids(context: &Element) -> impl Iterator<Item = Name> {
    children(context, Tag::Uid).filter_map(text_of)
}

/// Versions are not compared, so a further one changes nothing.
fn systems(context: &Element) -> impl Iterator<Item = System> {
    let versions: Vec<_> = children(context, Tag::Version).map(text_of).collect();
    let version = versions.into_iter().next().flatten();
    uids(context).map(move |uid| System { uid, version: version.clone() })
}

fn tracked(element: &Element) -> Result<Test, Diagnostic> {
    let timed = seconds(element.mark(), "timed");
    let content_access_granted = match value(element, "contentAccessGranted") {
        Some("true" | "1") => true,
        Some("false" | "0") | None => false,
        Some(other) => {
            let message = format!("`contentAccessGranted` must be `true` or `false`, not `{other}`");
            return Err(Diagnostic::new(message, element.span));
        }
    };
    Ok(Test::Tracked { timed: timed?, content_access_granted })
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

fn seconds(element: &Element, name: &str) -> Result<Option<u64>, Diagnostic> {
    let Some(given) = attribute(element, name) else { return Ok(None) };
    let text = given.value.trim();
    let error =
        |_| Diagnostic::new(format!("`{name}` must be a number of seconds, not `{text}`"), given.span);
    text.parse().map(Some).map_err(error)
}

fn value_of(element: &Element) -> Result<&str, Diagnostic> {
    Some(element.take_text())
        .filter(|text| !text.is_empty())
        .ok_or_else(|| Diagnostic::new(format!("`{}` has no value", element.name), element.span))
}

fn at(element: &Element, mut error: Diagnostic) -> Diagnostic {
    error.span = element.span;
    error
}
