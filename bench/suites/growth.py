"""Inputs whose cost could grow much faster than their size. Each is far larger than any in real use."""
import os
import subprocess
from pathlib import Path

from harness import Bench
from suites.scale import judge_time
from suites.scan import fresh_database, judge_memory, scan_command

SECONDS = 2
LEVELS = 5000


def numbered(pattern: str, count: int) -> str:
    return "".join(pattern.format(number) for number in range(count))


def fill_xml(folder: Path) -> None:
    defaults = numbered(' a{} CDATA "v"', 3000)
    attributes = numbered(' a{}="v"', 9500)
    namespaces = numbered(' xmlns:p{}="u:u"', 9500)
    documents = {
        "defaults": f"<!DOCTYPE r [<!ELEMENT r ANY><!ELEMENT e EMPTY><!ATTLIST e{defaults}>]><r>{'<e/>' * 12000}</r>",
        "names": f"<r>{numbered('<n{}/>', 450_000)}</r>",
        "attributes": f"<r>{f'<e{attributes}/>' * 100}</r>",
        "namespaces": f"<r{namespaces}>{'<p0:e/>' * 200_000}</r>",
    }
    for name, text in documents.items():
        (folder / f"{name}.xml").write_text(text)


def fill_deep(folder: Path) -> None:
    parent = os.open(folder, os.O_RDONLY)
    for _ in range(LEVELS):
        os.mkdir("d", dir_fd=parent)
        child = os.open("d", os.O_RDONLY, dir_fd=parent)
        os.close(parent)
        os.close(os.open("file", os.O_WRONLY | os.O_CREAT, dir_fd=child))
        parent = child
    os.close(parent)


def run(bench: Bench) -> None:
    for path in sorted(bench.folder("growth", fill_xml).iterdir()):
        judge_time(bench, f"XML with many {path.stem}", f"{bench.assay} check {path}", SECONDS)
    tree = bench.folder("deep", fill_deep)
    scan = scan_command(bench, tree)
    judge_time(bench, f"a scan of {LEVELS:,} levels", f"rm -f {fresh_database(bench)}*; {scan}", SECONDS)
    fresh_database(bench)
    judge_memory(bench, f"a scan of {LEVELS:,} levels", scan)
    subprocess.run(["rm", "-rf", tree], check=True)  # Python's own removal cannot go so deep.
