# SPDX-License-Identifier: GPL-2.0
"""Random requests, sound and damaged. FUZZ_SEED and FUZZ_ROUNDS choose others, and more."""

import errno
import os
import random

from guestlib.loopback import send
from protocol import (A_COUNTERS, A_WITH_ENTRIES, ADD, COMMIT, DEL, DESTROY, DNS, HTTP, LIST, LOAD,
                      NLM_F_ACK, NLM_F_DUMP, TLS, Client, Entry, Host, attribute, name_attribute,
                      part_attribute)
from rig import SetCase, legacy, set_match

SEED = int(os.environ.get("FUZZ_SEED", 1))
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 300))
NAMES = ["ruled", "b", "c", "n" * 31]


def apply(sets, steps):
    """What a commit should make of the sets, and reply."""
    sets, fates = dict(sets), []
    for command, name, entries in steps:
        held = {} if command == LOAD else {entry.patterns: entry for entry in sets[name]}
        for entry in entries:
            fates.append((entry.patterns in held) == (command == DEL))
            if command == DEL:
                held.pop(entry.patterns, None)
            else:
                held.setdefault(entry.patterns, entry)
        sets[name] = list(held.values())
    return sets, (fates.count(True), fates.count(False), None if all(fates) else fates.index(False))


class Fuzz(SetCase):
    def setUp(self):
        super().setUp()
        self.random = random.Random(SEED)
        self.other = self.enterContext(Client())
        self.client.change(LOAD, "ruled", [])
        self.load_rules([set_match("ruled", "--from 28")])
        self.matched = 0

    def pattern(self):
        """Of few letters, so that entries repeat."""
        return bytes(self.random.choices(b"a\0", k=self.random.choice([2, 3, 3, 4, 4, 255])))

    def entries(self):
        choice = self.random.choice
        return [Entry(tuple(self.pattern() for _ in range(choice([1, 1, 1, 1, 2, 16]))),
                      choice([0, 255]), self.random.randbytes(choice([0, 1, 2, 3, 1024])))
                for _ in range(self.random.randrange(5))]

    def held(self):
        """The sets, which must be sound, and be what the rule matches."""
        sets = self.client.list()
        self.assertEqual(list(sets), sorted(sets))
        for name, listed in sets.items():
            self.assertRegex(name, r"\A[\w.][\w.-]{0,30}\Z")
            self.assertEqual(len({entry.patterns for entry in listed.entries}), listed.size)
            self.assertEqual(sum(len(e.patterns) for e in listed.entries), listed.patterns)
            self.assertEqual(len(listed.hits), listed.size * listed.counters)
        payload = self.pattern()[:5]
        send(payload)
        self.matched += any(p in payload for e in sets["ruled"].entries for p in e.patterns)
        return {name: listed.entries for name, listed in sets.items()}

    def assert_rule_matched(self):
        self.assertEqual(legacy.counters(chain="OUTPUT"), [self.matched])
        self.assertGreater(self.matched, 0)

    def test_two_senders_against_a_model(self):
        sets, staged = {"ruled": []}, {self.client: [], self.other: []}
        for _ in range(ROUNDS):
            client = self.random.choice(list(staged))
            steps, name = staged[client], self.random.choice(NAMES)
            action = self.random.choice([LOAD, ADD, ADD, DEL, COMMIT, COMMIT, COMMIT, DESTROY])
            if action == DESTROY:
                if name in sets and name != "ruled":
                    client.destroy(name)
                    del sets[name]
            elif action != COMMIT:
                entries = self.entries()
                client.stage(action, name, entries, action == LOAD and self.random.random() < 0.5)
                if steps and steps[-1][:2] == (action, name):
                    entries = steps.pop()[2] + entries
                steps.append((action, name, entries))
            else:
                names = [step[1] for step in steps]
                found = all(command == LOAD or name in sets for command, name, _ in steps)
                if found and len(set(names)) == len(names):
                    sets, outcome = apply(sets, steps)
                    self.assertEqual(client.commit(), outcome)
                else:
                    self.assertRaises(OSError, client.commit)
                steps.clear()
                self.assertEqual(self.held(), sets)
        self.assert_rule_matched()

    def damaged(self, body):
        body = bytearray(body)
        for _ in range(self.random.randint(1, 3)):
            # Lengths and types start at even offsets, and most are near the front.
            at = self.random.randrange(min(len(body), self.random.choice([48, 9999])) + 1)
            old, new = self.random.choice([
                (1, self.random.randbytes(1)), (1, bytes([self.random.randrange(16)])),
                (2, b"\xff\xff"), (4, b""), (0, body[at:at + 8]), (len(body), b""),
                (0, attribute(self.random.randrange(16), bytes(self.random.randrange(9)))),
            ])
            at -= at % 4 * (old != 1)
            body[at:at + old] = new
        return bytes(body)

    def test_damaged_names_are_refused_or_sound(self):
        choice, taken = self.random.choice, 0
        for _ in range(ROUNDS):
            name = b".".join(b"a" * choice([1, 2, 63]) for _ in range(choice([1, 2, 3])))
            host = Host(name, choice([DNS, TLS, HTTP]), choice([1, 2, 3, 5, 6, 7]),
                        choice([b"", name, b"||%s^" % name]))
            try:
                self.other.send_part(LOAD, "ruled", self.damaged(host.pack()))
                self.other.commit()
            except OSError as error:
                self.assertIn(error.errno, [errno.EINVAL, errno.ERANGE, errno.E2BIG])
                continue
            send(b"\0\0\1a\0\nHost: a\n")
            for entry in self.client.list(hosts=True)["ruled"].entries:
                if isinstance(entry, Host):
                    taken += 1
                    self.assertRegex(entry.name, rb"\A[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*\Z")
                    self.assertIn(entry.field, [DNS, TLS, HTTP])
                    self.assertIn(entry.flags, [1, 2, 3, 5, 6, 7])
        self.assertTrue(0 < taken < ROUNDS, taken)

    def test_damaged_requests_are_refused_or_leave_sound_sets(self):
        sets, errors = self.held(), set()
        for _ in range(ROUNDS * 4):
            name = name_attribute(self.random.choice(NAMES))
            part = part_attribute(0) + name + b"".join(entry.pack() for entry in self.entries())
            command, body = self.random.choice([
                (LOAD, part), (LOAD, attribute(A_COUNTERS) + part), (ADD, part), (DEL, part),
                (COMMIT, part_attribute(0)), (DESTROY, name), (self.random.randrange(256), part),
                (LIST, name + attribute(A_WITH_ENTRIES)),
            ])
            dump = (command == LIST) != (self.random.random() < 0.05)
            try:
                self.other.ask(command, self.damaged(body), NLM_F_DUMP if dump else NLM_F_ACK)
                if command in (LOAD, ADD, DEL):
                    self.other.ask(COMMIT, part_attribute(1))
            except OSError as error:
                errors.add(error.errno)
                if self.random.random() < 0.1:
                    self.assertEqual(self.held(), sets)
            else:
                sets = self.held()
        self.assert_rule_matched()
        self.assertLessEqual(errors, {errno.EINVAL, errno.ERANGE, errno.E2BIG, errno.EPROTO,
                                      errno.ENOENT, errno.EBUSY, errno.EOPNOTSUPP})
