# SPDX-License-Identifier: GPL-2.0
"""File formats, link layers, and captures that are damaged."""
import gzip
import subprocess

import frames
from frames import datagrams, ethernet, ethertype, ipv4, ipv6, pcap, pcapng, tcp, udp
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

    def test_link_layers(self):
        for link, frame in [
            (frames.ETHERNET, ethernet),
            (frames.ETHERNET, lambda p: ethernet(p, b"\x81\0\0\7")),
            (frames.ETHERNET, lambda p: ethernet(p, b"\x88\xa8\0\7\x81\0\0\7")),
            (frames.COOKED, lambda p: bytes(14) + ethertype(p) + p),
            (frames.COOKED, lambda p: bytes(14) + b"\x81\0\0\7" + ethertype(p) + p),
            (frames.COOKED2, lambda p: ethertype(p) + bytes(18) + p),
            (frames.LOOPBACK, lambda p: b"\2\0\0\0" + p),
        ]:
            self.assertEqual(self.find(pcap(map(frame, PACKETS), link)), ["1:28", "3:62"])
            self.assertEqual(self.errors, "")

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

    def test_text_that_starts_like_pcapng(self):
        self.assertEqual(self.find(b"\n\r\r\n a needle here"), ["7"])

    def test_what_could_not_be_searched_is_told(self):
        self.find(pcap(PACKETS, snap=33), status=1)
        self.assertIn("not captured in full", self.errors)
        self.find(gzip.compress(pcap(PACKETS * 9), mtime=0), "--from=9999", status=1)
        self.assertIn("zcat", self.errors)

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

    def test_unknown_link_type(self):
        self.find(pcap(PACKETS, frames.WIFI), status=2)
        self.assertIn("in.pcap: unknown link type 105 (IEEE802_11)", self.errors)
