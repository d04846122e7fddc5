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

from guestlib.host import TOP

BENCH = TOP / "tools/bench"
sys.path += [str(BENCH), str(TOP / "tools/testing/suites/cli")]

import frames  # noqa: E402
from results import KINDS, OURS, by_count, read_results  # noqa: E402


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


def make_bench(*arguments, **variables):
    """What make runs, once it has built the program."""
    variables |= {"PATH": os.environ["PATH"], "HOME": str(scratch), "BENCH_OUT": str(scratch)}
    return subprocess.run([BENCH / "run", *arguments], capture_output=True, text=True,
                          env=variables)


def report(*options):
    command = [sys.executable, BENCH / "report.py", *options]
    return subprocess.run(command, capture_output=True, text=True)


def capture(*payloads):
    return frames.pcap([frames.ipv4(payload, protocol=253) for payload in payloads])


def prose(text):
    return re.sub(r"(?s)<!-- (bench|router):.*?/\1 -->", "", text)


def save_results(name, done):
    assert done.returncode == 0, done.stderr
    return write(name, done.stdout.encode())


class DefaultRun(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.file = save_results("default.tsv", bench())
        cls.results = read_results(cls.file)

    def results_with(self, times):
        lines = self.file.read_text() + "".join(
            f"{row}\t{engine}\t{ns}\n" for row in times for engine, ns in times[row].items())
        return write("known.tsv", lines.encode())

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

    def test_every_set_is_timed_on_every_path_beside_hyperscan(self):
        paths = set(self.results.tables["paths"]["linear"]) - {"bm", self.results.facts["path"]}
        for table in ("sets", "hostile-sets"):
            for name, row in self.results.tables[table].items():
                for engine in ("set", "Hyperscan", "no-fpu", *paths):
                    self.assertTrue(math.isfinite(row[engine]), (name, engine))
        self.assertEqual(list(by_count(self.results)), [1, 3, 10, 100, 1000])

    def test_each_kind_of_name_is_timed_on_every_path_and_layout(self):
        tables = self.results.tables
        paths = set(tables["paths"]["linear"]) - {"bm", self.results.facts["path"]}
        for kind in KINDS:
            rows = [tables["names"][f"{count} {kind} names{layout}"] for count in (10, 1000)
                    for layout in ("", ", paged", ", small", ", flood")]
            rows += [tables["hostile-names"][f"{kind}, {case}{layout}"]
                     for case in ("100 labels", "shortest fields", "near misses", "false starts")
                     for layout in ("", ", 8-byte blocks")]
            for row in rows:
                for engine in ("set", "no-fpu", *paths):
                    self.assertTrue(math.isfinite(row[engine]), (kind, engine))

    def test_the_memory_of_names_counts_their_table_and_their_text(self):
        text = self.results.tables["lists"]["names"]["median"]
        for kind in KINDS:
            kept = self.results.tables["kept"][f"1000 {kind} names"]["set"]
            self.assertTrue(text + 8 < kept / 1000 <= 64, (kind, kept))

    def test_rule_sets_are_timed_before_and_after_optimize(self):
        rows = self.results.tables["optimize"]
        self.assertGreaterEqual(len(rows), 5)
        for name, row in rows.items():
            for column in ("before", "after", "flood: before", "flood: after"):
                self.assertTrue(math.isfinite(row[column]), (name, column))

    def test_a_flood_always_matches_and_other_packets_seldom(self):
        rows = {name: row for table in ("names", "hostile-names", "sets", "hostile-sets")
                for name, row in self.results.tables[table].items()}
        self.assertEqual(sum("flood" in name for name in rows), 8)
        for name, row in rows.items():
            if "flood" in name:
                self.assertEqual(row["#matches"], row["#searches"], name)
            else:
                self.assertLess(row["#matches"], row["#searches"] / 10, name)

    def test_generated_lists_have_the_lengths_of_real_ones(self):
        for kind, low, high in [("names", 19, 25), ("short names", 10, 14), ("words", 9, 13)]:
            self.assertTrue(low <= self.results.tables["lists"][kind]["median"] <= high, kind)

    def test_the_chart_has_a_dot_for_each_measurement(self):
        self.assertEqual(report(self.file, "--chart", scratch / "chart.svg").returncode, 0)
        chart = ElementTree.parse(scratch / "chart.svg").getroot()
        labels = {words.split(":")[0] for words in chart.itertext()}
        self.assertLessEqual({"bm rules", "fast rules", "dns set", "tls set", "http set", "1,000"},
                             labels)
        dots = [(float(dot.get("cx")), float(dot.get("cy"))) for dot in chart.findall("{*}circle")]
        self.assertEqual(len(dots), 5 * 5)
        self.assertTrue(all(0 < x < int(chart.get("width")) and 0 < y < int(chart.get("height"))
                            for x, y in dots))

    def test_ratios_and_losses_are_those_of_the_times(self):
        times = {"sets\t1000 bare names": {"set": 200, "Hyperscan": 100},
                 "names\t1000 dns names": {"set": 60, "one fast rule": 20},
                 "names\t1000 tls names": {"set": 30, "one fast rule": 20},
                 "names\t1000 http names": {"set": 40, "one fast rule": 20},
                 "hostile-names\tdns, 100 labels": {"set": 9e9, "one kmp rule": 3e9},
                 "chains\t1000 rules": {"bm rules": 5000, "fast rules": 50}}
        text = " ".join(report(self.results_with(times)).stdout.split())
        self.assertIn("| 1,000 bare names | 100 | 200 | 0.50x |", text)
        self.assertIn("1,000 bare names (2.0x)", text)
        self.assertIn("slowest hostile case takes 3.0 times as long", text)
        self.assertRegex(text, r"\| 1,000 dns names \| 60.0 \|[ \d.,|]* 20.0 \| 3.0 \|")
        self.assertRegex(text, r"`dns set` to fast rules, [^`]*1,000 \(1.2x\)")
        self.assertIn("| `bm` rules | `fast` rules | `dns` set | `tls` set | `http` set |", text)
        self.assertIn("| 1,000 | 5.0 µs | 50.0 ns | 60.0 ns | 30.0 ns | 40.0 ns |", text)
        self.assertIn("1,000 names takes 1.5 to 3.0 times as long as a single `fast` rule", text)

    def test_the_digests_are_those_of_the_times(self):
        times = {"sets\t1000 bare names": {"set": 200, "Hyperscan": 100, "no-fpu": 300},
                 "layout\tlinear": {"fast": 20}, "paths\tlinear": {"scalar": 70},
                 "names\t1000 dns names": {"set": 61, "no-fpu": 91},
                 "names\t1000 dns names, flood": {"set": 401},
                 "build\t1000 dns names": {"set": 5e4}, "kept\t1000 dns names": {"set": 36000},
                 "hostile-names\tdns, 100 labels, 8-byte blocks": {"set": 8e9},
                 "hostile-names\ttls, 100 labels": {"set": 9e9}}
        for gain, name in enumerate(self.results.tables["optimize"], 2):
            times[f"optimize\t{name}"] = {"before": 10 * gain, "after": 1,
                                          "flood: before": gain, "flood: after": 1}
        page = write("digests.md", (TOP / "docs/performance.md").read_bytes())
        self.assertEqual(report(self.results_with(times), "--update", page).returncode, 0)
        text = " ".join(page.read_text().split())
        for row in ["| one pattern, fast | 20.0 | 70.0 | - |", "patterns, set | 200 | 300 |",
                    "| 1,000 patterns, Hyperscan | 100 | - |",
                    "| 1,000 dns names, set | 61.0 | 91.0 | 401 | 8,000,000,000 | 50.0 | 36.0 |",
                    "20.0 to 70.0 times as fast, and 2.0 to 7.0 times"]:
            self.assertIn(row, text)

    def test_no_time_or_ratio_stands_outside_the_marked_sections(self):
        text = "".join(prose((TOP / f"docs/{name}.md").read_text())
                       for name in ("performance", "benchmark"))
        self.assertEqual(re.findall(r"\b\d[\d.,]*(?:x| [nµm]s| seconds| times)\b", text), [])

    def test_only_marked_sections_of_the_docs_are_rewritten(self):
        before = (TOP / "docs/performance.md").read_text()
        emptied = re.sub(r"(?s)(bench:\S+ -->\n).*?(<!-- /)", r"\1\2", before)
        page = write("page.md", emptied.encode())
        self.assertEqual(report(self.file, "--update", page).returncode, 0)
        self.assertIn("200 generated packets", page.read_text())
        self.assertNotRegex(page.read_text(), r"-->\s*<!-- /bench")
        self.assertEqual(prose(page.read_text()), prose(before))

    def test_a_page_without_marks_is_an_error_and_no_page_changes(self):
        text = b"<!-- bench:sets -->\nold\n<!-- /bench -->\n"
        good, bare = write("good.md", text), write("bare.md", b"words\n")
        done = report(self.file, "--update", good, "--update", bare)
        self.assertIn("bare.md: no section is marked", done.stderr)
        self.assertEqual(good.read_bytes(), text)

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
        done = bench("--only=rules", "--pcap", pcap, "--patterns", patterns)
        file = save_results("own.tsv", done)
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
            ("--list", scratch / "missing", "No such file"),
            ("--list", write("empty.txt", b"# nothing\n"), "no pattern"),
            ("--list", write("hosts", b"0.0.0.0 a.example\n0.0.0.0 b.example\n"), "--as dns"),
            ("--list", write("bad.txt", b"fine\n|zz|\n"), "bad.txt:2:"),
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


class OwnList(unittest.TestCase):
    def matches(self, name, payloads, *options):
        pcap = ["--pcap", write(f"{name}.pcap", capture(*payloads))] if payloads else []
        file = save_results(f"{name}.tsv", bench("--only=sets", *pcap, *options))
        self.assertEqual(report(file, "--chart", scratch / f"{name}.svg").returncode, 0)
        tables = read_results(file).tables
        return {name: row["#matches"]
                for name, row in (tables.get("names") or tables["sets"]).items()}

    def test_names_are_searched_in_the_form_that_was_asked_for(self):
        hosts = write("own.hosts", b"127.0.0.1 localhost\r\n0.0.0.0 ads.example b.test # two\r\n")
        payloads = [b"\3ads\7example\0", b"\3ADS\7example\0", b"\1a\1b\4test\0", b"b.test",
                    b"\0\0\6B.test", b"\0\0\7b.tests", b"\0\0\10a.b.test",
                    b"\r\nHost: b.test\r\n", b"\nhost:\tb.test.:80", b"\r\nOrigin: b.test\r\n"]
        for kind, count in [("dns", 3), ("tls", 1), ("http", 2)]:
            found = self.matches(kind, payloads, "--list", hosts, "--as", kind)
            self.assertEqual((found[f"2 {kind} names"], found[f"2 {kind} names, flood"]),
                             (count, len(payloads)))

    def test_generated_traffic_has_each_kind_of_field(self):
        names = write("generated", b"||example.com^\n||com^\n||net^\n")
        for kind, percent in [("dns", 14), ("tls", 2), ("http", 9)]:
            found = self.matches(kind, None, "--list", names, "--as", kind)[f"3 {kind} names"]
            self.assertTrue(0 < 100 * found / 200 <= 2 * percent, (kind, found))

    def test_a_name_may_be_as_long_as_a_set_allows(self):
        names = write("longest", b"." + b".".join([b"a" * 63] * 4)[:253] + b"^\n||b.test^\n")
        for kind in KINDS:
            found = self.matches(kind, [b"x"], "--list", names, "--as", kind)
            self.assertEqual(found[f"2 {kind} names"], 0)

    def test_patterns_may_repeat_nest_and_be_as_long_as_a_set_allows(self):
        lines = [b"needles", b"needle", b"needle", b"eed", b"|00 e9|", b"y" * 255]
        payloads = [b"a needles", b"nee", b"\0\xc9", b"y" * 254, b"y" * 255]
        found = self.matches("nested", payloads, "--list", write("nested", b"\n".join(lines)))
        self.assertEqual((found["6 listed"], found["6 listed, icase"]), (2, 3))

    def test_one_pattern_of_one_byte_suffices(self):
        found = self.matches("single", [b"x" * 200], "--list", write("single", b"x"))
        self.assertEqual(found["1 listed"], 1)

    def test_make_hands_on_the_list_and_its_kind(self):
        write("my list", b"ads.example\n*.tracker.example\n")
        done = make_bench(LIST="~/my list", AS="dns", QUICK="1")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("| 2 dns names, flood ", done.stdout)
        self.assertIn("| dns, near misses ", done.stdout)
        self.assertNotIn("twoway", done.stdout)

    def test_exceptions_and_subdomains_reach_the_set(self):
        names = write("parents", b"ads.example\nb.test\n")
        allowed, more = write("allowed", b"@@||ok.b.test^\n"), write("more", b"x.ads.example\n")
        hosts = [b"b.test", b"a.b.test", b"ok.b.test", b"a.ok.b.test", b"x.ads.example"]
        payloads = [b"\0\0" + bytes([len(host)]) + host for host in hosts]
        for options, count in [([], 1), (["--subdomains"], 5),
                               (["--subdomains", "--except", allowed], 3),
                               (["--subdomains", "--except", allowed, "--except", more], 2)]:
            found = self.matches("parents", payloads, "--list", names, "--as=tls", *options)
            self.assertEqual((found["2 tls names"], found["2 tls names, flood"]), (count, 5))

    def test_a_list_may_start_with_an_exception(self):
        names = write("adblock", b"@@||ok.b.test^\n||b.test^\n")
        found = self.matches("adblock", [b"\2ok\1b\4test\0", b"\2no\1b\4test\0"],
                             "--list", names, "--as=dns")
        self.assertEqual((found["1 dns names"], found["1 dns names, flood"]), (1, 2))

    def test_make_hands_on_how_the_list_is_read(self):
        write("flawed", b"a.example\nb.example\nc..example\nd.example\n")
        write("my own", b"ok.a.example\n")
        pcap = write("under.pcap", capture(b"\0\0\13x.a.example", b"\0\0\14ok.a.example"))
        variables = {"LIST": "~/flawed", "AS": "tls", "EXCEPT": "~/my own", "SUBDOMAINS": "1",
                     "PCAP": str(pcap), "QUICK": "1"}
        done = make_bench(**variables, SKIP_BAD="0")
        self.assertEqual(done.returncode, 2)
        self.assertIn("flawed:3:", done.stderr)
        done = make_bench(**variables, SKIP_BAD="1")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("3 to match, and 1 to except", done.stdout)
        self.assertRegex(done.stdout, r"\| 3 tls names +\|.* 50.0% \|")

    def test_bad_choices_are_named(self):
        names = str(write("names", b"ads.example\n"))
        for arguments, variables, cause in [
            ([], {"LIST": names, "AS": "sni"}, "no kind of list 'sni'"),
            ([], {"LIST": names, "ONLY": "index"}, "uses no list"),
            ([], {"LIST": names, "EXCEPT": names}, "--except is for names"),
            ([], {"LIST": names, "AS": "dns", "EXCEPT": "~/missing"}, "missing: No such file"),
            ([], {"LIST": names, "SKIP_BAD": "no"}, "SKIP_BAD is 1 or 0"),
            ([], {"EXCEPT": names}, "need a list"),
            (["--docs"], {"SUBDOMAINS": "1"}, "need a list"),
            ([], {"ONLY": "set"}, "no part 'set'. Choose from: sets"),
            (["--docs"], {"QUICK": "1"}, "a whole run"),
            (["--docs"], {"LIST": names}, "a whole run"),
        ]:
            with self.subTest(cause):
                done = make_bench(*arguments, **variables)
                self.assertNotEqual(done.returncode, 0)
                self.assertIn(cause, done.stderr)


class WrongAnswers(unittest.TestCase):
    def bench_with_broken(self, function, part, *options):
        """Runs with a library function replaced by one that does nothing."""
        source = write("broken.c", f"long {function}(void) {{ return 0; }}".encode())
        library = scratch / f"{function}.so"
        subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
        done = bench("--only", part, *options, LD_PRELOAD=str(library))
        self.assertEqual(done.returncode, 1)
        return done.stderr

    def test_a_search_that_misses_stops_the_run(self):
        self.assertIn("wrong answer: memmem gives -1", self.bench_with_broken("memmem", "rules"))

    def test_a_database_that_misses_stops_the_run(self):
        self.assertIn("wrong answer: Hyperscan gives -1", self.bench_with_broken("hs_scan", "sets"))

    def test_a_set_that_differs_from_the_reference_stops_the_run(self):
        names = write("unsorted", b"".join(b"%d.example\n" % n for n in range(50, 0, -1)))
        for kind in ("pattern", *KINDS):
            self.assertIn("wrong answer: set gives",
                          self.bench_with_broken("qsort", "sets", "--list", names, "--as", kind))

    def test_a_count_that_differs_stops_the_run(self):
        self.assertIn("count differently", self.bench_with_broken("sa_search", "index"))
