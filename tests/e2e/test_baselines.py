"""scan --baseline: the ledger starts from somebody else's checksums."""
import hashlib
import shutil

from audits import AuditTest, rot


def checksum_list(root, paths, algorithm="md5"):
    return "".join(f"{hashlib.new(algorithm, path.read_bytes()).hexdigest()}  {path.relative_to(root)}\n"
                   for path in paths)


class BaselineTest(AuditTest):
    def setUp(self):
        super().setUp()
        self.files = self.fill("a", "b", "sub/c", "sub/d")
        self.list = self.home / "list.md5"
        self.list.write_text(checksum_list(self.tree, self.files))

    def test_damage_from_before_the_first_scan_is_found(self):
        good = self.files[0].read_bytes()
        rot(self.files[0])
        self.files[1].unlink()
        self.files[2].rename(self.tree / "moved")
        self.fill("unlisted")
        self.assertEqual(self.scan("--baseline", "list.md5"),
                         [("added", "unlisted"), ("corrupted", "a"), ("moved", "moved"), ("removed", "b")])
        alarm, sound = self.row("alarms", "a"), self.row("fixity", "sub/d")
        self.assertEqual((alarm["digest"], alarm["expected"], alarm["last_match"]),
                         ("md5", hashlib.md5(good).hexdigest(), None))
        self.assertEqual((sound["baseline_source"], sound["baseline_note"], sound["last_match_scan"]),
                         ("manifest", "list.md5", 1))
        self.files[0].write_bytes(good)
        self.assertEqual(self.scan(), [("restored", "a")], "MD5 is computed for as long as a baseline needs it")

    def test_paths_may_start_in_the_root_or_beside_it(self):
        self.list.write_text(checksum_list(self.home, self.files))
        rot(self.files[0])
        self.assertEqual(self.scan("--baseline", "list.md5"), [("corrupted", "a")])

    def test_a_bag_gives_baselines_to_its_payload_packed_or_not(self):
        bag = self.home / "bag"
        payload = shutil.copytree(self.tree, bag / "data")
        (bag / "bagit.txt").write_text("BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
        files = [path for path in payload.rglob("*") if path.is_file()]
        (bag / "manifest-sha512.txt").write_text(checksum_list(bag, files, "sha512"))
        shutil.make_archive(bag, "zip", self.home, "bag")
        rot(payload / "a")
        for baseline, root, path in ("bag", "bag/data", "a"), ("bag.zip", "bag", "data/a"):
            self.scan("--baseline", baseline, root=root)
            self.assertEqual(self.alarms(), {path: "corrupted"})
            (self.home / "assay.db").unlink()

    def test_a_manifest_replaces_no_baseline_but_may_dispute_it(self):
        rot(self.files[0])
        self.scan()
        rot(self.files[1])
        self.list.write_text(self.list.read_text().splitlines()[0] + "\n" + checksum_list(self.tree, self.files[1:]))
        warnings = self.assay("scan", "tree", "--baseline", "list.md5").stderr
        self.assertIn(b"keep the baseline which they already had: 4", warnings)
        self.assertEqual(self.alarms(), {"a": "disputed", "b": "corrupted"})

    def test_a_manifest_is_taken_in_once(self):
        self.scan("--baseline", "list.md5")
        self.files[0].rename(self.tree / "moved")
        self.scan()
        self.assertIn(b"in before", self.assay("scan", "tree", "--baseline", "list.md5").stderr)
        self.assertEqual(self.alarms(), {})

    def test_a_manifest_that_does_not_fit_is_refused_before_anything_is_written(self):
        for text, saying in [(f"{'0' * 32}  elsewhere\n", "none of the files"),
                             (self.list.read_text() + "0123 half a line\n", "line 5"),
                             ("path,size\na,17\n", "no checksum")]:
            self.list.write_text(text)
            self.refused("scan", "tree", "--baseline", "list.md5", saying=saying)
        self.assertFalse((self.home / "assay.db").exists())
