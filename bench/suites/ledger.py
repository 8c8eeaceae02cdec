"""What the ledger costs on a million files: a rescan, its answers, a rolling night, and the migration."""
import shlex
import shutil
import statistics
from pathlib import Path

from harness import Bench
from suites.scale import MILLION, judge_time
from suites.scan import fresh_database, judge_memory, scan_command, standard_tree


def median_seconds(bench: Bench, command: str) -> float:
    return statistics.median(bench.seconds(command, 2) for _ in range(min(bench.rounds, 3)))


def judge_answers(bench: Bench, database: Path, label: str) -> None:
    for view in ["alarms", "fixity"]:
        judge_time(bench, f"report {view}{label}", f"{bench.assay} report {view} --db {shlex.quote(str(database))}", 1)


def judge_migration(bench: Bench, old: Path, scan_time: float) -> None:
    copy = fresh_database(bench, "migrated.db")
    shutil.copy(old, copy)
    # Any command that writes migrates the file; this one then finds nothing to do.
    seconds = bench.seconds(f"{bench.assay} prune --keep 100 --db {shlex.quote(str(copy))}", 2)
    bench.judge("migrating the release's scans, against one scan",
                f"{seconds:7.3f} s against {scan_time:7.3f} s = {seconds / scan_time:.2f}x", seconds / scan_time, 1)


def run(bench: Bench) -> None:
    tree = standard_tree(bench, "small", str(MILLION))
    if not tree:
        return
    database, old = fresh_database(bench), fresh_database(bench, "release.db")
    ours = scan_command(bench, tree)
    release = scan_command(bench, tree, "--db", str(old)).replace(str(bench.assay), str(bench.first_release()))
    bench.seconds(release, 2)
    bench.seconds(ours, 2)
    bench.compare("a rescan, against the first release's", ours, release, cores=2, at_most=1.1)
    before = database.stat().st_size
    judge_memory(bench, "a rescan", ours)
    growth = 100 * (database.stat().st_size - before) / before
    bench.judge("an unchanged rescan: growth of the database", f"{growth:7.2f} %", growth, 1)
    judge_answers(bench, database, "")

    scan_time = median_seconds(bench, ours)
    walk_time = median_seconds(bench, f"find {shlex.quote(str(tree))} -type f")
    night = median_seconds(bench, scan_command(bench, tree, "--oldest", "1"))
    allowed = walk_time + 0.02 * scan_time
    bench.judge("a 1% night, against find and 2% of a scan",
                f"{night:7.3f} s against {allowed:7.3f} s = {night / allowed:.2f}x", night / allowed, 1)
    judge_migration(bench, old, scan_time)

    # With another digest every file has a new state, which leaves the ledger in as many pieces as it gets.
    bench.seconds(scan_command(bench, tree, "--digest", "crc32"), 2)
    judge_answers(bench, database, ", after every record has changed")
