//! OMA 2.1 rights objects with every constraint at both levels, and small edits to them.

use std::collections::HashSet;
use std::fmt::{self, Display};

use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};

use super::{ASSETS, BUDGETS, INSTANTS, PARTIES, SPANS, SYSTEMS, TIMERS};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rights(Vec<Permission>);

#[derive(Clone, Debug, PartialEq)]
struct Permission {
    /// Positions in [`ASSETS`]; none means all.
    assets: Vec<usize>,
    constraint: Vec<Part>,
    actions: Vec<Grant>,
}

#[derive(Clone, Debug, PartialEq)]
struct Grant {
    action: &'static str,
    constraint: Vec<Part>,
    tracked: bool,
}

/// A part of a constraint. A `usize` is a position in the table of its kind.
#[derive(Clone, Debug, PartialEq)]
enum Part {
    Count(u64),
    TimedCount(u64, u32),
    Window(Option<usize>, Option<usize>),
    Interval(usize),
    Accumulated(usize),
    Individual(Vec<&'static str>),
    System(Vec<&'static str>),
}

fn constraint(most: usize) -> impl Strategy<Value = Vec<Part>> {
    let count = || prop_oneof![20 => 1..4u64, 1 => Just(0), 2 => Just(1_000_000)];
    let part = prop_oneof![
        6 => count().prop_map(Part::Count),
        2 => (count(), select(TIMERS)).prop_map(|(count, timer)| Part::TimedCount(count, timer)),
        3 => (prop::option::of(0..3usize), prop::option::of(1..4usize)).prop_map(|(start, end)| Part::Window(start, end)),
        3 => (0..SPANS.len()).prop_map(Part::Interval),
        2 => (0..BUDGETS.len()).prop_map(Part::Accumulated),
        1 => subsequence(PARTIES, 1..=2).prop_map(Part::Individual),
        1 => subsequence(SYSTEMS, 1..=2).prop_map(Part::System),
    ];
    prop::collection::vec(part, 0..=most).prop_map(|mut parts| {
        parts.dedup_by_key(|part| std::mem::discriminant(part));
        parts
    })
}

impl Rights {
    pub(crate) fn any() -> impl Strategy<Value = Self> {
        Self::with_up_to(2)
    }

    /// With up to `most` actions in a permission, and as many parts in a constraint.
    fn with_up_to(most: usize) -> impl Strategy<Value = Self> {
        let action =
            select(&["play", "play", "play", "display", "display", "print", "execute", "move", "copy"][..]);
        let grant = (action, constraint(most), prop::bool::weighted(0.08))
            .prop_map(|(action, constraint, tracked)| Grant { action, constraint, tracked });
        let permission =
            (subsequence(&[0, 1, 2][..], 0..3), constraint(most), prop::collection::vec(grant, 1..=most))
                .prop_map(|(assets, constraint, mut actions)| {
                    let mut seen = HashSet::new();
                    actions.retain(|grant| seen.insert(grant.action));
                    Permission { assets, constraint, actions }
                });
        prop::collection::vec(permission, 1..=4).prop_map(Self)
    }

    /// A rights object and the same after one edit: a limit changed, a constraint removed, or a permission split
    /// by asset or doubled.
    pub(crate) fn with_edit() -> impl Strategy<Value = (Self, Self)> {
        (Self::any(), 0..4usize, any::<[Index; 2]>())
            .prop_map(|(rights, kind, picks)| (rights.clone(), rights.edited(kind, picks)))
            .prop_filter("the edit must apply", |(before, after)| before != after)
    }

    fn edited(mut self, kind: usize, [permission, part]: [Index; 2]) -> Self {
        let position = permission.index(self.0.len());
        let Permission { assets, constraint, actions } = &mut self.0[position];
        let mut constraints: Vec<_> = actions
            .iter_mut()
            .map(|grant| &mut grant.constraint)
            .chain([constraint])
            .filter(|parts| !parts.is_empty())
            .collect();
        match kind {
            0 | 1 if constraints.is_empty() => {}
            0 | 1 => {
                let parts = part.get_mut(&mut constraints);
                let index = permission.index(parts.len());
                if kind == 0 { parts[index].change() } else { _ = parts.remove(index) }
            }
            2 => {
                let assets = if assets.is_empty() { vec![0, 1, 2] } else { assets.clone() };
                let whole = self.0[position].clone();
                self.0.splice(
                    position..=position,
                    assets.into_iter().map(|asset| Permission { assets: vec![asset], ..whole.clone() }),
                );
            }
            _ => self.0.push(self.0[position].clone()),
        }
        self
    }
}

impl Part {
    fn change(&mut self) {
        match self {
            Self::Count(count) | Self::TimedCount(count, _) => *count += 1,
            Self::Window(_, end) => *end = Some(end.map_or(3, |end| end % 3 + 1)),
            Self::Interval(span) => *span = (*span + 1) % SPANS.len(),
            Self::Accumulated(budget) => *budget = (*budget + 1) % BUDGETS.len(),
            Self::Individual(names) | Self::System(names) => names.push("urn:example:another"),
        }
    }
}

fn uid(name: &str) -> String {
    format!("<o-dd:uid>{}</o-dd:uid>", name.replace('&', "&amp;").replace('<', "&lt;"))
}

fn each<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect()
}

/// Two parts to a `constraint`, so that more make siblings.
fn constraint_xml(parts: &[Part]) -> String {
    each(parts.chunks(2), |parts| {
        format!("<o-ex:constraint>{}</o-ex:constraint>", each(parts, Part::to_string))
    })
}

impl Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bound = |tag: &str, index: &Option<usize>| {
            each(*index, |index| format!("<o-dd:{tag}>{}</o-dd:{tag}>", INSTANTS[index]))
        };
        match self {
            Self::Count(count) => write!(f, "<o-dd:count>{count}</o-dd:count>"),
            Self::TimedCount(count, timer) => {
                write!(f, r#"<oma-dd:timed-count oma-dd:timer="{timer}">{count}</oma-dd:timed-count>"#)
            }
            Self::Window(start, end) => {
                write!(f, "<o-dd:datetime>{}{}</o-dd:datetime>", bound("start", start), bound("end", end))
            }
            Self::Interval(span) => write!(f, "<o-dd:interval>{}</o-dd:interval>", SPANS[*span]),
            Self::Accumulated(budget) => {
                write!(f, "<o-dd:accumulated>{}</o-dd:accumulated>", BUDGETS[*budget])
            }
            Self::Individual(names) => write!(
                f,
                "<o-dd:individual><o-ex:context>{}</o-ex:context></o-dd:individual>",
                each(names, |name| uid(name))
            ),
            Self::System(names) => f.write_str(&each(names, |name| {
                format!("<oma-dd:system><o-ex:context>{}</o-ex:context></oma-dd:system>", uid(name))
            })),
        }
    }
}

