# SPDX-License-Identifier: GPL-2.0
"""The framing that all netlink families share."""

import struct
from collections.abc import Iterator

# From linux/netlink.h
NLMSG_ERROR, NLMSG_DONE = 2, 3
NLM_F_REQUEST, NLM_F_ACK, NLM_F_DUMP, NLM_F_CREATE = 0x1, 0x4, 0x300, 0x400
ATTRIBUTE_TYPE_MASK = 0x3FFF

NLMSGHDR = struct.Struct("IHH8x")


def attribute(kind: int, *parts: bytes) -> bytes:
    value = b"".join(parts)
    return struct.pack("HH", 4 + len(value), kind) + value + bytes(-len(value) % 4)


def attributes(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        size, kind = struct.unpack_from("HH", data, at)
        yield kind & ATTRIBUTE_TYPE_MASK, data[at + 4:at + size]
        at += size + -size % 4


def nested(data: bytes, *path: int) -> bytes:
    """The value of the attribute that `path` leads to, or nothing."""
    for step in path:
        data = next((value for kind, value in attributes(data) if kind == step), b"")
    return data
