//! DRM messages (`.dm`): a MIME multipart body that holds media, and before it perhaps the rights to it.

mod detect;
mod mime;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use rel_core::accounting::Place;
use rel_core::name::Fingerprint;
use rel_core::{Diagnostic, MediaType, Name, Source, Span, xml};

use self::detect::{DRM, MESSAGE};
use self::mime::{Multipart, Part};
use super::detect::Form;
use super::xml::{Reader, relocate};
use super::{dcf, notation, wbxml};
use crate::dictionary::is_rights_term;
use crate::model::{Asset, Grant, Permission, RightsObject};
use crate::vocabulary::{Action, Tag, Version};

pub(super) use detect::{begins_with_boundary, confidence, has_prologue};

const RIGHTS_XML: &str = "application/vnd.oma.drm.rights+xml";
const RIGHTS_WBXML: &str = "application/vnd.oma.drm.rights+wbxml";
const ENCRYPTED: [&str; 2] = ["application/vnd.oma.drm.content", "application/vnd.oma.drm.dcf"];

/// The headers of MIME, mail and HTTP that only name, address or describe what they carry.
const DESCRIPTIVE_HEADERS: &str = "accept-ranges cache-control cc connection content-description \
    content-disposition content-id content-language content-length content-location content-md5 content-name \
    content-transfer-encoding date etag from last-modified message-id mime-version received reply-to return-path \
    server subject to user-agent x-mailer";
/// What shows a text to be a licence in some rights language, in lower case.
const SIGNS_OF_RIGHTS: [&str; 9] = [
    "<rights",
    "<o-ex:",
    "<roap:",
    "odrl.net/1.",
    "dldrm:roap",
    "w3.org/ns/odrl",
    "01-rel-r-ns",
    "xrml.org",
    "<xrml",
];

/// The rights of a message, and the kind of delivery.
pub(super) fn read(
    source: &Source,
    reader: &mut Reader<'_>,
) -> Result<(Vec<RightsObject>, &'static str), Diagnostic> {
    // Media is no text, and the rest may have been saved in another encoding.
    let Multipart { prologue, parts, epilogue } =
        mime::split(source.text().map_or(source.bytes(), str::as_bytes))?;
    for (name, text) in [("preamble", prologue.body), ("epilogue", epilogue)] {
        if is_licence(text) {
            let message =
                format!("the {name} of this DRM message holds rights, which belong in its first part");
            return Err(Diagnostic::new(message, Span::NONE));
        }
        if !text.trim_ascii().is_empty() {
            reader.provenance.packaging.insert(format!("the {name} of the DRM message"));
        }
    }
    let is_drm_message = matches!(prologue.media_type().as_str(), "" | MESSAGE);
    let (mut objects, media, syntax) = match parts.as_slice() {
        [only] if holds_rights(only) => (vec![rights(only, reader)?], None, "DRM message without media"),
        [first, media] if holds_rights(first) => {
            (vec![rights(first, reader)?], Some(as_media(media)?), "DRM message, combined delivery")
        }
        [only]
            if ENCRYPTED.contains(&as_media(only)?.media_type().as_str()) || dcf::is_dcf(&only.glimpse()) =>
        {
            (dcf::read(&only.glimpse(), reader)?, None, "DRM message, DCF with embedded rights")
        }
        [only] if is_drm_message => {
            (vec![forward_lock(only, reader)], Some(only), "DRM message, forward lock")
        }
        _ => {
            parts.first().filter(|first| !holds_rights(first)).map(as_media).transpose()?;
            let message = "a DRM message has one media part, which only a rights part may precede";
            return Err(Diagnostic::new(message, Span::new(0..0)));
        }
    };
    if let (Some(media), [object]) = (media, objects.as_mut_slice()) {
        describe_media(media, object, reader);
        reader.provenance.packaging.insert("the media in the DRM message".into());
    }
    for part in parts.iter().chain([&prologue]) {
        let is_named_media = media.is_some_and(|media| std::ptr::eq(media, part) && uid(media).is_some());
        sweep_headers(part, is_named_media, reader);
    }
    Ok((objects, syntax))
}

fn sweep_headers(part: &Part<'_>, is_named_media: bool, reader: &mut Reader<'_>) {
    // The next value of a header that was used contradicts it, and so is more than description.
    let used: Vec<_> =
        part.headers.children.iter().filter(|it| it.is_marked()).map(|it| it.local()).collect();
    for header in part.headers.children.iter().filter(|header| !used.contains(&header.local())) {
        let is_plain_property = is_named_media && !is_rights_term(&header.name);
        if is_plain_property || DESCRIPTIVE_HEADERS.split(' ').any(|name| name == header.local()) {
            reader.provenance.packaging.insert(format!("the header `{}`", header.take_all().local()));
        }
    }
    reader.leave(reader.strays(&part.headers, Place::Aside));
}

