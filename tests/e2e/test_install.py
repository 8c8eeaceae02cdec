"""What `cmake --install` gives: the library's package files, the manual page, the completions and the nightly audit."""
import hashlib
import os
import pty
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from e2e import ASSAY, IS_SANITIZED, NOBODY, PROJECT, EndToEndTest, tiff

PROGRAM = r"""
#include <assay.h>
#include <stdio.h>
int main(int count, char **arguments)
{
    struct assay_result *result;
    return count != 2 || assay_check_path(assay_create(), arguments[1], &result) ||
           printf("%s %s", assay_result_field(result, "status"), assay_result_digest(result, "sha256")) < 0;
}
"""

CONSUMER = """
cmake_minimum_required(VERSION 3.20)
project(consumer C)
find_package(assay 0.1 REQUIRED)
foreach(kind assay static)
  add_executable(with_${kind} main.c)
  target_link_libraries(with_${kind} assay::${kind})
endforeach()
"""

# What is typed before a tab, and the words that then stand after `assay`.
COMPLETIONS = {
    "sca": "scan",
    "--v": "--version",
    "help veri": "help verify",
    "scan --resu": "scan --resume",
    "check --resu": "check --resu",
    "scan --io ur": "scan --io uring",
    "scan --io=pr": "scan --io=pread",
    "scan --digest md5,sha5": "scan --digest md5,sha512",
    "scan --fail-on mal": "scan --fail-on malformed",
    "scan --jobs tr": "scan --jobs tr",
    "scan --deep tree/m": "scan --deep 'tree/my page.tif'",
    "scan tree --db=ba": "scan tree --db=base.db",
    "scan -- --resu": "scan -- --resu",
    "check --schemas ba": "check --schemas ba",
    "check --as matr": "check --as matroska",
    "diff --format c": "diff --format csv",
    "export --format sha2": "export --format sha256sum",
    "export -o ba": "export -o base.db",
    "report dup": "report duplicates",
    "report --db base.db dup": "report --db base.db duplicates",
    "report problems jpeg.missing-end-m": "report problems jpeg.missing-end-marker",
    "report summary ba": "report summary ba",
    "explain jpeg.missing-end-m": "explain jpeg.missing-end-marker",
    "report --status valid,ma": "report --status valid,malformed",
    "export --type image/ti": "export --type image/tiff",
    "jhove -m TI": "jhove -m TIFF-hul",
    "jhove -k -h x": "jhove -k -h xml",
    "sf -js": "sf -json",
    "sf -hash sha2": "sf -hash sha256",
    "jhove -k ba": "jhove -k base.db",
    "rules ai": "rules aiff",
}


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert result.returncode == 0, result
    return result


