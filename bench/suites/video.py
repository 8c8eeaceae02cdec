"""FFV1 in Matroska, 720x576 at 10 bits, warm: the default check against MediaConch, and --deep against FFmpeg."""
import shlex
import subprocess
from pathlib import Path

from harness import Bench

# Softened, and with noise in the low bits, so that it compresses about as a tape transfer does.
PICTURES = "testsrc2=size=720x576:rate=25:duration=12,format=yuv422p10le,noise=alls=6:allf=t,gblur=sigma=0.8"


def write_master(folder: Path) -> None:
    subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", PICTURES, "-f", "lavfi", "-i",
                    "sine=sample_rate=48000:duration=12", "-pix_fmt", "yuv422p10le", "-c:v", "ffv1", "-level", "3",
                    "-g", "1", "-slices", "16", "-slicecrc", "1", "-c:a", "pcm_s24le", str(folder / "master.mkv")],
                   check=True)


def run(bench: Bench) -> None:
    if not bench.has("ffmpeg"):
        return
    master = shlex.quote(str(bench.folder("video", write_master) / "master.mkv"))
    check = f"{shlex.quote(str(bench.assay))} check --digest none --format jsonl"
    if bench.has("mediaconch"):
        bench.compare("FFV1 against mediaconch (it decodes; our default does not)", f"{check} --jobs 1 {master}",
                      f"mediaconch --Force --ParseSpeed=1 {master}", at_most=1 / 100)
    bench.compare("FFV1 --deep against ffmpeg -threads 2, on 2 cores", f"{check} --jobs 2 --deep {master}",
                  f"ffmpeg -v error -nostdin -threads 2 -i {master} -f null -", cores=2, at_most=1.15)
