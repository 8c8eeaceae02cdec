"""scripts/lint_includes.py, on trees of one file."""
import unittest

from linting import faults_found_by


class LintIncludesTest(unittest.TestCase):
    def lint(self, path, text):
        return faults_found_by("lint_includes.py", path, f"/* The first line. */\n{text}\n")

    def test_an_include_may_not_run_upward(self):
        for low, high in [("io/read", "parsers/core"), ("io/base", "io/os"), ("parsers/formats/a", "parsers/identify"),
                          ("report/compare", "report/views"), ("scanner/jobs", "scanner/library")]:
            self.assertIn(f"{low}/a.c:2: the include of {high}/b.h runs upward",
                          self.lint(f"{low}/a.c", f'#include "{high}/b.h"'))
            self.assertEqual(self.lint(f"{high}/b.c", f'#include "{low}/a.h"'), "")

    def test_peers_may_include_each_other(self):
        self.assertEqual(self.lint("report/views/a.c", '#include "report/export/b.h"'), "")
        self.assertEqual(self.lint("report/export/a.c", '#include "report/views/b.h"'), "")

    def test_the_order_cannot_be_passed_by(self):
        self.assertIn("named from the project's root", self.lint("io/base/a.c", '#include "../os/file.h"'))
        self.assertIn("runs upward", self.lint("io/base/a.c", "#  include <io/os/file.h>"))
        self.assertIn("lies in no folder", self.lint("io/a.c", ""))
        self.assertIn("lies in no folder", self.lint("report/new/a.c", ""))

    def test_only_the_source_files_of_io_os_include_system_headers(self):
        for header in ["unistd.h", "sys/stat.h", "liburing.h"]:
            self.assertIn(f"{header} is a system header", self.lint("io/read/a.c", f"#include <{header}>"))
            self.assertIn(f"{header} is a system header", self.lint("io/os/a.h", f"#include <{header}>"))
            self.assertEqual(self.lint("io/os/a.c", f"#include <{header}>"), "")
            self.assertEqual(self.lint("tests/io/a.c", f"#include <{header}>"), "")
        self.assertEqual(self.lint("io/read/a.c", "#include <stdio.h>\n#include <zlib.h>"), "")

    def test_a_system_call_is_found_without_its_header(self):
        call = "char *real = realpath(path, NULL);"
        self.assertIn("scanner/cli/a.c:4: realpath() calls the system", self.lint("scanner/cli/a.c", f"/*\n*/\n{call}"))
        self.assertEqual(self.lint("io/os/a.c", call), "")
        self.assertEqual(self.lint("scanner/cli/a.c", f'/* {call} */ puts("{call}"); tree->rename(a);'), "")
