//! The ways in which a licence can grow, and histories that it allows.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::kit::oma;

/// What tells the rules of a licence apart.
#[derive(Clone, Copy, PartialEq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Shape {
    /// Each has an asset of its own.
    Assets,
    /// One asset, and a window for each.
    Windows,
    /// One asset, and a party for each.
    Parties,
    /// One asset, and another count for each.
    Counts,
    /// Nothing: there is one rule, and it has all the assets.
    Collection,
    /// Each asset has a permission, and a prohibition during a window.
    Prohibitions,
    /// One permission, and a prohibition for each of many windows.
    Blackouts,
}

/// Every count is at least this, so that no history of [`Shape::history`] exhausts a licence.
const LEAST_COUNT: usize = 1_000_000;

/// A time on the day with this number. Months have 25 such days.
fn time(day: usize, of_day: &str) -> String {
    format!("{}-{:02}-{:02}T{of_day}Z", 2026 + day / 300, 1 + day / 25 % 12, 1 + day % 25)
}

fn party(number: usize) -> String {
    format!("IMSI:00101{number:010}")
}

/// What a licence with these rules is called.
fn name(rules: &[usize]) -> String {
    if let [rule] = rules { rule.to_string() } else { "large".into() }
}

impl Shape {
    /// The language in which [`licence`](Self::licence) writes it.
    pub(crate) fn language(self) -> &'static str {
        if matches!(self, Self::Prohibitions | Self::Blackouts) { "odrl" } else { "oma" }
    }

    pub(crate) fn extension(self) -> &'static str {
        if self.language() == "odrl" { "jsonld" } else { "xml" }
    }

    /// Whether an index can tell its rules apart once each is a licence of its own.
    pub(crate) fn is_divisible(self) -> bool {
        matches!(self, Self::Assets | Self::Windows | Self::Parties | Self::Prohibitions)
    }

    /// A licence with the rules of these numbers, in this order.
    pub(crate) fn licence(self, rules: &[usize]) -> String {
        if self.language() == "odrl" { self.policy(rules) } else { self.rights(rules) }
    }

    fn asset(self, rule: usize) -> usize {
        if matches!(self, Self::Assets | Self::Collection | Self::Prohibitions) { rule } else { 0 }
    }

    /// The rules that are the first to name their asset.
    fn one_for_each_asset(self, rules: &[usize]) -> impl Iterator<Item = usize> {
        let mut seen = BTreeSet::new();
        rules.iter().copied().filter(move |&rule| seen.insert(self.asset(rule)))
    }

    fn rights(self, rules: &[usize]) -> String {
        let permission = |&rule: &usize| {
            let constraints = match self {
                Self::Windows => {
                    oma::count(LEAST_COUNT) + &oma::window(&time(rule, "08:00:00"), &time(rule, "17:59:59"))
                }
                Self::Parties => oma::count(LEAST_COUNT) + &oma::individual(&party(rule)),
                Self::Counts => oma::count(LEAST_COUNT + rule),
                _ => oma::count(LEAST_COUNT),
            };
            oma::permission("play", self.asset(rule), &constraints)
        };
        let assets: String =
            self.one_for_each_asset(rules).map(|rule| oma::asset(self.asset(rule))).collect();
        let permissions = match self {
            Self::Collection => permission(&0).replace(r#"<o-ex:asset o-ex:idref="a0"/>"#, ""),
            _ => rules.iter().map(permission).collect(),
        };
        oma::rights(&name(rules), &(assets + &permissions))
    }

    fn policy(self, rules: &[usize]) -> String {
        let permission = |rule| json!({"action": "play", "target": format!("cid:work-{}", self.asset(rule))});
        let prohibition = |&rule: &usize| {
            let bound = |operator, of_day| {
                let time = json!({"@value": time(rule, of_day), "@type": "xsd:dateTime"});
                json!({"leftOperand": "dateTime", "operator": operator, "rightOperand": time})
            };
            let mut prohibition = permission(rule);
            prohibition["constraint"] = json!([bound("gteq", "20:00:00"), bound("lt", "22:00:00")]);
            prohibition
        };
        let policy = json!({
            "@context": "http://www.w3.org/ns/odrl.jsonld",
            "@type": "Set",
            "uid": format!("urn:example:licence:{}", name(rules)),
            "conflict": "prohibit",
            "permission": self.one_for_each_asset(rules).map(permission).collect::<Value>(),
            "prohibition": rules.iter().map(prohibition).collect::<Value>(),
        });
        format!("{policy:#}")
    }

    /// Uses, no two at one time, that are spread evenly over a licence with so many rules.
    pub(crate) fn history(self, rules: usize, uses: usize) -> String {
        let line = |number: usize| {
            let (rule, second) = (number % rules, number / rules);
            let at =
                time(rule, &format!("{:02}:{:02}:{:02}", 8 + second / 3600, second / 60 % 60, second % 60));
            let (asset, party) = (self.asset(rule), party(rule));
            // A use that states a membership is held against the collections that licences close.
            let more = if self == Self::Prohibitions {
                format!(", part_of: {{\"{party}\": [staff]}}")
            } else {
                String::new()
            };
            format!(
                "  - {{action: play, asset: \"cid:work-{asset}\", party: \"{party}\", at: \"{at}\"{more}}}\n"
            )
        };
        format!("uses:\n{}", (0..uses).map(line).collect::<String>())
    }

    /// The flags for a request that such a licence allows after such a history.
    pub(crate) fn request(self, rules: usize) -> String {
        let rule = rules - 1;
        let (asset, party, at) = (self.asset(rule), party(rule), time(rule, "17:00:00"));
        format!("--action play --asset cid:work-{asset} --party {party} --at {at}")
    }
}
