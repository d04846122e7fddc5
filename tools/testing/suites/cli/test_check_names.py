# SPDX-License-Identifier: GPL-2.0
"""check on sets of names: its findings, the truth of its advice, and its hits."""
from frames import datagrams
from test_check import CheckTest

SET = "iptables -A INPUT -m string --algo set --icase "
SETS = """strmatch-sets 2
set tls
tls *.example.com
tls @@login.example.com
tls bbc.co
set http
http a.test
http .example.com^
set dns
dns example.com
dns @@a-much-longer-name.example.com
set mixed
tls *.example.com
tls @@login.example.com
pattern secret
set spared
tls @@example.com
set stray
dns example.com
tls @@login.example.com
end
"""
PAYLOAD_START = 28


def tls(name):
    return b"\0\0%c%s" % (len(name), name.encode())


def dns(name):
    return b"".join(b"%c%s" % (len(label), label.encode()) for label in name.split(".")) + b"\0"


def http(name, blank=" "):
    return f"\nHost:{blank}{name}\r".encode()


class Names(CheckTest):
    def setUp(self):
        super().setUp()
        self.sets = "--sets=" + self.write("sets", SETS)

    def found(self, options):
        rule, = self.rules(SET + options, self.sets)
        return [(f["level"], f["code"], f["mend"]) for f in rule["findings"]]

    def hits(self, options, *payloads):
        rule, = self.rules(SET + options, self.sets, self.write("capture", datagrams(payloads)))
        return rule["hits"]["total"]

    def test_findings(self):
        kind, udp = [("notice", "set-kind", None)], [("notice", "set-udp", None)]
        for options, expected in {
            "--string tls -p tcp --dport 443": [],
            "--string http -p tcp --dport 80": [],
            "--string dns -p udp --dport 53": [],
            "--string mixed -p tcp --dport 80": [],
            "--string tls -p tcp -m multiport --dports 80,443": [],
            "--string tls -p tcp --dport 80": kind,
            "--string http -p tcp --dport 443": kind,
            "--string tls -p tcp --sport 443": kind,
            "--string tls -p udp --dport 53": [("fault", "set-kind", None)],
            "--string tls -p udp --dport 443": udp,
            "--string mixed -p udp --dport 443": udp,
            "--string dns -p udp --dport 443": udp,
            "--string spared": [("notice", "set-empty", None)],
            "--string stray -p udp --dport 53": [("notice", "set-exception", None)],
        }.items():
            self.assertEqual(self.found(options), expected, options)

    def test_a_window_is_too_short_just_when_nothing_can_match(self):
        for name, field in ("tls", tls("bbc.co")), ("http", http("a.test", "")), \
                ("dns", dns("example.com")):
            for room, hits in (len(field), 1), (len(field) - 1, 0):
                options = f"--string {name} --from {PAYLOAD_START} --to {PAYLOAD_START + room}"
                self.assertEqual(self.hits(options, field), hits, options)
                self.assertEqual(("fault", "short-window", None) in self.found(options), not hits)

    def test_a_mended_window_holds_every_name_that_is_covered(self):
        longest = ".".join(["a" * 63] * 3 + ["b" * 49, "example.com"])
        for name, field in ("tls", tls(longest)), ("http", http(longest)):
            start = f"--string {name} --from {PAYLOAD_START}"
            (_, code, mend), = self.found(f"{start} --to {PAYLOAD_START + 13}")
            self.assertEqual((code, mend), ("set-window", f"--to {PAYLOAD_START + len(field)}"))
            self.assertEqual(self.hits(f"{start} {mend}", field), 1)

    def test_an_exception_needs_no_room(self):
        self.assertEqual(self.found("--string dns --from 40 --to 53"), [])

    def test_hits(self):
        login, spared = tls("login.example.com"), dns("a-much-longer-name.example.com")
        for options, matching, others in [
            ("--string tls", [tls("example.com"), tls("A.Example.com"), login + tls("bbc.co")],
             [login, tls("www.bbc.com"), tls("bbc.com"), tls("a.example.com.au"), b".example.com"]),
            ("--string http", [http("a.test", ""), http("w.example.com:80")],
             [http("example.com"), b"\nReferer: http://w.example.com\r"]),
            ("--string dns", [dns("w.example.com")], [spared]),
            # The window cuts the exception's first label off, as it does in the kernel.
            (f"--string dns --from {PAYLOAD_START + 1}", [spared], [dns("example.com")]),
            ("--string mixed", [b"secret", login + b"secret", tls("example.com")], [login]),
            ("! --string tls", [login], [tls("bbc.co")]),
            ("--string tls -m string --algo kmp --string x!", [tls("bbc.co") + b"x!"],
             [tls("bbc.co"), login + b"x!"]),
            ("--string spared", [], [tls("example.com")]),
        ]:
            self.assertEqual((self.hits(options, *matching), self.hits(options, *others)),
                             (len(matching), 0), options)


