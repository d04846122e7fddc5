# SPDX-License-Identifier: GPL-2.0
"""In the guest: run a command of the tour, and show it."""

import shlex

from guestlib import system

from .job import STRMATCH


def show(program: str, *arguments: str) -> None:
    print("#", program, shlex.join(arguments))
    print(system.run(STRMATCH if program == "strmatch" else program, *arguments), end="")
