# SPDX-License-Identifier: GPL-2.0
"""The boot after newcomer.py has enabled replace=, and saved a set and fwsnort's rules."""

import os
import unittest
from pathlib import Path

import fwsnort
import machine
from guestlib.firewall import Firewall
from guestlib.packets import IPV6
from guestlib.system import is_loaded, run
from guestlib.tap import Tap
from machine import succeed, unload_backends

REPORT = Path("/run/report")
# What was enabled starts as in any boot; the rest of the host's system does not.
LAST_UNIT = """
[Unit]
DefaultDependencies=no
Wants={enabled}
After={enabled}
SuccessAction=exit-force
FailureAction=exit-force

[Service]
Type=oneshot
ExecStart=systemctl show strmatch.service netfilter-persistent.service
StandardOutput=file:{report}
"""


def setUpModule():
    machine.forget_services()
    for program in ["iptables-persistent", "systemd"]:
        machine.install_program(program)
    succeed('tar -xPf "$SHARE/disk.tar"')


def boot_with_systemd():
    """Return the properties of strmatch's unit and of netfilter-persistent's."""
    # With no machine ID, systemd would take this for a first boot and enable every unit.
    Path("/etc/machine-id").write_text("1" * 32 + "\n")
    enabled = " ".join(os.listdir("/etc/systemd/system/multi-user.target.wants"))
    Path("/etc/systemd/system/last.service").write_text(
        LAST_UNIT.format(enabled=enabled, report=REPORT))
    run("unshare", "--pid", "--fork", "--mount-proc", "env", "container=other",
        "SYSTEMD_GENERATOR_PATH=/run/none", "/lib/systemd/systemd", "--unit=last.service")
    return [dict(line.split("=", 1) for line in unit.splitlines())
            for unit in REPORT.read_text().split("\n\n")]


class Reboot(unittest.TestCase):
    def setUp(self):
        self.assertFalse(is_loaded("strmatch"))
        self.addCleanup(unload_backends)
        self.addCleanup(run, "netfilter-persistent", "flush")

    def assert_all_is_back(self):
        self.assertEqual(machine.REPLACE.read_text(), "bm,kmp\n")
        self.assertFalse(is_loaded("ts_bm"))
        self.assertEqual(machine.iptables.save().count("--algo bm"), 6)
        self.assertEqual(fwsnort.replay(), fwsnort.ALL_MATCHES)

        self.assertEqual(run("strmatch", "set", "save"), machine.SAVED_SETS.read_text())
        with Tap() as tap:
            tap.send(IPV6.udp(b"\3www\3ads\7example\0", 53))
            tap.send(IPV6.udp(b"\3www\7example\0", 53))
        self.assertEqual(Firewall("ip6tables").counters(), [1])

    def test_1_systemd_loads_the_sets_before_a_firewall_starts(self):
        run("systemctl", "enable", "--root=/", "netfilter-persistent.service")
        sets, rules = boot_with_systemd()
        self.assertEqual((sets["ActiveState"], rules["ActiveState"]), ("active", "active"))
        self.assertLessEqual(int(sets["ActiveEnterTimestampMonotonic"]),
                             int(rules["InactiveExitTimestampMonotonic"]))
        self.assertLessEqual({"network-pre.target", "nftables.service", "ufw.service",
                              "firewalld.service"}, set(sets["Before"].split()))
        self.assert_all_is_back()

    def test_2_netfilter_persistent_needs_no_systemd(self):
        run("netfilter-persistent", "start")
        self.assert_all_is_back()
