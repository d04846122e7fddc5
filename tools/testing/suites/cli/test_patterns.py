# SPDX-License-Identifier: GPL-2.0
"""Pattern syntax, pattern files, and absent."""
import itertools

from frames import datagrams, ipv4, udp
from samples import ACCEPTED_HEX, REFUSED_HEX, saved_forms
from support import CommandTest, hexed, unhexed


class Syntax(CommandTest):
    def test_accepted(self):
        for arg, expected in ACCEPTED_HEX.items():
            result, = self.json("find", "--hex-string", arg, stdin=expected)["results"]
            self.assertEqual(unhexed(result["pattern"]), expected, arg)

    def test_refused(self):
        for arg, cause in REFUSED_HEX.items():
            self.refused(cause, "find", "--hex-string", arg)
        self.refused("longer than 128", "find", "--string", "a" * 129)
        self.refused("empty", "find", "--string", "")

    def test_a_likely_slip_gets_a_hint(self):
        self.run_command("find", "--hex-string", r"\x02\x01", stdin=b"\2\1", status=1)
        self.assertIn('did you mean --hex-string "|0201|"', self.errors)


class PatternFiles(CommandTest):
    def ask(self, patterns, **options):
        self.write("text", 'banana #1 caf\xe9 "b" \\')
        return self.lines("locate", "--patterns", self.write("list", patterns), "text", **options)

    def test_as_people_save_them(self):
        clean = "ana\n|23|1\nmissing\ncaf\xe9\n"
        forms = saved_forms(clean)
        forms["continued"] = "an\\\na\n\\#1\nmissing\ncaf\xe9"
        forms["options"] = "--string 'ana'\n --hex-string=\"|23|1\" # note\n" \
            "--string \\\n  missing\n--string=caf\xe9\n"
        for name, data in forms.items():
            self.assertEqual(self.ask(data), ["ana\t1", "ana\t3", "#1\t7", "caf|c3a9|\t10"], name)
            self.assertEqual(self.errors, "")

    def test_bare_quotes_and_blanks_count_with_a_warning(self):
        self.assertEqual(self.ask('"b"\na \n\\\\\n'), ["|22|b|22|\t16", "a \t5", "|5c|\t20"])
        self.assertRegex(self.errors, "list:1: the quotes .*\n.*list:2: the blanks")

    def test_doubtful_patterns_get_a_warning(self):
        self.ask(b"caf\xe9\n\\x02", status=1)
        self.assertRegex(self.errors, "list:1: the pattern is not UTF-8.*\n.*list:2: .*escape")

    def test_each_bad_line_is_named(self):
        self.assertEqual(self.ask("a\n\n|4|\n--string a b\n--string $X\n--string 'a\n--string",
                                  status=2), [])
        self.assertRegex(self.errors, "list:3: .*odd.*\n.*list:4: .*one pattern.*\n"
                         ".*list:5: .*variable.*\n.*list:6: .*quote.*\n.*list:7: ")

    def test_no_patterns(self):
        self.ask("# none\n", status=2)
        self.assertIn("list: there is no pattern", self.errors)

    def test_counts(self):
        self.assertEqual(self.lines("locate", "--count", "--patterns", self.write("list", "a\nx"),
                                    stdin=b"banana"), ["a\t3", "x\t0"])


def shortest_absent(texts, letters):
    for length in itertools.count(1):
        for word in map(bytes, itertools.product(sorted(set(letters)), repeat=length)):
            if not any(word in text for text in texts):
                return word


class Absent(CommandTest):
    def absent(self, data, *args):
        line, = self.lines("absent", *args, stdin=data)
        return line

    def test_examples(self):
        self.assertEqual(self.absent(b"banana", "--alphabet", "abn"), "aa")
        self.assertEqual(self.absent(b"banana"), "|00|")
        self.assertEqual(self.absent(b"", "--alphabet", "zy"), "y")
        self.assertEqual(self.absent(b"a" * 1000, "--alphabet", "a"), "a" * 1001)
        self.assertEqual(self.absent(b"|", "--alphabet", r"\|"), "|7c7c|")
        self.assertEqual(self.absent(b"\0", "--alphabet", hexed(bytes(range(256)))), "|01|")
        self.assertEqual(self.json("absent", stdin=b"\0"),
                         {"file": "(standard input)", "pattern": "|01|", "length": 1})

    def test_against_brute_force(self):
        for letters in [b"ab", b"\0E", b"a\0\xff"] * 3:
            text = self.text(letters, 200)
            self.assertEqual(unhexed(self.absent(text, "--alphabet", hexed(letters))),
                             shortest_absent([text], letters))

    def test_a_string_across_two_packets_is_absent(self):
        # A packet starts with "E".
        self.assertEqual(self.absent(datagrams([b"EE Ea a", b"aa"]), "--alphabet", "aE"), "aE")
        pairs = b"".join(bytes([0, byte]) for byte in range(256) if byte != ord("E"))
        payloads = [pairs + b"\0", b"x"]
        self.assertEqual(shortest_absent([ipv4(udp(p)) for p in payloads], range(256)), b"\0E")
        self.assertEqual(self.absent(datagrams(payloads)), "|00|E")
