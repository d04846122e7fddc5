# SPDX-License-Identifier: GPL-2.0
"""On the host: check the user's files, then start the guest that replays the capture."""

import argparse
import pickle
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import IO

from .files import InputError, read_capture, read_rules, read_text
from .job import BUILD, STRMATCH, Form, Job, shown

RUN = BUILD.parent / "tools/guest/run"
PROGRESS_STEP = 20000


def optimize(original: Form) -> Form:
    """The command reports on standard error what it did, or why it refuses."""
    rules, sets = {}, list(original.sets)
    for version, text in original.rules.items():
        print(f"strmatch optimize, on the IPv{version} rules:", flush=True)
        with tempfile.TemporaryDirectory() as directory:
            made = Path(directory, "sets")
            done = subprocess.run([STRMATCH, "optimize", "--sets", made, "-"],
                                  input=text.encode(errors="surrogateescape"),
                                  stdout=subprocess.PIPE)
            if done.returncode:
                raise InputError(f"{original.name}: it cannot be optimized.")
            sets.append(made.read_text())
        rules[version] = done.stdout.decode(errors="surrogateescape")
    return Form(f"{original.name}, optimized", rules, sets)


def make_job(arguments: argparse.Namespace, notes: list[str]) -> Job:
    rules, busiest = read_rules(arguments.rules, notes)
    sets = [read_text("sets", arguments.sets, notes)] if arguments.sets else []
    interface = arguments.interface or busiest
    if not re.fullmatch(r"(?!(lo|all|default|\.+)$)[\w.@-]{1,15}", interface, re.ASCII):
        raise InputError(f"Packets cannot arrive on '{shown(interface)}'. "
                         "Name another with IFACE=.")
    original = Form(f"RULES={shown(arguments.rules)}", rules, sets)
    return Job(original, optimize(original) if arguments.optimize else None, interface)


def copy_packets(name: str, job: Job, job_file: IO[bytes], notes: list[str]) -> int:
    """Write the packets for which there are rules, and say what became of the rest."""
    unruled: Counter[int] = Counter()
    count = 0
    try:
        for frame in read_capture(name, notes):
            version = frame.packet[0] >> 4
            if version not in job.original.rules:
                unruled[version] += 1
                continue
            pickle.dump(frame, job_file)
            count += 1
            if count % PROGRESS_STEP == 0:
                print(f"  {count} packets read", file=sys.stderr)
    except InputError as error:
        advice = "\nTo keep the packets before that, run: tcpdump -r FILE -w mended.pcap"
        raise InputError(f"{error}{advice if count else ''}") from error

    notes += [f"{number} left out: IPv{version}, for which there are no rules"
              for version, number in unruled.items()]
    details = "".join(f"\n  {note}" for note in notes)
    if not count:
        raise InputError(f"PCAP={shown(name)}: it holds no packet to replay{details}")
    print(f"{shown(name)}: {count} packets to replay{details}", flush=True)
    return count


def time_limit(packets: int, job: Job) -> int:
    """Seconds; several times what an emulated CPU needs."""
    seconds = 0
    for form in filter(None, [job.original, job.optimized]):
        rules = sum(text.count("\n") for text in form.rules.values())
        seconds += 300 + rules // 10 + sum(map(len, form.sets)) // 20000
        seconds += packets * (50 + rules) // 5000
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", required=True)
    parser.add_argument("--interface")
    parser.add_argument("--sets")
    parser.add_argument("--optimize", action="store_true")
    parser.add_argument("pcap")
    parser.add_argument("rules")
    arguments = parser.parse_args()

    notes: list[str] = []
    job = make_job(arguments, notes)
    with tempfile.NamedTemporaryFile(dir=BUILD, prefix="replay-") as job_file:
        pickle.dump(job, job_file)
        packets = copy_packets(arguments.pcap, job, job_file, notes)
        job_file.flush()
        return subprocess.call([RUN, "--take-turns", "--timeout", str(time_limit(packets, job)),
                                arguments.kernel, "python3", "-m", "demo.replay", job_file.name])


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
