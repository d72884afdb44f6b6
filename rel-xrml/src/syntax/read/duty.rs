//! Fees and reports, which are duties.

use std::sync::Arc;

use rel_core::usage::Duty;
use rel_core::xml::Element;
use rel_core::{Decimal, Diagnostic, Name};

use super::{Reader, meter, name_of};
use crate::model::{Demand, Verbatim};
use crate::syntax::shape::{self, Fault, Read, required};
use crate::vocabulary::Namespace::{R, Rel, Sx};
use crate::vocabulary::{Standing, term};

fn demand(duty: Duty, element: &Element) -> Demand {
    Demand::Duty(Arc::new(duty), Standing::Fulfilled, element.into())
}

impl Reader<'_> {
    pub(super) fn report(&mut self, element: &Element) -> Read<Demand> {
        let parts = shape::fields(element, [(R, "serviceReference"), (Sx, "communicationFailurePolicy")]);
        parts.into_iter().flatten().try_for_each(|part| self.address(part))?;
        Ok(demand(Duty::to(Duty::TRACK), element))
    }

    pub(super) fn fee(&mut self, element: &Element) -> Read<Demand> {
        let names = ["rate", "to", "per", "by", "phase", "initialNumberOfUses"].map(|local| (Sx, local));
        let [a, b, c, d, e, f] = names;
        let [rate, payee, per, by, phase, uses, service] =
            shape::fields(element, [a, b, c, d, e, f, (R, "serviceReference")]);
        [service, payee].into_iter().flatten().try_for_each(|part| self.address(part))?;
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
        let [amount, currency] = shape::fields(required(rate)?, [(Sx, "amount"), (Sx, "currency")]);
        terms.push((Duty::AMOUNT, sum(required(amount)?)?.to_string()));
        if let Some(currency) = currency {
            terms.push((Duty::CURRENCY, shape::code(currency, 3)?.into()));
        }
        if let Some(payee) = payee {
            terms.push((Duty::PAYEE, account(payee).unwrap_or_else(|| meter::digest(payee)).into()));
        }
        let terms = terms.into_iter().map(|(term, value)| (term.into(), value.into())).collect();
        Ok(demand(Duty { terms, ..Duty::to(Duty::PAY) }, element))
    }
}

fn sum(amount: &Element) -> Read<Decimal> {
    let text = shape::text(amount)?;
    Ok(Decimal::parse(text)
        .ok_or_else(|| Diagnostic::new(format!("`{text}` is not an amount"), amount.span))?)
}

/// The name of a payee that has one: a bank account, or a payment service known by a URI.
fn account(to: &Element) -> Option<Name> {
    let is_bare = |it: &Element| it.attributes.is_empty() && it.text().is_empty();
    if let [bank] = &to.children[..]
        && term(bank) == (Some(Sx), "aba")
        && bank.children.len() == 2
        && is_bare(to)
        && is_bare(bank)
    {
        let parts = shape::fields(bank, [(Sx, "institution"), (Sx, "account")]);
        let [institution, number] = parts.map(|part| shape::sole_text(part?, &[]));
        return Some(format!("aba:{}:{}", institution?, number?).into());
    }
    let path =
        [(Sx, "paymentService"), (R, "serviceReference"), (Sx, "uddi"), (Sx, "serviceKey"), (Sx, "uri")];
    shape::sole_text(to, &path).map(name_of)
}

pub(super) fn extension(element: &Element) -> Read<Demand> {
    let exact = |element, local| shape::exact(element, local).cloned();
    let mut duty = Duty { iri: exact(element, "id"), ..Duty::to(required(exact(element, "action"))?) };
    for child in element.children.iter().filter(|it| term(it) == (Some(Rel), "term")) {
        duty.terms.insert(required(exact(child, "name").zip(exact(child, "value")))?);
    }
    let standing = shape::value(element, "must").map_or(Some(Standing::Fulfilled), |word| word.parse().ok());
    Ok(Demand::Duty(Arc::new(duty), required(standing)?, Verbatim::default()))
}
