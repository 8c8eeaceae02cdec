"""Runs one of the project's own linters on a tree of one file."""
import subprocess
import tempfile
from pathlib import Path

from e2e import PROJECT


def faults_found_by(script, path, text):
    with tempfile.TemporaryDirectory() as root:
        Path(root, path).parent.mkdir(parents=True)
        Path(root, path).write_text(text)
        result = subprocess.run([PROJECT / "scripts" / script, path], cwd=root, text=True, capture_output=True)
    assert (result.returncode, result.stderr) == (1 if result.stdout else 0, ""), result
    return result.stdout
