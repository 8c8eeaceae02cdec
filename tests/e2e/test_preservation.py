"""export --format mets and premis."""
import hashlib
import io
import json
import os
import random
import struct
import subprocess
import tarfile
import uuid
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree

from e2e import ASSAY, IS_SANITIZED, SHARED, EndToEndTest, drop_privileges, needs_shared, tiff
from exports import HOSTILE_NAMES, multiply, wave
from test_history import overwrite_quietly

SCHEMAS = {
    "http://www.w3.org/1999/xlink": "xlink.xsd",
    "http://www.loc.gov/METS/": "mets-1-12-1.xsd",
    "http://www.loc.gov/premis/v3": "premis-v3-0.xsd",
    "http://www.loc.gov/mix/v20": "mix20.xsd",
    "http://www.loc.gov/audioMD/": "audioMD.xsd",
}
HREF = "{http://www.w3.org/1999/xlink}href"
DIGEST, FIXITY, VALIDATION = "message digest calculation", "fixity check", "validation"


def every(element, name):
    return element.findall(f".//{{*}}{name}")


def texts(element, name):
    return [found.text for found in every(element, name)]


def leaves(element):
    """The texts of an element's innermost descendants, by their names."""
    found = {}
    for leaf in element.iter():
        if len(leaf) == 0:
            found.setdefault(leaf.tag.partition("}")[2], []).append(leaf.text)
    return {name: " ".join(values) for name, values in found.items()}


def objects_of(document):
    """By exact path; the root's is empty."""
    return {unquote_to_bytes("".join(texts(found, "objectIdentifierValue")[1:])): found
            for found in every(document, "object")}


def events_of(document, path):
    identifier = texts(objects_of(document)[path.encode()], "objectIdentifierValue")[0]
    return {texts(event, "eventType")[0]: leaves(event) for event in every(document, "event")
            if texts(event, "linkingObjectIdentifierValue") == [identifier]}


def outcomes_of(document, path):
    return {name: event["eventOutcome"] for name, event in events_of(document, path).items()}


def divisions_of(division, above=""):
    """The type and path of each div."""
    for child in division.findall("{*}div"):
        yield child.get("TYPE"), above + child.get("LABEL")
        yield from divisions_of(child, above + child.get("LABEL") + "/")


def tar_of(members):
    """A member whose content is None is a link."""
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, content in members:
            entry = tarfile.TarInfo(name)
            entry.size = len(content or b"")
            entry.type, entry.linkname = (tarfile.SYMTYPE, "target") if content is None else (tarfile.REGTYPE, "")
            archive.addfile(entry, io.BytesIO(content or b""))
    return file.getvalue()


