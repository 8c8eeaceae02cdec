-- Adds two large scans, 2 and 3, to a database that holds one small one, without any file being read. The caller
-- defines digest(number), which gives 16 bytes, and makes the one row of
--   temp.shape (files, per_folder, padding, kinds, rules, copies, faulty_every, changed_every, moves)
-- Names are padded with quotation marks, which take six bytes each in HTML. A faulty file also fails a policy, and has
-- a video track with damage. A changed file has moved if `moves`, and is otherwise corrupted.

CREATE TEMP VIEW number AS
WITH RECURSIVE counter(n) AS (VALUES (0) UNION ALL SELECT n + 1 FROM counter WHERE n + 1 < (SELECT files FROM shape))
SELECT n, replace(hex(zeroblob(padding)), '00', '"') AS pad, shape.* FROM counter CROSS JOIN shape;

INSERT INTO scan (id, root, host, program_version, modules, options, io, jobs, started, finished, policy_failures)
SELECT new.value, scan.root, host, program_version, modules, options, io, jobs, started, finished,
       (files + faulty_every - 1) / faulty_every
FROM scan, shape, json_each('[2, 3]') new;
INSERT INTO coverage VALUES (2, 0, x''), (3, 0, x'');

-- A hundred folders at the top, and the rest in them.
INSERT INTO directory
SELECT 1000 + n, (SELECT id FROM directory WHERE parent = 0), CAST(n || pad || '/' AS BLOB),
       CAST(n || pad || '/' AS BLOB), NULL
FROM number LIMIT 100;
INSERT INTO directory
SELECT 2000 + n, 1000 + n % 100, CAST(n || pad || '/' AS BLOB), CAST((n % 100) || pad || '/' || n || pad || '/' AS BLOB),
       NULL
FROM number LIMIT (SELECT (files + per_folder - 1) / per_folder FROM shape);

INSERT INTO kind SELECT 1000 + n, 'x/' || n || pad, n || pad, '', '', '', '', '[]'
FROM number LIMIT (SELECT kinds FROM shape);
INSERT INTO rule SELECT 1000 + n, 'made.up-' || n, 4, 'error', 'Summary.' || pad, 'Clause', 'Advice.' || pad, NULL
FROM number LIMIT (SELECT rules FROM shape);
INSERT INTO rule VALUES (998, 'stream.damaged-frames', 1, 'warning', 'Summary.', NULL, 'Advice.', NULL),
                        (999, 'file.extension-mismatch', 1, 'warning', 'Summary.', NULL, 'Advice.', NULL);
INSERT INTO document
SELECT 1000 + n, json_array(json_object('name', 'Policy ' || (n % 150), 'outcome', 'fail', 'rules', json_array(
    json_object('name', n || pad, 'field', 'size', 'operator', '=', 'expected', pad, 'actual', pad, 'outcome', 'fail'))))
FROM number LIMIT (SELECT rules FROM shape);
INSERT INTO document VALUES (998, '{}');
INSERT INTO document
SELECT 999, json_object('duration', 60, 'track.1.video.damaged_frames', 60, 'track.1.video.damaged_ranges',
                        json_group_array(printf('00:00:%02d.000/00:00:%02d.040', n, n)))
FROM (SELECT n FROM number LIMIT 60);

INSERT INTO state (id, directory, name, type, size, modified, changed, status, kind, properties, policies, fails_policy,
                   findings, fingerprint, xxh3)
SELECT 1000 + n, 2000 + n / per_folder, CAST(n || pad AS BLOB), 0, 1 + n / copies * 7919 % 5000000, n * 1500000000000, 0,
       3 * faulty, 1000 + n % kinds, 998 + faulty, faulty * (1000 + n / faulty_every % rules), faulty, 3 * faulty, 0,
       digest(n / copies)
FROM (SELECT *, n % faulty_every = 0 AS faulty FROM number);

INSERT INTO state (id, directory, name, type, size, modified, changed, status, kind, properties, policies, fails_policy,
                   findings, fingerprint, xxh3)
SELECT id + files, directory, iif(moves, CAST('moved' || name AS BLOB), name), type, size, modified, changed, status, kind,
       properties, policies, fails_policy, findings, fingerprint, iif(moves, xxh3, digest(-id))
FROM state, shape WHERE id >= 1000 AND (id - 1000) % changed_every = 0;

INSERT INTO finding
SELECT s.id, part.key, iif(part.key, 997 + part.key, policies), 0, 1, 'message' || substr(s.name, 1, padding)
FROM state s CROSS JOIN shape CROSS JOIN json_each('[0, 1, 2]') part WHERE s.id >= 1000 AND findings;

INSERT INTO member SELECT 2, 1000, 999 + files, 0 FROM shape;
INSERT INTO member SELECT 3, 1000 + files, 999 + 2 * files, 0 FROM shape WHERE changed_every = 1;
INSERT INTO member
SELECT 3, iif(part.key, s.id - files + 1, s.id), iif(part.key, min(s.id - files + changed_every - 1, 999 + files), s.id), 0
FROM shape CROSS JOIN state s CROSS JOIN json_each('[0, 1]') part WHERE changed_every > 1 AND s.id >= 1000 + files;

-- Both scans have the same totals, and only the later one's are read.
CREATE TEMP VIEW first AS SELECT state.* FROM shape CROSS JOIN state WHERE id BETWEEN 1000 AND 999 + files;
INSERT INTO kind_total SELECT 3, kind, status, count(*), sum(size) FROM first GROUP BY kind, status;
INSERT INTO rule_total SELECT 3, rule, count(*) FROM shape, finding WHERE state BETWEEN 1000 AND 999 + files GROUP BY rule;
INSERT INTO directory_total
SELECT 3, directory, sum(status = 0), 0, 0, sum(status = 3), 0, 0, sum(size), 0, 0, 0, 0, 0, 0, 0
FROM first GROUP BY directory;
INSERT INTO directory_total
SELECT 3, parent, 0, 0, 0, 0, 0, 0, 0, sum(o0), 0, 0, sum(o3), 0, 0, sum(o_bytes)
FROM directory_total JOIN directory ON id = directory WHERE scan = 3 GROUP BY parent;
INSERT INTO directory_total
SELECT 3, (SELECT id FROM directory WHERE parent = 0), 0, 0, 0, 0, 0, 0, 0, sum(b0), 0, 0, sum(b3), 0, 0, sum(b_bytes)
FROM directory_total WHERE scan = 3;

-- The ledger, as if the first scan had seen none of these files.
INSERT INTO occasion (id, collection, scan, time, is_finished) SELECT id, 1, id, started, 1 FROM scan WHERE id > 1;
INSERT INTO event SELECT NULL, 2, 0, 1000, files, 0, 0, 1000 FROM shape;
INSERT INTO event
SELECT NULL, 3, iif(moves, 1, 4), id - files, 1, id - files, id - files, id FROM shape CROSS JOIN state WHERE id >= 1000 + files;
INSERT INTO entry
SELECT 1, first, last, 0, iif(is_changed, -files, 0), iif(is_corrupted, -files, 0), 0, 2, 3, 3, 3 - is_corrupted,
       16 * is_corrupted, 3 * is_corrupted, 0
FROM (SELECT first, last, files, first >= 1000 + files AS is_changed, first >= 1000 + files AND NOT moves AS is_corrupted
      FROM shape CROSS JOIN member WHERE scan = 3 AND first <= last);
