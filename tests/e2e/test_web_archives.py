"""The members of WARC and ARC files, and the archives in the commands beside check."""
import gzip
import hashlib
import zlib

from e2e import rules_of, tiff
from packing import PackedTest, piped, tar, warc_record, zipped

ADDRESS = "http://x.test/a"
TEXT = b"".join(b"line %d\n" % number for number in range(2000))


def response(body, *fields):
    return b"HTTP/1.1 200 OK\r\n" + "".join(f"{field}\r\n" for field in fields).encode() + b"\r\n" + body


def chunked(body, size=4096):
    pieces = [body[start:start + size] for start in range(0, len(body), size)]
    return b"".join(b"%x\r\n%s\r\n" % (len(piece), piece) for piece in [*pieces, b""])


def brotli(content):
    """One meta-block that is not compressed, and the last, which is empty."""
    return ((len(content) - 1) << 4 | 1 << 20).to_bytes(3, "little") + content + b"\3"


def segments(block, *cuts):
    parts = [block[start:end] for start, end in zip([0, *cuts], [*cuts, None])]
    records = [warc_record("response", ADDRESS, parts[0], **{"Segment-Number": 1})]
    for number, part in enumerate(parts[1:], 2):
        total = {"Segment-Total-Length": len(block)} if number == len(parts) else {}
        records.append(warc_record("continuation", ADDRESS, part, **total,
                                   **{"Segment-Number": number, "Segment-Origin-ID": "<urn:test:1>"}))
    return records


class CaptureTest(PackedTest):
    def members(self, block):
        """The block's member in a WARC, and in an ARC."""
        arc = (b"filedesc://a 0.0.0.0 20000101000000 text/plain 6\n1 0 x\n\n"
               b"%s 127.0.0.1 20000101000000 text/plain %d\n%s\n" % (ADDRESS.encode(), len(block), block))
        for name, content in {"a.warc": warc_record("response", ADDRESS, block), "a.arc": arc}.items():
            member, = self.gives(name, content, "valid", None).values()
            yield member

    def assert_gives(self, block, content):
        for member in self.members(block):
            self.assertEqual((member["status"], member["digests"].get("sha256")),
                             ("valid", hashlib.sha256(content).hexdigest()), block[:99])

    def assert_broke_off(self, block):
        for member in self.members(block):
            self.assertEqual((member["status"], rules_of(member)[0], member["digests"]),
                             ("malformed", "container.cut", {}), block[:99])

    def test_content_codings_are_undone(self):
        for coding, coded in [("gzip", gzip.compress(TEXT)), ("deflate", zlib.compress(TEXT)), ("br", brotli(TEXT)),
                              ("deflate", zlib.compress(TEXT)[2:-4]), ("zstd", piped("zstd", TEXT))]:
            field = f"Content-Encoding: {coding}"
            self.assert_gives(response(coded, field, f"Content-Length: {len(coded)}"), TEXT)
            self.assert_gives(response(chunked(coded, 999), field, "Transfer-Encoding: chunked"), TEXT)
            self.assert_gives(response(tiff(), field, "Content-Length: 9999"), tiff())
            self.assert_broke_off(response(coded[:-99], field))

    def test_a_gz_file_keeps_its_coding(self):
        record = warc_record("response", ADDRESS + ".gz", response(gzip.compress(TEXT), "Content-Encoding: gzip"))
        self.gives("a.warc", record, "valid", None, {"x.test/a.gz": "valid", "x.test/a.gz/a": "valid"})

    def test_a_body_that_was_stored_without_its_chunks(self):
        for body in [b"1990\n1991\n", b"10\r\n" * 50, b"2024\r\nAnnual report\r\n", b"0\r\n1\r\n", b"face\nvalue\n"]:
            self.assert_gives(response(body, "Transfer-Encoding: chunked"), body)
            self.assert_gives(response(chunked(body), "Transfer-Encoding: chunked"), body)

    def test_a_response_that_broke_off(self):
        self.assert_broke_off(response(TEXT[:-1], f"Content-Length: {len(TEXT)}"))
        self.assert_broke_off(response(chunked(TEXT)[:5000], "Transfer-Encoding: chunked"))
        self.assert_broke_off(response(chunked(tiff())[:50], "Transfer-Encoding: chunked"))
        self.gives("a.warc", warc_record("response", ADDRESS, response(TEXT), Truncated="time"), "valid", None,
                   {"x.test/a": "malformed"})

    def test_segments_are_joined(self):
        records = segments(response(chunked(TEXT), "Transfer-Encoding: chunked"), 9, 5000)
        after = warc_record("resource", "http://x.test/b", TEXT)
        for name, pack in {"a.warc": bytes, "a.warc.gz": gzip.compress}.items():
            members = self.gives(name, b"".join(map(pack, [*records, after])), "valid", None)
            self.assertEqual([member["digests"]["sha256"] for member in members.values()],
                             [hashlib.sha256(TEXT).hexdigest()] * 2)
        for parts in [[*records[:2], after], [records[0], records[2], after], [after, records[0]]]:
            self.gives("a.warc", b"".join(parts), "valid", None, {"x.test/a": "error", "x.test/b": "valid"})
        self.gives("a.warc", b"".join(records)[:-99], "malformed", "container.cut", {"x.test/a": "malformed"})


class CommandTest(PackedTest):
    def test_dump_names_the_parts(self):
        for content, names in [(zipped(("in/a", TEXT)), ["in/a", "central directory", "end records"]),
                               (tar(("in/a", TEXT)), ["in/a", "end mark and padding"]),
                               (gzip.compress(TEXT) * 2, ["gzip stream 1", "gzip stream 2"]),
                               (warc_record("resource", ADDRESS, TEXT), [f"resource {ADDRESS}"])]:
            self.assertRegex(self.text("dump", self.write("a", content)), "(?s)" + ".*".join(names))

    def test_jhoves_modules_for_warc_and_gzip(self):
        warc = warc_record("resource", ADDRESS, TEXT)
        for content, options, expected in [
                (warc, [], "WARC-kb.*Format: WARC.*Well-Formed and valid"),
                (gzip.compress(warc), [], "GZIP-kb.*Format: GZIP.*Well-Formed and valid"),
                (gzip.compress(warc), ["-m", "WARC-kb"], "WARC-kb.*Well-Formed and valid"),
                (gzip.compress(TEXT), ["-m", "WARC-kb"], "WARC-kb.*Not well-formed"),
                (gzip.compress(TEXT)[:-1], ["-m", "GZIP-kb"], "GZIP-kb.*Not well-formed")]:
            self.assertRegex(self.text("jhove", *options, self.write("a", content)), "(?s)" + expected)
