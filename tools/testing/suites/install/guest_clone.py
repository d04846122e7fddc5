# SPDX-License-Identifier: GPL-2.0
"""A new user clones the repository and installs by the line in the README."""

import re
import unittest

from machine import TOP, documented, succeed
from newcomer import WORK, Newcomer


class Clone(Newcomer, unittest.TestCase):
    @staticmethod
    def install():
        # The repository belongs to whoever runs the tests, and the guest's user is root.
        succeed("git config --global safe.directory '*'\n"
                'git clone "file://$SHARE/strmatch"', WORK.parent)
        [line] = re.findall(r"^.*dkms-install.*$", (WORK / "README.md").read_text(), re.M)
        # The host has built the command.
        succeed(f"""
            install -D {TOP}/build/strmatch build/strmatch
            make() {{ command make --old-file=build/strmatch "$@"; }}
            {line} || exit
            rm build/strmatch; rmdir build""", WORK)

    def enable_replace(self):
        succeed(documented("cp tools/package/"), WORK)

    def remove(self):
        succeed(documented("sudo make dkms-uninstall"), WORK)
        succeed(documented("systemctl disable"))

    def test_1_clone_is_untouched(self):
        self.assertEqual(succeed("git status --porcelain --ignored", WORK), "")
