# SPDX-License-Identifier: GPL-2.0
"""Shell commands with what they print. To record new ones, after "make test-promise":

    PYTHONPATH=tools/guest:tools python3 transcript.py PROGRAM FILE

A file's commands run in turn, in one copy of every release's inputs/, and with one mock in
place of the kernel.

    $ a command
    > a line of standard output
    ! a line of standard error
    = a set's name and the patterns of one entry, if the command changed that set
    ? the exit status

Blank lines and those that begin with # are for the reader.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from guestlib.host import TOP
from module_mock import ModuleMock

PRELOAD = TOP / "build/mock-netlink.so"


def read(file):
    """Pairs of a command and the lines that it gave."""
    cases = []
    for line in file.read_text().split("\n"):
        if line.startswith("$ "):
            cases.append((line[2:], []))
        elif line and not line.startswith("#"):
            cases[-1][1].append(line)
    return cases


def marked(mark, text):
    *lines, unended = text.decode(errors="backslashreplace").split("\n")
    return [f"{mark} {line}" for line in lines + [f"{unended} (no line end)"] * bool(unended)]


def run(program, command, directory, module):
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    env = {"PATH": f"{program.parent}:{os.defpath}", "LC_ALL": "C",
           "LD_PRELOAD": PRELOAD.resolve(strict=True), "MOCK_NETLINK_FD": str(theirs.fileno())}
    before = module.patterns()
    with ThreadPoolExecutor(1) as pool, theirs:
        pool.submit(module.serve, ours).add_done_callback(lambda _: ours.close())
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=directory, env=env,
                              input=b"", capture_output=True, timeout=300,
                              pass_fds=[theirs.fileno()])
    stored = [f"= {name} {' '.join(map(repr, entry))}" for name, held in module.patterns().items()
              if held != before.get(name) for entry in held]
    return [*marked(">", done.stdout), *marked("!", done.stderr), *stored, f"? {done.returncode}"]


def replay(program, file):
    """The lines that each command of `file` gives with `program`."""
    module = ModuleMock()
    with tempfile.TemporaryDirectory() as directory:
        for path in Path(__file__).parent.glob("*/inputs/*"):
            shutil.copy(path, directory)
        return [run(program, command, directory, module) for command, _ in read(file)]


def record(program, file):
    results, lines = iter(replay(program, file)), []
    for line in file.read_text().splitlines():
        if line[:1] in ("", "#", "$"):
            lines.append(line)
        if line.startswith("$ "):
            lines += next(results)
    file.write_text("".join(f"{line}\n" for line in lines))


if __name__ == "__main__":
    record(*(Path(argument).resolve() for argument in sys.argv[1:]))
