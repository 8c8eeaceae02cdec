"""`assay verify VIDEO --framemd5 FILE`, against what FFmpeg writes."""
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from manifests import VerifyTest

PICTURES = "-f lavfi -i testsrc2=size=64x48:rate=10:duration=0.6"


@unittest.skipUnless(shutil.which("ffmpeg"), "ffmpeg is not installed")
class FramesTest(VerifyTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        for arguments in [f"{PICTURES} -f lavfi -i sine=duration=0.6 -c:v ffv1 -level 3 -g 1 -c:a pcm_s16le a.mkv "
                          "-map 0 -map 0 -c:v:0 ffv1 -level 3 -g 1 -c:v:1 mjpeg two.mkv",
                          "-i a.mkv -f framemd5 a.md5 -c copy -f framemd5 packets.md5"]:
            subprocess.run(["ffmpeg", "-v", "error", *arguments.split()], cwd=cls.folder, check=True)
        cls.listed = (cls.folder / "a.md5").read_text().splitlines(keepends=True)
        cls.frames = [line for line in cls.listed if line.startswith("0,")]

    def frame_results(self, lines, video="a.mkv"):
        results = self.lines("verify", self.folder / video, "--framemd5", self.save("".join(lines)),
                             "--format", "jsonl", exits=1)
        return [(result["result"], result.get("frame")) for result in results]

    def test_all_frames_match_and_the_audio_is_noted(self):
        run = self.assay("verify", self.folder / "a.mkv", "--framemd5", self.folder / "a.md5")
        self.assertEqual(run.stdout, b"Verified: 6 of 6 listed frames match\n")
        self.assertIn(b"stream 1, which is audio", run.stderr)

    def test_frames_that_differ_are_named(self):
        frames = self.frames
        other = frames[2][:-33] + "0" * 32 + "\n"
        for lines, expected in [
            ([*frames[:2], other, *frames[3:]], [("wrong-frame", 2)]),
            ([*frames[:2], other, *frames[2:]], [("missing-frame", 2)]),
            ([frames[0], *frames[3:]], [("extra-frame", 1), ("extra-frame", 2)]),
            (frames[:5], [("extra-frame", 5)]),
            ([*frames, "0, 6, 6\n"], [("bad-line", None)]),
        ]:
            with self.subTest(expected):
                self.assertEqual(self.frame_results(lines), expected)

    def test_a_lossless_copy_of_a_packed_source(self):
        for source in ["uyvy422", "yuyv422", "rgb24", "rgb48le", "rgb48be"]:
            with self.subTest(source):
                for arguments in [f"{PICTURES} -pix_fmt {source} -c:v rawvideo source.nut",
                                  "-i source.nut -f framemd5 source.md5 -c:v ffv1 -level 3 copy.mkv"]:
                    subprocess.run(["ffmpeg", "-y", "-v", "error", *arguments.split()], cwd=self.home, check=True)
                self.assertIn("Verified: 6 of 6", self.text("verify", "copy.mkv", "--framemd5", "source.md5"))
        lines = (self.home / "source.md5").read_text().splitlines(keepends=True)
        self.assertEqual(self.frame_results([*lines[:-1], lines[-2]], self.home / "copy.mkv"), [("wrong-frame", 5)])

    def test_a_cut_video(self):
        data = (self.folder / "a.mkv").read_bytes()
        results = self.frame_results(self.listed, self.write("cut.mkv", data[:len(data) // 2]))
        self.assertIn(("unverified", None), results)
        self.assertIn(("missing-frame", 5), results)

    def test_video_that_is_not_decoded_does_not_pass(self):
        self.assertEqual(self.frame_results(self.listed, "two.mkv"), [("unverified", None)])
        self.assertEqual(self.frame_results(self.listed, self.write("a.txt")), [("unverified", None)])

    def test_lists_that_cannot_be_used(self):
        video = self.folder / "a.mkv"
        self.refused("verify", video, "--framemd5", self.folder / "packets.md5", saying="without -c copy")
        self.refused("verify", video, "--framemd5", self.save("#hash: SHA256\n"), saying="only MD5")
        self.refused("verify", video, "--framemd5", self.save(""), saying="no video frame")
