# SPDX-License-Identifier: GPL-2.0
"""A watch without --hello marks each packet."""

import socket

from guestlib.packets import Flow
from router import OUTSIDE, SHOWN, RouterCase, address, show
from watch_protocol import FIRST_SET, NONE, Watch, load_set

UDP = Watch("udp", ("one", "two"), ((53, 53), (5000, 5010)), False, socket.IPPROTO_UDP)
TCP = UDP._replace(name="tcp", ports=((80, 80),), protocol=socket.IPPROTO_TCP)
FLOWS = [Flow(address(version, 3, 2), address(version, 4, 2)) for version in (4, 6)]
ONE, TWO, UNTOUCHED = FIRST_SET, FIRST_SET + 1, 15


class Packets(RouterCase):
    def setUp(self):
        super().setUp()
        # The second pattern is in every header: the source port.
        load_set("one", b"first", (40000).to_bytes(2, "big"))
        load_set("two", b"second")
        self.watches.add(UDP)
        self.watches.add(TCP)
        self.add_rules(f"""
            chain raw {{ type filter hook prerouting priority raw
                meta mark set {OUTSIDE | UNTOUCHED << 8}
                ip saddr 10.0.3.9 meta mark set 0; }}
            chain show {{ type filter hook postrouting priority 0
                {show("meta")}; }}""")

    def mark_of(self, *packets):
        for packet in packets:
            self.network.near.write(packet)
        first, *_ = self.network.far.read()
        return first[8 if first[0] >> 4 == 4 else 7] - SHOWN

    def test_the_first_set_that_matches_the_payload(self):
        for flow in FLOWS:
            for make, port in ((flow.udp, 53), (flow.udp, 5010), (flow.tcp, 80)):
                for payload, mark in [(b"", NONE), (b"firs", NONE), (b"FiRsT", ONE),
                                      (b"a second", TWO), (b"second, first", ONE)]:
                    self.assertEqual(self.mark_of(make(payload, port)), mark, payload)
            for packet in (flow.udp(b"first", 80), flow.tcp(b"first", 53),
                           flow.udp(b"first", 5011)):
                self.assertEqual(self.mark_of(packet), UNTOUCHED)
        self.assertEqual(self.watches.list()["udp"].results, {NONE: 8, ONE: 8, TWO: 4})

    def test_fragments_and_extension_headers(self):
        for flow in FLOWS:
            self.assertEqual(self.mark_of(*flow.fragments(flow.udp(b"01234second", 53), 8)), TWO)
        options = bytes([socket.IPPROTO_UDP, 0, 0x1e, 4]) + b"firs"
        packet = FLOWS[1]._ip(socket.IPPROTO_DSTOPTS, options + FLOWS[1].udp(b"second", 53)[40:])
        self.assertEqual(self.mark_of(packet), TWO)

    def test_a_mark_chooses_the_watch(self):
        self.watches.add(UDP._replace(if_mark=(1, 1)), replace=True)
        self.watches.add(UDP._replace(name="other", if_mark=(0, 1), sets=("two",)))
        self.mark_of(FLOWS[0].udp(b"first", 53))
        self.mark_of(Flow("10.0.3.9", "10.0.4.2").udp(b"second", 53))
        self.assertEqual([self.watches.list()[name].results for name in ("udp", "other")],
                         [{ONE: 1}, {FIRST_SET: 1}])

    def test_what_the_host_sends_counts_once(self):
        for host in ("127.0.0.1", "::1", "10.0.2.2", "fd00:2::2"):
            with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET,
                               socket.SOCK_DGRAM) as sender:
                sender.sendto(b"second", (host, 53))
        self.assertEqual(self.watches.list()["udp"].results, {TWO: 4})
