"""PRONOM signatures: naming files, storing the matches, and installing a set."""
import csv
import functools
import http.server
import io
import os
import subprocess
import sys
import threading
import zipfile
from pathlib import Path

from e2e import ASSAY, EndToEndTest, needs_shared

BINARY = "DROID_SignatureFile_V{}.xml"
CONTAINER = "container-signature-20200101.xml"


def signature(number, text):
    return (f'<InternalSignature ID="{number}"><ByteSequence Reference="BOFoffset"><SubSequence>'
            f"<Sequence>{text}</Sequence></SubSequence></ByteSequence></InternalSignature>")


def binary_file(version, mark="'GADGET'"):
    return f"""<FFSignatureFile Version="{version}" DateCreated="2020-01-01"><InternalSignatureCollection>
        {signature(1, mark)}{signature(2, "504B0304")}</InternalSignatureCollection><FileFormatCollection>
        <FileFormat ID="1" PUID="test/1" Name="Gadget" Version="2" MIMEType="model/x-gadget, model/other">
          <InternalSignatureID>1</InternalSignatureID><Extension>gad</Extension></FileFormat>
        <FileFormat ID="2" PUID="test/2" Name="ZIP"><InternalSignatureID>2</InternalSignatureID></FileFormat>
        <FileFormat ID="3" PUID="test/3" Name="Parcel"/>
        <FileFormat ID="4" PUID="test/4" Name="Blob"><Extension>blob</Extension></FileFormat>
        </FileFormatCollection></FFSignatureFile>"""


