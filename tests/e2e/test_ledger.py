"""The ledger's rules, as the public views show them."""
import hashlib
import io
import shutil
import sqlite3
import tarfile
from contextlib import closing

from audits import AuditTest, edit, rot, touch
from e2e import PROJECT, drop_privileges

TAKES_EDITS = ("--alarms", "corrupted,unreadable,removed")


class ChangeTest(AuditTest):
    def setUp(self):
        super().setUp()
        self.a, self.b, self.c = self.fill("a", "b", "sub/c")
        self.assertEqual(self.scan(), [("added", "a"), ("added", "b"), ("added", "sub/c")])

    def test_an_unchanged_tree_adds_no_event_and_moves_the_last_match(self):
        self.assertEqual(self.scan("--fail-on", "alarm"), [])
        self.assertEqual(self.sql("SELECT DISTINCT last_match_scan, baseline_source FROM fixity"), [(2, "first read")])

    def test_rot_stays_on_the_list_until_the_file_is_restored(self):
        good = self.a.read_bytes()
        rot(self.a)
        self.assertEqual(self.scan("--fail-on", "alarm", exits=1), [("corrupted", "a")])
        self.assertEqual(self.scan(), [("failed", "a")])
        alarm = self.row("alarms", "a")
        self.assertEqual((alarm["kind"], alarm["since_scan"], alarm["expected"], alarm["found"]),
                         ("corrupted", 2, *(hashlib.sha256(each).hexdigest() for each in (good, self.a.read_bytes()))))
        self.assertEqual(self.row("fixity", "a")["last_match_scan"], 1)
        self.assertEqual(self.sql("SELECT files, verified_30 FROM fixity_summary"), [(3, 2)])
        self.a.write_bytes(good)
        self.assertEqual((self.scan(), self.alarms()), ([("restored", "a")], {}))

    def test_a_cut_with_the_old_time_is_corruption_and_an_edit_is_not(self):
        rot(self.a, b"")
        edit(self.b)
        self.scan()
        self.assertEqual(self.alarms(), {"a": "corrupted", "b": "modified"})

    def test_nights_that_do_not_read_a_file_leave_its_last_match_and_its_alarm(self):
        rot(self.a)
        self.scan()
        rot(self.c)
        self.assertEqual(self.scan("--files-from", "-", input=b"b\n"), [])
        self.assertEqual(self.scan("--exclude", "sub", "--exclude", "a"), [])
        self.assertEqual((self.alarms(), self.row("fixity", "sub/c")["last_match_scan"]), ({"a": "corrupted"}, 2))
        self.assertEqual(self.scan(), [("corrupted", "sub/c"), ("failed", "a")])

    def test_a_carried_file_is_not_verified(self):
        self.assertEqual(self.scan("--changed"), [])
        self.assertEqual(self.sql("SELECT DISTINCT last_match_scan FROM fixity"), [(1,)])

    def test_a_removed_file_keeps_its_baseline_for_its_return(self):
        away = self.a.rename(self.home / "a")
        self.assertEqual(self.scan(), [("removed", "a")])
        self.assertEqual((self.scan(), self.alarms()), ([], {"a": "removed"}))
        rot(away.rename(self.a))
        self.assertEqual((self.scan(), self.alarms()), ([("corrupted", "a")], {"a": "corrupted"}))

    def test_a_listed_file_that_is_not_there_is_removed_and_a_mistyped_name_is_nothing(self):
        self.a.unlink()
        self.assertEqual(self.scan("--files-from", "-", input=b"a\nnever\n", exits=1), [("removed", "a")])

    def test_baseline_history_and_alarm_follow_a_move(self):
        number = self.row("fixity", "a")["file_number"]
        rot(self.a)
        self.scan()
        self.a.rename(self.tree / "sub" / "new")
        self.assertEqual(self.scan(), [("failed", "sub/new"), ("moved", "sub/new")])
        self.assertEqual((self.alarms(), self.row("alarms", "sub/new")["since_scan"]), ({"sub/new": "corrupted"}, 2))
        query = "SELECT event, path, old_path FROM events WHERE file_number = ? ORDER BY event_id"
        self.assertEqual(self.sql(query, number),
                         [("added", "a", None), ("corrupted", "a", None), ("moved", "sub/new", "a"),
                          ("failed", "sub/new", None)])

    def test_a_move_is_found_when_its_halves_come_on_different_nights(self):
        away = self.a.rename(self.home / "a")
        self.scan()
        away.rename(self.tree / "back")
        self.b.rename(self.tree / "listed")
        self.scan("--files-from", "-", input=b"listed\n")
        self.assertEqual((self.scan(), self.alarms()), ([("moved", "back"), ("moved", "listed")], {}))

    def test_a_file_that_moves_twice_around_a_partial_night_raises_no_alarm(self):
        self.a.rename(self.tree / "sub" / "second")
        self.scan("--files-from", "-", input=b"sub/second\n")
        (self.tree / "sub" / "second").rename(self.tree / "third")
        self.scan()
        self.assertEqual((self.alarms(), self.row("fixity", "third")["last_match_scan"]), ({}, 3))

    def test_an_older_copy_does_not_excuse_a_removal(self):
        shutil.copy(self.a, self.tree / "copy")
        self.scan()
        self.a.unlink()
        self.assertEqual(self.scan(), [("removed", "a")])

    def test_what_cannot_be_read_has_an_alarm_until_it_is_read(self):
        self.home.chmod(0o777)
        (self.home / "assay.db").chmod(0o666)
        self.a.chmod(0)
        self.c.parent.chmod(0)
        self.scan(exits=1, preexec_fn=drop_privileges)
        self.assertEqual(self.alarms(), dict.fromkeys(["a", "sub", "sub/c"], "unreadable"))
        self.a.chmod(0o644)
        self.c.parent.chmod(0o755)
        rot(self.a)
        self.assertEqual(self.scan(), [("corrupted", "a"), ("restored", "sub"), ("restored", "sub/c")])
        self.assertEqual(self.alarms(), {"a": "corrupted"})

    def test_a_link_with_another_target_is_modified(self):
        link = self.tree / "link"
        link.symlink_to("a")
        self.scan()
        link.unlink()
        link.symlink_to("b")
        self.assertEqual(self.scan(), [("modified", "link")])

    def test_pruning_leaves_the_ledger_whole_and_the_only_full_scan(self):
        good = self.a.read_bytes()
        rot(self.a)
        shutil.rmtree(self.c.parent)
        self.scan()
        self.scan("--files-from", "-", input=b"b\n")
        self.scan("--exclude", "a")
        ledger = [self.sql(f"SELECT * FROM {view}") for view in ("events", "alarms", "fixity")]
        self.assay("prune", "--keep", "1")
        self.assertEqual(self.sql("SELECT scan_id FROM scans"), [(2,), (4,)])
        for scan in "2", "4":
            self.assay("prune", "--scan", scan)
        self.assertEqual([self.sql(f"SELECT * FROM {view}") for view in ("events", "alarms", "fixity")], ledger)
        rot(self.a, good)
        self.assertEqual((self.scan(), self.alarms()), ([("restored", "a")], {"sub/c": "removed"}))


