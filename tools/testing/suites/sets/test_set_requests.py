# SPDX-License-Identifier: GPL-2.0
"""What each request does, and how a wrong one is refused."""

import errno

from guestlib.loopback import send
from protocol import (A_ENTRY, A_NAME, ADD, COMMIT, DEL, LOAD, NLA_F_NESTED, PATTERN, Entry,
                      attribute, name_attribute, part_attribute, plain)
from rig import SetCase, set_match

LARGEST = Entry(tuple(bytes([n]) * 255 for n in range(16)), 255, bytes(range(256)) * 4)


class Requests(SetCase):
    def test_entries_come_back_as_they_were_sent(self):
        entries = [Entry((b"b", b"\0"), 3, b"a\0label\n"), LARGEST, Entry((b"\0", b"b")),
                   *(LARGEST._replace(patterns=LARGEST.patterns[n:]) for n in range(1, 16))]
        self.client.change(LOAD, "_a.B-9", entries, counters=True)
        listed = self.client.get("_a.B-9")
        self.assertEqual((listed.entries, listed.patterns), (entries, 4 + sum(range(17))))

    def test_the_first_of_equal_entries_stays_with_its_count(self):
        first, again = Entry((b"one", b"uno"), 1, b"first"), Entry((b"one", b"uno"), 2, b"again")
        two, three = plain(b"two", b"three")
        self.assertEqual(self.client.change(LOAD, "s", [two, first, again], True), (2, 1, 2))
        self.load_rules([set_match("s")])
        send(b"one", b"uno", b"two")
        self.assertEqual(self.client.change(ADD, "s", [again, three]), (1, 1, 0))
        self.assertEqual(self.client.change(DEL, "s", [two, two, *plain(b"one")]), (1, 2, 1))
        send(b"uno", b"two", b"three")
        listed = self.client.get("s")
        self.assertEqual((listed.entries, listed.hits), ([first, three], [3, 1]))
        self.client.change(LOAD, "s", [first], True)
        self.assertEqual(self.client.get("s").hits, [0])

    def test_bad_names(self):
        for name in "", "n" * 32, "-a", "a b", "a/b", "a\n", "a\0b", "a\0", "caf\udce9":
            with self.subTest(name), self.refused(errno.EINVAL, "1 to 31 letters"):
                self.client.change(LOAD, name, [])
        for attributes in attribute(A_NAME, b"abcd"), attribute(A_NAME), b"":
            with self.refused(errno.EINVAL):
                self.client.ask(LOAD, part_attribute(0) + attributes)
        self.assertEqual(self.client.list(), {})

    def test_bad_entry_refuses_the_whole_change(self):
        self.client.change(LOAD, "s", plain(b"old"))
        for packed, error, text in [
            (Entry(()).pack(), errno.EINVAL, "no pattern"),
            (Entry((b"",)).pack(), errno.EINVAL, "1 to 255 bytes"),
            (Entry((b"x" * 256,)).pack(), errno.E2BIG, "1 to 255 bytes"),
            (Entry((b"x",) * 17).pack(), errno.E2BIG, "at most 16 patterns"),
            (Entry((b"x",), 0, bytes(1025)).pack(), errno.E2BIG, "at most 1024 bytes"),
            (attribute(A_ENTRY | NLA_F_NESTED, attribute(PATTERN, b"x"), attribute(99)),
             errno.EINVAL, ""),
        ]:
            with self.subTest(text):
                self.client.stage(ADD, "s", plain(b"new"))
                with self.refused(error, text):
                    self.client.send_part(ADD, "s", packed)
                with self.refused(errno.EPROTO, "missing, repeated or was refused"):
                    self.client.ask(COMMIT, part_attribute(2))
        self.assertEqual(self.client.get("s").entries, plain(b"old"))

    def test_parts_out_of_turn(self):
        for number in 1, 3:
            self.client.parts = 0
            self.client.stage(LOAD, "s", plain(*(b"%d" % n for n in range(501))))
            with self.refused(errno.EPROTO):
                self.client.ask(LOAD, part_attribute(number) + name_attribute("s"))
            with self.refused(errno.EPROTO):
                self.client.commit()
        self.assertEqual(self.client.list(), {})

    def test_steps_apply_all_or_none(self):
        self.client.change(LOAD, "old", plain(b"x"))
        before = self.client.list()
        for last, error, text in [((ADD, "missing"), errno.ENOENT, "no such set"),
                                  ((LOAD, "old"), errno.EINVAL, "one step for each set")]:
            for command, name in (LOAD, "old"), (LOAD, "new"), last:
                self.client.stage(command, name, plain(b"y"))
            with self.refused(error, text):
                self.client.commit()
            self.assertEqual(self.client.list(), before)
        for ask in self.client.destroy, self.client.list:
            with self.refused(errno.ENOENT):
                ask("new")
