"""AVI and raw DV against FFmpeg, which reads every packet and decodes none."""
import subprocess
from pathlib import Path

from harness import Bench


def fill(folder: Path) -> None:
    ffmpeg = ["ffmpeg", "-v", "error"]
    subprocess.run([*ffmpeg, "-f", "lavfi", "-i", "testsrc=s=720x576:r=25:d=1", "-f", "lavfi", "-i", "sine=d=1:r=48000",
                    "-ac", "2", "-pix_fmt", "yuv420p", "second.dv"], cwd=folder, check=True)
    (folder / "tape.dv").write_bytes((folder / "second.dv").read_bytes() * 40)
    subprocess.run([*ffmpeg, "-i", "tape.dv", "-c", "copy", "tape.avi"], cwd=folder, check=True)


def run(bench: Bench) -> None:
    if not bench.has("ffmpeg"):
        return
    folder = bench.folder("avi", fill)
    for title, name in (("Raw DV", "tape.dv"), ("DV in AVI", "tape.avi")):
        bench.compare(f"{title} against FFmpeg's demuxer",
                      f"{bench.assay} check --jobs 1 --digest none --format jsonl {folder / name}",
                      f"ffmpeg -v error -i {folder / name} -c copy -f null -", at_most=1)
