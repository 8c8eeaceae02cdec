"""Servers for the tests of remote files, all on loopback: nginx, s3rver, and one that a test scripts."""
import http.client
import os
import re
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from collections import namedtuple
from contextlib import closing, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote

from e2e import PROJECT, EndToEndTest

LOOPBACK = "127.0.0.1"
S3RVER = PROJECT / "build-s3rver" / "node_modules" / "s3rver" / "bin" / "s3rver.js"
CLEAN_ENVIRONMENT = {name: value for name, value in os.environ.items()
                     if not re.search(r"^(AWS|SSL|CURL)_|_proxy$", name, re.IGNORECASE)}


def reserve_port(add_cleanup):
    """A port that refuses connections, and that nobody is given meanwhile. A server may still bind it by number."""
    holder = socket.socket()
    add_cleanup(holder.close)
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind((LOOPBACK, 0))
    return holder.getsockname()[1]


def make_folder(add_cleanup):
    folder = Path(tempfile.mkdtemp()).resolve()
    add_cleanup(shutil.rmtree, folder)
    return folder


def start(add_cleanup, command, port):
    process = subprocess.Popen(command, env=CLEAN_ENVIRONMENT, stdout=subprocess.DEVNULL)
    add_cleanup(process.wait)
    add_cleanup(process.terminate)
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(ConnectionError), socket.create_connection((LOOPBACK, port)):
            return
        time.sleep(0.02)
    raise RuntimeError(f"{command} did not start")


class RemoteTest(EndToEndTest):
    """Runs assay with no proxy and no AWS settings but `variables`. S3 is a closed port unless a test names another."""

    def setUp(self):
        super().setUp()
        self.nowhere = f"http://{LOOPBACK}:{reserve_port(self.addCleanup)}"
        self.variables = {"AWS_ENDPOINT_URL": self.nowhere, "AWS_SHARED_CREDENTIALS_FILE": str(self.home / "keys")}

    def assay(self, *arguments, variables={}, **options):
        return super().assay(*arguments, env={**CLEAN_ENVIRONMENT, **self.variables, **variables}, **options)

    def checked(self, *arguments, **options):
        return self.lines("check", "--format", "jsonl", *arguments, **options)

    def assert_failure(self, record, rule, saying=""):
        self.assertEqual((record["status"], record["digests"], [finding["id"] for finding in record["findings"]]),
                         ("error", {}, [rule]), record)
        self.assertIn(saying, record["findings"][0]["message"])

    def assert_nowhere(self, secret, *results):
        """In no output, and in no file of the working directory."""
        texts = [text for result in results for text in (result.stdout, result.stderr)]
        texts += [path.read_bytes() for path in self.home.glob("*.db*")]
        self.assertEqual([text[:200] for text in texts if secret.encode() in text], [])


class Nginx:
    """Serves `root` at `http` and `https`; the same with no ranges under /whole, and with a password under /private."""

    def __init__(self, add_cleanup):
        self.folder = make_folder(add_cleanup)
        self.root = self.folder / "root"
        self.root.mkdir()
        self.certificate = str(self.folder / "certificate.pem")
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                        "-subj", "/CN=test", "-addext", f"subjectAltName=IP:{LOOPBACK}", "-out", self.certificate,
                        "-keyout", self.folder / "key.pem"], check=True, capture_output=True)
        (self.folder / "users").write_text("keeper:{PLAIN}s3cret/w@rd\n")
        ports = reserve_port(add_cleanup), reserve_port(add_cleanup)
        self.http, self.https = f"http://{LOOPBACK}:{ports[0]}", f"https://{LOOPBACK}:{ports[1]}"
        scratch = "".join(f"{kind}_temp_path scratch;" for kind in "client_body proxy fastcgi uwsgi scgi".split())
        (self.folder / "nginx.conf").write_text(f"""
            daemon off; master_process off; pid nginx.pid; events {{}}
            http {{
                {scratch}
                log_format brief '$connection $status $uri'; access_log access.log brief;
                gzip on; gzip_types *; gzip_min_length 1;
                server {{
                    listen {LOOPBACK}:{ports[0]}; listen {LOOPBACK}:{ports[1]} ssl;
                    ssl_certificate certificate.pem; ssl_certificate_key key.pem;
                    root root;
                    location /whole/ {{ alias root/; max_ranges 0; }}
                    location /private/ {{ alias root/; auth_basic archive; auth_basic_user_file users; }}
                    location ~ ^/to-http(/.*) {{ return 302 {self.http}$1; }}
                    location ~ ^/to-https(/.*) {{ return 301 {self.https}$1; }}
                }}
            }}""")
        program = shutil.which("nginx", path=f"{PROJECT}/build-nginx/usr/sbin:/usr/sbin")
        assert program, "nginx is missing: run scripts/test"
        start(add_cleanup, [program, "-p", self.folder, "-c", "nginx.conf", "-e", "error.log"], ports[0])

    def take_log(self):
        """The connection and the status of each request since the last call."""
        with closing(http.client.HTTPConnection(self.http.removeprefix("http://"))) as connection:
            for _ in range(2):  # By the second answer, all before the first is logged.
                connection.request("GET", "/flush")
                connection.getresponse().read()
        log = self.folder / "access.log"
        lines = [line.split(b" ") for line in log.read_bytes().splitlines() if not line.endswith(b" /flush")]
        log.write_bytes(b"")
        return [(int(line[0]), int(line[1])) for line in lines]


