//! XrML through the traits of the core.

mod adrms;
mod authority;
mod grants;
mod support;
mod syntax;
mod writing;
