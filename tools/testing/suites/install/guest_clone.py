# SPDX-License-Identifier: GPL-2.0
"""A new user clones the repository and installs with DKMS.

guest_packages.py shows that DKMS compiles these sources. Here the headers are real but for
their Makefile, which sees that the sources are the clone's, and copies what the host built.
"""

import os
import unittest
from pathlib import Path

import machine
from machine import MODULES, PREBUILT, TOP, documented, succeed
from newcomer import WORK, Newcomer

HEADERS_MAKEFILE = f"""
all:
\tfor part in algos kernel Kbuild; do diff -r {WORK}/$$part $(M)/$$part || exit; done
\tcp {PREBUILT} $(M)/strmatch.ko
clean:
"""


def install_headers():
    headers = MODULES / "build"
    headers.mkdir()
    for name in [".config", "include", "scripts"]:
        (headers / name).symlink_to(Path(os.environ["HEADERS"], name))
    (headers / "Makefile").write_text(HEADERS_MAKEFILE)


class Clone(Newcomer, unittest.TestCase):
    @staticmethod
    def install():
        machine.set_module_aside()
        install_headers()
        # The repository belongs to whoever runs the tests, and the guest's user is root.
        succeed("git config --global safe.directory '*'\n"
                'git clone "file://$SHARE/strmatch"', WORK.parent)
        succeed(documented("sudo make dkms-install\n"), WORK)
        # The host has built the command.
        succeed(documented("make install-boot")
                .replace("make tools", f"install -D {TOP}/build/strmatch build/strmatch")
                .replace("make install", "make -o build/strmatch install")
                + "rm build/strmatch; rmdir build", WORK)

    def enable_replace(self):
        succeed(documented("cp tools/package/"), WORK)

    def remove(self):
        succeed(documented("sudo make dkms-uninstall"), WORK)
        succeed(documented("systemctl disable"))

    def test_1_clone_is_untouched(self):
        self.assertEqual(succeed("git status --porcelain --ignored", WORK), "")
