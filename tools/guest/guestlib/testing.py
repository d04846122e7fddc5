# SPDX-License-Identifier: GPL-2.0
"""Run unittest cases as a test layer does: python3 -m guestlib.testing FILE..."""

import sys
import unittest
from pathlib import Path


def main(files: list[str]) -> int:
    suite = unittest.TestSuite()
    for file in map(Path, files):
        if not file.is_file():
            sys.exit(f"There is no test file {file}.")
        sys.path.insert(0, str(file.parent))
        suite.addTests(unittest.defaultTestLoader.loadTestsFromName(file.stem))
    result = unittest.TextTestRunner(sys.stdout, resultclass=Tally).run(suite)
    assert isinstance(result, Tally)
    failed = len(result.failures + result.errors) + len(result.unexpectedSuccesses)
    print(f"{result.passed} passed, {failed} failed")
    return 0 if result.passed and not failed else 1


class Tally(unittest.TextTestResult):
    """unittest keeps no count of the cases that pass."""

    passed = 0

    def addSuccess(self, test: unittest.TestCase) -> None:
        super().addSuccess(test)
        self.passed += 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
