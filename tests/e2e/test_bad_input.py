"""Trees, names, databases and command lines that are not as they should be."""
import base64
import os
import socket
import sqlite3
import subprocess
import time
import unittest
import zlib
from concurrent.futures import ThreadPoolExecutor

from e2e import ASSAY, IS_SANITIZED, EndToEndTest, drop_privileges, rules_of, tiff


class TreeTest(EndToEndTest):
    def test_what_cannot_be_read_is_an_error_and_the_scan_goes_on(self):
        self.write("fine")
        self.write("secret").chmod(0)
        self.write("locked/inside").parent.chmod(0)
        self.home.chmod(0o777)
        for io in ["uring", "pread", "mmap"]:
            self.assay("scan", "tree", "--io", io, exits=1, preexec_fn=drop_privileges)
            self.assertEqual({path: (record["status"], rules_of(record), bool(record["digests"]))
                              for path, record in self.exported().items()},
                             {"fine": ("valid", [], True), "secret": ("error", ["file.unreadable"], False),
                              "locked": ("error", ["file.unreadable-directory"], False)})

    def test_names_may_be_any_bytes(self):
        names = [b"caf\xe9", b"new\nline", b"space ", b"\x1b]0;title\x07", b"'; DROP TABLE state; --", b"d\xff/\xfe",
                 b"caf\\xE9", "é".encode()]
        for name in names:
            self.write(name + b".tif", b"")
        self.assay("scan", "tree")
        self.assertCountEqual([base64.b64decode(record["path_base64"]) if "path_base64" in record
                               else record["path"].encode() for record in self.lines("export")],
                              [name + b".tif" for name in names])
        self.assertCountEqual([row[1] for row in self.sql("SELECT path, path_bytes FROM files")],
                              [name + b".tif" for name in names])
        for shown in [self.text("report", "problems"), self.text("report", "directories"),
                      self.text("check", "tree", exits=1)]:
            self.assertNotRegex(shown, "[\x00-\x09\x0b-\x1f]|new\nline")
            self.assertIn("d\\xFF", shown)

    def test_a_path_may_be_longer_than_path_max(self):
        descriptor = os.open(self.tree, os.O_RDONLY)
        for _ in range(60):
            os.mkdir("d" * 200, dir_fd=descriptor)
            descriptor, parent = os.open("d" * 200, os.O_RDONLY, dir_fd=descriptor), descriptor
            os.close(parent)
        with open(os.open("page.tif", os.O_WRONLY | os.O_CREAT, dir_fd=descriptor), "wb") as file:
            file.write(tiff())
        os.close(descriptor)
        path = ("d" * 200 + "/") * 60 + "page.tif"
        self.assertEqual(self.scanned()[path]["status"], "valid")
        self.assertEqual(self.lines("check", "--format", "jsonl", "tree/" + path)[0]["status"], "valid")

    def test_a_tree_may_be_deeper_than_a_commit_holds(self):
        levels = 3200
        self.addCleanup(subprocess.run, ["rm", "-rf", self.tree / "d"], check=True)
        descriptor = os.open(self.tree, os.O_RDONLY)
        for _ in range(levels):
            os.mkdir("d", dir_fd=descriptor)
            descriptor, parent = os.open("d", os.O_RDONLY, dir_fd=descriptor), descriptor
            os.close(parent)
            os.close(os.open("file", os.O_WRONLY | os.O_CREAT, dir_fd=descriptor))
        os.close(descriptor)
        self.assay("scan", "tree")
        self.assertEqual(self.sql("SELECT count(*), max(length(path)) FROM files"), [(levels, 2 * levels + 4)])

    def test_special_files_are_recorded_and_never_opened(self):
        self.write("real/file")
        os.mkfifo(self.tree / "fifo.tif")
        os.symlink("real", self.tree / "link")
        os.symlink("/dev/zero", self.tree / "zero.jpg")
        os.symlink("nowhere", self.tree / "dangling")
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(str(self.tree / "socket"))
        records = self.scanned()
        self.assertEqual({path: record["type"] for path, record in records.items()},
                         {"real/file": "file", "fifo.tif": "fifo", "link": "symlink", "zero.jpg": "symlink",
                          "dangling": "symlink", "socket": "socket"})
        self.assertEqual(records["link"]["properties"], {"link.target": "real"})
        for record in self.lines("check", "--format", "jsonl", "tree/fifo.tif", "/dev/zero", "tree/zero.jpg"):
            self.assertEqual((record["status"], rules_of(record), record["digests"]),
                             ("unchecked", ["file.not-regular"], {}))

    @unittest.skipIf(IS_SANITIZED, "too slow under the sanitizers")
    def test_a_file_may_be_over_4_gib(self):
        size = (4 << 30) + 5
        with open(self.write("large.bin", b""), "r+b") as file:
            file.write(b"\1\2\3")
            file.seek(size - 1)
            file.write(b"\4")
        crc, zeros = zlib.crc32(b"\1\2\3"), bytes(1 << 20)
        for _ in range(4096):
            crc = zlib.crc32(zeros, crc)
        record = self.scanned("--digest", "crc32", "--direct")["large.bin"]
        self.assertEqual((record["size"], record["digests"]["crc32"]), (size, "%08x" % zlib.crc32(b"\0\4", crc)))

    def test_a_file_that_changes_or_goes_in_mid_read_is_an_error(self):
        changes = {"grows": (lambda path: os.truncate(path, 900_000), "file.changed"),
                   "shrinks": (lambda path: os.truncate(path, 10), "file.changed"),
                   "rewritten": (lambda path: path.write_bytes(b"b" * 600_000), "file.changed"),
                   "goes": (os.unlink, "file.vanished")}

        def disturb(io, name):
            change, rule = changes[name]
            path = self.write(f"{io}-{name}", b"a" * 600_000)
            scan = subprocess.Popen([ASSAY, "scan", path, "--db", f"{path}.db", "--io", io, "--rate", "150k", "-q"])
            self.wait_until_open(path)
            time.sleep(0.5)
            change(path)
            self.assertEqual(scan.wait(), 1)
            record = self.exported("--db", f"{path}.db")[path.name]
            self.assertEqual((record["status"], rules_of(record), record["digests"]), ("error", [rule], {}))

        for io in ["uring", "pread", "mmap"]:
            with ThreadPoolExecutor(len(changes)) as pool:
                list(pool.map(disturb, [io] * len(changes), changes))


