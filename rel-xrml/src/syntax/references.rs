//! Expands `licensePartIdRef`, which only abbreviates: the two places share nothing but their text.

use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, limits, name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::vocabulary::{Namespace, Role, term};

pub(super) const ID: &str = "licensePartId";
const REFERENCE: &str = "licensePartIdRef";
/// Text counts as one element for each so many bytes.
const BYTES_PER_ELEMENT: usize = 64;

/// Expands the references of each licence, within one allowance for the whole document.
pub(super) fn expand(licenses: &mut [Element]) -> Result<(), Diagnostic> {
    let mut allowance = limits::EXPANSION;
    for license in licenses {
        if license.descendants().any(|it| it.attribute(ID).or(it.attribute(REFERENCE)).is_some()) {
            let written = license.clone();
            let mut parts = Parts::of(&written)?;
            for (position, child) in written.children.iter().enumerate() {
                let copied =
                    parts.measure(child, 1)?.size.saturating_sub(child.descendants().map(weight).sum());
                allowance = allowance.checked_sub(copied).ok_or_else(|| {
                    Diagnostic::past_limit(
                        limits::EXPANSION,
                        "elements once references are expanded",
                        child.span,
                    )
                })?;
                parts.substitute(&mut license.children[position])?;
            }
            let used = written.descendants().filter_map(|it| it.value(REFERENCE)).collect();
            for (inventory, written) in license.children.iter_mut().zip(&written.children) {
                if term(inventory) == (Some(Namespace::R), "inventory") {
                    keep_unused(inventory, written, &used);
                }
            }
        }
    }
    Ok(())
}

/// Leaves in an inventory only the parts that nothing refers to. One that has or holds a name keeps that.
fn keep_unused(inventory: &mut Element, written: &Element, used: &FxHashSet<&str>) {
    let mut originals = written.children.iter();
    inventory.children.retain_mut(|part| {
        let Some(original) = originals.next() else { return true };
        part.attributes.extend(original.descendants().find_map(|it| it.attribute(ID)).cloned());
        !original.value(ID).is_some_and(|id| used.contains(id))
    });
}

fn weight(element: &Element) -> usize {
    let values = element.attributes.iter().map(|attribute| attribute.value.len() + BYTES_PER_ELEMENT);
    1 + (element.raw_text().len() + values.sum::<usize>()) / BYTES_PER_ELEMENT
}

/// What an element comes to once it is expanded.
#[derive(Clone, Copy)]
struct Extent {
    size: usize,
    height: usize,
}

struct Parts<'e> {
    defined: FxHashMap<&'e str, &'e Element>,
    /// `None` while the part is being measured: to meet it then is to have gone in a circle.
    extents: FxHashMap<Name, Option<Extent>>,
}

impl<'e> Parts<'e> {
    fn of(license: &'e Element) -> Result<Self, Diagnostic> {
        let mut defined = FxHashMap::default();
        for element in license.descendants() {
            if let Some(id) = element.value(ID)
                && defined.insert(id, element).is_some()
            {
                return Err(Diagnostic::new(
                    format!("two parts of this licence are named `{id}`"),
                    element.span,
                ));
            }
        }
        Ok(Self { defined, extents: FxHashMap::default() })
    }

    fn target(&self, element: &Element, id: &str) -> Result<&'e Element, Diagnostic> {
        let fault = |message: String| Diagnostic::new(message, element.span);
        let Some(target) = self.defined.get(id) else {
            let mut error = fault(format!("no part of this licence has the `{ID}` `{id}`"));
            error.help =
                name::nearest(id, self.defined.keys().copied()).map(|near| format!("did you mean `{near}`?"));
            return Err(error);
        };
        let is_head = matches!(element.local(), "principal" | "right" | "resource" | "condition");
        if term(element) != term(target)
            && !(is_head && Role::of(target).is_none_or(|it| Some(it) == Role::of(element)))
        {
            return Err(fault(format!("`{}` refers to `{id}`, which is a `{}`", element.name, target.name)));
        }
        let surplus = element.attributes.iter().any(|it| ![ID, REFERENCE].contains(&it.name.local.as_str()));
        if surplus || !element.children.is_empty() || !element.text().is_empty() {
            return Err(fault(format!("`{}` refers to `{id}`, so it must hold nothing else", element.name)));
        }
        Ok(target)
    }

    /// Finds circles and excess before anything is copied.
    fn measure(&mut self, element: &Element, depth: usize) -> Result<Extent, Diagnostic> {
        let too_deep =
            || Diagnostic::past_limit(limits::NESTING, "levels once references are expanded", element.span);
        if depth > limits::NESTING {
            return Err(too_deep());
        }
        let Some(id) = element.value(REFERENCE) else {
            return element.children.iter().try_fold(
                Extent { size: weight(element), height: 1 },
                |sum, child| {
                    let Extent { size, height } = self.measure(child, depth + 1)?;
                    Ok(Extent { size: sum.size.saturating_add(size), height: sum.height.max(height + 1) })
                },
            );
        };
        let target = self.target(element, id)?;
        let extent = match self.extents.get(id) {
            Some(Some(extent)) => *extent,
            Some(None) => {
                let message = format!("circular reference: the part `{id}` is defined in terms of itself");
                return Err(Diagnostic::new(message, element.span));
            }
            None => {
                self.extents.insert(id.into(), None);
                let extent = self.measure(target, depth + 1)?;
                self.extents.insert(id.into(), Some(extent));
                extent
            }
        };
        if depth + extent.height > limits::NESTING {
            Err(too_deep())
        } else {
            Ok(Extent { height: extent.height + 1, ..extent })
        }
    }

    fn substitute(&self, element: &mut Element) -> Result<(), Diagnostic> {
        while let Some(id) = element.value(REFERENCE) {
            *element = self.target(element, id)?.clone();
        }
        element.attributes.retain(|attribute| attribute.name.local != ID);
        element.children.iter_mut().try_for_each(|child| self.substitute(child))
    }
}
