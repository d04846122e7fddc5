# SPDX-License-Identifier: GPL-2.0
"""The boot after newcomer.py has enabled replace=, and saved a set, watches and fwsnort's rules."""

import unittest
from pathlib import Path

import booting
import fwsnort
import machine
from guestlib.firewall import Firewall
from guestlib.packets import IPV6
from guestlib.system import is_loaded, run
from guestlib.tap import Tap
from machine import LAST_GOOD, SAVED_SETS, documented, shell, succeed, unload_backends

# In place of ifupdown's, and ordered as that is.
NETWORK_UNIT = """
[Unit]
DefaultDependencies=no
After=network-pre.target

[Service]
Type=oneshot
RemainAfterExit=yes
ExecStart=true

[Install]
WantedBy=multi-user.target
"""


def setUpModule():
    machine.forget_services()
    for program in ["iptables-persistent", "systemd"]:
        machine.install_program(program)
    succeed('tar -xPf "$SHARE/disk.tar"')
    (booting.UNITS / "networking.service").write_text(NETWORK_UNIT)
    succeed("systemctl enable --root=/ netfilter-persistent.service networking.service")
    succeed(documented("needs-firewall.conf <<").replace("sudo systemctl daemon-reload", ""))


def boot():
    return booting.properties("strmatch.service", "netfilter-persistent.service",
                              "networking.service")


def states(units):
    return [unit["ActiveState"] for unit in units]


class Reboot(unittest.TestCase):
    def setUp(self):
        self.assertFalse(is_loaded("strmatch"))
        self.good = SAVED_SETS.read_text()
        self.addCleanup(SAVED_SETS.write_text, self.good)
        self.addCleanup(unload_backends)
        self.addCleanup(run, "netfilter-persistent", "flush")

    def assert_all_is_back(self):
        self.assertEqual(machine.REPLACE.read_text(), "bm,kmp\n")
        self.assertFalse(is_loaded("ts_bm"))
        self.assertEqual(machine.iptables.save().count("--algo bm"), 6)
        self.assertEqual(fwsnort.replay(), fwsnort.ALL_MATCHES)

        self.assertEqual(run("strmatch", "set", "save"), self.good)
        self.assertEqual(self.good.count("\nwatch "), 2)
        with Tap() as tap:
            tap.send(IPV6.udp(b"\3www\3ads\7example\0", 53))
            tap.send(IPV6.udp(b"\3www\7example\0", 53))
        self.assertEqual(Firewall("ip6tables").counters(), [1, 1])

    def test_1_systemd_loads_the_sets_before_a_firewall_starts(self):
        sets, rules, _ = units = boot()
        self.assertEqual(states(units), ["active"] * 3)
        self.assertLessEqual(int(sets["ActiveEnterTimestampMonotonic"]),
                             int(rules["InactiveExitTimestampMonotonic"]))
        self.assertLessEqual({"network-pre.target", "nftables.service", "ufw.service",
                              "firewalld.service"}, set(sets["Before"].split()))
        self.assert_all_is_back()

    def test_2_netfilter_persistent_needs_no_systemd(self):
        run("netfilter-persistent", "start")
        self.assert_all_is_back()

    def test_3_damaged_sets_give_way_to_the_last_good_ones(self):
        SAVED_SETS.write_bytes(bytes(len(self.good)))
        self.assertEqual(states(boot()), ["active"] * 3)
        self.assert_all_is_back()
        self.assertIn(f"{LAST_GOOD} are in force", run("dmesg", "--level=crit"))

    def test_4_with_no_firewall_the_network_stays_down_and_the_rules_are_kept(self):
        for file in [SAVED_SETS, LAST_GOOD]:
            file.write_text(self.good[:-8])
        rules = Path("/etc/iptables/rules.v6").read_text()
        self.assertEqual(states(boot()), ["failed"] * 3)
        self.assertEqual(Firewall("ip6tables").rules(), [])
        self.assertEqual(shell("netfilter-persistent save")[0], 1)
        self.assertEqual(Path("/etc/iptables/rules.v6").read_text(), rules)
