"""HTML against OpenSP and the W3C's own DTDs, and XHTML against xmllint."""
import collections
import os
import random
import re
import subprocess
import unittest
from pathlib import Path

from interop import InteropTest, check, needs

LIBRARY = Path("/usr/share/xml/w3c-sgml-lib/schema/dtd")
needs_dtds = unittest.skipUnless(LIBRARY.exists(), "not installed: w3c-sgml-lib")
ROUNDS = int(os.environ.get("ROUNDS", 60))

DIALECTS = ["3.2 Final"] + [version + kind for version in ("4.0", "4.01")
                            for kind in ("", " Transitional", " Frameset")]
ELEMENTS = """a abbr acronym address applet area b base basefont bdo big blockquote body br button caption center cite
code col colgroup dd del dfn dir div dl dt em fieldset font form frame frameset h1 h6 head hr html i iframe img input
ins isindex kbd label legend li link listing map menu meta noframes noscript object ol optgroup option p param pre q s
samp script select small span strike strong style sub sup table tbody td textarea tfoot th thead title tr tt u ul var
xmp""".split()
EMPTY = "area base basefont br col frame hr img input isindex link meta param".split()
# The least content of an element, and the element that it stands in.
FILLING = {"dl": "dt", "ol": "li", "ul": "li", "dir": "li", "menu": "li", "select": "option", "optgroup": "option",
           "table": "tr", "thead": "tr", "tbody": "tr", "tfoot": "tr", "tr": "td", "map": "area", "fieldset": "legend",
           "blockquote": "p", "form": "p", "noscript": "p", "frameset": "frame"}
PARENT = {"dt": "dl", "dd": "dl", "li": "ul", "option": "select", "optgroup": "select", "tr": "table", "td": "tr",
          "th": "tr", "thead": "table", "tbody": "table", "tfoot": "table", "caption": "table", "col": "table",
          "colgroup": "table", "area": "map", "legend": "fieldset", "param": "applet"}
SNIPPETS = ["text", " ", "&amp;", "&eacute", "&nosuch;", "& ", "&#233;", "a < b", "<!-- c -->", "<!-- a -- -- b -->",
            "<!-- a -- b -->", "<!>", "<?pi>", "<br/>", "<b/bold/", "</>", "<![CDATA[<x>]]>", "<![IGNORE[<x>]]>",
            "<![if x]>", "<b<i>x</i</b>", "<a href=a.html>x</a>", "<a href=a?b>x</a>", "<a href='a?b&c'>x</a>", "\x01"]


def doctype(dialect):
    return f'<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML {dialect}//EN">'


def opensp(page):
    """The messages for a page, with their lines."""
    result = subprocess.run(["onsgmls", "-s", "-E0", "-c", LIBRARY / "sgml.soc"], input=page.encode("latin-1"),
                            capture_output=True, env={**os.environ, "LC_ALL": "C", "SP_CHARSET_FIXED": "YES"})
    return re.findall(r":(\d+):\d+:[EX]: (.*)", result.stderr.decode("latin-1"))


def words_of_the_dtds():
    """Every attribute name and every choice of a value is among these."""
    text = " ".join(path.read_text("latin-1") for path in LIBRARY.glob("REC-html[34]*/*.dtd"))
    text = re.sub(r"--.*?--", "", text, flags=re.S)
    names = re.findall(r"([a-z][a-z-]*)\s+(?:[A-Z]+|%[\w.-]+;?|\([^()]*\))\s+(?:#[A-Za-z]|[\w\"])", text)
    choices = re.findall(r"[(|\"]\s*([A-Za-z]+|[01])\s*(?=[|)])", text)
    return sorted(set(names) | {"version"}), sorted({word.lower() for word in choices} - set(ELEMENTS) | {"col"})


class Writer:
    """Random pages that are near to valid."""

    def __init__(self, dialect):
        self.dialect = dialect
        self.random = random.Random(dialect)
        self.required = collections.defaultdict(str)
        page = doctype(dialect) + "".join(f"\n<{name}></{name}>" for name in ELEMENTS)
        for line, message in opensp(page):
            for name in re.findall(r'required attribute "(\w+)"', message):
                value = {"DIR": "ltr"}.get(name, "1")
                self.required[ELEMENTS[int(line) - 2]] += f' {name}="{value}"'

    def element(self, name, content):
        start = f"<{name}{self.required[name]}>"
        if name in EMPTY:
            return [start]
        if name in FILLING and (not content or self.random.random() < 0.5):
            filling = self.element(FILLING[name], [])
            content = self.random.choice([content + filling, filling + content])
        return [start, *content, f"</{name}>"]

    def placed(self, name, content):
        tokens = self.element(name, content)
        return self.placed(PARENT[name], tokens) if name in PARENT else tokens

    def page(self):
        choose = self.random.choice
        inner = choose([[choose(SNIPPETS)], self.element(choose(ELEMENTS), []), self.placed(choose(ELEMENTS), []), []])
        body = self.element("body", self.element("div", self.placed(choose(ELEMENTS), inner)))
        if "Frameset" in self.dialect:
            body = self.element("frameset", self.element("frame", []) + self.element("noframes", body))
        extra = self.element(choose(["meta", "link", "base", "isindex", "style", "script", "meta"]), [])
        title = self.element("title", ["T"])
        tokens = self.element("html", self.element("head", choose([title + extra, extra + title])) + body)
        for _ in range(choose([0, 0, 1, 1, 2])):
            del tokens[self.random.randrange(len(tokens))]
        return doctype(self.dialect) + "\n" + "".join(tokens) + "\n"


