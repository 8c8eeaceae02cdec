"""Packages from LibreOffice, pandoc, python-docx, openpyxl and Java's tools."""
import random
import zipfile

from damage import cut, damaged, faults, zeroed
from interop import InteropTest, check, needs

PYTHON_WRITERS = """
import docx, openpyxl
document = docx.Document()
document.core_properties.author = "Åsa"
document.save("a.docx")
book = openpyxl.Workbook()
book.properties.creator = "Åsa"
book.create_sheet().append(["text", 1])
book.save("a.xlsx")
"""


class PackageTest(InteropTest):
    def assert_judged_rightly(self, *names):
        """Returns the records, by name."""
        paths = [self.folder / name for name in names]
        self.assert_status(paths, "valid")
        self.assertEqual(faults(paths, "--deep"), {})
        records = check(paths)
        cuts = damaged(paths, cut)
        self.assert_status(cuts, "malformed")
        for path, copy in zip(paths, cuts):
            self.assertEqual(check([copy])[str(copy)]["mime"], records[str(path)]["mime"])
        for path, record in check(damaged(paths, zeroed), "--deep").items():
            self.assertEqual(record["status"], "malformed", path)
        return {path.name: records[str(path)] for path in paths}

    def write_text(self):
        (self.folder / "a.md").write_text("---\ntitle: Été 夏\nauthor: Åsa\nlang: en\n---\n" + "".join(
            f"# Part {number}\n\nWith [a link](https://example.org/{number}).\n\n" for number in range(9)), "utf-8")

    def run_pandoc(self, *extensions):
        self.write_text()
        for extension in extensions:
            self.run_tool("pandoc", "a.md", "-o", f"a.{extension}")

    @needs("pandoc")
    def test_pandoc(self):
        self.run_pandoc("docx", "pptx", "odt", "epub")
        self.run_tool("pandoc", "a.md", "-t", "epub2", "-o", "old.epub")
        records = self.assert_judged_rightly("a.docx", "a.pptx", "a.odt", "a.epub", "old.epub")
        for record in records.values():
            properties = record["properties"]
            self.assertEqual((properties["metadata.title"], properties["metadata.author"]), ("Été 夏", "Åsa"))
        self.assertEqual([records[name]["version"] for name in ("a.epub", "old.epub")], ["3.0", "2.0"])
        self.assertEqual(records["a.pptx"]["properties"]["document.slides"], 10)
        with zipfile.ZipFile(self.folder / "a.docx") as package:
            links = sum(package.read(name).count(b'/hyperlink"') for name in package.namelist())
        self.assertEqual(records["a.docx"]["properties"]["package.hyperlinks"], links)

    @needs("pandoc", "soffice")
    def test_libreoffice(self):
        self.run_pandoc("docx", "pptx")
        (self.folder / "a.csv").write_text("text,1\n")
        targets = {"odt": "docx", "ott": "docx", "docx": "docx", "docm": "docx", "epub": "docx", "ods": "csv",
                   "xlsx": "csv", "odp": "pptx", "pptx": "pptx", "potx": "pptx"}
        for target, source in targets.items():
            self.run_tool("soffice", f"-env:UserInstallation=file://{self.folder}/profile", "--headless",
                          "--convert-to", target, "--outdir", "out", f"a.{source}")
        records = self.assert_judged_rightly(*(f"out/a.{target}" for target in targets))
        self.assertEqual([record["format"].lower() for record in records.values()], list(targets))

    def test_python_writers(self):
        self.run_tool("/usr/bin/python3", "-c", PYTHON_WRITERS)
        records = self.assert_judged_rightly("a.docx", "a.xlsx")
        self.assertEqual({record["properties"]["metadata.author"] for record in records.values()}, {"Åsa"})
        self.assertEqual(records["a.xlsx"]["properties"]["document.sheets"], 2)

    @needs("jar", "jarsigner", "keytool")
    def test_a_signed_jar(self):
        name = "long-" * 30 + "é.class"
        (self.folder / "a.class").write_bytes(random.Random(1).randbytes(30000))
        self.run_tool("jar", "--create", "--file", "a.jar", "--main-class", "a", "a.class")
        with zipfile.ZipFile(self.folder / "a.jar", "a") as archive:
            archive.writestr(name, "code")
        store = ["-keystore", "keys", "-storepass", "for-a-test"]
        self.run_tool("keytool", "-genkeypair", "-keyalg", "EC", "-alias", "a", "-dname", "CN=a", *store)
        self.run_tool("jarsigner", *store, "a.jar", "a")
        self.assertTrue(self.assert_judged_rightly("a.jar")["a.jar"]["properties"]["package.signed"])
        with zipfile.ZipFile(self.folder / "a.jar") as source, zipfile.ZipFile(self.folder / "b.jar", "w") as copy:
            for entry in source.namelist():
                copy.writestr(entry, b"other" if entry == name else source.read(entry))
        self.assertEqual(faults([self.folder / "b.jar"], "--deep"), {"b.jar": ["jar.digest-mismatch"]})
