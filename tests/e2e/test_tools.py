"""--tool: outside checkers."""
import os
import subprocess
import sys
from pathlib import Path

from e2e import ASSAY, EndToEndTest, rules_of, tiff


def is_running(process):
    try:
        return Path("/proc", process, "stat").read_text().split()[2] != "Z"
    except OSError:
        return False


class ToolTest(EndToEndTest):
    def script(self, body, name="checker"):
        path = self.home / name
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return str(path)

    def checked(self, tool, *more, exits=0):
        return self.lines("check", "--format", "jsonl", "--tool", tool, *more, "tree", exits=exits)

    def outcome(self, body, exits, *more):
        (record,) = self.checked(f"*/*={self.script(body)}", *more, exits=exits)
        self.assertIn("sha256", record["digests"])
        return record["status"], record["findings"][-1]["id"], record["findings"][-1]["message"]

    def test_the_exit_status_decides(self):
        self.write("a.tif", tiff())
        self.assertEqual(self.outcome("echo fine", 0), ("valid", "tool.accepted", "checker exited with status 0"))
        self.assertEqual(self.outcome('echo "$1: Eicar"; echo "  FOUND" >&2; exit 1', 1),
                         ("invalid", "tool.rejected", "checker exited with status 1: a.tif: Eicar FOUND"))
        self.assertEqual(self.outcome("echo no daemon; exit 2", 1),
                         ("error", "tool.failed", "checker exited with status 2: no daemon"))
        self.assertEqual(self.outcome("kill -SEGV $$", 1),
                         ("error", "tool.failed", "checker ended with signal SIGSEGV"))

    def test_a_tool_never_improves_a_verdict(self):
        self.write("cut.tif", tiff()[:-3])
        for body in "true", "exit 1", "exit 2":
            self.assertEqual(self.outcome(body, 1)[0], "malformed")
        self.write("cut.tif").unlink()
        self.write("unknown.bin", b"\1\2\3\0" * 9)
        self.assertEqual(self.outcome("true", 0)[0], "unchecked")

    def test_jpylyzer_is_heard_although_it_always_exits_0(self):
        self.write("a.tif", tiff())
        good = self.tree / "good.jp2"
        subprocess.run(["opj_compress", "-n", "1", "-i", self.tree / "a.tif", "-o", good], check=True,
                       capture_output=True)
        self.write("cut.jp2", good.read_bytes()[:-9])
        records = self.checked("image/jp2,image/jpx=jpylyzer", exits=1)
        self.assertEqual([[rule for rule in rules_of(record) if rule.startswith("tool.")] for record in records],
                         [[], ["tool.rejected"], ["tool.accepted"]])

    def test_a_verdict_is_found_after_much_output_and_across_writes(self):
        self.write("a.txt")
        body = "head -c 5000000 /dev/zero; printf '<isValid>Fal'; sleep 0.2; printf 'se</isValid>'"
        self.assertEqual(self.outcome(body, 1), ("invalid", "tool.rejected", "checker reports that isValid is False"))

    def test_names_and_arguments_meet_no_shell(self):
        name = "-rf $(touch hit); 'x' {}\n.txt"
        path = self.write(name)
        self.script('printf "%s\\0" "$@" > seen; cat >> seen')
        self.checked("text/*=./checker 'two words' $HOME ;touch \"hit\" --in={} {}")
        self.assertEqual((self.home / "seen").read_text().split("\0"),
                         ["two words", "$HOME", ";touch", "hit", f"--in={path}", str(path), ""])
        self.assertEqual(list(self.home.rglob("hit")), [])

    def test_a_slow_tool_is_killed_with_all_that_it_started(self):
        self.write("a.txt")
        self.assertEqual(self.outcome("sleep 100 & echo $! > started; wait", 1, "--timeout", "1"),
                         ("error", "tool.failed", "checker was stopped after 1 s"))
        self.wait_until(lambda: not is_running((self.home / "started").read_text().strip()))

    def test_a_tool_ends_with_the_scan(self):
        self.write("a.txt")
        tool = self.script("echo $$ > starting; mv starting started; exec sleep 100")
        with subprocess.Popen([ASSAY, "scan", "-q", "tree", "--tool", f"*/*={tool}"], cwd=self.home) as scan:
            self.wait_until((self.home / "started").exists)
            scan.kill()
        self.wait_until(lambda: not is_running((self.home / "started").read_text().strip()))

    def test_each_of_several_tools_is_recorded_in_a_scan(self):
        self.write("a.txt")
        self.write("b.tif", tiff())
        records = self.scanned("--tool", f"text/plain={self.script('exit 3')}", "--tool", "text/*=false",
                               "--tool", "IMAGE/*=true")
        self.assertEqual({path: (record["status"], rules_of(record)) for path, record in records.items()},
                         {"a.txt": ("invalid", ["tool.rejected", "tool.failed"]),
                          "b.tif": ("valid", ["tool.accepted"])})

    def test_a_file_with_no_usable_path_is_copied_for_the_tool(self):
        folder = os.open(self.tree, os.O_RDONLY)
        for _ in range(20):
            os.mkdir("d" * 250, dir_fd=folder)
            parent, folder = folder, os.open("d" * 250, os.O_RDONLY, dir_fd=folder)
            os.close(parent)
        with open(os.open("deep.TXT", os.O_WRONLY | os.O_CREAT, dir_fd=folder), "w") as file:
            file.write("deep text\n")
        os.close(folder)
        scratch = self.home / "scratch"
        scratch.mkdir()
        self.assay("check", "tree", "--tool", "*/*=" + self.script('cat "$1" > seen; basename "$1" >> seen'),
                   env={**os.environ, "TMPDIR": str(scratch)})
        self.assertEqual(((self.home / "seen").read_text(), os.listdir(scratch)), ("deep text\nfile.txt\n", []))

    def test_bad_values_are_refused(self):
        for value in "true", "image/tiff=", "tiff=true", "*/*='true", "image/tiff,=true":
            self.refused("check", "tree", "--tool", value, saying="--tool takes MIME=COMMAND")
        self.refused("check", "tree", "--tool", "*/*=no-such-checker", saying="no such program")
        self.script("true")
        self.refused("check", "tree", "--tool", "*/*=checker", saying="no such program",
                     env={**os.environ, "PATH": f".::{Path(sys.executable).parent}"})
