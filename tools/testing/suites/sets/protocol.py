# SPDX-License-Identifier: GPL-2.0
"""A client for strmatch_uapi.h that shares no code with the command, and can break the rules."""

import os
import socket
import struct
from typing import NamedTuple

from guestlib.netlink import (NLMSGHDR, NLMSG_DONE, NLMSG_ERROR, NLM_F_ACK, NLM_F_DUMP,
                              NLM_F_REQUEST, attribute, attributes, nested)
from guestlib.system import require_guest

NETLINK_GENERIC, SOL_NETLINK, NETLINK_CAP_ACK, NETLINK_EXT_ACK = 16, 270, 10, 11
NLMSGERR_ATTR_MSG, NLA_F_NESTED, SO_SNDBUFFORCE = 1, 0x8000, 32
GENL_ID_CTRL, CTRL_CMD_GETFAMILY, CTRL_ATTR_FAMILY_ID, CTRL_ATTR_FAMILY_NAME = 16, 3, 1, 2

# Written out, so that a change of the header's numbers fails a test.
LOAD, ADD, DEL, COMMIT, DESTROY, LIST, ENTRIES = range(1, 8)
(A_NAME, A_PART, A_COUNTERS, A_ENTRY, A_WITH_ENTRIES, A_ENTRIES, A_PATTERNS, A_MEMORY, A_RULES,
 A_APPLIED, A_SKIPPED, A_FIRST_SKIPPED, A_WITH_HOSTS, A_HOSTS, A_EXCEPTIONS) = range(2, 17)
PATTERN, KIND, LABEL, HITS, HOST, FIELD, FLAGS = range(2, 9)
DNS, TLS, HTTP = range(1, 4)
SELF, BELOW, ALL, EXCEPT = range(1, 5)

ENTRIES_IN_A_PART = 500


class Entry(NamedTuple):
    patterns: tuple
    kind: int = 0
    label: bytes = b""

    def pack(self):
        return attribute(A_ENTRY | NLA_F_NESTED, *(attribute(PATTERN, p) for p in self.patterns),
                         attribute(KIND, bytes([self.kind])), attribute(LABEL, self.label))


class Host(NamedTuple):
    name: bytes
    field: int
    flags: int = ALL
    label: bytes = b""

    def pack(self, more=b""):
        return attribute(A_ENTRY | NLA_F_NESTED, attribute(HOST, self.name),
                         attribute(FIELD, bytes([self.field])),
                         attribute(FLAGS, bytes([self.flags])),
                         attribute(KIND, bytes([self.field])), attribute(LABEL, self.label), more)


class Listed(NamedTuple):
    size: int
    patterns: int
    memory: int
    rules: int
    counters: bool
    entries: list
    hits: list
    hosts: int = 0
    exceptions: int = 0


def plain(*patterns):
    """An entry for each pattern."""
    return [Entry((pattern,)) for pattern in patterns]


def numbered(first, count, width=1):
    """Packed entries of `width` patterns, of 8 digits each: quick enough for millions."""
    one = attribute(A_ENTRY | NLA_F_NESTED, attribute(PATTERN, b"########") * width)
    template = one.replace(b"%", b"%%").replace(b"########", b"%08d")
    return template * count % tuple(range(first, first + count * width))


def name_attribute(name):
    return attribute(A_NAME, os.fsencode(name) + b"\0")


def part_attribute(number):
    return attribute(A_PART, struct.pack("I", number))


def number(value):
    return int.from_bytes(value, "little")


def read_listing(replies):
    sets = {}
    for command, body in replies:
        if command == LIST:
            got = dict(attributes(body))
            listed = sets[got[A_NAME][:-1].decode()] = Listed(
                *(number(got[kind]) for kind in (A_ENTRIES, A_PATTERNS, A_MEMORY, A_RULES)),
                A_COUNTERS in got, [], [],
                *(number(got[kind]) for kind in (A_HOSTS, A_EXCEPTIONS) if kind in got))
            continue
        for _, nest in attributes(body):
            fields = list(attributes(nest))
            got = dict(fields)
            label = got.get(LABEL, b"")
            listed.entries.append(
                Host(got[HOST], number(got[FIELD]), number(got[FLAGS]), label) if HOST in got else
                Entry(tuple(value for kind, value in fields if kind == PATTERN),
                      number(got[KIND]), label))
            if HITS in got:
                listed.hits.append(number(got[HITS]))
    return sets


