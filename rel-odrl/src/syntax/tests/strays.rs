//! What no statement of RDF stands for is kept as a stray, or reported.

use rel_core::accounting::STRICT;

use super::*;
use crate::graph::{STRAY, Term};

/// The strays on the permissions of a document, and how many stand aside, where they are unread.
fn strays(text: &str, sweep: Sweep) -> (Vec<String>, usize) {
    let mut notes = Notes::default();
    let graph = crate::syntax::read(&source(text), &[], sweep, &mut notes)
        .unwrap_or_else(|error| panic!("{text}: {error}"))
        .sentence;
    let links = graph.nodes().flat_map(|(_, node)| node.all(Term::Permission));
    let permissions: Vec<_> = links.filter_map(|link| graph.resolve(&link.value)).collect();
    let on = |wanted: bool| -> Vec<String> {
        let nodes = graph.nodes().filter(|(id, _)| permissions.contains(id) == wanted);
        let properties = nodes.flat_map(|(_, node)| &node.statements).map(|said| said.property.to_string());
        properties.filter_map(|property| Some(property.strip_prefix(STRAY)?.to_owned())).collect()
    };
    (on(true), on(false).len())
}

fn strict() -> Sweep {
    let mut options = rel_core::ReadOptions::default();
    options.settings.push(rel_core::SettingValue {
        name: STRICT.name.into(),
        value: String::new(),
        file: None,
    });
    Sweep::new(&options)
}

