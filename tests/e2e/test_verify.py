"""Comparing a tree with a manifest: both ways, near misses, the root's bounds, and the outputs."""
import base64
import csv
import io
import os
import unicodedata

from e2e import drop_privileges, tiff
from manifests import FILES, VerifyTest, checksum_list, digest


class BothWaysTest(VerifyTest):
    def test_each_kind_of_discrepancy_is_named(self):
        self.fill({"same": b"1", "changed": b"2", "longer": b"33", "extra": b"4"})
        listed = {"same": b"1", "changed": b"X", "longer": b"3", "lost": b"5"}
        inventory = "path,size,md5\n" + "".join(f"{name},{len(data)},{digest(data)}\n" for name, data in listed.items())
        changed, _, longer, _, lost = self.expect(inventory, [
            ("wrong-digest", "changed"), ("unlisted", "extra"), ("wrong-size", "longer"), ("wrong-digest", "longer"),
            ("missing", "lost")])
        self.assertEqual((changed["algorithm"], changed["expected"], changed["actual"], changed["line"]),
                         ("md5", digest(b"X"), digest(b"2"), 3))
        self.assertEqual((longer["expected"], longer["actual"]), ("1", "2"))
        self.assertEqual((lost["manifest"], lost["line"], lost["level"]), ("manifest", 5, "error"))

    def test_the_root_is_the_manifests_directory_which_need_not_list_it(self):
        self.fill()
        self.write("MD5SUMS", checksum_list(FILES))
        self.assertEqual(self.text("verify", "tree/MD5SUMS"), "Verified: 3 of 3 listed files match\n")

    def test_a_manifest_may_be_piped(self):
        self.fill()
        self.assertIn("3 of 3", self.text("verify", "-", input=checksum_list(FILES), cwd=self.tree))

    def test_exclusions_apply_to_both_sides_and_are_counted(self):
        self.fill({**FILES, "cache/extra": b"1"})
        self.save(checksum_list({**FILES, "lost.tmp": b"2"}))
        self.assertIn("3 of 3 listed files match (1 more excluded)",
                      self.text("verify", "manifest", "--root", "tree", "--exclude", "*.tmp", "--exclude", "cache/"))

    def test_a_repeated_path_is_a_warning_unless_it_conflicts(self):
        self.write("a", b"1")
        self.expect(checksum_list({"a": b"1", "./a": b"1"}), [("duplicate", "a")], exits=0)
        self.expect(checksum_list({"a": b"1", "./a": b"2"}), [("wrong-digest", "a"), ("duplicate", "a")])

    def test_what_cannot_be_read_is_not_called_missing(self):
        self.fill()
        self.home.chmod(0o755)
        (self.tree / "a.txt").chmod(0)
        (self.tree / "sub/deep").chmod(0)
        self.expect(checksum_list(FILES), [("unreadable", "a.txt"), ("unreadable", "sub/deep"),
                                           ("unreadable", "sub/deep/Müller.txt")], preexec_fn=drop_privileges)

    def test_the_output_does_not_depend_on_threads_or_back_end(self):
        self.fill({f"d{number % 7}/{number}": b"%d" % (number % 20) for number in range(200)})
        listed = checksum_list({f"d{number % 7}/x{number}": b"%d" % (number % 30) for number in range(150)})
        first = self.results(listed, "--jobs", "1", "--io", "pread")
        self.assertEqual({result["result"] for result in first}, {"near-miss", "missing", "unlisted"})
        self.assertEqual([result["path"] for result in first], sorted(result["path"] for result in first))
        self.assertEqual(self.results(listed, "--jobs", "5"), first)


