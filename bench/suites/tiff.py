"""TIFF with --deep against `tiffinfo -D`, for each common compression."""
import os
import subprocess
from functools import partial
from pathlib import Path

from harness import Bench

COPIES = 40

# The picture, and the options of tiffcp.
KINDS = {
    "uncompressed": ("colour", "-c none"),
    "LZW": ("colour", "-c lzw"),
    "LZW with a predictor": ("colour", "-c lzw:2"),
    "LZW in one strip": ("colour", "-c lzw:2 -r 2000"),
    "Deflate": ("colour", "-c zip:2"),
    "PackBits": ("colour", "-c packbits"),
    "JPEG": ("colour", "-c jpeg:r -r 16"),
    "Group 4": ("bilevel", "-c g4 -r 8000"),
}


def make_pictures(folder: Path) -> None:
    source = ["convert", "-seed", "1", "-size", "2000x1500", "plasma:", "-depth", "8", "-compress", "none"]
    subprocess.run([*source, "colour.tif"], cwd=folder, check=True)
    subprocess.run(["convert", "colour.tif", "-resize", "200%", "-colorspace", "gray", "-lat", "25x25", "-type",
                    "bilevel", "-depth", "1", "bilevel.tif"], cwd=folder, check=True)


def make_copies(picture: Path, options: str, folder: Path) -> None:
    subprocess.run(["tiffcp", *options.split(), str(picture), "0.tif"], cwd=folder, check=True)
    for number in range(1, COPIES):
        os.link(folder / "0.tif", folder / f"{number}.tif")


def run(bench: Bench) -> None:
    if not bench.has("convert", "tiffcp", "tiffinfo"):
        return
    pictures = bench.folder("tiff-pictures", make_pictures)
    for title, (picture, options) in KINDS.items():
        name = "tiff-" + title.lower().replace(" ", "-")
        folder = bench.folder(name, partial(make_copies, pictures / f"{picture}.tif", options))
        bench.compare(f"TIFF --deep against tiffinfo -D: {title}",
                      f"{bench.assay} check --jobs 1 --digest none --deep --format jsonl {folder}/*.tif",
                      f"tiffinfo -D {folder}/*.tif", at_most=1.0)
