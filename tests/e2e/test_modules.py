"""--module: the guide's QOI module, the first release's BMP module, and one that tries the interface's guards."""
import json
import shutil
import struct
import sys

from e2e import PROJECT, EndToEndTest, rules_of, tiff
from embedding import EXAMPLES, HERE, module, output_of, python_environment


def bmp_module():
    return str(module(HERE / "released_bmp.c"))


def probe_module(**changes):
    return str(module(HERE / "probe_module.c", f"-I{PROJECT}", "-D_GNU_SOURCE",
                      *(f"-D{name}={json.dumps(value)}" for name, value in changes.items())))


def bmp(width=2, height=2, planes=1, depth=24, compression=0, palette=b"", pixels=bytes(16), header_size=40):
    offset = 14 + header_size + len(palette)
    header = struct.pack("<IiiHHIIiiII", header_size, width, height, planes, depth, compression, len(pixels), 0, 0,
                         len(palette) // 4, 0).ljust(header_size, b"\0")
    return b"BM" + struct.pack("<III", offset + len(pixels), 0, offset) + header + palette + pixels


class ModuleTest(EndToEndTest):
    def checked(self, *arguments):
        records = self.lines("check", "tree", "--format=jsonl", *arguments, exits=(0, 1))
        return {record["path"].removeprefix("tree/"): record for record in records}

    def verdicts(self, *arguments):
        return {name: (record["status"], *rules_of(record)) for name, record in self.checked(*arguments).items()}


class BmpTest(ModuleTest):
    def test_imagemagicks_bitmaps_are_valid_and_malformed_when_cut(self):
        kinds = {"core": ["BMP2:"], "rgb": ["BMP3:"], "v5": ["BMP:"], "alpha": ["-alpha", "set", "BMP:"],
                 "bilevel": ["-monochrome", "BMP3:"], "sixteen": ["-colors", "16", "BMP3:"],
                 "565": ["-define", "bmp:subtype=RGB565", "BMP:"], "core-palette": ["-colors", "16", "BMP2:"],
                 "runs": ["-colors", "100", "-compress", "RLE", "BMP3:"]}
        steps = [step for name, (*settings, writer) in kinds.items()
                 for step in ["(", "+clone", *settings, "-write", f"{writer}{self.tree}/{name}.bmp", "+delete", ")"]]
        output_of("convert", "-respect-parentheses", "rose:", *steps, "null:")
        records = self.checked("--module", bmp_module(), "--deep")
        self.assertEqual(len(records), len(kinds))
        for name, record in records.items():
            self.assertEqual((record["status"], record["mime"], record["findings"]), ("valid", "image/bmp", []), name)
            self.assertEqual((record["properties"]["image.width"], record["properties"]["image.height"]), (70, 46))
        self.assertEqual({record["version"] for record in records.values()}, {"2.0", "3.0", "5.0"})
        self.assertEqual(records["runs.bmp"]["properties"]["image.compression"], "RLE8")

        for name in records:
            content = (self.tree / name).read_bytes()
            for size in 0, 1, 13, 17, 25, 60, len(content) // 2, len(content) - 1:
                self.write(f"{size}-{name}", content[:size])
        for name, verdict in self.verdicts("--module", bmp_module()).items():
            self.assertEqual(verdict[0] == "malformed" and "bmp.truncated" in verdict, name not in records, name)

    def test_each_rule_has_its_fault(self):
        def runs(pixels):
            return bmp(depth=8, compression=1, palette=bytes(4), pixels=pixels)
        cases = {
            "good": (bmp(), "valid"),
            "top-down": (bmp(height=-2), "valid"),
            "runs": (runs(b"\2\0\0\0\0\3\0\1\0\0\0\1"), "valid"),
            "planes": (bmp(planes=2), "malformed", "bmp.bad-header"),
            "depth": (bmp(depth=99), "malformed", "bmp.bad-header"),
            "huge": (bmp(2 ** 31 - 1, -2 ** 31, depth=32), "malformed", "bmp.truncated"),
            "no-palette": (bmp(depth=8), "malformed", "bmp.bad-offset"),
            "endless": (runs(b"\2\0\0\0"), "malformed", "bmp.bad-runs"),
            "longer": (bmp() + b"\0", "valid", "bmp.wrong-size"),
            "os2": (bmp(header_size=64), "well-formed", "bmp.unknown-kind"),
            "text": (b"BMW makes cars, and has done for long.\n", "valid"),
            "misnamed.gif": (bmp(), "valid", "file.extension-mismatch"),
        }
        for name, (content, *_) in cases.items():
            self.write(name, content)
        self.assertEqual(self.verdicts("--module", bmp_module(), "--deep"),
                         {name: tuple(verdict) for name, (_, *verdict) in cases.items()})
        shallow = self.verdicts("--module", bmp_module() + ":any-size")
        self.assertEqual((shallow["longer"], shallow["endless"]), (("valid",), ("valid",)))
        self.assertEqual(self.verdicts()["good"], ("valid",))

    def test_the_describing_commands_know_it(self):
        loading = ["--module", bmp_module()]
        [described] = self.lines("formats", "bmp", "--format=jsonl", *loading)
        self.assertEqual((described["version"], described["extensions"]), ("1", ["bmp", "dib"]))
        self.assertIn("BMP (module bmp, version 1)", self.text("formats", *loading))
        self.assertEqual(len(self.lines("rules", "bmp", "--format=jsonl", *loading)), 6)
        self.assertIn("Bitmap Storage", self.text("explain", "bmp.truncated", *loading))
        outline = self.text("dump", self.write("a.bmp", bmp()), *loading)
        self.assertRegex(outline, "(?s)file header.*info header.*pixels")

    def test_a_scan_keeps_its_findings_for_commands_without_the_module(self):
        self.write("cut.bmp", bmp()[:-1])
        self.assertIn("bmp.truncated", rules_of(self.scanned("--module", bmp_module())["cut.bmp"]))
        self.assertIn("bmp.truncated", self.text("report", "problems"))

    def test_it_stands_in_for_the_built_in_module_of_its_name(self):
        self.write("os2.rle", bmp(header_size=64))
        self.assertEqual(self.verdicts(), {"os2.rle": ("valid",)})
        self.assertEqual(self.verdicts("--module", bmp_module()), {"os2.rle": ("well-formed", "bmp.unknown-kind")})
        self.assertEqual(self.text("formats", "--module", bmp_module()).count("(module bmp,"), 1)

    def test_the_guides_module_counts_pixels(self):
        header, end = b"qoif" + struct.pack(">IIBB", 3, 2, 3, 0), bytes(7) + b"\1"
        good = header + b"\xFE\1\2\3\x80\x88\xC3" + end
        cases = {"good": (good, "valid"), "cut": (good[:-1], "malformed", "qoi.truncated"),
                 "long": (header + b"\xC6" + end, "malformed", "qoi.bad-chunks"),
                 "channels": (good[:12] + b"\5" + good[13:], "malformed", "qoi.bad-header"),
                 "longer": (good + b"x", "valid", "qoi.trailing-data")}
        for name, (content, *_) in cases.items():
            self.write(name, content)
        loading = str(module(EXAMPLES / "qoi.c"))
        self.assertEqual(self.verdicts("--module", loading), {name: case[1:] for name, case in cases.items()})
        self.assertEqual(self.verdicts("--module", loading + ":any-size")["longer"], ("valid",))

    def test_a_bare_name_is_a_path_and_never_a_search(self):
        shutil.copy(bmp_module(), self.home / "libz.so.1")
        self.assertIn("BMP", self.text("formats", "--module", "libz.so.1"))
        self.refused("formats", "--module", "libz.so.1", cwd=self.tree, saying="libz.so.1: No such file")

    def test_the_guide_quotes_the_module(self):
        source = " ".join((EXAMPLES / "qoi.c").read_text().split())
        blocks = [part.split("```")[0] for part in (PROJECT / "docs" / "modules.md").read_text().split("```c\n")[1:]]
        self.assertTrue(blocks)
        for block in blocks:
            self.assertIn(" ".join(block.split()), source)


class InterfaceTest(ModuleTest):
    def test_the_services_on_a_file_that_streams(self):
        body = b"\1\2\1\2" + b"\3" * 5_000_000
        self.write("a", b"PROBEs" + body)
        record = self.checked("--module", probe_module() + ":a:b")["a"]
        self.assertEqual(record["properties"], {"probe.parameter": "a:b", "probe.numbers": [0x102, 0x201],
                                                "probe.bounded": True, "probe.sum": sum(body), "probe.half": 0.5,
                                                "probe.texts": ["é"]})
        self.assertEqual([record[field] for field in ("status", "format", "mime", "puid", "profiles")],
                         ["invalid", "Other", "application/x-other", "x-fmt/0", ["Plain"]])
        [finding] = record["findings"]
        self.assertEqual((finding["id"], finding["aliases"], finding["offset"]), ("probe.bad", ["OTHER-7"], 6))
        self.assertNotIn("\x1b", finding["message"])

    def test_a_crash_or_a_misuse_costs_one_file(self):
        for letter in "cdmrx":
            self.write(letter, "PROBE" + letter)
        records = self.scanned("--module", probe_module(), exits=1)
        self.assertEqual({name: (record["status"], *rules_of(record)) for name, record in records.items()},
                         {"c": ("error", "file.crashed"), "d": ("valid",), "m": ("error", "file.limit"),
                          "r": ("error", "file.crashed"), "x": ("valid",)})
        self.assertEqual((records["d"]["mime"], records["x"]["mime"]), ("text/plain", "application/x-probe"))

    def test_it_wins_a_tie_with_ours_unless_only_ours_lists_the_extension(self):
        for name in "a", "a.probe", "a.tif":
            self.write(name, tiff())
        records = self.checked("--module", probe_module(SIGNATURE="II*"))
        self.assertEqual([records[name]["format"] for name in ("a", "a.probe", "a.tif")], ["Probe", "Probe", "TIFF"])

    def test_what_is_wrong_with_a_module_is_named(self):
        renamed = module(HERE / "probe_module.c", f"-I{PROJECT}", "-D_GNU_SOURCE", "-Dassay_module_descriptor=other")
        cases = [(probe_module(INTERFACE=2), "written for module interface 2"),
                 (renamed, "does not export assay_module_descriptor"),
                 (probe_module(NAME="My Format"), "the name 'My Format' is not"),
                 (probe_module(NAME="file"), "the name 'file' is taken"),
                 (probe_module(VERSION="1\n"), "`version` of the descriptor is not one line"),
                 (probe_module(SECOND_RULE="tiff.bad"), "the id of rule 1, 'tiff.bad', is not 'probe.'"),
                 (probe_module(SECOND_RULE="probe.note"), "two rules have the id probe.note"),
                 (probe_module(CLAUSE=""), "probe.bad has no `clause`"),
                 (probe_module() + ":\t", "the parameter is not one line"),
                 (bmp_module() + ":quick", "refuses the parameter 'quick': the only one is any-size"),
                 (self.write("text.so"), "cannot be loaded as a shared object"),
                 (self.tree, "not a regular file")]
        for argument, saying in cases:
            self.refused("scan", "tree", "--module", argument, saying=saying)
        self.refused("formats", "--module", bmp_module(), "--module", bmp_module(), saying="'bmp' is taken")
        self.assertFalse((self.home / "assay.db").exists())

    def test_each_handle_of_the_library_has_its_own(self):
        script = ("import check, json, sys\n"
                  "handles = [check.Assay(module=sys.argv[1] + ':' + name) for name in 'ab'] + [check.Assay()]\n"
                  "print(json.dumps([each.check_bytes(b'PROBE', '')['properties'] for each in handles]))\n")
        found = json.loads(output_of(sys.executable, "-c", script, probe_module(), env=python_environment()))
        self.assertEqual([properties.get("probe.parameter") for properties in found], ["a", "b", None])

    def test_the_library_reports_a_file_that_changes_while_it_is_read(self):
        path = self.write("a", "PROBEw")
        script = "import check, sys; check.show(check.Assay(module=sys.argv[1]).check_path(sys.argv[2]))"
        record = json.loads(output_of(sys.executable, "-c", script, f"{probe_module()}:{path}", path,
                                      env=python_environment()))
        self.assertEqual((record["status"], rules_of(record), record["digests"]), ("error", ["file.changed"], {}))


class CommandsTest(ModuleTest):
    def test_as_finds_a_module_that_is_named_after_it(self):
        self.write("a.txt")
        verdicts = self.verdicts("--as", "bmp", "--module", bmp_module())
        self.assertEqual(verdicts, {"a.txt": ("malformed", "bmp.truncated")})

    def test_changed_and_diff_go_by_version_and_parameter(self):
        self.write("a", "PROBE")
        self.write("b.txt")
        self.write("c.tif", tiff())

        def carried(*loading):
            return sorted(name for name, record in self.scanned("--changed", *loading).items() if "carried" in record)
        self.assertEqual(carried(), [])
        self.assertEqual(carried("--module", probe_module()), [])
        self.assertEqual(carried("--module", probe_module()), ["a", "b.txt", "c.tif"])
        self.assertEqual(carried("--module", probe_module() + ':"x'), [])
        self.assertEqual(carried("--module", probe_module(VERSION="2") + ':"x'), [])
        [(modules,)] = self.sql("SELECT modules FROM scans ORDER BY scan_id DESC LIMIT 1")
        self.assertEqual(json.loads(modules)["probe"], '2:"x')

        self.write("a", "PROBEs1234")
        self.scanned()
        self.scanned("--module", probe_module(VERSION="2"))
        self.assertIn("module probe 2", self.text("diff", exits=(0, 1)))

    def test_resume_goes_by_version(self):
        self.write("a", "PROBE")
        for version, saying in ("1", b""), ("1", b"resuming"), ("2", b"other options or modules"):
            shutil.copy(probe_module(VERSION=version), self.home / "probe.so")
            self.assertIn(saying, self.assay("scan", "tree", "--resume", "--module", "probe.so").stderr)
            self.sql("UPDATE scan SET finished = NULL")

    def test_a_policy_names_its_properties_and_rules(self):
        (self.home / "policy.xml").write_text("""<policy>
            <rule value="bmp.top_down" operator="must not exist" level="warn"/>
            <findings><override id="bmp.wrong-size" level="fail"/></findings></policy>""")
        self.write("a.bmp", bmp())
        self.write("long.bmp", bmp() + b"\0")
        self.write("a.tif", tiff())
        self.scanned("--module", bmp_module())
        for command in ["check", "tree", "--policy"], ["policy"]:
            result = self.assay(*command, "policy.xml", "--module", bmp_module(), "--format=jsonl", exits=1)
            records = sorted(map(json.loads, result.stdout.splitlines()), key=lambda record: record["path"])
            self.assertEqual([record["policies"][0]["outcome"] for record in records], ["warn", "pass", "fail"])
            self.assertEqual(result.stderr, b"")
