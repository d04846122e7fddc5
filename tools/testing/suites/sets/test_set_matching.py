# SPDX-License-Identifier: GPL-2.0
"""A set matches a packet exactly when a kmp rule for one of its patterns does."""

import os
import random
import re
import unittest

from guestlib.commands import for_each_command
from guestlib.firewall import string_match
from guestlib.packets import IPV4, UDP_HEADER, with_checksum
from guestlib.system import run
from guestlib.tap import Tap
from protocol import LOAD, plain
from rig import SetCase, set_match

# They contain and overlap each other, and the last has both cases in Latin-1.
PATTERNS = [b"friendly-scanner", b"ly-scan", b"scanner-x", b"\7example\3com\0", b"ANPANMAN", b"~",
            bytes(range(128, 255)), b"caf\xe9"]
# In the payload; None leaves the option out.
WINDOWS = [(None, None), (340, None), (None, 360), (320, 345)]
PADDING = b"." * 300
FOLD = bytes(b - 32 if 97 <= b <= 122 or (b >= 0xDF and b not in (0xF7, 0xFF)) else b
             for b in range(256))
# On Linux 5.10, --to bounds only where a match of kmp starts.
KMP_KEEPS_TO_THE_WINDOW = not os.uname().release.startswith("5.")


def first_match(packet, start, end, icase):
    """The pattern that ends first in the window, and of those the longest; or None."""
    fold = FOLD if icase else None
    text = packet[start:end].translate(fold)
    ends = [(at + len(pattern), at, pattern) for pattern in PATTERNS
            if (at := text.find(pattern.translate(fold))) >= 0]
    return min(ends)[2] if ends else None


def payloads(generator):
    """Each pattern at both sides of each window's edge, and mixtures with near misses."""
    for pattern in PATTERNS:
        for at in 319, 320, 339, 340, *(end - len(pattern) for end in (345, 346, 360, 361)):
            yield b"." * at + pattern + b"..."
    pieces = [piece for p in PATTERNS for piece in (p, p[:-1], p[1:], p[:-1], p.translate(FOLD))]
    for _ in range(60):
        filler = b"." * generator.randrange(40)
        yield PADDING + filler.join(generator.choices(pieces, k=generator.randint(1, 3))) + b"."


class Matching(SetCase):
    def setUp(self):
        super().setUp()
        self.random = random.Random(1)
        self.tap = self.enterContext(Tap())
        self.client.change(LOAD, "all", plain(*PATTERNS))

    def paged(self, packet):
        """The kernel pulls the first 256 bytes together."""
        room = range(280, len(packet))
        self.tap.send(packet, sorted(self.random.sample(room, min(len(room), 14))))


