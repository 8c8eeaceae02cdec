"""What the tests of the ledger share: ways to harm a file, and the public views."""
import os
import sqlite3
from contextlib import closing

from e2e import EndToEndTest


def rot(path, content=None):
    """Other content, with the same modification time."""
    before = path.stat()
    old = path.read_bytes()
    path.write_bytes(bytes([(old[0] + 1) % 256]) + old[1:] if content is None else content)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def touch(path, seconds=3600):
    before = path.stat()
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns + seconds * 10**9))


def edit(path):
    rot(path, path.read_bytes() + b"more\n")
    touch(path)


class AuditTest(EndToEndTest):
    def fill(self, *names):
        return [self.write(name, f"the content of {name}\n") for name in names]

    def scan(self, *arguments, root="tree", **options):
        """Returns what the scan wrote into the ledger, as sorted pairs of event and path."""
        self.assay("scan", root, *arguments, **options)
        return self.events()

    def events(self):
        return self.sql("SELECT event, path FROM events WHERE scan_id = (SELECT max(scan_id) FROM scans) ORDER BY 1, 2")

    def alarms(self):
        return dict(self.sql("SELECT path, kind FROM alarms"))

    def row(self, view, path):
        with closing(sqlite3.connect(self.home / "assay.db")) as connection:
            connection.row_factory = sqlite3.Row
            [found] = connection.execute(f"SELECT * FROM {view} WHERE path = ?", [path]).fetchall()
            return dict(found)
