//! The `rel` command.

use std::process::ExitCode;

/// A translation makes hundreds of small allocations, which this serves faster than the system's allocator.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    rel_translator::cli::run(std::env::args_os()).into()
}