class S3rver:
    """Holds the buckets `archive` and `vacant`."""
    KEYS = {"AWS_ACCESS_KEY_ID": "S3RVER", "AWS_SECRET_ACCESS_KEY": "S3RVER"}

    def __init__(self, add_cleanup):
        assert S3RVER.exists(), "s3rver is missing: run tests/e2e/s3rver/install"
        self.folder = make_folder(add_cleanup)
        self.port = reserve_port(add_cleanup)
        self.url = f"http://{LOOPBACK}:{self.port}"
        # Its continuation tokens are made with DES.
        start(add_cleanup, ["node", "--openssl-legacy-provider", S3RVER, "--silent", "--directory", self.folder,
                            "--address", LOOPBACK, "--port", str(self.port), "--no-vhost-buckets",
                            "--configure-bucket", "archive", "--configure-bucket", "vacant"], self.port)

    def request(self, method, key, content=None):
        with closing(http.client.HTTPConnection(LOOPBACK, self.port)) as connection:
            connection.request(method, "/archive/" + quote(key), content)
            assert connection.getresponse().status in (200, 204)

    def put_quickly(self, key, content):
        path = self.folder / "archive" / f"{key}._S3rver_object"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


Request = namedtuple("Request", "target headers time")


class Exchange(BaseHTTPRequestHandler):
    """What a script gets. `number` counts the requests for this path, from 0."""
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.name = self.path.split("?")[0]
        with self.server.lock:
            self.number = len(self.server.requests_for(self.name))
            self.server.requests.append(Request(self.path, self.headers, time.monotonic()))
        self.server.script(self)

    do_CONNECT = do_GET

    def log_message(self, *_):
        pass

    def answer(self, status, body=b"", headers={}, cut=None):
        """A header whose value is None is left out. With `cut`, only so much of the body is sent."""
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[:cut])
        self.close_connection = cut is not None

    def serve(self, content, headers={}, cut=None):
        """As a sound server with ranges would, but deaf to conditions."""
        headers = {"Accept-Ranges": "bytes", "ETag": '"one"', **headers}
        if "Range" not in self.headers:
            return self.answer(200, content, headers, cut)
        first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
        self.answer(206, content[first:last + 1], {"Content-Range": f"bytes {first}-{last}/{len(content)}", **headers},
                    cut)

    def hang(self):
        self.rfile.read()
        self.close_connection = True


class Scripted(ThreadingHTTPServer):
    """Calls `script` with an Exchange for each request."""
    request_queue_size = 128

    def __init__(self, add_cleanup, script):
        super().__init__((LOOPBACK, 0), Exchange)
        self.script, self.requests, self.lock = script, [], threading.Lock()
        self.url = f"http://{LOOPBACK}:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=[0.02]).start()
        add_cleanup(self.server_close)
        add_cleanup(self.shutdown)

    def requests_for(self, name):
        return [request for request in self.requests if request.target.split("?")[0] == name]

    def handle_error(self, request, client_address):
        with suppress(ConnectionError):
            raise
