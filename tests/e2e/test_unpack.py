"""What --unpack makes of sound, damaged and hostile containers."""
import email.message
import gzip
import hashlib
import os
import random
import resource
import struct
import tarfile
import unicodedata
import zipfile

from e2e import rules_of, tiff
from packing import PackedTest, Pipe, flipped, piped, sha1_label, tar, warc_record, zipped

NOISE = random.Random(1).randbytes(3000)
THREE = [("a.tif", tiff()), ("b.bin", NOISE), ("c.txt", b"text\n")]
SOUND = {"a.tif": "valid", "b.bin": "unchecked", "c.txt": "valid"}
COMPRESSORS = {"gz": "gzip", "bz2": "bzip2", "xz": "xz", "zst": "zstd"}


def without(record, *fields):
    return {field: value for field, value in record.items() if field not in fields}


class SoundTest(PackedTest):
    def test_a_tree_gives_the_same_records_on_disk_and_packed(self):
        for name, content in {"a.tif": tiff(), "sub/cut.tif": tiff()[:-1], "sub/empty": b"", "é/ü.xml": b"<a/>",
                              unicodedata.normalize("NFD", "nfd-ñ.txt"): b"x\n", "d/" * 70 + "long": NOISE}.items():
            self.write("t/" + name, content)
        self.run_in_tree("cd t && ln -s a.tif link && ln a.tif hard.tif && mkdir hollow && "
                         "truncate -s 9M sparse && echo x >>sparse && truncate -s 10M sparse && "
                         "find . -exec touch -hd @1500000000 {} +")
        self.assay("scan", "tree/t", "--digest", "md5")
        on_disk = self.exported()
        self.assertEqual(on_disk["sub/cut.tif"]["status"], "malformed")
        self.run_in_tree("mkdir p && cd t && tar -Sczf ../p/gnu.tar.gz . && tar --format=pax -Scf ../p/pax.tar . && "
                         "zip -1qry ../p/a.zip . && 7z a -mx1 -snl ../p/a.7z .")
        self.assay("scan", "tree/p", "--unpack", "--digest", "md5", env={**os.environ, "LC_ALL": "C"})
        records = self.exported()
        for name in ["gnu.tar.gz", "pax.tar", "a.zip", "a.7z"]:
            self.assertEqual((records[name]["status"], records[name]["properties"]["container.members"]),
                             ("valid", len(on_disk)))
            for path, record in on_disk.items():
                member = records[f"{name}/{unicodedata.normalize('NFC', path) if name == 'a.7z' else path}"]
                self.assertEqual(without(member, "path"), {**without(record, "path"), "container": name})

    def test_content_decides_and_nothing_is_unpacked_unasked(self):
        for compressor in COMPRESSORS.values():
            self.gives("delivery.001", piped(compressor, tar(*THREE)), "valid", None, SOUND)
        for method in [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]:
            self.gives("delivery.001", zipped(*THREE, method=method, into=Pipe), "valid", None, SOUND)
        self.assertEqual({path: record["status"] for path, record in self.scanned().items()},
                         {"delivery.001": "valid"})
        self.gives("a.zip", tiff(), "valid", "file.extension-mismatch", {})

    def test_standard_input_is_unpacked_too(self):
        records = self.lines("check", "--unpack", "--format", "jsonl", "-", input=gzip.compress(tar(*THREE)))
        self.assertEqual({record["path"]: record["status"] for record in records},
                         {"-": "valid", **{f"-/{name}": status for name, status in SOUND.items()}})

    def test_a_compressed_file_has_one_member(self):
        for extension, compressor in COMPRESSORS.items():
            self.gives(f"a.tif.{extension}", piped(compressor, tiff()), "valid", None, {"a.tif": "valid"})
            self.gives(f"none.{extension}", piped(compressor, b""), "valid", None, {"none": "unchecked"})
            packed = piped(compressor, tiff())
            for cut in [packed[:-1], packed[:12], packed + packed[:5]]:
                self.gives(f"a.tif.{extension}", cut, "malformed", "container.cut", {"a.tif": "malformed"})
        self.gives("a.xz.xz", piped("xz", piped("xz", tiff())), "valid", None, {"a.xz": "valid", "a.xz/a": "valid"})

    def test_a_nested_member_points_to_the_nearest_container(self):
        members = self.gives("o.tar", tar(("in/z.zip", zipped(*THREE[:1])), ("bad.zip", zipped(*THREE)[:20])),
                             "valid", None, {"in/z.zip": "valid", "in/z.zip/a.tif": "valid", "bad.zip": "malformed"})
        self.assertEqual(members["in/z.zip/a.tif"]["container"], "o.tar/in/z.zip")

    def test_a_document_stays_one_file_but_its_crcs_are_checked(self):
        document = zipped(("[Content_Types].xml", b"<Types/>"), ("part.bin", NOISE), method=zipfile.ZIP_STORED)
        record, members = self.unpacked("a.docx", document)
        self.assertEqual(([record], members), (self.lines("check", "--format", "jsonl", "a.docx", cwd=self.tree), {}))
        self.gives("a.docx", flipped(document, 500), "malformed", "container.checksum", {})
        self.assertEqual(len(self.gives("a.zip", document, "valid", None)), 2)

    def test_empty_containers(self):
        for name, content in {"a.tar": tar(), "a.tgz": gzip.compress(tar()), "a.zip": zipped()}.items():
            self.gives(name, content, "valid", "container.empty", {})
        for name in ["a.tar", "a.tgz", "a.zip", "a.7z", "a.warc", "a.xz"]:
            self.assertEqual(self.unpacked(name, b"")[0]["status"], "malformed")

    def test_members_that_cannot_be_unpacked_are_errors_and_not_damage(self):
        self.write("a.tif", tiff())
        self.run_in_tree("zip -qP word locked.zip a.tif && 7z a -pword locked.7z a.tif")
        for name in ["locked.zip", "locked.7z"]:
            members = self.gives(name, (self.tree / name).read_bytes(), "well-formed", "container.encrypted")
            self.assertEqual([(member["status"], rules_of(member), member["digests"]) for member in members.values()],
                             [("error", ["container.unread-member"], {})])
        imploded = zipped(*THREE[:1]).replace(b"\0\0\x08\0\0\0\x21\0", b"\0\0\x06\0\0\0\x21\0")
        self.gives("a.zip", imploded, "well-formed", "container.unsupported", {"a.tif": "error"})

    def test_a_warc_gives_the_payloads_that_were_captured(self):
        chunks = b"10\r\n" + tiff()[:16] + b"\r\n%x;x=y\r\n" % (len(tiff()) - 16) + tiff()[16:] + b"\r\n0\r\n\r\n"
        chunked = b"HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n"
        records = [warc_record("request", "http://x.test/", b"GET / HTTP/1.1\r\n\r\n"),
                   warc_record("response", "<http://x.test/>", b"HTTP/1.1 200 OK\r\n\r\nhello\n"),
                   warc_record("response", "http://x.test/a.tif", chunked + chunks,
                               **{"Payload-Digest": sha1_label(tiff())}),
                   warc_record("response", "http://x.test/a.tif", chunked + chunks[:40]),
                   warc_record("response", "http://x.test/b.tif", b"HTTP/1.1 404 No\r\n\r\nnot here\n"),
                   warc_record("resource", "file:///c.tif", tiff())]
        expected = {"x.test/index": "valid", "x.test/a.tif": "valid", "x.test/a~3.tif": "malformed",
                    "x.test/b.tif (404)": "valid", "c.tif": "valid"}
        self.gives("a.warc", b"".join(records), "valid", None, expected)
        members = self.gives("a.warc.gz", b"".join(map(gzip.compress, records)), "valid", None, expected)
        self.assertEqual(members["x.test/a.tif"]["digests"]["sha256"], hashlib.sha256(tiff()).hexdigest())
        self.assertEqual(members["c.tif"]["modified"], "2020-01-02T03:04:05Z")


