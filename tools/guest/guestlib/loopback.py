# SPDX-License-Identifier: GPL-2.0
"""Datagrams from the guest to itself."""

import socket

from .system import require_guest

PATIENCE = 120
# From linux/in.h
IP_MTU_DISCOVER, IP_PMTUDISC_DO = 10, 2


def send(*payloads: bytes, port: int = 5060) -> None:
    """Each has passed OUTPUT and INPUT, once, when this returns. No rule may drop it.

    The kernel may deliver a datagram after sendto() has returned. If the socket were closed
    by then, an ICMP error would take the payload past the rules a second time.
    """
    require_guest()
    with socket.socket(type=socket.SOCK_DGRAM) as own:
        own.bind(("127.0.0.1", port))
        # This makes the IP ID zero. A random one would now and then hold a short pattern.
        own.setsockopt(socket.IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DO)
        own.settimeout(PATIENCE)
        for payload in payloads:
            own.sendto(payload, ("127.0.0.1", port))
            own.recv(1)
