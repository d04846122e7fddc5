# SPDX-License-Identifier: GPL-2.0
"""Who pays for a set's memory, how much a namespace may take, and who waits for a matcher."""

import errno
import fcntl
import os
import random
import re
import socket
import struct
import unittest
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

from guestlib.ematch import TextMatch
from guestlib.firewall import Firewall
from guestlib.loopback import send
from guestlib.system import CommandError, overridden, run
from protocol import (ADD, DEL, LOAD, Client, Entry, name_attribute, numbered, part_attribute,
                      plain)
from rig import (MEMORY_LIMIT, SetCase, filters_of_loopback, in_new_network, legacy, nft, set_match,
                 wait_until)

CGROUPS, TRACING = Path("/run/cgroups"), Path("/run/tracing")
MIB = 1 << 20
SIOCSIFMTU = 0x8922
OVER_THE_LIMIT = "would pass strmatch.set_memory_mib"


def labelled(kib):
    """Packed entries that take about this much."""
    return b"".join(Entry((b"%04d" % n,), 0, bytes(1000)).pack() for n in range(kib))


def load_random(client, count):
    """The set "s", whose matcher takes over 1,000 bytes for each pattern."""
    generator = random.Random(1)
    client.change(LOAD, "s", plain(b"needle", *(generator.randbytes(250) for _ in range(count))))


def setUpModule():
    for kind, place in ("cgroup2", CGROUPS), ("tracefs", TRACING):
        place.mkdir(exist_ok=True)
        run("mount", "-t", kind, kind, str(place))
        unittest.addModuleCleanup(run, "umount", str(place))
    (CGROUPS / "cgroup.subtree_control").write_text("+memory")


class Cgroup(SetCase):
    def setUp(self):
        super().setUp()
        self.client.allow_large_parts()
        self.group = CGROUPS / self._testMethodName
        self.group.mkdir()
        self.addCleanup(self.group.rmdir)

    def in_the_group(self, work):
        def join_and_work():
            (self.group / "cgroup.procs").write_text("0")
            work()

        self.assert_succeeds_in_a_process(join_and_work)

    def figure(self, file, name):
        return int(re.search(rf"^{name} (\d+)", (self.group / file).read_text(), re.M)[1])

    def charged(self):
        """What the group holds once its processes have gone."""
        return (int((self.group / "memory.current").read_text())
                - self.figure("memory.stat", "file"))

    def test_entries_and_counters_are_charged(self):
        def load():
            self.client.stage(LOAD, "s", [], counters=True)
            self.client.send_part(LOAD, "s", numbered(0, 8192, 16))
            self.client.commit()

        self.in_the_group(load)
        self.assertGreater(self.charged(), 0.9 * self.client.get("s", entries=False).memory)

    def test_matcher_is_charged_to_the_first_rule(self):
        load_random(self.client, 2000)
        self.load_rules([])
        self.in_the_group(lambda: legacy.load([set_match("s")]))
        self.assertGreater(self.charged(), 2000 * 1000)

    def test_unread_dumps_are_charged(self):
        self.client.stage_empty_sets(1024)
        self.client.commit()
        readers = [self.enterContext(Client(self.client.family)) for _ in range(100)]
        self.in_the_group(lambda: [reader.begin_dump() for reader in readers])
        self.assertGreater(self.charged(), 100 * 1024 * 48)

    def check_refusal(self, name_of_part):
        def fill():
            with self.refused(errno.ENOMEM, "cgroup"):
                for n in range(32):
                    self.client.send_part(LOAD, name_of_part(n), part)

        part = labelled(4000)
        (self.group / "memory.max").write_text("40M")
        self.in_the_group(fill)
        self.assertEqual(self.figure("memory.events", "oom"), 0)

    def test_full_group_refuses_one_large_step_and_kills_nobody(self):
        self.check_refusal(lambda n: "s")

    def test_full_group_refuses_many_steps_and_kills_nobody(self):
        self.check_refusal(lambda n: f"s{n}")