class DamageTest(PackedTest):
    def test_a_cut_tar(self):
        whole = tar(*THREE)
        members = self.gives("a.tar", whole[:2000], "malformed", "container.cut",
                             {"a.tif": "valid", "b.bin": "malformed"})
        self.assertEqual((members["b.bin"]["size"], members["b.bin"]["digests"]), (len(NOISE), {}))
        self.gives("a.tar", whole[:1024], "malformed", "container.cut", {"a.tif": "valid"})
        for size in [5200, 5632, 6144, 7000]:
            self.gives("a.tar", whole[:size], "malformed", "container.cut", SOUND)
        self.gives("a.tar", whole[:6656], "valid", None, SOUND)
        self.gives("a.tgz", gzip.compress(whole[:5632]), "malformed", "container.cut", SOUND)

    def test_a_tar_with_a_damaged_header_gives_the_members_after_it(self):
        whole = tar(*THREE)
        others = {"a.tif": "valid", "c.txt": "valid"}
        self.gives("a.tar", flipped(whole, 1030), "malformed", "container.bad-header", others)
        self.gives("a.tar", whole[:1024] + bytes(512) + whole[1536:], "malformed", "container.bad-header", others)
        self.gives("a.tar", whole[:1024] + bytes(2048) + whole[3072:], "malformed", "container.data-after-end", others)
        self.gives("a.tar", bytes(512) + whole[512:], "malformed", "container.bad-header",
                   {"b.bin": "unchecked", "c.txt": "valid"})

    def test_more_than_padding_after_a_tar(self):
        whole = tar(*THREE)
        self.gives("a.tar", whole + bytes(10240), "well-formed", "container.doubtful-end", SOUND)
        self.gives("a.tar", whole[:-1] + b"x", "well-formed", "container.doubtful-end", SOUND)
        self.gives("a.tar", whole.ljust(65536, b"\0"), "valid", None, SOUND)
        self.gives("a.tar", whole + b"x", "malformed", "container.data-after-end", SOUND)

    def test_a_compressed_stream_is_read_to_its_last_checksum(self):
        for extension, compressor in COMPRESSORS.items():
            packed = piped(compressor, tar(*THREE))
            for damaged in [packed[:-1], flipped(packed, -2), flipped(packed, 1500), packed + b"garbage" * 3]:
                self.assertEqual(self.unpacked(f"a.tar.{extension}", damaged)[0]["status"], "malformed")
        self.gives("a.tgz", gzip.compress(tar(*THREE))[:-8], "malformed", "container.cut", SOUND)
        self.gives("a.tgz", flipped(gzip.compress(tar(*THREE)), -4), "malformed", "container.corrupt")

    def test_no_member_under_a_failed_checksum_is_valid(self):
        packed = gzip.compress(tar(*THREE), 0)
        members = self.gives("a.tgz", flipped(packed, packed.index(b"\x80\x80")), "malformed", "container.checksum",
                             {"a.tif": "well-formed", "b.bin": "unchecked", "c.txt": "well-formed"})
        self.assertEqual(rules_of(members["b.bin"]), ["container.unverified-member"])
        outer = zipped(("in.tar", tar(*THREE[:1])), ("c.txt", b"text\n"), method=zipfile.ZIP_STORED)
        self.gives("a.zip", flipped(outer, outer.index(b"\x80\x80")), "malformed", "container.checksum",
                   {"in.tar": "malformed", "in.tar/a.tif": "well-formed", "c.txt": "valid"})

    def test_a_failed_crc_costs_one_member(self):
        for name, content in THREE:
            self.write(name, content)
        self.run_in_tree("7z a -m0=Copy made.7z a.tif b.bin c.txt")
        for name, packed in {"a.zip": zipped(*THREE), "a.7z": (self.tree / "made.7z").read_bytes()}.items():
            self.gives(name, flipped(packed, packed.index(NOISE[:9])), "malformed", "container.checksum",
                       {**SOUND, "b.bin": "malformed"})
        self.gives("a.7z", packed[:-1], "malformed", "container.cut", {})
        self.run_in_tree("ln -s elsewhere link && 7z a -snl -m0=Copy link.7z link")
        packed = (self.tree / "link.7z").read_bytes()
        self.gives("a.7z", flipped(packed, packed.index(b"elsewhere")), "malformed", "container.checksum",
                   {"link": "malformed"})

    def test_a_zips_directory_must_agree_with_its_members(self):
        whole = zipped(*THREE)
        for position in [whole.index(b"b.bin"), whole.index(b"b.bin") - 30, whole.index(b"b.bin") - 16]:
            self.gives("a.zip", flipped(whole, position), "malformed", "container.bad-header",
                       {**SOUND, "b.bin": "malformed"})
        self.gives("a.zip", flipped(whole, whole.index(b"PK\1\2")), "malformed", "container.bad-header", SOUND)
        self.gives("a.zip", flipped(whole, -12), "malformed", "container.bad-header", SOUND)
        self.gives("a.zip", b"#!/bin/sh\n" + whole, "valid", "container.stray-bytes", SOUND)
        self.gives("a.zip", whole[:-2] + struct.pack("<H", 60000) + b"x" * 60000, "valid", None, SOUND)

    def test_a_cut_zip_gives_the_members_that_are_left(self):
        for options in [{}, {"into": Pipe}, {"into": Pipe, "method": zipfile.ZIP_STORED}]:
            self.gives("a.zip", zipped(*THREE, **options)[:1500], "malformed", "container.cut",
                       {"a.tif": "valid", "b.bin": "malformed"})
        outer = zipped(("in.zip", zipped(*THREE)), method=zipfile.ZIP_STORED)
        self.gives("a.zip", outer[:outer.rindex(b"PK\1\2")], "malformed", "container.cut")

    def test_a_damaged_warc(self):
        records = [warc_record("resource", f"http://x.test/{name}", content) for name, content in THREE]
        whole = b"".join(records)
        hit = {f"x.test/{name}": status for name, status in {**SOUND, "b.bin": "malformed"}.items()}
        self.gives("a.warc", flipped(whole, 1000), "malformed", "container.checksum", hit)
        self.gives("a.warc", whole.replace(b"Length: 3000", b"Length: 2000"), "malformed", "container.bad-header", hit)
        del hit["x.test/c.txt"]
        self.gives("a.warc", whole[:1000], "malformed", "container.cut", hit)
        parts = [gzip.compress(record) for record in records]
        self.gives("a.warc.gz", parts[0] + flipped(parts[1], -6) + parts[2], "malformed", "container.checksum", hit)
        self.gives("a.warc.gz", parts[0] + flipped(parts[1], 0), "malformed", "container.data-after-end",
                   {"x.test/a.tif": "valid"})