class Lists(CheckTest):
    RULES = SET + "--string ads\n" + SET + "--string tls\n"
    NAMES = ["a.test", "w.a.test", "login.a.test", "bbc.co"]

    def counts(self, *options, status=0):
        capture = self.write("capture", datagrams(map(tls, self.NAMES)))
        return [rule.get("hits", {}).get("total") if not rule["findings"] else
                rule["findings"][0]["code"]
                for rule in self.rules(self.RULES, *options, capture, status=status)]

    def test_a_list_is_read_as_set_load_reads_it(self):
        self.write("allow", "login.a.test\n")
        for text, options, hits in [
            ("0.0.0.0 a.test\n", [], 1),
            ("0.0.0.0 a.test\n", ["--subdomains"], 3),
            ("||a.test^\n@@||w.a.test^\n", [], 2),
            ('local-zone: "a.test." always_nxdomain\n', ["--except", "allow"], 2),
            ("a.test\nb..test\nbbc.co\n", ["--skip-bad"], 2),
        ]:
            listed = "--patterns=ads=" + self.write("a=b", text)
            self.assertEqual(self.counts(listed, "--as", "tls", *options), [hits, "set-unknown"])
            self.assertIn("1 rule names a set, whose entries were not judged", self.errors)

    def test_it_joins_or_replaces_the_saved_sets(self):
        options = "--sets", self.write("sets", SETS), "--as", "tls"
        self.write("list", "*.a.test\n")
        self.assertEqual(self.counts(*options, "--patterns", "ads=list"), [3, 1])
        self.assertEqual(self.errors, "")
        self.assertEqual(self.counts(*options, "--patterns", "tls=list", status=1),
                         ["set-missing", 3])

    def test_a_list_that_no_rule_names_or_that_is_empty_is_reported(self):
        self.assertEqual(self.counts("--patterns", "adds=/dev/null"), ["set-unknown"] * 2)
        self.assertIn("names the set adds of --patterns", self.errors)
        self.assertEqual(self.counts("--patterns", "ads=/dev/null"), ["set-empty", "set-unknown"])

    def test_refusals(self):
        self.write("list", "0.0.0.0 a.test\n0.0.0.0 b..test\n0.0.0.0 c.test\n")
        self.write("hosts", "0.0.0.0 a.test\n0.0.0.0 c.test\n")
        for message, *options in [
            ("a set's name and a list file", "--patterns", "list"),
            ("a set's name and a list file", "--patterns", "ads="),
            ("1 to 31 characters", "--patterns", "=list"),
            ("No such file", "--patterns", "ads=none"),
            ("list:2:", "--patterns", "ads=list", "--as", "dns"),
            ("give --as dns", "--patterns", "ads=hosts"),
            ("for the list of --patterns", "--skip-bad"),
            ("only one file", "--patterns", "ads=-"),
            ("only one file", "--patterns", "ads=hosts", "--as", "dns", "--except", "-"),
        ]:
            self.refused(message, "check", *options, "-", stdin=self.RULES.encode())

    def test_abbreviations_of_the_first_release(self):
        self.assertIn("summary", self.json("check", "--su", "--se", self.write("sets", SETS),
                                           self.write("rules", SET + "--string tls\n")))
