//! Whether an issued grant is an instance of the resource of an `issue` right.

use std::collections::BTreeMap;

use rel_core::Name;
use rustc_hash::FxHashSet;

use crate::model::{Body, Demand, Grant, Key, Locator, Principal, Reference, Resource, Right};

/// What a variable stands for.
#[derive(Clone, PartialEq)]
pub(super) enum Value<'a> {
    Key(&'a Key),
    Principals(&'a [Principal]),
    Right(&'a Right),
    Resource(&'a Resource),
    Conditions(FxHashSet<&'a Demand>),
    Grant(&'a Grant),
}

#[derive(Default)]
pub(super) struct Bindings<'a> {
    pub(super) values: BTreeMap<&'a Name, Value<'a>>,
    /// The variables that the issued grant declares itself. They stand for nothing yet, and match themselves.
    inner: Vec<&'a Name>,
}

impl<'a> Bindings<'a> {
    /// Whether `issued` is `template` under some values for its variables, which are then recorded.
    pub(super) fn issued(&mut self, template: &'a Resource, issued: &'a Grant) -> bool {
        match template {
            Resource::Grant(template) => self.grant(template, issued),
            Resource::Variable(reference) => {
                let element = if matches!(issued.body, Body::Group(_)) { "grantGroup" } else { "grant" };
                [element, "resource"].contains(&reference.element)
                    && self.bind(reference, Value::Grant(issued))
            }
            _ => false,
        }
    }

    pub(super) fn bind(&mut self, reference: &'a Reference, value: Value<'a>) -> bool {
        match (&*self.values.entry(&reference.variable).or_insert_with(|| value.clone()), &value) {
            (Value::Key(bound), Value::Key(key)) => bound.is(key),
            (bound, value) => bound == value,
        }
    }

    fn is_outer(&self, reference: &Reference) -> bool {
        !self.inner.contains(&&reference.variable)
    }

    fn grant(&mut self, template: &'a Grant, issued: &'a Grant) -> bool {
        let outside = self.inner.len();
        self.inner.extend(template.variables.iter().map(|variable| &variable.name));
        let matches = template.variables == issued.variables
            && template.delegation == issued.delegation
            && self.principals(&template.principals, &issued.principals)
            && self.body(&template.body, &issued.body)
            && self.conditions(template, issued);
        self.inner.truncate(outside);
        matches
    }

    fn principals(&mut self, template: &'a [Principal], issued: &'a [Principal]) -> bool {
        match (template, issued) {
            ([Principal::Variable(any)], [_, _, ..]) if self.is_outer(any) => {
                any.element == "principal" && self.bind(any, Value::Principals(issued))
            }
            _ => {
                template.len() == issued.len()
                    && template.iter().zip(issued).all(|pair| match pair {
                        (Principal::Key(wanted), Principal::Key(key)) => wanted.is(key),
                        (Principal::Variable(any), Principal::Key(key)) if self.is_outer(any) => {
                            self.bind(any, Value::Key(key))
                        }
                        (Principal::Variable(any), other) if self.is_outer(any) => {
                            self.bind(any, Value::Principals(std::slice::from_ref(other)))
                        }
                        (wanted, other) => wanted == other,
                    })
            }
        }
    }

    fn body(&mut self, template: &'a Body, issued: &'a Body) -> bool {
        match (template, issued) {
            (Body::Right(wanted, on), Body::Right(right, resource)) => {
                let right_matches = match wanted {
                    Right::Variable(any) if self.is_outer(any) => self.bind(any, Value::Right(right)),
                    _ => wanted == right,
                };
                right_matches
                    && on
                        .as_ref()
                        .zip(resource.as_ref())
                        .map_or(on == resource, |(on, it)| self.resource(on, it))
            }
            (Body::Group(wanted), Body::Group(members)) => {
                wanted.len() == members.len()
                    && wanted.iter().zip(members).all(|(one, other)| self.grant(one, other))
            }
            _ => template == issued,
        }
    }

    fn resource(&mut self, template: &'a Resource, issued: &'a Resource) -> bool {
        match (template, issued) {
            (Resource::Variable(inner), _) if !self.is_outer(inner) => template == issued,
            (_, Resource::Grant(grant)) => self.issued(template, grant),
            (Resource::Variable(any), _) => {
                let fits = match issued {
                    Resource::Asset(_, Locator::Indirect(_)) => any.element == "digitalResource",
                    Resource::Property(_) => any.element == "propertyAbstract",
                    _ => false,
                };
                (fits || any.element == "resource") && self.bind(any, Value::Resource(issued))
            }
            // To state a type where the template has none can only take away.
            (Resource::Asset(wanted, locator), Resource::Asset(asset, given)) => {
                wanted == asset && (locator == given || *locator == Locator::Indirect(None))
            }
            _ => template == issued,
        }
    }

    /// Conditions match as sets. A variable takes whatever the issuer added.
    fn conditions(&mut self, template: &'a Grant, issued: &'a Grant) -> bool {
        let demands =
            |grant: &'a Grant| grant.conditions.iter().map(|it| &it.demand).collect::<FxHashSet<_>>();
        let (mut rest, mut free) = (demands(issued), Vec::new());
        for wanted in demands(template) {
            match wanted {
                Demand::Variable(any) if self.is_outer(any) => free.push(any),
                _ if rest.remove(wanted) => {}
                _ => return false,
            }
        }
        match free[..] {
            [] => rest.is_empty(),
            [any] => self.bind(any, Value::Conditions(rest)),
            _ => false,
        }
    }
}
