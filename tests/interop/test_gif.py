"""GIF files from independent writers pass, and damage that gifsicle notices does not."""
import random
import subprocess

from interop import InteropTest, check, needs


@needs("convert")
class GifTest(InteropTest):
    def setUp(self):
        super().setUp()
        self.run_tool("convert", "-limit", "thread", "1", "-size", "203x131", "-seed", "1", "plasma:", "plasma:",
                      "plasma:", "-set", "delay", "20", "source.gif")

    def assert_all_clean(self):
        for path, record in check(sorted(self.folder.glob("*.gif")), "--deep").items():
            self.assertEqual((record["status"], record["findings"]), ("valid", []), path)

    def test_imagemagick(self):
        options = ["-interlace GIF", "-monochrome", "-colors 5", "-layers Optimize", "-resize 1x1!",
                   "-fill white -colorize 100", "-set comment note", "-fuzz 30% -transparent red"]
        steps = [f"( source.gif {option} -write {index}.gif )" for index, option in enumerate(options)]
        self.run_tool("convert", "-limit", "thread", "1", "-respect-parentheses", *" ".join(steps).split(), "null:")
        self.run_tool("convert", "source.gif[0]", "GIF87:old.gif")
        self.assert_all_clean()
        properties = check([self.folder / "source.gif"])[str(self.folder / "source.gif")]["properties"]
        self.assertEqual((properties["image.count"], properties["duration"]), (3, 0.6))

    @needs("gifsicle")
    def test_gifsicle(self):
        options = ["-O1", "-O3", "-O3 --lossy=80", "--careful", "--interlace", "--colors 2", "--loopcount=3",
                   "--crop 10,10+50x50", "--rotate-90", "--comment note"]
        for index, option in enumerate(options):
            self.run_tool("gifsicle", *option.split(), "source.gif", "-o", f"{index}.gif")
        self.assert_all_clean()

    @needs("ffmpeg")
    def test_ffmpeg(self):
        self.run_tool("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=size=203x131:rate=5:duration=1", "a.gif",
                      "-gifflags", "0", "b.gif", "-pix_fmt", "pal8", "c.gif", "-pix_fmt", "gray", "d.gif")
        self.assert_all_clean()

    @needs("gifsicle")
    def test_what_gifsicle_cannot_read_is_never_clean(self):
        sound = (self.folder / "source.gif").read_bytes()
        rng = random.Random(1)
        corrupt = []
        for index in range(80):
            data = bytearray(sound)
            start, size = rng.randrange(900, len(data) - 100), rng.choice([1, 8, 64])
            data[start:start + size] = rng.randbytes(size)
            path = self.folder / f"{index}.gif"
            path.write_bytes(data)
            if b"error" in subprocess.run(["gifsicle", "-O1", path], capture_output=True).stderr:
                corrupt.append(path)
        self.assertGreater(len(corrupt), 30)
        for path, record in check(corrupt, "--deep").items():
            self.assertEqual(record["status"], "malformed", path)
