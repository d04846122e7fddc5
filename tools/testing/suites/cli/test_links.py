# SPDX-License-Identifier: GPL-2.0
"""Link layers: what is searched, what holds no IP, and what is told."""
import struct

from frames import (ARP, COOKED, COOKED2, ETHERNET, LOOPBACK, NFLOG, PPP, RADIOTAP, RAW_IP, WIFI,
                    ethernet, ethertype, ipv4, ipv6, packet_block, pcap, section, udp)
from support import CommandTest

V4, V6 = ipv4(udp(b"needle")), ipv6(udp(b"needle"))
MACS = b"\2\0\0\0\0\2\2\0\0\0\0\1"
LABEL, LAST_LABEL = b"\0\1\0\x40", b"\0\1\1\x40"
DATA, QOS_DATA = 0x0108, 0x0188


def ppp(packet):
    return (b"\0\x57" if packet[0] >> 4 == 6 else b"\0\x21") + packet


def pppoe(payload):
    return struct.pack("!HHH", 0x1100, 7, len(payload)) + payload


def snap(packet):
    return b"\xaa\xaa\3\0\0\0" + ethertype(packet) + packet


def wifi(body, control=DATA, fragment=0):
    return struct.pack("<H20xH", control, 0x120 | fragment) + body


def subframe(packet):
    frame = MACS + struct.pack("!H", len(snap(packet))) + snap(packet)
    return frame + bytes(-len(frame) % 4)


def radiotap(frame, flags=0):
    """With a second bitmap and a timer, which both move the flags."""
    return struct.pack("<2xHII4x8xB", 25, 1 << 31 | 3, 0, flags) + frame


def nflog(packet, order="<", family=None):
    def attribute(kind, value):
        return struct.pack(order + "HH", 4 + len(value), kind) + value + bytes(-len(value) % 4)

    return (bytes([family or (10 if packet[0] >> 4 == 6 else 2), 0, 0, 5])
            + attribute(1, ethertype(packet) + b"\1\0") + attribute(10, b"needle\0")
            + attribute(0x8012, bytes(8)) + attribute(9, packet) + attribute(11, b"needle"))


SEARCHED = {
    "Ethernet": (ETHERNET, ethernet),
    "VLAN": (ETHERNET, lambda p: ethernet(p, b"\x81\0\0\7")),
    "two VLANs": (ETHERNET, lambda p: ethernet(p, b"\x88\xa8\0\7\x81\0\0\7")),
    "9,000 VLANs": (ETHERNET, lambda p: ethernet(p, b"\x81\0\0\7" * 9000)),
    "802.3": (ETHERNET, lambda p: MACS + b"\0\x60" + snap(p)),
    "PPPoE": (ETHERNET, lambda p: MACS + b"\x88\x64" + pppoe(ppp(p))),
    "PPPoE in a VLAN": (ETHERNET, lambda p: MACS + b"\x81\0\0\7\x88\x64" + pppoe(ppp(p)[1:])),
    "MPLS": (ETHERNET, lambda p: MACS + b"\x88\x47" + LABEL + LAST_LABEL + p),
    "pseudowire": (ETHERNET, lambda p: MACS + b"\x88\x48" + LAST_LABEL + bytes(4) + ethernet(p)),
    "pseudowire to 45:...": (219, lambda p: LAST_LABEL + b"\x45" + ethernet(p)[1:]),
    "pseudowire to 00:00:...": (219, lambda p: LAST_LABEL + bytes(2) + ethernet(p)[2:]),
    "preamble": (274, lambda p: b"\x55" * 7 + b"\xd5" + ethernet(p)),
    "cooked": (COOKED, lambda p: bytes(14) + ethertype(p) + p),
    "cooked VLAN": (COOKED, lambda p: bytes(14) + b"\x81\0\0\7" + ethertype(p) + p),
    "cooked PPPoE": (COOKED, lambda p: bytes(14) + b"\x88\x64" + pppoe(ppp(p))),
    "cooked monitor": (COOKED, lambda p: b"\0\0\3\x23" + bytes(12) + radiotap(wifi(snap(p)))),
    "cooked 2": (COOKED2, lambda p: ethertype(p) + bytes(18) + p),
    "loopback": (LOOPBACK, lambda p: b"\2\0\0\0" + p),
    "PPP": (PPP, ppp),
    "PPP, in HDLC": (50, lambda p: b"\xff\3" + ppp(p)),
    "PPP, short": (PPP, lambda p: ppp(p)[1:]),
    "PPP, MPLS": (PPP, lambda p: b"\xff\3\2\x81" + LAST_LABEL + p),
    "PPP, direction": (204, lambda p: b"\1\xff\3" + ppp(p)),
    "bare PPPoE": (51, lambda p: pppoe(ppp(p))),
    "Cisco HDLC": (104, lambda p: b"\x0f\0" + ethertype(p) + p),
    "Cisco HDLC, as PPP": (50, lambda p: b"\x8f\0" + ethertype(p) + p),
    "NFLOG": (NFLOG, nflog),
    "NFLOG, big-endian": (NFLOG, lambda p: nflog(p, ">")),
    "NFLOG of a bridge": (NFLOG, lambda p: nflog(p, family=7)),
    "Wi-Fi, checksum": (WIFI, lambda p: wifi(snap(p)) + b"FCS!"),
    "Wi-Fi, QoS": (WIFI, lambda p: wifi(bytes(2) + snap(p), QOS_DATA)),
    "Wi-Fi, HT control": (WIFI, lambda p: wifi(bytes(6) + snap(p), 0x8000 | QOS_DATA)),
    "Wi-Fi, four addresses": (WIFI, lambda p: wifi(bytes(6) + snap(p), 0x0308)),
    "Wi-Fi, mesh": (WIFI, lambda p: wifi(bytes(7) + b"\1\1" + bytes(11) + snap(p), 0x0388)),
    "Wi-Fi, padded": (WIFI, lambda p: wifi(bytes(4) + snap(p), QOS_DATA)),
    "radiotap": (RADIOTAP, lambda p: radiotap(wifi(snap(p)))),
    "radiotap, padded": (RADIOTAP,
                         lambda p: radiotap(wifi(b"\x80\0\0\0" + subframe(p), QOS_DATA), 0x20)),
    "Prism": (119, lambda p: bytes(144) + wifi(snap(p))),
    "AVS": (163, lambda p: b"\x80\x21\x10\1\0\0\0\x40" + bytes(56) + wifi(snap(p))),
    "PPI": (192, lambda p: struct.pack("<2xHI4x", 12, WIFI) + wifi(snap(p))),
}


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