class EditTest(AuditTest):
    def setUp(self):
        super().setUp()
        self.files = self.fill(*"abcdef")
        self.scan(*TAKES_EDITS)

    def test_an_edit_moves_the_baseline_and_the_setting_is_kept(self):
        edit(self.files[0])
        self.assertEqual((self.scan(), self.alarms()), ([("accepted", "a"), ("modified", "a")], {}))
        baseline = self.row("fixity", "a")
        self.assertEqual((baseline["sha256"], baseline["baseline_source"]),
                         (hashlib.sha256(self.files[0].read_bytes()).hexdigest(), "edit"))

    def test_an_edit_does_not_excuse_earlier_damage(self):
        rot(self.files[0])
        self.scan()
        edit(self.files[0])
        self.scan()
        self.assertEqual(self.alarms(), {"a": "corrupted"})

    def test_when_nearly_all_times_have_changed_content_decides(self):
        rot(self.files[0])
        for path in self.files:
            touch(path)
        self.assertEqual((self.scan(), self.alarms()), ([("corrupted", "a")], {"a": "corrupted"}))

    def test_other_kinds_of_change_can_raise_an_alarm_or_cease_to(self):
        self.fill("new")
        self.files[0].rename(self.tree / "z")
        self.files[1].unlink()
        self.scan("--alarms", "added,moved")
        self.assertEqual(self.alarms(), {"new": "added", "z": "moved"})
        self.refused("scan", "tree", "--alarms", "failed", saying="not 'failed'")


class EmptyFolderTest(AuditTest):
    def test_an_emptied_folder_has_one_alarm_and_its_files_keep_their_baselines(self):
        files = self.fill("kept", *(f"disk/{number % 3}/{number}" for number in range(30)))
        self.scan("--alarms", "corrupted")
        away = (self.tree / "disk").rename(self.home / "away")
        (self.tree / "disk").mkdir()
        for _ in range(2):
            self.scan()
            self.assertEqual(self.sql("SELECT path, kind, files FROM alarms"), [("disk", "empty-folder", 30)])
        away.rename(self.tree / "disk")
        rot(files[1])
        self.scan()
        self.assertEqual(self.alarms(), {"disk/0/0": "corrupted"})

    def test_an_empty_root_has_one_alarm_but_a_deleted_folder_has_one_for_each_file(self):
        self.fill("a", "b", *(f"sub/{number}" for number in range(12)))
        self.scan()
        shutil.rmtree(self.tree / "sub")
        self.scan()
        self.assertEqual(list(self.alarms().values()), ["removed"] * 12)
        shutil.rmtree(self.tree)
        self.tree.mkdir()
        self.scan()
        self.assertEqual(self.alarms(), {".": "empty-folder"})


