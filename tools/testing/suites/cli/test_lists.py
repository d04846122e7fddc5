# SPDX-License-Identifier: GPL-2.0
"""Lists of names: the forms that they come in, and the bytes that each kind stands for."""
import re

from guestlib.payloads import labels
from name_cases import server_name
from samples import saved_forms
from support import CommandTest, hexed, unhexed


class ListTest(CommandTest):
    def counts(self, names, kind="dns", text=b"", **options):
        lines = self.lines("find", "--as", kind, "--count", "--patterns", self.write("list", names),
                           stdin=text, **{"status": None, **options})
        return [(name, int(count)) for name, count in (line.split("\t") for line in lines)]

    def entries(self, names, **options):
        return [name for name, _ in self.counts(names, **options)]


class Forms(ListTest):
    def test_as_people_save_them(self):
        text = labels("a.example") + labels("xn--bcher-kva.example")
        for clean in ("a.example\nb\xfccher.example\n", "0.0.0.0 a.example b\xfccher.example\n",
                      "address=/a.example/0.0.0.0\nlocal=/b\xfccher.example/\n"):
            forms = saved_forms(clean)
            forms["blanks"] = "\t" + clean.replace("\n", " \t\xa0\n ")
            forms["comments at the end"] = clean.replace("\n", "  # see http://c.example/\n")
            for name, data in forms.items():
                self.assertEqual(self.counts(data, text=text),
                                 [("a.example", 1), ("b\xfccher.example", 1)], name)
                self.assertEqual(self.errors, "")

    def test_hosts(self):
        self.assertEqual(self.entries(
            b"## Caf\xe9\n127.0.0.1 localhost LOCALHOST.localdomain.\n::1\tip6-localhost\n"
            b"fe80::1%lo0 localhost\n255.255.255.255 broadcasthost\n0.0.0.0 0.0.0.0\n"
            b"0.0.0.0\ta.example  b_c.example#d.example\n:: e.example\n0 f.example\n"),
            ["a.example", "b_c.example", "e.example", "f.example"])
        self.assertEqual(self.errors, "")

    def test_dnsmasq(self):
        self.assertEqual(self.entries('address=/a.test/b.test/#\nserver=/c.test/\n'
                                      'address = "/d.test/::"\naddress=/.e.test/\nlocal.test\n'),
                         ["a.test", "b.test", "c.test", "d.test", ".e.test", "local.test"])

    def test_adblock_lines_are_counted_and_not_guessed_at(self):
        filters = ["||b.test^$third-party", "||b.test/ads^", "||b*.test^", "b.test##.banner",
                   "b.test,c.test#@#div > a", "##.banner", "/ads/*", "-ad.gif", ".ads.",
                   "|http://b.test|", "||192.0.2.1^", "&ad=", "b.test^"]
        for header in "[Adblock Plus 2.0]", "! no header":
            self.assertEqual(self.entries("\n".join([header, "! ## Title", "||a.test^", *filters])),
                             ["||a.test^"])
            self.assertEqual(sum(map(int, re.findall(r"skipped (\d+)", self.errors))), len(filters))
            self.assertIn("skipped 1 line with Adblock options, the first at line 4", self.errors)

    def test_one_bad_line_refuses_all(self):
        for line, cause in {
            "http://b.test/": "URL", "b.test:443": "port", "b.test c.test": "more than one word",
            "b..test": "empty label", "b.test..": "empty label", "*.": "empty", "b*.test": "star",
            '"b.test"': "quotes", "b$.test": "only letters",
            "x" * 64 + ".test": "63 bytes", "x." * 126 + "xx": "253 bytes",
            "0.0.0.0 b.test c/d": "path", "address=/b.test": "slash",
            "server=/b.test/192.0.2.1": "forwards", "b\udcfccher.test": "not UTF-8",
            "\u0301b.test": "combining",
        }.items():
            data = f"a.test\n\n{line}\nz.test\n".encode(errors="surrogateescape")
            self.assertEqual(self.entries(data, status=2), [])
            self.assertRegex(self.errors, f"^strmatch: list:3: .*{cause}.*\n$")

    def test_a_slip_among_adblock_lines_is_refused(self):
        self.entries("||a.test^\nb..test\n", status=2)
        self.assertIn("list:2: ", self.errors)

    def test_a_flood_of_bad_lines_is_cut_short(self):
        self.entries("a b\n" * 60, status=2)
        self.assertRegex(self.errors, "list:50: .*\n.*list: and 10 more bad lines\n$")

    def test_names_given_as_patterns(self):
        for form, data, status in (("a hosts file", "# ads\n0.0.0.0 a.test\n", 1),
                                   ("a dnsmasq file", "address=/a.test/\n", 1),
                                   ("an Adblock list", "! ads\n||a.test^\n", 2)):
            for command in "find", "locate":
                self.run_command(command, "--patterns", self.write("list", data), status=status)
                self.assertIn(f"list: this looks like {form}; give --as", self.errors)
        for data, args in ("0.0.0.0 a.test", ["--as", "pattern"]), ("0.0.0.0 a.test\nb\nc", []):
            self.run_command("find", "--patterns", self.write("list", data), *args, status=1)
            self.assertEqual(self.errors, "")


