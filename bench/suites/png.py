"""PNG: --deep against pngcheck, which also inflates the pixels and checks each row's filter type."""
import functools
import shutil
import subprocess
from pathlib import Path

from harness import Bench

# The size, ImageMagick's options, and the number of copies.
KINDS = {
    "photos": ("1600x1200", ["-depth", "8"], 25),
    "palettes": ("1600x1200", ["-colors", "200"], 50),
    "icons": ("48x48", ["-depth", "8"], 5000),
}


def fill(size: str, options: list[str], copies: int, folder: Path) -> None:
    first = folder / "0.png"
    subprocess.run(["convert", "-size", size, "-seed", "1", "plasma:", *options, str(first)], check=True)
    for number in range(1, copies):
        shutil.copy(first, folder / f"{number}.png")


def run(bench: Bench) -> None:
    if not bench.has("convert", "pngcheck"):
        return
    check = f"{bench.assay} check --jobs 1 --digest none --deep --format jsonl"
    for kind, recipe in KINDS.items():
        folder = bench.folder(f"png-{kind}", functools.partial(fill, *recipe))
        bench.compare(f"{kind}: --deep against pngcheck", f"{check} {folder}", f"pngcheck -q {folder}/*", at_most=1.0)
