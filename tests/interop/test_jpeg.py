"""JPEG files from independent writers pass, and damage that djpeg notices does not."""
import random
import subprocess

from interop import InteropTest, check, needs


@needs("convert")
class JpegTest(InteropTest):
    def setUp(self):
        super().setUp()
        self.run_tool("convert", "-limit", "thread", "1", "-size", "203x131", "-seed", "1", "plasma:", "-depth", "8",
                      "source.ppm")

    def written(self):
        return sorted(self.folder.glob("*.jpg"))

    def cjpeg(self, name, options):
        self.run_tool("cjpeg", *options.split(), "-outfile", name, "source.ppm")
        return self.folder / name

    @needs("cjpeg", "jpegtran")
    def test_libjpeg_turbo(self):
        (self.folder / "apart.txt").write_text("0; 1; 2;")
        options = ["", "-optimize", "-progressive", "-arithmetic", "-arithmetic -progressive", "-grayscale", "-rgb",
                   "-quality 1", "-quality 100", "-restart 1", "-restart 1B -progressive", "-restart 3B -arithmetic",
                   "-sample 1x1", "-sample 4x1", "-sample 3x2", "-sample 1x2,2x1,1x1 -progressive",
                   "-scans apart.txt -restart 2"]
        for index, option in enumerate(options):
            self.cjpeg(f"c{index}.jpg", option)
        for index, option in enumerate(["-rotate 90", "-transpose -trim", "-crop 50x33+16+16", "-progressive"]):
            self.run_tool("jpegtran", *option.split(), "-outfile", f"t{index}.jpg", "c9.jpg")
        self.assert_status(self.written(), "valid")

    def test_imagemagick(self):
        cases = [("-colorspace CMYK", "image.color_space", "YCCK"), ("-interlace Plane", "jpeg.process", "progressive"),
                 ("-sampling-factor 4:2:2", "image.chroma_subsampling", "4:2:2"), ("-resize 1x1!", "image.width", 1),
                 ("-density 300 -units PixelsPerInch", "image.x_resolution", 300),
                 ("-set comment note", "metadata.comments", ["note"]), ("-fill white -colorize 100", "jpeg.scans", 1)]
        for index, (options, name, value) in enumerate(cases):
            path = self.folder / f"{index}.jpg"
            self.run_tool("convert", "source.ppm", *options.split(), path)
            record = check([path], "--deep")[str(path)]
            self.assertEqual((record["findings"], record["properties"][name]), ([], value), options)

    @needs("ffmpeg")
    def test_ffmpeg(self):
        options = ["mjpeg -pix_fmt yuvj420p", "mjpeg -pix_fmt yuvj422p -huffman default", "mjpeg -pix_fmt yuvj444p",
                   "mjpeg -slices 4 -threads 4 -thread_type slice", "ljpeg -pix_fmt bgr24", "ljpeg -pix_fmt yuvj420p",
                   "jpegls -pix_fmt rgb24", "jpegls -pix_fmt gray16le"]
        outputs = [word for index, option in enumerate(options) for word in ["-c:v", *option.split(), f"{index}.jpg"]]
        self.run_tool("ffmpeg", "-v", "error", "-i", "source.ppm", *outputs)
        self.assert_status(self.written(), "valid")

    @needs("jpeg")
    def test_the_reference_software(self):
        options = ["-q 80", "-q 80 -v", "-q 80 -a", "-q 80 -n", "-q 80 -z 5", "-p -c", "-p -c -a", "-p -c -z 203",
                   "-q 80 -y 2 -h", "-q 80 -y 3 -a", "-q 80 -y 2 -v -h", "-q 80 -y 0 -h", "-q 80 -y 1 -h",
                   "-p -c -y 2 -h", "-ls 0 -c", "-ls 1 -c -m 2", "-ls 2 -cls", "-ls 0 -c -z 8", "-ls 1 -c -z 8"]
        for index, option in enumerate(options):
            self.run_tool("jpeg", *option.split(), "source.ppm", f"{index}.jpg")
        self.assert_status(self.written(), "valid")

    @needs("cjpeg", "exiftool")
    def test_exiftool_metadata(self):
        path = self.cjpeg("a.jpg", "")
        self.cjpeg("thumbnail.jpg", "-quality 30")
        self.run_tool("exiftool", "-Make=Maker", "-Orientation#=6", "-XMP-dc:Title=A & B", "-ExifVersion=0220",
                      "-ThumbnailImage<=thumbnail.jpg", path)
        record = check([path])[str(path)]
        self.assertEqual(record["findings"], [])
        values = [record["properties"][name] for name in ("capture.make", "image.orientation", "metadata.title")]
        self.assertEqual(values, ["Maker", 6, "A & B"])

    @needs("cjpeg", "djpeg")
    def test_what_djpeg_calls_corrupt_is_never_clean(self):
        rng = random.Random(1)
        corrupt = []
        for kind, options in enumerate(["", "-optimize -restart 1", "-progressive", "-arithmetic"]):
            sound = self.cjpeg("sound.jpg", f"-quality 95 {options}").read_bytes()
            for index in range(40):
                data = bytearray(sound)
                start, size = rng.randrange(700, len(data) - 600), rng.choice([1, 8, 512])
                data[start:start + size] = rng.choice([bytes, rng.randbytes])(size)
                path = self.folder / f"{kind}-{index}.jpg"
                path.write_bytes(data)
                if subprocess.run(["djpeg", path], capture_output=True).returncode:
                    corrupt.append(path)
        self.assertGreater(len(corrupt), 80)
        for path, record in check(corrupt, "--deep").items():
            self.assertIn(record["status"], ("malformed", "invalid"), path)
