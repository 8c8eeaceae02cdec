"""The tables of properties: their command, their page, and that records and policies keep to them."""
import re
import unittest

from e2e import PROJECT, SHARED, EndToEndTest, tiff

TYPES = {"integer": [int], "number": [int, float], "boolean": [bool], "text": [str]}


def is_of_type(value, name):
    if name.startswith("list of "):
        return isinstance(value, list) and all(is_of_type(item, name[len("list of "):-1]) for item in value)
    return type(value) in TYPES[name]


class PropertiesTest(EndToEndTest):
    def test_the_reference_in_the_docs_is_current(self):
        page = (PROJECT / "docs" / "properties.md").read_text()
        self.assertTrue(page == self.text("properties", "--format", "markdown"),
                        "run: build/assay properties --format markdown > docs/properties.md")

    def test_a_prefix_selects_properties(self):
        self.assertRegex(self.text("properties", "image.w"), r"^Property +Type +Meaning\nimage.width +integer +.*\n$")
        self.assertEqual([(row["name"], row["type"], row["per_track"])
                          for row in self.lines("properties", "--format", "jsonl", "audio.codec")],
                         [("audio.codec", "text", True)])
        self.refused("properties", "nothing", saying="no property starts with 'nothing'")

    def test_a_policy_may_forbid_only_what_a_table_declares(self):
        self.write("a.tif", tiff())
        fields = ["mp4.brand", "track.3.name", "track.1.ffv1.coder", "track.1.pdf.form", "catalog.xml"]
        rules = "".join(f'<rule name="{field}" value="{field}" operator="must not exist"/>' for field in fields)
        (self.home / "policy.xml").write_text(f'<policy type="and" name="p">{rules}</policy>')
        record, = self.lines("check", "--format", "jsonl", "--policy", "policy.xml", "tree", exits=1)
        self.assertEqual([rule.get("reason") for rule in record["policies"][0]["rules"]],
                         [None, None, None, "unknown field", "unknown field"])

    @unittest.skipUnless((SHARED / "corpus").is_dir(), "../shared is absent")
    def test_every_property_in_the_corpus_is_declared_with_its_type(self):
        types = {}
        for row in self.lines("properties", "--format", "jsonl"):
            types[row["name"]] = row["type"]
            if row["per_track"]:
                types["track.N." + row["name"]] = row["type"]
        for depth in [[], ["--deep"]]:
            records = self.lines("check", "--format", "jsonl", "--unpack", *depth, SHARED / "corpus", exits=1)
            found = [(re.sub(r"\.\d+\.", ".N.", name, count=1), value)
                     for record in records for name, value in record["properties"].items()]
            self.assertGreater(len(found), 1000)
            self.assertEqual({name for name, value in found
                              if name not in types or not is_of_type(value, types[name])}, set())