CONTAINER_FILE = f"""<ContainerSignatureMapping signatureVersion="7"><ContainerSignatures>
    <ContainerSignature Id="1" ContainerType="ZIP"><Files><File><Path>a/list</Path></File><File><Path>kind</Path>
    <BinarySignatures><InternalSignatureCollection>{signature(1, "'parcel' * 'end'")}</InternalSignatureCollection>
    </BinarySignatures></File></Files></ContainerSignature></ContainerSignatures>
    <FileFormatMappings><FileFormatMapping signatureId="1" Puid="test/3"/></FileFormatMappings>
    <TriggerPuids><TriggerPuid ContainerType="ZIP" Puid="test/2"/></TriggerPuids></ContainerSignatureMapping>"""


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class SignaturesTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        self.set = self.home / "set"
        self.set.mkdir()
        (self.set / BINARY.format(9)).write_text(binary_file(9))
        (self.set / CONTAINER).write_text(CONTAINER_FILE)
        self.write("a.gad", b"GADGET\0\1\2\3")

    def assay(self, *arguments, **options):
        own = {"XDG_DATA_HOME": str(self.home / "data"), "XDG_CACHE_HOME": str(self.home / "cache"), "no_proxy": "*"}
        return super().assay(*arguments, **{"env": os.environ | own} | options)

    def matched(self, *arguments, **options):
        [record] = self.lines("check", "--format", "jsonl", "tree/a.gad", *arguments, **options)
        return record.get("puids")

    def test_each_basis_reaches_every_output(self):
        self.write("b.zip", zipped({"a/list": "", "kind": "parcel" + "x" * 40000 + "end"}))
        self.write("c.zip", zipped({"a/list": "", "kind": "other", "inner.gad": b"GADGET\0\1"}))
        self.write("d.blob", b"\0\1\2\3")
        self.write("e.bin", b"\0\1\2\3")
        self.write("f.txt", "GADGET and more\n")
        records = self.scanned("--signatures", "set", "--unpack")
        expected = {"a.gad": (["test/1"], "signature"), "b.zip": (["test/3"], "container"),
                    "c.zip": (["test/2"], "signature"), "c.zip/inner.gad": (["test/1"], "signature"),
                    "d.blob": (["test/4"], "extension"), "e.bin": ([], None), "f.txt": (["test/1"], "signature")}
        self.assertEqual({path: (records[path]["puids"], records[path]["basis"]) for path in expected}, expected)
        self.assertEqual([records["a.gad"][name] for name in ("puid", "format", "version", "mime")],
                         ["test/1", "Gadget", "2", "model/x-gadget"])
        self.assertEqual(records["b.zip"]["puid"], "test/3")
        self.assertEqual((records["f.txt"]["puid"], records["f.txt"]["mime"]), ("test/1", "text/plain"))
        self.assertEqual(self.sql("SELECT path, position, basis, name, extension_mismatch FROM matches "
                                  "WHERE puid = 'test/1' AND path NOT LIKE 'c%' ORDER BY path"),
                         [("a.gad", 1, "signature", "Gadget", 0), ("f.txt", 1, "signature", "Gadget", 1)])
        rows = {row["path"]: row for row in csv.DictReader(io.StringIO(self.text("export", "--format", "csv")))}
        self.assertEqual((rows["d.blob"]["puids"], rows["d.blob"]["basis"]), ("test/4", "extension"))

    def test_without_signatures_the_summary_says_how_to_get_them(self):
        self.assertEqual(self.text("scan", "tree").count("assay signatures update"), 1)
        self.assertNotIn("puids", self.exported()["a.gad"])
        self.assertNotIn("assay signatures", self.text("scan", "tree", "--signatures", "set"))

    def test_other_signatures_make_changed_read_again(self):
        self.scanned("--signatures", "set")
        self.assertTrue(self.scanned("--signatures", "set", "--changed")["a.gad"]["carried"])
        (self.set / BINARY.format(9)).write_text(binary_file(10, "'WIDGET'"))
        self.assertEqual(self.scanned("--signatures", "set", "--changed")["a.gad"]["puids"], [])
        self.assertEqual(self.sql("SELECT json_extract(options, '$.signatures.version') FROM scans ORDER BY scan_id"),
                         [("9",), ("9",), ("10",)])

    def test_a_damaged_or_unwritable_cache_does_no_harm(self):
        self.matched("--signatures", "set")
        [image] = (self.home / "cache" / "assay").iterdir()
        whole = image.read_bytes()
        for damaged in (b"", whole[:len(whole) // 2], whole.replace(b"GADGET", b"WIDGET")):
            image.write_bytes(damaged)
            self.assertEqual(self.matched("--signatures", "set"), ["test/1"])
            self.assertEqual(image.read_bytes(), whole)
        self.assertEqual(self.matched("--signatures", "set", env=os.environ), ["test/1"])

    def test_a_bad_file_leaves_the_installed_set(self):
        self.assertIn("No PRONOM signatures", self.text("signatures"))
        self.assay("signatures", "import", *self.set.iterdir())
        for content, saying in ((binary_file(10)[:-30], "bad.xml, line"), (binary_file(10, "4G"), "'4G' cannot be"),
                                ("<html/>", "neither"), ("<FFSignatureFile/>", "describes no format")):
            (self.home / "bad.xml").write_text(content)
            self.refused("signatures", "import", "bad.xml", saying=saying)
        self.assertRegex(self.text("signatures"), r"PRONOM version +9\n(?s:.*)Container version +7\n")
        self.assertEqual(self.matched(), ["test/1"])
        self.assertIsNone(self.matched("--signatures", "none"))
        self.refused("check", "tree", "--signatures", "tree", saying="holds no signature file")

    def test_update_takes_the_latest_that_a_page_links_to(self):
        (self.set / BINARY.format(10)).write_text(binary_file(10))
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(QuietHandler, directory=self.home))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        url = f"http://127.0.0.1:{server.server_port}"
        self.assertRegex(self.text("signatures", "update", "--url", f"{url}/set"), r"PRONOM version +10\n")
        self.refused("signatures", "update", "--url", f"{url}/absent", saying="404")
        self.refused("signatures", "update", "--url", f"{url}/tree/", saying="has no link")
        self.assertRegex(self.text("signatures"), r"PRONOM version +10\n")
        self.assertRegex(self.text("signatures", "update", "--url", f"{url}/set/{BINARY.format(9)}"),
                         r"PRONOM version +9\n(?s:.*)Container version +7\n")
        self.assertEqual(len(list((self.home / "data/assay/signatures").iterdir())), 2)

    @needs_shared
    def test_the_skeleton_suite_is_named(self):
        scorer = Path(__file__).resolve().parents[3] / "shared/tools/skeletons.py"
        result = subprocess.run([sys.executable, scorer, ASSAY, "99"], capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout)
