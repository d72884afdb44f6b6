//! The dearest inputs that we found under the limits, and a cap on memory to run them under.
//!
//! The aim is that each takes at most 1 GiB and 5 s. `cargo test --workspace --test cli memory -- --ignored` fails
//! for any that passes that memory.

use std::process::{Command, Stdio};
use std::time::Duration;

/// In KiB, as Linux counts it.
pub(crate) const MEMORY: u64 = 1 << 20;

/// Just under the limit on nodes.
const NODES: usize = 790_000;

/// An input, the language that it is translated to, and the exit status of that.
pub(crate) struct Dear {
    pub title: &'static str,
    pub text: fn() -> String,
    pub to: &'static str,
    pub status: i32,
}

pub(crate) const DEAREST: [Dear; 13] = [
    Dear { title: "ODRL rules with a count", text: counted_rules, to: "xrml", status: 0 },
    Dear { title: "unknown keys in an ODRL rule", text: || keys(NODES), to: "xrml", status: 2 },
    Dear { title: "fewer such keys", text: || keys(NODES / 10), to: "xrml", status: 1 },
    Dear { title: "unknown elements in RDF/XML", text: rdf_elements, to: "xrml", status: 1 },
    Dear {
        title: "unknown parts of an XrML licence",
        text: || xrml("", &strays(NODES / 4)),
        to: "odrl",
        status: 1,
    },
    Dear { title: "misplaced OMA elements", text: oma_elements, to: "odrl", status: 1 },
    Dear { title: "OMA permissions with a count", text: oma_permissions, to: "oma", status: 0 },
    Dear { title: "an xone of attributes", text: || choice("xone", 440, "#", "y"), to: "xrml", status: 3 },
    Dear { title: "an or of values", text: || choice("or", 20_000, "v", "y#"), to: "xrml", status: 3 },
    Dear { title: "unknown XrML conditions", text: || xrml_conditions(NODES), to: "odrl", status: 2 },
    Dear { title: "fewer such conditions", text: || xrml_conditions(NODES / 4), to: "odrl", status: 1 },
    Dear { title: "unknown OMA attributes", text: || oma_attributes(NODES), to: "odrl", status: 2 },
    Dear { title: "fewer such attributes", text: || oma_attributes(NODES / 8), to: "odrl", status: 1 },
];

/// The pattern `count` times, with a number in place of each `#`.
fn numbered(count: usize, pattern: &str, between: &str) -> String {
    Vec::from_iter((0..count).map(|number| pattern.replace('#', &number.to_string()))).join(between)
}

fn strays(count: usize) -> String {
    numbered(count, "<e:c#/>", "")
}

fn policy(permissions: &str) -> String {
    let head =
        r#""@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:policy""#;
    format!(r#"{{{head}, "permission": [{permissions}]}}"#)
}

fn permission(asset: &str, members: &str) -> String {
    format!(r#"{{"action": "print", "target": "cid:{asset}", {members}}}"#)
}

fn counted_rules() -> String {
    let count = r#""constraint": {"leftOperand": "count", "operator": "lteq", "rightOperand": 5}"#;
    policy(&numbered(60_000, &permission("#", count), ","))
}

fn keys(count: usize) -> String {
    policy(&permission("a", &numbered(count, r##""k#": 1"##, ",")))
}

fn choice(connective: &str, count: usize, attribute: &str, value: &str) -> String {
    let test = format!(
        r#"{{"leftOperand": "urn:example:{attribute}", "operator": "eq", "rightOperand": "{value}"}}"#
    );
    policy(&permission(
        "a",
        &format!(r#""constraint": {{"{connective}": [{}]}}"#, numbered(count, &test, ",")),
    ))
}

fn rdf_elements() -> String {
    let odrl = "http://www.w3.org/ns/odrl/2/";
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='{odrl}' xmlns:e='urn:example:'>\
         <Set rdf:about='urn:example:policy'><permission><Permission><action rdf:resource='{odrl}print'/>\
         <target rdf:resource='cid:a'/>{}</Permission></permission></Set></rdf:RDF>",
        strays(NODES / 10)
    )
}

fn xrml(in_grant: &str, in_licence: &str) -> String {
    let [r, mx] = ["R", "MX"].map(|part| format!("urn:mpeg:mpeg21:2003:01-REL-{part}-NS"));
    format!(
        "<license xmlns='{r}' xmlns:mx='{mx}' xmlns:e='urn:example:'><grant><mx:print/><digitalResource>\
         <nonSecureIndirect URI='cid:a'/></digitalResource>{in_grant}</grant>{in_licence}</license>"
    )
}

fn xrml_conditions(count: usize) -> String {
    xrml(&format!("<allConditions>{}</allConditions>", strays(count)), "")
}

fn oma(permissions: &str) -> String {
    format!(
        "<rights xmlns='http://odrl.net/1.1/ODRL-EX' xmlns:d='http://odrl.net/1.1/ODRL-DD' xmlns:e='urn:example:'>\
         <context><d:version>2.0</d:version><d:uid>urn:example:rights</d:uid></context><agreement>\
         <asset><context><d:uid>cid:a</d:uid></context></asset>{permissions}</agreement></rights>"
    )
}

fn oma_print(constraints: &str) -> String {
    format!("<permission><d:print><constraint>{constraints}</constraint></d:print></permission>")
}

fn oma_elements() -> String {
    oma(&oma_print(&"<d:play/>".repeat(NODES)))
}

fn oma_attributes(count: usize) -> String {
    oma(&format!("<permission><d:print {}/></permission>", numbered(count, "e:a#='1'", " ")))
}

fn oma_permissions() -> String {
    oma(&numbered(NODES / 4, &oma_print("<d:count>1#</d:count>"), ""))
}

/// How a command ended.
pub(crate) struct Ending {
    /// `None` if it was stopped at the cap.
    pub status: Option<i32>,
    /// The most resident memory that was seen, in KiB.
    pub memory: u64,
}

/// Runs a command, and stops it once it has had more than `cap` KiB resident. Needs Linux.
///
/// A limit of the system would count addresses, of which an allocator reserves far more than it uses.
pub(crate) fn capped(command: &mut Command, cap: u64) -> Ending {
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut memory = 0;
    loop {
        if let Some(status) = child.try_wait().unwrap() {
            return Ending { status: status.code(), memory };
        }
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
        memory = peak.map_or(memory, |peak| peak.parse().unwrap());
        if memory > cap {
            child.kill().unwrap();
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}
