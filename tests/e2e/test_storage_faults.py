"""Storage that fails, hangs or lies on a network. FUSE file systems stand for it."""
import hashlib
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing

from e2e import ASSAY, drop_privileges, rules_of
from faults import HERE, FaultTest


class StorageFaultTest(FaultTest):
    def mount(self, script, point, argument):
        server = subprocess.Popen(["/usr/bin/python3", HERE / script, point, argument], stderr=subprocess.DEVNULL)
        self.addCleanup(subprocess.run, ["fusermount", "-uzq", point])
        self.addCleanup(server.wait)
        self.addCleanup(server.kill)
        self.wait_until(lambda: server.poll() is not None or os.path.ismount(point))
        if server.poll() is not None:
            self.skipTest("this machine does not let us mount a FUSE file system")

    def scan_that_hangs(self, *options):
        """The exit status and the complaints."""
        # A process that the kernel holds keeps its standard error open, so that must not be a pipe.
        with open(self.home / "errors", "wb") as errors:
            status = subprocess.run([ASSAY, "scan", "tree", "-q", "--timeout", "2", *options], cwd=self.home,
                                    stderr=errors, timeout=120)
        return status.returncode, (self.home / "errors").read_text()

    def test_storage_that_fails_or_hangs_costs_those_files_alone(self):
        self.mount("faulty_storage.py", self.tree, self.home / "mended")
        for io in ["uring", "mmap"]:
            records = self.scanned("--io", io, "--exclude", "*hangs", exits=1)
            self.assertEqual((records["eio"]["findings"][0]["message"], records["eio"]["digests"]),
                             ("cannot read the file: Input/output error", {}))
        status, _ = self.scan_that_hangs()
        records = self.exported()
        self.assertEqual((status, {path: rules_of(record) for path, record in records.items()}),
                         (1, {"fine": [], "also-fine": [], "eio": ["file.unreadable"], "read-hangs": ["file.timeout"],
                              "open-hangs": ["file.timeout"], "list-hangs": ["file.timeout"]}))
        self.assertEqual(records["fine"]["digests"]["sha256"], hashlib.sha256(b"a" * 6_000_000).hexdigest())

    def expect_stop_and_resumption(self, listed, hanging):
        self.mount("faulty_storage.py", self.tree, self.home / "mended")
        names = ["fine", listed, "also-fine"]
        (self.home / "list").write_text("".join(f"{self.tree / name}\n" for name in names))
        status, complaints = self.scan_that_hangs("--files-from", "list")
        self.assertEqual(status, 2)
        self.assertRegex(complaints, f"looking up {self.tree / hanging}/? made no progress for 2 s\n.*--resume")
        self.assertEqual(self.sql("SELECT complete FROM scans"), [(0,)])
        self.assertEqual(list(self.exported()), ["fine"])
        (self.home / "mended").touch()
        records = self.scanned("--files-from", "list", "--resume")
        self.assertEqual(self.sql("SELECT scan_id, complete FROM scans"), [(1, 1)])
        self.assertEqual({path: record["status"] for path, record in records.items()}, dict.fromkeys(names, "valid"))

    def test_a_listed_name_whose_look_up_hangs_stops_the_scan_until_it_is_resumed(self):
        self.expect_stop_and_resumption("stale-file", "stale-file")

    def test_so_does_the_directory_of_a_listed_name(self):
        self.expect_stop_and_resumption("stale-directory/inside", "stale-directory")

    def share_the_database(self):
        """Puts assay.db on a share, and returns the folder that the server keeps it in."""
        share, disk = self.home / "share", self.home / "disk"
        share.mkdir()
        disk.mkdir()
        self.mount("network_share.py", share, disk)
        (self.home / "assay.db").symlink_to(share / "assay.db")
        return disk

    def test_a_database_on_a_share_has_no_wal_and_survives_a_kill(self):
        disk = self.share_the_database()
        self.fill(1000)
        process = self.start("--rate", "100k")
        self.wait_until(self.stored)
        self.refused("scan", "tree", saying="another assay is writing", timeout=5)
        self.assertIsNone(process.poll())
        process.kill()
        process.wait()
        self.assertFalse({"assay.db-wal", "assay.db-shm"} & set(os.listdir(disk)))
        self.assay("scan", "tree", "--resume")
        self.assert_as_if_unbroken()
        self.assertEqual([self.sql("PRAGMA journal_mode", database=name) for name in ["assay.db", "unbroken.db"]],
                         [[("delete",)], [("wal",)]])

    def test_a_database_that_is_moved_to_a_share_gives_up_its_wal(self):
        disk = self.share_the_database()
        self.fill(5)
        self.assay("scan", "tree", "--db", disk / "assay.db")
        self.assertEqual(self.sql("PRAGMA journal_mode", database="disk/assay.db"), [("wal",)])
        self.assay("scan", "tree")
        self.assertEqual(self.sql("PRAGMA journal_mode"), [("delete",)])
        self.assertEqual(self.sql("SELECT files FROM scans"), [(5,), (5,)])

    def test_a_database_of_format_1_is_upgraded_on_a_share(self):
        self.share_the_database()
        self.load_format_1()
        records = self.exported()
        self.assay("scan", "tree")
        self.assertEqual((self.text("database", "check"), self.exported("--scan", "2")),
                         ("The database is sound.\n", records))

    def test_a_commit_that_was_cut_short_on_a_share_is_never_read(self):
        self.fill(5)
        self.assay("scan", "tree", "--db", "whole.db")
        with closing(sqlite3.connect(self.home / "whole.db", isolation_level=None)) as writer:
            # A cache of one page sends the changes to the file ahead of their commit.
            writer.executescript("PRAGMA journal_mode = DELETE; PRAGMA cache_size = 1; BEGIN;"
                                 "UPDATE scan SET finished = NULL; CREATE TABLE filler AS SELECT zeroblob(1000000)")
            for suffix in ["", "-journal"]:
                shutil.copy(self.home / f"whole.db{suffix}", self.home / f"assay.db{suffix}")
        (self.home / "assay.db").chmod(0o444)
        self.home.chmod(0o555)
        self.refused("report", saying="a write to it was cut short", preexec_fn=drop_privileges)
        self.home.chmod(0o755)
        (self.home / "assay.db").chmod(0o644)
        self.assertEqual(self.text("report"), self.text("report", "--db", "whole.db"))
