# SPDX-License-Identifier: GPL-2.0
"""The set commands after an upgrade, while a module that knows only patterns still runs."""
from pathlib import Path

from old_module import OldModule
from support import MockedTest

VERSION_1, VERSION_2 = (Path(__file__).with_name(f"version-{n}.sets") for n in (1, 2))
LONGEST = ".".join(["x" * 63] * 3 + ["y" * 61])


class BeforeTheReboot(MockedTest):
    def setUp(self):
        super().setUp()
        self.module = OldModule()

    def set(self, *args, **options):
        return self.run_command("set", *args, **options)

    def test_names_go_as_patterns(self):
        self.set("load", "s", "--as=dns", "-", stdin=b"A.test\n")
        self.set("add", "s", "--as=tls", "|b.test^", "c.test")
        self.set("add", "s", "--as=http", "d.test")
        self.set("del", "s", "--as=tls", "C.test.")
        self.assertEqual(self.errors, "")
        self.assertEqual(self.module.sets, {"s": {
            (b"\1a\4test\0",): (b"\1", b"A.test"),
            (b"\0\0\6b.test",): (b"\2", b"|b.test^"),
            (b"\nHost: d.test\r", b"\nHost: d.test:"): (b"\3", b"d.test")}})
        self.assertRegex(self.set("list", "s"), r"COUNTERS\ns +3 +4 .*\n\nKIND +ENTRY\n"
                                                r"dns +A.test\ntls +\|b.test\^\nhttp +d.test\n$")
        self.assertEqual(self.set("save"),
                         "strmatch-sets 1\nset s\ndns A.test\ntls b.test\nhttp d.test\nend\n")

    def test_version_1_is_restored_whole(self):
        self.set("restore", VERSION_1)
        self.assertRegex(self.errors, r"^.*'\*.wild.example': .* older .* tls wildcard .*\n"
                                      r".* http wildcard .*\n$")
        self.assertEqual(self.set("save"), VERSION_1.read_text().replace(" counters", ""))
        self.set("del", "mixed-1.x_y", "--as=tls", "||wild.example^")
        self.assertEqual(self.errors, "")

    def test_a_restore_names_what_it_leaves_out(self):
        self.set("restore", VERSION_2)
        for message in ("set ads: left out '@@Good.Ads.Example.' and 1 more: .* no exceptions",
                        r"set ads: left out '.below.example\^' and 1 more: .* a dns name alone",
                        r"set mixed: left out '@@.own.wild.example\^' and 2 more",
                        "load the list again"):
            self.assertRegex(self.errors, message)
        self.assertEqual(self.set("save").splitlines(), [
            "strmatch-sets 1", "set Empty", "set ads", "dns ||ads.example^", "set mixed",
            "pattern @@|00|", "tls *.wild.example", "tls tls.example", "http .web.example",
            "http 192.0.2.1", "end"])

    def test_a_load_goes_on_unless_nothing_is_left(self):
        self.set("load", "s", "--as=http", "-", stdin=f"{LONGEST}\na.test\n".encode())
        self.assertRegex(self.errors, f"left out '{LONGEST}': .* 247 ")
        self.set("load", "s", "--as=http", "-", stdin=f"{LONGEST}\n".encode(), status=2)
        self.assertIn("no set was changed", self.errors)
        self.assertEqual(self.set("save"), "strmatch-sets 1\nset s\nhttp a.test\nend\n")

    def test_entries_given_one_by_one_are_all_or_none(self):
        self.set("load", "s", "--as=dns", "-", stdin=b"a.test\n")
        for verb, other in ("add", "b.test"), ("del", "a.test"):
            for entry in "@@w.a.test", "|c.test^", ".c.test^":
                self.set(verb, "s", "--as=dns", other, entry, status=2)
                self.assertIn(f"set s: '{entry}': the module that is loaded is an older one",
                              self.errors)
        self.assertEqual(list(self.module.sets["s"]), [(b"\1a\4test\0",)])

    def test_a_limit_that_only_the_old_module_has(self):
        self.module.most_patterns = 3
        self.set("load", "s", "--as=http", "-", stdin=b"a.test\nb.test\n", status=2)
        self.assertIn("an older one, for which a name is up to 4 patterns", self.errors)
        self.set("load", "s", "-", stdin=b"a\nb\nc\nd\n", status=2)
        self.assertNotIn("older", self.errors)

    def test_set_test_says_that_patterns_match_more(self):
        self.set("load", "s", "--as=tls", "-", stdin=b"*.a.test\n")
        self.assertEqual(self.set("test", "s", "--as=tls", "w.a.test", "w.a.tests", status=1),
                         "w.a.test\tmatches\t*.a.test\nw.a.tests\tunlisted\n")
        self.assertIn("set s holds byte patterns", self.errors)

    def test_a_label_that_is_not_its_patterns_name(self):
        self.module.sets["s"] = {(b"ab", b"cd"): (b"\2", b"a.test"), (b"ef",): (b"\1", b"@@a.test")}
        self.assertEqual(self.set("save"),
                         "strmatch-sets 1\nset s\npattern ab\npattern cd\npattern ef\nend\n")
