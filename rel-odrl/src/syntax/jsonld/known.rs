//! The contexts that resolve offline, as tables of the terms that bear on policies and their envelopes.
//!
//! A table is flat where the published context scopes terms by type, and has none of its known defects.

use std::sync::OnceLock;

use strum::{IntoEnumIterator, VariantArray, VariantNames};

use super::definition::{Coercion, Definition, Keyword, Meaning, Terms};
use crate::graph::{Iri, Namespace, Term};
use crate::model::Conflict;
use crate::syntax::words;
use crate::vocabulary::{LeftOperand, Operator, StandardAction};

/// Words, separated by spaces.
type Words = &'static str;

pub(super) const W3C_URL: &str = "http://www.w3.org/ns/odrl.jsonld";

pub(super) const DSP_URL: &str = "https://w3id.org/dspace/2025/1/context.jsonld";

const ODRL: &str = Namespace::Odrl.iri();
pub(super) const DCAT: &str = "http://www.w3.org/ns/dcat#";
pub(super) const DSP_2025: &str = "https://w3id.org/dspace/2025/1/";
pub(super) const EDC: &str = "https://w3id.org/edc/v0.0.1/ns/";
const CATENAX_2024: &str = "https://w3id.org/catenax/policy/";
const CATENAX_2025: &str = "https://w3id.org/catenax/2025/9/policy/";
const TDMREP: &str = "http://www.w3.org/ns/tdmrep#";
const SOTW: &str = "https://w3id.org/force/sotw#";

pub(super) struct Known {
    /// Without `http://` or `https://`.
    urls: &'static [&'static str],
    pub(super) vocab: Option<&'static str>,
    /// A prefix that its users write in right operands, where it counts only if the document declares it.
    pub(super) declares: Option<(&'static str, &'static str)>,
    fill: fn(&mut Table),
    terms: OnceLock<Terms<'static>>,
}

static W3C: Known = Known::new(
    &[
        "www.w3.org/ns/odrl.jsonld",
        // People give the namespace for the context.
        "www.w3.org/ns/odrl/2/",
        "www.w3.org/ns/odrl/2",
        "iptc.org/std/RightsML/odrl-profile/rightsml.jsonld",
    ],
    w3c,
);
pub(super) static ODRL_2_1: Known = Known::new(&[], odrl_2_1);
static OTHERS: [Known; 13] = [
    Known::new(
        &["w3id.org/dspace/2025/1/odrl-profile.jsonld", "w3id.org/catenax/2025/9/policy/odrl.jsonld"],
        dsp_profile,
    ),
    Known::new(&["w3id.org/dspace/2025/1/context.jsonld"], dsp_2025),
    Known::new(&["w3id.org/dspace/2024/1/context.json"], |table| {
        dsp_prefixed(table, "https://w3id.org/dspace/2024/1/")
    }),
    Known::new(&["w3id.org/dspace/v0.8/context.json"], |table| {
        dsp_prefixed(table, "https://w3id.org/dspace/v0.8/")
    }),
    Known::new(&["w3id.org/edc/connector/management/v2"], edc_management),
    Known::new(&["w3id.org/edc/connector/management/v0.0.1"], |table| {
        edc_management(table);
        w3c(table);
    }),
    Known::new(&["w3id.org/edc/dspace/v0.0.1"], |table| {
        _ = table.prefix("edc", EDC).terms(EDC, "inForceDate")
    }),
    Known {
        urls: &["w3id.org/tractusx/edc/v0.0.1"],
        vocab: Some(EDC),
        declares: None,
        fill: edc_management,
        terms: OnceLock::new(),
    },
    Known {
        urls: &["www.w3.org/ns/tdmrep.jsonld"],
        vocab: None,
        declares: Some(("tdm", TDMREP)),
        fill: |table| _ = table.prefix("tdm", TDMREP).terms(TDMREP, "mine non-research research"),
        terms: OnceLock::new(),
    },
    Known::new(&["w3id.org/catenax/2025/9/policy/context.jsonld"], catenax_2025),
    Known::new(&["w3id.org/tractusx/policy/v1.0.0"], catenax_2024),
    Known::new(
        &[
            "raw.githubusercontent.com/w3c/odrl/refs/heads/master/formal-semantics/ontology/evaluation_request.json",
        ],
        evaluation_request,
    ),
    Known::new(
        &["raw.githubusercontent.com/w3c/odrl/refs/heads/master/formal-semantics/ontology/stow.json"],
        |table| _ = table.prefix("sotw", SOTW).terms(SOTW, "SotW context").links(SOTW, "conditionId"),
    ),
];

