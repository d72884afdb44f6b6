//! Currencies, which ODRL names by IRI and other languages by ISO 4217 code.

use rel_core::Name;

const ISO_4217: &str = "urn:iso:std:iso:4217:";

/// Registers whose IRIs end in the code.
const REGISTERS: &[&str] = &[
    ISO_4217,
    "cvx.iptc.org/iso4217a/",
    "cvx.iptc.org/iso4217a:",
    "publications.europa.eu/resource/authority/currency/",
    "qudt.org/vocab/currency/",
];

/// The ODRL specification's own examples use DBpedia.
const DBPEDIA: &[(&str, &str)] = &[
    ("Australian_dollar", "AUD"),
    ("Canadian_dollar", "CAD"),
    ("Euro", "EUR"),
    ("Japanese_yen", "JPY"),
    ("Pound_sterling", "GBP"),
    ("Swiss_franc", "CHF"),
    ("United_States_dollar", "USD"),
];

fn is_code(text: &str) -> bool {
    text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// The code of a currency where it is known, else the unit as given.
pub(crate) fn currency_code(unit: &str) -> Name {
    let place = unit.strip_prefix("http://").or(unit.strip_prefix("https://")).unwrap_or(unit);
    let registered = REGISTERS.iter().find_map(|register| place.strip_prefix(register));
    let article = place.strip_prefix("dbpedia.org/resource/");
    let described = DBPEDIA.iter().find(|(title, _)| Some(*title) == article).map(|(_, code)| *code);
    registered.filter(|code| is_code(code)).or(described).unwrap_or(unit).into()
}

/// The unit that [`currency_code`] reads as this currency.
pub(crate) fn currency_iri(currency: &Name) -> Name {
    if is_code(currency) { smol_str::format_smolstr!("{ISO_4217}{currency}") } else { currency.clone() }
}
