// The licences and logs that the examples are made of.

export const ALBUM = `<!-- Ten plays of either song in 2026, and two prints of the
     booklet until the end of June. -->
<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX"
             xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
  <o-ex:context>
    <o-dd:version>2.0</o-dd:version>
    <o-dd:uid>urn:example:licence:album</o-dd:uid>
  </o-ex:context>
  <o-ex:agreement>
    <o-ex:asset o-ex:id="a">
      <o-ex:context><o-dd:uid>cid:song-a</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:asset o-ex:id="b">
      <o-ex:context><o-dd:uid>cid:song-b</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:asset o-ex:id="booklet">
      <o-ex:context><o-dd:uid>cid:booklet</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:permission>
      <o-ex:asset o-ex:idref="a"/>
      <o-ex:asset o-ex:idref="b"/>
      <o-dd:play>
        <o-ex:constraint>
          <o-dd:count>10</o-dd:count>
          <o-dd:datetime>
            <o-dd:start>2026-01-01T00:00:00Z</o-dd:start>
            <o-dd:end>2026-12-31T23:59:59Z</o-dd:end>
          </o-dd:datetime>
        </o-ex:constraint>
      </o-dd:play>
    </o-ex:permission>
    <o-ex:permission>
      <o-ex:asset o-ex:idref="booklet"/>
      <o-dd:print>
        <o-ex:constraint>
          <o-dd:count>2</o-dd:count>
          <o-dd:datetime>
            <o-dd:end>2026-06-30T23:59:59Z</o-dd:end>
          </o-dd:datetime>
        </o-ex:constraint>
      </o-dd:print>
    </o-ex:permission>
  </o-ex:agreement>
</o-ex:rights>`;

export const TERRITORY = `{
  "@context": "http://www.w3.org/ns/odrl.jsonld",
  "@type": "Set",
  "uid": "urn:example:policy:score",
  "permission": [
    {"action": "execute", "target": "cid:metronome"},
    {
      "action": "print",
      "target": "cid:score",
      "constraint": {
        "leftOperand": "spatial",
        "operator": "eq",
        "rightOperand": "urn:iso:std:iso:3166:GR"
      }
    }
  ]
}`;

export const RENTAL = `<!-- Three plays of a film in 2026, within two days of the first. -->
<license xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS"
         xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
         xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS">
  <grant>
    <mx:play/>
    <digitalResource>
      <nonSecureIndirect URI="cid:film" Type="video/mp4"/>
    </digitalResource>
    <allConditions>
      <validityInterval>
        <notBefore>2026-01-01T00:00:00Z</notBefore>
        <notAfter>2026-12-31T23:59:59Z</notAfter>
      </validityInterval>
      <sx:exerciseLimit><sx:count>3</sx:count></sx:exerciseLimit>
      <sx:validityIntervalFloating>
        <sx:duration>P2D</sx:duration>
      </sx:validityIntervalFloating>
    </allConditions>
  </grant>
</license>`;

export const EITHER_ONCE = `# Print the score or the lyrics, once.
agreement about {cid:score, cid:lyrics}
with count 1 -> print`;

export const EACH_ONCE = `# Print the score once, and the lyrics once.
@prefix : <http://www.w3.org/ns/odrl/2/> .

<urn:example:policy> a :Set ;
  :permission [ :action :print ; :target <cid:score> ; :constraint
    [ :leftOperand :count ; :operator :lteq ; :rightOperand 1 ] ] ;
  :permission [ :action :print ; :target <cid:lyrics> ; :constraint
    [ :leftOperand :count ; :operator :lteq ; :rightOperand 1 ] ] .`;

export const FILM = `<!-- Play a film three times during 2026. -->
<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX"
             xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
  <o-ex:context>
    <o-dd:version>2.0</o-dd:version>
    <o-dd:uid>urn:example:rental</o-dd:uid>
  </o-ex:context>
  <o-ex:agreement>
    <o-ex:asset>
      <o-ex:context><o-dd:uid>cid:film</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:permission>
      <o-dd:play>
        <o-ex:constraint>
          <o-dd:count>3</o-dd:count>
          <o-dd:datetime>
            <o-dd:start>2026-01-01T00:00:00Z</o-dd:start>
            <o-dd:end>2026-12-31T23:59:59Z</o-dd:end>
          </o-dd:datetime>
        </o-ex:constraint>
      </o-dd:play>
    </o-ex:permission>
  </o-ex:agreement>
</o-ex:rights>`;

