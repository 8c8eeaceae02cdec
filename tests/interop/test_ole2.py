"""DOC, XLS and PPT from LibreOffice, against what olefile reads from them."""
import json

from damage import cut, damaged, faults, zeroed
from interop import InteropTest, check, needs

NAMESPACES = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{part}:1.0"' for name, part in {
    "office": "office", "text": "text", "table": "table", "draw": "drawing", "meta": "meta",
    "svg": "svg-compatible"}.items())
META = ('<office:meta xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Été 夏</dc:title>'
        "<meta:initial-creator>Åsa</meta:initial-creator><meta:creation-date>2001-02-03T04:05:06</meta:creation-date>"
        "</office:meta>")
OLEFILE = """
import json, sys, olefile
file = olefile.OleFileIO(sys.argv[1])
summary = file.get_metadata()
print(json.dumps([len(file.listdir()), summary.title.decode(), summary.author.decode(),
                  summary.create_time.isoformat() + "Z", file.root.clsid]))
"""


def paragraphs(count):
    return "".join(f"<text:p>Paragraph {number} of a text that is long enough.</text:p>" for number in range(count))


def sheet(number, rows):
    cells = ('<table:table-row><table:table-cell office:value-type="string"><text:p>Row {0}</text:p></table:table-cell>'
             '<table:table-cell office:value-type="float" office:value="{0}.1"/></table:table-row>')
    return f'<table:table table:name="S{number}">{"".join(map(cells.format, range(rows)))}</table:table>'


def slide(count):
    return ('<draw:page><draw:frame svg:width="9cm" svg:height="9cm"><draw:text-box>'
            f"{paragraphs(count)}</draw:text-box></draw:frame></draw:page>")


@needs("soffice")
class Ole2Test(InteropTest):
    def convert(self, extension, source_extension, kind, bodies):
        sources = [f"{index}.{source_extension}" for index in range(len(bodies))]
        for source, body in zip(sources, bodies):
            (self.folder / source).write_text(
                f'<?xml version="1.0" encoding="UTF-8"?><office:document {NAMESPACES} office:version="1.2" '
                f'office:mimetype="application/vnd.oasis.opendocument.{kind}">{META}'
                f"<office:body><office:{kind}>{body}</office:{kind}></office:body></office:document>", "utf-8")
        self.run_tool("soffice", f"-env:UserInstallation=file://{self.folder}/profile", "--headless",
                      "--convert-to", extension, *sources)
        return [self.folder / f"{index}.{extension}" for index in range(len(bodies))]

    def assert_judged_rightly(self, paths, puid):
        """The first file is nearly empty, so that its middle may hold nothing that can be checked."""
        self.assert_status(paths, "valid")
        self.assertEqual(faults(paths), {})
        self.assert_status(damaged(paths, cut) + damaged(paths[1:], zeroed), "malformed")
        names = ["ole2.streams", "metadata.title", "metadata.author", "metadata.created", "ole2.class_id"]
        for path, record in check(paths).items():
            expected = json.loads(self.run_tool("/usr/bin/python3", "-c", OLEFILE, path))
            self.assertEqual([record["properties"].get(name, "") for name in names], expected)
            self.assertEqual((record["puid"], record["properties"]["document.macros"]), (puid, False))
        return check(paths[-1:])[str(paths[-1])]["properties"]

    def test_word(self):
        self.assert_judged_rightly(self.convert("doc", "fodt", "text", [paragraphs(1), paragraphs(3000)]), "fmt/40")

    def test_excel_small_and_large_enough_for_a_difat(self):
        bodies = [sheet(1, 1), sheet(1, 3000), "".join(sheet(number, 50000) for number in range(3))]
        paths = self.convert("xls", "fods", "spreadsheet", bodies)
        self.assertGreater(paths[-1].stat().st_size, 109 * 128 * 512)
        self.assertEqual(self.assert_judged_rightly(paths, "fmt/61")["document.sheets"], 3)

    def test_powerpoint(self):
        paths = self.convert("ppt", "fodp", "presentation", [slide(1), slide(200) * 40])
        self.assertEqual(self.assert_judged_rightly(paths, "fmt/126")["document.slides"], 40)
