"""JPEG 2000 from OpenJPEG, ImageMagick and FFmpeg, against jpylyzer's reading and after damage."""
import json
import os
import random
import subprocess
import unittest
import xml.etree.ElementTree as ElementTree

from interop import ASSAY, InteropTest, check, needs

ORDERS = ["LRCP", "RLCP", "RPCL", "PCRL", "CPRL"]
OPENJPEG_OPTIONS = [
    "", "-I", "-r 40,20,10", "-q 30,40,50 -I", "-n 1", "-n 3 -t 64,64", "-b 16,16", "-b 4,256", "-SOP -EPH",
    "-PLT", "-TLM", "-t 96,80 -n 4 -TP R -TLM -PLT", "-t 96,80 -n 4 -TP L -r 20,10,1 -PLT", "-TP C -TLM",
    "-d 17,33", "-d 17,33 -T 5,9 -t 70,70 -n 3", "-s 2,2", "-mct 0", "-ROI c=0,U=4", "-C words", "-GuardBits 3",
    "-POC T1=0,0,1,3,3,CPRL/T1=3,0,1,6,3,LRCP", "-cinema2K 24", "-IMF 2K,mainlevel=1,sublevel=1",
    *(f"-M {modes} -r 30,8,1" for modes in (1, 2, 4, 5, 8, 16, 32, 63)),
    *(f"-p {order} -c [64,64],[32,32] -r 30,8,1 -t 150,110 -d 9,21 -T 3,7 -n 4 -SOP -EPH" for order in ORDERS),
]


