"""Lists, patterns and settings as people type them."""
import hashlib

from e2e import EndToEndTest

COMPOSED, DECOMPOSED = "caf\u00e9", "cafe\u0301"


class TypedListTest(EndToEndTest):
    def listed(self, text):
        """The paths that a list names, on which check and scan must agree."""
        (self.home / "list").write_bytes(text.encode())
        checked = self.lines("check", "tree", "--files-from", "list", "--format", "jsonl")
        paths = sorted(record["path"].removeprefix("tree/") for record in checked)
        self.assay("scan", "tree", "--files-from", "list")
        self.assertEqual(sorted(self.exported()), paths)
        return paths

    def test_line_ends_and_spare_blanks_do_not_count(self):
        self.write("a.txt")
        self.write("b.txt")
        for text in ["a.txt\rb.txt\r", "a.txt\n  \nb.txt", " a.txt \r\nb.txt\t\r\n"]:
            self.assertEqual(self.listed(text), ["a.txt", "b.txt"])

    def test_a_file_of_just_that_name_comes_first(self):
        for name in ["a", "a ", " ", COMPOSED, DECOMPOSED]:
            self.write(name)
        self.assertEqual(self.listed(f"a \n \n{DECOMPOSED}\n"), [" ", "a ", DECOMPOSED])

    def test_each_part_of_a_path_is_found_in_either_unicode_form(self):
        self.write(f"{COMPOSED}/{DECOMPOSED}")
        self.assertEqual(self.listed(f"{DECOMPOSED}/{COMPOSED}\n"), [f"{COMPOSED}/{DECOMPOSED}"])

    def test_names_between_nuls_are_exact(self):
        self.write("a.txt")
        self.assay("check", "tree", "--files-from", "-", input=b"a.txt \0", exits=1)

    def test_an_exclude_matches_either_unicode_form(self):
        self.write(f"{DECOMPOSED}/a.txt")
        self.write("b.txt")
        self.assay("scan", "tree", "--exclude", COMPOSED)
        self.assertEqual(list(self.exported()), ["b.txt"])

    def test_an_exclude_that_matched_nothing_is_reported(self):
        self.write("a.tmp")
        self.write("b.txt", b"b")
        (self.home / "sums.md5").write_text(hashlib.md5(b"b").hexdigest() + "  b.txt\n")
        patterns = ["--exclude=*.tmp", "--exclude=a.*", "--exclude=*.bak"]
        for command in [("scan", "-q", "tree"), ("verify", "sums.md5", "--root", "tree")]:
            errors = self.assay(*command, *patterns).stderr.decode()
            self.assertIn("--exclude '*.bak' matched nothing", errors)
            self.assertEqual(errors.count("matched nothing"), 1)

    def test_settings_may_have_blanks_and_capitals(self):
        self.write("a.txt")
        (self.home / "settings").write_bytes(b"digest = md5 , sha1\rquiet = Yes\rfail-on = invalid, policy \r")
        self.assertEqual(self.text("scan", "tree", "--config", "settings"), "")
        record = self.text("export")
        for digest in [hashlib.md5, hashlib.sha1]:
            self.assertIn(digest(b"text\n").hexdigest(), record)
