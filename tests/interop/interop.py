"""What the tests against independent writers and decoders share. $ASSAY names the program."""
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ASSAY = os.environ.get("ASSAY", str(Path(__file__).resolve().parents[2] / "build" / "assay"))

# Tests run side by side, and its threads then spend their time spinning.
os.environ["MAGICK_THREAD_LIMIT"] = "1"


def needs(*programs):
    """Skips a test or a class, and says why, unless the programs are installed."""
    missing = [program for program in programs if not shutil.which(program)]
    return unittest.skipIf(missing, f"not installed: {', '.join(missing)}")


def check(paths, *options):
    """The records of `assay check`, by path. Stray output fails the test."""
    result = subprocess.run([ASSAY, "check", "--format", "jsonl", *options, *map(str, paths)], capture_output=True)
    assert result.returncode in (0, 1) and not result.stderr, result
    records = {record["path"]: record for record in map(json.loads, result.stdout.splitlines())}
    assert len(records) == len(set(paths)), "a record is missing"
    return records


class InteropTest(unittest.TestCase):
    """Gives each test an empty folder, in which run_tool() runs a writer."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_tool(self, *command):
        result = subprocess.run(list(map(str, command)), cwd=self.folder, capture_output=True)
        self.assertEqual(result.returncode, 0, result)
        return result.stdout

    def assert_status(self, paths, *statuses):
        """At both depths."""
        self.assertTrue(paths)
        for options in ([], ["--deep"]):
            for path, record in check(paths, *options).items():
                with self.subTest(path=Path(path).name, options=options):
                    self.assertIn(record["status"], statuses, record["findings"])
