# SPDX-License-Identifier: GPL-2.0
"""The recipes for lists in docs/recipes.md, on a router between real sockets."""

import unittest
from pathlib import Path

import machine
from guestlib.system import run
from machine import documented, iptables, shell, succeed, unload_backends
from network import SERVER, resolvable

HOME = Path("/run/home")


def setUpModule():
    machine.install_command()
    unittest.addModuleCleanup(unload_backends)


class Recipes(unittest.TestCase):
    def load(self, name):
        script = documented(f"set load {name} ", "recipes.md")
        succeed(script, HOME)
        self.addCleanup(run, "strmatch", "set", "destroy", name)
        self.addCleanup(iptables.load, [])
        return script

    def test_dns_block_list(self):
        hosts = HOME / "ad-servers.hosts"
        hosts.write_text("127.0.0.1 localhost\n0.0.0.0 ads.example track.example.net # two\n")
        update = self.load("ads").splitlines()[0]
        blocked = ["ads.example", "a.b.AdS.eXample", "track.example.net"]
        others = ["bads.example", "ads.example.org", "example.net", "localhost", "new.example"]
        self.assertEqual(resolvable(blocked + others, SERVER), others)
        self.assertRegex(run("strmatch", "set", "list", "ads"), r"(?m)^(?=.*\b2\b).*ads\.example")

        hosts.write_text("0.0.0.0 new.example\n")
        succeed(update, HOME)
        self.assertEqual(resolvable(["ads.example", "new.example"], SERVER), ["ads.example"])

        hosts.write_text("0.0.0.0 ads.example\n0.0.0.0 no..name\n")
        self.assertNotEqual(shell(update, HOME)[0], 0)
        self.assertEqual(resolvable(["ads.example", "new.example"], SERVER), ["ads.example"])
