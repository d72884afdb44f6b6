//! The schemas of the OpenAPI document, held to the server by a validator.

use std::process::Command;

use super::http::Server;
use crate::kit::root;

#[test]
#[ignore = "needs jsonschema"]
fn a_schema_accepts_a_body_exactly_when_the_server_finds_it_well_formed() {
    let (server, script) = (Server::start(), root().join("tests/cli/check_openapi.py"));
    let output = Command::new("python3").arg("-B").arg(script).arg(&server.address).output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success() && said.contains("0 faults"), "{said}");
}
