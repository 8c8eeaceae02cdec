"""The upgrade from format 1, backups, and a database that others read or move."""
import os
import resource
import shutil
import sqlite3
import subprocess
import time
import unittest
from contextlib import closing

from e2e import ASSAY, NOBODY, drop_privileges, runs_many_times
from faults import FaultTest

SOUND = "The database is sound.\n"
RELEASED_VIEWS = ["scans", "files", "findings", "properties", "summary_by_mime", "summary_by_directory"]


class UpgradeTest(FaultTest):
    def setUp(self):
        super().setUp()
        self.load_format_1()
        self.sql("PRAGMA journal_mode = WAL")
        self.original = (self.home / "assay.db").read_bytes()
        self.rows = self.old_rows()

    def old_rows(self):
        return [sorted(self.sql(f"SELECT * FROM {view} WHERE scan_id <= 2"), key=repr) for view in RELEASED_VIEWS]

    def start_again(self):
        for file in self.home.glob("assay.db*"):
            file.write_bytes(self.original) if file.name == "assay.db" else file.unlink()

    def expect_whole_and_upgradable(self):
        self.assay("database", "check")
        self.assertEqual(self.old_rows(), self.rows)
        self.assay("scan", "tree")
        self.assertEqual((self.text("database", "check"), self.old_rows()), (SOUND, self.rows))
        self.assertEqual(self.sql("SELECT path, kind FROM alarms"), [("notes.txt", "corrupted")])

    def test_the_upgrade_is_told_once_and_keeps_every_row(self):
        self.assertEqual(self.assay("scan", "tree").stderr.count(b"upgraded the database to format 2"), 1)
        self.assertEqual(self.assay("scan", "tree").stderr, b"")
        self.expect_whole_and_upgradable()

    def test_reading_changes_nothing_and_needs_no_right_to_write(self):
        commands = [["report"], ["export", "--format", "premis"], ["database", "check"]]
        for command in commands:
            self.assay(*command)
        self.home.chmod(0o555)
        for command in commands:
            self.assay(*command, preexec_fn=drop_privileges)
        self.assertEqual((self.home / "assay.db").read_bytes(), self.original)
        self.assertEqual(sorted(os.listdir(self.home)), ["assay.db", "tree"])

    def test_damage_is_not_sealed_in(self):
        digest = bytes.fromhex(self.sql("SELECT max(sha256) FROM files")[0][0])
        for stored, saying in [(digest, "its fingerprint"), (b"AS well_formed", "the definition of a table or a view")]:
            self.start_again()
            self.flip(stored)
            damaged = (self.home / "assay.db").read_bytes()
            self.refused("scan", "tree", saying=saying)
            self.refused("report", saying=saying)
            self.assertEqual((self.home / "assay.db").read_bytes(), damaged)

    @runs_many_times
    def test_a_kill_at_any_moment_loses_nothing(self):
        started = time.monotonic()
        self.assay("prune", "--keep", "9")
        seconds = time.monotonic() - started
        for step in range(20):
            self.start_again()
            with subprocess.Popen([ASSAY, "prune", "--keep", "9"], cwd=self.home, stdout=subprocess.DEVNULL,
                                  stderr=subprocess.DEVNULL) as process:
                time.sleep(seconds * step / 20)
                process.kill()
            self.expect_whole_and_upgradable()

    @runs_many_times
    def test_nor_does_running_out_of_room_at_any_point(self):
        formats = set()
        for limit in range(40_000, 3 * len(self.original), 20_000):
            self.start_again()
            result = self.assay("prune", "--keep", "9", exits=(0, 2),
                                preexec_fn=lambda size=limit: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
            self.assertIn(b"it was not upgraded" if result.returncode else b"upgraded the database", result.stderr)
            formats.add((result.returncode, *self.sql("PRAGMA user_version")[0]))
            self.expect_whole_and_upgradable()
        self.assertEqual(formats, {(2, 1), (0, 2)})

    def test_a_backup_keeps_the_old_format(self):
        self.assay("database", "backup", "copy.db")
        self.assertEqual(self.sql("PRAGMA user_version", database="copy.db"), [(1,)])
        self.assertEqual(self.exported("--db", "copy.db"), self.exported())


class BackupTest(FaultTest):
    def test_a_backup_in_mid_scan_is_whole_and_can_be_resumed(self):
        self.fill(1000)
        process = self.start("--rate", "100k")
        self.wait_until(self.stored)
        self.assertEqual(self.text("database", "check"), SOUND)
        self.assay("database", "backup", "copy.db")
        self.assertIsNone(process.poll())
        process.terminate()
        process.wait()
        self.assertEqual(sorted(os.listdir(self.home)), ["assay.db", "copy.db", "tree"])
        (self.home / "copy.db").replace(self.home / "assay.db")
        self.assertEqual((self.text("database", "check"), self.stored() > 0), (SOUND, True))
        self.assay("scan", "tree", "--resume")
        self.assert_as_if_unbroken()

    def test_a_backup_goes_over_nothing_that_is_in_use(self):
        self.scanned()
        os.link(self.home / "assay.db", self.home / "link.db")
        (self.home / "other.db-wal").write_text("commits")
        for target, saying in [("assay.db", "the database itself"), ("link.db", "the database itself"),
                               ("assay.db-wal", "for its own files"), ("other.db", "is in use"),
                               ("tree", "not a regular file"), ("missing/copy.db", "cannot write")]:
            self.refused("database", "backup", target, saying=saying)
        self.refused("database", "backup", saying="'backup FILE'")
        self.refused("database", "backup", "copy.db", saying="cannot be copied",
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
        self.assertEqual(sorted(os.listdir(self.home)), ["assay.db", "link.db", "other.db-wal", "tree"])


class MovedTest(FaultTest):
    def disturb(self, action):
        self.fill(1000)
        process = self.start("--rate", "100k")
        self.wait_until(self.stored)
        committed = self.stored()
        action(self.home / "assay.db")
        self.assertEqual(process.wait(timeout=60), 2)
        self.assertIn(b"renamed, replaced or removed", process.stderr.read())
        return committed

    def test_a_renamed_database_takes_its_commits_along(self):
        committed = self.disturb(lambda path: path.rename(self.home / "kept.db"))
        self.assertEqual(sorted(os.listdir(self.home)), ["kept.db", "tree"])
        self.assertGreaterEqual(len(self.exported("--db", "kept.db")), committed)
        self.assertEqual(self.text("database", "check", "--db", "kept.db"), SOUND)

    def test_a_removed_one_stops_the_scan(self):
        self.disturb(os.unlink)
        self.assertEqual(os.listdir(self.home), ["tree"])


def become_colleague():
    os.setuid(NOBODY - 1)


@unittest.skipUnless(os.geteuid() == 0, "only root can act as two users")
class ColleagueTest(FaultTest):
    def setUp(self):
        super().setUp()
        self.home.chmod(0o777)
        self.fill(600)
        self.scan_as_owner()

    def scan_as_owner(self, *options):
        self.assay("scan", "tree", *options, preexec_fn=drop_privileges, timeout=50)

    def start_export(self):
        """It stops in mid-answer, as nobody reads the pipe."""
        process = subprocess.Popen([ASSAY, "export"], cwd=self.home, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                                   preexec_fn=become_colleague, bufsize=0)
        self.addCleanup(process.kill)
        return process, process.stdout.read(1)

    def test_a_reader_makes_no_file_and_keeps_its_view_across_the_owners_scans(self):
        expected = self.assay("export", preexec_fn=become_colleague).stdout
        process, first = self.start_export()
        self.assertEqual(sorted(os.listdir(self.home)), ["assay.db", "tree"])
        shutil.rmtree(self.tree / "3")
        self.scan_as_owner("--digest", "md5")
        self.assay("prune", "--keep", "1", preexec_fn=drop_privileges, timeout=50)
        self.assertIn("Scan 2", self.text("report", preexec_fn=become_colleague))
        rest, complaints = process.communicate()
        self.assertEqual((process.returncode, complaints, first + rest), (0, b"", expected))
        self.scan_as_owner()
        self.assertEqual(sorted(os.listdir(self.home)), ["assay.db", "tree"])

    def test_a_reader_that_starts_during_a_scan_may_outlast_it(self):
        scan = self.start("--rate", "300k", preexec_fn=drop_privileges)
        self.wait_until(lambda: "Scan 2" in self.text("report", preexec_fn=become_colleague))
        self.wait_until(lambda: self.assay("export", preexec_fn=become_colleague).stdout.count(b"\n") > 200)
        process, _ = self.start_export()
        self.assertEqual(scan.wait(), 0)
        self.scan_as_owner()
        self.assertIn(b"scan 2 is unfinished", process.communicate()[1])
        self.assertEqual(process.returncode, 0)
        self.scan_as_owner()

    def test_a_reader_notices_when_another_program_changes_the_file(self):
        process, _ = self.start_export()
        with closing(sqlite3.connect(self.home / "assay.db")) as connection:
            connection.executescript("UPDATE state SET size = 1; PRAGMA wal_checkpoint")
        self.assertIn(b"changed the database while it was being read", process.communicate()[1])
        self.assertEqual(process.returncode, 2)

    def test_the_owner_clears_away_what_a_colleagues_sqlite_has_left(self):
        for name in ["assay.db-wal", "assay.db-shm"]:
            (self.home / name).touch(0o644)
        self.scan_as_owner()
        self.assertEqual(sorted(os.listdir(self.home)), ["assay.db", "tree"])
