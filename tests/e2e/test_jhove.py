"""assay jhove: its command line, verdicts and handlers."""
import hashlib
import json
import os
import random
import re
import subprocess
import zlib
from pathlib import Path
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree

from e2e import ASSAY, EndToEndTest, drop_privileges, tiff
from jhove_samples import SOUND, exif, gif, jpeg, png, segment, wave, xmp
from jhove_xml import NAMESPACE, PREFIXES, named, rep_infos, text, texts

VALID = "Well-Formed and valid"
BROKEN = "Not well-formed"
HOSTILE = b"</value>]]>--><!--&\"'\\\x1B[2J\n  Status: forged\xFF\xEF\xBF\xBF"


class JhoveTest(EndToEndTest):
    def infos(self, *arguments, **options):
        result = self.assay("jhove", "-h", "xml", *arguments, **options)
        self.assertEqual(result.stderr, b"")
        return rep_infos(result.stdout)

    def info(self, content, *arguments, name="file"):
        [info] = self.infos(self.write(name, content), *arguments)
        return info

    def write_sound_files(self):
        for name, (content, _) in SOUND.items():
            self.write(name, content)


def verdict(info):
    return text(info, "reportingModule"), text(info, "status")


def ids(info):
    return [message.get("id") for message in info.findall("messages/message", PREFIXES)]


