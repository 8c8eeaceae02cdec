"""Compressed audio: FLAC's --deep against flac -t, and the default depth against hashing the files."""
import subprocess
from pathlib import Path

from harness import Bench

SOURCES = {"cd": "-r 44100 -b 16", "master": "-r 96000 -b 24"}


def fill(folder: Path) -> None:
    for name, options in SOURCES.items():
        source = folder / f"{name}.wav"
        subprocess.run(["sox", "-V1", "-R", "-n", "-c", "2", *options.split(), source, "synth", "240", "pinknoise",
                        "brownnoise", "lowpass", "4000", "vol", "0.5"], check=True)
        subprocess.run(["flac", "--totally-silent", source], check=True)
        if name == "cd":
            subprocess.run(["lame", "--quiet", "-b", "320", source], check=True)
            subprocess.run(["oggenc", "--quiet", "-q", "9", source], check=True)
        source.unlink()


def run(bench: Bench) -> None:
    if not bench.has("sox", "flac", "lame", "oggenc", "md5sum"):
        return
    folder = bench.folder("audio", fill)
    ours = f"{bench.assay} check --jobs 1 --digest none --format jsonl"
    for name in SOURCES:
        file = folder / f"{name}.flac"
        bench.compare(f"FLAC, {name}: --deep against flac -t", f"{ours} --deep {file}", f"flac -s -t {file}", at_most=1)
    bench.compare("FLAC, MP3 and Ogg against md5sum", f"{ours} {folder}/*", f"md5sum {folder}/*", at_most=1)