class NearMissTest(VerifyTest):
    def test_each_pair_has_its_causes(self):
        pairs = [
            ("Dir/Scan.TIF", "dir/scan.tif", ["letter-case"]),
            ("ÉCOLE", "école", ["letter-case"]),
            (unicodedata.normalize("NFD", "Núñez"), "Núñez", ["unicode-normalisation"]),
            (unicodedata.normalize("NFD", "ÅNGSTRÖM"), "Ångström", ["unicode-normalisation", "letter-case"]),
            (os.fsdecode("café–1".encode("cp1252")), "café–1", ["encoding"]),
            ("naïve", os.fsdecode("naïve".encode("latin-1")), ["encoding"]),
            ("Grüße".encode().decode("cp1252"), "Grüße", ["encoding"]),
            (os.fsdecode("Москва".encode("cp1251")), "Москва", ["encoding"]),
            ("images\\\\arrow.gif", "images\\arrow.gif", ["backslashes"]),
            ("one/two\\three", "one/two/three", ["backslashes"]),
            ("with%20space", "with space", ["percent-encoding"]),
            ("trailing ", "trailing", ["spaces"]),
            ("big.chart?rand=94", "big.chart?rand=9451", ["truncated"]),
            ("a long name.tif", "a long.tif", ["truncated"]),
            ("old/name", "new/other", ["renamed"]),
        ]
        self.fill({found: b"%d" % index for index, (_, found, _) in enumerate(pairs)})
        results = self.results(checksum_list({pair[0]: b"%d" % index for index, pair in enumerate(pairs)}))

        def exact(result, name):
            encoded = result.get(name + "_base64")
            return os.fsdecode(base64.b64decode(encoded)) if encoded else result[name]

        self.assertEqual([(exact(result, "path"), exact(result, "found_path"), result["causes"])
                          for result in sorted(results, key=lambda result: result["line"])], pairs)

    def test_the_content_of_a_near_miss_is_checked(self):
        self.write("a.tif", b"1")
        self.expect(checksum_list({"A.tif": b"2"}), [("wrong-digest", "A.tif"), ("near-miss", "A.tif")])

    def test_a_longer_name_with_other_content_is_another_file(self):
        self.write("picture.tif.bak", b"1")
        self.expect(checksum_list({"picture.tif": b"2"}), [("missing", "picture.tif"), ("unlisted", "picture.tif.bak")])

    def test_empty_files_are_no_evidence_of_a_rename(self):
        self.write("a", b"")
        self.expect(checksum_list({"b": b""}), [("unlisted", "a"), ("missing", "b")])

    def test_copies_are_paired_by_their_names(self):
        self.fill({"new/a": b"1", "new/b": b"1"})
        results = self.results(checksum_list({"old/b": b"1", "old/a": b"1"}))
        self.assertEqual([result["found_path"] for result in results], ["new/a", "new/b"])

    def test_without_digests_the_size_bears_a_truncation_out(self):
        self.write("a long name.tif", b"123")
        self.assertEqual(self.results("path,size\na long nam,3\n")[1]["causes"], ["truncated"])
        self.expect("path,size\na long nam,4\n",
                    [("unverified", None), ("missing", "a long nam"), ("unlisted", "a long name.tif")])


class RootTest(VerifyTest):
    def test_no_entry_leads_outside(self):
        self.write("a", b"1")
        self.save(b"2", "secret")
        (self.tree / "link").symlink_to("../secret")
        (self.tree / "up").symlink_to("..")
        os.mkfifo(self.tree / "pipe")
        outside = ["../secret", str(self.home / "secret"), "C:/secret", "x/../../secret"]
        listed = {"x/../a": b"1", **{name: b"2" for name in [*outside, "link", "pipe", "up/secret"]}}
        results = self.expect(checksum_list(listed), [
            *(("outside-root", name) for name in outside[:3]), ("not-regular", "link"), ("not-regular", "pipe"),
            ("unlisted", "up"), ("not-regular", "up/secret"), ("outside-root", outside[3])])
        self.assertIn("symbolic link up", results[6]["message"])

    def test_a_link_that_no_list_could_hold_is_only_a_warning(self):
        self.fill({"a": b"1"})
        (self.tree / "link").symlink_to("a")
        self.assay("scan", "tree")
        self.assay("export", "--format", "mets", "-o", "mets.xml")
        results = self.lines("verify", "mets.xml", "--root", "tree", "--format", "jsonl")
        self.assertEqual([(result["result"], result["level"]) for result in results], [("unlisted", "warning")])

    def test_paths_of_other_machines(self):
        self.fill()
        for prefix, separator in [(f"{self.tree}/", "/"), ("/mnt/old/tree/", "/"), ("", "\\"), (".\\", "\\"),
                                  ("C:\\Users\\me\\delivery\\", "\\"), ("\\\\server\\share\\", "\\"), ("D:/x/", "/")]:
            with self.subTest(prefix=prefix, separator=separator):
                self.passes(checksum_list({prefix + name.replace("/", separator): data
                                           for name, data in FILES.items()}))

    def test_a_backslash_may_be_part_of_a_name(self):
        self.write("a\\b", b"1")
        self.passes(checksum_list({"a\\b": b"1"}), files=["a\\b"])


