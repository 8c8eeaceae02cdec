"""DOCX, XLSX, ODT and ODS: the default depth, with SHA-256, against hashing the files."""
from harness import Bench

from suites.ole2 import fill_converted

TARGETS = (("txt", "docx"), ("csv", "xlsx"), ("txt", "odt"), ("csv", "ods"))


def run(bench: Bench) -> None:
    if not bench.has("soffice", "sha256sum"):
        return
    folder = bench.folder("office", lambda folder: fill_converted(folder, TARGETS))
    ours = f"{bench.assay} check --jobs 1 --format jsonl"
    for _, extension in TARGETS:
        for size in ("short", "long"):
            files = f"{folder}/{size}-*.{extension}"
            bench.compare(f"{size} {extension.upper()} against sha256sum", f"{ours} {files}", f"sha256sum {files}",
                          at_most=1)
