"""Runs a folder's unittest tests, several at a time, as many of them wait.

Usage: run_parallel.py FOLDER [MODULE...]
"""
import io
import multiprocessing
import os
import sys
import unittest


def flatten(suite):
    return [test for item in suite for test in (flatten(item) if isinstance(item, unittest.TestSuite) else [item])]


def run(index):
    output = io.StringIO()
    result = unittest.TextTestRunner(output).run(unittest.TestSuite(GROUPS[index]))
    for test, reason in result.skipped:
        print(f"skipped {test.id()}: {reason}", flush=True)
    if not result.wasSuccessful():
        print(output.getvalue(), flush=True)
    failed = len({getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors})
    return max(result.testsRun - failed - len(result.skipped), 0), failed, len(result.skipped)


def groups_of(tests):
    """Tests that share a class's set-up stay together."""
    groups = {}
    for test in tests:
        is_shared = type(test).setUpClass.__func__ is not unittest.TestCase.setUpClass.__func__
        groups.setdefault(type(test) if is_shared else test.id(), []).append(test)
    return list(groups.values())


PATTERNS = [f"{module}.py" for module in sys.argv[2:]] or ["test*.py"]
GROUPS = groups_of(flatten(unittest.TestLoader().discover(sys.argv[1], pattern) for pattern in PATTERNS))

if __name__ == "__main__":
    with multiprocessing.get_context("fork").Pool(2 * len(os.sched_getaffinity(0))) as pool:
        passed, failed, skipped = map(sum, zip(*pool.imap_unordered(run, range(len(GROUPS)))))
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    sys.exit(failed > 0 or passed == 0)
