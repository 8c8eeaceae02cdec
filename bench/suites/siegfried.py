"""`assay sf` on a real tree, against the FIDO that $FIDO names. The tree is that of --tree, or the shared corpus."""
import os
import shlex
import subprocess

from harness import SHARED, Bench


def run(bench: Bench) -> None:
    if "FIDO" not in os.environ or not SHARED.is_dir():
        print("skipped: it needs ../shared, and FIDO set to its launcher")
        return
    tree = shlex.quote(str(bench.tree or SHARED / "corpus"))
    assay = f"XDG_DATA_HOME={shlex.quote(str(bench.work / 'data'))} {shlex.quote(str(bench.assay))}"
    subprocess.run(f"{assay} signatures import {shlex.quote(str(SHARED / 'pronom' / 'v122'))}", shell=True, check=True,
                   stdout=subprocess.DEVNULL)
    bench.compare("sf -csv on a real tree: fido -recurse", f"{assay} sf -csv {tree}",
                  f"{os.environ['FIDO']} -q -recurse {tree}", cores=2, at_most=1 / 100)
