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


def our_rates(bench: Bench, folder: Path) -> dict[tuple[str, bool], float]:
    """Cold, in MB/s, by back end and by whether the reads are direct."""
    output = subprocess.check_output([bench.assay, "bench", folder, "--jobs", "1", "--format", "json"])
    return {(trial["io"], trial["direct"]): trial["megabytes_per_second"] for trial in json.loads(output)["trials"]
            if (trial["stage"], trial["cache"]) == ("read", "cold") and trial["io"] in ENGINES}


def fio_rate(folder: Path, io: str, is_direct: bool) -> float:
    engine, depth = ENGINES[io]
    output = subprocess.check_output(
        ["fio", "--name=read", "--filename=large.bin", "--readonly", "--rw=read", "--bs=512k", "--invalidate=1",
         f"--ioengine={engine}", f"--iodepth={depth}", f"--direct={is_direct:d}", "--output-format=json"], cwd=folder)
    return float(json.loads(output)["jobs"][0]["read"]["bw_bytes"]) / 1e6


def run(bench: Bench) -> None:
    if not bench.has("fio"):
        return
    folder = bench.folder("storage", make_file)
    rates: dict[tuple[str, bool], list[tuple[float, float]]] = {}
    for _ in range(bench.rounds):
        for flags, rate in our_rates(bench, folder).items():
            peer = statistics.median(fio_rate(folder, *flags) for _ in range(PASSES))
            rates.setdefault(flags, []).append((rate, peer))
    for (io, is_direct), pairs in rates.items():
        ours, peer = (statistics.median(pair[side] for pair in pairs) for side in range(2))
        gap = abs(ours / peer - 1)
        bench.judge(f"large file, cold, --io {io}{' --direct' * is_direct}: fio",
                    f"{ours:6.0f} MB/s against {peer:6.0f} MB/s, off by {gap:.2f}", gap, TOLERANCE)
