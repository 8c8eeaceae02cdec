"""Each format of manifest, as its writers and people save it."""
import shutil
import subprocess
import unittest
from urllib.parse import quote

from manifests import FILES, VerifyTest, checksum_list, digest

ODD_FILES = {**FILES, "line\nfeed": b"1", "back\\slash": b"2", "return\r": b"3", " *lead": b"4", "(a) = b": b"5",
             "com,ma": b"6"}


def inventory(header="path,size,md5", row="{path},{size},{md5}", end="\n"):
    rows = [row.format(path=name, size=len(data), md5=digest(data), sha256=digest(data, "sha256"),
                       directory=name.rpartition("/")[0], name=name.rpartition("/")[2]) for name, data in FILES.items()]
    return "".join(line + end for line in [header] * bool(header) + rows)


def mets(files, before=""):
    return (f'<?xml version="1.0"?>\n{before}<m:mets xmlns:m="http://www.loc.gov/METS/" '
            f'xmlns:xlink="http://www.w3.org/1999/xlink"><m:fileSec><m:fileGrp>\n{files}'
            '</m:fileGrp></m:fileSec></m:mets>\n')


def mets_file(href, data, kind="SHA-256", location='LOCTYPE="URL"'):
    return (f'<m:file SIZE="{len(data)}" CHECKSUM="{digest(data, "sha256")}" CHECKSUMTYPE="{kind}">'
            f'<m:FLocat {location} xlink:href="{href}"/></m:file>\n')


class WritersTest(VerifyTest):
    def written_by(self, *command):
        return subprocess.run(command, cwd=self.tree, check=True, stdout=subprocess.PIPE).stdout

    def test_coreutils(self):
        self.fill(ODD_FILES)
        for command in ["md5sum", "sha1sum -b", "sha224sum", "sha256sum --tag", "sha384sum -z", "sha512sum"]:
            with self.subTest(command):
                self.passes(self.written_by(*command.split(), *ODD_FILES), files=ODD_FILES)

    @unittest.skipUnless(shutil.which("openssl"), "openssl is not installed")
    def test_openssl(self):
        self.fill()
        self.passes(self.written_by("openssl", "dgst", "-sha256", *FILES))

    @unittest.skipUnless(shutil.which("hashdeep"), "hashdeep is not installed")
    def test_hashdeep(self):
        files = {**FILES, "com,ma": b"6"}
        self.fill(files)
        self.passes(self.written_by("hashdeep", "-r", "."), files=files)
        self.expect(self.written_by("hashdeep", "-rl", "-c", "sha1,tiger", "."), [("unverified", None)], exits=0)
        only_tiger = self.results(self.written_by("hashdeep", "-rl", "-c", "tiger", "."))
        self.assertEqual([result["result"] for result in only_tiger], ["unverified"] * 5)


