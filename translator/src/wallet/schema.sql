-- Format 1 of a wallet. It never changes: a later format gets a higher `user_version` and a migration.
-- Instants, lengths and readings are nanoseconds or uses in decimal text, since they may pass 64 bits.

-- The record: what happened, and in which order. Its rows are never changed or removed.

CREATE TABLE licence (
  id INTEGER PRIMARY KEY,
  handle TEXT NOT NULL UNIQUE,  -- what users call it
  name TEXT NOT NULL,           -- the name under which it was read
  language TEXT NOT NULL,
  zone TEXT NOT NULL,
  media_type TEXT,
  after_use INTEGER NOT NULL,   -- the last use before it was added, or 0
  digest TEXT NOT NULL,         -- SHA-256 of the bytes
  bytes BLOB NOT NULL
) STRICT;

CREATE TABLE setting (
  licence INTEGER NOT NULL,
  position INTEGER NOT NULL,
  name TEXT NOT NULL,
  value TEXT NOT NULL,
  file BLOB,
  PRIMARY KEY (licence, position)
) STRICT;

-- What a licence is known by. A `part` is a fingerprint that must never be added again.
CREATE TABLE mark (
  kind TEXT NOT NULL CHECK (kind IN ('part', 'uid', 'name')),
  value TEXT NOT NULL,
  licence INTEGER NOT NULL,
  PRIMARY KEY (kind, value, licence)
) STRICT, WITHOUT ROWID;

-- The uses that were permitted, in time order.
CREATE TABLE use (
  id INTEGER PRIMARY KEY,
  request TEXT NOT NULL,        -- as in a history file, in JSON
  algorithm TEXT NOT NULL,
  licence INTEGER NOT NULL      -- the one that paid at the time
) STRICT;

CREATE TABLE answer (
  request_id TEXT PRIMARY KEY,
  request TEXT NOT NULL,
  receipt TEXT NOT NULL         -- JSON
) STRICT;

CREATE TABLE export (
  id INTEGER PRIMARY KEY,
  licence INTEGER NOT NULL,
  after_use INTEGER NOT NULL,
  moved INTEGER NOT NULL,
  target TEXT NOT NULL,         -- the options, as flags
  bytes BLOB NOT NULL
) STRICT;
CREATE UNIQUE INDEX move ON export (licence) WHERE moved;

-- The books: what follows from the record. Playing the record again makes them anew.

-- A digest of how the licence's rules and meters were numbered when the rows below were written.
CREATE TABLE layout (
  licence INTEGER PRIMARY KEY,
  digest TEXT NOT NULL
) STRICT;

-- The licences that may cover a use. `*` stands for any name.
CREATE TABLE scope (
  asset TEXT NOT NULL,
  action TEXT NOT NULL,
  licence INTEGER NOT NULL,
  PRIMARY KEY (asset, action, licence)
) STRICT, WITHOUT ROWID;

-- What a licence needs of others, or offers to them.
CREATE TABLE kin (
  tie TEXT NOT NULL,
  offers INTEGER NOT NULL,
  licence INTEGER NOT NULL,
  PRIMARY KEY (tie, offers, licence)
) STRICT, WITHOUT ROWID;

CREATE TABLE meter (
  licence INTEGER NOT NULL,
  meter TEXT NOT NULL,
  reading TEXT NOT NULL,
  PRIMARY KEY (licence, meter)
) STRICT, WITHOUT ROWID;

-- Past uses, alike, that may yet be charged another way.
CREATE TABLE draw (
  id INTEGER PRIMARY KEY,
  ways TEXT NOT NULL,           -- JSON: the [licence, rule] that could pay
  shares TEXT NOT NULL,         -- JSON: how many each pays for at present
  at TEXT NOT NULL,
  lasts TEXT NOT NULL
) STRICT;
CREATE INDEX alike ON draw (ways);

-- The meters that a draw could move. `opening` is the reading before it.
CREATE TABLE claim (
  licence INTEGER NOT NULL,
  meter TEXT NOT NULL,
  draw INTEGER NOT NULL,
  opening TEXT,
  PRIMARY KEY (licence, meter, draw)
) STRICT, WITHOUT ROWID;

-- Demands for which no way of charging has room. Meters only fill, so that stays true.
CREATE TABLE dead_end (
  demand TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;
