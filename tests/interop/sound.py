"""What the WAVE and AIFF tests share: short sounds from each writer, and FFmpeg's view of them."""
import json

from interop import InteropTest, check

SINE = ["-f", "lavfi", "-i", "sine=d=0.1001:r=48000"]


class SoundTest(InteropTest):
    def sox(self, name, options):
        self.run_tool("sox", "-V1", "-n", *options.split(), name, "synth", "0.1001", "sine", "440")
        return self.folder / name

    def ffmpeg(self, outputs):
        """Writes a file for each name and its options."""
        arguments = [word for name, options in outputs.items() for word in (*options.split(), name)]
        self.run_tool("ffmpeg", "-v", "error", *SINE, *arguments)
        return [self.folder / name for name in outputs]

    def sndfile(self, names):
        """Each name is an encoding and an extension."""
        source = self.sox("source.au", "-r 8000 -c 1 -b 16")
        for name in names:
            self.run_tool("sndfile-convert", f"-{name.split('.')[0]}", source, name)
        return [self.folder / name for name in names]

    def assert_described_as_by_ffprobe(self, paths):
        for path, record in check(paths).items():
            probed = json.loads(self.run_tool("ffprobe", "-v", "error", "-show_streams", "-of", "json", path))
            stream, found = probed["streams"][0], record["properties"]
            with self.subTest(path=path):
                self.assertEqual(found["audio.sample_rate"], int(stream["sample_rate"]))
                self.assertEqual(found["audio.channels"], stream["channels"])
                self.assertEqual(found["audio.sample_count"], stream["duration_ts"])
                self.assertEqual(found["audio.bits_per_sample"], stream["bits_per_sample"])
                if stream["codec_name"].endswith(("le", "be")):
                    self.assertEqual(found["audio.byte_order"][0], stream["codec_name"][-2])

    def assert_cuts_flagged(self, paths):
        for path in paths:
            path.write_bytes(path.read_bytes()[:-2])
        self.assert_status(paths, "malformed")
