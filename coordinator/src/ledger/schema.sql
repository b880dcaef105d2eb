-- Format version 1. Every checksum is a CRC-32, as SQLite does not notice changed contents.

-- One row: the settings, as JSON.
CREATE TABLE run (settings TEXT NOT NULL, checksum INTEGER NOT NULL) STRICT;

CREATE TABLE instances (
    instance INTEGER PRIMARY KEY,  -- its place in the settings, from 0
    progress TEXT NOT NULL,        -- JSON
    tally BLOB NOT NULL,           -- bibd.v1.Tally
    frontier INTEGER NOT NULL,     -- the sum of its open subtrees' checksums
    checksum INTEGER NOT NULL      -- of the four columns above
) STRICT;

-- The rows X that open subtrees share, each in ceil(b/8) bytes.
CREATE TABLE prefixes (id INTEGER PRIMARY KEY, rows BLOB NOT NULL) STRICT;

-- The open subtrees (X, F, R).
CREATE TABLE subtrees (
    instance INTEGER NOT NULL,
    id INTEGER NOT NULL,
    parent INTEGER,
    prefix INTEGER NOT NULL,
    forced BLOB NOT NULL,
    refused BLOB NOT NULL,
    checksum INTEGER NOT NULL,     -- of X, the id, F and R
    PRIMARY KEY (instance, id)
) STRICT, WITHOUT ROWID;
CREATE INDEX subtrees_by_prefix ON subtrees (prefix);

-- The closed subtrees of a proof. A subtree's lines are followed by those of the subtrees that
-- it handed back, from the greatest id down. The root's parent is 0.
CREATE TABLE proof (
    instance INTEGER NOT NULL,
    parent INTEGER NOT NULL,
    id INTEGER NOT NULL,
    lines TEXT NOT NULL,
    checksum INTEGER NOT NULL,     -- of the three columns above
    PRIMARY KEY (instance, parent, id)
) STRICT;

CREATE TABLE designs (instance INTEGER NOT NULL, design BLOB NOT NULL) STRICT;  -- bibd.v1.Design
CREATE INDEX designs_by_instance ON designs (instance);

CREATE TABLE workers (
    instance INTEGER NOT NULL,
    name TEXT NOT NULL,
    tasks INTEGER NOT NULL,
    PRIMARY KEY (instance, name)
) STRICT, WITHOUT ROWID;
