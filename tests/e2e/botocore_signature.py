"""Reads requests as JSON, and prints the signature that botocore gives each. Needs Debian's python3-botocore."""
import json
import sys
from urllib.parse import parse_qsl, quote, unquote

from botocore.auth import S3SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.credentials import Credentials

job = json.load(sys.stdin)
signer = S3SigV4Auth(Credentials(job["id"], job["secret"]), "s3", job["region"])
for target, headers in job["requests"]:
    path, _, query = target.partition("?")
    request = AWSRequest("GET", f"http://{headers['host']}{quote(unquote(path))}", headers,
                         params=parse_qsl(query, keep_blank_values=True))
    request.context["timestamp"] = headers["x-amz-date"]
    print(signer.signature(signer.string_to_sign(request, signer.canonical_request(request)), request))
