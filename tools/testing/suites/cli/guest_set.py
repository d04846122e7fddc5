# SPDX-License-Identifier: GPL-2.0
"""The set commands against the module. Runs in a guest."""
import json
from pathlib import Path

from guestlib import system
from guestlib.firewall import Firewall
from guestlib.loopback import send
from guestlib.payloads import labels
from name_cases import CASES, host_line, server_name
from support import RELEASE, CommandTest

# These files are never changed: every later release must read them.
VERSION_1, VERSION_2 = (Path(__file__).with_name(f"version-{n}.sets") for n in (1, 2))
FIREWALL = Firewall("iptables")


class SetCommands(CommandTest):
    program = RELEASE

    def setUp(self):
        system.require_guest()
        super().setUp()

    def tearDown(self):
        self.use()
        self.set("destroy", "--unused", "--all")
        self.assertEqual(self.names(), [])

    def set(self, *args, **options):
        return self.run_command("set", *args, **options)

    def listed(self, *name):
        return json.loads(self.set("list", "--json", *name))["sets"]

    def names(self):
        return [line.split()[0] for line in self.set("list").splitlines()[1:]]

    def use(self, *names):
        FIREWALL.load([f"-p udp -m string --algo set --icase --string {name}" for name in names])

    def test_version_1_is_restored_and_saved_again(self):
        self.set("load", "other", "/dev/null")
        self.set("restore", VERSION_1)
        self.assertEqual(self.set("save"),
                         VERSION_1.read_text().replace("\nend\n", "\nset other\nend\n"))
        self.use("ads", "mixed-1.x_y")
        send(b"\3ads\7example\0", b"\15xn--bcher-kva\7example\0", b"\6banner\7example\0",
             b"\7tracker\7example\0", b"ads.example", b"GET /\0\xff", b"a|b", b" blank ", b"blank",
             b"\0\0\13tls.example", server_name("a.wild.example"), b"\r\nHost: web.example:80\r\n")
        self.assertEqual(FIREWALL.counters(), [4, 6])

    def assert_verdicts(self, name, matched, spared):
        self.use(name)
        send(*spared)
        self.assertEqual(FIREWALL.counters(), [0], name)
        send(*matched)
        self.assertEqual(FIREWALL.counters(), [len(matched)], name)

    def test_version_2_is_restored_and_saved_again(self):
        self.set("restore", VERSION_2)
        self.assertEqual(self.set("save"), VERSION_2.read_text())
        self.assertEqual(json.loads(self.set("save", "--json"))["version"], 2)
        self.assert_verdicts(
            "ads", [*map(labels, ["ads.example", "w.xn--bcher-kva.ads.example", "alone.example",
                                  "w.below.example"])],
            map(labels, ["w.good.ads.example", "xn--bcher-kva.ads.example", "w.alone.example",
                         "below.example"]))
        self.assert_verdicts(
            "mixed", [b"@@\0", *map(server_name, ["own.wild.example", "w.login.wild.example"]),
                      *map(host_line, ["web.example", "192.0.2.1"])],
            [*map(server_name, ["w.own.wild.example", "login.wild.example", "w.tls.example"]),
             host_line("w.login.web.example")])

    def test_joined_files_of_both_versions(self):
        first, second = "set a\ntls *.a.test\n", "set b\ndns @@b.test\n"
        self.set("restore", "-", stdin=f"strmatch-sets 2\n{second}end\n"
                                       f"strmatch-sets 1\n{first}end\n".encode())
        self.assertEqual(self.set("save"), f"strmatch-sets 2\n{first}{second}end\n")
        self.assertEqual(self.set("save", "a"), f"strmatch-sets 1\n{first}end\n")

    def test_a_name_too_long_for_patterns_needs_version_2(self):
        for kind, most in ("tls", 252), ("http", 247):
            for version, length in (1, most), (2, most + 1):
                name = ("x" * 63 + ".") * 3 + "y" * (length - 192)
                self.set("load", "s", "--as", kind, "-", stdin=f"{name}\n".encode())
                self.assertEqual(self.set("save"),
                                 f"strmatch-sets {version}\nset s\n{kind} {name}\nend\n")

    def test_lists_and_their_packets(self):
        for name, case in CASES.items():
            self.set("load", name, *case.options(self.write), self.write("list", case.lines))
            self.assertEqual(self.errors, "")
            self.assert_verdicts(name, case.matched, case.spared)

    def test_exceptions_are_added_listed_and_deleted(self):
        self.set("load", "web", "--as=tls", "-", stdin=b"*.a.test\n")
        self.set("add", "web", "--as=tls", "@@Login.a.test")
        self.assertEqual(self.errors, "")
        self.assert_verdicts("web", [server_name("w.a.test")], [server_name("login.a.test")])
        self.assertRegex(self.set("list", "web"), r"COUNTERS  EXCEPTIONS\nweb +2 +2 .* no +1\n\n"
                                                  r".*\ntls +\*.a.test\ntls +@@Login.a.test\n$")
        (listed,) = self.listed("web")
        self.assertEqual((listed["exceptions"], listed["list"][1]),
                         (1, {"kind": "tls", "entry": "@@Login.a.test", "exception": True}))
        self.set("del", "web", "--as=tls", "login.a.test", "@@*.login.a.test", status=1)
        self.assertIn("'login.a.test' and 1 more are not in set web", self.errors)
        self.set("del", "web", "--as=tls", "@@|login.a.test^")
        self.assert_verdicts("web", [server_name("login.a.test")], [])
        self.assertRegex(self.set("list"), "COUNTERS\nweb .* no\n$")

    def test_the_verdicts_of_set_test(self):
        self.set("restore", VERSION_2)
        verdicts = [["W.ads.example", "matches", "||ads.example^"],
                    ["w.good.ads.example", "spared", "@@Good.Ads.Example."],
                    ["bücher.ads.example", "spared", "@@|bücher.ads.example^"],
                    ["w.bücher.ads.example", "matches", "||ads.example^"],
                    ["below.example", "unlisted"]]
        output = self.set("test", "ads", "--as=dns", *(row[0] for row in verdicts), status=1)
        self.assertEqual([line.split("\t") for line in output.splitlines()], verdicts)
        self.assertEqual(self.errors, "")
        self.assertEqual(self.set("test", "mixed", "--as=tls", "own.wild.example"),
                         "own.wild.example\tmatches\t*.wild.example\n")
        self.assertIn("set mixed holds byte patterns", self.errors)
        self.assertEqual(
            json.loads(self.set("test", "mixed", "--as=tls", "--json", "w.own.wild.example",
                                "web.example", status=1))["results"],
            [{"name": "w.own.wild.example", "verdict": "spared", "entry": "@@.own.wild.example^"},
             {"name": "web.example", "verdict": "unlisted"}])

    def test_the_longest_name_counts_and_an_exception_never(self):
        self.set("load", "s", "--counters", "-", stdin=b"zz\n")
        self.set("add", "s", "--as=tls", "*.test", "*.a.test", "@@w.a.test")
        self.use("s")
        send(*map(server_name, ["b.test", "a.test", "v.a.test", "w.a.test"]),
             server_name("w.a.test") + b"zz")
        self.assertEqual({entry["entry"]: entry["hits"] for entry in self.listed("s")[0]["list"]},
                         {"zz": 1, "*.test": 1, "*.a.test": 2, "@@w.a.test": 0})

    def test_entries_and_their_hits(self):
        self.set("load", "web", "--as", "http", "--counters", "-", stdin=b"B.test\na.test\nb.test.")
        self.use("web")
        send(b"\nHost: b.test\r", b"\nhost: B.TEST:80", b"\nHost: c.test\r")
        self.set("add", "web", "--as", "http", "A.test", "c.test")
        self.assertIn("'A.test' is already in set web", self.errors)
        self.set("add", "web", "--string", "|" * 255)
        self.set("del", "web", "--as", "http", "A.TEST.", "d.test", status=1)
        self.assertIn("'d.test' is not in set web", self.errors)
        self.set("del", "web", "--hex-string", f"|{'7c' * 255}|")
        _, summary, _, _, *entries = map(str.split, self.set("list", "web").splitlines())
        self.assertEqual(summary[:3] + summary[4:], ["web", "2", "2", "1", "yes"])
        self.assertEqual(entries, [["2", "http", "B.test"], ["0", "http", "c.test"]])
        self.assertEqual(self.listed("web")[0]["list"][0],
                         {"kind": "http", "entry": "B.test", "hits": 2})

    def test_a_large_set_saves_the_same_in_any_order(self):
        names = [f"host{number}.test" for number in range(5000)]
        saved = set()
        for order in names, names[::-1] + names[:3]:
            outcome = self.set("load", "big", "--as=tls", "--json", "-",
                               stdin="\n".join(order).encode())
            self.assertEqual(json.loads(outcome),
                             {"sets": ["big"], "added": 5000, "repeated": len(order) - 5000})
            self.set("load", "big", "--as=tls", "-", stdin=b"a.test\na b", status=2)
            saved.add(self.set("save", "big"))
        self.assertEqual(saved, {"strmatch-sets 1\nset big\n%send\n" % "".join(
            f"tls {name}\n" for name in sorted(names))})

    def test_destroy(self):
        for name in "mine", "sm-opt-idle", "sm-opt-used":
            self.set("load", name, "/dev/null")
        self.use("sm-opt-used")
        self.refused("rule", "set", "destroy", "sm-opt-used")
        self.assertEqual(self.set("destroy", "--unused"), "sm-opt-idle\n")
        self.use()
        self.set("destroy", "sm-opt-used")
        self.assertEqual(self.names(), ["mine"])
        for line in ("destroy gone", "list gone", "save gone", "add gone --string a",
                     "test gone --as dns a"):
            self.refused("there is no set named 'gone'", "set", *line.split())
