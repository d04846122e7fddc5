# SPDX-License-Identifier: GPL-2.0
"""The module loads and unloads, and rules come and go, as an operator expects."""

import os
import socket
import unittest

from guestlib.commands import for_each_command
from guestlib import system
from guestlib.system import CommandError, run, unload
from guestlib.tap import Tap

BACKENDS = system.backends()


def rule(algo):
    return f"-p udp --dport 5060 -m string --algo {algo} --icase --string friendly-scanner -j DROP"


def setUpModule():
    global tap
    tap = unittest.enterModuleContext(Tap())


class Module(unittest.TestCase):
    def test_has_the_documented_backends(self):
        self.assertEqual(BACKENDS, ["dawg", "fast", "rc", "rf", "twoway"])

    def test_modprobe_by_name_and_by_alias(self):
        for name in ["strmatch", *(f"ts_{algo}" for algo in BACKENDS)]:
            with self.subTest(name):
                unload()
                run("modprobe", name)
                self.assertTrue(system.is_loaded("strmatch"))

    def test_fast_uses_vectors(self):
        unload()
        run("modprobe", "strmatch")
        paths = ["scalar"] if os.uname().machine == "i686" else ["avx2", "avx512"]
        self.assertIn(system.fast_path(), paths)


class Rules:
    """The cases for one iptables command."""

    def setUp(self):
        self.addCleanup(self.firewall.load, [])

    def send(self, payload=b"User-Agent: Friendly-Scanner"):
        tap.send(self.flow.udp(payload))

    def test_rule_loads_the_module_and_holds_it(self):
        for algo in BACKENDS:
            with self.subTest(algo):
                unload()
                self.firewall("-A", "INPUT", *rule(algo).split())
                self.assertTrue(system.is_loaded("strmatch"))
                with self.assertRaisesRegex(CommandError, "in use"):
                    run("rmmod", "strmatch")
                self.send()
                self.assertEqual(self.firewall.counters(), [1])
                self.firewall("-D", "INPUT", *rule(algo).split())
        unload()

    def test_drop_keeps_the_packet_from_the_socket(self):
        run("modprobe", "strmatch")
        with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as server:
            server.bind(("::", 5060))
            server.settimeout(30)
            for algo in BACKENDS:
                self.firewall.load([rule(algo)])
                self.send()
                self.send(b"User-Agent: a telephone")
                self.assertEqual(server.recv(100), b"User-Agent: a telephone", algo)

    def test_save_restore_and_delete(self):
        matches = ['--string "a \\"b\\"" --algo {} --from 20 --to 900 --icase',
                   '! --hex-string "|00ff0d0a|" --algo {} --to 900']
        rules = [f"-m string {match.format(algo)}" for algo in BACKENDS for match in matches]
        self.firewall.load(rules)
        saved = self.firewall.save()
        self.firewall.load([])
        unload()

        self.firewall.restore(saved)
        self.send(b'A "B"\x00\xff\r\n')
        restored = self.firewall.rules()
        self.assertEqual([r.text.split() for r in restored], [r.split() for r in rules])
        self.assertEqual([r.packets for r in restored], [1, 0] * len(BACKENDS))

        self.firewall("-D", "INPUT", "-m", "string", "--algo", BACKENDS[1], "--icase",
                      "--from", "20", "--to", "900", "--string", 'a "b"')
        self.assertEqual(self.firewall.rules(), restored[:2] + restored[3:])

    def test_refused_rule_leaves_no_reference(self):
        with self.assertRaises(CommandError):
            self.firewall.load([rule("fast"), rule("nonesuch")])
        self.assertEqual(self.firewall.rules(), [])
        unload()


Legacy, Nft, Legacy6, Nft6 = for_each_command(Rules)
