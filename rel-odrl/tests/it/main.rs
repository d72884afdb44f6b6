//! ODRL through the traits of `rel-core`.
#![cfg(test)]

mod constraints;
mod from_usage;
mod kit;
mod known_faults;
mod rules;
mod strays;
