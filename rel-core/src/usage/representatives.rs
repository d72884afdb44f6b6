//! A few values that stand for all, as far as some constants can tell.

use std::collections::BTreeSet;

use crate::decimal::Decimal;
use crate::name::Name;
use crate::time::{Instant, SECOND};
use crate::value::Constant;

/// A name that is not taken.
pub(crate) fn other_name(taken: impl Fn(&str) -> bool) -> Name {
    let mut name = String::from("urn:example:other");
    while taken(&name) {
        name.push_str("-one");
    }
    name.into()
}

/// Values such that the constants tell no value from all of them: each text, another text, and for each ordered
/// type and unit the constants with a point in each gap, spelt unlike any text.
pub(super) fn representatives(constants: &BTreeSet<Constant>) -> Vec<Name> {
    let is_text = |text: &str| constants.contains(&Constant::Text(text.into()));
    let mut values = vec![other_name(is_text)];
    let (mut numbers, mut times, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
    for constant in constants {
        match constant {
            Constant::Text(text) => values.push(text.clone()),
            Constant::Number(number, _) => numbers.push(number.0),
            Constant::Time(time) => times.push(time.0),
            Constant::Length(length) => lengths.push(*length),
        }
    }
    let numbers = around(&numbers, Decimal::ONE);
    let ordered = (std::iter::once(None).chain(units(constants).into_iter().map(Some)).flat_map(|unit| {
        numbers.iter().map(move |&number| Constant::Number(Decimal(number), unit.cloned()))
    }))
    .chain(around(&times, SECOND).into_iter().map(|time| Constant::Time(Instant(time))))
    .chain(around(&lengths, SECOND).into_iter().map(Constant::Length));
    values.extend(ordered.map(|constant| {
        let mut spelling = constant.to_string();
        while is_text(&spelling) {
            match constant {
                Constant::Number(..) => spelling.insert(usize::from(spelling.starts_with('-')), '0'),
                _ => spelling.push(' '),
            }
        }
        Name::from(spelling)
    }));
    values
}

pub(super) fn units(constants: &BTreeSet<Constant>) -> BTreeSet<&Name> {
    let units = constants.iter().map(|constant| match constant {
        Constant::Number(_, unit) => unit.as_ref(),
        _ => None,
    });
    units.flatten().collect()
}

/// The points and their neighbours, which fall in every gap. Rounder ones come first, for witnesses.
fn around(points: &[i128], unit: i128) -> Vec<i128> {
    let offsets = [0, unit, -unit, unit / 2, 1, -1];
    offsets.iter().flat_map(|offset| points.iter().map(move |point| point + offset)).collect()
}
