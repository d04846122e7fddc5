# SPDX-License-Identifier: GPL-2.0
"""Shell commands with what they print. To record new ones: transcript.py PROGRAM FILE

    $ a command, which runs in inputs/
    > a line of standard output
    ! a line of standard error
    ? the exit status

Blank lines and those that begin with # are for the reader.
"""

import os
import subprocess
import sys
from pathlib import Path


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


def run(program, file, command):
    env = {"PATH": f"{program.parent}:{os.defpath}", "LC_ALL": "C"}
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=file.parent / "inputs",
                          env=env, input=b"", capture_output=True, timeout=300)
    return [*marked(">", done.stdout), *marked("!", done.stderr), f"? {done.returncode}"]


def record(program, file):
    lines = []
    for line in file.read_text().splitlines():
        if line[:1] in ("", "#", "$"):
            lines.append(line)
        if line.startswith("$ "):
            lines += run(program, file, line[2:])
    file.write_text("".join(f"{line}\n" for line in lines))


if __name__ == "__main__":
    record(*(Path(argument).resolve() for argument in sys.argv[1:]))
