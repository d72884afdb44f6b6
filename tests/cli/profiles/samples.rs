//! For each sample policy of EDC, Catena-X and TDMRep, a request that its author means to permit and one to deny.
//! The requests are model-labelled.

use std::collections::BTreeSet;
use std::path::Path;

use rel_translator::Licence;
use serde_json::{Value, json};

use crate::kit::{rel_with_input, root};

const TERMS: &str = "--context FrameworkAgreement=DataExchangeGovernance:1.0";
const USE: &str = "--action use --asset data";

/// Each file, with the flags that both requests have, then those that are permitted and those that are denied.
/// `None` for the second says that the policy permits nothing.
fn policies() -> Vec<(&'static str, String, Option<&'static str>, &'static str)> {
    let catenax = format!("{USE} {TERMS} --context ContractReference=x12345");
    let restricted = |end| {
        format!(
            "{USE} {TERMS} --conflict prohibit --context UsagePurpose=cx.pcf.base:1 --context DataUsageEndDefinition={end}"
        )
    };
    let contracts: String =
        ["ContractID250620197", "AGB9832", "ContractConstraint_Warranty", "ContractConstraint_DataQuality"]
            .map(|contract| format!(" --context ContractReference={contract}"))
            .concat();
    let clauses: String = "Precedence=cx.precedence.contractReference:1 VersionChanges=cx.versionChanges.minor:1
        DataFrequency=cx.dataFrequency.unlimited:1 ExclusiveUsage=cx.exclusiveUsage.dataConsumer:1
        UsagePurpose=cx.circular.dpp:1 AffiliatesBpnl=BPNL489012567123 ManagedLegalEntityBpnl=BPNL125671234890
        Warranty=cx.warranty.contractReference:1 WarrantyDurationMonths=6 Liability=cx.grossNegligence:1
        ConfidentialInformationMeasures=cx.confidentiality.measures:1 ConfidentialInformationSharing=cx.sharing.affiliates:1
        JurisdictionLocationReference=cx.location.contractReference:1 UsageRestriction=none"
        .split_whitespace()
        .map(|clause| format!(" --context {clause}"))
        .collect();
    let individual = restricted("cx.dataUsageEnd.unlimited:1") + &contracts;
    let industry = Some("--context UsagePurpose=cx.core.industrycore:1");
    let unrestricted = Some("--context UsageRestriction=none");
    let breaches = "--context UsageRestriction=cx.thirdParty.forbidden:1 --context UsageRestriction=cx.manipulation.forbidden:1";
    let (in_eu, in_us) = (Some("--context location=eu"), "--context location=us");
    let mining = "--action tdm:mine --asset page";
    vec![
        ("catenax/example_usage_policy.json", catenax.clone(), industry, "--context UsagePurpose=resale"),
        ("catenax/example_usage_policy_expanded.json", catenax, industry, "--context UsagePurpose=resale"),
        (
            "catenax/samples/access-policy.json",
            "--action access --asset data --context Membership=active".into(),
            Some("--context BusinessPartnerNumber=BPNL012345678910"),
            "--context BusinessPartnerNumber=BPNL000000000000",
        ),
        (
            "catenax/samples/usage-policy-sample.json",
            restricted("cx.dataUsageEnd.unlimited"),
            unrestricted,
            breaches,
        ),
        (
            "catenax/samples/usage-policy-individual-constraints-sample.json",
            individual.clone(),
            unrestricted,
            breaches,
        ),
        (
            "catenax/samples/usage-policy-comprehensive-sample.json",
            individual + &clauses,
            Some("--context AffiliatesRegion=cx.region.europe:1"),
            "--context AffiliatesRegion=cx.region.asia:1",
        ),
        (
            "edc-connector/policy.json",
            "--asset http://example.com/asset:9898.movie".into(),
            Some("--action play"),
            "--action sell",
        ),
        ("edc-samples/policy-01-policy-enforcement/create-policy.json", USE.into(), in_eu, in_us),
        (
            "edc-samples/policy-01-policy-enforcement/contract-request.json",
            "--action use --asset test-document".into(),
            in_eu,
            in_us,
        ),
        // These two have no rule. EDC takes that for no restriction; ODRL grants nothing that is not permitted.
        ("edc-samples/transfer-01-negotiation/create-policy.json", USE.into(), None, ""),
        (
            "edc-samples/transfer-01-negotiation/negotiate-contract.json",
            "--action use --asset assetId".into(),
            None,
            "",
        ),
        (
            "tractusx-profiles/policy.sample.json",
            USE.into(),
            Some(TERMS),
            "--context FrameworkAgreement=Pcf:1.0",
        ),
        (
            "tractusx-profiles/policy.sample.playground.json",
            USE.into(),
            Some(TERMS),
            "--context FrameworkAgreement=Pcf:1.0",
        ),
        (
            "tractusx-profiles/policy.sample.contract.reference.json",
            USE.into(),
            Some("--context ContractReference=12345"),
            "--context ContractReference=54321",
        ),
        (
            "tractusx-profiles/policy.sample.purpose.json",
            USE.into(),
            Some("--context UsagePurpose=trace.aspects:1.0"),
            "--context UsagePurpose=resale",
        ),
        ("../../tdmrep/policy-consent.json", mining.into(), Some("--fulfilled obtainConsent"), ""),
        (
            "../../tdmrep/policy-fee.json",
            format!("{mining} --context purpose=tdm:non-research"),
            Some("--fulfilled compensate"),
            "",
        ),
    ]
}

