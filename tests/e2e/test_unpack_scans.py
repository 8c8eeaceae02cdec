"""--unpack together with the rest: the database, resuming, faults, history, shards and bags."""
import gzip
import os
import random
import shutil
import subprocess
import time
from pathlib import Path

from e2e import ASSAY, SHARED, needs_shared, rules_of, runs_many_times, tiff
from manifests import checksum_list
from packing import PackedTest, flipped, tar, zipped

INNER = [("a.tif", tiff()), ("sub/b.txt", b"text\n")]
TOTALS = ["SELECT files, bytes, members, member_bytes FROM scans ORDER BY scan_id DESC LIMIT 1",
          *(f"SELECT * FROM {view} WHERE scan_id = (SELECT max(scan_id) FROM scans) ORDER BY 2"
            for view in ["summary_by_mime", "summary_by_directory"])]


class StoredTest(PackedTest):
    def setUp(self):
        super().setUp()
        self.write("plain.tif", tiff())
        self.write("in/p.tar", tar(*INNER, ("z.zip", zipped(*INNER))))

    def assert_as_a_fresh_scan(self, *options):
        self.assay("scan", "tree", "--unpack", "--db", "fresh.db", *options, exits=(0, 1))
        records = {path: {**record, "carried": None} for path, record in self.exported().items()}
        self.assertEqual(records, {path: {**record, "carried": None}
                                   for path, record in self.exported("--db", "fresh.db").items()})
        for query in TOTALS:
            self.assertEqual([row[1:] for row in self.sql(query)],
                             [row[1:] for row in self.sql(query, database="fresh.db")])

    def carried(self, *options, **more):
        return {path for path, record in self.scanned("--changed", *options, **more).items() if "carried" in record}

    def changes(self):
        return [(change["change"], change["path"]) for change in self.lines("diff", "--format", "jsonl", exits=(0, 1))]

    def test_the_database_tells_members_from_files(self):
        self.assertIn("the members are 5 files", self.text("scan", "tree", "--unpack"))
        self.assertEqual(self.sql("SELECT container, count(*) FROM files GROUP BY 1"),
                         [(None, 2), ("in/p.tar", 3), ("in/p.tar/z.zip", 2)])
        self.assertEqual(self.sql("SELECT members, bytes - member_bytes FROM scans"), [(5, 10240 + len(tiff()))])
        (self.home / "sums").write_text(self.text("export", "--format", "sha256sum"))
        subprocess.run("sha256sum --quiet -c ../sums", shell=True, cwd=self.tree, check=True)
        self.assertIn("2 of 2", self.text("verify", "sums", "--root", "tree", "--db", "assay.db"))

    def test_exclusions_and_policies_apply_to_members(self):
        (self.home / "policy.xml").write_text('<policy type="and" name="p"><rule name="r" value="Format" '
                                              'tracktype="General" operator="=">TIFF</rule></policy>')
        records = self.scanned("--unpack", "--exclude", "sub/", "--exclude", "*.zip", "--policy", "policy.xml")
        self.assertEqual(sorted(records), ["in/p.tar", "in/p.tar/a.tif", "plain.tif"])
        self.assertEqual(records["in/p.tar/a.tif"]["policies"], records["plain.tif"]["policies"])

    def test_a_tool_gets_a_copy_of_a_member(self):
        self.write("t.tar", tar(("../plain.tif", tiff(5, 5))))
        self.write("expected", tiff(5, 5))
        records = self.scanned("--unpack", "--tool", f"image/tiff=cmp {self.tree}/expected")
        self.assertEqual([records[path]["status"] for path in ["t.tar/%2E%2E/plain.tif", "plain.tif"]],
                         ["valid", "invalid"])

    def test_resuming_reads_an_unfinished_container_afresh(self):
        self.write("z.tar", tar(*INNER))
        self.assay("scan", "tree", "--unpack")
        # As if the process had been killed between the rows of the members and that of their container.
        self.sql("UPDATE scan SET finished = NULL")
        self.sql("UPDATE state SET name = CAST('gone' AS BLOB) WHERE name = CAST('p.tar' AS BLOB)")
        self.write("in/p.tar", tar(("a.tif", tiff()[:-1]), ("new", b"")))
        self.assay("scan", "tree", "--unpack", "--resume")
        self.assertEqual(sorted(path for path in self.exported() if path.startswith("in/p.tar/")),
                         ["in/p.tar/a.tif", "in/p.tar/new"])
        self.assertEqual(self.sql("SELECT files, members FROM scans"), [(8, 4)])
        self.assertEqual(self.sql("SELECT directory, files, malformed FROM summary_by_directory "
                                  "WHERE directory LIKE 'in/%'"), [("in/p.tar", 2, 1)])

    def start_slow_scan(self):
        noise = random.Random(2).randbytes(20000)
        slow = self.write("slow.tar", tar(*[(f"{number}.bin", noise) for number in range(40)]))
        process = subprocess.Popen([ASSAY, "scan", self.tree, slow, "--unpack", "--rate", "300k", "--quiet"],
                                   cwd=self.home)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        self.wait_until_open(slow)
        time.sleep(0.3)
        return process, slow

    def test_a_kill_in_mid_container_loses_and_doubles_nothing(self):
        process, _ = self.start_slow_scan()
        process.kill()
        process.wait()
        self.assay("scan", "tree", "--unpack", "--resume")
        self.assertEqual(self.sql("SELECT scan_id, members FROM scans"), [(1, 45)])
        self.assert_as_a_fresh_scan()

    def test_a_container_that_changes_or_shrinks_in_mid_read_has_no_members(self):
        for size in [900000, 500000]:
            process, slow = self.start_slow_scan()
            os.truncate(slow, size)
            self.assertEqual(process.wait(), 1)
            self.assertEqual({path: rules_of(record) for path, record in self.exported().items() if "slow" in path},
                             {"slow.tar": ["file.changed"]})

    def test_a_crash_or_a_hang_costs_that_member_alone(self):
        self.write("f.tar", tar(("in.zip", zipped(("crash", b"\0\1\2crash"), *INNER)), ("hang", b"\0\1\2hang"), *INNER))
        subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", self.home / "faulty.so",
                        Path(__file__).parent / "faulty_magic.c"], check=True)
        faulty = {**os.environ, "LD_PRELOAD": str(self.home / "faulty.so"), "ASAN_OPTIONS": "verify_asan_link_order=0"}
        expected = self.scanned("--unpack")
        records = self.scanned("--unpack", "--timeout", "2", env=faulty, exits=1)
        for path, rule in {"f.tar/in.zip/crash": "file.crashed", "f.tar/hang": "file.timeout"}.items():
            record = records.pop(path)
            self.assertEqual((record["status"], rules_of(record), record["digests"]),
                             ("error", [rule], expected.pop(path)["digests"]))
        self.assertEqual(records, expected)
        self.assertEqual({path for path in self.carried("--unpack") if path.startswith("f.tar")}, set())

    def test_an_unchanged_container_carries_its_members(self):
        everything = set(self.scanned("--unpack"))
        for _ in range(2):
            self.assertEqual(self.carried("--unpack"), everything)
        self.assay("prune", "--keep", "1")
        self.assert_as_a_fresh_scan()
        self.write("in/p.tar", tar(*INNER[:1]))
        self.assertEqual(self.carried("--unpack"), {"plain.tif"})
        self.assert_as_a_fresh_scan()

    def test_other_options_carry_nothing_wrong(self):
        self.assay("scan", "tree")
        self.assertEqual(self.carried("--unpack", "--exclude", "*.txt"), set())
        self.assertEqual(self.carried("--unpack"), {"plain.tif"})
        self.assert_as_a_fresh_scan()
        self.sql("UPDATE kind SET module_version = 'old' WHERE module = 'tiff'")
        self.assertEqual(self.carried("--unpack"), set())
        for option in ["tool", "module"]:
            self.sql(f"UPDATE scan SET options = json_set(options, '$.{option}', json_array('other'))")
            self.assertEqual(self.carried("--unpack"), set())
        self.assertEqual(self.carried(), set())

    def test_shards_divide_containers_and_not_members(self):
        for number in range(6):
            self.write(f"{number}.zip", zipped(*INNER))
        for index in range(3):
            self.assay("scan", "tree", "--unpack", "--shard", f"{index}/3", "--db", f"{index}.db")
        self.assay("merge", "--db", "assay.db", "0.db", "1.db", "2.db")
        self.assert_as_a_fresh_scan()

    def test_a_member_is_removed_only_if_the_new_scan_would_have_found_it(self):
        self.assay("scan", "tree/in/p.tar", "--unpack")
        self.write("in/p.tar", tar(*INNER))
        self.assay("scan", "tree/in/p.tar", "--unpack")
        self.assertEqual([path for change, path in self.changes() if change == "removed"],
                         ["p.tar/z.zip", "p.tar/z.zip/a.tif", "p.tar/z.zip/sub/b.txt"])
        self.assay("scan", "tree/in/p.tar", "--unpack", "--exclude", "*.txt")
        self.assertEqual(self.changes(), [])
        self.assay("scan", "tree/in/p.tar")
        self.assertEqual(self.changes(), [])