class OutputTest(VerifyTest):
    def test_names_stay_text(self):
        self.fill({"a": b"1", "=1+1": b"2", "\x1b[2J": b"3"})
        self.save(checksum_list({"a": b"1"}))
        arguments = ("verify", "manifest", "--root", "tree")
        rows = list(csv.DictReader(io.StringIO(self.text(*arguments, "--format", "csv", exits=1))))
        self.assertEqual([(row["path"], row["result"]) for row in rows],
                         [("\\x1B[2J", "unlisted"), ("'=1+1", "unlisted")])
        text = self.text(*arguments, exits=1)
        self.assertNotIn("\x1b", text)
        self.assertTrue(text.endswith("Failed: 1 of 1 listed files match; 2 unlisted\n"), text)

    def test_declared_types_give_the_table(self):
        files = {"good.tif": tiff(), "cut.tif": tiff()[:-3], "text.dat": b"text\n", "picture.txt": tiff(2, 2)}
        types = ["image/x-tiff", "IMAGE/TIFF", '"text/plain; charset=us-ascii"', "text/plain"]
        self.fill(files)
        inventory = "path,md5,MIME type\n" + "".join(
            f"{name},{digest(data)},{mime}\n" for (name, data), mime in zip(files.items(), types))
        wrong, = self.expect(inventory, [("wrong-type", "picture.txt")], exits=0)
        self.assertEqual((wrong["expected"], wrong["actual"]), ("text/plain", "image/tiff"))
        text = self.text("verify", "manifest", "--root", "tree")
        self.assertEqual([line.split() for line in text.split("\n\n")[1].splitlines()[1:]], [
            ["application/octet-stream", "-", "1", "-", "-"], ["image/tiff", "2", "2", "2", "1"],
            ["text/plain", "2", "1", "1", "-"], ["Total", "4", "4", "3", "1"]])
        self.assay("scan", "tree", "--digest", "md5")
        self.assertEqual(self.text("verify", "manifest", "--scan", "1").split("\n\n")[:2], text.split("\n\n")[:2])

    def test_mistakes_in_the_command(self):
        self.refused("verify", "absent", saying="cannot open absent")
        self.refused("verify", "tree", saying="is not a bag")
        self.refused("verify", self.save(checksum_list(FILES)), "--root", "absent", saying="as the root")
        self.rejects(checksum_list(FILES), "--encoding", "klingon", saying="--encoding takes")
        self.rejects("path,md5\n", "--column", "colour=red", saying="ROLE=HEADER")


class StoredScanTest(VerifyTest):
    def scan(self, *arguments):
        self.assay("scan", "--digest", "md5", *arguments)

    def test_it_gives_what_reading_gives_and_reads_nothing(self):
        self.fill({**FILES, "extra": b"1", "Case": b"2"})
        (self.tree / "link").symlink_to("a.txt")
        listed = checksum_list({**FILES, "a.txt": b"other", "lost": b"3", "case": b"2", "link": b"4"})
        read = self.results(listed)
        self.assertEqual(len(read), 5)
        self.scan("tree")
        self.tree.rename(self.home / "gone")
        self.assertEqual(self.lines("verify", "manifest", "--db", "assay.db", "--format", "jsonl", exits=1), read)

    def test_a_root_inside_the_scan(self):
        self.fill()
        self.write("sub/sums", checksum_list({name[4:]: data for name, data in FILES.items() if "/" in name}))
        self.scan("tree")
        self.assertIn("2 of 2 listed files match scan 1", self.text("verify", "tree/sub/sums", "--scan", "1"))

    def test_an_older_scan(self):
        self.fill()
        self.scan("tree")
        self.write("a.txt", b"changed")
        self.scan("tree")
        self.passes(checksum_list(FILES), "--scan", "1")
        self.expect(checksum_list(FILES), [("wrong-digest", "a.txt")], "--db", "assay.db")

    def test_a_scan_that_cannot_tell_never_passes(self):
        self.fill()
        self.scan("tree")
        self.rejects(checksum_list(FILES, "sha1"), "--scan", "1", saying="scan again with --digest sha1")
        mixed = checksum_list(FILES).split(b"\n", 1)[1] + checksum_list({"a.txt": FILES["a.txt"]}, "sha1")
        self.expect(mixed, [("unverified", None), ("unverified", "a.txt")], "--scan", "1")
        self.refused("verify", "manifest", "--scan", "1", "--root", "/absent", saying="holds nothing of /absent")
        self.sql("UPDATE scan SET finished = NULL")
        self.rejects(checksum_list(FILES), "--scan", "1", saying="unfinished")

    def test_what_the_scan_left_out_is_not_called_missing(self):
        self.fill()
        self.scan("tree/sub", "--exclude", "deep")
        self.expect(checksum_list(FILES), [("unverified", None), ("unverified", "a.txt"),
                                           ("unverified", "sub/deep/Müller.txt")], "--scan", "1")
