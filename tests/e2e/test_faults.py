"""The night's faults, with real processes: kills, crashes, hangs and full disks."""
import os
import random
import resource
import signal
import subprocess
import time

from e2e import rules_of
from faults import HERE, FaultTest

LEAST_OPEN_FILES = 4  # with which the libraries can be loaded


class ProcessFaultTest(FaultTest):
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
        fatal = {"1/crash": "file.crashed", "2/deep/" + "x" * 250 + "/crash": "file.crashed", "hang": "file.timeout"}
        for name in [*fatal, "1/innocent"]:
            self.write(name, b"\0\1\2" + name[-5:].encode())
        subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", self.home / "faulty.so",
                        HERE / "faulty_magic.c"],
                       check=True)
        faulty = {**os.environ, "LD_PRELOAD": str(self.home / "faulty.so"), "ASAN_OPTIONS": "verify_asan_link_order=0"}
        expected = self.scanned()
        records = self.scanned("--timeout", "2", env=faulty, exits=1)
        for name, rule in fatal.items():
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

    def test_too_few_open_files_are_named_as_the_cause(self):
        self.fill(20)
        outcomes = set()
        for limit in range(LEAST_OPEN_FILES, 20):
            result = self.assay("scan", "tree", "--db", f"{limit}.db", "--jobs", "2", exits=(0, 1, 2),
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (limit, limit)))
            outcomes.add(result.returncode)
            if result.returncode == 2:
                self.assertIn(b"Too many open files", result.stderr)
                continue
            records = self.exported("--db", f"{limit}.db").values()
            errors = [record["findings"][0]["message"] for record in records if record["status"] == "error"]
            self.assertTrue(all("Too many open files" in error for error in errors), errors)
            self.assertTrue(errors if result.returncode else len(records) == 20, (limit, records))
        self.assertLessEqual({0, 2}, outcomes)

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