class Client:
    """One socket. A refusal is an OSError, whose text is the kernel's if it gave one."""

    def __init__(self, family=None, name="strmatch"):
        require_guest()
        self.socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_GENERIC)
        self.socket.setsockopt(SOL_NETLINK, NETLINK_CAP_ACK, 1)
        self.socket.setsockopt(SOL_NETLINK, NETLINK_EXT_ACK, 1)
        self.parts = 0
        self.family = family or GENL_ID_CTRL
        if not family:
            (_, body), = self.ask(CTRL_CMD_GETFAMILY,
                                  attribute(CTRL_ATTR_FAMILY_NAME, name.encode() + b"\0"))
            self.family = number(nested(body, CTRL_ATTR_FAMILY_ID))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def allow_large_parts(self):
        self.socket.setsockopt(socket.SOL_SOCKET, SO_SNDBUFFORCE, 8 << 20)

    def message(self, command, body=b"", flags=NLM_F_ACK):
        header = NLMSGHDR.pack(NLMSGHDR.size + 4 + len(body), self.family, NLM_F_REQUEST | flags)
        return header + bytes([command, 1, 0, 0]) + body

    def replies(self):
        """Each reply's command and attributes, up to the ACK or the dump's end."""
        data = b""
        while True:
            data = data or self.socket.recv(1 << 15)
            size, kind, _ = NLMSGHDR.unpack_from(data)
            body, data = data[NLMSGHDR.size:size], data[size + -size % 4:]
            if kind not in (NLMSG_ERROR, NLMSG_DONE):
                yield body[0], body[4:]
            elif error := -struct.unpack_from("i", body)[0]:
                extras = body[4 + NLMSGHDR.size * (kind == NLMSG_ERROR):]
                said = nested(extras, NLMSGERR_ATTR_MSG).rstrip(b"\0").decode()
                raise OSError(error, said or os.strerror(error))
            else:
                return

    def ask(self, command, body=b"", flags=NLM_F_ACK):
        self.socket.send(self.message(command, body, flags))
        return list(self.replies())

    def next_part(self):
        self.parts += 1
        return part_attribute(self.parts - 1)

    def send_part(self, command, name, packed=b""):
        try:
            self.ask(command, self.next_part() + name_attribute(name) + packed)
        except OSError:
            self.parts = 0
            raise

    def stage(self, command, name, entries, counters=False):
        for at in range(0, len(entries) or 1, ENTRIES_IN_A_PART):
            self.send_part(command, name, attribute(A_COUNTERS) * counters + b"".join(
                entry.pack() for entry in entries[at:at + ENTRIES_IN_A_PART]))

    def stage_empty_sets(self, count):
        """Begin a change that loads s0, s1 and so on, 1,024 at a time and with no ACKs."""
        for first in range(0, count, 1024):
            self.socket.send(b"".join(
                self.message(LOAD, part_attribute(n) + name_attribute(f"s{n}"), 0)
                for n in range(first, first + 1024)))
        self.parts = count

    def commit(self):
        """Entries applied, entries skipped, and the place of the first skipped one or None."""
        parts, self.parts = self.parts, 0
        (_, body), = self.ask(COMMIT, part_attribute(parts))
        got = {kind: number(value) for kind, value in attributes(body)}
        return got[A_APPLIED], got[A_SKIPPED], got.get(A_FIRST_SKIPPED)

    def change(self, command, name, entries, counters=False):
        self.stage(command, name, entries, counters)
        return self.commit()

    def destroy(self, name):
        self.ask(DESTROY, name_attribute(name))

    def begin_dump(self, name=None, entries=True, hosts=False):
        body = ((name_attribute(name) if name else b"") + attribute(A_WITH_ENTRIES) * entries
                + attribute(A_WITH_HOSTS) * hosts)
        self.socket.send(self.message(LIST, body, NLM_F_DUMP))

    def list(self, name=None, entries=True, hosts=False):
        self.begin_dump(name, entries, hosts)
        return read_listing(self.replies())

    def get(self, name, entries=True):
        return self.list(name, entries)[name]
