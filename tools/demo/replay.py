# SPDX-License-Identifier: GPL-2.0
"""In the guest: load the user's rules, replay their packets, and print the counters."""

import ctypes
import os
import pickle
import re
import sys
from itertools import groupby
from pathlib import Path
from typing import BinaryIO

from guestlib import system
from guestlib.firewall import Firewall, Rule
from guestlib.tap import Tap

from .compare import WITNESS, Record, Witness, options, report, target_of
from .job import STRMATCH, Form, Job, read_frames, shown

FIREWALLS = {4: Firewall("iptables-nft"), 6: Firewall("ip6tables-nft")}
ENTRY_CHAINS = ("PREROUTING", "INPUT")
KERNEL_BACKENDS = ["bm", "kmp"]
PROGRESS_STEP = 20000
CLONE_NEWNET = 0x40000000


def missing_sets(text: str) -> list[str]:
    """The sets that rules name, in the words of iptables-save, and the kernel does not have."""
    named = re.findall(r'--string "?([\w.-]+)"? --algo set\b|--algo set (?:--icase )?'
                       r'--string "?([\w.-]+)', text)
    loaded = re.findall(r"^set (\S+)", system.run(STRMATCH, "set", "save"), re.MULTILINE)
    return sorted({"".join(name) for name in named} - set(loaded))


def explain(form: Form, text: str, complaint: str) -> str:
    """Add to iptables' words the line that they are about, and a cause that they hide."""
    said = [line for line in complaint.split("\n") if line and not line.startswith("Try `")]
    if number := re.search(r"line:? (\d+)", complaint):
        line = "".join(text.split("\n")[int(number[1]) - 1:][:1])
        said.append(f"Line {number[1]} is: {line}")
        known = [*KERNEL_BACKENDS, *system.backends(), "set"]
        algo = re.search(r"--algo (\S+)", options(line))
        if algo and algo[1] not in known:
            said.append(f"There is no backend '{algo[1]}'. Choose from: {', '.join(known)}.")
    if "--algo set" in text and (missing := missing_sets(text)):
        said.append(f"There is no set {', '.join(missing)}. "
                    "SETS= takes the output of 'strmatch set save'.")
    return "\n  ".join([f"{form.name}: iptables refused it.", *map(shown, said)])


def load(form: Form) -> None:
    for saved in form.sets:
        try:
            system.run(STRMATCH, "set", "restore", "-", stdin=saved)
        except system.CommandError as error:
            sys.exit(f"{form.name}: its sets were refused.\n  {error.stderr}")
    for version, text in form.rules.items():
        try:
            FIREWALLS[version].restore(text)
        except system.CommandError as error:
            sys.exit(explain(form, text, error.stderr))
    if system.is_loaded("nf_conntrack"):
        # Offloading leaves wrong checksums in captures; they must not read as INVALID.
        system.sysctl("net/netfilter/nf_conntrack_checksum", 0)


def reachable_chains(rules: list[Rule]) -> set[tuple[str, str]]:
    """Each (table, chain) that an arriving packet can enter."""
    jumps = {(rule.table, rule.chain, target_of(rule)[0]) for rule in rules}
    reached = {(rule.table, chain) for rule in rules for chain in ENTRY_CHAINS}
    while more := {(table, to) for table, at, to in jumps if (table, at) in reached} - reached:
        reached |= more
    return reached


def print_counters(version: int, rules: list[Rule]) -> None:
    reached = reachable_chains(rules)
    for (table, chain), group in groupby(rules, lambda rule: (rule.table, rule.chain)):
        seen = (table, chain) in reached
        print(f"\n{'packets':>8} {'bytes':>10}  IPv{version} {table} {shown(chain)}",
              *([] if seen else ["(sees no replayed packet)"]))
        for rule in group:
            packets, size = (rule.packets, rule.size) if seen else ("-", "-")
            print(f"{packets:>8} {size:>10}  {shown(rule.text)}")


def discarded() -> int:
    """How many packets IP refused for their headers or addresses."""
    names, values = (line.split() for line in Path("/proc/net/snmp").read_text().split("\n")[:2])
    words = Path("/proc/net/snmp6").read_text().split()
    counters = dict(zip(names + words[::2], values + words[1::2]))
    return sum(int(counters[prefix + name])
               for prefix in ("", "Ip6") for name in ("InHdrErrors", "InAddrErrors"))


def replay(job: Job, form: Form, job_file: BinaryIO) -> tuple[int, Record]:
    """Each form gets a network namespace of its own, so that no state carries over."""
    if ctypes.CDLL(None).unshare(CLONE_NEWNET):
        sys.exit("The guest's kernel has no network namespaces.")
    system.run("ip", "link", "set", "lo", "up")
    tap = Tap(job.interface, paged=False)
    load(form)
    firewalls = [FIREWALLS[version] for version in form.rules]
    witness = Witness(firewalls, job.interface) if job.optimized else None

    count, record = 0, Record()
    for count, frame in enumerate(read_frames(job_file), 1):
        tap.send(frame.packet, source=frame.source_mac)
        if witness:
            record.fates.append(witness.last_fate())
        if count % PROGRESS_STEP == 0:
            print(f"  {count} packets replayed")
    for version, firewall in zip(form.rules, firewalls):
        record.rules[version] = [rule for rule in firewall.rules() if WITNESS not in rule.text]
    return count, record


def print_results(job: Job, count: int, record: Record) -> None:
    for version, rules in record.rules.items():
        print_counters(version, rules)
    if job.original.sets:
        print("\n" + system.run(STRMATCH, "set", "list"), end="")
    print(f"\nReplayed {count} packets into {job.interface} on Linux {os.uname().release}.")
    if system.is_loaded("strmatch"):
        print(f"strmatch is loaded; fast is on its {system.fast_path()} path.")
    elif not job.optimized:
        print("No rule used strmatch. To try it, change --algo to fast.")
    print("The packets are not addressed to the guest, so it takes every unicast address as",
          "its own: PREROUTING sees them, then INPUT. FORWARD, OUTPUT and POSTROUTING do not.",
          sep="\n")
    if lost := discarded():
        print(f"The kernel discarded {lost} before INPUT, for their addresses or headers.")


def main(job_path: str) -> None:
    sys.stdout = open(1, "w", buffering=1, errors="backslashreplace", closefd=False)
    # LOG rules would flood the console.
    system.sysctl("kernel/printk", 4)
    system.sysctl("net/netfilter/nf_log_all_netns", 1)
    with open(job_path, "rb") as job_file:
        job: Job = pickle.load(job_file)
        first_frame = job_file.tell()
        count, record = replay(job, job.original, job_file)
        print_results(job, count, record)
        if job.optimized:
            job_file.seek(first_frame)
            if not report(record, replay(job, job.optimized, job_file)[1]):
                sys.exit(1)


if __name__ == "__main__":
    main(sys.argv[1])
