# SPDX-License-Identifier: GPL-2.0
"""What "make bench-router" does outside its kernel: its input, its answers and its report."""

import os
import re
import ssl
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from guestlib.host import TOP
from guestlib.packets import IPV4, IPV6

BENCH = TOP / "tools/bench"
sys.path += [str(BENCH / "router"), str(TOP / "tools/testing/suites/cli")]

import frames  # noqa: E402
import streams  # noqa: E402
from choice import SET_KINDS, chosen  # noqa: E402
from lanes import Failure, Lane  # noqa: E402

FACTS = {"path": "avx2", "software": "some", "traffic": "9 generated packets", "run": "short",
         "checks": "9 packets"}


def call(*command, **variables):
    return subprocess.run(command, capture_output=True, text=True,
                          env={"PATH": os.environ["PATH"], "HOME": "/nonexistent"} | variables)


class InScratch(unittest.TestCase):
    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, content):
        (self.scratch / name).write_bytes(content)
        return self.scratch / name


class Cases(InScratch):
    def export(self, *options):
        return call(TOP / "build/bench/bench", "--quick", "--patterns", BENCH / "patterns.txt",
                    "--router", self.scratch, *options)

    def listed(self, case, bit):
        traffic = streams.read_records(self.scratch / "traffic")
        return [[packet.listed for packet in packets]
                for packets in streams.answered(self.scratch / case, traffic, bit)]

    def test_every_generated_case_has_packets_that_must_match(self):
        self.assertEqual(self.export().returncode, 0)
        for kind in ("rules", *SET_KINDS):
            for count in (10, 100):
                traffic, probes = self.listed(f"{kind}-{count}", streams.IN_PAYLOAD)
                self.assertEqual((len(traffic), sum(traffic), probes), (200, 0, [True] * 64))

    def test_answers_are_those_of_the_capture(self):
        packets = [IPV4.udp(b"a NEEDLE"), IPV6.tcp(b"needle"), IPV4.tcp(b"hay"),
                   IPV4.udp(b"", port=0x7a7a), frames.ipv4(b"needle", protocol=253),
                   *IPV4.fragments(IPV4.udp(b"needle" * 2), 16)]
        done = self.export("--pcap", self.write("own.pcap", frames.pcap(packets)),
                           "--list", self.write("own", b"needle\nzz\n" + b"y" * 200))
        self.assertIn("leaving out 3 packets", done.stderr)
        self.assertIn("only sets get the 1 entries", done.stderr)
        for case in ("pattern-3", "rules-2"):
            self.assertEqual(self.listed(case, streams.IN_SEGMENT)[0], [True, True, False, True])
            self.assertEqual(self.listed(case, streams.IN_PAYLOAD)[0], [True, True, False, False])
        self.assertEqual(streams.read_records(self.scratch / "traffic")[1][4:], packets[1][40:])

    def test_an_excepted_name_is_no_listed_host(self):
        names = self.write("own", b"||a.test^\n||b.test^\n")
        self.export("--list", names, "--as=tls", "--except", self.write("allowed", b"b.test\n"))
        self.assertEqual((self.scratch / "tls-2.hosts").read_text(), "a.test\n")

    def test_a_capture_with_nothing_to_forward_is_refused(self):
        pcap = self.write("other.pcap", frames.pcap([frames.ipv4(b"x", protocol=253)]))
        self.assertIn("no whole packet of TCP or UDP", self.export("--pcap", pcap).stderr)


class Guest(unittest.TestCase):
    def test_openssl_reads_the_name_in_the_hello(self):
        hello, names, incoming = streams.client_hello(b"a.test"), [], ssl.MemoryBIO()
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.sni_callback = lambda server, name, context: names.append(name)
        incoming.write(hello)
        with self.assertRaises(ssl.SSLError):
            context.wrap_bio(incoming, ssl.MemoryBIO(), server_side=True).do_handshake()
        self.assertEqual((len(hello), names), (1900, ["a.test"]))

    def test_a_connection_is_listed_from_the_end_of_its_hello(self):
        packets = streams.Connection(1024, b"a.test", True).lifetime()
        self.assertEqual([packet.listed for packet in packets], [False] * 4 + [True] * 3)

    def test_fewer_packets_keep_the_mix_of_sizes(self):
        packets = [streams.Packet(bytes(size)) for size in (40, 40, 40, 1500) * 100]
        sizes = [len(packet.record) for packet in streams.thinned(packets, 20)]
        self.assertEqual((sizes.count(40), sizes.count(1500)), (15, 5))

    def test_a_wrong_count_fails_the_run(self):
        lane = Lane("a row", fed=100, listed=7)
        lane.compare(7, 93)
        for counts in ((6, 93), (7, 92), (7, 100)):
            with self.assertRaisesRegex(Failure, "wrong answer: a row"):
                lane.compare(*counts)

    def test_only_needs_each_word_and_one_of_those_with_commas(self):
        row = {"rules", "fast", "1", "nft"}
        self.assertEqual([chosen(only, row) for only in ("", "bm,fast 1", "fast 10", "sets")],
                         [True, True, False, False])


