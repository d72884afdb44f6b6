//! Accepts connections, bounds their number and their time, and stops cleanly.

use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rel_core::limits;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Semaphore, watch};
use tokio::time::{sleep, timeout};

use super::workers::{WAIT, Workers};
use crate::message::Error;
use crate::operations::words::io_error;

const GRACE: Duration = Duration::from_secs(limits::SERVER_GRACE_SECONDS);
const LIFETIME: Duration = Duration::from_secs(limits::SERVER_CONNECTION_SECONDS);

pub(super) async fn serve(
    host: &str,
    port: u16,
    router: Router,
    workers: &Workers,
    announce: impl FnOnce(std::net::SocketAddr) -> Result<(), Error>,
) -> Result<(), Error> {
    let cannot_listen = |error| io_error("listen on", format!("{host}:{port}"), &error);
    // Whoever has read the address may send a signal at once, so the handlers come first.
    let mut signals = Signals::new().map_err(cannot_listen)?;
    let listener = TcpListener::bind((host.trim_matches(['[', ']']), port)).await.map_err(cannot_listen)?;
    announce(listener.local_addr().map_err(cannot_listen)?)?;

    let (stop, stopping) = watch::channel(());
    tokio::select! {
        () = accept(listener, router, stopping) => {}
        () = signals.next() => {}
    }
    stop.send_replace(());
    let only_stalled_clients_remain = async {
        sleep(GRACE).await;
        workers.idle().await;
        sleep(GRACE).await;
    };
    tokio::select! {
        // Each connection holds a receiver until it ends.
        () = stop.closed() => {}
        () = only_stalled_clients_remain => {}
        () = signals.next() => {}
    }
    Ok(())
}

async fn accept(mut listener: TcpListener, router: Router, stopping: watch::Receiver<()>) {
    let places = Arc::new(Semaphore::new(limits::SERVER_CONNECTIONS));
    while let Ok(place) = places.clone().acquire_owned().await {
        // This `accept` tries again after an error, such as a lack of file descriptors.
        let (stream, _) = Listener::accept(&mut listener).await;
        let conversation = converse(stream, router.clone(), stopping.clone());
        tokio::spawn(async move {
            conversation.await;
            drop(place);
        });
    }
}

/// Answers the requests of one connection. Its errors concern only the client that caused them.
async fn converse(stream: TcpStream, router: Router, mut stopping: watch::Receiver<()>) {
    let _ = stream.set_nodelay(true);
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(WAIT)
            .max_buf_size(limits::SERVER_HEAD_BYTES)
            .half_close(true)
            .serve_connection(TokioIo::new(stream), TowerToHyperService::new(router))
    );
    tokio::select! {
        _ = connection.as_mut() => return,
        _ = stopping.changed() => {}
        () = sleep(LIFETIME) => {}
    }
    connection.as_mut().graceful_shutdown();
    let _ = timeout(WAIT, connection).await;
}

/// The signals that ask the server to stop.
#[cfg(unix)]
struct Signals([tokio::signal::unix::Signal; 2]);

#[cfg(unix)]
impl Signals {
    fn new() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self([signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?]))
    }

    async fn next(&mut self) {
        let [interrupt, terminate] = &mut self.0;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }
}

#[cfg(windows)]
struct Signals(tokio::signal::windows::CtrlC);

#[cfg(windows)]
impl Signals {
    fn new() -> io::Result<Self> {
        tokio::signal::windows::ctrl_c().map(Self)
    }

    async fn next(&mut self) {
        self.0.recv().await;
    }
}
