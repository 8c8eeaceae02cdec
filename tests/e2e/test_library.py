"""libassay as it is installed: its symbols, its examples, and hosts that make life hard for it."""
import hashlib
import json
import os
import subprocess
import sys
import unittest

from e2e import IS_SANITIZED, SHARED, EndToEndTest, needs_shared, tiff
from embedding import (EXAMPLES, HERE, compile_c, library_folder, module, output_of, python_environment, shared_link,
                       static_link)

# Each is a promise for good: add to these, and never take away.
EXPORTED = {"ASSAY_1": """assay_cancel assay_check_buffer assay_check_descriptor assay_check_path assay_create
    assay_destroy assay_result_digest assay_result_field assay_result_finding assay_result_free assay_result_json
    assay_result_property assay_result_status assay_rule_at assay_scan assay_set assay_version"""}

FORBIDDEN = """fork vfork clone posix_spawn posix_spawnp system popen execv execve execvp exit printf puts putchar
    perror stdout signal sigaction raise kill alarm setrlimit setrlimit64 setlocale setenv chdir umask mallopt"""

TYPED = '<a xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="a.xsd">%s</a>'
SCHEMA = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a" type="int"/></schema>'

# Decimal commas, and an I whose lower case is not i, as in Turkish.
CHARMAP = "<code_set_name> ISO-8859-1\n<escape_char> /\nCHARMAP\n%sEND CHARMAP\n" % "".join(
    f"<U{code:04X}> /x{code:02x}\n" for code in range(256))
LETTERS = [code for code in range(ord("A"), ord("Z") + 1) if code != ord("I")]
LOCALE = """LC_CTYPE
toupper %s
tolower %s
END LC_CTYPE
LC_NUMERIC
decimal_point ","
thousands_sep "."
grouping 3
END LC_NUMERIC
""" % (";".join(f"(<U{code + 32:04X}>,<U{code:04X}>)" for code in LETTERS),
       ";".join(f"(<U{code:04X}>,<U{code + 32:04X}>)" for code in LETTERS))


def symbols(*arguments):
    return {line.split()[-1] for line in output_of("nm", *arguments).splitlines() if len(line.split()) > 1}


class LibraryTest(EndToEndTest):
    def make_tree(self):
        self.write("good.tif", tiff())
        self.write("in/cut.tif", tiff()[:-1])
        self.write("in/a.xsd", SCHEMA)
        self.write("in/good.xml", TYPED % 1)
        self.write("in/bad.xml", TYPED % "one")
        self.write("for-libmagic", b"Rar!\x1a\x07\x01\0" + bytes(range(40)))
        self.write("a.gz", b"\x1f\x8b\x08\0\0\0\0\0\0\3")
        return sorted(str(path.relative_to(self.home)) for path in self.tree.rglob("*") if path.is_file())

    def python(self, *arguments, environment={}, **options):
        """The records that it prints. The library prints nothing."""
        result = subprocess.run([sys.executable, *arguments], env={**python_environment(), **environment},
                                capture_output=True, cwd=self.home, timeout=120, **options)
        self.assertEqual((result.returncode, result.stderr), (0, b""))
        return sorted((json.loads(line) for line in result.stdout.splitlines()), key=lambda record: record["path"])

    def from_the_command(self, *arguments):
        return sorted(self.lines("check", "--format=jsonl", *arguments, exits=(0, 1)), key=lambda each: each["path"])


