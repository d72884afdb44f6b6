//! Fees and reports, which are duties.

use std::sync::Arc;

use rel_core::usage::Duty;
use rel_core::xml::Element;
use rel_core::{Decimal, Diagnostic, Name};

use super::{condition, meter, name_of};
use crate::model::{Demand, Verbatim};
use crate::syntax::shape::{self, Fault, Read, ensure, required};
use crate::vocabulary::Namespace::{R, Rel, Sx};
use crate::vocabulary::{Standing, term};

fn demand(duty: Duty, element: &Element) -> Demand {
    Demand::Duty(Arc::new(duty), Standing::Fulfilled, element.into())
}

pub(super) fn report(element: &Element) -> Read<Demand> {
    shape::fields(element, [(R, "serviceReference"), (Sx, "communicationFailurePolicy")])?;
    Ok(demand(Duty::to(Duty::TRACK), element))
}

pub(super) fn fee(element: &Element) -> Read<Demand> {
    let names = ["rate", "to", "per", "by", "phase", "initialNumberOfUses"].map(|local| (Sx, local));
    let [a, b, c, d, e, f] = names;
    let [rate, payee, per, by, phase, uses, _] =
        shape::fields(element, [a, b, c, d, e, f, (R, "serviceReference")])?;
    let length = |element| Ok::<_, Fault>(shape::duration(element)?.to_string());
    let mut terms = match (element.local(), per, by, phase, uses) {
        ("feeFlat", None, None, None, None) => Vec::new(),
        ("feePerUse", None, None, None, None) => vec![(Duty::PER, "use".into())],
        ("feePerUsePrePay", None, None, None, uses) => match uses.map(shape::count).transpose()? {
            None | Some(1) => vec![(Duty::PER, "use".into())],
            Some(uses) => vec![("perUses", uses.to_string())],
        },
        ("feePerInterval", Some(per), None, None, None) => vec![(Duty::PER, length(per)?)],
        ("feeMetered", Some(per), Some(by), Some(phase), None) => {
            vec![("perTimeUsed", length(per)?), ("billedBy", length(by)?), ("grace", length(phase)?)]
        }
        _ => return Err(Fault::Beyond),
    };
    let [amount, currency] = shape::fields(required(rate)?, [(Sx, "amount"), (Sx, "currency")])?;
    terms.push((Duty::AMOUNT, sum(required(amount)?)?.to_string()));
    if let Some(currency) = currency {
        terms.push((Duty::CURRENCY, condition::code(currency, 3)?.into()));
    }
    if let Some(payee) = payee {
        terms.push((Duty::PAYEE, account(payee).unwrap_or_else(|_| meter::digest(payee)).into()));
    }
    let terms = terms.into_iter().map(|(term, value)| (term.into(), value.into())).collect();
    Ok(demand(Duty { terms, ..Duty::to(Duty::PAY) }, element))
}

fn sum(amount: &Element) -> Read<Decimal> {
    let text = shape::text(amount)?;
    Ok(Decimal::parse(text)
        .ok_or_else(|| Diagnostic::new(format!("`{text}` is not an amount"), amount.span))?)
}

/// The name of a payee that has one: a bank account, or a payment service known by a URI.
fn account(to: &Element) -> Read<Name> {
    if let Ok(bank) = shape::only(to, Sx, "aba") {
        let [institution, number] = shape::fields(bank, [(Sx, "institution"), (Sx, "account")])?;
        return Ok(format!(
            "aba:{}:{}",
            shape::text(required(institution)?)?,
            shape::text(required(number)?)?
        )
        .into());
    }
    let path =
        [(Sx, "paymentService"), (R, "serviceReference"), (Sx, "uddi"), (Sx, "serviceKey"), (Sx, "uri")];
    let uri =
        path.into_iter().try_fold(to, |outer, (namespace, local)| shape::only(outer, namespace, local))?;
    shape::text(uri).map(name_of)
}

pub(super) fn extension(element: &Element) -> Read<Demand> {
    shape::attributes(element, &["action", "id", "must"])?;
    ensure(element.text().is_empty())?;
    let exact = |element: &Element, local| element.attribute(local).map(|attribute| attribute.value.clone());
    let mut duty = Duty { iri: exact(element, "id"), ..Duty::to(required(exact(element, "action"))?) };
    for child in &element.children {
        ensure(term(child) == (Some(Rel), "term"))?;
        shape::empty(child, &["name", "value"])?;
        duty.terms.insert(required(exact(child, "name").zip(exact(child, "value")))?);
    }
    let standing = element.value("must").map_or(Some(Standing::Fulfilled), |word| word.parse().ok());
    Ok(Demand::Duty(Arc::new(duty), required(standing)?, Verbatim::default()))
}
