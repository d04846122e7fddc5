# SPDX-License-Identifier: GPL-2.0
"""What strmatch optimize writes and refuses. guest_optimize.py shows that packets agree."""

import codecs
import os
import re
import sys
from pathlib import Path

from guestlib.packets import IPV4, IPV6
from traps import Traps

sys.path.append(str(Path(__file__).parents[1] / "cli"))
from support import CommandTest  # noqa: E402

DNS = "-p udp -m udp --dport 53"
SET_NAME = r"sm-opt-[0-9a-f]{24}"
CHAIN_NAME = r"SM-OPT-[0-9a-f]{16}"
RULE = re.compile(r"^(?:\[\d+:\d+\] )?-A (\S+) ?(.*)$", re.M)


def rules(count, target="-j DROP", guard=DNS, options="", algo="kmp", stem="name"):
    return [f'-A INPUT {guard} -m string --string "{stem}{i}.test" --algo {algo}{options} {target}'
            for i in range(count)]


def table(*lines, chains=()):
    return "\n".join(["*filter", ":INPUT ACCEPT [0:0]", *(f":{name} - [0:0]" for name in chains),
                      *lines, "COMMIT", ""])


def chains_of(text):
    chains = {}
    for chain, rule in RULE.findall(text):
        chains.setdefault(chain, []).append(rule)
    return chains


def called(rule):
    found = re.search(f"-[jg] ({CHAIN_NAME})$", rule)
    return found and found[1]


class OptimizeTest(CommandTest):
    def optimize(self, text, *options, sets="sets"):
        """Returns the new rules, as text or as bytes, like those that it got."""
        self.write("rules", text)
        with open(self.directory / "new", "wb") as new:
            self.run_command("optimize", "--sets", sets, *options, "rules", stdout=new)
        data = (self.directory / "new").read_bytes()
        return data.decode() if isinstance(text, str) else data

    def sets(self):
        parts = re.split(r"^set (\S+)\n", (self.directory / "sets").read_text()[:-len("end\n")],
                         flags=re.M)
        return {name: [line.split(" ", 1)[1] for line in entries.splitlines()]
                for name, entries in zip(parts[1::2], parts[2::2])}

    def report(self, text, *options):
        return self.json("optimize", *options, self.write("rules", text))


