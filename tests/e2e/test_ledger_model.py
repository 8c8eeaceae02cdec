"""Random histories of a collection, in which the real program must agree with ledger_model.py after every step.

`python3 test_ledger_model.py FIRST COUNT` plays other seeds than CI's, such as ten thousand.
"""
import hashlib
import math
import os
import random
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from e2e import ASSAY, IS_SANITIZED, NOBODY
from ledger_model import Ledger

FOLDERS = ("", "one/", "two/")
AS_NOBODY = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}


def sha256_of(content):
    return None if content is None else hashlib.sha256(content).hexdigest()


class History:
    def __init__(self, seed, home):
        self.random = random.Random(seed)
        self.home, self.tree = home, home / "tree"
        self.ledger = Ledger(takes_edits=self.random.random() < 0.4)
        self.files = {}  # what is on disk: content and time
        self.locked = set()
        self.serial = 0
        self.last_scan = 0
        self.steps = []
        self.connection = None
        home.chmod(0o777)
        for folder in FOLDERS:
            (self.tree / folder).mkdir(mode=0o755)
        for _ in range(self.random.randint(2, 7)):
            self.add()

    def fresh(self):
        self.serial += 1
        return self.serial

    def new_content(self):
        return b"content %d, which is like no other\n" % self.fresh()

    def new_path(self):
        return f"{self.random.choice(FOLDERS)}{self.fresh()}"

    def put(self, path, content, modified=None):
        modified = modified or 10**18 + self.fresh() * (10**9 + 1)
        self.remove(path)
        (self.tree / path).write_bytes(content)
        (self.tree / path).chmod(0o644)
        os.utime(self.tree / path, ns=(modified, modified))
        self.files[path] = content, modified

    def add(self, _=None):
        self.put(self.new_path(), self.new_content())

    def rot(self, path):
        self.put(path, self.new_content(), self.files[path][1])

    def cut(self, path):
        self.put(path, self.random.choice([b"", self.new_content()[:-9]]), self.files[path][1])

    def edit(self, path):
        self.put(path, self.new_content())

    def touch(self, path):
        self.put(path, self.files[path][0])

    def shift_all_times(self, _):
        for path in list(self.files):
            self.touch(path)

    def remove(self, path):
        (self.tree / path).unlink(missing_ok=True)
        self.files.pop(path, None)
        self.locked.discard(path)

    def move(self, path):
        target = self.random.choice([self.new_path(), self.random.choice(FOLDERS) + Path(path).name])
        if target not in self.files:
            content = self.files[path]
            self.remove(path)
            self.put(target, *content)

    def restore(self, _):
        # Which of two equal files is the one that moved is a matter of choice, so there never are two.
        held = {content for content, _ in self.files.values()}
        paths = [path for path, entry in self.ledger.entries.items() if entry.baseline not in (None, *held)]
        if paths:
            path = self.random.choice(paths)
            self.put(path, self.ledger.entries[path].baseline)

    def lock_or_unlock(self, path):
        self.locked ^= {path}
        (self.tree / path).chmod(0 if path in self.locked else 0o644)

    def sql(self, query, *parameters):
        # As root, SQLite gives the files that it keeps beside a database to that one's owner.
        self.connection = self.connection or sqlite3.connect(self.home / "assay.db")
        return self.connection.execute(query, parameters).fetchall()

    def start(self, *arguments):
        self.steps.append(" ".join(arguments))
        return subprocess.Popen([ASSAY, *arguments], cwd=self.home, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                                stderr=subprocess.PIPE, **AS_NOBODY)

    def run(self, *arguments, names=""):
        process = self.start(*arguments)
        errors = process.communicate(names.encode())[1]
        assert process.returncode in (0, 1), errors

    def settings(self):
        return "-q", "--collection", "c", *(("--alarms", "removed,unreadable") if self.ledger.takes_edits else ())

    def take_in(self, night, known=()):
        """Gives the model the files that the scan holds, and returns their paths."""
        stored = dict(self.sql("SELECT path, carried FROM files WHERE scan_id = ?", night.scan))
        for path in sorted(set(stored) & set(self.files) - set(known)):
            if stored[path]:
                self.ledger.meet(night, path, is_carried=True)
            elif path in self.locked:
                self.ledger.fail_to_read(night, path)
            else:
                self.ledger.read(night, path, *self.files[path])
        return set(stored) & set(self.files)

    def begin(self, is_listed=False):
        self.last_scan += 1
        return self.ledger.begin(self.last_scan, is_listed)

    def conclude(self, night, was_sought):
        self.ledger.conclude(night, was_sought)
        events = self.sql("SELECT event, path FROM events WHERE scan_id = ?", night.scan)
        assert sorted(events) == sorted(night.events), (sorted(events), sorted(night.events))

    def night(self, *arguments, was_sought=lambda path: True, names=""):
        self.run("scan", *arguments, *self.settings(), names=names)
        night = self.begin(is_listed=bool(names))
        assert self.take_in(night) == set(filter(was_sought, self.files))
        self.conclude(night, was_sought)

    def full_night(self):
        self.night("tree")

    def changed_night(self):
        self.night("tree", "--changed")

    def listed_night(self):
        known = sorted({*self.files, *self.ledger.entries, "never"})
        names = self.random.sample(known, self.random.randint(1, len(known)))
        self.night("tree", "--files-from", "-", was_sought=names.__contains__, names="\n".join(names))

    def excluding_night(self):
        self.night("tree", "--exclude", "one", was_sought=lambda path: not path.startswith("one/"))

    def folder_night(self):
        self.night("tree/two", was_sought=lambda path: path.startswith("two/"))

    def sharded_night(self):
        for index in range(2):
            self.run("scan", "tree", "-q", "--shard", f"{index}/2", "--db", f"{index}.db")
        self.run("merge", "0.db", "1.db", *self.settings())
        night = self.begin()
        assert self.take_in(night) == set(self.files)
        self.conclude(night, lambda path: True)

    def rolling_night(self):
        percent = self.random.choice([1, 30, 50])
        entries = self.ledger.entries
        sound = {path: entries[path].matched for path in self.files
                 if path in entries and not entries[path].alarms and entries[path].matched}
        self.run("scan", "tree", "--oldest", str(percent), *self.settings())
        night = self.begin(is_listed=True)
        read = self.take_in(night)
        assert read >= set(self.files) - set(sound), "all that is new or in doubt is read"
        waiting = set(sound) - read
        assert all(sound[path] <= sound[other] for path in read & set(sound) for other in waiting)
        restored = sum(event == "restored" for event, _ in night.events)
        assert len(read & set(sound)) + restored >= math.ceil(len(sound) * percent / 100)
        for path in waiting:
            self.ledger.meet(night, path)
        self.conclude(night, lambda path: True)

    def stopped_night(self):
        process = self.start("scan", "tree", "--rate", "3k", "--queue-depth", "1", "-j1", *self.settings())
        time.sleep(self.random.random() * 0.06)
        process.send_signal(self.random.choice([signal.SIGKILL, signal.SIGTERM]))
        process.communicate()
        scans = self.sql("SELECT complete FROM scans WHERE scan_id > ?", self.last_scan)
        if not scans:
            return
        night = self.begin()
        read = self.take_in(night)
        if scans == [(0,)] and self.random.random() < 0.5:
            self.run("scan", "tree", "--resume", *self.settings())
            read, scans = self.take_in(night, read), [(1,)]
        if scans == [(1,)]:
            assert read == set(self.files)
            self.conclude(night, lambda path: True)

    def accept(self):
        if self.ledger.alarms():
            path = self.random.choice(sorted(self.ledger.alarms()))
            self.run("accept", path, "--note", "meant")
            self.ledger.accept(path)

    def prune(self):
        if not self.ledger.unweighed:
            self.run("prune", "--keep", "1")

    def compare(self):
        expected = {path: (sha256_of(entry.baseline), entry.matched)
                    for path, entry in self.ledger.entries.items()}
        found = {path: tuple(rest) for path, *rest in self.sql("SELECT path, sha256, last_match_scan FROM fixity")}
        assert found == expected, (found, expected)
        alarms = dict(self.sql("SELECT path, kind FROM alarms"))
        assert alarms == self.ledger.alarms(), (alarms, self.ledger.alarms())

    def play(self):
        changes = [self.add, self.rot, self.rot, self.cut, self.edit, self.touch, self.remove, self.move, self.move,
                   self.restore, self.restore, self.lock_or_unlock, self.shift_all_times]
        nights = [self.full_night, self.full_night, self.changed_night, self.listed_night, self.excluding_night,
                  self.folder_night, self.sharded_night, self.rolling_night, self.stopped_night, self.accept,
                  self.accept, self.prune]
        self.full_night()
        for step in [*self.random.choices(nights, k=6), self.full_night]:
            for change in self.random.choices(changes, k=self.random.randint(0, 3)):
                path = self.random.choice(sorted(self.files))
                self.steps.append(f"({change.__name__} {path})")
                change(path)
                if not self.files:
                    self.add()
            step()
            self.compare()


def play(seed):
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None) as home:
        history = History(seed, Path(home))
        try:
            history.play()
        except AssertionError as error:
            raise AssertionError(f"seed {seed}, after:\n" + "\n".join(history.steps)) from error
        finally:
            if history.connection:
                history.connection.close()


class ModelTest(unittest.TestCase):
    def play_from(self, first):
        for seed in range(first, first + (3 if IS_SANITIZED else 75)):
            play(seed)

    def test_histories_from_0(self):
        self.play_from(0)

    def test_histories_from_75(self):
        self.play_from(75)

    def test_histories_from_150(self):
        self.play_from(150)

    def test_histories_from_225(self):
        self.play_from(225)


if __name__ == "__main__":
    start, count = map(int, sys.argv[1:])
    failures = 0
    for number in range(start, start + count):
        try:
            play(number)
        except AssertionError as error:
            print(error, error.__cause__, sep="\n", flush=True)
            failures += 1
    print(f"{count - failures} passed, {failures} failed")
    sys.exit(failures > 0)
