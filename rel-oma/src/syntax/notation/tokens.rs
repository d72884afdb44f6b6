//! Words, punctuation and inline XML, and the errors of the parser. Each token skips the blanks before it.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till};
use nom::character::complete::{char, hex_digit1};
use nom::combinator::{cut, recognize, value};
use nom::error::{ErrorKind, ParseError};
use nom::multi::{fold_many0, separated_list0};
use nom::sequence::{delimited, preceded, terminated};
use nom::{Err, Parser};
use rel_core::xml::{self, Element};
use rel_core::{Diagnostic, Span, limits};

use super::tree::Word;

pub(super) type Parsed<'a, T> = nom::IResult<&'a str, T, Fault<'a>>;

/// Why the text cannot be parsed.
#[derive(Debug)]
pub(super) enum Fault<'a> {
    /// At the start of this text, something else was expected.
    Expected(&'a str, &'static str),
    Other(Diagnostic),
}

impl<'a> ParseError<&'a str> for Fault<'a> {
    fn from_error_kind(input: &'a str, _: ErrorKind) -> Self {
        Self::Expected(input, "something else")
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub(super) fn fail<'a, T>(diagnostic: Diagnostic) -> Parsed<'a, T> {
    Err(Err::Failure(Fault::Other(diagnostic)))
}

/// Makes a parser's mismatch final, and says what was wanted.
pub(super) fn expect<'a, T>(
    what: &'static str,
    mut parser: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl FnMut(&'a str) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(Err::Error(_)) => Err(Err::Failure(Fault::Expected(skip(input), what))),
        result => result,
    }
}

/// Refuses a text with too many tokens before any is parsed, since a few bytes can make several elements.
pub(super) fn check_length(text: &str) -> Result<(), Diagnostic> {
    if text.len() <= limits::NOTATION_TOKENS {
        return Ok(());
    }
    let mut after_gap = true;
    let mut starts = text.char_indices().filter(|&(_, c)| {
        let (is_gap, is_separator) = (c.is_whitespace(), ",;<\"".contains(c));
        let starts_word = std::mem::replace(&mut after_gap, is_gap || is_separator) && !is_gap;
        starts_word || is_separator
    });
    starts.nth(limits::NOTATION_TOKENS).map_or(Ok(()), |(at, _)| {
        Err(Diagnostic::past_limit(limits::NOTATION_TOKENS, "words and separators", Span::new(at..at)))
    })
}

/// The text after white space and comments.
pub(super) fn skip(mut input: &str) -> &str {
    loop {
        input = input.trim_start();
        let Some(comment) = input.strip_prefix('#') else { return input };
        input = comment.trim_start_matches(|c| c != '\n' && c != '\r');
    }
}

pub(super) fn symbol<'a>(symbol: &'static str) -> impl FnMut(&'a str) -> Parsed<'a, &'a str> {
    move |input| tag(symbol).parse(skip(input))
}

/// A word without quotes. It runs up to a blank, punctuation or an arrow.
pub(super) fn bare(input: &str) -> Parsed<'_, &str> {
    let input = skip(input);
    let ends = |c: char| c.is_whitespace() || c.is_control() || ",;{}[]()<>\"→⟶“”".contains(c);
    let (rest, run) = take_till(ends).parse(input)?;
    let word = match run.split_once(":=") {
        Some((word, _)) => word,
        None if rest.starts_with(['>', '{', '[']) => run.trim_end_matches(['-', '=']),
        None => run,
    };
    if word.is_empty() || word.starts_with(['-', '=']) {
        return Err(Err::Error(Fault::Expected(input, "a word")));
    }
    Ok((&input[word.len()..], word))
}

/// A word of the grammar, in any case.
pub(super) fn keyword<'a>(keyword: &'static str) -> impl FnMut(&'a str) -> Parsed<'a, &'a str> {
    move |input| nom::combinator::verify(bare, |word: &str| word.eq_ignore_ascii_case(keyword)).parse(input)
}

fn quoted(input: &str) -> Parsed<'_, String> {
    let code = delimited(tag("u{"), hex_digit1, char('}'))
        .map_opt(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
    let escape = alt((char('"'), char('\\'), value('\n', char('n')), code));
    let escape = preceded(char('\\'), expect(r#"`"`, `\`, `n` or `u{...}` after a backslash"#, escape));
    let piece = alt((is_not("\"\\\r\n").map(str::to_owned), escape.map(String::from)));
    let content = fold_many0(piece, String::new, |text, piece| text + &piece);
    let closing = |rest| match char::<_, Fault<'_>>('"')(rest) {
        Ok(closed) => Ok(closed),
        Err(_) => Err(Err::Failure(Fault::Expected(skip(input), "a closing quote on the line of this one"))),
    };
    delimited(symbol("\""), content, closing).parse(input)
}

/// `{one, two}`, perhaps with a last comma.
pub(super) fn listed<'a, T>(
    [open, close]: [&'static str; 2],
    expected: &'static str,
    item: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl Parser<&'a str, Output = Vec<T>, Error = Fault<'a>> {
    let separator = || recognize(alt((symbol(","), symbol(";"))));
    let items = terminated(separated_list0(separator(), item), nom::combinator::opt(separator()));
    delimited(symbol(open), cut(items), expect(expected, symbol(close)))
}

/// The whole text, from which places are counted.
#[derive(Clone, Copy)]
pub(super) struct Text<'a>(pub &'a str);

impl<'a> Text<'a> {
    fn offset(self, rest: &str) -> usize {
        self.0.len() - rest.len()
    }

    /// From the first token of `start` up to `rest`.
    pub(super) fn span(self, start: &str, rest: &str) -> Span {
        Span::new(self.offset(skip(start))..self.offset(rest))
    }

    /// A name or value, with or without quotes.
    pub(super) fn word(self) -> impl Fn(&'a str) -> Parsed<'a, Word> + Copy {
        move |input| {
            let (rest, text) = alt((bare.map(Into::into), quoted.map(Into::into))).parse(input)?;
            Ok((rest, Word { text, span: self.span(input, rest) }))
        }
    }

    /// A keyword and the value that must follow it.
    pub(super) fn setting(
        self,
        name: &'static str,
        what: &'static str,
    ) -> impl FnMut(&'a str) -> Parsed<'a, Word> {
        move |input| preceded(keyword(name), expect(what, self.word())).parse(input)
    }

    pub(super) fn xml(self) -> impl Fn(&'a str) -> Parsed<'a, Element> + Copy {
        move |input| {
            symbol("<")(input)?;
            let input = skip(input);
            xml::parse_leading(input, self.offset(input))
                .map_or_else(fail, |(element, rest)| Ok((rest, element)))
        }
    }

    pub(super) fn explain(self, fault: Fault<'_>) -> Diagnostic {
        let (at, expected) = match fault {
            Fault::Other(diagnostic) => return diagnostic,
            Fault::Expected(at, expected) => (at, expected),
        };
        let found = bare(at).map_or(&at[..at.ceil_char_boundary(1)], |(_, word)| word);
        if found.is_empty() {
            let end = self.0.trim_end().len();
            return Diagnostic::new(format!("expected {expected}, but the text ends"), Span::new(end..end));
        }
        let start = self.offset(at);
        Diagnostic::new(
            format!("expected {expected}, found `{found}`"),
            Span::new(start..start + found.len()),
        )
    }
}
