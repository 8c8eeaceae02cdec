"""The HTML report of a million files: its size, and the time and memory that it takes. The scans are made up."""
import hashlib
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path

from harness import PROJECT, Bench

MILLION = 1_000_000
USUAL = {"files": MILLION, "per_folder": 100, "padding": 10, "kinds": 40, "rules": 40, "copies": 1, "faulty_every": 200,
         "changed_every": 500, "moves": 0}
SHAPES: dict[str, dict[str, int]] = {
    "a usual collection": {},
    "all faulty and moved, in pairs": {"faulty_every": 1, "changed_every": 1, "moves": 1, "copies": 2},
    "long names, many of everything": {"padding": 240, "per_folder": 2, "kinds": 5000, "rules": 3000, "copies": 20,
                                       "faulty_every": 3, "changed_every": 10},
}


def make_database(bench: Bench, database: Path, shape: dict[str, int]) -> None:
    seed = bench.folder("one-file", lambda folder: (folder / "a.txt").touch())
    database.unlink(missing_ok=True)
    bench.seconds(shlex.join(map(str, [bench.assay, "scan", seed, "--db", database])), 2)
    with closing(sqlite3.connect(database)) as connection:
        connection.create_function("digest", 1, lambda number: hashlib.md5(b"%d" % number).digest())
        connection.execute("PRAGMA journal_mode = OFF")
        connection.execute(f"CREATE TEMP TABLE shape AS SELECT {', '.join(f':{name} AS {name}' for name in shape)}",
                           shape)
        connection.executescript((PROJECT / "tests/e2e/large_scans.sql").read_text())


def run(bench: Bench) -> None:
    database, page = bench.work / "report.db", bench.work / "report.html"
    command = shlex.join(map(str, [bench.assay, "export", "--format", "html", "--db", database, "-o", page]))
    for title, differences in SHAPES.items():
        make_database(bench, database, {**USUAL, **differences})
        memory, seconds, size = bench.peak_memory(command) / 1e6, bench.seconds(command, 2), page.stat().st_size / 1e6
        bench.judge(f"HTML report, {title}: time", f"{seconds:7.3f} s", seconds, None)
        bench.judge(f"HTML report, {title}: memory", f"{memory:7.1f} MB", memory, 128)
        bench.judge(f"HTML report, {title}: size", f"{size:7.1f} MB", size, 10)
    database.unlink()
