//! Conditions with state, and the services in which it lives.

use rel_core::name::Fingerprint;
use rel_core::time::{Duration, Nanos};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Limit, Name, Span};

use super::{Reader, key};
use crate::model::{Demand, Service, Unknown};
use crate::settings::STATE;
use crate::syntax::account::is_key_material;
use crate::syntax::shape::{self, Fault, Read, ensure, required};
use crate::vocabulary::Namespace::{R, Rel, Sx};
use crate::vocabulary::{Role, term};

const SERVICE: (crate::vocabulary::Namespace, &str) = (R, "serviceReference");

impl Reader<'_> {
    pub(super) fn meter(&mut self, element: &Element) -> Read<Demand> {
        let (size, detail) = match element.local() {
            "exerciseLimit" => ((Sx, "count"), None),
            "timedExerciseLimit" => ((Rel, "count"), Some((Rel, "timer"))),
            "validityIntervalFloating" => ((Sx, "duration"), None),
            _ => ((Sx, "duration"), Some((Sx, "quantum"))),
        };
        let [reference, stated, extra] = shape::fields(element, [SERVICE, size, detail.unwrap_or(SERVICE)]);
        let supplied = reference.filter(|_| stated.is_none()).and_then(|it| self.supplied(it, element.span));
        let Some(stated) = stated.or(supplied.as_ref()) else {
            return Ok(Demand::Unknown(self.lacking(element, required(reference)?, size.1)));
        };
        let limit = limit(element.local(), stated, extra).map_err(|fault| match fault {
            Fault::Invalid(error) if supplied.is_some() => Diagnostic::new(
                format!("the value of `--{STATE}` does not suit this condition: {error}"),
                element.span,
            )
            .into(),
            fault => fault,
        })?;
        if limit.is_empty() {
            self.account.notes.warn(format!("a limit of `{}` grants nothing", stated.text()), stated.span);
        }
        Ok(Demand::Meter(limit, reference.map(|it| self.service(it)).transpose()?))
    }

    /// The limit that the caller gave for a service, as if the licence had stated it.
    fn supplied(&mut self, reference: &Element, span: Span) -> Option<Element> {
        let handle = handle(reference);
        let given = self.options.setting(STATE).filter_map(|setting| setting.value.rsplit_once('='));
        let (_, value) = given.filter(|(id, _)| id.trim() == handle).last()?;
        self.account
            .notes
            .assume("a limit given by --state is what the service has left when the history begins");
        Some(Element::new(Sx.name("count"), span).with_text(value))
    }

    fn lacking(&mut self, element: &Element, reference: &Element, size: &str) -> Unknown {
        self.account.unknown_for(element, || {
            let flag = format!("--{STATE} '{}={}'", handle(reference), size.to_uppercase());
            let message = format!(
                "the limit of `{}` is known only to its service; it grants nothing without `{flag}`",
                element.name
            );
            Diagnostic::new(message, element.span)
        })
    }

    fn service(&mut self, reference: &Element) -> Read<Service> {
        // A reference that is a variable may name any service.
        ensure(reference.descendants().all(|part| part.attribute("varRef").is_none()))?;
        self.address(reference)?;
        let key = distinguisher(reference).map_or_else(|| digest(reference), Name::from);
        Ok(Service { key, reference: reference.into() })
    }

    /// Takes what says where a service or a payee is. All of it tells one from another.
    pub(super) fn address(&mut self, element: &Element) -> Read<()> {
        for part in element.descendants() {
            // Where the schemas let any element stand.
            let is_open = match part.local() {
                "datum" | "wsdl" | "address" | "transforms" => part.children.len() == 1,
                "serviceReference" | "to" => {
                    let described = part.children.iter().filter(|it| it.local() != "serviceParameters");
                    described.count() == 1 && Role::of(&part.children[0]).is_none()
                }
                _ => false,
            };
            part.children.first().filter(|_| is_open).map(Element::take_all);
        }
        let is_known = |it: &Element| {
            let is_limit = matches!(it.local(), "notBefore" | "notAfter" | "count" | "duration");
            Role::of(it) == Some(Role::Detail) && !is_limit
                || it.local() == "serviceReference"
                || is_key_material(it)
        };
        shape::mark_known(element, &key::ATTRIBUTES, &is_known);
        self.account.exhaust(element)
    }
}

fn limit(local: &str, size: &Element, detail: Option<&Element>) -> Read<Limit> {
    Ok(match local {
        "exerciseLimit" => Limit::Count(shape::count(size)?),
        "timedExerciseLimit" => {
            Limit::TimedCount { count: shape::count(size)?, timer: fixed(required(detail)?)? }
        }
        "validityIntervalFloating" => Limit::Span(shape::duration(size)?),
        _ => Limit::Budget {
            time: shape::duration(size)?,
            quantum: detail.map(fixed).transpose()?.unwrap_or(0),
        },
    })
}

fn fixed(element: &Element) -> Read<Nanos> {
    let Duration { months, nanos } = shape::duration(element)?;
    ensure(months == 0 && nanos >= 0).map(|()| nanos)
}

/// The name of a piece of state that has no address.
fn distinguisher(reference: &Element) -> Option<&str> {
    let part = |namespace, local| reference.children.iter().find(|it| term(it) == (Some(namespace), local));
    let is_bare =
        reference.children.len() == 2 && reference.attributes.is_empty() && reference.text().is_empty();
    shape::sole_text(part(Sx, "anonymousStateService")?, &[]).filter(|text| is_bare && text.is_empty())?;
    shape::sole_text(part(R, "serviceParameters")?, &[(R, "datum"), (Sx, "stateDistinguisher")])
}

pub(super) fn digest(reference: &Element) -> Name {
    Fingerprint::of(|fields| _ = fields.add(reference.canonical())).part("service", 1)
}

/// What `--state` calls a service: the identifier that a person would see in its reference.
fn handle(reference: &Element) -> Name {
    let text_of = |local| reference.descendants().find(|part| part.local() == local).map(Element::text);
    let state_id = || {
        let mut addresses = reference.descendants().filter_map(|part| part.value("URI"));
        addresses.find_map(|address| address.split(['?', '&']).find_map(|pair| pair.strip_prefix("stateId=")))
    };
    let found = text_of("stateDistinguisher")
        .or_else(state_id)
        .or_else(|| text_of("uuid"))
        .or_else(|| text_of("uri"));
    found.map_or_else(|| digest(reference), Name::from)
}
