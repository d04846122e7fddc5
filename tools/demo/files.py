# SPDX-License-Identifier: GPL-2.0
"""The user's files, as build/demo-read hands them over."""

import os
import struct
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from guestlib.packets import with_checksum
from guestlib.tap import PEER_MAC

from .job import BUILD, Frame

RECORD = struct.Struct("=I6s")
LARGEST_PACKET = 65535


class InputError(Exception):
    """A fault in the user's file, in words for the user."""


@contextmanager
def reading(what: str, variable: str, name: str, notes: list[str]) -> Iterator[IO[bytes]]:
    """The reader's output. What it has to say ends up in `notes`, or in an InputError."""
    with tempfile.TemporaryFile("w+", errors="backslashreplace") as messages:
        with subprocess.Popen([BUILD / "demo-read", what, os.path.expanduser(name)],
                              stdout=subprocess.PIPE, stderr=messages) as reader:
            assert reader.stdout
            yield reader.stdout
        messages.seek(0)
        said = [f"{variable}={line.removeprefix('strmatch: ').rstrip()}" for line in messages]
    if reader.returncode:
        raise InputError("\n".join(said) or f"{variable}: the reader failed")
    notes += said


def read_text(what: str, name: str, notes: list[str]) -> str:
    with reading(what, what.upper(), name, notes) as output:
        return output.read().decode(errors="surrogateescape")


def read_rules(name: str, notes: list[str]) -> tuple[dict[int, str], str]:
    """Text for iptables-restore by IP version, with the file's line numbers; and an interface."""
    interface, *lines, _ = read_text("rules", name, notes).split("\n")
    rules = {int(version): "".join(f"{line[1:] if line[0] == version else ''}\n" for line in lines)
             for version in sorted({line[0] for line in lines} - {"-"})}
    return rules, interface.replace("+", "0") or "eth0"


def mend(packet: bytes) -> bytes:
    """Undo what offloading and a short snapshot length do to the IP header."""
    if packet[0] >> 4 == 6:
        return packet[:4] + struct.pack("!H", len(packet) - 40) + packet[6:]
    header = (packet[0] & 0xF) * 4
    packet = packet[:2] + struct.pack("!H", len(packet)) + packet[4:]
    return with_checksum(packet[:header], 10) + packet[header:]


def read_capture(name: str, notes: list[str]) -> Iterator[Frame]:
    """The capture's IP packets, in a shape that the kernel will accept."""
    too_large = 0
    with reading("packets", "PCAP", name, notes) as output:
        while len(record := output.read(RECORD.size)) == RECORD.size:
            size, sender = RECORD.unpack(record)
            packet = output.read(size)
            if size > LARGEST_PACKET:
                too_large += 1
            else:
                yield Frame(mend(packet), sender if any(sender) else PEER_MAC)
    if too_large:
        notes.append(f"{too_large} left out: over 64 KiB")
