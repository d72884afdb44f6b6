//! Instants, durations and windows, with the arithmetic of XML Schema.
//!
//! These are our own types because licences use years such as 9999, which general time libraries refuse.

mod calendar;
mod clock;
mod duration;
mod instant;
mod periodic;
mod stamp;
mod units;
mod window;

pub use clock::Clock;
pub use duration::Duration;
pub use instant::Instant;
pub use periodic::Periodic;
pub use stamp::{Stamp, Zone};
pub use units::{DAY, Nanos, SECOND};
pub use window::Window;
