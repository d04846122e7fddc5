# SPDX-License-Identifier: GPL-2.0
"""What the tests of named sets share."""

import ctypes
import os
import time
import traceback
import unittest
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from guestlib.ematch import IngressFilters
from guestlib.firewall import Firewall
from guestlib.host import TOP
from guestlib.system import CommandError, run
from protocol import Client

COMMAND = str(TOP / "build/strmatch")
MEMORY_LIMIT = Path("/sys/module/strmatch/parameters/set_memory_mib")
PATIENCE = 1200
CLONE_NEWUSER, CLONE_NEWNET = 0x10000000, 0x40000000

libc = ctypes.CDLL(None, use_errno=True)
legacy, nft = Firewall("iptables-legacy"), Firewall("iptables-nft")


def nftables_has_matches():
    """Most kernels that the tests build lack this."""
    try:
        run("modinfo", "nft_compat")
    except CommandError:
        return False
    return True


FIREWALLS = [legacy, nft] if nftables_has_matches() else [legacy]


def strmatch(*arguments, stdin=""):
    return run(COMMAND, "set", *arguments, stdin=stdin)


def set_match(name, options=""):
    return f"-m string --algo set --string {name} {options}".rstrip()


def wait_until(condition, what, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.01)


def filters_of_loopback():
    run("tc", "qdisc", "add", "dev", "lo", "ingress")
    return IngressFilters("lo")


def module_users():
    return int(Path("/sys/module/strmatch/refcnt").read_text())


def unshare(flags):
    if libc.unshare(flags):
        raise OSError(ctypes.get_errno(), "unshare")


def become_root_of_a_user_namespace():
    unshare(CLONE_NEWUSER)
    Path("/proc/self/uid_map").write_text("0 0 1")


def in_new_network(work):
    """Call `work` in a namespace that ends with it, unless it returns a socket."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(unshare, CLONE_NEWNET).result()
        return pool.submit(work).result()


def fork(work):
    """Start a process whose status tells whether `work` raised. Python is slow to start anew."""
    if pid := os.fork():
        return pid
    try:
        work()
        os._exit(0)
    except BaseException:
        traceback.print_exc()
        os._exit(1)


class SetCase(unittest.TestCase):
    """Each case has a `client`, and must leave nothing that holds the module."""

    maxDiff = None

    def setUp(self):
        self.addCleanup(self.destroy_all)
        self.client = self.enterContext(Client())
        self.tables = set()

    def destroy_all(self):
        for firewall, table in self.tables:
            firewall.load([], table)
        with Client() as client:
            wait_until(lambda: not any(s.rules for s in client.list(entries=False).values()),
                       "the rules let go")
            for name in client.list(entries=False):
                client.destroy(name)
        wait_until(lambda: module_users() == 0, "the module is free")

    def load_rules(self, rules, firewall=legacy, table="filter"):
        self.tables.add((firewall, table))
        firewall.load(rules, table, "OUTPUT")

    @contextmanager
    def refused(self, error, text=""):
        with self.assertRaises(OSError) as refusal:
            yield
        self.assertEqual(refusal.exception.errno, error, refusal.exception)
        self.assertIn(text, refusal.exception.strerror)

    def assert_succeeds_in_a_process(self, work):
        self.assertEqual(os.waitpid(fork(work), 0)[1], 0)
