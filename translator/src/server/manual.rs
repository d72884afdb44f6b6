//! The OpenAPI document as a page for people, which needs no script.

use std::sync::Arc;

use axum::Router;
use axum::http::{HeaderMap, header};
use axum::response::Html;
use axum::routing::get;
use serde_json::Value;

use super::form::HEADING;
use crate::html::{text, words};

const STYLE: &str = include_str!("manual.css");
/// Where the examples have the server's address. No escaped text has this character.
const ADDRESS: &str = "\0";
const SCHEMAS: &str = "#/components/schemas/";

pub(super) fn router(document: &Value) -> Router {
    let page: Arc<str> = Manual(document).page().into();
    let show = move |headers: HeaderMap| async move { Html(page.replace(ADDRESS, address(&headers))) };
    let style = ([(header::CONTENT_TYPE, "text/css; charset=utf-8")], STYLE);
    Router::new().route("/api", get(show)).route("/api.css", get(style))
}

/// The address at which the reader found the server, if it means nothing else to a browser or a shell.
fn address(headers: &HeaderMap) -> &str {
    let is_plain = |host: &&str| {
        !host.starts_with('-')
            && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".:-[]".contains(&byte))
    };
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok());
    host.filter(is_plain).unwrap_or("localhost:8080")
}

#[derive(Clone, Copy)]
struct Manual<'a>(&'a Value);

impl<'a> Manual<'a> {
    fn page(self) -> String {
        let operations = members(&self.0["paths"])
            .flat_map(|(path, methods)| members(methods).map(move |(method, it)| (method, path, it)));
        let (mut links, mut sections) = (String::new(), String::new());
        for (method, path, operation) in operations {
            let id = text(string(&operation["operationId"]));
            links += &format!("<li><a href=\"#{id}\">{}</a></li>", text(path));
            sections += &format!(
                "<section id=\"{id}\">\n<h3><span>{}</span> {}</h3>\n<p>{}.</p>\n{}{}</section>\n",
                text(method.to_uppercase()),
                text(path),
                prose(&operation["summary"]),
                self.request(path, &operation["requestBody"]["content"]["application/json"]),
                self.responses(&operation["responses"]),
            );
        }
        let kinds: String = members(&self.0["components"]["schemas"]).map(|it| self.definition(it)).collect();
        let introduction = string(&self.0["info"]["description"]).split("\n\n");
        format!(
            include_str!("manual.html"),
            introduction = String::from_iter(introduction.map(|it| format!("<p>{}</p>\n", words(it)))),
            links = links,
            sections = sections,
            kinds = kinds,
        )
    }

    fn request(self, path: &str, body: &'a Value) -> String {
        let call = format!("curl {ADDRESS}{}", text(path));
        if body.is_null() {
            return format!("<pre>{call}</pre>\n");
        }
        let lines = members(&body["example"])
            .map(|(name, value)| text(format!("  \"{name}\": {value}").replace('\'', r"'\''")));
        let lines = Vec::from_iter(lines).join(",\n");
        let schema = &body["schema"];
        let mut html = format!("<pre>{call} --json &#39;{{\n{lines}\n}}&#39;</pre>\n<h4>Fields</h4>\n");
        let fields = Vec::from_iter(members(&schema["properties"]));
        for alike in fields.chunk_by(|(_, one), (_, other)| one[HEADING] == other[HEADING]) {
            let table =
                self.table(alike.iter().copied(), |name| is_required(schema, name).then_some("required"));
            html += &match alike[0].1[HEADING].as_str() {
                Some(heading) => folded(&text(heading), &table),
                None => table + &list(items(&schema["allOf"]).map(|rule| prose(&rule["description"]))),
            };
        }
        html
    }

    fn responses(self, responses: &'a Value) -> String {
        let schema = |response: &'a Value| &response["content"]["application/json"]["schema"];
        let answer = self.forms(schema(&responses["200"]));
        let statuses = members(responses).map(|(status, response)| {
            let body = Some(self.kind(schema(response))).filter(|_| status != "200").unwrap_or_default();
            row(&text(status), &body, &prose(&response["description"]))
        });
        let summary = Vec::from_iter(members(responses).map(|(status, _)| text(status))).join(", ");
        let heading = if answer.is_empty() { "" } else { "<h4>Answer</h4>\n" };
        let statuses = format!("<table>\n{}</table>\n", String::from_iter(statuses));
        format!("{heading}{answer}{}", folded(&format!("Statuses: {summary}"), &statuses))
    }

