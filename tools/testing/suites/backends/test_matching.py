# SPDX-License-Identifier: GPL-2.0
"""Each backend counts what kmp counts, and that is the known answer."""

import os
import unittest
from typing import NamedTuple

from guestlib.commands import for_each_command
from guestlib import system
from guestlib.firewall import string_match
from guestlib.packets import IPV4, TCP_HEADER, UDP_HEADER
from guestlib.tap import Tap

ALGOS = ["kmp", *system.backends()]
SIGNATURE = b"friendly-scanner"
# iptables takes 128 bytes only if the last is not written in hex.
LONGEST = bytes(range(128, 255)) + b"z"


class Case(NamedTuple):
    """What follows --algo in a rule, and how many of the packets match it."""

    match: str
    count: int


def setUpModule():
    global tap
    tap = unittest.enterModuleContext(Tap())


class Matching:
    """The cases for one iptables command."""

    maxDiff = None

    @classmethod
    def setUpClass(cls):
        cls.addClassCleanup(cls.firewall.load, [])

    def check(self, cases, packets, extra=()):
        """Send packets, or (packet, cuts) pairs, and return the counters of `extra`."""
        rules = [f"-m string --algo {algo} {case.match}" for case in cases for algo in ALGOS]
        self.firewall.load([*rules, *extra])
        for packet in packets:
            tap.send(*packet) if isinstance(packet, tuple) else tap.send(packet)
        counters = iter(self.firewall.counters())
        counted = {case.match: {algo: next(counters) for algo in ALGOS} for case in cases}
        if os.uname().release.startswith("5.10."):
            # There --to bounds only a match's start; the backends must still agree with kmp.
            cases = [Case(match, counted[match]["kmp"] if "--to" in match else count)
                     for match, count in cases]
        self.assertEqual(counted, {case.match: dict.fromkeys(ALGOS, case.count) for case in cases})
        return list(counters)

    def udp(self, *payloads):
        return [self.flow.udp(payload) for payload in payloads]

    @property
    def start(self):
        """The offset of a UDP payload."""
        return self.flow.header_size + UDP_HEADER

    def test_string_and_negation(self):
        self.check([
            Case("--string friendly-scanner", 4),
            Case("! --string friendly-scanner", 3),
            Case('--string "Agent: friendly"', 2),
            Case("--string ANPANMAN", 1),
            Case("--string absent", 0),
            Case("! --string absent", 7),
        ], self.udp(
            SIGNATURE,
            SIGNATURE * 2,
            b"User-Agent: friendly-scanner\r\n",
            b"." * 1400 + SIGNATURE,
            b"User-Agent: friendly-scanne",
            b"ANPANPANMAN",
            b"",
        ))

    def test_hex_string(self):
        self.check([
            Case('--hex-string "|07|example|03|com|00|"', 1),
            Case('--hex-string "|ff fe 00 80|"', 1),
            Case(f'--hex-string "|{"00" * 16}|"', 1),
            Case(f'--hex-string "|{LONGEST[:-1].hex()}|z"', 1),
            Case('! --hex-string "|ff fe 00 80|"', 6),
        ], self.udp(
            b"\3www\7example\3com\0",
            b"\3www\7example\3com\2au\0",
            b"\xff\xff\xfe\x00\x80",
            b"x" + bytes(16),
            b"x" + bytes(15),
            LONGEST[:-1] + LONGEST,
            LONGEST[:-1] + LONGEST[1:],
        ))

    def test_icase_is_the_kernels_latin_1(self):
        self.check([
            Case("--icase --string Friendly-Scanner", 2),
            Case("--string friendly-scanner", 1),
            Case("--icase ! --string Friendly-Scanner", 5),
            Case('--icase --hex-string "caf|e9|"', 1),
            Case('--icase --hex-string "six|f7|two"', 0),
            Case('--icase --hex-string "y|ff|z"', 1),
        ], self.udp(
            SIGNATURE, SIGNATURE.upper(), b"friendly\rscanner",
            b"CAF\xc9", b"six\xd7two", b"Y\xffZ", b"Y\xdfZ",
        ))

    def test_from_and_to(self):
        # The 11 bytes start at each of these offsets; 1589 is the last that fits below 1600.
        offsets = [100, 1399, 1400, 1589, 1590]
        self.check([
            Case("--string hello-world --from 1400 --to 1600", 2),
            Case("! --string hello-world --from 1400 --to 1600", 3),
            Case("--string hello-world --from 1400", 3),
            Case("--string hello-world --from 1401", 2),
            Case("--string hello-world --to 1600", 4),
            Case("--string hello-world --to 1601", 5),
            Case("--string hello-world --from 100 --to 111", 1),
            Case("--string hello-world --from 5000", 0),
        ], self.udp(*(b"." * (at - self.start) + b"hello-world" + b"." * 50 for at in offsets)))

    def test_tcp_and_udp(self):
        request = b"GET /index.html HTTP/1.1\r\nHost: example.com\r\n\r\n"
        payload_start = self.flow.header_size + TCP_HEADER
        self.check([
            Case('--string "GET /index" -p tcp --dport 80', 2),
            Case('--string "GET /index" -p udp', 1),
            Case('--string "GET /index"', 4),
        ], [
            self.flow.tcp(request),
            (self.flow.tcp(request), [payload_start]),
            self.flow.tcp(request, port=8080),
            self.flow.tcp(request.replace(b"GET", b"PUT")),
            self.flow.udp(request),
        ])

    def test_page_fragments(self):
        hit, miss = self.udp(*(b"." * 200 + word + b"." * 200
                               for word in (SIGNATURE, b"friendly_scanner")))
        at = self.start + 200
        layouts = [[at + cut] for cut in range(len(SIGNATURE) + 1)]
        layouts += [range(at, at + len(SIGNATURE) + 1, step) for step in (1, 2, 3, 8)]
        [bm] = self.check([
            Case("--string friendly-scanner", len(layouts)),
            Case("--icase --string FRIENDLY-SCANNER", len(layouts)),
            Case(f"--string friendly-scanner --from {at} --to {at + 16}", len(layouts)),
            Case(f"--string friendly-scanner --to {at + 15}", 0),
        ], [(packet, cuts) for packet in (hit, miss) for cuts in layouts],
            extra=[string_match("bm", SIGNATURE)])
        self.assertLess(bm, len(layouts), "bm missed nothing: were the packets paged?")

    def test_reassembled_ip_fragments(self):
        datagrams = self.udp(*(b"." * at + SIGNATURE + b"." * 1300 for at in range(1256, 1273)))
        trains = [self.flow.fragments(datagram, 1280) for datagram in datagrams]
        trains.append(trains.pop()[::-1])
        if self.flow is IPV4:
            trains.append(self.flow.fragments(self.flow.udp(b"..." + SIGNATURE + b"..."), 8))
        hits = len(trains)
        trains.append(self.flow.fragments(self.flow.udp(b"." * 1265 + SIGNATURE[:-1]), 1280))
        # Connection tracking makes IPv6, too, reassemble before INPUT.
        bm, whole = self.check(
            [Case("--string friendly-scanner", hits), Case("! --string friendly-scanner", 1)],
            [fragment for train in trains for fragment in train],
            extra=[string_match("bm", SIGNATURE), "-m conntrack --ctstate NEW"],
        )
        self.assertEqual(whole, len(trains))
        self.assertLess(bm, hits, "bm missed nothing: were the datagrams in pieces?")


Legacy, Nft, Legacy6, Nft6 = for_each_command(Matching)


class LegacyScalar(Legacy):
    """The same without vectors, as on a CPU that has none."""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        system.run("modprobe", "strmatch")
        system.FAST_PATH.write_text("scalar")
        cls.addClassCleanup(system.FAST_PATH.write_text, "auto")
        assert system.fast_path() == "scalar"
