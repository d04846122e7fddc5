# SPDX-License-Identifier: GPL-2.0
"""Load iptables rules and read their counters."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .system import run

COUNTED_RULE = re.compile(r"\[(\d+):(\d+)\] -A (\S+) ?(.*)")


@dataclass(frozen=True)
class Rule:
    """A rule as iptables-save prints it, with its counters."""

    table: str
    chain: str
    text: str
    packets: int
    size: int


@dataclass(frozen=True)
class Firewall:
    """One of iptables-legacy, iptables-nft, ip6tables-legacy and ip6tables-nft."""

    command: str = "iptables-legacy"

    def __call__(self, *arguments: str) -> str:
        return run(self.command, "--wait", *arguments)

    def restore(self, text: str) -> None:
        run(f"{self.command}-restore", "--wait", stdin=text)

    def save(self, *options: str) -> str:
        return run(f"{self.command}-save", *options)

    def load(self, rules: Iterable[str], table: str = "filter", chain: str = "INPUT") -> None:
        """Replace a whole table by `rules` in one chain. No rules empties the table."""
        lines = "".join(f"-A {chain} {rule}\n" for rule in rules)
        self.restore(f"*{table}\n{lines}COMMIT\n")

    def rules(self) -> list[Rule]:
        """The rules of all tables; each chain's are in order."""
        found, table = [], ""
        for line in self.save("--counters").split("\n"):
            if line.startswith("*"):
                table = line[1:]
            elif match := COUNTED_RULE.fullmatch(line):
                packets, size, chain, text = match.groups()
                found.append(Rule(table, chain, text, int(packets), int(size)))
        return found

    def counters(self, table: str = "filter", chain: str = "INPUT") -> list[int]:
        """How many packets each rule of a chain has matched."""
        return [r.packets for r in self.rules() if (r.table, r.chain) == (table, chain)]


def string_match(algo: str, pattern: bytes, options: str = "") -> str:
    """The part of a rule that searches for any bytes."""
    return f'-m string --algo {algo} --hex-string "|{pattern.hex()}|" {options}'.rstrip()
