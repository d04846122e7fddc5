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
    return logged("with a match"), {algo: int(n) for algo, n in rows}


def logged(words):
    return int(re.search(rf"(\d+) {words}", run("dmesg"))[1])


class Module(unittest.TestCase):
    def test_times_every_backend(self):
        matches, wrong = load("packets=300")
        self.assertGreater(matches, 0)
        self.assertEqual(wrong, dict.fromkeys(["kmp", "bm", "set", *system.backends()], 0))

    def test_folds_case_in_paged_packets(self):
        options = ["packets=300", "paged=1", "algos=fast,set", "pattern=KEEP-ALIVE", "names=0"]
        right = {"fast": 0, "set": 0}
        self.assertEqual(load(*options), (0, right))
        self.assertEqual(load(*options, "icase=1"), (load("packets=300", "algos=kmp")[0], right))

    def test_a_set_finds_every_packet_of_a_flood(self):
        matches, wrong = load("packets=100", "algos=set", "names=3000", "flood=1", "paged=1")
        self.assertEqual((logged("with one for the set"), wrong), (100, {"set": 0}))
        self.assertEqual(logged("patterns in"), 3001)
        self.assertLess(matches, 50)

    def test_a_set_loads_strmatch_and_lets_it_go(self):
        load("packets=10", "algos=set")
        run("rmmod", "strmatch")
        load("packets=10", "algos=kmp")
        self.assertFalse(system.is_loaded("strmatch"))
        load("packets=10", "algos=set")
        self.assertTrue(system.is_loaded("strmatch"))

    def test_bad_parameters_are_refused(self):
        for parameter, cause in [("packets=0", "packets must be"), ("algos=none", "for 'none'"),
                                 ('pattern=""', "-EINVAL"), ("names=100001", "names must be"),
                                 ("pattern=" + "x" * 256, "at most 255 bytes")]:
            with self.subTest(parameter):
                self.assertRaises(CommandError, load, "packets=10", "flood=1", parameter)
                self.assertIn(cause, run("dmesg"))
                self.assertFalse(system.is_loaded("strmatch_bench"))
