"""The HTML report, as headless Chromium shows it."""
import base64
import hashlib
import json
import os
import re
import sqlite3
import subprocess
import tarfile
import time
import zipfile
from contextlib import closing
from pathlib import Path

from browser import Browser
from e2e import EndToEndTest, drop_privileges, tiff

YEAR = 365.25 * 86400
POLICY = """<policy name="Masters" applies-to="image/tiff">
  <rule name="Wide" value="image.width" operator="&gt;=">5</rule>
  <policy type="or" name="Tall or grey" level="warn">
    <rule value="image.height" operator="&gt;">8</rule><rule value="name" operator="contains">grey</rule>
  </policy>
</policy>"""

# The worst ratio of any text to what lies behind it (WCAG 2, 1.4.3).
LEAST_CONTRAST = """(() => {
    const light = colour => colour.match(/[\\d.]+/g).slice(0, 3).map(part => part / 255)
        .map(part => part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4)
        .reduce((sum, part, index) => sum + part * [0.2126, 0.7152, 0.0722][index], 0.05);
    const behind = element => (colour => colour.startsWith("rgba") ? behind(element.parentElement) : colour)(
        getComputedStyle(element).backgroundColor);
    return Math.min(...Array.from(document.querySelectorAll("body *"), element => {
        const pair = [light(getComputedStyle(element).color), light(behind(element))];
        return Math.max(...pair) / Math.min(...pair);
    }));
})()"""


