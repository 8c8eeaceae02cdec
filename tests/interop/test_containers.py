"""Containers from other programs' writers, whole, cut and with flipped bits, against those programs' own tests."""
import functools
import hashlib
import http.server
import json
import random
import subprocess
import threading
import zipfile

from interop import ASSAY, InteropTest, check, needs

TRIALS = 150
SECTOR = 4096
SEVEN_ZIP = ["", "-ms=off", "-mhc=off", "-m0=Copy", "-m0=LZMA", "-m0=PPMd", "-m0=BZip2", "-m0=Deflate", "-mf=BCJ",
             "-mf=BCJ2", "-mf=ARM", "-mf=Delta:2"]

# The command that writes $0 from the folder t, and the one that tests it.
WRITERS = {
    **{f"{form}.tar": (f"tar --format={form} -cf $0 t", "tar -tf $0") for form in ["v7", "ustar", "gnu", "pax"]},
    "bsd.tar": ("bsdtar -cf $0 t", "tar -tf $0"),
    **{f"{tool}.tar.{end}": (f"tar -c t | {tool} >$0", f"{tool} -t $0")
       for tool, end in [("gzip", "gz"), ("bzip2", "bz2"), ("xz", "xz"), ("zstd", "zst")]},
    "pigz.tar.gz": ("tar -c t | pigz -i -b 32 >$0", "gzip -t $0"),
    "pbzip2.tar.bz2": ("tar -c t | pbzip2 -b1 >$0", "bzip2 -t $0"),
    "blocks.tar.xz": ("tar -c t | xz -T2 --block-size=4096 --check=sha256 --x86 --lzma2=preset=1 >$0", "xz -t $0"),
    "long.tar.zst": ("tar -c t | zstd --long >$0", "zstd -t --long=28 $0"),
    "pzstd.tar.zst": ("tar -c t | pzstd >$0", "zstd -t $0"),
    **{f"parts.tar.{end}": (f"tar -c t | split -b 3000 --filter={tool} >$0", f"{tool} -t $0")
       for tool, end in [("gzip", "gz"), ("bzip2", "bz2"), ("xz", "xz")]},
    **{f"zip{options}.zip": (f"zip -qr {options} $0 t", "unzip -tq $0") for options in ["", "-0", "-fz", "-Zbzip2"]},
    "piped.zip": ("zip -qr - t | cat >$0", "unzip -tq $0"),
    "bsd.zip": ("bsdtar -acf $0 t", "unzip -tq $0"),
    "bsd-stored.zip": ("bsdtar -acf $0 --options zip:compression=store,zip:zip64 t", "unzip -tq $0"),
    **{f"{method}.zip": (f"7z a -mm={method} $0 t", "7z t $0")
       for method in ["Deflate", "Deflate64", "BZip2", "LZMA", "PPMd", "xz"]},
    "unmarked.zip": ("7z a -mm=LZMA:eos=off $0 t", "7z t $0"),
    **{f"7{options.replace(':', '')}.7z": (f"7z a {options} $0 t", "7z t $0") for options in SEVEN_ZIP},
    "bsd.7z": ("bsdtar -acf $0 t", "7z t $0"),
}


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@needs("tar", "bsdtar", "gzip", "bzip2", "xz", "zstd", "zip", "unzip", "7z", "wget", "pigz", "pbzip2")
class ContainerTest(InteropTest):
    def setUp(self):
        super().setUp()
        self.random = random.Random(9)
        self.files = {"a.txt": b"line\n" * 700, "sub/b.bin": self.random.randbytes(900), "sub/empty": b"",
                      "z.txt": "".join(f"{number}\n" for number in range(600)).encode()}
        for name, content in self.files.items():
            (self.folder / "t" / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / "t" / name).write_bytes(content)
        self.digests = sorted(hashlib.sha256(content).hexdigest() for content in self.files.values())

    def unpack(self, variants, name):
        """Each variant's path, its record and those of its members."""
        folder = self.folder / f"{name}-{len(list(self.folder.iterdir()))}"
        folder.mkdir()
        paths = [str(folder / f"{index}-{name}") for index in range(len(variants))]
        for path, content in zip(paths, variants):
            (folder / path).write_bytes(content)
        run = subprocess.run([ASSAY, "check", "--unpack", "--format", "jsonl", folder], capture_output=True)
        self.assertEqual(run.stderr, b"")
        records = [json.loads(line) for line in run.stdout.splitlines()]
        by_path = {record["path"]: record for record in records}
        return [(path, by_path[path], [item for item in records if item.get("container") == path]) for path in paths]

    def flipped(self, content):
        position = self.random.choice([self.random.randrange(len(content)), self.random.randrange(40),
                                       len(content) - 1 - self.random.randrange(100)])
        return content[:position] + bytes([content[position] ^ 1 << self.random.randrange(8)]) + content[position + 1:]

    def assert_whole(self, content, name):
        (_, record, members), = self.unpack([content], name)
        self.assertEqual((record["status"], record["findings"]), ("valid", []))
        self.assertEqual(sorted(member["digests"]["sha256"] for member in members), self.digests)

    def assert_cuts_are_found(self, content, name, harmless):
        sizes = [*self.random.sample(range(len(content)), TRIALS), *range(0, len(content), 512), len(content) - 1]
        sizes = [size for size in sizes if not harmless(size)]
        for size, (_, record, members) in zip(sizes, self.unpack([content[:size] for size in sizes], name)):
            self.assertEqual(record["status"], "malformed", (size, record))
            for member in members:
                self.assertTrue(member["digests"].get("sha256") in self.digests or member["status"] == "malformed",
                                (size, member))

    def assert_flips_are_found(self, content, name, tester):
        for path, record, members in self.unpack([self.flipped(content) for _ in range(TRIALS)], name):
            if record["status"] == "valid":
                self.assertEqual(len(members), len(self.files), path)
                if tester:
                    self.run_tool("sh", "-c", tester, path)
            for member in members:
                if member["status"] == "valid" and not name.endswith(".tar"):
                    self.assertIn(member["digests"]["sha256"], self.digests, (record, member))

    def test_writers(self):
        for name, (writer, tester) in WRITERS.items():
            with self.subTest(name):
                self.run_tool("sh", "-c", writer, name)
                content = (self.folder / name).read_bytes()
                self.assert_whole(content, name)
                end = len(content.rstrip(b"\0")) + 1024
                self.assert_cuts_are_found(content, name, lambda size: name.endswith(".tar") and size % 512 == 0
                                           and size >= end)
                # The testers of ZIP and 7z also object to versions, attributes and extra fields, which hold no data.
                self.assert_flips_are_found(content, name, tester if ".tar" in name else None)

    def test_members_of_many_sizes_in_each_method(self):
        for size in [*range(1, 40), *range(65530, 65540), 262143, 262144, 262145, 700000]:
            for name, content in [("r", self.random.randbytes(size)), ("z", bytes(size))]:
                self.files[f"{name}{size}"] = content
                (self.folder / "t" / f"{name}{size}").write_bytes(content)
        self.digests = sorted(hashlib.sha256(content).hexdigest() for content in self.files.values())
        for name, (writer, _) in WRITERS.items():
            with self.subTest(name):
                self.run_tool("sh", "-c", writer.replace("3000", "99999"), name)
                self.assert_whole((self.folder / name).read_bytes(), name)
        self.test_pythons_zip_methods(flips=False)

    def assert_damage_is_found_without_unpack(self, name, default_finds_sector, deep_finds_sector):
        """The zeroed sector lies inside one member's data, so it takes a checksum of that to find it."""
        content = (self.folder / name).read_bytes()
        self.assert_status([self.folder / name], "valid")
        cuts = [self.folder / f"cut{part}-{name}" for part in range(1, 10)]
        for part, path in enumerate(cuts, 1):
            path.write_bytes(content[:len(content) * part // 10 - 1])
        self.assert_status(cuts, "malformed")
        middle = len(content) // 2 // SECTOR * SECTOR
        zeroed = self.folder / f"zeroed-{name}"
        zeroed.write_bytes(content[:middle] + bytes(SECTOR) + content[middle + SECTOR:])
        for options, finds in [([], default_finds_sector), (["--deep"], deep_finds_sector)]:
            record, = check([zeroed], *options).values()
            self.assertEqual(record["status"], "malformed" if finds else "valid", options)

    def add_large_file(self):
        words = [self.random.randbytes(4).hex() for _ in range(9000)]
        self.files["large.txt"] = " ".join(self.random.choices(words, k=40000)).encode()
        (self.folder / "t" / "large.txt").write_bytes(self.files["large.txt"])

    def test_writers_whole_cut_and_with_a_zeroed_sector_without_unpack(self):
        self.add_large_file()
        for name, (writer, _) in WRITERS.items():
            with self.subTest(name):
                self.run_tool("sh", "-c", writer, name)
                self.assert_damage_is_found_without_unpack(name, ".tar." in name, not name.endswith(".tar"))

    @needs("cpio", "ar", "genisoimage")
    def test_no_wrapper_is_taken_for_the_pdf_in_it(self):
        (self.folder / "a.pdf").write_bytes(b"%PDF-1.4\n1 0 obj\n<<>>\nendobj\nstartxref\n0\n%%EOF\n")
        for number, writer in enumerate([*(f"echo a.pdf | cpio -o -H {form} >$0" for form in ["bin", "odc", "newc"]),
                                         "ar rc $0 a.pdf", "genisoimage -o $0 a.pdf", "tar -cf $0 a.pdf",
                                         "zip -0 - a.pdf >$0", "7z a -t7z -m0=Copy $0 a.pdf", "pigz -0 <a.pdf >$0"]):
            for name in [f"{number}.data", f"{number}.pdf"]:
                self.run_tool("sh", "-c", writer, name)
                record, = check([self.folder / name]).values()
                self.assertNotIn(record["mime"], ["application/pdf", "text/plain"], (writer, name))

    def test_pythons_zip_methods(self, flips=True):
        for method in [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]:
            with zipfile.ZipFile(self.folder / "p.zip", "w", method) as archive:
                for name, content in self.files.items():
                    archive.writestr(name, content)
            with self.subTest(method):
                self.assert_whole((self.folder / "p.zip").read_bytes(), "p.zip")
                if flips:
                    self.assert_flips_are_found((self.folder / "p.zip").read_bytes(), "p.zip", None)

    def test_what_cannot_be_unpacked_is_not_called_damaged(self):
        for options, name in [("-pword", "a.7z"), ("-pword -mhe=on", "b.7z"), ("-m0=Deflate64", "c.7z"),
                              ("-pword", "a.zip"), ("-pword -mem=AES256", "b.zip")]:
            self.run_tool("7z", "a", *options.split(), name, "t")
            (_, record, members), = self.unpack([(self.folder / name).read_bytes()], name)
            self.assertEqual((record["status"], len(members)), ("well-formed", 0 if "mhe" in options else 4), record)
            self.assertNotIn("malformed", [member["status"] for member in members])
            if "-pword" in options:
                self.assert_status([self.folder / name], "well-formed")

    def test_wgets_warc(self):
        self.add_large_file()
        handler = functools.partial(QuietHandler, directory=self.folder / "t")
        with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
            threading.Thread(target=server.serve_forever).start()
            self.addCleanup(server.shutdown)
            addresses = [f"http://127.0.0.1:{server.server_port}/{name}" for name in self.files]
            for options in [[], ["--no-warc-compression"]]:
                self.run_tool("wget", "-q", "--no-proxy", "-O", "out", "--warc-file=w", *options, *addresses)
            server.shutdown()
        for name in ["w.warc", "w.warc.gz"]:
            self.assert_damage_is_found_without_unpack(name, name.endswith(".gz"), True)
            content = (self.folder / name).read_bytes()
            (_, record, members), = self.unpack([content], name)
            self.assertEqual((record["status"], record["findings"]), ("valid", []))
            self.digests = [member["digests"]["sha256"] for member in members]
            captured = {member["path"].split(f"{server.server_port}/")[-1]: member for member in members}
            for path, data in self.files.items():
                self.assertEqual(captured[path]["digests"]["sha256"], hashlib.sha256(data).hexdigest())
            starts = (b"WARC/1", b"\x1F\x8B")
            self.assert_cuts_are_found(content, name, lambda size: size and content.startswith(starts, size))
            for _, record, members in self.unpack([self.flipped(content) for _ in range(TRIALS)], name):
                for member in members:
                    self.assertTrue(member["status"] != "valid" or member["digests"]["sha256"] in self.digests, member)
