//! The playground's files, which are part of the binary.

use axum::Router;
use axum::http::header;
use axum::routing::get;
use serde_json::json;

use super::reply::Json;
use crate::language::Language;

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/playground/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = embed![
    "index.html",
    "icon.svg",
    "editor.css",
    "figures.css",
    "forms.css",
    "page.css",
    "results.css",
    "api.js",
    "audit.js",
    "axis.js",
    "choice.js",
    "compare.js",
    "contrast.js",
    "dom.js",
    "drafts.js",
    "editor.js",
    "editors.js",
    "evaluate.js",
    "examples.js",
    "fields.js",
    "files.js",
    "highlight.js",
    "inspect.js",
    "link.js",
    "main.js",
    "options.js",
    "picture.js",
    "proof.js",
    "report.js",
    "request.js",
    "samples.js",
    "translate.js",
    "view.js",
    "witness.js",
    "words.js",
    "work.js",
];

pub(super) fn router() -> Router {
    let languages = Language::all().map(|language| {
        let syntaxes: Vec<_> = language.syntaxes().collect();
        json!({"name": language.name(), "title": language.title(), "syntaxes": syntaxes})
    });
    let router =
        Router::new().route("/playground/languages.json", get(Json::of(&languages.collect::<Vec<_>>())));
    FILES.iter().fold(router, |router, &(name, content)| {
        let path = if name == "index.html" { "/".into() } else { format!("/playground/{name}") };
        router.route(&path, get(([(header::CONTENT_TYPE, media_type(name))], content)))
    })
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    }
}
