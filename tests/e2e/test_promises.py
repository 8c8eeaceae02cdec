"""What a release has promised stays: its databases open, and its names are all still there.

A release adds its names to tests/released/names.txt (`python3 test_promises.py` prints today's), and a database if it
has a new format. Nothing there is ever removed.
"""
import json
import re
import sqlite3
import subprocess
from contextlib import closing

from e2e import ASSAY, PROJECT, EndToEndTest

RELEASED = PROJECT / "tests" / "released"


def output(*arguments):
    return subprocess.check_output([ASSAY, *arguments], text=True)


def names():
    """Each command with its options and formats, each rule, and each view with its columns."""
    found = {f"rule {json.loads(line)['id']}" for line in output("rules", "--format", "jsonl").splitlines()}
    for command in re.findall(r"^  (\w+) +[A-Z]", output("--help"), re.MULTILINE):
        text = output("help", command)
        options = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)", text, re.MULTILINE)
        formats = "".join(re.findall(r"one of: (.*) \(default", text)).split()
        found |= {f"command {command}", *(f"option {command} {name}" for pair in options for name in pair if name),
                  *(f"format {command} {name}" for name in formats)}
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript((PROJECT / "report" / "store" / "schema.sql").read_text())
        found |= {f"column {view} {column}" for view, column in database.execute(
            "SELECT v.name, c.name FROM sqlite_master v, pragma_table_info(v.name) c WHERE v.type = 'view'")}
    return found


class PromiseTest(EndToEndTest):
    def test_no_released_name_is_gone(self):
        self.assertEqual(set((RELEASED / "names.txt").read_text().splitlines()) - names(), set())

    def test_a_database_of_format_1_opens_whole_and_takes_another_scan(self):
        with closing(sqlite3.connect(self.home / "assay.db")) as database:
            database.executescript((RELEASED / "format-1.sql").read_text())
        expected = [json.loads(line) for line in (RELEASED / "format-1.jsonl").read_text().splitlines()]
        self.write("new.txt")
        for _ in "before", "after":
            records = self.lines("export", "--scan", "1") + self.lines("export", "--scan", "2")
            pairs = zip(records, expected, strict=True)
            self.assertEqual([{name: record[name] for name in old} for record, old in pairs], expected)
            self.assertEqual([(line["path"], line["change"]) for line in
                              self.lines("diff", "1", "2", "--format", "jsonl", exits=1)], [("notes.txt", "corrupted")])
            self.assertEqual(list(self.scanned()), ["new.txt"])


if __name__ == "__main__":
    print(*sorted(names()), sep="\n")
