# SPDX-License-Identifier: GPL-2.0
"""The same cases under each iptables command."""

import unittest

from guestlib.firewall import Firewall
from guestlib.packets import IPV4, IPV6


def for_each_command(cases: type) -> list[type]:
    """Legacy and nft for IPv4, then for IPv6: test cases with `firewall` and `flow`."""
    return [
        type(f"{program}-{variant}", (cases, unittest.TestCase), {
            "firewall": Firewall(f"{program}-{variant}"),
            "flow": flow,
            "__module__": cases.__module__,
        })
        for program, flow in [("iptables", IPV4), ("ip6tables", IPV6)]
        for variant in ["legacy", "nft"]
    ]
