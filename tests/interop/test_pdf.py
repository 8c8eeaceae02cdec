"""PDFs from independent writers are valid, are described as poppler describes them, and show their damage."""
import os
import random
import subprocess
import unittest

from interop import InteropTest, check, needs

LATEX = r"""\pdfobjcompresslevel=%d \pdfcompresslevel=%d
\documentclass{article}
\pdfinfo{/Title (Interop)}
\begin{document}
\pdfdest name{top} fit
\pdfoutline goto name{top} {Top}
\section{One} $\int_0^1 x^2\,dx$ \pdfstartlink goto name{top} back\pdfendlink
\newpage \pdfobj stream {1 0 0 rg} \rule{2cm}{1cm} \textbf{Two}
\end{document}
"""

POSTSCRIPT = """%!PS
[/Title (Interop) /DOCINFO pdfmark
[/Title (Top) /Page 1 /View [/Fit] /OUT pdfmark
/Times-Roman 20 selectfont 72 700 moveto (One) show
/row 768 string def 1 srand
gsave 72 72 translate 300 300 scale
256 256 8 [256 0 0 256 0 0] {0 1 767 {row exch dup 3 idiv rand 32 mod add 255 and put} for row} false 3 colorimage
grestore showpage
gsave 72 72 translate 300 300 scale
2048 256 1 [2048 0 0 256 0 0] {0 1 767 {row exch rand 2 mod 255 mul put} for row} image grestore
gsave 400 72 translate 20 20 scale 2 2 8 [2 0 0 2 0 0] {<00ff8040>} image grestore
<</ShadingType 2 /ColorSpace /DeviceGray /Coords [0 0 9 9]
  /Function <</FunctionType 2 /Domain [0 1] /N 1>> >> gsave 0 0 9 9 rectclip shfill grestore
showpage
"""

CAIRO = """
import cairo
for name, version in (("cairo-1.4.pdf", cairo.PDF_VERSION_1_4), ("cairo-newest.pdf", None)):
    surface = cairo.PDFSurface(name, 300, 300)
    if version is not None:
        surface.restrict_to_version(version)
    surface.set_metadata(cairo.PDF_METADATA_TITLE, "Interop")
    surface.add_outline(cairo.PDF_OUTLINE_ROOT, "Top", "page=1", 0)
    pen = cairo.Context(surface)
    for label in ("i", "A-1"):
        surface.set_page_label(label)
        pen.tag_begin(cairo.TAG_LINK, "page=1")
        pen.move_to(20, 20)
        pen.show_text("Ol\\u00e1 \\u03a9")
        pen.tag_end(cairo.TAG_LINK)
        shade = cairo.LinearGradient(0, 0, 300, 0)
        shade.add_color_stop_rgba(0, 1, 0, 0, 0.5)
        shade.add_color_stop_rgba(1, 0, 0, 1, 1)
        pen.set_source(shade)
        pen.paint_with_alpha(0.5)
        picture = cairo.ImageSurface(cairo.FORMAT_ARGB32, 9, 9)
        cairo.Context(picture).paint_with_alpha(0.3)
        pen.set_source_surface(picture)
        pen.get_source().set_extend(cairo.EXTEND_REPEAT)
        pen.paint()
        pen.set_source_rgb(0, 0, 0)
        pen.show_page()
    surface.finish()
"""

HTML = """<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Interop</title>
<h1 id="top">One</h1><p style="opacity: 0.5; background: linear-gradient(red, blue)">Olá Ω</p>
<table border="1"><tr><th>a<td>b</table><form><input value="c"><input type="checkbox"></form>
<p style="page-break-before: always"><a href="#top">back</a></p></html>
"""

ENCRYPTIONS = {
    "rc4-40": ("RC4", 40, ["40"]),
    "rc4-128": ("RC4", 128, ["128", "--use-aes=n"]),
    "rc4-crypt-filter": ("RC4", 128, ["128", "--use-aes=n", "--force-V4"]),
    "aes-128": ("AES-128", 128, ["128", "--use-aes=y"]),
    "aes-128-clear-metadata": ("AES-128", 128, ["128", "--use-aes=y", "--cleartext-metadata"]),
    "aes-256-r5": ("AES-256", 256, ["256", "--force-R5"]),
    "aes-256": ("AES-256", 256, ["256"]),
}


def has_cairo():
    python = "/usr/bin/python3"
    return os.path.exists(python) and not subprocess.run([python, "-c", "import cairo"], capture_output=True).returncode