#[test]
fn an_empty_value_never_widens_a_permission_in_silence() {
    for (of_policy, of_rule, restriction, unread) in [
        ("", r#""assignee": null"#, Some("empty-assignee"), 1),
        ("", r#""target": {"@set": []}"#, Some("empty-target"), 0),
        (r#""assignee": {"@value": null},"#, r#""duty": []"#, Some("empty-assignee"), 1),
        (r#""target": "urn:a","#, r#""target": null"#, None, 1),
        ("", r#""constraint": null"#, None, 1),
        ("", r#""constraint": [null]"#, Some("empty-constraint"), 0),
        (r#""prohibition": [null],"#, r#""constraint": []"#, Some("empty-prohibition"), 0),
        ("", r#""urn:example:countries": []"#, Some("empty-countries"), 0),
        (r#""urn:example:tags": [],"#, r#""dct:title": null, "comment": []"#, None, 0),
    ] {
        let text = policy(&format!(r#"{of_policy} "permission": {{"action": "play", {of_rule}}}"#));
        let expected = (Vec::from_iter(restriction.map(String::from)), unread);
        assert_eq!(strays(&text, Sweep::default()), expected, "{text}");
        assert_eq!(strays(&text, strict()).0.is_empty(), restriction.is_none() && unread == 0, "{text}");
    }
}

#[test]
fn a_stray_does_not_change_a_fingerprint() {
    let with = |more: &str| read(&policy(&format!(r#""permission": {{"action": "play"{more}}}"#)));
    let (plain, with_null) = (with(""), with(r#", "assignee": null"#));
    assert!(plain != with_null && plain.fingerprint() == with_null.fingerprint());
}

const ODRL_2: &str = "<o:Policy xmlns:o='http://www.w3.org/ns/odrl/2/' xmlns:x='urn:x:' xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'
    uid='urn:p' type='o:Set'><x:note>n</x:note><x:see rdf:resource='urn:s'></x:see><o:permission><o:asset id='a' uid='urn:a'></o:asset>
    <o:asset idref='a'></o:asset><o:party uid='urn:b' function='o:assignee'></o:party><o:action name='o:play'></o:action>
    <o:constraint name='o:or' rightOperand='#c'></o:constraint><o:duty><o:action name='o:inform'></o:action></o:duty></o:permission>
    <o:constraint id='c' name='o:count' operator='o:lt' rightOperand='2'></o:constraint></o:Policy>";

const ODRL_1_1: &str = "<e:rights xmlns:e='http://odrl.net/1.1/ODRL-EX' xmlns:d='http://odrl.net/1.1/ODRL-DD' xmlns:x='urn:x:'
    xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><e:context><d:uid>urn:p</d:uid></e:context><e:agreement>
    <e:asset><e:context><d:uid>urn:a</d:uid></e:context></e:asset>
    <e:party><e:context><d:uid>urn:b</d:uid></e:context><e:rightsholder></e:rightsholder></e:party>
    <e:permission><e:context></e:context><d:play><e:constraint><d:count><d:fixed>2</d:fixed></d:count>
    <d:datetime><d:end>2030-01-01</d:end></d:datetime><d:spatial><e:context><d:uid>urn:gr</d:uid></e:context></d:spatial></e:constraint>
    <e:requirement><d:attribution></d:attribution></e:requirement></d:play></e:permission></e:agreement></e:rights>";

/// All that reading a document gives.
fn result(text: &str) -> Option<(Graph, Vec<String>)> {
    let mut notes = Notes::default();
    let graph = crate::syntax::read(&source(text), &[], Sweep::default(), &mut notes).ok()?.sentence;
    Some((graph, notes.left_behind.into_iter().collect()))
}

#[test]
fn nothing_that_is_planted_in_xml_is_lost() {
    for clean in [ODRL_2, ODRL_1_1] {
        assert_eq!(strays(clean, strict()), Default::default());
        let before = result(clean);
        for (at, _) in clean
            .match_indices('>')
            .filter(|(at, _)| !clean[..*at].rsplit('<').next().unwrap().starts_with('/'))
        {
            for planted in [
                " x:until='1'>",
                " until='1'>",
                " xml:until='1'>",
                " rdf:parseType='1'>",
                " uid='urn:z'>",
                ">only",
                "><x:until/>",
                "><until/>",
            ] {
                let text = [&clean[..at], planted, &clean[at + 1..]].concat();
                assert!(result(&text) != before, "{text}");
            }
        }
    }
}

#[test]
fn a_stray_on_the_way_to_a_use_is_on_its_rule() {
    for (clean, old, new, term) in [
        (ODRL_2, "<o:asset idref='a'", "<o:asset idref='a' uid='urn:z'", "uid"),
        (ODRL_2, "<o:party", "<o:party relation='o:target'", "relation"),
        (ODRL_2, "<o:permission>", "<o:permission><rdf:Description x:until='1'/>", "rdf:Description"),
        (ODRL_1_1, "<e:permission>", "<e:permission x:until='1'>", "x:until"),
        (ODRL_1_1, "<d:play>", "<d:play>only once", "text-in-d:play"),
        (ODRL_1_1, "<d:uid>urn:a", "<d:count>1</d:count><d:uid>urn:a", "d:count"),
        (ODRL_1_1, "<d:uid>urn:p", "<d:count>1</d:count><d:uid>urn:p", "d:count"),
    ] {
        assert_eq!(strays(&clean.replace(old, new), Sweep::default()).0, [term]);
    }
}

#[test]
fn a_rights_expression_that_is_passed_over_is_unread() {
    let encoded = serde_json::Value::from(policy(r#""permission": {"action": "play"}"#));
    let news_ml = |more: &str| {
        format!("<item><title>t</title><rightsExpressionXML>{ODRL_2}</rightsExpressionXML>{more}</item>")
    };
    let ninjs = |more: &str| format!(r#"{{"rightsInfo": {{"encodedRights": {encoded}, {more}}}}}"#);
    for item in [
        news_ml("<rightsExpressionData langid='urn:other'>none</rightsExpressionData>"),
        news_ml("<rightsExpressionData>{</rightsExpressionData>"),
        news_ml("<rightsExpressionXML><other/></rightsExpressionXML>"),
        news_ml("<prohibition xmlns='http://www.w3.org/ns/odrl/2/'/>"),
        news_ml("<rightsInfo validto='2020-01-01'/>"),
        news_ml(ODRL_2),
        ninjs(r#""linkedRights": "https://example.com/r""#),
        ninjs(r#""encodedRights": "{""#),
    ] {
        assert_eq!(strays(&item, Sweep::default()), (Vec::new(), 1), "{item}");
        assert_eq!(strays(&item, strict()).0.len(), 1, "{item}");
    }
    assert_eq!(strays(&news_ml(""), strict()), Default::default());
}

#[test]
fn a_base_is_refused_only_where_it_is_needed() {
    let based = ODRL_2.replace("uid='urn:p'", "uid='urn:p' xml:base='http://example.com/'");
    assert_same(&read(&based), &read(ODRL_2));
    assert!(fault(&based.replace("urn:a", "a")).contains("`xml:base` could change the identifier `a`"));
}
