# SPDX-License-Identifier: GPL-2.0
"""Build IPv4 and IPv6 packets. (Scapy takes too long to start under emulation.)"""

import itertools
import socket
import struct
from dataclasses import dataclass

UDP_HEADER = 8
TCP_HEADER = 20
TCP_PSH_ACK = 0x18
MORE_FRAGMENTS = 0x2000

_datagram_ids = itertools.count(1)


def checksum(data: bytes) -> bytes:
    """The Internet checksum, never zero."""
    # 2**16 is 1 modulo 0xFFFF, so the remainder is the sum of the 16-bit words.
    words = int.from_bytes(data + bytes(len(data) % 2), "big")
    return struct.pack("!H", 0xFFFF - words % 0xFFFF)


def with_checksum(data: bytes, offset: int, pseudo_header: bytes = b"") -> bytes:
    """Fill in the checksum field at `offset`."""
    before, after = data[:offset], data[offset + 2:]
    return before + checksum(pseudo_header + before + bytes(2) + after) + after


@dataclass(frozen=True)
class Flow:
    """Makes the IP packets that go from one address to another."""

    source: str
    destination: str

    @property
    def version(self) -> int:
        return 6 if ":" in self.source else 4

    @property
    def header_size(self) -> int:
        """The length of the IP header, where --from and --to start counting."""
        return 40 if self.version == 6 else 20

    def udp(self, payload: bytes, port: int = 5060) -> bytes:
        header = struct.pack("!HHHH", 40000, port, UDP_HEADER + len(payload), 0)
        return self._transport(socket.IPPROTO_UDP, header + payload, 6)

    def tcp(self, payload: bytes, port: int = 80) -> bytes:
        """A data segment. With PSH set, GRO does not join it to the next."""
        header = struct.pack("!HHIIBBHI", 40000, port, 1, 1, 5 << 4, TCP_PSH_ACK, 65535, 0)
        return self._transport(socket.IPPROTO_TCP, header + payload, 16)

    def fragments(self, packet: bytes, size: int) -> list[bytes]:
        """Cut one of this flow's packets into IP fragments of `size` data bytes."""
        if size <= 0 or size % 8:
            raise ValueError(f"a fragment holds a multiple of 8 bytes, not {size}")
        protocol = packet[6 if self.version == 6 else 9]
        data = packet[self.header_size:]
        ident = next(_datagram_ids) & 0xFFFF
        pieces = []
        for start in range(0, len(data), size):
            piece, more = data[start:start + size], start + size < len(data)
            if self.version == 6:
                header = struct.pack("!BxHI", protocol, start | more, ident)
                pieces.append(self._ip(socket.IPPROTO_FRAGMENT, header + piece))
            else:
                pieces.append(self._ip(protocol, piece, ident, start // 8 | more * MORE_FRAGMENTS))
        return pieces

    def _addresses(self) -> bytes:
        family = socket.AF_INET6 if self.version == 6 else socket.AF_INET
        return socket.inet_pton(family, self.source) + socket.inet_pton(family, self.destination)

    def _transport(self, protocol: int, segment: bytes, checksum_offset: int) -> bytes:
        # The two versions lay the pseudo-header out differently, but its sum is the same.
        pseudo_header = self._addresses() + struct.pack("!HH", protocol, len(segment))
        return self._ip(protocol, with_checksum(segment, checksum_offset, pseudo_header))

    def _ip(self, protocol: int, data: bytes, ident: int = 0, fragment: int = 0) -> bytes:
        if self.version == 6:
            header = struct.pack("!IHBB", 6 << 28, len(data), protocol, 64)
            return header + self._addresses() + data
        header = struct.pack("!BxHHHBBxx", 0x45, 20 + len(data), ident, fragment, 64, protocol)
        return with_checksum(header + self._addresses(), 10) + data


IPV4 = Flow("192.0.2.1", "192.0.2.2")
IPV6 = Flow("2001:db8::1", "2001:db8::2")
