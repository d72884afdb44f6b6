//! Who may exercise an AD RMS right, and when.

use std::collections::BTreeSet;
use std::sync::Arc;

use rel_core::accounting::{Place, Stray};
use rel_core::time::{DAY, Instant, Nanos, Window, Zone};
use rel_core::usage::{Relation, Test};
use rel_core::xml::Element;
use rel_core::{Constant, Diagnostic, Name};
use rustc_hash::FxHashMap;

use super::objects::{Object, describe};
use crate::model::{Body, Condition, Demand, Grant, Key, Principal};
use crate::syntax::account::Account;
use crate::syntax::shape::{self, Fault, Read, ensure, required};
use crate::syntax::time::stamp;

/// The party that stands for the owner in a template, which does not know who that will be.
const OWNER: &str = "Owner";

/// What the days of a template count from: the attribute by which a use gives the time since then, and the event.
pub(super) type Origin = (&'static str, &'static str);
pub(super) const PUBLICATION: Origin = ("urn:rel:adrms:documentAge", "each document's publication");
pub(super) const LICENSING: Origin = ("urn:rel:adrms:licenceAge", "the issue of each use licence");

/// What the conditions of a licence refer to.
pub(super) struct Context<'e, 'a> {
    /// The principals that the licence is issued to, by their `internal-id`.
    pub(super) principals: FxHashMap<&'e str, (&'e Element, Object<'e>)>,
    pub(super) issued: Option<Instant>,
    pub(super) owner: Option<Name>,
    /// In a template, what days count from at the place that is being read.
    pub(super) origin: Option<Origin>,
    pub(super) aliases: FxHashMap<Name, BTreeSet<Name>>,
    /// What was left in parts that restrict nothing.
    pub(super) strays: Vec<Stray>,
    pub(super) account: &'a mut Account,
}

impl Context<'_, '_> {
    /// Adds what the element demands to a grant.
    pub(super) fn restrict(&mut self, element: &Element, grant: &mut Grant) -> Result<(), Diagnostic> {
        if self.account.passes_over(element, Place::OnTheWay) {
            return Ok(());
        }
        let mut own = Grant::new(Body::Group(Vec::new()), element.span);
        let read = self.demands(element, &mut own);
        if self.account.part(element, read)?.is_some() {
            grant.principals.append(&mut own.principals);
            grant.conditions.append(&mut own.conditions);
        } else {
            grant.conditions.push(self.account.unknown(element).into());
        }
        Ok(())
    }

    /// Sweeps an element, and binds the grant by each restriction that was found in it.
    pub(super) fn close(&mut self, element: &Element, grant: &mut Grant) {
        self.account.sweep(element, Place::OnTheWay);
        grant.conditions.extend(self.restrictions());
    }

    /// The restrictions that were found since this was last asked.
    pub(super) fn restrictions(&mut self) -> Vec<Condition> {
        self.account.take_restrictions().into_iter().map(Condition::from).collect()
    }

    fn demands(&mut self, element: &Element, grant: &mut Grant) -> Read<()> {
        let demand = match element.local() {
            "CONDITIONLIST" | "PRECONDITIONLIST" | "TIME" => {
                return element.children.iter().try_for_each(|member| Ok(self.restrict(member, grant)?));
            }
            "ACCESS" => {
                grant.principals.extend(self.party(element)?.map(|name| Principal::Key(Key::named(name))));
                return Ok(());
            }
            // A list of exclusions that holds none excludes nothing.
            "POLICYLIST" => {
                return ensure(shape::value(element, "type") == Some("exclusion") && self.account.departs());
            }
            "RANGETIME" | "VALIDITYTIME" => {
                let ends = ["FROM", "UNTIL"].map(|local| element.child(local));
                ends.into_iter().flatten().for_each(|end| self.account.overlook(end));
                let [from, until] = ends.map(|end| end.map(time).transpose());
                self.window(Window { from: from?, until: until? })
            }
            "INTERVALTIME" => self.interval(element)?,
            _ => return Err(Fault::Beyond),
        };
        grant.conditions.push(Condition { demand, span: element.span });
        Ok(())
    }

    /// `None` is anyone.
    fn party(&mut self, access: &Element) -> Read<Option<Name>> {
        let principal = required(access.child("PRINCIPAL"))?;
        describe(principal, &["PUBLICKEY", "ENABLINGBITS"], self.account);
        let inline = Object::within(principal, self.account);
        inline.iter().for_each(|object| learn(&mut self.aliases, object));
        if principal.children.iter().all(|it| matches!(it.local(), "OBJECT" | "PUBLICKEY" | "ENABLINGBITS")) {
            self.account.overlook(principal);
        }
        let issued_to = principal.take_value("internal-id").and_then(|id| Some(&self.principals.get(id)?.1));
        let object = required(inline.as_ref().or(issued_to))?;
        match object.id.unwrap_or_default() {
            _ if object.id_type != Some("Internal") => {}
            id if id.eq_ignore_ascii_case("ANYONE") => {
                // It would be for one person and for all.
                let is_named = object.name.is_some_and(|name| !name.eq_ignore_ascii_case(id));
                return ensure(!(is_named && self.account.departs())).map(|()| None);
            }
            id if id.eq_ignore_ascii_case(OWNER) => {
                return Ok(Some(self.owner.clone().unwrap_or(OWNER.into())));
            }
            _ => return Err(Fault::Beyond),
        }
        required(object.party(self.account)).map(Some)
    }

    fn interval(&mut self, element: &Element) -> Read<Demand> {
        let days = required(shape::value(element, "days"))?;
        let bad = |_| Diagnostic::new(format!("`{days}` is not a number of days"), element.span);
        let origin = self.origin.filter(|_| self.account.departs());
        ensure(origin.is_some() || self.issued.is_some())?;
        let length = Nanos::from(days.parse::<u32>().map_err(bad)?) * DAY;
        let Some((attribute, event)) = origin else {
            self.account.notes.assume("an AD RMS `INTERVALTIME` counts from the time of issue");
            return Ok(self.window(Window { from: None, until: self.issued.map(|issued| issued + length) }));
        };
        let caveat =
            format!("this template's days count from {event}: a use gives that age as `{attribute}`");
        self.account.notes.warn(&caveat, element.span);
        self.account.notes.caveats.insert(caveat);
        let test = Test {
            attribute: attribute.into(),
            relation: Relation::Less,
            constant: Constant::Length(length),
        };
        Ok(Demand::Context(Arc::new(test), true))
    }

    fn window(&mut self, window: Window) -> Demand {
        self.account.notes.assume(
            "a time window is judged at the start of a use; only in AD RMS, whose times are in UTC, it excludes its end",
        );
        Demand::Validity(window)
    }
}

/// Records the other addresses of the person that an object names.
pub(super) fn learn(aliases: &mut FxHashMap<Name, BTreeSet<Name>>, object: &Object) {
    if let Some(name) = object.name.or(object.id).filter(|_| !object.aliases.is_empty()) {
        aliases.entry(name.into()).or_default().extend(object.aliases.iter().copied().map(Name::from));
    }
}

pub(super) fn time(element: &Element) -> Result<Instant, Diagnostic> {
    Ok(stamp(element, &Zone::default())?.start)
}
