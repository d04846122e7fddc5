# SPDX-License-Identifier: GPL-2.0
"""Seeded Snort rules for fwsnort, and a packet for each."""

import random

from guestlib.packets import IPV4

SERVICES = [("tcp", 80)] * 6 + [("tcp", 21), ("tcp", 25), ("tcp", None), ("udp", 53), ("udp", 5060)]


def snort_rules(count: int, seed: int) -> tuple[str, list[bytes]]:
    chance = random.Random(seed)
    lines, packets = [], []
    for sid in range(1000001, 1000001 + count):
        protocol, port = chance.choice(SERVICES)
        contents = [chance.randbytes(chance.randint(2, 8)) if chance.random() < 0.3 else
                    bytes(chance.choices(b"abcdefghijklmnop/._", k=chance.randint(3, 16)))
                    for _ in range(chance.choice([1, 1, 2, 3]))]
        if port == 80 and chance.random() < 0.3:
            contents.insert(0, b"GET ")
        options = [f'msg:"Generated {sid}"']
        for content in contents:
            printable = all(byte in b"abcdefghijklmnopGET /._" for byte in content)
            options.append(f'content:"{content.decode() if printable else f"|{content.hex()}|"}"')
            options += ["nocase"] * (printable and chance.random() < 0.4)
            options += [f"depth:{chance.randint(80, 200)}"] * (chance.random() < 0.2)
        options += ['content:!"Referer"'] * (chance.random() < 0.03)
        options += ["classtype:misc-attack", f"sid:{sid}", "rev:1"]
        lines.append(f"alert {protocol} any any -> any {port or 'any'} ({'; '.join(options)};)\n")
        build = IPV4.tcp if protocol == "tcp" else IPV4.udp
        packets.append(build(b" ".join(contents), port or 7))
    return "".join(lines), packets
