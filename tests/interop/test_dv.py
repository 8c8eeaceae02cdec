"""Every DV system that FFmpeg writes, raw and in AVI."""
from interop import InteropTest, check, needs

SYSTEMS = [(720, 480, "30000/1001", "411"), (720, 576, "25", "420"), (720, 576, "25", "411"),
           (720, 480, "30000/1001", "422"), (720, 576, "25", "422"), (1280, 1080, "30000/1001", "422"),
           (1440, 1080, "25", "422"), (960, 720, "60000/1001", "422"), (960, 720, "50", "422")]


@needs("ffmpeg")
class DvTest(InteropTest):
    def test_every_system_is_well_formed_and_described(self):
        for width, height, rate, sampling in SYSTEMS:
            options = ["-frames:v", "2", "-pix_fmt", f"yuv{sampling}p", "-c:v", "dvvideo", "-aspect", "16:9"]
            self.run_tool("ffmpeg", "-v", "error", "-y", "-f", "lavfi", "-i", f"testsrc=s={width}x{height}:r={rate}",
                          *options, "a.dv", *options, "a.avi")
            for path, record in check([self.folder / "a.dv", self.folder / "a.avi"]).items():
                with self.subTest(path=path, height=height, rate=rate, sampling=sampling):
                    found = record["properties"]
                    self.assertEqual(record["status"], "well-formed")
                    self.assertEqual([finding["level"] for finding in record["findings"]], ["info"])
                    self.assertEqual((found["video.width"], found["video.height"]), (width, height))
                    self.assertEqual(found["video.chroma_subsampling"], ":".join(sampling))
                    self.assertEqual(found["video.frame_count"], 2)
                    self.assertAlmostEqual(found["video.display_aspect_ratio"], 16 / 9, places=3)

    def test_sound_and_timecode_are_read_and_a_cut_is_found(self):
        self.run_tool("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=s=720x576:r=25:d=0.2", "-f", "lavfi", "-i",
                      "sine=d=0.2:r=48000", "-ac", "2", "-pix_fmt", "yuv420p", "-timecode", "01:02:03:04", "a.dv")
        path = self.folder / "a.dv"
        found = check([path])[str(path)]["properties"]
        decoded = self.run_tool("ffmpeg", "-v", "error", "-i", path, "-f", "s16le", "-")
        self.assertEqual(found["audio.sample_count"] * 4, len(decoded))
        self.assertEqual(found["dv.first_timecode"], "01:02:03:04")
        path.write_bytes(path.read_bytes()[:-80])
        self.assert_status([path], "malformed")