class Verdicts(JhoveTest):
    def test_content_chooses_the_module(self):
        self.write_sound_files()
        self.assertEqual([verdict(info) for info in self.infos("tree")], [(name, VALID) for _, name in SOUND.values()])

    def test_what_a_pipeline_reads_of_a_tiff(self):
        os.utime(self.write("a.tif", tiff()), (0, 86400.5))
        (self.home / "jhove").symlink_to(ASSAY)
        result = subprocess.run(["./jhove", "-h", "xml", "-m", "tiff-HUL", "tree/a.tif"], cwd=self.home, check=True,
                                capture_output=True, env={**os.environ, "TZ": "XST-5:30"})
        root = ElementTree.fromstring(result.stdout)
        self.assertEqual((root.tag, root.get("name"), result.stderr), (f"{{{NAMESPACE}}}jhove", "assay", b""))
        [info] = root.findall("repInfo", PREFIXES)
        self.assertEqual([(child.tag.split("}")[1], child.text.strip()) for child in info], [
            ("reportingModule", "TIFF-hul"), ("lastModified", "1970-01-02T05:30:00+05:30"), ("size", str(len(tiff()))),
            ("format", "TIFF"), ("version", "4.0"), ("status", VALID), ("sigMatch", ""), ("mimeType", "image/tiff"),
            ("profiles", ""), ("properties", "")])
        self.assertEqual(info.get("uri"), "tree/a.tif")
        self.assertLessEqual({"Baseline grayscale (Class G)", "TIFF/IT-MP (ISO 12639:1998)"},
                             set(texts(info, "profiles/profile")))

    def test_a_broken_file_is_never_a_valid_bytestream(self):
        matroska = b"\x1A\x45\xDF\xA3\x8B\x42\x82\x88matroska\x18\x53\x80\x67\x90\x15\x49"
        bitmap = b"BM\x46\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\2\0\0\0\2\0\0\0\1\0\x18\0" + bytes(range(24))
        files = {"cut.jpg": jpeg()[:-9], "cut.bin": tiff()[:-3], "zeroed.tif": bytes(64), "cut.mkv": matroska,
                 "cut.bmp": bitmap, "zeros": bytes(64), "empty": b"", "noise": b"\1\2\xFF\0\0\x9C"}
        self.assertEqual([verdict(info) for info in self.infos(*(self.write(*item) for item in files.items()))], [
            ("JPEG-hul", BROKEN), ("TIFF-hul", BROKEN), ("TIFF-hul", BROKEN), ("MATROSKA-assay", BROKEN),
            ("BMP-assay", BROKEN), ("BYTESTREAM", "Well-Formed"), ("BYTESTREAM", "Well-Formed"),
            ("BYTESTREAM", VALID)])

    def test_the_statuses_between_valid_and_broken(self):
        self.assertEqual(verdict(self.info(b'<?xml version="1.0"?><a/>')), ("XML-hul", "Well-Formed"))
        self.assertEqual(verdict(self.info(SOUND["a.xml"][0].replace(b"<a/>", b"<a>x</a>"))),
                         ("XML-hul", "Well-Formed, but not valid"))

    def test_a_message_has_jhoves_id_or_else_ours(self):
        [message] = self.info(jpeg()[:-2]).findall("messages/message", PREFIXES)
        self.assertEqual(message.attrib, {"offset": str(len(jpeg()) - 2), "severity": "error", "id": "JPEG-HUL-2"})
        self.assertEqual(ids(self.info(wave()[:-30]))[:1], ["WAVE-HUL-3"])
        self.assertIn("AIFF-HUL-8", ids(self.info(SOUND["a.aiff"][0][:-2])))
        self.assertEqual(ids(self.info(gif(), name="a.png")), ["file.extension-mismatch"])

    def test_a_named_module_judges_any_content(self):
        info = self.info(jpeg(), "-m", "TIFF-hul")
        self.assertEqual((verdict(info), texts(info, "sigMatch/module")), (("TIFF-hul", BROKEN), []))
        self.assertEqual(texts(self.info(tiff()[:20], "-m", "TIFF-hul"), "sigMatch/module"), ["TIFF-hul"])
        self.assertEqual(verdict(self.info(jpeg(), "-m", "bytestream")), ("BYTESTREAM", VALID))

    def test_a_text_module_demands_its_charset(self):
        for content, module, expected in [
                (b"plain\n", "UTF8-hul", (VALID, [])), ("é\n".encode(), "ASCII-hul", (BROKEN, ["ASCII-HUL-1"])),
                (b"caf\xE9 noir\n", "UTF8-hul", (BROKEN, ["UTF8-HUL-2"]))]:
            info = self.info(content, "-m", module)
            self.assertEqual((text(info, "status"), ids(info)), expected)
        self.assertEqual(text(self.info("plain\n".encode("utf-16")), "mimeType"), "text/plain; charset=UTF-16LE")

    def test_signature_only(self):
        info = self.info(jpeg()[:-9], "-s")
        self.assertEqual([child.tag.split("}")[1] for child in info], [
            "reportingModule", "lastModified", "size", "format", "status", "sigMatch", "mimeType", "note"])
        self.assertEqual(verdict(info), ("JPEG-hul", "Well-Formed"))
        self.assertIn(BROKEN, text(info, "note"))
        self.assertEqual(verdict(self.info(jpeg(), "-s", "-m", "gif-hul")), ("GIF-hul", BROKEN))
        self.assertEqual(verdict(self.info(bytes(9), "-s", name="a.gif")), ("GIF-hul", BROKEN))

    def test_what_cannot_be_read_is_unknown_and_still_exits_0(self):
        self.home.chmod(0o755)
        self.write("barred", tiff()).chmod(0)
        self.write("closed/a").parent.chmod(0)
        os.mkfifo(self.tree / "fifo")
        program = self.home / "assay"
        program.write_bytes(Path(ASSAY).read_bytes())
        program.chmod(0o755)
        infos = self.infos("-m", "TIFF-hul", "tree", "absent", "", "absent/", executable=program,
                           preexec_fn=drop_privileges)
        self.assertEqual([(verdict(info), text(info, "mimeType"), ids(info)) for info in infos], [
            ((None, "Unknown"), None, [name]) for name in
            ["JHOVE-CORE-2", "file.unreadable-directory", "file.not-regular"] + ["JHOVE-CORE-1"] * 3])

    def test_a_crash_costs_one_file(self):
        subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", self.home / "faulty.so",
                        Path(__file__).with_name("faulty_magic.c")], check=True)
        faulty = {**os.environ, "LD_PRELOAD": str(self.home / "faulty.so"), "ASAN_OPTIONS": "verify_asan_link_order=0"}
        sound, crashing = self.write("a.tif", tiff()), self.write("b", b"\0\1\2crash")
        infos = self.infos(sound, crashing, sound, env=faulty)
        self.assertEqual([(text(info, "status"), ids(info)) for info in infos],
                         [(VALID, []), ("Unknown", ["file.crashed"]), (VALID, [])])
        self.assertEqual([ids(info) for info in self.infos(crashing, env=faulty)], [["file.crashed"]])

    def test_a_file_alone_is_reported_as_it_is_among_others(self):
        self.write_sound_files()
        self.write("c.dtd", "<!ELEMENT a EMPTY>")
        self.write("c.xml", '<?xml version="1.0"?><!DOCTYPE a SYSTEM "c.dtd"><a/>')
        self.write("empty.tif", "")
        self.write("large.tif", tiff(2100, 2100))
        together = self.infos("-k", "tree")
        self.assertEqual(verdict(together[-3]), ("XML-hul", VALID))
        for info in together:
            [alone] = self.infos("-k", info.get("uri"))
            self.assertEqual(ElementTree.tostring(alone).strip(), ElementTree.tostring(info).strip())


