# SPDX-License-Identifier: GPL-2.0
"""The boot after newcomer.py has enabled replace= and saved fwsnort's rules."""

import unittest

import fwsnort
import machine
from guestlib.system import is_loaded, run


class Reboot(unittest.TestCase):
    def test_saved_bm_rules_come_back_on_strmatch(self):
        machine.install_firewall_tools()
        machine.succeed('tar -xPf "$SHARE/disk.tar"')
        self.assertFalse(is_loaded("strmatch"))

        run("netfilter-persistent", "start")
        self.assertEqual(machine.REPLACE.read_text(), "bm,kmp\n")
        self.assertFalse(is_loaded("ts_bm"))
        self.assertEqual(machine.iptables.save().count("--algo bm"), 6)
        self.assertEqual(fwsnort.replay(), fwsnort.ALL_MATCHES)
