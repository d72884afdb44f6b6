//! ODRL XML of each version, and plain ODRL 1.1.

use super::*;

fn document(content: &str) -> String {
    format!("<Policy xmlns='O/' xmlns:o='O/' xmlns:x='urn:example:' uid='urn:example:p' type='O/Set'>{content}</Policy>")
        .replace("O/", "http://www.w3.org/ns/odrl/2/")
}

#[test]
fn references_share_a_node() {
    let content = "<permission><asset id='a' uid='urn:example:a' relation='O/output'/><constraint idref='c'/><duty uid='#d'/></permission>
        <permission><asset idref='a'/><constraint name='O/xone' rightOperand='#c #e'/><duty uid='d'><action name='o:inform'/></duty></permission>
        <constraint id='c' name='O/count' operator='O/lt' rightOperand='2' dataType='xsd:integer'/><constraint id='e' name='O/event'/>";
    let expected = "ex:p a :Set ; :permission [ :output ex:a ; :constraint _:c ; :duty <d> ],
        [ :output ex:a ; :constraint [ :xone ( _:c [ :leftOperand :event ] ) ] ; :duty <d> ] .
        <d> :action :inform . _:c :leftOperand :count ; :operator :lt ; :rightOperand 2 .";
    reads_as(&document(content), expected);
}

#[test]
fn what_is_unknown_stays_on_the_rule() {
    let content = "<permission until='x'><constrain max='1'/><x:if>y</x:if><party uid='urn:example:b' function='O/assignee' scope='O/All'/>
        <asset uid='urn:example:a' only='z'/></permission>";
    let expected =
        "ex:p a :Set ; :permission [ <until> 'x' ; :constrain [ <max> '1' ] ; ex:if 'y' ; :assignee ex:b ;
        <assignee_scope> :All ; :target ex:a ; <only> 'z' ] .";
    reads_as(&document(content), expected);
}

#[test]
fn spaces_separate_values_only_for_a_set() {
    let content = "<constraint operator='O/isAnyOf' rightOperand='a b'/><constraint operator='O/eq' rightOperand='a b'/>";
    let expected = "ex:p a :Set ; :constraint [ :operator :isAnyOf ; :rightOperand 'a', 'b' ], [ :operator :eq ; :rightOperand 'a b' ] .";
    reads_as(&document(content), expected);
}

#[test]
fn a_bad_reference_is_refused() {
    assert_eq!(
        fault(&document("\n<permission><constraint idref='c'/></permission>")),
        "2:13 no element has the id `c`"
    );
    assert_eq!(
        fault(&document("<asset id='c'/>\n<duty idref='c'/>")),
        "2:1 `c` is the id of `asset`, not of `duty`"
    );
    assert_eq!(fault(&document("<asset id='c'/>\n<asset id='c'/>")), "2:1 a second element has the id `c`");
}

#[test]
fn a_newsml_item_gives_its_policies() {
    let item = format!(
        "<newsItem><rightsExpressionXML langid='http://www.w3.org/ns/odrl/2/'>{}</rightsExpressionXML>
         <rightsExpressionData>{{\"policyid\": \"urn:example:q\", \"policytype\": \"Offer\"}}</rightsExpressionData>
         <rightsExpressionData langid='urn:example:other'>all</rightsExpressionData></newsItem>",
        document("")
    );
    let (graph, warnings) = try_read(&item).unwrap();
    assert_eq!(graph.fingerprint(), turtle("ex:p a :Set . ex:q a :Offer .").fingerprint());
    assert!(warnings.contains("`urn:example:other`, not in ODRL"));
}

#[test]
fn odrl_1_1_is_mapped_where_it_maps() {
    let rights = "<x:rights xmlns:x='http://odrl.net/1.1/ODRL-EX' xmlns='http://odrl.net/1.1/ODRL-DD'><x:agreement>
        <x:context><uid>urn:example:p</uid></x:context>
        <x:asset><x:context><uid>urn:example:a</uid></x:context><KeyInfo>secret</KeyInfo></x:asset>
        <x:permission><x:constraint><count>2</count></x:constraint><print/>
          <play><x:constraint><cpu>7</cpu></x:constraint><x:requirement><attribution/></x:requirement></play></x:permission>
        <x:party><x:context><uid>urn:example:b</uid></x:context></x:party></x:agreement></x:rights>";
    let expected = "ex:p a :Agreement ; :permission [ :action :print ; :target ex:a ; :assignee ex:b ; :constraint _:c ],
        [ :action <urn:rel:action:play-timed> ; :target ex:a ; :assignee ex:b ; :constraint _:c ;
          <http://odrl.net/1.1/ODRL-DD#cpu> '7' ; :duty [ :action :attribute ] ] .
        _:c :leftOperand :count ; :operator :lteq ; :rightOperand 2 .";
    assert!(reads_as(rights, expected).contains("plain ODRL 1.1, not OMA"));
}
