"""scripts/lint_sql.py, on trees of one file."""
import unittest

from linting import faults_found_by

FAULTS = {
    'ask("SELECT size FROM state");': "names the private table state",
    'ask("SELECT 1 FROM files f JOIN "\n    "member m");': "names the private table member",
    'ask("SELECT 1 FROM files f, kind_total t");': "names the private table kind_total",
    'ask("SELECT 1 FROM " SQL_STATES);': "uses SQL_STATES",
    'ask("INSERT OR IGNORE INTO mine VALUES (1)");': "runs INSERT OR IGNORE INTO",
    'ask("UPDATE mine SET a = 1");': "runs UPDATE mine SET",
    'ask("DELETE FROM mine");': "runs DELETE FROM",
    'ask("CREATE TEMP VIEW mine AS SELECT 1");': "runs CREATE TEMP VIEW",
    'sqlite3_open("", &connection);': "uses sqlite3_open",
}


class LintSqlTest(unittest.TestCase):
    def lint(self, path, text):
        return faults_found_by("lint_sql.py", path, f"char quote = '\"';\n{text}\n")

    def test_only_the_store_may_write_or_name_a_table(self):
        for code, fault in FAULTS.items():
            self.assertIn(f"report/views/a.c:2: this {fault},", self.lint("report/views/a.c", code))
        self.assertEqual(self.lint("report/store/a.c", "\n".join(FAULTS)), "")

    def test_views_and_comments_are_allowed(self):
        code = 'ask("SELECT rule FROM findings JOIN scans USING (scan_id) ORDER BY path, rule"); /* "DELETE FROM" */'
        self.assertEqual(self.lint("scanner/cli/a.c", code), "")
