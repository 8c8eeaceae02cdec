-- The ledger, which format 2 adds to schema.sql. The views are public (docs/database.md); the tables are private.
-- The numbers that stand for kinds, roles and origins are those of ledger.h and entries.h.

CREATE TABLE collection (
    id INTEGER PRIMARY KEY,
    name BLOB NOT NULL UNIQUE,
    shown TEXT,
    root BLOB NOT NULL,
    root_shown TEXT,
    root_since INTEGER NOT NULL DEFAULT 0,  -- the first occasion at this root, if it has had another
    alarms INTEGER NOT NULL,                -- a bit for each kind of event that opens one
    next_file INTEGER NOT NULL DEFAULT 1    -- the largest of these is the next free file number
);

-- A scan, a manifest that was taken in, or a person's decision. The row stays when its scan is pruned.
CREATE TABLE occasion (
    id INTEGER PRIMARY KEY,
    collection INTEGER NOT NULL,
    scan INTEGER UNIQUE,
    time INTEGER NOT NULL,                  -- seconds since 1970; of a scan, its start
    who TEXT,
    note TEXT,                              -- a person's reason, or a manifest's name
    manifest BLOB,                          -- a digest of all that the manifest lists
    verified INTEGER NOT NULL DEFAULT 0,    -- the files that were read, and matched a baseline that they had
    same_times INTEGER NOT NULL DEFAULT 0,  -- unchanged files that kept their modification time...
    new_times INTEGER NOT NULL DEFAULT 0,   -- ...and those that have another
    is_weighed INTEGER NOT NULL DEFAULT 0,  -- those two have been compared
    is_finished INTEGER NOT NULL DEFAULT 0
);

-- The files of a collection, each by the state in which it was last read. A row stands for a run of states that are
-- alike in all else, so an unchanged tree is one row however large it is.
CREATE TABLE entry (
    collection INTEGER NOT NULL,
    first INTEGER NOT NULL,
    last INTEGER NOT NULL,
    role INTEGER NOT NULL,
    file_shift INTEGER NOT NULL,    -- the file's number, which follows it when it moves, less its state
    baseline_shift INTEGER,         -- the state that is its baseline, less its state; NULL if it was never read
    origin INTEGER NOT NULL,
    based INTEGER NOT NULL,         -- these four are occasions, or 0
    seen INTEGER NOT NULL,
    read INTEGER NOT NULL,
    matched INTEGER NOT NULL,
    alarms INTEGER NOT NULL,        -- a bit for each kind of event that holds one open
    since INTEGER NOT NULL,         -- the occasion that opened it
    folder INTEGER NOT NULL,        -- the directory, found empty, whose one alarm stands for this file's; or 0
    PRIMARY KEY (collection, first)
) WITHOUT ROWID;
CREATE INDEX entry_with_alarm ON entry (collection, first, last, alarms, folder) WHERE alarms;

-- Rows are only ever added. Files that are added together share one, with consecutive numbers and states.
CREATE TABLE event (
    id INTEGER PRIMARY KEY,
    occasion INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    file INTEGER NOT NULL,
    count INTEGER NOT NULL,
    baseline INTEGER NOT NULL,      -- these three are states, or 0: what was expected, last read, and found
    old INTEGER NOT NULL,
    new INTEGER NOT NULL
);
CREATE INDEX event_by_occasion ON event (occasion, new);
CREATE INDEX event_by_file ON event (kind = 0, file);

CREATE TABLE merged_shard (
    identity BLOB PRIMARY KEY,
    scan INTEGER NOT NULL
) WITHOUT ROWID;

CREATE VIEW collections AS
SELECT coalesce(shown, CAST(name AS TEXT)) AS collection,
       coalesce(root_shown, CAST(root AS TEXT)) AS root,
       root AS root_bytes,
       NOT alarms & 8 AS takes_edits,
       (SELECT max(scan) FROM occasion WHERE collection = c.id) AS scan_id,
       (SELECT coalesce(sum(last - first + 1) FILTER (WHERE NOT folder), 0) + count(DISTINCT nullif(folder, 0))
        FROM entry INDEXED BY entry_with_alarm WHERE collection = c.id AND alarms) AS alarms,
       id AS collection_id
