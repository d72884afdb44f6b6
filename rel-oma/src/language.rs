//! OMA REL as a [`Language`].

use rel_core::name::Fingerprint;
use rel_core::usage::Usage;
use rel_core::{
    Confidence, Diagnostic, Finding, Kinship, Language, Morphism, Notes, Parsed, ReadOptions, Source, Syntax,
    Unseen, WriteOptions,
};

use crate::from_usage::FromUsage;
use crate::institution::Oma;
use crate::into_usage::IntoUsage;
use crate::model::{self, Rights};
use crate::{fingerprint, inheritance, syntax};

impl Language for Oma {
    const NAME: &'static str = "oma";
    const TITLE: &'static str = "OMA REL";
    const SYNTAXES: &'static [Syntax] = syntax::SYNTAXES;
    const SECRETS: &'static [&'static str] = model::SECRETS;

    fn detect(source: &Source) -> Confidence {
        syntax::detect(source)
    }

    fn read(source: &Source, options: &ReadOptions, notes: &mut Notes) -> Result<Parsed<Rights>, Diagnostic> {
        syntax::read(source, syntax::Reader::new(options, notes))
    }

    fn write(rights: &Rights, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>, Diagnostic> {
        syntax::write(rights, options, notes)
    }

    fn into_usage() -> impl Morphism<Source = Self, Target = Usage> {
        IntoUsage
    }

    fn from_usage(options: &WriteOptions) -> impl Morphism<Source = Usage, Target = Self> {
        FromUsage { options }
    }

    fn fingerprint(rights: &Rights) -> Fingerprint {
        fingerprint::of(rights)
    }

    fn link(licences: &[&Rights], _: &mut Notes) -> Result<Option<Vec<Rights>>, Diagnostic> {
        inheritance::link(licences)
    }

    fn may_name_kin(source: &Source, _: &ReadOptions) -> bool {
        syntax::may_inherit(source)
    }

    fn unseen(rights: &Rights) -> Result<Unseen, Diagnostic> {
        Ok(inheritance::unseen(rights))
    }

    fn kinship(rights: &Rights) -> Kinship {
        inheritance::kinship(rights)
    }

    fn lint(rights: &Rights) -> Vec<Finding> {
        rights.provenance.0.findings.clone()
    }
}