class Namespace(SetCase):
    def setUp(self):
        super().setUp()
        self.client.allow_large_parts()

    def test_default_is_three_quarters_of_a_small_machine(self):
        ram = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // MIB
        self.assertAlmostEqual(int(MEMORY_LIMIT.read_text()), ram * 3 / 4, delta=4)

    def test_sets_and_staged_changes_share_the_limit_of_their_namespace(self):
        def load(client, name, kib):
            client.allow_large_parts()
            client.send_part(LOAD, name, labelled(kib))
            client.commit()

        def load_elsewhere():
            with Client() as client:
                load(client, "s", 1000)

        self.enterContext(overridden(MEMORY_LIMIT, 4))
        load(self.client, "first", 1000)
        with Client() as other:
            other.allow_large_parts()
            other.send_part(LOAD, "staged", labelled(1000))
            other.send_part(LOAD, "too", labelled(1000))
            with self.refused(errno.E2BIG, OVER_THE_LIMIT):
                load(self.client, "second", 1000)
            in_new_network(load_elsewhere)
        load(self.client, "second", 1000)

        MEMORY_LIMIT.write_text("1")
        with self.refused(errno.E2BIG, OVER_THE_LIMIT):
            self.client.change(ADD, "first", plain(b"x"))
        self.assertEqual([len(s.entries) for s in self.client.list().values()], [1000, 1000])
        self.client.destroy("first")

    def test_matcher_beyond_the_limit_refuses_the_rule_or_the_commit(self):
        self.enterContext(overridden(MEMORY_LIMIT, 2))
        load_random(self.client, 2000)
        with self.assertRaises(CommandError):
            self.load_rules([set_match("s")])
        self.assertRegex(run("dmesg"), f'no matcher for set "s": .*{OVER_THE_LIMIT}')

        self.client.change(LOAD, "s", plain(b"old"))
        self.load_rules([set_match("s")])
        with self.refused(errno.E2BIG, OVER_THE_LIMIT):
            load_random(self.client, 2000)
        send(b"old", b"needle")
        self.assertEqual(legacy.counters(chain="OUTPUT"), [1])

    def room(self):
        """How many empty steps fit into 1 MiB, which tells what is in use to about 100 bytes."""
        with overridden(MEMORY_LIMIT, 1), Client() as client:
            client.stage_empty_sets(7168)
            with self.refused(errno.E2BIG, OVER_THE_LIMIT):
                for n in range(client.parts, 65536):
                    client.ask(LOAD, part_attribute(n) + name_attribute(f"s{n}"))
            return n

    def test_every_byte_is_refunded(self):
        before = self.room()
        self.client.change(LOAD, "s", plain(b"one", b"two"), counters=True)
        self.load_rules([set_match("s"), set_match("s", "--icase")])
        for _ in range(10):
            for command in ADD, ADD, DEL:
                self.client.change(command, "s", plain(b"three"))
            self.client.change(LOAD, "passing", [])
            self.client.destroy("passing")
            self.client.stage(LOAD, "undone", plain(b"x"))
            with self.refused(errno.ENOENT):
                self.client.change(ADD, "missing", plain(b"x"))
        self.destroy_all()
        self.assertEqual(self.room(), before)


@contextmanager
def counting_builds():
    """Gives a function that tells how many matchers have been begun."""
    def write(file, text):
        # To truncate would remove all probes, and to append would seek.
        with open(os.open(TRACING / file, os.O_WRONLY), "wb", buffering=0) as setting:
            setting.write(text)

    write("kprobe_events", b"p:build strmatch:sm_set_build")
    try:
        with overridden(TRACING / "events/kprobes/build/enable", 1):
            yield lambda: int((TRACING / "kprobe_profile").read_text().split()[1])
    finally:
        write("kprobe_events", b"-:build")


class Matchers(SetCase):
    def test_one_is_built_for_each_version_and_mode(self):
        # Each legacy command gets a lock file of its own; x_tables has no lock over a check.
        def add_rule(command):
            run("env", f"XTABLES_LOCKFILE=/run/{command}.lock", command, "-A", "OUTPUT",
                *set_match("s").split())

        firewalls = [legacy, nft, Firewall("ip6tables-legacy")]
        for firewall in firewalls:
            self.load_rules([], firewall)
        load_random(self.client, 4000)
        with counting_builds() as builds, ThreadPoolExecutor(len(firewalls)) as pool:
            list(pool.map(add_rule, [firewall.command for firewall in firewalls]))
            self.assertEqual(builds(), 1)

            for firewall in firewalls:
                firewall.load([])
            wait_until(lambda: not self.client.get("s", entries=False).rules, "the rules let go")
            self.load_rules([set_match("s")])
            self.assertEqual(builds(), 1)

            self.client.change(LOAD, "s", plain(b"new"))
            self.load_rules([set_match("s"), set_match("s", "--icase")])
            self.assertEqual(builds(), 3)

    def test_tc_does_not_hold_rtnl_while_one_is_built(self):
        def rtnl_is_free_during_build(client, filters, pool, count):
            def listed():
                return client.get("s", entries=False)

            load_random(client, count)
            unbuilt = listed().memory
            adding = pool.submit(filters.drop, TextMatch("set", b"s"))
            wait_until(lambda: listed().rules or adding.done(), "the filter asks for the set")
            with socket.socket(type=socket.SOCK_DGRAM) as any_socket:
                fcntl.ioctl(any_socket, SIOCSIFMTU, struct.pack("16si20x", b"lo", 65536))
            meanwhile = listed().memory
            adding.result()
            filters.clear()
            wait_until(lambda: not listed().rules, "the filter lets go")
            return meanwhile == unbuilt

        # A machine that builds the matcher before we can look gets a larger one.
        def work():
            with (Client() as client, closing(filters_of_loopback()) as filters,
                  ThreadPoolExecutor(1) as pool):
                return any(rtnl_is_free_during_build(client, filters, pool, count)
                           for count in (2000, 8000, 32000))

        self.assertTrue(in_new_network(work))
