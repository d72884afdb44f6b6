//! XrML as a language: its syntaxes, settings and morphisms.

use rel_core::name::Fingerprint;
use rel_core::usage::Usage;
use rel_core::{
    Confidence, Diagnostic, Finding, Kinship, Language, Morphism, Name, Notes, Parsed, ReadOptions, Setting,
    Source, Span, Syntax, Unseen, WriteOptions,
};
use strum::IntoEnumIterator;

use crate::from_usage::FromUsage;
use crate::institution::Xrml;
use crate::into_usage::IntoUsage;
use crate::model::LicenseGroup;
use crate::settings::{STATE, TRUST};
use crate::vocabulary::Multimedia;
use crate::{about, authority, fingerprint, syntax};

impl Language for Xrml {
    const NAME: &'static str = "xrml";
    const TITLE: &'static str = "MPEG-21 REL";
    const SYNTAXES: &'static [Syntax] = &[Syntax { name: "xml", extension: "xml" }];
    const GRANTS_RIGHTS_APART: bool = true;
    const DIALECTS: &'static [(&'static str, &'static str)] = &[(syntax::AD_RMS, "AD RMS")];
    const SETTINGS: &'static [Setting] = &[
        Setting {
            name: TRUST,
            value: "ISSUER",
            help: "An XrML issuer to trust, by the name that `rel show` prints; without any, all are trusted",
        },
        Setting {
            name: STATE,
            value: "ID=LIMIT",
            help: "The count or duration of an XrML condition that leaves it to a service",
        },
    ];
    const SECRETS: &'static [&'static str] =
        &["ENABLINGBITS", "VALUE", "AUTHENTICATEDDATA", "CipherValue", "Modulus"];

    fn detect(source: &Source) -> Confidence {
        syntax::detect(source)
    }

    fn read(
        source: &Source,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Parsed<LicenseGroup>, Diagnostic> {
        if let Some(bad) = options.setting(STATE).find(|setting| !setting.value.contains('=')) {
            return Err(Diagnostic::new(format!("`--{STATE} {}` gives no limit", bad.value), Span::NONE)
                .with_help(format!("write it like `--{STATE} counter-1=5` or `--{STATE} rental=P2D`")));
        }
        syntax::read(source, options, notes)
    }

    fn write(group: &LicenseGroup, options: &WriteOptions, notes: &mut Notes) -> Result<Vec<u8>, Diagnostic> {
        syntax::write(group, options, notes)
    }

    fn into_usage() -> impl Morphism<Source = Self, Target = Usage> {
        IntoUsage
    }

    fn from_usage(options: &WriteOptions) -> impl Morphism<Source = Usage, Target = Self> {
        FromUsage(options)
    }

    fn fingerprint(group: &LicenseGroup) -> Fingerprint {
        fingerprint::of_group(group)
    }

    fn link(groups: &[&LicenseGroup], notes: &mut Notes) -> Result<Option<Vec<LicenseGroup>>, Diagnostic> {
        if groups.len() < 2 {
            return Ok(None);
        }
        authority::warn_of_namesakes(groups, notes);
        let linked = authority::permissions(groups)?;
        let changed =
            groups.iter().zip(&linked).any(|(group, permissions)| group.permissions != *permissions);
        let with =
            |(group, permissions): (&&LicenseGroup, _)| LicenseGroup { permissions, ..(*group).clone() };
        Ok(changed.then(|| groups.iter().zip(linked).map(with).collect()))
    }

    fn kinship(group: &LicenseGroup) -> Kinship {
        authority::kinship(group)
    }

    fn may_name_kin(source: &Source, options: &ReadOptions) -> bool {
        options.setting(TRUST).next().is_some() || source.lossy_text().contains("forAll")
    }

    fn unseen(group: &LicenseGroup) -> Result<Unseen, Diagnostic> {
        Ok(about::unseen(group))
    }

    fn lint(group: &LicenseGroup) -> Vec<Finding> {
        group.slips.0.clone()
    }

    fn spellings(_: &str) -> Vec<Name> {
        let multimedia = Multimedia::iter()
            .map(<&str>::from)
            .flat_map(|right| [right.into(), format!("mx:{right}").into()]);
        multimedia.chain(syntax::adrms_rights().map(Name::new_static)).collect()
    }

    fn action_name(spelling: &str) -> Option<Name> {
        let multimedia = spelling.strip_prefix("mx:").unwrap_or(spelling).parse::<Multimedia>().ok();
        multimedia.map(|right| right.action().into()).or_else(|| syntax::adrms_action(spelling))
    }
}
