# SPDX-License-Identifier: GPL-2.0
"""Each allocation fails once. kmemleak, afterwards, sees what that left behind."""

import ctypes
import errno
import itertools
import os
import socket
import struct
from pathlib import Path

from guestlib.loopback import send
from guestlib.system import overridden, run
from protocol import (A_COUNTERS, A_WITH_ENTRIES, ADD, COMMIT, DEL, LIST, LOAD, NLM_F_DUMP, TLS,
                      Client, Host, attribute, name_attribute, part_attribute, plain, read_listing)
from rig import SetCase, legacy, libc, set_match

FAILSLAB = Path("/sys/kernel/debug/failslab")
OLD, NEW = plain(b"one", b"two", b"three"), [*plain(b"two", b"two"), Host(b"four.test", TLS)]

# From linux/netfilter_ipv4/ip_tables.h
IPT_SO_SET_REPLACE, IPT_SO_GET_INFO, IPT_SO_GET_ENTRIES = 64, 64, 65
IPT_GETINFO = struct.Struct("32sI40sII")
IPT_GET_ENTRIES = struct.Struct("32sI4x")
IPT_REPLACE = struct.Struct("32sIII40sIP")


class FailingAllocations(SetCase):
    def setUp(self):
        super().setUp()
        for setting, value in ("ignore-gfp-wait", "N"), ("verbose", "0"):
            self.enterContext(overridden(FAILSLAB / setting, value))
        self.fail_nth = os.open("/proc/thread-self/fail-nth", os.O_RDWR)
        self.addCleanup(os.close, self.fail_nth)

    def sweep(self, attempt):
        """`attempt` gets a function that makes one call with the nth allocation failing."""
        def failing(call, *arguments):
            nonlocal reached
            os.write(self.fail_nth, b"%d" % nth)
            try:
                return call(*arguments)
            finally:
                reached = int(os.pread(self.fail_nth, 16, 0)) == 0
                os.write(self.fail_nth, b"0")

        results, reached = [], True
        for nth in itertools.count(1):
            results.append(attempt(failing))
            if not reached:
                break
        self.assertTrue(results[-1])
        self.assertIn(False, results)

    def sweep_change(self, command, name, expected):
        def contents():
            return {key: listed.entries for key, listed in self.client.list(hosts=True).items()}

        def attempt(failing):
            self.client.change(LOAD, "old", OLD, counters=True)
            body = (part_attribute(0) + name_attribute(name) + b"".join(e.pack() for e in NEW)
                    + attribute(A_COUNTERS) * (command == LOAD))
            with Client(self.client.family) as client:
                both = client.message(command, body, 0) + client.message(COMMIT, part_attribute(1))
                try:
                    failing(client.socket.send, both)
                    list(client.replies())
                    allowed = [after]
                except OSError as error:
                    # ENOBUFS is an ACK that found no memory, and says nothing either way.
                    self.assertIn(error.errno, [errno.ENOMEM, errno.ENOBUFS])
                    allowed = [before, after] if error.errno == errno.ENOBUFS else [before]
            now = contents()
            self.assertIn(now, allowed)
            if "new" in now:
                self.client.destroy("new")
            return now == after

        before, after = {"old": OLD}, {"old": OLD, name: expected}
        self.client.change(LOAD, "old", OLD)
        self.load_rules([set_match("old"), set_match("old", "--icase")])
        self.sweep(attempt)

    def test_load(self):
        self.sweep_change(LOAD, "new", NEW[1:])

    def test_add(self):
        self.sweep_change(ADD, "old", OLD + NEW[2:])

    def test_del(self):
        self.sweep_change(DEL, "old", OLD[::2])

    def test_dump(self):
        def attempt(failing):
            with Client(self.client.family) as client:
                try:
                    replies = failing(client.ask, LIST, attribute(A_WITH_ENTRIES), NLM_F_DUMP)
                except OSError as error:
                    self.assertIn(error.errno, [errno.ENOMEM, errno.ENOBUFS])
                    return False
            self.assertEqual(read_listing(replies)["old"].entries, OLD)
            return True

        self.client.change(LOAD, "old", OLD)
        self.sweep(attempt)

    def test_rule(self):
        """iptables makes thousands of allocations, so repeat only its last system call.

        A second rule, whose set is gone, ends that call before x_tables' own vmalloc(),
        which would warn on failing.
        """
        def ask(option, request):
            buffer = ctypes.create_string_buffer(request, len(request))
            size = ctypes.byref(ctypes.c_uint(len(request)))
            self.assertFalse(libc.getsockopt(raw.fileno(), socket.IPPROTO_IP, option, buffer, size))
            return buffer.raw

        def request_for_the_present_table():
            name, hooks, offsets, count, size = IPT_GETINFO.unpack(
                ask(IPT_SO_GET_INFO, IPT_GETINFO.pack(b"filter", 0, b"", 0, 0)))
            rules = ask(IPT_SO_GET_ENTRIES, IPT_GET_ENTRIES.pack(name, size) + bytes(size))
            return (IPT_REPLACE.pack(name, hooks, count, size, offsets, count, 0)
                    + rules[IPT_GET_ENTRIES.size:])

        def attempt(failing):
            self.client.change(LOAD, "old", OLD)  # a version that has no matcher yet
            with self.assertRaises(OSError) as refusal:
                failing(raw.setsockopt, socket.IPPROTO_IP, IPT_SO_SET_REPLACE, request)
            self.assertIn(refusal.exception.errno, [errno.ENOMEM, errno.EINVAL])
            self.assertEqual(self.client.get("old").rules, 0)
            return refusal.exception.errno == errno.EINVAL

        raw = self.enterContext(socket.socket(type=socket.SOCK_RAW, proto=socket.IPPROTO_RAW))
        for name in "old", "gone":
            self.client.change(LOAD, name, OLD)
        self.load_rules([set_match("old"), set_match("gone")])
        request = request_for_the_present_table()
        self.load_rules([])
        self.client.destroy("gone")
        self.sweep(attempt)
        self.assertIn('no set named "gone"', run("dmesg"))

        self.load_rules([set_match("old")])
        send(b"one")
        self.assertEqual(legacy.counters(chain="OUTPUT"), [1])
