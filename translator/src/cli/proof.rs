//! The flags that keep or show a proof.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::Error;
use crate::archive::file;
use crate::cli::destination::Destination;
use crate::operations::words::misuse;

#[derive(Args)]
pub(crate) struct ProofFlags {
    /// Write the proof as a certificate, which `rel recheck` confirms later
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// Print the proof in words: each licence in the neutral form, and which rules and meters match
    ///
    /// It goes to standard output, or to standard error if a licence goes there.
    #[arg(long)]
    pub explain: bool,
}

impl ProofFlags {
    pub(crate) fn is_wanted(&self) -> bool {
        self.proof.is_some() || self.explain
    }

    /// Where the certificate goes, which must be none of the `others`, nor standard output if the command `prints`.
    pub(crate) fn destination(&self, others: &[&Path], prints: bool) -> Result<Option<Destination>, Error> {
        let Some(path) = self.proof.as_deref() else { return Ok(None) };
        if prints && file::is_standard(path) || file::is_among(path, others) {
            return Err(misuse(
                "the certificate would take the place of something else",
                "give `--proof` a file of its own",
            ));
        }
        Destination::open(Some(path)).map(Some)
    }
}
