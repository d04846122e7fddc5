# SPDX-License-Identifier: GPL-2.0
"""The recipes with watches in docs/recipes.md, on a router between real sockets."""

import json
import re
import select
import socket
import unittest
from pathlib import Path

import machine
import network
from gateway import WITHOUT_SYSTEMD, Publisher, hosts, prepare, response
from guestlib.system import run, unload
from machine import SAVED_SETS, recipe, succeed
from network import (CLIENT, PATIENCE, ROUTER, SERVER, SERVER6, arriving, client_of, is_answered,
                     is_quic_rejected, resolvable, socket_at)
from payloads import client_hello

HOME = Path("/run/home")
IP_TRANSPARENT = 19


def setUpModule():
    machine.install_boot()
    machine.install_program("nftables")
    network.build()
    unittest.addModuleCleanup(unload, "strmatch_watch")


def gets_through(name, address):
    """Sends a hello that is cut inside its name, and an answer if all of it arrives."""
    hello = client_hello(name)
    cut = hello.index(name.encode()) + 3 if name else 50
    with socket_at(address, socket.SOCK_STREAM) as listener, \
            client_of(address, socket.SOCK_STREAM) as client:
        listener.bind((address, 443))
        listener.listen()
        client.connect((address, 443))
        with listener.accept()[0] as server:
            for part in hello[:cut], hello[cut:]:
                client.sendall(part)
                ready = select.select([client, server], [], [], PATIENCE)[0]
                assert ready, "neither the hello nor a reset arrived"
                if client in ready:
                    return False
                assert server.recv(len(hello)) == part
            if name and "offload" in name:
                assert not is_offloaded(client), "offloaded before the server has answered"
                server.sendall(b"welcome")
                assert client.recv(7) == b"welcome" and is_offloaded(client), "not offloaded"
            return True


def is_offloaded(client):
    """A reader of the table can miss an entry while another expires, so read it thrice."""
    version = 6 if client.family == socket.AF_INET6 else 4
    entry = rf"(?m)^ipv{version} .* sport={client.getsockname()[1]} .*\[OFFLOAD\]"
    return any(re.search(entry, Path("/proc/net/nf_conntrack").read_text()) for _ in range(3))


class Recipes(unittest.TestCase):
    def load(self, script):
        self.addCleanup(succeed, "nft flush ruleset; strmatch watch del --all\n"
                                 "strmatch set destroy --unused --all; rm -r /etc/strmatch")
        succeed(script, HOME)
        self.assertIn("\nwatch web ", SAVED_SETS.read_text())

    def assert_passing(self, passing, refused):
        for address in SERVER, SERVER6:
            self.assertEqual([name for name in refused + passing if gets_through(name, address)],
                             passing)
            self.assertFalse(is_answered(b"GET / HTTP/1.0\r\n\r\n", address, 443))
            self.assertTrue(is_quic_rejected(address))
        self.assert_a_forged_source_reaches_no_watch()

    def assert_a_forged_source_reaches_no_watch(self):
        def waiting():
            [web] = json.loads(run("strmatch", "watch", "list", "--json", "web"))["watches"]
            return web["results"][0]["count"]

        before = waiting()
        with socket_at(CLIENT, socket.SOCK_STREAM) as client:
            client.setsockopt(socket.SOL_IP, IP_TRANSPARENT, 1)
            client.bind((SERVER, 0))
            client.setblocking(False)
            client.connect_ex((ROUTER, 443))
            arriving([], ROUTER, 9)
        self.assertEqual(waiting(), before)

    def test_block_list(self):
        (HOME / "ad-servers.hosts").write_text("0.0.0.0 ads.example\n")
        self.load(recipe("set load banned "))
        run("nft", "-f", "-", stdin=recipe("table inet blocklist"))
        blocked, others = ["ads.example", "a.b.AdS.eXample"], ["bads.example", "offload.example"]
        for address in SERVER, SERVER6, ROUTER:
            self.assertEqual(resolvable(blocked + others, address), others)
        self.assert_passing(others, [*blocked, None])
        self.assertTrue(is_answered(b"anything", SERVER, 80))

    def test_block_list_kept_fresh(self):
        fetch, script = prepare(), Path("/usr/local/sbin/update-blocklist")
        script.write_text(script.read_text().replace("in dns tls", "in dns")
                          .replace("blocked-$kind", "banned"))
        self.load(WITHOUT_SYSTEMD + fetch + recipe("set load banned ").partition("\n")[2])
        run("nft", "-f", "-", stdin=recipe("table inet blocklist"))
        names = ["www.ads.example", "login.ads.example", "www.new.example"]

        def assert_passing(passing):
            self.assertEqual(resolvable(names, SERVER), passing)
            self.assertEqual([name for name in names if gets_through(name, SERVER)], passing)

        assert_passing(names[1:])
        Publisher.response = response(hosts("new.example"))
        succeed("update-blocklist")
        assert_passing(names[:2])
        self.assertRegex(SAVED_SETS.read_text(), r"(?s)new\.example.*\nwatch web ")

    def check_allow_list(self, load_rules, subdomain):
        (HOME / "allowed.txt").write_text("example.com\n*.example.org\n")
        self.load(recipe("set load allowed "))
        load_rules()
        self.assert_passing(["Example.com", "example.org", f"{subdomain}.example.org"],
                            ["www.example.com", "www.example.organic", None])
        self.assertRaises(ConnectionRefusedError, is_answered, b"anything", SERVER, 80)
        run("strmatch", "watch", "del", "web")
        self.assertRaises(ConnectionRefusedError, gets_through, "example.com", SERVER)

    def test_allow_list(self):
        self.check_allow_list(lambda: run("nft", "-f", "-", stdin=recipe("table inet egress")),
                              "offload")

    def test_allow_list_with_iptables(self):
        self.check_allow_list(lambda: succeed(recipe("-N egress")), "www")
