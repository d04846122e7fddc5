# SPDX-License-Identifier: GPL-2.0
"""What the netlink family takes and refuses, and what a watch holds."""

import errno
import os
import socket
import unittest

from guestlib.netlink import NLM_F_DUMP, attribute
from guestlib.system import CommandError, is_loaded, run, unload
from router import Namespace, wait_for
from watch_protocol import (ADD, DEL, IF_MARK, LIST, MASK, MONITOR, NAME, PORTS, PROTOCOL, RESULTS,
                            SET, Watch, Watches, destroy_sets, load_set, sets, string, u32)

WATCH = Watch("w", ("s",))
PLAIN = WATCH._replace(hello=False)


class RequestCase(unittest.TestCase):
    def refused(self, error, words, call, *arguments, **options):
        with self.assertRaisesRegex(OSError, words) as caught:
            call(*arguments, **options)
        self.assertEqual(errno.errorcode[caught.exception.errno], error)


class Loading(RequestCase):
    def test_the_modules_come_and_go_apart(self):
        unload("strmatch_watch", "strmatch")
        self.assertEqual(run("modinfo", "-F", "depends", "strmatch").strip(), "")
        with Watches() as watches:
            self.refused("ENOENT", "no such set", watches.add, WATCH)
            self.assertFalse(is_loaded("strmatch"))
            load_set("s", b"x")
            watches.add(WATCH)
            self.assertRaisesRegex(CommandError, "in use", run, "rmmod", "strmatch_watch")
            self.refused("EBUSY", "", destroy_sets)
            watches.delete("w")
            destroy_sets()
            watches.monitor()
            self.assertRaisesRegex(CommandError, "in use", run, "rmmod", "strmatch_watch")
        run("rmmod", "strmatch_watch", "strmatch")


