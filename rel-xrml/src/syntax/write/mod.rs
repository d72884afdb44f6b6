//! Writes final MPEG-21 REL. What was not understood is written back as it stood.

mod condition;
mod duty;

use rel_core::time::Clock;
use rel_core::xml::{Element, Writer};
use rel_core::{Diagnostic, Language, MediaType, Name, Notes, WriteOptions, name};
use rustc_hash::FxHashMap;
use strum::IntoEnumIterator;

use crate::institution::Xrml;
use crate::model::{
    Body, Grant, Issuer, Key, License, LicenseGroup, Locator, Pattern, Principal, Reference, Resource, Right,
    Shell, Variable, Verbatim,
};
use crate::vocabulary::Namespace;

pub(crate) use duty::StandardDuty;

pub(crate) fn write(
    group: &LicenseGroup,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>, Diagnostic> {
    let extensions = group.extensions();
    if let Some((term, span)) = extensions.first().filter(|_| options.portable) {
        return Err(Diagnostic::new(
            format!("{} cannot express this without the extension `{term}`", Xrml::TITLE),
            *span,
        ));
    }
    let ours = extensions.iter().any(|(term, _)| term.starts_with(Namespace::Rel.uri()));
    notes.extensions.extend(extensions.into_iter().map(|(term, _)| term));
    let kind_by_caller = group.media.as_ref().filter(|media| media.kind().is_some());
    let typed_by_caller =
        group.permissions.iter().filter(|permission| permission.media.as_ref() == kind_by_caller);
    let mut out = Output {
        xml: Writer::new(),
        clock: group.clock,
        media: typed_by_caller.filter_map(|it| it.asset.as_ref().zip(it.media.as_ref())).collect(),
        without_keys: options.without_keys,
        notes,
        prefixes: Namespace::iter().filter(|namespace| ours || *namespace != Namespace::Rel).collect(),
        refusal: None,
    };
    if let ([license], None) = (&group.licenses[..], &group.shell.0) {
        out.license(license);
    } else {
        out.open("r:licenseGroup");
        out.shell(&group.shell);
        group.licenses.iter().for_each(|license| out.license(license));
    }
    out.refusal.map_or_else(|| out.xml.finish().map(String::into_bytes), Err)
}

struct Output<'a> {
    xml: Writer,
    clock: Clock,
    /// The types that came from the caller, and must now be stated.
    media: FxHashMap<&'a Name, &'a MediaType>,
    without_keys: bool,
    notes: &'a mut Notes,
    /// Taken when the root is opened.
    prefixes: Vec<Namespace>,
    refusal: Option<Diagnostic>,
}

