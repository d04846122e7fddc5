# SPDX-License-Identifier: GPL-2.0
"""A window that holds only a pattern's start keeps its verdicts. It matches on Linux 5.10."""

import os
import tempfile
import unittest

from guestlib.firewall import Firewall
from guestlib.host import TOP
from guestlib.packets import IPV4
from guestlib.system import run
from guestlib.tap import Tap

STRMATCH = str(TOP / "build/strmatch")
WORDS = "FLOODONE FLOODTWO JUNKJUNK NOISEGEN SPAMSPAM BOGUSMSG".split()


class StartWindow(unittest.TestCase):
    firewall = Firewall("iptables-nft")

    def dropped(self, rules):
        self.firewall.restore(rules)
        with Tap() as tap:
            for payload in b"FLOODONE and more", b".JUNKJUNK", b"..NOISEGEN", b"harmless":
                tap.send(IPV4.udp(payload))
        return sum(rule.packets for rule in self.firewall.rules() if rule.text.endswith("DROP"))

    def test_in_their_place_and_behind_a_gate(self):
        self.addCleanup(run, STRMATCH, "set", "destroy", "--unused")
        self.addCleanup(self.firewall.load, [])
        expected = 2 if os.uname().release.startswith("5.10.") else 0
        for count in 4, 6:
            rules = "*filter\n" + "".join(
                f"-A INPUT -p udp -m string --string {word} --algo kmp --from 28 --to 29 -j DROP\n"
                for word in WORDS[:count]) + "COMMIT\n"
            with tempfile.NamedTemporaryFile() as sets:
                new = run(STRMATCH, "optimize", "--sets", sets.name, "-", stdin=rules)
                run(STRMATCH, "set", "restore", sets.name)
            self.assertEqual((self.dropped(rules), self.dropped(new)), (expected, expected))
