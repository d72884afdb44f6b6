//! Starting, stopping, and clients that stall.

use super::http::Server;
use crate::kit::rel;

const BODY: &str = r#"{"licence": "agreement about {a} with count 3 -> print"}"#;

/// The head of a request whose body follows once the server has asked for it.
fn head() -> String {
    format!(
        "POST /v1/show HTTP/1.1\r\nhost: localhost\r\nexpect: 100-continue\r\ncontent-length: {}\r\n\r\n",
        BODY.len()
    )
}

#[test]
fn it_listens_on_loopback_and_says_if_the_port_is_taken() {
    let server = Server::start();
    let port = server.address.strip_prefix("127.0.0.1:").unwrap();
    rel(&["serve", "--port", port]).exits(2).says(&format!("cannot listen on `{}`", server.address));
}

#[test]
fn a_client_that_stalls_holds_up_no_other_and_is_sent_away() {
    let server = Server::start();
    let mut stalled = server.connect();
    assert_eq!(stalled.send(head()).reply().status, 100);
    server.post("show", BODY).json(200);
    stalled.reply().json(408);
}

#[cfg(unix)]
#[test]
fn a_signal_lets_a_request_finish_and_exits_with_zero() {
    for signal in ["INT", "TERM"] {
        let mut server = Server::start();
        let (_idle, mut busy) = (server.connect(), server.connect());
        assert_eq!(busy.send(head()).reply().status, 100);
        let kill = format!("kill -{signal} {}", server.process.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        busy.send(BODY).reply().json(200);
        assert_eq!(server.process.wait().unwrap().code(), Some(0));
    }
}
