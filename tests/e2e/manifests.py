"""What the tests of `assay verify` share."""
import hashlib
import os

from e2e import EndToEndTest

FILES = {"a.txt": b"alpha\n", "sub/b c.txt": b"beta" * 300, "sub/deep/Müller.txt": b"gamma\n"}


def digest(content, algorithm="md5"):
    return hashlib.new(algorithm, content).hexdigest()


def checksum_list(files, algorithm="md5"):
    return b"".join(f"{digest(content, algorithm)}  ".encode() + os.fsencode(name) + b"\n"
                    for name, content in files.items())


class VerifyTest(EndToEndTest):
    def fill(self, files=FILES):
        for name, content in files.items():
            self.write(name, content)

    def save(self, content, name="manifest"):
        """A file beside the tree."""
        (self.home / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def results(self, content, *arguments, exits=1, **options):
        """What a manifest with this content gives for the tree."""
        return self.lines("verify", self.save(content), "--root", "tree", "--format", "jsonl", *arguments,
                          exits=exits, **options)

    def expect(self, content, expected, *arguments, exits=1, **options):
        """`expected` holds each result and its path, in order."""
        results = self.results(content, *arguments, exits=exits, **options)
        self.assertEqual([(result["result"], result["path"]) for result in results], expected, results)
        return results

    def passes(self, content, *arguments, files=FILES):
        self.expect(content, [("ok", name) for name in sorted(files)], "--verbose", *arguments, exits=0)

    def rejects(self, content, *arguments, saying):
        self.refused("verify", self.save(content), "--root", "tree", *arguments, saying=saying)
