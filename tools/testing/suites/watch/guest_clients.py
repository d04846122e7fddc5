# SPDX-License-Identifier: GPL-2.0
"""An honest client never fails by a watch: real TLS, and the kernel's TCP on a bad wire."""

import itertools
import os
import select
import socket
import ssl
import struct
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import ExitStack, suppress

from by_hand import padding, read_segment, source_ports
from guestlib.payloads import client_hello
from guestlib.system import CommandError, overridden, run
from guestlib.threads import meanwhile
from router import (ALLOW_LIST, ALLOWED, BLOCKED, EVIL, GOOD, OTHER, PATIENCE, WITH_GRO,
                    RouterCase, address, family, nft)
from watch_protocol import UNLISTED, UNREADABLE, WAITING

# Three segments. With IPv4 the first cut goes through the name.
HELLO = client_hello(GOOD, before=padding(1380), after=padding(2000))
NAT = """
    chain to { type nat hook prerouting priority -100
        ip daddr 10.0.4.9 dnat ip to 10.0.4.2
        ip6 daddr fd00:4::9 dnat ip6 to fd00:4::2; }
    chain from { type nat hook postrouting priority 100
        ct status dnat meta l4proto tcp snat ip to 10.0.4.1:20000-29999
        ct status dnat meta l4proto tcp snat ip6 to [fd00:4::1]:20000-29999; }
"""


class RealTls(RouterCase):
    def setUp(self):
        super().setUp()
        self.pem = self.enterContext(tempfile.NamedTemporaryFile()).name
        run("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-keyout", self.pem,
            "-out", self.pem, "-subj", f"/CN={GOOD.decode()}")
        self.names = []
        self.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.context.load_cert_chain(self.pem)
        self.context.sni_callback = lambda _, name, __: self.names.append(name)
        self.listener = self.enterContext(self.network.listen(ALLOW_LIST))
        self.silent, self.accepted = [], self.enterContext(ExitStack())
        self.enterContext(meanwhile(self.serve))

    def serve(self):
        """Only the client hears of a refusal, so the server must not wait for each hello."""
        for ready in select.select([self.listener, *self.silent], [], [], 0.2)[0]:
            if ready is self.listener:
                self.silent.append(self.accepted.enter_context(ready.accept()[0]))
                continue
            self.silent.remove(ready)
            ready.settimeout(PATIENCE)
            with self.context.wrap_socket(ready, server_side=True) as tls:
                tls.recv(4096)
                tls.sendall(b"HTTP/1.0 200 OK\r\nContent-Length: 7\r\n\r\nwelcome")
                with suppress(OSError):
                    tls.unwrap()

    def curl(self, name, host, *options):
        with self.network.client:
            return run("curl", "-sS", "--noproxy", "*", "--cacert", self.pem, *options,
                       "--resolve", f"{name.decode()}:443:{host}", f"https://{name.decode()}/")

    def s_client(self, host, *options):
        with self.network.client:
            return run("openssl", "s_client", "-quiet", "-connect", f"{host}:443", *options,
                       stdin="GET / HTTP/1.0\r\n\r\n")

    def test_curl_and_openssl(self):
        self.assertEqual(self.curl(GOOD, "10.0.2.2"), "welcome")
        self.assertEqual(self.curl(GOOD, "[fd00:2::2]", "--tcp-fastopen"), "welcome")
        self.assertIn("welcome", self.s_client("10.0.2.2", "-servername", GOOD.decode(), "-tls1_2"))
        # Several records, and several segments.
        self.assertIn("welcome", self.s_client("[fd00:2::2]", "-servername", GOOD.decode(),
                                               "-max_send_frag", "512",
                                               "-alpn", ",".join(["p" * 200] * 10)))
        self.assertRaisesRegex(CommandError, r"\(35\)", self.curl, EVIL, "10.0.2.2",
                               "--tcp-fastopen")
        self.assertRaisesRegex(CommandError, "reset", self.curl, OTHER, "[fd00:2::2]")
        self.assertRaisesRegex(CommandError, "errno=104", self.s_client, "10.0.2.2",
                               "-noservername")
        self.assertEqual(self.names, [GOOD.decode()] * 4)
        self.assertEqual(self.web().results,
                         {WAITING: 7, ALLOWED: 4, BLOCKED: 1, UNLISTED: 1, UNREADABLE: 1})
        self.assertGreaterEqual(self.web().drops["syn-data"], 2)


