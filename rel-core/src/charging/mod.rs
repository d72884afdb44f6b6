//! The search for a way of charging a whole history, which every institution shares.
//!
//! Meaning does not depend on a rights-choice algorithm: a history is allowed if *some* assignment of uses to
//! rules overdraws no meter. Deciding that is NP-complete, so the answer may be [`Outcome::Unknown`].

mod anew;
mod backtracking;
mod flow;
mod group;
mod judge;
mod ledger;
mod matching;
mod pool;
mod readings;
mod search;
mod way;

pub use anew::{Recharging, recharge};
pub(crate) use flow::{Flow, is_laminar};
pub use judge::{Judgement, Outcome, Reason, check, evaluate};
pub use ledger::{Admission, Ledger};
#[doc(hidden)]
pub use pool::Pool;
pub use way::{Account, Demand, Way};