impl Display for Grant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tracked = if self.tracked { "<o-ex:requirement><o-dd:tracked/></o-ex:requirement>" } else { "" };
        let inside = constraint_xml(&self.constraint) + tracked;
        match self.action {
            mode @ ("move" | "copy") => {
                write!(f, r#"<oma-dd:export oma-dd:mode="{mode}">{inside}</oma-dd:export>"#)
            }
            action => write!(f, "<o-dd:{action}>{inside}</o-dd:{action}>"),
        }
    }
}

impl Display for Rights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(concat!(
            r#"<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD""#,
            r#" xmlns:oma-dd="http://www.openmobilealliance.com/oma-dd">"#,
            "<o-ex:context><o-dd:version>2.1</o-dd:version></o-ex:context><o-ex:agreement>\n",
        ))?;
        for (index, name) in ASSETS.iter().enumerate() {
            writeln!(
                f,
                r#"<o-ex:asset o-ex:id="a{index}"><o-ex:context>{}</o-ex:context></o-ex:asset>"#,
                uid(name)
            )?;
        }
        for Permission { assets, constraint, actions } in &self.0 {
            let assets = each(assets, |index| format!(r#"<o-ex:asset o-ex:idref="a{index}"/>"#));
            writeln!(
                f,
                "<o-ex:permission>{}{assets}{}</o-ex:permission>",
                constraint_xml(constraint),
                each(actions, Grant::to_string)
            )?;
        }
        f.write_str("</o-ex:agreement></o-ex:rights>")
    }
}

impl super::GeneratedText for rel_oma::Oma {
    fn texts() -> BoxedStrategy<String> {
        prop_oneof![3 => Rights::any(), 1 => Rights::with_up_to(4)]
            .prop_map(|rights| rights.to_string())
            .boxed()
    }
}
