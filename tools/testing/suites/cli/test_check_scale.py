# SPDX-License-Identifier: GPL-2.0
"""check on many rules: sets, hits in one pass, the summary and the advice."""
import os
import pty

from frames import datagrams, ipv4, ipv6, pcap, udp
from samples import DNS, RULE, TLS
from support import hexed
from test_check import CheckTest

SET = "iptables -A INPUT -m string --algo set "
SETS = """strmatch-sets 1
set names
dns wiki.example
dns a.test
set servers
tls wiki.example
set dotted
pattern wiki.example
set mixed
pattern wiki.example
pattern |00 00 ff|
set words
pattern one
pattern three
set none
end
"""


class Sets(CheckTest):
    def setUp(self):
        super().setUp()
        self.sets = "--sets=" + self.write("sets", SETS)

    def test_a_name_is_not_judged_as_a_pattern(self):
        rule, = self.rules(SET + DNS + "--string ads.example --from 40 --to 43", status=0)
        self.assertEqual((rule["patterns"], rule["sets"], rule["findings"]),
                         ([], ["ads.example"], []))
        self.assertIn("1 rule names a set, whose entries were not judged", self.errors)

    def test_bad_names(self):
        names = ["--string 'a b'", "--string " + "a" * 32, "--hex-string 'a|00|'"]
        self.assertEqual(self.findings([SET + name for name in names], 1),
                         [[("fault", "set-name", None)]] * 3)

    def test_findings(self):
        cases = {
            DNS + "--string names --icase": [],
            TLS + "--string servers --icase": [],
            "--string words --from 40 --to 45": [],
            "--string Words": [("fault", "set-missing", None)],
            "--string none": [("notice", "set-empty", None)],
            "--string words --from 40 --to 42": [("fault", "short-window", None)],
            "--string words --from 40 --to 43": [("notice", "set-window", "--to 45")],
            "--string words --from 41 --to 40": [("fault", "bad-offset", None)],
            "--string words -p tcp --syn": [("notice", "no-payload", None)],
            DNS + "--string names": [("notice", "set-case", "--icase")],
            DNS + "--string servers --icase": [("fault", "set-kind", None)],
            DNS + "--string dotted": [("fault", "set-kind", None)],
            DNS + "--string mixed": [("notice", "set-kind", None)],
            TLS + "--string names --icase": [("notice", "set-kind", None)],
            "-p 17 --string servers --icase": [("notice", "set-udp", None)],
            "-p udp --dport 443 --string words": [],
            '--string "$NAME"': [("skipped", "unresolved", None)],
        }
        rules = self.rules("\n".join(SET + options for options in cases), self.sets, status=1)
        for (options, expected), rule in zip(cases.items(), rules, strict=True):
            self.assertEqual([(f["level"], f["code"], f["mend"]) for f in rule["findings"]],
                             expected, options)
        self.assertEqual(self.errors, "")

    def test_hits(self):
        capture = self.write("capture",
                             datagrams([b"one three", b"THREE", b"words", b"\1a\4test\0"]))
        text = "\n".join(SET + options for options in [
            "--string words", "--string words --icase", "! --string words", "--string none",
            "--string words --from 29 --to 36", "--string names --icase"])
        self.assertEqual([rule["hits"]["total"] for rule in self.rules(text, self.sets, capture)],
                         [1, 2, 3, 0, 0, 1])
        rule = self.rules(text, capture, status=0)[0]
        self.assertNotIn("hits", rule)
        self.assertEqual(rule["findings"][0]["code"], "set-unknown")

    def test_a_bad_file_of_sets(self):
        self.write("rules", SET + "--string words")
        self.refused("cut", "check", "--sets", self.write("cut", SETS[:-4]), "rules")
        self.refused("gone: No such file", "check", "--sets=gone", "rules")
        self.refused("standard input", "check", "--sets=-", "-")


