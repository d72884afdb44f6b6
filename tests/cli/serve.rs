//! `rel serve`: its API, its limits and its page.

mod api;
mod bounds;
mod browser;
mod faults;
mod http;
mod lifecycle;
mod manual;
mod options;
mod origin;
mod page;
mod proofs;
mod schemas;

use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::kit::root;

/// The text of a file in the checkout.
fn text(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// A licence under the name that the command gives it.
fn named(path: &str) -> Value {
    json!({"source": path, "licence": text(path)})
}

fn base64(bytes: impl AsRef<[u8]>) -> String {
    BASE64_STANDARD.encode(bytes)
}

fn gzip(text: &str) -> String {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, text.as_bytes()).unwrap();
    base64(encoder.finish().unwrap())
}

impl http::Server {
    /// The name of each operation, and the schema and the example of its body.
    fn operations(&self) -> Vec<(String, Value)> {
        let document = self.get("/openapi.json").json(200);
        let body = |(path, methods): (&String, &Value)| {
            let body = &methods["post"]["requestBody"]["content"]["application/json"];
            Some((path.strip_prefix("/v1/")?.to_owned(), body.clone()))
        };
        let operations = Vec::from_iter(document["paths"].as_object().unwrap().iter().filter_map(body));
        assert_eq!(operations.len(), 11);
        operations
    }

    fn get(&self, path: &str) -> http::Reply {
        self.connect().request("GET", path, "")
    }

    fn post(&self, operation: &str, body: impl ToString) -> http::Reply {
        self.connect().request("POST", &format!("/v1/{operation}"), body.to_string())
    }
}
