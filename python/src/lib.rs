//! The native part of the Python package `rel_translator`.
//!
//! It turns Python's values into the library's, and hands results over as the JSON that `rel` prints. The package's
//! own modules give them their types and documentation; `_native.pyi` declares what is here.

#![cfg(feature = "extension")]

mod audit;
mod batch;
mod errors;
mod licence;
mod licences;
mod reader;
mod recheck;
mod uses;
mod values;
mod wallet;

use pyo3::prelude::*;

/// The same allocator as the command's, so that a batch is as quick.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::audit::{Layout, Split, audit};
    #[pymodule_export]
    use crate::batch::{lint_all, may_name_relatives, ties, translate_all};
    #[pymodule_export]
    use crate::licence::{Licence, Target};
    #[pymodule_export]
    use crate::licences::{Compiled, Licences};
    #[pymodule_export]
    use crate::reader::Reader;
    #[pymodule_export]
    use crate::recheck::{recheck_certificate, recheck_manifest};
    #[pymodule_export]
    use crate::values::{microseconds_in, microseconds_to};
    #[pymodule_export]
    use crate::wallet::Wallet;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const INPUT_BYTES: usize = rel_core::limits::INPUT_BYTES;
    #[pymodule_export]
    const HISTORY_BYTES: usize = rel_core::limits::HISTORY_BYTES;
    #[pymodule_export]
    const CERTIFICATE_BYTES: usize = rel_core::limits::CERTIFICATE_BYTES;

    #[pyfunction]
    fn run(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| rel_translator::cli::run(arguments))
    }
}
