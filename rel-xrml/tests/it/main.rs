//! XrML through the traits of the core.

mod accounting;
mod adrms;
mod authority;
mod grants;
mod keys;
mod support;
mod syntax;
mod values;
mod writing;
