"""TIFF files from Debian's writers raise no error, and --deep finds the damage that libtiff's tools find."""
import json
import subprocess
import unittest

from interop import InteropTest, check, needs

PILLOW = """
from PIL import Image
source = Image.open("source.png")
exif = Image.Exif()
exif[271] = "Pinhole"
for mode in "1 L P LA RGB RGBA CMYK YCbCr I F".split():
    for compression in "raw tiff_lzw tiff_adobe_deflate packbits".split():
        source.convert(mode).save(f"{mode}-{compression}.tif", compression=compression, dpi=(300, 300))
source.convert("1").save("fax.tif", compression="group4")
source.convert("RGB").save("jpeg.tif", compression="jpeg")
source.save("pages.tif", save_all=True, append_images=[source.convert("L"), source.resize((9, 9))], exif=exif)
"""


def has_pillow():
    return subprocess.run("/usr/bin/python3 -c 'import PIL'", shell=True, capture_output=True).returncode == 0


@needs("convert")
class TiffTest(InteropTest):
    def setUp(self):
        super().setUp()
        self.run_tool("convert", "-seed", 1, "-size", "203x151", "plasma:", "-depth", 8, "source.png")

    def convert(self, name, options="", prefix=""):
        self.run_tool("convert", "source.png", *options.split(), prefix + name)
        return self.folder / name

    def assert_all_valid(self):
        paths = sorted(self.folder.glob("*.tif"))
        self.assert_status(paths, "valid")
        for path, record in check(paths, "--deep").items():
            self.assertNotIn("tiff.not-decoded", [finding["id"] for finding in record["findings"]], path)

    def test_imagemagick(self):
        variants = [f"-compress {name}" for name in "none lzw zip rle jpeg fax group4 lzma zstd webp".split()]
        for compression in "none", "lzw", "zip":
            variants += [f"-compress {compression} {options}" for options in (
                "-depth 16 -define tiff:endian=msb", "-type palette", "-colors 4 -depth 2", "-type bilevel",
                "-colorspace gray -depth 12", "-alpha set", "-colorspace cmyk", "-colorspace lab",
                "-colorspace ycbcr", "-interlace plane", "-define tiff:tile-geometry=64x32",
                "-define tiff:fill-order=lsb",
                "( +clone -flip )", "-resize 1200x900! -define tiff:rows-per-strip=900")]
        variants.append("-compress zip -depth 32 -define quantum:format=floating-point")
        for number, options in enumerate(variants):
            self.convert(f"{number}.tif", options)
        self.convert("big.tif", prefix="TIFF64:")
        self.convert("pyramid.tif", prefix="PTIF:")
        self.assert_all_valid()

    @needs("tiffcp")
    def test_libtiff(self):
        self.convert("rgb.tif", "-compress none")
        self.convert("bilevel.tif", "-monochrome -depth 1 -compress none")
        codecs = [("rgb", codec) for codec in "none lzw lzw:2 zip:2 packbits jpeg jpeg:r lzma zstd lerc".split()]
        codecs += [("bilevel", codec) for codec in "g3 g3:2d g3:2d:fill g4 packbits".split()]
        for source, codec in codecs:
            for number, layout in enumerate(["-r 16", "-t -w 32 -l 48", "-8 -B -r 1008", "-f lsb2msb -r 32"]):
                self.run_tool("tiffcp", "-c", codec, *layout.split(), f"{source}.tif", f"{source}{codec}{number}.tif")
        self.run_tool("tiffcp", "-c", "lzw", "-p", "separate", "rgb.tif", "planes.tif")
        self.run_tool("tiffcp", "-c", "jbig", "-r", "-1", "bilevel.tif", "jbig.tif")
        self.assert_all_valid()

    @unittest.skipUnless(has_pillow(), "not installed: python3-pil")
    def test_pillow(self):
        self.run_tool("/usr/bin/python3", "-c", PILLOW)
        self.assert_all_valid()

    @needs("gs")
    def test_ghostscript(self):
        page = "0.2 0.5 0.7 setrgbcolor 100 100 80 0 360 arc fill showpage 9 9 50 50 rectfill showpage"
        for device in "g3 g32d g4 crle lzw pack gray 12nc 24nc 32nc 48nc 64nc scaled".split():
            options = [] if device in ("g3", "g4") else ["-r30"]
            self.run_tool("gs", "-q", f"-sDEVICE=tiff{device}", *options, "-o", f"{device}.tif", "-c", page)
        self.assert_all_valid()
        (record,) = check([self.folder / "g4.tif"]).values()
        self.assertIn("TIFF-FX (Profile F)", record["profiles"])
        self.assertEqual(record["properties"]["image.count"], 2)

    @needs("ffmpeg")
    def test_ffmpeg(self):
        outputs = []
        for pixels in "rgb24 rgb48le pal8 rgba gray ya16le monob yuv420p yuv422p yuv410p yuv411p".split():
            for codec in "raw", "packbits", "lzw", "deflate":
                outputs += ["-s", "208x152", "-pix_fmt", pixels, "-compression_algo", codec, f"{pixels}-{codec}.tif"]
        self.run_tool("ffmpeg", "-v", "error", "-i", "source.png", *outputs)
        self.assert_all_valid()

    @needs("exiftool")
    def test_properties_agree_with_exiftool(self):
        path = self.convert("photo.tif", "-density 118 -units pixelspercentimeter")
        self.run_tool("exiftool", "-overwrite_original", "-Make=Pinhole", "-FNumber=5.6", "-ExposureTime=1/250",
                      "-GPSLatitude=33.51", "-GPSLatitudeRef=S", "-XMP-dc:Title=Harbour", "-IPTC:City=Sydney", path)
        (theirs,) = json.loads(self.run_tool("exiftool", "-json", "-n", path))
        (record,) = check([path]).values()
        self.assertEqual(record["findings"], [])
        for ours, name in {"image.width": "ImageWidth", "image.x_resolution": "XResolution", "capture.make": "Make",
                           "exif.f_number": "FNumber", "exif.exposure_time": "ExposureTime",
                           "exif.gps.latitude": "GPSLatitude", "metadata.title": "Title"}.items():
            self.assertEqual(record["properties"][ours], theirs[name])

    def test_a_zeroed_sector_is_found_in_strips_of_any_size(self):
        paths = []
        for codec in "lzw", "zip", "rle", "jpeg", "group4":
            for rows in 16, 800:
                path = self.convert(f"{codec}{rows}.tif",
                                    f"-resize 800x800! -compress {codec} -define tiff:rows-per-strip={rows}")
                data = bytearray(path.read_bytes())
                data[len(data) // 2:len(data) // 2 + 4096] = bytes(4096)
                path.write_bytes(data)
                paths.append(path)
        for path, record in check(paths, "--deep").items():
            with self.subTest(path=path):
                self.assertEqual(record["status"], "malformed")
