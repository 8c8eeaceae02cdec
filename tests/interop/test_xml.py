"""XML against xmllint and Python's Expat, on files from independent writers."""
import random
import subprocess
import unittest
import xml.parsers.expat
from pathlib import Path

from interop import InteropTest, check, needs

SCHEMAS = Path(__file__).resolve().parents[3] / "shared" / "reference" / "schemas"

DTD = """<!ELEMENT list (title?, item+)><!ELEMENT title (#PCDATA)><!ELEMENT item (#PCDATA | mark)*>
<!ELEMENT mark EMPTY><!ATTLIST item id ID #REQUIRED see IDREF #IMPLIED kind (a | b) "a"><!ENTITY who "Zo&#235;">"""
SCHEMA = """<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="list"><complexType><sequence>
<element name="title" type="NCName" minOccurs="0"/><element name="item" maxOccurs="3"><complexType mixed="true">
<sequence><element name="mark" minOccurs="0"><complexType/></element></sequence>
<attribute name="id" type="ID" use="required"/><attribute name="see" type="NCName"/><attribute name="kind"/>
</complexType></element></sequence></complexType></element></schema>"""
PIECES = ["<title>", "T", "</title>", '<item id="a"', ' see="b"', ">", "é &amp;", "<mark/>", "</item>", "<!-- c -->",
          '<item id="b" kind="b">', "<![CDATA[<]]>", "</item>", '<item id="c"/>', "\n"]


def changed(pieces, generator):
    pieces = list(pieces)
    for _ in range(generator.choice([0, 1, 1, 2])):
        piece = pieces.pop(generator.randrange(len(pieces)))
        for _ in range(generator.choice([0, 1, 2])):
            pieces.insert(generator.randrange(len(pieces)), piece)
    return "".join(pieces)


class Xml(InteropTest):
    def write_all(self, documents):
        paths = [self.folder / f"{number}.xml" for number in range(len(documents))]
        for path, document in zip(paths, documents):
            path.write_bytes(document)
        return paths

    def test_changed_bytes_get_the_verdict_of_expat(self):
        generator = random.Random(1)
        sound = f"<!DOCTYPE list [{DTD}]><list xmlns:p='u' p:a='1'>{''.join(PIECES)}</list>".encode()
        documents = []
        for _ in range(1000):
            document = bytearray(sound)
            document[generator.randrange(sound.index(b"<list"), len(sound))] = generator.choice(b"<>&;'\"/ -]x\0\xE9")
            documents.append(bytes(document))
        for path, record in check(self.write_all(documents)).items():
            try:
                xml.parsers.expat.ParserCreate(namespace_separator="\x01").Parse(Path(path).read_bytes(), True)
                is_malformed = False
            except xml.parsers.expat.ExpatError as error:
                # A DTD lets a document do without namespaces.
                if "unbound prefix" in str(error):
                    continue
                is_malformed = True
            with self.subTest(document=Path(path).read_bytes()):
                self.assertEqual(record["status"] == "malformed", is_malformed, record["findings"])

    def compare_with_xmllint(self, start, *options):
        generator = random.Random(2)
        paths = self.write_all([f"{start}{changed(PIECES, generator)}</list>".encode() for _ in range(200)])
        records = check(paths)
        for path, record in records.items():
            result = subprocess.run(["xmllint", "--nonet", "--noout", *options, path], capture_output=True)
            with self.subTest(document=Path(path).read_text()):
                self.assertEqual(record["status"] == "valid", result.returncode == 0, (record["findings"], result))
        self.assertEqual({record["status"] for record in records.values()}, {"valid", "invalid", "malformed"})

    @needs("xmllint")
    def test_a_dtd_beside_the_documents_gives_the_verdict_of_xmllint(self):
        (self.folder / "list.dtd").write_text(DTD)
        self.compare_with_xmllint('<!DOCTYPE list SYSTEM "list.dtd"><list>', "--valid")

    @needs("xmllint")
    def test_a_schema_beside_the_documents_gives_the_verdict_of_xmllint(self):
        (self.folder / "list.xsd").write_text(SCHEMA)
        self.compare_with_xmllint('<list xmlns:i="http://www.w3.org/2001/XMLSchema-instance" '
                                  'i:noNamespaceSchemaLocation="list.xsd">', "--schema", self.folder / "list.xsd")

    @needs("xmllint")
    def test_what_xmllint_writes_in_any_encoding_is_valid(self):
        (self.folder / "in.xml").write_text(f"<!DOCTYPE list [{DTD}]><list><item id='a'>é Ж 実 &who;</item></list>",
                                            "utf-8")
        encodings = "UTF-8 UTF-16 UTF-16BE ISO-8859-1 ISO-8859-5 KOI8-R Shift_JIS EUC-JP ISO-2022-JP Big5 IBM500"
        self.assert_status(self.write_all([self.run_tool("xmllint", "--encode", encoding, "in.xml")
                                           for encoding in encodings.split()]), "valid")

    @unittest.skipUnless(SCHEMAS.exists(), "../shared is absent")
    def test_mets_with_premis_inside_is_judged_by_both_schemas(self):
        mets = """<mets xmlns="http://www.loc.gov/METS/"><amdSec><digiprovMD ID="a"><mdWrap MDTYPE="PREMIS"><xmlData>
            <agent xmlns="http://www.loc.gov/premis/v3"><agentIdentifier><agentIdentifierType>t</agentIdentifierType>
            <agentIdentifierValue>v</agentIdentifierValue></agentIdentifier></agent>
            </xmlData></mdWrap></digiprovMD></amdSec><structMap><div ADMID="a"/></structMap></mets>"""
        variants = [mets, mets.replace("agentIdentifierValue", "value"), mets.replace('ADMID="a"', 'ADMID="b"')]
        paths = self.write_all([variant.encode() for variant in variants])
        records = check(paths, "--schemas", SCHEMAS)
        self.assertEqual([records[str(path)]["status"] for path in paths], ["valid", "invalid", "invalid"])
