"""s3:// sources: against s3rver, and against a scripted server for what that cannot do or check."""
import hashlib
import json
import re
import subprocess
import time
from pathlib import Path
from urllib.parse import parse_qs, quote_plus, unquote

from e2e import rules_of
from remote_files import sample_tree, without
from servers import RemoteTest, S3rver, Scripted

KEYS = {"AWS_ACCESS_KEY_ID": "AKIDTESTKEY", "AWS_SECRET_ACCESS_KEY": "very/s3cret+key", "AWS_SESSION_TOKEN": "t0ken/+="}


class S3rverTest(RemoteTest):
    @classmethod
    def setUpClass(cls):
        cls.s3 = S3rver(cls.addClassCleanup)

    def setUp(self):
        super().setUp()
        self.variables = {"AWS_ENDPOINT_URL": self.s3.url, **S3rver.KEYS}

    def put(self, folder, files):
        for name, content in files.items():
            self.s3.request("PUT", f"{folder}/{name}", content)

    def test_a_tree_gives_the_same_records_on_disk_and_in_a_bucket(self):
        for name, content in sample_tree().items():
            self.write(name, content)
        self.put("my tree", {**sample_tree(), "marker/": b""})
        self.put("my tree2", {"beside.txt": b"a\n"})
        on_disk = without(self.scanned(), "modified")
        for operand in "s3://archive/my tree", "s3://archive/my tree/":
            self.assay("scan", operand)
            self.assertEqual(without(self.exported(), "modified"), on_disk)
        self.assertEqual(self.sql("SELECT DISTINCT root FROM scans WHERE scan_id > 1"), [("s3://archive/my tree",)])
        self.assertEqual(self.text("diff", "1", "2", "--format", "jsonl"), "")

    def test_one_key_several_prefixes_and_a_list(self):
        self.put("some", {"a.txt": b"a\n", "a.txt.bak": b"b\n", "x/b.txt": b"c\n", "y/c.txt": b"d\n"})
        self.assertEqual([record["path"] for record in self.checked("s3://archive/some/y", "s3://archive/some/a.txt")],
                         ["s3://archive/some/y/c.txt", "s3://archive/some/a.txt"])
        self.assay("scan", "s3://archive/some/a.txt", "s3://archive/some/x", "s3://archive/some/x/b.txt")
        self.assertEqual(sorted(self.exported()), ["a.txt", "x/b.txt"])
        self.assay("scan", "s3://archive/some", "--files-from", "-", input=b"a.txt\ny/\ns3://archive/some/y/c.txt")
        self.assertEqual(sorted(self.exported()), ["a.txt", "y/c.txt"])

    def test_a_listing_of_several_pages(self):
        for number in range(1003):
            self.s3.put_quickly(f"many/{number:04}.txt", b"a\n")
        self.assay("scan", "s3://archive/many/", "--exclude", "0[0-8]*", "--exclude", "09[0-8]*")
        self.assertEqual(sorted(self.exported()), [f"{number:04}.txt" for number in range(990, 1003)])

    def test_changed_reads_only_what_the_listing_shows_as_new(self):
        self.put("night", {"same.txt": b"same\n", "edited.txt": b"old\n", "removed.txt": b"gone\n"})
        self.assay("scan", "s3://archive/night")
        time.sleep(1)  # S3's times have no fractions.
        self.put("night", {"edited.txt": b"newer\n", "added.txt": b"added\n"})
        self.s3.request("DELETE", "night/removed.txt")
        self.assay("scan", "s3://archive/night", "--changed")
        self.assertEqual([path for path, record in self.exported().items() if record.get("carried")], ["same.txt"])
        self.assertEqual({line["path"]: line["change"] for line in self.lines("diff", "--format", "jsonl", exits=1)},
                         {"edited.txt": "modified", "added.txt": "added", "removed.txt": "removed"})

    def test_a_crash_costs_that_file_alone_in_a_bucket_and_on_standard_input(self):
        self.put("risky", {"a/crash": b"\0\1\2crash", **{f"{number}.txt": b"a\n" for number in range(20)}})
        subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", self.home / "faulty.so",
                        Path(__file__).with_name("faulty_magic.c")], check=True)
        faulty = {"LD_PRELOAD": str(self.home / "faulty.so"), "ASAN_OPTIONS": "verify_asan_link_order=0"}
        *sound, remote, piped = self.checked("s3://archive/risky", "-", input=b"\0\1\2crash", variables=faulty, exits=1)
        self.assertEqual([record["status"] for record in sound], ["valid"] * 20)
        for record in remote, piped:
            self.assertEqual((rules_of(record), record["digests"]["sha256"]),
                             (["file.crashed"], hashlib.sha256(b"\0\1\2crash").hexdigest()))

    def test_what_cannot_be_listed_is_never_an_empty_success(self):
        self.refused("scan", "s3://absent", saying="404 (NoSuchBucket)")
        self.refused("scan", "s3://archive/absent/", saying="no key starts with that")
        self.refused("scan", "s3://archive/a", variables={"AWS_ACCESS_KEY_ID": "OTHER"}, saying="InvalidAccessKeyId")
        self.assertFalse((self.home / "assay.db").exists())
        self.assert_failure(self.checked("s3://archive/absent", exits=1)[0], "file.vanished", "NoSuchKey")
        self.assay("scan", "s3://vacant")
        self.assertEqual(self.exported(), {})


