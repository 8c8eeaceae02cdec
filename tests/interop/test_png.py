"""PNG files from independent writers pass, and damage that pngcheck notices does not."""
import random
import struct
import subprocess
import zlib

from interop import InteropTest, check, needs


@needs("convert")
class PngTest(InteropTest):
    def setUp(self):
        super().setUp()
        self.run_tool("convert", "-limit", "thread", "1", "-size", "67x45", "-seed", "1", "plasma:", "source.miff")

    def test_imagemagick(self):
        options = ["", "-depth 8", "-monochrome", "-colorspace Gray -depth 2", "-colors 3", "-colors 11", "-colors 200",
                   "-alpha set -channel A -evaluate set 50%", "-colors 20 -transparent red", "-resize 1x1!",
                   "-resize 3x2! -colors 3", "-quality 0", "-colors 100 -define png:compression-filter=5",
                   "-set comment " + "long" * 500, "-density 300 -units PixelsPerInch"]
        steps = [f"( source.miff {option} -write {index}.png -interlace PNG -write {index}i.png )"
                 for index, option in enumerate(options)]
        self.run_tool("convert", "-limit", "thread", "1", "-respect-parentheses", *" ".join(steps).split(), "null:")
        self.assertEqual(len(list(self.folder.glob("*.png"))), 2 * len(options))
        for path, record in check(sorted(self.folder.glob("*.png")), "--deep").items():
            self.assertEqual((record["status"], record["findings"]), ("valid", []), path)

    @needs("ffmpeg")
    def test_ffmpeg_stills_and_animations(self):
        outputs = []
        for pixels in ("rgb24", "rgba64be", "pal8", "ya8", "gray16be"):
            outputs += ["-pix_fmt", pixels, "-pred", "mixed", "-frames:v", "1", f"{pixels}.png"]
            outputs += ["-pix_fmt", pixels, "-frames:v", "4", f"{pixels}.apng"]
        self.run_tool("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=size=67x45:rate=5", *outputs)
        self.assert_status(sorted(self.folder.glob("*png")), "valid")
        for record in check(sorted(self.folder.glob("*.apng"))).values():
            self.assertEqual((record["properties"]["image.count"], record["properties"]["duration"]), (4, 0.8))

    @needs("pngcheck")
    def test_damage_under_a_good_crc_is_found(self):
        self.run_tool("convert", "source.miff", "-depth", "8", "sound.png")
        sound = (self.folder / "sound.png").read_bytes()
        start = sound.index(b"IDAT")
        end = start + 4 + struct.unpack_from(">I", sound, start - 4)[0]
        rng = random.Random(1)
        corrupt = []
        for index in range(60):
            data = bytearray(sound)
            data[rng.randrange(start + 6, end)] ^= 1 << rng.randrange(8)
            struct.pack_into(">I", data, end, zlib.crc32(data[start:end]))
            path = self.folder / f"{index}.png"
            path.write_bytes(data)
            if subprocess.run(["pngcheck", path], capture_output=True).returncode:
                corrupt.append(path)
        self.assertGreater(len(corrupt), 30)
        for path, record in check(corrupt, "--deep").items():
            self.assertEqual(record["status"], "malformed", path)