impl Output<'_> {
    fn open(&mut self, name: &str) {
        self.xml.start(name);
        for namespace in self.prefixes.drain(..) {
            self.xml.namespace(namespace.into(), namespace.uri());
        }
    }

    fn license(&mut self, license: &License) {
        self.open("r:license");
        if let Some(id) = &license.id {
            // It may be a relative URI, so a plain word needs no escape under `urn:rel:`.
            let is_plain = id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._~@".contains(&byte));
            self.xml.attribute("licenseId", &if is_plain { id.clone() } else { name::to_iri(id) });
        }
        self.shell(&license.shell);
        for title in &license.titles {
            if title.element.0.is_some() {
                self.verbatim(&title.element);
                continue;
            }
            self.xml.start("r:title");
            if let Some(language) = &title.language {
                self.xml.attribute("xml:lang", language);
            }
            self.xml.text(&title.text).end();
        }
        license.inventory.0.iter().for_each(|inventory| self.element(inventory));
        license.grants.iter().for_each(|grant| self.grant(grant));
        license.issuers.iter().for_each(|issuer| self.issuer(issuer));
        for info in &license.other_info.0 {
            let mut shown = info.clone();
            shown.children.retain(|it| !(self.without_keys && may_hold_key(it)));
            if shown.children.len() < info.children.len() {
                self.notes.leave("what may be a key in `otherInfo`; write to a file to keep it");
            }
            if info.children.is_empty() || !shown.children.is_empty() || !shown.text().is_empty() {
                self.element(&shown);
            }
        }
        self.xml.end();
    }

    /// Gives the element just opened all that was not read in it.
    fn shell(&mut self, shell: &Shell) {
        let Some(shell) = &shell.0 else { return };
        self.xml.attributes_of(shell);
        if !shell.text().is_empty() {
            self.xml.text(shell.text());
        }
        shell.children.iter().for_each(|child| self.element(child));
    }

    fn issuer(&mut self, issuer: &Issuer) {
        self.xml.start("r:issuer");
        self.shell(&issuer.shell);
        issuer.principal.iter().for_each(|principal| self.principal(principal));
        if issuer.time.is_some() || !issuer.revocation.0.is_empty() {
            self.xml.start("r:details");
            issuer.time.into_iter().for_each(|time| self.leaf("r:timeOfIssue", time));
            issuer.revocation.0.iter().for_each(|mechanism| _ = self.xml.element(mechanism));
            self.xml.end();
        }
        self.xml.end();
    }

    fn grant(&mut self, grant: &Grant) {
        self.xml.at(grant.span).start(match &grant.body {
            Body::Right(..) => "r:grant",
            Body::Group(_) => "r:grantGroup",
            Body::Unknown(unknown) => return self.verbatim(&unknown.element),
        });
        grant.variables.iter().for_each(|variable| self.variable(variable));
        grant.delegation.iter().for_each(|delegation| self.verbatim(&delegation.element));
        match &grant.principals[..] {
            [] => {}
            [only @ (Principal::Key(_) | Principal::Variable(_))] => self.principal(only),
            all => self
                .within("r:allPrincipals", |out| all.iter().for_each(|principal| out.principal(principal))),
        }
        if let Body::Right(right, resource) = &grant.body {
            self.right(right);
            resource.iter().for_each(|resource| self.resource(resource));
        }
        self.conditions(&grant.conditions);
        if let Body::Group(members) = &grant.body {
            members.iter().for_each(|member| self.grant(member));
        }
        self.xml.end();
    }

    fn variable(&mut self, variable: &Variable) {
        self.xml.start("r:forAll").attribute("varName", &variable.name);
        for pattern in &variable.patterns {
            match pattern {
                Pattern::Unknown(unknown) => self.verbatim(&unknown.element),
                Pattern::Possessor(property, roots) => self.within("r:propertyPossessor", |out| {
                    out.xml.element(property);
                    if !roots.is_empty() {
                        out.within("r:trustedRootIssuers", |out| roots.iter().for_each(|root| out.key(root)));
                    }
                }),
            }
        }
        self.xml.end();
    }

    fn principal(&mut self, principal: &Principal) {
        match principal {
            Principal::Key(key) => self.key(key),
            Principal::Variable(reference) => self.reference(reference),
            Principal::Unknown(unknown) => self.verbatim(&unknown.element),
        }
    }

    fn key(&mut self, key: &Key) {
        self.xml.start("r:keyHolder");
        match &key.info.0 {
            Some(info) => self.xml.element(&with_name(info, key)),
            None => self.xml.start("r:info").leaf("dsig:KeyName", &as_text(&key.name)).end(),
        };
        self.xml.end();
    }

    fn right(&mut self, right: &Right) {
        match right {
            Right::Multimedia(right) => _ = self.xml.start(&format!("mx:{}", <&str>::from(right))).end(),
            Right::Core(right) => _ = self.xml.start(&format!("r:{}", <&str>::from(right))).end(),
            Right::Variable(reference) => self.reference(reference),
            Right::Uri(iri) => _ = self.xml.start("sx:rightUri").attribute("definition", iri).end(),
        }
    }

    fn resource(&mut self, resource: &Resource) {
        match resource {
            Resource::Asset(asset, locator) => self.asset(asset, locator),
            Resource::Grant(issuable) => self.grant(issuable),
            Resource::Property(property) => _ = self.xml.element(property),
            Resource::Variable(reference) => self.reference(reference),
            Resource::Unknown(unknown) => self.verbatim(&unknown.element),
        }
    }

    fn asset(&mut self, asset: &Name, locator: &Locator) {
        let (iri, given) = (name::to_iri(asset), self.media.get(asset).copied());
        let (element, media) = match locator {
            Locator::Indirect(stated) => (None, stated.as_ref().or(given)),
            // Only `nonSecureIndirect` has a place for a type.
            _ if given.is_some() => (None, given),
            Locator::DigitalItem => (Some("mx:diReference"), None),
            Locator::Item => (Some("mx:diItemReference"), None),
        };
        if let Some(element) = element {
            self.xml.start(element).leaf("mx:identifier", &iri).end();
            return;
        }
        self.xml.start("r:digitalResource").start("r:nonSecureIndirect").attribute("URI", &iri);
        if let Some(MediaType(media)) = media {
            self.xml.attribute("Type", media);
        }
        self.xml.end().end();
    }

    fn reference(&mut self, Reference { variable, element }: &Reference) {
        self.xml.start(&format!("r:{element}")).attribute("varRef", variable).end();
    }

    fn verbatim(&mut self, kept: &Verbatim) {
        kept.0.iter().for_each(|element| self.element(element));
    }

    fn element(&mut self, element: &Element) {
        if self.without_keys && holds_secret(element) {
            let refusal = Diagnostic::new(
                format!("`{}` holds a key, which is never shown", element.name),
                element.span,
            );
            self.refusal.get_or_insert(refusal.with_help("write the licence to a file"));
        }
        self.xml.element(element);
    }

    fn within(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.xml.start(name);
        content(self);
        self.xml.end();
    }

    fn leaf(&mut self, name: &str, value: impl ToString) {
        self.xml.leaf(name, &value.to_string());
    }
}

/// The `info` of a key, which may have been renamed since it was read.
fn with_name(info: &Element, key: &Key) -> Element {
    let mut info = info.clone();
    let stated = info.children.iter_mut().find(|it| it.name.is(Namespace::Dsig.uri(), "KeyName"));
    if let Some(stated) =
        stated.filter(|it| !it.text().is_empty() && name::from_iri(&it.text().into()) != key.name)
    {
        *stated = stated.clone().with_text(&as_text(&key.name));
    }
    info
}

/// A name as the text of an element: itself, unless the reader would trim or unescape it.
fn as_text(name: &Name) -> Name {
    let survives = name.trim() == name && !name.is_empty() && !name.contains(char::is_control);
    if survives && name::from_iri(name) == *name { name.clone() } else { name::escape(name) }
}

fn holds_secret(element: &Element) -> bool {
    element.descendants().any(|part| matches!(part.local(), "ENABLINGBITS" | "EncryptedKey"))
}

fn may_hold_key(element: &Element) -> bool {
    element
        .descendants()
        .any(|part| Xrml::SECRETS.contains(&part.local()) || part.local().to_lowercase().contains("key"))
}