class Kinds(ListTest):
    def assert_matches(self, entry, kind, wanted, unwanted):
        for text in wanted + unwanted:
            (_, count), = self.counts(entry, kind, text)
            self.assertEqual(count, text in wanted, (entry, text))

    def test_dns(self):
        for entry in "A.Test.", "*.a.test", "||a.test^":
            self.assert_matches(entry, "dns", [labels("a.test"), labels("www.a.test")],
                                [labels("aa.test"), labels("a.test.org"), b"a.test"])

    def test_tls(self):
        self.assert_matches("a.test", "tls", [server_name("a.test") + b"z"],
                            [server_name("www.a.test"), server_name("a.test.org")])
        self.assertEqual(self.errors, "")
        self.assert_matches("*.a.test", "tls", [server_name("a.test"), server_name("w.a.test")],
                            [server_name("aa.test"), server_name("a.test.org")])

    def test_http(self):
        alone = [b"\r\nHost: a.test\r\n", b"\r\nHost: a.test:8080\r\n"]
        under = [b"\r\nHost: w.a.test\r\n", b"\r\nHost: w.a.test:80\r\n"]
        other = [b"\r\nHost: a.test.org\r\n", b"\r\nX-Host: a.test\r\n", b"\r\nHost: aa.test\r\n"]
        self.assert_matches("a.test", "http", alone, under + other)
        self.assert_matches("||a.test^", "http", alone + under, other)
        self.assert_matches("192.0.2.1", "http", [b"\nHost: 192.0.2.1\r\n"], [])

    def test_unicode(self):
        for name, ascii_form in (("B\xdcCHER.test", "xn--bcher-kva.test"),
                                 ("bu\u0308cher\u3002test", "xn--bcher-kva.test"),
                                 ("fa\xdf.test", "xn--fa-hia.test"),
                                 ("\u2603.test", "xn--n3h.test")):
            self.assertEqual(self.counts(name, text=labels(ascii_form)), [(name, 1)])

    def test_the_longest_names(self):
        for kind, most, form in (("dns", 253, labels), ("tls", 253, server_name),
                                 ("http", 253, lambda name: f"\nHost: {name}\r".encode())):
            name = ("x" * 63 + ".") * 3 + "y" * (most - 192)
            self.assertEqual(self.counts(name, kind, form(name)), [(name, 1)])
            self.counts(name + "y", kind, status=2)
            self.assertIn(f"{most} bytes", self.errors)

    def test_the_longest_patterns(self):
        for line in "a" * 255, hexed(bytes(255)), "--string " + "a" * 255:
            (pattern, _), = self.counts(line, "pattern")
            self.assertEqual(len(unhexed(pattern)), 255)
        for line in "a" * 256, hexed(bytes(256)), hexed(bytes(300)), "--string " + "a" * 256:
            self.counts(line, "pattern", status=2)
            self.assertIn("list:1: the pattern is longer than 255 bytes", self.errors)

    def test_an_entrys_patterns_come_in_the_order_of_the_text(self):
        text = b"\nHost: a.test:1\r\nHost: a.test\r\n"
        for command in "find", "locate":
            self.assertEqual(
                self.lines(command, "--as=http", "--string=a.test", "--context=1", stdin=text),
                ["0\t[|0a|Host: a.test:]1", "16\t|0d|[|0a|Host: a.test|0d|]|0a|"])
