# SPDX-License-Identifier: GPL-2.0
"""A rule set and its rewritten form under real iptables, packet by packet. Runs in a guest.

Rules log to NFLOG, which tells a packet's mark and bytes too. So does the end of each chain
and a table after them all, so a packet's lines also show its verdict, and where it got it.
"""

import functools
import itertools
import os
import re
import sys
import tempfile
import unittest
from pathlib import Path

from breaks import BREAKS
from guestlib.firewall import Firewall
from guestlib.host import TOP
from guestlib.packets import IPV4, IPV6
from guestlib.system import CommandError, run, sysctl
from guestlib.tap import Tap
from nflog import Line, Log
from snort import snort_rules
from traps import STATE_NAME, Traps

sys.path.append(str(TOP / "tools/testing/suites/install"))
from machine import install_program  # noqa: E402

STRMATCH = str(TOP / "build/strmatch")
FIRST_SEED = 1
FLOWS = {"iptables": IPV4, "ip6tables": IPV6}
EMPTY = "*mangle\nCOMMIT\n*filter\nCOMMIT\n*security\nCOMMIT\n"

loads = itertools.count()


def optimize(rules: str, *options: str, program: str = STRMATCH) -> str:
    """Load the new sets, and return the new rules."""
    with tempfile.TemporaryDirectory() as directory:
        text = run(program, "optimize", "--sets", f"{directory}/sets", *options, "-", stdin=rules)
        run(STRMATCH, "set", "restore", f"{directory}/sets")
    return text


def counts(firewall: Firewall) -> list[tuple[str, int, int]]:
    """The counters of all rules but gates, by a text that a rewrite does not change."""
    return sorted((re.sub(rf"--algo \w+|{STATE_NAME}\w+", "", rule.text), rule.packets, rule.size)
                  for rule in firewall.rules() if "SM-OPT-" not in rule.text)


class Replaying(unittest.TestCase):
    tap: Tap
    log: Log

    @classmethod
    def setUpClass(cls) -> None:
        cls.tap = cls.enterClassContext(Tap(paged=False))
        cls.log = Log()
        cls.addClassCleanup(cls.log.close)

    def replay(self, firewall: Firewall, rules: str, packets: list[bytes]) -> list[list[Line]]:
        firewall.restore(rules.replace(STATE_NAME, f"{STATE_NAME}{next(loads)}x"))
        lines = []
        for packet in packets:
            self.tap.send(packet)
            lines.append(self.log.read())
        return lines

    def assert_agree(self, before: list[list[Line]], after: list[list[Line]]) -> None:
        for number, (old, new) in enumerate(zip(before, after, strict=True)):
            self.assertEqual(old, new, f"packet {number}")


class GeneratedRules(Replaying):
    def check(self, program: str, variant: str, seed: int) -> None:
        firewall, traps = Firewall(f"{program}-{variant}"), Traps(FLOWS[program], seed)
        self.addCleanup(firewall.restore, EMPTY)
        replay = functools.partial(self.replay, firewall, packets=traps.packets)
        before = replay(traps.text())
        old_counts = counts(firewall)
        self.assertGreater(len({line[:2] for lines in before for line in lines}), 100)

        self.assert_agree(before, replay(optimize(traps.text(), "--keep-counters")))
        self.assertEqual(counts(firewall), old_counts)
        self.assert_agree(before, replay(optimize(traps.text())))
        self.assertLess(len(counts(firewall)), len(old_counts) - 20)
        saved = firewall.save("--counters")
        self.assertEqual(run(STRMATCH, "optimize", "--sets", "/dev/null", "-", stdin=saved), saved)

    def test_legacy(self) -> None:
        self.check("iptables", "legacy", FIRST_SEED)

    def test_nft(self) -> None:
        self.check("iptables", "nft", FIRST_SEED + 1)

    def test_legacy_for_ipv6(self) -> None:
        self.check("ip6tables", "legacy", FIRST_SEED + 2)

    def test_nft_for_ipv6(self) -> None:
        self.check("ip6tables", "nft", FIRST_SEED + 3)

    def test_each_break_is_caught(self) -> None:
        traps = Traps(IPV4, FIRST_SEED)
        legacy = Firewall("iptables-legacy")
        self.addCleanup(legacy.restore, EMPTY)
        before = self.replay(legacy, traps.text(), traps.packets)
        for name, broken in BREAKS.items():
            with self.subTest(name):
                rules = optimize(traps.text(), program=str(TOP / "build/optimize-breaks" / name))
                if broken.refusal:
                    with self.assertRaisesRegex(CommandError, broken.refusal):
                        Firewall("iptables-nft").restore(rules[rules.index("*filter"):])
                else:
                    self.assertTrue(self.replay(legacy, rules, traps.packets) != before)

    def test_unused_sets_can_be_removed(self) -> None:
        firewall = Firewall("iptables-legacy")
        self.addCleanup(firewall.restore, EMPTY)
        for names in "abcde", "abcdf":
            rules = optimize("*filter\n" + "".join(
                f"-A INPUT -m string --algo kmp --string {name} -j DROP\n" for name in names
            ) + "COMMIT\n")
            firewall.restore(rules)
        run(STRMATCH, "set", "destroy", "--unused")
        self.assertEqual(re.findall(r"sm-opt-\w+", run(STRMATCH, "set", "save")),
                         re.findall(r"sm-opt-\w+", rules))