PAYLOAD = {"data/a.txt": b"alpha\n", "data/sub/z.zip": zipped(*INNER), "data/broken.tif": b"II*\0" * 70001}
BAG = {"bagit.txt": b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n", **PAYLOAD,
       "manifest-md5.txt": checksum_list(PAYLOAD)}


def bag(folder="", **changes):
    return [(folder + name, content) for name, content in {**BAG, **changes}.items()]


class PackedBagTest(PackedTest):
    def results(self, content, *options, exits=1):
        self.write("bag", content)
        return [(result["result"], result["path"]) for result in
                self.lines("verify", "tree/bag", "--format", "jsonl", *options, exits=exits)]

    def test_a_sound_bag_with_a_top_folder_or_none(self):
        for folder in ["", "./", "delivery/", "data/"]:
            for content in [zipped(*bag(folder)), tar(*bag(folder)), gzip.compress(tar(*bag(folder)))]:
                self.assertEqual(self.results(content, "--verbose", exits=0),
                                 [("ok", path) for path in sorted(PAYLOAD)])

    def test_a_long_manifest_is_read_whole(self):
        payload = {f"data/{number:080}": b"%d" % number for number in range(1500)}
        members = [("manifest-md5.txt", checksum_list(payload)), ("bagit.txt", BAG["bagit.txt"]), *payload.items()]
        self.assertEqual(self.results(zipped(*members), "--verbose", exits=0), [("ok", path) for path in payload])

    def test_discrepancies(self):
        content = tar(*bag("b/", **{"data/a.txt": b"Alpha\n", "data/more": b""}), ("beside", b""))
        self.assertCountEqual(self.results(content),
                              [("wrong-digest", "data/a.txt"), ("unlisted", "data/more"), ("bag", "beside")])
        self.assertEqual(self.results(content, "--exclude", "data/a.txt", "--exclude", "more", exits=0),
                         [("bag", "beside")])

    def test_a_damaged_container_fails_even_if_all_files_match(self):
        whole = gzip.compress(tar(*bag()))
        self.assertEqual(self.results(flipped(whole, -6)), [("unreadable", "bag")])
        self.assertIn(("unreadable", "data/broken.tif"), self.results(tar(*reversed(bag("b/")))[:150000]))
        self.assertIn(("unreadable", "bag"), self.results(zipped(*reversed(bag("b/")))[:100]))

    def test_a_second_manifest_of_one_name_fails(self):
        self.assertEqual(self.results(tar(*bag(), ("manifest-md5.txt", b""))), [("bag", "manifest-md5~6.txt")])

    def test_what_is_not_one_bag_is_refused(self):
        self.refused("verify", self.write("a.zip", zipped(*INNER)), saying="is not a bag")
        self.refused("verify", self.write("a.zip", zipped(*bag("a/"), *bag("b/"))), saying="more than one bag")

    @needs_shared
    @runs_many_times
    def test_the_conformance_suite_gives_the_same_packed(self):
        folders = sorted(SHARED.glob("corpus/bagit/*/*/*/"))
        self.assertTrue(folders)
        for number, folder in enumerate(folders):
            place = (folder, ".") if number % 3 == 0 else (folder.parent, folder.name)
            packed = shutil.make_archive(self.home / "bag", "zip" if number % 2 else "gztar", *place)
            runs = [self.assay("verify", path, "--format", "jsonl", "--verbose", exits=(0, 1))
                    for path in [folder, packed]]
            self.assertEqual(*[(run.returncode, run.stdout) for run in runs], folder)
