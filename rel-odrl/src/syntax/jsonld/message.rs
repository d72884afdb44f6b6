//! Messages and catalogues of the Dataspace Protocol. Their readers go by keys and nesting, and not by the graph.

use super::known::DSP_URL;
use super::printer::Printer;
use crate::syntax::json::{Json, Kind};

/// Whether a document has a context of the protocol, in any version.
pub(in crate::syntax) fn has_its_context(document: &Json<'_>) -> bool {
    let names_it = |json: &Json<'_>| json.as_str().is_some_and(|url| url.contains("w3id.org/dspace/"));
    let contexts = document.get("@context").map_or(&[][..], Json::items);
    contexts
        .iter()
        .any(|context| names_it(context) || context.members().iter().any(|term| names_it(&term.value)))
}

/// The same JSON, in our layout.
pub(in crate::syntax) fn reprinted(text: &str) -> Option<String> {
    let mut json = Printer::default();
    json.value(&Json::parse(text).ok()?);
    Some(json.out + "\n")
}

/// A message of version 2025-1 that carries one policy.
pub(in crate::syntax) struct Message<'a> {
    document: Json<'a>,
    /// Where the policy stands.
    key: &'static str,
}

impl<'a> Message<'a> {
    pub(in crate::syntax) fn around_a_policy(text: &'a str) -> Option<Self> {
        let document = Json::parse(text).ok()?;
        let key = match document.get("@type")?.as_str()? {
            "ContractRequestMessage" | "ContractOfferMessage" => "offer",
            "ContractAgreementMessage" => "agreement",
            _ => return None,
        };
        let is_current = document.get("@context")?.items().iter().any(|url| url.as_str() == Some(DSP_URL));
        (is_current && !document.get(key)?.members().is_empty()).then_some(Self { document, key })
    }

    pub(super) fn is_of_an_agreement(&self) -> bool {
        self.key == "agreement"
    }

    pub(super) fn has_one_context(&self) -> bool {
        self.document.get("@context").is_some_and(|contexts| contexts.items().len() == 1)
    }

    /// Prints the message around another policy.
    pub(super) fn print(&self, json: &mut Printer, policy: impl Fn(&mut Printer)) {
        json.open('{');
        for member in self.document.members() {
            json.key(&member.key);
            if member.key == self.key { policy(json) } else { json.value(&member.value) }
        }
        json.close('}');
    }
}

impl Printer {
    fn value(&mut self, value: &Json<'_>) {
        match &value.kind {
            Kind::Array(items) => {
                self.open('[');
                for item in items {
                    self.line();
                    self.value(item);
                }
                self.close(']');
            }
            Kind::Object(members) => {
                self.open('{');
                for member in members {
                    self.key(&member.key);
                    self.value(&member.value);
                }
                self.close('}');
            }
            _ => value.write(&mut self.out),
        }
    }
}
