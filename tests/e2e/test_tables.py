"""CSV, the filters, report images, and the queries of docs/database.md."""
import base64
import csv
import hashlib
import io
import os
import re
import resource
import signal
import sqlite3
import struct
import subprocess
from contextlib import closing

from e2e import ASSAY, PROJECT, EndToEndTest, runs_many_times, tiff
from exports import HOSTILE_NAMES, multiply, wave
from test_history import overwrite_quietly

FILTERED_VIEWS = ["summary", "directories", "problems", "duplicates", "mismatches", "images", "policy",
                  "formats", "risks"]
FORMATS = ["jsonl", "csv", "html", "mets", "premis", "jhove-audit", "sha256sum"]
POLICY = """<policy name="Wide" applies-to="image/*">
<rule name="=width" value="image.width" operator="&gt;=">5</rule>
<rule name="height" value="image.height" operator="&gt;=">1</rule></policy>"""


def sized_tiff(width, height):
    """Its header declares the size, and its pixels are missing."""
    image = bytearray(tiff())
    struct.pack_into("<I", image, 18, width)
    struct.pack_into("<I", image, 30, height)
    return bytes(image)


class TableTest(EndToEndTest):
    def rows(self, *arguments):
        text = self.text(*arguments, "--format", "csv")
        self.assertEqual(text.count("\n"), text.count("\r\n"))
        header, *rows = csv.reader(io.StringIO(text, newline=""), strict=True)
        self.assertEqual({len(row) for row in rows} - {len(header)}, set())
        return [dict(zip(header, row)) for row in rows]

    def columns(self, names, *arguments):
        return [" ".join(row[name] for name in names.split()) for row in self.rows(*arguments)]

    def scan_collection(self):
        self.write("a/big.tif", tiff(400, 10))
        self.write("a/cut.tif", tiff(6, 6)[:-5])
        self.write("a/deep/copy.tif", tiff(400, 10))
        self.write("ab/narrow.jpg", tiff())
        self.write("ab/sound.wav", wave())
        self.write("one.txt", "same\n")
        self.write("ab/two.txt", "same\n")
        (self.home / "policy.xml").write_text(POLICY)
        self.assay("scan", "tree", "--policy", "policy.xml")


class ViewsAsCsvTest(TableTest):
    def test_each_view_has_exact_values(self):
        self.scan_collection()
        big, cut, narrow, sound = len(tiff(400, 10)), len(tiff(6, 6)) - 5, len(tiff()), len(wave())
        self.assertEqual(self.columns("mime files bytes valid malformed", "report"),
                         [f"image/tiff 4 {2 * big + cut + narrow} 3 1", "text/plain 2 10 2 0",
                          f"audio/vnd.wave 1 {sound} 1 0"])
        self.assertEqual(self.columns("directory files malformed own_files own_bytes", "report", "directories"),
                         [". 7 1 1 5", f"a 3 1 2 {big + cut}", f"a/deep 1 0 1 {big}",
                          f"ab 3 0 3 {narrow + sound + 5}"])
        records = self.exported()
        self.assertEqual(self.columns("path status level rule offset count message", "report", "problems"),
                         [f"{path} {records[path]['status']} {item['level']} {item['id']} "
                          f"{'' if item['offset'] is None else item['offset']} {item['count']} {item['message']}"
                          for path in ["a/cut.tif", "ab/narrow.jpg"] for item in records[path]["findings"]])
        self.assertEqual(self.columns("set copies size path", "report", "duplicates"),
                         [f"1 2 {big} a/big.tif", f"1 2 {big} a/deep/copy.tif", "2 2 5 ab/two.txt", "2 2 5 one.txt"])
        self.assertEqual(self.rows("report", "duplicates")[0]["xxh3"], records["a/big.tif"]["digests"]["xxh3"])
        self.assertEqual(self.columns("path mime status", "report", "mismatches"), ["ab/narrow.jpg image/tiff valid"])
        self.assertEqual(self.columns("path policy outcome rule field operator expected actual", "report", "policy"),
                         ["ab/narrow.jpg Wide fail '=width image.width >= 5 4"])
        self.assertEqual(self.columns("scan state files root", "report", "scans"), [f"1 complete 7 {self.tree}"])
        (self.tree / "a/big.tif").unlink()
        self.assay("scan", "tree")
        self.assertEqual(self.columns("scan change status size", "report", "history", "a/big.tif"),
                         [f"1 first seen valid {big}", "2 removed  "])

    def test_csv_has_all_rows_unless_a_limit_is_given(self):
        for number in range(230):
            self.write(f"{number}/cut.tif", b"II*\0")
        self.assay("scan", "tree")
        for view, count in [("problems", 230), ("directories", 231)]:
            self.assertIn("more", self.text("report", view))
            self.assertEqual(len(self.rows("report", view)), count)
            self.assertEqual(len(self.rows("report", view, "--limit", "3")), 3)
        self.assertEqual(len(self.rows("report", "duplicates")), 230)

    def test_an_empty_table_is_its_header_and_an_unfinished_scan_is_announced(self):
        self.assay("scan", "tree")
        self.sql("UPDATE scan SET finished = NULL")
        for command in [["export"]] + [["report", view] for view in FILTERED_VIEWS]:
            result = self.assay(*command, "--format", "csv")
            self.assertRegex(result.stdout, rb"\A[a-z0-9_,]+\r\n\Z")
            self.assertIn(b"unfinished", result.stderr)

    def test_images_are_grouped_with_the_levels_that_reach_a_thumbnail(self):
        for width, height in [(1, 1), (300, 2), (2, 301), (600, 600), (601, 1), (9600, 9600), (9601, 5), (153600, 1)]:
            self.write(f"{width}x{height}.tif", sized_tiff(width, height))
        self.write("empty.tif", b"")
        self.write("notes.txt")
        self.assay("scan", "tree")
        self.assertEqual(self.columns("longer_side_from longer_side_to levels files", "report", "images"),
                         ["   1", "1 300 1 2", "301 600 2 2", "601 1200 3 1", "4801 9600 6 1", "9601 19200 7 1",
                          "76801 153600 10 1"])
        self.assertRegex(self.text("report", "images"), r"\nimage/tiff +BlackIsZero +none +1 +8 +4,801 +9,600 +6 +1 ")


