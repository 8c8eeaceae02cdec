"""DPX, BMP, WebP, HEIF, AVIF and PSD files from independent writers pass whole, and fail when they are cut."""
import random

from interop import InteropTest, check, needs


@needs("convert")
class ImagesTest(InteropTest):
    def setUp(self):
        super().setUp()
        self.run_tool("convert", "-size", "203x131", "-seed", "1", "plasma:", "-depth", "8", "source.png")

    def magick(self, extension, options):
        steps = [f"( source.png {option} -write {writer}{index}.{extension} )"
                 for index, (option, writer) in enumerate(options)]
        self.run_tool("convert", "-respect-parentheses", *" ".join(steps).split(), "null:")

    def ffmpeg(self, extension, formats):
        outputs = [word for name in formats.split() for word in ("-pix_fmt", name, f"{name}.{extension}")]
        self.run_tool("ffmpeg", "-v", "error", "-i", "source.png", *outputs)

    def assert_whole_until_cut(self, pattern):
        paths = sorted(self.folder.glob(pattern))
        self.assert_status(paths, "valid")
        rng = random.Random(1)
        cuts = []
        for path in paths:
            data = path.read_bytes()
            for size in len(data) * 2 // 3, rng.randrange(len(data) * 9 // 10):
                cuts.append(path.with_name(f"cut-{size}-{path.name}"))
                cuts[-1].write_bytes(data[:size])
        self.assert_status(cuts, "malformed")

    @needs("ffmpeg", "gm")
    def test_dpx(self):
        self.ffmpeg("dpx", "gray rgb24 rgba abgr gray16le rgb48be rgba64le gbrp10le gbrp10be gbrp12le")
        self.magick("dpx", [(f"-depth {depth} {kind}", "") for depth in (8, 10, 12, 16)
                            for kind in ("", "-alpha set", "-colorspace Gray")])
        kinds = ["", "-interlace plane", "-colorspace Gray", "-endian LSB", "-define dpx:packing-method=packed",
                 "-define dpx:packing-method=b", "-resize 204x131! -colorspace Rec709YCbCr -sampling-factor 4:2:2"]
        for depth in 8, 10, 12, 16:
            for index, kind in enumerate(kinds):
                self.run_tool("gm", "convert", "source.png", *kind.split(), "-define", f"dpx:bits-per-sample={depth}",
                              f"gm-{depth}-{index}.dpx")
        self.assert_whole_until_cut("*.dpx")

    @needs("ffmpeg")
    def test_bmp(self):
        self.ffmpeg("bmp", "bgra bgr24 rgb565le rgb555le rgb444le pal8 gray monob")
        self.magick("bmp", [(option, writer) for writer in ("BMP:", "BMP2:", "BMP3:") for option in (
            "", "-alpha set", "-monochrome", "-colors 16", "-colors 100 -compress RLE")])
        self.assert_whole_until_cut("*.bmp")

    @needs("cwebp", "img2webp")
    def test_webp(self):
        self.magick("png", [("-alpha copy", "")])
        for index, options in enumerate(["source.png", "-lossless source.png", "0.png", "-alpha_method 0 0.png"]):
            self.run_tool("cwebp", *options.split(), "-o", f"{index}.webp")
        self.run_tool("img2webp", "source.png", "-lossy", "0.png", "-o", "frames.webp")
        self.assert_whole_until_cut("*.webp")

    @needs("heif-enc", "avifenc")
    def test_heif(self):
        self.magick("png", [("-alpha copy", "")])
        self.run_tool("heif-enc", "-p", "preset=ultrafast", "-t", "64", "0.png", "-o", "a.heic")
        for index, options in enumerate(["0.png", "-d 10 -y 420 source.png", "-y 400 source.png"]):
            self.run_tool("avifenc", "-s", "10", *options.split(), f"{index}.avif")
        self.assert_whole_until_cut("*.[ah][ve]i[fc]")

    def test_psd(self):
        self.magick("psd", [(f"{kind} -compress {method}", writer) for writer in ("PSD:", "PSB:")
                            for method in ("None", "RLE", "Zip")
                            for kind in ("", "-depth 16", "-colorspace CMYK", "-alpha copy source.png source.png")])
        self.assertEqual(check([self.folder / "3.psd"]).popitem()[1]["properties"]["psd.layers"], 2)
        self.assert_whole_until_cut("*.psd")
