"""What the tests of faults share."""
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from e2e import ASSAY, EndToEndTest, tiff

HERE = Path(__file__).parent


class FaultTest(EndToEndTest):
    def fill(self, count):
        for number in range(count):
            self.write(f"{number % 9}/{number}.tif", tiff(100, 20 + number % 5)[:-1 if number % 50 == 0 else None])

    def load_format_1(self):
        with closing(sqlite3.connect(self.home / "assay.db")) as database:
            database.executescript((HERE.parent / "released" / "format-1.sql").read_text())

    def flip(self, stored):
        """Flips a bit in the last of those bytes, wherever the database holds them."""
        content = (self.home / "assay.db").read_bytes()
        self.assertIn(stored, content)
        (self.home / "assay.db").write_bytes(content.replace(stored, stored[:-1] + bytes([stored[-1] ^ 1])))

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
