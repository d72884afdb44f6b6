//! What kind of thing an asset is, which tells `play` from `display`.

use crate::name::Name;

/// Whether an asset is rendered over time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Sound or video: it cannot be displayed.
    TimeBased,
    /// An image or text: it cannot be played.
    Still,
}

impl Kind {
    /// The action that cannot be done to an asset of this kind.
    pub fn impossible_action(self) -> &'static str {
        match self {
            Self::TimeBased => "display",
            Self::Still => "play",
        }
    }

    /// The media range that says this and no more.
    pub fn media_range(self) -> MediaType {
        MediaType(Name::new_static(match self {
            Self::TimeBased => "audio/*,video/*",
            Self::Still => "image/*,text/*",
        }))
    }
}

/// A media type (`audio/mpeg`), a list of ranges (`audio/*,video/*`) or the IRI of a DCMI type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MediaType(pub Name);

impl MediaType {
    /// Its kind, if it has one. `*/*` and `application/zip` have none.
    pub fn kind(&self) -> Option<Kind> {
        let text = self.0.to_ascii_lowercase();
        let mut kinds = text.split(';').next()?.split(',').map(|range| kind_of(range.trim()));
        let first = kinds.next()?;
        kinds.all(|kind| kind == first).then_some(first?)
    }
}

fn kind_of(range: &str) -> Option<Kind> {
    let range = range.trim_start_matches("https://").trim_start_matches("http://");
    match range.strip_prefix("www.iana.org/assignments/media-types/").unwrap_or(range).rsplit_once('/')? {
        ("audio" | "video", _) | ("purl.org/dc/dcmitype", "sound" | "movingimage") => Some(Kind::TimeBased),
        ("image" | "text", _) | ("application", "pdf") | ("purl.org/dc/dcmitype", "stillimage" | "text") => {
            Some(Kind::Still)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kind_needs_every_range_to_agree() {
        let kind = |text: &str| MediaType(text.into()).kind();
        assert_eq!(kind("Audio/MPEG; rate=1"), Some(Kind::TimeBased));
        assert_eq!(kind("http://purl.org/dc/dcmitype/StillImage"), Some(Kind::Still));
        assert_eq!(Kind::Still.media_range().kind(), Some(Kind::Still));
        assert_eq!(kind("audio/*,image/*"), None);
        assert_eq!(kind("*/*"), None);
    }
}
