// The examples that each view offers. The first of each list is loaded at the start.

const ALBUM = `<!-- Ten plays of either song in 2026, and two prints of the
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

const TERRITORY = `{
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

const RENTAL = `<!-- Three plays of a film, within two days of the first. -->
<license xmlns="urn:mpeg:mpeg21:2003:01-REL-R-NS"
         xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
         xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS">
  <grant>
    <mx:play/>
    <digitalResource>
      <nonSecureIndirect URI="cid:film" Type="video/mp4"/>
    </digitalResource>
    <allConditions>
      <sx:exerciseLimit><sx:count>3</sx:count></sx:exerciseLimit>
      <sx:validityIntervalFloating>
        <sx:duration>P2D</sx:duration>
      </sx:validityIntervalFloating>
    </allConditions>
  </grant>
</license>`;

const EITHER_ONCE = `# Print the score or the lyrics, once.
agreement about {cid:score, cid:lyrics}
with count 1 -> print`;

const EACH_ONCE = `# Print the score once, and the lyrics once.
@prefix : <http://www.w3.org/ns/odrl/2/> .

<urn:example:policy> a :Set ;
  :permission [ :action :print ; :target <cid:score> ; :constraint
    [ :leftOperand :count ; :operator :lteq ; :rightOperand 1 ] ] ;
  :permission [ :action :print ; :target <cid:lyrics> ; :constraint
    [ :leftOperand :count ; :operator :lteq ; :rightOperand 1 ] ] .`;

/**
 * A licence in OMA's abstract syntax.
 * @param {string} comment
 * @param {string} assets
 * @param {string} terms
 */
function agreement(comment, assets, terms) {
  return `# ${comment}\nagreement about {${assets}}\nwith ${terms}`;
}

const A_THEN_B = `uses:
- action: play
  asset: song-a
  at: 2026-01-05 10:00
- action: play
  asset: song-b
  at: 2026-01-05 10:05`;

export const TRANSLATIONS = [
  { title: "An album (OMA)", licence: ALBUM, to: "odrl" },
  { title: "A film rental (MPEG-21)", licence: RENTAL, to: "oma" },
  { title: "A territory that OMA cannot say (ODRL)", licence: TERRITORY, to: "oma" },
  { title: "One print for two assets (OMA)", licence: EITHER_ONCE, to: "xrml" },
];

export const COMPARISONS = [
  { title: "Either once, or each once", licences: [EITHER_ONCE, EACH_ONCE] },
  {
    title: "Three plays in two days, or two in a week",
    licences: [
      RENTAL,
      agreement("Two plays, within a week of the first.", "cid:film", "count 2 and interval P7D -> play"),
    ],
  },
  {
    title: "Two and three make five",
    licences: [
      agreement("Two plays, and three more.", "cid:film", "True -> or[count 2 -> play; count 3 -> play]"),
      agreement("Five plays.", "cid:film", "count 5 -> play"),
    ],
  },
];

export const CHOICES = [
  {
    title: "Table 2: song B, lost or kept",
    licences: [
      agreement("Song A or B, once, in January.", "song-a, song-b", "count 1 and until 2026-01-31\n-> play"),
      agreement("Song A or D, ten times.", "song-a, song-d", "count 10\n-> play"),
    ],
    requests: A_THEN_B,
  },
  {
    title: "Every choice loses something",
    licences: [
      agreement("Song A or B, once.", "song-a, song-b", "count 1 -> play"),
      agreement("Song A or C, once.", "song-a, song-c", "count 1 -> play"),
    ],
    requests: A_THEN_B,
  },
];