class HostileTest(PackedTest):
    def test_a_name_is_only_a_label(self):
        labels = {"/etc/a": "etc/a", "../../b": "%2E%2E/%2E%2E/b", "./c//d/./e": "c/d/e", "c": "c", "c/d": "c/d",
                  ".": "unnamed", "x" * 5000 + ".txt": "x" * 4083 + "~.txt"}
        for name, pack in {"a.tar": tar, "a.zip": zipped}.items():
            members = self.gives(name, pack(*[(given, b"text\n") for given in labels]), "valid", None,
                                 dict.fromkeys(labels.values(), "valid"))
            self.assertEqual([rules_of(members[label]) for label in ["etc/a", "c/d/e"]],
                             [["container.unsafe-name"], []])
        self.assertEqual(sorted(self.home.rglob("*")), [self.tree, self.tree / "a.tar", self.tree / "a.zip"])

    def test_every_member_has_a_path_of_its_own(self):
        members = self.gives("a.tar", tar(("a.txt", b"1"), ("a~3.txt", b"2"), ("a.txt", b"3"), ("z/a", b"4"),
                                          ("z", zipped(("a", b"5")))), "valid", None)
        self.assertEqual(sorted(members), ["a.txt", "a~3.txt", "a~3~3.txt", "z", "z/a", "z/a~6"])
        self.assertEqual(rules_of(members["z/a~6"]), ["container.duplicate-name"])

    def test_names_are_bytes_in_any_locale(self):
        names = [("\udce9.txt", b"1"), ("e\u0301.txt", b"2")]
        for locale in ["C", "C.UTF-8"]:
            for content in [tar(*names), tar(*names, form=tarfile.GNU_FORMAT),
                            zipped(("?.txt", b"1"), names[1]).replace(b"?.txt", b"\xe9.txt")]:
                members = self.unpacked("a", content, env={**os.environ, "LC_ALL": locale})[1]
                self.assertEqual(sorted(members), ["\\xE9.txt", "e\u0301.txt"])

    def test_no_link_or_name_is_followed_to_the_disk(self):
        self.write("a.dtd", "<!ELEMENT a EMPTY>")
        document = b'<!DOCTYPE a SYSTEM "a.dtd"><a/>'
        self.gives("a.xml", document, "valid", None)
        self.gives("a.tar", tar(("a.xml", document), ("hard", b"", {"type": tarfile.LNKTYPE, "linkname": "a.dtd"}),
                                ("pipe", b"", {"type": tarfile.FIFOTYPE})),
                   "valid", None, {"a.xml": "well-formed", "hard": "error", "pipe": "unchecked"})

    def test_nesting_has_a_limit(self):
        content = b"text\n"
        for _ in range(9):
            content = zipped(("z", content))
        self.gives("a.zip", content, "valid", None,
                   {"/".join("z" * depth): "error" if depth == 8 else "valid" for depth in range(1, 9)})

    def test_bombs_are_refused(self):
        one = zipped(("z", NOISE))
        start, end = one.index(b"PK\1\2"), one.index(b"PK\5\6")
        overlapping = one[:start] + one[start:end] * 9 + struct.pack("<4s4xHHIIH", b"PK\5\6", 9, 9, (end - start) * 9,
                                                                     start, 0)
        self.gives("a.zip", overlapping, "error", "file.limit", {})
        declared = zipped(("z", NOISE), method=zipfile.ZIP_BZIP2).replace(struct.pack("<I", 3000), b"\0\0\0\xF0")
        self.gives("a.zip", declared, "error", "file.limit", {})
        self.gives("a.tar", tar(("in.zip", declared), ("after", b"")), "error", "file.limit", {"in.zip": "error"})
        self.run_in_tree("truncate -s 1T hole && tar -Scf made.tar hole && rm hole")
        self.gives("a.tar", (self.tree / "made.tar").read_bytes(), "error", "file.limit", {})
        deep = gzip.compress(tar(*[(f"{number}/" + "d/" * 2000 + "f", b"") for number in range(100)]))
        self.gives("a.tgz", deep, "error", "file.limit")

    def test_a_cut_that_leaves_a_huge_size_is_no_bomb(self):
        header = tarfile.TarInfo("huge")
        header.size = 100 << 30
        self.gives("a.tar", header.tobuf(tarfile.GNU_FORMAT) + NOISE, "malformed", "container.cut",
                   {"huge": "malformed"})

    def test_a_full_temporary_folder_is_an_error_and_not_damage(self):
        content = gzip.compress(tar(("large", b"\1" * (10 << 20)), *THREE), 1)
        for options in [{"env": {**os.environ, "TMPDIR": str(self.home / "absent")}},
                        {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))}]:
            record, members = self.unpacked("a.tgz", content, **options)
            self.assertEqual((record["status"], members["c.txt"]["status"]), ("valid", "valid"))
            self.assertEqual((members["large"]["status"], rules_of(members["large"]), members["large"]["digests"]),
                             ("error", ["container.no-room"], {}))


class MailTest(PackedTest):
    def test_attachments_are_members_and_a_cut_one_is_marked(self):
        message = email.message.EmailMessage()
        message["From"] = "clerk@example.org"
        message.set_content("Two scans.\n")
        for content in (tiff(), tiff()[:-1]):
            message.add_attachment(content, "image", "tiff", filename="../scan.tif")
        message.add_attachment(NOISE, "application", "octet-stream")
        self.write("a.eml", message.as_bytes())
        self.write("cut.mbox", b"From clerk@example.org Mon Jan  1 09:30:00 2024\n" + message.as_bytes()[:-500])
        records = self.scanned("--unpack")
        self.assertEqual([record["status"] for path, record in sorted(records.items()) if path.startswith("a.eml")],
                         ["valid", "valid", "malformed", "unchecked"])
        self.assertEqual(records["a.eml/.._scan.tif"]["size"], len(tiff()))
        self.assertEqual(records["a.eml/part-4"]["digests"]["sha256"], hashlib.sha256(NOISE).hexdigest())
        self.assertIn("mail.missing-closing-boundary", rules_of(records["cut.mbox"]))
        self.assertIn("container.corrupt", rules_of(records["cut.mbox/1/part-4"]))
