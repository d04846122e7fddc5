# SPDX-License-Identifier: GPL-2.0
"""Floods stay within the limits, and everything can go while traffic runs."""

import select
import socket
import struct
import time
import unittest
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from by_hand import SYN, ByHandCase, Connection, padding
from guestlib.payloads import client_hello
from guestlib.system import unload
from guestlib.threads import meanwhile
from router import (ALLOW_LIST, ALLOWED, EVIL, GOOD, NO_RULE, PATIENCE, WEB, Namespace, ip, network,
                    parameter, wait_for)
from watch_protocol import UNREADABLE, WAITING, Watches, destroy_sets, load_set, tls_pattern

HELLO = client_hello(GOOD, padding(3000))
# What a connection counts for, with a hello of up to 2 KiB.
EACH = 256 + 2048
PLAIN = WEB._replace(name="plain", hello=False)
KMEMLEAK = Path("/sys/kernel/debug/kmemleak")


class Floods(ByHandCase):
    def unfinished(self, count, **options):
        connections = [self.connect(NO_RULE, **options) for _ in range(count)]
        for connection in connections:
            connection.send(0, HELLO[:1000])
        return connections

    def marks(self, count, **options):
        return Counter(connection.mark for connection in self.unfinished(count, **options))

    def test_syns_take_no_memory(self):
        client = Connection(self)
        for port in range(40000, 41000):
            client.ports = port, ALLOW_LIST
            client.carry(client.packet(-1, HELLO[:port % 2 * 100], SYN), arrives=False)
        self.assertEqual(self.web()[1:], ({WAITING: 1000}, {}, {"syn-data": 500}, 0, 0))

    def test_unfinished_hellos(self):
        self.enterContext(parameter("source_memory_kib", 4 * EACH // 1024))
        self.enterContext(parameter("memory_kib", 12 * EACH // 1024))
        self.enterContext(parameter("timeout", 3600))
        first, *_ = self.unfinished(4)
        self.assertEqual(self.marks(10), {UNREADABLE: 10})
        self.assertEqual(self.web()[4:], (4, 4 * EACH))
        # A /64 is one source.
        marks = sum((self.marks(1, version=6, host=host) for host in range(2, 12)), Counter())
        self.assertLessEqual(marks[WAITING], 4)
        marks += sum((self.marks(2, host=host) for host in range(3, 13)), Counter())
        self.assertEqual(marks, {WAITING: 8, UNREADABLE: 22})
        self.assertEqual(self.web()[2:], ({"no-room": 32}, {}, 12, 12 * EACH))

        listed = self.connect(host=20)
        self.assertFalse(listed.send(0, HELLO))
        self.assertEqual(listed.server_read(), b"")
        # Nothing was evicted, but nothing can grow.
        self.assertFalse(first.send(0, HELLO[:999] + b"?"))
        first.send(1000, HELLO[1000:])
        self.assertEqual(first.mark, UNREADABLE)
        self.watches.delete("web")
        self.watches.add(WEB)
        self.assertEqual(self.web()[4:], (0, 0))


class Lifetimes(unittest.TestCase):
    def setUp(self):
        self.network = network()
        self.listener = self.enterContext(self.network.listen(NO_RULE))
        self.served = 0

    def talk(self):
        """Leaves one connection within its hello, and one behind it."""
        for host, size in (("10.0.2.2", 1000), ("fd00:2::2", len(HELLO))):
            with self.network.client, socket.create_connection((host, NO_RULE), PATIENCE) as client:
                client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                client.sendall(HELLO[:size])
                with self.listener.accept()[0] as server:
                    self.assertTrue(select.select([server], [], [], PATIENCE)[0])
                    self.assertEqual(server.recv(size, socket.MSG_WAITALL), HELLO[:size])
        self.served += 1

    def let_traffic_pass(self):
        enough = self.served + 2
        wait_for(lambda: self.served >= enough or not self.running())

    def namespace_ends_within_a_hello(self):
        namespace = Namespace()
        with namespace, ExitStack() as sockets:
            ip("link set lo up")
            load_set("allowed", tls_pattern(GOOD))
            load_set("blocked", tls_pattern(EVIL))
            watches = sockets.enter_context(Watches())
            watches.add(WEB)
            watches.add(PLAIN)
            sockets.enter_context(Watches()).monitor()
            sockets.enter_context(socket.create_server(("127.0.0.1", NO_RULE)))
            client = sockets.enter_context(socket.create_connection(("127.0.0.1", NO_RULE)))
            client.sendall(HELLO[:1000])
            self.assertEqual(watches.list()["web"].connections, 1)
        namespace.close()

    def test_watches_sets_namespaces_and_modules_go_under_traffic(self):
        with meanwhile(self.talk) as self.running:
            for _ in range(3):
                load_set("allowed", tls_pattern(GOOD))
                load_set("blocked", tls_pattern(EVIL))
                with Watches() as watches, Watches().monitor() as monitor:
                    watches.add(PLAIN)
                    for watch in (WEB, WEB._replace(ports=((0, 9999),)), WEB._replace(mask=0xe00)):
                        watches.add(watch, replace=True)
                        load_set("allowed", tls_pattern(GOOD), str(watch).encode()[:40])
                        self.let_traffic_pass()
                        self.assertIn(ALLOWED, watches.list()["web"].results)
                    self.assertIn(GOOD, [event.name for event in monitor.events()])
                    watches.clear()
                self.namespace_ends_within_a_hello()
                destroy_sets()
                unload("strmatch_watch", "strmatch")
                self.let_traffic_pass()


@unittest.skipUnless("kmemleak=on" in Path("/proc/cmdline").read_text(), "needs kmemleak")
class NothingLeaks(unittest.TestCase):
    """unittest takes a file's classes in the order of their names, so this is the last."""

    def test_kmemleak_finds_nothing(self):
        unload("strmatch_watch", "strmatch")
        # It reports what is 5 seconds old, once two scans have seen it unchanged.
        time.sleep(6)
        for _ in range(2):
            KMEMLEAK.write_text("scan")
        self.assertEqual(KMEMLEAK.read_text(), "")
