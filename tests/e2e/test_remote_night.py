"""Storage on a bad night: a busy server, faults of the whole scan, archived objects, and S3's checksums and regions."""
import base64
import hashlib
import time

from e2e import rules_of
from remote_files import MIB, noise
from servers import RemoteTest, Scripted

KEYS = {"AWS_ACCESS_KEY_ID": "AKIDTESTKEY", "AWS_SECRET_ACCESS_KEY": "s3cret"}
DATED = {"Last-Modified": "Sun, 09 Sep 2001 01:46:40 GMT"}


def error(status, code, headers={}):
    return lambda exchange: exchange.answer(status, f"<Error><Code>{code}</Code></Error>".encode(), headers)


def sound(exchange):
    exchange.serve(b"a\n", DATED)


class BadNightTest(RemoteTest):
    def serve(self, names, script):
        """A bucket that lists these keys, and answers all else with `self.script`."""
        listing = "".join(f"<Contents><Key>{name}</Key><Size>2</Size><ETag>one</ETag>"
                          "<LastModified>2001-09-09T01:46:40Z</LastModified></Contents>" for name in names)
        listing = f"<ListBucketResult>{listing}<IsTruncated>false</IsTruncated></ListBucketResult>".encode()
        self.script = script
        self.server = Scripted(self.addCleanup, lambda exchange: exchange.answer(200, listing)
                               if exchange.name == "/archive" else self.script(exchange))
        self.variables.update(KEYS, AWS_ENDPOINT_URL=self.server.url)

    def statuses(self):
        return [record["status"] for record in self.exported().values()]

    def test_a_busy_server_is_paced_and_no_object_is_lost(self):
        refused = []

        def script(exchange):
            if len(refused) >= 48:
                return sound(exchange)
            refused.append(time.monotonic())
            error(503, "SlowDown")(exchange)
        self.serve(range(20), script)
        started = time.monotonic()
        self.assay("scan", "s3://archive", "--jobs", "16")
        self.assertEqual(self.statuses(), ["valid"] * 20)
        # Only the first request of each job may go unpaced. A slow machine makes this truer.
        self.assertGreater(self.server.requests[-1].time - started, (48 + 20 - 16) / 20)

    def test_a_busy_server_gets_more_tries_than_a_failing_file(self):
        self.serve(["a"], lambda exchange: error(503, "SlowDown")(exchange) if exchange.number < 5 else sound(exchange))
        self.assay("scan", "s3://archive")
        self.assertEqual(self.statuses(), ["valid"])

    def test_retry_after_holds_every_request_and_request_timeout_is_retried(self):
        first = {"/archive/a": error(503, "SlowDown", {"Retry-After": "1"}), "/archive/b": error(400, "RequestTimeout")}
        self.serve("ab", lambda exchange: sound(exchange) if exchange.number else first[exchange.name](exchange))
        self.assay("scan", "s3://archive", "--jobs", "1")
        self.assertEqual(self.statuses(), ["valid"] * 2)
        asked, again = self.server.requests_for("/archive/a")
        self.assertGreater(again.time - asked.time, 0.9)

    def assert_stops_and_resumes(self, fault, saying, *arguments):
        served = set()

        def script(exchange):
            if len(served) == 3:
                return fault(exchange)
            served.add(exchange.name)
            sound(exchange)
        self.serve(range(10), script)
        result = self.assay("scan", "s3://archive", "--jobs", "1", *arguments, exits=2)
        self.assertRegex(result.stderr.decode(), f"cannot go on reading from {self.server.url}: .*{saying}")
        self.assertEqual((self.sql("SELECT complete FROM scans"), self.statuses()), ([(0,)], ["valid"] * 3))
        self.script = sound
        self.server.requests.clear()
        self.assay("scan", "s3://archive", "--resume")
        self.assertEqual((self.sql("SELECT complete FROM scans"), self.statuses()), ([(1,)], ["valid"] * 10))
        self.assertEqual(served & {request.target for request in self.server.requests}, set())
        self.assertEqual(self.sql("SELECT * FROM alarms"), [])

    def test_an_expired_token_stops_the_scan(self):
        self.assert_stops_and_resumes(error(400, "ExpiredToken"), "ExpiredToken")

    def test_a_407_stops_the_scan(self):
        self.assert_stops_and_resumes(lambda exchange: exchange.answer(407), "407")

    def test_a_server_that_stays_down_stops_the_scan(self):
        self.assert_stops_and_resumes(lambda exchange: exchange.answer(502), "502", "--timeout", "2")

    def test_a_proxy_that_refuses_a_tunnel_stops_the_scan(self):
        proxy = Scripted(self.addCleanup, lambda exchange: exchange.answer(407))
        result = self.assay("scan", self.nowhere.replace("http", "https") + "/a", exits=2,
                            variables={"https_proxy": proxy.url})
        self.assertIn(b"the proxy answered with status 407", result.stderr)

    def test_one_failing_object_does_not_stop_the_scan(self):
        self.serve("ab", lambda exchange: exchange.answer(500) if exchange.name == "/archive/b" else sound(exchange))
        self.assay("scan", "s3://archive", exits=1)
        self.assert_failure(self.exported()["b"], "remote.unavailable", "500")

    def test_an_archived_object_is_offline_and_keeps_its_baseline(self):
        def night(script, *arguments, exits=0):
            self.script = script
            self.assay("scan", "s3://archive", "--fail-on", "alarm", *arguments, exits=exits)
            return self.exported()["a"]
        archived = error(403, "InvalidObjectState")
        self.serve("a", archived)
        for _ in range(2):
            record = night(archived)
            self.assertEqual((record["status"], record["size"], record["digests"], rules_of(record)),
                             ("unchecked", 2, {}, ["remote.offline"]))
        self.assertEqual(night(sound, "--changed")["status"], "valid")
        night(archived)
        self.assertEqual(self.sql("SELECT * FROM alarms"), [])
        self.assertEqual(self.text("diff", "--format", "jsonl", exits=(0, 1)).count("corrupted"), 0)
        night(lambda exchange: exchange.serve(b"b\n", DATED), exits=1)
        night(archived, exits=1)
        self.assertEqual(self.sql("SELECT kind FROM alarms"), [("corrupted",)])

    def test_the_checksums_that_s3_keeps_are_compared(self):
        digits, large = b"123456789", noise(5 * MIB)
        # The CRCs are the check values of the CRC catalogue.
        sums = {"crc32": (digits, bytes.fromhex("cbf43926")), "crc32c": (digits, bytes.fromhex("e3069283")),
                "crc64nvme": (digits, bytes.fromhex("ae8b14860a799888")),
                "sha1": (digits, hashlib.sha1(digits).digest()), "sha256": (large, hashlib.sha256(large).digest())}

        def script(exchange):
            kind, name = exchange.name.split("/")[2:]
            content, value = sums[name]
            value = base64.b64encode(value).decode() + ("-2" if kind == "parts" else "")
            is_asked = exchange.headers["x-amz-checksum-mode"] == "ENABLED"
            exchange.serve(content if kind == "sound" else content[:-1] + bytes([content[-1] ^ 1]),
                           {f"x-amz-checksum-{name}": value} if is_asked else {})
        self.serve([f"{kind}/{name}" for kind in ("sound", "rotten", "parts") for name in sums], script)
        self.assay("scan", "s3://archive", exits=1)
        records = self.exported()
        for name in sums:
            self.assert_failure(records[f"rotten/{name}"], "remote.checksum-mismatch", name.upper())
            self.assertTrue(records[f"sound/{name}"]["digests"] and records[f"parts/{name}"]["digests"], name)

    def test_a_region_hint_is_followed_and_remembered(self):
        def script(exchange):
            if "/eu-west-2/" in exchange.headers["Authorization"]:
                return sound(exchange)
            error(400, "AuthorizationHeaderMalformed", {"x-amz-bucket-region": "eu-west-2"})(exchange)
        self.serve("abc", script)
        self.assay("scan", "s3://archive", "--jobs", "1")
        self.assertEqual(self.statuses(), ["valid"] * 3)
        self.assertEqual(sum("?" not in request.target for request in self.server.requests), 4)
