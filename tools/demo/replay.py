# SPDX-License-Identifier: GPL-2.0
"""In the guest: load the user's rules, replay their packets, and print the counters."""

import os
import pickle
import re
import sys
from itertools import groupby
from pathlib import Path

from guestlib import system
from guestlib.firewall import Firewall, Rule
from guestlib.tap import Tap

from .job import Job, read_frames
from .ruleset import options

FIREWALLS = {4: Firewall("iptables-nft"), 6: Firewall("ip6tables-nft")}
ENTRY_CHAINS = ("PREROUTING", "INPUT")
KERNEL_BACKENDS = ["bm", "kmp"]
PROGRESS_STEP = 20000


def explain(job: Job, text: str, complaint: str) -> str:
    """Add to iptables' words the line that they are about, and a cause that they hide."""
    said = [line for line in complaint.split("\n") if line and not line.startswith("Try `")]
    if number := re.search(r"line:? (\d+)", complaint):
        line = "".join(text.split("\n")[int(number[1]) - 1:][:1])
        said.append(f"Line {number[1]} is: {line}")
        known = KERNEL_BACKENDS + system.backends()
        algo = re.search(r"--algo (\S+)", options(line))
        if algo and algo[1] not in known:
            said.append(f"There is no backend '{algo[1]}'. Choose from: {', '.join(known)}.")
    return "\n  ".join([f"RULES={job.rules_name}: iptables refused it.", *said])


def load_rules(job: Job) -> None:
    for version, text in job.rules.items():
        try:
            FIREWALLS[version].restore(text)
        except system.CommandError as error:
            sys.exit(explain(job, text, error.stderr))
    if system.is_loaded("nf_conntrack"):
        # Offloading leaves wrong checksums in captures; they must not read as INVALID.
        system.sysctl("net/netfilter/nf_conntrack_checksum", 0)


def reachable_chains(rules: list[Rule]) -> set[tuple[str, str]]:
    """Each (table, chain) that an arriving packet can enter."""
    jumps = {(rule.table, rule.chain, target) for rule in rules
             for target in re.findall(r"(?:^| )-[jg] (\S+)", options(rule.text))}
    reached = {(rule.table, chain) for rule in rules for chain in ENTRY_CHAINS}
    while more := {(table, to) for table, at, to in jumps if (table, at) in reached} - reached:
        reached |= more
    return reached


def print_counters(version: int) -> None:
    rules = FIREWALLS[version].rules()
    reached = reachable_chains(rules)
    for (table, chain), group in groupby(rules, lambda rule: (rule.table, rule.chain)):
        seen = (table, chain) in reached
        print(f"\n{'packets':>8} {'bytes':>10}  IPv{version} {table} {chain}",
              *([] if seen else ["(sees no replayed packet)"]))
        for rule in group:
            packets, size = (rule.packets, rule.size) if seen else ("-", "-")
            print(f"{packets:>8} {size:>10}  {rule.text}")


def discarded() -> int:
    """How many packets IP refused for their headers or addresses."""
    names, values = (line.split() for line in Path("/proc/net/snmp").read_text().split("\n")[:2])
    words = Path("/proc/net/snmp6").read_text().split()
    counters = dict(zip(names + words[::2], values + words[1::2]))
    return sum(int(counters[prefix + name])
               for prefix in ("", "Ip6") for name in ("InHdrErrors", "InAddrErrors"))


def main(job_path: str) -> None:
    sys.stdout = open(1, "w", buffering=1, errors="backslashreplace", closefd=False)
    # LOG rules would flood the console.
    system.sysctl("kernel/printk", 4)
    with open(job_path, "rb") as job_file:
        job: Job = pickle.load(job_file)
        tap = Tap(job.interface, paged=False)
        load_rules(job)
        count = 0
        for count, frame in enumerate(read_frames(job_file), 1):
            tap.send(frame.packet, source=frame.source_mac)
            if count % PROGRESS_STEP == 0:
                print(f"  {count} packets replayed")

    for version in job.rules:
        print_counters(version)
    print(f"\nReplayed {count} packets into {job.interface} on Linux {os.uname().release}.")
    if system.is_loaded("strmatch"):
        print(f"strmatch is loaded; fast is on its {system.fast_path()} path.")
    else:
        print("No rule used strmatch. To try it, change --algo to fast.")
    print("The packets are not addressed to the guest, so it takes every unicast address as",
          "its own: PREROUTING sees them, then INPUT. FORWARD, OUTPUT and POSTROUTING do not.",
          sep="\n")
    if lost := discarded():
        print(f"The kernel discarded {lost} before INPUT, for their addresses or headers.")


if __name__ == "__main__":
    main(sys.argv[1])
