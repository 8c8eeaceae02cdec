"""One call on one small TIFF, as a pipeline makes for each file, against the JHOVE that $JHOVE names."""
import os
import shlex
import subprocess
from pathlib import Path

from harness import Bench


def make_picture(folder: Path) -> None:
    subprocess.run(["convert", "-seed", "1", "-size", "320x240", "plasma:", "-depth", "8", "-compress", "lzw",
                    "small.tif"], cwd=folder, check=True)


def run(bench: Bench) -> None:
    if "JHOVE" not in os.environ:
        print("skipped: set JHOVE to its launcher")
    elif bench.has("convert"):
        arguments = f"-h xml -m TIFF-hul {shlex.quote(str(bench.folder('jhove', make_picture) / 'small.tif'))}"
        bench.compare("one small TIFF: jhove -h xml -m TIFF-hul", f"{shlex.quote(str(bench.assay))} jhove {arguments}",
                      f"{os.environ['JHOVE']} {arguments}", cores=2, at_most=1 / 30)
