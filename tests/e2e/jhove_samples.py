"""Small files of the formats that JHOVE has modules for."""
import io
import struct
import zipfile
import zlib


def segment(marker, body):
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


JFIF = segment(0xE0, b"JFIF\0\1\2\1" + struct.pack(">HH", 72, 72) + b"\0\0")
QUANTIZATION = segment(0xDB, b"\0" + b"\1" * 64)
ONE_CODE = b"\1" + b"\0" * 15 + b"\0"


def jpeg(*segments, header=JFIF, frame=0xC0):
    """A grey picture of one block."""
    return b"".join([
        b"\xFF\xD8", header, *segments, QUANTIZATION, segment(frame, b"\x08\0\x08\0\x08\1\1\x11\0"),
        segment(0xC4, b"\x00" + ONE_CODE + b"\x10" + ONE_CODE), segment(0xDA, b"\1\1\0\0\x3F\0"), b"\x3F\xFF\xD9"])


def directory(start, entries, following=0):
    """A little-endian IFD at `start` with its values after it. An entry is (tag, type, count, bytes)."""
    table, values = b"", b""
    for tag, kind, count, value in entries:
        place = struct.pack("<I", start + 6 + 12 * len(entries) + len(values))
        table += struct.pack("<HHI", tag, kind, count) + (value.ljust(4, b"\0") if len(value) <= 4 else place)
        values += b"" if len(value) <= 4 else value + b"\0" * (len(value) % 2)
    return struct.pack("<H", len(entries)) + table + struct.pack("<I", following) + values


def exif(make=b"Maker"):
    camera = directory(8, [(33434, 5, 1, struct.pack("<II", 1, 125)), (36864, 7, 4, b"0220"), (37383, 3, 1, b"\3")])
    first = directory(8 + len(camera), [(271, 2, len(make) + 1, make + b"\0"), (34665, 4, 1, b"\x08")])
    return segment(0xE1, b"Exif\0\0II*\0" + struct.pack("<I", 8 + len(camera)) + camera + first)


def xmp(text):
    return segment(0xE1, b'http://ns.adobe.com/xap/1.0/\0<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?>\n' + text
                   + b'\n  <?xpacket end="w"?>')


def tiff_pages(*widths):
    """Grey pages of one row, which share their pixels."""
    file = b"II*\0" + struct.pack("<I", 8 + max(widths)) + bytes(max(widths))
    for page, width in enumerate(widths):
        entries = [(256, width), (257, 1), (258, 8), (259, 1), (262, 1), (266, 1), (273, 8), (278, 1), (279, width)]
        following = len(file) + 6 + 12 * len(entries) if page + 1 < len(widths) else 0
        file += directory(len(file), [(tag, 3, 1, struct.pack("<H", value)) for tag, value in entries], following)
    return file


def gif(comment=b"A remark", frames=2):
    frame = b"\x21\xF9\4\x04\x32\0\0\0" + b"\x2C" + struct.pack("<HHHHB", 0, 0, 1, 1, 0) + b"\2\2\x44\1\0"
    return (b"GIF89a" + struct.pack("<HHBBB", 1, 1, 0xF0, 0, 0) + b"\0\0\0\xFF\xFF\xFF" + b"\x21\xFE"
            + bytes([len(comment)]) + comment + b"\0" + frame * frames + b"\x3B")


def png(text=b"Source\0scanner"):
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 2, 0, 0, 0), b"tEXt" + text, b"IDAT" + zlib.compress(bytes(4)),
              b"IEND"]
    return b"\x89PNG\r\n\x1A\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)


def jp2():
    def box(kind, body):
        return struct.pack(">I", 8 + len(body)) + kind + body
    codestream = b"".join([
        b"\xFF\x4F", segment(0x51, struct.pack(">H8IH3B", 0, 3, 2, 0, 0, 3, 2, 0, 0, 1, 7, 1, 1)),
        segment(0x52, b"\0\2\0\1\0\0\4\3\0\1"), segment(0x5C, b"\x40\x40"),
        segment(0x90, struct.pack(">HIBB", 0, 15, 0, 1)), b"\xFF\x93\0\xFF\xD9"])
    header = box(b"ihdr", struct.pack(">IIH4B", 2, 3, 1, 7, 7, 0, 0)) + box(b"colr", b"\1\0\0\0\0\0\x11")
    return (box(b"jP  ", b"\r\n\x87\n") + box(b"ftyp", b"jp2 \0\0\0\0jp2 ") + box(b"jp2h", header)
            + box(b"jp2c", codestream))


