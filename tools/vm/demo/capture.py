# SPDX-License-Identifier: GPL-2.0
"""Take the IP packets out of a capture, in a shape that the kernel will accept."""

import gzip
import io
import logging
import struct
import zlib
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

from scapy.config import conf
from scapy.contrib import mpls
from scapy.error import Scapy_Exception
from scapy.layers import dot11, inet, inet6, l2, ppp
from scapy.packet import Packet
from scapy.utils import RawPcapReader

from guestlib.packets import with_checksum
from guestlib.tap import PEER_MAC

from .job import Frame, InputError

GZIP_MAGIC = b"\x1f\x8b"
LARGEST_PACKET = 65535
# The upper bits of a pcap file's link type tell of frame check sequences.
LINK_TYPE_MASK = 0xFFFF
# Importing these makes scapy know their headers.
LINK_LAYERS = (dot11, l2, mpls, ppp)

NOT_IP = "left out: not IP, or encrypted"
MALFORMED = "left out: a broken IP header, or over 64 KiB"
CUT_SHORT = "cut short when captured: what is missing cannot match"


class WholeReads:
    """A stream that tells a file's end from a record's, which scapy does not."""

    def __init__(self, stream: io.BufferedIOBase) -> None:
        self.stream = stream
        self.ended = False

    def read(self, size: int) -> bytes:
        data = self.stream.read(size)
        if self.ended or 0 < len(data) < size:
            raise OSError("it ends in the middle of a record")
        self.ended = size > 0 and not data
        return data


def next_record(reader: RawPcapReader) -> Any:
    """Iterating over the reader would cut each frame at 64 KiB, link header included."""
    try:
        return reader._read_packet(size=2 * LARGEST_PACKET)
    except EOFError:
        return None


def records(file: io.BufferedReader) -> Iterator[tuple[int, bytes]]:
    """Each frame of a pcap or pcapng file, gzipped or not, with its link type."""
    if not file.peek(1):
        raise InputError("it is empty")
    stream = WholeReads(gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP_MAGIC else file)
    count = 0
    try:
        reader = RawPcapReader(stream)
        for data, about in iter(partial(next_record, reader), None):
            if stream.ended:
                raise OSError("it ends in the middle of a record")
            count += 1
            link_type = about.linktype if hasattr(about, "linktype") else reader.linktype
            yield link_type & LINK_TYPE_MASK, data
        if not stream.ended:
            raise OSError("a block is malformed")
    except Scapy_Exception as error:
        raise InputError("it is not a pcap or pcapng capture, plain or gzipped") from error
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"it is damaged after {count} packets: {error}\n"
                         "To keep those, run: tcpdump -r FILE -w mended.pcap") from error


def network_layer(link_type: int, data: bytes) -> Frame | None:
    """Strip the link's headers: Ethernet, VLAN, PPPoE, Linux's cooked ones and so on."""
    if link_type not in conf.l2types.num2layer:
        raise InputError(f"its link type, {link_type}, is not one that can be replayed")
    try:
        frame: Packet = conf.l2types.num2layer[link_type](data)
    except (struct.error, IndexError):
        return None
    source = data[6:12] if isinstance(frame, l2.Ether) else PEER_MAC
    for layer in frame.iterpayloads():
        if isinstance(layer, (inet.IP, inet6.IPv6)):
            return Frame(layer.original, source)
    return None


def mend(packet: bytes, notes: Counter[str]) -> bytes | None:
    """Undo what offloading and a short snapshot length do to the IP header."""
    version = packet[0] >> 4
    header = 40 if version == 6 else (packet[0] & 0xF) * 4
    field, uncounted = (4, 40) if version == 6 else (2, 0)
    stated = int.from_bytes(packet[field:field + 2], "big")
    # Segmentation offload leaves the length zero.
    length = stated + uncounted if stated else len(packet)
    if version not in (4, 6) or not 20 <= header <= min(length, len(packet)) <= LARGEST_PACKET:
        notes[MALFORMED] += 1
        return None
    if length > len(packet):
        notes[CUT_SHORT] += 1
    packet = packet[:length]
    packet = packet[:field] + struct.pack("!H", len(packet) - uncounted) + packet[field + 2:]
    return packet if version == 6 else with_checksum(packet[:header], 10) + packet[header:]


def frames(file: io.BufferedReader, notes: Counter[str]) -> Iterator[Frame]:
    """The capture's IP packets. `notes` counts those that are left out or incomplete."""
    logging.getLogger("scapy").setLevel(logging.ERROR)
    # What IP carries is not needed, and taking it apart is slow.
    inet.IP.payload_guess = []
    inet6.IPv6.guess_payload_class = lambda *_: conf.raw_layer
    for link_type, data in records(file):
        frame = network_layer(link_type, data)
        if not frame:
            notes[NOT_IP] += 1
        elif packet := mend(frame.packet, notes):
            yield frame._replace(packet=packet)
