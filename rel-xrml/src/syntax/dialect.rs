//! XrML 2.0 and the 2002 draft, respelt as final MPEG-21 REL.

use rel_core::xml::{Attribute, Element, QName};
use rel_core::{Diagnostic, Name, Span};

use crate::vocabulary::Namespace::{self, Mx, R, Sx};
use crate::vocabulary::{Role, term};

const CORE_2001: &str = "http://www.xrml.org/schema/2001/11/xrml2core";
const CORE_2002: &str = "http://www.xrml.org/schema/2002/05/xrml2core";
/// The content extension of XrML 2.0, which the multimedia extension replaced.
pub(super) const CONTENT_2001: &str = "http://www.xrml.org/schema/2001/11/xrml2cx";
pub(super) const CURRENCIES: &str = "urn:mpeg:mpeg21:2003:01-REL-SX-NS:2003:currency";
pub(super) const COUNTRIES: &str = "urn:mpeg:mpeg21:2003:01-REL-SX-NS:2003:country";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Xrml2,
    Draft,
    Final,
}

impl Dialect {
    pub(super) fn of(root: &Element) -> Option<Self> {
        match root.name.namespace.as_str() {
            _ if !matches!(root.local(), "license" | "licenseGroup") => None,
            CORE_2001 => Some(Self::Xrml2),
            CORE_2002 => Some(Self::Draft),
            namespace => (namespace == R.uri()).then_some(Self::Final),
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Xrml2 => "XrML 2.0",
            Self::Draft => "XrML 2.1 (the 2002 draft of MPEG-21 REL)",
            Self::Final => "MPEG-21 REL",
        }
    }

    /// Documents mix namespaces, so each element is respelt by its own, whatever the root's.
    ///
    /// The elements that have no counterpart go to `wrappers`, with all in them that found no new place.
    pub(super) fn respell(element: &mut Element, wrappers: &mut Vec<Element>) {
        element.children.iter_mut().for_each(|child| Self::respell(child, wrappers));
        let namespace = match element.name.namespace.as_str() {
            CORE_2001 | CORE_2002 => R,
            "http://www.xrml.org/schema/2001/11/xrml2sx" | "http://www.xrml.org/schema/2002/05/xrml2sx" => Sx,
            "urn:mpeg:mpeg21:2002:01-REL-NS" => Mx,
            CONTENT_2001 => return respell_content(element, wrappers),
            _ => return,
        };
        let was_bare = element.name.prefix.is_empty();
        element.name = final_name(namespace, element.local());
        // A note is known by having no prefix.
        if was_bare && Role::of(element).is_none() {
            element.name.prefix = Name::default();
        }
        match term(element) {
            (Some(Sx), "fee") => respell_fee(element, wrappers),
            (Some(R), "trustedRootIssuers") => {
                if let [any] = &mut element.children[..]
                    && any.local() == "any"
                {
                    wrappers.push(emptied(any));
                    element.children = std::mem::take(&mut any.children);
                }
            }
            (Some(R), "delegationControl") => element.children.retain(|child| child.local() != "infinite"),
            (Some(R), "maxDepth") => {
                let count = Element::new(R.name("count"), element.span).with_text(element.text());
                *element = R.element("depthConstraint", vec![count], element.span);
            }
            _ => {}
        }
    }
}

fn emptied(wrapper: &Element) -> Element {
    let mut emptied = Element::new(wrapper.name.clone(), wrapper.span).with_text(wrapper.text());
    emptied.attributes.clone_from(&wrapper.attributes);
    emptied
}

