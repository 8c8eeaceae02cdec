"""Files for the tests of remote sources."""
import random
import struct

from e2e import tiff

MIB = 1 << 20


def jpeg():
    """One grey block."""
    def segment(marker, body):
        return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body
    one_code = b"\1" + bytes(16)
    return (b"\xff\xd8" + segment(0xE0, b"JFIF\0\1\2\0\0\1\0\1\0\0") + segment(0xDB, b"\0" + b"\1" * 64)
            + segment(0xC0, b"\x08\0\x08\0\x08\1\1\x11\0") + segment(0xC4, b"\0" + one_code)
            + segment(0xC4, b"\x10" + one_code) + segment(0xDA, b"\1\1\0\0\x3f\0") + b"\x3f\xff\xd9")


def noise(size):
    return random.Random(size).randbytes(size)


def tiff_with_far_directory(size):
    """Its directory comes after `size` bytes of pixels, so a parser must jump there and back."""
    plain = tiff(1024, size // 1024)
    head = plain[:-size]
    return head[:4] + struct.pack("<I", len(plain)) + head[8:] + noise(size) + head[8:-8]


def sample_tree():
    return {"good.jpg": jpeg(), "images/cut.jpg": jpeg()[:-2], "images/deep/er/good.tif": tiff(), "empty.tif": b"",
            "images/large.tif": tiff_with_far_directory(5 * MIB), "page.xml": b"<a><b></a>", "misnamed.png": jpeg(),
            "odd/a b+c.txt": b"1\n", "odd/100% é?#&.txt": b"2\n", "odd/%41%2F.txt": b"3\n"}


def without(records, *fields):
    """Records by path, with those fields left out."""
    return {path: {name: value for name, value in record.items() if name not in fields}
            for path, record in records.items()}
