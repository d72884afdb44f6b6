//! Runs work on threads of its own, a bounded number at once.

use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;
use rel_core::limits;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use super::reply::Fault;
use crate::message::Message;

/// How long the server waits for anything.
pub(super) const WAIT: Duration = Duration::from_secs(limits::SERVER_WAIT_SECONDS);

/// Large requests have workers and a queue of their own, so that small ones never wait behind them.
pub(super) struct Workers {
    small: Lane,
    large: Lane,
}

struct Lane {
    size: usize,
    workers: Arc<Semaphore>,
    queue: Semaphore,
}

impl Default for Workers {
    fn default() -> Self {
        let lane = |workers| Lane::new(workers, limits::SERVER_QUEUE);
        Self { small: lane(limits::SERVER_SMALL_WORKERS), large: lane(limits::SERVER_LARGE_WORKERS) }
    }
}

impl Workers {
    pub(super) async fn run<T: Send + 'static>(
        &self,
        is_large: bool,
        work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Fault> {
        let lane = if is_large { &self.large } else { &self.small };
        let turn = lane.turn().await.ok_or_else(Fault::busy)?;
        // The thread holds the turn, since it works on even if the client leaves.
        let outcome = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            work()
        });
        outcome.await.unwrap_or_else(|_| {
            let message = Message::new("this request met a bug in rel").with_help("please report it");
            Err(Fault::new(StatusCode::INTERNAL_SERVER_ERROR, message))
        })
    }

    /// Waits until the work that has begun, or is waiting, is done.
    pub(super) async fn idle(&self) {
        for lane in [&self.small, &self.large] {
            let _ = lane.workers.acquire_many(lane.size as u32).await;
        }
    }
}

impl Lane {
    fn new(workers: usize, queue: usize) -> Self {
        Self { size: workers, workers: Arc::new(Semaphore::new(workers)), queue: Semaphore::new(queue) }
    }

    /// A free worker, unless the queue is full or the wait too long.
    async fn turn(&self) -> Option<OwnedSemaphorePermit> {
        let _place = self.queue.try_acquire().ok()?;
        timeout(WAIT, self.workers.clone().acquire_owned()).await.ok()?.ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_of_each() -> Workers {
        Workers { small: Lane::new(1, 1), large: Lane::new(1, 1) }
    }

    async fn status(workers: &Workers, is_large: bool) -> StatusCode {
        workers.run(is_large, || Ok(StatusCode::OK)).await.unwrap_or_else(|fault| fault.status)
    }

    #[tokio::test]
    async fn a_full_lane_queues_then_refuses_and_leaves_the_other_free() {
        let workers = one_of_each();
        let busy = workers.large.turn().await;
        let (queued, ()) = tokio::join!(status(&workers, true), async {
            assert_eq!(status(&workers, true).await, StatusCode::TOO_MANY_REQUESTS);
            assert_eq!(status(&workers, false).await, StatusCode::OK);
            drop(busy);
        });
        assert_eq!(queued, StatusCode::OK);
    }

    #[tokio::test]
    async fn a_panic_fails_one_request_and_frees_its_worker() {
        let workers = one_of_each();
        let failed = workers.run::<()>(false, || std::panic::resume_unwind(Box::new(()))).await;
        assert_eq!(failed.err().map(|fault| fault.status), Some(StatusCode::INTERNAL_SERVER_ERROR));
        assert_eq!(status(&workers, false).await, StatusCode::OK);
    }
}
