"""URLs, lists of them and standard input, against nginx."""
import base64
import hashlib
import os
import shutil
import subprocess
import threading
import time
from urllib.parse import quote

from e2e import ASSAY, IS_SANITIZED, rules_of
from remote_files import MIB, jpeg, noise, sample_tree, tiff_with_far_directory, without
from servers import CLEAN_ENVIRONMENT, Nginx, RemoteTest


class NginxTest(RemoteTest):
    @classmethod
    def setUpClass(cls):
        cls.nginx = Nginx(cls.addClassCleanup)

    def setUp(self):
        super().setUp()
        (self.nginx.root / self.home.name).symlink_to(self.tree)
        self.folder = f"/{self.home.name}"
        self.url = self.nginx.http + self.folder
        self.nginx.take_log()

    def publish(self, files, start=None):
        """Writes them, and `list` with their URLs."""
        for name, content in files.items():
            self.write(name, content)
        (self.home / "list").write_text("".join(f"{start or self.url}/{quote(name)}\n" for name in files))

    def test_a_tree_gives_the_same_records_on_disk_and_over_http(self):
        files = {**sample_tree(), b"odd/latin-\xe9.txt": b"4\n"}
        self.publish(files)
        on_disk = self.scanned("--digest", "md5,sha256", "--deep")
        self.assertEqual([on_disk[name]["status"] for name in ("good.jpg", "images/cut.jpg", "images/large.tif")],
                         ["valid", "malformed", "valid"])
        self.variables["SSL_CERT_FILE"] = self.nginx.certificate
        for start in self.url, self.nginx.https + self.folder, f"{self.nginx.http}/whole{self.folder}":
            with self.subTest(start):
                (self.home / "list").write_text("".join(f"{start}/{quote(name)}\n" for name in files))
                self.assay("scan", "--files-from", "list", "--digest", "md5,sha256", "--deep")
                self.assertEqual(self.exported(), on_disk)
                [(scan, root)] = self.sql("SELECT max(scan_id), root FROM scans")
                self.assertEqual((root, self.text("diff", "1", str(scan), "--format", "jsonl")), (start, ""))

    def test_containers_are_unpacked_as_on_disk(self):
        self.publish(sample_tree())
        for kind in "gztar", "zip":
            shutil.make_archive(self.home / "delivery", kind, self.tree)
        shutil.rmtree(self.tree)
        self.publish({path.name: path.read_bytes() for path in self.home.glob("delivery.*")})
        on_disk = self.scanned("--unpack")
        self.assay("scan", "--files-from", "list", "--unpack")
        self.assertEqual((self.exported(), len(on_disk)), (on_disk, 2 + 2 * len(sample_tree())))
        self.assertLess(len(self.nginx.take_log()), 12)

    def test_names_may_start_from_a_url_and_urls_may_be_operands(self):
        files = {name: content for name, content in sample_tree().items() if name.startswith("odd/")}
        self.publish(files)
        on_disk = self.scanned()
        self.assay("scan", self.url, "--files-from", "-", input="\0".join(f"./{name}" for name in files).encode())
        self.assertEqual(self.exported(), on_disk)
        urls = (self.home / "list").read_text().split()
        self.assay("scan", *urls, urls[0])
        self.assertEqual(sorted(self.exported()), sorted(name.removeprefix("odd/") for name in files))
        self.refused("scan", self.url + "/", saying="HTTP cannot list")
        self.refused("scan", "tree", urls[0], saying="either paths or URLs")

    def test_check_shows_urls_as_given_and_in_order_among_local_files(self):
        self.publish({"a b.jpg": jpeg()[:-2], "b.jpg": jpeg()})
        names = [f"{self.url}/b.jpg", "tree/b.jpg", f"{self.url}/a%20b.jpg", f"{self.url}/a b.jpg", f"{self.url}/none"]
        for records in (self.checked(*names, exits=1),
                        self.checked("--files-from", "-", input="\n".join(["tree", *names]).encode(), exits=1)):
            self.assertEqual([record["path"] for record in records], names)
            self.assertEqual([record["status"] for record in records[:4]], ["valid"] * 2 + ["malformed"] * 2)
            self.assert_failure(records[4], "file.vanished", "404")
        self.assertEqual(self.checked("tree", "--files-from", "-", input=b"b.jpg")[0]["path"], "tree/b.jpg")

    def test_what_lies_outside_the_root_keeps_its_address(self):
        self.publish({"a.txt": b"a\n"})
        self.assay("scan", "tree", "--files-from", "-", input=f"a.txt\n{self.url}/a.txt\n".encode())
        self.assertEqual(sorted(self.exported()), ["a.txt", f"{self.url}/a.txt"])
        urls = [f"{self.url}/a.txt", f"{self.nginx.https}{self.folder}/a.txt"]
        self.assay("scan", *urls, variables={"CURL_CA_BUNDLE": self.nginx.certificate})
        self.assertEqual(sorted(self.exported()), urls)

    def test_two_scans_are_compared(self):
        self.publish({"same.txt": b"same\n", "rots.txt": b"sound\n", "goes.txt": b"goes\n"})
        self.assay("scan", "--files-from", "list")
        times = (self.tree / "rots.txt").stat()
        os.utime(self.write("rots.txt", b"s0und\n"), ns=(times.st_atime_ns, times.st_mtime_ns))
        (self.tree / "goes.txt").unlink()
        self.assay("scan", "--files-from", "list", exits=1)
        self.assertEqual({line["path"]: line["change"] for line in self.lines("diff", "--format", "jsonl", exits=1)},
                         {"rots.txt": "corrupted", "goes.txt": "removed"})
        address = self.sql("SELECT root FROM scans")[0][0] + "/rots.txt"
        self.assertIn("corrupted", self.text("report", "history", address))

    def test_shards_and_exclusions_go_by_the_path_as_on_disk(self):
        self.publish({f"{folder}/{number}.{ending}": b"x\n" for folder in ("a", "b", "cache") for number in range(4)
                      for ending in ("txt", "tmp")})
        options = "--shard", "1/2", "--exclude", "*.tmp", "--exclude", "cache/"
        on_disk = self.scanned(*options)
        self.assay("scan", "--files-from", "list", *options)
        self.assertEqual((self.exported(), len(self.nginx.take_log())), (on_disk, len(on_disk)))
        self.assertIn(len(on_disk), range(1, 8))

    def test_a_small_file_takes_one_request_and_connections_are_reused(self):
        self.publish({f"{number}.txt": b"x" * 1000 for number in range(40)})
        self.assay("scan", "--files-from", "list", "--jobs", "3")
        log = self.nginx.take_log()
        self.assertEqual([status for _, status in log], [200] * 40)
        self.assertLessEqual(len({connection for connection, _ in log}), 3)

    def test_a_large_file_streams_with_ranges_and_is_held_only_without_them(self):
        content = tiff_with_far_directory(12 * MIB)
        self.write("large.tif", content)
        no_room = {"TMPDIR": str(self.home / "absent")}
        [record] = self.checked(f"{self.url}/large.tif", variables=no_room)
        self.assertEqual((record["status"], record["digests"]["sha256"]),
                         ("valid", hashlib.sha256(content).hexdigest()))
        statuses = [status for _, status in self.nginx.take_log()]
        self.assertEqual(statuses.count(200), 1)
        self.assertIn(statuses.count(206), range(2, 6))
        whole = f"{self.nginx.http}/whole{self.folder}/large.tif"
        self.assertEqual(without({0: self.checked(whole)[0]}, "path"), without({0: record}, "path"))
        self.assert_failure(self.checked(whole, variables=no_room, exits=1)[0], "file.unreadable", "cannot hold")

    def test_memory_does_not_grow_with_a_file(self):
        if IS_SANITIZED:
            self.skipTest("the sanitizer's own memory hides ours")
        os.truncate(self.write("huge.bin", noise(4096)), 200 * MIB)
        process = subprocess.Popen(["/usr/bin/time", "--format", "%M", ASSAY, "check", "--digest", "none",
                                    f"{self.url}/huge.bin"], env=CLEAN_ENVIRONMENT, stdout=subprocess.DEVNULL,
                                   stderr=subprocess.PIPE)
        self.assertLess(int(process.communicate()[1]) * 1024, 80 * MIB)

    def test_the_rate_is_capped_and_an_overwrite_in_place_is_noticed(self):
        path = self.write("slow.bin", noise(300_000))
        os.utime(path, (1e9, 1e9))
        started = time.monotonic()
        self.assay("scan", f"{self.url}/slow.bin", "--rate", "200K")
        self.assertGreater(time.monotonic() - started, 1.2)
        self.nginx.take_log()

        def touch():
            self.wait_until(lambda: (self.nginx.folder / "access.log").read_bytes().count(b"slow.bin"))
            path.touch()
        toucher = threading.Thread(target=touch)
        toucher.start()
        self.assay("scan", f"{self.url}/slow.bin", "--rate", "150K", exits=1)
        toucher.join()
        self.assert_failure(self.exported()["slow.bin"], "file.changed")

    def test_certificates_are_verified_and_https_is_never_left(self):
        self.write("a.txt")
        path = f"{self.folder}/a.txt"
        trust = {"SSL_CERT_FILE": self.nginx.certificate}
        self.assert_failure(self.checked(self.nginx.https + path, exits=1)[0], "remote.untrusted", "signed cert")
        misnamed = self.nginx.https.replace("127.0.0.1", "localhost")
        upgraded, downgraded, other_name = self.checked(
            f"{self.nginx.http}/to-https{path}", f"{self.nginx.https}/to-http{path}", misnamed + path,
            variables=trust, exits=1)
        self.assertEqual(upgraded["status"], "valid")
        self.assert_failure(downgraded, "remote.bad-redirect", "from https to http")
        self.assert_failure(other_name, "remote.untrusted", "localhost")

    def test_the_aws_bundle_is_for_s3_alone(self):
        self.write("a.txt")
        key = f"s3:/{self.folder}/a.txt"
        s3, plain = self.checked("--files-from", "-", "--endpoint", self.nginx.https, exits=1,
                                 input=f"{key}\n{self.nginx.https}{self.folder}/a.txt".encode(),
                                 variables={"AWS_CA_BUNDLE": self.nginx.certificate})
        self.assertEqual((s3["path"], s3["status"], rules_of(plain)), (key, "valid", ["remote.untrusted"]))

    def test_a_password_is_used_but_never_kept_and_no_netrc_is_read(self):
        self.write("a.txt")
        public = f"{self.nginx.http}/private{self.folder}"
        private = public.replace("//", "//keeper:s3cret%2Fw%40rd@")
        results = [self.assay("scan", f"{private}/a.txt?token=s3cret#s3cret"),
                   self.assay("scan", f"{private}/?token=s3cret", "--files-from", "-", input=b"a.txt"),
                   self.assay("check", f"{private}/a.txt", f"{private}/absent?s3cret", exits=1)]
        self.assertEqual(self.sql("SELECT root, path, status FROM files JOIN scans USING (scan_id)"),
                         [(public, "a.txt", "valid")] * 2)
        for bad in ("http://keeper:s3cret/@127.0.0.1/a", "sftp://keeper:s3cret@127.0.0.1/a", "s3://id:s3cret@bucket/a",
                    f' "{private}/a.txt"'):
            results += [self.assay("scan", bad, exits=2), self.assay("check", "--files-from", bad, exits=2),
                        self.assay("check", "--files-from", "-", input=bad.encode(), exits=2),
                        self.assay("scan", "s3://bucket", "--endpoint", bad, exits=2)]
        for secret in "s3cret", "keeper", base64.b64encode(b"keeper:s3cret/w@rd").decode():
            self.assert_nowhere(secret, *results)
        (self.home / ".netrc").write_text("default login keeper password s3cret/w@rd\n")
        [record] = self.checked(f"{public}/a.txt", variables={"HOME": str(self.home)}, exits=1)
        self.assert_failure(record, "remote.refused", "401")


class StandardInputTest(RemoteTest):
    def test_a_pipe_gives_the_record_of_the_file(self):
        large = tiff_with_far_directory(9 * MIB)
        for content, status in (jpeg(), "valid"), (jpeg()[:-2], "malformed"), (large, "valid"):
            self.write("file", content)
            piped, named = self.checked("-", "tree/file", input=content, exits=int(status != "valid"))
            self.assertEqual((piped["path"], piped["status"]), ("-", status))
            self.assertEqual(without({0: piped}, "path", "modified"), without({0: named}, "path", "modified"))

    def test_nothing_is_an_empty_file_and_misuse_is_refused(self):
        self.assertEqual(rules_of(self.checked("-", input=b"")[0]), ["file.empty"])
        self.refused("check", "-", "-", input=b"", saying="only once")
        self.refused("check", saying="needs a PATH")
        folder = os.open(self.tree, os.O_RDONLY)
        self.addCleanup(os.close, folder)
        self.refused("check", "-", stdin=folder, saying="Is a directory")
