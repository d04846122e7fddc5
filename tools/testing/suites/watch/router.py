# SPDX-License-Identifier: GPL-2.0
"""The guest as a router between two namespaces, by veth and by wires that a test holds.

    client 10.0.1.2 --veth-- router --veth-- 10.0.2.2 server
           10.0.3.x  [near]  router  [far] [end] 10.0.4.2
    10.0.5.2 [start]  [gro]  router

The names in brackets are tun devices. For IPv6, 10.0.N.H is fd00:N::H.
"""

import ctypes
import fcntl
import functools
import os
import socket
import struct
import time
import unittest
from pathlib import Path

from guestlib.system import overridden, run, sysctl
from guestlib.tap import IFF_NAPI, IFF_NO_PI, TUNSETIFF
from watch_protocol import Watch, Watches, destroy_sets, load_set, tls_pattern

CLONE_NEWNET, IFF_TUN = 0x40000000, 1
LIBC = ctypes.CDLL(None, use_errno=True)
PATIENCE = 120
# When Linux 5.10 joins a tun device's packets, it gives their memory back to the socket twice.
WITH_GRO = not os.uname().release.startswith("5.10.")
# For clients and for every listener, also with no cookie.
FAST_OPEN = 0x607

# Names of one length, so that one can be laid over another.
GOOD, EVIL, OTHER = b"good.example", b"evil.example", b"else.example"
ALLOWED, BLOCKED = 4, 5
ALLOW_LIST, BLOCK_LIST, NO_RULE, UNWATCHED = 443, 444, 445, 446
WEB = Watch("web", ("allowed", "blocked"), ((ALLOW_LIST, NO_RULE),))

# Packets show their mark in their hop limit, but only if no bit outside the mask has changed.
OUTSIDE, SHOWN = 0xa5a5f0ff, 100


def show(mark):
    """Rules for `mark`, which is "ct" or "meta"."""
    return "\n".join(f"oifname far {mark} mark {OUTSIDE | n << 8} {field} set {SHOWN + n}"
                     for n in range(16) for field in ("ip ttl", "ip6 hoplimit"))


RULES = f"""
table inet router {{
    chain early {{
        type filter hook prerouting priority -170
        ct state new ct mark set ct mark | {OUTSIDE}
    }}
    chain forward {{
        type filter hook forward priority 0
        ct state invalid drop
        tcp dport {ALLOW_LIST} ct mark & 0xf00 != {{ 0x100, 0x400 }} reject with tcp reset
        tcp dport {BLOCK_LIST} ct mark & 0xf00 == 0x500 drop
        {show("ct")}
    }}
}}
"""


def address(version, net, host):
    return f"10.0.{net}.{host}" if version == 4 else f"fd00:{net}::{host}"


def family(version):
    return socket.AF_INET if version == 4 else socket.AF_INET6


def nft(text):
    return run("nft", "-f", "-", stdin=text)


def ip(*lines):
    run("ip", "-batch", "-", stdin="".join(f"{line}\n" for line in lines))


def addresses(device, net, host):
    return [f"link set {device} up", f"address add {address(4, net, host)}/24 dev {device}",
            f"address add {address(6, net, host)}/64 dev {device} nodad"]


def routes(net, device):
    return [f"route add {address(4, net, 0)}/24 dev {device}",
            f"route add {address(6, net, 0)}/64 dev {device}"]


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def parameter(name, value):
    return overridden(f"/sys/module/strmatch_watch/parameters/{name}", value)


class Namespace:
    """Within `with`, this thread makes its sockets and starts its programs there."""

    def __init__(self):
        self.home = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
        assert LIBC.unshare(CLONE_NEWNET) == 0
        self.fd = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
        self.path = f"/proc/{os.getpid()}/fd/{self.fd}"
        sysctl("net/ipv6/conf/default/accept_dad", 0)
        self.__exit__()

    def __enter__(self):
        assert LIBC.setns(self.fd, CLONE_NEWNET) == 0

    def __exit__(self, *_):
        assert LIBC.setns(self.home, CLONE_NEWNET) == 0

    def close(self):
        os.close(self.fd)
        os.close(self.home)


class Tun:
    """A packet that is written has been forwarded, or dropped, when the call returns."""

    def __init__(self, name, gro=False):
        if not Path("/dev/net/tun").exists():
            run("modprobe", "tun")
        self.fd = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
        flags = IFF_TUN | IFF_NO_PI | IFF_NAPI * gro
        fcntl.ioctl(self.fd, TUNSETIFF, struct.pack("16sH22x", name.encode(), flags))
        sysctl(f"net/ipv6/conf/{name}/addr_gen_mode", 1)
        sysctl(f"net/ipv6/conf/{name}/router_solicitations", 0)

    def fileno(self):
        return self.fd

    def write(self, packet):
        os.write(self.fd, packet)

    def read(self):
        """The packets that have come, less any multicast."""
        packets = []
        try:
            while True:
                packets.append(os.read(self.fd, 1 << 16))
        except BlockingIOError:
            return [packet for packet in packets if packet[0] >> 4 == 4 or packet[24] != 0xff]

    def close(self):
        os.close(self.fd)


class Network:
    def __init__(self):
        self.client, self.server = Namespace(), Namespace()
        for name, value in [("ipv4/ip_forward", 1), ("ipv6/conf/all/forwarding", 1),
                            ("ipv6/conf/default/accept_dad", 0), ("ipv4/conf/all/rp_filter", 1),
                            ("ipv4/tcp_fastopen", FAST_OPEN)]:
            sysctl(f"net/{name}", value)
        self.near, self.far, self.gro = Tun("near"), Tun("far"), Tun("gro", gro=WITH_GRO)
        ip(f"link add left type veth peer name wire netns {self.client.path}",
           f"link add right type veth peer name wire netns {self.server.path}",
           *addresses("left", 1, 1), *addresses("right", 2, 1),
           *addresses("near", 3, 1), *addresses("far", 4, 1), *addresses("gro", 5, 1),
           *(f"link set {name} mtu 65000" for name in ("near", "far")))
        with self.client:
            self.start = Tun("start")
            ip(*addresses("wire", 1, 2), *addresses("start", 5, 2), *routes(4, "start"),
               *(f"route add default via {address(v, 1, 1)}" for v in (4, 6)))
            sysctl("net/ipv4/tcp_fastopen", FAST_OPEN)
        with self.server:
            self.end = Tun("end")
            ip(*addresses("wire", 2, 2), *addresses("end", 4, 2), "link set end mtu 65000",
               *routes(3, "end"), *routes(5, "end"),
               *(f"route add default via {address(v, 2, 1)}" for v in (4, 6)))
            sysctl("net/ipv4/tcp_fastopen", FAST_OPEN)
            sysctl("net/ipv4/tcp_invalid_ratelimit", 0)
        nft(RULES)

    def listen(self, port):
        with self.server:
            return socket.create_server(("::", port), family=socket.AF_INET6, backlog=512,
                                        dualstack_ipv6=True)


network = functools.cache(Network)


class RouterCase(unittest.TestCase):
    """With the watch WEB, whose sets list GOOD and EVIL."""

    def setUp(self):
        self.network = network()
        load_set("allowed", tls_pattern(GOOD))
        load_set("blocked", tls_pattern(EVIL))
        self.addCleanup(destroy_sets)
        self.watches = self.enterContext(Watches())
        self.addCleanup(self.watches.clear)
        self.watches.add(WEB)

    def web(self):
        return self.watches.list()["web"]

    def add_rules(self, chains):
        nft(f"table inet extra {{\n{chains}\n}}")
        self.addCleanup(nft, "delete table inet extra")
