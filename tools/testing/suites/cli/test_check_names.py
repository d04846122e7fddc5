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
