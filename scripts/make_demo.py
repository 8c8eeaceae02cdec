"""Makes a small collection in which some files are damaged. Usage: make_demo.py DIR

DIR/masters.sha256 lists the first masters as they were delivered. One has changed since, and is still a valid TIFF.
"""
import gzip
import hashlib
import io
import math
import struct
import sys
import wave
import zlib
from pathlib import Path

SIDE = 96
SECTOR = 4096


def shades(seed: int) -> bytes:
    return bytes((x * y + seed * x) % 256 for y in range(SIDE) for x in range(SIDE))


def tiff(seed: int) -> bytes:
    pixels = 8 + 2 + 12 * 12 + 4 + 8
    tags = [(256, 4, SIDE), (257, 4, SIDE), (258, 3, 8), (259, 3, 1), (262, 3, 1), (273, 4, pixels), (277, 3, 1),
            (278, 4, SIDE), (279, 4, SIDE * SIDE), (282, 5, pixels - 8), (283, 5, pixels - 8), (296, 3, 2)]
    entries = b"".join(struct.pack("<HHII", tag, kind, 1, value) for tag, kind, value in tags)
    return b"II*\0" + struct.pack("<IH", 8, len(tags)) + entries + struct.pack("<III", 0, 300, 1) + shades(seed)


def png(seed: int) -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
    pixels = shades(seed)
    rows = b"".join(b"\0" + pixels[start:start + SIDE] for start in range(0, len(pixels), SIDE))
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", SIDE, SIDE, 8, 0, 0, 0, 0))
            + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))


def jpeg(blocks: int) -> bytes:
    """A grey strip: with one code in each table, four blocks make a zero byte."""
    def segment(marker: int, content: bytes) -> bytes:
        return struct.pack(">BBH", 0xFF, marker, len(content) + 2) + content
    table = bytes([1] + [0] * 16)
    return (b"\xff\xd8" + segment(0xE0, b"JFIF\0\1\2\1\0\x48\0\x48\0\0") + segment(0xDB, b"\0" + b"\1" * 64)
            + segment(0xC0, struct.pack(">BHHB", 8, 32, 8 * blocks, 1) + b"\1\x11\0")
            + segment(0xC4, b"\0" + table + b"\x10" + table) + segment(0xDA, b"\1\1\0\0\x3f\0")
            + bytes(blocks) + b"\xff\xd9")


def tone(pitch: int) -> bytes:
    output = io.BytesIO()
    with wave.open(output, "wb") as sound:
        sound.setparams((1, 2, 48000, 0, "NONE", ""))
        sound.writeframes(b"".join(struct.pack("<h", round(9000 * math.sin(2 * math.pi * pitch * step / 48000)))
                                   for step in range(24000)))
    return output.getvalue()


def main() -> None:
    letter = ("The parcels arrived on Tuesday, and the café was closed.\n" * 300).encode()
    flipped = bytearray(png(9))
    flipped[len(flipped) // 2] ^= 0x10
    files = {f"masters/page-{number}.tif": tiff(number) for number in range(1, 6)}
    manifest = "".join(f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in files.items())
    files |= {f"access/page-{number}.jpg": jpeg(8 + number) for number in range(1, 6)}
    files |= {
        "masters.sha256": manifest.encode(),
        "masters/page-3.tif": tiff(3)[:-SECTOR] + bytes(SECTOR),
        "masters/page-6.tif": tiff(6)[:5000],
        "masters/page-7.tif": b"",
        "masters/page-1 (copy).tif": tiff(1),
        "access/page-6.jpg": jpeg(40)[:-12],
        "access/cover.png": png(8),
        "access/map.png": bytes(flipped),
        "access/logo.jpg": png(7),
        "audio/side-a.wav": tone(440),
        "audio/side-b.wav": tone(330)[:30000],
        "papers/letter.txt": letter,
        "papers/diary.txt": letter[:SECTOR] + bytes(SECTOR) + letter[2 * SECTOR:],
        "papers/inventory.xml": b'<?xml version="1.0"?>\n<inventory><box id="1"/></inventory>\n',
        "papers/notes.txt.gz": gzip.compress(letter, mtime=0),
    }
    for name, content in files.items():
        path = Path(sys.argv[1]) / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


if __name__ == "__main__":
    main()
