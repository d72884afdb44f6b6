//! OMA 2.x rights objects as text, and a seeded catalogue of them.

use fastrand::Rng;

const NAMESPACES: &str = concat!(
    r#"xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD" "#,
    r#"xmlns:oma-dd="http://www.openmobilealliance.com/oma-dd""#
);

/// A rights object with these assets and permissions.
pub(crate) fn rights(name: &str, agreement: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<o-ex:rights {NAMESPACES}>
  <o-ex:context>
    <o-dd:version>2.1</o-dd:version>
    <o-dd:uid>urn:example:licence:{name}</o-dd:uid>
  </o-ex:context>
  <o-ex:agreement>
{agreement}  </o-ex:agreement>
</o-ex:rights>
"#
    )
}

/// The asset `cid:work-NUMBER`.
pub(crate) fn asset(number: usize) -> String {
    let context = context(&format!("cid:work-{number}"));
    format!("    <o-ex:asset o-ex:id=\"a{number}\">\n      {context}\n    </o-ex:asset>\n")
}

/// A permission for one action on the asset with this number.
pub(crate) fn permission(action: &str, asset: usize, constraints: &str) -> String {
    let constraint = match constraints {
        "" => String::new(),
        _ => format!("<o-ex:constraint>{constraints}</o-ex:constraint>"),
    };
    format!(
        r#"    <o-ex:permission>
      <o-ex:asset o-ex:idref="a{asset}"/>
      <o-dd:{action}>{constraint}</o-dd:{action}>
    </o-ex:permission>
"#
    )
}

pub(crate) fn count(count: usize) -> String {
    format!("<o-dd:count>{count}</o-dd:count>")
}

pub(crate) fn window(start: &str, end: &str) -> String {
    format!("<o-dd:datetime><o-dd:start>{start}</o-dd:start><o-dd:end>{end}</o-dd:end></o-dd:datetime>")
}

pub(crate) fn individual(party: &str) -> String {
    format!("<o-dd:individual>{}</o-dd:individual>", context(party))
}

fn context(uid: &str) -> String {
    format!("<o-ex:context><o-dd:uid>{uid}</o-dd:uid></o-ex:context>")
}

/// The licence with this number in the catalogue: one to three permissions on an asset of its own.
pub(crate) fn from_catalogue(number: usize) -> String {
    let random = &mut Rng::with_seed(number as u64);
    let mut actions = ["play", "display", "print", "execute"];
    random.shuffle(&mut actions);
    let granted = &actions[..random.usize(1..=3)];
    let permissions = granted.iter().map(|action| permission(action, number, &constraints(action, random)));
    rights(&number.to_string(), &(asset(number) + &permissions.collect::<String>()))
}

/// Any combination of five kinds of constraint, with one or two on average.
fn constraints(action: &str, random: &mut Rng) -> String {
    let mut day = |year| format!("{year}-{:02}-{:02}", random.u8(1..=12), random.u8(1..=28));
    let (start, end) = (day(2026) + "T00:00:00Z", day(2027) + "T23:59:59Z");
    let kinds = [
        (0.5, count(random.usize(1..=100))),
        (0.4, window(&start, &end)),
        (0.2, format!("<o-dd:interval>P{}D</o-dd:interval>", random.u8(1..=90))),
        (
            if action == "print" { 0.0 } else { 0.2 },
            format!("<o-dd:accumulated>PT{}H</o-dd:accumulated>", random.u8(1..=48)),
        ),
        (0.2, individual(&format!("IMSI:00101{:010}", random.u32(..)))),
    ];
    kinds.into_iter().filter(|(chance, _)| random.f64() < *chance).map(|(_, constraint)| constraint).collect()
}

/// A small licence, as REL 1.0 has them: one action with a count, no layout, and no identifier of its own.
pub(crate) fn small(number: usize) -> String {
    let random = &mut Rng::with_seed(number as u64);
    let action = random.choice(["play", "display", "print", "execute"]).unwrap();
    let (asset, count) = (context(&format!("cid:work-{number}")), count(random.usize(1..=100)));
    let namespaces = NAMESPACES.rsplit_once(' ').unwrap().0;
    format!(
        "<o-ex:rights {namespaces}><o-ex:context><o-dd:version>1.0</o-dd:version></o-ex:context>\
        <o-ex:agreement><o-ex:asset>{asset}</o-ex:asset><o-ex:permission><o-dd:{action}>\
        <o-ex:constraint>{count}</o-ex:constraint></o-dd:{action}></o-ex:permission></o-ex:agreement></o-ex:rights>\n"
    )
}
