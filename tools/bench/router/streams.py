# SPDX-License-Identifier: GPL-2.0
"""Packets for strmatch_feed.ko, and what a firewall must do with them."""

import socket
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

RECORD = struct.Struct("=HBB")  # struct feed_record
IP_HEADER = 20
SMALL = 128

# The bits of an answer, as in router_cases.c.
IN_SEGMENT, IN_PAYLOAD = 1, 2

SYN, RST, ACK = 2, 4, 16
HELLO_SIZE, FULL_SEGMENT = 1900, 1448


class Packet(NamedTuple):
    """A record with its segment. A rule must count it if it is listed."""

    record: bytes
    listed: bool = False


@dataclass
class Stream:
    data: bytes
    packets: int
    listed: int
    paged: bool

    @classmethod
    def of(cls, packets: list[Packet], paged: bool = False) -> "Stream":
        return cls(b"".join(packet.record for packet in packets), len(packets),
                   sum(packet.listed for packet in packets), paged)


def read_records(path: Path) -> list[bytes]:
    data, at, records = path.read_bytes(), 0, []
    while at < len(data):
        records.append(data[at:at + RECORD.size + RECORD.unpack_from(data, at)[0]])
        at += len(records[-1])
    return records


def answered(case: Path, traffic: list[bytes], bit: int) -> tuple[list[Packet], list[Packet]]:
    """The traffic and the probes, as the references judge them by the list of this case."""
    records = traffic + read_records(case.with_suffix(".probes"))
    packets = [Packet(record, bool(answer & bit)) for record, answer
               in zip(records, case.with_suffix(".answers").read_bytes(), strict=True)]
    return packets[:len(traffic)], packets[len(traffic):]


def small(packets: list[Packet]) -> list[Packet]:
    return [each for each in packets if len(each.record) - RECORD.size + IP_HEADER <= SMALL]


def thinned(packets: list[Packet], most: int) -> list[Packet]:
    """At most so many, in their order, and with the sizes of all."""
    if most >= len(packets):
        return packets
    by_size = sorted(range(len(packets)), key=lambda index: len(packets[index].record))
    picks = (by_size[(2 * n + 1) * len(packets) // (2 * most)] for n in range(most))
    return [packets[index] for index in sorted(picks)]


def client_hello(host: bytes) -> bytes:
    """One record of HELLO_SIZE bytes. The name follows a long extension, as it may a key share."""
    def sized(width: int, body: bytes) -> bytes:
        return len(body).to_bytes(width, "big") + body

    def padded(size: int) -> bytes:
        extensions = (b"\0\x15" + sized(2, bytes(size)) +
                      b"\0\0" + sized(2, sized(2, b"\0" + sized(2, host))))
        body = b"\3\3" + bytes(32) + sized(1, bytes(32)) + sized(2, b"\x13\1") + sized(1, b"\0")
        return b"\x16\3\1" + sized(2, b"\1" + sized(3, body + sized(2, extensions)))

    return padded(HELLO_SIZE - len(padded(0)))


@dataclass
class Connection:
    """One to port 443. If it is listed, so is each packet from the hello's last byte on."""

    port: int
    host: bytes
    listed: bool

    def segment(self, reply: bool, flags: int, seq: int, ack: int, data: bytes = b"") -> Packet:
        ports = (443, self.port) if reply else (self.port, 443)
        tcp = struct.pack("!HHIIBBH4x", *ports, seq, ack, 5 << 4, flags, 65535) + data
        judged = (ack if reply else seq + len(data)) > HELLO_SIZE
        return Packet(RECORD.pack(len(tcp), socket.IPPROTO_TCP, reply) + tcp,
                      self.listed and judged)

    def opening(self) -> list[Packet]:
        hello = client_hello(self.host)
        return [self.segment(False, SYN, 0, 0), self.segment(True, SYN | ACK, 0, 1),
                self.segment(False, ACK, 1, 1),
                *(self.segment(False, ACK, 1 + at, 1, hello[at:at + FULL_SEGMENT])
                  for at in range(0, HELLO_SIZE, FULL_SEGMENT)),
                self.segment(True, ACK, 1, 1 + HELLO_SIZE)]

    def download(self) -> list[Packet]:
        return [self.segment(True, ACK, 1, 1 + HELLO_SIZE, bytes(FULL_SEGMENT)),
                self.segment(False, ACK, 1 + HELLO_SIZE, 1 + FULL_SEGMENT)]

    def lifetime(self) -> list[Packet]:
        """The reset lets the next pass use the same port."""
        return [*self.opening(), self.segment(False, RST, 1 + HELLO_SIZE, 0)]
