# SPDX-License-Identifier: GPL-2.0
"""The guest's first process. It adds to results.tsv in its folder, or writes "failure" there."""

import os
import sys
import time
import traceback
from pathlib import Path

from lanes import Failure, libc, run
from rows import Rows

ROUNDS = 20
POWER_OFF = 0x4321FEDC


def progress(text: str) -> None:
    print(f"  BENCH   {text}", flush=True)


def measure(folder: Path) -> list[str]:
    start = time.monotonic()
    progress("loading sets and rules")
    for module in ("strmatch", "strmatch_watch", "strmatch_feed"):
        run(f"insmod {folder}/{module}.ko")
    only, quick = (folder / "only").read_text(), (folder / "quick").exists()
    cells = Rows(folder, only).cells()
    if not cells:
        raise Failure(f"No row of this input has all of ONLY={only!r}.")

    rounds = 1 if quick else ROUNDS
    for number in range(rounds):
        progress(f"round {number + 1} of {rounds}")
        for cell in cells:
            cell.take_turn()
    progress("checking the counters")
    lanes = {cell.lane.name: cell.lane for cell in cells}.values()
    for lane in lanes:
        lane.check()
    # Only the two bits of modules that are out of the tree and unsigned may be set.
    if int(Path("/proc/sys/kernel/tainted").read_text()) & ~0x3000:
        raise Failure("The guest's kernel has warned: see console.log beside the results.")

    tools = (run(f"{tool} --version").split()[:2] for tool in ("iptables-nft", "nft"))
    facts = {"path": Path("/sys/module/strmatch/parameters/fast_path").read_text().strip(),
             "software": ", ".join([f"User-Mode Linux {os.uname().release}",
                                    *map(" ".join, tools)]),
             "run": "a quick one, whose times mean little; " * quick +
                    f"{time.monotonic() - start:.0f} seconds in the guest",
             "checks": f"{sum(lane.fed for lane in lanes):,} packets, of which "
                       f"{sum(lane.listed for lane in lanes):,} were listed"}
    return [*(f"{cell.table}\t{cell.row}\t{cell.column}\t{cell.ns:.3f}\n" for cell in cells),
            *(f"fact\t{name}\t\t{text}\n" for name, text in facts.items())]


def main(folder: Path) -> None:
    if os.getpid() != 1:
        sys.exit("This loads modules, and runs only as the init of 'make bench-router'.")
    try:
        for kind, place in (("proc", "/proc"), ("sysfs", "/sys"), ("tmpfs", "/run")):
            libc("mount", b"none", place.encode(), kind.encode(), 0, None)
        libc("mount", b"none", bytes(folder), b"hostfs", 0, bytes(folder))
        lines = measure(folder)
        with (folder / "results.tsv").open("a") as results:
            results.writelines(lines)
    except Failure as failure:
        (folder / "failure").write_text(str(failure))
    except Exception:
        traceback.print_exc()
    os.sync()
    libc("reboot", POWER_OFF)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
