use super::*;
use crate::options::SettingValue;
use crate::xml::{self, Element};

fn sweep(settings: &[(&str, &str)]) -> Sweep {
    let value =
        |&(name, value): &(&str, &str)| SettingValue { name: name.into(), value: value.into(), file: None };
    Sweep::new(&ReadOptions { settings: settings.iter().map(value).collect(), ..ReadOptions::default() })
}

#[test]
fn a_foreign_term_is_sorted_by_its_place() {
    let fate = |sweep: &Sweep, place| sweep.sort(&Leftover::new("urn:x:", "ends", place));
    let places = [Place::OnTheWay, Place::OnNameless, Place::OnNamed, Place::Aside];
    let fates = |settings| places.map(|place| fate(&sweep(settings), place));
    use Fate::*;
    assert_eq!(fates(&[]), [Restriction, Restriction, Description, Unread]);
    assert_eq!(fates(&[("strict", "")]), [Restriction, Restriction, Description, Restriction]);
    assert_eq!(fates(&[("strict", ""), ("describes", "urn:x")]), [Description; 4]);
    assert_eq!(fates(&[("describes", "urn:x:en")]), [Description; 4]);
    assert_eq!(fates(&[("describes", "urn:x:starts")]), fates(&[]));
}

#[test]
fn description_cannot_hide_a_term_of_rights_or_pick_out_the_nameless() {
    let creator = |place| Leftover::new("http://purl.org/dc/terms/", "creator", place);
    assert_eq!(sweep(&[]).sort(&creator(Place::OnTheWay)), Fate::Description);
    assert_eq!(sweep(&[]).sort(&creator(Place::OnNameless)), Fate::Restriction);
    assert_eq!(
        sweep(&[]).sort(&Leftover { holds_rights: true, ..creator(Place::OnNamed) }),
        Fate::Restriction
    );
}

#[test]
fn all_that_is_not_marked_is_swept_once() {
    let root = xml::parse(
        "<a xmlns:r='urn:r' id='1' n='2' xml:lang='en'>loose<b k='3'>kept<c/></b><title>t</title><d><r:e/></d></a>",
    )
    .unwrap();
    assert_eq!(root.take_value("id"), Some("1"));
    assert_eq!(root.children[0].take_text(), "kept");
    let is_rights_term = |element: &Element| element.name.namespace == "urn:r";
    let found = |element, place| -> Vec<_> {
        let strays = sweep(&[]).xml(element, place, &is_rights_term);
        strays.into_iter().map(|stray| format!("{} {:?}", stray.term, stray.fate)).collect()
    };
    assert_eq!(found(&root.children[0], Place::OnTheWay), ["k Restriction", "c Restriction"]);
    assert_eq!(
        found(&root, Place::Aside),
        ["n Unread", "text in a Unread", "title Description", "d Restriction"]
    );
    assert!(found(&root, Place::Aside).is_empty());
}