class ExportAsCsvTest(TableTest):
    def test_a_row_says_what_the_record_says(self):
        self.scan_collection()
        rows = {row["path"]: row for row in self.rows("export")}
        self.assertEqual(list(rows), list(self.exported()))
        for path, record in self.exported().items():
            for name in ["type", "size", "modified", "mime", "format", "version", "puid", "status"]:
                self.assertEqual(rows[path][name], str(record[name] or ""))
            self.assertEqual(rows[path]["sha256"], hashlib.sha256((self.tree / path).read_bytes()).hexdigest())
        self.assertEqual([rows["ab/narrow.jpg"][name] for name in ["errors", "warnings", "rules", "policy", "md5"]],
                         ["0", "1", "file.extension-mismatch", "fail", ""])

    def test_no_name_becomes_a_formula_and_each_can_be_had_back(self):
        for name in HOSTILE_NAMES:
            self.write(name + b"/" + name + b".jpg", tiff())
        self.assay("scan", "tree")
        self.assertCountEqual([base64.b64decode(row["path_base64"]) or row["path"].encode()
                               for row in self.rows("export")],
                              [name + b"/" + name + b".jpg" for name in HOSTILE_NAMES])
        views = ["directories", "problems", "duplicates", "mismatches"]
        for command in [["export"]] + [["report", view] for view in views]:
            text = self.text(*command, "--format", "csv")
            self.assertNotRegex(text.replace("\r\n", ""), "[\0-\x1f\x7f-\x9f\u202e]")
            self.assertGreaterEqual(text.count("\r\n"), len(HOSTILE_NAMES))
            for separator in ",;":
                cells = [cell for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator) for cell in row]
                self.assertEqual([cell for cell in cells if re.match(" *[-=+@＝＋－＠]", cell)], [])


