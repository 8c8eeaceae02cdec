"""HTML against md5sum, which a scan must beat, and against OpenSP; XML against xmllint."""
import random
from pathlib import Path

from harness import Bench

WORDS = "the archive holds letters stories and pictures sent in by people from many towns".split()
SGML_CATALOG = Path("/usr/share/xml/w3c-sgml-lib/schema/dtd/sgml.soc")
HTML = '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN">'
XHTML = '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "xhtml1-strict.dtd">'


def write_pages(folder: Path, doctype: str, count: int) -> None:
    generator = random.Random(1)
    paragraphs = [f'<p class="s">{" ".join(generator.choices(WORDS, k=generator.randint(15, 100)))} '
                  '<a href="a.html">more</a></p>\n' for _ in range(1000)]
    for number in range(count):
        body = "".join(generator.choices(paragraphs, k=40))
        page = f"{doctype}\n<html><head><title>Story</title></head><body>\n{body}</body></html>\n"
        (folder / f"{number}.html").write_text(page)


def write_records(folder: Path) -> None:
    with open(folder / "records.xml", "w") as file:
        file.write('<?xml version="1.0"?>\n<records>\n')
        for number in range(500_000):
            file.write(f'<record n="{number}"><title>{" ".join(WORDS)}</title><year>1999</year></record>\n')
        file.write("</records>\n")


def run(bench: Bench) -> None:
    ours = f"{bench.assay} check --jobs 1 --digest none --format jsonl"
    html = bench.folder("html", lambda folder: write_pages(folder, HTML, 5000))
    bench.compare("HTML 4.01, 5,000 pages, against md5sum", f"{ours} {html}", f"md5sum {html}/*", at_most=1)
    if bench.has("onsgmls") and SGML_CATALOG.exists():
        few = bench.folder("html-few", lambda folder: write_pages(folder, HTML, 200))
        bench.compare("HTML 4.01, 200 pages, against onsgmls", f"{ours} {few}",
                      f"find {few} -type f | xargs -n 1 onsgmls -s -c {SGML_CATALOG}")
    if bench.has("xmllint"):
        xhtml = bench.folder("xhtml", lambda folder: write_pages(folder, XHTML, 500))
        bench.compare("XHTML 1.0, 500 pages, against xmllint --valid", f"{ours} {xhtml}",
                      f"xmllint --nonet --noout --valid {xhtml}/*")
        records = bench.folder("xml", write_records)
        bench.compare("XML, one large file, against xmllint --stream", f"{ours} {records}",
                      f"xmllint --nonet --noout --stream {records}/*")
