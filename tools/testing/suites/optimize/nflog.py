# SPDX-License-Identifier: GPL-2.0
"""Receives what -j NFLOG logs to group 0."""

import socket
import struct

from guestlib.netlink import attribute, attributes
from guestlib.system import require_guest

NETLINK_NETFILTER = 12
REQUEST_WITH_ACK = 5
MESSAGE_CONFIG = 0x401
CONFIG_COMMAND, CONFIG_MODE, CONFIG_THRESHOLD = 1, 2, 5
COMMAND_BIND, COPY_PACKET = 1, 2
MARK, PAYLOAD, PREFIX = 2, 9, 10
HEADER = struct.Struct("=IHHII")
FAMILY_HEADER = 4

# The prefix, the packet's mark, and its bytes.
Line = tuple[str, int, bytes]


class Log:
    """Each line comes at once and alone, so it is there when its packet has been sent."""

    def __init__(self) -> None:
        require_guest()
        self._socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_NETFILTER)
        body = (bytes(FAMILY_HEADER) + attribute(CONFIG_COMMAND, bytes([COMMAND_BIND]))
                + attribute(CONFIG_MODE, struct.pack("!IBx", 0xFFFF, COPY_PACKET))
                + attribute(CONFIG_THRESHOLD, struct.pack("!I", 1)))
        self._socket.send(
            HEADER.pack(HEADER.size + len(body), MESSAGE_CONFIG, REQUEST_WITH_ACK, 0, 0) + body)
        error, = struct.unpack_from("=i", self._socket.recv(4096), HEADER.size)
        if error:
            raise OSError(-error, "cannot listen to NFLOG")
        self._socket.setblocking(False)

    def read(self) -> list[Line]:
        """The lines since the last call."""
        lines: list[Line] = []
        while True:
            try:
                message = self._socket.recv(8192)
            except BlockingIOError:
                return lines
            size, *_ = HEADER.unpack_from(message)
            found = dict(attributes(message[HEADER.size + FAMILY_HEADER:size]))
            lines.append((found[PREFIX].rstrip(b"\0").decode(),
                          int.from_bytes(found.get(MARK, b""), "big"), found[PAYLOAD]))

    def close(self) -> None:
        self._socket.close()
