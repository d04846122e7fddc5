# SPDX-License-Identifier: GPL-2.0
"""What a release offered keeps working. Its folder was recorded from it, and never changes."""

import re
import shutil
from pathlib import Path

import transcript
from guestlib.host import TOP, HostCase, call, path_from

PROGRAM = TOP / "build/strmatch"
RELEASES = [Path(__file__).resolve().with_name(version) for version in ("0.1.0", "0.2.0")]
# JSON may gain members and notes. Each is named here, so that none comes by accident.
GAINED = re.compile(r'"exceptions":0,|,\n> \{"code":"delete",[^}]*\}')


def offered(kind):
    """The names that follow `kind` in any names.txt."""
    rows = [line.split() for release in RELEASES
            for line in (release / "names.txt").read_text().splitlines()]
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

    def test_callers_compile_and_link(self):
        callers = {f"caller-{release.name}": release / "caller.c" for release in RELEASES}
        for name, source in callers.items():
            shutil.copy(source, self.scratch / f"{name}.c")
        (self.scratch / "Kbuild").write_text(
            f"obj-m := {' '.join(f'{name}.o' for name in callers)}\nccflags-y := -Werror -I{TOP}\n")
        self.succeeds("make", "-C", self.headers, f"M={self.scratch}", "modules",
                      f"KBUILD_EXTRA_SYMBOLS={self.symbols}", "CONFIG_DEBUG_INFO_BTF_MODULES=")
        self.assert_kept("export", self.succeeds("nm", "-u", *self.scratch.glob("*.ko")).split())


class Checkout(Promise):
    def test_make_targets(self):
        """Each has a recipe or a prerequisite: to be named after .PHONY is not enough."""
        rules = call("make", "--print-data-base", "--question", "no-such-target").stdout
        self.assert_kept("target", re.findall(r"(?m)^([\w-]+):(?: \S|\n(?:#.*\n)*\t)", rules))

    def test_paths(self):
        self.assert_kept("path", filter(lambda path: (TOP / path).is_file(), offered("path")))

    def test_installed_files(self):
        self.succeeds("make", "install-boot", f"DESTDIR={self.scratch}")
        self.assert_kept("installed", (f"/{path.relative_to(self.scratch)}"
                                       for path in self.scratch.rglob("*")))


class Command(Promise):
    def check(self, name):
        """Output and status are the same. Standard error may have gained lines."""
        files = [file for release in RELEASES for file in release.glob(f"{name}.txt")]
        self.assertTrue(files)
        for file in files:
            cases = transcript.read(file)
            self.assertTrue(cases)
            for (command, then), lines in zip(cases, transcript.replay(PROGRAM, file)):
                now = GAINED.sub("", "\n".join(lines)).split("\n")
                with self.subTest(command, release=file.parent.name):
                    self.assertEqual([line for line in now if line[0] != "!" or line in then],
                                     then, "\n".join(["It now gives:", *now]))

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

    def test_optimize(self):
        self.check("optimize")

    def test_set(self):
        self.check("set")

    def test_options(self):
        self.check("options")
