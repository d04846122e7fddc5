# SPDX-License-Identifier: GPL-2.0
"""Nothing has leaked since the guest booted. Run this after the other files."""

import re
import time
import unittest
from pathlib import Path

from guestlib.system import run, unload

KUNIT = Path("/sys/kernel/debug/kunit")
SWEEPS = 20
SUITES = {"strmatch-contract", "strmatch-set-contract", "strmatch-index", "strmatch-index-skb"}
KMEMLEAK = Path("/sys/kernel/debug/kmemleak")
# kmemleak passes over objects that are younger, in seconds.
KMEMLEAK_MIN_AGE = 5


class FailingAllocations(unittest.TestCase):
    def suites_that_pass(self):
        """The kernel's command line picks their cases."""
        run("modprobe", "strmatch_kunit")
        try:
            return {results.parent.name for results in KUNIT.glob("*/results")
                    if re.search(r"(?m)^ *ok 1 every_allocation_fails_once$", results.read_text())}
        finally:
            run("rmmod", "strmatch_kunit")

    def test_kunit_cases(self):
        # They fail the nth allocation, and those of kmemleak and KASAN count too. Their
        # number varies, so a sweep may step over one of the module's, and then fails.
        passed = set()
        for _ in range(SWEEPS):
            passed |= self.suites_that_pass()
            if passed == SUITES:
                break
        self.assertEqual(passed, SUITES)


class NothingLeaks(unittest.TestCase):
    """unittest takes a file's classes in the order of their names, so this is the last."""

    def test_kmemleak_finds_nothing(self):
        unload()
        time.sleep(KMEMLEAK_MIN_AGE + 1)
        # An object is reported once two scans have seen it unchanged. If kmemleak
        # is off, or has given up, the write fails.
        for _ in range(2):
            KMEMLEAK.write_text("scan")
        self.assertEqual(KMEMLEAK.read_text(), "")
