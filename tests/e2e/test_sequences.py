"""Sequences of DPX frames: their gaps, and the frames that differ."""
import csv
import struct

from e2e import EndToEndTest


def dpx(width=2):
    header = bytearray(1664)
    struct.pack_into(">4sI8sI", header, 0, b"SDPX", 1664, b"V2.0", 1664 + 4 * width)
    struct.pack_into(">HII", header, 770, 1, width, 1)
    struct.pack_into(">BBBBHHI", header, 800, 50, 1, 1, 10, 1, 0, 1664)
    return bytes(header) + b"\1" * 4 * width


class SequencesTest(EndToEndTest):
    def write_reels(self):
        for number in set(range(900, 1101)) - {950, 951, 1050}:
            self.write(f"a/<r1>_{number}.dpx", dpx(3 if number in (900, 1000, 1001) else 2))
        self.write("a/<r1>_960.dpx", b"")
        for number in range(3):
            self.write(f"b/{number:04}.dpx", dpx())
            self.write(f"b/note{2 * number}.txt")
        self.write("b/single7.dpx", dpx())

    def rows(self, *options):
        rows = list(csv.reader(self.text("report", "sequences", "--format=csv", *options).splitlines()))
        return [(row[0].split("/")[-1], *row[1:5], row[5][:3]) for row in rows[1:]]

    def test_the_view_lists_each_sequence_and_its_faults(self):
        self.write_reels()
        self.scanned()
        name = "<r1>_###.dpx"
        whole = ("####.dpx", "sequence", "0", "2", "3", "2x1")
        self.assertEqual(self.rows(), [
            (name, "sequence", "900", "1100", "198", "2x1"), (name, "different", "900", "900", "1", "3x1"),
            (name, "missing", "950", "951", "2", ""), (name, "different", "1000", "1001", "2", "3x1"),
            (name, "missing", "1050", "1050", "1", ""), whole])
        self.assertEqual(self.rows("--folder", "b"), [whole])
        self.assertEqual(self.rows("--status", "valid"), self.rows())

    def test_summaries_and_the_page_show_only_the_faults(self):
        self.write_reels()
        for command in "check", "scan":
            output = self.text(command, "tree", exits=(0, 1))
            self.assertRegex(output, r"missing +950 +951 +2")
            self.assertNotIn("b/####", output)
        self.assertIn("&lt;r1&gt;_###.dpx", self.text("export", "--format=html"))

    def test_frames_that_were_picked_have_no_gaps(self):
        paths = [self.write(f"{number}.dpx", dpx()) for number in (1, 3)]
        self.assertIn("missing", self.text("check", "tree"))
        self.assertNotIn("missing", self.text("check", *paths))
        self.assertNotIn("No problems", self.text("scan", "tree"))
        (self.home / "list").write_text("".join(f"{path}\n" for path in paths))
        self.text("scan", "--files-from", "list")
        self.assertIn("not judged", self.text("report", "sequences"))
