"""`assay verify`: against a stored scan of a million files, and against coreutils when it reads the files."""
import hashlib
import os
import random
import subprocess
from functools import partial
from pathlib import Path
from shlex import quote

from harness import Bench

MEMORY_MB = 256


def fill(folder: Path, files: int, size: int) -> None:
    """A tree, with its checksum lists and an inventory beside it."""
    block = random.Random(1).randbytes(size)
    with (open(folder / "list.md5", "w") as md5, open(folder / "list.sha256", "w") as sha256,
          open(folder / "inventory.csv", "w") as inventory):
        inventory.write("path,size,sha256,mime\n")
        for number in range(files):
            name = f"collection-{number // 100_000:02}/box-{number // 1000:04}/page-{number:07}.txt"
            if number % 1000 == 0:
                (folder / "tree" / name).parent.mkdir(parents=True)
            content = name.encode() + block
            (folder / "tree" / name).write_bytes(content)
            digest = hashlib.sha256(content).hexdigest()
            md5.write(f"{hashlib.md5(content).hexdigest()}  {name}\n")
            sha256.write(f"{digest}  {name}\n")
            inventory.write(f"{name},{len(content)},{digest},text/plain\n")


def judge_memory(bench: Bench, title: str, command: str, exits: int = 0) -> None:
    """The peak of the largest process. This is also where the verdict is checked."""
    process = subprocess.Popen(f"exec {command}", shell=True, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != exits:
        raise SystemExit(f"{command}: exit {process.returncode}, not {exits}")
    megabytes = usage.ru_maxrss * 1024 / 1e6
    bench.judge(title, f"{megabytes:7.0f} MB", megabytes, MEMORY_MB)


def stored(bench: Bench) -> None:
    folder = bench.folder("verify-million", partial(fill, files=1_000_000, size=0))
    assay, home = quote(str(bench.assay)), quote(str(folder))
    scan = f"rm -f {home}/timed.db*; {assay} scan {home}/tree --quiet --db {home}/timed.db"
    subprocess.run(f"{scan} && mv {home}/timed.db {home}/scan.db", shell=True, check=True)
    for name in ("list.sha256", "inventory.csv"):
        verify = f"{assay} verify {home}/{name} --db {home}/scan.db"
        judge_memory(bench, f"{name}, a million rows, stored: memory", verify)
        bench.compare(f"{name}, a million rows, stored / the scan", verify, scan, cores=2, at_most=0.25)
    verify = f"{assay} verify {home}/list.sha256"
    judge_memory(bench, "a million files, read: memory", f"{verify} --root {home}/tree")
    judge_memory(bench, "a million files, all moved, stored: memory", f"{verify} --root {home} --db {home}/scan.db", 1)


def reading(bench: Bench) -> None:
    folder = bench.folder("verify-files", partial(fill, files=4000, size=128 * 1024))
    assay, home = quote(str(bench.assay)), quote(str(folder))
    for algorithm in ("md5", "sha256"):
        verify = f"{assay} verify {home}/list.{algorithm} --root {home}/tree --jobs 1"
        judge_memory(bench, f"4,000 files of 128 KiB, {algorithm}: memory", verify)
        bench.compare(f"4,000 files of 128 KiB / {algorithm}sum -c, one core", verify,
                      f"cd {home}/tree && {algorithm}sum --quiet -c ../list.{algorithm}")


def run(bench: Bench) -> None:
    reading(bench)
    stored(bench)
