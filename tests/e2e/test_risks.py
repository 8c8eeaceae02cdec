"""What is held and what is at risk: lost content, `report formats`, `report risks` and an institution's ratings."""
import csv
import io
import json

from e2e import EndToEndTest, tiff
from jhove_samples import pdf
from packing import zipped

UNKNOWN = b"\x07\0\xfe\x99" * 128
LAUNCH = b"/OpenAction<</S/Launch/F(run.exe)/Next<</S/JavaScript/JS(1)>>>>"


def plain_pdf(catalog=b""):
    objects = [b"<</Type/Catalog/Pages 2 0 R%s>>" % catalog, b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
               b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]/Resources<<>>>>"]
    file, table = b"%PDF-1.4\n", b"xref\n0 4\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(file)
        file += b"%d 0 obj\n%s\nendobj\n" % (number, content)
    return file + table + b"trailer\n<</Size 4/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(file)


def locked_zip():
    """Its one member has the flag of encryption, in its header and in the directory."""
    content = bytearray(zipped(("secret.txt", "x" * 99)))
    content[6] |= 1
    content[content.index(b"PK\1\2") + 8] |= 1
    return bytes(content)


class RiskTest(EndToEndTest):
    def rows(self, names, *arguments):
        table = csv.DictReader(io.StringIO(self.text("report", *arguments, "--format", "csv")))
        return [tuple(row[name] for name in names.split()) for row in table]


class LossTest(RiskTest):
    def scan_faults(self):
        """The order of the names is the opposite of that of their gravity."""
        self.write("a-misnamed.png", tiff())
        self.write("b-opens.pdf", plain_pdf().replace(b"0000000009 00000 n", b"0000000011 00000 n"))
        self.write("c-doubtful.xml", '<?xml version="1.0"?><a><b></a></b>')
        self.write("d-cut.pdf", plain_pdf()[:150])
        return self.scanned()

    def test_every_error_rule_and_no_other_says_what_it_means_for_the_content(self):
        rules = [json.loads(line) for line in self.text("rules", "--format", "jsonl").splitlines()]
        self.assertEqual({(rule["level"], rule["content"]) for rule in rules}, {
            ("error", "lost"), ("error", "perhaps-lost"), ("error", "intact"), ("warning", None), ("info", None)})
        self.assertRegex(self.text("rules", "pdf"), r"pdf.wrong-offset +error +malformed +intact ")
        self.assertIn("| `png.bad-crc` | malformed | lost |", self.text("rules", "--format", "markdown"))
        self.assertRegex(self.text("explain", "jpeg.missing-end-marker"), "Content +lost;")
        self.assertNotIn("Content ", self.text("explain", "file.extension-mismatch"))

    def test_the_reports_put_lost_content_first(self):
        self.scan_faults()
        self.assertRegex(self.text("report", "problems"),
                         r"(?s)Content is lost[^\n]*\nmalformed +d-cut.*Content may be lost[^\n]*\nmalformed +c-doubt"
                         r".*Content is intact[^\n]*\nmalformed +b-opens.*Warnings only\nvalid +a-misnamed")
        self.assertEqual(self.rows("path content", "problems", "--limit", "1")[0], ("d-cut.pdf", "lost"))
        self.assertRegex(self.text("report"), r"(?s)error +lost +pdf.missing-end-marker.*error +intact +pdf.wrong-off")
        for view in "summary", "risks":
            self.assertRegex(self.text("report", view),
                             "1 file has lost content.*\n1 file may have lost content.*\n1 file is intact, but")
        self.assertNotIn("has lost content", self.text("report", "--type", "*/xml"))

    def test_a_pdf_with_an_overwritten_object_is_not_called_intact(self):
        information = b"7 0 obj\n<</Title(Minutes)>>\nendobj\n"
        self.write("a.pdf", pdf().replace(information, bytes(len(information))))
        self.scanned()
        self.assertEqual(self.rows("rule content", "problems"),
                         [("pdf.wrong-offset", "intact"), ("pdf.missing-object", "perhaps-lost")])
        self.assertIn("1 file may have lost content", self.text("report"))

    def test_a_stored_rule_that_is_no_longer_known_has_perhaps_lost_content(self):
        self.scan_faults()
        self.sql("UPDATE rule SET name = 'gone.rule' WHERE name = 'pdf.wrong-offset'")
        self.assertIn(("gone.rule", "perhaps-lost"), self.rows("rule content", "problems"))
        self.assertIn("2 files may have lost content", self.text("report"))


