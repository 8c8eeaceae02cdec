"""Servers that fail, lie, redirect, or change a file while it is read."""
import gzip
import hashlib
import struct
import threading
import time
from email.utils import formatdate

from e2e import tiff
from remote_files import MIB, noise, tiff_with_far_directory
from servers import RemoteTest, Scripted

SMALL = noise(200_000)
LARGE = tiff_with_far_directory(5 * MIB)
SIGNED = "X-Amz-Credential=AKIDSECRET&X-Amz-Signature=f00d5ec2e7"


class FaultTest(RemoteTest):
    def run_scripts(self, *arguments, **scripts):
        """Serves each script under its name, and checks them all at once. Returns the records by name."""
        self.server = Scripted(self.addCleanup, lambda exchange: scripts[exchange.name[1:]](exchange))
        return dict(zip(scripts, self.checked(*(f"{self.server.url}/{name}" for name in scripts), *arguments,
                                              exits=(0, 1))))

    def requests(self, name):
        """But for those that only ask whether the server works."""
        return [request for request in self.server.requests_for(f"/{name}") if request.headers["Range"] != "bytes=0-0"]

    def assert_whole(self, record, content):
        self.assertEqual((record["size"], record["digests"].get("sha256")),
                         (len(content), hashlib.sha256(content).hexdigest()), record)

    def test_passing_faults_are_tried_again_and_refusals_are_not(self):
        def once(fault):
            return lambda exchange: exchange.serve(SMALL) if exchange.number else fault(exchange)
        passing = {f"s{status}": once(lambda exchange, status=status: exchange.answer(status))
                   for status in (408, 429, 500, 503)}
        passing["closed"] = once(lambda exchange: setattr(exchange, "close_connection", True))
        passing["later"] = once(lambda exchange: exchange.answer(503, headers={"Retry-After": "2"}))
        passing["dated"] = once(lambda exchange: exchange.answer(
            429, headers={"Retry-After": formatdate(time.time() + 3, usegmt=True)}))
        records = self.run_scripts(**passing, denied=lambda exchange: exchange.answer(403, b"<Code>Cold</Code>"),
                                   gone=lambda exchange: exchange.answer(410),
                                   none=lambda exchange: exchange.answer(204),
                                   part=lambda exchange: exchange.answer(206, b"a", {"Content-Range": "bytes 0-0/9"}),
                                   junk=lambda exchange: exchange.wfile.write(b"220 mail server ready\r\n\r\n"))
        for name in passing:
            self.assert_whole(records[name], SMALL)
        for name in "later", "dated":
            first, second = self.requests(name)[:2]
            self.assertGreater(second.time - first.time, 1.5)
        for name, rule, saying in (("denied", "remote.refused", "403 (Cold)"), ("gone", "file.vanished", "410"),
                                   ("none", "remote.bad-response", "204"), ("part", "remote.bad-response", "206"),
                                   ("junk", "remote.bad-response", "HTTP")):
            self.assert_failure(records[name], rule, saying)
            self.assertEqual(len(self.requests(name)), 1)

    def test_tries_and_waits_are_bounded(self):
        def hangs_in_body(exchange):
            exchange.serve(SMALL, cut=10)
            exchange.hang()

        def unless_probed(script):
            return lambda asked: asked.answer(200) if asked.headers["Range"] == "bytes=0-0" else script(asked)
        scripts = dict(
            failing=lambda exchange: exchange.answer(500), silent=lambda exchange: exchange.hang(), stuck=hangs_in_body,
            cut=lambda exchange: exchange.answer(200, SMALL, cut=100_000),
            chunks=lambda exchange: exchange.answer(
                200, b"5\r\nhello\r\n", {"Content-Length": None, "Transfer-Encoding": "chunked"}, cut=10))
        records = self.run_scripts("--timeout", "1", **{name: unless_probed(each) for name, each in scripts.items()})
        for name, rule, tries in (("failing", "remote.unavailable", 5), ("cut", "remote.unavailable", 5),
                                  ("chunks", "remote.unavailable", 5), ("silent", "file.timeout", 2),
                                  ("stuck", "file.timeout", 2)):
            self.assert_failure(records[name], rule, f"last of {tries} tries")
            self.assertEqual(len(self.requests(name)), tries)

    def test_a_dead_server_does_not_cost_every_file_its_back_off(self):
        sound = Scripted(self.addCleanup, lambda exchange: exchange.answer(200 if exchange.number else 503, b"a\n"))
        urls = [f"{self.nowhere}/{number}" for number in range(300)] + [f"{sound.url}/a"]
        *dead, alive = self.checked("--files-from", "-", "--timeout", "1", input="\n".join(urls).encode(), exits=1)
        for record in dead:
            self.assert_failure(record, "remote.unavailable", "Connection refused")
        self.assertIn(sum("tries" in record["findings"][0]["message"] for record in dead), range(1, 40))
        self.assertEqual(alive["status"], "valid")

    def test_a_silent_server_does_not_cost_every_file_a_timeout(self):
        server = Scripted(self.addCleanup, lambda exchange: exchange.hang())
        records = self.checked(server.url, "--files-from", "-", "--timeout", "1", exits=1,
                               input="\n".join(map(str, range(300))).encode())
        self.assertEqual([record["status"] for record in records], ["error"] * 300)
        self.assert_failure(records[-1], "remote.unavailable", "not tried")
        self.assertLess(len(server.requests), 100)

    def test_a_cut_body_is_resumed_by_range_or_fetched_again(self):
        def short_ranges(exchange):
            if "Range" in exchange.headers:
                first = int(exchange.headers["Range"][6:].split("-")[0])
                exchange.headers.replace_header("Range", f"bytes={first}-{min(first + 70_000, len(SMALL) - 1)}")
            exchange.serve(SMALL, cut=None if exchange.number else 1000)
        dated = {"ETag": 'W/"weak"', "Last-Modified": formatdate(1e9, usegmt=True)}
        records = self.run_scripts(
            small=lambda exchange: exchange.serve(SMALL, cut=70_000), short=short_ranges,
            large=lambda exchange: exchange.serve(LARGE, dated, cut=700_000),
            again=lambda exchange: exchange.answer(200, SMALL, cut=None if exchange.number else 70_000))
        for name, content in ("small", SMALL), ("short", SMALL), ("large", LARGE), ("again", SMALL):
            self.assert_whole(records[name], content)
        self.assertEqual(records["large"]["status"], "valid")
        self.assertEqual([(headers["Range"], headers["If-Match"]) for _, headers, _ in self.requests("small")[:3]],
                         [(None, None), ("bytes=70000-199999", '"one"'), ("bytes=140000-199999", '"one"')])
        headers = self.requests("large")[1].headers
        self.assertEqual((headers["If-Match"], headers["If-Unmodified-Since"]), (None, dated["Last-Modified"]))

    def test_bytes_are_taken_as_stored_however_they_are_sent(self):
        packed = gzip.compress(b"text\n")
        in_chunks = b"%x\r\n%b\r\n0\r\n\r\n" % (len(LARGE), LARGE)

        def after_hints(exchange):
            exchange.wfile.write(b"HTTP/1.1 103 Early Hints\r\nLast-Modified: Sun, 09 Sep 2001 01:46:40 GMT\r\n\r\n")
            exchange.answer(200, SMALL)
        records = self.run_scripts(
            packed=lambda exchange: exchange.answer(200, packed, {"Content-Encoding": "gzip"}), hints=after_hints,
            chunks=lambda exchange: exchange.answer(200, in_chunks, {"Content-Length": None,
                                                                     "Transfer-Encoding": "chunked"}),
            closes=lambda exchange: exchange.answer(200, SMALL, {"Content-Length": None}, cut=len(SMALL)),
            boasts=lambda exchange: exchange.answer(200, LARGE, {"Accept-Ranges": "bytes", "ETag": '"one"'}),
            untagged=lambda exchange: exchange.serve(LARGE, {"ETag": None}))
        for name, content in dict(packed=packed, hints=SMALL, chunks=LARGE, closes=SMALL, boasts=LARGE,
                                  untagged=LARGE).items():
            self.assert_whole(records[name], content)
        self.assertEqual([records[name]["status"] for name in ("chunks", "boasts", "untagged")], ["valid"] * 3)
        self.assertEqual((records["hints"]["modified"], len(self.requests("untagged"))), (None, 1))

    def test_an_object_that_changes_is_an_error_with_no_digests(self):
        def tagged(exchange):
            return {"ETag": f'"{min(exchange.number, 1)}"'}
        scripts = dict(
            jump=lambda exchange: exchange.serve(LARGE, tagged(exchange)),
            end=lambda exchange: exchange.serve(bytes(5 * MIB), tagged(exchange)),
            resumed=lambda exchange: exchange.serve(SMALL, tagged(exchange), cut=70_000),
            restarted=lambda exchange: exchange.answer(200, SMALL, tagged(exchange), None if exchange.number else 9),
            longer=lambda exchange: exchange.answer(200, SMALL + b"x", {"Content-Length": None}, cut=len(SMALL) + 1)
            if exchange.number else exchange.answer(200, SMALL, cut=9),
            grown=lambda exchange: exchange.serve(LARGE + b"x" * exchange.number),
            dated=lambda exchange: exchange.serve(LARGE, {"Last-Modified": formatdate(exchange.number, usegmt=True)}),
            refuses=lambda exchange: exchange.answer(412) if exchange.number else exchange.serve(LARGE))
        for record in self.run_scripts(**scripts).values():
            self.assert_failure(record, "file.changed", "changed while it was read")

    def test_a_wrong_range_is_an_error_and_never_a_verdict(self):
        def lies(content_range):
            return lambda exchange: exchange.serve(SMALL, {"Content-Range": content_range} if exchange.number else {},
                                                   cut=None if exchange.number else 1000)
        ranges = ["bytes 0-198999/200000", "bytes 1000-1999/200000", "bytes 1000-200000/200000", "bytes 1000-", None,
                  "bytes -1000-199999/200000", "lines 1000-199999/200000", "bytes 1000-199999/200000x"]
        for record in self.run_scripts(**{f"r{index}": lies(text) for index, text in enumerate(ranges)}).values():
            self.assert_failure(record, "remote.bad-response", "another range")

    def test_a_parser_that_keeps_jumping_gets_the_whole_object(self):
        content = bytearray(tiff() + bytes(6 * MIB))
        directory = content[8:158]
        link = 8 + len(directory) - 4
        for offset in range(6 * MIB - 1024, 20_000, -20_000):
            content[link:link + 4] = struct.pack("<I", offset)
            content[offset:offset + len(directory)] = directory
            link = offset + len(directory) - 4
        self.write("jumps", bytes(content))
        record = self.run_scripts(jumps=lambda exchange: exchange.serve(bytes(content)))["jumps"]
        [on_disk] = self.checked("tree/jumps", exits=(0, 1))
        self.assertEqual(record, {**on_disk, "path": record["path"], "modified": None})
        self.assertIn(len(self.requests("jumps")), range(64, 100))

    def test_several_objects_are_in_flight(self):
        together = threading.Barrier(12, timeout=20)
        records = self.run_scripts(**{f"f{number}": lambda exchange: (together.wait(), exchange.answer(200, b"a\n"))
                                      for number in range(12)})
        self.assertEqual({record["status"] for record in records.values()}, {"valid"})

    def test_a_proxy_is_used_where_the_variables_say(self):
        proxy = Scripted(self.addCleanup, lambda exchange: exchange.answer(200, b"a\n"))
        self.checked(f"{self.nowhere}/a", variables={"http_proxy": proxy.url})
        self.assertEqual([request.target for request in proxy.requests], [f"{self.nowhere}/a"])

    def test_redirects_are_bounded_and_stay_with_http(self):
        def to(location):
            return lambda exchange: exchange.answer(302, b"moved", {"Location": location})
        records = self.run_scripts(near=to("x/../there"), there=lambda exchange: exchange.serve(SMALL),
                                   file=to(self.write("a.txt").as_uri()), s3=to("s3://archive/a"), blind=to(None),
                                   ftp=to(self.nowhere.replace("http", "ftp")), loop=to("/loop"))
        self.assert_whole(records["near"], SMALL)
        for name in "loop", "file", "s3", "ftp", "blind":
            self.assert_failure(records[name], "remote.bad-redirect")
        self.assertEqual(len(self.requests("loop")), 11)

    def test_a_redirect_that_expires_is_followed_anew(self):
        def redirects(exchange):
            exchange.answer(307, headers={"Location": f"/lease?{exchange.number}"})
        used = set()

        def leases(exchange):
            is_fresh = exchange.path not in used
            used.add(exchange.path)
            exchange.serve(LARGE) if is_fresh else exchange.answer(403)
        self.assert_whole(self.run_scripts(large=redirects, lease=leases)["large"], LARGE)

    def test_credentials_do_not_follow_a_redirect_to_another_server(self):
        def home_script(exchange):
            query = exchange.path.partition("?")[2]
            to = {"/a": f"/b?{query}", "/b": f"{away.url}/c?{query}&back=/b%3F{query.replace('&', '%26')}"}
            exchange.answer(302 if exchange.name in to else 200, b"a\n", {"Location": to.get(exchange.name)})
        home = Scripted(self.addCleanup, home_script)
        away = Scripted(self.addCleanup, lambda exchange: exchange.answer(302, headers={"Location": f"{home.url}/d"}))
        self.checked(f"{home.url.replace('//', '//keeper:word@')}/a?version=2&{SIGNED}")
        self.assertEqual([(target, headers["Authorization"]) for target, headers, _ in home.requests + away.requests],
                         [(f"/a?version=2&{SIGNED}", "Basic a2VlcGVyOndvcmQ="),
                          (f"/b?version=2&{SIGNED}", "Basic a2VlcGVyOndvcmQ="), ("/d", None), ("/c?version=2", None)])
        self.assertIsNone(away.requests[0].headers["Referer"])

    def test_paths_are_unique_and_hold_no_query(self):
        server = Scripted(self.addCleanup, lambda exchange: exchange.answer(200, b"a\n"))
        names = ["get.txt?id=1&{}", "get.txt?id=2&{}", "only.txt?{}", "a%2Fb", "a%252Fb", "a/b", "nul%00", "page/"]

        def scan(signature):
            return self.assay("scan", "--files-from", "-",
                              input="\n".join(f"{server.url}/{name.format(signature)}" for name in names).encode())

        def fingerprint(text):
            return hashlib.sha256(text.encode()).hexdigest()[:16]
        results = scan(SIGNED), scan(SIGNED + "0")
        self.assertEqual(set(self.exported()), {
            f"get?{fingerprint('/get.txt?id=1')}.txt", f"get?{fingerprint('/get.txt?id=2')}.txt", "only.txt", "a/b",
            f"a%2Fb?{fingerprint('/a%2Fb')}", f"a%2Fb?{fingerprint('/a%252Fb')}", "nul%00",
            f"page/?{fingerprint('/page/')}"})
        self.assertEqual(self.text("diff", "--format", "jsonl"), "")
        self.assert_nowhere("AKIDSECRET", *results)
        self.assert_nowhere("f00d5ec2e7", *results)