@needs("onsgmls")
@needs_dtds
class AgainstOpenSP(InteropTest):
    def records(self, pages):
        paths = [self.folder / f"{number}.html" for number in range(len(pages))]
        for path, page in zip(paths, pages):
            path.write_text(page, "latin-1")
        records = check(paths)
        return [records[str(path)] for path in paths]

    def test_random_pages_get_the_same_verdict(self):
        verdicts = collections.Counter()
        for dialect in DIALECTS:
            writer = Writer(dialect)
            pages = [writer.page() for _ in range(ROUNDS)]
            for page, record in zip(pages, self.records(pages)):
                messages = opensp(page)
                verdicts[not messages] += 1
                with self.subTest(page=page):
                    self.assertEqual(record["status"] == "valid", not messages, (record["findings"], messages))
        self.assertGreater(min(verdicts[True], verdicts[False]), ROUNDS)

    def test_every_element_has_the_attributes_of_its_dtd(self):
        """Each tag gives every word as an attribute, as a value alone, or none; the faults are counted."""
        names, choices = words_of_the_dtds()
        trials = [
            (" ".join(f'{name}="?"' for name in names), "html.unknown-attribute", "there is no attribute"),
            (" ".join(f'{name}="?"' for name in names), "html.attribute-value", 'character "\\?"|must be a single'),
            (" ".join(choices), "html.unknown-attribute", "is not a member of a group"),
            ("", "html.missing-attribute", "required attribute"),
        ]
        for dialect in DIALECTS:
            for attributes, rule, pattern in trials:
                tags = [f"\n<{name} {attributes}></{name}>" for name in ELEMENTS]
                messages = opensp(doctype(dialect) + "".join(tags))
                unknown = {int(line) for line, text in messages if re.match(r"element .* undefined", text)}
                theirs = collections.Counter(int(line) for line, text in messages if re.search(pattern, text))
                for line, record in enumerate(self.records([doctype(dialect) + tag for tag in tags]), 2):
                    ours = collections.Counter()
                    for finding in record["findings"]:
                        ours[finding["id"]] += finding["count"]
                    with self.subTest(dialect=dialect, element=ELEMENTS[line - 2], rule=rule):
                        self.assertEqual(ours["html.unknown-element"], line in unknown)
                        # OpenSP does not count a wrong value of the fixed attribute among these.
                        is_fixed = ELEMENTS[line - 2] == "html" and rule == "html.attribute-value"
                        if line not in unknown and not is_fixed:
                            self.assertEqual(ours[rule], theirs[line])


@needs("xmllint")
@needs_dtds
class XhtmlAgainstXmllint(InteropTest):
    def test_pages_get_the_same_verdict(self):
        bodies = ["<p>caf&eacute;&nbsp;</p>", "text", "<p><div/></p>", "<center>x</center>", "<p>&nosuch;</p>",
                  '<p><img src="a"/></p>', '<p id="a"/><p id="a"/>', '<p><label for="b">x</label></p>', "<ul/>",
                  '<p dir="up"/>', '<p lang="en" xml:lang="en"/>', "<p><br>x</br></p>", "<p><br></p>"]
        for name in ("1.0 Strict", "1.0 Transitional", "1.1"):
            paths = [self.folder / f"{name} {number}.html" for number in range(len(bodies))]
            for path, body in zip(paths, bodies):
                path.write_text(f'<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML {name}//EN" "none.dtd">\n'
                                '<html xmlns="http://www.w3.org/1999/xhtml"><head><title>T</title></head>'
                                f"<body>{body}</body></html>")
            for path, record in check(paths).items():
                result = subprocess.run(["xmllint", "--nonet", "--noout", "--valid", path], capture_output=True)
                with self.subTest(page=Path(path).read_text()):
                    self.assertEqual((record["format"], record["properties"]["metadata.title"]), ("XHTML", "T"))
                    self.assertEqual(record["status"] == "valid", not result.stderr, (record["findings"], result))
                    self.assertNotEqual(record["status"], "well-formed")
