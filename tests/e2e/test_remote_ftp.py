"""FTP and FTPS, against pyftpdlib."""
import os
import subprocess
from pathlib import Path

from remote_files import MIB, noise, sample_tree, without
from servers import LOOPBACK, RemoteTest, reserve_port, start


class FtpTest(RemoteTest):
    def serve(self, scheme):
        self.write("closed/a.txt")
        self.certificate = str(self.home / "both.pem")
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                        "-subj", "/CN=test", "-addext", f"subjectAltName=IP:{LOOPBACK}", "-out", self.certificate,
                        "-keyout", self.certificate], check=True, capture_output=True)
        port = reserve_port(self.addCleanup)
        start(self.addCleanup, ["/usr/bin/python3", Path(__file__).with_name("ftp_server.py"), scheme, str(port),
                                self.tree, self.certificate], port)
        return f"{scheme}://keeper:s3cret%2Fw%40rd@{LOOPBACK}:{port}"

    def assert_as_on_disk(self, scheme):
        odd = {".hidden": b"a\r\nb\n", " a;type=A": b"a\r\nb\n", "100% #?/b c": b"", "large": noise(5 * MIB)}
        for name, content in {**sample_tree(), **odd}.items():
            os.utime(self.write(name, content), (1e9, 1e9))
        (self.tree / "vacant").mkdir()
        url = self.serve(scheme)
        on_disk = self.scanned("--exclude", "closed")
        result = self.assay("scan", url, "--exclude", "closed", variables={"SSL_CERT_FILE": self.certificate})
        self.assertEqual(without(self.exported(), "changed"), without(on_disk, "changed"))
        self.assert_nowhere("s3cret", result)
        return url

    def test_a_tree_gives_the_same_records_by_ftp(self):
        self.assert_as_on_disk("ftp")

    def test_tls_is_verified_whether_it_starts_at_once_or_on_request(self):
        for scheme in "ftpes", "ftps":
            url = self.assert_as_on_disk(scheme)
            self.assert_failure(self.checked(f"{url}/large", exits=1)[0], "remote.untrusted")
            (self.tree / "vacant").rmdir()

    def test_refusals(self):
        self.write("a.txt")
        url = self.serve("ftp")
        self.assert_failure(self.checked(f"{url}/absent", exits=1)[0], "remote.refused", "550")
        self.assert_failure(self.checked(url.replace("ftp", "ftpes") + "/a.txt", exits=1)[0], "remote.untrusted", "TLS")
        closed = self.assay("scan", url, exits=2)
        self.assertIn(b"reply 550, in closed", closed.stderr)
        stranger = self.assay("scan", url.replace("keeper", "other") + "/a.txt", exits=2)
        self.assertIn(b"reply 530 to the login", stranger.stderr)
        self.assertEqual(self.sql("SELECT DISTINCT complete FROM scans"), [(0,)])
        self.assert_nowhere("s3cret", closed, stranger)
