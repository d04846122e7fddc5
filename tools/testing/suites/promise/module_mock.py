# SPDX-License-Identifier: GPL-2.0
"""The module of release 0.2.0, as far as the output of the set commands shows it."""
import errno

from guestlib.netlink import attribute
from testing.suites.cli import old_module as old

DESTROY = 5
COUNTERS, MEMORY, RULES, FIRST_SKIPPED = 4, 9, 10, 13
HITS = 5


class ModuleMock(old.OldModule):
    """A set holds 1,500 bytes for each entry. Its entries have 0, 1, 2... hits."""

    IN_USE = "in-use"

    def __init__(self):
        super().__init__()
        self.counters = {}

    def patterns(self):
        return {name: [*held] for name, held in self.sets.items()}

    def answer(self, family, command, body):
        if family != old.FAMILY:
            return super().answer(family, command, body)
        given = dict(old.parse(body, old.LAST_ATTRIBUTE))
        name = given.get(old.NAME, b"\0")[:-1].decode()
        if command == old.LOAD:
            self.counters[name] = COUNTERS in given
        elif name and name not in self.sets:
            raise OSError(errno.ENOENT, "no such set")
        if command != DESTROY:
            return super().answer(family, command, body)
        if name == self.IN_USE:
            raise OSError(errno.EBUSY, "a rule names it")
        del self.sets[name]
        return []

    def commit(self):
        """Only an ADD or DEL tells the user of what was skipped, and it is one step."""
        skipped = [index for command, name, entries in self.steps if command != old.LOAD
                   for index, entry in enumerate(entries)
                   if (command == old.ADD) == (patterns_of(entry) in self.sets[name])]
        return super().commit() + (old.number(FIRST_SKIPPED, skipped[0]) if skipped else b"")

    def list(self, names, with_entries):
        for name in names:
            (_, head), *entries = super().list([name], with_entries)
            yield old.LIST, (head + attribute(COUNTERS, b"") * self.counters[name] +
                             old.number(MEMORY, 1500 * len(self.sets[name])) +
                             old.number(RULES, name == self.IN_USE))
            for hits, (_, nest) in enumerate(entries):
                if self.counters[name]:
                    nest = attribute(old.ENTRY, nest[4:], old.number(HITS, hits))
                yield old.ENTRIES, nest


def patterns_of(entry):
    return tuple(value for kind, value in entry if kind == old.PATTERN)
