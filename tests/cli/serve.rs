//! `rel serve`: its API, its limits and its page.

mod api;
mod browser;
mod faults;
mod http;
mod lifecycle;
mod page;

use std::path::Path;

use crate::kit::root;

/// The text of a file in the checkout.
fn text(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

impl http::Server {
    fn get(&self, path: &str) -> http::Reply {
        self.connect().request("GET", path, "")
    }

    fn post(&self, operation: &str, body: impl ToString) -> http::Reply {
        self.connect().request("POST", &format!("/v1/{operation}"), body.to_string())
    }
}
