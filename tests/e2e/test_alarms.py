"""What shows the ledger: the summary, diff, report alarms, fixity and history, also over several collections."""
import csv
import hashlib
import io
import shutil
import subprocess
import sys

from audits import AuditTest, edit, rot, touch
from e2e import PROJECT


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


class ViewTest(AuditTest):
    def table(self, *arguments, **options):
        return list(csv.DictReader(io.StringIO(self.text("report", *arguments, "--format", "csv", **options))))

    def changes(self, *arguments, exits=1):
        lines = self.lines("diff", "--format", "jsonl", *arguments, exits=exits)
        return [(line["change"], line["path"]) for line in lines]


class SummaryTest(ViewTest):
    def test_it_counts_what_the_scan_found_and_lists_the_alarms(self):
        _, rots, moves, goes = self.fill("same", "rots", "moves", "goes")
        self.assertRegex(self.text("scan", "tree"), "(?s)No problems were found.*Fixity in this scan: 4 added\n")
        rot(rots)
        moves.rename(self.tree / "moved")
        goes.unlink()
        self.fill("new")
        summary = self.text("scan", "tree")
        self.assertIn("2 verified, 1 added, 1 moved, 1 corrupted, 1 removed\n", summary)
        self.assertRegex(summary, "Open alarms: 1 corrupted, 1 removed\ncorrupted +rots\nremoved +goes\n")
        self.assertEqual(self.text("report"), summary)

    def test_nothing_gives_the_all_clear_while_an_alarm_is_open(self):
        path, _ = self.fill("rots", "sound")
        self.scan()
        rot(path)
        self.scan()
        for command in [["scan", "tree"], ["report"], ["report", "problems"], ["diff"], ["diff", "2", "3"]]:
            text = self.text(*command)
            self.assertNotRegex(text, "No problems|No changes")
            self.assertRegex(text, "alarms are (still )?open")
        for command in [["diff", "--format", "jsonl"], ["report", "problems", "--format", "csv"]]:
            self.assertIn(b"open alarms: 1 corrupted", self.assay(*command).stderr)
        self.assay("report", "--fail-on", "alarm", exits=1)
        self.assay("accept", "rots", "--note", "meant")
        self.assertIn("No problems were found", self.text("report", "--fail-on", "alarm"))

    def test_report_fails_on_alarms_alone(self):
        self.fill("a")
        self.scan()
        self.refused("report", "--fail-on", "invalid", saying="only alarm")
        self.write("../assay.conf", "fail-on = unchecked\n")
        self.assay("report", "--config", "assay.conf")

    def test_rolling_and_partial_scans_are_labelled(self):
        self.fill("a", "b", "c", "d")
        self.assertNotRegex(self.text("scan", "tree"), "rolling|partial")
        for options, label in [(["--oldest", "25"], "rolling audit"), (["--exclude", "a"], "partial")]:
            self.assertIn(label, self.text("scan", "tree", *options))
            self.assertIn(label, self.assay("diff").stderr.decode())

    def test_the_demo_has_an_alarm(self):
        subprocess.run([sys.executable, PROJECT / "scripts/make_demo.py", self.tree], check=True)
        self.scan("--baseline", "tree/masters.sha256")
        self.assertEqual(self.alarms(), {"masters/page-3.tif": "corrupted"})


