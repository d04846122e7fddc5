# SPDX-License-Identifier: GPL-2.0
"""The recipe that keeps a gateway's list fresh, unedited, against a server in the guest.

guest_reboot.py has systemd running, and so tries the recipe's units.
"""

import unittest

import machine
from gateway import WITHOUT_SYSTEMD, Publisher, hosts, prepare, response
from guestlib.payloads import query
from guestlib.system import run
from machine import SAVED_SETS, recipe, shell, succeed, unload_backends
from network import ROUTER, ROUTER6, SERVER, SERVER6, is_answered, is_quic_rejected, resolvable
from payloads import client_hello

BLOCKED = ["ads.example", "www.ADS.example"]
OTHERS = ["login.ads.example", "a.login.ads.example", "bads.example", "ads.example.org"]


def setUpModule():
    machine.install_boot()
    machine.install_program("iptables-persistent")
    unittest.addModuleCleanup(succeed, "netfilter-persistent flush; rm -r /etc/strmatch")


class Gateway(unittest.TestCase):
    """The steps run in the order of their names."""

    def assert_blocks(self, blocked, others):
        for server, router in [(SERVER, ROUTER), (SERVER6, ROUTER6)]:
            for resolver in [server, router]:
                self.assertEqual(resolvable(blocked + others, resolver), others)
            for name in blocked + others:
                over_tcp = len(query(name)).to_bytes(2, "big") + query(name)
                for sent, address, port in [(client_hello(name), server, 443),
                                            (over_tcp, server, 53), (over_tcp, router, 53)]:
                    self.assertEqual(is_answered(sent, address, port), name in others,
                                     (name, address, port))

    def test_1_setting_up(self):
        succeed(WITHOUT_SYSTEMD + prepare())
        succeed("for command in iptables ip6tables; do\n"
                "$command -A FORWARD -m conntrack --ctstate ESTABLISHED -j ACCEPT; done")
        succeed(recipe("-N blocklist"))
        self.assert_blocks(BLOCKED, OTHERS)
        for server, router in [(SERVER, ROUTER), (SERVER6, ROUTER6)]:
            self.assertEqual((is_quic_rejected(server), is_quic_rejected(router)), (True, False))

    def test_2_bad_download_leaves_the_old_list(self):
        before = run("strmatch", "set", "save")
        new = hosts("new.example")
        for what, bad, cause in [
            ("empty", response(""), "is empty"),
            ("cut in the last line", response(new + "0.0.0.0 com"), "ends within a line"),
            ("cut at a line's end", response(new[:new.index("0.0.0.0 host80.")]), "--min-size"),
            ("cut on the way", response(new + "# end\n")[:-6], "curl: ("),
            ("failed", response(new, "503 Service Unavailable"), "curl: (22)"),
            ("error page", response("<html>\n" + "<p>Try again later</p>\n" * 9), "HTML"),
        ]:
            with self.subTest(what):
                Publisher.response = bad
                status, output = shell("update-blocklist")
                self.assertNotEqual(status, 0, output)
                self.assertIn(cause, output)
                self.assertEqual((run("strmatch", "set", "save"), SAVED_SETS.read_text()),
                                 (before, before))
        self.assert_blocks(["ads.example"], ["new.example"])

    def test_3_new_list_is_in_force_now_and_after_a_boot(self):
        Publisher.response = response(hosts("new.example", "a..typo"))
        succeed("update-blocklist")
        self.assert_blocks(["new.example"], ["ads.example"])

        succeed("netfilter-persistent flush")
        unload_backends()
        succeed("netfilter-persistent start")
        self.assert_blocks(["new.example"], ["ads.example"])
