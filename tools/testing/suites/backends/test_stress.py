# SPDX-License-Identifier: GPL-2.0
"""Many rules, large packets, and a module that comes and goes, on the debug kernel."""

import ctypes
import errno
import itertools
import os
import random
import socket
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from guestlib import system
from guestlib.firewall import Firewall, string_match
from guestlib.packets import Flow
from guestlib.system import CommandError, run, sysctl
from guestlib.threads import meanwhile

BACKENDS = system.backends()
ALGOS = ["kmp", *BACKENDS]
PATIENCE = 1200
UDP_SEGMENT = 103

firewall = Firewall()
libc = ctypes.CDLL(None, use_errno=True)


class Link:
    """Datagrams to ourselves."""

    def __init__(self, case, port):
        self.server = case.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        self.server.bind(("127.0.0.1", port))
        self.server.settimeout(PATIENCE)
        self.client = case.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        self.client.connect(("127.0.0.1", port))

    def pass_on(self, *payloads):
        """Send them all, and return the first that arrives."""
        for payload in payloads:
            self.client.send(payload)
        return self.server.recv(1 << 16)


class Stress(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.random = random.Random(1)
        self.addCleanup(firewall.load, [])

    def assert_counts(self, counters, expected):
        """The rules are each pattern under each of ALGOS."""
        self.assertEqual({algo: counters[i::len(ALGOS)] for i, algo in enumerate(ALGOS)},
                         dict.fromkeys(ALGOS, expected))


class Scale(Stress):
    def check_pieces(self, text, starts, length, whole, send):
        """One packet, which the rule `whole` matches, has these pieces and no near miss."""
        pieces = [text[start:start + length] for start in starts]
        misses = [piece[:-1] + bytes([piece[-1] ^ 1]) for piece in (pieces[0], pieces[-1])]
        firewall.load([*(string_match(algo, piece) for piece in pieces + misses for algo in ALGOS),
                       *(string_match("bm", piece) for piece in pieces), whole],
                      chain="OUTPUT")
        send()
        *counters, packets = firewall.counters(chain="OUTPUT")
        self.assertEqual(packets, 1)
        self.assert_counts(counters[:-len(pieces)], [1] * len(pieces) + [0] * len(misses))
        self.assertIn(0, counters[-len(pieces):], "bm missed nothing: was the packet in pieces?")

    def test_gso_packet_of_64_kib(self):
        link = Link(self, 5060)
        link.client.setsockopt(socket.SOL_UDP, UDP_SEGMENT, 1400)
        text = self.random.randbytes(65_500)
        starts = [0, *range(32_500, 33_000, 50), len(text) - 120]
        # A new thread fills new pages, so a fragment ends 32 KiB into the text.
        with ThreadPoolExecutor(1) as pool:
            self.check_pieces(text, starts, 120, "-m length --length 65528",
                              lambda: pool.submit(link.client.send, text).result())
        self.assertEqual(link.pass_on(), text[:1400])

    def test_datagram_in_8_byte_fragments(self):
        def send():
            for fragment in flow.fragments(flow.udp(text, 5060), 8):
                raw.sendto(fragment, (flow.destination, 0))

        link, flow = Link(self, 5060), Flow("127.0.0.2", "127.0.0.1")
        raw = self.enterContext(socket.socket(type=socket.SOCK_RAW, proto=socket.IPPROTO_RAW))
        sysctl("net/ipv4/ipfrag_time", PATIENCE)
        sysctl("net/ipv4/ipfrag_high_thresh", 64 << 20)
        text = self.random.randbytes(8000)
        for length in 9, 120:
            starts = [0, *range(4001, 4009), len(text) - length]
            # Connection tracking reassembles it, and leaves each fragment a block of its own.
            self.check_pieces(text, starts, length,
                              "-m length --length 8028 -m conntrack --ctstate NEW", send)
            self.assertEqual(link.pass_on(), text)


class Churn(Stress):
    def test_3000_rules_replaced_under_traffic(self):
        """Each set drops the scanner by another backend: not one may slip through."""
        traffic, probes = Link(self, 5060), Link(self, 5061)
        innocent = b"." * 100 + b"User-Agent: a telephone"
        exchanges = []

        def exchange():
            self.assertEqual(traffic.pass_on(b"." * 100 + b"friendly-scanner", innocent), innocent)
            exchanges.append(time.monotonic())

        def drop_rule(algo):
            return string_match(algo, b"friendly-scanner", "-j DROP")

        firewall.load([drop_rule("kmp")])
        with meanwhile(exchange):
            for backend in BACKENDS:
                patterns = [self.random.randbytes(self.random.choice([5, 8, 12, 17, 32, 100]))
                            for _ in range(3000 // len(ALGOS))]
                rules = [string_match(algo, pattern, "--icase" if n % 2 else "")
                         for n, pattern in enumerate(patterns) for algo in ALGOS]
                start = time.monotonic()
                firewall.load([*rules, drop_rule(backend)])
                self.assertGreater(exchanges[-1], start, "no traffic met the change")

                sent = [patterns[n::50] for n in (0, 0, 7)]
                for some in sent:
                    probes.pass_on(b"".join(some))
                self.assert_counts(firewall.counters()[:-1],
                                   [sum(pattern in some for some in sent) for pattern in patterns])

    def test_loading_races_with_rules_and_fast_path(self):
        traffic, probes = Link(self, 5060), Link(self, 5061)
        rules = [string_match(algo, b"friendly-scanner") for algo in ALGOS]
        paths = itertools.cycle(["scalar", "avx2", "auto"])
        done = dict.fromkeys(["rule sets", "unloads", "loads", "writes"], 0)
        # Follows the speed of the guest, so that rules and removals each win some races.
        pause = 0.2

        def remove():
            """rmmod takes too long to start to meet anything half done."""
            time.sleep(random.uniform(0, pause))
            if libc.delete_module(b"strmatch", os.O_NONBLOCK) == 0:
                done["unloads"] += 1
            else:
                self.assertIn(ctypes.get_errno(), [errno.ENOENT, errno.EBUSY, errno.EAGAIN])

        def insert():
            try:
                run("modprobe", "strmatch")
                done["loads"] += 1
            except CommandError as error:
                self.assertIn("busy", error.stderr)

        def switch_path():
            time.sleep(0.02)
            try:
                system.FAST_PATH.write_text(next(paths))
                done["writes"] += 1
            except OSError as error:
                self.assertIn(error.errno, [errno.ENOENT, errno.EACCES, errno.ENODEV])

        def send():
            time.sleep(0.02)
            traffic.pass_on(b"friendly-scanne" * 50)

        deadline = time.monotonic() + PATIENCE
        with meanwhile(remove, insert, switch_path, send) as all_running:
            while min(done.values()) < 6 and all_running():
                self.assertLess(time.monotonic(), deadline, done)
                try:
                    firewall.load(rules)
                except CommandError:
                    # The module went just after it was autoloaded: nothing of the set stays.
                    self.assertEqual(firewall.rules(), [])
                    pause = min(2 * pause, 10)
                    continue
                probes.pass_on(b"." * 500 + b"friendly-scanner")
                self.assert_counts(firewall.counters(), [1])
                firewall.load([])
                done["rule sets"] += 1
                pause *= 0.75
