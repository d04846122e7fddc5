# SPDX-License-Identifier: GPL-2.0
"""In the guest: count real clients' traffic with every backend, then try a set and a watch."""

import os
import random
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from guestlib import system
from guestlib.firewall import Firewall
from guestlib.packets import IPV4, UDP_HEADER

from .commands import show
from .cut_name import catch_cut_name

HOST = "127.0.0.1"
MTU = 1500
SCANNER = b"friendly-scanner"
SIP_OPTIONS = b"OPTIONS sip:100@example.com SIP/2.0\r\nUser-Agent: %s\r\n\r\n"
SET_SIZE = 10000
QUERIES = 100

iptables = Firewall("iptables-nft")


def send_udp(port: int, *payloads: bytes) -> None:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as client:
        for payload in payloads:
            client.sendto(payload, (HOST, port))


def browse() -> None:
    with tempfile.TemporaryDirectory() as site:
        Path(site, "index.html").write_text("Hello\n")
        # The server is listening by the time it goes into the background.
        subprocess.run(["busybox", "httpd", "-p", f"{HOST}:80", "-h", site], check=True)
        for agent, requests in ("sqlmap/1.7", 3), ("Mozilla/5.0", 2):
            system.run("curl", "-fsS", "-A", agent, *[f"http://{HOST}/"] * requests)


def look_up_names() -> None:
    """No server answers, so each client is stopped once it has asked."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as server:
        server.bind((HOST, 53))
        server.settimeout(60)
        for name in "ads.example.com", "www.example.com", "eu.ads.example.com":
            with subprocess.Popen(["busybox", "nslookup", "-type=a", "-timeout=60", name, HOST],
                                  stdout=subprocess.DEVNULL) as client:
                server.recv(512)
                client.kill()


def call() -> None:
    send_udp(5060, *(SIP_OPTIONS % agent for agent in (SCANNER, SCANNER.title(), b"Linphone")))


def call_in_fragments() -> None:
    """Put the end of the first IP fragment at each point inside the signature."""
    first_fragment = MTU - IPV4.header_size - UDP_HEADER
    send_udp(5080, *(b"." * (first_fragment - cut) + SCANNER + b"." * 1000
                     for cut in range(1, len(SCANNER))))


class Scene(NamedTuple):
    title: str
    send: Callable[[], None]
    selector: str
    match: str
    sent: int


SCENES = [
    Scene("HTTP from curl", browse, "-p tcp --dport 80", "--string sqlmap/", 3),
    Scene("DNS from nslookup", look_up_names, "-p udp --dport 53",
          '--hex-string "|03|ads|07|example"', 2),
    Scene("SIP, in any case", call, "-p udp --dport 5060", "--icase --string friendly-scanner", 2),
    Scene("Split by IP fragments", call_in_fragments, "-p udp --dport 5080",
          "--string friendly-scanner", len(SCANNER) - 1),
]


def count() -> bool:
    """Print the table, and say whether all but bm counted what was sent."""
    algos = ["bm", "kmp", *system.backends()]
    iptables.load(f"{scene.selector} -m string --algo {algo} {scene.match}"
                  for scene in SCENES for algo in algos)
    print(f"\nLinux {os.uname().release}. The first rule has loaded strmatch;",
          f"fast is on its {system.fast_path()} path.\n")
    for scene in SCENES:
        scene.send()

    counters = iter(iptables.counters())
    right = True
    print(f"{'Packets matched':22}", *(f"{name:>6}" for name in ["sent", *algos]))
    for scene in SCENES:
        row = [next(counters) for _ in algos]
        print(f"{scene.title:22}", *(f"{figure:6}" for figure in [scene.sent, *row]))
        right &= set(row[1:]) == {scene.sent}
    print('\n"sent" is how many packets held the pattern. The kernel keeps a reassembled',
          "datagram in pieces, and bm misses a match that spans two of them.", sep="\n")
    return right


def drop() -> bool:
    """Show a rule at work, and say whether it let only the telephone through."""
    rule = "-p udp --dport 5060 -m string --algo fast --icase --string friendly-scanner -j DROP"
    print(f"\n# iptables -A INPUT {rule}")
    iptables.load([rule])
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as server:
        server.bind((HOST, 5060))
        server.settimeout(60)
        call()
        first = server.recv(512)
    [dropped] = iptables.counters()
    print(f"It dropped {dropped} of 3 SIP requests.",
          f"The server first heard from: {first.split()[-1].decode()}")
    return dropped == 2 and first == SIP_OPTIONS % b"Linphone"


def dns_query(name: str) -> bytes:
    labels = b"".join(bytes([len(label)]) + label.encode() for label in name.split("."))
    return b"ID\1\0\0\1\0\0\0\0\0\0" + labels + b"\0\0\1\0\1"


def ask(title: str, names: list[str], listed: bool) -> bool:
    """Print how many of these queries the rule drops, and say whether that is right."""
    [before] = iptables.counters()
    send_udp(53, *map(dns_query, names))
    dropped = iptables.counters()[0] - before
    print(f"{title:34} {dropped:3} of {len(names):3} dropped")
    return dropped == (len(names) if listed else 0)


def block_names() -> bool:
    """Show one rule that holds a whole list, which changes while the rule stays."""
    rule = "-p udp --dport 53 -m string --algo set --icase --string ads -j DROP"
    chance = random.Random(1)
    names = [f"{chance.choice(['ads', 'pixel', 'track'])}-{number:x}.example"
             for number in chance.sample(range(1 << 32), SET_SIZE)]
    some = chance.sample(names, QUERIES)

    print(f"\nA set: one rule for a hosts file of {SET_SIZE:,} generated names.")
    os.chdir(tempfile.mkdtemp())
    Path("ads.hosts").write_text("".join(f"0.0.0.0 {name}\n" for name in names))
    show("strmatch", "set", "load", "ads", "--as", "dns", "ads.hosts")
    print(f"# iptables -A INPUT {rule}")
    iptables.load([rule])
    right = [ask("Queries for listed names", some, True),
             ask("For names under them, in capitals", [f"EU.{name}".upper() for name in some],
                 True),
             ask("For names that only look alike", [f"my{name}" for name in some], False),
             ask("For new.example", ["new.example"], False)]
    show("strmatch", "set", "add", "ads", "--as", "dns", "new.example")
    right.append(ask("For new.example", ["new.example"], True))
    show("strmatch", "set", "list")
    return all(right)


def main() -> None:
    system.run("ip", "link", "set", "lo", "mtu", str(MTU))
    if not all([count(), drop(), block_names(), catch_cut_name()]):
        sys.exit("Some of these counts are wrong.")


if __name__ == "__main__":
    main()
