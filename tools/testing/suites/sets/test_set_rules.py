# SPDX-License-Identifier: GPL-2.0
"""How rules find their sets, and hold them."""

import errno
import socket
from contextlib import closing

from guestlib.ematch import TextMatch
from guestlib.loopback import send
from guestlib.system import CommandError, is_loaded, run, unload
from protocol import LOAD, Client, plain
from rig import (SetCase, become_root_of_a_user_namespace, filters_of_loopback, in_new_network,
                 legacy, nft, set_match, wait_until)


def logged():
    return "\n".join(line for line in run("dmesg").splitlines() if "strmatch:" in line)


class Rules(SetCase):
    def test_a_rule_or_a_request_loads_the_module(self):
        unload()
        with self.assertRaises(CommandError):
            self.load_rules([set_match("missing")])
        self.assertTrue(is_loaded("strmatch"))
        unload()
        with Client() as client:
            self.assertEqual(client.list(), {})

    def test_missing_set_is_refused_and_named(self):
        self.client.change(LOAD, "Ads", plain(b"x"))
        for firewall, name in (legacy, "ads"), (nft, "ADS"):
            with self.assertRaises(CommandError):
                self.load_rules([set_match("Ads"), set_match(name, "--icase")], firewall)
            self.assertEqual(firewall.rules(), [])
            self.assertIn(f'strmatch: no set named "{name}"', logged())

    def test_bad_name_stays_text_in_the_log(self):
        with self.assertRaises(CommandError):
            self.load_rules(['-m string --algo set --hex-string "a|0a 1b 9b 00|b"'])
        self.assertIn(r'the name of a set, not "a\n\e\233\0b"', logged())

    def test_set_in_use_cannot_be_destroyed(self):
        name = "n" * 31
        for firewall in legacy, nft:
            with self.subTest(firewall.command):
                self.client.change(LOAD, name, plain(b"needle"))
                unused = self.client.get(name).memory
                self.load_rules([set_match(name)], firewall)
                one_mode = self.client.get(name).memory
                firewall("-A", "OUTPUT", *set_match(name, "--icase").split())
                firewall("-A", "OUTPUT", *set_match(name).split())
                self.assertEqual(self.client.get(name).rules, 3)
                self.assertTrue(unused < one_mode < self.client.get(name).memory)
                with self.refused(errno.EBUSY, "in use by a rule"):
                    self.client.destroy(name)
                send(b"needle", b"NEEDLE", b"hay")
                self.assertEqual(firewall.counters(chain="OUTPUT"), [1, 2, 1])

                firewall.load([])
                wait_until(lambda: self.client.get(name).rules == 0, "the rules let go")
                self.assertGreater(self.client.get(name).memory, one_mode)
                self.client.change(LOAD, name, plain(b"needle"))
                self.assertEqual(self.client.get(name).memory, unused)
                self.client.destroy(name)

    def test_tc_uses_a_set_but_cannot_dump_its_name(self):
        def work():
            run("ip", "link", "set", "lo", "up")
            with (Client() as client, closing(filters_of_loopback()) as filters,
                  socket.socket(type=socket.SOCK_DGRAM) as server):
                client.change(LOAD, "ads", plain(b"needle"))
                filters.drop(TextMatch("set", b"ads"))
                self.assertEqual(filters.dump(), [TextMatch("set", b"")])
                server.bind(("127.0.0.1", 0))
                server.settimeout(120)
                for payload in b"a needle", b"hay":
                    server.sendto(payload, server.getsockname())
                self.assertEqual(server.recv(100), b"hay")

        in_new_network(work)

    def test_socket_into_another_namespace_gives_no_right_to_our_sets(self):
        def work():
            become_root_of_a_user_namespace()
            filters = in_new_network(filters_of_loopback)
            filters.drop(TextMatch("fast", b"ads"))
            with self.refused(errno.EPERM):
                filters.drop(TextMatch("set", b"ads"))

        run("modprobe", "-a", "sch_ingress", "cls_basic", "em_text", "act_gact")
        self.client.change(LOAD, "ads", plain(b"needle"))
        self.assert_succeeds_in_a_process(work)
