//! Agreements, permissions and entries.

use nom::branch::alt;
use nom::bytes::complete::is_a;
use nom::character::complete::{char, one_of};
use nom::combinator::{eof, not, opt, peek};
use nom::multi::{many_m_n, many0, many1};
use nom::sequence::{preceded, terminated};
use nom::{Finish, Parser};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, name};

use super::guard::{TERMS, one_or_several};
use super::tokens::{Parsed, Text, bare, check_length, expect, fail, keyword, listed, skip, symbol};
use super::tree::{Agreement, Entry, Head, Item, Permission, Word};
use crate::vocabulary::{Action, Namespace, Tag};

const ACTIONS: [&str; 6] = ["play", "display", "execute", "print", "export-move", "export-copy"];

pub(super) fn begins_agreement(text: &str) -> bool {
    opening(text).is_ok()
}

pub(super) fn parse(text: &str) -> Result<Vec<Agreement>, Diagnostic> {
    check_length(text)?;
    let whole = Text(text);
    let end = expect("`with`, `where`, another `agreement` or the end", |rest| eof(skip(rest)));
    let parsed = terminated(many1(|input| whole.agreement(input)), end).parse(text);
    parsed.finish().map(|(_, agreements)| agreements).map_err(|fault| whole.explain(fault))
}

/// `agreement`, perhaps named as in `agr := agreement`.
fn opening(input: &str) -> Parsed<'_, &str> {
    preceded(opt((bare, symbol(":="))), keyword("agreement")).parse(input)
}

fn action(input: &str) -> Parsed<'_, Action> {
    bare.map_opt(|word| word.to_ascii_lowercase().parse().ok()).parse(input)
}

