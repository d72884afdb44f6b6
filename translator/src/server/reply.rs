//! What the server sends back: JSON, for an answer and a fault alike.

use axum::body::Bytes;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use crate::message::{Error, Message};
use crate::operations::records::Failure;
use crate::operations::words;

/// A JSON document that is safe to print on a terminal.
#[derive(Clone)]
pub(super) struct Json(Bytes);

impl Json {
    pub(super) fn of(value: &impl Serialize) -> Self {
        // Only a map with keys that are no strings could fail, and there is none.
        let text = serde_json::to_string(value).unwrap_or_default();
        Self((words::safe(&text).into_owned() + "\n").into())
    }
}

impl IntoResponse for Json {
    fn into_response(self) -> Response {
        ([(header::CONTENT_TYPE, "application/json")], self.0).into_response()
    }
}

/// Why a request has no answer.
pub(super) struct Fault {
    pub status: StatusCode,
    error: Error,
}

impl Fault {
    pub(super) const LARGER: &str = "the `rel` command takes larger input";

    pub(super) fn new(status: StatusCode, message: Message) -> Self {
        Self { status, error: message.into() }
    }

    /// The body is not what the operation takes.
    pub(super) fn malformed(message: Message) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub(super) fn too_many(things: &str, limit: usize) -> Self {
        let message = Message::new(format!("the request has more than {limit} {things}, which is the limit"));
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, message.with_help(Self::LARGER))
    }

    pub(super) fn busy() -> Self {
        Self::new(StatusCode::TOO_MANY_REQUESTS, Message::new("the server is busy").with_help("try again"))
    }
}

/// The body is in order, but a licence, history or option in it is not.
impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { status: StatusCode::UNPROCESSABLE_ENTITY, error }
    }
}

impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        let retry = (self.status == StatusCode::TOO_MANY_REQUESTS).then_some([(header::RETRY_AFTER, "1")]);
        (self.status, retry, Json::of(&Failure::from(self.error))).into_response()
    }
}
