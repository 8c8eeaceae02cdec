"""Manifests of other programs, and those that are made of several files."""
import csv
import json
import os
import pty
import random
import shutil
import subprocess
import tarfile
import unittest
import zlib

from manifests import FILES, VerifyTest, checksum_list, digest
from test_verify_formats import mets, mets_file


def listing(line, head="", tail="", separator="/"):
    return head + "".join(line.format(path=name.replace("/", separator), size=len(data), md5=digest(data),
                                      MD5=digest(data).upper(), crc=zlib.crc32(data),
                                      spaced=bytes.fromhex(digest(data)).hex(" "))
                          for name, data in FILES.items()) + tail


def premis_object(data, algorithm="sha256", level=0):
    return (f'<p:objectCharacteristics><p:compositionLevel>{level}</p:compositionLevel><p:fixity>'
            f'<p:messageDigestAlgorithm>{algorithm}</p:messageDigestAlgorithm><p:messageDigest>\n'
            f'{digest(data, "sha256")}\n</p:messageDigest></p:fixity><p:size>{len(data)}</p:size>'
            '</p:objectCharacteristics>')


def section(characteristics, element="techMD", attributes='ID="tech"'):
    return (f'<m:{element} {attributes}><m:mdWrap><m:xmlData><p:object xmlns:p="http://www.loc.gov/premis/v3">'
            f'{characteristics}</p:object></m:xmlData></m:mdWrap></m:{element}>')


def mets_with_premis(sections, ids="amd"):
    return mets(f'<m:file ADMID="{ids}"><m:FLocat xlink:href="a"/></m:file>').replace(
        "<m:fileSec>", f'<m:amdSec ID="amd">{sections}</m:amdSec><m:fileSec>')


def pointing(document, *targets):
    pointers = "".join(f'<m:mptr xlink:href="{target}"/>' for target in targets)
    return document.replace("</m:mets>", f"<m:structMap><m:div>{pointers}</m:div></m:structMap></m:mets>")


class SourcesTest(VerifyTest):
    def gives(self, expected, *arguments):
        results = self.lines("verify", *arguments, "--format", "jsonl", exits=1 if expected else 0)
        self.assertEqual([(result["result"], result["path"]) for result in results], expected, results)


class FormsTest(SourcesTest):
    def test_each_form_passes_sound_files_and_finds_a_rotten_one(self):
        success = "CertUtil: -hashfile command completed successfully.\r\n"
        droid = '"URI","FILE_PATH","NAME","SIZE","TYPE","MD5_HASH","PUID","FORMAT_VERSION"\n'
        forms = [
            listing("{path} {crc:08X}\r\n", "; Generated 20240101\r\n", separator="\\"),
            listing("MD5 hash of {path}:\r\n{md5}\r\n" + success),
            listing("MD5 hash of file {path}:\r\n{spaced}\r\n" + success),
            listing("MD5     {MD5}   C:\\in\\{path}   \r\n", "\r\nAlgorithm  Hash  Path\r\n---------  ----  ----\r\n",
                    separator="\\"),
            listing("Algorithm : MD5\nHash      : {MD5}\nPath      : C:\\i\n            n\\{path}\n\n", separator="\\"),
            listing("{size:010}  {md5}  {path}\n"),
            listing("{md5},{path}\n"),
            listing("{md5}  /Volumes/Disk/Delivery/{path}\n"),
            listing('{md5},"disk.E01\\NONAME [NTFS]\\[root]\\{path}"\n', "MD5,FileNames\n", separator="\\"),
            listing('"file:/x","D:\\in\\{path}","x","{size}","File","{md5}","fmt/1","1","fmt/2","2"\n',
                    droid + '"file:/x","D:\\in","in","","Folder","","",""\n',
                    '"zip:file:/x.zip!/m","","m","1","File","","",""\n', separator="\\"),
            listing("<hash><file>{path}</file><size>{size}</size><md5>{md5}</md5></hash>", "<hashlist>", "</hashlist>"),
            listing('<hash><path size="{size}">{path}</path><xxh64>00</xxh64><md5>{md5}</md5></hash>',
                    '<hashlist xmlns="urn:ASC:MHL:v2.0"><hashes>',
                    "<directoryhash><path>sub</path></directoryhash></hashes></hashlist>"),
            listing('{{"digests": {{"md5": "{md5}"}}, "path": "{path}"}}\n'),
            json.dumps({"digestAlgorithm": "md5", "manifest": {digest(data): [name] for name, data in FILES.items()}}),
        ]
        for form in forms:
            with self.subTest(form):
                self.fill()
                self.passes(form)
                self.write("a.txt", b"alphA\n")
                self.expect(form.encode("utf-16"), [("wrong-digest", "a.txt")])

    @unittest.skipUnless(shutil.which("md5deep"), "md5deep is not installed")
    def test_md5deep(self):
        self.fill()
        for options in ["-r", "-rlz", "-rlc", "-rlzc", "-rlt", "-rlztc", "-rlk"]:
            with self.subTest(options):
                self.passes(subprocess.check_output(["md5deep", options, "."], cwd=self.tree))

    def test_what_a_form_cannot_prove(self):
        self.write("a", b"1")
        self.expect("<hashlist><hash><file>a</file><xxhash64>00</xxhash64></hash></hashlist>", [("unverified", "a")])
        self.expect(f'<hashlist><hash><path>a</path><md5 action="failed">{digest(b"1")}</md5></hash></hashlist>',
                    [("unverified", "a")])
        self.expect(f"MD5 hash of a:\n{digest(b'1')}\nCertUtil: -hashfile command FAILED\n", [("bad-line", None)])
        self.rejects('{"a": [', saying="is not JSON")
        self.rejects('{"a": 1}', saying="no OCFL inventory")

    def test_a_manifest_with_no_digest_never_says_verified(self):
        self.write("a", b"1")
        for text in ["path,size\na,1\n", mets_with_premis("")]:
            self.assertIn("\nNot verified", self.text("verify", self.save(text), "--root", "tree"))