@unittest.skipIf(IS_SANITIZED, "the sanitizers add symbols and libraries of their own")
class SymbolsTest(unittest.TestCase):
    def test_exactly_the_promised_symbols_are_exported(self):
        versioned = {f"{name}@@{node}" for node, names in EXPORTED.items() for name in names.split()}
        self.assertEqual(symbols("-D", "--defined-only", library_folder() / "libassay.so.1"), versioned | {*EXPORTED})
        self.assertEqual(symbols("-g", "--defined-only", library_folder() / "libassay.a"),
                         {name.split("@")[0] for name in versioned})

    def test_it_needs_nothing_that_would_disturb_a_host(self):
        imported = {name.split("@")[0] for name in symbols("-D", "-u", library_folder() / "libassay.so.1")}
        self.assertIn("pthread_create", imported)
        self.assertEqual(imported & {*FORBIDDEN.split()}, set())
        dynamic = output_of("readelf", "-d", library_folder() / "libassay.so.1")
        self.assertRegex(dynamic, "(?s)libxml2.*NODELETE")
        self.assertNotRegex(dynamic, "mimalloc|sqlite|curl")


class ExamplesTest(LibraryTest):
    def expect_c_example(self, program):
        self.make_tree()
        result = subprocess.run([program, "tree/good.tif", "tree/in"], capture_output=True, text=True, cwd=self.home)
        self.assertEqual((result.returncode, result.stderr), (1, ""))
        self.assertIn(f"valid image/tiff {hashlib.md5(tiff()).hexdigest()} tree/good.tif\n", result.stdout)
        self.assertIn("\n  image.width = 4\n", result.stdout)
        self.assertRegex(result.stdout, r"\nmalformed image/tiff \w+ tree/in/cut.tif\n  error tiff\.")
        self.assertRegex(result.stdout, r"\ninvalid text/xml \w+ tree/in/bad.xml\n")

    def test_the_c_example_with_the_shared_library(self):
        self.expect_c_example(compile_c("shared", "-std=c99", EXAMPLES / "check.c", *shared_link()))

    def test_the_c_example_with_the_static_library_and_names_like_its_inner_ones(self):
        (self.home / "own.c").write_text("int finding, buffer_free, examine, engine_start;\n")
        self.expect_c_example(compile_c("static", EXAMPLES / "check.c", self.home / "own.c", *static_link()))

    def test_the_header_serves_cpp(self):
        (self.home / "host.cc").write_text("#include <assay.h>\nextern \"C\" int puts(const char *);\n"
                                           "int main() { puts(assay_version()); }\n")
        program = compile_c("cpp", self.home / "host.cc", *shared_link(), compiler="c++")
        self.assertEqual("assay " + output_of(program), self.text("--version").splitlines(keepends=True)[0])

    def test_the_python_example_gives_the_records_of_the_command(self):
        files = self.make_tree()
        files.append(str(self.write(b"caf\xe9.txt").relative_to(self.home)))
        (self.tree / "link").symlink_to("good.tif")
        expected = self.from_the_command("tree", "--digest=md5,sha256")
        self.assertEqual(len({record["status"] for record in expected}), 5)
        self.assertEqual(self.python(EXAMPLES / "check.py", "tree"), expected)
        self.assertEqual(self.python(EXAMPLES / "check.py", *files, "tree/link"), expected)
        [piped] = self.python(EXAMPLES / "check.py", "-", input=tiff())
        self.assertEqual((piped["status"], piped["digests"]["sha256"]), ("valid", hashlib.sha256(tiff()).hexdigest()))

    def test_an_exception_in_python_cancels_the_scan(self):
        self.make_tree()
        script = ("import check\n"
                  "def take(record): check.show(record); raise KeyError\n"
                  "try: check.Assay().scan('tree', take)\n"
                  "except KeyError: pass\n")
        self.assertEqual(len(self.python("-c", script)), 1)