class DiffTest(ViewTest):
    def test_it_sees_past_a_partial_night_and_knows_a_restore(self):
        _, rots, goes = self.fill("a", "rots", "goes")
        good = rots.read_bytes()
        self.scan()
        self.scan("--files-from", "-", input=b"a")
        rot(rots, b"")
        goes.unlink()
        self.scan()
        self.assertEqual(self.changes(), [("corrupted", "rots"), ("removed", "goes")])
        self.assertIn(f"the modification time does not; from {len(good)} to 0 bytes", self.text("diff", exits=1))
        self.scan()
        self.assertEqual(self.changes(exits=0), [])
        rot(rots, good)
        self.scan()
        self.assertEqual(self.changes("--scan", "3"), [("corrupted", "rots"), ("removed", "goes")])
        self.assay("prune", "--keep", "1")
        self.assertEqual(self.changes(), [("restored", "rots")])
        self.assertIn("Old: scan 4 (dropped)", self.text("diff", exits=1))

    def test_damage_in_a_copy_is_one_change_with_both_sides(self):
        paths = self.fill("a", "b", "c")
        self.scan("--collection", "masters")
        shutil.copytree(self.tree, self.home / "copy")
        rot(self.home / "copy/a")
        for path in paths:
            touch(self.home / "copy" / path.name)
        self.assertIn("2 verified, 1 corrupted\n", self.text("scan", "copy", "--collection", "masters"))
        [line] = self.lines("diff", "--format", "jsonl", exits=1)
        self.assertEqual(line["change"], "corrupted")
        self.assertNotEqual(line["old"]["xxh3"], line["new"]["xxh3"])
        self.assertEqual([row["change"] for row in self.table("history", "a")], ["first seen", "corrupted"])

    def test_a_manifest_gives_no_size(self):
        path, _ = self.fill("a", "b")
        self.write("../list", "".join(f"{sha256(self.tree / name)}  {name}\n" for name in "ab"))
        self.scan("--baseline", "list", "--exclude", "a")
        rot(path)
        self.scan()
        [line] = self.lines("diff", "--format", "jsonl", exits=1)
        self.assertEqual((line["old"]["size"], line["detail"]), (None, "the content differs from the manifest's"))


class AlarmsTest(ViewTest):
    def test_each_has_its_dates_and_digests(self):
        rots, goes = self.fill("=rots", "goes")
        expected = sha256(rots)
        self.scan()
        self.assertRegex(self.text("report", "alarms", "--fail-on", "alarm"), ": none\n$")
        self.sql("UPDATE occasion SET time = 86400")
        rot(rots)
        goes.unlink()
        self.scan()
        self.scan()
        first, second = self.table("alarms", "--fail-on", "alarm", exits=1)
        self.assertEqual([first[name] for name in ["path", "kind", "since_scan", "last_match", "expected", "found"]],
                         ["'=rots", "corrupted", "2", "1970-01-02T00:00:00Z", expected, sha256(rots)])
        self.assertEqual((second["path"], second["kind"], second["found"]), ("goes", "removed", ""))
        text = self.text("report", "alarms", "--limit", "1")
        for part in [expected, sha256(rots), first["since"], "1 more alarms", "Restore the file", "assay accept"]:
            self.assertIn(part, text)
        self.refused("report", "alarms", "--scan", "1", saying="as it is now")

    def test_an_empty_folder_asks_whether_it_is_mounted(self):
        paths = self.fill("other", *(f"disk/{number}" for number in range(12)))
        self.scan()
        for path in paths[1:]:
            path.unlink()
        self.assertIn("disk  (it held 12 files; is it mounted?)", self.text("scan", "tree"))
        self.assertEqual([(row["path"], row["files"]) for row in self.table("alarms")], [("disk", "12")])
        self.assertIn("Is it mounted?", self.text("report", "alarms"))


class FixityTest(ViewTest):
    def test_shares_and_baselines(self):
        old, edited, _ = self.fill("old", "edited", "sound")
        self.scan()
        self.sql("UPDATE occasion SET time = time - 100 * 86400")
        edit(edited)
        self.scan("--exclude", "old")
        self.assay("accept", "edited", "--note", "rescanned")
        self.scan("--changed", "--exclude", "old")
        [summary] = self.table("fixity", "summary")
        self.assertEqual([summary[name] for name in ["files", "verified_30", "share_90", "share_365", "alarms"]],
                         ["3", "2", "0.6666", "1.0000", "0"])
        rows = {row["path"]: row for row in self.table("fixity")}
        self.assertEqual((rows["old"]["sha256"], rows["old"]["baseline_source"], rows["old"]["last_match"]),
                         (sha256(old), "first read", summary["oldest_check"]))
        self.assertEqual((rows["edited"]["baseline_source"], rows["edited"]["baseline_note"]),
                         ("accepted", "rescanned"))
        text = self.text("report", "fixity")
        for part in ["last 30 days: 2 (66.66%)", f"Oldest check: {summary['oldest_check']}", sha256(edited)]:
            self.assertIn(part, text)
        self.refused("report", "fixity", "files", saying="does not expect")


