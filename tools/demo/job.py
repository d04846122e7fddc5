# SPDX-License-Identifier: GPL-2.0
"""What the host hands to the guest for a replay."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple


class InputError(Exception):
    """A fault in the user's file, in words for the user."""


@dataclass(frozen=True)
class Job:
    """`rules` maps an IP version to text for iptables-restore."""

    rules_name: str
    rules: dict[int, str]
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
