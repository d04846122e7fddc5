# SPDX-License-Identifier: GPL-2.0
"""Captures and rule files, as people have them."""

import gzip
import io
import struct
import unittest
from collections import Counter

from demo import capture, ruleset
from demo.job import InputError
from guestlib.packets import IPV4, IPV6

ETHERNET, RAW = 1, 101
V4, V6 = IPV4.udp(b"needle", port=53), IPV6.tcp(b"needle")
RULES = '*filter\n-A INPUT -m string --algo fast --string "café" -j DROP\nCOMMIT\n'


def ethertype(packet):
    return b"\x86\xdd" if packet[0] >> 4 == 6 else b"\x08\x00"


def ethernet(packet, tags=b""):
    return b"TO-MACFROMAC" + tags + ethertype(packet) + packet


def pcap(link_type, *frames, order="<", magic=0xA1B2C3D4):
    return struct.pack(order + "IHHiIII", magic, 2, 4, 0, 0, 262144, link_type) + b"".join(
        struct.pack(order + "4I", 0, 0, len(frame), len(frame)) + frame for frame in frames)


def pcapng(frames):
    """Each (link type, frame) gets an interface of its own."""
    def block(kind, body):
        body += bytes(-len(body) % 4)
        return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)

    return block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1)) + b"".join(
        block(1, struct.pack("<HxxI", link_type, 0))
        + block(6, struct.pack("<5I", index, 0, 0, len(frame), len(frame)) + frame)
        for index, (link_type, frame) in enumerate(frames))


class Captures(unittest.TestCase):
    def read(self, data):
        self.notes = Counter()
        file = io.BufferedReader(io.BytesIO(data))
        return [frame.packet for frame in capture.frames(file, self.notes)]

    def test_file_formats(self):
        for name, data in {
            "pcap": pcap(RAW, V4, V6),
            "big-endian": pcap(RAW, V4, V6, order=">"),
            "nanoseconds": pcap(RAW, V4, V6, magic=0xA1B23C4D),
            "gzip": gzip.compress(pcap(RAW, V4, V6)),
            "pcapng, two link types": pcapng([(ETHERNET, ethernet(V4)), (RAW, V6)]),
            "pcapng, two sections": pcapng([(ETHERNET, ethernet(V4))]) + pcapng([(RAW, V6)]),
        }.items():
            with self.subTest(name):
                self.assertEqual(self.read(data), [V4, V6])

    def test_link_types(self):
        for packet, bsd_family, ppp in (V4, 2, 0x21), (V6, 30, 0x57):
            kind = ethertype(packet)
            pppoe = struct.pack("!HHHHH", 0x8864, 0x1100, 1, len(packet) + 2, ppp)
            wifi = b"\0\0\x08\0\0\0\0\0" + b"\x08\x01" + bytes(22) + b"\xaa\xaa\x03\0\0\0"
            for name, link_type, frame in [
                ("padded Ethernet", ETHERNET, ethernet(packet) + bytes(20)),
                ("two VLAN tags", ETHERNET, ethernet(packet, b"\x88\xa8\0\1\x81\0\0\2")),
                ("PPPoE", ETHERNET, bytes(12) + pppoe + packet),
                ("MPLS", ETHERNET, bytes(12) + b"\x88\x47\0\x10\x01\x40" + packet),
                ("cooked", 113, b"\0\0\0\1\0\6" + bytes(8) + kind + packet),
                ("cooked v2", 276, kind + bytes(6) + b"\0\1\0\6" + bytes(8) + packet),
                ("BSD loopback", 0, struct.pack("<I", bsd_family) + packet),
                ("radiotap", 127, wifi + kind + packet),
            ]:
                with self.subTest(name, version=packet[0] >> 4):
                    self.assertEqual(self.read(pcap(link_type, frame)), [packet])

    def test_largest_packet(self):
        packet = IPV4.udp(bytes(65535 - 28))
        self.assertEqual(self.read(pcap(ETHERNET, ethernet(packet))), [packet])

    def test_offloaded_length_and_checksum(self):
        blank = V4[:2] + bytes(2) + V4[4:10] + bytes(2) + V4[12:]
        self.assertEqual(self.read(pcap(ETHERNET, ethernet(blank))), [V4])

    def test_losses_are_counted(self):
        arp = bytes(12) + b"\x08\x06" + bytes(28)
        [short] = self.read(pcap(ETHERNET, arp, ethernet(V4[:-2]), ethernet(b"\x41" + V4[1:])))
        self.assertEqual((short[2:4], short[20:]), (struct.pack("!H", len(V4) - 2), V4[20:-2]))
        self.assertEqual(self.notes,
                         {capture.NOT_IP: 1, capture.CUT_SHORT: 1, capture.MALFORMED: 1})

    def test_truncation_is_never_silent(self):
        for whole, first in [(pcap(RAW, V4, V6), pcap(RAW, V4)),
                             (pcapng([(RAW, V4)]), pcapng([]) + bytes(20))]:
            for length in range(len(first) + 1, len(whole)):
                with self.subTest(length), self.assertRaisesRegex(InputError, "damaged"):
                    self.read(whole[:length])

    def test_refusals(self):
        for data, message in [(b"", "empty"), (RULES.encode(), "not a pcap"),
                              (pcap(189, b"usb"), "link type, 189"),
                              (gzip.compress(pcap(RAW, V4))[:-9], "damaged")]:
            with self.subTest(message), self.assertRaisesRegex(InputError, message):
                self.read(data)


