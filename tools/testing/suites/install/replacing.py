# SPDX-License-Identifier: GPL-2.0
"""What the tests of replace= share."""

import unittest

from guestlib.firewall import Firewall
from guestlib.system import run
from machine import kernel_log, unload_backends


class ReplaceCase(unittest.TestCase):
    firewall = Firewall()

    def setUp(self):
        self.addCleanup(self.reset)

    def reset(self):
        self.firewall.load([])
        unload_backends()

    def load(self, *parameters):
        """Load the module and return what it logged, but for the kernel's notes on taint."""
        kernel_log()
        run("modprobe", "strmatch", *parameters)
        return [line for line in kernel_log() if "strmatch" in line and "taint" not in line]

    def count(self, *algos):
        """What a rule with each algorithm counts of the packets that send() sends."""
        self.firewall.load(f"-m string --algo {algo} --string haystack" for algo in algos)
        self.send(b"a needle in a haystack", b"a needle in a haystick")
        return self.firewall.counters()
