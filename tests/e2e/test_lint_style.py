"""scripts/lint_style.py, on trees of one file."""
import unittest

from linting import faults_found_by


class LintStyleTest(unittest.TestCase):
    def lint(self, code):
        return faults_found_by("lint_style.py", "io/base/a.c", f"/* a ? b ? */\n{code}\n")

    def test_clever_conditionals_are_found(self):
        self.assertIn("a.c:2: conditionals are chained", self.lint("x = a ? 1 : b ? 2 : 3;"))
        self.assertIn("a.c:2: a conditional chooses the function", self.lint("(a ? f : g)(x);"))

    def test_plain_ones_pass(self):
        self.assertEqual(self.lint('f(a ? 1 : 2, b ? "?" : g(c ? 3 : 4));\nx = a ? 1 : 2;'), "")