impl Known {
    const fn new(urls: &'static [&'static str], fill: fn(&mut Table)) -> Self {
        Self { urls, vocab: None, declares: None, fill, terms: OnceLock::new() }
    }

    pub(super) fn at(url: &str) -> Option<&'static Self> {
        let address = url.strip_prefix("http://").or_else(|| url.strip_prefix("https://"))?;
        std::iter::once(&W3C).chain(&OTHERS).find(|known| known.urls.contains(&address))
    }

    pub(super) fn w3c() -> &'static Terms<'static> {
        W3C.terms()
    }

    pub(super) fn terms(&'static self) -> &'static Terms<'static> {
        self.terms.get_or_init(|| {
            let mut table = Table::default();
            (self.fill)(&mut table);
            table.0
        })
    }
}

#[derive(Default)]
struct Table(Terms<'static>);

impl Table {
    fn define(&mut self, term: &str, definition: Definition<'static>) -> &mut Self {
        self.0.insert(term.into(), definition);
        self
    }

    fn prefix(&mut self, prefix: &str, namespace: &str) -> &mut Self {
        self.define(prefix, Definition::prefix(namespace))
    }

    fn prefixes(&mut self, namespaces: impl IntoIterator<Item = Namespace>) -> &mut Self {
        namespaces.into_iter().fold(self, |table, space| table.prefix(space.prefix(), space.iri()))
    }

    fn alias(&mut self, term: &str, iri: impl Into<Iri>) -> &mut Self {
        self.define(term, Definition::of(Meaning::Iri(iri.into())))
    }

    fn keyword(&mut self, term: &str, keyword: Keyword) -> &mut Self {
        self.define(term, Definition::of(Meaning::Keyword(keyword)))
    }

    fn odrl(&mut self, words: impl IntoIterator<Item = &'static str>) -> &mut Self {
        words.into_iter().fold(self, |table, word| table.alias(word, Iri::odrl(word)))
    }

    /// Defines each word as the name that it has in the namespace.
    fn terms(&mut self, namespace: &str, words: Words) -> &mut Self {
        self.coerced(namespace, words, None)
    }

    /// Likewise for properties whose values are IRIs. ODRL's own need not be marked.
    fn links(&mut self, namespace: &str, words: Words) -> &mut Self {
        self.coerced(namespace, words, Some(Coercion::Id))
    }

    fn coerced(&mut self, namespace: &str, words: Words, coercion: Option<Coercion>) -> &mut Self {
        words.split(' ').fold(self, |table, word| {
            let meaning = Meaning::Iri(Iri::new(&[namespace, word].concat()));
            table.define(word, Definition { coercion: coercion.clone(), ..Definition::of(meaning) })
        })
    }
}

fn w3c(table: &mut Table) {
    let lacks = "type value uid failure operand payeeParty inheritAllowed inheritRelation undefined scope";
    for term in Term::iter().filter(|term| lacks.split(' ').all(|word| word != term.local())) {
        table.alias(term.local(), term);
    }
    let is_current =
        |action: &&StandardAction| action.parent().is_some() || action.descendants().next().is_some();
    let actions = StandardAction::VARIANTS.iter().filter(is_current).map(<&str>::from);
    table
        .odrl(actions.filter(|name| !name.contains(':') && *name != "synchronize"))
        .odrl([LeftOperand::VARIANTS, Operator::VARIANTS, Conflict::VARIANTS].concat())
        .terms(ODRL, "ConflictTerm LeftOperand Operator PartyScope RightOperand policyUsage");
    table.prefixes(Namespace::iter()).keyword("uid", Keyword::Id).keyword("type", Keyword::Type);
}

/// ODRL 2.1's JSON has no context, and keys of its own.
fn odrl_2_1(table: &mut Table) {
    w3c(table);
    let keys = "constraints duties inheritallowed inheritfrom inheritrelation permissions policyprofile \
        prohibitions rightoperand rightoperanddatatype rightoperandunit undefined";
    for (key, term) in keys.split(' ').filter_map(|key| Some((key, words::property(key)?))) {
        table.alias(key, term);
    }
    table
        .keyword("policyid", Keyword::Id)
        .keyword("policytype", Keyword::Type)
        .alias("name", Term::LeftOperand);
}

fn dsp_profile(table: &mut Table) {
    table
        .prefixes([Namespace::Odrl])
        .terms(
            ODRL,
            "Action Agreement Assertion Asset Constraint Duty Offer Permission Policy Prohibition Rule Set",
        )
        .terms(
            ODRL,
            "action assignee assigner duty hasPolicy obligation permission profile prohibition target",
        )
        .terms(ODRL, "and andSequence constraint leftOperand operator or rightOperand xone prohibit use")
        .terms(ODRL, "LeftOperand Operator RightOperand")
        .odrl(Operator::VARIANTS.iter().copied());
}

fn dsp_2025(table: &mut Table) {
    dsp_profile(table);
    table
        .prefixes([Namespace::Dct, Namespace::Xsd])
        .prefix("dcat", DCAT)
        .prefix("dspace", DSP_2025)
        .terms(DCAT, "Catalog DataService Dataset Distribution")
        .terms(DCAT, "accessService catalog dataset distribution endpointDescription endpointURL service")
        .terms(DSP_2025, "ContractAgreementMessage ContractOfferMessage ContractRequestMessage")
        .terms(DSP_2025, "callbackAddress timestamp")
        .links(DSP_2025, "agreement consumerPid offer participantId providerPid")
        .coerced(Namespace::Dct.iri(), "format", Some(Coercion::Vocab));
}

/// The contexts before 2025, under which every key has a prefix.
fn dsp_prefixed(table: &mut Table, namespace: &str) {
    use Namespace::*;
    table.prefixes([Odrl, Xsd, Foaf, Cc, Dct]).prefix("dcat", DCAT).prefix("dspace", namespace);
    let date_time = Coercion::Datatype(Iri::xsd("dateTime"));
    let uri = Coercion::Datatype(Iri::xsd("anyURI"));
    for (prefix, namespace, words, coercion) in [
        ("dct", Dct.iri(), "title", Coercion::Language(Some("en".into()))),
        ("dct", Dct.iri(), "creator", Coercion::Id),
        ("dct", Dct.iri(), "issued modified", date_time.clone()),
        ("dcat", DCAT, "conformsTo theme", Coercion::Id),
        ("dcat", DCAT, "endpointDescription endpointURL", uri.clone()),
        ("dspace", namespace, "agreementId consumerId dataset participantId providerId", Coercion::Id),
        ("dspace", namespace, "callbackAddress", uri),
        ("dspace", namespace, "timestamp", date_time),
    ] {
        for word in words.split(' ') {
            let meaning = Meaning::Iri(Iri::new(&[namespace, word].concat()));
            let definition = Definition { coercion: Some(coercion.clone()), ..Definition::of(meaning) };
            table.define(&format!("{prefix}:{word}"), definition);
        }
    }
}

fn edc_management(table: &mut Table) {
    dsp_profile(table);
    table
        .prefix("edc", EDC)
        .terms(EDC, "ContractAgreement ContractRequest PolicyDefinition")
        .terms(
            EDC,
            "agreementId assetId callbackAddresses consumerId contractSigningDate counterPartyAddress",
        )
        .terms(EDC, "counterPartyId createdAt inForceDate policy privateProperties protocol providerId");
}

fn catenax_2025(table: &mut Table) {
    let words = "access AffiliatesBpnl AffiliatesRegion BusinessPartnerGroup BusinessPartnerNumber \
        ConfidentialInformationMeasures ConfidentialInformationSharing ContractReference ContractTermination \
        DataFrequency DataProvisioningEndDate DataProvisioningEndDurationDays DataUsageEndDate \
        DataUsageEndDefinition DataUsageEndDurationDays ExclusiveUsage FrameworkAgreement JurisdictionLocation \
        JurisdictionLocationReference Liability ManagedLegalEntityBpnl ManagedLegalEntityRegion Membership \
        Precedence UsagePurpose UsageRestriction VersionChanges Warranty WarrantyDefinition WarrantyDuration \
        WarrantyDurationMonths";
    table.prefix("cx-policy", CATENAX_2025).terms(CATENAX_2025, words);
}

fn catenax_2024(table: &mut Table) {
    let words = "ContractReference Dismantler Dismantler.activityType Dismantler.allowedBrands \
        FrameworkAgreement FrameworkAgreement.behavioraltwin FrameworkAgreement.pcf FrameworkAgreement.quality \
        FrameworkAgreement.resiliency FrameworkAgreement.sustainability FrameworkAgreement.traceability \
        Membership UsagePurpose";
    table.prefixes([Namespace::Xsd]).prefix("cx-policy", CATENAX_2024).terms(CATENAX_2024, words);
}

fn evaluation_request(table: &mut Table) {
    table
        .prefix("sotw", SOTW)
        .terms(SOTW, "EvaluationRequest RequestParameter value")
        .links(SOTW, "describesFeature evaluatedAction evaluatedParty evaluatedTarget")
        .alias("requestParameters", Iri::new(&[SOTW, "requestParameter"].concat()));
}
