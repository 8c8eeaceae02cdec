"""`assay mediaconch`, with the elements that Archivematica's commands read."""
import subprocess
import xml.etree.ElementTree as ElementTree
import zlib

from e2e import ASSAY, EndToEndTest, tiff

NAMES = {"": "https://mediaarea.net/mediaconch"}
POLICY = """<policy type="and" name="House &lt;b&gt;">
    <policy type="or" name="Size">
      <rule name="Narrow" value="image.width" operator="=">4</rule>
      <rule name="Wide" value="image.width" operator="=">9</rule>
    </policy>
    <rule name="Low" value="image.height" operator="=" level="warn">4</rule></policy>"""


def element(identifier, body):
    return bytes.fromhex(identifier) + bytes([0x80 | len(body)]) + body


def matroska(crc_error=0):
    info = element("2AD7B1", b"\x0F\x42\x40") + element("4D80", b"test") + element("5741", b"test")
    crc = element("BF", (zlib.crc32(info) ^ crc_error).to_bytes(4, "little"))
    return element("1A45DFA3", element("4282", b"matroska")) + element("18538067", element("1549A966", crc + info))


class MediaConchTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        (self.home / "policy.xml").write_text(POLICY)

    def report(self, *arguments, **options):
        return ElementTree.fromstring(self.text("mediaconch", "-mc", "-fx", *arguments, **options))

    def outcomes(self, *arguments, **options):
        checks = self.report("-iv", "4", *arguments, **options).iterfind("media/implementationChecks/check", NAMES)
        return {check.get("icid"): {test.get("outcome") for test in check.iterfind("test", NAMES)} for check in checks}

    def test_a_sound_file_has_only_passes_even_with_warnings(self):
        outcomes = self.outcomes(self.write("a.mkv", matroska()))
        self.assertEqual(outcomes["EBML-CRC-VALID"], {"pass"})
        self.assertIn("MKV-SEGMENTUID-PRESENT", outcomes)
        self.assertEqual(set().union(*outcomes.values()), {"pass"})
        self.assertEqual(self.text("mediaconch", "tree/a.mkv"), "pass! tree/a.mkv\n")

    def test_a_fault_has_mediaconchs_id_and_exits_0(self):
        path = self.write("a.mkv", matroska(crc_error=1))
        self.assertEqual([icid for icid, seen in self.outcomes(path).items() if seen != {"pass"}], ["EBML-CRC-VALID"])
        checks = self.report(path).find("media/implementationChecks", NAMES)
        self.assertEqual((checks.findtext("name", None, NAMES), checks.get("fail_count")),
                         ("MediaConch EBML Implementation Checker", "1"))
        self.assertRegex(self.text("mediaconch", "-fs", "tree"),
                         r"^fail! tree/a.mkv\n -- EBML-CRC-VALID\n --    \[fail:")
        self.assertIn("EBML-CRC-VALID  |  Tests run: 1  |  Results: [❌ ]", self.text("mediaconch", "-ft", path))

    def test_other_formats_and_links(self):
        self.write("cut.tif", tiff()[:-3])
        self.write("noise", b"\1\2\xFF\0\0\x9C")
        (self.home / "link").symlink_to(self.write("sound.tif", tiff()))
        output = self.text("mediaconch", "tree/noise", "link", "tree/cut.tif")
        self.assertEqual([line for line in output.splitlines() if line[0] != " "],
                         ["N/A! tree/noise", "pass! link", "fail! tree/cut.tif"])

    def test_policies(self):
        for size, outcome in [((4, 4), "pass"), ((4, 5), "warn"), ((5, 4), "fail")]:
            self.write("a.tif", tiff(*size))
            report = self.report("-p", "policy.xml", "tree/a.tif")
            root = report.find("media/policy", NAMES)
            self.assertEqual((report.get("version"), root.get("name"), root.get("rules_run"), root.get("outcome")),
                             ("0.3", "House <b>", "2", outcome))
            simple = self.text("mediaconch", "--Policy=policy.xml", "tree/a.tif")
            self.assertEqual((simple.split("!")[0], "[fail:Wide]" in simple), (outcome, outcome == "fail"))
        self.assertEqual(root.find("policy/rule", NAMES).attrib, {
            "name": "Narrow", "value": "image.width", "operator": "=", "requested": "4", "actual": "5",
            "outcome": "fail"})
        self.assertRegex(self.text("mediaconch", "-ft", "-p", "policy.xml", "tree"), r"Requested: 9\n +Actual: 5\n")

    def test_names_stay_text(self):
        self.write("<script>\"\npass! .tif", tiff(5, 5))
        self.assertEqual(self.report("tree").find("media", NAMES).get("ref"), "tree/<script>\"\npass! .tif")
        page = ElementTree.fromstring(self.text("mediaconch", "-fh", "-p", "policy.xml", "tree"))
        self.assertIn("<script>", page.findtext("body/h2"))
        self.assertEqual(page.findtext("body/table/tr/th"), "House <b>")
        self.assertEqual(self.text("mediaconch", "tree").count("\n"), 1)

    def test_what_cannot_be_done_exits_1(self):
        self.assertEqual(self.outcomes("absent", exits=1), {"file.vanished": {"fail"}})
        for arguments, saying in [(["-mt", "tree"], "option -mt is not"), (["-p", "absent", "tree"], "absent"),
                                  (["-iv", "x", "tree"], "takes a number"), (["tree", "-p"], "needs a value"),
                                  ([], "needs a PATH")]:
            result = self.assay("mediaconch", *arguments, exits=1)
            self.assertEqual(result.stdout, b"")
            self.assertIn(saying, result.stderr.decode())

    def test_a_link_named_mediaconch(self):
        (self.home / "mediaconch").symlink_to(ASSAY)
        output = subprocess.check_output([self.home / "mediaconch", "--version"], text=True)
        self.assertRegex(output, r"^MediaConch Command Line Interface .*assay")
