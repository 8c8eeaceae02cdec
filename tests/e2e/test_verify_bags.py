"""BagIt."""
import json
import os
import shutil
import socket
import subprocess
import unicodedata
from unittest import mock

from e2e import ASSAY, SHARED, needs_shared
from manifests import VerifyTest, checksum_list
from servers import LOOPBACK

PAYLOAD = {"data/a.txt": b"alpha\n", "data/sub/b c.txt": b"beta\n"}


def declaration(version="1.0", encoding="UTF-8"):
    return f"BagIt-Version: {version}\nTag-File-Character-Encoding: {encoding}\n".encode()


class BagTest(VerifyTest):
    def bag(self, changes={}, payload=PAYLOAD, version="1.0"):
        """A sound bag, but for the changed files; None leaves one out. The tag manifest follows the changes."""
        shutil.rmtree(self.tree)
        oxum = f"{sum(map(len, payload.values()))}.{len(payload)}"
        tags = {"bagit.txt": declaration(version), "manifest-md5.txt": checksum_list(payload),
                "manifest-sha384.txt": checksum_list(payload, "sha384"),
                "bag-info.txt": f"Note: two\n lines\nPayload-Oxum: {oxum}\n".encode()}
        files = {name: data for name, data in {**payload, **tags, **changes}.items() if data is not None}
        listed = {name: files[name] for name in tags if name in files}
        self.fill({"tagmanifest-sha1.txt": checksum_list(listed, "sha1"), **files})

    def gives(self, expected, *arguments, exits=1, saying=""):
        results = self.lines("verify", "tree", "--format", "jsonl", *arguments, exits=exits)
        self.assertEqual([(result["result"], result["path"]) for result in results], expected, results)
        self.assertIn(saying, " ".join(result["message"] for result in results))

    def test_a_sound_bag_may_have_unlisted_tag_files(self):
        self.bag({"notes/readme": b"1"})
        self.assertEqual(self.text("verify", "tree"), "Verified: 6 of 6 listed files match. Decision: accept\n")
        self.assertIn("6 of 6", self.text("verify", "tree/bagit.txt"))

    def test_the_syntax_and_encoding_of_the_metadata(self):
        for text, saying, exits in [(b"Note:tight\n", "must follow the colon", 1), (b"Note: caf\xe9\n", "not UTF-8", 1),
                                    (b"Bagging-Date: 1/2/2024\n", "not YYYY-MM-DD", 0),
                                    (b"Bag-Size: 1 GB\nbag-size: 2 GB\n", "should not be repeated", 0)]:
            with self.subTest(text):
                self.bag({"bag-info.txt": text})
                self.gives([("bag", None)], exits=exits, saying=saying)
        self.bag({"bag-info.txt": b"Note:\tcaf\xe9\nNote: 2\nBagging-Date: 2024-02-01\n",
                  "bagit.txt": declaration(encoding="ISO-8859-1")})
        self.gives([], exits=0)

    def test_a_damaged_payload(self):
        self.bag({"data/a.txt": b"ALPHA\n", "data/extra": b"1"})
        self.gives([("bag", "bag-info.txt"), ("wrong-digest", "data/a.txt"), ("wrong-digest", "data/a.txt"),
                    ("unlisted", "data/extra")], saying="Payload-Oxum gives 11 bytes in 2 files")

    def test_what_1_0_requires_and_the_drafts_do_not(self):
        listed = checksum_list(PAYLOAD)
        for changes, result, draft_results in [
            ({"manifest-md5.txt": listed.split(b"\n", 1)[1]}, ("unlisted", "data/a.txt"), 0),
            ({"manifest-md5.txt": listed + listed.split(b"\n")[0]}, ("duplicate", "data/a.txt"), 1),
            ({"manifest-md5.txt": b"\xEF\xBB\xBF" + listed}, ("bag", None), 1),
            ({"bag-info.txt": b"Label : value\n"}, ("bag", None), 0),
            ({"manifest-sha1.txt": checksum_list(PAYLOAD, "sha1")}, ("unlisted", "manifest-sha1.txt"), 0),
        ]:
            with self.subTest(changes):
                self.bag(changes)
                self.gives([result])
                self.bag(changes, version="0.97")
                self.gives([result] * draft_results, exits=0)

    def test_faults_of_form(self):
        for changes, expected, saying in [
            ({"bagit.txt": None}, [("bag", "bagit.txt")], "no declaration"),
            ({"bagit.txt": declaration() + b"More: 1\n"}, [("bag", None)], "exactly two lines"),
            ({"bagit.txt": declaration("1")}, [("bag", None)], "two numbers"),
            ({"bagit.txt": declaration(encoding="klingon")}, [("bag", None)], "no character set"),
            ({"bag-info.txt": b"no colon\n"}, [("bag", None)], "Label: value"),
            ({"bag-info.txt": b"Payload-Oxum: 11\n"}, [("bag", None)], "BYTES.FILES"),
            ({"manifest-whirlpool.txt": b""}, [("unverified", "manifest-whirlpool.txt")], "cannot be computed"),
            ({"fetch.txt": b"data/a.txt\n"}, [("bad-line", None)], "expected a URL"),
            ({"fetch.txt": b"https://example.invalid/ - ../x\n"}, [("outside-root", "../x")], "outside"),
            ({"fetch.txt": b"https://example.invalid/ - bagit.txt\n"}, [("bag", "bagit.txt")], "under data/"),
        ]:
            with self.subTest(changes):
                self.bag(changes)
                self.gives(expected, saying=saying)

    def test_an_empty_bag_needs_its_directory_and_a_manifest(self):
        self.bag(payload={})
        self.gives([("bag", "data")])
        (self.tree / "data").mkdir()
        self.gives([], exits=0)
        self.bag({"manifest-md5.txt": None, "manifest-sha384.txt": None}, payload={})
        self.gives([("bag", None), ("bag", "data")], saying="no payload manifest")

    def test_nothing_is_fetched(self):
        with socket.create_server((LOOPBACK, 0)) as listener:
            listener.setblocking(False)
            entry = f"http://{LOOPBACK}:{listener.getsockname()[1]}/a.txt 6 data/a.txt\n"
            self.bag({"data/a.txt": None, "bag-info.txt": None, "fetch.txt": entry.encode()})
            with mock.patch.dict(os.environ, no_proxy=LOOPBACK):  # Or a proxy might take the connection.
                self.gives([("bag", "data/a.txt"), ("missing", "data/a.txt")], saying="still to be fetched")
            self.assertRaises(BlockingIOError, listener.accept)

    def test_a_tag_file_that_is_a_link_is_not_read(self):
        self.bag()
        (self.tree / "manifest-md5.txt").rename(self.home / "outside")
        (self.tree / "manifest-md5.txt").symlink_to("../outside")
        self.gives([("unreadable", "manifest-md5.txt"), ("not-regular", "manifest-md5.txt")])

    def test_escapes_and_the_declared_character_set(self):
        self.bag({"bagit.txt": declaration(encoding="ISO-8859-1"), "manifest-sha384.txt": None,
                  "manifest-md5.txt": checksum_list({"data/é%0A%25%41": b"1"}).decode().encode("latin-1")},
                 payload={"data/é\n%%41": b"1"})
        self.gives([], exits=0)

    def test_normalisation_is_tolerated_and_letter_case_is_not(self):
        self.bag({"data/é": None, unicodedata.normalize("NFD", "data/é"): b"1"}, payload={"data/é": b"1"})
        self.gives([("near-miss", "data/é")], exits=0)
        self.bag({"data/é": None, "data/É": b"1"}, payload={"data/é": b"1"})
        self.gives([("near-miss", "data/é")])

    def test_a_stored_scan_needs_every_digest_of_the_bag(self):
        self.bag()
        self.assay("scan", ".", "--digest", "md5,sha1")
        self.refused("verify", "tree", "--scan", "1", saying="--digest sha384")
        self.assay("scan", ".", "--digest", "md5,sha1,sha384")
        self.gives([], "--scan", "2", exits=0)

    @needs_shared
    def test_the_conformance_suite(self):
        bags = sorted(SHARED.glob("corpus/bagit/*/*/*/"))
        self.assertTrue(bags)
        for bag in bags:
            with self.subTest(str(bag)):
                run = subprocess.run([ASSAY, "verify", bag, "--format", "jsonl"], stdout=subprocess.PIPE)
                if bag.parent.name == "warning":
                    self.assertIn("warning", [json.loads(line)["level"] for line in run.stdout.splitlines()])
                else:
                    self.assertEqual(run.returncode, bag.parent.name != "valid", run.stdout)
