# SPDX-License-Identifier: GPL-2.0
"""In the guest: record what a rule set does to each packet, and compare two records."""

import os
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from guestlib.firewall import Firewall, Rule

from .job import shown

# The security table's INPUT comes after the other tables, and a log line shows the mark.
WITNESS = "strmatch-demo:"
MADE_CHAIN = "SM-OPT-"
DIFFERENCES_SHOWN = 10
QUOTED = re.compile(r'"(?:\\.|[^"\\])*"')
TARGET = re.compile(r"(?:^| )(-[jg] (\S+).*)")
UNREPEATABLE = re.compile(r"-m (limit|hashlimit|recent|statistic|time)\b")


class Fate(NamedTuple):
    passed: bool
    mark: str
    log_lines: int
    log_digest: int

    def __str__(self) -> str:
        verdict = f"passes with mark {self.mark}" if self.passed else "is stopped"
        return f"{verdict}, with {self.log_lines} log lines"


@dataclass
class Record:
    fates: list[Fate] = field(default_factory=list)
    rules: dict[int, list[Rule]] = field(default_factory=dict)


def options(line: str) -> str:
    """A line with its quoted text blotted out, which might be taken for options."""
    return QUOTED.sub(lambda quoted: "?" * len(quoted[0]), line)


def target_of(rule: Rule) -> tuple[str, str]:
    """The target's name, and all its words."""
    found = TARGET.search(options(rule.text))
    return (found[2], rule.text[found.start(1):]) if found else ("", "no target")


class Witness:
    """Reads the kernel's log. A packet has been through the rules when sending it returns."""

    def __init__(self, firewalls: list[Firewall], interface: str) -> None:
        for firewall in firewalls:
            firewall("-t", "security", "-I", "INPUT", "-j", "LOG", "--log-prefix", WITNESS)
        self._arrival = f"IN={interface} "
        self._log = os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
        os.lseek(self._log, 0, os.SEEK_END)

    def last_fate(self) -> Fate:
        lines = []
        while True:
            try:
                line = os.read(self._log, 8192).decode().partition(";")[2]
            except BrokenPipeError:
                continue
            except BlockingIOError:
                break
            if self._arrival in line:
                lines.append(line)
        seen = "".join(line for line in lines if line.startswith(WITNESS))
        mark = re.search(r"MARK=(\S+)", seen)
        return Fate(bool(seen), mark[1] if mark else "0", len(lines) - bool(seen),
                    hash(tuple(lines)))


def target_counts(record: Record) -> Counter[str]:
    """Rules are merged and moved, but each target must be reached as often as before."""
    counts: Counter[str] = Counter()
    for version, rules in record.rules.items():
        for rule in rules:
            name, words = target_of(rule)
            if not name.startswith(MADE_CHAIN):
                counts[f"IPv{version} {rule.table}, {shown(words)}"] += rule.packets
    return counts


def differences(before: Record, after: Record) -> list[str]:
    assert len(before.fates) == len(after.fates)
    found = [f"Replayed packet {number} {old}; optimized, it {new}"
             + (", whose text differs." if str(old) == str(new) else ".")
             for number, (old, new) in enumerate(zip(before.fates, after.fates), 1)
             if old != new]
    counts, new_counts = target_counts(before), target_counts(after)
    return found + [f"{target}: {counts[target]} packets; optimized, {new_counts[target]}."
                    for target in sorted({*counts, *new_counts})
                    if counts[target] != new_counts[target]]


def report(before: Record, after: Record) -> bool:
    """Say whether the two agree."""
    found = differences(before, after)
    if not found:
        passed = sum(fate.passed for fate in before.fates)
        print(f"\nThe original and the optimized rules agree on all {len(before.fates)} packets:",
              f"{passed} pass INPUT and {len(before.fates) - passed} do not.")
        print("Verdicts, marks, log lines and the packets that reach each target are the same.")
        return True

    print(f"\nThe original and the optimized rules DISAGREE, in {len(found)} points:")
    print(*(f"  {line}" for line in found[:DIFFERENCES_SHOWN]), sep="\n")
    text = "\n".join(options(rule.text) for rules in before.rules.values() for rule in rules)
    if names := sorted(set(UNREPEATABLE.findall(text))):
        print(f"The rules use {', '.join(names)}, which can differ between any two replays.")
    if "--algo bm" in text:
        print("bm misses a match that spans two IP fragments; the optimized rules do not.")
    return False
