//! Writes duties: as a fee or a report where that says exactly the same, else as our own condition.

use rel_core::time::Duration;
use rel_core::usage::Duty;
use rel_core::{Decimal, Name, name};

use super::Output;
use crate::syntax::dialect::CURRENCIES;
use crate::vocabulary::Standing;

/// The standard condition for a duty.
pub(crate) enum StandardDuty<'a> {
    Report,
    Fee(Fee<'a>),
}

#[derive(Default)]
pub(crate) struct Fee<'a> {
    amount: Option<&'a Name>,
    currency: Option<&'a Name>,
    per: Option<&'a Name>,
    payee: Option<&'a Name>,
}

impl<'a> StandardDuty<'a> {
    /// Neither form has a place for the duty's own IRI, by which a history may name it.
    pub(crate) fn of(duty: &'a Duty, standing: Standing) -> Option<Self> {
        match duty.action.as_str() {
            _ if standing != Standing::Fulfilled || duty.iri.is_some() => None,
            Duty::TRACK => duty.terms.is_empty().then_some(Self::Report),
            Duty::PAY => Fee::of(duty).map(Self::Fee),
            _ => None,
        }
    }
}

impl<'a> Fee<'a> {
    fn of(duty: &'a Duty) -> Option<Self> {
        let mut fee = Self::default();
        for (term, value) in &duty.terms {
            let (slot, reads_back) = match term.as_str() {
                Duty::AMOUNT => {
                    (&mut fee.amount, Decimal::parse(value).is_some_and(|it| it.to_string() == *value))
                }
                Duty::CURRENCY => {
                    (&mut fee.currency, value.len() == 3 && value.bytes().all(|it| it.is_ascii_uppercase()))
                }
                Duty::PER => (
                    &mut fee.per,
                    value == "use" || value.parse().is_ok_and(|it: Duration| it.to_string() == *value),
                ),
                Duty::PAYEE => (&mut fee.payee, true),
                _ => return None,
            };
            if !reads_back || slot.replace(value).is_some() {
                return None;
            }
        }
        fee.amount.is_some().then_some(fee)
    }
}

impl Output<'_> {
    pub(super) fn duty(&mut self, duty: &Duty, standing: Standing) {
        match StandardDuty::of(duty, standing) {
            Some(StandardDuty::Report) => _ = self.xml.start("sx:trackReport"),
            Some(StandardDuty::Fee(fee)) => self.open_fee(&fee),
            None => self.open_extension(duty, standing),
        }
        self.xml.end();
    }

    fn open_fee(&mut self, fee: &Fee) {
        let interval = fee.per.filter(|per| *per != "use");
        self.xml.start(match (fee.per, interval) {
            (None, _) => "sx:feeFlat",
            (_, None) => "sx:feePerUse",
            _ => "sx:feePerInterval",
        });
        self.within("sx:rate", |out| {
            fee.amount.into_iter().for_each(|amount| out.leaf("sx:amount", amount));
            if let Some(code) = fee.currency {
                out.xml.start("sx:currency").namespace("iso", CURRENCIES).text(&format!("iso:{code}")).end();
            }
        });
        interval.into_iter().for_each(|per| self.leaf("sx:per", per));
        if let Some(payee) = fee.payee {
            let path = ["sx:to", "sx:paymentService", "r:serviceReference", "sx:uddi", "sx:serviceKey"];
            path.iter().for_each(|name| _ = self.xml.start(name));
            self.leaf("sx:uri", name::to_iri(payee));
            path.iter().for_each(|_| _ = self.xml.end());
        }
    }

    fn open_extension(&mut self, duty: &Duty, standing: Standing) {
        self.xml.start("rel:duty").attribute("action", &duty.action);
        if let Some(iri) = &duty.iri {
            self.xml.attribute("id", iri);
        }
        if standing != Standing::Fulfilled {
            self.xml.attribute("must", standing.into());
        }
        for (term, value) in &duty.terms {
            self.xml.start("rel:term").attribute("name", term).attribute("value", value).end();
        }
    }
}