class FilterTest(TableTest):
    def test_filters_choose_files_in_every_export(self):
        self.scan_collection()
        alias = self.sql("SELECT aliases FROM findings WHERE path = 'a/cut.tif' AND aliases NOT NULL")[0][0].split()[0]
        for arguments, chosen in [
                ("--status malformed,error", "a/cut.tif"),
                ("--status malformed --status valid --type TEXT/plain", "one.txt ab/two.txt"),
                ("--type audio/* --type text/*", "one.txt ab/sound.wav ab/two.txt"),
                ("--rule file.extension-mismatch", "ab/narrow.jpg"),
                (f"--rule {alias.lower()},file.extension-mismatch", "a/cut.tif ab/narrow.jpg"),
                ("--rule jpeg.missing-end-marker", ""),
                ("--folder a", "a/big.tif a/cut.tif a/deep/copy.tif"),
                ("--folder ./a//deep/ --folder tree/ab --type image/tiff", "a/deep/copy.tif ab/narrow.jpg"),
                (f"--folder {self.tree}/a --folder a/deep --status valid", "a/big.tif a/deep/copy.tif"),
                ("--folder . --type text/plain", "one.txt ab/two.txt")]:
            with self.subTest(arguments):
                filters, paths = arguments.split(), chosen.split()
                self.assertEqual(list(self.exported(*filters)), paths)
                self.assertEqual(self.columns("path", "export", *filters), paths)
                self.assertEqual(self.text("export", "--format", "sha256sum", *filters).split()[1::2], paths)
                self.assertEqual(re.findall('href="(.*)"', self.text("export", "--format", "mets", *filters)), paths)
                premis = self.text("export", "--format", "premis", *filters)
                self.assertEqual(re.findall("originalName>(.*)<", premis)[1:], paths)
                self.assertIn("only the files that match --", premis)

    @runs_many_times
    def test_a_filtered_view_is_the_view_of_a_scan_of_those_files(self):
        self.scan_collection()
        self.assay("scan", "tree", "--policy", "policy.xml", "--db", "part.db", "--exclude", "*.txt",
                   "--exclude", "*.wav")
        self.assay("scan", "tree", "--policy", "policy.xml", "--db", "a.db", "--exclude", "ab/", "--exclude", "*.txt")
        for database, filters in [("part.db", ["--type", "image/*"]), ("a.db", ["--folder", "a"])]:
            for view in [[name] for name in FILTERED_VIEWS] + [["directories", "--depth", "1"]]:
                with self.subTest(view=view, filters=filters):
                    self.assertEqual(self.rows("report", *view, *filters), self.rows("report", *view, "--db", database))
                    heading, _, table = self.text("report", *view, *filters).partition("\n\n")
                    whole = self.text("report", *view, "--db", database).partition("\n\n")[2]
                    self.assertEqual(table, whole.partition("\nFixity in this scan")[0])
                    self.assertIn("Only the files that match " + " ".join(filters), heading)

    def test_a_rule_lists_its_own_findings_whatever_their_level(self):
        self.write("no-schema.xml", '<!DOCTYPE a SYSTEM "absent.dtd"><a/>')
        self.write("cut.jpg", tiff()[:-1])
        rule = self.scanned()["no-schema.xml"]["findings"][0]["id"]
        self.assertNotIn("no-schema.xml", self.columns("path", "report", "problems"))
        self.assertEqual(self.columns("path level", "report", "problems", rule), ["no-schema.xml info"])
        self.assertEqual(self.columns("path rule", "report", "problems", "--rule", "file.extension-mismatch"),
                         ["cut.jpg file.extension-mismatch"])

    def test_bad_filters_are_refused(self):
        self.scan_collection()
        for command in ["report", "export"]:
            for option, value, saying in [
                    ("--status", "valid,broken", "not 'broken'"), ("--status", "valid,", "not ''"),
                    ("--type", "tiff", "takes a MIME type"), ("--rule", "tiff.no-such", "no rule 'tiff.no-such'"),
                    ("--rule", "' OR 1 --", "no rule"), ("--folder", "a/big.tif", "no files in a folder 'a/big.tif'"),
                    ("--folder", "a%", "no files in a folder"), ("--folder", "/etc", "no files in a folder")]:
                self.refused(command, option, value, saying=saying)
        self.refused("report", "problems", "tiff.no-such", saying="no rule 'tiff.no-such'")
        self.refused("report", "scans", "--status", "valid", saying="takes no --status")
        self.refused("report", "history", "one.txt", "--folder", "a", saying="takes no --folder")
        self.refused("export", "--format", "html", "--type", "image/*", saying="takes no --type")
        self.refused("export", "--format", "jhove-audit", "--rule", "file.limit", saying="takes no --rule")
        result = self.assay("report", "--type", "audio/wav")
        self.assertIn(b"no file of the type audio/wav", result.stderr)
        self.assertIn(b"No file matches", result.stdout)