    /// The fields of an object. Each other form that it may have is folded beneath.
    fn forms(self, schema: &'a Value) -> String {
        let fields = |schema: &'a Value| {
            let schema = self.resolved(schema);
            self.table(members(&schema["properties"]), |name| {
                (!is_required(schema, name)).then_some("optional")
            })
        };
        let other = |form: &'a Value| {
            let described =
                Some(form).filter(|it| it["description"].is_string()).unwrap_or(self.resolved(form));
            Some(fields(form)).filter(|it| !it.is_empty()).map(|it| (prose(&described["description"]), it))
        };
        let mut forms = options(self.resolved(schema)).filter_map(other);
        let own = Some(fields(schema)).filter(|it| !it.is_empty());
        let (first, word) = match own {
            Some(own) => (own, "Also"),
            None => (forms.next().map(|(_, first)| first).unwrap_or_default(), "Or"),
        };
        forms.fold(first, |html, (summary, table)| html + &folded(&format!("{word}: {summary}"), &table))
    }

    fn definition(self, (name, schema): (&str, &'a Value)) -> String {
        let mut body = self.forms(schema);
        if body.is_empty() {
            let word = |it: &'a Value| row(&text(string(&it["const"])), "", &prose(&it["description"]));
            let words = String::from_iter(options(schema).filter(|it| it["const"].is_string()).map(word));
            body = match words.is_empty() {
                true => format!("<p class=\"kind\">{}</p>\n", self.kind(schema)),
                false => format!("<table>\n{words}</table>\n"),
            };
        }
        let (name, about) = (text(name), prose(&schema["description"]));
        format!("<section id=\"type-{name}\">\n<h3>{name}</h3>\n<p>{about}</p>\n{body}</section>\n")
    }

    fn table(
        self,
        fields: impl Iterator<Item = (&'a str, &'a Value)>,
        note: impl Fn(&str) -> Option<&'static str>,
    ) -> String {
        let rows = String::from_iter(fields.map(|(name, schema)| {
            let note = note(name).map(|note| format!(" <small>{note}</small>")).unwrap_or_default();
            row(&text(name), &(self.kind(schema) + &note), &prose(&schema["description"]))
        }));
        if rows.is_empty() { rows } else { format!("<table>\n{rows}</table>\n") }
    }

    /// What a value may be, in a few words. The few values of a named type stand in its place.
    fn kind(self, schema: &'a Value) -> String {
        let listed = self.values(schema);
        if let Some(name) = reference(schema) {
            let shown = if listed.is_empty() { text(name) } else { listed.join(" or ") };
            return format!("<a href=\"#type-{}\">{shown}</a>", text(name));
        } else if !listed.is_empty() {
            return listed.join(" or ");
        }
        let of = |word: &str, inner: &'a Value| match self.kind(inner) {
            inner if inner.is_empty() => word.to_owned(),
            inner => format!("{word} of {inner}"),
        };
        let types = items(&schema["type"]).chain([&schema["type"]]).filter_map(|it| match it.as_str()? {
            "null" => None,
            "string" => Some("text".into()),
            "boolean" => Some("true or false".into()),
            "array" => Some(of("list", &schema["items"])),
            "object" => Some(of("object", &schema["additionalProperties"])),
            other => Some(text(other)),
        });
        let others = options(schema).chain(items(&schema["allOf"])).map(|it| self.kind(it));
        Vec::from_iter(types.chain(others).filter(|it| !it.is_empty())).join(" or ")
    }

    /// The words that a schema lists as its values.
    fn values(self, schema: &'a Value) -> Vec<String> {
        let schema = self.resolved(schema);
        let own = |schema: &'a Value| items(&schema["enum"]).chain([&schema["const"]]);
        let all = own(schema).chain(options(schema).flat_map(own)).filter_map(Value::as_str);
        all.map(|word| format!("<code>{}</code>", text(word))).collect()
    }

    fn resolved(self, schema: &'a Value) -> &'a Value {
        reference(schema).map_or(schema, |name| &self.0["components"]["schemas"][name])
    }
}

fn reference(schema: &Value) -> Option<&str> {
    schema["$ref"].as_str()?.strip_prefix(SCHEMAS)
}

fn is_required(schema: &Value, name: &str) -> bool {
    items(&schema["required"]).any(|it| it == name)
}

fn members(object: &Value) -> impl Iterator<Item = (&str, &Value)> {
    object.as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value))
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn options(schema: &Value) -> impl Iterator<Item = &Value> {
    items(&schema["anyOf"]).chain(items(&schema["oneOf"]))
}

fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn prose(description: &Value) -> String {
    words(string(description))
}

fn row(name: &str, kind: &str, about: &str) -> String {
    format!("<tr><th scope=\"row\">{name}</th><td class=\"kind\">{kind}</td><td>{about}</td></tr>\n")
}

fn list(items: impl Iterator<Item = String>) -> String {
    let items = String::from_iter(items.map(|item| format!("<li>{item}</li>\n")));
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}

fn folded(summary: &str, content: &str) -> String {
    format!("<details>\n<summary>{summary}</summary>\n{content}</details>\n")
}
