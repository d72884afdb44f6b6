//! Waiting for a wallet that another process has locked.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// The tries that add up to about a third of a second. An ordinary transaction is over by then.
const QUIET_TRIES: i32 = 10;

/// SQLite's handler can carry no state, so this is one for the process.
static ANNOUNCEMENT: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// Has the first long wait announced.
#[cfg(feature = "cli")]
pub(crate) fn announce_by(announce: impl FnOnce() + Send + 'static) {
    *ANNOUNCEMENT.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(announce));
}

/// Sleeps after so many tries at a lock, and never gives up.
pub(super) fn wait(tries: i32) -> bool {
    if tries == QUIET_TRIES {
        let announce = ANNOUNCEMENT.lock().unwrap_or_else(PoisonError::into_inner).take();
        announce.into_iter().for_each(|announce| announce());
    }
    std::thread::sleep(Duration::from_millis(1 << tries.clamp(0, 6)));
    true
}
