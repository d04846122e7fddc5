# SPDX-License-Identifier: GPL-2.0
"""A network device through which a test hands packets to the guest's kernel."""

import fcntl
import os
import struct
from collections.abc import Sequence
from pathlib import Path

from .system import require_guest, run, sysctl

TUNSETIFF = 0x400454CA
IFF_TAP = 0x0002
IFF_NAPI = 0x0010
IFF_NAPI_FRAGS = 0x0020
IFF_NO_PI = 0x1000

OWN_MAC = bytes.fromhex("020000000002")
PEER_MAC = bytes.fromhex("020000000001")
ETHERTYPES = {4: b"\x08\x00", 6: b"\x86\xdd"}
ROUTING_TABLE = "100"


class Tap:
    """Packets sent here pass PREROUTING and, whatever their address, INPUT.

    The guest has no route back, so no reply disturbs a counter. Only a `paged`
    tap can cut a packet into page fragments; only a plain one takes 64 KiB in one piece.
    """

    def __init__(self, name: str = "tap0", paged: bool = True) -> None:
        require_guest()
        self.name = name
        self._paged = paged
        self._families = ["-4", "-6"] if Path("/proc/sys/net/ipv6").exists() else ["-4"]
        if not Path("/dev/net/tun").exists():
            run("modprobe", "tun")
        self._fd = os.open("/dev/net/tun", os.O_RDWR)
        flags = IFF_TAP | IFF_NO_PI | (IFF_NAPI | IFF_NAPI_FRAGS if paged else 0)
        fcntl.ioctl(self._fd, TUNSETIFF, struct.pack("16sH22x", name.encode(), flags))
        self._bring_up()

    def _bring_up(self) -> None:
        sysctl(f"net/ipv4/conf/{self.name}/accept_local", 1)
        sysctl(f"net/ipv4/conf/{self.name}/route_localnet", 1)
        if "-6" in self._families:
            # With no address of its own, the device solicits and announces nothing.
            sysctl(f"net/ipv6/conf/{self.name}/addr_gen_mode", 1)
            sysctl(f"net/ipv6/conf/{self.name}/accept_ra", 0)
        run("ip", "link", "set", "dev", self.name, "address", OWN_MAC.hex(":"), "up")
        for family in self._families:
            run("ip", family, "-batch", "-", stdin=(
                f"route replace local default dev lo table {ROUTING_TABLE}\n"
                f"rule add iif {self.name} lookup {ROUTING_TABLE}\n"
            ))

    def send(self, packet: bytes, cuts: Sequence[int] = (), source: bytes = PEER_MAC) -> None:
        """Deliver an IP packet, with a new page fragment starting at each offset in `cuts`.

        The kernel wants the IP and transport headers before the first cut, at
        most 17 fragments, and none longer than a page.
        """
        if cuts and not self._paged:
            raise ValueError("only a paged tap can cut a packet")
        edges = [0, *cuts, len(packet)]
        if any(start >= end for start, end in zip(edges, edges[1:])):
            raise ValueError(f"cuts must rise, and lie inside the packet: {cuts}")
        blocks = [packet[start:end] for start, end in zip(edges, edges[1:])]
        blocks[0] = OWN_MAC + source + ETHERTYPES[packet[0] >> 4] + blocks[0]
        os.writev(self._fd, blocks)

    def close(self) -> None:
        for family in self._families:
            run("ip", family, "rule", "delete", "iif", self.name, "lookup", ROUTING_TABLE)
        os.close(self._fd)

    def __enter__(self) -> "Tap":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
