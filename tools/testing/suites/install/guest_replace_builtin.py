# SPDX-License-Identifier: GPL-2.0
"""replace= on the debug kernel, which has bm and kmp built in."""

from guestlib import loopback
from machine import REPLACE, unload_backends
from replacing import ReplaceCase


class BuiltIn(ReplaceCase):
    def send(self, *payloads):
        """Over loopback, since this kernel lacks the policy routing that Tap needs."""
        loopback.send(*payloads)

    def test_names_stay_with_the_kernel_and_the_rest_loads(self):
        self.assertEqual(self.load("replace=bm,kmp"), [
            "strmatch: not replacing bm: ts_bm is built in or already loaded",
            "strmatch: not replacing kmp: ts_kmp is built in or already loaded"])
        self.assertEqual(REPLACE.read_text(), "\n")
        self.assertEqual(self.count("bm", "kmp", "fast", "twoway"), [1, 1, 1, 1])

        self.firewall.load([])
        unload_backends()
        self.assertEqual(self.count("bm", "kmp"), [1, 1])
