"""One call on one small TIFF, as a pipeline makes for each file, against the JHOVE that $JHOVE names."""
import os
import shlex
import subprocess
from pathlib import Path

from harness import Bench

CALLS = 10  # so that starting the shell is little of the time


def make_picture(folder: Path) -> None:
    subprocess.run(["convert", "-seed", "1", "-size", "320x240", "plasma:", "-depth", "8", "-compress", "lzw",
                    "small.tif"], cwd=folder, check=True)


def run(bench: Bench) -> None:
    if "JHOVE" not in os.environ:
        print("skipped: set JHOVE to its launcher")
    elif bench.has("convert"):
        arguments = f"-h xml -m TIFF-hul {shlex.quote(str(bench.folder('jhove', make_picture) / 'small.tif'))}"
        loop = f"for call in $(seq {CALLS}); do"
        bench.compare(f"{CALLS} calls on a small TIFF: jhove -h xml -m TIFF-hul",
                      f"{loop} {shlex.quote(str(bench.assay))} jhove {arguments}; done",
                      f"{loop} {os.environ['JHOVE']} {arguments}; done", cores=2, at_most=1 / 30)