class CollectionTest(RiskTest):
    def setUp(self):
        super().setUp()
        for name, content in {
                "a/one.tif": tiff(), "a/cut.tif": tiff()[:-1], "a/misnamed.jpg": tiff(), "b/plain.pdf": plain_pdf(),
                "b/fonts.pdf": pdf(), "b/launch.pdf": plain_pdf(LAUNCH), "b/locked.zip": locked_zip(),
                "b/page.html": "<!DOCTYPE html><html><title>a</title><script>1</script></html>",
                "b/needs.xml": '<?xml version="1.0"?><!DOCTYPE a SYSTEM "absent.dtd"><a/>',
                "b/=what.bin": UNKNOWN, "b/empty.bin": b""}.items():
            self.write(name, content)
        self.assay("scan", "tree")

    def rate(self, content):
        (self.home / "ratings.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return "--ratings", "ratings.csv"

    def test_formats_are_counted_by_id_name_and_version(self):
        names = "puid format version files bytes problems"
        tiffs = ("fmt/353", "TIFF", "4.0", "3", str(3 * len(tiff()) - 1), "1")
        rows = self.rows(names, "formats")
        self.assertIn(tiffs, rows[:2])
        self.assertEqual(sum(int(row[3]) for row in rows), 11)
        self.assertIn(("", "application/octet-stream", "512"), self.rows("puid mime bytes", "formats"))
        self.assertEqual(self.rows(names, "formats", "--folder", "a"), [tiffs])
        self.assertEqual(self.rows(names, "formats", "--status", "valid,well-formed,invalid,malformed,unchecked"), rows)
        text = self.text("report", "formats", "--limit", "2")
        self.assertRegex(text, r"(?s)fmt/18 +PDF +1.4 .*more formats.*In all: 11 files.*no PRONOM signatures")

    def test_the_csv_has_a_row_for_each_file_and_risk(self):
        self.assertEqual(self.rows("path risk detail", "risks"), [
            ("a/misnamed.jpg", "misnamed", "the extension is that of another format"),
            ("b/=what.bin", "unidentified", "no signature matches for certain"),
            ("b/fonts.pdf", "unembedded-fonts", "lacks fonts: Courier"),
            ("b/launch.pdf", "outside-files", "refers to outside files: run.exe"),
            ("b/launch.pdf", "active-content", "JavaScript; a launch action"),
            ("b/locked.zip", "encrypted", "members are locked"),
            ("b/needs.xml", "outside-files", "needs a DTD, schema or entity that is not at hand"),
            ("b/page.html", "active-content", "scripts")])
        self.assertEqual(self.rows("risk", "risks", "--folder", "a"), [("misnamed",)])
        self.assertEqual(len(self.rows("risk", "risks", "--limit", "4")), 4)

    def test_the_text_leads_with_counts_and_advice(self):
        self.assertRegex(self.text("report", "risks", "--limit", "1"),
                         r"(?s)1 file has lost content.*7 files are at risk.*Encrypted: 1 file.*Ask the depositor"
                         r".*Active content: 2 files.*\nActive content\nPath.*\nb/launch.pdf[^\n]*\n... and 1 more")
        self.assertIn("No file shows any", self.text("report", "risks", "--status", "malformed"))

    def test_ratings_are_shown_for_the_formats_that_they_name(self):
        ratings = self.rate('puid,rating,note\nfmt/353,high,"=Convert,\nsoon"\nfmt/18,,\nfmt/9999,low,\n')
        self.assertEqual([row for row in self.rows("path risk detail", "risks", *ratings) if row[1] == "rated"],
                         [(f"a/{name}", "rated", "high") for name in ["cut.tif", "misnamed.jpg", "one.tif"]])
        self.assertEqual({row[:2] for row in self.rows("puid rating", "formats", *ratings) if row[1]},
                         {("fmt/353", "high")})
        self.assertIn("'=Convert,", self.text("report", "formats", "--format=csv", *ratings))
        result = self.assay("report", "risks", *ratings)
        self.assertRegex(result.stdout.decode(), r"ratings: high: 3 files\n.*\nhigh +3 .*fmt/353 +TIFF")
        self.assertEqual(result.stderr, b"")
        self.assertIn(b"rates none of these files", self.assay("report", "risks", "--folder=b", *ratings).stderr)

    def test_ratings_are_read_as_spreadsheets_save_them(self):
        text = "Our formats;;\r\n\r\nName;PRONOM ID;Risk level\r\nTIFF; FMT/353 ;élevé\r\n;;\r\nTIFF;fmt/353;élevé\r\n"
        for content, options in [(text.encode("utf-8-sig"), []), (text.replace(";", "\t").encode("utf-16"), []),
                                 (text.encode("cp1252"), ["--encoding", "windows-1252"])]:
            self.assertIn(("fmt/353", "élevé"), self.rows("puid rating", "formats", *self.rate(content), *options))

    def test_ratings_that_differ_only_in_letter_case_are_one(self):
        ratings = self.rate("puid,rating\nfmt/353,High\nfmt/18,high\nfmt/18,HIGH\n")
        self.assertIn("ratings: High: 6 files\n", self.text("report", "risks", *ratings))

    def test_the_list_of_formats_can_be_filled_in_as_ratings(self):
        blank = self.text("report", "formats", "--format=csv")
        self.assertIn(b"rates none", self.assay("report", "risks", *self.rate(blank)).stderr)
        self.assertIn("high: 3 files", self.text("report", "risks", *self.rate(blank.replace(",1,,", ",1,high,"))))

    def test_bad_ratings_are_refused_by_line(self):
        for content, saying in [
                ("puid,rating\nfmt/1,low\nTIFF,high\n", "line 3: 'TIFF' is no PRONOM id"),
                ("puid,rating\n,high\n", "line 2: '' is no PRONOM id"),
                ("puid,rating\nfmt/1;low\n", "line 2: 'fmt/1;low' is no PRONOM id"),
                ("puid,rating\nfmt/1,low\nfmt/1,high\n", "line 3: fmt/1 has another rating on line 2"),
                ("puid,rating\nfmt/1,2,5\n", "line 2: the row has 3 cells"),
                ('puid,rating\nfmt/1,"low\nfmt/2,high\n', "line 2: a quote"),
                (b"puid,rating\nfmt/1,\xe9lev\xe9\n", "line 2: the rating is not in UTF-8"),
                (f"puid,rating\nfmt/1,{'x' * 4001}\n", "line 2: the rating and its note have more than 4,000"),
                ("puid,rating\n" + "".join(f"fmt/{number},a\n" for number in range(20001)), "more than 20,000 ids"),
                ("puid,risk,rating\n", "line 1: the columns 'risk' and 'rating'"),
                ("fmt/1,low\n", "the columns puid and rating"), ("", "the columns puid and rating")]:
            with self.subTest(saying):
                self.refused("report", "risks", *self.rate(content), saying=saying)
        ratings = self.rate("puid,rating\nfmt/353,low\n")
        self.refused("report", "risks", "--ratings", "absent.csv", saying="cannot open absent.csv")
        self.refused("report", "risks", *ratings, "--encoding", "none", saying="--encoding takes")
        self.refused("report", "formats", *ratings, "-o", "ratings.csv", saying="holds the ratings")
        self.refused("report", "problems", *ratings, saying="takes no --ratings")
        self.refused("export", *ratings, saying="takes no --ratings")

    def test_ratings_in_the_configuration_serve_the_views_that_take_them(self):
        self.rate("puid,rating\nfmt/353,low\n")
        (self.home / "assay.conf").write_text("ratings = ratings.csv\n")
        self.assertIn("low: 3 files", self.text("report", "risks", "--config", "assay.conf"))
        self.assertIn("cut.tif", self.text("report", "problems", "--config", "assay.conf"))
