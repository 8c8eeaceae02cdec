"""`assay verify`: against a stored scan of a million files, and against coreutils when it reads the files."""
import csv
import hashlib
import random
import shlex
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from harness import Bench
from suites.scan import fresh_database, judge_memory, scan_command, standard_tree

MILLION = 1_000_000
FILE_COUNT = 4000
FILE_SIZE = 128 * 1024


def verify_command(bench: Bench, *arguments: object) -> str:
    return shlex.join(map(str, [bench.assay, "verify", *arguments]))


def require_pass(command: str) -> None:
    subprocess.run(command, shell=True, check=True, stdout=subprocess.DEVNULL)


def write_manifests(database: Path, checksums: Path, inventory: Path) -> None:
    with closing(sqlite3.connect(database)) as connection, checksums.open("w") as lines, inventory.open("w") as rows:
        writer = csv.writer(rows)
        writer.writerow(["path", "size", "md5", "mime"])
        for row in connection.execute("SELECT path, size, md5, mime FROM files ORDER BY path"):
            writer.writerow(row)
            lines.write(f"{row[2]}  {row[0]}\n")


def stored(bench: Bench, tree: Path) -> None:
    database = fresh_database(bench, "verify.db")
    require_pass(scan_command(bench, tree, "--db", str(database)))
    checksums, inventory = bench.work / "million.md5", bench.work / "million.csv"
    write_manifests(database, checksums, inventory)

    def before() -> None:
        fresh_database(bench)

    for manifest in (checksums, inventory):
        verify = verify_command(bench, manifest, "--root", tree, "--db", database)
        require_pass(verify)
        bench.compare(f"{manifest.name}, stored / the scan", verify, scan_command(bench, tree), cores=2, at_most=0.25,
                      before=before)
        judge_memory(bench, f"{manifest.name}, stored", verify)
    judge_memory(bench, "million.md5, stored, all files moved",
                 verify_command(bench, checksums, "--root", tree.parent, "--db", database))
    judge_memory(bench, "million.md5, read", verify_command(bench, checksums, "--root", tree))


def make_files(folder: Path) -> None:
    generator = random.Random(1)
    (folder / "tree").mkdir()
    with (folder / "list.md5").open("w") as md5, (folder / "list.sha256").open("w") as sha256:
        for number in range(FILE_COUNT):
            content = generator.randbytes(FILE_SIZE)
            (folder / "tree" / str(number)).write_bytes(content)
            md5.write(f"{hashlib.md5(content).hexdigest()}  {number}\n")
            sha256.write(f"{hashlib.sha256(content).hexdigest()}  {number}\n")


def reading(bench: Bench) -> None:
    folder = bench.folder("verify", make_files)
    for algorithm in ("md5", "sha256"):
        verify = verify_command(bench, folder / f"list.{algorithm}", "--root", folder / "tree", "--jobs", 1)
        require_pass(verify)
        bench.compare(f"files of 128 KiB / {algorithm}sum -c, one core", verify,
                      f"cd {shlex.quote(str(folder))}/tree && {algorithm}sum --quiet -c ../list.{algorithm}")


def accepting(bench: Bench, tree: Path) -> None:
    checksums = bench.work / "delivery.md5"
    subprocess.run(f"find . -type f -print0 | xargs -0 md5sum > {shlex.quote(str(checksums))}", shell=True, check=True,
                   cwd=tree)

    def before() -> None:
        fresh_database(bench)

    bench.compare(f"accepting {tree.name} as a delivery / a scan of it",
                  verify_command(bench, checksums, "--root", tree, "--delivery"), scan_command(bench, tree), cores=2,
                  at_most=1.1, before=before)


def run(bench: Bench) -> None:
    for kind in ("mixed", "small"):
        if delivery := standard_tree(bench, kind):
            accepting(bench, delivery)
    reading(bench)
    tree = standard_tree(bench, "small", str(MILLION))
    if tree:
        stored(bench, tree)
