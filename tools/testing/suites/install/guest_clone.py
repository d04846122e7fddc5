# SPDX-License-Identifier: GPL-2.0
"""A new user clones the repository and installs with DKMS."""

import unittest

from machine import documented, succeed
from newcomer import WORK, Newcomer


class Clone(Newcomer, unittest.TestCase):
    @staticmethod
    def install():
        # The repository belongs to whoever runs the tests, and the guest's user is root.
        succeed("git config --global safe.directory '*'\n"
                'git clone "file://$SHARE/strmatch"', WORK.parent)
        succeed(documented("sudo make dkms-install\n"), WORK)

    def enable_replace(self):
        succeed(documented("cp tools/package/"), WORK)

    def remove(self):
        succeed(documented("sudo make dkms-uninstall"), WORK)

    def test_1_clone_is_untouched(self):
        self.assertEqual(succeed("git status --porcelain --ignored", WORK), "")
