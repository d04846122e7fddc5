# SPDX-License-Identifier: GPL-2.0
"""File formats, and captures that are damaged."""
import struct
import subprocess

import frames
from frames import (block, datagrams, ethernet, ipv4, ipv6, packet_block, pcap, pcapng, section,
                    tcp, udp)
from support import CommandTest

PACKETS = [ipv4(udp(b"needle")), ipv4(udp(b"hay")), ipv6(tcp(b"a needle"), frames.TCP)]


class Captures(CommandTest):
    def find(self, capture, *args, **options):
        return self.lines("find", "--string", "needle", self.write("in.pcap", capture), *args,
                          **options)

    def test_file_formats(self):
        for order in "<>":
            for capture in (pcap(PACKETS, order=order), pcapng(PACKETS, order=order),
                            pcap(PACKETS, order=order, magic=0xa1b23c4d)):
                self.assertEqual(self.find(capture), ["1:28", "3:62"])

    def test_pcapng_with_unlike_interfaces_and_sections(self):
        v4, _, v6 = PACKETS
        capture = (section((frames.ETHERNET, 65535), (frames.RAW_IP, 99))
                   + packet_block(v4, 1) + block(5, bytes(12)) + packet_block(ethernet(v6))
                   + section((frames.RAW_IP, 0), order=">") + packet_block(v4, order=">")
                   + block(3, struct.pack(">I", len(v6)) + v6, ">")
                   + block(2, struct.pack(">HH4I", 0, 7, 0, 0, len(v4), len(v4)) + v4, ">"))
        self.assertEqual(self.find(capture), ["1:28", "2:62", "3:28", "4:62", "5:28"])
        self.assertEqual(self.errors, "")

    def test_damaged_pcapng(self):
        start, packet = pcapng(PACKETS[:1]), packet_block(PACKETS[0])
        for cause, rest in [
            ("interface that was not described", packet_block(PACKETS[0], 1)),
            ("interface that was not described", section() + packet),
            ("two lengths differ", packet[:-4] + bytes(4)),
            ("length is impossible", packet[:4] + b"\xf0\xff\xff\xff" + packet[8:]),
            ("too short", block(6, bytes(16))),
            ("too short", block(6, struct.pack("<5I", 0, 0, 0, 2**32 - 8, 9))),
            ("unknown version", section().replace(b"\x1a\1", b"\x1a\2")),
            *(("cut-off capture after packet 1", packet[:size]) for size in (1, 11, 12, -1)),
        ]:
            self.assertEqual(self.find(start + rest, status=2), ["1:28"])
            self.assertIn(cause, self.errors)

    def test_a_header_that_understates_the_snapshot_length(self):
        self.assertEqual(self.find(pcap([], snap=30) + pcap(PACKETS)[24:]), ["1:28", "3:62"])

    def test_other_frames_are_numbered_but_not_searched(self):
        capture = [frames.ARP, b"", ethernet(b"\x41needle" * 9), ethernet(PACKETS[0])]
        self.assertEqual(self.find(pcap(capture, frames.ETHERNET)), ["4:28"])
        self.find(pcap([frames.ARP], frames.ETHERNET), status=1)
        self.assertIn("no packet is IPv4 or IPv6", self.errors)

    def test_padding_is_not_searched(self):
        self.find(pcap([ipv4(udp(b"nee")) + b"dle", ipv6(udp(b"nee")) + b"dle"]), status=1)

    def test_an_offloaded_packet_has_no_length(self):
        body = udp(b"")[:8] + b"needle" + bytes(65520) + b"needle"
        self.assertEqual(self.find(pcap([ipv4(body, length=0)])), ["1:28"])

    def test_raw(self):
        self.assertEqual(self.find(pcap(PACKETS[:1]), "--raw"), [str(24 + 16 + 28)])

    def test_text_that_starts_like_another_format(self):
        self.assertEqual(self.find(b"\n\r\r\n a needle here"), ["7"])
        for start in b"BZh9", b"snoop", b"GMBU", b"PK":
            self.assertEqual(self.find(start + b"needle"), [str(len(start))])
            self.assertEqual(self.errors, "")

    def test_packets_that_were_cut_short_are_told(self):
        offloaded4 = ipv4(tcp(bytes(99)), frames.TCP, length=0)
        offloaded6 = ipv6(b"", frames.TCP) + tcp(bytes(99))
        for packet in ipv4(udp(bytes(99))), offloaded4, offloaded6:
            for capture in (pcap([packet], snap=70),
                            section((frames.RAW_IP, 70)) + packet_block(packet[:70], lost=9),
                            section((frames.RAW_IP, 70))
                            + block(3, struct.pack("<I", len(packet)) + packet[:70])):
                self.find(capture, status=1)
                self.assertIn("1 of 1 packets were not captured in full", self.errors)
            self.find(pcap([packet]), status=1)
            self.assertEqual(self.errors, "")

    def test_lost_padding_is_no_loss(self):
        self.find(pcap([PACKETS[0] + bytes(9)], snap=len(PACKETS[0])))
        self.assertEqual(self.errors, "")

    def test_a_cut_off_capture_is_told_after_the_results(self):
        self.write("rules", "-A INPUT -m string --algo kmp --string needle")
        for capture in pcap(PACKETS), pcapng(PACKETS):
            self.write("cut", capture[:-9])
            for args, first in ((["find", "--string", "needle"], "1:28"),
                                (["locate", "--string", "needle"], "1:28"),
                                (["find", "--count", "--string", "needle"], "1"),
                                (["check", "rules"], "rules:1: hits 1 of 2 packets")):
                lines = self.lines(*args, "cut", status=2, stderr=subprocess.STDOUT)
                self.assertEqual(lines[0], first)
                self.assertIn("cut: cut-off capture after packet 2", lines[-1])
            self.assertEqual(self.json("find", "--string", "needle", "cut", status=2)
                             ["results"][0]["count"], 1)

    def test_no_answer_rests_on_part_of_a_capture(self):
        self.write("cut", pcap(PACKETS)[:-9])
        self.write("whole", datagrams([b"a long payload"]))
        self.refused("cut: cut-off", "absent", "cut")
        self.refused("cut: cut-off", "suggest", "--match", "whole", "--spare", "cut")

    def test_a_cut_off_header(self):
        self.find(pcap([])[:10], status=2)
        self.assertIn("in.pcap: cut-off capture", self.errors)

    def test_an_interface_of_an_unknown_link_type(self):
        self.assertEqual(self.find(section((frames.USB, 0), (frames.RAW_IP, 0))
                                   + packet_block(b"usb") + packet_block(PACKETS[0], 1)), ["2:28"])
        self.assertRegex(self.errors, "1 of 2 packets were not searched: .* 189 .USB_LINUX")

    def test_a_refused_file_has_no_count(self):
        for cause, data in [
            ("unknown link type 189 (USB_LINUX)", pcap(PACKETS, frames.USB)),
            ("unknown link type 189 (USB_LINUX)", pcapng(PACKETS, frames.USB)),
            ("cut-off capture", pcap(PACKETS)[:30]),
            ("this is a capture in Sun snoop format", b"snoop\0\0\0\0\0\0\2needle"),
            ("this is a capture in Microsoft Network Monitor", b"GMBU\3\2\1\0needle"),
            ("this is lz4 data", b"\x04\x22\x4d\x18needle"),
        ]:
            self.write("in", data)
            for command in "find", "locate":
                self.refused(f"in: {cause}", command, "--count", "--string=needle", "in")
                self.assertEqual(self.json(command, "--string=needle", "in", status=2),
                                 {"results": []})
            self.refused(f"in: {cause}", "absent", "in")
        self.assertEqual(self.find(data, "--raw"), ["4"])

    def test_control_characters_in_names(self):
        name = self.write("a\x1b[2J\n\x9b\u202e\udc9bé", "needle")
        shown = r"a\x1b[2J\n\xc2\x9b\xe2\x80\xae\x9bé"
        self.assertEqual(self.lines("find", "--string=needle", name, name + "?", status=2),
                         [f"{shown}:0"])
        self.assertEqual(self.errors, f"strmatch: {shown}?: No such file or directory\n")
        self.assertIn(r'"a\u001b[2J\u000a\u009b\u202e\ufffdé"',
                      self.run_command("find", "--json", "--string=needle", name))