def page(keys, token=None, etag="one"):
    contents = "".join(f"<Contents><Key>{quote_plus(key, '/')}</Key><Size>{0 if key.endswith('r/') else 2}</Size>"
                       f"<LastModified>2001-09-09T01:46:40.250Z</LastModified><ETag>&quot;{etag}&quot;</ETag>"
                       "</Contents>" for key in keys)
    more = f"<NextContinuationToken>{token}</NextContinuationToken>" if token else ""
    return (f'<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">{contents}{more}'
            f"<IsTruncated>{'true' if token else 'false'}</IsTruncated><EncodingType>url</EncodingType>"
            "</ListBucketResult>").encode()


class ScriptedS3Test(RemoteTest):
    def serve(self, pages):
        """`pages` has an answer, or a status, for each token; the first is for None."""
        self.etag = "one"

        def script(exchange):
            if exchange.name != "/archive":
                return exchange.serve(b"a\n", {"Last-Modified": "Sun, 09 Sep 2001 01:46:40 GMT",
                                               "ETag": f'"{self.etag}"'})
            answer = pages[parse_qs(exchange.path.partition("?")[2]).get("continuation-token", [None])[0]]
            exchange.answer(answer) if isinstance(answer, int) else exchange.answer(200, answer)
        self.server = Scripted(self.addCleanup, script)
        self.variables["AWS_ENDPOINT_URL_S3"] = self.server.url

    def take_keys_read(self):
        keys = [unquote(target)[len("/archive/"):] for target, _, _ in self.server.requests if "?" not in target]
        self.server.requests.clear()
        return sorted(keys)

    def test_odd_keys_are_fetched_as_they_are_and_signed_as_botocore_would(self):
        names = ["a b+c", "100%25", "é~*'(", "../up", "a/./b", "a//b", "/rooted", "line\nend", "?#&=", "<&>", "a\\b"]
        keys = [f"a +é/{name}" for name in names]
        self.serve({None: page(keys[:4] + ["a +é/marker/"], "1/+= é"), "1/+= é": page([], "2"), "2": page(keys[3:])})
        result = self.assay("scan", "s3://archive/a +é/", variables={**KEYS, "AWS_DEFAULT_REGION": "eu-north-1"})
        self.assertEqual(sorted(self.exported()), sorted(names))
        for secret in KEYS.values():
            self.assert_nowhere(secret, result)
        signed, signatures = [], []
        for target, headers, _ in self.server.requests:
            names, signature = re.fullmatch(
                f"AWS4-HMAC-SHA256 Credential=AKIDTESTKEY/{headers['x-amz-date'][:8]}/eu-north-1/s3/aws4_request, "
                "SignedHeaders=(host;(?:x-amz-checksum-mode;)?x-amz-content-sha256;x-amz-date;x-amz-security-token), "
                "Signature=(.*)",
                headers["Authorization"]).groups()
            self.assertEqual((headers["x-amz-security-token"], len(headers.get_all("Host"))), ("t0ken/+=", 1))
            signed.append((target, {name: headers[name] for name in names.split(";")}))
            signatures.append(signature)
        job = {"id": "AKIDTESTKEY", "secret": KEYS["AWS_SECRET_ACCESS_KEY"], "region": "eu-north-1", "requests": signed}
        expected = subprocess.run(["/usr/bin/python3", Path(__file__).with_name("botocore_signature.py")], check=True,
                                  input=json.dumps(job), text=True, stdout=subprocess.PIPE).stdout.split()
        self.assertEqual((signatures, self.take_keys_read()), (expected, sorted(keys)))

    def test_keys_that_no_file_could_have_as_names_are_read_too(self):
        keys = ["full/", "nul\0", "nul%00"]
        self.serve({None: page(keys)})
        self.assay("scan", "s3://archive")
        self.assertEqual((len(self.exported()), self.take_keys_read()), (3, keys))

    def test_keys_come_from_the_variables_or_else_from_a_profile(self):
        (self.home / ".aws").mkdir()
        (self.home / ".aws" / "credentials").write_text(
            "[default]\naws_access_key_id=A\naws_secret_access_key=B\n[half]\naws_access_key_id=H\n"
            "[ night ]\r\n# aws_access_key_id=X\r\naws_access_key_id = N \r\naws_secret_access_key = M\r\n"
            "aws_session_token = t==")
        self.serve({None: page(["a"])})
        at_home = {"HOME": str(self.home), "AWS_SHARED_CREDENTIALS_FILE": "", "AWS_ENDPOINT_URL_S3": self.nowhere}
        for variables, key, token in (({}, "A", None), ({"AWS_PROFILE": "night"}, "N", "t=="),
                                      ({"AWS_PROFILE": "night", **KEYS}, "AKIDTESTKEY", "t0ken/+="),
                                      ({"AWS_PROFILE": "other"}, None, None),
                                      ({"AWS_SHARED_CREDENTIALS_FILE": "absent"}, None, None)):
            self.checked("s3://archive", "--endpoint", self.server.url + "/", variables={**at_home, **variables})
            self.assertEqual({(headers["Authorization"] and re.search("=(.*?)/", headers["Authorization"])[1],
                               headers["x-amz-security-token"]) for _, headers, _ in self.server.requests},
                             {(key, token)})
            self.server.requests.clear()
        self.refused("check", "s3://archive", variables={**at_home, "AWS_PROFILE": "half"}, saying="needs both")

    def test_unsound_settings_are_refused(self):
        for variables, saying in (({"AWS_ACCESS_KEY_ID": "A"}, "set both"), ({"AWS_REGION": "a/b"}, "region"),
                                  ({**KEYS, "AWS_SESSION_TOKEN": "a\r\nb: c"}, "stray character"),
                                  ({"AWS_ENDPOINT_URL": "127.0.0.1:1"}, "endpoint must be")):
            self.refused("check", "s3://archive", variables=variables, saying=saying)

    def test_changed_sees_an_overwrite_within_one_second(self):
        pages = {None: page(["a"])}
        self.serve(pages)
        for etag, read in ("one", ["a"]), ("one", []), ("two", ["a"]):
            self.etag, pages[None] = etag, page(["a"], etag=etag)
            self.assay("scan", "s3://archive", "--changed")
            self.assertEqual(self.take_keys_read(), read)

    def test_a_listing_that_fails_leaves_the_scan_unfinished_and_it_can_be_resumed(self):
        pages = {None: page(["a", "b"], "next"), "next": 403}
        self.serve(pages)
        result = self.assay("scan", "s3://archive", exits=2)
        self.assertIn(b"cannot list s3://archive: the server answered with status 403", result.stderr)
        self.assertEqual(self.sql("SELECT complete FROM scans"), [(0,)])
        stored = sorted(self.exported())
        self.assertEqual(len(self.checked("s3://archive", exits=2)), 2)
        self.take_keys_read()
        pages["next"] = page(["c"])
        self.assay("scan", "s3://archive", "--resume")
        self.assertEqual((self.sql("SELECT complete, files FROM scans"), stored + self.take_keys_read()),
                         ([(1, 3)], ["a", "b", "c"]))

    def test_an_unsound_listing_is_fatal(self):
        pages = {None: page(["p/a"], "next")}
        self.serve(pages)
        entity = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{self.server.url}/entity">]>'.encode()
        for answer, saying in ((b"<html></html>", "not an S3 listing"), (b"", "not an S3 listing"),
                               (page(["p/b"])[:-5], "not an S3 listing"),
                               (entity + page(["p/b"]).replace(b"p/b", b"&e;"), "not an S3 listing"),
                               (page(["p/b"], "next"), "circle"), (page(["q/b"]), "from elsewhere"),
                               (page(["p/b"]).replace(b"false", b"true"), "nor where it goes on"),
                               (b"<ListBucketResult/>", "neither that it is whole"),
                               (page(["p/b"]).replace(b">2<", b">-2<"), "lacks its key or its size"),
                               (page(["p/b"]).replace(b"Contents", b"CommonPrefixes"), "leaves out"),
                               (page([], "x" * 20_000), "token is too long"), (b" " * 9_000_000, "longer than")):
            pages["next"] = answer
            self.assertIn(saying, self.assay("check", "s3://archive/p/", exits=2).stderr.decode())
        self.assertEqual(self.server.requests_for("/entity"), [])

    def test_a_key_can_be_read_without_the_right_to_list(self):
        self.serve({None: 403})
        self.assertEqual(self.checked("s3://archive/a")[0]["status"], "valid")
        self.refused("check", "s3://archive/a/", saying="403; the request was anonymous")
        self.assertNotIn(b"anonymous", self.assay("check", "s3://archive/a/", variables=KEYS, exits=2).stderr)

    def test_a_signature_does_not_follow_a_redirect_to_another_server(self):
        away = Scripted(self.addCleanup, lambda exchange: exchange.answer(200, b"a\n"))

        def script(exchange):
            if exchange.name == "/archive/a":
                return exchange.answer(307, headers={"Location": f"{away.url}/archive/a"})
            echo = f"<Error><Code>PermanentRedirect</Code><Message>{exchange.headers}</Message></Error>"
            exchange.answer(301, echo.encode(), {"x-amz-bucket-region": "eu-west-2"})
        home = Scripted(self.addCleanup, script)
        result = self.assay("scan", "s3://archive", "--files-from", "-", "--endpoint", home.url, input=b"a\nb",
                            variables=KEYS, exits=1)
        self.assertEqual(self.exported()["a"]["status"], "valid")
        self.assert_failure(self.exported()["b"], "remote.bad-redirect", "301 (PermanentRedirect)")
        self.assertEqual(sorted(away.requests[0].headers), ["Accept", "Accept-Encoding", "Host", "User-Agent"])
        for secret in KEYS.values():
            self.assert_nowhere(secret, result)
