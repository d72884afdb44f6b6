//! Receives the body of a request, within limits of size, time and memory.

use std::sync::Arc;

use axum::body::{Body, HttpBody};
use axum::http::StatusCode;
use http_body_util::BodyExt;
use rel_core::limits;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use super::reply::Fault;
use super::workers::WAIT;
use crate::message::Message;

/// The memory that large bodies share, a permit for each byte.
pub(super) struct Uploads(Arc<Semaphore>);

/// A body, which keeps its share of that memory until it is dropped.
#[derive(Default)]
pub(super) struct Upload {
    bytes: Vec<u8>,
    share: Option<OwnedSemaphorePermit>,
}

impl Default for Uploads {
    fn default() -> Self {
        Self(Arc::new(Semaphore::new(limits::SERVER_HELD_BYTES)))
    }
}

impl Uploads {
    pub(super) async fn receive(&self, mut body: Body) -> Result<Upload, Fault> {
        let Ok(received) = timeout(WAIT, self.collect(&mut body)).await else {
            let message = format!("the body did not arrive within {} seconds", WAIT.as_secs());
            return Err(Fault::new(StatusCode::REQUEST_TIMEOUT, Message::new(message)));
        };
        if received.is_err() {
            discard(body);
        }
        received
    }

    async fn collect(&self, body: &mut Body) -> Result<Upload, Fault> {
        let mut upload = Upload::default();
        loop {
            let announced = body.size_hint().lower().saturating_add(upload.bytes.len() as u64);
            if announced > limits::SERVER_BODY_BYTES as u64 {
                return Err(Fault::too_many("bytes", limits::SERVER_BODY_BYTES));
            }
            let Some(frame) = body.frame().await else { return Ok(upload) };
            let frame = frame.map_err(|_| Fault::malformed(Message::new("the body breaks off")))?;
            if let Some(chunk) = frame.data_ref() {
                self.extend(&mut upload, chunk)?;
            }
        }
    }

    fn extend(&self, upload: &mut Upload, chunk: &[u8]) -> Result<(), Fault> {
        upload.bytes.extend_from_slice(chunk);
        if upload.is_large() {
            let wanted = u32::try_from(chunk.len()).unwrap_or(u32::MAX);
            let more = self.0.clone().try_acquire_many_owned(wanted).map_err(|_| Fault::busy())?;
            match &mut upload.share {
                Some(share) => share.merge(more),
                None => upload.share = Some(more),
            }
        }
        Ok(())
    }
}

/// Reads the rest of a body that is refused, since many clients read no answer until they have sent everything.
pub(super) fn discard(mut body: Body) {
    tokio::spawn(timeout(WAIT, async move { while let Some(Ok(_)) = body.frame().await {} }));
}

impl Upload {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn is_large(&self) -> bool {
        self.bytes.len() > limits::SERVER_SMALL_BODY_BYTES
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn large_bodies_share_their_memory_and_small_ones_need_none() {
        let size = limits::SERVER_SMALL_BODY_BYTES + 1;
        let uploads = Uploads(Arc::new(Semaphore::new(size)));
        let receive = |size| uploads.receive(vec![b' '; size].into());
        let held = receive(size).await;
        assert_eq!(receive(size).await.err().map(|fault| fault.status), Some(StatusCode::TOO_MANY_REQUESTS));
        assert!(receive(size - 1).await.is_ok());
        drop(held);
        assert!(receive(size).await.is_ok());
    }
}
