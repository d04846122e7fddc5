# SPDX-License-Identifier: GPL-2.0
"""A client and a server in namespaces of their own, with the guest as the router between."""

import ctypes
import errno
import functools
import os
import select
import socket

from guestlib.payloads import query
from guestlib.system import sysctl
from machine import succeed

CLIENT, ROUTER, SERVER = "10.0.1.2", "10.0.1.1", "10.0.2.2"
CLIENT6, ROUTER6, SERVER6 = "fd00:1::2", "fd00:1::1", "fd00:2::2"
PATIENCE = 120


@functools.cache
def build():
    succeed("""
        for end in client:lan0:1 server:wan0:2; do
            IFS=: read -r name link n <<<$end
            ip netns add $name
            ip link add $link up type veth peer eth0 netns $name
            printf 'address add %s\\n' "10.0.$n.1/24 dev $link" \\
                {fd00:$n,fe80}"::1/64 dev $link nodad" | ip -batch -
            printf '%s\\n' "link set eth0 up gso_max_segs 1" "address add 10.0.$n.2/24 dev eth0" \\
                "address add fd00:$n::2/64 dev eth0 nodad" "route add default via 10.0.$n.1" \\
                "route add ::/0 via fd00:$n::1" | ip -n $name -batch -
        done""")
    sysctl("net/ipv4/ip_forward", 1)
    sysctl("net/ipv6/conf/all/forwarding", 1)


def enter(namespace):
    if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), 0):
        raise OSError(ctypes.get_errno(), "setns")


def socket_at(address, kind):
    build()
    place = {CLIENT: "/run/netns/client", SERVER: "/run/netns/server",
             CLIENT6: "/run/netns/client", SERVER6: "/run/netns/server"}.get(address)
    with open("/proc/self/ns/net") as own, open(place or own.name) as other:
        enter(other)
        try:
            made = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET, kind)
        finally:
            enter(own)
    made.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    made.settimeout(PATIENCE)
    return made


def client_of(address, kind):
    return socket_at(CLIENT6 if ":" in address else CLIENT, kind)


def arriving(payloads, address, port):
    """Those of the client's datagrams that reach the address, told by a last one that must."""
    cpus = os.sched_getaffinity(0)
    with socket_at(address, socket.SOCK_DGRAM) as server, \
            client_of(address, socket.SOCK_DGRAM) as client:
        server.bind((address, port))
        # From one CPU, datagrams stay in order.
        os.sched_setaffinity(0, [min(cpus)])
        for payload in [*payloads, b"last"]:
            client.sendto(payload, (address, port))
        os.sched_setaffinity(0, cpus)
        return list(iter(lambda: server.recv(2000), b"last"))


def resolvable(names, address):
    """Those of the names whose queries get through."""
    arrived = arriving(map(query, names), address, 53)
    return [name for name in names if query(name) in arrived]


def is_answered(request, address, port):
    """Whether all of a request reaches a TCP server; if not, the client must get a reset."""
    with socket_at(address, socket.SOCK_STREAM) as listener, \
            client_of(address, socket.SOCK_STREAM) as client:
        listener.bind((address, port))
        listener.listen()
        client.connect((address, port))
        with listener.accept()[0] as server:
            client.sendall(request)
            received = b""
            while received != request:
                ready, _, _ = select.select([client, server], [], [], PATIENCE)
                if client in ready:
                    error = client.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
                    assert error == errno.ECONNRESET, error
                    return False
                assert ready, "neither the request nor a reset arrived"
                received += server.recv(len(request))
            return True


def is_quic_rejected(address):
    """Whether the client is told so. The server listens, so it was not the one to tell."""
    with socket_at(address, socket.SOCK_DGRAM) as server, \
            client_of(address, socket.SOCK_DGRAM) as client:
        server.bind((address, 443))
        client.connect((address, 443))
        client.send(b"hidden")
        return select.select([client, server], [], [], PATIENCE)[0] == [client]
