"""`assay verify DIR` as the one step that accepts or rejects a delivery."""
import html
import re
import shutil
import zipfile

from e2e import tiff
from manifests import VerifyTest, checksum_list, digest

PAGES = {f"masters/page-{number:03}.tif": tiff() for number in range(1, 6)}
CUT = {"masters/page-002.tif": tiff()[:-1]}


class DeliveryTest(VerifyTest):
    def deliver(self, files, name="checksums.md5"):
        self.fill(files)
        self.write(name, checksum_list(files))

    def bag(self, files, top=""):
        payload = {f"data/{name}": content for name, content in files.items()}
        self.fill({top + name: content for name, content in payload.items()})
        self.write(top + "manifest-md5.txt", checksum_list(payload))
        self.write(top + "bagit.txt", b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")

    def policy(self, rules):
        return "--policy", self.save(f'<policy name="Masters" applies-to="image/tiff">{rules}</policy>', "policy.xml")

    def judged(self, expected, *arguments, exits=1):
        results = self.lines("verify", "tree", "--format", "jsonl", *arguments, exits=exits)
        self.assertEqual([(row["result"], row["level"], row["path"]) for row in results], expected, results)
        return results

    def decision(self, *arguments, exits):
        return self.text("verify", "tree", *arguments, exits=exits).splitlines()[-1].split(". ")[-1]

    def test_the_checksums_are_found_under_their_usual_names(self):
        for name in ["checksums.md5", "MD5SUMS", "md5sum.txt", "Checksums.txt"]:
            with self.subTest(name):
                self.deliver(PAGES, name)
                self.assertEqual(self.decision(exits=0), "Decision: accept")
                (self.tree / name).unlink()

    def test_all_kinds_of_fault_meet(self):
        files = {**PAGES, **CUT, "masters/page-007.tif": tiff(width=2)}
        self.deliver(files)
        self.write("masters/page-001.tif", tiff(height=5))
        (self.tree / "masters/page-004.tif").unlink()
        self.write("notes.txt")
        wide = self.policy('<rule name="Wide" value="image.width" operator="&gt;=">4</rule>')
        results = self.judged([("gap", "error", "masters/page-###.tif"),
                               ("wrong-digest", "error", "masters/page-001.tif"),
                               ("damaged", "error", "masters/page-002.tif"),
                               ("missing", "error", "masters/page-004.tif"),
                               ("policy", "error", "masters/page-007.tif"),
                               ("unlisted", "error", "notes.txt")], *wide)
        self.assertEqual(results[0]["actual"], "no file has the number 6")
        self.assertEqual(results[2]["expected"], "a sound TIFF file")
        self.assertEqual((results[4]["expected"], results[4]["actual"]),
                         ("Wide (the image width to be at least 4)", "the image width is 2"))
        self.assertEqual(self.decision(*wide, exits=1), "Decision: reject")

    def test_a_bag_keeps_its_exit_status_unless_it_is_judged_as_a_delivery(self):
        self.bag({**PAGES, **CUT})
        self.judged([("damaged", "warning", "data/masters/page-002.tif")], exits=0)
        self.assertIn("accept as a bag only", self.decision(exits=0))
        self.save("policy = absent.xml\n", "assay.conf")
        self.decision("--config", "assay.conf", exits=0)
        for arguments in [["--delivery"], self.policy("<findings/>")]:
            self.judged([("damaged", "error", "data/masters/page-002.tif")], *arguments)

    def test_a_bag_is_found_in_its_folder(self):
        self.bag({**PAGES, **CUT}, "box 12/")
        self.judged([("damaged", "error", "data/masters/page-002.tif")])

    def test_a_policy_can_make_less_of_an_error(self):
        self.deliver({**PAGES, **CUT})
        rule = self.judged([("damaged", "error", "masters/page-002.tif")])[0]["causes"][0]
        warned, muted = (f'<findings><override id="{rule}" level="{level}"/></findings>' for level in ["warn", "mute"])
        self.judged([("damaged", "warning", "masters/page-002.tif")], *self.policy(warned), exits=0)
        self.judged([], *self.policy(muted), exits=0)
        self.judged([("policy", "error", "masters/page-002.tif")],
                    *self.policy(muted + '<rule value="findings" operator="must not exist"/>'))

    def test_alternatives_are_one_fault_and_levels_cap_it(self):
        self.deliver({"a.tif": tiff()})
        widths = "".join(f'<rule value="image.width" operator="=">{width}</rule>' for width in [8, 16])
        result = self.judged([("policy", "error", "a.tif")], *self.policy(f'<policy type="or">{widths}</policy>'))[0]
        self.assertEqual(result["message"], "asked: the image width to be 8, or the image width to be 16; "
                                            "found: the image width is 4")
        self.judged([("policy", "warning", "a.tif")] * 2, *self.policy(f'<policy level="warn">{widths}</policy>'),
                    exits=0)

    def test_each_master_needs_its_companions(self):
        files = {"masters/a.tif": tiff(), "masters/b.tif": tiff(), "masters/c.tif": tiff(),
                 "text/masters/a.txt": b"words\n", "text/masters/b.txt": b""}
        self.fill(files)
        for name, content in files.items():
            self.write(name + ".md5", digest(content).encode())
        policy = self.policy("<companion>{name}.md5</companion><companion>../text/{folder}/{stem}.txt</companion>")
        results = self.judged([("policy", "error", "masters/b.tif"), ("policy", "error", "masters/c.tif")], *policy)
        self.assertEqual(results[1]["expected"], "the accompanying file ../text/masters/c.txt")
        self.assertIn("only 'assay verify' seeks", self.text("check", "tree/masters/a.tif", *policy, exits=1))
        self.judged([("policy", "error", f"masters/{name}.tif") for name in "abc"],
                    *self.policy("<companion>../../policy.xml</companion>"))
        for pattern in ["", "{base}.md5", "/{name}"]:
            self.refused("verify", "tree", *self.policy(f"<companion>{pattern}</companion>"),
                         saying="<companion> needs")

    def test_only_numbers_that_count_through_have_gaps(self):
        self.deliver({f"{year}.txt": b"minutes\n" for year in [1951, 1952, 1990]})
        self.assertIn(b"too far apart", self.assay("verify", "tree").stderr)
        shutil.rmtree(self.tree)
        self.deliver({f"{number}.txt": b"page\n" for number in [8, 9, 12, 13]})
        self.assertEqual(self.judged([("gap", "error", "#.txt")])[0]["actual"], "no file has the numbers 10 to 11")
        self.judged([("gap", "warning", "#.txt")], "--allow-gaps", exits=0)

    def test_nothing_is_accepted_without_a_checksum_or_a_reading(self):
        self.write("a.txt")
        inventory = self.save("path,size\na.txt,5\n")
        self.assertIn("Decision: reject", self.text("verify", inventory, "--root", "tree", "--delivery", exits=1))
        self.assay("scan", "tree")
        self.refused("verify", inventory, "--db", "assay.db", "--delivery", saying="leave out --db")
        self.refused("verify", inventory, "--root", "tree", "-o", inventory, saying="is an input")
        self.bag(PAGES, "bag/")
        with zipfile.ZipFile(self.home / "bag.zip", "w") as archive:
            for path in (self.tree / "bag").rglob("*.t*"):
                archive.write(path, path.relative_to(self.tree))
        self.refused("verify", "bag.zip", "--delivery", saying="unpack it first")

    def test_the_page_is_for_the_vendor(self):
        self.deliver({**PAGES, **CUT})
        self.write("<script>alert(1)<.txt")
        self.assay("verify", "tree", *self.policy("<findings/>"), "--format", "html", "-o", "page.html", exits=1)
        page = (self.home / "page.html").read_text()
        self.assertNotIn("<script", page)
        self.assertNotIn(str(self.home), page)
        rows = [[html.unescape(cell) for cell in re.findall(r"<td[^>]*>(.*?)</td>", row)]
                for row in re.findall(r"<tr><td.*?</tr>", page, re.DOTALL)]
        self.assertEqual([row[:2] for row in rows], [["<script>alert(1)<.txt", "a checksum for every file"],
                                                     ["masters/page-002.tif", "a sound TIFF file"]])
        self.assertIn("Decision: reject", page)
        self.assertNotIn("must not exist", page)
        self.assertTrue(page.endswith("</html>"))
