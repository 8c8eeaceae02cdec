"""Today's program beside the first release, on the jobs of the suites scan, start and jhove."""
import shlex

from harness import Bench
from suites import jhove, start
from suites.scan import TARGETS, fresh_database, scan_command, standard_tree

AT_MOST = 1.05


def beside_release(bench: Bench, title: str, command: str) -> None:
    def forget_scans() -> None:
        fresh_database(bench)
    bench.compare(title, command, command.replace(str(bench.assay), str(bench.first_release())), cores=2,
                  at_most=AT_MOST, before=forget_scans)


def run(bench: Bench) -> None:
    for kind in TARGETS:
        if tree := standard_tree(bench, kind):
            for io in ["auto", "pread"]:
                beside_release(bench, f"{kind}, warm, --io {io}", scan_command(bench, tree, "--io", io))
    if not bench.has("convert", "tiff2pdf"):
        return
    loop = f"for call in $(seq {start.CALLS}); do {bench.assay}"
    for path in sorted(bench.folder("start", start.fill).iterdir()):
        beside_release(bench, f"{start.CALLS} calls of check on {path.name}",
                       f"{loop} check {shlex.quote(str(path))}; done")
    picture = bench.folder("jhove", jhove.make_picture) / "small.tif"
    beside_release(bench, f"{start.CALLS} calls of jhove on a TIFF",
                   f"{loop} jhove -h xml -m TIFF-hul {shlex.quote(str(picture))}; done")
