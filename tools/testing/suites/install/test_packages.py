# SPDX-License-Identifier: GPL-2.0
"""The tarball, the packages and make install. Nothing is installed on this machine."""

import os
import tarfile

from guestlib.host import TOP, HostCase

VERSION = (TOP / "VERSION").read_text().strip()
NAME = f"strmatch-{VERSION}"
TARBALL = f"build/{NAME}.tar.gz"
TOOLS = ["bin/strmatch", "share/bash-completion/completions/strmatch",
         "share/man/man1/strmatch.1"]


def files(root):
    return sorted(str(path.relative_to(root)) for path in root.rglob("*") if path.is_file())


class Packages(HostCase):
    """make deb has run. It builds from the unpacked tarball."""

    def package(self, name):
        [deb] = TOP.glob(f"build/{name}_*.deb")
        return deb

    def unpack(self, name):
        self.assertEqual(self.succeeds("dpkg-deb", "-f", self.package(name), "Version"),
                         f"{VERSION}\n")
        self.succeeds("dpkg-deb", "-x", self.package(name), self.scratch)

    def test_lintian(self):
        self.succeeds("lintian", "--allow-root", "--fail-on", "error",
                      self.package("strmatch-dkms"), self.package("strmatch-tools"))

    def test_tools(self):
        self.unpack("strmatch-tools")
        self.assertEqual([file for file in files(self.scratch / "usr") if "/doc/" not in file],
                         [*TOOLS[:2], TOOLS[2] + ".gz"])
        self.assertEqual(self.succeeds(self.scratch / "usr/bin/strmatch", "--version"),
                         f"strmatch {VERSION}\n")

    def test_dkms(self):
        self.unpack("strmatch-dkms")
        source = self.scratch / "usr/src" / NAME
        self.assertEqual(self.succeeds("bash", "-c", f". {source}/dkms.conf; echo $PACKAGE_VERSION",
                                       cwd="/"), f"{VERSION}\n")
        self.assertEqual([file for file in files(source) if not file.endswith((".c", ".h"))],
                         ["Kbuild", "VERSION", "dkms.conf"])


class Tarball(HostCase):
    def setUp(self):
        super().setUp()
        self.succeeds("tar", "-xf", TARBALL, "-C", self.scratch)
        self.source = self.scratch / NAME

    def make(self, *arguments):
        return self.succeeds("make", f"-j{os.cpu_count()}", *arguments, cwd=self.source)

    def test_has_one_directory_and_no_products(self):
        with tarfile.open(TOP / TARBALL) as tarball:
            for member in tarball:
                self.assertRegex(member.name, rf"^{NAME}/(?!build/|\.git/)")
                self.assertEqual((member.uid, member.mode & 0o022), (0, 0), member.name)

    def test_builds_installs_and_packs_itself_again(self):
        kernel = self.succeeds("tools/testing/guest/kernel", "6.12").split()[-1]
        self.make(f"KDIR={kernel}/build", "module", "tools")

        stage = self.scratch / "a stage"
        self.make("install-tools", f"DESTDIR={stage}")
        self.assertEqual(files(stage), [f"usr/local/{file}" for file in TOOLS])

        stage = self.scratch / "stage"
        self.make("install", f"DESTDIR={stage}", "PREFIX=/opt/x")
        [module] = stage.glob("lib/modules/6.12.*/*/strmatch.ko*")
        self.assertEqual([file for file in files(stage) if not file.startswith("lib/modules/")],
                         [f"opt/x/{file}" for file in TOOLS])
        self.assertEqual(self.succeeds("/sbin/modinfo", "-F", "version", module), f"{VERSION}\n")

        self.make("dist")
        self.succeeds("cmp", TOP / TARBALL, self.source / TARBALL)

    def test_makes_packages_of_the_version_in_its_file(self):
        (self.source / "VERSION").write_text("99.1\n")
        self.make("deb")
        made = sorted(deb.name.rsplit("_", 1)[0] for deb in self.source.glob("build/*.deb"))
        self.assertEqual(made, ["strmatch-dkms_99.1", "strmatch-tools_99.1"])
