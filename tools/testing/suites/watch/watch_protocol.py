# SPDX-License-Identifier: GPL-2.0
"""A client for strmatch_watch_uapi.h that shares no code with the command."""

import ipaddress
import select
import socket
import struct
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from guestlib.netlink import NLM_F_DUMP, attribute, nested

sys.path.append(str(Path(__file__).parents[1] / "sets"))
import protocol as sets  # noqa: E402

# Written out, so that a change of the header's numbers fails a test.
ADD, DEL, LIST, MONITOR, EVENT = range(1, 6)
(NAME, HELLO, PROTOCOL, PORTS, IF_MARK, IF_MASK, MASK, SET, REPLACE, RESULTS, CAUSES, DROPS,
 CONNECTIONS, BYTES, RESULT, CAUSE, SERVER_NAME, SOURCE, SOURCE_PORT, DESTINATION,
 DESTINATION_PORT, MISSED) = range(1, 23)
NONE, WAITING, UNREADABLE, UNLISTED, FIRST_SET = range(5)
CAUSE_NAMES = "not-tls malformed no-name bad-name too-long no-room no-start unfinished".split()
DROP_NAMES = "syn-data early bad-ack urgent before gap differs no-bytes handshake expired".split()


def string(kind, text):
    return attribute(kind, text.encode() + b"\0")


def u32(kind, value):
    return attribute(kind, struct.pack("I", value))


class Watch(NamedTuple):
    name: str
    sets: tuple
    ports: tuple = ((443, 443),)
    hello: bool = True
    protocol: int = socket.IPPROTO_TCP
    mask: int = 0xf00
    if_mark: tuple = ()

    def pack(self):
        return b"".join([
            string(NAME, self.name), attribute(HELLO) * self.hello,
            attribute(PROTOCOL, bytes([self.protocol])), u32(MASK, self.mask),
            attribute(PORTS, *(struct.pack("HH", *ports) for ports in self.ports)),
            *map(u32, (IF_MARK, IF_MASK), self.if_mark), *(string(SET, s) for s in self.sets)])


class Listed(NamedTuple):
    watch: Watch
    results: Counter
    causes: Counter
    drops: Counter
    connections: int
    bytes: int


class Event(NamedTuple):
    watch: str
    result: int
    source: tuple
    destination: tuple
    name: bytes | None = None
    set: str | None = None
    cause: str | None = None
    missed: int = 0


def counts(names, array):
    return +Counter(dict(zip(names, struct.unpack(f"{len(array) // 8}Q", array), strict=True)))


def read_listed(body):
    fields = list(sets.attributes(body))
    got = dict(fields)
    names = tuple(value[:-1].decode() for kind, value in fields if kind == SET)
    watch = Watch(got[NAME][:-1].decode(), names, tuple(struct.iter_unpack("HH", got[PORTS])),
                  HELLO in got, got[PROTOCOL][0], sets.number(got[MASK]),
                  tuple(sets.number(got[kind]) for kind in (IF_MARK, IF_MASK) if kind in got))
    results = counts(range(FIRST_SET + len(names)), got[RESULTS])
    if not watch.hello:
        return Listed(watch, results, Counter(), Counter(), 0, 0)
    return Listed(watch, results, counts(CAUSE_NAMES, got[CAUSES]), counts(DROP_NAMES, got[DROPS]),
                  sets.number(got[CONNECTIONS]), sets.number(got[BYTES]))


def read_event(body):
    got = dict(sets.attributes(body))
    ends = [(str(ipaddress.ip_address(got[address])), sets.number(got[port]))
            for address, port in ((SOURCE, SOURCE_PORT), (DESTINATION, DESTINATION_PORT))]
    return Event(got[NAME][:-1].decode(), sets.number(got[RESULT]), *ends, got.get(SERVER_NAME),
                 got[SET][:-1].decode() if SET in got else None,
                 CAUSE_NAMES[sets.number(got[CAUSE])] if CAUSE in got else None,
                 sets.number(got.get(MISSED, b"")))


class Watches(sets.Client):
    def __init__(self):
        super().__init__(sets.GENL_ID_CTRL)
        (_, body), = self.ask(sets.CTRL_CMD_GETFAMILY,
                              string(sets.CTRL_ATTR_FAMILY_NAME, "strmatch_watch"))
        self.family = sets.number(nested(body, sets.CTRL_ATTR_FAMILY_ID))

    def add(self, watch, replace=False):
        self.ask(ADD, watch.pack() + attribute(REPLACE) * replace)

    def delete(self, name):
        self.ask(DEL, string(NAME, name))

    def list(self):
        listed = [read_listed(body) for _, body in self.ask(LIST, flags=NLM_F_DUMP)]
        return {each.watch.name: each for each in listed}

    def clear(self):
        for name in self.list():
            self.delete(name)

    def monitor(self, name=None):
        self.ask(MONITOR, string(NAME, name) if name else b"")
        return self

    def events(self):
        """Those that have come."""
        found = []
        while select.select([self.socket], [], [], 0)[0]:
            message = self.socket.recv(4096)
            assert message[sets.NLMSGHDR.size] == EVENT
            found.append(read_event(message[sets.NLMSGHDR.size + 4:]))
        return found


def load_set(name, *patterns):
    with sets.Client() as client:
        client.change(sets.LOAD, name, sets.plain(*patterns))


def destroy_sets():
    with sets.Client() as client:
        for name in client.list(entries=False):
            client.destroy(name)


def tls_pattern(name):
    return b"\0\0" + bytes([len(name)]) + name
