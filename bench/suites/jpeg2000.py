"""JPEG 2000: the default depth against jpylyzer, and --deep against OpenJPEG's own decoder."""
import random
import shutil
import subprocess
from pathlib import Path

from harness import Bench

FILE_COUNT = 1000
DEEP_FILE_COUNT = 40
WIDTH, HEIGHT = 1400, 1000
# Access copies as libraries make them, of about 200 KB.
PROFILES = [
    "-I -r 160,80,40,20 -p RPCL -t 1024,1024 -c [256,256],[256,256],[128,128] -SOP -EPH -M 32",
    "-I -r 20",
    "-r 80,40,20 -p RPCL -t 512,512 -TP R -TLM -PLT",
    "-I -r 40,20 -p CPRL -b 32,32",
]


def fill(folder: Path, count: int) -> None:
    noise = random.Random(1).randbytes(3 * WIDTH * HEIGHT)
    pixels = bytes((index // 3 % WIDTH // 8 + (byte >> 3)) % 256 for index, byte in enumerate(noise))
    source = folder / "source.ppm"
    source.write_bytes(b"P6\n%d %d\n255\n" % (WIDTH, HEIGHT) + pixels)
    for index in range(count):
        path = folder / f"{index:04}.jp2"
        if index < len(PROFILES):
            subprocess.run(["opj_compress", "-i", str(source), "-o", str(path), *PROFILES[index].split()],
                           check=True, capture_output=True)
        else:
            shutil.copyfile(folder / f"{index % len(PROFILES):04}.jp2", path)
    source.unlink()


def run(bench: Bench) -> None:
    if not bench.has("opj_compress", "opj_decompress", "jpylyzer"):
        return
    check = f"{bench.assay} check --jobs 1 --digest none --format jsonl"
    many = bench.folder("jpeg2000", lambda folder: fill(folder, FILE_COUNT))
    bench.compare("JPEG 2000, 1,000 files: default against jpylyzer", f"{check} {many}", f"jpylyzer {many}/*.jp2",
                  at_most=1 / 20)
    few = bench.folder("jpeg2000-deep", lambda folder: fill(folder, DEEP_FILE_COUNT))
    decode = f'opj_decompress -quiet -i "$file" -o {bench.work}/jpeg2000.raw'
    bench.compare("JPEG 2000: --deep against opj_decompress", f"{check} --deep {few}",
                  f"for file in {few}/*.jp2; do {decode}; done")
