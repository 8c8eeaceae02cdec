"""assay jhove: the property tree of each format, and its agreement with JHOVE's own output."""
import re
import struct
from fnmatch import fnmatch
from xml.etree import ElementTree

from e2e import PROJECT, SHARED, EndToEndTest, needs_shared
from jhove_samples import HTML, SOUND, aiff, epub, exif, gif, jp2, jpeg, pdf, png, segment, tiff_pages, wave, xmp
from jhove_xml import PREFIXES, compare, main_values, mix_value, named, properties, rep_infos, text, texts

REFERENCE = SHARED / "reference" / "jhove"


def numbers(**values):
    return [(name, [str(value)]) for name, value in values.items()]


class Properties(EndToEndTest):
    def info(self, content, *arguments):
        return rep_infos(self.assay("jhove", "-h", "xml", self.write("file", content), *arguments).stdout)[0]

    def assert_has(self, info, **expected):
        """Each name stands once, with that one value."""
        self.assertEqual({name: named(info, name) for name in expected},
                         {name: [[str(value)]] for name, value in expected.items()})

    def test_epub(self):
        info = self.info(epub())
        self.assert_has(info, Title="Tales", Identifier="urn:a", Language="en", hasScripts="true",
                        MediaTypes="application/xhtml+xml")
        self.assertEqual(named(info, "hasEncryption"), [])

    def test_jpeg_with_every_branch_of_the_tree(self):
        packet = b"<x:xmpmeta xmlns:x='adobe:ns:meta/'>" + b"x" * 9000 + b"</x:xmpmeta>"
        info = self.info(jpeg(
            segment(0xE0, b"JFXX\0\x13\2\1" + bytes(6)), exif(), xmp(packet), segment(0xFE, b"caf\xE9\0"),
            segment(0xFE, b"y" * 5000), segment(0xF1, struct.pack(">BHHII", 1, 2, 3, 40, 50)),
            segment(0xF2, struct.pack(">4I", 1, 2, 3, 4)), segment(0xF4, struct.pack(">4H", 5, 6, 7, 8)),
            segment(0xDD, b"\0\7"), segment(0xDB, b"\x11" + b"\0\1" * 64 + b"\2" + b"\1" * 64),
            segment(0xCC, b"\x12\5"), segment(0xDF, b"\x10"), frame=0xC9))
        [(top, tree)] = properties(info)
        tree = dict(tree)
        [number, (_, image), (thumbnail, [(_, thumbnail_mix)])] = tree.pop("Images")
        self.assertEqual((top, number, thumbnail), ("JPEGMetadata", ("Number", ["2"]), "ThumbImage"))
        self.assertEqual([mix_value(thumbnail_mix, name) for name in ["imageWidth", "colorSpace"]], ["2", "RGB"])
        self.assertEqual(tree, {
            "CompressionType": ["Arithmetic coding, Extended sequential DCT"], "Comments": ["café", "y" * 5000],
            "Extensions": ["JPG1", "JPG2", "JPG4"], "ApplicationSegments": ["APP0", "APP0", "APP1", "APP1"],
            "ExpansionSegments": [("Expansion", numbers(Horizontal="true", Vertical="false"))]})
        self.assertEqual(mix_value(image[0][1], "xSamplingFrequency"), "72")
        self.assertEqual(dict(image[1:]), {
            "Tiling": [*numbers(TilingType="Pyramidal", VerticalScale=2, HorizontalScale=3, RefGridHeight=40,
                                RefGridWidth=50),
                       ("Tiles", [("Tile", numbers(VerticalScale=1, HorizontalScale=2, VerticalOffset=3,
                                                   HorizontalOffset=4))])],
            "RestartInterval": ["7"], "Scans": ["1"],
            "QuantizationTables": [("QuantizationTable", numbers(Precision=bits, DestinationIdentifier=slot))
                                   for bits, slot in [("16-bit", 1), ("8-bit", 2), ("8-bit", 0)]],
            "ArithmeticConditioning": [
                ("ArithmeticConditioning", numbers(TableClass="AC table", DestinationIdentifier=2))],
            "SelectivelyRefinedScans": [
                ("SelectivelyRefinedScan", numbers(VerticalOffset=5, HorizontalOffset=6, VerticalSize=7,
                                                   HorizontalSize=8))],
            "Exif": [("IFD", [*numbers(Offset=58, Type="TIFF"), ("Entries", numbers(Make="Maker"))]),
                     ("IFD", [*numbers(Offset=8, Type="Exif"),
                              ("Entries", numbers(ExposureTime=0.008, ExifVersion="0220", MeteringMode="spot"))])],
            "XMP": [packet.decode()]})

    def test_raw_output_has_codes(self):
        self.assert_has(self.info(jpeg(exif()), "-r"), Precision=0, MeteringMode=3, ExposureTime="1/125")

    def test_tiff_has_mix_for_each_page(self):
        info = self.info(tiff_pages(2, 4))
        self.assert_has(info, ByteOrder="little-endian", Number=2)
        self.assertEqual([mix_value(mix, "imageWidth") for mix in named(info, "NisoImageMetadata")], ["2", "4"])
        self.assertEqual(named(info, "Entries")[1][1:],
                         numbers(FillOrder="high-order", StripOffsets=8, RowsPerStrip=1, StripByteCounts=4))

    def test_a_private_compression_asks_for_no_later_tiff_version(self):
        def version(code):
            return text(self.info(tiff_pages(2).replace(struct.pack("<HHIH", 259, 3, 1, 1),
                                                        struct.pack("<HHIH", 259, 3, 1, code))), "version")
        self.assertEqual([version(code) for code in [1, 5, 8, 32809]], ["4.0", "5.0", "6.0", "4.0"])

    def test_a_tree_past_its_limit_is_cut_and_says_so(self):
        result = self.text("jhove", self.write("a.jpg", jpeg(segment(0xEF, b"") * 100_001)))
        self.assertIn("\n  Note: The properties pass a limit", result)
        self.assertNotIn("Note:", self.text("jhove", self.write("a.jpg", jpeg(segment(0xEF, b"") * 100))))

    def test_pages_of_countless_samples_count_against_the_limit(self):
        pages = tiff_pages(*[1] * 1000).replace(struct.pack("<HHIH", 266, 3, 1, 1),
                                                struct.pack("<HHIH", 277, 3, 1, 65535))
        result = self.text("jhove", self.write("a.tif", pages))
        self.assertIn("\n  Note: The properties pass a limit", result)
        self.assertLess(len(result), 10_000_000)

    def test_gif(self):
        info = self.info(gif())
        self.assertEqual(texts(info, "profiles/profile"), ["GIF 89a"])
        self.assert_has(info, GraphicRenderingBlocks=2, CommentExtension="A remark", ColorResolution=8)
        self.assertEqual([name for name, _ in named(info, "Blocks")[0][3:]],
                         ["GraphicControlExtension", "ImageDescriptor"] * 2)
        self.assertEqual(named(info, "DelayTime"), [["50"]] * 2)
        self.assertEqual(named(info, "DisposalMethod"), [["Do not dispose"]] * 2)

    def test_png_and_jpeg_2000(self):
        self.assert_has(self.info(png()), ColorType="Truecolour", Interlace="None", Key="Source", Value="scanner")
        self.assert_has(self.info(jp2()), Brand="jp2 ", Compatibility="jp2 ", EnumCS="Greyscale", XSize=3, YSize=2,
                        ProgressionOrder=2, CodeBlockWidth=4, CodeBlockHeight=3, Transformation=1)

    def test_audio(self):
        def aes(info):
            return [value for name, value in main_values(info, None).items() if name.startswith("aes:")]
        info = self.info(wave())
        self.assertEqual(aes(info), ["PCM audio in integer format", "LITTLE_ENDIAN", "44", "5", "2", "16", "48000"])
        self.assert_has(info, BlockAlign=4, DataLength=20, Name="Take 1")
        self.assertEqual(texts(info, ".//aes:codecQuality"), [])
        info = self.info(wave(tag=6, bits=8))
        self.assertEqual(text(info, "mimeType"), "audio/vnd.wave; codec=6")
        self.assertEqual(texts(info, ".//aes:codecQuality"), ["LOSSY"])
        self.assertEqual(aes(self.info(aiff())), ["PCM", "BIG_ENDIAN", "54", "3", "1", "16", "44100"])

    def test_pdf(self):
        info = self.info(pdf())
        self.assert_has(info, Title="Minutes", PageMode="UseNone", ClaimedProfiles="PDF/A-1b")
        self.assertEqual((texts(info, "profiles/profile"), named(info, "Sequence")), ([], [["1"], ["2"]]))
        self.assertEqual(named(info, "Fonts"), [[("Type1", [("Font", numbers(BaseFont="Courier"))])]])
        self.assertTrue(named(info, "XMP")[0][0].startswith("<x:xmpmeta"))
        [mix] = named(info, "NisoImageMetadata")
        self.assertEqual([mix_value(mix, name) for name in ["imageWidth", "colorSpace", "compressionScheme"]],
                         ["2", "RGB", "Uncompressed"])

    def test_text_and_markup(self):
        info = self.info(SOUND["a.txt"][0])
        self.assert_has(info, LineEndings="CRLF", ControlCharacters="HT (0x09)")
        self.assertEqual(info.findtext(".//{info:lc/xmlns/textMD-v3}linebreak"), "CR/LF")
        self.assert_has(self.info(SOUND["b.txt"][0]), Characters=7)
        self.assert_has(self.info(SOUND["a.xml"][0]), Encoding="UTF-8", Root="a")
        info = self.info(HTML)
        self.assert_has(info, PrimaryLanguage="en", Title="Home", Name="author", Content="A. N.")
        self.assertEqual((text(info, "version"), texts(info, "profiles/profile")), ("HTML 4.01", ["Strict"]))


