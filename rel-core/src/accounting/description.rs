//! The one list of terms that describe and never restrict: titles, notes, contacts, provenance, signatures, keys.

const DUBLIN_CORE: [&str; 2] = ["http://purl.org/dc/terms/", "http://purl.org/dc/elements/1.1/"];
const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
const SKOS: &str = "http://www.w3.org/2004/02/skos/core#";
const SCHEMA: [&str; 2] = ["http://schema.org/", "https://schema.org/"];

/// Whether the term gives a title or a note.
pub(super) fn is_note(namespace: &str, local: &str, is_text: bool) -> bool {
    match namespace {
        "" => is_text && matches!(local, "comment" | "description" | "summary" | "title" | "label"),
        RDFS => matches!(local, "label" | "comment" | "seeAlso" | "isDefinedBy"),
        SKOS => {
            local.ends_with("Label")
                || local.ends_with("Note")
                || matches!(local, "note" | "definition" | "example")
        }
        _ if DUBLIN_CORE.contains(&namespace) => {
            matches!(local, "title" | "alternative" | "description" | "abstract")
        }
        _ => SCHEMA.contains(&namespace) && matches!(local, "name" | "description"),
    }
}

/// Whether the term says who made something, when and from what, how to reach them, or how it is signed.
pub(super) fn is_metadata(namespace: &str, local: &str) -> bool {
    match namespace {
        _ if DUBLIN_CORE.contains(&namespace) => !matches!(
            local,
            "accessRights"
                | "audience"
                | "available"
                | "coverage"
                | "isReplacedBy"
                | "requires"
                | "spatial"
                | "temporal"
                | "valid"
        ),
        _ if SCHEMA.contains(&namespace) => matches!(local, "url" | "identifier" | "email"),
        SKOS => {
            matches!(local, "notation" | "related" | "closeMatch" | "exactMatch" | "inScheme" | "Concept")
        }
        "http://www.w3.org/2002/07/owl#" => {
            matches!(local, "versionInfo" | "versionIRI" | "priorVersion" | "NamedIndividual" | "Thing")
        }
        "http://xmlns.com/foaf/0.1/" => {
            matches!(local, "name" | "homepage" | "page" | "mbox" | "logo" | "img" | "depiction")
        }
        "http://creativecommons.org/ns#" => matches!(local, "legalcode" | "License"),
        "http://www.w3.org/ns/prov#" => {
            !matches!(local, "invalidatedAtTime" | "wasInvalidatedBy" | "endedAtTime")
        }
        "http://www.w3.org/ns/dcat#" => !matches!(local, "startDate" | "endDate"),
        "http://www.w3.org/2006/vcard/ns#"
        | "http://www.w3.org/2000/09/xmldsig#"
        | "http://www.w3.org/2000/09/xmldsig#/"
        | "http://www.w3.org/2001/04/xmlenc#" => true,
        // Who sent a dataspace message to whom, and the class by which a connector knows an object.
        _ if namespace.starts_with("https://w3id.org/dspace/") => {
            matches!(local, "consumerPid" | "providerPid" | "participantId" | "callbackAddress" | "timestamp")
        }
        "https://w3id.org/edc/v0.0.1/ns/" if local.starts_with("counterParty") || local == "protocol" => true,
        _ => local == "edctype",
    }
}

/// Whether the term makes one thing part of another, or the same. A prohibition of the other may then be meant for it.
pub(super) fn relates(local: &str) -> bool {
    let words = [
        "partof",
        "haspart",
        "member",
        "sameas",
        "broader",
        "narrower",
        "suborganization",
        "contain",
        "within",
    ];
    let local = local.to_ascii_lowercase();
    words.iter().any(|word| local.contains(word))
}
