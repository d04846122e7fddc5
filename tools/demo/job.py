# SPDX-License-Identifier: GPL-2.0
"""What the host hands to the guest for a replay."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple, Optional

BUILD = Path(__file__).resolve().parents[2] / "build"
STRMATCH = str(BUILD / "strmatch")


@dataclass(frozen=True)
class Form:
    """`rules` maps an IP version to text for iptables-restore; `sets` are saved files."""

    name: str
    rules: dict[int, str]
    sets: list[str]


@dataclass(frozen=True)
class Job:
    original: Form
    optimized: Optional[Form]
    interface: str


class Frame(NamedTuple):
    packet: bytes
    source_mac: bytes


def read_frames(stream: BinaryIO) -> Iterator[Frame]:
    """A job's file is a pickled Job, then pickled Frames up to its end."""
    while True:
        try:
            yield pickle.load(stream)
        except EOFError:
            return


def shown(text: str) -> str:
    """The user's text, with nothing in it that a terminal would obey."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