def documented_differences():
    """From the last table of the page: a (file pattern, value) pair for each that it accounts for."""
    table = (PROJECT / "docs" / "jhove.md").read_text().split("## Agreement")[1]
    return {(name, value) for files, values in re.findall(r"(?m)^\| (`.*?) \| (`.*?) \|", table)
            for name in re.findall("`(.*?)`", files) for value in re.findall("`(.*?)`", values)}


@needs_shared
class Reference(EndToEndTest):
    def jhove(self, *arguments):
        return self.assay("jhove", *arguments, cwd=SHARED / "corpus").stdout

    def test_95_percent_of_the_values_are_equal_and_the_page_has_the_rest(self):
        count, unequal = 0, set()
        for module in sorted(path for path in REFERENCE.iterdir() if path.is_dir()):
            theirs = [rep_infos(path.read_bytes())[0] for path in sorted(module.rglob("*.xml"))]
            ours = rep_infos(self.jhove("-h", "xml", "-m", module.name, *(info.get("uri") for info in theirs)))
            for their_info, our_info in zip(theirs, ours, strict=True):
                pairs = compare(their_info, our_info)
                count += len(pairs)
                unequal |= {(their_info.get("uri").split("/")[-1], name) for name, (a, b) in pairs.items() if a != b}
        documented = documented_differences()
        self.assertEqual({(file, value) for file, value in unequal
                          if not any(fnmatch(file, pattern) and value == name for pattern, name in documented)}, set())
        self.assertEqual({(pattern, name) for pattern, name in documented
                          if not any(fnmatch(file, pattern) and value == name for file, value in unequal)}, set())
        self.assertLessEqual(len(unequal), 0.05 * count)
        page = " ".join((PROJECT / "docs" / "jhove.md").read_text().split())
        self.assertIn(f"{count - len(unequal):,} of {count:,} values", page)

    def test_the_samples_of_the_other_outputs(self):
        def outline(element, parents=""):
            path = f"{parents}/{element.tag}{sorted(element.attrib)}{text(element, 'name') or ''}"
            return {path}.union(*(outline(child, path) for child in element))
        picture = "jhove/JPEG-hul/examples/AA_Banner.jpg"
        for sample, option in [("xml-with-checksums.xml", "-k"), ("signature-only.xml", "-s")]:
            theirs = ElementTree.parse(REFERENCE / sample).getroot()
            ours = ElementTree.fromstring(self.jhove("-h", "xml", option, picture))
            self.assertEqual(outline(theirs) - outline(ours), set())
            self.assertEqual(texts(ours, ".//checksum"), texts(theirs, ".//checksum"))
        their_lines = (REFERENCE / "text-with-checksums.txt").read_text().splitlines()[5:]
        our_lines = iter(self.jhove("-k", picture).decode().splitlines())
        self.assertEqual([line for line in their_lines if line not in our_lines], [])
        theirs = ElementTree.fromstring((REFERENCE / "audit.xml").read_text().split("<!--")[0])
        ours = ElementTree.fromstring(self.jhove("-h", "audit", "jhove/WAVE-hul", "jhove/GIF-hul"))
        sound = [[(item.text, item.attrib) for item in root.findall("audit/file", PREFIXES)
                  if "/examples/" in item.text] for root in (theirs, ours)]
        self.assertEqual(*sound)