FROM collection c;

CREATE VIEW fixity AS
SELECT coalesce(c.shown, CAST(c.name AS TEXT)) AS collection,
       coalesce(d.shown, CAST(d.path AS TEXT)) || coalesce(s.shown, CAST(s.name AS TEXT)) AS path,
       CAST(d.path || s.name AS BLOB) AS path_bytes,
       s.id + e.file_shift AS file_number,
       nullif(b.size, -1) AS size,
       nullif(lower(hex(b.xxh3)), '') AS xxh3,
       nullif(lower(hex(b.md5)), '') AS md5,
       nullif(lower(hex(b.sha1)), '') AS sha1,
       nullif(lower(hex(b.sha224)), '') AS sha224,
       nullif(lower(hex(b.sha256)), '') AS sha256,
       nullif(lower(hex(b.sha384)), '') AS sha384,
       nullif(lower(hex(b.sha512)), '') AS sha512,
       nullif(lower(hex(b.crc32)), '') AS crc32,
       CASE WHEN b.id IS NULL THEN NULL WHEN e.origin = 0 THEN 'first read' WHEN e.origin = 1 THEN 'manifest'
            WHEN e.origin = 2 THEN 'accepted' ELSE 'edit' END AS baseline_source,
       strftime('%Y-%m-%dT%H:%M:%SZ', based.time, 'unixepoch') AS baseline_set,
       based.who AS baseline_who,
       based.note AS baseline_note,
       strftime('%Y-%m-%dT%H:%M:%SZ', read.time, 'unixepoch') AS last_read,
       strftime('%Y-%m-%dT%H:%M:%SZ', matched.time, 'unixepoch') AS last_match,
       matched.scan AS last_match_scan,
       CASE WHEN e.alarms & 64 THEN 'removed' WHEN e.alarms & 32 THEN 'unreadable' WHEN e.alarms & 16 THEN 'corrupted'
            WHEN e.alarms & 8 THEN 'modified' WHEN e.alarms & 128 THEN 'disputed' WHEN e.alarms & 4 THEN 'verdict'
            WHEN e.alarms & 2 THEN 'moved' WHEN e.alarms & 1 THEN 'added' END AS alarm,
       (SELECT rtrim(coalesce(shown, CAST(path AS TEXT)), '/') FROM directory WHERE id = s.container) AS container,
       c.id AS collection_id
FROM collection c
CROSS JOIN entry e ON e.collection = c.id AND e.role != 2
CROSS JOIN state s ON s.id BETWEEN e.first AND e.last
CROSS JOIN directory d ON d.id = s.directory
LEFT JOIN state b ON b.id = s.id + e.baseline_shift
LEFT JOIN occasion based ON based.id = e.based
LEFT JOIN occasion read ON read.id = e.read
LEFT JOIN occasion matched ON matched.id = e.matched;

-- A file that is damaged, missing or unreadable now does not count as verified, whenever it last matched. Members are
-- left out, as their containers stand for them.
CREATE VIEW fixity_summary AS
SELECT collection, root, files, verified_30, verified_90, verified_365,
       1.0 * verified_30 / nullif(files, 0) AS share_30,
       1.0 * verified_90 / nullif(files, 0) AS share_90,
       1.0 * verified_365 / nullif(files, 0) AS share_365,
       never_verified,
       strftime('%Y-%m-%dT%H:%M:%SZ', oldest, 'unixepoch') AS oldest_check,
       alarms, collection_id
FROM collections
JOIN (SELECT c.id AS collection_id,
             coalesce(sum(last - first + 1), 0) AS files,
             coalesce(sum(last - first + 1) FILTER (WHERE NOT e.alarms & 120 AND time >= strftime('%s') - 30 * 86400), 0)
                 AS verified_30,
             coalesce(sum(last - first + 1) FILTER (WHERE NOT e.alarms & 120 AND time >= strftime('%s') - 90 * 86400), 0)
                 AS verified_90,
             coalesce(sum(last - first + 1) FILTER (WHERE NOT e.alarms & 120 AND time >= strftime('%s') - 365 * 86400), 0)
                 AS verified_365,
             coalesce(sum(last - first + 1) FILTER (WHERE time IS NULL), 0) AS never_verified,
             min(time) AS oldest
      FROM collection c
      LEFT JOIN entry e ON e.collection = c.id AND e.role = 0
      LEFT JOIN occasion o ON o.id = e.matched
      GROUP BY c.id) USING (collection_id);

