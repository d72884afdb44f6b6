//! Deciding uses: once and with reasons, often and quickly, or one by one with a choice of which licence pays.

pub(crate) mod answer;
pub(crate) mod cautions;
pub(crate) mod choose;
pub(crate) mod compiled;
pub(crate) mod escapes;
pub(crate) mod held;
pub(crate) mod inquiry;
pub(crate) mod owed;
mod prohibitions;
pub(crate) mod residual;
pub(crate) mod rule;
pub(crate) mod screen;
pub(crate) mod several;
mod spelling;
pub(crate) mod verify;
mod wants;
