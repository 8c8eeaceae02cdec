"""FFV1 as FFmpeg writes it, and our decoder against FFmpeg's."""
import json
import random
import re
import subprocess

from interop import ASSAY, InteropTest, check, needs

# Flat areas and noise, with an alpha plane. The size divides evenly by no subsampling and no count of slices.
PICTURES = ("testsrc2=size=96x64:duration=0.16,format=yuva444p,noise=alls=9:allf=t:enable='gt(n,1)',"
            "format=yuva444p16le[colors];testsrc=size=96x64:duration=0.16,format=gray[alpha];"
            "[colors][alpha]alphamerge,scale=86:58")
CODINGS = ["-level 3 -coder rice -g 3", "-level 3 -coder range_tab -context 1 -slices 6 -g 1",
           "-level 1 -coder range_def -g 2", "-level 0 -coder rice -context 1"]


@needs("ffmpeg")
class Ffv1Test(InteropTest):
    def encode(self, source, outputs):
        """One run for all outputs, given as {name: options}."""
        words = [word for name, options in outputs.items() for word in ("-c:v", "ffv1", *options.split(), name)]
        self.run_tool("ffmpeg", "-v", "error", "-y", "-f", "lavfi", "-i", source, *words)
        return [self.folder / name for name in outputs]

    def verify(self, path, framemd5):
        return subprocess.run([ASSAY, "verify", path, "--framemd5", framemd5], capture_output=True, text=True)

    def assert_decoded_as_by_ffmpeg(self, paths):
        inputs = [word for path in paths for word in ("-i", path)]
        outputs = [word for index, path in enumerate(paths)
                   for word in ("-map", index, "-f", "framemd5", f"{path}.md5")]
        self.run_tool("ffmpeg", "-v", "error", "-y", *inputs, *outputs)
        self.assert_status(paths, "valid")
        for path in paths:
            with self.subTest(path=path.name):
                result = self.verify(path, f"{path}.md5")
                self.assertEqual(result.returncode, 0, result)

    def test_every_pixel_format_in_every_version_and_coder(self):
        formats = re.search(r"pixel formats: (.*)", self.run_tool("ffmpeg", "-h", "encoder=ffv1").decode())[1].split()
        formats = [name for name in formats if not re.search(r"f(16|32)|bayer", name)]  # these need version 4
        self.assertGreater(len(formats), 40)
        for number, coding in enumerate(CODINGS):
            outputs = {f"{name}-{number}.mkv": f"-pix_fmt {name} -threads 1 {coding}" for name in formats}
            self.assert_decoded_as_by_ffmpeg(self.encode(PICTURES, outputs))

    def test_slice_counts_and_groups(self):
        outputs = {f"{slices}-{gop}.mkv": f"-level 3 -slices {slices} -g {gop} -coder {gop % 2} -slicecrc {gop // 5}"
                   for slices in (4, 9, 12, 30, 64) for gop in (1, 2, 5)}
        self.assert_decoded_as_by_ffmpeg(self.encode("testsrc2=size=384x288:duration=0.24", outputs))

    def test_groups_that_span_batches(self):
        outputs = {f"{level}-{coder}.mkv": f"-level {level} -coder {coder} -g 700"
                   for level in (1, 3) for coder in (0, 1)}
        self.assert_decoded_as_by_ffmpeg(self.encode("testsrc2=size=32x24:duration=60", outputs))

    def test_initial_states_from_two_passes(self):
        for number in (1, 2):
            paths = self.encode(PICTURES, {"two.mkv": f"-level 3 -coder range_tab -pix_fmt yuv422p10le -pass {number}"})
        self.assert_decoded_as_by_ffmpeg(paths)

    def test_a_wrong_framemd5_does_not_match(self):
        first, other = self.encode(PICTURES, {"first.mkv": "-level 3", "other.mkv": "-level 3 -vf hflip"})
        self.run_tool("ffmpeg", "-v", "error", "-i", other, "-f", "framemd5", "other.md5")
        self.assertEqual(self.verify(first, self.folder / "other.md5").returncode, 1)

    def test_experimental_versions_are_not_accused(self):
        paths = self.encode(PICTURES, {f"{level}.mkv": f"-level {level} -strict experimental" for level in (2, 4)})
        self.assert_status(paths, "well-formed")

    def frames_of(self, path):
        """The offset and size of each frame's bytes."""
        listing = self.run_tool("ffprobe", "-v", "error", "-show_packets", "-of", "json", path)
        header = 4 if path.suffix == ".mkv" else 0  # FFmpeg points at the block's header
        return [(int(packet["pos"]) + header, int(packet["size"])) for packet in json.loads(listing)["packets"]]

    def test_one_flipped_bit_is_found_at_its_frame(self):
        sources = self.encode("testsrc2=size=64x48:duration=0.8", {
            "range.mkv": "-level 3 -coder 1 -g 1 -pix_fmt yuv422p10le", "golomb.mkv": "-level 3 -g 6 -write_crc32 0",
            "golomb.avi": "-level 3 -g 6", "range.mov": "-level 3 -coder 1 -slices 9"})
        generator = random.Random(5)
        expected = {}
        for source in sources:
            content = source.read_bytes()
            for number, (offset, size) in enumerate(self.frames_of(source)):
                for place in (0, generator.randrange(size), size - 1 - generator.randrange(8)):
                    damaged = bytearray(content)
                    damaged[offset + place] ^= 1 << generator.randrange(8)
                    path = self.folder / f"{number}-{place}-{source.name}"
                    path.write_bytes(damaged)
                    expected[str(path)] = f"track 1, frame {number} at 00:00:{number * 0.04:06.3f}: "
        self.assertGreater(len(expected), 200)
        for options in ([], ["--deep"]):
            for path, record in check(list(expected), *options).items():
                errors = [item for item in record["findings"] if item["level"] == "error" and item["id"][:5] == "ffv1."]
                self.assertEqual(record["status"], "malformed", path)
                self.assertEqual([item["message"][:len(expected[path])] for item in errors], [expected[path]], path)

    def test_a_lost_sector_in_frames_without_crcs_is_found_by_decoding(self):
        sources = self.encode("testsrc2=size=176x144:duration=0.2,noise=alls=20:allf=t", {
            f"{level}-{coder}.mkv": f"-level {level} -coder {coder} -write_crc32 0 {'-slicecrc 0' * (level == 3)}"
            for level in (1, 3) for coder in (0, 1)})
        paths = []
        for source in sources:
            content = source.read_bytes()
            for offset, size in self.frames_of(source):
                place = offset + size // 3
                paths.append(self.folder / f"{offset}-{source.name}")
                paths[-1].write_bytes(content[:place] + bytes(4096) + content[place + 4096:])
        for path, record in check(paths, "--deep").items():
            self.assertEqual(record["status"], "malformed", (path, record["findings"]))