class PreservationTest(EndToEndTest):
    def document(self, name, *arguments):
        """Parses an export, and checks that its links lead somewhere."""
        self.assay("export", "--format", name, "-o", f"{name}.xml", *arguments)
        root = ElementTree.parse(self.home / f"{name}.xml").getroot()
        objects = [texts(found, "objectIdentifierValue")[0] for found in every(root, "object")]
        identifiers = objects + texts(root, "eventIdentifierValue")
        self.assertEqual(len({uuid.UUID(text) for text in identifiers if uuid.UUID(text).version == 8}),
                         len(identifiers))
        linked = texts(root, "linkingObjectIdentifierValue") + texts(root, "relatedObjectIdentifierValue")
        self.assertLessEqual(set(linked), set(objects))
        self.assertLessEqual(set(texts(root, "linkingAgentIdentifierValue")), set(texts(root, "agentIdentifierValue")))
        sections = every(root, "techMD") + every(root, "digiprovMD") + every(root, "file")
        self.assertCountEqual([word for element in root.iter() for name in ["ADMID", "FILEID"]
                               for word in element.get(name, "").split()],
                              [section.get("ID") for section in sections if not section.get("ID").startswith("agent")])
        return root

    def both(self, *arguments):
        return [self.document(name, *arguments) for name in ["mets", "premis"]]

    def validate(self, *arguments):
        """One schema imports all the others, so that what METS wraps is validated too."""
        imports = "".join(f'<import namespace="{namespace}" schemaLocation="{SHARED}/reference/schemas/{name}"/>'
                          for namespace, name in SCHEMAS.items())
        (self.home / "all.xsd").write_text(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>')
        for name in ["mets", "premis"]:
            self.assay("export", "--format", name, "-o", f"{name}.xml", *arguments)
        result = subprocess.run(["xmllint", "--nonet", "--noout", "--schema", "all.xsd", "mets.xml", "premis.xml"],
                                cwd=self.home, capture_output=True)
        self.assertEqual(result.returncode, 0, result.stderr[-2000:])

    def write_hostile_tree(self):
        for name in HOSTILE_NAMES:
            self.write(b"d" + name + b"/" + name, name)
            self.write(name, name)
        self.write("deep/" * 300 + "file")
        self.write("deep/" * 70 + "side/file")

    def scan_with_properties(self, documents):
        """A file for each JSON object, in their order."""
        for number in range(len(documents)):
            self.write(f"{number:03}")
        self.assay("scan", "tree")
        values = ",".join(f"({1000 + number}, ?)" for number in range(len(documents)))
        self.sql(f"INSERT INTO document VALUES {values}", *documents)
        self.sql("UPDATE state SET properties = 1000 + CAST(name AS TEXT)")

    def scan_with_links_and_errors(self):
        self.write("file")
        self.write("locked").chmod(0)
        self.write("closed/file").parent.chmod(0)
        os.symlink(b"<\x01", bytes(self.tree / "link"))
        os.mkfifo(self.tree / "pipe")
        self.home.chmod(0o777)
        self.assay("scan", "tree", exits=1, preexec_fn=drop_privileges)


class ContentTest(PreservationTest):
    def test_mets_lists_files_and_maps_directories(self):
        contents = {"a/b/page.tif": tiff(), "a/z.txt": b"z", "a-b/sound.wav": wave(), "ab/c/d/empty": b"", "top": b"t"}
        for name, content in contents.items():
            self.write(name, content)
        records = self.scanned("--digest", "md5,sha256")
        mets = self.document("mets")
        files = {file[0].get(HREF): file for file in every(mets, "file")}
        self.assertCountEqual(files, contents)
        sections = {section.get("ID"): section for section in mets.iter() if section.get("ID")}
        for path, content in contents.items():
            self.assertEqual([files[path].get(name) for name in ["SIZE", "MIMETYPE", "CHECKSUMTYPE", "CHECKSUM"]],
                             [str(len(content)), records[path]["mime"], "SHA-256", hashlib.sha256(content).hexdigest()])
            described = sections[files[path].get("ADMID").split()[0]]
            self.assertEqual(texts(described, "originalName"), [path])
            self.assertEqual(dict(zip(texts(described, "messageDigestAlgorithm"), texts(described, "messageDigest"))),
                             {"MD5": hashlib.md5(content).hexdigest(), "SHA-256": files[path].get("CHECKSUM"),
                              "XXH128": records[path]["digests"]["xxh3"]})
            self.assertEqual(texts(described, "formatRegistryKey"), list(filter(None, [records[path]["puid"]])))
        top = every(mets, "div")[0]
        self.assertCountEqual(divisions_of(top), [("file", path) for path in contents] +
                              [("directory", path) for path in ["a", "a/b", "a-b", "ab", "ab/c", "ab/c/d"]])
        for division in top.iterfind(".//{*}div[@TYPE='file']"):
            self.assertEqual(os.path.basename(sections[division[0].get("FILEID")][0].get(HREF)), division.get("LABEL"))

    def test_each_kind_of_file_gets_its_technical_metadata(self):
        self.write("page.tif", tiff(12, 5).replace(struct.pack("<II", 300, 1), struct.pack("<II", 1181, 10)))
        self.write("sound.wav", wave())
        self.write("wide.txt", "\ufeffone\r\n".encode("utf-16-be"))
        self.write("mixed.xml", '<?xml version="1.0" encoding="ISO-8859-11"?>\n<a xmlns="urn:a"/>\r\n')
        self.write("other.bin", b"\x07\0\xfe\x99" * 64)
        self.assay("scan", "tree")
        for document in self.both():
            self.assertEqual([leaves(found) for found in every(document, "mix")], [{
                "formatName": "image/tiff", "byteOrder": "little endian", "compressionScheme": "Uncompressed",
                "imageWidth": "12", "imageHeight": "5", "colorSpace": "BlackIsZero", "orientation": "normal*",
                "samplingFrequencyUnit": "in.", "numerator": "1181 1181", "denominator": "10 10",
                "bitsPerSampleValue": "8", "bitsPerSampleUnit": "integer", "samplesPerPixel": "1"}])
            self.assertEqual([leaves(found) for found in every(document, "AUDIOMD")], [{
                "audioDataEncoding": "PCM", "bitsPerSample": "16", "byteOrder": "0", "dataRate": "1536",
                "formatName": "WAVE", "numSampleFrames": "24000", "samplingFrequency": "48", "duration": "PT0.500S",
                "numChannels": "2"}])
            self.assertEqual([leaves(found) for found in every(document, "textMD")], [
                {"markup_basis": "XML", "markup_language": "urn:a",
                 "textNote": "character set: ISO-8859-11 mixed line ends: LF, CRLF"},
                {"charset": "UTF-16BE", "byte_order": "big", "linebreak": "CR/LF"}])

    def test_mix_describes_cameras_scanners_and_jpeg_2000(self):
        device = {"image.width": 9, "capture.make": "Make", "capture.model": "Model"}
        self.scan_with_properties([json.dumps(properties, separators=",:") for properties in [
            {**device, "exif.f_number": 2.8, "image.orientation": 6, "metadata.created": "2005-06-20T14:03:00",
             "metadata.modified": "2006", "image.color_space": "YCbCr", "image.chroma_subsampling": "4:2:2",
             "image.samples_per_pixel": 3, "image.bits_per_sample": 8, "icc.name": "sRGB"},
            {**device, "metadata.software": "Scan 2", "image.compression": "CCITT Group 4", "image.color_space": "RGB",
             "tiff.reference_black_white": ["0/1", "510/2"], "image.bits_per_sample": 32,
             "tiff.bits_per_sample": [32, 16], "image.sample_format": "float", "tiff.extra_samples": [2]},
            {"image.width": 9, "image.compression": "JPEG 2000", "image.lossless": False, "image.tile_width": 1024,
             "jpeg2000.tiles": 1, "jpeg2000.levels": 5, "jpeg2000.layers": 2, "jpeg2000.compression_ratio": 12.25}]])
        always = {"formatName": "text/plain", "imageWidth": "9"}
        self.assertEqual([leaves(found) for found in every(self.document("premis"), "mix")], [
            {**always, "digitalCameraManufacturer": "Make", "digitalCameraModelName": "Model",
             "orientation": "normal, rotated ccw 90°", "dateTimeCreated": "2005-06-20T14:03:00", "colorSpace": "YCbCr",
             "yCbCrSubsampleHoriz": "2", "yCbCrSubsampleVert": "1", "samplesPerPixel": "3",
             "bitsPerSampleValue": "8 8 8", "bitsPerSampleUnit": "integer", "iccProfileName": "sRGB"},
            {**always, "scannerManufacturer": "Make", "scannerModelName": "Model", "scanningSoftwareName": "Scan 2",
             "compressionScheme": "Group 4 Fax", "colorSpace": "RGB", "componentPhotometricInterpretation": "R",
             "numerator": "0 510", "denominator": "2", "bitsPerSampleValue": "32 16",
             "bitsPerSampleUnit": "floating point", "extraSamples": "unassociated alpha data"},
            {**always, "compressionScheme": "JPEG2000 Lossy", "numerator": "1225", "denominator": "100",
             "tileWidth": "1024", "resolutionLevels": "5", "qualityLayers": "2"}])

    def test_an_address_outside_the_root_stays_an_address(self):
        self.write("a/b c")
        self.assay("scan", "tree")
        self.sql("UPDATE directory SET path = CAST('http://127.0.0.1:9/x:y/' AS BLOB) WHERE parent != 0")
        self.assertEqual(every(self.document("mets"), "FLocat")[0].get(HREF), "http://127.0.0.1:9/x%3Ay/b%20c")

    def test_the_export_verifies_its_tree_and_names_stay_exact(self):
        self.write_hostile_tree()
        self.assay("scan", "tree")
        paths = [path for path, in self.sql("SELECT path_bytes FROM files")]
        mets, premis = self.both()
        self.assertCountEqual([unquote_to_bytes(place.get(HREF)) for place in every(mets, "FLocat")], paths)
        self.assertCountEqual(objects_of(premis), paths + [b""])
        for name, shown in [(b"line\nbreak", "line\nbreak"), (b"caf\xe9", r"caf\xE9"), (b"\r=a", "\r=a"),
                            ("\ufffe\uffff".encode(), r"\xEF\xBF\xBE\xEF\xBF\xBF"), (b"<b>&amp;]]><!--",) * 2]:
            self.assertEqual(texts(objects_of(premis)[name], "originalName"), [os.fsdecode(shown)])
        mapped = list(divisions_of(every(mets, "div")[0]))
        self.assertLessEqual({("file", "deep/" * 300 + "file"), ("file", "deep/" * 70 + "side/file"),
                              ("file", "dline\nbreak/line\nbreak")}, set(mapped))
        self.assertEqual(len(mapped), len(set(mapped)))
        self.assertIn(f"{len(paths)} of {len(paths)} listed", self.text("verify", "mets.xml", "--root", "tree"))
        self.write(b"caf\xe9", b"cafe")
        self.assertEqual([result["result"] for result in self.lines("verify", "mets.xml", "--root", "tree",
                                                                    "--format", "jsonl", exits=1)], ["wrong-digest"])

    def test_members_are_included_in_their_containers_and_are_no_files_on_disk(self):
        self.write("box/a.tar", tar_of([("dir/x.tif", tiff()), ("in.tar", tar_of([("y", b"y")])), ("link", None)]))
        self.assay("scan", "tree", "--unpack")
        mets, premis = self.both()
        self.assertEqual([place.get(HREF) for place in every(mets, "FLocat")], ["box/a.tar"])
        self.assertCountEqual(divisions_of(every(mets, "div")[0]), [
            ("directory", "box"), ("file", "box/a.tar"), ("container", "box/a.tar"), ("directory", "box/a.tar/dir"),
            ("member", "box/a.tar/dir/x.tif"), ("member", "box/a.tar/in.tar"), ("container", "box/a.tar/in.tar"),
            ("member", "box/a.tar/in.tar/y"), ("symlink", "box/a.tar/link")])
        for document in [mets, premis]:
            objects = objects_of(document)
            for path, holder in [(b"box/a.tar", b""), (b"box/a.tar/dir/x.tif", b"box/a.tar"),
                                 (b"box/a.tar/in.tar/y", b"box/a.tar/in.tar")]:
                self.assertEqual(texts(objects[path], "relatedObjectIdentifierValue"),
                                 texts(objects[holder], "objectIdentifierValue")[:1])
            self.assertEqual(outcomes_of(document, "box/a.tar/dir/x.tif"), {DIGEST: "success", VALIDATION: "pass"})
            self.assertEqual(texts(document, "imageWidth"), ["4"])
        self.assertIn("1 of 1 listed", self.text("verify", "mets.xml", "--root", "tree"))
        self.assertRegex(self.text("export", "--format", "csv", "--folder", "box/a.tar/dir"),
                         r"\nbox/a.tar/dir/x.tif,.*,0,box/a.tar,")

    def test_a_scan_without_a_digest_for_mets_is_announced(self):
        self.write("file")
        for digests, name in [("none", None), ("sha224", None), ("crc32,md5", "MD5"), ("sha1,sha512", "SHA-512")]:
            self.assay("scan", "tree", "--digest", digests)
            self.assertEqual(every(self.document("mets"), "file")[0].get("CHECKSUMTYPE"), name)
            self.assertEqual(b"no checksums" in self.assay("export", "--format", "mets").stderr, name is None)

    def test_links_and_what_was_not_read_are_kept_apart(self):
        self.scan_with_links_and_errors()
        mets, premis = self.both()
        self.assertEqual({file[0].get(HREF): "CHECKSUM" in file.attrib for file in every(mets, "file")},
                         {"file": True, "locked": False})
        self.assertCountEqual(divisions_of(every(mets, "div")[0]), [
            ("directory", "closed"), ("file", "file"), ("symlink", "link"), ("file", "locked"), ("fifo", "pipe")])
        self.assertIn(r"target: <\x01", texts(objects_of(premis)[b"link"], "formatNote"))
        self.assertEqual([outcomes_of(premis, path) for path in ["link", "pipe", "locked", "closed"]],
                         [{}, {}, {DIGEST: "fail"}, {DIGEST: "fail"}])
        self.assertIn("file.unreadable-directory", events_of(premis, "closed")[DIGEST]["eventOutcomeDetailNote"])

    def test_memory_does_not_grow_with_the_files(self):
        if IS_SANITIZED:
            self.skipTest("ASan keeps freed memory")
        self.write("file")
        self.assay("scan", "tree")
        multiply(self.home / "assay.db", 40_000)
        for name in ["mets", "premis"]:
            result = subprocess.run(["time", "-f", "%M", ASSAY, "export", "--format", name, "-o", "out"],
                                    cwd=self.home, stderr=subprocess.PIPE, check=True)
            self.assertLess(int(result.stderr.split()[-1]) * 1024, (self.home / "out").stat().st_size / 5)


class EventTest(PreservationTest):
    def test_a_first_scan_validates_and_hashes_but_checks_no_fixity(self):
        self.write("good.tif", tiff())
        self.write("cut.tif", tiff()[:-1])
        self.write("open.xml", '<!DOCTYPE a SYSTEM "absent.dtd"><a/>')
        self.write("other.bin", b"\x07\0\xfe\x99" * 64)
        self.write("../elsewhere/good.tif", tiff())
        self.assay("scan", "elsewhere")
        finding = self.scanned("--deep")["cut.tif"]["findings"][0]
        for document in self.both():
            for path, outcome in [("good.tif", "pass"), ("cut.tif", "fail"), ("open.xml", "inconclusive")]:
                self.assertEqual(outcomes_of(document, path), {DIGEST: "success", VALIDATION: outcome})
            self.assertEqual(outcomes_of(document, "other.bin"), {DIGEST: "success"})
            event = events_of(document, "cut.tif")[VALIDATION]
            self.assertRegex(event["eventDetail"], "^scan 2, module tiff .*--deep$")
            self.assertEqual([(event["eventDateTime"],)], self.sql("SELECT started FROM scans WHERE scan_id = 2"))
            for part in ["status: malformed", finding["id"], finding["message"]]:
                self.assertIn(part, event["eventOutcomeDetailNote"])

    def test_fixity_is_checked_against_the_baseline(self):
        for name in ["same", "rots", "edited", "skipped"]:
            self.write(name, name)
        self.assay("scan", "tree")
        self.assay("scan", "tree", "--exclude", "skipped")
        overwrite_quietly(self.tree / "rots", b"rats")
        self.write("edited", "anew")
        self.write("new")
        self.assay("scan", "tree", "--digest", "md5,sha256")
        for document in self.both():
            checks = {name: events_of(document, name).get(FIXITY) for name in os.listdir(self.tree)}
            self.assertEqual({name: check and check["eventOutcome"] for name, check in checks.items()},
                             {"same": "pass", "skipped": "pass", "rots": "fail", "edited": "fail", "new": None})
            self.assertRegex(checks["same"]["eventDetail"],
                             "^scan 3, compared with the baseline from scan 1 of .*: XXH128, SHA-256$")
            self.assertIn("from scan 1", checks["skipped"]["eventDetail"])
            self.assertRegex(checks["rots"]["eventOutcomeDetailNote"],
                             f"^corrupted: .* SHA-256 was {hashlib.sha256(b'rots').hexdigest()}$")
            self.assertRegex(checks["edited"]["eventOutcomeDetailNote"], "^modified: ")
        self.assertNotIn(FIXITY, texts(self.document("premis", "--scan", "1"), "eventType"))

    def test_a_rotten_file_fails_until_it_is_restored_or_accepted(self):
        paths = [self.write(name, name) for name in ["restored", "accepted"]]
        self.assay("scan", "tree")
        for path in paths:
            overwrite_quietly(path, b"decayed!")
        self.assay("scan", "tree")
        self.assay("scan", "tree")
        self.assay("accept", "accepted", "--note", "<meant>", env={**os.environ, "SUDO_USER": "ada"})
        for document in self.both():
            event = events_of(document, "accepted")["acceptance"]
            self.assertEqual((event["eventDetail"], event["linkingAgentIdentifierValue"]), ("<meant>", "user-ada"))
            self.assertIn("person", texts(document, "agentType"))
        overwrite_quietly(paths[0], b"restored")
        self.assay("scan", "tree")
        for scan, outcome in [("2", "fail"), ("3", "fail"), ("4", "pass")]:
            for document in self.both("--scan", scan):
                self.assertEqual([outcomes_of(document, path.name)[FIXITY] for path in paths], [outcome] * 2)
                self.assertEqual("acceptance" in texts(document, "eventType"), scan == "4")
        self.assertIn("the acceptance by ada", events_of(self.document("premis"), "accepted")[FIXITY]["eventDetail"])

    def test_moves_and_a_manifest_are_events(self):
        self.write("a", "first")
        self.write("wrong", "found")
        self.write("../list.md5", "".join(f"{hashlib.md5(content).hexdigest()}  {name}\n"
                                          for name, content in [("a", b"first"), ("wrong", b"listed")]))
        self.assay("scan", "tree", "--baseline", "list.md5")
        (self.tree / "a").rename(self.tree / "b")
        self.assay("scan", "tree")
        self.write("a", "another file")
        self.assay("scan", "tree")
        for document in self.both():
            events = events_of(document, "b")
            self.assertIn("from a to b", events["filename change"]["eventDetail"])
            self.assertIn("list.md5", events["baseline import"]["eventDetail"])
            self.assertEqual([outcomes_of(document, name).get(FIXITY) for name in ["a", "b", "wrong"]],
                             [None, "pass", "fail"])
        for document in self.both("--scan", "1"):
            self.assertEqual(outcomes_of(document, "a"),
                             {DIGEST: "success", FIXITY: "pass", VALIDATION: "pass", "baseline import": "success"})
        if SHARED.is_dir():
            self.assay("accept", "wrong", "--note", "the list was wrong")
            self.validate()

    def test_a_carried_record_has_the_events_of_the_scan_that_read_it_but_no_check(self):
        self.write("kept")
        self.assay("scan", "tree")
        self.assay("scan", "tree")
        self.sql("UPDATE scan SET started = started - 86400, program_version = '0.0.1'")
        read = events_of(self.document("premis"), "kept")
        self.assertEqual(list(read), [DIGEST, FIXITY, VALIDATION])
        del read[FIXITY]
        self.assay("scan", "tree", "--changed")
        self.assay("scan", "tree", "--changed")
        for document in self.both():
            self.assertEqual(events_of(document, "kept"), read)
            self.assertIn("without being read", texts(objects_of(document)[b"kept"], "formatNote")[-1])
        self.assay("prune", "--keep", "1")
        for document in self.both():
            self.assertEqual(events_of(document, "kept"), {})

    def test_an_unfinished_scan_says_so(self):
        self.write("file")
        self.assay("scan", "tree")
        for status, outcome in [("complete", "success"), ("unfinished", "inconclusive")]:
            mets, premis = self.both()
            self.assertEqual(every(mets, "metsHdr")[0].get("RECORDSTATUS"), status)
            self.assertEqual(outcomes_of(premis, ""), {"metadata extraction": outcome})
            self.sql("UPDATE scan SET finished = NULL")


@needs_shared
class SchemaTest(PreservationTest):
    def test_the_corpus(self):
        self.assay("scan", SHARED / "corpus", "--digest", "md5,sha1,sha224,sha256,sha384,sha512,crc32")
        self.validate()
        self.assay("verify", "mets.xml", "--root", SHARED / "corpus")

    def test_an_empty_and_an_unfinished_scan(self):
        self.assay("scan", "tree")
        self.validate()
        self.sql("UPDATE scan SET finished = NULL")
        self.validate()

    def test_hostile_names_and_changes(self):
        self.write_hostile_tree()
        self.assay("scan", "tree")
        self.write(HOSTILE_NAMES[0], "other")
        self.assay("scan", "tree", "--changed")
        self.validate()

    def test_members_of_any_name(self):
        names = ["../../up", "/top", "a//b", "./", "twice", "twice", "a" * 5000, "d/" * 2000 + "x", "http://host/x"]
        self.write("a.tar", tar_of([(name, b"x") for name in names + list(map(os.fsdecode, HOSTILE_NAMES))]))
        self.assay("scan", "tree", "--unpack")
        self.validate()
        self.assertGreater(len(objects_of(self.document("mets"))), len(HOSTILE_NAMES) + 5)

    def test_links_and_errors(self):
        self.scan_with_links_and_errors()
        self.validate()

    def test_properties_of_any_value(self):
        names = """byte_order image.height image.samples_per_pixel image.bits_per_sample image.sample_format
            image.compression image.lossless image.chroma_subsampling image.x_resolution image.resolution_unit
            image.orientation image.tile_width icc.name metadata.created metadata.modified metadata.author capture.make
            exif.f_number jpeg2000.tiles jpeg2000.levels jpeg2000.layers jpeg2000.compression_ratio tiff.bits_per_sample
            tiff.extra_samples tiff.ycbcr_positioning tiff.ycbcr_coefficients tiff.reference_black_white
            tiff.white_point audio.codec audio.bits_per_sample audio.byte_order audio.bit_rate audio.sample_count
            audio.duration audio.channels""".split()
        values = ["0", "-1", "3", "2.5", "1e-30", "1e+300", "4294967296", "true", '""', r'"<&\u0001"', '"4:1:0"',
                  "[0,7,-2]", '["1/0","3/4"]', '["1/2","3/4","5/6"]'] + [f'"{date}"' for date in [
                      "2005", "0000", "2005-13", "2005-02-29", "2004-02-29", "1900-02-29", "2005-06-20T14:03",
                      "2005-06-20T14:03:00.", "2005-06-20T14:03:00.5Z", "2005-06-20T25:00:00", "2005-06-20 14:03:00",
                      "2005-06-20T14:03:00+14:30", "2005-06-20T14:03:00-05:00", "2005-06-20T14:03:60"]]
        choose = random.Random(8).choice
        starts = ['"image.color_space":"YCbCr","image.width"', '"image.color_space":"RGB","image.width"',
                  '"audio.sample_rate"']
        documents = [f"{{{choose(starts)}:{choose(values)}," + ",".join(f'"{name}":{choose(values)}' for name in names)
                     + "}" for _ in range(300)]
        self.scan_with_properties(documents)
        self.validate()
        premis = ElementTree.parse(self.home / "premis.xml")
        self.assertEqual(len(every(premis, "mix")) + len(every(premis, "AUDIOMD")), 300)
        self.assertEqual(set(texts(premis, "dateTimeCreated")),
                         {"2005", "2004-02-29", "2005-06-20T14:03:00.5Z", "2005-06-20T14:03:00-05:00"})