class Iptables:
    """The cases for one iptables command."""

    def windows(self):
        start = self.flow.header_size + UDP_HEADER
        for first, last in WINDOWS:
            first, last = first and start + first, last and start + last
            options = f"--from {first} " * bool(first) + f"--to {last} " * bool(last)
            yield from ((options + "--icase" * icase, (first, last, icase))
                        for icase in (False, True))

    def load_comparison(self, windows):
        """Chain hitN sees the packets that a kmp rule matches; countN has a set to itself."""
        chains, rules = [], ["INPUT -m conntrack --ctstate NEW"]
        for n, (options, _) in enumerate(windows):
            self.client.change(LOAD, f"count{n}", plain(*PATTERNS), counters=True)
            chains += [f"kmp{n}", f"hit{n}"]
            rules += [f"INPUT -j kmp{n}", f"INPUT {set_match(f'count{n}', options)}",
                      f"INPUT -m string --algo set ! --string all {options}",
                      *(f"kmp{n} {string_match('kmp', p, options)} -g hit{n}" for p in PATTERNS),
                      f"hit{n}", f"hit{n} {set_match('all', options)}"]
        self.tables.add((self.firewall, "filter"))
        self.firewall.restore("\n".join(["*filter", *(f":{chain} -" for chain in chains),
                                         *(f"-A {rule}" for rule in rules), "COMMIT\n"]))

    def reassembled(self, packet):
        """Send it in fragments, and return it as the rules see it: in IPv4, with their ID."""
        for fragment in self.flow.fragments(packet, 8 if self.flow is IPV4 else 1280):
            self.tap.send(fragment)
        if self.flow is not IPV4:
            return packet
        return with_checksum(packet[:4] + fragment[4:6] + packet[6:20], 10) + packet[20:]

    def test_agrees_with_kmp(self):
        windows = list(self.windows())
        self.load_comparison(windows)
        packets = [self.flow.udp(payload) for payload in payloads(self.random)]
        for packet in packets:
            self.tap.send(packet)
            self.paged(packet)
        # IPv6 takes no fragment of under 1280 bytes but the last.
        large = [self.flow.udp(b"." * at + b"ANPANMAN" + PADDING) for at in range(1264, 1273)]
        sent = 2 * packets + [self.reassembled(packet)
                              for packet in (packets[::5] if self.flow is IPV4 else large)]

        counts = {}
        for rule in self.firewall.rules():
            counts.setdefault(rule.chain, []).append(rule.packets)
        self.assertEqual(counts["INPUT"][0], len(sent))
        for n, (options, window) in enumerate(windows):
            with self.subTest(options):
                found = [first_match(packet, *window) for packet in sent]
                misses = found.count(None)
                hits = len(sent) - misses
                self.assertTrue(hits and misses)
                self.assertEqual(counts["INPUT"][3 * n + 2:3 * n + 4], [hits, misses])
                by_kmp, by_both = counts[f"hit{n}"]
                self.assertEqual(by_both, hits)
                if KMP_KEEPS_TO_THE_WINDOW or not window[1]:
                    self.assertEqual(by_kmp, hits)
                self.assertEqual(self.client.get(f"count{n}").hits,
                                 [found.count(pattern) for pattern in PATTERNS])

    def test_longest_pattern_and_empty_set(self):
        longest = bytes(range(255))
        self.client.change(LOAD, "long", plain(longest))
        self.client.change(LOAD, "empty", [])
        self.tables.add((self.firewall, "filter"))
        self.firewall.load([set_match("long"), set_match("empty"),
                            "-m string --algo set ! --string empty"])
        for payload in longest, longest[1:], longest[:-1]:
            self.paged(self.flow.udp(PADDING + payload))
        self.assertEqual(self.firewall.counters(), [1, 0, 3])


Legacy, Nft, Legacy6, Nft6 = for_each_command(type("Cases", (Iptables, Matching), {}))


@unittest.skipIf(os.environ.get("KERNEL") == "newest", "Debian builds it without ebtables-legacy")
class Ebtables(Matching):
    def test_agrees_with_kmp(self):
        """ebtables 2.0.11 cannot parse its own --string-icase, nor a negation."""
        run("ip", "link", "add", "br0", "up", "type", "bridge")
        self.addCleanup(run, "ip", "link", "delete", "br0")
        run("ip", "link", "set", self.tap.name, "master", "br0")
        windows = [(0, 65535), (368, 65535), (348, 373)]
        options = [f"--string-from {first} --string-to {last}" for first, last in windows]
        lines = [f":kmp{n} RETURN" for n in range(len(windows))]
        for n, window in enumerate(options):
            lines += [f"-A INPUT --string all --string-algo set {window} -j CONTINUE",
                      f"-A INPUT -j kmp{n}",
                      *(f"-A kmp{n} --string-hex |{pattern.hex()}| --string-algo kmp {window} "
                        "-j RETURN" for pattern in PATTERNS)]
        self.addCleanup(run, "ebtables-legacy", "--init-table")
        run("ebtables-legacy-restore", stdin="\n".join(["*filter", *lines, ""]))

        packets = [IPV4.udp(payload) for payload in payloads(self.random)]
        for packet in packets:
            self.paged(packet)
        listing = run("ebtables-legacy", "-L", "--Lc")
        by_set, by_kmp = ([int(n) for n in re.findall(rf"-algo {algo} .*pcnt = (\d+)", listing)]
                          for algo in ("set", "kmp"))
        hits = [sum(first_match(packet, *window, False) is not None for packet in packets)
                for window in windows]
        self.assertEqual(by_set, hits)
        sums = [sum(by_kmp[at:at + len(PATTERNS)]) for at in range(0, len(by_kmp), len(PATTERNS))]
        compared = len(windows) if KMP_KEEPS_TO_THE_WINDOW else -1
        self.assertEqual(sums[:compared], hits[:compared])
