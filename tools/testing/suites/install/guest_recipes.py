# SPDX-License-Identifier: GPL-2.0
"""The rules of docs/recipes.md, as they stand there, on packets that must and must not match."""

import re
import unittest

from guestlib.firewall import Firewall
from guestlib.packets import IPV4, IPV6, Flow
from guestlib.payloads import query
from guestlib.system import run, sysctl
from guestlib.tap import ROUTING_TABLE, Tap
from machine import TO_BOUNDS_START, TOP, install_command, succeed
from payloads import client_hello

RECIPES = {
    section.split("\n")[0]: "".join(re.findall(r"^```sh\n(.*?)^```", section, re.M | re.S))
    for section in (TOP / "docs/recipes.md").read_text().split("\n## ")[1:]
}
HANDSHAKE = b"\x13BitTorrent protocol" + bytes(8) + b"h" * 20 + b"p" * 20
UTP_DATA = b"\x01\x00" + bytes(18)
TRACKER = (0x41727101980).to_bytes(8, "big")


def on_5_10(rule):
    """For a match that starts in the window and ends past it."""
    return rule if TO_BOUNDS_START else None


def sip(caller, agent):
    return (f'OPTIONS sip:100@example.com SIP/2.0\r\nFrom: "{caller}"<sip:100@example.net>\r\n'
            f"User-Agent: {agent}\r\nContent-Length: 0\r\n\r\n").encode()


# Each gives packets, and the number of the recipe's rule that must match, if one must.
def dns_names(local, _):
    for name, rule in [("example.com", 0), ("www.example.com", 0), ("a.b.ExAmPlE.cOm", 0),
                       ("notexample.com", None), ("example.com.au", None), ("example.co", None),
                       ("example.org", 1), ("EXAMPLE.org", 1), ("www.example.org", on_5_10(1)),
                       ("a.example.org", on_5_10(1)), ("example.org.uk", None)]:
        yield local.udp(query(name), 53), rule
    yield local.udp(query("example.com"), 54), None


def tls_server_names(_, routed):
    for name, rule in [("example.com", 0), ("Example.COM", 0), ("www.example.com", None),
                       ("notexample.com", None), ("example.com.au", None), ("www.example.net", 1),
                       ("example.net", 1), ("a.b.Example.NET", 1), ("login.example.net", None),
                       ("www.example.network", None), ("www.example.net.au", None),
                       ("www.notexample.net", None)]:
        yield routed.tcp(client_hello(name), 443), rule


def sip_scanners(local, _):
    for caller, agent, rule in [("100", "friendly-scanner", 0), ("100", "Friendly-Scanner", 0),
                                ("sipvicious", "PBX", 1), ("100", "sipcli/v1.8", 2),
                                ("friendly-scanner", "friendly phone", None)]:
        yield local.udp(sip(caller, agent)), rule


def bittorrent(_, routed):
    yield routed.tcp(HANDSHAKE, 6881), 0
    yield routed.udp(UTP_DATA + HANDSHAKE, 6881), 0
    yield routed.tcp(b"<p>The BitTorrent protocol</p>"), None
    yield routed.udp(b"d1:ad2:id20:" + b"n" * 20 + b"e1:q4:ping1:t2:aa1:y1:qe", 6881), 1
    yield routed.udp(b" d1:ad2:id20:", 6881), on_5_10(1)
    yield routed.udp(TRACKER + bytes(4) + b"tran", 6969), 2
    yield routed.udp(b"\0" + TRACKER + bytes(4) + b"tran", 6969), on_5_10(2)


PACKETS = {"DNS names": dns_names, "TLS server names": tls_server_names,
           "SIP scanners": sip_scanners, "BitTorrent": bittorrent}
# guest_set_recipes.py, guest_gateway.py and guest_firewalls.py try these.
OTHERS = ["A DNS block list", "A TLS allow-list", "A gateway's block list, kept fresh",
          "fail2ban", "ufw", "firewalld", "nftables"]


def setUpModule():
    global tap
    install_command()
    unittest.addModuleCleanup(run, "strmatch", "set", "destroy", "servers")
    tap = unittest.enterModuleContext(Tap())
    run("ip", "link", "add", "out", "up", "type", "dummy")
    for network in ["198.51.100.0/24", "2001:db8:1::/64"]:
        run("ip", "route", "add", network, "dev", "out", "table", ROUTING_TABLE)
    sysctl("net/ipv4/ip_forward", 1)
    sysctl("net/ipv6/conf/all/forwarding", 1)


class Recipes(unittest.TestCase):
    def check(self, command, local, routed):
        self.assertCountEqual(RECIPES, [*PACKETS, *OTHERS])
        firewall = Firewall(command)
        for title in PACKETS:
            with self.subTest(title):
                script = RECIPES[title]
                if local.version == 6:
                    script = re.sub(r"(--from|--to) (\d+)",
                                    lambda m: f"{m[1]} {int(m[2]) + 20}", script)
                firewall.load([])
                succeed(script.replace("iptables", command), "/run/home")
                expected = [0] * script.count("iptables")
                for packet, rule in PACKETS[title](local, routed):
                    tap.send(packet)
                    if rule is not None:
                        expected[rule] += 1
                    self.assertEqual([r.packets for r in firewall.rules()], expected, packet)
                self.assertNotIn(0, expected, "a rule has no packet that must match")
        firewall.load([])

    def test_iptables_legacy(self):
        self.check("iptables-legacy", IPV4, Flow(IPV4.source, "198.51.100.1"))

    def test_iptables_nft(self):
        self.check("iptables-nft", IPV4, Flow(IPV4.source, "198.51.100.1"))

    def test_ip6tables(self):
        self.check("ip6tables-nft", IPV6, Flow(IPV6.source, "2001:db8:1::1"))
