# SPDX-License-Identifier: GPL-2.0
"""Boots that find the saved sets damaged."""

import unittest
from pathlib import Path

from guestlib.firewall import Firewall
from guestlib.system import run
from machine import LAST_GOOD, SAVED_SETS, shell
from rebooting import Reboot, boot, states


class Damaged(Reboot, unittest.TestCase):
    """The cases run in the order of their names, and the last spoils the last good copy."""

    def test_damaged_sets_give_way_to_the_last_good_ones(self):
        SAVED_SETS.write_bytes(bytes(len(self.good)))
        self.assert_started_in_order(boot())
        self.assert_all_is_back()
        self.assertIn(f"{LAST_GOOD} are in force", run("dmesg", "--level=crit"))

    def test_with_no_firewall_the_network_stays_down_and_the_rules_are_kept(self):
        for file in [SAVED_SETS, LAST_GOOD]:
            file.write_text(self.good[:-8])
        rules = Path("/etc/iptables/rules.v6").read_text()
        self.assertEqual(states(boot()), ["failed"] * 3)
        self.assertEqual(Firewall("ip6tables").rules(), [])
        self.assertEqual(shell("netfilter-persistent save")[0], 1)
        self.assertEqual(Path("/etc/iptables/rules.v6").read_text(), rules)
