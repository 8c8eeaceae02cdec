"""Heavy libraries are loaded only when a file needs them."""
import os
import platform
import re
import unittest

from e2e import EndToEndTest, tiff

HEAVY = {"libarchive", "libcurl", "libheif", "libmagic", "libopenjp2", "libsqlite3", "libtiff", "libwebp", "libxml2"}


@unittest.skipUnless(platform.machine() == "x86_64", "libraries are linked in the usual way here")
class LoadingTest(EndToEndTest):
    def loaded(self, *arguments):
        log = self.assay(*arguments, env={**os.environ, "LD_DEBUG": "files"}).stderr.decode()
        return HEAVY & set(re.findall(r"file=(lib\w+)\.so", log))

    def test_each_file_loads_what_it_needs(self):
        self.assertEqual(self.loaded("check", self.write("a.tif", tiff())), set())
        self.assertEqual(self.loaded("check", "--unpack", "tree"), set())
        self.assertEqual(self.loaded("check", self.write("a.xml", "<a/>")), {"libxml2"})

    def test_a_library_that_cannot_be_loaded_stops_the_scan_and_blames_no_file(self):
        self.write("a.xml", "<a/>")
        (self.home / "libxml2.so.2").write_bytes(bytes(100))
        result = self.assay("scan", "tree", exits=2, env={**os.environ, "LD_LIBRARY_PATH": str(self.home)})
        self.assertRegex(result.stderr.decode(), "cannot load a library.*libxml2")
        self.assertEqual(self.scanned("--resume")["a.xml"]["status"], "well-formed")
        self.assertEqual(self.sql("SELECT count(*) FROM scans"), [(1,)])