class CommandLine(JhoveTest):
    def test_output_follows_the_arguments_and_sorts_directories(self):
        names = [f"{number:03}" for number in range(300)]
        for name in ["z", "d-1", "d/e/f", *(f"d/{name}" for name in names)]:
            self.write(name, "line\n" * 7000)  # so that they make more than one batch
        (self.tree / "link").symlink_to("z")
        (self.tree / "loop").symlink_to(".")
        infos = self.infos("tree/z", "tree", "tree/link", "tree/z")
        inside = [*(f"d/{name}" for name in names), "d/e/f", "d-1", "link", "loop", "z"]
        self.assertEqual([info.get("uri") for info in infos],
                         ["tree/z", *(f"{self.tree}/{name}" for name in inside), "tree/link", "tree/z"])
        self.assertEqual([info.get("uri") for info in infos if text(info, "status") != VALID], [f"{self.tree}/loop"])

    def test_options_stand_anywhere_and_some_are_ignored(self):
        path = self.write("-k", tiff())
        [info] = self.infos("-c", "jhove.conf", "-t", "tmp", path, "-b", "4096", "-l", "SEVERE", "-x", "Sax", "-k")
        self.assertEqual({item.get("type"): item.text for item in info.findall("checksums/checksum", PREFIXES)}, {
            "CRC32": f"{zlib.crc32(tiff()):08x}", "MD5": hashlib.md5(tiff()).hexdigest(),
            "SHA-1": hashlib.sha1(tiff()).hexdigest(), "SHA-256": hashlib.sha256(tiff()).hexdigest()})
        [info] = self.infos("--", "-k", cwd=self.tree)
        self.assertEqual((text(info, "status"), texts(info, "checksums/checksum")), (VALID, []))
        self.assertIn(b"-z is unknown", self.assay("jhove", "-z", path).stderr)

    def test_bad_names_are_refused(self):
        self.refused("jhove", "-m", "DJVU-hul", "tree", saying="no module 'DJVU-hul'")
        self.refused("jhove", "-h", "yaml", "tree", saying="no handler 'yaml'")
        self.refused("jhove", "-H", "yaml", saying="no handler 'yaml'")
        self.refused("jhove", "-e", "klingon", "tree", saying="no encoding")
        self.refused("jhove", "-e", "ASCII//IGNORE", "tree", saying="no encoding")

    def test_the_output_file_is_replaced_only_on_success(self):
        path, output = self.write("a.tif", tiff()), self.write("out.xml", "before")
        self.refused("jhove", "-m", "none", path, "-o", output, saying="no module")
        self.refused("jhove", path, "-o", path, saying="name another file")
        self.assertEqual((output.read_text(), path.read_bytes()), ("before", tiff()))
        output.unlink()
        self.assertEqual(self.text("jhove", "-h", "xml", "tree", "-o", output), "")
        self.assertEqual([info.get("uri") for info in rep_infos(output.read_bytes())], [str(path)])
        for encoding in ["UTF-8", "UTF-16"]:
            self.refused("jhove", "-e", encoding, path, "-o", "/dev/full", saying="cannot write")

    def test_other_encodings_lose_nothing_in_xml_and_json(self):
        comment = "é€𝄞" * 3000
        path = self.write("a.jpg", jpeg(segment(0xFE, comment.encode())))
        for name, codec in [("ISO8859_1", "latin-1"), ("us-ascii", "ascii"), ("UTF-16", "utf-16")]:
            self.assertEqual(named(self.infos("-e", name, path)[0], "Comments"), [[comment]])
            document = json.loads(self.assay("jhove", "-h", "json", "-e", name, path).stdout.decode(codec))
            self.assertIn({"Comments": [comment]}, document["jhove"]["repInfo"][0]["properties"][0]["JPEGMetadata"])
        self.assertIn(b"Comments: \xE9??\xE9", self.assay("jhove", "-e", "ISO-8859-1", path).stdout)

    def test_the_older_namespace(self):
        root = ElementTree.fromstring(self.text("jhove", "-h", "xml", self.write("a"), "--old-namespace"))
        self.assertEqual(root[1].tag, "{http://hul.harvard.edu/ois/xml/ns/jhove}repInfo")

    def test_without_files_it_describes_itself_a_module_or_a_handler(self):
        modules = [item["module"] for item in json.loads(self.text("jhove", "-h", "json"))["jhove"]["app"]["modules"]]
        self.assertLessEqual({module for _, module in SOUND.values()} | {"BYTESTREAM", "MATROSKA-assay"}, set(modules))
        self.assertRegex(self.text("jhove", "-h"), r"\n  Module: TIFF-hul \d")
        for name in modules:
            module = ElementTree.fromstring(self.text("jhove", "-m", name.lower(), "-h", "xml"))[1]
            self.assertEqual(text(module, "name"), name)
            self.assertTrue(text(module, "formats/format") and text(module, "mimeTypes/mimeType"), name)
        self.assertRegex(self.text("jhove", "-m", "JPEG-hul"),
                         r"(?s)\n Module: JPEG-hul\n.*\n  MIMEtype: image/jpeg\n.*\n  File extension: .jpg\n")
        self.assertIn("\n Handler: Audit\n", self.text("jhove", "-H", "audit"))
        self.assertIn("--old-namespace", self.text("help", "jhove"))


