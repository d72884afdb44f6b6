-- A wallet of format 1, as its first release wrote it. Every later release must open it. Never edit it.
PRAGMA application_id = 1380273239;
PRAGMA user_version = 1;
CREATE TABLE licence (id INTEGER PRIMARY KEY, handle TEXT NOT NULL UNIQUE, name TEXT NOT NULL, language TEXT NOT NULL, zone TEXT NOT NULL, media_type TEXT, after_use INTEGER NOT NULL, digest TEXT NOT NULL, bytes BLOB NOT NULL) STRICT;
INSERT INTO licence VALUES (1, '87f821b1d68b', 'preview.oma.xml', 'oma', 'UTC', NULL, 0, '430750a69cdd51596bb9a804abcd015260b7f81480d1c7ad6c341ab1d1f81c8c', CAST('<?xml version="1.0" encoding="UTF-8"?>
<!-- Play a song three times. -->
<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
  <o-ex:context>
    <o-dd:version>2.0</o-dd:version>
    <o-dd:uid>urn:example:licence:preview</o-dd:uid>
  </o-ex:context>
  <o-ex:agreement>
    <o-ex:asset>
      <o-ex:context><o-dd:uid>cid:song-a</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:permission>
      <o-dd:play>
        <o-ex:constraint><o-dd:count>3</o-dd:count></o-ex:constraint>
      </o-dd:play>
    </o-ex:permission>
  </o-ex:agreement>
</o-ex:rights>
' AS BLOB));
INSERT INTO licence VALUES (2, '2bb0aa128bee', 'ab.oma', 'oma', 'UTC', NULL, 0, '9fe868129f89edc374caee4513844945d66887fcd49b2fe5024fba006267f3f8', CAST('agreement about {a, b} with count 1 -> play
' AS BLOB));
INSERT INTO licence VALUES (3, 'bc4bbfc853fb', 'ac.oma', 'oma', 'UTC', NULL, 0, '7c8882b0c9c10380ab765b64ed24aa52a0a7730e5d306a18f4f7f14e6a680138', CAST('agreement about {a, c} with count 1 -> play
' AS BLOB));
INSERT INTO licence VALUES (4, '4eafeb9e56d4', 'gone.oma', 'oma', 'UTC', NULL, 0, 'a8af30f8adf8d899cd458f0a4efff4dd1a32772e603849ebf05fe7af7493fb05', CAST('agreement about {gone} with count 5 -> play
' AS BLOB));
INSERT INTO licence VALUES (5, '8ef9c31b08a9', 'score.xrml.xml', 'xrml', 'UTC', NULL, 0, '62e044fecc6a6402eceff8cf2a48c71857e789af3856b5b08076cf8a0cfa43a0', CAST('<?xml version="1.0" encoding="UTF-8"?>
<r:license xmlns:r="urn:mpeg:mpeg21:2003:01-REL-R-NS" xmlns:sx="urn:mpeg:mpeg21:2003:01-REL-SX-NS"
    xmlns:mx="urn:mpeg:mpeg21:2003:01-REL-MX-NS" xmlns:dsig="http://www.w3.org/2000/09/xmldsig#"
    licenseId="urn:uuid:46b3550b-b2ea-82ab-ba25-a366300fe82b">
  <r:grant>
    <mx:print/>
    <r:digitalResource>
      <r:nonSecureIndirect URI="urn:rel:name:score"/>
    </r:digitalResource>
    <sx:exerciseLimit>
      <r:serviceReference>
        <sx:anonymousStateService/>
        <r:serviceParameters>
          <r:datum>
            <sx:stateDistinguisher>urn:uuid:46b3550b-b2ea-82ab-ba25-a366300fe82b#meter-1</sx:stateDistinguisher>
          </r:datum>
        </r:serviceParameters>
      </r:serviceReference>
      <sx:count>4</sx:count>
    </sx:exerciseLimit>
  </r:grant>
</r:license>
' AS BLOB));
INSERT INTO licence VALUES (6, '52cb743aab2d', 'rental.jsonld', 'odrl', '+02', NULL, 0, 'abc31478f5c5f838bedba33d176652d3dd9097d89f6cd420a5dc36077d80c9f8', CAST('{"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:rental",
 "permission": [{"action": "play", "target": "cid:film", "constraint": [
  {"leftOperand": "elapsedTime", "operator": "lteq", "rightOperand": "P2D"},
  {"leftOperand": "meteredTime", "operator": "lteq", "rightOperand": "PT3H"},
  {"leftOperand": "dateTime", "operator": "gteq", "rightOperand": "2026-01-01T00:00:00"}]}],
 "prohibition": [{"action": "display", "target": "cid:film"}]}
' AS BLOB));
CREATE TABLE setting (licence INTEGER NOT NULL, position INTEGER NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, file BLOB, PRIMARY KEY (licence, position)) STRICT;
INSERT INTO setting VALUES (6, 0, 'conflict', 'prohibit', NULL);
CREATE TABLE mark (kind TEXT NOT NULL CHECK (kind IN ('part', 'uid', 'name')), value TEXT NOT NULL, licence INTEGER NOT NULL, PRIMARY KEY (kind, value, licence)) STRICT, WITHOUT ROWID;
INSERT INTO mark VALUES ('name', 'ab.oma', 2);
INSERT INTO mark VALUES ('name', 'ac.oma', 3);
INSERT INTO mark VALUES ('name', 'gone.oma', 4);
INSERT INTO mark VALUES ('name', 'preview.oma.xml', 1);
INSERT INTO mark VALUES ('name', 'rental.jsonld', 6);
INSERT INTO mark VALUES ('name', 'score.xrml.xml', 5);
INSERT INTO mark VALUES ('part', 'urn:uuid:2bb0aa12-8bee-8c3b-8d03-dfd96d67a5c3', 2);
INSERT INTO mark VALUES ('part', 'urn:uuid:36c19515-8342-8cf0-a91d-1f81f6751f3c', 6);
INSERT INTO mark VALUES ('part', 'urn:uuid:4eafeb9e-56d4-8f21-b8b0-b3f1570af6b7', 4);
INSERT INTO mark VALUES ('part', 'urn:uuid:52cb743a-ab2d-82f7-a67c-07a5d4fbb2eb', 6);
INSERT INTO mark VALUES ('part', 'urn:uuid:87f821b1-d68b-83f2-b160-1effb5bc1f4c', 1);
INSERT INTO mark VALUES ('part', 'urn:uuid:8ef9c31b-08a9-8896-955c-936046971441', 5);
INSERT INTO mark VALUES ('part', 'urn:uuid:bc4bbfc8-53fb-81ca-af28-8df425ed0dfc', 3);
INSERT INTO mark VALUES ('uid', 'urn:example:licence:preview', 1);
INSERT INTO mark VALUES ('uid', 'urn:example:rental', 6);
INSERT INTO mark VALUES ('uid', 'urn:uuid:2bb0aa12-8bee-8c3b-8d03-dfd96d67a5c3', 2);
INSERT INTO mark VALUES ('uid', 'urn:uuid:46b3550b-b2ea-82ab-ba25-a366300fe82b', 5);
INSERT INTO mark VALUES ('uid', 'urn:uuid:4eafeb9e-56d4-8f21-b8b0-b3f1570af6b7', 4);
INSERT INTO mark VALUES ('uid', 'urn:uuid:52cb743a-ab2d-82f7-a67c-07a5d4fbb2eb', 6);
INSERT INTO mark VALUES ('uid', 'urn:uuid:87f821b1-d68b-83f2-b160-1effb5bc1f4c', 1);
INSERT INTO mark VALUES ('uid', 'urn:uuid:8eba64f0-9d9d-8c70-bd41-6b2ad710b094', 4);
INSERT INTO mark VALUES ('uid', 'urn:uuid:8ef9c31b-08a9-8896-955c-936046971441', 5);
INSERT INTO mark VALUES ('uid', 'urn:uuid:bc4bbfc8-53fb-81ca-af28-8df425ed0dfc', 3);
INSERT INTO mark VALUES ('uid', 'urn:uuid:f6adcf76-081d-8cf9-9499-0a316209c161', 4);
CREATE TABLE use (id INTEGER PRIMARY KEY, request TEXT NOT NULL, algorithm TEXT NOT NULL, licence INTEGER NOT NULL) STRICT;
INSERT INTO use VALUES (1, '{"action":"play","asset":"cid:song-a","at":"2026-01-05T10:00:00Z"}', 'lossless', 1);
INSERT INTO use VALUES (2, '{"action":"play","asset":"a","at":"2026-01-05T10:00:00Z"}', 'lossless', 2);
INSERT INTO use VALUES (3, '{"action":"play","asset":"gone","at":"2026-01-05T10:00:00Z"}', 'lossless', 4);
INSERT INTO use VALUES (4, '{"action":"play","asset":"gone","at":"2026-01-05T10:00:00Z"}', 'lossless', 4);
INSERT INTO use VALUES (5, '{"action":"play","asset":"cid:film","at":"2026-01-05T10:00:00Z","lasts":"PT1H"}', 'lossless', 6);
INSERT INTO use VALUES (6, '{"action":"print","asset":"score","at":"2026-01-05T10:00:00Z"}', 'oma', 5);
CREATE TABLE answer (request_id TEXT PRIMARY KEY, request TEXT NOT NULL, receipt TEXT NOT NULL) STRICT;
INSERT INTO answer VALUES ('first', '{"action":"play","asset":"cid:song-a","at":"2026-01-05T10:00:00Z"}', '{"decision":"permit","reason":"paid by permission 1 of `preview.oma.xml` (87f821b1d68b); left: 2 uses","licence":"preview.oma.xml","id":"87f821b1d68b","left":{"uses":2,"time":null,"span":null,"expires":null},"recharged":false}');
CREATE TABLE export (id INTEGER PRIMARY KEY, licence INTEGER NOT NULL, after_use INTEGER NOT NULL, moved INTEGER NOT NULL, target TEXT NOT NULL, bytes BLOB NOT NULL) STRICT;
INSERT INTO export VALUES (1, 4, 6, 1, '--to odrl --syntax jsonld', CAST('{
  "@context": "http://www.w3.org/ns/odrl.jsonld",
  "@type": "Set",
  "uid": "urn:uuid:8eba64f0-9d9d-8c70-bd41-6b2ad710b094",
  "conflict": "prohibit",
  "permission": [
    {
      "target": "urn:rel:name:gone",
      "action": "play",
      "constraint": [
        {
          "leftOperand": "count",
          "operator": "lteq",
          "rightOperand": 3
        }
      ]
    }
  ],
  "prohibition": [
    {
      "target": "urn:rel:name:gone",
      "action": "display"
    }
  ]
}
' AS BLOB));
CREATE UNIQUE INDEX move ON export (licence) WHERE moved;
CREATE TABLE layout (licence INTEGER PRIMARY KEY, digest TEXT NOT NULL) STRICT;
INSERT INTO layout VALUES (1, 'urn:uuid:845eebf1-fd18-8e4c-9482-31c9ae604121');
INSERT INTO layout VALUES (2, 'urn:uuid:f20df6b8-4dfe-8039-b337-d1e600016fc1');
INSERT INTO layout VALUES (3, 'urn:uuid:f20df6b8-4dfe-8039-b337-d1e600016fc1');
INSERT INTO layout VALUES (4, 'urn:uuid:034f53e6-9900-8c37-95dc-a2f108ebb3ef');
INSERT INTO layout VALUES (5, 'urn:uuid:64fe78c4-cd9a-8cf0-aab8-f69e8e6151bc');
INSERT INTO layout VALUES (6, 'urn:uuid:cd5a7d41-aa8f-8fc3-b722-d558a25958e1');
CREATE TABLE scope (asset TEXT NOT NULL, action TEXT NOT NULL, licence INTEGER NOT NULL, PRIMARY KEY (asset, action, licence)) STRICT, WITHOUT ROWID;
INSERT INTO scope VALUES ('a', 'play', 2);
INSERT INTO scope VALUES ('a', 'play', 3);
INSERT INTO scope VALUES ('b', 'play', 2);
INSERT INTO scope VALUES ('c', 'play', 3);
INSERT INTO scope VALUES ('cid:film', 'play', 6);
INSERT INTO scope VALUES ('cid:song-a', 'play', 1);
INSERT INTO scope VALUES ('gone', 'play', 4);
INSERT INTO scope VALUES ('score', 'print', 5);
CREATE TABLE kin (tie TEXT NOT NULL, offers INTEGER NOT NULL, licence INTEGER NOT NULL, PRIMARY KEY (tie, offers, licence)) STRICT, WITHOUT ROWID;
INSERT INTO kin VALUES ('odrl urn:example:rental', 1, 6);
INSERT INTO kin VALUES ('oma a', 0, 2);
INSERT INTO kin VALUES ('oma a', 0, 3);
INSERT INTO kin VALUES ('oma b', 0, 2);
INSERT INTO kin VALUES ('oma c', 0, 3);
INSERT INTO kin VALUES ('oma cid:song-a', 0, 1);
INSERT INTO kin VALUES ('oma gone', 0, 4);
CREATE TABLE meter (licence INTEGER NOT NULL, meter TEXT NOT NULL, reading TEXT NOT NULL, PRIMARY KEY (licence, meter)) STRICT, WITHOUT ROWID;
INSERT INTO meter VALUES (1, '1 uses 0', '1');
INSERT INTO meter VALUES (2, '1 uses 0', '1');
INSERT INTO meter VALUES (4, '1 uses 0', '2');
INSERT INTO meter VALUES (5, '1 uses 0', '1');
INSERT INTO meter VALUES (6, '0 first-use', '1767607200000000000');
INSERT INTO meter VALUES (6, '1 time-spent 0', '3600000000000');
CREATE TABLE draw (id INTEGER PRIMARY KEY, ways TEXT NOT NULL, shares TEXT NOT NULL, at TEXT NOT NULL, lasts TEXT NOT NULL) STRICT;
INSERT INTO draw VALUES (1, '[[2,0],[3,0]]', '[1,0]', '1767607200000000000', '0');
CREATE INDEX alike ON draw (ways);
CREATE TABLE claim (licence INTEGER NOT NULL, meter TEXT NOT NULL, draw INTEGER NOT NULL, opening TEXT, PRIMARY KEY (licence, meter, draw)) STRICT, WITHOUT ROWID;
INSERT INTO claim VALUES (2, '1 uses 0', 1, NULL);
INSERT INTO claim VALUES (3, '1 uses 0', 1, NULL);
CREATE TABLE dead_end (demand TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