impl<'a> Text<'a> {
    fn agreement(self, start: &'a str) -> Parsed<'a, Agreement> {
        let (input, _) = opening(start)?;
        let span = self.span(start, input);
        let (input, (mut rights, issuer)) = self.identity(input)?;
        rights.span = span;
        let assets =
            expect("the assets, as in `{song-a, song-b}`", one_or_several(|input| self.asset(input)));
        let definition = terminated(|input| self.definition(input), opt(alt((symbol(";"), symbol(",")))));
        let definitions = expect("a definition such as `P1 := True -> play`", many1(definition));
        let (rest, (assets, foreign, permissions, definitions)) = (
            preceded(expect("`about`", keyword("about")), assets),
            many0(self.xml()),
            many0(|input| self.permission(input)),
            opt(preceded(keyword("where"), definitions)).map(Option::unwrap_or_default),
        )
            .parse(input)?;
        Ok((rest, Agreement { rights, issuer, assets, foreign, permissions, definitions, span }))
    }

    /// What stands between `agreement` and `about`, in any order: a `rights` element, and the issuer.
    fn identity(self, input: &'a str) -> Parsed<'a, (Element, Option<Name>)> {
        let setting = |name| self.setting(name, "a value").map(move |value| (name, value));
        let settings = many_m_n(0, 4, alt(["uid", "id", "version", "issuer"].map(setting)));
        let (rest, (settings, foreign)) = (settings, many0(self.xml())).parse(input)?;
        let (mut rights, mut context, mut issuer) = (Tag::Rights.with(foreign), Tag::Context.with([]), None);
        for (position, (name, value)) in settings.iter().enumerate() {
            match *name {
                _ if settings[..position].iter().any(|(earlier, _)| earlier == name) => {
                    return fail(Diagnostic::new(
                        format!("this agreement already has its `{name}`"),
                        value.span,
                    ));
                }
                "uid" => context.children.push(value.element(Tag::Uid)),
                "version" => context.children.push(value.element(Tag::Version)),
                "id" => rights.attributes.push(value.attribute(Namespace::EX, "id")),
                _ => issuer = Some(value.text.clone()),
            }
        }
        rights.children.push(context);
        Ok((rest, (rights, issuer)))
    }

    fn asset(self, input: &'a str) -> Parsed<'a, Element> {
        let (id, parent) =
            (opt(self.setting("id", "an id")), opt(self.setting("inherits", "the parent asset")));
        let (rest, (uid, id, parent, foreign)) = (self.word(), id, parent, many0(self.xml())).parse(input)?;
        let context = |uid: &Word| Tag::Context.with([uid.element(Tag::Uid)]);
        let inherit = parent.map(|parent| Tag::Inherit.with([context(&parent)]));
        let mut asset = Tag::Asset.with([context(&uid)].into_iter().chain(inherit).chain(foreign));
        asset.attributes.extend(id.map(|id| id.attribute(Namespace::EX, "id")));
        asset.span = uid.span;
        Ok((rest, asset))
    }

    fn permission(self, start: &'a str) -> Parsed<'a, Permission> {
        let (after_with, _) = keyword("with")(start)?;
        let (input, head) = opt(|input| self.head(input)).parse(after_with)?;
        let span = self.span(start, input);
        let alternatives = expect("`[`", listed(["[", "]"], "`;` or `]`", |input| self.item(input)));
        let (input, (head, items)) = match opt(preceded(keyword("or"), alternatives)).parse(input)? {
            (rest, Some(items)) => (rest, (head.unwrap_or_default(), items)),
            // A lone entry needs no `or`.
            (_, None) => expect("a guard, as in `True -> or[...]`", |input| self.item(input))
                .map(|item| (Head::default(), vec![item]))
                .parse(after_with)?,
        };
        let (rest, on_expired) = opt(self.setting("on-expired", "an address")).parse(input)?;
        Ok((rest, Permission { head, items, on_expired, span }))
    }

    /// A guard and its arrow.
    fn head(self, input: &'a str) -> Parsed<'a, Head> {
        let arrow = expect("`and` or an arrow `->`", |input| self.arrow(input));
        (|input| self.guard(input), arrow).map(|(guard, assets)| Head { guard, assets }).parse(input)
    }

    /// `->`, `-->`, `==>` or `→`, or an arrow with assets on its shaft: `-A->`, `-[A]->` or `-{A, B}->`.
    fn arrow(self, input: &'a str) -> Parsed<'a, Option<Vec<Word>>> {
        let tip = |input| alt((preceded(is_a("-="), char('>')), one_of("→⟶"))).parse(skip(input));
        let assets = alt((listed(["[", "]"], "`,` or `]`", self.word()), one_or_several(self.word())));
        let labelled = preceded(is_a("-="), terminated(assets, expect("the tip of the arrow, `->`", tip)));
        alt((tip.map(|_| None), labelled.map(Some))).parse(skip(input))
    }

    fn item(self, input: &'a str) -> Parsed<'a, Item> {
        let ends = || peek(alt((symbol(";"), symbol(","), symbol("]"))));
        alt((
            terminated(self.xml(), ends()).map(Item::Foreign),
            (|input| self.entry(input)).map(Item::Entry),
            |input| self.reference(input),
        ))
        .parse(input)
    }

    fn reference(self, input: &'a str) -> Parsed<'a, Item> {
        let (rest, word) = self.word()(input)?;
        let ends = alt((symbol(";"), symbol(","), symbol("]"), keyword("with"), keyword("where"), opening));
        if skip(rest).is_empty() || peek(ends).parse(rest).is_ok() {
            return Ok((rest, Item::Reference(word)));
        }
        fail(unknown(&word, "a constraint or an action", TERMS.iter().chain(&ACTIONS).copied()))
    }

    fn definition(self, input: &'a str) -> Parsed<'a, (Word, Entry)> {
        let name = preceded(not(opening), terminated(self.word(), symbol(":=")));
        (name, expect("an entry such as `True -> play`", |input| self.entry(input))).parse(input)
    }

    /// `guard -> action`, or an action alone.
    fn entry(self, start: &'a str) -> Parsed<'a, Entry> {
        let (rest, (head, action)) = match opt(|input| self.head(input)).parse(start)? {
            (input, Some(head)) => self.target(input, head)?,
            // Alone, `Print` is the name of a definition.
            (input, None) => bare.map_opt(|word| Some((Head::default(), word.parse().ok()?))).parse(input)?,
        };
        Ok((rest, Entry { head, action, span: self.span(start, rest) }))
    }

    /// The action after an arrow. As in CafeOBJ, the assets may stand before it.
    fn target(self, input: &'a str, head: Head) -> Parsed<'a, (Head, Action)> {
        if let Ok((rest, action)) = action(input) {
            return Ok((rest, (head, action)));
        }
        if head.assets.is_none()
            && let (rest, Some((assets, action))) = opt((one_or_several(self.word()), action)).parse(input)?
        {
            return Ok((rest, (Head { assets: Some(assets), ..head }, action)));
        }
        let (rest, word) = expect("an action", self.word())(input)?;
        let is_near = |word: &Word| name::nearest(&word.text, ACTIONS).is_some();
        let culprit = self.word()(rest).ok().map(|(_, next)| next).filter(is_near).unwrap_or(word);
        fail(unknown(&culprit, "an action", ACTIONS))
    }
}

/// The error for a word that is not `what` it should be, which is one of the `known` words.
pub(super) fn unknown<'a>(
    word: &Word,
    what: &str,
    known: impl IntoIterator<Item = &'a str> + Clone,
) -> Diagnostic {
    const LISTED: usize = 16;
    let error = Diagnostic::new(format!("`{}` is not {what}", word.text), word.span);
    let some: Vec<&str> = known.clone().into_iter().take(LISTED + 1).collect();
    match name::nearest(&word.text, known) {
        Some(near) => error.with_help(format!("did you mean `{near}`?")),
        None if (1..=LISTED).contains(&some.len()) => {
            error.with_help(format!("write `{}`", some.join("`, `")))
        }
        None => error,
    }
}

/// The error for a name that stands where an entry should, and that `where` does not define.
pub(super) fn undefined<'a>(word: &Word, defined: impl Iterator<Item = &'a str> + Clone) -> Diagnostic {
    unknown(word, "an action or an entry that `where` defines", defined.chain(ACTIONS))
}
