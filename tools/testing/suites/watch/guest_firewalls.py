# SPDX-License-Identifier: GPL-2.0
"""iptables, flow offload and SYN cookies. These need a distribution's kernel."""

from by_hand import ACK, PSH, RST, ByHandCase, padding
from guestlib.packets import Flow
from guestlib.payloads import client_hello
from guestlib.system import run, sysctl
from router import ALLOWED, EVIL, GOOD, NO_RULE, OTHER, UNWATCHED, address
from watch_protocol import UNREADABLE, Watch


class Firewalls(ByHandCase):
    def test_connmark_and_mark(self):
        self.watches.add(Watch("plain", ("blocked",), ((80, 80),), hello=False))
        for version, restore in ((4, "iptables-nft-restore"), (6, "ip6tables-legacy-restore")):
            self.addCleanup(run, restore, stdin="*filter\nCOMMIT\n")
            run(restore, stdin="\n".join([
                "*filter",
                "-A FORWARD -m mark --mark 0x400/0xf00 -j DROP",
                "-A FORWARD -m connmark --mark 0x100/0xf00 -j ACCEPT",
                "-A FORWARD -m connmark --mark 0x400/0xf00 -j ACCEPT",
                f"-A FORWARD -p tcp --dport {NO_RULE} -j DROP",
                "COMMIT\n"]))
            flow = Flow(address(version, 3, 2), address(version, 4, 2))
            for name in (GOOD, EVIL, OTHER):
                hello, connection = client_hello(name), self.connect(NO_RULE, version)
                connection.send(0, hello[:-5])
                connection.send(len(hello) - 5, hello[-5:])
                self.assertEqual(connection.server_read(), hello if name == GOOD else hello[:-5])
                self.assertEqual(connection.carry(flow.tcp(hello), arrives=False), name != EVIL)
                connection.hang_up()

    def test_a_check_of_the_source_keeps_a_forged_acknowledgement_out(self):
        """The sysctl rp_filter acts too late for that: when the packet is routed."""
        self.add_rules("""chain source { type filter hook prerouting priority raw
                          fib saddr . iif oif missing drop; }""")
        for version in (4, 6):
            connection, hello = self.connect(version=version), client_hello(GOOD)
            connection.send(0, hello, arrives=False)
            self.network.near.write(connection.as_server(len(hello)))
            self.assertFalse(connection.send(0, client_hello(EVIL)))
            self.assertEqual(connection.server_read(), b"")
        self.assertEqual(self.web().drops, {"differs": 2})

    def use_cookies(self, when):
        with self.network.server:
            sysctl("net/ipv4/tcp_syncookies", when)

    def test_a_syn_cookie_is_not_used_twice(self):
        good, evil = client_hello(GOOD), client_hello(EVIL)
        self.addCleanup(self.use_cookies, 1)
        self.use_cookies(2)
        for port, read in ((NO_RULE, b""), (UNWATCHED, evil)):
            connection = self.connect(port)
            connection.send(0, good)
            connection.wait_for_ack(len(good))
            self.assertEqual(connection.server_read(), good)
            self.assertTrue(connection.send(len(good), flags=RST))
            connection.hang_up()
            connection.send(0, evil)
            # On a slow machine the entry may have expired.
            if port == UNWATCHED or connection.mark != UNREADABLE:
                self.assertEqual(connection.server_read(), read)

    def test_offload_begins_with_the_servers_first_data(self):
        """A verdict alone is too early: an offloaded repeat would not be compared."""
        self.add_rules("""
            flowtable fast { hook ingress priority 0; devices = { near, far }; }
            chain later { type filter hook forward priority 1
                ct direction reply tcp flags & psh == psh ct mark & 0xf00 == 0x400 flow add @fast; }
            """)
        good, evil = (client_hello(name, after=padding(4)) for name in (GOOD, EVIL))
        connection = self.connect()
        connection.holds = True
        connection.send(0, good[:20])
        connection.send(20, good[20:], arrives=False)
        connection.holds = False
        connection.collect()
        connection.wait_for_ack(20)
        self.assertFalse(connection.send(20, evil[20:]))
        connection.send(20, good[20:])
        self.assertEqual((connection.server_read(), connection.mark), (good, ALLOWED))

        connection.accepted.send(b"welcome")
        connection.collect()
        self.assertEqual(connection.replies[-1].flags, ACK | PSH)
        self.assertEqual(self.web().connections, 0)
        connection.send(len(good), b"more")
        self.assertEqual(connection.server_read(), good + b"more")
        self.assertEqual(connection.passed.hops, 63, "it has passed the rule that shows its mark")
