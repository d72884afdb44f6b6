//! Which sites' pages may call the server from a browser.

use std::str::FromStr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::reply::Fault;
use super::upload;
use crate::message::{Error, Message};

/// A site, as a browser names it: a scheme, a host and a port.
#[derive(Clone, PartialEq)]
pub struct Origin {
    scheme: String,
    host: String,
    port: Option<u16>,
}

impl Origin {
    fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let uri: Uri = text.parse().ok()?;
        let (scheme, host, port) = (uri.scheme_str()?, uri.host()?, uri.port_u16());
        let plain = format!("{scheme}://{host}{}", port.map(|port| format!(":{port}")).unwrap_or_default());
        let usual = [("http", 80), ("https", 443)].into_iter().find(|it| it.0 == scheme).map(|it| it.1);
        let is_plain = text.strip_suffix('/').unwrap_or(&text) == plain
            && !host.is_empty()
            && !host.contains(['*', ',']);
        is_plain.then(|| Self { scheme: scheme.into(), host: host.into(), port: port.or(usual) })
    }

    /// Whether a request from here goes to the same site. A proxy may have ended TLS, so the scheme is not known.
    fn is_own(&self, headers: &HeaderMap) -> bool {
        let host = headers.get(header::HOST).and_then(|host| host.to_str().ok());
        // No page can set this header, and it still holds behind a proxy that changes `Host`.
        headers.get("sec-fetch-site").is_some_and(|site| site == "same-origin")
            || host.and_then(|host| Self::parse(&format!("{}://{host}", self.scheme))).as_ref() == Some(self)
    }
}

impl FromStr for Origin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let message = "an origin is a scheme, a host and perhaps a port, such as `https://app.example:8443`";
        Self::parse(text).ok_or_else(|| Message::new(message).into())
    }
}

/// Refuses a request from another site unless that is allowed, and lets an allowed one read its answer.
pub(super) async fn guard(State(allowed): State<Arc<[Origin]>>, request: Request, next: Next) -> Response {
    let mut response = match request.headers().get(header::ORIGIN).cloned() {
        None => next.run(request).await,
        Some(stated) => match stated.to_str().ok().and_then(Origin::parse) {
            Some(origin) if allowed.contains(&origin) => share(stated, request, next).await,
            Some(origin) if origin.is_own(request.headers()) => next.run(request).await,
            _ => {
                upload::discard(request.into_body());
                refusal(&stated).into_response()
            }
        },
    };
    response.headers_mut().append(header::VARY, HeaderValue::from_static("Origin"));
    response
}

async fn share(origin: HeaderValue, request: Request, next: Next) -> Response {
    let asked = request.headers();
    let is_preflight =
        request.method() == Method::OPTIONS && asked.contains_key(header::ACCESS_CONTROL_REQUEST_METHOD);
    let mut response = if is_preflight {
        let headers = asked.get(header::ACCESS_CONTROL_REQUEST_HEADERS).cloned();
        let headers = headers.map(|headers| [(header::ACCESS_CONTROL_ALLOW_HEADERS, headers)]);
        let terms =
            [(header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST"), (header::ACCESS_CONTROL_MAX_AGE, "600")];
        (StatusCode::NO_CONTENT, terms, headers, ()).into_response()
    } else {
        ([(header::ACCESS_CONTROL_EXPOSE_HEADERS, "Retry-After")], next.run(request).await).into_response()
    };
    response.headers_mut().insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    response
}

fn refusal(origin: &HeaderValue) -> Fault {
    let origin = String::from_utf8_lossy(origin.as_bytes());
    let message = Message::new(format!("the request comes from another site, `{origin}`"));
    Fault::new(StatusCode::FORBIDDEN, message.with_help("`rel serve --allow-origin ORIGIN` lets a site in"))
}
