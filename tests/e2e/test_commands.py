"""check, report, export, dump, and the commands by which the program describes itself."""
import json
import re
import subprocess

from e2e import PROJECT, EndToEndTest, rules_of, tiff


class CheckTest(EndToEndTest):
    def test_the_exit_status_follows_the_worst_file(self):
        self.write("good.tif", tiff())
        self.write("cut.tif", tiff()[:-1])
        self.assertRegex(self.text("check", "tree/good.tif"), r"(?s)^valid +tree/good.tif.*image.width: 4")
        self.assertIn("2 files: 1 valid, 1 malformed", self.text("check", "tree", exits=1))
        self.assertEqual(rules_of(self.lines("check", "--format", "jsonl", "absent", exits=1)[0]), ["file.vanished"])

    def test_records_come_in_the_order_of_the_arguments_and_then_of_paths(self):
        names = [str(self.write(f"d/{number:03}").relative_to(self.home)) for number in range(300)]
        records = json.loads(self.text("check", "--format", "json", "-j4", *names[::-1], "./tree/d/"))
        self.assertEqual([record["path"] for record in records], names[::-1] + ["./" + name for name in names])

    def test_as_overrides_identification(self):
        record, = self.lines("check", "--format", "jsonl", "--as", "TIFF", self.write("a.txt"), exits=1)
        self.assertEqual((record["mime"], record["status"]), ("image/tiff", "malformed"))


class ReportTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        for name, content in [("a/1.tif", tiff(9, 9)), ("a/b/2.tif", tiff(9, 9)), ("3.jpg", tiff(9, 9)),
                              ("cut.tif", tiff()[:-1]), ("x", "same"), ("y", "same"), ("e", ""), ("f", "")]:
            self.write(name, content)
        self.assay("scan", "tree")

    def test_problems_put_errors_before_warnings(self):
        self.assertRegex(self.text("report", "problems"), r"(?s)malformed +cut.tif.*valid +3.jpg.*extension-mismatch")
        self.assertIn("1 more files", self.text("report", "problems", "--limit", "1"))
        self.assertNotIn("cut.tif", self.text("report", "problems", "file.extension-mismatch"))

    def test_duplicates_come_in_sets_without_the_empty_files(self):
        shown = self.text("report", "duplicates")
        self.assertIn("Sets of identical files: 2. Spare copies: 3", shown)
        self.assertRegex(shown, r"3 copies of \d+ B\n +3.jpg\n +a/1.tif\n +a/b/2.tif\n\n2 copies of 4 B\n +x\n +y\n$")

    def test_mismatches_directories_and_scans(self):
        self.assertRegex(self.text("report", "mismatches"), r"Path\nimage/tiff +valid +3.jpg\n$")
        self.assertRegex(self.text("report", "directories", "--depth", "1"), r"\n +8 .* 6 .* \.\n +2 .* 1 .* a\n$")
        self.assertRegex(self.text("report", "scans"), r"\n +1 .* complete +8 ")
        self.refused("report", "--scan", "5", saying="there is no scan 5")

    def test_an_export_replaces_its_file_only_on_success(self):
        output = self.home / "out"
        output.write_text("precious")
        self.refused("export", "--format", "md5sum", "-o", "out", saying="has no md5 digests")
        self.refused("export", "-o", "assay.db", saying="the database itself")
        self.assertEqual(output.read_text(), "precious")
        self.assay("export", "-o", "out")
        self.assertEqual(len(output.read_text().splitlines()), 8)

    def test_coreutils_accept_an_exported_list(self):
        self.write("back\\slash and\nnewline")
        self.assay("scan", "tree", "--digest", "md5,sha256")
        for tool in ["md5sum", "sha256sum"]:
            listing = self.assay("export", "--format", tool).stdout
            checked = subprocess.run([tool, "-c", "--strict"], input=listing, cwd=self.tree, capture_output=True)
            self.assertEqual((checked.returncode, checked.stdout.count(b": OK")), (0, 9))


class DumpTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        chunks = b"fmt \x10\0\0\0\1\0\1\0\x40\x1f\0\0\x40\x1f\0\0\1\0\x08\0LIST\x10\0\0\0INFOINAM\4\0\0\0one\0"
        self.path = self.write("a.wav", b"RIFF\x40\0\0\0WAVE" + chunks + b"data\x04\0\0\0\x80\x80")

    def names(self, *options):
        def walk(parts, depth):
            return [item for part in parts
                    for item in [(depth, part["name"].split()[0])] + walk(part["children"], depth + 1)]
        return walk(json.loads(self.text("dump", self.path, "--format", "json", *options, exits=1))["children"], 1)

    def test_parts_nest_and_can_be_cut_by_depth_or_name(self):
        self.assertEqual(self.names(), [(1, "RIFF"), (2, "fmt"), (2, "LIST"), (3, "INAM"), (2, "data")])
        self.assertEqual(self.names("--depth", "1"), [(1, "RIFF")])
        self.assertEqual(self.names("--name", "list"), [(1, "RIFF"), (2, "LIST"), (3, "INAM")])

    def test_a_finding_stands_under_its_part(self):
        self.assertRegex(self.text("dump", self.path, exits=1), r"\n +60 +\d+ +data.*\n +error riff")


class SelfDescriptionTest(EndToEndTest):
    def test_every_command_has_help_with_examples(self):
        commands = re.findall(r"^  ([a-z]+) {2,}[A-Z]", self.text("--help"), re.MULTILINE)
        self.assertIn("scan", commands)
        for command in commands:
            self.assertRegex(self.text(command, "--help"), f"Examples:\n +assay {command}")

    def test_formats_and_rules_are_described(self):
        self.assertIn("image/tiff", self.text("formats", "tif"))
        self.assertIn("jpeg", [module["name"] for module in self.lines("formats", "--format", "jsonl")])
        self.assertRegex(self.text("explain", "jpeg-hul-2"), r"(?s)jpeg\.missing-end-marker.*Clause.*What to do")
        self.assertNotIn("tiff.", self.text("rules", "text"))

    def test_the_list_of_rules_in_the_docs_is_current(self):
        self.assertTrue((PROJECT / "docs" / "rules.md").read_text() == self.text("rules", "--format", "markdown"),
                        "run: build/assay rules --format markdown > docs/rules.md")
