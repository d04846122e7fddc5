# SPDX-License-Identifier: GPL-2.0
"""Take the IP packets out of a capture, in a shape that the kernel will accept."""

import gzip
import io
import logging
import struct
import zlib
from collections import Counter
from collections.abc import Iterator

from scapy.config import conf
from scapy.contrib import mpls
from scapy.error import Scapy_Exception
from scapy.layers import dot11, inet, inet6, l2, ppp
from scapy.packet import Packet, bind_bottom_up
from scapy.utils import RawPcapReader

from guestlib.packets import with_checksum
from guestlib.tap import PEER_MAC

from .job import Frame, InputError

GZIP_MAGIC = b"\x1f\x8b"
PCAPNG_SECTION = b"\n\r\r\n"
LARGEST_RECORD = 16 << 20
LARGEST_PACKET = 65535
# The upper bits of a pcap file's link type tell of frame check sequences.
LINK_TYPE_MASK = 0xFFFF
# Importing these makes scapy know their headers.
LINK_LAYERS = (dot11, l2, mpls, ppp)
# A loopback header holds the address family as the capturing system numbers it.
BSD_FAMILIES = {2: inet.IP, 24: inet6.IPv6, 28: inet6.IPv6, 30: inet6.IPv6}

NOT_IP = "left out: not IP, or encrypted"
MALFORMED = "left out: a broken IP header, or over 64 KiB"
CUT_SHORT = "cut short when captured: what is missing cannot match"


class WholeReads:
    """A stream on which a short read is an error. Scapy would take it for the end."""

    def __init__(self, stream: io.BufferedIOBase) -> None:
        self.stream = stream
        self.ahead = stream.read(len(PCAPNG_SECTION))

    def read(self, size: int) -> bytes:
        if not 0 <= size <= LARGEST_RECORD:
            raise OSError("a record's length is absurd")
        data = self.ahead + self.stream.read(size)
        if len(data) < size:
            raise OSError("it ends in the middle of a record")
        self.ahead = data[size:]
        return data[:size]


def records(file: io.BufferedReader) -> Iterator[tuple[int, bytes]]:
    """Each frame of a pcap or pcapng file, gzipped or not, with its link type.

    Scapy's own iterator hides damage, cuts frames at 64 KiB, and carries a pcapng
    section's interfaces into the next. So this steps through the records itself.
    """
    if not file.peek(1):
        raise InputError("it is empty")
    count = 0
    try:
        stream = WholeReads(gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP_MAGIC else file)
        is_pcapng = stream.ahead == PCAPNG_SECTION
        reader = RawPcapReader(stream)
        while stream.ahead:
            if is_pcapng and stream.ahead == PCAPNG_SECTION:
                reader.interfaces.clear()
            if record := (reader._read_block if is_pcapng else reader._read_packet)(LARGEST_RECORD):
                data, about = record
                count += 1
                yield (about if is_pcapng else reader).linktype & LINK_TYPE_MASK, data
    except Scapy_Exception as error:
        raise InputError("it is not a pcap or pcapng capture, plain or gzipped") from error
    except (OSError, EOFError, zlib.error) as error:
        advice = "\nTo keep those, run: tcpdump -r FILE -w mended.pcap" if count else ""
        raise InputError(f"it is damaged after {count} packets: "
                         f"{str(error) or 'a block is malformed'}{advice}") from error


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


def configure_scapy() -> None:
    logging.getLogger("scapy").setLevel(logging.ERROR)
    for family, layer in BSD_FAMILIES.items():
        bind_bottom_up(l2.Loopback, layer, type=family)
        bind_bottom_up(l2.Loopback, layer, type=family << 24)
    # What IP carries is not needed, and taking it apart is slow.
    inet.IP.payload_guess = []
    inet6.IPv6.guess_payload_class = lambda *_: conf.raw_layer


def frames(file: io.BufferedReader, notes: Counter[str]) -> Iterator[Frame]:
    """The capture's IP packets. `notes` counts those that are left out or incomplete."""
    configure_scapy()
    for link_type, data in records(file):
        frame = network_layer(link_type, data)
        if not frame:
            notes[NOT_IP] += 1
        elif packet := mend(frame.packet, notes):
            yield frame._replace(packet=packet)
