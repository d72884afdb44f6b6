//! The HTTP server: the API and the playground.
//!
//! A request passes through `connections`, `origin`, `upload` and `workers`, which bound what it may cost. On a
//! worker, its `fields` are held to the `form` of its operation, and one of the `operations` answers.

mod connections;
mod fields;
mod form;
mod inputs;
mod manual;
mod openapi;
mod operations;
mod origin;
mod page;
mod reading;
mod reply;
mod rules;
mod upload;
mod uses;
mod values;
mod workers;

use std::net::SocketAddr;
use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::http::{HeaderValue, Method, StatusCode, Uri, header};
use axum::response::Response;
use axum::routing::{get, post};
use rel_core::limits;
use serde_json::json;

use self::openapi::Document;
use self::operations::Operation;
use self::operations::audit::Audit;
use self::operations::decide::{Check, Choose, Eval};
use self::operations::inspect::{Lint, Show};
use self::operations::prove::{Compare, Recheck};
use self::operations::write::{Compile, Intersect, Translate};
pub use self::origin::Origin;
use self::reply::{Fault, Json};
use self::upload::Uploads;
use self::workers::Workers;
use crate::message::{Error, Message};
use crate::operations::words::io_error;

const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'";

/// Serves until the process is told to stop. `announce` gets the address once connections are taken.
pub fn run(
    host: &str,
    port: u16,
    announce: impl FnOnce(SocketAddr) -> Result<(), Error>,
) -> Result<(), Error> {
    run_for(&[], host, port, announce)
}

/// The same, and pages from these origins may call the server too.
pub fn run_for(
    origins: &[Origin],
    host: &str,
    port: u16,
    announce: impl FnOnce(SocketAddr) -> Result<(), Error>,
) -> Result<(), Error> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .max_blocking_threads(limits::SERVER_SMALL_WORKERS + limits::SERVER_LARGE_WORKERS)
        .thread_stack_size(limits::STACK_BYTES)
        .build()
        .map_err(|error| io_error("start", "the server", &error))?;
    let workers = Arc::<Workers>::default();
    let outcome = runtime.block_on(connections::serve(
        host,
        port,
        router(workers.clone(), origins),
        &workers,
        announce,
    ));
    // Work that still runs has no one left to answer.
    runtime.shutdown_background();
    outcome
}

fn router(workers: Arc<Workers>, origins: &[Origin]) -> Router {
    Api { workers, ..Api::default() }
        .with::<Translate>()
        .with::<Compare>()
        .with::<Intersect>()
        .with::<Compile>()
        .with::<Recheck>()
        .with::<Check>()
        .with::<Eval>()
        .with::<Audit>()
        .with::<Choose>()
        .with::<Lint>()
        .with::<Show>()
        .finish()
        .route("/healthz", get(Json::of(&json!({"status": "ok"}))))
        .merge(page::router())
        .fallback(no_route)
        .method_not_allowed_fallback(wrong_method)
        .layer(axum::middleware::from_fn_with_state(Arc::from(origins), origin::guard))
        .layer(axum::middleware::map_response(protect))
}

/// The operations and their description, built together so that they cannot differ.
#[derive(Default)]
struct Api {
    router: Router,
    document: Document,
    uploads: Arc<Uploads>,
    workers: Arc<Workers>,
}

impl Api {
    fn with<O: Operation>(mut self) -> Self {
        let path = format!("/v1/{}", O::NAME);
        let form = Arc::new(self.document.describe::<O>(&path));
        let (uploads, workers) = (self.uploads.clone(), self.workers.clone());
        let handler = move |body: Body| async move {
            let upload = uploads.receive(body).await?;
            workers.run(upload.is_large(), move || operations::answer::<O>(upload.bytes(), &form)).await
        };
        Self { router: self.router.route(&path, post(handler)), ..self }
    }

    fn finish(self) -> Router {
        let document = self.document.finish();
        self.router.route("/openapi.json", get(Json::of(&document))).merge(manual::router(&document))
    }
}

async fn no_route(uri: Uri) -> Fault {
    let message = Message::new(format!("there is nothing at `{}`", uri.path()));
    Fault::new(StatusCode::NOT_FOUND, message.with_help("`/api` and `/openapi.json` list the operations"))
}

async fn wrong_method(method: Method, uri: Uri) -> Fault {
    let message = Message::new(format!("`{}` does not take `{method}`", uri.path()));
    Fault::new(StatusCode::METHOD_NOT_ALLOWED, message.with_help("the `Allow` header says what it takes"))
}

async fn protect(mut response: Response) -> Response {
    let headers = [
        (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
