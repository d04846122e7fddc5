# SPDX-License-Identifier: GPL-2.0
"""strmatch_bench.ko runs in a guest, where its times mean nothing."""

import os
import re
import unittest

from guestlib import system
from guestlib.system import CommandError, run

MODULE = f"build/bench/guest/{os.uname().release}/strmatch_bench.ko"


def load(*parameters):
    """Returns the number of matches, and each backend's number of wrong answers."""
    run("dmesg", "--clear")
    run("insmod", MODULE, *parameters)
    run("rmmod", "strmatch_bench")
    log = run("dmesg")
    rows = re.findall(r"strmatch_bench: (\w+) +\d+ ns a packet, (\d+) wrong", log)
    return int(re.search(r"(\d+) with a match", log)[1]), {algo: int(n) for algo, n in rows}


class Module(unittest.TestCase):
    def test_times_every_backend(self):
        matches, wrong = load("packets=300")
        self.assertGreater(matches, 0)
        self.assertEqual(wrong, dict.fromkeys(["kmp", "bm", *system.backends()], 0))

    def test_folds_case_in_paged_packets(self):
        options = ["packets=300", "paged=1", "algos=fast", "pattern=KEEP-ALIVE"]
        self.assertEqual(load(*options), (0, {"fast": 0}))
        self.assertEqual(load(*options, "icase=1"), (load("packets=300")[0], {"fast": 0}))

    def test_bad_parameters_are_refused(self):
        for parameter, cause in [("packets=0", "packets must be"), ("algos=none", "for 'none'"),
                                 ('pattern=""', "-EINVAL")]:
            with self.subTest(parameter):
                self.assertRaises(CommandError, load, "packets=10", parameter)
                self.assertIn(cause, run("dmesg"))
                self.assertFalse(system.is_loaded("strmatch_bench"))
