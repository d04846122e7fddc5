# SPDX-License-Identifier: GPL-2.0
"""A new user installs the Debian packages."""

import os
import shutil
import unittest
from pathlib import Path

from guestlib.system import run
from machine import TOP, VERSION, documented, shell, succeed
from newcomer import WORK, Newcomer


class Packages(Newcomer, unittest.TestCase):
    @staticmethod
    def install():
        shutil.copytree(os.environ["SHARE"], WORK / "build")
        Path("/etc/apt/apt.conf.d/yes").write_text('APT::Get::Assume-Yes "true";\n')
        # The host has built them.
        succeed(documented("make deb").replace("make deb\n", ""), WORK)

    def enable_replace(self):
        succeed(documented("/usr/share/doc/strmatch-dkms/examples"))

    def remove(self):
        succeed(documented("apt-get purge"))

    def test_1_command_runs(self):
        self.assertEqual(run("strmatch", "--version"), f"strmatch {VERSION}\n")

    def test_1_make_leaves_the_packaged_module_alone(self):
        for action in ["install", "uninstall"]:
            status, output = shell(f"tools/package/dkms {action}", TOP)
            self.assertEqual(status, 1)
            self.assertIn("The package strmatch-dkms manages the module", output)

    def test_1_make_leaves_the_boot_to_the_package(self):
        self.assertIn("The package strmatch-tools is here",
                      succeed("tools/package/boot/install --if-system /usr/local", TOP))
        self.assertFalse(Path("/usr/local/sbin/strmatch-persistent").exists())
