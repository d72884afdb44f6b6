//! The README and the pages under `docs` show what `rel` does, and their links lead somewhere.
//!
//! The blocks of a page run in order, in one scratch copy of `examples` and `spec`:
//!
//! - In a `console` block each `$ ` line is a command, and the lines after it are what it prints: standard output,
//!   then standard error. A line of only `...` stands for any lines.
//! - In an `sh` block nothing is compared, but no `rel` command may be bad usage.
//! - A block after `<!-- file: PATH -->` shows that file.
//! - A block after `<!-- needs: TOOL -->` is left to an ignored test, which gives its commands to Bash.
//!
//! `REL_REWRITE=docs/guides cargo test --test cli manual` writes what was printed into the pages under that path.

mod links;
mod page;
// The pages use every command.
#[cfg(all(feature = "server", feature = "wallet"))]
mod shell;
#[cfg(all(feature = "server", feature = "wallet"))]
mod transcripts;