export const BOARD_PAPERS = `<!-- An AD RMS template: the board may view its papers, and the
     secretary may print them until the end of June. -->
<XrML version="1.2" xmlns="">
  <BODY type="Microsoft Official Rights Template">
    <DESCRIPTOR><OBJECT>
      <ID type="MS-GUID">{00000000-0000-4000-8000-000000000002}</ID>
      <NAME>LCID 1033:NAME Board papers;</NAME>
    </OBJECT></DESCRIPTOR>
    <WORK>
      <OBJECT><ID type=""/></OBJECT>
      <RIGHTSGROUP name="Main-Rights"><RIGHTSLIST>
        <VIEW><CONDITIONLIST>
          <ACCESS><PRINCIPAL><OBJECT>
            <ID type="Windows"/><NAME>board@example.com</NAME>
          </OBJECT></PRINCIPAL></ACCESS>
        </CONDITIONLIST></VIEW>
        <PRINT><CONDITIONLIST>
          <ACCESS><PRINCIPAL><OBJECT>
            <ID type="Windows"/><NAME>secretary@example.com</NAME>
          </OBJECT></PRINCIPAL></ACCESS>
          <TIME><RANGETIME>
            <FROM>2026-01-01T00:00</FROM><UNTIL>2026-07-01T00:00</UNTIL>
          </RANGETIME></TIME>
        </CONDITIONLIST></PRINT>
      </RIGHTSLIST></RIGHTSGROUP>
    </WORK>
  </BODY>
</XrML>`;

/**
 * A Catena-X policy: some partners may use emissions data for one purpose, until a date.
 * @param {string[]} groups
 * @param {string} end
 */
export function dataspace(groups, end) {
  return `{
  "@context": [
    "https://w3id.org/catenax/2025/9/policy/odrl.jsonld",
    "https://w3id.org/catenax/2025/9/policy/context.jsonld"
  ],
  "@type": "Set",
  "@id": "urn:example:policy:emissions",
  "permission": [{
    "action": "use",
    "target": "urn:example:emissions",
    "constraint": [
      {"leftOperand": "BusinessPartnerGroup", "operator": "isAnyOf",
       "rightOperand": ${JSON.stringify(groups)}},
      {"leftOperand": "UsagePurpose", "operator": "isAnyOf",
       "rightOperand": ["cx.pcf.base:1"]},
      {"leftOperand": "DataUsageEndDate", "operator": "eq",
       "rightOperand": "${end}T23:59:59Z"}
    ]
  }]
}`;
}

/**
 * An offer of a score.
 * @param {number} prints
 * @param {string} end
 */
export function offer(prints, end) {
  return `# Display a score until ${end}, and print it ${prints} times.
@prefix : <http://www.w3.org/ns/odrl/2/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

<urn:example:offer> a :Set ; :target <cid:score> ;
  :permission [ :action :display ; :constraint
    [ :leftOperand :dateTime ; :operator :lteq ;
      :rightOperand "${end}"^^xsd:date ] ] ;
  :permission [ :action :print ; :constraint
    [ :leftOperand :count ; :operator :lteq ; :rightOperand ${prints} ] ] .`;
}

export const PHOTOGRAPH = `# Print a photograph three times for teaching, until the end of 2026.
# Each print must be reported within a week.
@prefix : <http://www.w3.org/ns/odrl/2/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

<urn:example:policy:photo> a :Set ;
  :permission [
    :action :print ;
    :target <cid:photo> ;
    :constraint
      [ :leftOperand :count ; :operator :lteq ; :rightOperand 3 ],
      [ :leftOperand :purpose ; :operator :eq ; :rightOperand "teaching" ],
      [ :leftOperand :dateTime ; :operator :lteq ;
        :rightOperand "2026-12-31"^^xsd:date ] ;
    :duty [
      :action :inform ;
      :constraint [ :leftOperand :delayPeriod ; :operator :lteq ;
                    :rightOperand "P7D"^^xsd:duration ]
    ]
  ] .`;

export const PRINT_LOG = `at,action,asset,party,purpose
2026-02-02 09:00,print,cid:photo,library,teaching
2026-02-03 16:30,inform,cid:photo,library,
2026-03-09 11:15,print,cid:photo,shop,advertising
2026-04-13 10:00,print,cid:photo,library,teaching
2026-04-31 10:00,print,cid:photo,library,teaching
2026-05-04 14:20,display,cid:photo,library,teaching`;