class CollectionTest(AuditTest):
    def test_the_first_scan_on_new_storage_verifies_the_copy(self):
        self.fill("a", "b", "c")
        self.scan()
        self.scan("--collection", "masters", *TAKES_EDITS)
        shutil.copytree(self.tree, self.home / "new")
        edit(self.home / "new" / "a")
        (self.home / "new" / "b").unlink()
        self.assertEqual(self.scan("--collection", "masters", root="new"), [("corrupted", "a"), ("removed", "b")])
        self.assertEqual(self.scan(root="new"), [("failed", "a")])
        self.assertEqual(self.sql("SELECT collection, root, alarms FROM collections"),
                         [("masters", str(self.home / "new"), 2)])

    def test_a_folder_inside_the_named_collection_is_a_part_of_it(self):
        files = self.fill("a", "sub/b", "sub/c")
        self.scan("--collection", "masters")
        rot(files[1])
        files[2].unlink()
        self.assertEqual(self.scan("--collection", "masters", root="tree/sub"),
                         [("corrupted", "sub/b"), ("removed", "sub/c")])
        self.assertIn(b"lies inside the collection masters", self.assay("scan", "tree/sub").stderr)
        self.assertEqual(self.sql("SELECT count(*) FROM collections"), [(2,)])

    def test_resume_takes_no_other_list_for_the_same(self):
        self.fill("a", "b")
        for names, scans in (b"a\n", 1), (b"a\n", 1), (b"b\n", 2):
            self.scan("--resume", "--files-from", "-", input=names)
            self.assertEqual(self.sql("SELECT count(*) FROM scans"), [(scans,)])
            self.sql("UPDATE scan SET finished = NULL")


class MemberTest(AuditTest):
    def pack(self, name, **members):
        with tarfile.open(self.tree / name, "w") as archive:
            for member, content in members.items():
                header = tarfile.TarInfo(member)
                header.size, header.mtime = len(content), 1_000_000
                archive.addfile(header, io.BytesIO(content))

    def test_members_have_baselines_and_only_an_unpacking_scan_looks_for_them(self):
        self.pack("x.tar", kept=b"one\n", rots=b"two\n", goes=b"three\n")
        self.scan("--unpack")
        self.scan()
        self.assertEqual(self.alarms(), {})
        self.pack("x.tar", kept=b"one\n", rots=b"twX\n")
        touch(self.tree / "x.tar")
        self.assertEqual(self.scan("--unpack", "--files-from", "-", input=b"x.tar\n"),
                         [("corrupted", "x.tar/rots"), ("modified", "x.tar"), ("removed", "x.tar/goes")])
        self.assertEqual(self.sql("SELECT files FROM fixity_summary"), [(1,)])

    def test_members_move_with_their_container(self):
        self.pack("x.tar", one=b"one\n")
        self.scan("--unpack")
        (self.tree / "x.tar").rename(self.tree / "y.tar")
        self.assertEqual(self.scan("--unpack"), [("moved", "y.tar"), ("moved", "y.tar/one")])


class MergeTest(AuditTest):
    def make_shard(self, index):
        self.assay("scan", "tree", "--shard", f"{index}/2", "--db", f"{index}.db")

    def test_merged_shards_feed_the_ledger_and_none_is_merged_twice(self):
        files = self.fill(*"abcdefgh")
        for night in range(2):
            self.make_shard(0)
            self.make_shard(1)
            self.assay("merge", "0.db", "1.db", "--collection", "masters")
            rot(files[night])
        self.assertEqual((self.events(), self.alarms()), ([("corrupted", "a")], {"a": "corrupted"}))
        self.make_shard(0)
        self.refused("merge", "0.db", "1.db", saying="the shard in 1.db was merged before, into scan 2")
        self.assertEqual(self.sql("SELECT count(*) FROM scans"), [(2,)])

    def test_shards_older_than_the_latest_scan_are_refused(self):
        self.fill(*"abcd")
        for index in range(2):
            self.make_shard(index)
            self.sql("UPDATE scan SET started = started - 60, finished = finished - 60", database=f"{index}.db")
        self.scan()
        self.refused("merge", "0.db", "1.db", saying="has been scanned since")


class ReplayTest(AuditTest):
    def test_the_scans_of_format_1_are_replayed(self):
        with closing(sqlite3.connect(self.home / "assay.db")) as database:
            database.executescript((PROJECT / "tests" / "released" / "format-1.sql").read_text())
        self.scan()
        self.assertEqual(self.sql("SELECT path, kind, since_scan FROM alarms"), [("notes.txt", "corrupted", 2)])