class MetsTest(SourcesTest):
    def test_digests_in_premis(self):
        right, wrong = premis_object(b"1"), premis_object(b"2")
        for text in [
            mets_with_premis(section(right)),
            mets_with_premis(section(wrong, attributes='ID="other"') + section(right), "tech"),
            mets_with_premis(section(wrong, attributes='ID="old" STATUS="superseded"') + section(right)),
            mets_with_premis(section(wrong, "sourceMD", 'ID="source"') + section(right, "digiprovMD")),
            mets_with_premis(section(wrong + premis_object(b"1", level=1))),
            mets_with_premis(section(premis_object(b"1", "tiger") + right)),
        ]:
            with self.subTest(text):
                self.write("a", b"1")
                self.passes(text, files=["a"])
                self.write("a", b"2")
                self.expect(text, [("wrong-digest", "a")])
        self.expect(mets_with_premis(section(premis_object(b"2", "tiger"))), [("unverified", "a")])

    def test_pointers_to_further_mets(self):
        inner = pointing(mets(mets_file("data/a", b"1")), "../METS.xml").encode()
        self.fill({"rep/data/a": b"1", "rep/METS.xml": inner,
                   "METS.xml": pointing(mets(mets_file("rep/METS.xml", inner)), "rep/METS.xml")})
        self.gives([], "tree/METS.xml")
        self.write("rep/data/a", b"2")
        self.gives([("wrong-digest", "rep/data/a")], "tree/METS.xml")

    def test_no_pointer_leads_outside(self):
        self.save(mets(mets_file("a", b"1")), "outer.xml")
        (self.tree / "link.xml").symlink_to("../outer.xml")
        self.write("METS.xml", pointing(mets(""), "../outer.xml", "link.xml", "lost.xml"))
        self.gives([("unverified", "../outer.xml"), ("unreadable", "link.xml"), ("unreadable", "lost.xml")],
                   "tree/METS.xml")


class SidecarsTest(SourcesTest):
    def test_a_sidecar_speaks_for_its_own_file(self):
        self.write("other", b"3")
        md5 = digest(b"1")
        for name, text in [("x.tif.md5", md5), ("x.tif.MD5", f"{md5.upper()}\r\n"), ("x.tif.md5", f"{md5}  -\n"),
                           ("x.tif.md5", f"{md5} *D:\\out\\x.tif\n"), ("x.tif.md5", f"{md5}  former.tif\n"),
                           ("x.md5", f"{md5}  x.tif\n"), ("x.md5", md5), ("x.tif.sha256sum", digest(b"1", "sha256")),
                           ("x.tif.md5.txt", f"MD5 hash of x.tif:\n{md5}\n")]:
            with self.subTest(name=name, text=text):
                sidecar = self.write(name, text)
                self.write("x.tif", b"1")
                self.gives([], sidecar)
                self.write("x.tif", b"2")
                self.gives([("wrong-digest", "x.tif")], sidecar)
        self.write("x.jpg", b"1")
        self.gives([("missing", "x")], "tree/x.md5")
        (self.tree / "x.tif").unlink()
        self.gives([("missing", "x.tif")], self.write("x.tif.md5", md5))

    def test_a_list_of_one_file_is_still_checked_both_ways(self):
        self.fill({"a": b"1", "b": b"2", "all.md5": checksum_list({"a": b"1"})})
        self.gives([("unlisted", "b")], "tree/all.md5")

    def test_many_sidecars(self):
        files = {f"box{number % 3}/{number}.txt": b"%d" % number for number in range(300)}
        self.fill({**files, **{name + ".md5": digest(data) for name, data in files.items()}})
        self.fill({"more/a": b"1", "more/b": b"2", "more/all.sha1": checksum_list({"a": b"1", "b": b"2"}, "sha1")})
        self.assertEqual(self.text("verify", "tree"), "Verified: 302 of 302 listed files match. Decision: accept\n")
        self.fill({"box1/1.txt": b"x", "box2/2.txt.md5": "", "bare": b"x"})
        self.gives([("unlisted", "bare"), ("wrong-digest", "box1/1.txt"), ("unlisted", "box2/2.txt"),
                    ("unreadable", "box2/2.txt.md5")], "tree")
        self.gives([("wrong-digest", "box1/1.txt")], "tree/box0/0.txt.md5", "tree/box1/1.txt.md5")
        self.refused("verify", "tree/box0/0.txt.md5", "tree", saying="only manifest files")

    def test_sidecars_are_baselines(self):
        self.fill({"sub/a": b"rot", "sub/a.md5": digest(b"1"), "b": b"2", "b.md5": digest(b"2")})
        self.assay("scan", "tree", "--baseline", "tree", exits=(0, 1))
        alarms = self.text("report", "alarms", "--format", "csv", exits=(0, 1))
        self.assertEqual([alarm["path"] for alarm in csv.DictReader(alarms.splitlines())], ["sub/a"])