def wave(tag=1, bits=16, title=b"Take 1\0\0"):
    block = 2 * bits // 8
    chunks = [(b"fmt ", struct.pack("<HHIIHH", tag, 2, 48000, 48000 * block, block, bits)), (b"data", bytes(5 * block)),
              (b"LIST", b"INFOINAM" + struct.pack("<I", len(title)) + title)]
    body = b"WAVE" + b"".join(name + struct.pack("<I", len(data)) + data for name, data in chunks)
    return b"RIFF" + struct.pack("<I", len(body)) + body


def aiff():
    common = struct.pack(">HIH", 1, 3, 16) + b"\x40\x0E\xAC\x44" + bytes(6)
    body = b"AIFFCOMM" + struct.pack(">I", 18) + common + b"SSND" + struct.pack(">I", 14) + bytes(14)
    return b"FORM" + struct.pack(">I", len(body)) + body


def pdf():
    packet = (b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
              b'<rdf:Description xmlns:a="http://www.aiim.org/pdfa/ns/id/" a:part="1" a:conformance="B"/>'
              b'</rdf:RDF></x:xmpmeta>')
    page = b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]/Resources<</XObject<</I 5 0 R>>/Font<</F 6 0 R>>>>>>"
    objects = [
        b"<</Type/Catalog/Pages 2 0 R/Metadata 8 0 R>>", b"<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2>>", page, page,
        b"<</Subtype/Image/Width 2/Height 1/BitsPerComponent 8/ColorSpace/DeviceRGB/Length 6>>"
        b"stream\nabcdef\nendstream",
        b"<</Type/Font/Subtype/Type1/BaseFont/Courier>>", b"<</Title(Minutes)>>",
        b"<</Type/Metadata/Subtype/XML/Length %d>>stream\n%s\nendstream" % (len(packet), packet)]
    file, table = b"%PDF-1.4\n", b"xref\n0 9\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(file)
        file += b"%d 0 obj\n%s\nendobj\n" % (number, content)
    return file + table + b"trailer\n<</Size 9/Root 1 0 R/Info 7 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(file)


def epub():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as book:
        book.writestr("mimetype", "application/epub+zip")
        book.writestr("META-INF/container.xml", "<container><rootfile full-path='a.opf'/></container>")
        book.writestr("a.opf", "<package version='3.0' unique-identifier='i'><metadata>"
                      "<identifier id='i'>urn:a</identifier>"
                      "<title>Tales</title><language>en</language></metadata><manifest><item id='a' href='a.xhtml' "
                      "media-type='application/xhtml+xml' properties='nav scripted'/></manifest>"
                      "<spine><itemref idref='a'/></spine></package>")
        book.writestr("a.xhtml", "<html/>")
    return file.getvalue()


HTML = (b'<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01//EN">\n<html lang="en"><head><title>Home</title>'
        b'<meta name="author" content="A. N."></head><body><p>Text</body></html>\n')

# By file name: the content, and the module that reports on it.
SOUND = {
    "a.aiff": (aiff(), "AIFF-hul"),
    "a.epub": (epub(), "EPUB-ptc"),
    "a.gif": (gif(), "GIF-hul"),
    "a.html": (HTML, "HTML-hul"),
    "a.jp2": (jp2(), "JPEG2000-hul"),
    "a.jpg": (jpeg(exif(), xmp(b"<x:xmpmeta xmlns:x='adobe:ns:meta/'/>"), segment(0xFE, b"Hello")), "JPEG-hul"),
    "a.pdf": (pdf(), "PDF-hul"),
    "a.png": (png(), "PNG-gdm"),
    "a.tif": (tiff_pages(2, 4), "TIFF-hul"),
    "a.txt": (b"one\ttwo\r\n", "ASCII-hul"),
    "a.wav": (wave(), "WAVE-hul"),
    "a.xml": (b'<?xml version="1.0"?>\n<!DOCTYPE a [<!ELEMENT a EMPTY>]>\n<a/>\n', "XML-hul"),
    "b.txt": ("café €\n".encode(), "UTF8-hul"),
}