class Handlers(JhoveTest):
    def test_text(self):
        self.write("a.jpg", jpeg()[:-2])
        lines = self.text("jhove", "-k", "tree/a.jpg").splitlines()
        self.assertRegex("\n".join(lines[:2]), r"^assay \(Rel\. [\d.]+, [\d-]+\)\n Date: [\d-]+ [\d:]+ \S+$")
        expected = [" RepresentationInformation: tree/a.jpg", "  Format: JPEG", "  Version: 1.02",
                    f"  Status: {BROKEN}", "  SignatureMatches:", "   JPEG-hul", "   ID: JPEG-HUL-2",
                    "  MIMEtype: image/jpeg", "  Profile: JFIF",
                    "     NisoImageMetadata: ", "      ImageWidth: 8", "      SamplingFrequencyUnit: inch",
                    "       Precision: 8-bit", f"  Checksum: {hashlib.md5(jpeg()[:-2]).hexdigest()}", "   Type: MD5"]
        self.assertEqual([line for line in lines if line in expected], expected)

    def test_json(self):
        self.write_sound_files()
        infos = json.loads(self.text("jhove", "-h", "JSON", "tree", "absent"))["jhove"]["repInfo"]
        self.assertEqual([(info.get("reportingModule", {}).get("name"), info["status"]) for info in infos],
                         [(module, VALID) for _, module in SOUND.values()] + [(None, "Unknown")])
        by_format = {info.get("format"): info for info in infos}
        image = by_format["JPEG"]["properties"][0]["JPEGMetadata"][1]["Images"][1]["Image"][0]["NisoImageMetadata"]
        self.assertEqual(image["mix:BasicImageInformation"]["mix:imageWidth"], 8)
        self.assertEqual(image["mix:ImageAssessmentMetadata"]["mix:SpatialMetrics"]["mix:xSamplingFrequency"], [72, 1])
        audio = by_format["WAVE"]["properties"][0]["WAVEMetadata"][0]["AESAudioMetadata"]
        self.assertEqual(audio["aes:formatList"], [{"aes:bitDepth": 16, "aes:sampleRate": 48000}])
        self.assertEqual(audio["aes:face"]["aes:streams"], [{"aes:channelNum": 0}, {"aes:channelNum": 1}])
        self.assertEqual(infos[-1]["messages"][0]["id"], "JHOVE-CORE-1")
        (self.home / "empty").mkdir()
        self.assertEqual(json.loads(self.text("jhove", "-h", "json", "empty"))["jhove"]["repInfo"], [])

    def audit(self, *arguments, **options):
        """The home, the files and the lines of both summaries."""
        document = self.text(*arguments, **options)
        audit = ElementTree.fromstring(document)[1]
        summaries = re.findall(r"<!-- Summary by (?:MIME type|directory):\n\[.*\n((?s:.*?))-->", document)
        return (audit.get("home"), [(item.text, item.attrib) for item in audit],
                [summary.splitlines() for summary in summaries])

    def test_audit_of_a_tree_and_of_its_stored_scan(self):
        files = {"a/b/cut.jpg": jpeg()[:-9], "a/b/x.xml": b"<?xml version='1.0'?><a/>", "c/a.jpg": jpeg(),
                 "c/a.wav": wave()}
        for name, content in files.items():
            self.write(name, content)
        kinds = [("image/jpeg", "not well-formed"), ("text/xml", "well-formed"), ("image/jpeg", "valid"),
                 ("audio/vnd.wave; codec=1", "valid")]
        expected = (str(self.tree), [
            (name, {"mime": mime, "status": status, "md5": hashlib.md5(content).hexdigest()})
            for (name, content), (mime, status) in zip(files.items(), kinds)
        ], [["audio/vnd.wave; codec=1: 1 (1,0,0,0)", "image/jpeg: 2 (1,0,1,0)", "text/xml: 1 (0,1,0,0)",
             "Total: 4 (2,1,1,0)"],
            [f"{self.tree}: 0 (0,0,0,0)", f"{self.tree}/a: 0 (0,0,0,0)", f"{self.tree}/a/b: 2 (0,1,1,0)",
             f"{self.tree}/c: 2 (2,0,0,0)", "Total: 4 (2,1,1,0)"]])
        self.assertEqual(self.audit("jhove", "-h", "audit", "-k", ".", cwd=self.tree), expected)
        self.assay("scan", "tree", "--digest", "md5")
        self.assertEqual(self.audit("export", "--format", "jhove-audit"), expected)
        self.assertIn('xmlns="http://hul.harvard.edu/',
                      self.text("export", "--format", "jhove-audit", "--old-namespace"))

    def test_audit_paths_outside_its_home_are_whole(self):
        self.write("a/in")
        outside = self.write("a-1/out")
        _, files, summaries = self.audit("jhove", "-h", "audit", "../a-1/out", "./in", "no/such", cwd=self.tree / "a")
        self.assertEqual([name for name, _ in files], [str(outside), "in", "no/such"])
        self.assertEqual((files[2][1], summaries[0][0]), ({"status": "unknown"}, "None: 1 (0,0,0,1)"))

    def test_names_and_metadata_stay_text(self):
        name = HOSTILE.replace(b"/", b"") + b"%41-"
        self.write(name + b"/" + name, jpeg(exif(HOSTILE), xmp(HOSTILE), segment(0xFE, HOSTILE + b"\0x")))
        self.write(name + b".wav", wave(title=HOSTILE.ljust(64, b"\0")))
        self.write("a.gif", gif(HOSTILE))
        self.write("a.png", png(b"Title\0" + HOSTILE))
        infos = self.infos("tree")
        self.assertEqual(unquote_to_bytes(infos[0].get("uri")), os.fsencode(self.tree) + b"/" + name + b"/" + name)
        shown = HOSTILE.decode("latin-1").replace("\x1B", "\\x1B")
        self.assertEqual(named(infos[0], "Make") + named(infos[2], "CommentExtension"), [[shown]] * 2)
        self.assertEqual(len(json.loads(self.text("jhove", "-h", "json", "tree"))["jhove"]["repInfo"]), 4)
        plain = self.text("jhove", "tree")
        self.assertEqual((re.findall(r"(?m)^ *Status: (.*)", plain), plain.count("\x1B")), ([VALID] * 4, 0))
        self.assay("scan", "tree")
        for command in [["jhove", "-h", "audit", "tree"], ["export", "--format", "jhove-audit"]]:
            _, files, summaries = self.audit(*command)
            self.assertEqual((len(files), len(summaries[1])), (4, 3))

    def test_any_damage_gives_sound_documents_with_the_verdicts_of_check(self):
        chance = random.Random(8)
        for name, (content, _) in SOUND.items():
            for number in range(60):
                damaged = bytearray(content[:chance.randrange(len(content))] if number % 4 == 0 else content)
                for _ in range(chance.randrange(4) if damaged else 0):
                    damaged[chance.randrange(len(damaged))] = chance.choice([0, 1, 0x7F, 0xFF, chance.randrange(256)])
                self.write(f"{number}-{name}", bytes(damaged))
        statuses = {"valid": {VALID}, "well-formed": {"Well-Formed"}, "invalid": {"Well-Formed, but not valid"},
                    "malformed": {BROKEN}, "unchecked": {VALID, "Well-Formed"}, "error": {"Unknown"}}
        records = self.lines("check", "--format", "jsonl", "tree", exits=1)
        found = [text(info, "status") for info in self.infos("tree")]
        self.assertEqual([record["path"] for record, status in zip(records, found, strict=True)
                          if status not in statuses[record["status"]]], [])
        in_json = json.loads(self.text("jhove", "-h", "json", "-r", "tree"))["jhove"]["repInfo"]
        self.assertEqual([info["status"] for info in in_json], found)
        self.assertEqual(re.findall(r"(?m)^  Status: (.*)", self.text("jhove", "tree")), found)
