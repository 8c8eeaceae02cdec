"""The night's faults, with real processes: kills, crashes, hangs, failing storage and full disks."""
import hashlib
import os
import random
import resource
import signal
import subprocess
import time
from pathlib import Path

from e2e import ASSAY, EndToEndTest, rules_of, tiff

HERE = Path(__file__).parent


class FaultTest(EndToEndTest):
    def fill(self, count):
        for number in range(count):
            self.write(f"{number % 9}/{number}.tif", tiff(100, 20 + number % 5)[:-1 if number % 50 == 0 else None])

    def start(self, *options, **more):
        process = subprocess.Popen([ASSAY, "scan", "tree", *options], cwd=self.home, stdout=subprocess.DEVNULL,
                                   stderr=subprocess.PIPE, **more)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def stored(self):
        result = subprocess.run([ASSAY, "export"], cwd=self.home, capture_output=True)
        return result.stdout.count(b"\n")

    def assert_as_if_unbroken(self):
        self.assertEqual(self.sql("PRAGMA integrity_check"), [("ok",)])
        self.assertEqual(self.sql("SELECT scan_id, complete FROM scans"), [(1, 1)])
        self.assay("scan", "tree", "--db", "unbroken.db")
        self.assertEqual(self.exported(), self.exported("--db", "unbroken.db"))
        for query in ["SELECT * FROM summary_by_mime ORDER BY 2", "SELECT * FROM summary_by_directory ORDER BY 2"]:
            self.assertEqual(self.sql(query), self.sql(query, database="unbroken.db"))

    def test_resuming_after_kills_at_random_moments_loses_and_doubles_nothing(self):
        self.fill(2500)
        generator = random.Random(7)
        stored = 0
        for round_number in range(20):
            process = self.start("--resume", "--rate", "150k")
            # Starting up, and the moments around a commit, are where a kill could do harm.
            if round_number % 5 == 4:
                self.wait_until(lambda: self.stored() > stored)
            time.sleep(generator.uniform(0.8, 1.2) if round_number % 5 == 4 else generator.uniform(0, 0.15))
            process.kill()
            process.wait()
            before, stored = stored, self.stored()
            self.assertTrue(before <= stored < 2500, (before, stored))
        self.assay("scan", "tree", "--resume")
        self.assert_as_if_unbroken()
        self.assay("scan", "tree", "--resume")
        self.assertEqual(self.sql("SELECT scan_id, files FROM scans"), [(1, 2500), (2, 2500)])

    def test_a_signal_stops_the_scan_at_once_and_it_is_labelled_unfinished(self):
        self.fill(2000)
        self.assay("scan", "tree", "--db", "before.db")
        for number in [signal.SIGINT, signal.SIGTERM]:
            process = self.start("--resume", "--rate", "300k", start_new_session=True)
            before = self.stored()
            self.wait_until(lambda: self.stored() > before)
            os.killpg(process.pid, number)
            self.assertIn(b"--resume", process.communicate(timeout=2)[1])
            self.assertEqual(process.returncode, -number)
        for view in ["summary", "problems", "directories", "duplicates", "mismatches", "scans"]:
            self.assertIn("unfinished", self.text("report", view))
        self.assertIn(b"unfinished", self.assay("export").stderr)
        self.assertIn(b"nothing counts as removed", self.assay("diff", "before.db", "assay.db").stderr)
        self.assay("scan", "tree", "--resume")
        self.assert_as_if_unbroken()

    def test_others_can_read_during_a_scan_but_not_write(self):
        self.fill(2000)
        process = self.start("--rate", "300k")
        self.wait_until(self.stored)
        self.assertIn("image/tiff", self.text("report"))
        (listed, totalled), = self.sql("SELECT (SELECT count(*) FROM files), files FROM scans")
        self.assertEqual(listed, totalled)
        self.refused("scan", "tree", saying="another assay is writing", timeout=5)
        self.refused("prune", "--keep", "1", saying="another assay is writing", timeout=5)
        self.assertIsNone(process.poll())

    def test_resume_with_other_options_starts_afresh(self):
        self.fill(5)
        self.assay("scan", "tree")
        self.sql("UPDATE scan SET finished = NULL")
        self.assertIn(b"other options", self.assay("scan", "tree", "--resume", "--digest", "md5").stderr)
        self.assertEqual(self.sql("SELECT complete FROM scans"), [(0,), (1,)])

    def test_a_crash_or_a_hang_in_a_decoder_costs_that_file_alone(self):
        self.fill(300)
        culprits = {"1/crash": "file.crashed", "2/deep/" + "x" * 250 + "/crash": "file.crashed", "hang": "file.timeout"}
        for name in [*culprits, "1/innocent"]:
            self.write(name, b"\0\1\2" + name[-5:].encode())
        subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", self.home / "faulty.so",
                        HERE / "faulty_magic.c"],
                       check=True)
        faulty = {**os.environ, "LD_PRELOAD": str(self.home / "faulty.so"), "ASAN_OPTIONS": "verify_asan_link_order=0"}
        expected = self.scanned()
        records = self.scanned("--timeout", "2", env=faulty, exits=1)
        for name, rule in culprits.items():
            record = records.pop(name)
            self.assertEqual((record["status"], rules_of(record), record["digests"]),
                             ("error", [rule], expected.pop(name)["digests"]))
        self.assertEqual(records, expected)
        checked = self.lines("check", "--format", "jsonl", "1/innocent", "1/crash", "0", cwd=self.tree, env=faulty,
                             exits=1)
        self.assertEqual([record["status"] for record in checked[:3]] + [len(checked)],
                         ["unchecked", "error", "malformed", 2 + 34])

    def test_a_process_that_is_killed_from_outside_costs_nothing(self):
        self.fill(1500)
        process = self.start("--rate", "450k")
        for _ in range(2):
            before = self.stored()
            self.wait_until(lambda: self.stored() > before)
            subprocess.run(["pkill", "-KILL", "-P", str(process.pid)])
        self.assertEqual(process.wait(), 0)
        self.assert_as_if_unbroken()

    def test_few_open_files_are_enough(self):
        self.fill(600)
        self.assay("scan", "tree", "--jobs", "4",
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32)))
        self.assert_as_if_unbroken()

    def test_a_full_disk_loses_nothing_that_was_committed(self):
        self.fill(3000)
        disk = self.home / "disk"
        disk.mkdir()
        if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=700k", "none", disk], capture_output=True).returncode:
            self.skipTest("this machine does not let us mount a tmpfs")
        self.addCleanup(subprocess.run, ["umount", disk])
        (self.home / "assay.db").symlink_to(disk / "assay.db")
        complaints = self.assay("scan", "tree", "--rate", "1500k", exits=2).stderr.decode()
        self.assertRegex(complaints, r"(?s)disk is full.*--resume")
        subprocess.run(["mount", "-o", "remount,size=20m", disk], check=True)
        self.assertGreater(self.stored(), 0)
        self.assay("scan", "tree", "--resume")
        self.assert_as_if_unbroken()

    def test_storage_that_fails_or_hangs_costs_those_files_alone(self):
        server = subprocess.Popen(["/usr/bin/python3", HERE / "faulty_storage.py", self.tree],
                                  stderr=subprocess.DEVNULL)
        self.addCleanup(subprocess.run, ["fusermount", "-uzq", self.tree])
        self.addCleanup(server.wait)
        self.addCleanup(server.kill)
        self.wait_until(lambda: server.poll() is not None or os.path.ismount(self.tree))
        if server.poll() is not None:
            self.skipTest("this machine does not let us mount a FUSE file system")
        for io in ["uring", "mmap"]:
            records = self.scanned("--io", io, "--exclude", "*hangs", exits=1)
            self.assertEqual((records["eio"]["findings"][0]["message"], records["eio"]["digests"]),
                             ("cannot read the file: Input/output error", {}))
        # A process that the kernel holds keeps its standard error open, so that must not be a pipe.
        with open(self.home / "errors", "wb") as errors:
            status = subprocess.run([ASSAY, "scan", "tree", "-q", "--timeout", "2"], cwd=self.home, stderr=errors,
                                    timeout=120)
        records = self.exported()
        self.assertEqual((status.returncode, {path: rules_of(record) for path, record in records.items()}),
                         (1, {"fine": [], "also-fine": [], "eio": ["file.unreadable"], "read-hangs": ["file.timeout"],
                              "open-hangs": ["file.timeout"], "list-hangs": ["file.timeout"]}))
        self.assertEqual(records["fine"]["digests"]["sha256"], hashlib.sha256(b"a" * 6_000_000).hexdigest())

    def test_the_rate_is_capped(self):
        self.write("large", b"a" * 1_500_000)
        self.fill(200)
        started = time.monotonic()
        self.assay("scan", "tree", "--rate", "2MB/s")
        self.assertGreater(time.monotonic() - started, 0.9)

    def test_a_direct_scan_leaves_nothing_in_the_page_cache(self):
        def cached(path):
            return int(subprocess.run(["fincore", "-nbo", "RES", path], capture_output=True, check=True).stdout)
        paths = [self.write("small", b"a" * 300_001), self.write("large", b"a" * 9_000_001)]
        for path in paths:
            with open(path) as file:
                os.fsync(file)
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        if any(map(cached, paths)):
            self.skipTest("this file system lives in the page cache")
        self.assay("scan", "tree", "--direct")
        self.assertEqual(list(map(cached, paths)), [0, 0])
        self.assay("scan", "tree")
        self.assertTrue(all(map(cached, paths)))
