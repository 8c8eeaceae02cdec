"""What PRONOM's signatures add to a scan, and to one call of `assay check`."""
from harness import SHARED, Bench

from suites.scan import scan_command, standard_tree

CALLS = 100
ADDED_SECONDS = 0.003


def run(bench: Bench) -> None:
    signatures = str(SHARED / "pronom" / "v122")
    for kind in ("mixed", "small"):
        tree = standard_tree(bench, kind)
        if not tree:
            return
        fresh = f"rm -f {bench.work / 'scan.db'}*; "
        bench.compare(f"{kind} with signatures, against without",
                      fresh + scan_command(bench, tree, "--signatures", signatures),
                      fresh + scan_command(bench, tree, "--signatures", "none"), cores=2, at_most=1.1)
    path = bench.work / "one.txt"
    path.write_text("A line of text.\n")
    loop = f"for call in $(seq {CALLS}); do {bench.assay} check {path} --signatures"
    times = [min(bench.seconds(f"{loop} {choice}; done", 2) for _ in range(5)) for choice in (signatures, "none")]
    added = (times[0] - times[1]) / CALLS
    bench.judge("the time that signatures add to one check", f"{added * 1000:.1f} ms", added, ADDED_SECONDS)
