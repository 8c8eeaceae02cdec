-- The database. The views are the public interface (docs/database.md); the tables are private.
-- Names and paths are bytes. `shown` is their readable form where they are not UTF-8, and otherwise NULL.

CREATE TABLE scan (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    root BLOB NOT NULL,
    shown TEXT,
    host TEXT NOT NULL,
    program_version TEXT NOT NULL,
    modules TEXT NOT NULL,      -- a JSON object: each module's version
    options TEXT NOT NULL,      -- a JSON object
    shard INTEGER NOT NULL DEFAULT 0,
    shards INTEGER NOT NULL DEFAULT 1,
    listed INTEGER NOT NULL DEFAULT 0,
    io TEXT NOT NULL,
    jobs INTEGER NOT NULL,
    started INTEGER NOT NULL,   -- seconds since 1970
    finished INTEGER,           -- NULL until the scan is whole
    seconds REAL NOT NULL DEFAULT 0,
    policy_failures INTEGER NOT NULL DEFAULT 0,
    members INTEGER NOT NULL DEFAULT 0,     -- the files that lie in containers, and their bytes
    member_bytes INTEGER NOT NULL DEFAULT 0
);

-- The paths that a scan was given, and the patterns that it was to leave out, byte for byte.
CREATE TABLE coverage (
    scan INTEGER NOT NULL,
    excludes INTEGER NOT NULL,
    text BLOB NOT NULL,
    PRIMARY KEY (scan, excludes, text)
) WITHOUT ROWID;

-- Shared by all scans. The top has the parent 0 and the path ''; every other path ends in a slash.
CREATE TABLE directory (
    id INTEGER PRIMARY KEY,
    parent INTEGER NOT NULL,
    name BLOB NOT NULL,
    path BLOB NOT NULL,
    shown TEXT,
    UNIQUE (parent, name)
);

CREATE TABLE kind (
    id INTEGER PRIMARY KEY,
    mime TEXT NOT NULL,
    format TEXT NOT NULL,
    version TEXT NOT NULL,
    puid TEXT NOT NULL,
    module TEXT NOT NULL,
    module_version TEXT NOT NULL,
    profiles TEXT NOT NULL,
    UNIQUE (mime, format, version, puid, module, module_version, profiles)
);

-- A rule whose effect changes gets a new row, so that old findings keep the level that they had.
CREATE TABLE rule (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    effect INTEGER NOT NULL,
    level TEXT NOT NULL,
    summary TEXT NOT NULL,
    clause TEXT,
    advice TEXT NOT NULL,
    aliases TEXT,
    UNIQUE (name, effect)
);

-- Properties and policy outcomes, each shared by the states that have the same.
CREATE TABLE document (
    id INTEGER PRIMARY KEY,
    json TEXT NOT NULL
);

-- What a scan found of a file. It never changes, and later scans that find the same point to it too.
CREATE TABLE state (
    id INTEGER PRIMARY KEY,
    directory INTEGER NOT NULL,
    name BLOB NOT NULL,
    shown TEXT,
    type INTEGER NOT NULL,
    size INTEGER NOT NULL,
    modified INTEGER,           -- nanoseconds since 1970
    changed INTEGER,
    status INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    properties INTEGER NOT NULL,
    policies INTEGER NOT NULL,  -- 0 if none was applied
    fails_policy INTEGER NOT NULL,
    findings INTEGER NOT NULL,  -- how many
    fingerprint INTEGER NOT NULL,
    xxh3 BLOB,
    md5 BLOB,
    sha1 BLOB,
    sha224 BLOB,
    sha256 BLOB,
    sha384 BLOB,
    sha512 BLOB,
    crc32 BLOB,
    container INTEGER NOT NULL DEFAULT 0 -- the directory that is its container's path and a slash; or 0
);
CREATE INDEX state_by_name ON state (directory, name);

