# SPDX-License-Identifier: GPL-2.0
"""Builds packets, frames and capture files."""
import struct

from guestlib.packets import with_checksum

ETHERNET, RAW_IP, COOKED, COOKED2, LOOPBACK, WIFI = 1, 101, 113, 276, 0, 105
PPP, NFLOG, RADIOTAP, USB = 9, 239, 127, 189
TCP, UDP = 6, 17
ARP = b"\xff" * 12 + b"\x08\x06" + b"needle".ljust(46)


def udp(payload):
    return struct.pack("!HHHH", 4000, 9, 8 + len(payload), 0) + payload


def tcp(payload, options=b""):
    return struct.pack("!HHIIBBHHH", 4000, 80, 1, 1, (5 + len(options) // 4) << 4, 0x18, 512,
                       0, 0) + options + payload


def ipv4(body, protocol=UDP, options=b"", fragment=0, length=None):
    size = 20 + len(options)
    header = struct.pack("!BBHHHBBH4B4B", 0x40 | size // 4, 0,
                         size + len(body) if length is None else length, 1, fragment, 64,
                         protocol, 0, 192, 0, 2, 1, 192, 0, 2, 2) + options
    return with_checksum(header, 10) + body


def ipv6(body, protocol=UDP):
    address = bytes.fromhex("20010db8").ljust(15, b"\0")
    return struct.pack("!IHBB", 6 << 28, len(body), protocol, 64) + \
        address + b"\1" + address + b"\2" + body


def ethertype(packet):
    return b"\x86\xdd" if packet[0] >> 4 == 6 else b"\x08\x00"


def ethernet(packet, tags=b""):
    return b"\xff" * 6 + b"\2\0\0\0\0\1" + tags + ethertype(packet) + packet


def pcap(frames, link=RAW_IP, order="<", magic=0xa1b2c3d4, snap=262144):
    return struct.pack(order + "IHHiIII", magic, 2, 4, 0, 0, snap, link) + b"".join(
        struct.pack(order + "IIII", 0, 0, len(frame[:snap]), len(frame)) + frame[:snap]
        for frame in frames)


def block(kind, body, order="<"):
    body += bytes(-len(body) % 4)
    size = struct.pack(order + "I", len(body) + 12)
    return struct.pack(order + "I", kind) + size + body + size


def section(*interfaces, order="<"):
    """The start of a pcapng file. An interface is a link type and a snapshot length."""
    return block(0x0a0d0d0a, struct.pack(order + "IHHq", 0x1a2b3c4d, 1, 0, -1), order) + b"".join(
        block(1, struct.pack(order + "HxxI", *interface), order) for interface in interfaces)


def packet_block(frame, interface=0, order="<", lost=0):
    header = struct.pack(order + "5I", interface, 0, 0, len(frame), len(frame) + lost)
    return block(6, header + frame, order)


def pcapng(frames, link=RAW_IP, order="<"):
    return section((link, 0), order=order) + b"".join(
        packet_block(frame, order=order) for frame in frames)


def datagrams(payloads):
    """A capture in which each payload starts at offset 28."""
    return pcap([ipv4(udp(payload)) for payload in payloads])