class Wire:
    """Joins two tun devices. `faults` maps a client's port and a packet's number to its fate."""

    def __init__(self, one, other):
        self.peers = {one: other, other: one}
        self.faults, self.counts, self.late = {}, Counter(), defaultdict(list)

    def carry(self, source):
        for packet in source.read():
            if not (segment := read_segment(packet)):
                continue
            port = max(segment.ports)
            fault = self.faults.pop((port, self.counts[port]), None)
            self.counts[port] += 1
            overtaken = self.late.pop((port, source), [])
            for each in [packet] * (fault in (None, "repeated")) + overtaken:
                self.peers[source].write(each)
            if fault in ("overtaken", "repeated"):
                self.late[port, source].append(packet)


class KernelTcp(RouterCase):
    def setUp(self):
        super().setUp()
        self.listener = self.enterContext(self.network.listen(ALLOW_LIST))
        self.wires = [Wire(self.network.start, self.network.gro),
                      Wire(self.network.far, self.network.end)]
        self.unsent, self.unanswered, self.streams = {}, set(), {}
        self.addCleanup(lambda: [tun.read() for wire in self.wires for tun in wire.peers])

    def keep(self, connection):
        """It ends with the test, by a reset, and so sends nothing during the next."""
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        return self.enterContext(connection)

    def dial(self, version, host, fast_open=False):
        """Begins to send HELLO, and returns the client's socket."""
        client = self.keep(socket.socket(family(version)))
        # A wire knows connections by this port, and connect() may give IPv4 and IPv6 the same.
        client.bind(("", next(source_ports)))
        client.setblocking(False)
        sent = 0
        with suppress(BlockingIOError):
            if fast_open:
                sent = client.sendto(HELLO, socket.MSG_FASTOPEN, (host, ALLOW_LIST))
            else:
                client.connect((host, ALLOW_LIST))
        self.unsent[client] = HELLO[sent:]
        self.unanswered.add(client)
        return client

    def on_readable(self, ready):
        if ready is self.listener:
            self.streams[self.keep(ready.accept()[0])] = b""
        elif ready in self.streams:
            self.streams[ready] += ready.recv(len(HELLO))
            if self.streams[ready] == HELLO:
                ready.send(b"welcome")
        else:
            self.assertEqual(ready.recv(100), b"welcome")
            self.unanswered.remove(ready)

    def assert_all_are_served(self):
        wire_of = {tun: wire for wire in self.wires for tun in wire.peers}
        deadline = time.monotonic() + PATIENCE
        while self.unanswered:
            self.assertLess(time.monotonic(), deadline, self.web())
            readable, writable, _ = select.select(
                [*wire_of, self.listener, *self.streams, *self.unanswered], self.unsent, [], 1)
            for client in writable:
                client.sendall(self.unsent.pop(client))
            for ready in readable:
                if ready in wire_of:
                    wire_of[ready].carry(ready)
                else:
                    self.on_readable(ready)
        self.assertEqual(self.web().results, dict.fromkeys((WAITING, ALLOWED), len(self.streams)))

    def test_each_packet_is_lost_overtaken_or_repeated(self):
        kinds = itertools.cycle([(4, False), (6, True), (4, True), (6, False), (4, False)])
        for wire, number, fault in itertools.product(self.wires, range(7),
                                                     ("lost", "overtaken", "repeated")):
            version, fast_open = next(kinds)
            with self.network.client:
                client = self.dial(version, address(version, 4, 2), fast_open)
            wire.faults[client.getsockname()[1], number] = fault
        self.assert_all_are_served()
        self.assertEqual([wire.faults for wire in self.wires], [{}, {}])
        self.assertLessEqual({"gap", "syn-data"}, set(self.web().drops))

    def test_nat_and_gro(self):
        self.add_rules(NAT + """chain joined { type filter hook prerouting priority raw
                                    iifname gro meta length > 1500 counter; }""")
        self.enterContext(overridden("/sys/class/net/gro/gro_flush_timeout", 200_000_000))
        for version, fast_open, _ in itertools.product((4, 6), (False, True), range(2)):
            with self.network.client:
                self.dial(version, address(version, 4, 9), fast_open)
        self.assert_all_are_served()
        self.assertEqual({server.getpeername()[0] for server in self.streams},
                         {"::ffff:10.0.4.1", "fd00:4::1"})
        self.assertEqual("packets 0 " not in nft("list chain inet extra joined"), WITH_GRO)

    def test_the_routers_own_connections(self):
        for version, fast_open in itertools.product((4, 6), (False, True)):
            self.dial(version, address(version, 2, 2), fast_open)
        # The pages of a file are lent, not copied.
        lender = self.dial(4, "10.0.2.2")
        select.select([], [lender], [], PATIENCE)
        with tempfile.TemporaryFile(buffering=0) as file:
            file.write(self.unsent.pop(lender))
            os.sendfile(lender.fileno(), file.fileno(), 0, len(HELLO))
        self.assert_all_are_served()
        self.assertGreaterEqual(self.web().drops["syn-data"], 2)
