# SPDX-License-Identifier: GPL-2.0
"""Names as each protocol sends them, and lists with the packets that they must match."""
from typing import NamedTuple

from guestlib.payloads import labels, query, vector


def server_name(name):
    return b"\0" + len(name).to_bytes(2, "big") + name.encode()


def host_line(name):
    return f"\nHost: {name}\r".encode()


FIELDS = {"dns": labels, "tls": server_name, "http": host_line}


def handshake(kind, body):
    return b"\x16\3\1" + vector(2, bytes([kind]) + vector(3, body))


def hello(name):
    extensions = b"\0\0" + vector(2, vector(2, server_name(name))) + b"\0\x2b\0\3\2\3\4"
    return handshake(1, b"\3\3" + b"\x11" * 32 + b"\0\0\2\x13\1\1\0" + vector(2, extensions))


def certificate(*names):
    alternatives = b"".join(b"\x82" + vector(1, name.encode()) for name in names)
    return handshake(11, vector(3, vector(3, b"\x30" + vector(1, alternatives))))


def request(*lines, end="\r\n"):
    return end.join(["GET / HTTP/1.1", *lines, "", ""]).encode()


class Case(NamedTuple):
    kind: str
    lines: str
    matched: list
    spared: list
    exceptions: str = ""

    def options(self, write):
        """What find and set load take beside the list. `write` makes a file."""
        return ["--as", self.kind,
                *(["--except", write("exceptions", self.exceptions)] if self.exceptions else [])]


CASES = {
    "tls-prefix": Case("tls", "||example.co^\n", [hello("www.example.co"), hello("example.co")],
                       [hello("www.example.com"), hello("news.example.co.uk")]),
    "tls-tld": Case("tls", "||ad^\n||co^\n", [hello("shop.example.co")],
                    [hello("www.example.com"), hello("a.adverts.example.org")]),
    "tls-certificate": Case("tls", "||tracker.example^\n", [],
                            [hello("www.example.com"),
                             certificate("www.example.com", "*.tracker.example")]),
    "tls-zone-form": Case("tls", "address=/ads.example/0.0.0.0\n",
                          [hello("ads.example"), hello("www.ads.example")],
                          [hello("bads.example")]),
    "http-spelling": Case("http", "example.com\n",
                          [request("Host: example.com", end="\n"), request("Host:example.com"),
                           request("Host: example.com"), request("host:\tExample.com.:80")], []),
    "http-other-header": Case("http", "||ads.example^\n", [request("Host: www.ads.example")],
                              [request("Host: example.com", "Origin: http://www.ads.example")]),
    "adblock-exception": Case("dns", "||example.com^\n@@||login.example.com^|\n",
                              [query("www.example.com")],
                              [query("login.example.com"), query("a.login.example.com")]),
    "adblock-allow-list": Case("dns", "good.example\nbad.example\n", [query("bad.example")],
                               [query("good.example")], exceptions="@@||good.example^\n"),
    "adblock-badfilter": Case("tls", "||a.example^\n||b.example^\n||a.example^$badfilter\n",
                              [hello("b.example")], [hello("a.example")]),
    "past-an-exception": Case("http", "*.example.com\n",
                              [request("Host: a.login.example.com"),
                               request("Host: login.example.com") + request("Host: example.com")],
                              [request("Host: Login.example.com:80")],
                              exceptions="login.example.com\n"),
}
