//! `rel serve`.

use clap::Args;

use crate::cli::status::Status;
use crate::cli::terminal;
use crate::{Error, server};

/// Serve the playground and the HTTP API, until interrupted
///
/// The API is stateless, opens no file or URL, and describes itself at /api and /openapi.json.
#[derive(Args)]
#[command(after_help = r#"Example:
  rel serve --port 8080
  curl localhost:8080/v1/translate --json '{"licence": "agreement about {a} with count 3 -> print", "to": "odrl"}'"#)]
pub(crate) struct Serve {
    /// The port; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,
    /// The address to listen on. The server has neither TLS nor accounts
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: String,
    /// Let the pages of this site (scheme, host and port) call the API from a browser; may be repeated
    #[arg(long, value_name = "ORIGIN")]
    allow_origin: Vec<server::Origin>,
}

impl Serve {
    pub(super) fn run(self) -> Result<Status, Error> {
        let announce = |address| terminal::print(format!("listening on http://{address}\n")).map(drop);
        server::run_for(&self.allow_origin, &self.host, self.port, announce).map(|()| Status::Yes)
    }
}