CREATE VIEW alarms AS
SELECT coalesce(c.shown, CAST(c.name AS TEXT)) AS collection,
       a.path, a.path_bytes, a.kind,
       strftime('%Y-%m-%dT%H:%M:%SZ', opened.time, 'unixepoch') AS since,
       opened.scan AS since_scan,
       strftime('%Y-%m-%dT%H:%M:%SZ', matched.time, 'unixepoch') AS last_match,
       a.digest,
       nullif(lower(hex(a.expected)), '') AS expected,
       nullif(lower(hex(a.found)), '') AS found,
       a.expected_size, a.found_size, a.files, a.file_number,
       c.id AS collection_id
FROM (SELECT collection, since, matched, path, path_bytes, alarm AS kind, digest, 1 AS files, file_number,
             CASE digest WHEN 'sha256' THEN b.sha256 WHEN 'sha512' THEN b.sha512 WHEN 'sha384' THEN b.sha384
                         WHEN 'sha224' THEN b.sha224 WHEN 'sha1' THEN b.sha1 WHEN 'md5' THEN b.md5
                         WHEN 'xxh3' THEN b.xxh3 ELSE b.crc32 END AS expected,
             CASE digest WHEN 'sha256' THEN f.sha256 WHEN 'sha512' THEN f.sha512 WHEN 'sha384' THEN f.sha384
                         WHEN 'sha224' THEN f.sha224 WHEN 'sha1' THEN f.sha1 WHEN 'md5' THEN f.md5
                         WHEN 'xxh3' THEN f.xxh3 ELSE f.crc32 END AS found,
             nullif(b.size, -1) AS expected_size,
             f.size AS found_size
      FROM (SELECT e.collection, e.since, e.matched, b.id AS baseline, s.id + e.file_shift AS file_number,
                   iif(e.alarms & 96 OR NOT e.read, NULL, s.id) AS found_state,
                   coalesce(d.shown, CAST(d.path AS TEXT)) || coalesce(s.shown, CAST(s.name AS TEXT)) AS path,
                   CAST(d.path || s.name AS BLOB) AS path_bytes,
                   CASE WHEN e.alarms & 64 THEN 'removed' WHEN e.alarms & 32 THEN 'unreadable'
                        WHEN e.alarms & 16 THEN 'corrupted' WHEN e.alarms & 8 THEN 'modified'
                        WHEN e.alarms & 128 THEN 'disputed' WHEN e.alarms & 4 THEN 'verdict'
                        WHEN e.alarms & 2 THEN 'moved' ELSE 'added' END AS alarm,
                   CASE WHEN length(b.sha256) = length(s.sha256) THEN 'sha256'
                        WHEN length(b.sha512) = length(s.sha512) THEN 'sha512'
                        WHEN length(b.sha384) = length(s.sha384) THEN 'sha384'
                        WHEN length(b.sha224) = length(s.sha224) THEN 'sha224'
                        WHEN length(b.sha1) = length(s.sha1) THEN 'sha1'
                        WHEN length(b.md5) = length(s.md5) THEN 'md5'
                        WHEN b.xxh3 IS NOT NULL THEN 'xxh3'
                        WHEN b.crc32 IS NOT NULL THEN 'crc32' END AS digest
            FROM entry e INDEXED BY entry_with_alarm
            CROSS JOIN state s ON s.id BETWEEN e.first AND e.last
            CROSS JOIN directory d ON d.id = s.directory
            LEFT JOIN state b ON b.id = s.id + e.baseline_shift
            WHERE e.alarms AND NOT e.folder)
      LEFT JOIN state b ON b.id = baseline
      LEFT JOIN state f ON f.id = found_state
      UNION ALL
      SELECT e.collection, min(e.since), min(e.matched),
             iif(d.parent = 0, '.', rtrim(coalesce(d.shown, CAST(d.path AS TEXT)), '/')),
             iif(d.parent = 0, CAST('.' AS BLOB), substr(d.path, 1, length(d.path) - 1)),
             'empty-folder', NULL, sum(e.last - e.first + 1), NULL, NULL, NULL, NULL, NULL
      FROM entry e INDEXED BY entry_with_alarm
      CROSS JOIN directory d ON d.id = e.folder
      WHERE e.alarms AND e.folder
      GROUP BY e.collection, e.folder) a