fn final_name(namespace: Namespace, local: &str) -> QName {
    match (namespace, local) {
        (Sx, "stateReference") => R.name("serviceReference"),
        (Sx, "revocable") => R.name(local),
        (R, "uddi" | "serviceKey" | "uuid" | "uri" | "registry") => Sx.name(local),
        (R, "xmlExpression") => R.name("anXmlExpression"),
        (R, "xml") => R.name("anXml"),
        (R, "everyone") => R.name("propertyPossessor"),
        (R, "trustedIssuer") => R.name("trustedRootIssuers"),
        (R, "to") => R.name("toConstraint"),
        (R, "additionalConditionsProhibited") => R.name("conditionUnchanged"),
        (R, "maxIntervalSinceLastCheck") => R.name("priorToStart"),
        _ => namespace.name(local),
    }
}

fn respell_content(element: &mut Element, wrappers: &mut Vec<Element>) {
    match element.local() {
        "play" | "print" | "execute" | "install" | "uninstall" | "delete" | "embed" | "extract" => {
            element.name = Mx.name(element.local());
        }
        "edit" => element.name = Mx.name("modify"),
        "accessFolderInfo" | "backup" | "copy" | "export" | "loan" | "manageFolder" | "read" | "restore"
        | "transfer" | "verify" | "write" => {
            let value = format!("{CONTENT_2001}#{}", element.local()).into();
            element.attributes.push(Attribute {
                name: QName::new("", "definition"),
                value,
                span: element.span,
            });
            element.name = Sx.name("rightUri");
        }
        "digitalWork" => {
            let is_about = |child: &&Element| matches!(child.local(), "description" | "metadata");
            let content = match element.children.iter().filter(|child| !is_about(child)).collect::<Vec<_>>()[..]
            {
                [] if element.children.is_empty() => Vec::new(),
                [locator] if locator.local() == "locator" && locator.attributes.is_empty() => {
                    let mut rest = emptied(locator);
                    rest.children = element.children.iter().filter(is_about).cloned().collect();
                    wrappers.push(rest);
                    locator.children.clone()
                }
                _ => return,
            };
            (element.name, element.children) = (R.name("digitalResource"), content);
        }
        _ => {}
    }
}

/// The draft wraps a payment and its payee in `fee`. One with a floor or a cap has no final form.
fn respell_fee(fee: &mut Element, wrappers: &mut Vec<Element>) {
    let (payment, payee) = match &fee.children[..] {
        [payment] => (payment, None),
        [payment, payee] if payee.local() == "to" => (payment, Some(payee)),
        _ => return,
    };
    let mut parts = payment.children.clone();
    let local = match payment.local() {
        _ if !payment.attributes.is_empty() => return,
        "paymentFlat" => "feeFlat",
        "paymentPerInterval" => "feePerInterval",
        "paymentMetered" => "feeMetered",
        "paymentPerUse" => match parts.pop_if(|part| part.local() == "allowPrePay") {
            Some(prepay) => {
                wrappers.push(emptied(&prepay));
                parts.extend(prepay.children);
                "feePerUsePrePay"
            }
            None => "feePerUse",
        },
        _ => return,
    };
    wrappers.push(emptied(payment));
    parts.sort_by_key(|part| part.local() != "serviceReference");
    for rate in
        parts.iter_mut().filter(|part| part.child("amount").is_some() && part.child("currency").is_none())
    {
        rate.children.push(Element::new(Sx.name("currency"), Span::NONE).with_text("USD"));
    }
    parts.extend(payee.cloned());
    (fee.name, fee.children) = (Sx.name(local), parts);
}

/// Declines documents that borrow the grammar for something other than rights on content.
pub(super) fn decline_other_uses(root: &Element) -> Result<(), Diagnostic> {
    for element in root.descendants() {
        let namespace = &element.name.namespace;
        let what = if namespace.starts_with("http://www.microsoft.com/DRM/XrML2/") {
            "a product-activation licence: it says how software is activated"
        } else if namespace.ends_with("/windows/pki/2005/Authenticode") {
            "a publisher's certificate: it says who signed some software"
        } else {
            continue;
        };
        return Err(Diagnostic::no_licence(
            format!("this is {what}, and holds no rights to use content"),
            element.span,
        ));
    }
    Ok(())
}
