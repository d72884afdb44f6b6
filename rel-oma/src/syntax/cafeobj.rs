//! A licence as a module for the CafeOBJ specification in `spec/`. The reader takes what the writer gives,
//! in any layout and with comments, so that the output can be checked like any other translation.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while};
use nom::character::complete::{char, i64 as integer, multispace1, u64 as natural};
use nom::combinator::{cut, eof};
use nom::multi::{many0_count, separated_list1};
use nom::sequence::{delimited, preceded, separated_pair, terminated};
use nom::{Finish, IResult, Parser};
use rel_core::time::{Duration, Instant, Nanos, SECOND};
use rel_core::{Diagnostic, Name, Notes, Span, name};
use rustc_hash::FxHashMap;

use crate::model::{Asset, Constraint, Extras, Grant, Permission, Rights, RightsObject, Term, Test};
use crate::vocabulary::Action;

const HEAD: &str = "mod! LICENCE {\n  pr(AGREEMENT)\n  op licence : -> Agreement\n  eq licence =";

pub(super) fn write(rights: &Rights, notes: &mut Notes) -> Result<String, Diagnostic> {
    let object = rights.merged(notes)?;
    if let Some(veto) = object.all_vetoes().next() {
        return Err(not_modelled(&format!("`{}`", veto.element.name), veto.element.span));
    }
    object.annotations().for_each(|part| notes.leave(part));
    if object.id.is_some() || object.uid.is_some() {
        notes.leave("the identifier of the rights object");
    }
    if object.assets.iter().any(|asset| !asset.keys.is_empty()) {
        notes.leave("the content key");
    }
    let permissions = object.permissions.iter().map(|permission| write_permission(&object, permission));
    let permissions = joined(permissions.collect::<Result<_, _>>()?, " |\n    ", "no-permission");
    let assets = write_assets(object.assets.iter());
    Ok(format!("{HEAD} agreement about[{assets}] with\n    {permissions} .\n}}\n"))
}

fn joined(parts: Vec<String>, between: &str, none: &str) -> String {
    if parts.is_empty() { none.into() } else { parts.join(between) }
}

fn not_modelled(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(format!("the CafeOBJ specification does not model {what}"), span)
        .with_help("it has counts, timed counts, windows, intervals and accumulated time, in whole seconds")
}

fn write_permission(object: &RightsObject, permission: &Permission) -> Result<String, Diagnostic> {
    let entry =
        |grant: &Grant| Ok(format!("{} ==> {}", write_guard(&grant.constraint)?, grant.action.word()));
    let entries = permission.grants.iter().map(entry).collect::<Result<_, Diagnostic>>()?;
    let (guard, assets) = (write_guard(&permission.constraint)?, write_assets(object.assets_of(permission)));
    Ok(format!("{guard} ==> or[{}] on[{assets}]", joined(entries, " ; ", "no-entry")))
}

/// A name that could end its string, or that CafeOBJ might decode otherwise, is escaped.
fn write_assets<'a>(assets: impl Iterator<Item = &'a Asset>) -> String {
    let quoted = |uid: &Name| {
        let is_plain = uid.chars().all(is_plain_char) && name::from_iri(uid) == *uid;
        format!("\"{}\"", if is_plain { Cow::Borrowed(uid) } else { Cow::Owned(name::escape(uid)) })
    };
    joined(assets.flat_map(Asset::names).map(quoted).collect(), ", ", "no-asset")
}

fn is_plain_char(c: char) -> bool {
    c.is_ascii_graphic() && !matches!(c, '"' | '\\')
}

fn write_guard(constraint: &Constraint) -> Result<String, Diagnostic> {
    let mut parts = Vec::new();
    for &Term { ref test, span } in constraint.terms() {
        let seconds = |word, length: Duration| match length {
            Duration { months: 0, nanos } if nanos % SECOND == 0 => Ok(format!("{word}({})", nanos / SECOND)),
            Duration { months: 0, .. } => Err(not_modelled("fractions of a second", span)),
            _ => Err(not_modelled("months or years", span)),
        };
        match *test {
            Test::Count(count) => parts.push(format!("count({count})")),
            Test::TimedCount { count, timer } => parts.push(format!("timed-count({count}, {timer})")),
            Test::Datetime { start, end, .. } => {
                for (word, at) in [("start", start), ("end", end)] {
                    parts.extend(at.map(|at| seconds(word, Duration::fixed(at.0))).transpose()?);
                }
            }
            Test::Interval(length) => parts.push(seconds("interval", length)?),
            Test::Accumulated(length) => parts.push(seconds("accumulated", length)?),
            Test::Individual(_) => return Err(not_modelled("`individual`", span)),
            Test::System(_) => return Err(not_modelled("`system`", span)),
            Test::Tracked { .. } => return Err(not_modelled("`tracked`", span)),
            Test::Unknown(ref unknown) | Test::Veto(ref unknown) => {
                return Err(not_modelled(&format!("`{}`", unknown.element.name), span));
            }
        }
    }
    Ok(joined(parts, " & ", "True"))
}

type Parsed<'a, T> = IResult<&'a str, T>;
type Fault<'a> = nom::error::Error<&'a str>;

pub(super) fn is_module(text: &str) -> bool {
    word("mod!").parse(text).is_ok()
}

