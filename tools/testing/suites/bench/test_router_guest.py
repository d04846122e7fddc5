# SPDX-License-Identifier: GPL-2.0
"""The quick mode of "make bench-router", in its kernel: its rows and counts, but not its times."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from guestlib.host import TOP
from guestlib.packets import IPV4

sys.path.append(str(TOP / "tools/testing/suites/cli"))

import frames  # noqa: E402


class QuickRun(unittest.TestCase):
    def setUp(self):
        self.out = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def bench(self, **variables):
        return subprocess.run([TOP / "tools/bench/router/run"], capture_output=True, text=True,
                              env=os.environ | variables | {"QUICK": "1", "BENCH_OUT": self.out})

    def test_every_part_runs_on_a_vector_path(self):
        done = self.bench()
        self.assertEqual(done.returncode, 0, done.stderr)
        for text in ("`kmp` rules", "`http` set", "100 `bm` rules, iptables-legacy",
                     "small packets", "paged packets", "plain, other ports", "judged connections"):
            self.assertIn(text, done.stdout)
        if " avx2" in Path("/proc/cpuinfo").read_text():
            self.assertIn("its avx", " ".join(done.stdout.split()))

    def test_a_list_that_the_traffic_matches_is_counted(self):
        (self.out / "list").write_text("||com^\n||net^\n@@||the.com^\n")
        done = self.bench(LIST=self.out / "list", AS="dns", ONLY="sets,watches")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("2 `dns` entries", done.stdout)
        self.assertNotIn("`bm` rules", done.stdout)

    def test_paged_packets_are_counted_where_a_match_crosses_into_the_fragment(self):
        packets = [IPV4.udp(b"." * before + b"needle" + b"." * 9000) for before in range(40)]
        (self.out / "pcap").write_bytes(frames.pcap([*packets, IPV4.udp(b"hay" * 50)]))
        (self.out / "list").write_text("needle\n")
        done = self.bench(LIST=self.out / "list", PCAP=self.out / "pcap", ONLY="paged")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stdout, r"paged packets\s+\| Entries .*`bm` rules.*`pattern` set")

    def test_a_choice_of_no_row_is_an_error(self):
        done = self.bench(ONLY="bm sets")
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("No row", done.stderr)