class Requests(RequestCase):
    def setUp(self):
        load_set("s", b"x")
        self.addCleanup(destroy_sets)
        self.watches = self.enterContext(Watches())
        self.addCleanup(self.watches.clear)

    def listed(self):
        return [each.watch for each in self.watches.list().values()]

    def test_a_wrong_watch_is_refused(self):
        for error, words, changes in [
            *(("EINVAL", "a name has", {"name": name})
              for name in ("", "-a", "a b", "a\0b", "é", "n" * 32)),
            ("EINVAL", "a name has", {"sets": ("s", "a/b")}),
            ("EINVAL", "for TCP", {"protocol": socket.IPPROTO_UDP}),
            ("EINVAL", "for TCP", {"protocol": socket.IPPROTO_SCTP, "hello": False}),
            ("EINVAL", "pairs", {"ports": ()}),
            ("EINVAL", "ends before", {"ports": ((2, 1),)}),
            ("E2BIG", "at most 64", {"ports": ((1, 1),) * 65}),
            ("EINVAL", "needs a set", {"sets": ()}),
            ("EINVAL", "twice", {"sets": ("s", "s")}),
            ("E2BIG", "at most 60", {"sets": tuple(map(str, range(61)))}),
            ("ENOENT", "no such set", {"sets": ("s", "t")}),
            ("EINVAL", "adjacent", {"mask": 0}),
            ("EINVAL", "adjacent", {"mask": 0xf0f}),
            ("EINVAL", "too few", {"mask": 0x30}),
            ("EINVAL", "too few", {"mask": 7, "sets": tuple("abcde")}),
            *(("EINVAL", "needs a mask", {"if_mark": mark}) for mark in ((1,), (0, 0), (3, 1))),
        ]:
            with self.subTest(changes):
                self.refused(error, words, self.watches.add, WATCH._replace(**changes))
        self.assertEqual(self.listed(), [])

    def test_a_damaged_request_is_refused(self):
        fields = [attribute(kind, value) for kind, value in sets.attributes(WATCH.pack())]
        bodies = [b"".join(other for other in fields if other != field)
                  for field in fields if len(field) > 4]
        bodies += [WATCH.pack() + more for more in (
            attribute(PORTS, bytes(6)), attribute(NAME, b"w"), attribute(SET, b"s\0\0"),
            attribute(SET), attribute(MASK, b"\7"), attribute(PROTOCOL), attribute(IF_MARK),
            u32(RESULTS, 0))]
        for body in bodies:
            with self.subTest(body), self.assertRaises(OSError) as caught:
                self.watches.ask(ADD, body)
            self.assertIn(caught.exception.errno, (errno.EINVAL, errno.ERANGE))
        self.refused("EINVAL", "a name has", self.watches.ask, DEL)
        self.refused("EINVAL", "a name has", self.watches.monitor, "a b")
        self.refused("ENOENT", "no such watch", self.watches.delete, "w")

    def test_a_watch_can_be_restored_again_and_again(self):
        self.watches.add(WATCH._replace(ports=((9, 65535), (0, 0), (5, 9), (4, 4))))
        self.watches.add(PLAIN._replace(name="last", mask=0xffffffff, if_mark=(1, 3)))
        first, last = self.listed()
        self.assertEqual(first, WATCH._replace(ports=((0, 0), (4, 65535))))
        self.assertEqual(last, PLAIN._replace(name="last", mask=0xffffffff, if_mark=(1, 3)))
        self.watches.add(first)
        self.refused("EEXIST", "different watch", self.watches.add, WATCH)
        self.refused("EBUSY", "another watch", self.watches.add, PLAIN, replace=True)
        self.assertEqual(self.listed(), [first, last])
        self.watches.add(WATCH, replace=True)
        self.assertEqual(self.listed(), [WATCH, last])

    def test_no_bit_has_two_writers(self):
        for first, second, allowed in [
            (WATCH, WATCH._replace(mask=0x3800, ports=((400, 443),)), False),
            (WATCH._replace(if_mark=(0, 1)), WATCH._replace(if_mark=(1, 1)), False),
            (PLAIN._replace(if_mark=(1, 1)), PLAIN._replace(if_mark=(2, 2)), False),
            (PLAIN._replace(if_mark=(1, 1)), PLAIN._replace(if_mark=(2, 3)), True),
            (WATCH, WATCH._replace(mask=0xf000), True),
            (WATCH, WATCH._replace(ports=((444, 445),)), True),
            (WATCH, PLAIN, True),
            (PLAIN, PLAIN._replace(protocol=socket.IPPROTO_UDP), True),
        ]:
            self.watches.add(first)
            if allowed:
                self.watches.add(second._replace(name="v"))
            else:
                self.refused("EBUSY", "another watch", self.watches.add, second._replace(name="v"))
            self.watches.clear()

    def test_each_limit_can_be_reached(self):
        names = tuple(f"{number:031}" for number in range(60))
        with sets.Client() as client:
            for name in names:
                client.stage(sets.LOAD, name, sets.plain(b"x"))
            client.commit()
        largest = [Watch(f"{n:031}", names, tuple((n * 128 + i,) * 2 for i in range(0, 128, 2)),
                         mask=0x3f, if_mark=(1, 1)) for n in range(3)]
        rest = [PLAIN._replace(name=str(n), ports=((n, n),)) for n in range(3, 64)]
        for watch in largest + rest:
            self.watches.add(watch)
        self.refused("E2BIG", "at most 64", self.watches.add, PLAIN)
        self.assertEqual(self.listed(), largest + rest)

        monitors = [self.enterContext(Watches()).monitor() for _ in range(16)]
        self.refused("EALREADY", "monitor already", monitors[0].monitor)
        self.refused("E2BIG", "at most 16", self.watches.monitor)
        monitors[0].socket.close()
        self.watches.monitor()

    def test_only_root_may_ask(self):
        self.addCleanup(os.seteuid, 0)
        os.seteuid(65534)
        for command, body in ((ADD, WATCH.pack()), (DEL, string(NAME, "w")), (MONITOR, b"")):
            self.refused("EPERM", "", self.watches.ask, command, body)
        self.refused("EPERM", "", self.watches.ask, LIST, flags=NLM_F_DUMP)

    def test_a_watch_belongs_to_its_namespace(self):
        def references():
            return int(open("/sys/module/strmatch_watch/refcnt").read())
        before, namespace = references(), Namespace()
        with namespace:
            there = Watches()
            self.refused("ENOENT", "no such set", there.add, WATCH)
            self.refused("EXDEV", "own network namespace", self.watches.add, WATCH)
            load_set("s", b"x")
            there.add(WATCH)
        self.assertEqual((self.listed(), list(there.list())), ([], ["w"]))
        there.socket.close()
        namespace.close()
        wait_for(lambda: references() == before)
