# SPDX-License-Identifier: GPL-2.0
"""The tarball, the packages and make install. Nothing is installed on this machine."""

import os
import tarfile
from pathlib import Path

from guestlib.host import TOP, HostCase

VERSION = (TOP / "VERSION").read_text().strip()
NAME = f"strmatch-{VERSION}"
TARBALL = f"build/{NAME}.tar.gz"
PAGES = [f"share/man/man1/{page.name}" for page in TOP.glob("tools/cli/*.1")]
TOOLS = sorted(["bin/strmatch", "share/bash-completion/completions/strmatch", *PAGES])
BOOT = ["share/strmatch/netfilter-plugin", "sbin/strmatch-persistent",
        "share/man/man8/strmatch-persistent.8"]
PLUGINS = [f"usr/share/netfilter-persistent/plugins.d/{n}-strmatch" for n in [10, 40]]


def files(root):
    return sorted(str(path.relative_to(root)) for path in root.rglob("*") if not path.is_dir())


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
        [unit] = self.scratch.glob("**/lib/systemd/system/strmatch.service")
        self.assertIn('ExecStart="/usr/sbin/strmatch-persistent" start', unit.read_text())
        unit.unlink()
        self.assertCountEqual(
            [file for file in files(self.scratch) if "/doc/" not in file],
            PLUGINS + [f"usr/{file}" + ".gz" * ("/man/" in file) for file in TOOLS + BOOT])
        self.assertEqual(self.succeeds(self.scratch / "usr/bin/strmatch", "--version"),
                         f"strmatch {VERSION}\n")

    def test_build_depends_has_the_commands_libraries(self):
        needed = self.succeeds("make", "--eval", "show:; @echo $(LIB_PACKAGES)", "show").split()
        self.assertIn("libpcap-dev", needed)
        listed = (TOP / "debian/control").read_text().replace(",", " ").split()
        self.assertEqual(set(needed) - set(listed), set())

    def test_dkms(self):
        self.unpack("strmatch-dkms")
        source = self.scratch / "usr/src" / NAME
        self.assertEqual(self.succeeds("bash", "-c", f". {source}/dkms.conf; echo $PACKAGE_VERSION",
                                       cwd="/"), f"{VERSION}\n")
        self.assertEqual([file for file in files(source) if not file.endswith((".c", ".h"))],
                         ["Kbuild", "VERSION", "dkms.conf"])

        # As DKMS calls it.
        kernel = Path(self.succeeds("tools/guest/kernel", "6.1").split()[-1])
        release = (kernel / "modules").resolve().name
        make = ["make", f"-j{os.cpu_count()}", f"KERNELRELEASE={release}",
                "-C", kernel / "build", f"M={source}"]
        self.succeeds(*make, "CONFIG_NF_CONNTRACK_MARK=", cwd=source)
        self.assertEqual(list(source.glob("*.ko")), [source / "strmatch.ko"])
        info = self.succeeds("/sbin/modinfo", source / "strmatch.ko")
        self.assertIn("ts_set", info)
        self.assertRegex(info, r"\ndepends: *\n")
        self.succeeds(*make, cwd=source)
        self.assertIn("family-strmatch_watch",
                      self.succeeds("/sbin/modinfo", source / "strmatch_watch.ko"))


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

    def test_packs_itself_again(self):
        self.make("dist")
        self.succeeds("cmp", TOP / TARBALL, self.source / TARBALL)

    def test_make_refuses_a_kernel_before_5_10(self):
        headers = self.scratch / "headers/include"
        for name, text in [("config/auto.conf", "CONFIG_MODULES=y\nCONFIG_TEXTSEARCH=y\n"),
                           ("generated/utsrelease.h", '#define UTS_RELEASE "5.9.16"\n')]:
            (headers / name).parent.mkdir(parents=True)
            (headers / name).write_text(text)
        self.fails("needs Linux 5.10 or later", "make", f"KDIR={headers.parent}", cwd=self.source)

    def test_builds_and_installs_the_version_in_its_file(self):
        """The packages' build of the command serves make install too."""
        (self.source / "VERSION").write_text("99.1\n")
        self.succeeds("tar", "-xf", self.make("dist").strip(), "-C", self.scratch)
        self.source = self.scratch / "strmatch-99.1"
        self.succeeds("dpkg-buildpackage", cwd=self.source)
        made = sorted(deb.name.rsplit("_", 1)[0] for deb in self.scratch.glob("*.deb")
                      if "dbgsym" not in deb.name)
        self.assertEqual(made, ["strmatch-dkms_99.1", "strmatch-tools_99.1"])

        kernel = self.succeeds("tools/guest/kernel", "6.12").split()[-1]
        self.make(f"KDIR={kernel}/build", "KCFLAGS=-g0", "module", "tools")

        stage = self.scratch / "a stage"
        self.make("install-tools", f"DESTDIR={stage}")
        self.assertCountEqual(files(stage), PLUGINS + [
            f"usr/local/{file}" for file in [*TOOLS, *BOOT, "lib/systemd/system/strmatch.service"]])

        stage = self.scratch / "private"
        self.assertIn("sudo make install-boot PREFIX='/opt/x'",
                      self.make("install-tools", f"DESTDIR={stage}", "PREFIX=/opt/x"))
        self.assertEqual(files(stage), [f"opt/x/{file}" for file in TOOLS])
        # The README's line under that prefix, but for DKMS, which cannot be staged.
        self.make("-o", "dkms-install", "dkms-install", "install-tools", f"DESTDIR={stage}",
                  "PREFIX=/opt/x")
        self.assertIn("etc/systemd/system/strmatch.service", files(stage))

        stage = self.scratch / "alone"
        self.make("install-command", f"DESTDIR={stage}")
        self.assertEqual(files(stage), [f"usr/local/{file}" for file in TOOLS])

        stage = self.scratch / "stage"
        self.make("install", f"DESTDIR={stage}", "PREFIX=/opt/x")
        [module] = stage.glob("lib/modules/6.12.*/*/strmatch.ko*")
        [watch] = module.parent.glob("strmatch_watch.ko*")
        self.assertCountEqual(
            [file for file in files(stage) if not file.startswith("lib/modules/")],
            [*PLUGINS, "etc/systemd/system/strmatch.service",
             *(f"opt/x/{file}" for file in TOOLS + BOOT)])
        self.assertEqual(os.readlink(stage / PLUGINS[0]), f"/opt/x/{BOOT[0]}")
        self.assertEqual(self.succeeds("/sbin/modinfo", "-F", "version", module, watch),
                         "99.1\n" * 2)