class RuleFiles(unittest.TestCase):
    def parse(self, text, name="rules"):
        return {version: text.strip() + "\n"
                for version, text in ruleset.parse(text.encode(), name).items()}

    def test_encodings_and_line_ends(self):
        for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32":
            for end in "\n", "\r\n", "\r", " \n\t":
                with self.subTest(encoding, end=end):
                    data = RULES.replace("\n", end).encode(encoding)
                    self.assertEqual(ruleset.parse(data, "rules"), {4: RULES + "\n"})

    def test_other_bytes_are_kept(self):
        text = ruleset.parse(RULES.encode("latin-1"), "rules")[4]
        self.assertIn(b'"caf\xe9"', text.encode(errors="surrogateescape"))

    def test_ip_version(self):
        six = "# Generated by ip6tables-save v1.8.9\n"
        for versions, text, name in [
            ([6], six + RULES, "rules"),
            ([4, 6], six.replace("6", "") + RULES + six + RULES, "rules"),
            ([6], RULES, "rules.v6"),
            ([6], RULES.replace("INPUT", "INPUT -s 2001:db8::/32"), "rules"),
            ([4], RULES.replace("INPUT", "INPUT -s 192.0.2.1"), "not-ipv6"),
            ([4], RULES.replace("café", "-s a:b"), "rules"),
        ]:
            with self.subTest(text=text, name=name):
                self.assertEqual(self.parse(text, name), dict.fromkeys(versions, RULES) if
                                 six in text else {versions[0]: text})

    def test_interface(self):
        for name, matches in [("eth0", ["-i lo", "! -i wan"]), ("ppp0", ["-i ppp+"]),
                              ("wan", ["-i lan", "-i wan", "-i wan"])]:
            rules = "".join(f"-A INPUT {match} -j DROP\n" for match in matches)
            self.assertEqual(ruleset.busiest_interface({4: rules}), name)

    def test_refusals(self):
        for text, message in [
            ("", "no rule"),
            ("*filter\n:INPUT ACCEPT [0:0]\nCOMMIT\n", "no rule"),
            ("#!/bin/sh\niptables -A INPUT -j DROP\n", "line 2 .*\n.*script"),
            ("table inet filter {\n}\n", "for nft"),
            ("-P INPUT ACCEPT\n-A INPUT -j DROP\n", r"between a line such as \*filter"),
            (RULES.replace("COMMIT", ""), r"\*filter at line 1 has no COMMIT"),
            (RULES + RULES, r"line 4 starts \*filter again"),
            ("\n\r\r\n\x1c\0\0\0", "not text"),
        ]:
            with self.subTest(message), self.assertRaisesRegex(InputError, message):
                self.parse(text)
