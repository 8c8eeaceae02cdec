"""What the end-to-end tests share. They run the real program, which $ASSAY names, on trees that they make."""
import json
import os
import sqlite3
import struct
import subprocess
import tempfile
import time
import unittest
from contextlib import closing, suppress
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
SHARED = PROJECT.parent / "shared"
ASSAY = str(Path(os.environ.get("ASSAY", PROJECT / "build" / "assay")).resolve())
IS_SANITIZED = bool(os.environ.get("ASSAY_SANITIZED"))
NOBODY = 65534

os.environ["ASSAY_CONFIG"] = ""  # This machine's configuration must not count.
os.environ["XDG_DATA_HOME"] = os.environ["XDG_CACHE_HOME"] = os.devnull  # Nor must its signatures.

runs_many_times = unittest.skipIf(IS_SANITIZED, "it repeats what other tests run, too often for the sanitizers")


def needs_shared(test):
    test.uses_shared = True
    return unittest.skipUnless(SHARED.is_dir(), "../shared is absent")(test)


def log_rules(rules):
    """Adds to the log that tests/check_rules.py reads."""
    if "ASSAY_RULE_LOG" in os.environ:
        with open(os.environ["ASSAY_RULE_LOG"], "ab", buffering=0) as log:
            log.write("".join(f"{rule}\n" for rule in rules).encode())


def tiff(width=4, height=4):
    """An uncompressed grey TIFF, whose pixels come last."""
    pixels = 8 + 2 + 12 * 12 + 4 + 8
    tags = [(256, 4, width), (257, 4, height), (258, 3, 8), (259, 3, 1), (262, 3, 1), (273, 4, pixels), (277, 3, 1),
            (278, 4, height), (279, 4, width * height), (282, 5, pixels - 8), (283, 5, pixels - 8), (296, 3, 2)]
    entries = b"".join(struct.pack("<HHII", tag, kind, 1, value) for tag, kind, value in tags)
    head = b"II*\0" + struct.pack("<IH", 8, len(tags)) + entries + struct.pack("<III", 0, 300, 1)
    return head + b"\x80" * (width * height)


def drop_privileges():
    """For preexec_fn: root ignores permissions, so tests of them run as nobody."""
    if os.geteuid() == 0:
        os.setgroups([])
        os.setgid(NOBODY)
        os.setuid(NOBODY)


class EndToEndTest(unittest.TestCase):
    """Gives each test a working directory, with an empty folder `tree` in it."""

    def setUp(self):
        self.home = Path(tempfile.mkdtemp()).resolve()
        self.addCleanup(subprocess.run, f"chmod -R u+rwx {self.home}; rm -rf {self.home}", shell=True)
        self.tree = self.home / "tree"
        self.tree.mkdir()

    def write(self, name, content=b"text\n"):
        """A file in the tree. The name and the content may each be text or bytes."""
        path = self.tree / os.fsdecode(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def assay(self, *arguments, exits=0, **options):
        options = {"cwd": self.home, "timeout": 120, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        result = subprocess.run([ASSAY, *map(os.fsdecode, arguments)], **options)
        self.assertIn(result.returncode, exits if isinstance(exits, tuple) else [exits], result)
        self.assertNotIn(b"Sanitizer", result.stderr)
        return result

    def text(self, *arguments, **options):
        return self.assay(*arguments, **options).stdout.decode()

    def lines(self, *arguments, **options):
        """The objects of JSON lines. The rules of their findings count as tested, on every machine alike."""
        objects = [json.loads(line) for line in self.assay(*arguments, **options).stdout.splitlines()]
        if not any(hasattr(test, "uses_shared") for test in (self, getattr(self, self._testMethodName))):
            log_rules({rule for each in objects if isinstance(each.get("findings"), list) for rule in rules_of(each)})
        return objects

    def exported(self, *arguments):
        """A stored scan's records, by path."""
        records = self.lines("export", "--format", "jsonl", *arguments)
        by_path = {record["path"]: record for record in records}
        self.assertEqual(len(by_path), len(records), "a path stands twice")
        return by_path

    def scanned(self, *arguments, **options):
        self.assay("scan", "tree", *arguments, **options)
        return self.exported()

    def refused(self, *arguments, saying, **options):
        """Exit 2, with one line that says so, and nothing else."""
        result = self.assay(*arguments, exits=2, **options)
        self.assertEqual((result.stdout, result.stderr.count(b"\n")), (b"", 1), result)
        self.assertIn(saying, result.stderr.decode())

    def wait_until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline, "waited in vain")
            time.sleep(0.02)

    def wait_until_open(self, path):
        def is_open():
            for process in subprocess.run(["pgrep", "-f", path], capture_output=True, text=True).stdout.split():
                with suppress(OSError):
                    if any(link.readlink() == path for link in Path("/proc", process, "fd").iterdir()):
                        return True
            return False
        self.wait_until(is_open)

    def sql(self, query, *parameters, database="assay.db"):
        with closing(sqlite3.connect(self.home / database)) as connection, connection:
            return connection.execute(query, parameters).fetchall()


def rules_of(record):
    return [finding["id"] for finding in record["findings"]]