class ManagedChains(unittest.TestCase):
    """Other programs go on changing the rules after a rewrite."""

    firewall = Firewall("iptables-nft")

    def setUp(self) -> None:
        self.addCleanup(self.firewall.restore, EMPTY)

    def test_a_ban_can_be_lifted(self) -> None:
        bans = [f"{chain} -m string --string 192.0.2.{i}: --algo bm -j DROP"
                for chain in ("f2b-web", "mine") for i in range(4)]
        self.firewall.restore("*filter\n:f2b-web -\n:mine -\n-A INPUT -j f2b-web\n"
                              + "".join(f"-A {ban}\n" for ban in bans) + "COMMIT\n")
        self.firewall.restore(optimize(self.firewall.save(), "--leave", "mine"))
        for ban in bans[1], bans[6]:
            self.firewall("-D", *ban.split())
        self.assertEqual(re.findall(r"2\.(\d):", self.firewall.save()), list("023013"))

    def test_reloads_pile_up_no_chains(self) -> None:
        """As ufw does it: it refills its own chain, and leaves the others."""
        lines = "".join(f"-A before -m string --algo kmp --string word{i} -j {target}\n"
                        for i in range(4) for target in ("LOG", "DROP"))
        self.firewall.restore("*filter\n:before -\n-A INPUT -j before\nCOMMIT\n")
        for _ in range(3):
            run("iptables-nft-restore", "--noflush", stdin=f"*filter\n:before -\n{lines}COMMIT\n")
            self.firewall.restore(optimize(self.firewall.save()))
            self.assertEqual(self.firewall.save().count(":SM-OPT-"), 1)


class Fwsnort(Replaying):
    def translate(self, snort: str) -> str:
        install_program("fwsnort")
        os.makedirs("/etc/fwsnort/snort_rules", exist_ok=True)
        with tempfile.NamedTemporaryFile("w", suffix=".rules") as file:
            file.write(snort)
            file.flush()
            run("fwsnort", "--no-ipt-test", "--no-ipt-OUTPUT", "--no-ipt-FORWARD", "--ipt-drop",
                "--snort-rfile", file.name)
        return Path("/var/lib/fwsnort/fwsnort.save").read_text()

    def logged(self, firewall: Firewall, rules: str, packets: list[bytes]) -> list[str]:
        firewall.restore(rules)
        run("dmesg", "--clear")
        for packet in packets:
            self.tap.send(packet)
        return [line for line in run("dmesg", "--notime").splitlines() if "SID" in line]

    def test_its_rules_load_and_log_the_same(self) -> None:
        snort, packets = snort_rules(300, FIRST_SEED)
        rules = self.translate(snort)
        optimized = optimize(rules)
        self.assertGreater(rules.count("-m string"), 600)
        self.assertLess(len(re.findall("^-A FWSNORT", optimized, re.M)), 30)
        sysctl("kernel/printk", 4)
        for firewall in Firewall("iptables-legacy"), Firewall("iptables-nft"):
            # bm misses some matches, which the new rules find.
            before = self.logged(firewall, rules.replace("--algo bm", "--algo kmp"), packets[::3])
            after = self.logged(firewall, optimized, packets[::3])
            firewall.restore(EMPTY)
            self.assertGreater(len(before), 50)
            self.assertEqual(before, after)
