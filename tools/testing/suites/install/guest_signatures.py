# SPDX-License-Identifier: GPL-2.0
"""After the reboot's cases: the kernel now demands signatures, and does not know DKMS's key."""

import unittest
from pathlib import Path

import fwsnort
import machine
from guestlib.system import is_loaded, run
from machine import MODULES, iptables, kernel_log, shell

PAGE = (machine.TOP / "docs/install.md").read_text()


def setUpModule():
    Path("/sys/module/module/parameters/sig_enforce").write_text("1")


class Signatures(unittest.TestCase):
    def quoted(self, message, output):
        self.assertIn(message, output)
        self.assertIn(message, PAGE)

    def test_key_that_is_not_enrolled(self):
        kernel_log()
        self.quoted("Key was rejected by service", shell("modprobe strmatch")[1])
        self.quoted("Loading of module with unavailable key is rejected", kernel_log())
        self.quoted("No chain/target/match by that name",
                    shell("iptables-legacy -A INPUT -m string --algo fast --string a")[1])

    def test_no_signature(self):
        run("strip", "-g", "-o", "/run/strmatch.ko", f"{MODULES}/updates/dkms/strmatch.ko")
        kernel_log()
        self.quoted("Key was rejected by service", shell("insmod /run/strmatch.ko")[1])
        self.quoted("Loading of unsigned module is rejected", kernel_log())

    def test_saved_bm_rules_fall_back_to_the_kernels_bm(self):
        self.addCleanup(iptables.load, [])
        # The saved set has nothing to fall back on, but it must not hold up the other tables.
        status, output = shell("netfilter-persistent start")
        self.assertNotEqual(status, 0)
        self.assertIn("/etc/strmatch/sets did not load", output)
        self.assertTrue(is_loaded("ts_bm"))
        self.assertFalse(is_loaded("strmatch"))
        # bm finds the matches that are whole, and misses those that are cut.
        self.assertEqual(fwsnort.replay(),
                         {sid: count // 2 for sid, count in fwsnort.ALL_MATCHES.items()})
