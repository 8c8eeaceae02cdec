"""The large-file read rate of `assay bench`, against fio's for the same pattern."""
import json
import os
import statistics
import subprocess
from pathlib import Path

from harness import Bench

MEBIBYTE = 1 << 20
FILE_MEBIBYTES = 2048
TOLERANCE = 0.15
PASSES = 7  # as many as assay takes the median of

# For each back end: fio's engine, and the reads that a worker has in flight.
ENGINES = {"uring": ("io_uring", 2), "pread": ("psync", 1)}


def make_file(folder: Path) -> None:
    with (folder / "large.bin").open("wb") as file:
        for _ in range(FILE_MEBIBYTES):
            file.write(os.urandom(MEBIBYTE))
        file.flush()
        os.fsync(file.fileno())


def fill_cache(folder: Path) -> None:
    """Both sides start with the file cached, evict it, and so read into memory that was just in use.

    A virtual machine may hand memory that lies free for two seconds back to its host. A buffered read into such
    memory measures the host's page faults and not the storage, whichever program makes it.
    """
    subprocess.run(["cat", folder / "large.bin"], stdout=subprocess.DEVNULL, check=True)


def our_rates(bench: Bench, folder: Path, io: str) -> dict[bool, float]:
    """Cold, in MB/s, by whether the reads are direct. With one back end, the buffered trial is the first."""
    fill_cache(folder)
    output = subprocess.check_output([bench.assay, "bench", folder, "--io", io, "--jobs", "1", "--format", "json"])
    return {trial["direct"]: trial["megabytes_per_second"] for trial in json.loads(output)["trials"]
            if (trial["stage"], trial["cache"]) == ("read", "cold")}


def fio_pass(folder: Path, io: str, is_direct: bool) -> float:
    engine, depth = ENGINES[io]
    output = subprocess.check_output(
        ["fio", "--name=read", "--filename=large.bin", "--readonly", "--rw=read", "--bs=512k", "--invalidate=1",
         f"--ioengine={engine}", f"--iodepth={depth}", f"--direct={is_direct:d}", "--output-format=json"], cwd=folder)
    return float(json.loads(output)["jobs"][0]["read"]["bw_bytes"]) / 1e6


def fio_rate(folder: Path, io: str, is_direct: bool) -> float:
    fill_cache(folder)
    return statistics.median(fio_pass(folder, io, is_direct) for _ in range(PASSES))


def run(bench: Bench) -> None:
    if not bench.has("fio"):
        return
    folder = bench.folder("storage", make_file)
    rates: dict[tuple[str, bool], list[tuple[float, float]]] = {}
    for _ in range(bench.rounds):
        for io in ENGINES:
            for is_direct, rate in our_rates(bench, folder, io).items():
                rates.setdefault((io, is_direct), []).append((rate, fio_rate(folder, io, is_direct)))
    for (io, is_direct), pairs in rates.items():
        ours, peer = (statistics.median(pair[side] for pair in pairs) for side in range(2))
        gap = abs(ours / peer - 1)
        bench.judge(f"large file, cold, --io {io}{' --direct' * is_direct}: fio",
                    f"{ours:6.0f} MB/s against {peer:6.0f} MB/s, off by {gap:.2f}", gap, TOLERANCE)
