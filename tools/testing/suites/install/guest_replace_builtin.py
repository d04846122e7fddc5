# SPDX-License-Identifier: GPL-2.0
"""replace= on the debug kernel, which has bm and kmp built in."""

import socket

from machine import REPLACE, unload_backends
from replacing import ReplaceCase


class BuiltIn(ReplaceCase):
    def send(self, *payloads):
        """Over loopback, since this kernel lacks the policy routing that Tap needs."""
        with socket.socket(type=socket.SOCK_DGRAM) as own:
            own.bind(("127.0.0.1", 0))
            own.settimeout(60)
            for payload in payloads:
                own.sendto(payload, own.getsockname())
                own.recv(100)

    def test_names_stay_with_the_kernel_and_the_rest_loads(self):
        self.assertEqual(self.load("replace=bm,kmp"), [
            "strmatch: not replacing bm: ts_bm is built in or already loaded",
            "strmatch: not replacing kmp: ts_kmp is built in or already loaded"])
        self.assertEqual(REPLACE.read_text(), "\n")
        self.assertEqual(self.count("bm", "kmp", "fast", "twoway"), [1, 1, 1, 1])

        self.firewall.load([])
        unload_backends()
        self.assertEqual(self.count("bm", "kmp"), [1, 1])
