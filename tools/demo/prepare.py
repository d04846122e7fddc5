# SPDX-License-Identifier: GPL-2.0
"""On the host: check the user's capture and rules, then start the guest that replays them."""

import argparse
import pickle
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import IO

from . import capture, ruleset
from .job import InputError, Job

TOP = Path(__file__).resolve().parents[2]
BUILD = TOP / "build"
RUN = TOP / "tools/testing/guest/run"
PROGRESS_STEP = 20000


@contextmanager
def user_file(variable: str, name: str) -> Iterator[BufferedReader]:
    """Open a file, and blame it for any InputError."""
    try:
        with open(Path(name).expanduser(), "rb") as file:
            yield file
    except InputError as error:
        sys.exit(f"{variable}={name}: {error}")
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        sys.exit(f"{variable}={name}: {error.strerror}")


def copy_packets(name: str, job: Job, job_file: IO[bytes]) -> int:
    """Write the packets for which there are rules, and say what became of the rest."""
    notes: Counter[str] = Counter()
    count = 0
    with user_file("PCAP", name) as file:
        for frame in capture.frames(file, notes):
            version = frame.packet[0] >> 4
            if version not in job.rules:
                notes[f"left out: IPv{version}, for which there are no rules"] += 1
                continue
            pickle.dump(frame, job_file)
            count += 1
            if count % PROGRESS_STEP == 0:
                print(f"  {count} packets read", file=sys.stderr)
        details = "".join(f"\n  {number} {note}" for note, number in notes.items())
        if not count:
            raise InputError(f"it holds no packet to replay{details}")
    print(f"{name}: {count} packets to replay{details}", flush=True)
    return count


def time_limit(packets: int, job: Job) -> int:
    """Seconds; several times what an emulated CPU needs."""
    rules = sum(text.count("\n") for text in job.rules.values())
    return 300 + rules // 10 + packets * (50 + rules) // 5000


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", required=True)
    parser.add_argument("--interface")
    parser.add_argument("pcap")
    parser.add_argument("rules")
    arguments = parser.parse_args()

    with user_file("RULES", arguments.rules) as file:
        rules = ruleset.parse(file.read(), Path(arguments.rules).name)
    job = Job(arguments.rules, rules, arguments.interface or ruleset.busiest_interface(rules))
    if not re.fullmatch(r"(?!(lo|all|default|\.+)$)[\w.@-]{1,15}", job.interface, re.ASCII):
        sys.exit(f"Packets cannot arrive on '{job.interface}'. Name another with IFACE=.")

    BUILD.mkdir(exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=BUILD, prefix="replay-") as job_file:
        pickle.dump(job, job_file)
        packets = copy_packets(arguments.pcap, job, job_file)
        job_file.flush()
        return subprocess.call([RUN, "--timeout", str(time_limit(packets, job)),
                                arguments.kernel, "python3", "-m", "demo.replay", job_file.name])


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
