# SPDX-License-Identifier: GPL-2.0
"""Commands, kernel settings and the state of the module."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Union

FAST_PATH = Path("/sys/module/strmatch/parameters/fast_path")


class CommandError(Exception):
    """A command failed. `stderr` is what it said."""

    def __init__(self, command: str, stderr: str) -> None:
        super().__init__(f"{command}: {stderr}")
        self.stderr = stderr


def require_guest() -> None:
    """Stop a program that would change the firewall of a real machine."""
    if os.environ.get("STRMATCH_GUEST") != "1":
        sys.exit(f"{sys.argv[0]} must run in a guest: use tools/guest/run.")


def run(*command: str, stdin: str = "") -> str:
    """Return a command's output, or raise CommandError.

    Bytes that are not UTF-8 pass both ways as surrogate escapes.
    """
    require_guest()
    done = subprocess.run(
        command, input=stdin.encode(errors="surrogateescape"), capture_output=True
    )
    if done.returncode:
        said = done.stderr.decode(errors="backslashreplace").strip()
        raise CommandError(" ".join(command), said or f"status {done.returncode}")
    return done.stdout.decode(errors="surrogateescape")


def sysctl(name: str, value: int) -> None:
    """Set a file under /proc/sys, such as net/ipv4/ip_forward."""
    require_guest()
    Path("/proc/sys", name).write_text(str(value))


@contextmanager
def overridden(path: Union[str, Path], value: object) -> Iterator[None]:
    """Give a setting of the kernel this value, and then its old one."""
    old = Path(path).read_text()
    Path(path).write_text(str(value))
    try:
        yield
    finally:
        Path(path).write_text(old)


def is_loaded(module: str) -> bool:
    return Path("/sys/module", module, "initstate").exists()


def unload(*modules: str) -> None:
    """Remove these modules, or strmatch.

    nf_tables frees a deleted rule from a work queue, so the last user may linger.
    """
    deadline = time.monotonic() + 120
    for module in modules or ["strmatch"]:
        while is_loaded(module):
            try:
                run("rmmod", module)
            except CommandError:
                if time.monotonic() > deadline:
                    raise


def backends() -> list[str]:
    """The installed module's backends for one pattern: all its aliases but `set`."""
    aliases = run("modinfo", "-F", "alias", "strmatch").split()
    return sorted(alias[3:] for alias in aliases if alias.startswith("ts_") and alias != "ts_set")


def fast_path() -> str:
    """The code path that `fast` uses. The module must be loaded."""
    return FAST_PATH.read_text().strip()
