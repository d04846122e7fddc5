# SPDX-License-Identifier: GPL-2.0
"""The file that strmatch optimize --sets names loses nothing that may be needed."""

import codecs
import fcntl
import gzip
import lzma
import os
import re
import resource
import signal
import subprocess

from test_optimize import HEADING, SET_NAME, OptimizeTest, rules, table

OWN = "strmatch-sets 1\nset ads counters\n# until March\ndns b.example\ndns a.example\nend\n"
TITLED = "# Sets of the office gateway\n" + OWN
HEADING6 = HEADING.replace("iptables", "ip6tables")


class SetsFile(OptimizeTest):
    def content(self):
        return (self.directory / "sets").read_text()

    def run_on(self, name, text):
        """Returns the new rules."""
        source = {"stdin": text.encode()} if name == "-" else {}
        return self.run_command("optimize", "--sets", "sets",
                                name if source else self.write(name, text), **source)

    def assert_loadable(self, *texts):
        for text in texts:
            self.assertRegex(text, SET_NAME)
            self.assertNotIn("set-missing", self.run_command(
                "check", "--json", "--sets", "sets", "-", stdin=text.encode(), status=None))

    def test_the_users_sets_stay_as_they_were_written(self):
        for data, text in [
            (OWN, OWN), (TITLED, TITLED), ("\n" + OWN, "\n" + OWN), (OWN[:-1], OWN),
            (codecs.BOM_UTF8 + OWN.encode(), OWN), (TITLED.encode("utf-16"), TITLED),
            (OWN.replace("\n", "\r\n"), OWN), (gzip.compress(TITLED.encode()), TITLED),
            (lzma.compress(OWN.encode()), OWN),
        ]:
            with self.subTest(data):
                self.write("sets", data)
                new = self.optimize(table(*rules(5)))
                self.assertEqual("is plain text now" in self.errors, data[0] in (0x1f, 0xfd))
                self.assertEqual(self.content()[:len(text)], text)
                self.assertEqual(list(self.sets()), ["ads", *re.findall(SET_NAME, new)])
                self.assert_loadable(new)

    def test_names_and_exceptions_stay_whole(self):
        own = "strmatch-sets 2\nset web\ntls *.a.example\ntls @@b.a.example\nend\n"
        self.write("sets", own)
        self.optimize(table(*rules(5)))
        self.assertTrue(self.content().startswith(own))

        # The same in the part that optimize rewrites.
        part = self.content()[len(own):].replace("sets 1", "sets 2")
        self.write("sets", part[:-len("end\n")] + own.split("\n", 1)[1])
        self.assert_loadable(self.optimize(table(*rules(6))))
        self.assertEqual(self.sets()["web"], ["*.a.example", "@@b.a.example"])

    def test_any_other_file_is_refused_and_unchanged(self):
        hosts = b"0.0.0.0 ads.example.com\n0.0.0.0 track.example.net\n"
        for data in (hosts, gzip.compress(hosts), gzip.compress(OWN.encode())[:-9], b"\x7fELF\0\0",
                     b"# a note\n", table().encode(), OWN[:-4].encode(),
                     b"strmatch-sets 99\nend\n"):
            self.refused("not replaced", "optimize", "--sets", self.write("sets", data), "-",
                         stdin=table(*rules(5)).encode())
            self.assertEqual((self.directory / "sets").read_bytes(), data)
        self.assertEqual(os.listdir(self.directory), ["sets"])

    def test_an_empty_file_is_as_good_as_none(self):
        self.write("sets", "")
        self.assert_loadable(self.optimize(table(*rules(5))))

    def test_a_run_removes_and_names_the_sets_of_the_one_before(self):
        self.write("real", OWN)
        (self.directory / "real").chmod(0o640)
        (self.directory / "sets").symlink_to("real")
        old, new = (self.optimize(table(*rules(count))) for count in (5, 6))
        self.assertEqual(list(self.sets()), ["ads", *re.findall(SET_NAME, new)])
        self.assertRegex(self.errors, "removed from sets .*: " + re.search(SET_NAME, old)[0])
        self.assertEqual((self.directory / "real").stat().st_mode & 0o777, 0o640)
        self.assertTrue((self.directory / "sets").is_symlink())
        self.assertNotIn("lacks", self.errors)

        content = self.content()
        self.optimize(new)
        self.assertEqual(self.content(), content)
        self.optimize(new, sets="other")
        self.assertIn("other lacks 1 set", self.errors)

    def test_runs_for_other_rules_share_the_file(self):
        def nat(text):
            return text.replace("*filter", "*nat")

        for (first, one), (second, other) in [
            (("rules.v4", str), ("rules.v6", str)),
            (("-", HEADING.__add__), ("-", HEADING6.__add__)),
            (("-", HEADING.__add__), ("-", lambda text: HEADING + nat(text))),
            (("day\n# x", HEADING.__add__), ("night", HEADING.__add__)),
        ]:
            self.write("sets", "")
            # Both need the first set, until the second run's rules change.
            kept = self.run_on(first, one(table(*rules(5))))
            for count in 5, 6, 7:
                new = self.run_on(second, other(table(*rules(count))))
            self.assertIn("keeps 1 set of other runs", self.errors)
            self.assert_loadable(kept, new)
            self.assertEqual(len(self.sets()), 2)
            self.assert_loadable(self.run_on(first, one(table(*rules(8)))), new)
            self.assertEqual(len(self.sets()), 2)

    def test_sets_of_unknown_rules_stay(self):
        """Those from a pipe without a heading, and those that "set save" wrote."""
        self.run_on("rules", table(*rules(4)))
        piped = [self.run_on("-", table(*rules(count))) for count in (4, 5, 5)]
        named = self.run_on("rules", table(*rules(6)))
        self.assert_loadable(*piped, named)
        self.assertEqual(self.content().count("without a name"), 2)
        self.write("sets", re.sub("#.*\n", "", self.content()))
        self.assert_loadable(*piped, named, *(self.run_on("rules", table(*rules(count)))
                                              for count in (6, 7)))

    def test_what_the_user_adds_later_stays(self):
        self.optimize(table(*rules(5)))
        self.write("sets", self.content().replace("\nend\n", "\n# mine\nset in\ndns a.b\nend\n")
                   + TITLED)
        self.assert_loadable(self.optimize(table(*rules(6))))
        self.assertEqual((len(self.sets()), self.sets()["in"]), (3, ["a.b"]))
        self.assertIn("\n# mine\n", self.content())
        self.assertTrue(self.content().endswith(TITLED))

    def test_a_made_set_that_was_edited_is_neither_used_nor_lost(self):
        self.optimize(table(*rules(5)))
        edited = self.content().replace("name3", "other")
        self.refused("was edited", "optimize", "--sets", self.write("sets", edited), "rules")
        self.assertEqual(self.content(), edited)

    def test_a_file_that_would_not_load_is_not_written(self):
        full = "strmatch-sets 1\n" + "".join(f"set s{i:05}\n" for i in range(65536)) + "end\n"
        self.refused("limit of 65536", "optimize", "--sets", self.write("sets", full), "-",
                     stdin=table(*rules(5)).encode())
        self.assertEqual(self.content(), full)

    def test_a_failed_write_leaves_the_old_file(self):
        def limit_files():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (len(OWN) + 9,) * 2)

        self.refused("File too large", "optimize", "--sets", self.write("sets", OWN), "-",
                     stdin=table(*rules(5)).encode(), preexec_fn=limit_files)
        self.assertEqual((os.listdir(self.directory), self.content()), (["sets"], OWN))

    def test_runs_take_turns(self):
        lock = os.open(self.directory, os.O_RDONLY)
        self.addCleanup(os.close, lock)
        fcntl.flock(lock, fcntl.LOCK_EX)
        with subprocess.Popen([self.program, "optimize", "--sets", "sets",
                               self.write("rules", table(*rules(5)))], cwd=self.directory,
                              text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
            first_line = run.stderr.readline()
            self.write("sets", OWN)
            fcntl.flock(lock, fcntl.LOCK_UN)
            new = run.communicate()[0]
        self.assertIn("waiting for the lock", first_line)
        self.assertEqual(list(self.sets()), ["ads", *re.findall(SET_NAME, new)])