class RefusalTest(EndToEndTest):
    def test_someone_elses_file_is_refused_untouched(self):
        connection = sqlite3.connect(self.home / "theirs.db")
        connection.execute("CREATE TABLE scan (x)")
        connection.close()
        (self.home / "thesis.txt").write_text("Chapter one\n" * 50)
        for name in ["theirs.db", "thesis.txt"]:
            before = (self.home / name).read_bytes()
            for command in [["scan", "tree"], ["report"], ["export"], ["prune", "--keep", "1"]]:
                self.refused(*command, "--db", name, saying="not an assay database")
            self.assertEqual((self.home / name).read_bytes(), before)
        self.refused("scan", "tree", "--db", "tree", saying="not a regular file")
        self.assertEqual(sorted(os.listdir(self.home)), ["theirs.db", "thesis.txt", "tree"])

    def test_a_newer_database_is_refused(self):
        self.scanned()
        self.sql("PRAGMA user_version = 99")
        self.refused("scan", "tree", saying="format 99")

    def test_a_database_name_is_only_a_name(self):
        self.write("a")
        for name in [":memory:", "file:x?mode=memory", "100%#.db"]:
            self.assay("scan", "tree", "--db", name)
            self.assertEqual(list(self.exported("--db", name)), ["a"])

    def test_a_database_can_be_read_where_nothing_can_be_written(self):
        self.write("a")
        self.scanned()
        self.home.chmod(0o555)
        self.assertIn("text/plain", self.text("report", preexec_fn=drop_privileges))

    def test_a_mistake_gets_one_line_and_leaves_nothing_behind(self):
        for arguments, saying in [
                (["scna", "tree"], "did you mean scan?"),
                (["scan", "tree", "--digets", "md5"], "did you mean --digest?"),
                (["scan", "tree", "--digest", "md4"], "not 'md4'"), (["scan", "tree", "--jobs", "0"], "from 1 to"),
                (["scan", "tree", "--db"], "needs a value"), (["scan", "tree", "--deep=no"], "takes no value"),
                (["scan", "tree", "--io", "fast"], "not 'fast'"), (["scan", "tree", "--shard", "2/2"], "I/N"),
                (["scan", "tree", "--rate", "quick"], "bytes a second"), (["scan"], "needs a PATH"),
                (["scan", "missing\x1b"], "cannot scan missing\\x1B"), (["check"], "needs a PATH"),
                (["check", "x", "--format", "yaml"], "not 'yaml'"), (["check", "x", "--as", "doc"], "not 'doc'"),
                (["report"], "no such database"), (["report", "everything"], "no view"),
                (["explain", "text.zero-rum"], "did you mean text.zero-run?")]:
            with self.subTest(arguments):
                self.refused(*arguments, saying=saying)
        self.assertEqual(os.listdir(self.home), ["tree"])

    def test_results_that_cannot_be_written_are_a_fatal_error(self):
        with open("/dev/full", "w") as full:
            self.assertIn(b"cannot write", self.assay("check", self.write("a"), stdout=full, exits=2).stderr)
