"""A damaged database gives the right answer or none, and a person's own writes are told apart from damage."""
import hashlib
import os
import random
import shutil
import sqlite3
from contextlib import closing

from damage_sweep import Sweep, damages
from e2e import IS_SANITIZED
from faults import FaultTest

DAMAGED = "the database is damaged"
NOTICE = b"another program has written"


class DamageTest(FaultTest):
    def expect_no_wrong_answer(self, kinds):
        (self.home / "sweep").mkdir()
        sweep = Sweep(self.home / "assay.db", self.home / "sweep")
        self.assertNotIn(2, [answer[0] for answers in sweep.right for answer in answers])
        generator = random.Random(14)
        cases = [case for case in damages(sweep.content, 100, generator) if case[0] in kinds]
        for case in generator.sample(cases, 12 if IS_SANITIZED else 60):
            sweep.try_damage(*case, generator.sample(range(len(sweep.questions)), 3))
        self.assertEqual(sweep.wrong, [])
        self.assertTrue(any(outcome == "refused" for _, outcome in sweep.counts))

    def test_no_command_answers_wrongly(self):
        self.fill(150)
        self.assay("scan", "tree")
        self.write("0/0.tif", "changed")
        self.assay("scan", "tree")
        self.expect_no_wrong_answer({"zeroed", "cut", "flipped"})

    def test_nor_from_format_1(self):
        self.load_format_1()
        self.expect_no_wrong_answer({"zeroed", "cut"})

    def test_a_page_in_the_wrong_place_is_damage(self):
        self.fill(300)
        self.assay("scan", "tree")
        content = (self.home / "assay.db").read_bytes()
        (self.home / "assay.db").write_bytes(content[:-8192] + content[-16384:-8192])
        self.refused("database", "check", saying=f"page {len(content) // 8192} does not match its checksum")

    def test_a_flipped_digest_stops_a_rescan_and_a_backup(self):
        self.write("a", "content")
        self.assay("scan", "tree")
        self.flip(hashlib.sha256(b"content").digest())
        (self.home / "copy.db").write_text("the last good backup")
        for command in [["export"], ["scan", "tree"], ["database", "check"], ["database", "backup", "copy.db"]]:
            self.assertIn(DAMAGED, self.assay(*command, exits=2).stderr.decode())
        self.assertEqual((self.home / "copy.db").read_text(), "the last good backup")
        self.assertEqual(sorted(os.listdir(self.home)), ["assay.db", "copy.db", "tree"])

    def test_a_log_that_another_program_recovers_keeps_its_commits_and_checksums(self):
        self.fill(1000)
        process = self.start("--rate", "100k")
        self.wait_until(self.stored)
        process.kill()
        process.wait()
        self.assertGreater(self.sql("SELECT files FROM scans")[0][0], 0)
        self.assertFalse((self.home / "assay.db-wal").exists())
        self.assertEqual(self.text("database", "check"), "The database is sound.\n")


class OtherWriterTest(FaultTest):
    def setUp(self):
        super().setUp()
        self.fill(20)
        self.assay("scan", "tree")

    def execute(self, script):
        with closing(sqlite3.connect(self.home / "assay.db")) as connection:
            connection.executescript(script)

    def expect_usable_until_sealed_again(self):
        for command in [["report"], ["scan", "tree"], ["report"]]:
            self.assertEqual(self.assay(*command).stderr.count(NOTICE), 1)
        self.assertIn("new checksums", self.text("database", "check"))
        self.assertEqual(self.assay("report").stderr, b"")
        self.assertEqual(self.text("database", "check"), "The database is sound.\n")

    def test_a_deliberate_write_is_no_damage(self):
        for script in ["UPDATE scan SET started = started - 1", "VACUUM", "CREATE INDEX mine ON state (size)",
                       "CREATE VIEW large AS SELECT * FROM files", "DROP VIEW large", "ANALYZE", "ANALYZE",
                       "CREATE TABLE notes (text)", "INSERT INTO notes VALUES ('mine')"]:
            with self.subTest(script):
                self.execute(script)
                self.expect_usable_until_sealed_again()
        self.flip(hashlib.sha256((self.tree / "0/0.tif").read_bytes()).digest())
        self.assertIn("does not match its checksum", self.assay("export", exits=2).stderr.decode())

    def test_a_restored_dump_can_be_sealed(self):
        with closing(sqlite3.connect(self.home / "assay.db")) as connection:
            dump = "\n".join(connection.iterdump())
        (self.home / "assay.db").unlink()
        self.execute(f"PRAGMA application_id = 1098085241; PRAGMA user_version = 2; {dump}")
        self.expect_usable_until_sealed_again()

    def test_a_shard_that_was_written_to_is_checked_before_it_is_merged(self):
        for index in range(2):
            self.assay("scan", "tree", "--shard", f"{index}/2", "--db", f"{index}.db")
        self.sql("UPDATE state SET sha256 = zeroblob(32)", database="1.db")
        self.refused("merge", "0.db", "1.db", "--db", "merged.db", saying="does not match its fingerprint")

    def test_a_copy_by_sqlite_stays_sealed(self):
        with closing(sqlite3.connect(self.home / "assay.db")) as source:
            with closing(sqlite3.connect(self.home / "copy.db")) as copy:
                source.backup(copy)
        self.assertEqual(self.text("database", "check", "--db", "copy.db"), "The database is sound.\n")

    def test_tables_that_disagree_are_not_sealed(self):
        shutil.copy(self.home / "assay.db", self.home / "good.db")
        for script, saying in [
                ("UPDATE state SET sha256 = zeroblob(32) WHERE id = 3", "does not match its fingerprint"),
                ("DELETE FROM finding", "does not match its fingerprint"),
                ("UPDATE kind_total SET files = files + 1", "totals of scan 1"),
                ("UPDATE directory_total SET b0 = b0 + 1 WHERE directory = 1", "totals of scan 1"),
                ("DELETE FROM rule_total", "totals of scan 1"), ("UPDATE member SET last = 21", "totals of scan 1"),
                ("INSERT INTO member VALUES (1, 5, 6, 0)", "a scan holds a file twice"),
                ("DELETE FROM scan", "a scan is missing"), ("UPDATE scan SET options = '{'", "scan's description"),
                ("UPDATE rule SET advice = char(0)", "rule's description"),
                ("UPDATE directory SET path = x'2F' WHERE id = 2", "a folder's path"),
                ("INSERT INTO entry SELECT collection, 5, 6, role, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0 FROM entry",
                 "the ledger holds a file twice"),
                ("DELETE FROM state WHERE id = 3", "a file of the ledger is missing"),
                ("UPDATE entry SET baseline_shift = 5", "a baseline is missing"),
                ("UPDATE entry SET since = 9", "date of a baseline"), ("UPDATE entry SET seen = 9", "date of a read"),
                ("UPDATE event SET occasion = 9", "date of an event"), ("UPDATE event SET old = 99", "event expected"),
                ("UPDATE event SET count = 99", "event found"), ("DELETE FROM collection", "a collection is missing")]:
            with self.subTest(script):
                shutil.copy(self.home / "good.db", self.home / "assay.db")
                self.execute(script)
                self.refused("database", "check", saying=saying)