class FoldersTest(SourcesTest):
    def test_an_ocfl_object(self):
        key = digest(b"1", "sha512")
        text = json.dumps({"digestAlgorithm": "sha512", "manifest": {key: ["v1/content/a"]},
                           "fixity": {"md5": {digest(b"1"): ["v1/content/a"]}},
                           "versions": {"v1": {"state": {key: ["a"]}}}}, indent=1).encode()
        sidecar = digest(text, "sha512") + " inventory.json\n"
        self.fill({"0=ocfl_object_1.1": "ocfl_object_1.1\n", "v1/content/a": b"1", "logs/1": b"x",
                   "inventory.json": text, "inventory.json.sha512": sidecar,
                   "v1/inventory.json": text, "v1/inventory.json.sha512": sidecar})
        self.assertEqual(self.text("verify", "tree"), "Verified: 3 of 3 listed files match. Decision: accept\n")
        self.fill({"v1/content/a": b"2", "v1/content/b": b"3", "v1/inventory.json": b"{}"})
        (self.tree / "inventory.json.sha512").unlink()
        self.gives([("unverified", "inventory.json"), *[("wrong-digest", "v1/content/a")] * 2,
                    ("unlisted", "v1/content/b"), ("wrong-digest", "v1/inventory.json")], "tree")

    def test_an_asc_hash_list_starts_above_its_folder(self):
        hashes = f"<hashes><hash><path>a</path><md5>{digest(b'1')}</md5></hash></hashes>"
        self.fill({"a": b"1", "card/a": b"2", ".DS_Store": b"x", "card/ascmhl/1.mhl": f"<hashlist>{hashes}</hashlist>",
                   "ascmhl/1.mhl": f"<hashlist><ignore><pattern>.DS_Store</pattern></ignore>{hashes}<hashlistreference>"
                                   "<path>card/ascmhl/1.mhl</path></hashlistreference></hashlist>"})
        self.gives([("wrong-digest", "card/a")], "tree/ascmhl/1.mhl")


class ExportsTest(SourcesTest):
    PIECES = [b"-", b"@", b"=", b"\\", b" ", b"\xff", b"\n", b"\r", b"\t", b"\x1b", b"*", b"#", b";", b",", b'"', b"'",
              b"%41", b"C:", b"..", b"<", b"&", b"{", b"\\xFF", b"a", "é".encode(), b"\xc2\xa0", b"\xef\xbb\xbf"]

    def random_tree(self, chance):
        """Some trees have one file, as the style of paths is guessed from what all have in common."""
        def name():
            return b"".join(chance.choices(self.PIECES, k=chance.randint(1, 3))).replace(b"..", b"..x")

        shutil.rmtree(self.tree)
        count = chance.choice([1, 1, 2, 30])
        paths = {name() + b"/" + name() if chance.random() < 0.3 else name() for _ in range(count)}
        paths -= {os.path.dirname(path) for path in paths}
        files = [self.write(path, b"%d" % number) for number, path in enumerate(sorted(paths))]
        if chance.random() < 0.4:
            (self.tree / "link").symlink_to("nowhere")
            with tarfile.open(self.tree / "box.tar", "w") as archive:
                archive.add(files[0], "member")
        return files

    def test_every_export_verifies_again_whatever_the_names(self):
        for seed in range(int(os.environ.get("ASSAY_TREES", "12"))):
            files = self.random_tree(random.Random(seed))
            count = len(files) + (self.tree / "box.tar").exists()
            database = f"{seed}.db"
            self.assay("scan", "tree", "--db", database, "--unpack", "--digest", "md5", exits=(0, 1))
            for form in ["md5sum", "csv", "jsonl", "mets", "premis"]:
                with self.subTest(seed=seed, form=form, names=[file.name for file in files]):
                    self.save(self.assay("export", "--db", database, "--format", form).stdout)
                    self.assertIn(f"Verified: {count} of {count} listed",
                                  self.text("verify", "manifest", "--root", "tree"))

    def test_a_list_cannot_act_on_a_terminal(self):
        self.write("a\x1b[2J", b"1")
        self.assay("scan", "tree", "--digest", "md5")
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        self.assay("export", "--format", "md5sum", stdout=terminal)
        self.assertEqual(os.read(screen, 100).decode().strip(), digest(b"1") + "  a\\x1B[2J")
        self.assertIn("a\x1b[2J", self.text("export", "--format", "md5sum"))
