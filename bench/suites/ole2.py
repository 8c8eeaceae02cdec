"""DOC and XLS: the default depth against hashing the files."""
import shutil
import subprocess
from pathlib import Path

from harness import Bench

# The lines of each source, and the number of copies.
SIZES = {"short": (300, 500), "long": (20000, 20)}


def fill_converted(folder: Path, targets: tuple[tuple[str, str], ...]) -> None:
    """`targets` pairs the extension of a source with that to which LibreOffice converts it."""
    work = folder / "work"
    work.mkdir()
    for name, (lines, copies) in SIZES.items():
        for source, target in targets:
            path = work / f"{name}.{source}"
            path.write_text("".join(f"{line},{line / 7},Line {line} of a plain office file\n" for line in range(lines)))
            subprocess.run(["soffice", f"-env:UserInstallation={work.resolve().as_uri()}/profile", "--headless",
                            "--convert-to", target, "--outdir", work, path], check=True, capture_output=True)
            for number in range(copies):
                shutil.copy(work / f"{name}.{target}", folder / f"{name}-{number}.{target}")
    shutil.rmtree(work)


def run(bench: Bench) -> None:
    if not bench.has("soffice", "sha256sum"):
        return
    folder = bench.folder("ole2", lambda folder: fill_converted(folder, (("txt", "doc"), ("csv", "xls"))))
    ours = f"{bench.assay} check --jobs 1 --digest none --format jsonl"
    for extension in ("doc", "xls"):
        files = f"{folder}/*.{extension}"
        bench.compare(f"{extension.upper()} against sha256sum", f"{ours} {files}", f"sha256sum {files}", at_most=1)
