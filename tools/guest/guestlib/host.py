# SPDX-License-Identifier: GPL-2.0
"""For the tests that run on the host."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
# What the make that started the tests, or its user, may have set.
INHERITED = ("MAKEFLAGS MFLAGS MAKELEVEL ARCH CROSS_COMPILE LLVM KDIR DESTDIR PREFIX "
             "PCAP RULES IFACE KERNEL SETS OPTIMIZE TEST_JOBS").split()

Argument = str | Path


def call(*command: Argument, cwd: Path = TOP) -> subprocess.CompletedProcess[str]:
    """Run a command; its stdout holds its stderr too."""
    env = {name: value for name, value in os.environ.items() if name not in INHERITED}
    return subprocess.run(command, cwd=cwd, env=env, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace")


def path_from(script: str, *arguments: str, **env: str) -> Path:
    """What one of the project's scripts that fill the cache prints."""
    return Path(subprocess.check_output([str(TOP / script), *arguments], text=True,
                                        env={**os.environ, **env}).strip())


class HostCase(unittest.TestCase):
    """Each case has a directory of its own, `scratch`."""

    maxDiff = None

    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def succeeds(self, *command: Argument, cwd: Path = TOP) -> str:
        done = call(*command, cwd=cwd)
        self.assertEqual(done.returncode, 0, done.stdout)
        return done.stdout

    def fails(self, message: str, *command: Argument, cwd: Path = TOP) -> str:
        done = call(*command, cwd=cwd)
        self.assertNotEqual(done.returncode, 0, done.stdout)
        self.assertIn(message, done.stdout)
        return done.stdout
