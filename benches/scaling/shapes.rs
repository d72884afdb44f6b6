//! The ways in which a licence can grow, and histories that it allows.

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

impl Shape {
    /// The language in which [`licence`](Self::licence) writes it.
    pub(crate) fn language(self) -> &'static str {
        if matches!(self, Self::Prohibitions | Self::Blackouts) { "odrl" } else { "oma" }
    }

    /// A licence with the rules of these numbers, in this order.
    pub(crate) fn licence(self, rules: &[usize]) -> String {
        if self.language() == "odrl" { self.policy(rules) } else { self.rights(rules) }
    }

    fn asset(self, rule: usize) -> usize {
        if matches!(self, Self::Assets | Self::Prohibitions) { rule } else { 0 }
    }

    /// The rules that are the first to name their asset.
    fn one_for_each_asset(self, rules: &[usize]) -> impl Iterator<Item = usize> {
        rules.iter().copied().filter(move |&rule| self.asset(rule) == rule)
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
        let assets = self.one_for_each_asset(rules).map(oma::asset);
        oma::rights("large", &assets.chain(rules.iter().map(permission)).collect::<String>())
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
            "uid": "urn:example:licence:large",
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
            format!("  - {{action: play, asset: \"cid:work-{asset}\", party: \"{party}\", at: \"{at}\"}}\n")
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
