# SPDX-License-Identifier: GPL-2.0
"""Print the CPU time and memory that suggest takes for 10 MB a side. Not a test."""
import random
import subprocess
import tempfile
from pathlib import Path

from frames import datagrams
from support import RELEASE

PACKETS, SIZE = 7150, 1400
RANDOM = random.Random(1)
FOUR_LETTERS = bytes(b"ACGT"[byte % 4] for byte in range(256))
PAYLOADS = {
    "random bytes": lambda: RANDOM.randbytes(SIZE),
    "four letters": lambda: RANDOM.randbytes(SIZE).translate(FOUR_LETTERS),
    "one letter": lambda: b"a" * SIZE,
    "runs of one letter": lambda: (b"a" * RANDOM.randrange(200) + b"b").ljust(200, b"a") * 7,
}


def with_signature(payload):
    at = RANDOM.randrange(SIZE)
    return payload[:at] + b"unwanted" + payload[at:]


def measure(directory, coverage):
    # GNU time, since a child of Python would start with Python's memory on its account.
    usage = subprocess.run(
        ["/usr/bin/time", "-f", "%U %S %M", RELEASE, "suggest", "--match=bad", "--spare=good",
         f"--coverage={coverage}"], cwd=directory, check=True, capture_output=True).stderr
    user, system, kib = map(float, usage.split())
    return f"{user + system:5.1f} s {kib / 1024:4.0f} MiB"


def main():
    with tempfile.TemporaryDirectory() as directory:
        for name, payload in PAYLOADS.items():
            Path(directory, "bad").write_bytes(
                datagrams(with_signature(payload()) for _ in range(PACKETS)))
            Path(directory, "good").write_bytes(datagrams(payload() for _ in range(PACKETS)))
            print(f"{name:20}", *(f"{share}: {measure(directory, share)}"
                                  for share in ("100%", "90%", "50%", "1%")), sep="  ")


if __name__ == "__main__":
    main()