class OutputFileTest(TableTest):
    COMMANDS = [["export", "--format", name] for name in FORMATS] + [["report", "problems", "--format", "csv"]]

    def setUp(self):
        super().setUp()
        self.scan_collection()
        (self.home / "out").mkdir()
        self.file = self.home / "out/file"
        self.file.write_text("precious")

    def assert_untouched(self):
        self.assertEqual((os.listdir(self.file.parent), self.file.read_text()), (["file"], "precious"))

    def test_success_replaces_the_file_and_keeps_its_permissions(self):
        self.file.chmod(0o640)
        for command in self.COMMANDS:
            self.file.write_text("precious")
            self.assertEqual(self.text(*command, "-o", self.file), "")
            self.assertIn("cut.tif", self.file.read_text())
            self.assertEqual((os.listdir(self.file.parent), self.file.stat().st_mode & 0o777), (["file"], 0o640))

    def test_a_failed_write_leaves_the_file(self):
        with closing(sqlite3.connect(self.home / "assay.db")) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")  # so that reading it writes no file
        for command in self.COMMANDS:
            self.refused(*command, "-o", self.file, saying="File too large",
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
            self.assert_untouched()

    def test_a_damaged_database_leaves_the_file(self):
        self.sql("UPDATE state SET status = 9 WHERE name = CAST('narrow.jpg' AS BLOB)")
        for command in self.COMMANDS:
            self.refused(*command, "-o", self.file, saying="damaged")
            self.assert_untouched()
        self.assertNotIn("</mets:mets>", self.text("export", "--format", "mets", exits=2))

    def test_a_killed_export_leaves_nothing(self):
        try:
            os.close(os.open(self.file.parent, os.O_TMPFILE | os.O_WRONLY))
        except OSError:
            self.skipTest("this file system has no unnamed files")
        multiply(self.home / "assay.db", 50_000)
        with subprocess.Popen([ASSAY, "export", "--format", "mets", "-o", self.file], cwd=self.home) as process:
            def has_written():
                with open(f"/proc/{process.pid}/io") as counters:
                    return int(re.search(r"wchar: (\d+)", counters.read())[1]) > 100_000
            self.wait_until(has_written)
            process.kill()
        self.assertEqual(process.returncode, -signal.SIGKILL)
        self.assert_untouched()


class DocumentedQueriesTest(TableTest):
    def test_each_query_of_the_manual_gives_its_answer(self):
        self.write("rots.txt", "before\n")
        self.write("coarse.tif", tiff().replace(struct.pack("<II", 300, 1), struct.pack("<II", 72, 1)))
        self.write("a/unknown.bin", b"\x07\0\xfe\x99" * 128)
        self.scan_collection()
        overwrite_quietly(self.tree / "rots.txt", b"after!\n")
        self.assay("scan", "tree", "--policy", "policy.xml")
        cut = self.exported()["a/cut.tif"]["findings"][0]
        big, sizes = len(tiff(400, 10)), sum(path.stat().st_size for path in self.tree.rglob("*") if path.is_file())
        answers = {
            "Damaged files": [("a/cut.tif", "malformed", cut["id"], cut["message"])],
            "Rules by the number of files": [(cut["id"], "error", 1), ("file.extension-mismatch", "warning", 1)],
            "Formats and versions": [("TIFF", "4.0", "fmt/353", 5)],
            "Directories with problems": [("a", 1, 3)],
            "Space taken by duplicates": [(2, big, "a/big.tif"), (2, 5, "ab/two.txt")],
            "Images under 300 pixels an inch": [("coarse.tif", 72)],
            "Hours of sound": [(48000, 16, 1, 0.5 / 3600)],
            "Content that changed silently": [("rots.txt",)],
            "What no validator covers": [("application/octet-stream", 1, 512)],
            "Growth from scan to scan": [(1, 10, sizes, None), (2, 10, sizes, 0)],
        }
        page = (PROJECT / "docs/database.md").read_text()
        queries = dict(re.findall(r"^### (.+)\n(?:(?!#).*\n)*?```sql\n((?s:.*?))```", page, re.MULTILINE))
        self.assertEqual(list(queries), list(answers))
        for title, query in queries.items():
            rows = self.sql(query)
            with self.subTest(title):
                self.assertEqual(rows[:1] if title == "Formats and versions" else rows, answers[title])

    def test_the_manual_names_every_column_of_every_view(self):
        self.assay("scan", "tree")
        page = (PROJECT / "docs/database.md").read_text()
        views = [name for name, in self.sql("SELECT name FROM sqlite_master WHERE type = 'view'")]
        self.assertGreaterEqual(len(views), 6)
        for view in views:
            line, = re.findall(rf"^\| `{view}` \|.*", page, re.MULTILINE)
            for column, in self.sql("SELECT name FROM pragma_table_info(?)", view)[1:]:
                self.assertIn(f"`{column.removeprefix('total_')}`", line)
