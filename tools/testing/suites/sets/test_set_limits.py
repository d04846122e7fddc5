# SPDX-License-Identifier: GPL-2.0
"""Each limit can be reached, and the part that passes it is refused by its name."""

import errno
import resource
from contextlib import ExitStack

from protocol import ADD, HTTP, LOAD, Client, Entry, Host, numbered, plain
from rig import SetCase, in_new_network


class Limits(SetCase):
    def check_step(self, part, count, one_more, limit):
        self.client.allow_large_parts()
        self.client.change(LOAD, "s", plain(b"old"))
        for _ in range(count):
            self.client.send_part(LOAD, "s", part)
        with self.refused(errno.E2BIG, limit):
            self.client.stage(LOAD, "s", [one_more])
        self.assertEqual(self.client.get("s").entries, plain(b"old"))

    def test_patterns(self):
        self.check_step(numbered(0, 1024, 16), 128, Entry((b"x",)), "at most 2097152 patterns")

    def test_a_name_counts_as_a_pattern(self):
        self.client.allow_large_parts()
        part = numbered(0, 1024, 16)
        for _ in range(127):
            self.client.send_part(LOAD, "s", part)
        self.client.send_part(LOAD, "s", Host(b"a.test", HTTP).pack() * 16384)
        with self.refused(errno.E2BIG, "at most 2097152 patterns and names"):
            self.client.stage(LOAD, "s", [Host(b"b.test", HTTP)])

    def test_bytes_of_patterns(self):
        self.check_step(Entry((bytes(128),) * 16).pack() * 512, 64, Entry((b"x",)),
                        "at most 64 MiB of patterns")

    def test_bytes_of_labels(self):
        self.check_step(Entry((b"x",), 0, bytes(1024)).pack() * 1024, 256, Entry((b"x",), 0, b"x"),
                        "at most 256 MiB of labels")

    def test_changes_under_way(self):
        resource.setrlimit(resource.RLIMIT_NOFILE, (4096, 4096))
        with ExitStack() as stack:
            clients = [stack.enter_context(Client(self.client.family)) for _ in range(1024)]
            for client in clients:
                client.stage(LOAD, "s", [])
            with self.refused(errno.E2BIG, "at most 1024 changes"):
                self.client.change(LOAD, "s", [])
            with in_new_network(Client) as elsewhere:
                elsewhere.change(LOAD, "s", [])
            clients[0].socket.close()
            self.client.change(LOAD, "s", [])


class LargeLimits(SetCase):
    def test_sets(self):
        def work():
            with Client() as client:
                client.stage_empty_sets(65536)
                with self.refused(errno.E2BIG, "a change names at most 65536 sets"):
                    client.stage(LOAD, "one-more", [])
                client.stage_empty_sets(65536)
                client.commit()
                with self.refused(errno.E2BIG, "namespace holds at most 65536 sets"):
                    client.change(LOAD, "one-more", [])
                client.change(LOAD, "s65535", plain(b"replaced"))
                self.client.change(LOAD, "elsewhere", [])
                client.destroy("s0")
                client.change(LOAD, "one-more", [])

        in_new_network(work)

    def test_add_to_a_full_set_leaves_it(self):
        self.client.allow_large_parts()
        for first in range(0, 1 << 21, 1 << 14):
            self.client.send_part(LOAD, "s", numbered(first, 1024, 16))
        self.client.commit()
        with self.refused(errno.E2BIG, "at most 2097152 patterns"):
            self.client.change(ADD, "s", plain(b"x"))
        self.assertEqual(self.client.get("s", entries=False).patterns, 1 << 21)
