# SPDX-License-Identifier: GPL-2.0
"""A lane is a router in a network namespace of its own, so that rows can take quick turns."""

import ctypes
import math
import os
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from streams import Stream

CLONE_NEWNET = 0x40000000
PARAMETERS = Path("/sys/module/strmatch_feed/parameters")

DEVICES = """link add lan up type dummy
link add wan up mtu 65535 type dummy
address add 192.0.2.1/24 dev wan
route add default via 192.0.2.2
"""

# How each firewall shows its rules, and the counts of packets among them.
SAVED_COUNT = r"(?m)^\[(\d+):\d+\] -A .* -j DROP$"
COUNTERS = {"legacy": ("iptables-legacy-save -c", SAVED_COUNT),
            "nft": ("iptables-nft-save -c", SAVED_COUNT),
            "nftables": ("nft list ruleset", r"counter packets (\d+)")}


class Failure(Exception):
    """Its text is all that the user needs."""


def libc(function: str, *arguments: int | bytes | None) -> None:
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*arguments) < 0:
        raise Failure(f"{function} failed in the guest: {os.strerror(ctypes.get_errno())}")


def run(command: str, text: str = "") -> str:
    done = subprocess.run(command.split(), input=text, capture_output=True, text=True)
    if done.returncode:
        raise Failure(f"'{command}' failed in the guest:\n{done.stderr.strip()}")
    return done.stdout


@dataclass
class Lane:
    """Its rules count the listed packets, and with `drops` they drop them too."""

    name: str
    firewall: str | None = None
    drops: bool = True
    fed: int = 0
    listed: int = 0
    namespace: int = field(init=False)

    def open(self) -> "Lane":
        """Commands then act on this lane, until another is opened or fed."""
        libc("unshare", CLONE_NEWNET)
        self.namespace = os.open("/proc/self/ns/net", os.O_RDONLY)
        run("ip -batch -", DEVICES)
        Path("/proc/sys/net/ipv4/ip_forward").write_text("1")
        return self

    def feed(self, stream: Stream) -> float:
        """Returns the nanoseconds for a packet."""
        libc("setns", self.namespace, CLONE_NEWNET)
        (PARAMETERS / "paged").write_text(str(int(stream.paged)))
        Path("/proc/strmatch_feed").write_bytes(stream.data)
        self.fed += stream.packets
        self.listed += stream.listed
        return int((PARAMETERS / "ns").read_text()) / stream.packets

    def check(self) -> None:
        libc("setns", self.namespace, CLONE_NEWNET)
        shown = ""
        count = SAVED_COUNT
        if self.firewall:
            command, count = COUNTERS[self.firewall]
            shown = run(command)
        sent = Path("/proc/self/net/dev").read_text().split("wan:")[1].split()[9]
        self.compare(sum(map(int, re.findall(count, shown))), int(sent))

    def compare(self, counted: int, forwarded: int) -> None:
        passing = self.fed - self.drops * self.listed
        if (counted, forwarded) != (self.listed, passing):
            raise Failure(f"wrong answer: {self.name}: of {self.fed} packets, the rules counted "
                          f"{counted} and {forwarded} were forwarded, not {self.listed} and "
                          f"{passing}")


@dataclass
class Cell:
    """One figure, and its place in the results."""

    table: str
    row: str
    column: str
    lane: Lane
    stream: Stream
    ns: float = math.inf

    def take_turn(self) -> None:
        """The first pass fills the caches."""
        self.ns = min(self.ns, self.lane.feed(self.stream), self.lane.feed(self.stream))
