"""WAVE and AIFF: the default depth against hashing the files, and --deep against decoding them."""
import subprocess
from pathlib import Path

from harness import Bench

ENCODINGS = {"pcm.wav": "-b 24", "float.wav": "-e float -b 32", "pcm.aiff": "-b 16"}


def fill(folder: Path) -> None:
    for name, encoding in ENCODINGS.items():
        subprocess.run(["sox", "-R", "-n", "-r", "48000", "-c", "2", *encoding.split(), str(folder / name),
                        "synth", "180", "pinknoise"], check=True)


def run(bench: Bench) -> None:
    if not bench.has("sox", "md5sum"):
        return
    folder = bench.folder("wave", fill)
    ours = f"{bench.assay} check --jobs 1 --digest none --format jsonl"
    bench.compare("WAVE and AIFF against md5sum", f"{ours} {folder}/*", f"md5sum {folder}/*", at_most=1)
    bench.compare("WAVE and AIFF, --deep, against SoX", f"{ours} --deep {folder}/*", f"sox {folder}/* -n", at_most=1)
