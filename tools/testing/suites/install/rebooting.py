# SPDX-License-Identifier: GPL-2.0
"""The boot after newcomer.py has enabled replace=, and saved a set, watches and fwsnort's rules."""

import booting
import fwsnort
import machine
from guestlib.firewall import Firewall
from guestlib.packets import IPV6
from guestlib.system import is_loaded, run
from guestlib.tap import Tap
from machine import SAVED_SETS, documented, succeed, unload_backends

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


def restore_the_disk():
    machine.forget_services()
    for program in ["iptables-persistent", "systemd"]:
        machine.install_program(program)
    succeed('tar -xPf "$SHARE/disk.tar"')
    (booting.UNITS / "networking.service").write_text(NETWORK_UNIT)
    succeed("systemctl enable --root=/ netfilter-persistent.service networking.service")
    succeed(documented("needs-firewall.conf <<").replace("sudo systemctl daemon-reload", ""))


def boot(*other_units, script=""):
    return booting.properties("strmatch.service", "netfilter-persistent.service",
                              "networking.service", *other_units, script=script)


def states(units):
    return [unit["ActiveState"] for unit in units]


class Reboot:
    """To start systemd takes long, so the two ways to install share the cases between them."""

    @classmethod
    def setUpClass(cls):
        restore_the_disk()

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

    def assert_started_in_order(self, units):
        sets, rules, _ = units
        self.assertEqual(states(units), ["active"] * 3)
        self.assertLessEqual(int(sets["ActiveEnterTimestampMonotonic"]),
                             int(rules["InactiveExitTimestampMonotonic"]))
        self.assertLessEqual({"network-pre.target", "nftables.service", "ufw.service",
                              "firewalld.service"}, set(sets["Before"].split()))

    def test_netfilter_persistent_needs_no_systemd(self):
        run("netfilter-persistent", "start")
        self.assert_all_is_back()
