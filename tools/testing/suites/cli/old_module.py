# SPDX-License-Identifier: GPL-2.0
"""A mock of the module from before host names, at the other end of mock_netlink.c."""
import errno
import struct

from guestlib.netlink import NLMSG_DONE, NLMSG_ERROR, NLM_F_ACK, attribute

HEADER = struct.Struct("IHHII")
GENL_ID_CTRL, FAMILY = 16, 40
CTRL_ATTR_FAMILY_ID, CTRL_ATTR_FAMILY_NAME, CTRL_ATTR_MAXATTR = 1, 2, 5
LOAD, ADD, DEL, COMMIT, _, LIST, ENTRIES = range(1, 8)
NAME, _, _, ENTRY, WITH_ENTRIES, ENTRY_COUNT, PATTERN_COUNT = range(2, 9)
APPLIED, SKIPPED, LAST_ATTRIBUTE = 11, 12, 13
PATTERN, KIND, LABEL, LAST_ENTRY_ATTRIBUTE = range(2, 6)


def parse(data, last):
    """As the kernel does, this refuses an attribute that it does not know."""
    found = []
    while data:
        size, kind = struct.unpack_from("HH", data)
        if kind & 0x3fff > last:
            raise OSError(errno.EINVAL, "unknown attribute")
        found.append((kind & 0x3fff, data[4:size]))
        data = data[size + -size % 4:]
    return found


def number(kind, value):
    return attribute(kind, struct.pack("I", value))


class OldModule:
    """`sets` has the kind and the label of each entry, by its patterns."""

    def __init__(self):
        self.sets, self.steps, self.most_patterns = {}, [], 2**21

    def serve(self, socket):
        while request := socket.recv(1 << 16):
            _, family, flags, sequence, _ = HEADER.unpack_from(request)
            try:
                replies, error = self.answer(family, request[HEADER.size],
                                             request[HEADER.size + 4:]), 0
            except OSError as refusal:
                replies, error = [], refusal.errno
            messages = [(family, bytes([command, 1, 0, 0]) + body if command else b"")
                        for command, body in replies]
            messages.append((NLMSG_ERROR if error or flags & NLM_F_ACK else NLMSG_DONE,
                             struct.pack("i", -error) + request[:HEADER.size]))
            for kind, body in messages:
                socket.send(HEADER.pack(HEADER.size + len(body), kind, 0, sequence, 0) + body)

    def answer(self, family, command, body):
        if family == GENL_ID_CTRL:
            return [(1, attribute(CTRL_ATTR_FAMILY_ID, struct.pack("H", FAMILY)) +
                     attribute(CTRL_ATTR_FAMILY_NAME, b"strmatch\0") +
                     number(CTRL_ATTR_MAXATTR, LAST_ATTRIBUTE))]
        attributes = parse(body, LAST_ATTRIBUTE)
        name = dict(attributes).get(NAME, b"\0")[:-1].decode()
        if command == LIST:
            return list(self.list([name] if name else sorted(self.sets),
                                  WITH_ENTRIES in dict(attributes)))
        if command == COMMIT:
            return [(COMMIT, self.commit())]
        self.steps.append((command, name, [parse(nest, LAST_ENTRY_ATTRIBUTE)
                                           for kind, nest in attributes if kind == ENTRY]))
        if not all(PATTERN in dict(entry) for entry in self.steps[-1][2]):
            raise OSError(errno.EINVAL, "an entry has no pattern")
        if sum(kind == PATTERN for entry in self.steps[-1][2]
               for kind, _ in entry) > self.most_patterns:
            self.steps = []
            raise OSError(errno.E2BIG, "too many patterns")
        return []

    def commit(self):
        applied = sent = 0
        self.sets.update({name: {} for command, name, _ in self.steps if command == LOAD})
        for command, name, entries in self.steps:
            held = self.sets[name]
            applied -= len(held) * (-1 if command == DEL else 1)
            for entry in entries:
                patterns = tuple(value for kind, value in entry if kind == PATTERN)
                if command == DEL:
                    held.pop(patterns, None)
                else:
                    held.setdefault(patterns, (dict(entry)[KIND], dict(entry).get(LABEL, b"")))
            applied += len(held) * (-1 if command == DEL else 1)
            sent += len(entries)
        self.steps = []
        return number(APPLIED, applied) + number(SKIPPED, sent - applied)

    def list(self, names, with_entries):
        for name in names:
            held = self.sets[name]
            yield LIST, (attribute(NAME, name.encode() + b"\0") + number(ENTRY_COUNT, len(held)) +
                         number(PATTERN_COUNT, sum(map(len, held))))
            for patterns, (kind, label) in held.items() if with_entries else ():
                yield ENTRIES, attribute(ENTRY, *(attribute(PATTERN, p) for p in patterns),
                                         attribute(KIND, kind), attribute(LABEL, label))
