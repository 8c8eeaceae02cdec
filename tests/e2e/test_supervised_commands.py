"""A crash or a hang in a decoder is a result in every command, and never its end."""
import json
import os
import shutil
import struct
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

from e2e import EndToEndTest, rules_of
from manifests import digest
from packing import tar

HERE = Path(__file__).parent
FAULTS = [("crash", "file.crashed", "checking the file ended the process with signal SIGSEGV"),
          ("hang", "file.timeout", "checking the file made no progress for 1 s")]

# So many parts or frames fill the child's buffer, so some have crossed the pipe when the fault comes.
MANY = 6000


def png(private_chunks=0):
    """Its zTXt chunk is inflated before the chunks after it are read."""
    chunks = [(b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)), *[(b"prVt", b"")] * private_chunks,
              (b"zTXt", b"Title\0\0" + zlib.compress(b"a")), (b"IDAT", zlib.compress(b"\0\0")), (b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
        for name, body in chunks)


class SupervisedTest(EndToEndTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", cls.folder / "faulty.so",
                        HERE / "faulty_decoders.c", "-ldl"], check=True)

    def faulty(self, function, fault="crash", after=0, once=False):
        environment = {**os.environ, "LD_PRELOAD": str(self.folder / "faulty.so"),
                       "ASAN_OPTIONS": "verify_asan_link_order=0", "FAULT_IN": function, "FAULT": fault,
                       "FAULT_AFTER": str(after)}
        if once:
            environment["FAULT_ONCE"] = str(self.write("once"))
        return environment

    def assert_fault_happened(self):
        self.assertFalse((self.tree / "once").exists())


class OneFileTest(SupervisedTest):
    def dump(self, path, *arguments, **options):
        return json.loads(self.text("dump", path, "--format", "json", *arguments, **options))

    def test_dump_shows_each_part_up_to_the_fault_once(self):
        path = self.write("a.png", png(MANY))
        whole = self.dump(path)["children"]
        self.assertEqual([part["name"] for part in whole[-2:]], ["IDAT", "IEND"])
        for fault, rule, message in FAULTS:
            with self.subTest(fault):
                record = self.dump(path, "--timeout", "1", env=self.faulty("isal_inflate", fault), exits=1)
                self.assertEqual((record["status"], rules_of(record)), ("error", [rule]))
                self.assertEqual(record["findings"][0]["message"], message)
                self.assertEqual(record["children"], whole[:-2])

    def test_dump_is_whole_after_a_crash_that_does_not_come_again(self):
        path = self.write("a.png", png(MANY))
        self.assertEqual(self.dump(path, env=self.faulty("isal_inflate", once=True)), self.dump(path))
        self.assert_fault_happened()

    def test_check_of_one_small_file(self):
        path = self.write("a.tar", tar(("a.txt", b"text\n")))
        for fault, rule, _ in FAULTS:
            with self.subTest(fault):
                [record] = self.lines("check", path, "--unpack", "--format", "jsonl", "--digest", "md5", "--timeout",
                                      "1", env=self.faulty("archive_read_next_header", fault), exits=1)
                self.assertEqual((rules_of(record), record["digests"]["md5"]), ([rule], digest(path.read_bytes())))

    def test_jhove_of_one_small_file(self):
        path = self.write("a.png", png())
        self.assertIn("Well-Formed and valid", self.text("jhove", path))
        report = self.text("jhove", path, env=self.faulty("isal_inflate"))
        self.assertIn("Status: Unknown", report)
        self.assertIn("SIGSEGV", report)


class PackedBagTest(SupervisedTest):
    def test_a_fault_while_the_tag_files_are_fetched(self):
        path = self.write("bag.tar", tar(
            ("bagit.txt", b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"), ("data/a.txt", b"a"),
            ("manifest-md5.txt", f"{digest(b'a')}  data/a.txt\n".encode())))
        self.assay("verify", path)
        for fault, _, message in FAULTS:
            with self.subTest(fault):
                results = self.lines("verify", path, "--format", "jsonl", "--timeout", "1",
                                     env=self.faulty("archive_read_next_header", fault, after=1), exits=1)
                self.assertTrue(any(result["result"] == "unreadable" and message in result["message"]
                                    for result in results), results)


@unittest.skipUnless(shutil.which("ffmpeg"), "ffmpeg is not installed")
class FramesTest(SupervisedTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        for arguments in [f"-f lavfi -i testsrc2=size=32x32 -frames {MANY} -c:v ffv1 -level 3 -g 1 a.mkv",
                          "-i a.mkv -f framemd5 a.md5"]:
            subprocess.run(["ffmpeg", "-v", "error", *arguments.split()], cwd=cls.folder, check=True)
        cls.command = ["verify", cls.folder / "a.mkv", "--framemd5", cls.folder / "a.md5"]

    def test_a_fault_makes_the_video_unreadable(self):
        for fault, _, message in FAULTS:
            with self.subTest(fault):
                results = self.lines(*self.command, "--format", "jsonl", "--timeout", "1",
                                     env=self.faulty("EVP_Digest", fault), exits=1)
                self.assertIn(("unreadable", message), [(result["result"], result["message"]) for result in results])

    def test_no_frame_is_lost_or_doubled_by_a_crash_that_does_not_come_again(self):
        output = self.text(*self.command, env=self.faulty("EVP_Digest", after=MANY - 10, once=True))
        self.assertEqual(output, "Verified: 6,000 of 6,000 listed frames match\n")
        self.assert_fault_happened()