CREATE TABLE finding (
    state INTEGER NOT NULL,
    position INTEGER NOT NULL,
    rule INTEGER NOT NULL,
    byte INTEGER,
    count INTEGER NOT NULL,
    message TEXT NOT NULL,
    PRIMARY KEY (state, position)
) WITHOUT ROWID;

-- The states that make up a scan, as runs of ids.
CREATE TABLE member (
    scan INTEGER NOT NULL,
    first INTEGER NOT NULL,
    last INTEGER NOT NULL,
    carried INTEGER NOT NULL,
    PRIMARY KEY (scan, first)
) WITHOUT ROWID;

-- Roll-ups, which every transaction keeps in step with `member`.
CREATE TABLE kind_total (
    scan INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    status INTEGER NOT NULL,
    files INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    PRIMARY KEY (scan, kind, status)
) WITHOUT ROWID;

CREATE TABLE rule_total (
    scan INTEGER NOT NULL,
    rule INTEGER NOT NULL,
    files INTEGER NOT NULL,
    PRIMARY KEY (scan, rule)
) WITHOUT ROWID;

-- Files by status, then bytes: in the directory itself (o), and in all below it but not in it (b).
CREATE TABLE directory_total (
    scan INTEGER NOT NULL,
    directory INTEGER NOT NULL,
    o0, o1, o2, o3, o4, o5, o_bytes,
    b0, b1, b2, b3, b4, b5, b_bytes,
    PRIMARY KEY (scan, directory)
) WITHOUT ROWID;

CREATE VIEW scans AS
SELECT id AS scan_id,
       coalesce(shown, CAST(root AS TEXT)) AS root,
       root AS root_bytes,
       host, program_version, modules, options, io, jobs,
       iif(shards > 1, shard || '/' || shards, NULL) AS shard,
       strftime('%Y-%m-%dT%H:%M:%SZ', started, 'unixepoch') AS started,
       strftime('%Y-%m-%dT%H:%M:%SZ', finished, 'unixepoch') AS finished,
       finished IS NOT NULL AS complete,
       seconds,
       (SELECT coalesce(sum(files), 0) FROM kind_total WHERE kind_total.scan = scan.id) AS files,
       (SELECT coalesce(sum(bytes), 0) FROM kind_total WHERE kind_total.scan = scan.id) AS bytes,
       (SELECT coalesce(sum(last - first + 1), 0) FROM member WHERE member.scan = scan.id AND carried) AS carried,
       policy_failures, members, member_bytes
FROM scan;

CREATE VIEW files AS
SELECT m.scan AS scan_id,
       s.id AS file_id,
       coalesce(d.shown, CAST(d.path AS TEXT)) || coalesce(s.shown, CAST(s.name AS TEXT)) AS path,
       CAST(d.path || s.name AS BLOB) AS path_bytes,
       iif(d.parent = 0, '.', rtrim(coalesce(d.shown, CAST(d.path AS TEXT)), '/')) AS directory,
       coalesce(s.shown, CAST(s.name AS TEXT)) AS name,
       CASE s.type WHEN 0 THEN 'file' WHEN 1 THEN 'directory' WHEN 2 THEN 'symlink' WHEN 3 THEN 'fifo'
                   WHEN 4 THEN 'socket' ELSE 'device' END AS type,
       s.size,
       strftime('%Y-%m-%dT%H:%M:%SZ', s.modified / 1000000000 - (s.modified % 1000000000 < 0), 'unixepoch') AS modified,
       s.modified AS modified_ns,
       nullif(k.mime, '') AS mime,
       nullif(k.format, '') AS format,
       nullif(k.version, '') AS version,
       nullif(k.puid, '') AS puid,
       k.profiles,
       CASE s.status WHEN 0 THEN 'valid' WHEN 1 THEN 'well-formed' WHEN 2 THEN 'invalid' WHEN 3 THEN 'malformed'
                     WHEN 4 THEN 'unchecked' ELSE 'error' END AS status,
       nullif(k.module, '') AS module,
       nullif(k.module_version, '') AS module_version,
       m.carried,
       iif(s.policies = 0, NULL, iif(s.fails_policy, 'fail', 'pass')) AS policy,
       (SELECT json FROM document WHERE id = s.policies) AS policies,
       nullif(lower(hex(s.xxh3)), '') AS xxh3,
       nullif(lower(hex(s.md5)), '') AS md5,
       nullif(lower(hex(s.sha1)), '') AS sha1,
       nullif(lower(hex(s.sha224)), '') AS sha224,
       nullif(lower(hex(s.sha256)), '') AS sha256,
       nullif(lower(hex(s.sha384)), '') AS sha384,
       nullif(lower(hex(s.sha512)), '') AS sha512,
       nullif(lower(hex(s.crc32)), '') AS crc32,
       (SELECT rtrim(coalesce(shown, CAST(path AS TEXT)), '/') FROM directory WHERE id = s.container) AS container
