"""`assay mediaconch` passes and fails the files that MediaConch does, but for those that the manual lists."""
import re
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from interop import ASSAY, InteropTest, needs

PROJECT = Path(__file__).resolve().parents[2]
CORPUS = PROJECT.parent / "shared" / "corpus" / "mediaconch"


@needs("mediaconch")
@unittest.skipUnless(CORPUS.is_dir(), "../shared is absent")
class MediaConchTest(InteropTest):
    def fails(self, *command):
        report = ElementTree.fromstring(self.run_tool(*command, "-mc", "-fx", "-iv", "4", "--Force"))
        return any(test.get("outcome") != "pass" for test in report.iterfind(".//{*}test"))

    def test_the_outcomes_differ_only_where_the_manual_says(self):
        table = (PROJECT / "docs" / "stand-ins.md").read_text().split("### Agreement with MediaConch")[1]
        different = {path.name for path in CORPUS.rglob("*.mkv")
                     if self.fails(ASSAY, "mediaconch", path) != self.fails("mediaconch", path)}
        self.assertEqual(different, set(re.findall(r"`([^`]+\.mkv)`", table)))
