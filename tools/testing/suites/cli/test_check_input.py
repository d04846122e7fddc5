# SPDX-License-Identifier: GPL-2.0
"""check: the kinds of file that it reads, and those that it says it does not."""
from samples import DNS, EBTABLES, RULE, saved_forms
from support import unhexed
from test_check import CheckTest

BLOCK = RULE + '--string "$w"'
IPTABLES_LISTING = '''Chain FORWARD (policy DROP)
target     prot opt source       destination
REJECT     6    --  0.0.0.0/0    0.0.0.0/0    STRING match  "a" ALGO name bm
'''
NFT_LISTING = "table ip raw {\n\tchain OUTPUT {\n\t\txt match string drop\n\t}\n}\n"
DIRECT_XML = '''<?xml version="1.0" encoding="utf-8"?>
<direct>
  <chain ipv="ipv4" table="raw" chain="names"/>
  <rule ipv="ipv4" table="raw" chain="names" priority="1">-m string --algo kmp
      --string '&lt;a href=&quot;$x;#' -j DROP</rule>
  <!-- <rule>-m string</rule> -->
  <rule ipv="ipv4" table="nat" chain="OUTPUT" priority="0"
    >-p tcp -m string --algo kmp --string "a \\"b"</rule>
  <rule ipv="eb" table="filter" chain="INPUT" priority="0">--string c</rule>
  <passthrough ipv="ipv6"><![CDATA[-A INPUT -m string --algo bm --hex-string |0d|&]]></passthrough>
  <rule ipv="ipv4" table="filter" chain="INPUT" priority="0">-j ACCEPT</rule>
</direct>
'''


class Loops(CheckTest):
    def words(self, text):
        """Each rule's pattern, or None if it is skipped."""
        return [rule["patterns"][0] if rule["patterns"] else None for rule in self.rules(text)]

    def test_literal_words(self):
        for text, words in {
            f"for w in a 'b c'; do {BLOCK}; done": ["a", "b c"],
            f"for w in a \\\n  b\ndo\n  {RULE}--string x${{w}}y\ndone": ["xay", "xby"],
            f'L=(a # one\n "b c"\n)\nL+=(d)\nfor w in "${{L[@]}}" e; do {BLOCK}; done':
                ["a", "b c", "d", "e"],
            f"declare -a L=(a b); for w in ${{L[*]}}; do {BLOCK}; done": ["a", "b"],
            f"for v in a b; do for w in 1 2; do {RULE}--string $v$w; done; done":
                ["a1", "a2", "b1", "b2"],
            f'for w in a b; do while x; do :; done; [ -n "$w" ] && {BLOCK}; done': ["a", "b"],
            'for r in "-m string --algo kmp --string a" "-p udp"; do iptables -A X $r; done': ["a"],
            'for w in a b; do cat <<E\n-A X -m string --algo kmp --string "$w"\nE\ndone':
                ["a", "b"],
            f"for c in INPUT OUTPUT; do {RULE}-i $c --string a; done": ["a"],
            f"for w in a $(cat list) b; do {BLOCK}; done": ["a", "b", None],
        }.items():
            self.assertEqual(self.words(text), words, text)

    def test_nothing_else_gets_a_value(self):
        for text in [
            f"w=a; {BLOCK}",
            f'L="a b"; for w in $L; do {BLOCK}; done',
            f"for w in *.txt {{a,b}}; do {BLOCK}; done",
            f"for w; do {BLOCK}; done",
            f"for w in a b; do :; done; {BLOCK}",
            f"for w in a b; do w=$(encode $w); {BLOCK}; done",
            f"for w in a b; do read -r w; {BLOCK}; done",
            f"for w in a b; do for w in $(ls); do {BLOCK}; done; done",
            f'for w in a b; do if [ "$w" = a ]; then {BLOCK}; fi; done',
            f"for w in a b; do {RULE}--string ${{w^^}}; done",
            f'for w in a b; do {RULE}--string "$w$other"; done',
            f"for w in a b; do sh -c \"{RULE}--string $w\"; done",
            f'L=(a b); mapfile L <list; for w in "${{L[@]}}"; do {BLOCK}; done',
            f'L=(a b); for w in "${{L[*]}}"; do {BLOCK}; done',
            f"L=('a b'); for w in ${{L[@]}}; do {BLOCK}; done",
        ]:
            self.assertEqual(self.words(text), [None], text)

    def test_each_word_is_named(self):
        self.write("fw", f"for w in wiki $'\\e.x' a.b; do\n{RULE}{DNS}--string $w\ndone\n")
        *_, last, total = self.lines("check", "fw", status=1)
        self.assertRegex(last, r'^fw:2: fault: with w=a.b, DNS .*"\|01\|a\|01\|b\|00\|"$')
        self.assertEqual(total, "3 string rules: 1 fault, 0 notices")
        self.assertEqual([rule["with"] for rule in self.json("check", "fw", status=1)["rules"]],
                         ["w=wiki", "w=|1b|.x", "w=a.b"])

    def test_nested_loops_have_a_limit(self):
        words = self.words("".join(f"for {v} in 0 1 2 3 4 5 6 7 8 9; do " for v in "abcdefgh") +
                           RULE + "--string $a$b$c$d$e$f$g$h")
        self.assertEqual((words[0], words[-1]), ("00000000", None))


