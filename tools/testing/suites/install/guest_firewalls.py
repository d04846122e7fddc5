# SPDX-License-Identifier: GPL-2.0
"""The recipes for other programs in docs/recipes.md, each with the real program."""

import subprocess
import time
import unittest
from pathlib import Path

import machine
from guestlib.system import run
from machine import iptables, recipe, shell, succeed
from network import PATIENCE, ROUTER, is_answered, resolvable

JAIL = """
[DEFAULT]
backend = polling
[web]
enabled = true
filter =
failregex = ^ *refused <F-ID>.+</F-ID>$
datepattern = {EPOCH}
logpath = /run/web.log
maxretry = 1
findtime = 1d
bantime = 1d
port = 8080
action = strmatch[name=web, port=8080]
"""


def setUpModule():
    machine.install_boot()


class Case(unittest.TestCase):
    def setUp(self):
        self.addCleanup(run, "strmatch-persistent", "flush")
        self.addCleanup(run, "nft", "flush", "ruleset")
        machine.install_program("nftables")

    def start(self, *command):
        daemon = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        self.addCleanup(daemon.wait)
        self.addCleanup(daemon.terminate)
        return daemon

    def eventually(self, holds):
        deadline = time.monotonic() + 5 * PATIENCE
        while not holds():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(1)


class Fail2ban(Case):
    def served(self, client):
        request = f"GET / HTTP/1.1\r\nx-real-ip: {client}\r\n\r\n"
        return is_answered(request.encode(), ROUTER, 8080)

    def test_bans_from_a_log_and_keeps_its_text_as_text(self):
        machine.install_program("fail2ban")
        succeed("rm -f /etc/fail2ban/jail.d/*; mkdir -p /run/fail2ban /var/lib/fail2ban")
        Path("/etc/fail2ban/action.d/strmatch.conf").write_text(recipe("actionban"))
        Path("/etc/fail2ban/jail.conf").write_text(JAIL)
        # Had a shell or the hex syntax read this, the entry would differ from it.
        odd = """a" '$(id)' `id`; |41| %s \\n"""
        now = int(time.time())
        Path("/run/web.log").write_text(f"{now} refused 192.0.2.1\n{now} refused {odd}\n")
        server = self.start("fail2ban-server", "-f", "start")

        self.eventually(lambda: not self.served(odd) and not self.served("192.0.2.1"))
        self.assertTrue(self.served("192.0.2.10"))
        self.assertEqual(len(iptables.rules()), 1)

        run("fail2ban-client", "set", "web", "unbanip", "192.0.2.1")
        self.assertEqual((self.served("192.0.2.1"), self.served(odd)), (True, False))

        server.terminate()
        server.wait()
        self.assertEqual(iptables.rules(), [])
        self.assertNotIn("f2b-web", run("strmatch", "set", "save"))


class Firewalls(Case):
    def setUp(self):
        super().setUp()
        run("strmatch", "set", "load", "ads", "--as", "dns", "-", stdin="ads.example\n")

    def assert_drops_just_the_listed_name(self):
        self.assertEqual(resolvable(["www.ADS.example", "www.example"], ROUTER), ["www.example"])

    def test_ufw(self):
        machine.install_program("ufw")
        succeed("""
            cp /usr/share/ufw/iptables/*.rules /usr/share/ufw/ufw.conf /etc/ufw
            sed -i s/^IPV6=.*/IPV6=no/ /etc/default/ufw
            ufw allow 53/udp
            ufw --force enable""")
        succeed(recipe("ufw reload"))
        self.assert_drops_just_the_listed_name()

    def test_firewalld(self):
        machine.install_program("firewalld")
        Path("/etc/firewalld/firewalld.conf").write_text("DefaultZone=trusted\n")
        # As the packages' scripts would.
        policy = Path("/usr/share/polkit-1/actions/org.fedoraproject.FirewallD1.policy")
        policy.unlink(missing_ok=True)
        policy.symlink_to("org.fedoraproject.FirewallD1.server.policy.choice")
        succeed("mkdir -p /run/dbus; id messagebus || useradd --system messagebus")
        self.start("dbus-daemon", "--system", "--nofork", "--nopidfile")
        self.eventually(Path("/run/dbus/system_bus_socket").exists)
        self.start("firewalld", "--nofork", "--nopid")
        self.eventually(lambda: "firewalld" in run("nft", "list", "tables"))
        self.eventually(lambda: shell("firewall-cmd --state")[0] == 0)
        succeed(recipe("firewall-cmd"))
        self.assert_drops_just_the_listed_name()
