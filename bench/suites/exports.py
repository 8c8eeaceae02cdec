"""The memory that each export needs for a million files."""
import shlex

from harness import Bench
from suites.scale import MILLION, flattened
from suites.scan import MEGABYTE, fresh_database, scan_command, standard_tree

MEGABYTE_LIMIT = 128
FORMATS = ["jsonl", "csv", "html", "mets", "premis", "jhove-audit", "md5sum", "csv --status valid"]


def run(bench: Bench) -> None:
    many = standard_tree(bench, "small", str(MILLION))
    if not many:
        return
    for layout, tree in [("500 a directory", many), ("one directory", flattened(bench, many))]:
        database = shlex.quote(str(fresh_database(bench)))
        for _ in range(2):  # so that every file has a fixity check
            bench.seconds(scan_command(bench, tree), 2)
        for name in FORMATS:
            megabytes = bench.peak_memory(f"{bench.assay} export --db {database} --format {name}") / MEGABYTE
            bench.judge(f"{layout}: export {name}: peak memory", f"{megabytes:7.0f} MB", megabytes, MEGABYTE_LIMIT)
