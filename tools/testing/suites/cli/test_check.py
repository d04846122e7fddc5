# SPDX-License-Identifier: GPL-2.0
"""check: each fault with its mend, and no fault in a sound rule."""
import frames
from frames import ipv4, ipv6, udp
from samples import FAULTS, RULE, SOUND, saved_forms
from support import CommandTest

SKIPPED = [
    RULE + '--string "$WORD"',
    RULE + "--string a --to ${END:-1}",
    RULE + '--string "$(cat list | head -1)"',
    RULE + "--string `cat list`",
    RULE + "--string a $MORE",
    RULE + "-p tcp --syn $PATTERN",
    RULE + "--string a.b -p udp --dport $PORT",
    "iptables -A INPUT -p tcp $MATCH -j DROP",
    "$IPT -A INPUT -m string $ALGO --string a",
    "$BLOCK --string a",
    'MATCH="-m string --string a"',
]


class Check(CommandTest):
    def rules(self, text, *captures, status=None):
        return self.json("check", self.write("rules", text), *captures, status=status)["rules"]

    def findings(self, lines, status):
        rules = self.rules("\n".join(lines), status=status)
        self.assertEqual([rule["line"] for rule in rules], list(range(1, len(lines) + 1)))
        return [[(f["level"], f["code"], f["mend"]) for f in rule["findings"]] for rule in rules]

    def test_sound_rules(self):
        for options, found in zip(SOUND, self.findings([RULE + s for s in SOUND], 0)):
            self.assertEqual(found, [], options)

    def test_faults(self):
        for (options, code, mend), found in zip(
                FAULTS, self.findings([RULE + fault[0] for fault in FAULTS], 1)):
            self.assertEqual(found, [("fault", code, mend)], options)

    def test_a_pattern_needs_its_match(self):
        self.assertEqual(self.findings(["iptables -A INPUT --string a"], 1),
                         [[("fault", "bad-option", None)]])

    def test_notices_are_no_faults(self):
        self.assertEqual(self.findings([
            "-A INPUT -m string --algo bm --string a",
            RULE + "--hex-string ffff0001",
            RULE + "--string a.b -p tcp -m multiport --dports 53,80",
        ], 0), [
            [("notice", "bm", "--algo fast")],
            [("notice", "bare-hex", '--hex-string "|ffff0001|"')],
            [("notice", "dns-name", '--hex-string "|01|a|01|b|00|"')],
        ])

    def test_variables_are_skipped(self):
        for line, found in zip(SKIPPED, self.findings(SKIPPED, 0)):
            self.assertEqual(found, [("skipped", "unresolved", None)], line)

    def test_text_output(self):
        self.write("fw.sh", '#!/bin/sh\n$IPT -A INPUT -m string --algo kmp \\\n'
                   '  --string "SAMP" --from 28 --to 29\n' + SKIPPED[0])
        self.assertEqual(self.lines("check", "fw.sh", status=1), [
            "fw.sh:2: fault: the window --from 28 --to 29 holds 1 byte and the pattern has 4, "
            "so it never matches; use --to 32",
            "fw.sh:4: skipped: cannot resolve a shell variable or substitution",
            "2 string rules: 1 fault, 0 notices, 1 skipped"])

    def test_iptables_save_has_its_own_quoting(self):
        rules = self.rules(r'''*filter
:INPUT ACCEPT [0:0]
[3:180] -A INPUT -m string --string "${jndi:`\"\\" --algo kmp -j DROP
-A INPUT -m string --string it's;ok --algo kmp
-A INPUT -m string --hex-string "\x02\x01" --algo kmp
-A INPUT -p tcp -j ACCEPT
COMMIT
''')
        self.assertEqual([(r["line"], r["patterns"], len(r["findings"])) for r in rules], [
            (3, ["|24|{jndi:|60225c|"], 0), (4, ["it|27|s;ok"], 0), (5, ["x02x01"], 1)])

    def test_shell_constructs(self):
        rules = self.rules(f'''cat <<END
don't stop here
END
if true; then {RULE} --string a; fi && sudo /sbin/{RULE} --string $'\\x41\\'' # --to 0
iptables-restore <<EOF
-A INPUT -m string --algo kmp --string "$X"
EOF
iptables-restore <<'EOF'
-A INPUT -m string --algo kmp --string "$X"
EOF
strmatch find --string "$X" --to 0
''', status=0)
        self.assertEqual([(rule["line"], rule["patterns"]) for rule in rules],
                         [(4, ["a"]), (4, ["A|27|"]), (6, []), (9, ["|24|X"])])

    def test_as_people_save_them(self):
        def verdicts(data):
            return [(rule["patterns"], rule["findings"]) for rule in self.rules(data, status=1)]

        for start in "iptables -A", "-A":
            clean = f'{start} INPUT -m string --algo kmp --string "caf\xe9 x" --to 6\n' \
                f'{start} INPUT -m string --to 50 --algo bm --hex-string "|0d 0a|"\n'
            expected = verdicts(clean)
            self.assertEqual([patterns for patterns, _ in expected], [["caf|c3a9| x"], ["|0d0a|"]])
            forms = saved_forms(clean)
            forms["single quotes"] = clean.replace('"', "'")
            forms["equals"] = clean.replace(' "', '="').replace("--to ", "--to=")
            forms["continued"] = clean.replace(" --", " \\\r\n\t--")
            forms["blanks after a backslash"] = clean.replace(" --", " \\ \n--")
            forms["trailing comments"] = clean.replace("\n", " # it's --to 1\n")
            for name, data in forms.items():
                self.assertEqual(verdicts(data), expected, name)

    def test_doubtful_forms_get_a_warning(self):
        for data, warning in [
            ("-A INPUT -m string --algo kmp --string 'a'", "rules:1: iptables-restore takes"),
            (RULE.encode() + b"--string caf\xe9", "rules:1: the pattern is not UTF-8"),
            (RULE + "--string 'a\xa0b'", "rules:1: the pattern holds a no-break space"),
            ("", "rules: the file is empty"),
        ]:
            self.rules(data, status=0)
            self.assertIn(warning, self.errors)

    def test_a_line_that_hides_its_words(self):
        self.assertEqual(self.findings([
            RULE.replace(" ", "\xa0") + "--string a", RULE + r"--string $'a\0b'",
        ], 1), [[("fault", "bad-line", None)]] * 2)

    def test_hits(self):
        capture = self.write("capture", frames.pcap(
            [ipv4(udp(b"one one")), ipv4(udp(b"ONE two")), ipv6(udp(b"one two"))]))
        rules = self.rules("\n".join(RULE + options for options in [
            "--string one", "--str one --ic", "! --string one", "--string one --to 31",
            "--string one -m string --algo rf --string two", "--string $X", "--hex-string '|1|'",
        ]), capture, capture)
        self.assertEqual([rule.get("hits", {}).get("total") for rule in rules],
                         [4, 6, 2, 2, 2, None, None])
        output = self.run_command("check", "rules", capture, status=1)
        self.assertIn("rules:1: hits 2 of 3 packets (1 IPv4, 1 IPv6)\n", output)
        self.assertIn("no other part of a rule was judged", output)

    def test_files_in_the_wrong_place(self):
        self.write("rules", RULE + "--string a")
        self.refused("capture: this is a capture", "check", self.write("capture", frames.pcap([])))
        self.refused("binary: not a text file", "check", self.write("binary", b"\x7fELF\0\0abcd"))
        self.refused("odd: not a text file", "check", self.write("odd", b"\xff\xfea\0b"))
        self.assertNotIn("hits", self.run_command("check", "rules", "rules", status=2))
        self.assertIn("rules: not a pcap or pcapng capture", self.errors)
