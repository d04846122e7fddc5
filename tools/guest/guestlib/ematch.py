# SPDX-License-Identifier: GPL-2.0
"""tc filters with the text ematch, over netlink: iproute2 has no parser for it."""

import os
import socket
import struct
from dataclasses import dataclass

from .netlink import (NLMSGHDR, NLMSG_DONE, NLMSG_ERROR, NLM_F_ACK, NLM_F_CREATE, NLM_F_DUMP,
                      NLM_F_REQUEST, attribute, nested)
from .system import require_guest

# From linux/rtnetlink.h
RTM_NEWTFILTER, RTM_DELTFILTER, RTM_GETTFILTER = 44, 45, 46
TCA_KIND, TCA_OPTIONS = 1, 2

# From linux/pkt_cls.h and linux/tc_act/tc_gact.h
TCA_BASIC_EMATCHES, TCA_BASIC_ACT = 2, 3
TCA_EMATCH_TREE_HDR, TCA_EMATCH_TREE_LIST = 1, 2
TCA_ACT_KIND, TCA_ACT_OPTIONS, TCA_GACT_PARMS = 1, 2, 2
TCF_EM_TEXT, TCF_LAYER_NETWORK, TC_ACT_SHOT = 5, 1, 2
INGRESS = 0xFFFF0000
ETH_P_IP = 0x0800

TCMSG = struct.Struct("4xiIII")
# struct tcf_ematch_hdr, then struct tcf_em_text
EM_TEXT = struct.Struct("2xH4x16sHHHBx")


@dataclass(frozen=True)
class TextMatch:
    """`start` and `end` count from the IP header."""

    algo: str
    pattern: bytes
    start: int = 0
    end: int = 0xFFFF

    def pack(self) -> bytes:
        layers = TCF_LAYER_NETWORK << 4 | TCF_LAYER_NETWORK
        return EM_TEXT.pack(TCF_EM_TEXT, self.algo.encode(), self.start, self.end,
                            len(self.pattern), layers) + self.pattern

    @classmethod
    def unpack(cls, data: bytes) -> "TextMatch":
        _, algo, start, end, length, _ = EM_TEXT.unpack_from(data)
        return cls(algo.partition(b"\0")[0].decode(), data[EM_TEXT.size:][:length], start, end)


class IngressFilters:
    """The IPv4 filters of a device that has the ingress qdisc. A refusal is an OSError."""

    def __init__(self, device: str) -> None:
        require_guest()
        self._index = socket.if_nametoindex(device)
        self._socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE)

    def drop(self, match: TextMatch) -> None:
        """Add a filter that drops what matches."""
        tree = (attribute(TCA_EMATCH_TREE_HDR, struct.pack("H2x", 1))
                + attribute(TCA_EMATCH_TREE_LIST, attribute(1, match.pack())))
        verdict = attribute(TCA_GACT_PARMS, struct.pack("8xi8x", TC_ACT_SHOT))
        action = attribute(1, attribute(TCA_ACT_KIND, b"gact\0"),
                           attribute(TCA_ACT_OPTIONS, verdict))
        options = attribute(TCA_OPTIONS, attribute(TCA_BASIC_EMATCHES, tree),
                            attribute(TCA_BASIC_ACT, action))
        self._ask(RTM_NEWTFILTER, NLM_F_ACK | NLM_F_CREATE, socket.htons(ETH_P_IP),
                  attribute(TCA_KIND, b"basic\0") + options)

    def clear(self) -> None:
        self._ask(RTM_DELTFILTER, NLM_F_ACK)

    def dump(self) -> list[TextMatch]:
        """The kernel cannot dump a filter of more than 32 KiB."""
        found = [nested(reply[TCMSG.size:], TCA_OPTIONS, TCA_BASIC_EMATCHES,
                        TCA_EMATCH_TREE_LIST, 1)
                 for reply in self._ask(RTM_GETTFILTER, NLM_F_DUMP)]
        return [TextMatch.unpack(data) for data in found if data]

    def close(self) -> None:
        self._socket.close()

    def _ask(self, kind: int, flags: int, protocol: int = 0, options: bytes = b"") -> list[bytes]:
        body = TCMSG.pack(self._index, 0, INGRESS, protocol) + options
        self._socket.send(
            NLMSGHDR.pack(NLMSGHDR.size + len(body), kind, NLM_F_REQUEST | flags) + body)
        replies: list[bytes] = []
        data = b""
        while True:
            data = data or self._socket.recv(1 << 17)
            size, kind, _ = NLMSGHDR.unpack_from(data)
            body, data = data[NLMSGHDR.size:size], data[size + -size % 4:]
            if kind in (NLMSG_ERROR, NLMSG_DONE):
                if error := -struct.unpack_from("i", body)[0]:
                    raise OSError(error, os.strerror(error))
                return replies
            replies.append(body)
