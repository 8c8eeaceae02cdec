"""`assay sf` and DROID's CSV, with the fields that Archivematica and Brunnhilde read."""
import csv
import hashlib
import io
import json
import os
import subprocess
import zlib

from e2e import ASSAY, EndToEndTest
from test_signatures import CONTAINER_FILE, binary_file, zipped

MORE_FORMATS = """<FileFormat ID="5" PUID="x-fmt/111" Name="Plain Text File"><Extension>txt</Extension></FileFormat>
    <FileFormat ID="6" PUID="test/6" Name="One"><Extension>two</Extension></FileFormat>
    <FileFormat ID="7" PUID="test/7" Name="Other"><Extension>two</Extension></FileFormat></FileFormatCollection>"""
GADGET = b"GADGET\0\1"


def rows(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


class SiegfriedTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        self.environment = {**os.environ, "XDG_DATA_HOME": str(self.home / "data"), "TZ": "XXX-05:30"}
        (self.home / "binary.xml").write_text(binary_file(9).replace("</FileFormatCollection>", MORE_FORMATS))
        (self.home / "container.xml").write_text(CONTAINER_FILE)
        self.assay("signatures", "import", "binary.xml", "container.xml", env=self.environment)

    def sf(self, *arguments, **options):
        return self.text("sf", *arguments, env=self.environment, **options)

    def files(self, *arguments, **options):
        return {file["filename"]: file for file in json.loads(self.sf("-json", *arguments, **options))["files"]}

    def test_json_has_siegfrieds_fields(self):
        os.utime(self.write("a.gad", GADGET), (0, 86400))
        document = json.loads(self.sf("-json", "-hash", "md5", "tree/a.gad"))
        self.assertEqual(list(document), ["siegfried", "scandate", "signature", "created", "identifiers", "files"])
        self.assertIn("DROID_SignatureFile_V9.xml", document["identifiers"][0]["details"])
        self.assertEqual(document["files"], [{
            "filename": "tree/a.gad", "filesize": 8, "modified": "1970-01-02T05:30:00+05:30", "errors": "",
            "md5": hashlib.md5(GADGET).hexdigest(),
            "matches": [{"ns": "pronom", "id": "test/1", "format": "Gadget", "version": "2", "mime": "model/x-gadget",
                         "class": "", "basis": "extension match gad; byte match at 0, 6", "warning": ""}]}])
        self.assertEqual(self.files("-utc", "tree")["tree/a.gad"]["modified"], "1970-01-02T00:00:00Z")

    def test_ids_warnings_and_errors(self):
        doubt = "no match; possibilities based on extension are "
        cases = {
            "misnamed.bin": (GADGET, "test/1", "extension mismatch"),
            "a.blob": (b"\0\1", "test/4", "match on extension only"),
            "a.txt": (b"Words.\n", "x-fmt/111", ""),
            "README": ("Wörds.\n", "x-fmt/111", "match on text only; extension mismatch"),
            "binary.txt": (b"\0\1", "UNKNOWN", doubt + "x-fmt/111"),
            "a.two": (b"\0\1", "UNKNOWN", doubt + "test/6, test/7"),
            "noise": (b"\0\1", "UNKNOWN", "no match"),
            "empty": (b"", "UNKNOWN", "no match"),
            "parcel": (zipped({"a/list": "", "kind": "parcel to the end"}), "test/3", ""),
        }
        for name, case in cases.items():
            self.write(name, case[0])
        (self.tree / "link").symlink_to("a.txt")
        files = self.files("tree")
        for name, (_, puid, warning) in cases.items():
            file = files[f"tree/{name}"]
            self.assertEqual([(match["id"], match["warning"]) for match in file["matches"]], [(puid, warning)], name)
            self.assertEqual(file["errors"], "empty source" if name == "empty" else "")
        self.assertEqual(files["tree/a.txt"]["matches"][0]["basis"], "extension match txt; text match ASCII")
        self.assertEqual(files["tree/README"]["matches"][0]["basis"], "text match UTF-8 Unicode")
        self.assertEqual((files["tree/link"]["errors"], files["tree/link"]["matches"]),
                         ("file is of type symlink; only regular files can be scanned", []))

    def test_csv_has_the_columns_of_brunnhilde_and_no_formula(self):
        self.write("=1+1", GADGET)
        [row] = rows(self.sf("-csv", "--hash=CRC", "=1+1", cwd=self.tree))
        self.assertEqual(",".join(row),
                         "filename,filesize,modified,errors,crc,namespace,id,format,version,mime,class,basis,warning")
        self.assertEqual((row["filename"], row["crc"], row["id"]), ("'=1+1", f"{zlib.crc32(GADGET):08x}", "test/1"))

    def test_names_stay_text_in_yaml(self):
        for name, written in [("it's: #1", "'tree/it''s: #1'"), (b"\xFF", r"'tree/\xff'"),
                              ('a\n---\n"\\\u2028', r'"tree/a\u000A---\u000A\u0022\u005C\u2028"')]:
            path = self.write(name, GADGET)
            output = self.sf("tree")
            self.assertIn(f"\n---\nfilename : {written}\nfilesize : 8\n".lower(), output.lower())
            self.assertIn("matches  :\n  - ns      : 'pronom'\n    id      : 'test/1'\n", output)
            path.unlink()

    def test_members_of_archives(self):
        self.write("a.zip", zipped({"in/b.zip": zipped({"c.gad": GADGET})}))
        self.assertEqual(list(self.files("tree")), ["tree/a.zip"])
        ids = {name: file["matches"][0]["id"] for name, file in self.files("-z", "tree").items()}
        self.assertEqual(ids, {"tree/a.zip": "test/2", "tree/a.zip#in/b.zip": "test/2",
                               "tree/a.zip#in/b.zip#c.gad": "test/1"})
        self.write("parcel", zipped({"a/list": "", "kind": "parcel to the end"}))
        self.assertEqual(list(self.files("-z", "tree/parcel")), ["tree/parcel"])

    def test_a_large_file_is_read_to_its_end_only_for_a_hash(self):
        path = self.write("a.gad", GADGET)
        os.truncate(path, 3 << 20)
        self.assertEqual(self.files("-hash", "md5", "tree")["tree/a.gad"]["md5"],
                         hashlib.md5(path.read_bytes()).hexdigest())
        os.truncate(path, 1 << 40)
        for operand in "tree", "tree/a.gad":
            self.assertEqual(self.files(operand)["tree/a.gad"]["matches"][0]["id"], "test/1")

    def test_choosing_files(self):
        self.write("a")
        self.write("deep/b")
        self.assertEqual(list(self.files("-multi", "3", "tree")), ["tree/a", "tree/deep/b"])
        self.assertEqual(list(self.files("-nr", "tree")), ["tree/a"])
        listed = self.files("-f", "-", input=b"tree/deep\nabsent\n")
        self.assertEqual({name: bool(file["errors"]) for name, file in listed.items()},
                         {"tree/deep/b": False, "absent": True})
        self.assertEqual(self.files("-", input=GADGET)["-"]["matches"][0]["id"], "test/1")
        self.assertEqual(list(self.files("absent", "tree/a", exits=1)), ["tree/a"])
        self.assertEqual(list(self.files("-coe", "absent", "tree/a")), ["absent", "tree/a"])

    def test_refusals(self):
        for flag in ["-serve", "-sig", "-log", "-throttle", "-update", "-zs"]:
            self.refused("sf", flag, "x", "tree", saying=f"flag {flag} is not supported")
        self.refused("sf", "-multi", "many", "tree", saying="-multi takes a number")
        self.assertIn(b"invalid hash type", self.assay("sf", "-hash", "md4", "tree", exits=1).stderr)
        bare = self.assay("sf", "tree", exits=1)
        self.assertEqual(bare.stdout, b"")
        self.assertIn(b"assay signatures update", bare.stderr)

    def test_a_link_named_sf(self):
        (self.home / "sf").symlink_to(ASSAY)
        output = subprocess.check_output([self.home / "sf", "-version"], env=self.environment, text=True)
        self.assertRegex(output, r"^siegfried \d+\.\d+\.\d+\n.*\nidentifiers: \n  - pronom: .*V9.*assay")

    def test_droids_csv_from_sf_and_from_a_scan(self):
        self.write("a b/c.zip", zipped({"in/d.bin": GADGET}))
        self.assay("scan", "tree", "--unpack", "--digest", "md5", env=self.environment)
        top = f"file:{self.tree}/"
        inside = f"zip:{top}a%20b/c.zip!/in/"
        for output in self.sf("-droid", "-z", "-hash", "md5", "tree"), self.text("export", "--format", "droid"):
            sheet = rows(output)
            self.assertEqual([(row["ID"], row["PARENT_ID"], row["URI"], row["PUID"]) for row in sheet], [
                ("1", "", top, ""), ("2", "1", f"{top}a%20b/", ""), ("3", "2", f"{top}a%20b/c.zip", "test/2"),
                ("4", "3", inside, ""), ("5", "4", f"{inside}d.bin", "test/1")])
            self.assertEqual((sheet[1]["TYPE"], sheet[1]["FORMAT_VERSION"]), ("Folder", ""))
            self.assertEqual(sheet[2]["FILE_PATH"], str(self.tree / "a b/c.zip"))
            self.assertEqual([sheet[4][column].lower() for column in (
                "FILE_PATH", "NAME", "METHOD", "STATUS", "SIZE", "EXT", "EXTENSION_MISMATCH", "MD5_HASH",
                "FORMAT_COUNT", "FORMAT_NAME", "FORMAT_VERSION")], [
                "", "d.bin", "signature", "done", "8", "bin", "true", hashlib.md5(GADGET).hexdigest(), "1", "gadget",
                "2"])
            self.assertEqual({len(row) for row in csv.reader(io.StringIO(output))}, {18})

    def test_droid_has_a_row_for_each_match_or_the_modules_id(self):
        self.write("a.two", b"\0\1")
        self.write("b.txt")
        self.assay("scan", "tree", env=self.environment)
        sheet = rows(self.text("export", "--format", "droid"))
        self.assertEqual([(row["ID"], row["METHOD"], row["FORMAT_COUNT"], row["PUID"]) for row in sheet[1:3]],
                         [("2", "Extension", "2", "test/6"), ("2", "Extension", "2", "test/7")])
        self.assay("scan", "tree")
        self.assertEqual([row["PUID"] for row in rows(self.text("export", "--format", "droid"))], ["", "", "x-fmt/111"])
