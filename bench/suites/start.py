"""Starting up: one call of `assay check` on one small file, as a pipeline makes it."""
import subprocess
from pathlib import Path

from harness import Bench

CALLS = 100
PICTURES = ("small.tif", "small.jpg", "small.png", "small.pdf")


def fill(folder: Path) -> None:
    subprocess.run(["convert", "-seed", "1", "-size", "64x64", "plasma:", "-depth", "8",
                    str(folder / PICTURES[0])], check=True)
    for name in PICTURES[1:3]:
        subprocess.run(["convert", str(folder / PICTURES[0]), str(folder / name)], check=True)
    subprocess.run(["tiff2pdf", "-o", str(folder / PICTURES[3]), str(folder / PICTURES[0])], check=True)
    (folder / "small.txt").write_text("A line of text.\n" * 200)
    (folder / "small.xml").write_text('<?xml version="1.0"?>\n<list>' + "<item>one</item>" * 200 + "</list>\n")
    (folder / "unknown.bin").write_bytes(bytes(range(256)) * 16)


def run(bench: Bench) -> None:
    if not bench.has("convert", "tiff2pdf", "md5sum"):
        return
    for path in sorted(bench.folder("start", fill).iterdir()):
        loop = f"for call in $(seq {CALLS}); do"
        bench.compare(f"{CALLS} calls on {path.name}, against md5sum", f"{loop} {bench.assay} check {path}; done",
                      f"{loop} md5sum {path}; done", cores=2, at_most=10)
