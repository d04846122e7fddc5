# SPDX-License-Identifier: GPL-2.0
"""Usage: STRMATCH=PROGRAM run.py GLOB

Run the tests in the files that GLOB names, and end with their count.
"""
import os
import sys
import unittest


def main() -> int:
    suite = unittest.defaultTestLoader.discover(os.path.dirname(__file__), sys.argv[1])
    result = unittest.TextTestRunner(stream=sys.stdout).run(suite)
    # A failed subtest counts against its test, once.
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    passed = max(result.testsRun - len(failed) - len(result.skipped), 0)
    print(f"{passed} passed, {len(failed)} failed")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
