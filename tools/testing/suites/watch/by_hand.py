# SPDX-License-Identifier: GPL-2.0
"""A TCP client that sends what it likes, and decides what reaches the server behind the router."""

import itertools
import select
import socket
import struct
from typing import NamedTuple

from guestlib.packets import Flow
from guestlib.payloads import extension
from router import ALLOW_LIST, NO_RULE, PATIENCE, SHOWN, RouterCase, address

FIN, SYN, RST, PSH, ACK, URG = 1, 2, 4, 8, 0x10, 0x20
PADDING = 21
source_ports = itertools.count(10000)


def padding(size):
    return extension(PADDING, bytes(size))


def name_in(stream):
    """The name in a stream's first hello, b"" if it has none, or None if that is not whole."""
    message = b""
    while len(stream) > 5:
        size = int.from_bytes(stream[3:5], "big")
        message, stream = message + stream[5:5 + size], stream[5 + size:]
    if len(message) < 4 + int.from_bytes(message[1:4], "big"):
        return None
    rest = message[38:]
    for size in (1, 2, 1):
        rest = rest[size + int.from_bytes(rest[:size], "big"):]
    rest = rest[2:]
    while rest and rest[:2] != b"\0\0":
        rest = rest[4 + int.from_bytes(rest[2:4], "big"):]
    return rest[9:9 + int.from_bytes(rest[7:9], "big")]


class Segment(NamedTuple):
    ports: tuple
    seq: int
    ack: int
    flags: int
    data: bytes
    hops: int


def read_segment(packet):
    """Or None, if this is no plain TCP."""
    protocol, hops, tcp = ((packet[9], packet[8], packet[20:]) if packet[0] >> 4 == 4 else
                           (packet[6], packet[7], packet[40:]))
    if protocol != socket.IPPROTO_TCP:
        return None
    *ports, seq, ack, size, flags = struct.unpack_from("!HHIIBB", tcp)
    return Segment(tuple(ports), seq, ack, flags, tcp[size // 16 * 4:], hops)


class Connection:
    """Offsets count from the first byte of data. `mark` is that of the last segment that passed."""

    def __init__(self, case, port=ALLOW_LIST, version=4, first=1000, host=2, source_port=None):
        self.network, self.listener = case.network, case.listeners[port]
        self.flow = Flow(address(version, 3, host), address(version, 4, 2))
        self.ports = source_port or next(source_ports), port
        self.first, self.ack = first, 0
        self.replies, self.held, self.holds = [], [], False
        self.mark = self.passed = self.accepted = None
        self.stream = b""
        case.addCleanup(self.hang_up)

    def packet(self, offset, data=b"", flags=ACK, urgent=0):
        header = struct.pack("!HHIIBBHHH", *self.ports, (self.first + offset) % 2**32,
                             self.ack if flags & ACK else 0, 5 << 4, flags, 65535, 0, urgent)
        return self.flow._transport(socket.IPPROTO_TCP, header + data, 16)

    def as_server(self, offset):
        """The server's packet that would acknowledge all before this offset."""
        header = struct.pack("!HHIIBBHI", *self.ports[::-1], self.ack,
                             (self.first + offset) % 2**32, 5 << 4, ACK, 65535, 0)
        return Flow(self.flow.destination, self.flow.source)._transport(socket.IPPROTO_TCP,
                                                                        header, 16)

    def carry(self, *packets, arrives=True):
        """Returns whether the router let anything pass. Unless it `arrives`, that expires."""
        for packet in packets:
            self.network.near.write(packet)
        passed = self.network.far.read()
        for packet in passed:
            self.passed = read_segment(packet)
            self.mark = self.passed and self.passed.hops - SHOWN
            if arrives:
                self.network.end.write(packet)
        self.collect()
        return bool(passed)

    def collect(self):
        """Unless the wire `holds` them, the server's packets go back through the router."""
        self.held += [packet for packet in self.network.end.read()
                      if (segment := read_segment(packet)) and segment.ports[0] == self.ports[1]]
        while self.held and not self.holds:
            self.network.far.write(self.held.pop(0))
        for segment in map(read_segment, self.network.near.read()):
            if segment and segment.ports == self.ports[::-1]:
                self.replies.append(segment)
                if segment.flags & SYN:
                    self.ack = (segment.seq + 1) % 2**32

    def send(self, offset, data=b"", flags=ACK, arrives=True, urgent=0):
        return self.carry(self.packet(offset, data, flags, urgent), arrives=arrives)

    def syn(self, data=b"", arrives=True):
        return self.send(-1, data, SYN, arrives)

    def open(self):
        assert self.syn() and self.replies[-1].flags == SYN | ACK, self.replies
        assert self.send(0)
        return self

    def wait_for_ack(self, offset):
        while not any(reply.ack == (self.first + offset) % 2**32 for reply in self.replies):
            assert select.select([self.network.end], [], [], PATIENCE)[0]
            self.collect()

    def server_read(self):
        """The oracle: all that the server's program has got."""
        while not self.accepted and select.select([self.listener], [], [], 0)[0]:
            self.accepted, _ = self.listener.accept()
        try:
            while self.accepted and (more := self.accepted.recv(1 << 16, socket.MSG_DONTWAIT)):
                self.stream += more
        except (BlockingIOError, ConnectionResetError):
            pass
        return self.stream

    def hang_up(self):
        """The server forgets the connection, and nobody learns of it."""
        self.server_read()
        if self.accepted:
            self.accepted.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.accepted.close()
            self.network.end.read()
        self.accepted, self.stream = None, b""


class ByHandCase(RouterCase):
    def setUp(self):
        super().setUp()
        self.listeners = {port: self.enterContext(self.network.listen(port))
                          for port in range(ALLOW_LIST, NO_RULE + 2)}

    def connect(self, *arguments, **options):
        return Connection(self, *arguments, **options).open()