FROM member m
CROSS JOIN state s ON s.id BETWEEN m.first AND m.last
CROSS JOIN directory d ON d.id = s.directory
CROSS JOIN kind k ON k.id = s.kind;

CREATE VIEW findings AS
SELECT m.scan AS scan_id,
       f.state AS file_id,
       coalesce(d.shown, CAST(d.path AS TEXT)) || coalesce(s.shown, CAST(s.name AS TEXT)) AS path,
       r.name AS rule,
       r.level,
       f.byte AS "offset",
       f.count,
       f.message,
       r.aliases, r.summary, r.clause, r.advice
FROM member m
CROSS JOIN finding f ON f.state BETWEEN m.first AND m.last
CROSS JOIN state s ON s.id = f.state
CROSS JOIN directory d ON d.id = s.directory
CROSS JOIN rule r ON r.id = f.rule;

CREATE VIEW properties AS
SELECT m.scan AS scan_id,
       s.id AS file_id,
       coalesce(d.shown, CAST(d.path AS TEXT)) || coalesce(s.shown, CAST(s.name AS TEXT)) AS path,
       item.key AS name,
       item.value
FROM member m
CROSS JOIN state s ON s.id BETWEEN m.first AND m.last
CROSS JOIN directory d ON d.id = s.directory
CROSS JOIN document p ON p.id = s.properties
CROSS JOIN json_each(p.json) item;

CREATE VIEW summary_by_mime AS
SELECT t.scan AS scan_id,
       nullif(k.mime, '') AS mime,
       sum(t.files) AS files,
       sum(t.bytes) AS bytes,
       sum(t.files * (t.status = 0)) AS valid,
       sum(t.files * (t.status = 1)) AS well_formed,
       sum(t.files * (t.status = 2)) AS invalid,
       sum(t.files * (t.status = 3)) AS malformed,
       sum(t.files * (t.status = 4)) AS unchecked,
       sum(t.files * (t.status = 5)) AS error
FROM kind_total t
JOIN kind k ON k.id = t.kind
GROUP BY t.scan, k.mime;

CREATE VIEW summary_by_directory AS
SELECT t.scan AS scan_id,
       iif(d.parent = 0, '.', rtrim(coalesce(d.shown, CAST(d.path AS TEXT)), '/')) AS directory,
       length(d.path) - length(CAST(replace(d.path, '/', '') AS BLOB)) AS depth,
       o0 + o1 + o2 + o3 + o4 + o5 AS files,
       o_bytes AS bytes,
       o0 AS valid, o1 AS well_formed, o2 AS invalid, o3 AS malformed, o4 AS unchecked, o5 AS error,
       o0 + o1 + o2 + o3 + o4 + o5 + b0 + b1 + b2 + b3 + b4 + b5 AS total_files,
       o_bytes + b_bytes AS total_bytes,
       o0 + b0 AS total_valid, o1 + b1 AS total_well_formed, o2 + b2 AS total_invalid,
       o3 + b3 AS total_malformed, o4 + b4 AS total_unchecked, o5 + b5 AS total_error
FROM directory_total t
JOIN directory d ON d.id = t.directory;
