# SPDX-License-Identifier: GPL-2.0
"""The quick mode of "make bench-router", in its kernel: its rows and counts, but not its times."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from guestlib.host import TOP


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
                     "small packets", "plain, other ports", "judged connections"):
            self.assertIn(text, done.stdout)
        if " avx2" in Path("/proc/cpuinfo").read_text():
            self.assertIn("its avx", " ".join(done.stdout.split()))

    def test_a_list_that_the_traffic_matches_is_counted(self):
        (self.out / "list").write_text("||com^\n||net^\n@@||the.com^\n")
        done = self.bench(LIST=self.out / "list", AS="dns", ONLY="sets,watches")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("2 `dns` entries", done.stdout)
        self.assertNotIn("`bm` rules", done.stdout)

    def test_a_choice_of_no_row_is_an_error(self):
        done = self.bench(ONLY="bm sets")
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("No row", done.stderr)