def page_with_jpx(image):
    objects = [b"<</Type/Catalog/Pages 2 0 R>>", b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
               b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 64 64]/Resources<</XObject<</I 4 0 R>>>>>>",
               b"<</Subtype/Image/Width 64/Height 64/Filter/JPXDecode/Length %d>>stream\n%s\nendstream"
               % (len(image), image)]
    file, table = b"%PDF-1.5\n", b"xref\n0 5\n0000000000 65535 f \n"
    for number, text in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(file)
        file += b"%d 0 obj\n%s\nendobj\n" % (number, text)
    return file + table + b"trailer<</Size 5/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(file)


@needs("pdfinfo")
class PdfTest(InteropTest):
    def assert_sound(self, *names):
        """Valid at both depths, with the pages, version and title that poppler finds."""
        paths = [self.folder / name for name in names]
        self.assert_status(paths, "valid")
        records = check(paths, "--deep")
        for path in paths:
            lines = self.run_tool("pdfinfo", path).decode().splitlines()
            theirs = {key: value.strip() for key, _, value in (line.partition(":") for line in lines)}
            record = records[str(path)]
            ours = record["properties"]
            with self.subTest(path=path.name):
                self.assertEqual((str(ours["document.pages"]), record["version"], ours["metadata.title"]),
                                 (theirs["Pages"], theirs["PDF version"], theirs["Title"]))
                self.assertEqual(ours["pdf.linearized"], theirs["Optimized"] == "yes")
                self.assertEqual(ours["pdf.tagged"], theirs["Tagged"] == "yes")
        return [records[str(path)] for path in paths]

    def ghostscript(self, name, *options, settings=""):
        (self.folder / "in.ps").write_text(POSTSCRIPT)
        self.run_tool("gs", "-q", "-sDEVICE=pdfwrite", "-o", name, *options,
                      "-c", f"<<{settings}>> setdistillerparams", "-f", "in.ps")
        return name

    def encrypted(self, source, name, password, *options):
        self.run_tool("qpdf", "--allow-weak-crypto", *options, "--encrypt", password, "owner",
                      *ENCRYPTIONS[name][2], "--", source, f"{name}.pdf")
        return f"{name}.pdf"

    @needs("pdflatex")
    def test_pdftex(self):
        for name, levels in {"packed": (2, 9), "plain": (0, 0)}.items():
            (self.folder / f"{name}.tex").write_text(LATEX % levels)
            self.run_tool("pdflatex", "-interaction=batchmode", name)
        packed, plain = self.assert_sound("packed.pdf", "plain.pdf")
        self.assertEqual(packed["properties"]["pdf.cross_reference"], "stream")
        self.assertEqual(packed["findings"] + plain["findings"], [])
        self.assertTrue(plain["properties"]["pdf.fonts.all_embedded"])

    @needs("gs")
    def test_ghostscript(self):
        lossless = "/AutoFilterColorImages false /ColorImageFilter "
        records = self.assert_sound(
            self.ghostscript("default.pdf"),
            self.ghostscript("old.pdf", "-dCompatibilityLevel=1.1", settings=lossless + "/LZWEncode"),
            self.ghostscript("ascii.pdf", "-dASCII85EncodePages=true", settings=lossless + "/FlateEncode"),
            self.ghostscript("linear.pdf", "-dFastWebView"),
            self.ghostscript("guarded.pdf", "-sOwnerPassword=owner"),
            self.ghostscript("archival.pdf", "-dPDFA=2", "-sColorConversionStrategy=RGB"))
        filters = {name for record in records for name in record["properties"]["pdf.filters"]}
        self.assertLessEqual({"ASCII85Decode", "CCITTFaxDecode", "DCTDecode", "FlateDecode", "LZWDecode"}, filters)
        self.assertIn("PDF/A-2b (claimed)", records[-1]["profiles"])

    @unittest.skipUnless(has_cairo(), "not installed: python3-cairo")
    def test_cairo(self):
        self.run_tool("/usr/bin/python3", "-c", CAIRO)
        self.assert_sound("cairo-1.4.pdf", "cairo-newest.pdf")

    @needs("soffice")
    def test_libreoffice(self):
        (self.folder / "page.html").write_text(HTML, encoding="utf-8")
        archival = '{"SelectPdfVersion":{"type":"long","value":"2"},"UseTaggedPDF":{"type":"boolean","value":"true"}}'
        for folder, target in {"plain": "pdf", "archival": f"pdf:writer_web_pdf_Export:{archival}"}.items():
            self.run_tool("soffice", f"-env:UserInstallation={(self.folder / 'profile').as_uri()}", "--headless",
                          "--convert-to", target, "--outdir", folder, "page.html")
        _, archived = self.assert_sound("plain/page.pdf", "archival/page.pdf")
        self.assertEqual(archived["properties"]["pdf.claims"], ["PDF/A-2b"])

    @needs("chromium")
    def test_chromium(self):
        page = self.folder / "page.html"
        page.write_text(HTML, encoding="utf-8")
        profile = self.folder / "profile"
        profile.mkdir()
        self.run_tool("chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                      "--disable-background-networking", "--disable-component-update", "--disable-sync",
                      f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else []),
                      f"--print-to-pdf={self.folder / 'page.pdf'}", page.as_uri())
        self.assert_sound("page.pdf")

    @needs("gs", "qpdf")
    def test_qpdf_layouts(self):
        source = self.ghostscript("source.pdf")
        layouts = {"packed.pdf": ["--object-streams=generate"], "linear.pdf": ["--linearize"], "qdf.pdf": ["--qdf"],
                   "both.pdf": ["--linearize", "--object-streams=generate"],
                   "attached.pdf": ["--add-attachment", "in.ps", "--"]}
        for name, options in layouts.items():
            self.run_tool("qpdf", source, *options, name)
        records = self.assert_sound(*layouts)
        self.assertEqual([finding for record in records for finding in record["findings"]], [])
        self.assertEqual(records[-1]["properties"]["pdf.attachments.names"], ["in.ps"])

    @needs("gs", "qpdf")
    def test_each_kind_of_encryption(self):
        source = self.ghostscript("source.pdf")
        for options in ([], ["--object-streams=generate", "--linearize"]):
            records = self.assert_sound(*(self.encrypted(source, name, "", *options) for name in ENCRYPTIONS))
            for record, (algorithm, bits, _) in zip(records, ENCRYPTIONS.values()):
                found = record["properties"]
                self.assertEqual(record["findings"], [])
                self.assertEqual((found["pdf.encryption.algorithm"], found["pdf.encryption.key_bits"]),
                                 (algorithm, bits))
            locked = [self.folder / self.encrypted(source, name, "user", *options) for name in ENCRYPTIONS]
            self.assert_status(locked, "well-formed")

    @needs("gs", "tiff2pdf")
    def test_scans_and_their_damage(self):
        (self.folder / "in.ps").write_text(POSTSCRIPT)
        scans = {"g4": ["-sDEVICE=tiffg4", "-r200"], "jpeg": ["-sDEVICE=tiff24nc", "-r100"]}
        for name, options in scans.items():
            self.run_tool("gs", "-q", *options, "-dLastPage=1", "-o", f"{name}.tif", "in.ps")
            self.run_tool("tiff2pdf", *(["-j"] if name == "jpeg" else []), "-t", "Scan", "-o", f"{name}.pdf",
                          f"{name}.tif")
            self.assert_sound(f"{name}.pdf")
            path = self.folder / f"{name}.pdf"
            data = path.read_bytes()
            middle = len(data) // 2
            path.write_bytes(data[:middle] + bytes(512) + data[middle + 512:])
            self.assertIn("pdf.corrupt-image", [item["id"] for item in check([path], "--deep")[str(path)]["findings"]])

    @needs("opj_compress")
    def test_jpeg_2000(self):
        (self.folder / "in.pgm").write_bytes(b"P5\n64 64\n255\n" + random.Random(1).randbytes(64 * 64))
        for name in ("boxed.jp2", "bare.j2k"):
            self.run_tool("opj_compress", "-i", "in.pgm", "-o", name)
            image = (self.folder / name).read_bytes()
            whole, cut = self.folder / "whole.pdf", self.folder / "cut.pdf"
            whole.write_bytes(page_with_jpx(image))
            cut.write_bytes(page_with_jpx(image[:-100]))
            self.assert_status([whole], "valid")
            self.assertEqual(check([cut], "--deep")[str(cut)]["status"], "malformed")

    @needs("gs", "qpdf")
    def test_cuts_and_lost_sectors_are_found(self):
        source = self.ghostscript("source.pdf", settings="/AutoFilterColorImages false /ColorImageFilter /FlateEncode")
        chance = random.Random(4)
        cut, holed = [], []
        for name in (source, self.encrypted(source, "aes-256", "", "--object-streams=generate", "--linearize")):
            data = (self.folder / name).read_bytes()
            for number in range(15):
                place = chance.randrange(1, len(data) - 4096)
                cut.append(self.folder / f"cut-{number}-{name}")
                cut[-1].write_bytes(data[:place])
                holed.append(self.folder / f"holed-{number}-{name}")
                holed[-1].write_bytes(data[:place] + bytes(4096) + data[place + 4096:])
        self.assert_status(cut, "malformed")
        for path, record in check(holed, "--deep").items():
            self.assertEqual(record["status"], "malformed", path)
