"""The configuration file."""
import os

from e2e import EndToEndTest


class ConfigTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        self.write("a.txt")
        self.write("b.tmp")
        self.folder = self.home / "user" / ".config"
        self.folder.mkdir(parents=True)
        self.config = self.folder / "assay.conf"
        self.environment = {name: value for name, value in os.environ.items()
                            if name not in ("ASSAY_CONFIG", "XDG_CONFIG_HOME")} | {"HOME": str(self.folder.parent)}

    def digests(self, *arguments, **environment):
        (record,) = self.lines("check", "--format", "jsonl", "tree/a.txt", *arguments,
                               env=self.environment | environment)
        return sorted(set(record["digests"]) - {"xxh3"})

    def test_the_command_line_beats_a_section_which_beats_the_top(self):
        self.config.write_text("# defaults\ndigest = md5\ndigest = crc32\n")
        self.assertEqual(self.digests(), ["crc32", "md5"])
        self.config.write_text("digest = md5\n[scan]\ndigest = sha512\n[check]\ndigest = sha1\n")
        self.assertEqual(self.digests(), ["sha1"])
        self.assertEqual(self.digests("--digest", "crc32"), ["crc32"])
        self.assertEqual(self.digests("--no-digest"), ["sha256"])
        self.assertEqual(self.digests("--no-config"), ["sha256"])

    def test_a_flag_can_be_turned_off_again(self):
        self.config.write_text("quiet = yes\n")
        self.assertEqual(self.text("scan", "tree", env=self.environment), "")
        self.assertIn("text/plain", self.text("scan", "tree", "--no-quiet", env=self.environment))
        self.config.write_text("quiet = yes\n[scan]\nquiet = no\n")
        self.assertIn("text/plain", self.text("scan", "tree", env=self.environment))

    def test_paths_start_from_the_file_and_all_commands_share_them(self):
        self.config.write_bytes(b"\xef\xbb\xbfdb = \"my #1.db\"\r\n\r\n [ Scan ] \r\nexclude=*.tmp # scratch\r\n")
        self.assay("scan", "tree", env=self.environment)
        self.assertTrue((self.folder / "my #1.db").exists())
        self.assertEqual([record["path"] for record in self.lines("export", env=self.environment)], ["a.txt"])

    def test_a_default_database_does_not_make_verify_trust_a_stored_scan(self):
        self.config.write_text("db = ~/audit.db\n")
        self.assay("scan", "tree", env=self.environment)
        self.assay("export", "--format", "sha256sum", "-o", "SUMS", env=self.environment)
        self.assay("verify", "SUMS", "--root", "tree", env=self.environment)
        self.write("a.txt", "rot\n")
        self.assay("verify", "SUMS", "--root", "tree", env=self.environment, exits=1)

    def test_another_file_can_be_named(self):
        self.config.write_text("digest = md5\n")
        other = self.home / "assay.conf"
        other.write_text("digest = sha1\n")
        self.assertEqual(self.digests("--config", "assay.conf"), ["sha1"])
        self.assertEqual(self.digests(ASSAY_CONFIG=str(other)), ["sha1"])
        self.assertEqual(self.digests(XDG_CONFIG_HOME=str(self.home)), ["sha1"])
        self.assertEqual(self.digests(XDG_CONFIG_HOME="."), ["md5"])
        self.refused("check", "tree", "--config", "absent.conf", saying="cannot read the configuration absent.conf")

    def test_it_is_never_read_from_the_tree(self):
        planted = "tool = */*=touch hit\n"
        for name in "assay.conf", ".config/assay.conf":
            self.write(name, planted)
        self.assay("check", ".", cwd=self.tree, env=self.environment)
        result = self.assay("check", "tree", env=self.environment | {"HOME": str(self.tree)})
        self.assertIn(b"lies in the tree", result.stderr)
        self.refused("check", "tree", "--config", "tree/assay.conf", saying="lies in the tree")
        self.config.symlink_to(self.tree / "assay.conf")
        self.assay("scan", "--files-from", "-", input=b"a.txt\n", cwd=self.tree, env=self.environment)
        self.assertEqual(list(self.home.rglob("hit")), [])
        self.assay("check", "tree/a.txt", env=self.environment)
        self.assertTrue((self.home / "hit").exists())

    def test_a_fault_is_named_with_its_line(self):
        for text, saying in [("\n\ndigets = md5", "assay.conf:3: assay has no setting 'digets'"),
                             ("deep", "expected NAME = VALUE"), ("deep = maybe", "takes yes or no"),
                             ("jobs = many", "assay.conf:1: --jobs takes a whole number"),
                             ("[scna]", "names no command"), ("[", "names no command"),
                             ("[diff]\ndeep = yes", "diff has no setting"), ("config = x", "no setting"),
                             ("format = json", "under the heading"), ("tool = */*=./checker", "absolute path"),
                             ("d\0e\0", "UTF-8 text")]:
            self.config.write_text(text)
            self.refused("check", "tree", saying=saying, env=self.environment)
