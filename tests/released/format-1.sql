-- A database of format 1, as its release wrote it: two scans, with the root and the host renamed. Never change it.
PRAGMA application_id = 1098085241;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE coverage (
    scan INTEGER NOT NULL,
    excludes INTEGER NOT NULL,
    text BLOB NOT NULL,
    PRIMARY KEY (scan, excludes, text)
) WITHOUT ROWID;
INSERT INTO "coverage" VALUES(1,0,X'');
INSERT INTO "coverage" VALUES(2,0,X'');
CREATE TABLE directory (
    id INTEGER PRIMARY KEY,
    parent INTEGER NOT NULL,
    name BLOB NOT NULL,
    path BLOB NOT NULL,
    shown TEXT,
    UNIQUE (parent, name)
);
INSERT INTO "directory" VALUES(1,0,X'',X'',NULL);
INSERT INTO "directory" VALUES(2,1,X'626F782E7461722F',X'626F782E7461722F',NULL);
INSERT INTO "directory" VALUES(3,2,X'696E2F',X'626F782E7461722F696E2F',NULL);
INSERT INTO "directory" VALUES(4,1,X'6D6173746572732F',X'6D6173746572732F',NULL);
CREATE TABLE directory_total (
    scan INTEGER NOT NULL,
    directory INTEGER NOT NULL,
    o0, o1, o2, o3, o4, o5, o_bytes,
    b0, b1, b2, b3, b4, b5, b_bytes,
    PRIMARY KEY (scan, directory)
) WITHOUT ROWID;
INSERT INTO "directory_total" VALUES(1,1,3,0,0,0,1,0,10252,2,0,0,1,0,0,543);
INSERT INTO "directory_total" VALUES(1,2,0,0,0,0,0,0,0,1,0,0,0,0,0,182);
INSERT INTO "directory_total" VALUES(1,3,1,0,0,0,0,0,182,0,0,0,0,0,0,0);
INSERT INTO "directory_total" VALUES(1,4,1,0,0,1,0,0,361,0,0,0,0,0,0,0);
INSERT INTO "directory_total" VALUES(2,1,3,0,0,0,1,0,10252,2,0,0,1,0,0,543);
INSERT INTO "directory_total" VALUES(2,2,0,0,0,0,0,0,0,1,0,0,0,0,0,182);
INSERT INTO "directory_total" VALUES(2,3,1,0,0,0,0,0,182,0,0,0,0,0,0,0);
INSERT INTO "directory_total" VALUES(2,4,1,0,0,1,0,0,361,0,0,0,0,0,0,0);
CREATE TABLE document (
    id INTEGER PRIMARY KEY,
    json TEXT NOT NULL
);
INSERT INTO "document" VALUES(1,'{"link.target":"notes.txt"}');
INSERT INTO "document" VALUES(2,'{"byte_order":"little-endian","image.width":4,"image.height":4,"image.samples_per_pixel":1,"image.bits_per_sample":8,"image.sample_format":"unsigned","image.color_space":"BlackIsZero","image.alpha":false,"image.compression":"none","image.lossless":true,"tiff.strips":1,"image.x_resolution":300,"image.y_resolution":300,"image.resolution_unit":"inch","tiff.compression":1,"tiff.rows_per_strip":4,"image.count":1,"tiff.image_directories":1}');
INSERT INTO "document" VALUES(3,'[{"name":"wide","rules":[{"name":"width","field":"Width","tracktype":"Image","operator":">","expected":"100","actual":"4","reason":null,"outcome":"fail"}],"outcome":"fail"}]');
INSERT INTO "document" VALUES(4,'{"text.charset":"US-ASCII","text.byte_order_mark":false,"text.line_ends":["LF"]}');
INSERT INTO "document" VALUES(5,'[{"name":"wide","rules":[{"name":"width","field":"Width","tracktype":"Image","operator":">","expected":"100","actual":null,"reason":null,"outcome":"fail"}],"outcome":"fail"}]');
INSERT INTO "document" VALUES(6,'{"container.format":"tar","container.members":1,"container.unpacked_size":182}');
INSERT INTO "document" VALUES(7,'{"text.charset":"US-ASCII","text.byte_order_mark":false,"text.line_ends":["LF"]}');
INSERT INTO "document" VALUES(8,'[{"name":"wide","rules":[{"name":"width","field":"Width","tracktype":"Image","operator":">","expected":"100","actual":null,"reason":null,"outcome":"fail"}],"outcome":"fail"}]');
CREATE TABLE finding (
    state INTEGER NOT NULL,
    position INTEGER NOT NULL,
    rule INTEGER NOT NULL,
    byte INTEGER,
    count INTEGER NOT NULL,
    message TEXT NOT NULL,
    PRIMARY KEY (state, position)
) WITHOUT ROWID;
INSERT INTO "finding" VALUES(1,0,1,NULL,1,'a symbolic link to notes.txt, which was not followed');
INSERT INTO "finding" VALUES(6,0,2,166,1,'strip 0 of IFD 0 has 16 bytes from byte 166, and so passes the end of the file (179)');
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
INSERT INTO "kind" VALUES(1,'inode/symlink','symbolic link','','','','','[]');
INSERT INTO "kind" VALUES(2,'image/tiff','TIFF','4.0','fmt/353','tiff','1','["Baseline grayscale (Class G)","TIFF/IT-MP"]');
INSERT INTO "kind" VALUES(3,'text/plain','Text','','x-fmt/111','text','1','[]');
INSERT INTO "kind" VALUES(4,'image/tiff','TIFF','4.0','fmt/353','tiff','1','[]');
INSERT INTO "kind" VALUES(5,'application/x-tar','tar','','x-fmt/265','container','1','[]');
CREATE TABLE kind_total (
    scan INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    status INTEGER NOT NULL,
    files INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    PRIMARY KEY (scan, kind, status)
) WITHOUT ROWID;
INSERT INTO "kind_total" VALUES(1,1,4,1,0);
INSERT INTO "kind_total" VALUES(1,2,0,2,364);
INSERT INTO "kind_total" VALUES(1,3,0,2,12);
INSERT INTO "kind_total" VALUES(1,4,3,1,179);
INSERT INTO "kind_total" VALUES(1,5,0,1,10240);
INSERT INTO "kind_total" VALUES(2,1,4,1,0);
INSERT INTO "kind_total" VALUES(2,2,0,2,364);
INSERT INTO "kind_total" VALUES(2,3,0,2,12);
INSERT INTO "kind_total" VALUES(2,4,3,1,179);
INSERT INTO "kind_total" VALUES(2,5,0,1,10240);
CREATE TABLE member (
    scan INTEGER NOT NULL,
    first INTEGER NOT NULL,
    last INTEGER NOT NULL,
    carried INTEGER NOT NULL,
    PRIMARY KEY (scan, first)
) WITHOUT ROWID;
INSERT INTO "member" VALUES(1,1,7,0);
INSERT INTO "member" VALUES(2,1,1,0);
INSERT INTO "member" VALUES(2,2,2,1);
INSERT INTO "member" VALUES(2,4,7,1);
INSERT INTO "member" VALUES(2,8,8,0);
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
INSERT INTO "rule" VALUES(1,'file.not-regular',0,'info','A symbolic link, FIFO, socket or device: recorded, but never followed or opened.',NULL,'If a link''s target belongs to the collection, scan the target too.',NULL);
INSERT INTO "rule" VALUES(2,'tiff.segment-outside',4,'error','Image data lies past the end of the file.','TIFF 6.0, section 8, StripOffsets and StripByteCounts; sections 15 and 22','Restore the file from another copy, or have it delivered again.','TIFF-HUL-29');
CREATE TABLE rule_total (
    scan INTEGER NOT NULL,
    rule INTEGER NOT NULL,
    files INTEGER NOT NULL,
    PRIMARY KEY (scan, rule)
) WITHOUT ROWID;
INSERT INTO "rule_total" VALUES(1,1,1);
INSERT INTO "rule_total" VALUES(1,2,1);
INSERT INTO "rule_total" VALUES(2,1,1);
INSERT INTO "rule_total" VALUES(2,2,1);
CREATE TABLE scan (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    root BLOB NOT NULL,
    shown TEXT,
    host TEXT NOT NULL,
    program_version TEXT NOT NULL,
    modules TEXT NOT NULL,
    options TEXT NOT NULL,
    shard INTEGER NOT NULL DEFAULT 0,
    shards INTEGER NOT NULL DEFAULT 1,
    listed INTEGER NOT NULL DEFAULT 0,
    io TEXT NOT NULL,
    jobs INTEGER NOT NULL,
    started INTEGER NOT NULL,
    finished INTEGER,
    seconds REAL NOT NULL DEFAULT 0,
    policy_failures INTEGER NOT NULL DEFAULT 0,
    members INTEGER NOT NULL DEFAULT 0,
    member_bytes INTEGER NOT NULL DEFAULT 0
);
INSERT INTO "scan" VALUES(1,X'2F61726368697665',NULL,'example','0.1.0','{"aiff":"1","avi":"1","dv":"1","gif":"1","html":"1","jpeg":"1","jpeg2000":"1","matroska":"1","mp4":"1","mxf":"1","pdf":"1","png":"1","text":"1","tiff":"1","wave":"1","xml":"1"}','{"paths":[""],"exclude":[],"files_from":null,"endpoint":null,"schemas":[],"module":[],"tool":[],"unpack":true,"policy":["p.xml"],"policy_digest":"8db19e4e8dedf664","digests":["xxh3","md5","sha256"],"deep":false,"changed":false}',0,1,0,'uring',2,1797744319,1797744319,4.51601330023549962788e-02,6,1,182);
INSERT INTO "scan" VALUES(2,X'2F61726368697665',NULL,'example','0.1.0','{"aiff":"1","avi":"1","dv":"1","gif":"1","html":"1","jpeg":"1","jpeg2000":"1","matroska":"1","mp4":"1","mxf":"1","pdf":"1","png":"1","text":"1","tiff":"1","wave":"1","xml":"1"}','{"paths":[""],"exclude":[],"files_from":null,"endpoint":null,"schemas":[],"module":[],"tool":[],"unpack":true,"policy":["p.xml"],"policy_digest":"8db19e4e8dedf664","digests":["xxh3","md5","sha256"],"deep":false,"changed":true}',0,1,0,'uring',2,1797744319,1797744319,4.11421669996343553066e-02,6,1,182);
CREATE TABLE state (
    id INTEGER PRIMARY KEY,
    directory INTEGER NOT NULL,
    name BLOB NOT NULL,
    shown TEXT,
    type INTEGER NOT NULL,
    size INTEGER NOT NULL,
    modified INTEGER,
    changed INTEGER,
    status INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    properties INTEGER NOT NULL,
    policies INTEGER NOT NULL,
    fails_policy INTEGER NOT NULL,
    findings INTEGER NOT NULL,
    fingerprint INTEGER NOT NULL,
    xxh3 BLOB,
    md5 BLOB,
    sha1 BLOB,
    sha224 BLOB,
    sha256 BLOB,
    sha384 BLOB,
    sha512 BLOB,
    crc32 BLOB,
    container INTEGER NOT NULL DEFAULT 0
);
INSERT INTO "state" VALUES(1,1,X'6C696E6B',NULL,2,0,1797744319692619433,1797744319692619433,4,1,1,0,0,1,8992056233077287742,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO "state" VALUES(2,3,X'612E746966',NULL,0,182,1000000000000000000,0,0,2,2,3,1,0,7109137106851070719,X'6E5A9F32AB006D2091660BE1EFFADD6D',X'4384C34F85C2E57632C6DAB7E0B17EDF',NULL,NULL,X'44C4436E96DBC2E61F0D69E184702F1AD6D321101F266ABC74EF7436EA9C6A11',NULL,NULL,NULL,2);
INSERT INTO "state" VALUES(3,1,X'6E6F7465732E747874',NULL,0,6,1000000000000000000,1797744319692578526,0,3,4,5,1,0,6172539776501411448,X'E8E629FEF167D57B4E91350FCD38B055',X'EB260E9AE827821BECEEED4104F0AD89',NULL,NULL,X'B640E840B19D378660B32FB51AE18D67DCCB4A8596A29E7BD72C1B2AE5928F41',NULL,NULL,NULL,0);
INSERT INTO "state" VALUES(4,1,X'636166E92E747874','caf\xE9.txt',0,6,1000000000000000000,1797744319692619433,0,3,4,5,1,0,-2512843635406724592,X'5122FFD9D90D425DE8BE773301774D4A',X'A1EADB63ED87E93CE6B2B0EB1CB04B59',NULL,NULL,X'115E41E477697E4E191FEC2B9B8D2161D1F4980BEDFF2CF7782CFA0A58269E9D',NULL,NULL,NULL,0);
INSERT INTO "state" VALUES(5,4,X'736F756E642E746966',NULL,0,182,1000000000000000000,1797744319692428001,0,2,2,3,1,0,7010567233536901877,X'6E5A9F32AB006D2091660BE1EFFADD6D',X'4384C34F85C2E57632C6DAB7E0B17EDF',NULL,NULL,X'44C4436E96DBC2E61F0D69E184702F1AD6D321101F266ABC74EF7436EA9C6A11',NULL,NULL,NULL,0);
INSERT INTO "state" VALUES(6,4,X'6375742E746966',NULL,0,179,1000000000000000000,1797744319692536056,3,4,2,3,1,1,5511542315408366599,X'6BA301FF73766916764BA8DCBE843200',X'B23E099E9E979AB0C857097EECB3AA03',NULL,NULL,X'8C316AA83FB1DD20BCAF0299003E23CD8B0B55514BC939818D8E7F3674BD349B',NULL,NULL,NULL,0);
INSERT INTO "state" VALUES(7,1,X'626F782E746172',NULL,0,10240,1000000000000000000,1797744319692862113,0,5,6,5,1,0,-8141910284843758615,X'3DB67266B3AC996C19F21D4196530C53',X'171452C93BE66F848D2793FB8D38EE9D',NULL,NULL,X'F395C2A3BC0141709A746EEC47AC8F45A0354848FDDBCE22442E6807014E4B8A',NULL,NULL,NULL,0);
INSERT INTO "state" VALUES(8,1,X'6E6F7465732E747874',NULL,0,6,1000000000000000000,1797744319763947501,0,3,7,8,1,0,7815994202268385879,X'79FBF58001FC3CE0341D9FF058D4D112',X'B0B84CC2270FE646949052615D1DAE6E',NULL,NULL,X'795E583868961FB18A15E5A5CF5A29F72DAB6C418732B250080CBAC5A5F55CB4',NULL,NULL,NULL,0);
CREATE INDEX state_by_name ON state (directory, name);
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
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('scan',2);
COMMIT;
