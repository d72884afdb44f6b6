//! Guards: `True`, or terms joined by `and`. Each term becomes the XML that states it.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::opt;
use nom::multi::many0;
use nom::sequence::preceded;
use rel_core::xml::Element;

use super::tokens::{Parsed, Text, expect, keyword, listed, symbol};
use super::tree::Word;
use crate::vocabulary::{Namespace, Tag};

/// The words with which a guard can begin.
pub(super) const TERMS: &[&str] = &[
    "True",
    "count",
    "timed-count",
    "from",
    "until",
    "interval",
    "accumulated",
    "individual",
    "system",
    "tracked",
];

const A_TERM: &str = "a constraint such as `count 3`, `until 2026-01-31` or `interval P30D`";

impl Word {
    pub(super) fn element(&self, tag: Tag) -> Element {
        tag.holding(&self.text, self.span)
    }

    pub(super) fn attribute(&self, namespace: Namespace, local: &str) -> rel_core::xml::Attribute {
        namespace.attribute(local, &self.text, self.span)
    }
}

impl<'a> Text<'a> {
    pub(super) fn guard(self, input: &'a str) -> Parsed<'a, Vec<Element>> {
        let term = |input| self.term(input);
        let and = alt((keyword("and"), keyword("&"), keyword("∧")));
        (term, many0(preceded(and, expect(A_TERM, term))))
            .map(|(first, others)| first.into_iter().chain(others.into_iter().flatten()).collect())
            .parse(input)
    }

    /// One term in a `constraint` of its own, since lists within one would be pooled. `True` gives none.
    fn term(self, input: &'a str) -> Parsed<'a, Option<Element>> {
        if let Ok((rest, _)) = keyword("true")(input) {
            return Ok((rest, None));
        }
        let value = |tag: Tag, what| self.setting(tag.local(), what).map(move |word| word.element(tag));
        let (rest, mut term) = alt((
            value(Tag::Count, "a number of uses"),
            value(Tag::Interval, "a duration such as `P30D`"),
            value(Tag::Accumulated, "a duration such as `PT2H`"),
            |input| self.timed_count(input),
            |input| self.window(input),
            |input| self.individual(input),
            |input| self.system(input),
            |input| self.tracked(input),
            self.xml(),
        ))
        .parse(input)?;
        term.span = self.span(input, rest);
        Ok((rest, Some(Tag::Constraint.with([term]))))
    }

    fn timed_count(self, input: &'a str) -> Parsed<'a, Element> {
        let timer =
            expect("`timer` and the seconds after which a use counts", self.setting("timer", "seconds"));
        let (rest, (count, timer)) = (self.setting("timed-count", "a number of uses"), timer).parse(input)?;
        let mut element = count.element(Tag::TimedCount);
        element.attributes.push(timer.attribute(Namespace::OMA, "timer"));
        Ok((rest, element))
    }

    fn window(self, input: &'a str) -> Parsed<'a, Element> {
        let bound = |name, tag| self.setting(name, "a date or time").map(move |word| word.element(tag));
        let (from, until) = (|| bound("from", Tag::Start), || bound("until", Tag::End));
        alt((
            (from(), opt(until())).map(|(start, end)| Tag::Datetime.with([start].into_iter().chain(end))),
            until().map(|end| Tag::Datetime.with([end])),
        ))
        .parse(input)
    }

    fn individual(self, input: &'a str) -> Parsed<'a, Element> {
        let user = move |input| self.word().map(|user| user.element(Tag::Uid)).parse(input);
        preceded(keyword("individual"), expect("a user, or several in `{...}`", one_or_several(user)))
            .map(|users| Tag::Individual.with([Tag::Context.with(users)]))
            .parse(input)
    }

    fn system(self, input: &'a str) -> Parsed<'a, Element> {
        let system = move |input| {
            let (rest, (uid, version)) =
                (self.word(), opt(self.setting("version", "a version"))).parse(input)?;
            let version = version.map(|version| version.element(Tag::Version));
            Ok((rest, Tag::Context.with(version.into_iter().chain([uid.element(Tag::Uid)]))))
        };
        preceded(keyword("system"), expect("a system, or several in `{...}`", one_or_several(system)))
            .map(|systems| Tag::System.with(systems))
            .parse(input)
    }

    fn tracked(self, input: &'a str) -> Parsed<'a, Element> {
        let options = (opt(self.setting("timed", "seconds")), opt(keyword("content-access-granted")));
        let (rest, (timed, granted)) = preceded(keyword("tracked"), options).parse(input)?;
        let mut element = Tag::Tracked.with([]);
        element.attributes.extend(timed.map(|timed| timed.attribute(Namespace::OMA, "timed")));
        let span = self.span(input, rest);
        element
            .attributes
            .extend(granted.map(|_| Namespace::OMA.attribute("contentAccessGranted", "true", span)));
        Ok((rest, element))
    }
}

pub(super) fn one_or_several<'a, T>(
    item: impl Fn(&'a str) -> Parsed<'a, T> + Copy,
) -> impl FnMut(&'a str) -> Parsed<'a, Vec<T>> {
    move |input| match symbol("{")(input) {
        Ok(_) => listed(["{", "}"], "`,` or `}`", item).parse(input),
        Err(_) => item.map(|only| vec![only]).parse(input),
    }
}
