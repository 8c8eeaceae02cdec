"""Builders of containers, for the tests of --unpack and of packed bags."""
import base64
import hashlib
import io
import subprocess
import tarfile
import warnings
import zipfile

from e2e import EndToEndTest, rules_of


def tar(*members, form=tarfile.PAX_FORMAT):
    """Each member is a name and its content, and perhaps other fields of its header."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=form) as archive:
        for name, content, *fields in members:
            header = tarfile.TarInfo(name)
            header.size = len(content)
            for field, value in (fields[0] if fields else {}).items():
                setattr(header, field, value)
            archive.addfile(header, io.BytesIO(content))
    return packed.getvalue()


class Pipe(io.BytesIO):
    """Makes a ZIP writer put the sizes after the data."""

    def seek(self, *arguments):
        raise OSError


def zipped(*members, method=zipfile.ZIP_DEFLATED, into=io.BytesIO):
    packed = into()
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in members:
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return packed.getvalue()


def sha1_label(content):
    return "sha1:" + base64.b32encode(hashlib.sha1(content).digest()).decode()


def warc_record(kind, address, block, **fields):
    fields = {"Type": kind, "Record-ID": "<urn:test:1>", "Target-URI": address, "Date": "2020-01-02T03:04:05Z",
              **(fields or {"Block-Digest": sha1_label(block)})}
    head = "".join(f"WARC-{name}: {value}\r\n" for name, value in fields.items())
    return f"WARC/1.1\r\n{head}Content-Length: {len(block)}\r\n\r\n".encode() + block + b"\r\n\r\n"


def piped(command, content):
    return subprocess.run(command, input=content, stdout=subprocess.PIPE, check=True).stdout


def flipped(content, position):
    changed = bytearray(content)
    changed[position] ^= 1
    return bytes(changed)


class PackedTest(EndToEndTest):
    def unpacked(self, name, content, *arguments, **options):
        """The container's record, and its members' by their labels."""
        self.write(name, content)
        records = self.lines("check", "--unpack", "--format", "jsonl", name, *arguments, cwd=self.tree, exits=(0, 1),
                             **options)
        by_path = {record["path"]: record for record in records}
        self.assertEqual(len(by_path), len(records), "a path stands twice")
        return by_path.pop(name), {path.removeprefix(name + "/"): record for path, record in by_path.items()}

    def gives(self, name, content, status, rule, members=None):
        """`members` holds each one's status."""
        record, found = self.unpacked(name, content)
        self.assertEqual(record["status"], status, record)
        if rule:
            self.assertIn(rule, rules_of(record), record)
        else:
            self.assertEqual(record["findings"], [])
        if members is not None:
            self.assertEqual({label: member["status"] for label, member in found.items()}, members)
        return found

    def run_in_tree(self, script):
        subprocess.run(script, shell=True, cwd=self.tree, check=True, stdout=subprocess.DEVNULL)
