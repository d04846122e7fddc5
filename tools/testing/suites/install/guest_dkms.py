# SPDX-License-Identifier: GPL-2.0
"""Upgrades, failures and new kernels under make dkms-install.

DKMS is real. To spare the compiler, the kernels are not: their "headers" copy the
modules that the host built, append the file VERSION to them, and fail on request.
"""

import shutil
import unittest
from pathlib import Path

import machine
from guestlib.system import run
from machine import PREBUILT, TOP, VERSION, shell, succeed

SOURCE = Path("/run/home/source")
HEADERS_MAKEFILE = f"""
include .config
all: strmatch.ko $(if $(CONFIG_NF_CONNTRACK_MARK),strmatch_watch.ko)
%.ko:
\t@test ! -e $(M)/algos/broken.c || {{ echo 'broken.c: error'; false; }}
\tobjcopy --add-section .source=$(M)/VERSION {PREBUILT}/$@ $(M)/$@
clean:
"""


def add_kernel(release, config="CONFIG_TEXTSEARCH=y\n"):
    headers = Path("/lib/modules", release, "build")
    unittest.addModuleCleanup(shutil.rmtree, headers.parent)
    (headers / "include").mkdir(parents=True)
    (headers / ".config").write_text(config)
    (headers / "Makefile").write_text(HEADERS_MAKEFILE)


def installed():
    """For each kernel, the version of the source from which its module came."""
    return {module.parts[3]: run("readelf", "-p", ".source", str(module)).split()[-1]
            .removesuffix("\\n").removesuffix("^J")
            for module in Path("/lib/modules").glob("*/updates/dkms/strmatch.ko")}


def with_watches():
    return [module.parts[3]
            for module in Path("/lib/modules").glob("*/updates/dkms/strmatch_watch.ko")]


def dkms(arguments):
    return shell(f"tools/package/dkms {arguments}", SOURCE)


def setUpModule():
    machine.set_module_aside()
    for part in ["tools/package", "tools/setup"]:
        shutil.copytree(TOP / part, SOURCE / part)
    run(str(TOP / "tools/package/copy-module-source"), str(SOURCE))
    machine.install_dkms()
    machine.forget_services()


class Dkms(unittest.TestCase):
    """The steps run in the order of their names."""

    def ends(self, status, arguments, *messages):
        ended, output = dkms(arguments)
        self.assertEqual(ended, status, output)
        for message in messages:
            self.assertIn(message, output)

    def test_1_refusals(self):
        self.ends(1, "install", "No kernel has its headers installed")
        self.ends(1, "install 0.1-absent", "no headers in /lib/modules/0.1-absent/build")
        self.ends(0, "uninstall", "no strmatch to remove")
        _, output = shell("setpriv --reuid 65534 tools/package/dkms install", SOURCE)
        self.assertIn("sudo make dkms-install", output)
        add_kernel("6.0-bare", "# CONFIG_TEXTSEARCH is not set\n")
        self.ends(1, "install", "No kernel here can use strmatch")
        self.assertEqual(machine.traces(), [])

    def test_2_kernel_without_textsearch_or_before_5_10_is_skipped(self):
        add_kernel("5.9.16-older")
        add_kernel("5.10.0-old")
        self.ends(0, "install", "Skipping 6.0-bare", "Skipping 5.9.16-older",
                  "did not get the module", "5.10.0-old lacks CONFIG_NF_CONNTRACK_MARK")
        self.assertEqual((installed(), with_watches()), ({"5.10.0-old": VERSION}, []))

    def test_3_new_kernel_gets_the_module(self):
        add_kernel("10.1-new", "CONFIG_TEXTSEARCH=y\nCONFIG_NF_CONNTRACK_MARK=y\n")
        succeed("/etc/kernel/header_postinst.d/dkms 10.1-new")
        status, output = shell("/etc/kernel/header_postinst.d/dkms 6.0-bare")
        self.assertNotEqual(status, 0, "docs/install.md says that DKMS calls this an error")
        self.assertIn("BUILD_EXCLUSIVE directive which does not match", output)
        self.assertEqual(installed(), {"5.10.0-old": VERSION, "10.1-new": VERSION})
        self.assertEqual(with_watches(), ["10.1-new"])

    def test_4_failed_build_changes_nothing(self):
        before = machine.traces(), installed()
        (SOURCE / "algos/broken.c").touch()
        self.addCleanup((SOURCE / "algos/broken.c").unlink)
        self.ends(1, "install 10.1-new", "broken.c: error", "Nothing was changed")
        self.assertEqual((machine.traces(), installed()), before)

    def test_5_upgrade_replaces_the_old_version(self):
        (SOURCE / "VERSION").write_text("99.0\n")
        self.ends(0, "install 10.1-new", f"Removing strmatch {VERSION}",
                  "5.10.0-old had the module, and has it no more")
        self.assertEqual(installed(), {"10.1-new": "99.0"})
        self.assertEqual([trace for trace in machine.traces() if VERSION in trace], [])

    def test_6_same_version_again_tells_of_a_stray_copy(self):
        strays = [shutil.copy(module, "/lib/modules/10.1-new/updates")
                  for module in PREBUILT.iterdir()]
        self.addCleanup(run, "rm", *strays)
        self.ends(0, "install 10.1-new", *(f"{stray} is not from DKMS" for stray in strays))
        self.assertEqual((installed(), with_watches()), ({"10.1-new": "99.0"}, ["10.1-new"]))

    def test_7_uninstall_removes_any_version_and_needs_no_headers(self):
        shutil.rmtree("/lib/modules/10.1-new/build")
        (SOURCE / "VERSION").write_text("100.0\n")
        self.ends(0, "uninstall", "Removing strmatch 99.0")
        self.assertEqual(machine.traces(), [])
