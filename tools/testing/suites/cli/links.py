# SPDX-License-Identifier: GPL-2.0
"""Wraps an IP packet in each link layer that is read."""
import struct

from frames import (COOKED, COOKED2, ETHERNET, LOOPBACK, NFLOG, PPP, RADIOTAP, WIFI, ethernet,
                    ethertype)

MACS = b"\2\0\0\0\0\2\2\0\0\0\0\1"
LABEL, LAST_LABEL = b"\0\1\0\x40", b"\0\1\1\x40"
DATA, QOS_DATA = 0x0108, 0x0188


def ppp(packet):
    return (b"\0\x57" if packet[0] >> 4 == 6 else b"\0\x21") + packet


def pppoe(payload):
    return struct.pack("!HHH", 0x1100, 7, len(payload)) + payload


def snap(packet):
    return b"\xaa\xaa\3\0\0\0" + ethertype(packet) + packet


def wifi(body, control=DATA, fragment=0):
    return struct.pack("<H20xH", control, 0x120 | fragment) + body


def subframe(packet):
    frame = MACS + struct.pack("!H", len(snap(packet))) + snap(packet)
    return frame + bytes(-len(frame) % 4)


def radiotap(frame, flags=0):
    """With a second bitmap and a timer, which both move the flags."""
    return struct.pack("<2xHII4x8xB", 25, 1 << 31 | 3, 0, flags) + frame


def nflog(packet, order="<", family=None):
    def attribute(kind, value):
        return struct.pack(order + "HH", 4 + len(value), kind) + value + bytes(-len(value) % 4)

    return (bytes([family or (10 if packet[0] >> 4 == 6 else 2), 0, 0, 5])
            + attribute(1, ethertype(packet) + b"\1\0") + attribute(10, b"needle\0")
            + attribute(0x8012, bytes(8)) + attribute(9, packet) + attribute(11, b"needle"))


SEARCHED = {
    "Ethernet": (ETHERNET, ethernet),
    "VLAN": (ETHERNET, lambda p: ethernet(p, b"\x81\0\0\7")),
    "two VLANs": (ETHERNET, lambda p: ethernet(p, b"\x88\xa8\0\7\x81\0\0\7")),
    "9,000 VLANs": (ETHERNET, lambda p: ethernet(p, b"\x81\0\0\7" * 9000)),
    "802.3": (ETHERNET, lambda p: MACS + b"\0\x60" + snap(p)),
    "PPPoE": (ETHERNET, lambda p: MACS + b"\x88\x64" + pppoe(ppp(p))),
    "PPPoE in a VLAN": (ETHERNET, lambda p: MACS + b"\x81\0\0\7\x88\x64" + pppoe(ppp(p)[1:])),
    "MPLS": (ETHERNET, lambda p: MACS + b"\x88\x47" + LABEL + LAST_LABEL + p),
    "pseudowire": (ETHERNET, lambda p: MACS + b"\x88\x48" + LAST_LABEL + bytes(4) + ethernet(p)),
    "pseudowire to 45:...": (219, lambda p: LAST_LABEL + b"\x45" + ethernet(p)[1:]),
    "pseudowire to 00:00:...": (219, lambda p: LAST_LABEL + bytes(2) + ethernet(p)[2:]),
    "preamble": (274, lambda p: b"\x55" * 7 + b"\xd5" + ethernet(p)),
    "cooked": (COOKED, lambda p: bytes(14) + ethertype(p) + p),
    "cooked VLAN": (COOKED, lambda p: bytes(14) + b"\x81\0\0\7" + ethertype(p) + p),
    "cooked PPPoE": (COOKED, lambda p: bytes(14) + b"\x88\x64" + pppoe(ppp(p))),
    "cooked monitor": (COOKED, lambda p: b"\0\0\3\x23" + bytes(12) + radiotap(wifi(snap(p)))),
    "cooked 2": (COOKED2, lambda p: ethertype(p) + bytes(18) + p),
    "loopback": (LOOPBACK, lambda p: b"\2\0\0\0" + p),
    "PPP": (PPP, ppp),
    "PPP, in HDLC": (50, lambda p: b"\xff\3" + ppp(p)),
    "PPP, short": (PPP, lambda p: ppp(p)[1:]),
    "PPP, MPLS": (PPP, lambda p: b"\xff\3\2\x81" + LAST_LABEL + p),
    "PPP, direction": (204, lambda p: b"\1\xff\3" + ppp(p)),
    "bare PPPoE": (51, lambda p: pppoe(ppp(p))),
    "Cisco HDLC": (104, lambda p: b"\x0f\0" + ethertype(p) + p),
    "Cisco HDLC, as PPP": (50, lambda p: b"\x8f\0" + ethertype(p) + p),
    "NFLOG": (NFLOG, nflog),
    "NFLOG, big-endian": (NFLOG, lambda p: nflog(p, ">")),
    "NFLOG of a bridge": (NFLOG, lambda p: nflog(p, family=7)),
    "Wi-Fi, checksum": (WIFI, lambda p: wifi(snap(p)) + b"FCS!"),
    "Wi-Fi, QoS": (WIFI, lambda p: wifi(bytes(2) + snap(p), QOS_DATA)),
    "Wi-Fi, HT control": (WIFI, lambda p: wifi(bytes(6) + snap(p), 0x8000 | QOS_DATA)),
    "Wi-Fi, four addresses": (WIFI, lambda p: wifi(bytes(6) + snap(p), 0x0308)),
    "Wi-Fi, mesh": (WIFI, lambda p: wifi(bytes(7) + b"\1\1" + bytes(11) + snap(p), 0x0388)),
    "Wi-Fi, padded": (WIFI, lambda p: wifi(bytes(4) + snap(p), QOS_DATA)),
    "radiotap": (RADIOTAP, lambda p: radiotap(wifi(snap(p)))),
    "radiotap, padded": (RADIOTAP,
                         lambda p: radiotap(wifi(b"\x80\0\0\0" + subframe(p), QOS_DATA), 0x20)),
    "Prism": (119, lambda p: bytes(144) + wifi(snap(p))),
    "AVS": (163, lambda p: b"\x80\x21\x10\1\0\0\0\x40" + bytes(56) + wifi(snap(p))),
    "PPI": (192, lambda p: struct.pack("<2xHI4x", 12, WIFI) + wifi(snap(p))),
}
