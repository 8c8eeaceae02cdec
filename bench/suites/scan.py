"""A whole scan, against tools that only hash or only read; and what it costs in memory and database."""
import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Optional

from harness import SHARED, Bench

MEGABYTE = 1_000_000
MEMORY_LIMIT = 256
LARGE_FILE = 10_000_000_000

# For each tree: at most this share of md5sum's time when warm, and of cat's when cold.
TARGETS = {"mixed": (0.6, 1.1), "small": (0.9, 0.8)}


def standard_tree(bench: Bench, kind: str, *amount: str) -> Optional[Path]:
    maker = SHARED / "tools" / "make_tree.py"
    if not maker.exists():
        print("skipped: ../shared is absent; name a tree with --tree")
        return None

    def fill(folder: Path) -> None:
        subprocess.run([sys.executable, maker, kind, folder, *amount], check=True)
    return bench.folder("-".join([kind, *amount]), fill)


def drop_caches(tree: Path) -> None:
    """Root can drop names and inodes too. Anyone else can drop only the files' content."""
    os.sync()
    try:
        Path("/proc/sys/vm/drop_caches").write_text("3")
    except OSError:
        for path in tree.rglob("*"):
            if path.is_file() and os.access(path, os.R_OK):
                with path.open("rb") as file:
                    os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def fresh_database(bench: Bench, name: str = "scan.db") -> Path:
    for path in bench.work.glob(f"{name}*"):
        path.unlink()
    return bench.work / name


def scan_command(bench: Bench, tree: Path, *options: str) -> str:
    return shlex.join(map(str, [bench.assay, "scan", tree, "--db", bench.work / "scan.db", "-q", "--digest", "md5",
                                *options]))


def compare_tree(bench: Bench, name: str, tree: Path) -> None:
    warm_target, cold_target = TARGETS.get(name, (None, None))
    files = f"find {shlex.quote(str(tree))} -type f -print0 | xargs -0"

    def warm() -> None:
        fresh_database(bench)

    def cold() -> None:
        fresh_database(bench)
        drop_caches(tree)
        # Both sides are timed on the tree alone, not on loading their programs.
        bench.seconds(f"{bench.assay} check {bench.assay} /usr/bin/cat; find --version | xargs true", 1)

    for io in ["auto", "pread", "mmap"]:
        ours = scan_command(bench, tree, "--io", io)
        bench.compare(f"{name}, warm, --io {io}: xargs -P2 md5sum", ours, f"{files} -P2 md5sum", cores=2,
                      at_most=warm_target if io == "auto" else None, before=warm)
    if name == "mixed" and "JHOVE" in os.environ:
        bench.compare("mixed, warm: jhove -k -h XML", scan_command(bench, tree),
                      f"{os.environ['JHOVE']} -k -h XML {shlex.quote(str(tree))}", cores=2, at_most=1 / 50, before=warm)
    for io in ["auto", "pread"]:
        bench.compare(f"{name}, cold, --io {io}: xargs -P16 cat", scan_command(bench, tree, "--io", io),
                      f"{files} -P16 cat", cores=2, at_most=cold_target if io == "auto" else None, before=cold)


def judge_memory(bench: Bench, title: str, command: str) -> None:
    megabytes = bench.peak_memory(command) / MEGABYTE
    bench.judge(f"{title}: peak memory", f"{megabytes:7.0f} MB", megabytes, MEMORY_LIMIT)


def make_large_file(folder: Path) -> None:
    with (folder / "large.bin").open("wb") as file:
        file.write(b"\1\2\3\4")
        file.truncate(LARGE_FILE)


def run(bench: Bench) -> None:
    trees = {"tree": bench.tree} if bench.tree else {}
    for kind in [] if bench.tree else TARGETS:
        if made := standard_tree(bench, kind):
            trees[kind] = made
    for name, tree in trees.items():
        compare_tree(bench, name, tree)
        database = fresh_database(bench)
        judge_memory(bench, name, scan_command(bench, tree))
        each = database.stat().st_size / sum(len(names) for _, _, names in os.walk(tree))
        bench.judge(f"{name}: database", f"{each:7.0f} bytes a file", each, 300 if name == "small" else None)
    if not bench.tree:
        judge_memory(bench, "a 10 GB file", scan_command(bench, bench.folder("large", make_large_file)))