@unittest.skipIf(IS_SANITIZED, "these test the installed files, not the C")
class InstallTest(EndToEndTest):
    @classmethod
    def setUpClass(cls):
        cls.place = Path(tempfile.mkdtemp()).resolve()
        cls.addClassCleanup(shutil.rmtree, cls.place)
        cls.place.chmod(0o755)
        cls.prefix = cls.place / "prefix"
        cls.stage = cls.place / "stage"
        run("cmake", "--install", Path(ASSAY).parent, "--prefix", cls.prefix, env={**os.environ, "DESTDIR": cls.stage})
        cls.staged = cls.stage / cls.prefix.relative_to("/")
        cls.was_prefix_written = cls.prefix.exists()
        shutil.copytree(cls.staged, cls.prefix, symlinks=True)

    def options_by_command(self):
        commands = re.findall(r"^  ([a-z]+)  ", self.text("--help"), re.MULTILINE)
        self.assertGreater(len(commands), 10)
        return {name: re.findall(r"^ +(?:-\w, )?(--[a-z0-9-]+)", self.text("help", name), re.MULTILINE)
                for name in commands}

    def test_all_goes_under_destdir_and_the_prefix(self):
        self.assertFalse(self.was_prefix_written)
        self.assertEqual([path for path in self.stage.rglob("*")
                          if not path.is_relative_to(self.staged) and path not in self.staged.parents], [])
        for path in self.staged.rglob("*"):
            if path.is_file():
                self.assertNotIn(bytes(self.stage), path.read_bytes(), path)

    def test_the_stand_ins_run_from_a_folder_of_their_own(self):
        self.assertEqual(os.listdir(self.staged / "bin"), ["assay"])
        folder = self.staged / "libexec/assay/compat"
        self.assertEqual({link.name: link.resolve() for link in folder.iterdir()},
                         dict.fromkeys(["jhove", "mediaconch", "sf"], self.staged / "bin/assay"))
        output = run("jhove", "-m", "TIFF-hul", self.write("page.tif", tiff()), env={"PATH": str(folder)}).stdout
        self.assertIn("Status: Well-Formed and valid", output)

    def test_policies_and_docs(self):
        self.write("page.tif", tiff())
        policies = sorted((self.prefix / "share/assay/policies").iterdir())
        self.assertEqual([path.name for path in policies], sorted(os.listdir(PROJECT / "docs/policies")))
        self.assertIn("TIFF masters", self.text("check", "tree", *(f"--policy={path}" for path in policies)))
        docs = self.prefix / "share/doc/assay"
        for name in ["LICENSE", *re.findall(r"\]\((docs/[^)#]+)", (docs / "README.md").read_text())]:
            self.assertTrue((docs / name).exists(), name)

    def assert_checks_a_file(self, program, is_shared):
        """Each is linked against the staged copy, which is not where the prefix said that it would be."""
        self.assertEqual("libassay.so.1" in run("readelf", "--dynamic", program).stdout, is_shared)
        cut = tiff()[:-1]
        folder = next(self.staged.rglob("libassay.a")).parent
        output = run(program, self.write("cut.tif", cut), env={"LD_LIBRARY_PATH": folder}).stdout
        self.assertEqual(output, f"malformed {hashlib.sha256(cut).hexdigest()}")

    def test_pkg_config(self):
        def flags(*arguments):
            """Our file alone is in sight, as on a machine without the -dev packages of what the library uses."""
            variables = {"PATH": os.environ["PATH"], "PKG_CONFIG_LIBDIR": next(self.staged.rglob("pkgconfig"))}
            return run("pkg-config", *arguments, "assay", env=variables).stdout
        source = self.write("main.c", PROGRAM)
        self.assertEqual(flags("--modversion").strip(), self.text("--version").split()[1])
        self.assertIn(f"-I{self.staged}", flags("--cflags"))
        run("cc", source, *flags("--cflags", "--libs").split(), "-o", self.home / "shared")
        self.assert_checks_a_file(self.home / "shared", is_shared=True)
        static = flags("--cflags", "--libs", "--static").replace("-lassay", "-l:libassay.a")
        run("cc", source, *static.split(), "-o", self.home / "static")
        self.assert_checks_a_file(self.home / "static", is_shared=False)

    def test_find_package(self):
        self.write("main.c", PROGRAM)
        self.write("CMakeLists.txt", CONSUMER)
        run("cmake", "-G", "Ninja", "-S", self.tree, "-B", self.home / "build", f"-DCMAKE_PREFIX_PATH={self.staged}")
        run("cmake", "--build", self.home / "build")
        self.assertNotIn(f" {self.prefix}", (self.home / "build/build.ninja").read_text())
        self.assert_checks_a_file(self.home / "build/with_assay", is_shared=True)
        self.assert_checks_a_file(self.home / "build/with_static", is_shared=False)

    def test_manual_page_holds_all_the_help(self):
        page = run("groff", "-man", "-ww", "-Tutf8", "-P-cbou", self.prefix / "share/man/man1/assay.1")
        self.assertEqual(page.stderr, "")
        for command in self.options_by_command():
            section = re.search(rf"^   {command}\n(.*?)^ {{0,3}}\S", page.stdout, re.MULTILINE | re.DOTALL)[1]
            wanted = self.text("help", command).replace("Usage:", "", 1).replace("Options:", "", 1)
            self.assertEqual(section.split(), wanted.split())

    def assert_completes(self, shell, setup):
        """Types each line into a shell on a terminal, and has a function write down the words that it became."""
        self.write("my page.tif")
        (self.home / "base.db").touch()
        results = self.home / "results"
        results.touch()
        terminal, its_end = pty.openpty()
        variables = {"PATH": f"{self.prefix}/bin:/usr/bin:/bin", "HOME": self.home, "TERM": "xterm"}
        process = subprocess.Popen(["setsid", "--ctty", *shell], stdin=its_end, stdout=its_end, stderr=its_end,
                                   cwd=self.home, env=variables)
        for cleanup in (lambda: os.close(terminal), lambda: os.close(its_end), process.wait, process.kill):
            self.addCleanup(cleanup)
        os.set_blocking(terminal, False)

        def answer(keys):
            def has_answered():
                try:
                    os.read(terminal, 1 << 16)
                except BlockingIOError:
                    pass
                return results.read_text().endswith("\n")
            results.write_text("")
            os.write(terminal, keys.encode())
            self.wait_until(has_answered)
            return results.read_text().split("|")[1:-1]

        answer(f"{setup}; note() {{ {{ printf '%s|' \"$@\"; echo; }} >>results; }}; note\n")
        found = {typed: answer(f"assay {typed}\t\x01note \n") for typed in COMPLETIONS}
        self.assertEqual(found, {typed: shlex.split(words) for typed, words in COMPLETIONS.items()})

    def test_bash_completes(self):
        setup = f"XDG_DATA_DIRS={self.prefix}/share; . /usr/share/bash-completion/bash_completion"
        self.assert_completes(["bash", "--norc", "-i"], setup)

    def test_zsh_completes(self):
        setup = (f"fpath=({self.prefix}/share/zsh/site-functions $fpath); autoload compinit; compinit -uD; bindkey -e; "
                 "zstyle ':completion:*' insert-tab false")
        self.assert_completes(["zsh", "-fi"], setup)

    def test_every_option_is_offered(self):
        script = 'source "$0"; _assay_choose -- assay "$1"; printf "%s\\n" "${entries[@]%%:*}"'
        for command, options in self.options_by_command().items():
            offered = run("bash", "-c", script, self.prefix / "share/bash-completion/completions/assay", command).stdout
            self.assertEqual([word for word in offered.split() if word.startswith("--")], options)

    def test_units_are_sound_and_not_enabled(self):
        units = sorted((self.prefix / "lib/systemd/system").iterdir())
        self.assertEqual([unit.name for unit in units], ["assay-audit.service", "assay-audit.timer"])
        result = run("systemd-analyze", "verify", "--man=no", *units)
        self.assertNotIn("assay", result.stdout + result.stderr)

    def set_audit(self, line=""):
        example = (self.prefix / "share/assay/assay-audit.conf").read_text()
        (self.home / "settings").write_text(f"{example}\nCOLLECTIONS=([main]={self.tree})\n{line}\n")

    def audit(self, exits=0, wrapper=()):
        """Runs the unit's command, and returns its complaints."""
        unit = (self.prefix / "lib/systemd/system/assay-audit.service").read_text()
        program, _ = shlex.split(re.search(r"^ExecStart=(.*)", unit, re.MULTILINE)[1])
        result = subprocess.run([*wrapper, program, self.home / "settings"], capture_output=True, text=True, cwd="/",
                                env={**os.environ, "STATE_DIRECTORY": self.home / "state"}, timeout=120)
        self.assertEqual(result.returncode, exits, result)
        return result.stderr

    def alarms(self):
        return self.sql("SELECT kind, path FROM alarms ORDER BY 1, 2", database="state/main.db")

    def corrupt(self, path):
        status = path.stat()
        path.write_bytes(path.read_bytes()[:-1] + b"\1")
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

    def test_audit_fails_until_damage_is_dealt_with(self):
        page, gone = self.write("page.tif", tiff()), self.write("gone.tif", tiff(5))
        self.write("notes.txt")
        self.set_audit()
        self.audit()
        self.write("notes.txt", "an edit is no alarm\n")
        self.audit()
        self.corrupt(page)
        gone.unlink()
        for _ in range(2):
            self.assertIn("ALARM", self.audit(exits=1))
            self.assertEqual(self.alarms(), [("corrupted", "page.tif"), ("removed", "gone.tif")])
        self.assay("accept", "page.tif", "gone.tif", "--note", "meant", "--db", "state/main.db", "--collection", "main")
        self.audit()

    def test_audit_keeps_the_alarm_files_of_an_older_version(self):
        self.write("page.tif", tiff())
        self.set_audit("ALARMS=()")
        old = self.write("../state/alarms/main-2026-01-01-abcd.jsonl", '{"path":"a","change":"corrupted"}\n')
        self.assertIn(old.name, self.audit(exits=1))
        old.unlink()
        self.audit()

    def test_audit_knows_of_a_scan_that_it_did_not_run(self):
        page = self.write("page.tif", tiff())
        self.set_audit()
        self.audit()
        self.corrupt(page)
        self.assay("scan", "tree", "--db", "state/main.db")
        self.audit(exits=1)
        self.assertEqual(self.alarms(), [("corrupted", "page.tif")])

    def test_audit_keeps_its_starting_point_while_a_collection_is_away(self):
        page = self.write("page.tif", tiff())
        self.set_audit(f"COLLECTIONS[other]={self.write('other/a.txt').parent.rename(self.home / 'other')}")
        self.audit()
        self.tree.rename(self.home / "away")
        self.assertIn("main: the scan exited 2", self.audit(exits=1))
        self.tree.mkdir()
        self.assertIn("is it mounted?", self.audit(exits=1))
        self.assertEqual(self.sql("SELECT count(*) FROM scans", database="state/other.db"), [(3,)])
        (self.home / "away").rename(self.tree)
        self.corrupt(page)
        self.audit(exits=1)
        self.assertEqual(self.alarms(), [("corrupted", "page.tif")])

    def test_audit_settings(self):
        self.assertIn("cannot read the settings", self.audit(exits=2))
        self.write("cut.tif", tiff()[:-1])
        for line, exits, saying in [("COLLECTIONS=()", 2, "names no collection"),
                                    ("COLLECTIONS=([../a]=/b)", 2, "no plain name"),
                                    ("ALARMS=(corupted)", 2, "no kind of change"),
                                    ("SCAN_OPTIONS=(--fail-on invalid)", 1, "the scan exited 1")]:
            self.set_audit(line)
            self.assertIn(saying, self.audit(exits=exits))
        self.set_audit("ALARMS=(added)")
        self.write("new.txt")
        self.audit(exits=1)
        self.assertEqual(self.alarms(), [("added", "new.txt")])

    @unittest.skipUnless(os.geteuid() == 0, "only root can take on the unit's rights")
    def test_audit_reads_private_files_with_the_rights_of_the_unit(self):
        self.write("private/page.tif", tiff()).chmod(0o600)
        self.set_audit()
        (self.home / "state").mkdir()
        os.chown(self.home / "state", NOBODY, NOBODY)
        wrapper = ["setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups", "--no-new-privs",
                   "--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"]
        if subprocess.run([*wrapper, "true"], capture_output=True).returncode:
            self.skipTest("this container withholds CAP_DAC_READ_SEARCH")
        self.home.chmod(0o755)
        self.tree.chmod(0o700)
        self.audit(wrapper=wrapper)
        self.assertEqual(self.exported("--db", "state/main.db")["private/page.tif"]["status"], "valid")