class Syntaxes(CheckTest):
    def test_listings_are_refused(self):
        for text, command in [
            (IPTABLES_LISTING, "iptables-save"),
            ("$ sudo iptables -nL\nChain names (0 references)\n", "iptables-save"),
            (IPTABLES_LISTING.splitlines()[2], "iptables-save"),
            (NFT_LISTING, "iptables-save"),
            ("# A comment\ntable inet filter {\n}\n", "iptables-save"),
            ('{"nftables": [{"metainfo": {}}]}', "iptables-save"),
            ("Bridge table: filter\n", "ebtables-save"),
        ]:
            self.refused("this is a listing", "check", "--json", self.write("rules", text))
            self.assertIn(f"the output of {command}", self.errors)

    def test_a_listing_among_rules(self):
        self.assertEqual(self.codes(f"{RULE}--string a\n{IPTABLES_LISTING}", status=0),
                         [(1,), (4, "other-syntax")])
        self.assertEqual(self.codes("nft -f - <<E\ntable inet filter {\n}\nE\n", status=0), [])

    def test_other_syntaxes_are_skipped(self):
        for text in [
            'chain INPUT {\n  proto tcp mod string algo bm string "a" DROP;\n}',
            "chain INPUT\n  mod (comment string) comment b algo bm string a DROP;",
            "firewall { '100 block':\n  string => 'a',\n  string_algo => 'bm',\n}",
            "\n-A INPUT -m \033[31mstring\033[m --algo bm --\033[31mstring\033[m a -j DROP",
            "'100 block':\n  string_hex: '|00|'\n  string_algo: bm",
            "iptables.append:\n  - match: string\n  - algo: bm\n  - string: a",
            'import os\nrun(["iptables", "-m", "string", "--algo", "bm", "--string", word])',
            'cat <<E\n<rule ipv="ipv4">-m string --algo bm --string &quot;a b&quot;</rule>\nE',
        ]:
            self.assertEqual(self.codes(text, status=0), [(2, "other-syntax")], text)

    def test_rules_in_a_programs_code_are_skipped(self):
        match = r'-m string --string \"GET /token/\" --algo kmp --from 52 --to 53 -j ACCEPT'
        for code in [
            f'$rules[] = array("spec" => "{match}");',
            f"my %rule = (spec => '{match}');",
            f'command << "iptables -A INPUT {match}";',
            f'rule := `{match}`',
            f'os.system("iptables -A INPUT {match}")',
            'exec("iptables -A INPUT -m string " . $options);',
            'rule = "--match string" + options',
        ]:
            self.assertEqual(self.lines("check", self.write("code", f"<?php\n{code}\n"))[-1],
                             "1 string rule: 0 faults, 0 notices, 1 skipped", code)

    def test_placeholders_are_skipped(self):
        holders = ["{{ w }}", "{{w|quote}}", '"{{ item.w }}"', "a.{{ .W }}", "<%= @w %>", "<ip>",
                   '"<ip>"', "#{w}", '"%{w}"', '"%(w)s"', "{w}", "@WORD@", "a --to {{ end }}",
                   "a {% if log %}-j LOG{% endif %}"]
        for start, more in [(RULE, ["{}", "'{{ w }}'"]), ("- shell: " + RULE, []),
                            (RULE[9:], ['"${W}"', "$W"])]:
            lines = [f"{start}--string {holder} -j DROP" for holder in holders + more]
            self.assertEqual(self.findings(lines, 0),
                             [[("skipped", "template", None)]] * len(lines))

    def test_iptables_save_writes_no_placeholders(self):
        self.assertEqual(self.codes(
            f'# Generated by iptables-save\n{RULE[9:]}--string "${{env}}{{a}}"'), [(2,)])

    def test_a_yaml_item_and_an_array_have_a_shells_quotes(self):
        options = RULE[9:] + "--string 'a b'"
        for text in f"runcmd:\n  - iptables {options}", f"R=({options})", f"R=(\n{options}\n)":
            rule, saved = self.rules(f"{text}\n{options}", status=1)
            self.assertEqual((rule["patterns"], rule["findings"]), (["a b"], []), text)
            self.assertEqual(saved["findings"][0]["code"], "single-quotes")

    def test_commands_with_no_string_match(self):
        self.assertEqual(self.rules('''LOG="-j LOG"
iptables_flush $table "$chain"
iptables -P INPUT $POLICY
iptables -A "$chain" -s $host "$jump"
iptables -A INPUT $LOG
iptables $WAIT -nL
service iptables $ACTION
iptables -m string --help
iptables-save | grep -e "-m string --algo bm"
echo "no query-string here; -m string is next"
python3 -m string
true # "-m string --algo bm"
# mod string algo bm string "a" DROP;
'''), [])

    def test_a_variable_that_may_hold_one_is_told_but_not_counted(self):
        self.assertEqual(self.lines("check", self.write("fw", "iptables -A INPUT $RULE")), [
            "fw:1: skipped: cannot resolve a shell variable or substitution",
            "0 string rules: 0 faults, 0 notices, 1 skipped"])

    def test_typographic_dashes_everywhere(self):
        line = "iptables \u2013A INPUT \u2013m string \u2013algo bm \u2013string a"
        for data in line, line.encode("cp1252"):
            self.assertEqual(self.codes(data, status=1), [(1, "dashes")])

    def test_ebtables(self):
        for start in "ebtables", "$EBT", "# Generated by ebtables-save\n*filter\n":
            # Only its name or its file tells a faulty command of ebtables from one of iptables.
            cases = [case for case in EBTABLES
                     if (start == "ebtables" or case[2]) and not ("*" in start and "'" in case[0])]
            rules = self.rules("".join(f"{start} -A INPUT {case[0]}\n" for case in cases))
            for (options, findings, pattern), rule in zip(cases, rules, strict=True):
                self.assertEqual([(f["code"], f["mend"]) for f in rule["findings"]], findings,
                                 options)
                self.assertEqual(list(map(unhexed, rule["patterns"])), [pattern] if pattern else [])

    def test_firewalld(self):
        forms = saved_forms(DIRECT_XML)
        for name in "clean", "CRLF", "byte-order mark", "UTF-16":
            rules = self.rules(forms[name], status=1)
            self.assertEqual([(rule["line"], list(map(unhexed, rule["patterns"])),
                               [f["code"] for f in rule["findings"]]) for rule in rules], [
                (4, [b'<a href="$x;#'], []), (7, [b'a "b'], ["no-payload"]), (9, [], ["bad-algo"]),
                (10, [b"\r&"], ["bm"])], name)
        legacy = DIRECT_XML.replace("utf-8", "windows-1251").replace("$x", "\u0436")
        self.assertEqual(self.rules(legacy.encode("cp1251"))[0]["patterns"],
                         ["<a href=|22d0b6|;#"])
        self.refused("rules:12: not well-formed XML", "check",
                     self.write("rules", DIRECT_XML.replace("</direct>\n", "")))
