//! Issuers, with their signatures and details.

use rel_core::accounting::Place;
use rel_core::xml::Element;
use rel_core::{Diagnostic, conventions};

use super::{Reader, key};
use crate::lint;
use crate::model::{Condition, Issuer, Key, Principal};
use crate::syntax::account;
use crate::vocabulary::Namespace::{Dsig, R};
use crate::vocabulary::{Role, term};

impl Reader<'_> {
    pub(super) fn signature(&mut self, element: &Element) {
        account::take_description(element);
        self.account.notes.assume(conventions::SIGNATURES);
        self.account.notes.leave("the issuer's signature");
    }

    /// Reads an issuer. The conditions on which it issues, such as XrML 2.0's `validityInterval`, go to `provisos`.
    pub(super) fn issuer(
        &mut self,
        element: &Element,
        provisos: &mut Vec<Condition>,
    ) -> Result<Issuer, Diagnostic> {
        let (mut issuer, mut strays) = (Issuer::default(), Vec::new());
        // Of several, the last counts.
        let (mut holder, mut time) = (None, None);
        for child in &element.children {
            match term(child) {
                (Some(Dsig), "Signature") => {
                    self.signature(child);
                    let key = signer(child);
                    if key.is_some() || !self.account.departs() {
                        issuer.principal = key.map(Principal::Key);
                        strays.extend(holder.take().and_then(|earlier| self.account.skip(earlier)));
                    }
                }
                (Some(R), "details") => {
                    time = child.mark().child("timeOfIssue");
                    self.details(child, &mut issuer, provisos)?;
                }
                _ if lint::intended_role(child) == Some(Role::Condition) => {
                    self.condition(child, provisos)?
                }
                _ if Role::of(child) == Some(Role::Principal) || !self.account.departs() => {
                    strays.extend(holder.replace(child).and_then(|earlier| self.account.skip(earlier)));
                }
                _ => {}
            }
        }
        if let Some(holder) = holder {
            let read = self.key(holder);
            let key = self.account.part(holder, read)?.map(Principal::Key);
            issuer.principal = Some(key.unwrap_or_else(|| {
                self.account.skip(holder);
                Principal::Unknown(holder.into())
            }));
        }
        issuer.time = time.map(|time| self.stamp(time)).transpose()?.map(|it| it.start);
        strays.extend(self.account.sweep(element, Place::Aside));
        issuer.shell = account::shell(element, strays);
        Ok(issuer)
    }

    fn details(
        &mut self,
        element: &Element,
        issuer: &mut Issuer,
        provisos: &mut Vec<Condition>,
    ) -> Result<(), Diagnostic> {
        for child in &element.children {
            match child.local() {
                "timeOfIssue" => {}
                "revocationMechanism" => {
                    self.account.notes.assume("no licence has been revoked");
                    issuer.revocation.0.extend(account::take_description(child).then(|| child.clone()));
                }
                _ => self.condition(child, provisos)?,
            }
        }
        Ok(())
    }
}

fn signer(signature: &Element) -> Option<Key> {
    let info = signature.child("KeyInfo")?;
    let info = R.element("info", info.children.clone(), info.span);
    key::of_info(&info, &Vec::from_iter(&info.children))
}
