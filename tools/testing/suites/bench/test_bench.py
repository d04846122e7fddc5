# SPDX-License-Identifier: GPL-2.0
"""The benchmark's quick mode: its answers, its input and its report, but not its times."""

import math
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

TOP = Path(__file__).resolve().parents[4]
BENCH = TOP / "tools/bench"
sys.path += [str(BENCH), str(TOP / "tools/testing/suites/cli")]

import frames  # noqa: E402
from results import OURS, read_results  # noqa: E402


def setUpModule():
    global scratch
    scratch = Path(unittest.enterModuleContext(tempfile.TemporaryDirectory()))


def write(name, content):
    (scratch / name).write_bytes(content)
    return scratch / name


def bench(*options, **environment):
    command = [TOP / "build/bench/bench", "--quick", "--patterns", BENCH / "patterns.txt",
               "--english", TOP / "build/bench/english.txt", *options]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def report(*options):
    command = [sys.executable, BENCH / "report.py", *options]
    return subprocess.run(command, capture_output=True, text=True)


def capture(*payloads):
    return frames.pcap([frames.ipv4(payload, protocol=253) for payload in payloads])


def save_results(name, done):
    assert done.returncode == 0, done.stderr
    return write(name, done.stdout.encode())


class DefaultRun(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.file = save_results("default.tsv", bench())
        cls.results = read_results(cls.file)

    def test_every_backend_is_in_every_table(self):
        for table in ("layout", "length", "size", "rules", "hostile", "prepare", "memory"):
            for row in self.results.tables[table].values():
                for engine in ("kmp", "bm", "Hyperscan", *OURS):
                    self.assertTrue(math.isfinite(row[engine]), (table, engine))
        self.assertIn(self.results.facts["path"], self.results.tables["paths"]["linear"])

    def test_some_searches_match_and_most_do_not(self):
        row = self.results.tables["layout"]["linear"]
        self.assertTrue(0 < row["#matches"] < row["#searches"] / 10)

    def test_the_index_keeps_to_its_stated_memory(self):
        rows = self.results.tables["index"]
        self.assertEqual(len(rows), 8)
        for row in rows.values():
            self.assertTrue(16 < row["memory: index"] <= 75, row)

    def test_the_chart_names_every_engine(self):
        self.assertEqual(report(self.file, "--chart", scratch / "chart.svg").returncode, 0)
        words = set(ElementTree.parse(scratch / "chart.svg").getroot().itertext())
        self.assertLessEqual({"kmp", "bm", "memmem", "Hyperscan", *OURS}, words)

    def test_only_marked_sections_of_the_docs_are_rewritten(self):
        def prose(text):
            return re.sub(r"(?s)<!-- bench:.*?/bench -->", "", text)

        before = (TOP / "docs/performance.md").read_text()
        page = write("page.md", before.encode())
        self.assertEqual(report(self.file, "--update", page).returncode, 0)
        self.assertIn("200 generated packets", page.read_text())
        self.assertEqual(prose(page.read_text()), prose(before))

    def test_an_unknown_section_leaves_the_page_alone(self):
        text = b"<!-- bench:nothing -->\nold\n<!-- /bench -->\n"
        page = write("unknown.md", text)
        self.assertIn("no section 'nothing'", report(self.file, "--update", page).stderr)
        self.assertEqual(page.read_bytes(), text)

    def test_a_run_that_broke_off_is_not_reported(self):
        lines = self.file.read_bytes().splitlines(keepends=True)
        done = report(write("short.tsv", b"".join(lines[:-1])))
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("did not finish", done.stderr)


class OwnInput(unittest.TestCase):
    def test_counts_are_those_of_the_capture(self):
        pcap = write("own.pcap", capture(b"a needle", b"A NEEDLE \xc9", b"hay" * 100 + b"\xe9"))
        patterns = write("own.txt", b"# mine\r\nneedle\r\n\r\n|e9|\r\n")
        file = save_results("own.tsv", bench("--pcap", pcap, "--patterns", patterns))
        layout = read_results(file).tables["layout"]
        self.assertEqual((layout["linear"]["#searches"], layout["linear"]["#matches"]), (6, 2))
        self.assertEqual(layout["icase"]["#matches"], 4)
        self.assertEqual((layout["linear"]["#missed"], layout["8-byte blocks"]["#missed"]), (0, 1))
        self.assertIn("3 captured packets", report(file).stdout)

    def test_one_packet_and_one_byte_suffice(self):
        pcap, patterns = write("one.pcap", capture(b"x" * 200)), write("one.txt", b"x")
        file = save_results("one.tsv", bench("--pcap", pcap, "--patterns", patterns))
        self.assertEqual(report(file, "--chart", scratch / "one.svg").returncode, 0)

    def test_bad_files_are_named_with_the_cause(self):
        for option, path, cause in [
            ("--pcap", scratch / "missing", "No such file"),
            ("--pcap", write("words.pcap", b"some words"), "not a pcap"),
            ("--pcap", write("empty.pcap", capture()), "no IP packets"),
            ("--pcap", write("cut.pcap", capture(b"x" * 50)[:-9]), "cut-off"),
            ("--patterns", scratch / "missing", "No such file"),
            ("--patterns", write("none.txt", b"# nothing\n"), "no patterns"),
            ("--patterns", write("hex.txt", b"fine\n|zz|\n"), "hex.txt:2:"),
            ("--patterns", write("long.txt", b"x" * 200), "long.txt:1:"),
        ]:
            with self.subTest(path.name):
                done = bench(option, path)
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertIn(str(path), done.stderr)
                self.assertIn(cause, done.stderr)


class WrongAnswers(unittest.TestCase):
    def bench_with_broken(self, function):
        """Runs with a library function replaced by one that finds nothing."""
        source = write("broken.c", f"long {function}(void) {{ return 0; }}".encode())
        library = scratch / f"{function}.so"
        subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
        done = bench(LD_PRELOAD=str(library))
        self.assertEqual(done.returncode, 1)
        return done.stderr

    def test_a_search_that_misses_stops_the_run(self):
        self.assertIn("wrong answer: memmem gives -1", self.bench_with_broken("memmem"))

    def test_a_count_that_differs_stops_the_run(self):
        self.assertIn("count differently", self.bench_with_broken("sa_search"))
