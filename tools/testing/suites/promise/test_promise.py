# SPDX-License-Identifier: GPL-2.0
"""What a release offered keeps working. Its folder was recorded from it, and never changes."""

import re
import shutil
from pathlib import Path

import transcript
from guestlib.host import TOP, HostCase, call, path_from

RELEASE = Path(__file__).resolve().with_name("0.1.0")


def offered(kind):
    """The names that follow `kind` in names.txt."""
    rows = map(str.split, (RELEASE / "names.txt").read_text().splitlines())
    names = {name for row in rows if row[:1] == [kind] for name in row[1:]}
    assert names, kind
    return names


class Promise(HostCase):
    def assert_kept(self, kind, names):
        self.assertEqual(offered(kind) - set(names), set())


class Module(Promise):
    @classmethod
    def setUpClass(cls):
        cls.headers = path_from("tools/guest/kernel", "6.12") / "build"
        modules = path_from("tools/guest/build-module", "6.12")
        cls.module = modules / "updates/strmatch.ko"
        cls.symbols = modules.parents[2] / "src/Module.symvers"

    def modinfo(self, field):
        return self.succeeds("/sbin/modinfo", "-F", field, self.module).splitlines()

    def test_backends_load_by_their_aliases(self):
        self.assert_kept("alias", self.modinfo("alias"))

    def test_parameters(self):
        self.assert_kept("parameter", (line.split(":")[0] for line in self.modinfo("parm")))

    def test_exports(self):
        self.assert_kept("export", self.symbols.read_text().split())

    def test_a_caller_compiles_and_links(self):
        shutil.copy(RELEASE / "caller.c", self.scratch)
        (self.scratch / "Kbuild").write_text(f"obj-m := caller.o\nccflags-y := -Werror -I{TOP}\n")
        self.succeeds("make", "-C", self.headers, f"M={self.scratch}", "modules",
                      f"KBUILD_EXTRA_SYMBOLS={self.symbols}", "CONFIG_DEBUG_INFO_BTF_MODULES=")
        self.assert_kept("export", self.succeeds("nm", "-u", self.scratch / "caller.ko").split())


class Checkout(Promise):
    def test_make_targets(self):
        """Each has a recipe or a prerequisite: to be named after .PHONY is not enough."""
        rules = call("make", "--print-data-base", "--question", "no-such-target").stdout
        self.assert_kept("target", re.findall(r"(?m)^([\w-]+):(?: \S|\n(?:#.*\n)*\t)", rules))

    def test_paths(self):
        self.assert_kept("path", filter(lambda path: (TOP / path).is_file(), offered("path")))


class Command(Promise):
    def check(self, name):
        """Output and status are the same. Standard error may have gained lines."""
        file = RELEASE / f"{name}.txt"
        cases = transcript.read(file)
        self.assertTrue(cases)
        for command, then in cases:
            with self.subTest(command):
                now = transcript.run(TOP / "build/strmatch", file, command)
                self.assertEqual([line for line in now if line[0] != "!" or line in then], then,
                                 "\n".join(["It now gives:", *now]))

    def test_find(self):
        self.check("find")

    def test_locate(self):
        self.check("locate")

    def test_absent(self):
        self.check("absent")

    def test_check(self):
        self.check("check")

    def test_suggest(self):
        self.check("suggest")

    def test_options(self):
        self.check("options")
