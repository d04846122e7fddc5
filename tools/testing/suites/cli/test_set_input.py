# SPDX-License-Identifier: GPL-2.0
"""What the set commands refuse before they turn to the kernel, which no test here may reach."""
from pathlib import Path

from support import RELEASE, CommandTest

VERSION_1 = Path(__file__).with_name("version-1.sets")


class Refusals(CommandTest):
    def test_wrong_command_lines(self):
        for message, line in {
            "Usage: strmatch set COMMAND": "",
            "'flush' is not a command; see 'strmatch set --help'": "flush",
            "needs a set's name and a list file": "load ads",
            "1 to 31 characters": f"load {'a' * 32} list",
            "only letters, digits": "destroy a/b",
            "gone: No such file": "load ads gone",
            "set's name is missing": "add --string a",
            "or names with --as": "add ads a.test",
            "give --string": "del ads --as dns",
            "'a..test': the name has an empty label": "add ads --as dns b.test a..test",
            "longer than 255 bytes": f"add ads --string {'a' * 256}",
            "set test needs a set's name, --as": "test ads a.test",
            "'*.a.test': give a name as a packet": "test ads --as tls b.test *.a.test",
            "'192.0.2.1': an address": "test ads --as dns 192.0.2.1",
            "one set's name, or none": "list a b",
            "one set's name, or --unused": "destroy",
            "--all goes with --unused": "destroy --all",
            "takes one file": "restore",
            "set save takes no --as": "save --as dns",
        }.items():
            self.refused(message, "set", *line.split())

    def test_a_bad_line_in_any_file(self):
        self.refused("(standard input):2: a URL", "set", "load", "ads", "--as", "dns",
                     self.write("good", "a.test"), "-", stdin=b"b.test\nhttp://c.test/")
        self.assertIn("no set was changed", self.errors)

    def test_names_given_as_patterns(self):
        for data in b"0.0.0.0 a.test", b"address=/a.test/", b"||a.test^":
            self.refused("give --as dns", "set", "load", "ads", "-", stdin=data)

    def test_the_limits_of_a_set(self):
        self.program = RELEASE
        # The last line would be refused too, if the reading got that far.
        for data, message in ((b"a\n" * (2**21 + 1), ":2097153: a set holds at most 2097152"),
                              ((b"a" * 128 + b"\n") * (2**19 + 1), "at most 64 MiB")):
            self.refused(message, "set", "load", "big", "-", stdin=data + b"|")
            self.assertEqual(len(self.errors.splitlines()), 2)

    def test_a_saved_file_that_was_cut_off(self):
        self.program = RELEASE
        whole = VERSION_1.read_bytes()
        for length in range(whole.index(b"\n"), len(whole) - 1):
            self.refused("cut off", "set", "restore", "-", stdin=whole[:length])
        self.refused("is empty", "set", "restore", "-")

    def test_damaged_saved_files(self):
        self.refused(":1: expected 'strmatch-sets 1'", "set", "restore", "-", stdin=b"a.test\n")
        self.refused(":1: this release reads only format versions 1 to 3", "set", "restore", "-",
                     stdin=b"strmatch-sets 4\nend\n")
        for lines, message in {
            "dns a.test": ":2: an entry comes before",
            "set a\nsni a.test": ":3: a line starts with",
            "set a\npattern |0|": ":3: a hex block",
            "set a\ndns 192.0.2.1": ":3: an address",
            "set a timeout": ":2: only 'counters'",
            "set a$": ":2: a set's name",
            "set a\nset a": ":3: there is a set of this name already",
            "set b\nset a\nset b": ":4: there is a set of this name already",
            "end\nset a": ":3: expected",
        }.items():
            self.refused(message, "set", "restore", "-",
                         stdin=f"strmatch-sets 1\n{lines}\nend\n".encode())
