# SPDX-License-Identifier: GPL-2.0
"""Link layers: what is searched, what holds no IP, and what is told."""
from frames import (ARP, ETHERNET, NFLOG, PPP, RAW_IP, WIFI, ethernet, ethertype, ipv4, ipv6,
                    packet_block, pcap, section, udp)
from links import DATA, LAST_LABEL, MACS, QOS_DATA, SEARCHED, nflog, pppoe, snap, subframe, wifi
from support import CommandTest

V4, V6 = ipv4(udp(b"needle")), ipv6(udp(b"needle"))


class Links(CommandTest):
    def find(self, capture, **options):
        return self.lines("find", "--string", "needle", self.write("in", capture), **options)

    def test_searched(self):
        for name, (link, wrap) in SEARCHED.items():
            with self.subTest(name):
                self.assertEqual(self.find(pcap([wrap(V4), wrap(V6)], link)), ["1:28", "2:48"])
                self.assertEqual(self.errors, "")

    def test_no_cut_is_silent(self):
        """A frame that ends before its needle does is counted, wherever it ends."""
        capture, total = section(*((link, 0) for link, _ in SEARCHED.values())), 0
        for interface, (_, wrap) in enumerate(SEARCHED.values()):
            frame = wrap(V4)
            for size in range(min(frame.index(V4) + len(V4), 300)):
                capture += packet_block(frame[:size], interface, lost=len(frame) - size)
                total += 1
        self.find(capture, status=1)
        self.assertEqual(sum(int(line.split()[2]) for line in self.errors.splitlines()), total)

    def test_an_aggregate_has_one_number(self):
        frame = wifi(b"\x80\0" + subframe(V4) + subframe(ipv4(udp(b"hay"))) + subframe(V6),
                     QOS_DATA)
        self.assertEqual(self.find(pcap([frame, frame + b"FCS!"], WIFI)),
                         ["1:28", "1:48", "2:28", "2:48"])
        self.assertEqual(self.errors, "")

    def beside_a_needle(self, link, frame):
        self.assertEqual(self.find(section((link, 0), (RAW_IP, 0)) + packet_block(frame)
                                   + packet_block(V4, 1)), ["2:28"])

    def test_what_holds_no_ip_needs_no_word(self):
        for link, frame in [
            (ETHERNET, ARP),
            (ETHERNET, MACS + b"\x88\xccneedle"),
            (ETHERNET, MACS + b"\0\x26\x42\x42\3needle"),
            (ETHERNET, MACS + b"\0\x26\xaa\xaa\3\0\0\x0c\x20\0needle"),
            (ETHERNET, MACS + b"\x88\x64" + pppoe(b"\xc0\x21needle")),
            (104, b"\x8f\0\x80\x35needle"),
            (WIFI, wifi(b"needle", 0x0080)),
            (WIFI, wifi(b"", 0x0148)),
            (WIFI, b"\xd4\0" + bytes(8)),
        ]:
            self.beside_a_needle(link, frame)
            self.assertEqual(self.errors, "", frame)

    def test_what_may_hold_ip_is_counted(self):
        for cause, link, frame in [
            ("encrypted", WIFI, wifi(bytes(8) + snap(V4), 0x4000 | DATA)),
            ("fragments", WIFI, wifi(b"needle", fragment=1)),
            ("fragments", PPP, b"\0\x3d\x40\0\0\1needle"),
            ("compressed", PPP, b"\0\x2dneedle"),
            ("compressed", PPP, b"\0\xfdneedle"),
            ("such as EtherType 0x88e5", ETHERNET, MACS + b"\x88\xe5" + bytes(6) + V4),
            ("such as PPP protocol 0x0059", PPP, b"\0\x59needle"),
            ("unknown protocol", 219, LAST_LABEL + b"\x10needle" * 9),
            ("broken IP", ETHERNET, ethernet(b"\x41" + V4[1:])),
            ("broken IP", ETHERNET, MACS + ethertype(V4) + V6),
            ("not captured in full", NFLOG, nflog(V4)[:12]),
        ]:
            self.beside_a_needle(link, frame)
            self.assertRegex(self.errors,
                             f"^strmatch: in: 1 of 2 packets were not searched: .*{cause}.*\n$")