class HtmlTest(EndToEndTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def show(self, *arguments, width=1280):
        """Opens the report, which must cause no request and no complaint."""
        self.page = self.home / "report.html"
        self.assay("export", "--format", "html", "-o", self.page, *arguments)
        self.assertNotRegex(self.page.read_text(), "[\0-\x09\x0b-\x1f\x7f-\x9f\u200e\u200f\u202a-\u202e\u2066-\u2069]")
        self.browser.open(self.page, width)
        self.assertTrue(self.browser.value("document.body.classList.contains('scripted')"))
        self.assert_quiet()

    def assert_quiet(self):
        self.assertEqual(self.browser.events_of("Log.entryAdded", "Runtime.exceptionThrown"), [])
        addresses = {event["request"]["url"] for event in self.browser.events_of("Network.requestWillBeSent")}
        self.assertEqual(addresses - {"data:,"}, {self.page.as_uri()})

    def scan_and_show(self, *arguments, **options):
        self.assay("scan", "tree", *arguments)
        self.show(**options)

    def seen(self, selector):
        return [" ".join(text.split()) for text in self.browser.visible(selector)]

    def said(self, selector):
        return " ".join(self.seen(selector))

    def unfold(self):
        self.browser.value("document.querySelectorAll('details').forEach(fold => fold.open = true)")

    def activate(self, selector, key="Enter"):
        self.browser.value(f"document.querySelector({json.dumps(selector)}).focus()")
        self.browser.press(key)

    def search(self, text):
        self.browser.press("Escape")
        self.browser.value("document.activeElement.blur()")
        self.browser.press("/")
        self.browser.type(text)
        self.browser.wait_for("document.getElementById('matches').textContent")

    def write_collection(self):
        """12 cut TIFFs, of sizes whose order as text is not that as numbers; and 5 other files."""
        for number in range(1, 13):
            self.write(f"maps/{'east' if number < 4 else 'west'}/sheet-{number}.tif", tiff(200, 10 * number)[:-9])
        self.write("maps/index.txt")
        self.write("letters/cafe\u0301.jpg", tiff())
        self.write("letters/one.txt", "same" * 500)
        self.write("letters/two.txt", "same" * 500)
        self.write("blob.bin", bytes(range(256)))

    def test_the_summary_and_the_sections_tell_what_the_scan_found(self):
        self.write_collection()
        self.scan_and_show("--digest", "md5", "--exclude", "*.tmp")
        self.assertEqual(self.said(".sentence"), "Of 17 files, 12 have lost content.")
        self.assertEqual(self.seen(".statuses .number"), ["12", "0", "0", "0", "1", "4"])
        self.assertEqual(self.seen("#problems .badge"), ["Content lost", "Warning"])
        self.assertEqual(self.seen("#problems .count"), ["12 files", "1 file"])
        self.unfold()
        summary, advice, message = self.sql("SELECT summary, advice, message FROM findings WHERE path LIKE '%-1.%'")[0]
        for text in [summary, f"What to do: {advice}", f"maps/east/sheet-1.tif Content lost 2.1 kB {message}"]:
            self.assertIn(text, self.said("#problems .group"))
        self.assertEqual(self.seen("#mismatches tbody tr"), ["letters/cafe\u0301.jpg Valid 182 B TIFF image/tiff"])
        self.assertEqual(self.seen("#duplicates tbody tr"), ["letters/one.txt letters/two.txt 2 2.0 kB 2.0 kB"])
        self.assertRegex(self.seen("#formats tbody tr")[0], "^TIFF image/tiff 13 158.0 kB 12 0 0 0 0 1$")
        for text in [str(self.tree), os.uname().nodename, "xxh3, md5", "Left out *.tmp", "tiff "]:
            self.assertIn(text, self.said("#provenance"))
        self.assertIn("no earlier scan", self.said("#changes"))
        self.assertIn("No policy was applied", self.said("#policies"))
        self.assertEqual(self.seen(".notice, .rest"), [])

    def test_the_sentence_claims_no_more_than_was_checked(self):
        self.scan_and_show()
        self.assertEqual(self.said(".sentence"), "This scan holds no files.")
        self.assertEqual(len(self.seen("section")), len(self.seen("nav a")))
        self.write("blob.bin", bytes(range(256)))
        self.scan_and_show()
        self.assertIn("Nothing is known", self.said(".sentence"))
        path = self.write("a.tif", tiff())
        self.scan_and_show()
        self.assertEqual(self.said(".sentence"),
                         "No damage was found in the 1 file checked; 1 more is of a kind that assay does not check.")
        self.scan_and_show("--changed")
        self.assertIn("2 files were not read again", self.said("#summary"))
        self.corrupt(path)
        (self.tree / "blob.bin").unlink()
        self.scan_and_show()
        self.assertEqual(self.said(".sentence"),
                         "2 alarms are open: 1 corrupted, 1 removed. "
                         "Of 1 file, 1 has silently changed. 1 file has gone since the previous scan.")

    def test_alarms_stay_at_the_top_until_they_are_closed(self):
        path = self.write("<b>a.txt", "as it was\n")
        self.write("sound.txt")
        self.assay("scan", "tree")
        self.corrupt(path)
        self.assay("scan", "tree")
        self.scan_and_show("--oldest", "100")
        self.assertEqual(self.said(".sentence"), "1 alarm is open: 1 corrupted. This partial scan holds 2 files.")
        self.assertIn("rolling audit", self.said(".notice"))
        self.assertEqual(self.browser.value("document.querySelector('#summary + section').id"), "alarms")
        self.assertEqual(self.seen("#alarms .name"), ["<b>a.txt"])
        for content in [b"as it was\n", path.read_bytes()]:
            self.assertIn(hashlib.sha256(content).hexdigest(), self.said("#alarms"))
        self.assertIn("Nothing new, but alarms are still open", self.said("#changes"))
        self.assertIn("alarms are open", self.said("#problems"))
        self.assertIn("last 30 days 1 (50.00%)", self.said("#fixity"))
        self.assertGreaterEqual(self.browser.value(LEAST_CONTRAST), 4.5)
        self.assay("scan", self.write("../other/b.txt").parent)
        self.show()
        self.assertEqual(self.said(".sentence"),
                         "This scan holds 1 file. Other collections in this database have 1 open alarm.")
        path.write_text("as it was\n")
        self.scan_and_show()
        self.assertIn("No damage was found", self.said(".sentence"))
        self.assertEqual(self.listed_changes(), [["restored", "<b>a.txt"]])

    def test_problems_come_in_the_order_of_their_gravity(self):
        self.home.chmod(0o777)
        self.write("cut.tif", tiff()[:-1])
        self.write("invalid.xml", '<?xml version="1.0"?><!DOCTYPE a [<!ELEMENT a EMPTY>]><a>text</a>')
        self.write("locked.txt").chmod(0)
        self.write("misnamed.png", tiff())
        self.write("empty.txt", "")
        self.assay("scan", "tree", exits=1, preexec_fn=drop_privileges)
        self.show()
        self.assertEqual(self.said(".sentence"), "1 alarm is open: 1 unreadable. "
                         "Of 5 files, 1 has lost content, 1 could not be checked and 1 is intact but non-conforming.")
        self.assertEqual(self.seen("#problems .badge"),
                         ["Content lost", "Check failed", "Content intact", "Warning", "Note"])
        self.assertGreaterEqual(self.browser.value(LEAST_CONTRAST), 4.5)

    def test_risks_lead_with_advice_and_take_ratings(self):
        self.write_collection()
        self.write("blob.bin", b"\x07\0\xfe\x99" * 64)
        self.assay("scan", "tree")
        (self.home / "ratings.csv").write_text("puid,rating,note\nfmt/353,<b>high,Convert\n")
        self.show("--ratings", "ratings.csv")
        self.assertIn("Risks 2 files are at risk", self.said(".glance"))
        self.assertRegex(self.said("#risks summary"), r"^Unidentified. Ask .* 1 file, 256 B Misnamed. .* 182 B$")
        self.unfold()
        self.assertEqual(self.seen("#risks tbody tr"), ["blob.bin Not checked 256 B no signature matches for certain",
                                                        "<b>high TIFF fmt/353 13 158.0 kB Convert"])
        self.assertGreaterEqual(self.browser.value(LEAST_CONTRAST), 4.5)

    def test_the_list_of_files_at_risk_is_capped(self):
        self.make_large_scans(files=3000, per_folder=100, padding=400, kinds=1, rules=1, copies=1, faulty_every=3000,
                              changed_every=3000, moves=0)
        self.sql("UPDATE kind SET mime = 'application/octet-stream' WHERE id >= 1000")
        self.assay("export", "--format", "html", "-o", "report.html")
        section = re.search(r'(?s)<section id="risks">.*?</section>', (self.home / "report.html").read_text())[0]
        self.assertLess(len(section), 620_000)
        self.assertIn(f"{3000 - section.count('<tr><td'):,} more files are not listed", section)

    def test_a_shard_and_an_unfinished_scan_are_labelled(self):
        self.write_collection()
        self.scan_and_show("--shard", "1/2")
        self.assertRegex(self.said(".notice"), r"^This is only one share of the collection \(shard 1/2\)")
        self.assay("scan", "tree")
        self.sql("UPDATE scan SET finished = NULL")
        self.show()
        self.assertRegex(self.said(".notice"), "^This scan is unfinished")
        self.assertIn("in this partial scan", self.said(".sentence"))
        self.assertIn("Not finished", self.said("#provenance"))

    def test_members_of_containers_are_files_in_a_folder(self):
        with tarfile.open(self.tree / "a.tar", "w") as archive:
            archive.add(self.write("../cut.tif", tiff()[:-1]), "inner/cut.tif")
        self.scan_and_show("--unpack")
        self.unfold()
        self.assertIn("a.tar/inner/cut.tif", self.seen("#problems .name"))
        self.assertEqual(self.seen("#folders .name"), ["a.tar/", "inner/"])
        self.assertIn("1 of the files lies in containers", self.said("#summary"))

    def test_a_member_is_removed_only_if_its_container_was_unpacked_without_it(self):
        self.home.chmod(0o777)
        for options, names in [(["--unpack"], ["a", "b"]), ([], ["a"]), (["--unpack"], ["a"])]:
            for container in ["open.zip", "locked.zip"]:
                with zipfile.ZipFile(self.tree / container, "w") as archive:
                    for name in names:
                        archive.writestr(name, container + name)
            (self.tree / "locked.zip").chmod(0o644 if "b" in names else 0o200)
            self.assay("scan", "tree", *options, exits=(0, 1), preexec_fn=drop_privileges)
            if not options:
                self.show()
                self.assertEqual(self.listed_changes(), [["unreadable", "locked.zip"], ["modified", "open.zip"]])
                self.assay("prune", "--scan", "2", preexec_fn=drop_privileges)
        self.show()
        expected = [[line["change"], line["path"]] for line in self.lines("diff", "--format", "jsonl", exits=1)]
        self.assertEqual(self.listed_changes(), expected)
        self.assertIn(["removed", "open.zip/b"], expected)
        self.assertIn(["unreadable", "locked.zip/b"], expected)

    def test_sizes_and_ages_fall_in_their_bands(self):
        for size, years in [(0, 1.5), (999, 1.9), (1000, 2.1), (100_000, 12)]:
            os.utime(self.write(f"{size}.txt", "x" * size), (time.time() - years * YEAR,) * 2)
        self.scan_and_show()
        self.assertEqual(self.seen("#sizes tbody tr"), [
            "Empty 1 0 B 0", "Under 1 kB 1 999 B 0", "1 to 10 kB 1 1.0 kB 0", "10 to 100 kB 0 0 B 0",
            "100 kB to 1 MB 1 100.0 kB 0", "1 to 2 years 2 999 B 0", "2 to 5 years 1 1.0 kB 0",
            "5 to 10 years 0 0 B 0", "10 to 20 years 1 100.0 kB 0"])
        self.assertEqual(self.shares("#sizes .wide:last-child .bar rect"), [(0, 50), (50, 100), (0, 50), (0, 50)])

    def shares(self, selector):
        """Where each rectangle starts and ends, in per cent."""
        return [tuple(pair) for pair in self.browser.value(
            f"Array.from(document.querySelectorAll('{selector}'), shape => [shape.x.baseVal.valueInSpecifiedUnits, "
            "shape.x.baseVal.valueInSpecifiedUnits + shape.width.baseVal.valueInSpecifiedUnits].map(Math.round))")]

    def test_policies_are_counted_and_their_requirements_explained(self):
        (self.home / "policy.xml").write_text(POLICY)
        for name, width, height in [("small", 4, 4), ("grey", 3, 4), ("low", 9, 4), ("good", 9, 9)]:
            self.write(f"{name}.tif", tiff(width, height))
        self.write("other.txt")
        self.scan_and_show("--policy", "policy.xml")
        self.assertEqual(self.said(".sentence"), "Of 5 files, 2 fail a policy.")
        self.assertEqual(self.seen("#policies .wide tbody tr"), ["Masters 2 1 0 1"])
        self.assertEqual(self.seen("#policies summary"),
                         ["Fail Wide (Masters) 2 files", "Warning Tall or grey (Masters) 2 files"])
        self.unfold()
        self.assertEqual(self.seen("#policies td.name"), ["grey.tif", "small.tif", "low.tif", "small.tif"])
        self.assertEqual(self.seen("#policies td p")[:4], [
            "Wanted: image.width >= 5 Found: 3", "Wanted: image.width >= 5 Found: 4",
            "Wanted: image.height > 8 Found: 4", "Wanted: name contains grey Found: low.tif"])

    def encode(self, name, source, *options):
        path = self.tree / name
        subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", source, *options, path], check=True)
        return path, bytearray(path.read_bytes())

    def test_the_timeline_marks_the_damaged_frames(self):
        path, video = self.encode("a.mkv", "testsrc=s=32x32:r=0.25:d=80", "-c:v", "ffv1", "-level", "3", "-g", "1")
        packets = json.loads(subprocess.check_output(["ffprobe", "-v", "error", "-show_packets", "-of", "json", path]))
        for frame in [5, 15, 16]:
            video[int(packets["packets"][frame]["pos"]) + 30] ^= 0xFF
        self.write("sound.mkv", path.read_bytes())
        path.write_bytes(video)
        path, video = self.encode("b.dv", "color=s=720x576:r=25:d=0.4", "-pix_fmt", "yuv420p")
        for frame in range(3, 10):
            video[144000 * frame + 7 * 80 + 3] |= 0xE0
        path.write_bytes(video)
        self.scan_and_show()
        self.assertEqual(self.seen("#video .name"), ["a.mkv", "b.dv"])
        self.assertEqual(self.shares(".video:first-child rect"), [(25, 30), (75, 85)])
        self.assertIn("Track 1: 3 damaged frames in 2 stretches", self.said("#video"))
        self.assertEqual(self.shares(".video:last-child rect")[0], (30, 40))
        self.unfold()
        self.assertEqual(self.seen(".video:first-child tbody tr"),
                         ["00:00:20.000 00:00:24.000 Track 1", "00:01:00.000 00:01:08.000 Track 1"])
        undrawn = re.search(r"(\d+) more that", self.said("#video"))
        self.assertEqual(len(self.shares(".video:last-child rect")) + int(undrawn[1] if undrawn else 0), 7)

    def listed_changes(self):
        return self.browser.value("Array.from(document.querySelectorAll('#changes td.name:first-child'), "
                                  "cell => [cell.closest('details').id, cell.textContent])")

    def corrupt(self, path):
        before = path.stat()
        path.write_bytes(path.read_bytes()[:-1] + b"!"[:before.st_size])
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    def test_each_kind_of_change_is_listed(self):
        self.home.chmod(0o777)
        for name in ["same", "rots", "edited", "goes", "moves", "locked/a", "left-out/a"]:
            self.write(name, f"{name}\n")
        self.write("judged", "x" * 99)
        self.assay("scan", "tree", preexec_fn=drop_privileges)
        self.sql("UPDATE state SET status = 1, fingerprint = 0 WHERE size = 99")
        self.corrupt(self.tree / "rots")
        self.write("edited", "and longer\n")
        (self.tree / "goes").unlink()
        (self.tree / "moves").rename(self.tree / "has-moved")
        self.write("comes", "new\n")
        (self.tree / "locked").chmod(0)
        for _ in range(2):
            self.assay("scan", "tree", "--exclude", "left-out", exits=(0, 1), preexec_fn=drop_privileges)
        (self.tree / "locked").chmod(0o755)
        self.show("--scan", "2")
        self.assertEqual(self.listed_changes(), [
            ["corrupted", "rots"], ["unreadable", "locked"], ["unreadable", "locked/a"], ["removed", "goes"],
            ["modified", "edited"], ["verdict", "judged"], ["moved", "has-moved"], ["added", "comes"]])
        self.assertIn("did not look for were not compared", self.said("#changes"))
        self.show()
        self.assertEqual(self.listed_changes(), [["unreadable", "locked"]])

    def test_a_moved_file_names_its_old_place(self):
        for name in ["a/1.txt", "a/2.txt", "a/3.txt"]:
            self.write(name)
        self.assay("scan", "tree")
        (self.tree / "a").rename(self.tree / "b")
        (self.tree / "b/1.txt").rename(self.tree / "b/9.txt")
        self.scan_and_show()
        self.unfold()
        self.assertEqual(self.seen("#moved .name"), ["b/2.txt", "a/2.txt", "b/3.txt", "a/3.txt", "b/9.txt", "a/1.txt"])

    def test_hostile_names_and_metadata_stay_text(self):
        markup = "<img src=x onerror=alert(1)>\"'&amp;{files}<!--"
        names = {markup.encode(): markup, b"<": "<", b"script><script>alert(2)<": "script><script>alert(2)<",
                 b"a\x1b[2J\n\t  b": r"a\x1B[2J\x0A\x09  b", b"caf\xe9\xff": r"caf\xE9\xFF",
                 "x\u202egpj\u200f\u200b".encode(): r"x\xE2\x80\xAEgpj\xE2\x80\x8F\xE2\x80\x8B",
                 "é日本😀".encode(): "é日本😀"}
        self.tree = self.tree / "<" / "title><script>alert(3)<" / "script>"
        policy = self.home / f"{markup}.xml"
        policy.write_text('<policy name="&lt;/script>&lt;b>">'
                          '<rule name="&lt;u>" value="path" operator="=">&lt;s></rule></policy>')
        self.write(b"first.txt")
        self.assay("scan", self.tree)
        for name in names:
            self.write(b"</" + name + b"/" + name + b".jpg", tiff()[:-1])
        self.assay("scan", self.tree, "--policy", policy, "--exclude", "</style><b>")
        self.sql("UPDATE kind SET format = ?", markup)
        self.sql("UPDATE finding SET message = ?", markup)
        self.show()
        self.assertEqual(self.browser.value("document.querySelectorAll('img, b, u, s, script').length"), 1)
        self.assertEqual(self.browser.value("document.title"), f"Condition report: {self.tree}")
        self.unfold()
        paths = {f"</{shown}/{shown}.jpg" for shown in names.values()}
        for section in ["problems", "changes", "policies", "mismatches", "duplicates"]:
            listed = set(self.browser.visible(f"#{section} td .name, #{section} td.name"))
            self.assertEqual(listed - {"first.txt"}, paths)
        self.assertEqual(set(self.browser.visible("#folders .name")), {f"{shown}/" for shown in names.values()})
        for section in ["problems", "formats", "provenance"]:
            self.assertIn(markup, self.said(f"#{section} td, #{section} th, #{section} dd"))
        self.assertIn("<u> (</script><b>)", self.said("#policies"))
        self.search("<img src=x onerror=alert(4)>")
        self.assertIn("Nothing matches “<img src=x onerror=alert(4)>”", self.said("#matches"))
        self.assert_quiet()

    def test_the_page_allows_no_other_script_and_loads_nothing(self):
        self.scan_and_show()
        (self.home / "picture.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
        added = '<script>window.ran = true</script><img src="picture.svg">'
        self.page.write_text(self.page.read_text().replace("<main>", f"<main>{added}"))
        self.browser.open(self.page)
        self.assertEqual(self.browser.value("[window.ran === true, document.images[0].naturalWidth]"), [False, 0])

    def test_search_finds_files_rules_and_folders(self):
        self.write_collection()
        self.scan_and_show()
        everything = self.said("main")
        self.search("SHEET-9")
        self.assertEqual(self.seen("main section .name"), ["maps/west/sheet-9.tif"])
        self.assertEqual(self.seen("h2"), ["Problems"])
        self.assertRegex(self.said("#matches"), "^1 entry matches")
        self.search("maps/east")
        self.assertEqual(self.seen("#folders .name"), ["maps/", "east/"])
        self.assertEqual(len(self.seen("#problems .name")), 3)
        self.search("segment-outside west -1")
        self.assertEqual(len(self.seen("#problems .name")), 3)
        self.search("caf\u00e9.jpg")
        self.assertEqual(self.seen("h2"), ["Problems", "Misnamed files"])
        self.activate("nav a[href='#folders']")
        self.assertEqual(self.said("main"), everything)
        self.assert_quiet()

    def test_a_long_list_is_sorted_whole_and_opens_on_demand(self):
        self.write_collection()
        self.scan_and_show()
        self.activate("#problems summary")

        def sheets():
            return [int(re.search(r"\d+", name)[0]) for name in self.seen("#problems .name")]
        self.assertEqual(sheets(), [1, 2, 3, 10, 11, 12, 4, 5, 6, 7])
        self.activate("#problems th:nth-child(3) button")
        self.assertEqual(sheets(), list(range(12, 2, -1)))
        self.assertEqual(self.seen("#problems [aria-sort=descending]"), ["Size"])
        self.browser.press(" ")
        self.assertEqual(sheets(), list(range(1, 11)))
        self.assertEqual(self.seen("#problems .more"), ["Show 2 more"])
        self.activate("#problems .more")
        self.activate("#problems th:nth-child(1) button")
        self.assertEqual(sheets(), list(range(1, 13)))
        self.assertEqual(self.seen("#problems [aria-sort]"), ["File"])

    def test_the_tree_opens_and_sorts_by_keyboard(self):
        self.write_collection()
        self.scan_and_show()
        self.assertEqual(self.seen("#folders li .row"), [
            "Whole collection 17 files 162.3 kB 12 problems", "letters/ 3 files 4.1 kB none",
            "maps/ 13 files 157.8 kB 12 problems", "Files directly in this folder 1 file 256 B none"])
        self.activate("#folders summary", "Tab")
        self.browser.press("ArrowRight")
        self.assertEqual(self.seen("#folders li li li .row"),
                         ["east/ 3 files 12.4 kB 3 problems", "west/ 9 files 145.4 kB 9 problems"])
        self.browser.press("ArrowLeft")
        self.assertEqual(self.seen("#folders .name"), ["letters/", "maps/"])
        self.browser.press("Enter")
        self.activate("#folders .heads > :last-child button")
        self.assertEqual(self.seen("#folders .name"), ["maps/", "west/", "east/", "letters/"])

    def test_tab_reaches_every_control_and_shows_where_it_is(self):
        self.write_collection()
        self.scan_and_show()
        controls = len(self.seen("a, button, input, summary"))
        self.browser.value("window.reached = new Set(); addEventListener('keyup', ({target}) => "
                           "parseFloat(getComputedStyle(target).outlineWidth) >= 2 && reached.add(target))")
        for _ in range(controls):
            self.browser.press("Tab")
        self.assertEqual(self.browser.value("reached.size"), controls)

    def test_printing_opens_what_is_folded_and_says_what_it_leaves_out(self):
        self.write_collection()
        self.scan_and_show()
        self.browser.call("Emulation.setEmulatedMedia", media="print")
        self.addCleanup(self.browser.call, "Emulation.setEmulatedMedia", media="")
        self.browser.value("addEventListener('beforeprint', () => window.printed = document.body.innerText + "
                           "getComputedStyle(document.querySelector('.more'), '::after').content)")
        self.assertTrue(base64.b64decode(self.browser.call("Page.printToPDF")["data"]).startswith(b"%PDF"))
        printed = self.browser.value("printed")
        self.assertEqual((printed.count("sheet-"), printed.count("What to do"), printed.count("Search")), (10, 2, 0))
        self.assertIn("2 more in the report on screen", printed)
        self.assertEqual(self.seen("#problems .name"), [])

    def test_it_reads_in_a_narrow_window_and_without_colour(self):
        self.write_collection()
        self.write("long" * 60 + "/" + "name" * 60 + ".jpg", tiff()[:-1])
        self.scan_and_show(width=340)
        self.unfold()
        self.assertLessEqual(self.browser.value("document.documentElement.scrollWidth"), 340)
        self.assertGreaterEqual(self.browser.value(LEAST_CONTRAST), 4.5)
        fills = self.browser.value("Array.from(document.querySelectorAll('.statuses rect'), "
                                   "shape => getComputedStyle(shape).fill)")
        greys = sorted(sum(map(int, re.findall(r"\d+", fill))) / 3 for fill in fills if fill.startswith("rgb"))
        self.assertEqual(len(set(fills)), 6)
        self.assertGreater(min(lighter - darker for darker, lighter in zip(greys, greys[1:])), 60)

    def test_it_reads_without_its_script(self):
        self.write_collection()
        self.scan_and_show()
        self.page.write_text(re.sub("<script>.*</script>", "", self.page.read_text(), flags=re.DOTALL))
        self.browser.open(self.page)
        self.activate("#problems summary")
        self.assertEqual(len(self.seen("#problems .name")), 12)
        self.assertEqual(self.seen("button, input"), [])

    def make_large_scans(self, **shape):
        self.write("a.txt")
        self.assay("scan", "tree")
        with closing(sqlite3.connect(self.home / "assay.db")) as connection:
            connection.create_function("digest", 1, lambda number: hashlib.md5(b"%d" % number).digest())
            columns = ", ".join(f"{value} AS {name}" for name, value in shape.items())
            connection.execute(f"CREATE TEMP TABLE shape AS SELECT {columns}")
            connection.executescript(Path(__file__).with_name("large_scans.sql").read_text())

    def test_lists_are_capped_by_bytes_and_say_what_they_leave_out(self):
        self.make_large_scans(files=4000, per_folder=2, padding=400, kinds=300, rules=1200, copies=2, faulty_every=1,
                              changed_every=2, moves=1)
        self.show()
        self.assertLess(self.page.stat().st_size, 10_000_000)
        self.assertIn("4,000 may have lost content", self.said(".sentence"))
        for section, items, total in [
                ("problems", ".part:first-of-type .group", 1200), ("changes", "tbody tr", 2000),
                ("video", ".video", 4000), ("mismatches", "tbody tr", 4000), ("duplicates", "tbody tr", 2000),
                ("formats", "[data-list] tr", 300), ("folders", "li", 2101)]:
            shown, note, command = self.browser.value(
                f"(rest => [document.querySelectorAll('#{section} {items}').length, rest.textContent, "
                f"rest.querySelector('code').textContent])(document.querySelector('#{section} > .rest, "
                f"#{section} .part > .rest, #{section} #moved > .rest'))")
            self.assertGreater(shown, 0, section)
            self.assertEqual(shown + int(note.split()[0].replace(",", "")), total, section)
            self.assay(*command.split()[1:], exits=(0, 1), stdout=subprocess.DEVNULL)
        self.assertIn("not listed", self.said("#policies > .rest"))
        self.assertIn(" […] ", self.said("#mismatches .name"))
        self.search("absent")
        self.assertIn("lists are capped", self.said("#matches"))

    def test_the_list_of_alarms_is_capped(self):
        self.make_large_scans(files=3000, per_folder=100, padding=400, kinds=1, rules=1, copies=1, faulty_every=3000,
                              changed_every=2, moves=0)
        self.show()
        self.assertLess(self.page.stat().st_size, 3_000_000)
        shown = self.browser.value("document.querySelectorAll('#alarms tbody tr').length")
        self.assertIn(f"{1500 - shown:,} more alarms are not listed", self.said("#alarms .rest"))

    def test_a_very_deep_tree_is_counted_whole(self):
        self.write("d/" * 300 + "a.tif", tiff()[:-1])
        self.scan_and_show()
        self.unfold()
        self.assertRegex(self.seen("#folders .row")[-1], "^Folders that are not listed 1 file 181 B 1 problem$")

    def test_a_damaged_database_gives_an_error_and_no_page(self):
        self.write_collection()
        self.assay("scan", "tree")
        self.sql("UPDATE state SET status = 77")
        self.refused("export", "--format", "html", saying="damaged")