class Jpeg2000Test(InteropTest):
    def picture(self, width=203, height=157, name="in.ppm"):
        """Noise over a ramp."""
        noise = random.Random(1).randbytes(3 * width * height)
        pixels = bytes((index // 3 % width + (byte >> 3)) % 256 for index, byte in enumerate(noise))
        (self.folder / name).write_bytes(b"P6\n%d %d\n255\n" % (width, height) + pixels)
        return name

    def compress(self, source, name, options):
        self.run_tool("opj_compress", "-i", source, "-o", name, *options.split())
        return self.folder / name

    def assert_no_complaint(self, paths):
        for path, record in check(paths, "--deep").items():
            with self.subTest(path=path):
                self.assertEqual((record["status"], record["findings"]), ("valid", []))

    @needs("opj_compress")
    def test_openjpeg_options(self):
        source = self.picture()
        self.assert_no_complaint([self.compress(source, f"{index}.{extension}", options)
                                  for index, options in enumerate(OPENJPEG_OPTIONS) for extension in ("jp2", "j2k")])

    @needs("convert")
    def test_imagemagick(self):
        source = self.picture()
        variants = ["-quality 40", "-depth 16", "-colorspace Gray", "-monochrome", "-alpha set", "-colors 16",
                    "-colorspace Gray -alpha set", "-colorspace CMYK", "-colorspace YUV", "-resize 1x1!",
                    "-define jp2:rate=20,10", "-define jp2:progression-order=RPCL", "-density 300", "-depth 12"]
        paths = []
        for index, options in enumerate(variants):
            for extension in ("jp2", "j2k", "j2c"):
                paths.append(self.folder / f"{index}.{extension}")
                self.run_tool("convert", source, *options.split(), paths[-1])
        self.assert_status(paths, "valid")

    @needs("ffmpeg")
    def test_ffmpeg(self):
        formats = ["rgb24", "gray", "pal8", "yuv420p", "yuv422p", "yuv410p", "yuv411p", "yuv444p", "rgb48le"]
        variants = [f"-c:v jpeg2000 -pix_fmt {name}" for name in formats]
        variants += [f"-c:v jpeg2000 -prog {order.lower()} -sop 1 -eph 1 -layer_rates 40,10" for order in ORDERS]
        variants += ["-c:v jpeg2000 -pred 1 -tile_width 64 -tile_height 64", "-c:v jpeg2000 -q:v 30"]
        if b"libopenjpeg" in self.run_tool("ffmpeg", "-hide_banner", "-encoders"):
            variants += [f"-c:v libopenjpeg -pix_fmt {name}"
                         for name in ("rgba", "ya8", "gray16le", "yuv422p10le", "yuva420p", "gbrp12le", "xyz12le")]
        paths = [self.folder / f"{index}.jp2" for index in range(len(variants))]
        outputs = [word for options, path in zip(variants, paths) for word in (*options.split(), path)]
        self.run_tool("ffmpeg", "-i", self.picture(), *outputs)
        self.assert_status(paths, "valid")

    @needs("opj_compress", "jpylyzer")
    def test_properties_agree_with_jpylyzer(self):
        path = self.compress(self.picture(), "a.jp2", "-I -r 30,10 -p RPCL -t 100,80 -n 4 -b 32,16")
        theirs = {node.tag.split("}")[-1]: node.text
                  for node in ElementTree.fromstring(self.run_tool("jpylyzer", path)).iter()}
        ours = check([path])[str(path)]["properties"]
        names = {"image.width": "width", "image.height": "height", "jpeg2000.levels": "levels",
                 "jpeg2000.layers": "layers", "jpeg2000.tiles": "numberOfTiles", "jpeg2000.progression": "order",
                 "jpeg2000.wavelet": "transformation", "jpeg2000.code_block_width": "codeBlockWidth",
                 "jpeg2000.code_block_height": "codeBlockHeight"}
        self.assertEqual({name: str(ours[name]) for name in names}, {name: theirs[names[name]] for name in names})
        self.assertAlmostEqual(ours["jpeg2000.compression_ratio"], float(theirs["compressionRatio"]), 2)

    @needs("opj_compress")
    def test_every_lost_sector_is_found_without_decoding(self):
        source = self.picture(320, 240)
        paths = []
        for index, options in enumerate(["", "-r 20,5,1 -p RPCL", "-M 1 -t 128,128"]):
            data = self.compress(source, f"{index}.jp2", options).read_bytes()
            for start in range(0, len(data) - 4096, 4096):
                paths.append(self.folder / f"{index}-{start}.jp2")
                paths[-1].write_bytes(data[:start] + bytes(4096) + data[start + 4096:])
        self.assertGreater(len(paths), 60)
        for path, record in check(paths).items():
            self.assertEqual(record["status"], "malformed", path)

    @needs("opj_compress")
    def test_patterns_that_code_to_zeros_are_not_accused(self):
        paths = []
        for index, rows in enumerate([(0x5555, 0xAAAA), (0xD555, 0xAAAA), (0xC000, 0xBFFF), (0x8000, 0x8000)]):
            pixels = b"".join(rows[row % 2].to_bytes(2, "big") * 256 for row in range(256))
            (self.folder / "in.pgm").write_bytes(b"P5\n256 256\n65535\n" + pixels)
            for variant, options in enumerate(["-n 1", "-n 1 -M 1", "-n 1 -r 8,4,1", ""]):
                paths.append(self.compress("in.pgm", f"{index}-{variant}.jp2", options))
        # Twelve bits at the top of sixteen: hundreds of runs, of which some are whole sectors by chance.
        noise = random.Random(2).randbytes(2 * 1024 * 1024)
        pixels = bytes(byte & 0xF0 if index % 2 else byte for index, byte in enumerate(noise))
        (self.folder / "in.pgm").write_bytes(b"P5\n1024 1024\n65535\n" + pixels)
        paths.append(self.compress("in.pgm", "shifted.jp2", "-n 1 -M 1"))
        self.assertTrue(any(bytes(2048) in path.read_bytes() for path in paths))
        self.assert_status(paths, "valid")

    @needs("opj_compress")
    def test_a_large_tile_is_decoded_in_windows(self):
        side = 7169
        with open(self.folder / "in.pgm", "wb") as picture:
            picture.write(b"P5\n%d %d\n255\n" % (side, side))
            for row in range(side):
                picture.write(random.Random(row).randbytes(64) + bytes([128]) * (side - 64))
        # On the reference grid, the image is one point wider than a whole number of windows.
        path = self.compress("in.pgm", "large.jp2", "-s 2,2 -d 1,1")
        command = [ASSAY, "check", "--deep", "--format", "jsonl", path]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            record = json.loads(process.stdout.read())
            usage = os.wait4(process.pid, 0)[2]
        self.assertEqual((record["status"], record["findings"]), ("valid", []))
        whole_tile_kib = 4 * side * side // 1024
        self.assertLess(usage.ru_maxrss, whole_tile_kib // 2)


if __name__ == "__main__":
    unittest.main()
