"""What changed since last time: diff, --changed, report history and prune."""
import csv
import io
import os
import random
import shutil

from e2e import EndToEndTest, drop_privileges, tiff


def overwrite_quietly(path, content):
    """As decay does: the size and the modification time stay."""
    before = path.stat()
    path.write_bytes(content)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


class HistoryTest(EndToEndTest):
    def changes(self, *arguments, exits=1):
        return {line["path"]: line["change"] for line in self.lines("diff", "--format", "jsonl", *arguments,
                                                                    exits=exits)}

    def test_each_kind_of_change_is_named(self):
        for name in ["same", "touched", "goes", "old/moves", "edited", "rots"]:
            self.write(name, name)
        os.symlink("same", self.tree / "link")
        self.assay("scan", "tree")
        self.refused("diff", saying="the only one of its root")
        os.utime(self.tree / "touched", (5, 5))
        (self.tree / "goes").unlink()
        (self.tree / "old/moves").rename(self.tree / "=moved")
        self.write("edited", "anew")
        self.write("comes", "comes")
        overwrite_quietly(self.tree / "rots", b"rats")
        (self.tree / "link").unlink()
        os.symlink("rots", self.tree / "link")
        self.assay("scan", "tree")
        self.assertEqual(self.changes(), {"rots": "corrupted", "goes": "removed", "edited": "modified",
                                          "link": "modified", "=moved": "moved", "comes": "added"})
        self.assertRegex(self.text("diff", exits=1), r"moved +old/moves -> =moved\n")
        rows = list(csv.DictReader(io.StringIO(self.text("diff", "1", "2", "--format", "csv", exits=1))))
        self.assertIn(("'=moved", "old/moves"), [(row["path"], row["old_path"]) for row in rows])
        self.assay("scan", "tree")
        self.assertIn("Nothing new", self.text("diff"))
        self.assay("accept", "tree", "--note", "all were meant")
        self.assertIn("No changes", self.text("diff"))

    def test_a_new_verdict_on_the_same_bytes_names_its_rules_and_modules(self):
        self.write("a.gif", b"GIF89a\2\0\2\0\x80\0\0\0\0\0\xff\xff\xff,\0\0\0\0\2\0\2\0\0\2\2\xfc\xff\0;")
        self.assay("scan", "tree")
        self.assay("scan", "tree", "--deep")
        line, = self.lines("diff", "--format", "jsonl", exits=1)
        self.assertEqual((line["change"], line["old"]["status"], line["new"]["status"], line["new"]["module"]),
                         ("verdict", "valid", "malformed", "gif"))
        self.assertTrue(line["rules_added"][0].startswith("gif.") and "--deep" in line["detail"], line)

    def test_what_could_not_be_read_or_was_not_covered_is_never_removed(self):
        for name in ["secret", "locked/a/inside", "x.tmp", "other/file", "kept/file"]:
            self.write(name, name)
        self.home.chmod(0o777)
        self.assay("scan", "tree", preexec_fn=drop_privileges)
        for name in ["secret", "locked"]:
            (self.tree / name).chmod(0)
        for _ in range(2):
            self.assay("scan", "tree", "--exclude", "*.tmp", exits=1, preexec_fn=drop_privileges)
        self.assertEqual(self.changes("1", "2"), dict.fromkeys(["secret", "locked", "locked/a/inside"], "unreadable"))
        self.assertEqual(self.changes(), dict.fromkeys(["secret", "locked"], "unreadable"))
        self.assay("scan", "tree/kept", "tree/x.tmp")
        self.assertEqual(self.changes("1", "4", exits=0), {})
        self.assay("scan", "tree", "--files-from", "-", input=b"x.tmp")
        self.assertIn(b"not compared: 4", self.assay("diff", "1", "5").stderr)

    def test_replicas_are_compared_across_databases_and_roots(self):
        for name in ["a", "b/c", "d"]:
            self.write(name, name)
        shutil.copytree(self.tree, self.home / "copy")
        overwrite_quietly(self.home / "copy/b/c", b"b/x")
        (self.home / "copy/d").unlink()
        self.assay("scan", "tree", "--db", "one.db")
        self.assay("scan", "copy", "--db", "two.db", "--digest", "md5")
        self.assay("scan", "copy", "--db", "one.db")
        for operands in [("one.db:1", "two.db"), ("1", "2", "--db", "one.db")]:
            self.assertEqual(self.changes(*operands), {"b/c": "corrupted", "d": "removed"})
        self.assertEqual(self.changes("one.db", "two.db", exits=0), {})

    def test_a_diff_of_any_two_scans_agrees_with_a_model(self):
        generator = random.Random(6)
        states, files = [], {}
        for _ in range(5):
            for name in generator.sample([f"{number % 7}/{number}" for number in range(120)], 50):
                if name in files and generator.random() < 0.5:
                    (self.tree / name).unlink()
                    del files[name]
                else:
                    files[name] = f"{name} {'x' * len(states)}"
                    self.write(name, files[name])
            states.append(dict(files))
            self.assay("scan", "tree", *generator.choice([[], ["--changed"]]))
        for old, new in [(0, 1), (3, 4), (0, 4), (4, 1), (2, 0)]:
            before, after = states[old], states[new]
            self.assertEqual(self.changes(str(old + 1), str(new + 1)),
                             {name: "added" if name not in before else "removed" if name not in after else "modified"
                              for name in before | after if before.get(name) != after.get(name)})

    def test_edited_totals_neither_exhaust_memory_nor_hide_files(self):
        for name in "abc":
            self.write(name, "alike")
        self.assay("scan", "tree")
        for files in [0, 2 ** 60]:
            self.sql(f"UPDATE kind_total SET files = {files}")
            self.assertIn(b"3 copies of 5 B", self.assay("report", "duplicates").stdout)
            self.assertEqual(self.carried(), ["a", "b", "c"])
        self.sql(f"UPDATE member SET last = {2 ** 60}")
        self.assertIn(b"3 copies of 5 B", self.assay("report", "duplicates").stdout)
        self.refused("diff", "2", "3", saying="damaged")

    def carried(self, *options):
        return sorted(path for path, record in self.scanned("--changed", *options).items() if record.get("carried"))

    def test_changed_reads_only_what_it_must(self):
        self.write("a.tif", tiff()[:-1])
        self.write("b.txt")
        self.write("c.txt")
        self.assertEqual(self.carried(), [])
        first = self.exported()
        self.assertEqual(self.carried(), ["a.tif", "b.txt", "c.txt"])
        self.assertEqual(self.exported(), {path: {**record, "carried": True} for path, record in first.items()})
        self.assertRegex(self.text("report"), r"(?s)3 of them were carried over.*not re-verified.*Commonest problems")
        overwrite_quietly(self.tree / "c.txt", b"test\n")
        self.assertEqual(self.carried(), ["a.tif", "b.txt"])
        self.sql("UPDATE kind SET module_version = '0' WHERE module = 'tiff'")
        self.assertEqual(self.carried(), ["b.txt", "c.txt"])
        for change in ["json_remove(modules, '$.warc')", "json_set(modules, '$.tar', '0')"]:
            self.sql(f"UPDATE scan SET modules = {change}")
            self.assertEqual(self.carried(), [])
        self.assertEqual(self.carried("--digest", "md5"), [])
        self.assertEqual(self.carried("--digest", "md5", "--deep"), [])

    def test_history_follows_one_file(self):
        path = self.write("a/b", "one")
        for step in [lambda: None, lambda: None, lambda: overwrite_quietly(path, b"owe"), path.unlink,
                     lambda: self.write("a/b", "again")]:
            step()
            self.assay("scan", "tree", "--changed")
        for given in ["a/b", "tree/a/b", str(path)]:
            self.assertRegex(self.text("report", "history", given),
                             r"1 .*first seen.*\n +2 .*carried over.*\n +3 .*corrupted.*\n"
                             r" +4 .*removed.*\n +5 .*modified")
        self.refused("report", "history", "a/c", saying="no scan holds a/c")

    def test_a_rescan_adds_little_and_prune_gives_space_back(self):
        for number in range(4000):
            self.write(f"{number // 100}/{number}.txt", str(number))
        sizes = []
        for digest in ["sha256", "sha256", "md5", "md5"]:
            self.assay("scan", "tree", "--digest", digest)
            sizes.append((self.home / "assay.db").stat().st_size)
        self.assertLess(sizes[1] - sizes[0], sizes[0] / 4)
        self.assay("scan", "tree/0")
        expected = self.exported("--scan", "4")
        self.assertEqual(self.text("prune", "--keep", "2", "--dry-run").count("Would drop"), 2)
        self.assertIn("No scan", self.text("prune", "--before", "2001-01-01"))
        self.refused("prune", saying="needs --keep")
        self.refused("prune", "--before", "2001-02-30", saying="YYYY-MM-DD")
        self.assay("prune", "--keep", "1")
        self.assertEqual(self.sql("SELECT scan_id, files FROM scans"), [(4, 4000), (5, 100)])
        self.assertEqual(self.exported("--scan", "4"), expected)
        self.assertLess((self.home / "assay.db").stat().st_size, sizes[2])