fn ask(policy: &[u8], flags: &str, status: i32) {
    rel_with_input(&Vec::from_iter(["eval", "-"].into_iter().chain(flags.split_whitespace())), policy)
        .exits(status);
}

fn files(folder: &Path) -> Vec<std::path::PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path().canonicalize().unwrap());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn each_sample_policy_permits_and_denies_what_its_author_means() {
    let (corpus, mut tried) = (root().join("../shared/corpus/odrl/dataspace"), BTreeSet::new());
    for (file, both, permitted, denied) in policies() {
        let policy = std::fs::read(corpus.join(file)).unwrap();
        permitted.into_iter().for_each(|flags| ask(&policy, &format!("{both} {flags}"), 0));
        ask(&policy, &format!("{both} {denied}"), 1);
        tried.insert(corpus.join(file).canonicalize().unwrap());
    }
    let folders =
        ["catenax", "edc-connector", "edc-samples", "tractusx-edc", "tractusx-profiles", "../../tdmrep"];
    for file in folders.iter().flat_map(|folder| files(&corpus.join(folder))).filter(|it| !tried.contains(it))
    {
        let is_json = file.extension().is_some_and(|it| it == "json");
        assert!(
            !is_json || Licence::read("sample", std::fs::read(&file).unwrap(), &Default::default()).is_err(),
            "{file:?}"
        );
    }
}

#[test]
#[ignore = "needs the corpus in ../shared"]
fn each_sample_constraint_holds_and_fails() {
    let samples = files(&root().join("../shared/corpus/odrl/dataspace/catenax/samples"));
    let samples: Vec<_> =
        samples.iter().filter(|it| it.to_str().unwrap().ends_with("constraint-sample.json")).collect();
    for file in &samples {
        let constraint: Value = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
        let contexts =
            ["odrl", "context"].map(|it| format!("https://w3id.org/catenax/2025/9/policy/{it}.jsonld"));
        let policy = json!({"@context": contexts, "@type": "Set", "permission": {"action": "use", "constraint": constraint}});
        let (left, right) = (constraint["leftOperand"].as_str().unwrap(), &constraint["rightOperand"]);
        let values = right.as_array().map_or(std::slice::from_ref(right), Vec::as_slice);
        let flag = |value: &Value| format!(" --context {left}={}", value.to_string().trim_matches('"'));
        let (holds, fails) = match left.contains("EndDate") || left.contains("EndDurationDays") {
            true => ("--at 2023-10-04".into(), "--at 2023-10-05".into()),
            false => (values.iter().map(flag).collect::<String>(), flag(&0.into())),
        };
        for (flags, status) in [(holds, 0), (fails, 1)] {
            ask(policy.to_string().as_bytes(), &format!("{USE} --signed 2023-10-03 {flags}"), status);
        }
    }
    assert_eq!(samples.len(), 29);
}