pub(super) fn read(text: &str) -> Result<RightsObject, Diagnostic> {
    let grammar = Grammar { text };
    let (_, (about, permissions)) = grammar.module(text).finish().map_err(|Fault { input, .. }| {
        let rest = blank(input).map_or(input, |(rest, _)| rest);
        let found = rest.split(char::is_whitespace).next().unwrap_or_default();
        Diagnostic::new(
            "this is not a licence as `--syntax cafeobj` writes it",
            grammar.span(rest, &rest[found.len()..]),
        )
        .with_help("`rel` reads no other CafeOBJ; to write a licence by hand, use `--syntax abstract`")
    })?;
    let (mut object, mut positions) = (RightsObject::default(), FxHashMap::default());
    for (uid, span) in about {
        positions.entry(uid.clone()).or_insert_with(|| {
            object.assets.push(Asset { span, ..Asset::named(uid) });
            object.assets.len() - 1
        });
    }
    let position = |(uid, span): (Name, Span)| {
        let stray = || Diagnostic::new(format!("the agreement is not about `{uid}`"), span);
        positions.get(&uid).copied().ok_or_else(stray)
    };
    for (mut permission, on) in permissions {
        let mut assets = on.into_iter().map(position).collect::<Result<Vec<_>, _>>()?;
        assets.sort_unstable();
        assets.dedup();
        permission.assets = (assets.len() < object.assets.len()).then_some(assets);
        object.permissions.push(permission);
    }
    Ok(object)
}

fn blank(input: &str) -> Parsed<'_, usize> {
    many0_count(alt((multispace1, preceded(alt((tag("--"), tag("**"))), take_till(|c| c == '\n')))))
        .parse(input)
}

fn word<'a>(word: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = Fault<'a>> {
    preceded(blank, tag(word))
}

/// `name(argument)`.
fn call<'a, T>(
    name: &'static str,
    argument: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl Parser<&'a str, Output = T, Error = Fault<'a>> {
    preceded(word(name), cut(delimited((word("("), blank), argument, word(")"))))
}

/// Items between separators, or the word for none.
fn list<'a, T>(
    none: &'static str,
    separator: &'static str,
    item: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl Parser<&'a str, Output = Vec<T>, Error = Fault<'a>> {
    alt((word(none).map(|_| Vec::new()), separated_list1(word(separator), cut(item))))
}

fn test(input: &str) -> Parsed<'_, Test> {
    let nanos = || integer.map(|seconds| Nanos::from(seconds) * SECOND);
    alt((
        call("count", natural).map(Test::Count),
        call("timed-count", separated_pair(natural, (word(","), blank), natural))
            .map(|(count, timer)| Test::TimedCount { count, timer }),
        call("start", nanos()).map(|at| Test::datetime(Some(Instant(at)), None)),
        call("end", nanos()).map(|at| Test::datetime(None, Some(Instant(at)))),
        call("interval", nanos()).map(|length| Test::Interval(Duration::fixed(length))),
        call("accumulated", nanos()).map(|length| Test::Accumulated(Duration::fixed(length))),
    ))
    .parse(input)
}

type Assets = Vec<(Name, Span)>;

/// The parsers that note places, which they measure from the end of the text.
#[derive(Clone, Copy)]
struct Grammar<'a> {
    text: &'a str,
}

impl<'a> Grammar<'a> {
    fn span(self, from: &str, until: &str) -> Span {
        Span::new(self.text.len() - from.len()..self.text.len() - until.len())
    }

    fn placed<T>(
        self,
        mut parser: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
    ) -> impl Parser<&'a str, Output = (T, Span), Error = Fault<'a>> {
        move |input| {
            let (start, _) = blank(input)?;
            parser.parse(start).map(|(rest, parsed)| (rest, (parsed, self.span(start, rest))))
        }
    }

    fn module(self, input: &'a str) -> Parsed<'a, (Assets, Vec<(Permission, Assets)>)> {
        let input = HEAD.split_whitespace().try_fold(input, |rest, part| Ok(word(part).parse(rest)?.0))?;
        let about = delimited((word("agreement"), word("about")), |rest| self.assets(rest), word("with"));
        let permissions = list("no-permission", "|", |rest| self.permission(rest));
        terminated((about, permissions), (word("."), word("}"), blank, eof)).parse(input)
    }

    fn assets(self, input: &'a str) -> Parsed<'a, Assets> {
        let uid = delimited(char('"'), take_while(is_plain_char), char('"'));
        let uid = self.placed(uid.map(|uid| name::from_iri(&Name::from(uid))));
        delimited(word("["), list("no-asset", ",", uid), word("]")).parse(input)
    }

    fn permission(self, input: &'a str) -> Parsed<'a, (Permission, Assets)> {
        let grants =
            delimited((word("or"), word("[")), list("no-entry", ";", |rest| self.grant(rest)), word("]"));
        let parts = (|rest| self.guard(rest), grants, preceded(word("on"), |rest| self.assets(rest)));
        let (rest, ((constraint, mut grants, on), span)) = self.placed(parts).parse(input)?;
        grants.sort_by(|a, b| a.action.cmp(&b.action));
        Ok((rest, (Permission { constraint, grants, span, ..Permission::default() }, on)))
    }

    fn grant(self, input: &'a str) -> Parsed<'a, Grant> {
        let action = take_while(|c: char| c.is_ascii_lowercase() || c == '-').map_res(str::parse::<Action>);
        let (rest, ((constraint, action), span)) =
            self.placed((|rest| self.guard(rest), preceded(blank, action))).parse(input)?;
        Ok((rest, Grant { action, constraint, extras: Extras::default(), span }))
    }

    /// A guard and the arrow after it.
    fn guard(self, input: &'a str) -> Parsed<'a, Constraint> {
        let term = self.placed(test).map(|(test, span)| Term { test, span });
        let (rest, mut terms) = terminated(list("True", "&", term), word("==>")).parse(input)?;
        terms.dedup_by(|next, term| match (&mut term.test, &next.test) {
            (Test::Datetime { end: open @ None, .. }, &Test::Datetime { start: None, end, .. }) => {
                *open = end;
                true
            }
            _ => false,
        });
        Ok((rest, Constraint::new(terms)))
    }
}
