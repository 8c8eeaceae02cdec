"""Against SeaweedFS, which checks signatures. scripts/test-s3 runs this; CI does not."""
import json
import os
import time
from contextlib import suppress

from botocore.config import Config
from botocore.exceptions import ClientError
from botocore.handlers import add_expect_header
from botocore.session import Session
from remote_files import MIB, noise, sample_tree, without
from servers import LOOPBACK, RemoteTest, reserve_port, start


class SeaweedTest(RemoteTest):
    def start_server(self):
        """Returns a client, once there is a bucket."""
        ports = {f"{part}.port{kind}": reserve_port(self.addCleanup)
                 for part in ("master", "volume", "filer", "s3") for kind in ("", ".grpc")}
        (self.home / "data").mkdir()
        keeper = {"name": "keeper", "credentials": [{"accessKey": "KEEPER", "secretKey": "s3cret"}],
                  "actions": ["Admin"]}
        (self.home / "s3.json").write_text(json.dumps({"identities": [keeper]}))
        start(self.addCleanup, [os.environ["WEED"], f"-logdir={self.home}", "server", "-s3", f"-ip={LOOPBACK}",
                                f"-dir={self.home}/data", f"-s3.config={self.home}/s3.json", "-s3.port.iceberg=0",
                                "-master.telemetry=false", "-volume.preStopSeconds=0",
                                *(f"-{name}={port}" for name, port in ports.items())], ports["s3.port"])
        url = f"http://{LOOPBACK}:{ports['s3.port']}"
        self.variables["AWS_ENDPOINT_URL"] = url
        client = Session().create_client("s3", "us-east-1", endpoint_url=url, aws_access_key_id="KEEPER",
                                         aws_secret_access_key="s3cret", config=Config(proxies={}))
        # With "Expect: 100-continue", the upload after an empty one hangs.
        client.meta.events.unregister("before-call.s3", add_expect_header)
        for _ in range(30):
            with suppress(ClientError):
                client.create_bucket(Bucket="archive")
                return client
            time.sleep(1)
        self.fail("SeaweedFS makes no bucket")

    def test_a_bucket_is_read_with_the_keys_of_a_profile(self):
        client = self.start_server()
        for name, content in {**sample_tree(), "a b+c/100%25 é": b"a\n", "large": noise(9 * MIB)}.items():
            self.write(name, content)
            client.put_object(Bucket="archive", Key=name, Body=content, ChecksumAlgorithm="SHA256")
        self.refused("scan", "s3://archive", saying="the request was anonymous")
        (self.home / "keys").write_text("[night]\naws_access_key_id = KEEPER\naws_secret_access_key = s3cret\n"
                                        "[wrong]\naws_access_key_id = KEEPER\naws_secret_access_key = other\n")
        self.refused("scan", "s3://archive", variables={"AWS_PROFILE": "wrong"}, saying="SignatureDoesNotMatch")
        on_disk = without(self.scanned(), "modified")
        self.assay("scan", "s3://archive", variables={"AWS_PROFILE": "night"})
        self.assertEqual(without(self.exported(), "modified"), on_disk)
