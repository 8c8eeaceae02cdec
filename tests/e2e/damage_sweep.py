"""Damages copies of a database, and sorts what each command then says into right, refused and wrong.

The tests take a sample. To try every sector, cut and command:  python3 tests/e2e/damage_sweep.py DATABASE [FLIPS]
The database's latest root must still be there, as it is scanned again.
"""
import random
import re
import sqlite3
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

from e2e import ASSAY

SECTOR = 512
VIEWS = ["summary", "directories", "problems", "duplicates", "mismatches", "images", "alarms", "fixity", "scans",
         "formats", "risks"]
EXPORTS = ["jsonl", "csv", "html", "mets", "premis", "jhove-audit", "sha256sum"]
READERS = [*(["report", view] for view in VIEWS), *(["export", "--format", name] for name in EXPORTS),
           ["export", "--scan", "1"], ["diff"], ["diff", "1", "2"], ["prune", "--keep", "1", "--dry-run"]]


def damages(content, flips, generator):
    """The kind, a name and a function that gives the damaged content."""
    for start in range(0, len(content), SECTOR):
        if any(content[start:start + SECTOR]):
            yield "zeroed", start, lambda at: content[:at] + bytes(SECTOR) + content[at + SECTOR:]
        if start:
            yield "cut", start, lambda at: content[:at]
    # Most of a small database is empty, so bits are flipped where there is something, and in the header.
    places = [*range(100), *(place for place, byte in enumerate(content) if byte)]
    for place in generator.sample(places, flips):
        yield "flipped", 8 * place + generator.randrange(8), lambda bit: (
            content[:bit // 8] + bytes([content[bit // 8] ^ 1 << bit % 8]) + content[bit // 8 + 1:])


class Sweep:
    def __init__(self, database, folder):
        self.content = Path(database).read_bytes()
        self.copy = Path(folder, "assay.db")
        self.copy.write_bytes(self.content)
        with closing(sqlite3.connect(self.copy)) as connection:
            root, path = connection.execute(
                "SELECT root, path FROM scans JOIN files USING (scan_id) ORDER BY scan_id DESC, path").fetchone()
        self.questions = [[command] for command in [*READERS, ["report", "history", path]]]
        if Path(root).is_dir():
            self.questions.append([["scan", "-q", root], ["export", "--format", "sha256sum"], ["diff"]])
        self.right = [self.ask(question, self.content) for question in self.questions]
        self.counts = Counter()
        self.wrong = []

    def ask(self, commands, content):
        """What the commands print, or None if one refuses as it should."""
        self.copy.write_bytes(content)
        answers = []
        for command in commands:
            result = subprocess.run([ASSAY, *command], cwd=self.copy.parent, capture_output=True, timeout=120)
            if result.returncode == 2 and re.search(rb"restore it from a backup|use a newer one", result.stderr):
                return None
            output = result.stdout
            if len(commands) > 1 or {"jhove-audit", "mets", "html"} & set(command):  # These tell the time.
                output = re.sub(rb"\d{4}-\d\d-\d\d([T ][\d:+Z-]+)?", b"", output)
            answers.append((result.returncode, output, result.stderr))
        return answers

    def try_damage(self, kind, place, damage, chosen):
        content = damage(place)
        is_refused = self.ask([["database", "check"]], content) is None
        self.counts[kind, "copies"] += 1
        self.counts[kind, "refused by the check"] += is_refused
        for index in chosen:
            answer = self.ask(self.questions[index], content)
            outcome = "refused" if answer is None else "right" if answer == self.right[index] else "wrong"
            self.counts[kind, outcome] += 1
            if outcome == "wrong" or (outcome == "refused" and not is_refused):
                self.wrong.append((kind, place, outcome, self.questions[index][0], answer and answer[-1][2]))


def main(database, flips="300"):
    with tempfile.TemporaryDirectory() as folder:
        sweep = Sweep(database, folder)
        for damage in damages(sweep.content, int(flips), random.Random(1)):
            sweep.try_damage(*damage, range(len(sweep.questions)))
    print(*sweep.wrong, *sorted(sweep.counts.items()), sep="\n")
    return bool(sweep.wrong)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
