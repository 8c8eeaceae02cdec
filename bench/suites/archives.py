"""Archives: --deep against the testers of unzip and gzip, which also inflate everything and compare the CRCs."""
import functools
import gzip
import random
import zipfile
from pathlib import Path

from harness import Bench

# The size of a member, the members in a ZIP, and the number of members in all.
KINDS = {"large": (20_000_000, 2, 8), "small": (6_000, 500, 20_000)}


def fill(size: int, per_archive: int, count: int, folder: Path) -> None:
    """Words drawn from a vocabulary compress about as well as prose."""
    chance = random.Random(1)
    words = [chance.randbytes(chance.randrange(1, 6)).hex() for _ in range(5000)]
    text = " ".join(chance.choices(words, k=size // 6)).encode()[:size]
    packed = gzip.compress(text, 6)
    (folder / "gz").mkdir()
    for number in range(count):
        (folder / "gz" / f"{number}.gz").write_bytes(packed)
    with zipfile.ZipFile(folder / "0.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(per_archive):
            archive.writestr(f"{number}.txt", text)
    for number in range(1, count // per_archive):
        (folder / f"{number}.zip").write_bytes((folder / "0.zip").read_bytes())


def run(bench: Bench) -> None:
    if not bench.has("unzip", "gzip"):
        return
    check = f"{bench.assay} check --jobs 1 --digest none --deep --format jsonl"
    for kind, recipe in KINDS.items():
        folder = bench.folder(f"archives-{kind}", functools.partial(fill, *recipe))
        bench.compare(f"{kind} members: --deep against unzip -t", f"{check} {folder}/*.zip",
                      f"unzip -tqq '{folder}/*.zip'", at_most=1.0)
        bench.compare(f"{kind} files: --deep against gzip -t", f"{check} {folder}/gz", f"gzip -rt {folder}/gz",
                      at_most=1.0)
