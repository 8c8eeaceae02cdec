"""From 100,000 files to a million: a scan's time and memory, and the commands that read what it stored."""
import os
import shlex
import statistics
from pathlib import Path

from harness import Bench
from suites.scan import fresh_database, judge_memory, scan_command, standard_tree

MILLION = 1_000_000


def median_scan(bench: Bench, tree: Path) -> float:
    times = []
    for _ in range(1 + min(bench.rounds, 3)):
        fresh_database(bench)
        times.append(bench.seconds(scan_command(bench, tree), 2))
    return statistics.median(times[1:])


def flattened(bench: Bench, tree: Path) -> Path:
    def link_all(folder: Path) -> None:
        for directory, _, names in os.walk(tree):
            for name in names:
                os.link(f"{directory}/{name}", f"{folder}/{name}")
    return bench.folder(f"{tree.name}-flat", link_all)


def judge_growth(bench: Bench, layout: str, few: Path, many: Path) -> float:
    short, long = median_scan(bench, few), median_scan(bench, many)
    bench.judge(f"{layout}: a million files against 100,000",
                f"{long:7.3f} s against {short:7.3f} s = {long / short:.1f}x",
                long / short, 11)
    fresh_database(bench)
    judge_memory(bench, f"{layout}: a million files", scan_command(bench, many))
    return long


def judge_time(bench: Bench, title: str, command: str, limit: float) -> None:
    seconds = statistics.median(bench.seconds(command, 2) for _ in range(3))
    bench.judge(title, f"{seconds:7.3f} s", seconds, limit)


def run(bench: Bench) -> None:
    few, many = standard_tree(bench, "small"), standard_tree(bench, "small", str(MILLION))
    if not few or not many:
        return
    judge_growth(bench, "one directory", flattened(bench, few), flattened(bench, many))
    scan_time = judge_growth(bench, "500 a directory", few, many)

    database, replica = bench.work / "scan.db", fresh_database(bench, "replica.db")
    assay = f"{bench.assay} %s --db {shlex.quote(str(database))}"
    for view in ["summary", "directories", "problems", "mismatches", "duplicates"]:
        judge_time(bench, f"report {view}", assay % f"report {view}", 1)
    first = database.stat().st_size
    judge_memory(bench, "a rescan with --changed", scan_command(bench, many, "--changed"))
    before = database.stat().st_size
    bench.seconds(scan_command(bench, many), 2)
    growth = (database.stat().st_size - before) / first
    bench.judge("a rescan: growth of the database", f"{growth:7.4f} of the first", growth, 0.25)
    judge_time(bench, "diff, in one database", assay % "diff", scan_time / 4)
    bench.seconds(scan_command(bench, many, "--db", str(replica)), 2)
    across = shlex.join(map(str, [bench.assay, "diff", database, replica]))
    judge_time(bench, "diff, across two databases", across, scan_time / 4)
    judge_memory(bench, "diff, across two databases", across)
