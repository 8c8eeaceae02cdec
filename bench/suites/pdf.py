"""PDF: against `qpdf --check` on the corpus, and time that grows in step with the number of pages."""
import zlib
from functools import partial
from pathlib import Path
from shlex import quote

from harness import SHARED, Bench

CORPUS = [SHARED / "corpus" / name for name in ("jhove/PDF-hul", "pdf-features", "pdf-handbuilt")]
FIRST_PAGE_OBJECT = 7
OBJECTS_OF_A_PAGE = 4

# Ten times the pages may take ten times as long, and half as much again for the caches that they outgrow.
GROWTH_ALLOWED = 15


def page_objects(page: int, pages: int) -> list[bytes]:
    """A page, its content, its bookmark, and a link to it by name."""
    own = FIRST_PAGE_OBJECT + page * OBJECTS_OF_A_PAGE
    content = zlib.compress(b"BT /F 12 Tf 72 700 Td (Page %d) Tj ET" % page)
    previous = b"/Prev %d 0 R" % (own + 2 - OBJECTS_OF_A_PAGE) if page > 0 else b""
    following = b"/Next %d 0 R" % (own + 2 + OBJECTS_OF_A_PAGE) if page < pages - 1 else b""
    return [b"<</Type/Page/Parent 2 0 R/Resources 3 0 R/Contents %d 0 R/Annots[%d 0 R]>>" % (own + 1, own + 3),
            b"<</Filter/FlateDecode/Length %d>>stream\n%s\nendstream" % (len(content), content),
            b"<</Title(Page %d)/Parent 4 0 R/Dest[%d 0 R/Fit]%s%s>>" % (page, own, previous, following),
            b"<</Subtype/Link/Rect[0 0 9 9]/Dest(p%07d)>>" % page]


def write_book(pages: int, folder: Path) -> None:
    """The page tree, the bookmarks and the name tree are flat, which is the worst case for a search."""
    numbers = range(FIRST_PAGE_OBJECT, FIRST_PAGE_OBJECT + pages * OBJECTS_OF_A_PAGE, OBJECTS_OF_A_PAGE)
    objects = [
        b"<</Type/Catalog/Pages 2 0 R/Outlines 4 0 R/Names<</Dests 5 0 R>>>>",
        b"<</Type/Pages/MediaBox[0 0 612 792]/Count %d/Kids[%s]>>" % (pages, b" ".join(b"%d 0 R" % n for n in numbers)),
        b"<</Font<</F 6 0 R>>>>",
        b"<</First %d 0 R/Last %d 0 R/Count %d>>" % (numbers[0] + 2, numbers[-1] + 2, pages),
        b"<</Names[%s]>>" % b"".join(b"(p%07d)[%d 0 R/Fit]" % pair for pair in enumerate(numbers)),
        b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
    ]
    for page in range(pages):
        objects += page_objects(page, pages)
    with (folder / "book.pdf").open("wb") as file:
        file.write(b"%PDF-1.7\n")
        entries = [b"0000000000 65535 f \n"]
        for number, text in enumerate(objects, 1):
            entries.append(b"%010d 00000 n \n" % file.tell())
            file.write(b"%d 0 obj\n%s\nendobj\n" % (number, text))
        file.write(b"xref\n0 %d\n%strailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n"
                   % (len(entries), b"".join(entries), len(entries), file.tell()))


def run(bench: Bench) -> None:
    ours = f"{bench.assay} check --jobs 1 --digest none --format jsonl"
    short, long = (quote(str(bench.folder(f"pdf-{pages}", partial(write_book, pages)) / "book.pdf"))
                   for pages in (10_000, 100_000))
    for title, depth in (("default", ""), ("--deep", " --deep")):
        bench.compare(f"PDF, {title}: 100,000 pages against 10,000", f"{ours}{depth} {long}",
                      f"{ours}{depth} {short}", at_most=GROWTH_ALLOWED)

    files = " ".join(quote(str(path)) for folder in CORPUS for path in sorted(folder.rglob("*.pdf")))
    if not files:
        print("skipped: the corpus in ../shared is absent")
    elif bench.has("qpdf"):
        peer = f'for file in {files}; do qpdf --check "$file" || true; done'
        bench.compare("PDF corpus, default, against qpdf --check", f"{ours} {files}", peer, at_most=1 / 25)
        bench.compare("PDF corpus, --deep, against qpdf --check", f"{ours} --deep {files}", peer, at_most=1 / 3)
