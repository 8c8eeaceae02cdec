"""assay scan: what goes into the database."""
import ctypes
import hashlib
import json
import os
import platform
import pty
import random
import re
import socket
import struct
import subprocess
import unittest
import zlib

from e2e import ASSAY, EndToEndTest, tiff


def refuse_io_uring():
    """As a container's seccomp profile does: io_uring_setup gets EPERM."""
    load_number, jump_if_equal, answer = 0x20, 0x15, 0x06
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in [
        (load_number, 0, 0, 0), (jump_if_equal, 0, 1, 425), (answer, 0, 0, 0x50001), (answer, 0, 0, 0x7FFF0000)]))
    set_no_new_privileges, set_seccomp, filter_mode = 38, 22, 2
    libc = ctypes.CDLL(None)
    assert libc.prctl(set_no_new_privileges, 1, 0, 0, 0) == 0
    assert libc.prctl(set_seccomp, filter_mode, struct.pack("HP", 4, ctypes.addressof(code)), 0, 0) == 0


class ScanTest(EndToEndTest):
    def fill(self):
        self.write("a/letter.txt", "Dear Sir,\n")
        self.write("a/b/page.tif", tiff())
        self.write("a/b/cut.tif", tiff()[:-3])
        self.write("noise.dat", b"\0\0" + random.Random(1).randbytes(5000))

    def test_a_tree_gives_verdicts_and_a_summary(self):
        self.fill()
        summary = self.text("scan", "tree")
        self.assertRegex(summary, r"image/tiff +2 +\d+ B +1 +- +- +1 ")
        self.assertIn("Commonest problems", summary)
        self.assertEqual({path: record["status"] for path, record in self.exported().items()},
                         {"a/letter.txt": "valid", "a/b/page.tif": "valid", "a/b/cut.tif": "malformed",
                          "noise.dat": "unchecked"})

    def test_export_gives_the_records_of_check(self):
        self.fill()
        checked = self.lines("check", "--format", "jsonl", "a", "noise.dat", cwd=self.tree, exits=1)
        self.assertEqual(self.scanned(), {record["path"]: record for record in checked})

    def test_digests_are_right_on_every_back_end_and_kernel(self):
        noise = random.Random(2).randbytes(9_000_000)
        sizes = [0, 1, 55, 56, 64, 4096, 100_000, 4 << 20, (4 << 20) + 1, 8 << 20, 9_000_000]
        for size in sizes:
            self.write(str(size), noise[:size])
        names = ["md5", "sha1", "sha224", "sha256", "sha384", "sha512"]
        expected = {str(size): {name: hashlib.new(name, noise[:size]).hexdigest() for name in names}
                    | {"crc32": f"{zlib.crc32(noise[:size]):08x}"} for size in sizes}
        for io, cpu, *more in [("uring", "avx2"), ("pread", ""), ("mmap", "portable"), ("auto", "", "--direct")]:
            records = self.scanned("--digest", ",".join(names) + ",crc32", "--io", io, *more,
                                   env={**os.environ, "ASSAY_CPU": cpu})
            for record in records.values():
                self.assertEqual(len(record["digests"].pop("xxh3")), 32)
            self.assertEqual({path: record["digests"] for path, record in records.items()}, expected)

    @unittest.skipUnless(platform.machine() == "x86_64", "the filter is written for x86-64")
    def test_pread_takes_over_where_io_uring_is_refused(self):
        self.fill()
        expected = self.scanned("--io", "pread")
        self.assertEqual(self.scanned(preexec_fn=refuse_io_uring), expected)
        self.assertEqual(self.sql("SELECT io FROM scans"), [("pread",), ("pread",)])
        self.assertIn(b"refused", self.assay("scan", "tree", "--io", "uring", preexec_fn=refuse_io_uring).stderr)

    def test_sha256_is_the_default_and_xxh3_is_always_there(self):
        self.write("a")
        self.assertEqual(set(self.scanned()["a"]["digests"]), {"xxh3", "sha256"})
        self.assertEqual(set(self.scanned("--digest", "none")["a"]["digests"]), {"xxh3"})

    def test_the_views_agree_with_each_other(self):
        self.fill()
        self.scanned("--digest", "md5")
        self.assertEqual(
            self.sql("SELECT directory, files, malformed, total_files, total_malformed, total_bytes "
                     "FROM summary_by_directory ORDER BY depth"),
            [(".", 1, 0, 4, 1, 5012 + 2 * len(tiff()) - 3), ("a", 1, 0, 3, 1, 10 + 2 * len(tiff()) - 3),
             ("a/b", 2, 1, 2, 1, 2 * len(tiff()) - 3)])
        self.assertEqual(self.sql("SELECT mime, files, bytes, valid FROM summary_by_mime ORDER BY 1"),
                         self.sql("SELECT mime, count(*), sum(size), sum(status = 'valid') FROM files GROUP BY 1"))
        self.assertEqual(self.sql("SELECT DISTINCT path FROM findings WHERE level = 'error'"), [("a/b/cut.tif",)])
        self.assertEqual(self.sql("SELECT DISTINCT value FROM properties WHERE name = 'image.width'"), [(4,)])
        self.assertEqual(self.sql("SELECT md5 FROM files WHERE name = 'letter.txt'"),
                         [(hashlib.md5(b"Dear Sir,\n").hexdigest(),)])

    def test_a_scan_records_its_provenance(self):
        self.fill()
        self.scanned("--deep", "--exclude", "*.dat")
        (root, host, version, modules, options, complete, files), = self.sql(
            "SELECT root, host, program_version, modules, options, complete, files FROM scans")
        self.assertEqual((root, host, complete, files), (str(self.tree), socket.gethostname(), 1, 3))
        self.assertIn(f"assay {version}\n", self.text("--version"))
        self.assertIn("tiff", json.loads(modules))
        self.assertEqual((json.loads(options)["deep"], json.loads(options)["exclude"]), (True, ["*.dat"]))

    def test_a_database_holds_many_scans_and_is_not_itself_scanned(self):
        self.write("one")
        self.assay("scan", ".", cwd=self.tree)
        self.write("two")
        self.assay("scan", ".", cwd=self.tree)
        self.assertEqual(list(self.exported("--db", "tree/assay.db", "--scan", "1")), ["one"])
        self.assertEqual(list(self.exported("--db", "tree/assay.db")), ["one", "two"])
        self.assertEqual(sorted(os.listdir(self.tree)), ["assay.db", "one", "two"])

    def test_several_paths_share_a_root_and_nothing_is_doubled(self):
        for name in ["a/1", "a/b/2", "ab/3", "c/4", "5"]:
            self.write(name)
        self.assay("scan", "tree/a/b", "tree/a/", "tree/ab", "tree/5", "tree/c/../5")
        self.assertEqual(list(self.exported()), ["5", "a/1", "a/b/2", "ab/3"])
        self.assay("scan", "tree/c/4")
        self.assertEqual(list(self.exported()), ["4"])

    def test_exclusions_match_names_and_paths(self):
        for name in ["x.tmp", "a/y.tmp", "a/cache/1", "cache", "b/raw/2", "b/keep", "raw/3"]:
            self.write(name)
        self.assertEqual(list(self.scanned("--exclude", "*.tmp", "--exclude", "cache/", "--exclude", "b/raw")),
                         ["cache", "b/keep", "raw/3"])
        self.assertEqual(list(self.scanned("--exclude", "*/raw/*", "--exclude", "a", "--exclude", "[cx]*")), ["b/keep"])

    def test_a_list_names_the_files(self):
        for name in ["a/1", "a/new\nline", "2", "unlisted"]:
            self.write(name)
        self.assay("scan", "tree", "--files-from", "-", input=b"./a\0./a/1\0a/new\nline\0a/1\0")
        self.assertEqual(list(self.exported()), ["a/1", "a/new\nline"])
        (self.home / "list").write_bytes(b"\xef\xbb\xbftree/2\r\n\r\n" + bytes(self.tree / "a/1") + b"\r\ngone")
        self.assay("scan", "--files-from", "list", exits=1)
        self.assertEqual({path: record["status"] for path, record in self.exported().items()},
                         {"gone": "error", "tree/2": "valid", "tree/a/1": "valid"})

    def test_fail_on_decides_the_exit_status(self):
        self.fill()
        self.assertEqual(self.text("scan", "tree", "--quiet"), "")
        for status in ["malformed", "invalid", "unchecked"]:
            self.assay("scan", "tree", "--fail-on", status, exits=1)
        self.assay("scan", "tree", "--fail-on", "invalid", "--exclude", "cut.tif")

    def test_a_scan_leaves_access_times_alone(self):
        path = self.write("a/old")
        for touched in (path, path.parent):
            os.utime(touched, (1000, 2000))
        self.scanned()
        self.assertEqual((path.stat().st_atime, path.parent.stat().st_atime), (1000, 1000))

    def on_terminal(self, *arguments, **variables):
        ours, theirs = pty.openpty()
        environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        process = subprocess.Popen([ASSAY, *arguments], cwd=self.home, stdout=theirs, stderr=theirs,
                                   env={**environment, "TERM": "xterm", **variables})
        os.close(theirs)
        shown = b""
        try:
            while block := os.read(ours, 4096):
                shown += block
        except OSError:
            pass
        os.close(ours)
        process.wait()
        return shown.decode()

    def test_a_terminal_gets_progress_and_colour(self):
        for number in range(40):
            self.write(str(number), "word " * 20_000)
        shown = self.on_terminal("scan", "tree", "--rate", "1M")
        self.assertRegex(shown, r"\r\d+ files, [\d.]+ MB, [\d.]+ [kM]B/s, 0 problems, \d+%, [\d.]+ s left")
        colour = re.compile(r"\x1b\[[\d;]*m")
        self.assertRegex(shown, colour)
        self.assertNotRegex(self.on_terminal("report", NO_COLOR="1"), colour)
        self.assertNotIn("\x1b", self.text("report"))
