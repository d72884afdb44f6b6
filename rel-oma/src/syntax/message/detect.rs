//! Whether a text is a DRM message.

use rel_core::Confidence;

use super::mime;

/// How all the media types of OMA DRM begin.
pub(in crate::syntax) const DRM: &str = "application/vnd.oma.drm.";

pub(in crate::syntax) const MESSAGE: &str = "application/vnd.oma.drm.message";

pub(in crate::syntax) fn begins_with_boundary(text: &str) -> bool {
    mime::begin_a_part(text.trim_start().split(['\r', '\n']).map(str::as_bytes))
}

/// Whether the text is a DRM message after headers or a preamble. Other mail is none.
pub(in crate::syntax) fn has_prologue(text: &str) -> bool {
    mime::prologue(text.as_bytes()).is_some_and(|(outer, _)| match outer.media_type().as_str() {
        "" => !outer.body.is_empty(),
        media_type => media_type == MESSAGE || text.to_ascii_lowercase().contains(DRM),
    })
}

/// Any text could pass for a preamble.
pub(in crate::syntax) fn confidence(text: &str) -> Confidence {
    let is_declared =
        || mime::prologue(text.as_bytes()).is_some_and(|(outer, _)| outer.media_type() == MESSAGE);
    if begins_with_boundary(text) || is_declared() { Confidence::Sure } else { Confidence::Maybe }
}