class SavedTest(VerifyTest):
    def setUp(self):
        super().setUp()
        self.fill()

    def test_character_sets_and_line_ends(self):
        for text in [checksum_list(FILES).decode(), inventory(),
                     mets("".join(mets_file(name, data) for name, data in FILES.items()))]:
            for encoding in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"]:
                with self.subTest(text=text, encoding=encoding):
                    self.passes(text.replace("\n", "\r\n\r\n").encode(encoding))
            self.passes(text.replace("\n", "\r"))
            self.passes(text.encode("cp850"), "--encoding", "cp850")

    def test_what_may_surround_a_checksum_list(self):
        self.passes(checksum_list(FILES).replace(b"\n", b" \t\n"))
        self.passes(b"# md5, file name\n" + checksum_list(FILES) + b"\x1a")

    def test_a_stray_quote_hides_no_row(self):
        rows = inventory("path,md5,notes", "{path},{md5},").splitlines()
        results = self.results(f'{rows[0]}\n{rows[1]}"open\nlost,{digest(b"")},7" disk\n{rows[2]}\n{rows[3]}\n')
        self.assertEqual((results[0]["result"], results[0]["line"]), ("bad-line", 2))

    def test_an_unnamed_code_page_is_not_guessed(self):
        result, = self.results(inventory().encode("cp1252"))
        self.assertEqual((result["line"], result["causes"]), (4, ["encoding"]))
        self.assertIn("--encoding", result["message"])

    def test_a_line_that_cannot_be_read_is_named(self):
        lines = checksum_list(FILES).splitlines(keepends=True)
        results = self.expect(b"# made today\nTitle\n" + lines[0][1:] + b"".join(lines[1:]) + b"\0\0\0\n",
                              [("bad-line", None), ("bad-line", None), ("bad-line", "a.txt")])
        self.assertEqual([result["line"] for result in results], [2, 6, 3])
        self.assertIn(b"line 1: passed over a comment", self.assay("verify", "manifest", exits=1).stderr)

    def test_what_is_no_manifest(self):
        self.rejects("", saying="lists no file")
        self.rejects("path,md5\n", saying="lists no file")
        self.rejects("Dear colleague,\n", saying="--column")
        self.rejects(b"PK\3\4...", saying="save a workbook as CSV")
        self.rejects(inventory().encode("utf-16")[:-1], saying="line 4 is not UTF-16LE")

    def test_inventories(self):
        for header, row in [
            ("sep=;\nDelivery 12;;\n\nFile Path;Size (bytes);MD5 Checksum", "{path};{size:,};{md5}"),
            ("md5\tFilename\tNotes", '{md5}\t{path}\t"Final" cut'),
            ('"Algorithm","Hash","Path"', '"SHA256","{sha256}","{path}"'),
            ("Folder|Name|Checksum", "{directory}|{name}|sha256:{sha256}"),
            ("name, path, sha-256, notes", '{name}, {path}, {sha256}, "two\nlines, ""quoted"""\n,,,'),
        ]:
            with self.subTest(header):
                self.passes(inventory(header, row))

    def test_columns_by_option(self):
        self.passes(inventory("Where,Bytes,Proof"), "--column", "path=where", "--column", "md5=Proof")
        self.passes(inventory("", '7 "{path}" {md5}'), "--column", "path=2", "--column", "md5=3")
        self.rejects(inventory(), "--column", "path=Where", saying="all that --column names")

    def test_rival_columns_must_be_chosen_from(self):
        text = inventory("path,old md5,new md5", "{path},0,{md5}")
        self.rejects(text, saying="line 1: the md5 could be in column 2")
        self.passes(text, "--column", "md5=3")

    def test_rows_that_prove_nothing_do_not_pass(self):
        sound = inventory().splitlines(keepends=True)
        for row, expected in [
            ("a.txt,6,\n", [("unverified", "a.txt")]),
            (f"a.txt,6 KB,{digest(FILES['a.txt'])}\n", [("bad-line", "a.txt")]),
            (f"a,txt,6,{digest(FILES['a.txt'])}\n", [("bad-line", None), ("unlisted", "a.txt")]),
            ('"a.txt,6\n', [("bad-line", None), ("unlisted", "a.txt")]),
        ]:
            with self.subTest(row):
                self.assertEqual(self.expect(sound[0] + "".join(sound[2:]) + row, expected)[0]["line"], 4)

    def test_an_inventory_without_digests_says_so(self):
        self.expect(inventory("path,size", "{path},{size}"), [("unverified", None)], exits=0)

    def test_an_inventory_may_list_directories(self):
        self.passes(inventory() + "sub/,4096,\n", files=[*FILES, "sub"])

    def test_mets_locations(self):
        for prefix in ["", "./", "file:", "file://./", f"file://{self.tree}/", "file:///C:/delivery/"]:
            with self.subTest(prefix):
                self.passes(mets("".join(mets_file(prefix + quote(name), data) for name, data in FILES.items())))

    def test_mets_files_that_cannot_be_checked(self):
        files = [mets_file(name, data) for name, data in FILES.items()]
        files[0] = mets_file("a.txt", FILES["a.txt"], kind="TIGER")
        files += [mets_file("https://example.invalid/x?a&amp;b", b""), "<m:file/>"]
        self.expect(mets("".join(files)),
                    [("unverified", None), ("unverified", "a.txt"), ("unverified", "https://example.invalid/x?a&b")])

    def test_xml_that_is_not_usable(self):
        sound = mets(mets_file("a.txt", FILES["a.txt"]))
        self.rejects(sound[:-12], saying="not well-formed")
        self.rejects("<html/>", saying="no METS <fileSec>")
        self.rejects(mets("&e;", before='<!DOCTYPE m:mets [<!ENTITY e SYSTEM "tree/a.txt">]>'), saying="entity")
