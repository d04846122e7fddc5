# SPDX-License-Identifier: GPL-2.0
"""Lists as they are published: each line means what it means in its own program."""
import csv
import io
import itertools
import re

from name_cases import FIELDS
from samples import saved_forms
from support import CommandTest

STRIDE = 100
ZONE = "$TTL 300\n@ SOA ns.test. me.test. 1 2 3 4 5\n  NS ns.test.\n"
ALONE, UNDER, BOTH = ["a.test"], ["w.a.test", "v.w.a.test"], ["a.test", "w.a.test", "v.w.a.test"]
PROBES = BOTH + ["aa.test", "a.test.org", "test"]


class DialectTest(CommandTest):
    def matched(self, lines, names, *args, kind="tls", spare=None):
        """Those of `names` that the list matches."""
        text = b"".join(FIELDS[kind](name).ljust(STRIDE, b"\xff") for name in names)
        args += ("--except", self.write("spare", spare)) if spare is not None else ()
        found = self.lines("find", "--as", kind, "--patterns", self.write("list", lines), *args,
                           stdin=text, status=None)
        return [names[i] for i in sorted({int(line.split("\t")[1]) // STRIDE for line in found})]

    def check(self, lines, blocked, spared, *args, **options):
        self.assertEqual(self.matched(lines, blocked.split() + spared.split(), *args, **options),
                         blocked.split(), lines)

    def check_skipped(self, *expected):
        """Each is a count, a word of the cause, and the first line."""
        told = re.findall(r"skipped (\d+) \w+ with (.*), the first at line (\d+)", self.errors)
        told.sort(key=lambda each: int(each[2]))
        self.assertEqual([(int(count), int(line)) for count, _, line in told],
                         [(count, line) for count, _, line in expected], self.errors)
        for (_, cause, _), (_, word, _) in zip(told, expected):
            self.assertIn(word, cause)

    def check_refused(self, lines, message, *args):
        self.refused(message, "find", "--as=dns", "--patterns", self.write("list", lines), *args)


class Scopes(DialectTest):
    def test_each_line_covers_what_its_program_says(self):
        for covered, lines in (
            (BOTH, ["||a.test^", "||a.test^|", "||a.test", "||a.test^$important",
                    "address=/a.test/0.0.0.0", "server=/a.test/", "ipset=/.a.test/ads",
                    "nftset=/b.test/a.test/4#inet#filter#ads",
                    'server:\nlocal-zone: "a.test." always_null', "local-zone: a.test refuse",
                    'zone "a.test" { type master; notify no; file "null.zone"; };',
                    ZONE + "a.test CNAME .\n*.a.test CNAME .", "*.a.test CNAME .\na.test CNAME .",
                    "DOMAIN-SUFFIX,a.test", "host-suffix, a.test, reject", "+.a.test",
                    "payload:\n  - '+.a.test'", "payload:\n  - DOMAIN-SUFFIX,a.test",
                    "domain:a.test", "a.test @ads", "a.test\nfull:b.test"]),
            (ALONE, ["|a.test^", "|a.test|", "://a.test^", 'local-data: "a.test. A 0.0.0.0"',
                     ZONE + "a.test CNAME .", "a.test 60 IN A 0.0.0.0", "DOMAIN,a.test",
                     "payload:\n- a.test", "a.test\n+.b.test", "full:a.test"]),
            (UNDER, [".a.test^", "||*.a.test^", "address=/*.a.test/", ZONE + "*.a.test CNAME *.",
                     'payload:\n  - ".a.test"']),
        ):
            for line, kind in zip(lines * 2, ["dns"] * len(lines) + ["tls", "http"] * len(lines)):
                self.assertEqual(self.matched(line + "\n", PROBES, kind=kind), covered, line)
                self.assertEqual(self.errors, "", line)

    def test_bare_names(self):
        for line in "a.test\n", "0.0.0.0 a.test\n", "1,a.test\n":
            self.assertEqual(self.matched(line, PROBES, kind="dns"), BOTH)
            self.assertEqual(self.matched(line, PROBES), ALONE)
            self.assertEqual(self.matched(line, PROBES, "--subdomains"), BOTH)
        self.assertEqual(self.matched("full:a.test\n", PROBES, "--subdomains"), ALONE)
        self.refused("--subdomains is for names", "find", "--string=a", "--subdomains")

    def test_joined_files_as_people_save_them(self):
        joined = ("0.0.0.0 a.test\n||b.test^\naddress=/c.test/\nlocal-zone: \"d.test\" static\n"
                  "zone \"e.test\" {\n\ttype primary;\n};\npayload:\n  - DOMAIN,f.test\n"
                  "full:g.test\nrank,domain\n1,h.test\n" + ZONE + "i.test CNAME .\n")
        for data in saved_forms(joined).values():
            self.check(data, " ".join(f"{label}.test" for label in "abcdefghi"), "ns.test")
            self.assertEqual(self.errors, "")


class Dialects(DialectTest):
    def test_adblock(self):
        self.check("||promo.^\n||ads\n/^ad[0-9]/\n||a*.test^\n||b.test^$dnstype=A\n-c.test^\n"
                   "@@||w*.d.test^\n||d.test^\n",
                   "w.d.test", "promo.test shop.promo ads a.test b.test x-c.test", kind="dns")
        self.check_skipped((2, "first labels", 1), (1, "regular", 3), (1, "wildcard", 4),
                           (1, "options", 5), (1, "part of a name", 6), (1, "wildcard", 7))
        self.assertIn("skipped 1 exception", self.errors)

    def test_a_list_of_which_all_is_skipped_matches_nothing(self):
        self.check("||promo.^\n", "", "promo.test shop.promo", kind="dns")
        self.check_skipped((1, "first labels", 1))

    def test_addresses(self):
        self.check("# bad hosts\n192.0.2.7\nbad.test\n198.51.100.0/24\n2001:db8::1\n",
                   "bad.test", "good.test", kind="dns")
        self.check_skipped((3, "address", 2))
        self.check_refused("192.0.2.7\n192.0.2.8\n", "list:1: this is a list of addresses")

    def test_dnsmasq(self):
        self.check("server=/ok.a.test/#\nserver=/a.test/\naddress=/x.ok.a.test/#\naddress=/#/\n",
                   "w.a.test x.ok.a.test", "ok.a.test w.ok.a.test b.test", kind="dns")
        self.check_skipped((1, "wildcard", 4))
        self.check("server=/a.test/192.0.2.1#5353\nipset=/a.test/vpn\nserver=/b.test/192.0.2.1\n",
                   "a.test", "b.test")
        self.check_skipped((2, "neither blocks", 1))

    def test_dnsmasq_lines_of_one_name(self):
        for block, exception, covered in (("a.test/::", "a.test", BOTH), ("a.test/", "a.test", []),
                                          ("*.a.test/", "a.test", UNDER),
                                          ("a.test/::", "*.a.test", ALONE)):
            self.assertEqual(self.matched(f"address=/{block}\nserver=/{exception}/#\n", PROBES),
                             covered)

    def test_unbound(self):
        self.check('server:\n local-zone: "a.test" redirect\n local-data: "a.test A 0.0.0.0"\n'
                   'local-zone: "b.a.test" transparent\nlocal-data: "c.b.a.test A 0.0.0.0"\n'
                   'local-zone: "d.a.test" always_transparent\nlocal-data: "e.d.a.test A 0.0.0.0"\n'
                   'local-zone: "f.test" nodefault\ninclude: "more.conf"\n',
                   "w.a.test c.b.a.test", "b.a.test w.c.b.a.test e.d.a.test f.test")
        self.check_skipped((1, "neither blocks", 8), (1, "include", 9))
        self.check_refused('local-zone: "a.test" always_nu', "no such type")
        self.check_refused('local-zone: "a.te', "a name and a type")

    def test_bind(self):
        self.check('// ads\n/* zone "a.test" {\n type master; }; */\nzone "b.test" IN {\n'
                   '\ttype master; // yes\n\tfile "null}";\n};\n'
                   'zone "c.test" { type forward; forwarders { 192.0.2.1; }; };\n',
                   "w.b.test", "a.test c.test")
        self.check_skipped((1, "neither blocks", 8))
        self.check_refused('zone "a.test" {\n\ttype master;\n', "do not close", "--skip-bad")

    def test_rpz(self):
        self.check("$ORIGIN rpz.test.\n@ IN SOA ns. me. (\n 1 ; serial (\n 2 3 4 5 )\n IN NS ns.\n"
                   "*.a.test CNAME rpz-drop. ; ads\nok.a.test 60 IN CNAME rpz-passthru.\n"
                   "old.a.test CNAME old.a.test.\nb.test.rpz.test. CNAME garden.test.\n"
                   "32.1.2.0.192.rpz-ip CNAME .\nns.c.test.rpz-nsdname CNAME .\n"
                   "$ORIGIN d.test.rpz.test.\nw A 192.0.2.1\n  AAAA ::\n",
                   "w.a.test b.test w.d.test",
                   "a.test ok.a.test old.a.test garden.test rpz.test ns.c.test d.test")
        self.check_skipped((1, "address", 10), (1, "neither blocks", 11))
        self.check_refused("$ORIGIN rpz.\na.test. CNAME .\n", "list:2: this name lies outside")
        self.check_refused(ZONE + "a.test CNAME rpz-pass", "list:4: a response policy zone has no")
        self.check_refused(ZONE + "a.test CNAME .\n*.com", "list:5: the zone ends within a record")

    def test_clash(self):
        self.check("[Rule]\nDOMAIN,ok.a.test,DIRECT\nDOMAIN,via.a.test,Proxy\n"
                   "DOMAIN-SUFFIX,a.test,REJECT,extended-matching // ads\nDOMAIN-KEYWORD,b\n"
                   "IP-CIDR,192.0.2.0/24,no-resolve\nAND,((DOMAIN,c.test),(DST-PORT,1)),REJECT\n",
                   "w.a.test", "ok.a.test via.a.test b.test c.test")
        self.check_skipped((1, "keyword", 5), (1, "address", 6), (1, "neither blocks", 7))
        self.check("HOST-SUFFIX,a.test,Advertising\n", "w.a.test", "")
        self.check("payload:\n  # ads\n  - '*.a.test'\n  - 'b.test' # too\n", "b.test", "w.a.test")
        self.check_skipped((1, "wildcard", 3))
        self.check_refused("payload:\n  - '+.com", "list:2: this YAML item does not end")

    def test_v2fly(self):
        self.check("include:more @ads\na.test # ads\nfull:b.test @cn @!ads\ndomain:c.test:@ads\n"
                   "keyword:d\nregexp:^e{1,2}\\.test$\n", "w.a.test b.test w.c.test",
                   "w.b.test d.test e.test more")
        self.check_skipped((1, "include", 1), (1, "keyword", 5), (1, "regular", 6))

    def test_csv(self):
        for table in ("1,a.test\n2,b.test\n", "a.test;ads\nb.test;ads\n", "1\ta.test\n2\tb.test\n",
                      "Domain\na.test\nb.test\n", '"a.test"\n"b.test"\n',
                      "Rang,Adresse\n1,a.test\n2,b.test\n",
                      "sep=;\nsource;Host name\nc.test;a.test\n;\nc.test;b.test\n",
                      "#domain,#source\na.test,c.test\nb.test,c.test\n",
                      'domain,note\na.test,"one,\nc.test,""two"""\nb.test,3, or 4\n',
                      "source,domain\nc.test,a.test\nsource,domain\nc.test,b.test\n",
                      "type,indicator,app\ndomain,a.test,x\ndomain,b.test,y\n"):
            self.check(table, "a.test b.test", "c.test domain")
            self.assertEqual(self.errors, "", table)

    def test_an_odd_row_does_not_change_the_column(self):
        self.check("source,domain\nc.test,a.test\nc.test,\nc.test,192.0.2.1\n"
                   "c.test,http://d.test/\nc.test,b.test,1\n", "a.test b.test", "c.test d.test")
        self.check_skipped((1, "no plain name", 3), (1, "address", 4), (1, "URL", 5))

    def test_a_row_that_starts_with_a_spreadsheets_error(self):
        for error, separator in zip(("#N/A", "#REF!", "#DIV/0!", "#NAME?", "#NV", "#ЗНАЧ!"),
                                    ",;\t" * 2):
            for table in ("1,a.test\nE,b.test\n", "E,a.test\n2,b.test\n",
                          "rank,domain\nE,a.test\nE,b.test\n#3,c.test\n# N/A,c.test\n"):
                self.check(table.replace(",", separator).replace("E", error), "a.test b.test",
                           "c.test")
                self.assertEqual(self.errors, "", table)

    def test_an_error_in_the_names_place_is_counted(self):
        for table, line in (("a.test,1\n#N/A,2\n", 2), ("#REF!,x\na.test,y\n", 1),
                            ("1,a.test\n2,#VALUE!\n", 2), ("domain\na.test\n#N/A\n", 3)):
            self.check(table, "a.test", "")
            self.check_skipped((1, "no plain name", line))
        self.check("#NOTE!\na.test\n#TODO,later\n", "a.test", "")
        self.assertEqual(self.errors, "")

    def test_a_first_cell_that_is_empty_or_hides_the_separator(self):
        for table in ("note;domain\n;a.test\n; b.test\n;x;c.test\n;remark\n",
                      "note;domain\n" + ";a.test\n;b.test\n" * 10,
                      "note,domain\nC# bot,a.test\nAcme #1,b.test\n",
                      "score;domain\n1,5;a.test\n2,5;b.test\n",
                      "note\tdomain\tsource\n\ta.test\tc.test\nacme\tb.test\u00a0\t\n",
                      "source\tnote\tdomain\nc.test\t#N/A\ta.test\nc.test\t# x\tb.test\n",
                      "1,a.test\nb.test # not,c.test\n"):
            self.check(table, "a.test b.test", "c.test c acme remark")
            self.assertEqual(self.errors, "", table)
        self.check("domain\tsource\na.test\tc.test\n\tc.test\nb.test\t\n", "a.test b.test",
                   "c.test")
        self.check_skipped((1, "no plain name", 3))

    def test_a_cell_with_line_ends_before_the_name(self):
        for separator in ",\t":
            for table in ('note,domain\n"x\nc.test,c.test\n# ""y""",a.test\nz,b.test\n',
                          'n,note,domain,more\n1,x,a.test,\n2,"y\n",b.test,"\n3,z,c.test,"\n'):
                self.check(table.replace(",", separator), "a.test b.test", "c.test")
                self.assertEqual(self.errors, "", table)
        self.check_refused('note,domain\nx,a.test\n"y\nz,b.test\n', "list:3: the quotes of this")
        self.check_refused('note,domain\nx,a.test\n"y\nz"\n', "list:3: this row ends before")

    def test_what_other_cells_hold_makes_no_difference(self):
        others = ["", "x", "#N/A", "#REF!", "C# y", "1,5", "a;b", 'q"r', "l\nm", "7", "c.test"]
        names = [f"n{i}.test" for i in range(40)]
        shapes = [(0, 2), (1, 2), (1, 4), (3, 4)]
        for separator, (column, width) in itertools.product(",;\t", shapes):
            rows = [["note"] * width] + [self.random.choices(others, k=width) for _ in names]
            table = io.StringIO()
            csv.writer(table, delimiter=separator).writerows(
                [*row[:column], name, *row[column + 1:]]
                for row, name in zip(rows, ["domain", *names]))
            self.check(table.getvalue(), " ".join(names), "c.test c x")
            self.assertEqual(self.errors, "", table.getvalue())

    def test_no_remark_makes_a_list_foreign(self):
        for line in ("0.0.0.0 a.test # report: 12", "a.test#port: 80", "||a.test^ ! support: 1",
                     "1,a.test,port: 443", "returns.test #{x}\na.test"):
            self.check(line + "\n", "a.test", "")
        self.check_refused("mixed-port: 7890 # HTTP\n", "a whole configuration")

    def test_csv_is_not_guessed_at(self):
        self.check_refused("a.test,b.test\nc.test,d.test\n", "several columns hold names")
        self.check_refused("url,date\nhttp://a.test/,2020\nhttp://b.test/,2021\n", "CSV with URLs")
        self.check_refused("a.test\nwww.b,test\nwww.c,test\n", "list:2: more than one word")


class Exceptions(DialectTest):
    def test_adblock_against_a_model(self):
        """In each of many zones, a few filters meet at random."""
        marks = {"||{}^": (True, True), "|{}^": (True, False), ".{}^": (False, True)}
        filters, names = [], []
        for zone in range(150):
            tree = [".".join([*labels, f"z{zone}.test"]) for depth in range(4)
                    for labels in itertools.product("ab", repeat=depth)]
            names += tree
            filters += [(self.random.choice(["", "@@"]), self.random.choice([*marks, "||{}^"]),
                         self.random.choice(tree[:4]), self.random.random() < 0.3)
                        for _ in range(5)]
        cancelled = self.random.sample(filters, 100)

        def text(allow, mark, name, important, *options):
            options = ["important"] * important + list(options)
            return allow + mark.format(name) + "$" * bool(options) + ",".join(options) + "\n"

        def is_blocked(asked):
            _, allow = max(((important, allow) for allow, mark, name, important in live
                            if asked == name and marks[mark][0] or
                            asked.endswith("." + name) and marks[mark][1]), default=(False, "@@"))
            return not allow

        live = set(filters) - set(cancelled)
        lines = [text(*each) for each in filters] + [text(*each, "badfilter") for each in cancelled]
        self.random.shuffle(lines)
        for kind in "dns", "tls":
            self.assertEqual(self.matched("".join(lines), names, kind=kind),
                             list(filter(is_blocked, names)))

    def test_an_exception_that_loses_is_named(self):
        self.check("||a.test^$important\n@@||w.a.test^\n", "w.a.test", "")
        self.assertIn("list:2: the exception '@@||w.a.test^' yields to '||a.test^'", self.errors)

    def test_an_except_file_in_any_form(self):
        for spare in ("ok.a.test", "0.0.0.0 ok.a.test", "@@||ok.a.test^", "||ok.a.test^",
                      "server=/ok.a.test/#", "local=/ok.a.test/", "ok.a.test CNAME rpz-passthru.",
                      'local-zone: "ok.a.test" transparent', "DOMAIN,ok.a.test", "1,ok.a.test"):
            self.check("||a.test^$important\nok.a.test\n", "w.a.test", "ok.a.test", kind="dns",
                       spare=spare + "\n")
        self.check("a.test\n", "a.test", "", spare="")
        self.assertEqual(self.errors, "")

    def test_listed_names_under_an_exception(self):
        self.check("w.a.test\nb.test\n", "w.a.test b.test", "", spare="*.a.test\n")
        self.assertRegex(self.errors, r"spare:1: .* does not spare .* 'w.a.test'; write it as @@")
        self.check("w.a.test\nb.test\n", "b.test", "w.a.test", spare="@@||a.test^\n")

    def test_no_list_cancels_the_users_own(self):
        self.check("||a.test^\n@@||w.a.test^$badfilter\n", "a.test", "w.a.test",
                   spare="@@||w.a.test^\n")

    def test_several_except_files(self):
        self.check("*.test\n", "c.test", "a.test b.test", "--except", self.write("b", "b.test\n"),
                   spare="a.test\n")

    def test_wrong_uses(self):
        self.check_refused("@@||a.test^\n", "only exceptions in this file; --except")
        self.check_refused("a.test\n", "missing: No such file", "--except=missing")
        self.check_refused("a.test\n", "bad:1: ", "--except", self.write("bad", "b..test\n"))
        self.check_refused("a.test\n", "standard input", "--except=-")
        self.refused("--except is for names", "find", "--string=a", "--except=list")


class Downloads(DialectTest):
    def test_one_typo(self):
        lines = "0.0.0.0 a.test\n0.0.0.0 pool..test\n0.0.0.0 b.test\n"
        self.check_refused(lines, "list:2: the name has an empty label")
        self.check(lines, "a.test b.test", "pool.test", "--skip-bad", kind="dns")
        self.assertEqual(self.errors, "strmatch: list: skipped 1 bad line, the first at line 2: "
                                      "the name has an empty label\n")

    def test_a_file_that_is_mostly_bad(self):
        self.check_refused("Access is denied.\nPlease write to\nhelp.test\n",
                           "this is no list: 2 of 3 lines are bad", "--skip-bad")

    def test_other_formats_are_named(self):
        for start, name in (("<!DOCTYPE html>", "a web page"), ("404: Not Found", "a server's"),
                            ('<?xml version="1.0"?>', "XML"), ('{"rules": [', "JSON"),
                            ("[AutoProxy 0.2.9]", "an AutoProxy"), ("[General]", "a whole config"),
                            ("{+block{ads}}", "a Privoxy"), ("/ip dns static", "a RouterOS"),
                            ("address /a.test/#", "SmartDNS"), ("- a.test", "YAML")):
            self.check_refused(f"# ads\n{start}\na.test\nb.test\n", f"list:2: this is {name}",
                               "--skip-bad")

    def test_a_name_of_one_label(self):
        for line in "0.0.0.0 com", "com", "address=/com/", "DOMAIN-SUFFIX,com":
            self.check("0.0.0.0 a.test\n" + line, "a.test example.com", "", kind="dns")
            self.assertRegex(self.errors, "^strmatch: list:2: 'com' has only one label.*cut off")
        for line in "*.com", ".com", "||com^", "+.com", "*.com CNAME .":
            self.check(line, "example.com", "")
            self.assertEqual(self.errors, "")

    def test_min_size_needs_no_module_to_refuse(self):
        load = "set", "load", "s", "--as=dns", "-"
        self.refused("has 0 entries, and --min-size asks for 1", *load, "--min-size=1")
        self.refused("has 2 entries, and --min-size asks for 3", *load, "--min-size=3",
                     stdin=b"a.test\nA.test.\nb.test\n@@c.test\n")
        for value in "-1", "1.5", "101%", "%", "", "2097153", "5 %":
            self.refused("--min-size: must be", *load, f"--min-size={value}")