class Rewriting(OptimizeTest):
    def test_a_run_becomes_one_rule_with_the_sum_of_its_counters(self):
        lines = rules(5, options=" --from 40 --to 90 --icase")
        new = self.optimize(table(*(f"[{i}:{10 * i}] {line}" for i, line in enumerate(lines))))
        [(name, patterns)] = self.sets().items()
        self.assertRegex(name, SET_NAME)
        self.assertEqual(patterns, [f"name{i}.test" for i in range(5)])
        self.assertEqual(new, table(f'[10:100] -A INPUT {DNS} -m string --string "{name}" '
                                    "--algo set --from 40 --to 90 --icase -j DROP"))

    def test_keep_counters_moves_each_rule_with_its_counters(self):
        lines = [f"[{i}:7] {line}" for i, line in enumerate(rules(8, algo="fast"))]
        new = self.optimize(table(*lines), "--keep-counters")
        [name], [chain] = self.sets(), set(re.findall(CHAIN_NAME, new))
        self.assertEqual(new, table(
            f'[0:0] -A INPUT {DNS} -m string --string "{name}" --algo set -j {chain}',
            *(line.replace("INPUT", chain) for line in lines), chains=[chain]))

    def test_comments_keep_rules_apart(self):
        lines = [line.replace("-j", f'-m comment --comment "list {i}" -j')
                 for i, line in enumerate(rules(8))]
        self.assertEqual(self.optimize(table(*lines)).count('--comment "list '), 8)
        self.assertIn("8 searches before, 1 after", self.errors)

    def test_all_else_passes_byte_for_byte(self):
        text = (b"# caf\xe9\n\n*nat\n:PREROUTING ACCEPT [3:4]\nCOMMIT\n*filter\n"
                b":INPUT DROP [1:2]\n# --algo bm\n"
                b'-A INPUT\t -m comment --comment "a\rb \xff --algo bm"  -j ACCEPT \n'
                b'-A INPUT -m string --string "--algo" --algo  %s -m odd --x -j LOG\n'
                b'-A INPUT -m string --algo %s --string "\\"kmp\\\\" -j DROP\n'
                b"COMMIT\n# no line end")
        self.assertEqual(self.optimize(text % (b"bm", b"rf")), text % (b"fast", b"fast"))
        self.assertEqual(self.sets(), {})

    def test_files_from_an_editor_become_what_iptables_restore_reads(self):
        text = table(*rules(5))
        expected, dos = self.optimize(text.encode()), text.replace("\n", "\r\n")
        for data in (dos.encode(), codecs.BOM_UTF8 + text.encode(), dos.encode("utf-16"),
                     text.replace("\n", "\r").encode(), text.encode("utf-16-be")):
            self.assertEqual(self.optimize(data), expected)

    def test_rules_as_people_write_them(self):
        new = self.optimize(table(*(f"-A INPUT -m string --algo bm --string host{i} -p udp "
                                    "--dport 53 -j DROP" for i in range(4))))
        self.assertRegex(new, f'INPUT -p udp -m string --string "{SET_NAME}" --algo set '
                              "--dport 53 -j DROP\n")

    def test_a_gate_takes_the_rarest_pattern_and_the_widest_window(self):
        lines = [f'-A INPUT -m string --string "X-Shared-Header: " --algo kmp -m string --string '
                 f'"User-Agent: " --algo kmp -m string --string "robot{i}" --algo kmp '
                 f"--from {40 + i} --to {60 + i}{' --icase' * (i == 3)} -j LOG" for i in range(8)]
        new = self.optimize(table(*lines))
        self.assertEqual(list(self.sets().values()), [[f"robot{i}" for i in range(8)]])
        # Linux 5.10 lets a match of six bytes start at 67.
        self.assertIn("--algo set --from 40 --to 73 --icase -j", new)

    def test_a_packet_that_no_rule_searched_is_not_searched(self):
        guards = [f"-p tcp -m tcp --dport {port}" for port in range(80, 90)] + [
            f"-s 192.0.2.0/24 {DNS}", "-i eth0 -p udp -m length --length 99"]
        lines = [rules(1, "-j LOG", self.random.choice(guards), stem=f"n{i}-")[0]
                 for i in range(600)]
        chains = chains_of(self.optimize(table(*lines)))
        [jump] = chains["INPUT"]
        self.assertRegex(jump, f"^-j {CHAIN_NAME}$")
        gates = chains[called(jump)]
        self.assertCountEqual([gate.split(" -m string")[0] for gate in gates], guards)

    def test_a_packet_that_matches_passes_a_few_dozen_rules(self):
        chains = chains_of(self.optimize(table(*rules(4600)), "--keep-counters"))

        def longest(chain):
            below = [longest(called(rule)) for rule in chains[chain] if called(rule)]
            return len(chains[chain]) + max(below, default=0)
        self.assertEqual(len(chains["INPUT"]), 1)
        self.assertLess(longest("INPUT"), 48)

    def test_the_ways_to_a_rule_stay_few(self):
        """nf_tables checks a rule once for each."""
        lines = [rules(1, "-j LOG", f"-s 10.0.0.{self.random.randrange(200)}/32", stem=f"n{i}-")[0]
                 for i in range(3000)]
        chains = chains_of(self.optimize(table(*lines)))
        checks = {}
        for name in [*list(chains)[1:], "INPUT"]:
            checks[name] = sum(1 + checks.get(called(rule), 0) for rule in chains[name])
        self.assertLess(checks["INPUT"], 10_000_000)

    def test_a_rule_for_another_port_splits_no_stretch(self):
        barrier = '-A INPUT -p tcp -m tcp --dport 21 -m string ! --string "x" --algo fast -j LOG'
        new = self.optimize(table(*rules(8, "-j LOG"), barrier, *rules(8, "-j LOG", stem="more")))
        self.assertEqual(chains_of(new)["INPUT"][1:], [barrier[len("-A INPUT "):]])

    def test_twice_changes_nothing_more(self):
        for seed in range(8):
            options = ["--keep-counters"] * (seed % 2)
            once = self.optimize(Traps([IPV4, IPV6][seed // 4], seed).text(), *options)
            sets = self.sets()
            after = re.search(r"before, (\d+) after", self.errors)[1]
            self.assertEqual(set(sets), set(re.findall(SET_NAME, once)))
            self.assertEqual(self.optimize(once, *options), once)
            self.assertEqual(self.sets(), sets)
            self.assertIn(f"at most {after} searches before", self.errors)


class Names(OptimizeTest):
    def set_for(self, lines):
        return re.findall(SET_NAME, self.optimize(table(*lines)))[-1]

    def test_a_set_is_named_after_its_patterns_alone(self):
        name = self.set_for(rules(5))
        self.assertEqual(self.set_for(rules(5, "-j ACCEPT")[::-1] + rules(1, "-j ACCEPT")), name)
        self.assertNotEqual(self.set_for(rules(6)), name)

    def test_the_users_names_are_not_taken(self):
        lines = rules(8, "-j LOG")
        first = self.optimize(table(*lines))
        [name], [chain] = self.sets(), set(re.findall(CHAIN_NAME, first))
        own = f"-A {chain} -m string --string {name} --algo set -j DROP"
        second = self.optimize(table(*lines, own, chains=[chain]), sets="other")
        self.assertEqual((second.count(name), second.count(chain)), (1, 2))
        self.assertIn(own, second)

    def test_equal_stretches_get_a_chain_each(self):
        new = self.optimize(table(*[*rules(8, "-j LOG"), "-A INPUT -j LOG"] * 3))
        self.assertEqual((len(set(re.findall(CHAIN_NAME, new))), len(self.sets())), (3, 1))


class Report(OptimizeTest):
    def test_each_rule_left_alone_has_its_reason(self):
        search = "-m string --algo fast --string abcdef"
        cases = [
            ("negated", "negated", "-m string --algo fast ! --string abcdef -j DROP"),
            ("state", "-m limit", f"-m limit --limit 1/s {search} -j DROP"),
            ("state", "-m set", f"-m set --match-set bad src {search} -j DROP"),
            ("returns", "RETURN", f"{search} -j RETURN"),
            ("returns", "-g", f"{search} -g mine"),
            ("unknown-match", "geoip", f"{search} -m geoip --src-cc XX -j DROP"),
            ("unknown-target", "TARPIT", f"{search} -j TARPIT"),
            ("unknown-option", "--icase", f"{search} -j DROP --icase"),
            ("unknown-option", "--dport", f"-p udp -m udp {search} --dport 53 -j DROP"),
            ("unknown-option", "a.example", f"-s a.example {search} -j DROP"),
            ("unknown-algorithm", "fsm", "-m string --algo fsm --string abcdef -j DROP"),
            ("form", "otherwise", "-m string --algo kmp --string 'abcdef' -j DROP"),
            ("form", "otherwise", '-m string --algo fast --hex-string "|4|" -j DROP'),
            ("form", "otherwise", f"{search} --from 9 --to 8 -j DROP"),
        ]
        for code, words, rule in cases:
            with self.subTest(rule):
                lines = [*rules(6, "-j LOG", ""), f"-A INPUT {rule}", *rules(6, "-j LOG", "")]
                report = self.report(table(*lines, chains=["mine"]))
                [left] = report["left_alone"]
                self.assertEqual((left["line"], left["table"], left["chain"], left["code"]),
                                 (10, "filter", "INPUT", code))
                self.assertIn(words, left["reason"])
                self.assertEqual(chains_of(report["rules"])["INPUT"][1], rule)

    def test_a_chain_that_the_file_edits_is_left_alone(self):
        for edit, algo in (f"-I INPUT 2 {DNS} -j ACCEPT", "fast"), ("-D INPUT 3", "kmp"):
            report = self.report(table(*rules(8), edit))
            self.assertEqual(report["rules"], table(*rules(8, algo=algo), edit))
            self.assertEqual([left["code"] for left in report["left_alone"]], ["edited"] * 8)

    def test_a_loop_gets_no_gates(self):
        report = self.report(table(*rules(8, "-j LOG"), "-A a -j b", "-A b -j a", chains="ab"))
        self.assertEqual({left["code"] for left in report["left_alone"]}, {"depth"})

    def test_searches_are_counted_through_calls(self):
        inner = [line.replace("INPUT", "inner") for line in rules(20)]
        text = table("-A INPUT -j inner", *rules(2, "-j inner"), *inner, chains=["inner"])
        report = self.report(text)
        self.assertEqual(report["chains"],
                         [{"table": "filter", "chain": "INPUT", "before": 22, "after": 3}])
        self.assertEqual([report[key] for key in "searches_before searches_after merged gated "
                          "new_sets new_chains".split()], [22, 3, 20, 0, 1, 0])
        self.assertEqual(self.optimize(text), report["rules"])
        self.assertIn("22 searches before, 3 after", self.errors)
        self.assertIn("2 rules left alone (lines 5, 6): too few", self.errors)

    def test_notes_name_what_may_differ(self):
        def notes(*options, **how):
            report = self.report(table(*rules(8, **how)), *options)
            return [note["code"] for note in report["notes"]]
        self.assertEqual(notes(options=" --to 65535"), [])
        self.assertEqual(notes(algo="bm"), ["bm"])
        self.assertEqual(notes(options=" --to 90"), ["to"])
        self.assertEqual(notes("--keep-counters", options=" --to 90"), [])
        self.optimize(table(*rules(8, algo="bm", options=" --to 90")))
        self.assertRegex(self.errors, r"8 rules used bm.*\n.*Linux 5\.10")

    def test_the_users_text_cannot_steer_the_terminal(self):
        self.optimize(table("-A INPUT -m string --algo kmp --string a -j \033[2J"))
        self.assertNotIn("\033", self.errors)


class Files(OptimizeTest):
    def test_what_is_no_saved_rule_set_is_refused_and_nothing_written(self):
        whole = "# Generated by iptables-save\n" + table(*rules(5))
        cases = [
            ("rules:2: this is a script", "#!/bin/sh\nmodprobe xt_string\n"),
            ("rules:1: this is a script", f"iptables {rules(1)[0]}\n"),
            ("this is a script", f"iptables-restore <<EOF\n{whole}EOF\n"),
            ("a listing, as from iptables -L", "Chain INPUT (policy ACCEPT)\n"),
            ("a listing, as from iptables -S", "-P INPUT ACCEPT\n"),
            ("for nft", "table ip filter {\n}\n"),
            ("rules:2: the file is cut off", whole[:-len("MIT\n")]),
            ("rules:2: the file is cut off", whole[:whole.index("name3")]),
            ("rules:10: the file is cut off", whole + "# Generated by iptables-save\n"),
            ("rules:10: the file is cut off", whole + "# Gener"),
            ("that one is cut off", whole.replace("COMMIT\n", "") + whole),
            ("start is cut off", whole[whole.index("-A"):]),
            ("no table", ""),
            ("no table", "# Warning: iptables-legacy tables present\n"),
            ("NUL", whole + "\0\0\0"),
            ("longer than", table("-A INPUT -m comment --comment " + "x" * 11000)),
        ]
        self.write("old", "precious")
        for number, (message, text) in enumerate(cases):
            self.refused(message, "optimize", "--sets", ["old", "sets"][number % 2],
                         self.write("rules", text))
        self.assertEqual(sorted(os.listdir(self.directory)), ["old", "rules"])
        self.assertEqual((self.directory / "old").read_text(), "precious")

    def test_usage(self):
        self.write("rules", table(*rules(5)))
        self.refused("--sets must name", "optimize", "rules")
        self.refused("one file", "optimize", "--sets", "sets")
        self.refused("standard output takes the rules", "optimize", "--sets", "-", "rules")
        self.refused("would overwrite the rules", "optimize", "--sets", "./rules", "rules")
        self.refused("No such file", "optimize", "--sets", "missing/sets", "rules")
        self.refused("No space left", "optimize", "--sets", "/dev/full", "rules")
        with open(self.directory / "both", "w") as both:
            self.refused("a file each", "optimize", "--sets", "both", "rules", stdout=both)

    def test_the_file_keeps_the_users_sets_and_loses_those_not_needed(self):
        self.write("real", "strmatch-sets 1\nset mine\ndns example.org\nend\n")
        (self.directory / "real").chmod(0o640)
        (self.directory / "sets").symlink_to("real")
        for count in 5, 6:
            new = self.optimize(table(*rules(count)))
        self.assertEqual(list(self.sets()), ["mine", *re.findall(SET_NAME, new)])
        self.assertEqual((self.directory / "real").stat().st_mode & 0o777, 0o640)
        self.assertTrue((self.directory / "sets").is_symlink())
        self.assertNotIn("lacks", self.errors)
        self.optimize(new, sets="other")
        self.assertIn("other lacks 1 set", self.errors)

    def test_saved_sets_that_cannot_be_read_are_not_replaced(self):
        later = "strmatch-sets 2\nend\n"
        self.refused("not replaced", "optimize", "--sets", self.write("sets", later), "-",
                     stdin=table(*rules(5)).encode())
        self.assertEqual((self.directory / "sets").read_text(), later)
