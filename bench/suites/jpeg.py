"""JPEG: --deep against jpeginfo, which decodes with the same library, and the default against a plain read."""
import functools
import shutil
import subprocess
from pathlib import Path

from harness import Bench

COPIES = 100
KINDS = {"baseline": [], "restarts": ["-restart", "1"], "progressive": ["-progressive"]}


def fill(options: list[str], folder: Path) -> None:
    source = subprocess.run(["convert", "-size", "1600x1200", "-seed", "1", "plasma:", "-depth", "8", "ppm:-"],
                            stdout=subprocess.PIPE, check=True).stdout
    first = folder / "0.jpg"
    subprocess.run(["cjpeg", "-quality", "90", *options, "-outfile", str(first)], input=source, check=True)
    for number in range(1, COPIES):
        shutil.copy(first, folder / f"{number}.jpg")


def run(bench: Bench) -> None:
    if not bench.has("convert", "cjpeg", "jpeginfo"):
        return
    check = f"{bench.assay} check --jobs 1 --digest none --format jsonl"
    for kind, options in KINDS.items():
        folder = bench.folder(f"jpeg-{kind}", functools.partial(fill, options))
        bench.compare(f"{kind}: --deep against jpeginfo -c", f"{check} --deep {folder}", f"jpeginfo -c {folder}/*",
                      at_most=1.0)
        bench.compare(f"{kind}: default against cat", f"{check} {folder}", f"cat {folder}/*")
