# SPDX-License-Identifier: GPL-2.0
"""In the guest: a TLS name that is cut in two gets past a rule, but not past a watch."""

import contextlib
import select
import socket
import ssl
from pathlib import Path
from typing import NamedTuple

from guestlib import system

from .commands import show

SERVER = ("127.0.0.1", 443)
PATIENCE = 60
BLOCKED, OTHER = "ads.example.com", "www.example.com"
RULE = ("INPUT -p tcp --dport 443 -m string --algo set --icase --string blocked "
        "-j REJECT --reject-with tcp-reset").split()
TABLE = """table inet demo {
    chain input {
        type filter hook input priority filter
        ct state invalid drop
        tcp dport 443 ct mark & 0xf00 == { 0x200, 0x400 } reject with tcp reset
    }
}
"""


class Trial(NamedTuple):
    title: str
    name: str
    is_cut: bool

    def hellos(self) -> list[list[bytes]]:
        """The segments of each: whole, or cut at each point inside the name."""
        sent = ssl.MemoryBIO()
        client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).wrap_bio(ssl.MemoryBIO(), sent,
                                                                  server_hostname=self.name)
        with contextlib.suppress(ssl.SSLWantReadError):
            client.do_handshake()
        hello = sent.read()
        start = hello.index(self.name.encode())
        cuts = range(start + 1, start + len(self.name))
        return [[hello[:cut], hello[cut:]] for cut in cuts] if self.is_cut else [[hello]]


TRIALS = [Trial("The blocked name, whole", BLOCKED, False),
          Trial("The blocked name, cut in two", BLOCKED, True),
          Trial("Another name, cut in two", OTHER, True)]


def arrives(listener: socket.socket, segments: list[bytes]) -> bool:
    """Whether the server reads all of them. If not, the client gets a reset."""
    with socket.create_connection(SERVER, PATIENCE) as client, listener.accept()[0] as server:
        for segment in segments:
            client.sendall(segment)
            if server not in select.select([client, server], [], [], PATIENCE)[0]:
                return False
            if server.recv(len(segment), socket.MSG_WAITALL) != segment:
                return False
    return True


def send_all() -> list[int]:
    """Print and return how many hellos of each trial reach the server."""
    counts = []
    with socket.create_server(SERVER) as listener:
        for trial in TRIALS:
            hellos = trial.hellos()
            counts.append(sum(arrives(listener, segments) for segments in hellos))
            print(f"{trial.title:34} {counts[-1]:3} of {len(hellos):3} reach the server")
    return counts


def catch_cut_name() -> bool:
    """Say whether the rule missed each cut, and the watch stopped just the blocked name."""
    cuts = len(BLOCKED) - 1
    print("\nA rule sees one packet, and a sender can cut a TLS server name in two.")
    Path("blocked.txt").write_text(f"{BLOCKED}\n")
    show("strmatch", "set", "load", "blocked", "--as", "tls", "blocked.txt")
    show("iptables-nft", "-A", *RULE)
    by_rule = send_all()
    system.run("iptables-nft", "-D", *RULE)

    print("\nIn its place, a watch follows the connection, and nftables acts on its mark.")
    show("strmatch", "watch", "add", "web", "--hello", "--tcp", "443", "--mask", "0xf00", "blocked")
    print(f"# nft -f -\n{TABLE}", end="")
    system.run("nft", "-f", "-", stdin=TABLE)
    by_watch = send_all()
    show("strmatch", "watch", "list")
    return by_rule == [0, cuts, cuts] and by_watch == [0, 0, cuts]
