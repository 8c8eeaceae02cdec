"""Times assay and a peer in turn, and prints their ratio beside its target."""
import os
import shutil
import statistics
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Optional

PROJECT = Path(__file__).resolve().parent.parent
SHARED = PROJECT.parent / "shared"
FIRST_RELEASE = "2d3e4da"


@dataclass
class Bench:
    assay: Path
    work: Path
    rounds: int
    tree: Optional[Path] = None
    missed: list[str] = field(default_factory=list)

    def has(self, *programs: str) -> bool:
        """Whether the programs are installed; says so if they are not."""
        missing = [program for program in programs if not shutil.which(program)]
        if missing:
            print(f"skipped: not installed: {', '.join(missing)}")
        return not missing

    def folder(self, name: str, fill: Callable[[Path], None]) -> Path:
        """A folder of inputs, which `fill` makes the first time."""
        folder = self.work / name
        if not folder.exists():
            partial = self.work / f"{name}.partial"
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir(parents=True)
            fill(partial)
            partial.rename(folder)
        return folder

    def first_release(self) -> Path:
        """The program as it was first released, built from this clone's history."""
        def build(folder: Path) -> None:
            subprocess.run(f"git -C '{PROJECT}' archive {FIRST_RELEASE} | tar -x && cmake -S . -B build -G Ninja && "
                           "cmake --build build --target assay", shell=True, cwd=folder, check=True,
                           stdout=subprocess.DEVNULL)
        return self.folder(FIRST_RELEASE, build) / "build" / "assay"

    def seconds(self, command: str, cores: int) -> float:
        """Runs a shell command on the first `cores` CPUs. Exit statuses that only report findings are accepted."""
        cpus = os.sched_getaffinity(0)
        # The child inherits this. Setting it there would need a full fork of Python, which would be timed too.
        os.sched_setaffinity(0, sorted(cpus)[:cores])
        start = time.perf_counter()
        result = subprocess.run(command, shell=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        elapsed = time.perf_counter() - start
        os.sched_setaffinity(0, cpus)
        if result.returncode not in ((0, 1) if str(self.assay) in command else (0, 1, 3, 123)):
            raise SystemExit(f"{command}: exit {result.returncode}: {result.stderr.decode(errors='replace')[-400:]}")
        return elapsed

    def peak_memory(self, command: str) -> int:
        """In bytes: the sum of the peaks of the command's processes, or the largest one's as the kernel gives it."""
        process = subprocess.Popen(f"exec {command}", shell=True, stdout=subprocess.DEVNULL)
        peaks: dict[str, int] = {}
        while True:
            finished, status, usage = os.wait4(process.pid, os.WNOHANG)
            if finished:
                process.returncode = os.waitstatus_to_exitcode(status)
                if process.returncode not in (0, 1):
                    raise SystemExit(f"{command}: exit {process.returncode}")
                return 1024 * max(sum(peaks.values()), int(usage.ru_maxrss))
            with suppress(OSError, IndexError):
                if len(peaks) < 2:
                    children = subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True, text=True)
                    peaks = dict.fromkeys([str(process.pid), *children.stdout.split()], 0)
                for member in peaks:
                    peaks[member] = int(Path(f"/proc/{member}/status").read_text().split("VmHWM:")[1].split()[0])
            time.sleep(0.005)

    def compare(self, title: str, ours: str, peer: str, *, cores: int = 1, at_most: Optional[float] = None,
                before: Callable[[], None] = lambda: None) -> float:
        """Prints and returns the ratio of the median times, ours over the peer's. `before` runs ahead of each."""
        times: dict[str, list[float]] = {ours: [], peer: []}
        before()
        self.seconds(ours, cores)  # warms the cache for both
        for _ in range(self.rounds):
            for command, results in times.items():
                before()
                results.append(self.seconds(command, cores))
        our_time, peer_time = statistics.median(times[ours]), statistics.median(times[peer])
        ratio = our_time / peer_time
        shown = f"{ratio:.2f}x" if ratio >= 0.1 else f"1/{1 / ratio:.0f}"
        self.judge(title, f"{our_time:7.3f} s against {peer_time:7.3f} s = {shown:>6}", ratio, at_most)
        return ratio

    def judge(self, title: str, shown: str, value: float, at_most: Optional[float]) -> None:
        verdict = ""
        if at_most is not None:
            verdict = f"  {'meets' if value <= at_most else 'MISSES'} {at_most:.3g}"
            if value > at_most:
                self.missed.append(title)
        print(f"{title:<58} {shown}{verdict}", flush=True)