class HostTest(LibraryTest):
    CHECK_BOTH_WAYS = ("import check, sys\n"
                       "def take(record): check.show(record), check.show(assay.check_path(record['path']))\n"
                       "with check.Assay(deep='yes') as assay: assay.scan(sys.argv[1], take)\n")

    def expect_as_the_command(self, script, tree, **options):
        twice = [record for record in self.from_the_command("--deep", tree) for _ in range(2)]
        self.assertEqual(self.python("-c", script, tree, **options), twice)

    def test_a_locale_changes_no_result_and_is_left_as_it_was(self):
        (self.home / "charmap").write_text(CHARMAP)
        (self.home / "source").write_text(LOCALE)
        subprocess.run(["localedef", "-c", "-f", "./charmap", "-i", "./source", "./odd"], cwd=self.home,
                       capture_output=True)  # it fails for the categories that are left out
        self.write("page.html", '<!DOCTYPE HTML PUBLIC "-//w3c//dtd html 4.01 transItIonal//en"><title>a</title><p>')
        self.write("a.tif", tiff().replace(b"\x2c\1\0\0\1\0\0\0", b"\x2d\1\0\0\2\0\0\0"))
        script = ("import locale\n"
                  "locale.setlocale(locale.LC_NUMERIC, 'odd'), locale.setlocale(locale.LC_CTYPE, 'odd')\n"
                  + self.CHECK_BOTH_WAYS + "assert locale.localeconv()['decimal_point'] == ','\n")
        self.expect_as_the_command(script, "tree", environment={"LOCPATH": str(self.home)})
        self.assertEqual(self.from_the_command("tree/a.tif")[0]["properties"]["image.x_resolution"], 150.5)

    def test_a_broken_file_of_magic_prints_nothing(self):
        self.make_tree()
        (self.home / ".magic").write_text("0 nonsense\n")
        self.expect_as_the_command(self.CHECK_BOTH_WAYS, "tree", environment={"HOME": str(self.home)})
        self.assertEqual(self.from_the_command("tree/a.gz")[0]["mime"], "application/gzip")

    @needs_shared
    def test_it_is_silent_on_damaged_files_in_a_thread_with_the_stated_stack(self):
        for suite, pattern in ("jhove", "*.tif"), ("jhove", "*.jpg"), ("pdf-handbuilt", "*.pdf"), ("jpylyzer", "*.jp2"):
            paths = sorted(path for path in (SHARED / "corpus" / suite).rglob(pattern) if path.stat().st_size < 30000)
            self.assertTrue(paths)
            for number, path in enumerate(paths[:15]):
                content = path.read_bytes()
                self.write(f"{number}{path.suffix}", content[:len(content) // 2] + bytes(64) + content[-999:])
        script = ("import threading\n"
                  f"threading.stack_size({(8 if IS_SANITIZED else 1) << 20})\n"
                  f"threading.Thread(target=exec, args=[{self.CHECK_BOTH_WAYS!r}, {{}}]).start()\n")
        self.expect_as_the_command(script, "tree")

    def starve(self, how):
        files = self.make_tree()
        # Its directory lies behind the first chunk, and so is read out of turn.
        far = bytearray(tiff(1300, 1300))
        far += far[8:8 + 2 + 12 * 12 + 4]
        far[4:8] = (len(far) - 150).to_bytes(4, "little")
        files.append(str(self.write("far.tif", far).relative_to(self.home)))
        wraps = "-Wl" + "".join(f",--wrap={name}" for name in "malloc calloc realloc aligned_alloc strdup".split())
        host = compile_c("starved", f"-I{HERE.parents[1]}", HERE / "starved_host.c", wraps, *static_link())
        result = subprocess.run([host, how, module(EXAMPLES / "qoi.c"), "tree", *files], capture_output=True, text=True,
                                cwd=self.home, timeout=300, env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return int(result.stdout)

    @unittest.skipIf(IS_SANITIZED, "ASan cannot run under RLIMIT_AS")
    def test_under_a_memory_limit_a_call_fails_or_is_right(self):
        self.assertGreater(self.starve("limit"), 10)

    def test_when_one_allocation_fails_a_call_fails_or_is_right(self):
        """ASSAY_STRIDE=1 tries every allocation, which takes long."""
        self.assertGreater(self.starve(os.environ.get("ASSAY_STRIDE", "13")), 20)