CROSS JOIN collection c ON c.id = a.collection
LEFT JOIN occasion opened ON opened.id = a.since
LEFT JOIN occasion matched ON matched.id = a.matched;

-- At its end a scan may know better: that what it took for new was moved, or that what it took for modified is
-- corrupted. The later event then stands in the place of the earlier.
CREATE VIEW events AS
SELECT v.id AS event_id,
       coalesce(c.shown, CAST(c.name AS TEXT)) AS collection,
       o.scan AS scan_id,
       strftime('%Y-%m-%dT%H:%M:%SZ', o.time, 'unixepoch') AS time,
       CASE v.kind WHEN 0 THEN 'added' WHEN 1 THEN 'moved' WHEN 2 THEN 'verdict' WHEN 3 THEN 'modified'
                   WHEN 4 THEN 'corrupted' WHEN 5 THEN 'unreadable' WHEN 6 THEN 'removed' WHEN 7 THEN 'disputed'
                   WHEN 8 THEN 'failed' WHEN 9 THEN 'restored' ELSE 'accepted' END AS event,
       v.file + iif(v.count > 1, s.id - v.new, 0) AS file_number,
       coalesce(d.shown, CAST(d.path AS TEXT)) || coalesce(s.shown, CAST(s.name AS TEXT)) AS path,
       CAST(d.path || s.name AS BLOB) AS path_bytes,
       iif(v.kind = 1, (SELECT coalesce(d.shown, CAST(d.path AS TEXT)) || coalesce(s.shown, CAST(s.name AS TEXT))
                        FROM state s JOIN directory d ON d.id = s.directory WHERE s.id = v.old), NULL) AS old_path,
       iif(v.new, nullif(s.size, -1), NULL) AS size,
       iif(v.new, nullif(lower(hex(s.xxh3)), ''), NULL) AS xxh3,
       iif(v.new, nullif(lower(hex(s.md5)), ''), NULL) AS md5,
       iif(v.new, nullif(lower(hex(s.sha256)), ''), NULL) AS sha256,
       o.who, o.note,
       c.id AS collection_id
FROM occasion o
CROSS JOIN collection c ON c.id = o.collection
CROSS JOIN event v ON v.occasion = o.id
CROSS JOIN state s ON s.id BETWEEN iif(v.new, v.new, v.old) AND iif(v.new, v.new, v.old) + v.count - 1
CROSS JOIN directory d ON d.id = s.directory
WHERE v.kind NOT IN (0, 3) OR NOT EXISTS (SELECT 1 FROM event later WHERE later.occasion = v.occasion AND
                                          later.new = s.id AND later.kind = v.kind + 1);

-- Not of the ledger, but new in the same format.
CREATE VIEW matches AS
SELECT f.scan_id, f.file_id, f.path,
       item.key + 1 AS position,
       item.value AS puid,
       json_extract(p.json, '$."pronom.basis"') AS basis,
       nullif(json_extract(p.json, '$."pronom.names"[' || item.key || ']'), '') AS name,
       nullif(json_extract(p.json, '$."pronom.versions"[' || item.key || ']'), '') AS version,
       nullif(json_extract(p.json, '$."pronom.mime_types"[' || item.key || ']'), '') AS mime_types,
       item.value IS json_extract(p.json, '$."pronom.extension_mismatches"[' || item.key || ']') AS extension_mismatch
FROM files f
CROSS JOIN state s ON s.id = f.file_id
CROSS JOIN document p ON p.id = s.properties
CROSS JOIN json_each(p.json, '$."pronom.puids"') item;
