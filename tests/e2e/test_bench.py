"""assay bench. Speeds are judged in bench/suites/storage.py."""
import json
import os

from e2e import EndToEndTest, drop_privileges, tiff

LARGE = 4 * 1024 * 1024 + 1


class BenchTest(EndToEndTest):
    def bench(self, path, *arguments, **options):
        return json.loads(self.text("bench", path, "--seconds", "1", "--format", "json", *arguments, **options))

    def snapshot(self):
        statuses = {path: path.lstat() for path in self.home.rglob("*") if not path.is_symlink()}
        return {path: (status.st_size, status.st_ctime_ns, path.is_file() and status.st_atime_ns)
                for path, status in statuses.items()}

    def test_every_stage_is_measured_and_nothing_is_changed(self):
        sizes = [self.write(f"{number % 3}/{number}.tif", tiff(1 + number)).stat().st_size for number in range(40)]
        self.write("empty", b"")
        self.write("large.tif", tiff(LARGE, 1)[:LARGE])
        os.mkfifo(self.tree / "fifo")
        (self.tree / "link").symlink_to("large.tif")
        before = self.snapshot()
        result = self.bench("tree", "--jobs", "2")
        self.assertEqual(self.snapshot(), before)

        self.assertEqual(result["small"], {"files": 41, "bytes": sum(sizes), "sampled": 41})
        self.assertEqual(result["large"], {"files": 1, "bytes": LARGE, "sampled": 1})
        trials = result["trials"][2:]
        kinds = [("read", "cold"), ("read", "warm"), ("hash", "warm"), ("validate", "warm"), ("scan", "cold")]
        self.assertEqual({(trial["size"], trial["stage"], trial["cache"]) for trial in trials},
                         {(size, *kind) for size in ("small", "large") for kind in kinds})
        self.assertLessEqual({("pread", False), ("pread", True), ("mmap", False)},
                             {(trial["io"], trial["direct"]) for trial in trials})
        for trial in trials:
            self.assertEqual((trial["jobs"], trial["errors"]), (2, 0), trial)
            self.assertAlmostEqual(trial["megabytes_per_second"] * trial["seconds"], trial["bytes"] / 1e6,
                                   delta=trial["bytes"] / 1e9)
            if trial["cache"] == "cold":
                self.assertLessEqual(trial["bytes"], result[trial["size"]]["bytes"], "a cold file was read twice")
        for trial in result["trials"]:
            latencies = [trial[f"latency_p{percent}_ms"] for percent in (50, 90, 99)]
            if trial["stage"] == "hash" or (trial["stage"] != "read" and trial.get("size") == "large"):
                self.assertEqual(latencies, [None] * 3, trial)
            elif trial["files"] > 2 * (trial["stage"] == "scan"):  # Each worker may be stopped before it times one.
                self.assertTrue(0 < latencies[0] <= latencies[1] <= latencies[2] < 10_000, trial)
        stages = result["stage_seconds"]
        self.assertEqual(result["bottleneck"], max(stages, key=stages.get))
        self.assertGreater(result["scan_seconds"], stages["walk"])
        self.assay("scan", "tree", *result["best_flags"])

    def test_given_flags_are_kept_and_a_name_stays_text(self):
        path = self.write("one \x1b[31m.tif", tiff())
        text = self.text("bench", path, "--seconds", "1", "--io", "pread", "--jobs", "3", "--direct")
        self.assertIn("one \\x1b[31m.tif: 1 small", text.replace("x1B", "x1b"))
        self.assertIn("Best flags  --io pread --jobs 3 --direct\n", text)
        self.assertNotRegex(text, "--io (uring|mmap)|unknown")

    def test_an_unreadable_file_is_left_out_with_a_warning(self):
        self.write("open")
        self.write("locked").chmod(0)
        self.home.chmod(0o755)
        result = self.bench("tree", "--io", "pread", "--jobs", "1", preexec_fn=drop_privileges)
        self.assertIn("could not be read", " ".join(result["warnings"]))
        self.assertIsNotNone(result["scan_seconds"])

    def test_nothing_to_read_is_refused(self):
        self.refused("bench", "absent", saying="cannot read absent")
        self.refused("bench", "tree", saying="no regular file in tree")
        self.write("locked").chmod(0)
        self.home.chmod(0o755)
        self.refused("bench", "tree", "--io", "mmap", saying="no regular file in tree", preexec_fn=drop_privileges)