fn holds_rights(part: &Part<'_>) -> bool {
    [RIGHTS_XML, RIGHTS_WBXML].contains(&part.media_type().as_str())
}

/// Refuses a part that is rights by its type or its content. Taken for media, its limits would be lost.
fn as_media<'p, 'a>(part: &'p Part<'a>) -> Result<&'p Part<'a>, Diagnostic> {
    let media_type = part.media_type();
    if (media_type.starts_with(DRM) && !ENCRYPTED.contains(&media_type.as_str()))
        || is_licence(&part.glimpse())
    {
        let help = format!("only the first part may hold rights, as `{RIGHTS_XML}` or `{RIGHTS_WBXML}`");
        return Err(part
            .error("this part of the DRM message holds rights, where media belongs")
            .with_help(help));
    }
    Ok(part)
}

fn is_licence(bytes: &[u8]) -> bool {
    let Ok(source) = Source::new(bytes.to_vec()) else { return false };
    let text = source.lossy_text().trim_end_matches(['\0', '\x1a']);
    match Form::of(&source) {
        Form::Wbxml | Form::CafeObj => true,
        Form::Notation if notation::parses(text) => true,
        // A picture or a song may state terms in its metadata.
        Form::Dcf | Form::Other if text.contains('\0') => false,
        _ => {
            let text = text.to_ascii_lowercase();
            SIGNS_OF_RIGHTS.iter().any(|sign| text.contains(sign))
        }
    }
}

fn rights(part: &Part<'_>, reader: &mut Reader<'_>) -> Result<RightsObject, Diagnostic> {
    let body = part.decoded()?;
    if part.media_type() == RIGHTS_WBXML || wbxml::is_wbxml(&body) {
        return wbxml::read(&body, reader);
    }
    let source = Source::new(body.into_owned())?;
    let mut parsed = source.text().and_then(|text| xml::parse_at(text, part.body_start));
    if source.lossy_text().as_bytes() != part.body {
        parsed = parsed.map_err(|error| part.error(format!("in the rights part, {}", error.message)));
        parsed.iter_mut().for_each(|root| relocate(root, part.span()));
    }
    let root = parsed?;
    if Tag::of(&root) != Some(Tag::Rights) {
        return Err(Diagnostic::new(
            format!("expected `rights` in the rights part, found `{}`", root.name),
            root.span,
        ));
    }
    reader.object(&root)
}

/// The rights that devices give to media that comes with none: every use on the device, and no export.
fn forward_lock(media: &Part<'_>, reader: &mut Reader<'_>) -> RightsObject {
    const WHAT: &str = "this DRM message is a forward lock, which holds no rights object";
    // Devices make up a name for media that has none. A digest is the same each time.
    let digest =
        || Fingerprint::of(|fields| _ = fields.add(BASE64.encode(media.glimpse()))).to_string().into();
    let uid = uid(media).unwrap_or_else(digest);
    let span = media.span();
    reader.notes.warn(format!("{WHAT}; it is read as allowing every use of `{uid}` but export"), span);
    let actions = [Action::Play, Action::Display, Action::Execute, Action::Print];
    let grants = actions.map(|action| Grant { span, ..Grant::of(action) }).into();
    let mut object = RightsObject { assets: vec![Asset::named(uid)], span, ..RightsObject::default() };
    object.permissions.push(Permission { grants, span, ..Permission::default() });
    object.version.0 = Version::V1_0;
    object
}

fn describe_media(media: &Part<'_>, object: &mut RightsObject, reader: &mut Reader<'_>) {
    let (uid, media_type) = (uid(media), media.media_type());
    let named = object.assets.iter().position(|asset| uid.is_some() && asset.uid == uid);
    if let (Some(uid), None) = (&uid, named) {
        reader.notes.warn(format!("the media is `{uid}`, which the rights do not name"), media.span());
    }
    let only = (uid.is_none() && object.assets.len() == 1).then_some(0);
    if let Some(position) = named.or(only).filter(|_| !media_type.is_empty() && !media_type.starts_with(DRM))
    {
        object.assets[position].media.0 = Some(MediaType(media_type.into()));
    }
}

fn uid(media: &Part<'_>) -> Option<Name> {
    let id = media.header("content-id")?.trim_matches(['<', '>', ' ']);
    Some(if id.starts_with("cid:") { id.into() } else { format!("cid:{id}").into() })
}
