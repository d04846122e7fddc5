# SPDX-License-Identifier: GPL-2.0
"""A rule set that fwsnort wrote, and packets for it."""

import os
import re
from pathlib import Path

from guestlib.packets import IPV4
from guestlib.system import run
from guestlib.tap import Tap
from machine import iptables

# For each rule of snort.rules, what it must count of the packets that replay() sends.
ALL_MATCHES = {1000001: 2, 1000002: 2, 1000003: 2, 1000004: 2, 1000005: 0}


def translate():
    """Return fwsnort's output, which is input for iptables-restore."""
    os.makedirs("/etc/fwsnort/snort_rules", exist_ok=True)
    run("fwsnort", "--no-ipt-test", "--no-ipt-OUTPUT", "--no-ipt-FORWARD",
        "--snort-rfile", str(Path(__file__).with_name("snort.rules")))
    return Path("/var/lib/fwsnort/fwsnort.save").read_text()


def replay():
    """Send each match whole and cut in two, and near misses. Return the counts by rule."""
    padding = b"." * 40
    with Tap() as tap:
        for build, port, start, match in [(IPV4.udp, 5060, b"", b"Friendly-Scanner"),
                                          (IPV4.udp, 53, b"", b"\7example\3com\0"),
                                          (IPV4.tcp, 80, b"GET ", b"/etc/passwd"),
                                          (IPV4.tcp, 80, b"", b"\x90" * 8)]:
            packet = build(start + padding + match, port)
            tap.send(packet)
            tap.send(packet, [len(packet) - 4])
            tap.send(build(start + padding + match[:-1] + b"?", port))
    return {int(sid[1]): rule.packets for rule in iptables.rules()
            if (sid := re.search(r"sid:(\d+)", rule.text))}
