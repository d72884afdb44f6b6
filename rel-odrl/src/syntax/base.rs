//! Relative identifiers.

type Absolute = oxiri::Iri<String>;

/// A reference resolved against a base, as in RFC 3986.
pub(super) fn resolve(base: &Absolute, reference: &str) -> Absolute {
    if reference.is_empty() || reference.starts_with(['?', '#']) {
        return base.resolve_unchecked(reference);
    }
    // `oxiri` leaves the dots in a base, and those after a reference's own host.
    without_dots(without_dots(base.resolve_unchecked("file")).resolve_unchecked(reference))
}

fn without_dots(iri: Absolute) -> Absolute {
    let path = iri.path();
    if !path.starts_with('/') || path.starts_with("//") || !path.contains("/.") {
        return iri;
    }
    let after = [iri.query(), iri.fragment()].into_iter().flatten().map(|part| part.len() + 1).sum::<usize>();
    iri.resolve_unchecked(&iri.as_str()[iri.len() - after - path.len()..])
}
