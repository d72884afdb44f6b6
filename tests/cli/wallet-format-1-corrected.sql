-- A wallet of format 1 with one licence that its release read too widely, and one that it should have refused. Never edit it.
PRAGMA application_id = 1380273239;
PRAGMA user_version = 1;
CREATE TABLE answer ( request_id TEXT PRIMARY KEY, request TEXT NOT NULL, receipt TEXT NOT NULL ) STRICT;
CREATE TABLE claim ( licence INTEGER NOT NULL, meter TEXT NOT NULL, draw INTEGER NOT NULL, opening TEXT, PRIMARY KEY (licence, meter, draw) ) STRICT, WITHOUT ROWID;
CREATE TABLE dead_end ( demand TEXT PRIMARY KEY ) STRICT, WITHOUT ROWID;
CREATE TABLE draw ( id INTEGER PRIMARY KEY, ways TEXT NOT NULL, shares TEXT NOT NULL, at TEXT NOT NULL, lasts TEXT NOT NULL ) STRICT;
CREATE TABLE export ( id INTEGER PRIMARY KEY, licence INTEGER NOT NULL, after_use INTEGER NOT NULL, moved INTEGER NOT NULL, target TEXT NOT NULL, bytes BLOB NOT NULL ) STRICT;
CREATE TABLE kin ( tie TEXT NOT NULL, offers INTEGER NOT NULL, licence INTEGER NOT NULL, PRIMARY KEY (tie, offers, licence) ) STRICT, WITHOUT ROWID;
INSERT INTO "kin" VALUES('odrl urn:example:included',1,3);
INSERT INTO "kin" VALUES('odrl urn:example:nurses',1,1);
INSERT INTO "kin" VALUES('oma cid:b',0,2);
CREATE TABLE layout ( licence INTEGER PRIMARY KEY, digest TEXT NOT NULL ) STRICT;
INSERT INTO "layout" VALUES(1,'urn:uuid:77006750-73d2-8e63-9b67-f98e83ced727');
INSERT INTO "layout" VALUES(2,'urn:uuid:8adb1a96-f72f-8627-a97b-f9d26f973c80');
INSERT INTO "layout" VALUES(3,'urn:uuid:c79cf011-c74f-8fde-9a68-addc39eac5a8');
CREATE TABLE licence ( id INTEGER PRIMARY KEY, handle TEXT NOT NULL UNIQUE, name TEXT NOT NULL, language TEXT NOT NULL, zone TEXT NOT NULL, media_type TEXT, after_use INTEGER NOT NULL, digest TEXT NOT NULL, bytes BLOB NOT NULL ) STRICT;
INSERT INTO "licence" VALUES(1,'1abe6404fedf','nurses.jsonld','odrl','UTC',NULL,0,'4884059c56414020cb0abdbad70d6f4a32debc9f122e528465b0e85f09348014',CAST('{"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:nurses",
 "permission": {"action": "play", "target": "cid:a", "constraint": {"leftOperand": "count", "operator": "lteq", "rightOperand": 5},
  "assignee": {"partOf": {"refinement": {"leftOperand": "urn:x:site", "operator": "eq", "rightOperand": "north"}},
   "refinement": {"leftOperand": "urn:x:role", "operator": "eq", "rightOperand": "nurse"}}}}
' AS BLOB));
INSERT INTO "licence" VALUES(2,'0a713ffe575c','sound.oma','oma','UTC',NULL,0,'fd2a9960533397748e38f179e4a7bda966c45fce06e1fc14c928b435c07f2cd9',CAST('agreement about {cid:b} with count 3 -> play
' AS BLOB));
INSERT INTO "licence" VALUES(3,'b4f2c7793dc4','included.xml','odrl','UTC',NULL,0,'434602c51d868955fa022600f63c9f50a68cbee40c88868ecae0831c52193bfb',CAST('<o:Policy xmlns:o="http://www.w3.org/ns/odrl/2/" xml:base="http://example.org/" uid="urn:example:included" type="http://www.w3.org/ns/odrl/2/Set">
<o:permission><o:asset uid="c" relation="http://www.w3.org/ns/odrl/2/target"/><o:action name="http://www.w3.org/ns/odrl/2/play"/></o:permission>
</o:Policy>
' AS BLOB));
CREATE TABLE mark ( kind TEXT NOT NULL CHECK (kind IN ('part', 'uid', 'name')), value TEXT NOT NULL, licence INTEGER NOT NULL, PRIMARY KEY (kind, value, licence) ) STRICT, WITHOUT ROWID;
INSERT INTO "mark" VALUES('name','included.xml',3);
INSERT INTO "mark" VALUES('name','nurses.jsonld',1);
INSERT INTO "mark" VALUES('name','sound.oma',2);
INSERT INTO "mark" VALUES('part','urn:uuid:0a713ffe-575c-8171-8b22-4cef84b30166',2);
INSERT INTO "mark" VALUES('part','urn:uuid:1abe6404-fedf-82f7-8546-6a3a1aec539e',1);
INSERT INTO "mark" VALUES('part','urn:uuid:b4f2c779-3dc4-81a4-a587-d76d8b433212',3);
INSERT INTO "mark" VALUES('uid','urn:example:included',3);
INSERT INTO "mark" VALUES('uid','urn:example:nurses',1);
INSERT INTO "mark" VALUES('uid','urn:uuid:0a713ffe-575c-8171-8b22-4cef84b30166',2);
INSERT INTO "mark" VALUES('uid','urn:uuid:1abe6404-fedf-82f7-8546-6a3a1aec539e',1);
INSERT INTO "mark" VALUES('uid','urn:uuid:b4f2c779-3dc4-81a4-a587-d76d8b433212',3);
CREATE TABLE meter ( licence INTEGER NOT NULL, meter TEXT NOT NULL, reading TEXT NOT NULL, PRIMARY KEY (licence, meter) ) STRICT, WITHOUT ROWID;
INSERT INTO "meter" VALUES(1,'0 uses 0','2');
INSERT INTO "meter" VALUES(2,'0 uses 0','1');
CREATE TABLE scope ( asset TEXT NOT NULL, action TEXT NOT NULL, licence INTEGER NOT NULL, PRIMARY KEY (asset, action, licence) ) STRICT, WITHOUT ROWID;
INSERT INTO "scope" VALUES('c','display',3);
INSERT INTO "scope" VALUES('c','play',3);
INSERT INTO "scope" VALUES('cid:a','display',1);
INSERT INTO "scope" VALUES('cid:a','play',1);
INSERT INTO "scope" VALUES('cid:b','play',2);
CREATE TABLE setting ( licence INTEGER NOT NULL, position INTEGER NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, file BLOB, PRIMARY KEY (licence, position) ) STRICT;
CREATE TABLE use ( id INTEGER PRIMARY KEY, request TEXT NOT NULL, algorithm TEXT NOT NULL, licence INTEGER NOT NULL ) STRICT;
INSERT INTO "use" VALUES(1,'{"action":"play","asset":"cid:b","at":"2026-01-01T10:00:00Z"}','lossless',2);
INSERT INTO "use" VALUES(2,'{"action":"play","asset":"cid:a","at":"2026-01-02T10:00:00Z","party":"urn:example:nurse","context":{"urn:x:role":"nurse","urn:x:site":"south"}}','lossless',1);
INSERT INTO "use" VALUES(3,'{"action":"play","asset":"cid:a","at":"2026-01-03T10:00:00Z","party":"urn:example:nurse","context":{"urn:x:role":"nurse","urn:x:site":"north"}}','lossless',1);
INSERT INTO "use" VALUES(4,'{"action":"play","asset":"c","at":"2026-01-04T10:00:00Z"}','lossless',3);
CREATE UNIQUE INDEX move ON export (licence) WHERE moved;
CREATE INDEX alike ON draw (ways);
