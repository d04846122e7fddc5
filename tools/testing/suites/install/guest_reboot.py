# SPDX-License-Identifier: GPL-2.0
"""A boot that goes well. It also serves to try the units of the gateway's recipe."""

import unittest

import gateway
from machine import SAVED_SETS, succeed
from rebooting import Reboot, boot


class Sound(Reboot, unittest.TestCase):
    def test_systemd_loads_the_sets_before_a_firewall_starts(self):
        *units, timer = boot("update-blocklist.timer", script=gateway.prepare())
        self.assert_started_in_order(units)

        self.assertEqual((timer["ActiveState"], timer["UnitFileState"], timer["Triggers"]),
                         ("active", "enabled", "update-blocklist.service"))
        self.assertNotEqual(timer["NextElapseUSecRealtime"], "")
        self.assertEqual(SAVED_SETS.read_text().count("host99.example"), 2)
        succeed("strmatch set destroy blocked-dns; strmatch set destroy blocked-tls")

        self.assert_all_is_back()
