# SPDX-License-Identifier: GPL-2.0
"""textsearch's callers other than iptables: ebtables, the amanda helper and tc."""

import errno
import random
import re
import socket
import unittest
from contextlib import closing
from pathlib import Path

from guestlib import system
from guestlib.ematch import IngressFilters, TextMatch
from guestlib.firewall import Firewall
from guestlib.packets import IPV4, UDP_HEADER
from guestlib.system import CommandError, run, unload
from guestlib.tap import Tap

ALGOS = ["kmp", *system.backends()]
SIGNATURE = b"friendly-scanner"
PAYLOAD_START = IPV4.header_size + UDP_HEADER
PADDING = b"." * 300

firewall = Firewall()


class Caller(unittest.TestCase):
    """Each case must load the module by itself, and let go of it."""

    maxDiff = None

    def setUp(self):
        unload()
        self.addCleanup(unload)

    def assert_holds_module(self):
        with self.assertRaisesRegex(CommandError, "in use"):
            run("rmmod", "strmatch")


class Ebtables(Caller):
    def test_rules_count_what_kmp_counts(self):
        tap = self.enterContext(Tap("port0"))
        run("ip", "link", "add", "br0", "up", "type", "bridge")
        self.addCleanup(run, "ip", "link", "delete", "br0")
        run("ip", "link", "set", tap.name, "master", "br0")

        # ebtables 2.0.11 cannot parse its own --string-icase, nor "--string ! text".
        cases = {
            "--string friendly-scanner": 4,
            "--string FRIENDLY-SCANNER": 1,
            "--string-hex |00ff|z": 1,
            "--string friendly-scanner --string-from 100": 3,
            "--string absent": 0,
        }
        rules = "".join(f"-A INPUT {match} --string-algo {algo} -j CONTINUE\n"
                        for match in cases for algo in ALGOS)
        self.addCleanup(run, "ebtables-legacy", "-F")
        run("ebtables-legacy-restore", stdin=f"*filter\n{rules}")
        self.assert_holds_module()

        for payload in SIGNATURE, SIGNATURE.upper(), SIGNATURE[:-1], PADDING + b"\0\xffz":
            tap.send(IPV4.udp(payload))
        for cut in 0, 1, 15:
            tap.send(IPV4.udp(PADDING + SIGNATURE + PADDING), [PAYLOAD_START + len(PADDING) + cut])

        listing = run("ebtables-legacy", "-L", "INPUT", "--Lc")
        self.assertEqual(re.findall(r"--string-algo (\w+) .*pcnt = (\d+)", listing),
                         [(algo, str(count)) for count in cases.values() for algo in ALGOS])


class Amanda(Caller):
    PORT = 10080

    def expected_ports(self, reply, client_port):
        """The ports that the helper opens when a server sends this."""
        with (socket.socket(type=socket.SOCK_DGRAM) as server,
              socket.socket(type=socket.SOCK_DGRAM) as client):
            server.bind(("127.0.0.1", self.PORT))
            client.bind(("127.0.0.1", client_port))
            server.settimeout(120)
            client.settimeout(120)
            client.sendto(b"SERVICE sendbackup\n", server.getsockname())
            server.sendto(reply, server.recvfrom(100)[1])
            client.recv(1)
        expectations = Path("/proc/net/nf_conntrack_expect").read_text()
        return sorted(map(int, re.findall(r"dport=(\d+)", expectations)))

    def test_helper_finds_the_ports(self):
        # Only those between CONNECT and the end of its line count.
        reply = (b"DATA 1 " + PADDING + b"\nCONNECT DATA 50000 MESG 50001 " + PADDING
                 + b" INDEX 50002\nSTATE 50003\n")
        # A port of its own for each, since an earlier connection's entry would get no helper.
        for port, algo in enumerate(ALGOS, 20000):
            with self.subTest(algo):
                run("modprobe", "nf_conntrack_amanda", f"ts_algo={algo}")
                try:
                    firewall.load([f"-p udp --dport {self.PORT} -j CT --helper amanda"],
                                  "raw", "OUTPUT")
                    self.assertEqual(self.expected_ports(reply, port), [50000, 50001, 50002])
                    if algo != "kmp":
                        self.assert_holds_module()
                finally:
                    firewall.load([], "raw")
                    run("rmmod", "nf_conntrack_amanda")


class TextEmatch(Caller):
    def setUp(self):
        super().setUp()
        self.tap = self.enterContext(Tap())
        run("tc", "qdisc", "add", "dev", self.tap.name, "ingress")
        self.filters = self.enterContext(closing(IngressFilters(self.tap.name)))
        self.addCleanup(firewall.load, [])

    def dropped(self, match, payloads):
        """Whether `match`, as the only filter, keeps each payload from iptables."""
        self.filters.clear()
        self.filters.drop(match)
        firewall.load(f"-p udp --dport {port}" for port in range(len(payloads)))
        for port, payload in enumerate(payloads):
            packet = IPV4.udp(payload, port)
            self.tap.send(packet, range(PAYLOAD_START + 310, len(packet), 4096))
        return [not passed for passed in firewall.counters()]

    def check_long_pattern(self, algo, length):
        pattern = bytes(random.Random(length).choices(b"ab\0\xff", k=length))
        match = TextMatch(algo, pattern)
        spoilt = [pattern[:at] + b"x" + pattern[at + 1:] for at in (0, length // 2, length - 1)]
        self.assertEqual(self.dropped(match, [pattern, pattern[:999] + pattern, *spoilt]),
                         [True, True, False, False, False])
        return match

    def test_filter_drops_and_is_dumped(self):
        end = PAYLOAD_START + len(PADDING + SIGNATURE)
        payloads = [b"." + SIGNATURE, PADDING + SIGNATURE,
                    SIGNATURE, PADDING + b"." + SIGNATURE, PADDING + SIGNATURE[:-1]]
        for algo in ALGOS:
            with self.subTest(algo):
                match = TextMatch(algo, SIGNATURE, PAYLOAD_START + 1, end)
                self.assertEqual(self.dropped(match, payloads), [True, True, False, False, False])
                self.assertEqual(self.filters.dump(), [match])
        self.assert_holds_module()

    def test_long_patterns(self):
        for algo in "kmp", "dawg", "fast":
            with self.subTest(algo):
                match = self.check_long_pattern(algo, 20_000)
                self.assertEqual(self.filters.dump(), [match])
                self.check_long_pattern(algo, 60_000)

    def test_pattern_too_long_for_a_backend(self):
        for algo in "twoway", "rf", "rc":
            with self.subTest(algo), self.assertRaises(OSError) as refusal:
                self.filters.drop(TextMatch(algo, b"x" * 256))
            self.assertEqual(refusal.exception.errno, errno.E2BIG)
        self.assertEqual(self.filters.dump(), [])
