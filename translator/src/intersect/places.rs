//! Places in two files, kept apart in one licence.

use rel_core::Span;
use rel_core::usage::{self, Guard, Literal};

/// Places in the second licence are moved this far, which is past the end of any first.
pub(super) const APART: usize = 1 << 31;

/// The second licence, with places that cannot be taken for the first's.
pub(super) fn set_apart(second: &usage::Licence) -> usage::Licence {
    moved(second, |offset| Some(offset + APART))
}

pub(super) fn moved(licence: &usage::Licence, offset: impl Fn(usize) -> Option<usize>) -> usage::Licence {
    let place = |span: Span| {
        span.range().and_then(|it| Some(Span::new(offset(it.start)?..offset(it.end)?))).unwrap_or(Span::NONE)
    };
    let mut licence = licence.clone();
    for rule in &mut licence.rules {
        rule.span = place(rule.span);
        rule.guard =
            rule.guard.substitute(&mut |it| Guard::Is(Literal { span: place(it.span), ..it.clone() }));
    }
    licence.obligations.iter_mut().for_each(|it| it.span = place(it.span));
    licence
}
