//! Who may exercise an AD RMS right, and when.

use rel_core::time::{DAY, Instant, Nanos, Window, Zone};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes};
use rustc_hash::FxHashMap;

use crate::model::{Condition, Demand, Grant, Key, Principal};
use crate::syntax::shape::{self, Fault, Read, ensure, required, understood};
use crate::syntax::{stamp, unknown};

/// The party that stands for the owner in a template, which does not know who that will be.
const OWNER: &str = "Owner";

/// What the conditions of a licence refer to.
pub(super) struct Context<'e, 'n> {
    /// The `OBJECT` of each principal that the licence is issued to, by its `internal-id`.
    pub(super) principals: FxHashMap<&'e str, &'e Element>,
    pub(super) issued: Option<Instant>,
    pub(super) owner: Option<Name>,
    pub(super) notes: &'n mut Notes,
}

impl Context<'_, '_> {
    /// Adds what the element demands to a grant.
    pub(super) fn restrict(&mut self, element: &Element, grant: &mut Grant) -> Result<(), Diagnostic> {
        let is_list = matches!(element.local(), "CONDITIONLIST" | "PRECONDITIONLIST" | "TIME");
        if is_list && let Ok(members) = shape::children(element) {
            return members.iter().try_for_each(|member| self.restrict(member, grant));
        }
        if element.local() == "ACCESS"
            && let Ok(party) = self.party(element)
        {
            grant.principals.extend(party.map(|name| Principal::Key(Key::named(name))));
            return Ok(());
        }
        let demand = match understood(self.window(element))? {
            Some(window) => Demand::Validity(window),
            None => Demand::Unknown(unknown(element, self.notes)),
        };
        grant.conditions.push(Condition { demand, span: element.span });
        Ok(())
    }

    /// `None` is anyone.
    fn party(&self, access: &Element) -> Read<Option<Name>> {
        let [principal] = shape::children(access)? else { return Err(Fault::Beyond) };
        let is_known = |part: &Element| matches!(part.local(), "OBJECT" | "PUBLICKEY" | "ENABLINGBITS");
        ensure(principal.local() == "PRINCIPAL" && principal.children.iter().all(is_known))?;
        let issued_to = || self.principals.get(principal.value("internal-id")?).copied();
        let object = required(principal.child("OBJECT").or_else(issued_to))?;
        match object.child("ID").filter(|id| id.value("type") == Some("Internal")).map(Element::text) {
            Some(id) if id.eq_ignore_ascii_case("ANYONE") => Ok(None),
            Some(id) if id.eq_ignore_ascii_case(OWNER) => {
                Ok(Some(self.owner.clone().unwrap_or(OWNER.into())))
            }
            Some(_) => Err(Fault::Beyond),
            None => required(name_of(object)).map(Some),
        }
    }

    fn window(&mut self, element: &Element) -> Read<Window> {
        let mut window = Window::ALWAYS;
        match element.local() {
            "RANGETIME" | "VALIDITYTIME" => {
                for end in shape::children(element)? {
                    let slot = match end.local() {
                        "FROM" => &mut window.from,
                        "UNTIL" => &mut window.until,
                        _ => return Err(Fault::Beyond),
                    };
                    ensure(slot.replace(time(end)?).is_none())?;
                }
            }
            "INTERVALTIME" => {
                shape::empty(element, &["days"])?;
                let days = required(element.value("days"))?;
                let bad = |_| Diagnostic::new(format!("`{days}` is not a number of days"), element.span);
                window.until =
                    Some(required(self.issued)? + Nanos::from(days.parse::<u32>().map_err(bad)?) * DAY);
                self.notes.assume("an AD RMS `INTERVALTIME` counts from the time of issue");
            }
            _ => return Err(Fault::Beyond),
        }
        self.notes.assume("AD RMS times are in UTC, and a window excludes its end");
        Ok(window)
    }
}

pub(super) fn time(element: &Element) -> Result<Instant, Diagnostic> {
    Ok(stamp(element, &Zone::default())?.start)
}

/// A person is known by an e-mail address, or failing that by an identifier.
pub(super) fn name_of(object: &Element) -> Option<Name> {
    let texts = ["NAME", "ID"].into_iter().filter_map(|local| object.child(local)).map(Element::text);
    texts.into_iter().find(|text| !text.is_empty()).map(Name::from)
}
