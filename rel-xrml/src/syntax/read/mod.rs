//! Reads MPEG-21 REL: licences here, their issuers and the parts of grants in the modules below.

mod condition;
mod duty;
mod grant;
mod issuer;
mod key;
mod meter;

use rel_core::accounting::{Fate, Place};
use rel_core::time::{Clock, Stamp};
use rel_core::xml::Element;
use rel_core::{Diagnostic, Name, Notes, ReadOptions, conventions, limits, name};
use rustc_hash::FxHashSet;

use super::account::{self, Account};
use super::dialect::Dialect;
use super::{references, time};
use crate::lint;
use crate::model::{Body, Grant, License, LicenseGroup, Title, Verbatim};
use crate::vocabulary::Namespace::{Dsig, R};
use crate::vocabulary::{Role, term};

pub(super) fn group(
    mut root: Element,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<LicenseGroup, Diagnostic> {
    let mut wrappers = Vec::new();
    Dialect::respell(&mut root, &mut wrappers);
    let (slips, clock) = (lint::slips(&root), time::clock(&root));
    let is_one = root.local() == "license";
    references::expand(if is_one { std::slice::from_mut(&mut root) } else { &mut root.children })?;
    let roots: Vec<_> = [root].into_iter().chain(wrappers).collect();
    let (licenses, mut group) = account::read(&roots, options, notes, |roots, account| {
        Reader { options, clock, account, variables: FxHashSet::default() }.document(&roots[0], &roots[1..])
    })?;
    (group.licenses, group.clock, group.slips.0) = (licenses, clock, slips);
    Ok(group)
}

struct Reader<'a> {
    options: &'a ReadOptions,
    clock: Clock,
    account: &'a mut Account,
    /// The variables in scope.
    variables: FxHashSet<Name>,
}

impl Reader<'_> {
    /// The licences, and what stands around them. `wrappers` is what respelling took out of the document.
    fn document(
        &mut self,
        root: &Element,
        wrappers: &[Element],
    ) -> Result<(Vec<License>, LicenseGroup), Diagnostic> {
        let mut licenses = Vec::new();
        for element in if root.local() == "license" { std::slice::from_ref(root) } else { &root.children } {
            if term(element) == (Some(R), "license") {
                licenses.push(self.license(element)?);
            } else if !self.account.passes_over(element, Place::OnTheWay) {
                let message =
                    format!("a `licenseGroup` holds only licences, and `{}` is not one", element.name);
                return Err(Diagnostic::new(message, element.span));
            }
        }
        for wrapper in wrappers {
            for about in wrapper.children.iter().filter(|it| account::take_description(it)) {
                self.account.notes.leave(format!("`{}`", about.name));
            }
            self.account.sweep(wrapper, Place::OnTheWay);
        }
        let shell = account::shell(root, self.account.sweep(root, Place::Aside));
        self.account.take_described().iter().for_each(|term| self.account.notes.leave(format!("`{term}`")));
        Ok((
            licenses,
            LicenseGroup { shell, restrictions: self.account.take_restrictions(), ..Default::default() },
        ))
    }

    fn license(&mut self, element: &Element) -> Result<License, Diagnostic> {
        element.take_attribute(|it| it.name.local == "licenseId");
        let mut license = License { id: element.value("licenseId").map(name_of), ..License::default() };
        let (mut provisos, mut strays) = (Vec::new(), Vec::new());
        for child in &element.children {
            match term(child) {
                (Some(R), "title") => license.titles.push(self.title(child)),
                (Some(R), "inventory") => license.inventory.0.extend(self.inventory(child)),
                (Some(R), "grant" | "grantGroup") => license.grants.push(self.grant(child)?),
                (Some(R), "issuer") => license.issuers.push(self.issuer(child, &mut provisos)?),
                (Some(Dsig), "Signature") => self.signature(child),
                (Some(R), "otherInfo") => {
                    self.sweep_kept(child);
                    license.other_info.0.push(child.clone());
                }
                (_, local) => {
                    let stray = self.account.stray(child, Place::OnTheWay);
                    let describes = stray.as_ref().is_some_and(|it| it.fate == Fate::Description);
                    if !describes && lint::intended_role(child) == Some(Role::Condition) {
                        let message = format!("the condition `{}` stands outside any grant", child.name);
                        return Err(Diagnostic::new(message, child.span)
                            .with_help("move it into a `grant` or `grantGroup`"));
                    } else if strays.len() >= limits::RULES {
                        // The literal reading takes each for a grant.
                        let what = "parts of a licence that are not understood";
                        return Err(Diagnostic::past_limit(limits::RULES, what, child.span));
                    } else if local != "encryptedLicense" && self.account.departs() {
                        child.take_all();
                        strays.extend(stray.inspect(|stray| self.account.enter(stray)));
                    } else {
                        license
                            .grants
                            .push(Grant::new(Body::Unknown(self.account.unknown(child)), child.span));
                    }
                }
            }
        }
        if !provisos.is_empty() && !license.grants.is_empty() {
            let group = Grant::new(Body::Group(std::mem::take(&mut license.grants)), element.span);
            license.grants.push(Grant { conditions: provisos, ..group });
        }
        strays.extend(self.account.sweep(element, Place::Aside));
        license.shell = account::shell(element, strays);
        license.restrictions = self.account.take_restrictions();
        license.described.0 = self.account.take_described();
        Ok(license)
    }

    /// Sweeps an element that a rewrite keeps as it stands, and says whether anything was left in it.
    fn sweep_kept(&mut self, element: &Element) -> bool {
        !self.account.sweep(element, Place::Aside).is_empty()
    }

    fn title(&mut self, element: &Element) -> Title {
        element.take_text();
        let pieces = element.descendants().map(Element::text).filter(|text| !text.is_empty());
        Title {
            text: pieces.collect::<Vec<_>>().join(" "),
            language: element.value("lang").map(Name::from),
            element: if self.sweep_kept(element) { element.into() } else { Verbatim::default() },
        }
    }

    /// What is left of an inventory once the parts that are referred to have gone to their places.
    fn inventory(&mut self, element: &Element) -> Option<Element> {
        for part in element.children.iter().filter(|it| it.attribute(references::ID).is_some()) {
            self.account.skip(part);
        }
        (self.sweep_kept(element) || !element.children.is_empty()).then(|| element.clone())
    }

    fn stamp(&mut self, element: &Element) -> Result<Stamp, Diagnostic> {
        let stamp = time::stamp(element, &self.options.zone)?;
        if !stamp.zoned {
            self.account.notes.assume(conventions::ZONE);
        }
        if stamp.next_day.is_some() {
            self.account.notes.assume(conventions::WHOLE_DAY);
        }
        Ok(stamp)
    }
}

/// The name that histories use for what a licence calls `written`.
fn name_of(written: &str) -> Name {
    name::from_iri(&written.into())
}