class ManyRules(CheckTest):
    def test_hits_agree_with_a_naive_search(self):
        def pattern():
            return self.text(b"abA", self.random.randint(1, 4))

        def make_match():
            start = self.random.choice([0, 28, 30, 50])
            return (self.random.choice([*sets, pattern(), pattern(), pattern()]), start,
                    start + self.random.choice([3, 6, 30, 99]), self.random.random() < 0.3,
                    self.random.random() < 0.3)

        def written(needle, start, end, icase, invert):
            what = f"--string {needle} --algo set" if needle in sets else \
                f'--hex-string "{hexed(needle)}" --algo kmp'
            return f"-m string {'! ' * invert}{what} --from {start} --to {end}{' --icase' * icase}"

        def holds(packet, needle, start, end, icase, invert):
            fold = bytes.lower if icase else bytes
            return invert != any(fold(word) in fold(packet[start:end])
                                 for word in sets.get(needle, [needle]))

        sets = {f"s{i}": [pattern() + pattern() for _ in range(5)] for i in range(3)}
        rules = [[make_match() for _ in range(self.random.randint(1, 3))] for _ in range(600)]
        packets = {version: [make(udp(self.text(b"abAB", self.random.randrange(30))))
                             for _ in range(60)]
                   for version, make in (("ipv4", ipv4), ("ipv6", ipv6))}
        self.write("sets", "strmatch-sets 1\n" + "".join(
            f"set {name}\n" + "".join(f"pattern {word.decode()}\n" for word in words)
            for name, words in sets.items()) + "end\n")
        found = self.rules("".join(f"-A X {' '.join(written(*match) for match in rule)}\n"
                                   for rule in rules), "--sets=sets",
                           self.write("capture", pcap(packets["ipv4"] + packets["ipv6"])))
        for version, some in packets.items():
            expected = [sum(all(holds(packet, *match) for match in rule) for packet in some)
                        for rule in rules]
            self.assertGreater(len(set(expected)), 20)
            self.assertEqual([rule["hits"][version] for rule in found], expected)

    def test_summary(self):
        lines = [f"-A X -m string --algo bm --string w{i}" for i in range(5)]
        lines[3] = "-A X -m string --string w3"
        self.write("fw", "\n".join(lines))
        self.write("capture", datagrams([b"w1"]))
        output = self.lines("check", "--summary", "fw", "capture", status=1)
        self.assertEqual(output[:5] + output[6:], [
            "fw:4: fault: iptables refuses this: --algo is missing; use --algo fast",
            "fw:1: notice: --algo bm misses a match that spans two blocks of a packet; "
            "use --algo fast",
            "  4 of this kind (bm), on lines 1-3, 5",
            "fw:2: hits 1 of 1 packets",
            "3 rules hit none of 1 packets",
            "5 string rules: 1 fault, 4 notices"])
        result = self.json("check", "--summary", "fw", "capture", status=1)
        self.assertEqual([(kind["code"], kind["count"], kind["lines"])
                          for kind in result["summary"]],
                         [("bad-algo", 1, [4]), ("bm", 4, [1, 2, 3, 5])])
        self.assertEqual((result["string_rules"], [rule["line"] for rule in result["rules"]]),
                         (5, [2]))

    def test_optimize_is_suggested_where_it_pays(self):
        def advice(line, count, form="{}"):
            self.rules(form.format("".join(line.format(i) + "\n" for i in range(count))), status=0)
            return "strmatch optimize" in self.errors

        table = "*filter\n:INPUT ACCEPT [0:0]\n{}COMMIT\n"
        self.assertTrue(advice(RULE + "--string w{} -j DROP", 50))
        self.assertTrue(advice(RULE[9:] + "--string w{} -j DROP", 50, table))
        self.assertIn("up to 50 searches; 'strmatch optimize' would leave 1", self.errors)
        self.assertFalse(advice("-A INPUT -m limit -m string --algo kmp --string w{}", 50, table))
        self.assertFalse(advice(RULE + "--string w{} -j DROP", 5))
        self.assertFalse(advice(RULE + "! --string w{} -j DROP", 50))
        self.assertFalse(advice("iptables -A c{} -m string --algo kmp --string w", 50))

    def test_progress_on_a_terminal(self):
        master, terminal = pty.openpty()
        self.run_command("check", self.write("rules", RULE + "--string a"),
                         self.write("capture", datagrams([b"a"])), stderr=terminal)
        os.close(terminal)
        shown = b""
        while not shown.endswith(b"counting hits in capture... 100%\r\x1b[K"):
            shown += os.read(master, 4096)
        os.close(master)
        self.assertIn(b"reading the rules", shown)

    def test_a_file_name_stays_text(self):
        name = self.write("a\x1b[2J", RULE + "--string abc --to 1")
        self.assertNotIn("\x1b", self.run_command("check", name, status=1))
