# SPDX-License-Identifier: GPL-2.0
"""Runs the command in a scratch directory, and holds the trivial references."""
import json
import os
import random
import re
import socket
import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

from guestlib.host import TOP

RELEASE = TOP / "build/strmatch"
SANITISED = TOP / "build/strmatch-asan"
# A sanitizer's default status, 1, would pass for "not found".
ENVIRONMENT = dict(os.environ, ASAN_OPTIONS="exitcode=99", UBSAN_OPTIONS="exitcode=99")


def hexed(data):
    return f"|{data.hex()}|"


def unhexed(text):
    """The bytes of a pattern that the command printed."""
    return b"".join(bytes.fromhex(part) if i % 2 else part.encode()
                    for i, part in enumerate(text.split("|")))


def occurrences(pattern, text):
    return [found.start() for found in re.finditer(b"(?=%s)" % re.escape(pattern), text)]


class CommandTest(unittest.TestCase):
    maxDiff = 2000
    program = SANITISED

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.directory = Path(scratch.name)
        self.random = random.Random(1)

    def write(self, name, data):
        (self.directory / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return name

    def text(self, letters, length):
        return bytes(self.random.choices(letters, k=length))

    def run_command(self, *args, status=0, stdin=b"", **streams):
        """Returns standard output, and keeps standard error in self.errors."""
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        done = subprocess.run([self.program, *args], input=stdin, cwd=self.directory,
                              env=ENVIRONMENT, timeout=300, **streams)
        self.errors = (done.stderr or b"").decode(errors="replace")
        self.assertIn(done.returncode, (0, 1) if status is None else (status,),
                      f"{args}: {self.errors}")
        return (done.stdout or b"").decode()

    def lines(self, *args, **options):
        return self.run_command(*args, **options).splitlines()

    def json(self, command, *args, **options):
        return json.loads(self.run_command(command, "--json", *args, **options))

    def refused(self, message, *args, **options):
        self.assertEqual(self.run_command(*args, status=2, **options), "")
        self.assertIn(message, self.errors)


class MockedTest(CommandTest):
    """The command talks to `self.module` in place of the kernel."""

    def run_command(self, *args, **options):
        ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        preload = {"LD_PRELOAD": str(TOP / "build/mock-netlink.so"),
                   "MOCK_NETLINK_FD": str(theirs.fileno()),
                   "ASAN_OPTIONS": ENVIRONMENT["ASAN_OPTIONS"] + ":verify_asan_link_order=0"}
        self.assertTrue(Path(preload["LD_PRELOAD"]).exists())
        with ThreadPoolExecutor(1) as pool, theirs, mock.patch.dict(ENVIRONMENT, preload):
            pool.submit(self.module.serve, ours).add_done_callback(lambda _: ours.close())
            return super().run_command(*args, pass_fds=[theirs.fileno()], **options)