class HistoryTest(ViewTest):
    def test_it_follows_moves_names_who_accepted_and_survives_prune(self):
        path, _ = self.fill("old/name", "other")
        first = sha256(path)
        self.scan()
        self.scan()
        path = path.rename(self.tree / "new")
        self.scan()
        edit(path)
        self.scan()
        self.assay("accept", "new", "--note", "cropped", env={"SUDO_USER": "ada", "ASSAY_CONFIG": ""})
        self.scan()
        self.scan("--exclude", "new")
        self.scan("--changed", "--exclude", "new")
        rows = self.table("history", "new")
        self.assertEqual(list(rows[0])[:7], ["scan", "started", "change", "status", "size", "modified", "xxh3"])
        self.assertEqual([(row["scan"], row["change"], row["path"], row["sha256"]) for row in rows[:7]], [
            ("1", "first seen", "old/name", first), ("2", "unchanged", "old/name", first), ("3", "moved", "new", first),
            ("4", "modified", "new", sha256(path)), ("", "accepted", "new", sha256(path)),
            ("5", "unchanged", "new", sha256(path)), ("6", "not covered", "new", "")])
        self.assertEqual((rows[4]["who"], rows[4]["note"]), ("ada", "cropped"))
        self.assertEqual(self.table("history", "tree/old/name"), rows)
        for scan in range(1, 7):
            self.assay("prune", "--scan", str(scan))
        self.assertEqual([(row["scan"], row["change"]) for row in self.table("history", "old/name")], [
            ("1", "first seen"), ("3", "moved"), ("4", "modified"), ("", "accepted"), ("5", "unchanged"),
            ("7", "not covered")])
        self.assertRegex(self.text("report", "history", "new"), f"moved .*{first} +new .*from old/name\n")

    def test_a_path_may_have_had_two_files(self):
        path, _ = self.fill("a", "other")
        self.scan()
        path.unlink()
        self.scan()
        self.assay("accept", "a", "--note", "withdrawn")
        self.write("a", "another")
        self.scan()
        self.assertEqual([row["change"] for row in self.table("history", "a")],
                         ["first seen", "removed", "accepted", "added"])


class CollectionsTest(ViewTest):
    def setUp(self):
        super().setUp()
        for name in ["one", "two"]:
            self.fill(f"{name}/a")
            self.scan("--collection", name, root=f"tree/{name}")
        rot(self.tree / "one/a")
        for name in ["one", "two"]:
            self.scan(root=f"tree/{name}")

    def test_the_ledger_s_views_show_all_unless_one_is_named(self):
        self.assertRegex(self.text("report", "alarms"), "(?s)in one: 1 corrupted.*in two: none")
        self.assay("report", "alarms", "--fail-on", "alarm", exits=1)
        self.assertEqual(self.table("alarms", "--fail-on", "alarm", "--collection", "two"), [])
        for view in [["fixity"], ["fixity", "summary"], ["history", "a"]]:
            self.assertEqual({row["collection"] for row in self.table(*view)}, {"one", "two"})
            self.assertEqual({row["collection"] for row in self.table(*view, "--collection", "two")}, {"two"})
        self.assertEqual([row["scan"] for row in self.table("scans", "--collection", "one")], ["1", "3"])

    def test_a_command_that_takes_one_scan_says_what_it_leaves_out(self):
        self.write("../policy.xml", '<policy name="p"><rule value="size" operator="&gt;">0</rule></policy>')
        self.write("two/list", f"{sha256(self.tree / 'two/a')}  a\n")
        for command in [["report"], ["export"], ["diff"], ["policy", "policy.xml"],
                        ["verify", "tree/two/list", "--db", "assay.db"]]:
            self.assertIn(b"leaves out the collection one, which has 1 open alarm", self.assay(*command).stderr)
            self.assertEqual(self.assay(*command, "--collection", "two").stderr, b"")
            self.refused(*command, "--collection", "three", saying="no collection 'three'")
            self.refused(*command, "--collection", "two", "--scan", "1", saying="not of the collection")
        self.assertEqual(self.changes("--collection", "one"), [("corrupted", "a")])
        self.assertNotIn("No problems", self.text("report"))