class Refusals(InScratch):
    def test_bad_choices_are_named(self):
        for arguments, variables, cause in [([], {"ONLY": "fast,set"}, "no word 'set'"),
                                            ([], {"PATTERNS": "x"}, "come from LIST="),
                                            (["--docs"], {"ONLY": "sets"}, "a whole run")]:
            done = call(BENCH / "router/run", *arguments, **variables)
            self.assertEqual(done.returncode, 1)
            self.assertIn(cause, done.stderr)

    def test_another_cpu_is_named_as_the_cause(self):
        self.write("uname", b"#!/bin/sh\necho Linux aarch64\n").chmod(0o755)
        done = call(BENCH / "router/run", PATH=f"{self.scratch}:{os.environ['PATH']}")
        self.assertEqual(done.returncode, 1)
        self.assertIn("cannot run here: it needs Linux on x86-64", done.stderr)


class Report(InScratch):
    def report(self, *options):
        times = {"0\tno rule": 100, "1\tbm rules": 400, "1000\tbm rules": 200000,
                 "10\tdns set": 125, "1000000\tdns set": 200, "40\tbefore": 1e4, "40\tafter": 250}
        lines = [f"{table}\t{cell}\t{ns}" for table in ("nft", "legacy")
                 for cell, ns in times.items()]
        lines += ["paged\t0\tno rule\t200", "paged\t1\tfast rules\t250",
                  "paged\t1000\tdns set\t500"]
        lines += [f"watches\tnew connections\t{column}\t{ns}"
                  for column, ns in {"no rule": 100, "rules alone": 200, "watch": 500}.items()]
        lines += [f"fact\t{name}\t\t{text}" for name, text in FACTS.items()]
        done = call(sys.executable, "-B", BENCH / "router_report.py", *options,
                    self.write("results.tsv", "\n".join(lines).encode()))
        self.assertEqual(done.returncode, 0, done.stderr)
        return " ".join(done.stdout.split())

    def test_rates_and_shares_are_those_of_the_times(self):
        text = self.report("--chart", self.scratch / "chart.svg")
        for row in ["| 1 | 2.5 M (25%) | - |", "| 1,000 | 5.0 k (0.05%) | - |",
                    "| 1,000,000 | - | 5.0 M (50%) |", "With no rule: 10.0 M.",
                    "| 40 `bm` rules, iptables-legacy | 100 k (1.0%) | 4.0 M (40%) |",
                    "| 10.0 M | 5.0 M (50%) | 2.0 M (20%) | 300 |", "costs 2,100 ns", "Left out"]:
            self.assertIn(row, text)
        labels = set(ElementTree.parse(self.scratch / "chart.svg").getroot().itertext())
        self.assertLessEqual({"bm rules: 5.0 k", "dns set: 5.0 M", "no rule: 10.0 M"}, labels)

    def test_the_digests_are_those_of_the_times(self):
        page = self.write("page.md", (TOP / "docs/performance.md").read_bytes())
        self.report("--update", page)
        text = " ".join(page.read_text().split())
        self.assertIn("paged packets | 5.0 M | 4.0 M (80%) | 2.0 M (40%) |", text)
        self.assertIn("forward 100 k (1.0%) packets a second before, and 4.0 M (40%) after", text)

    def test_only_its_own_marked_sections_are_rewritten(self):
        marked = r"(?s)(<!-- router:\S+ -->\n).*?(<!-- /router)"
        for name in ("README.md", "docs/performance.md"):
            emptied = re.sub(marked, r"\1\2", (TOP / name).read_text())
            page = self.write("page.md", emptied.encode())
            self.report("--update", page)
            self.assertIn("2.5 M (25%)", page.read_text())
            self.assertNotRegex(page.read_text(), r"-->\s*<!-- /router")
            self.assertEqual(re.sub(marked, r"\1\2", page.read_text()), emptied)
