# SPDX-License-Identifier: GPL-2.0
"""A million patterns that fill a set's 64 MiB, through the command and a rule."""

import random
import time

from rig import SetCase, legacy, send, set_match, strmatch


class Million(SetCase):
    def test_load_search_and_add(self):
        text = random.Random(1).randbytes(67 * 500_000).hex()
        patterns = [text[at:at + 67] for at in range(0, len(text), 67)]
        start = time.monotonic()
        strmatch("load", "s", "--counters", "-", stdin="\n".join(patterns))
        self.load_rules([set_match("s")])
        listed = self.client.get("s", entries=False)
        print(f"\n{listed.memory >> 20} MiB, {time.monotonic() - start:.0f} s")
        self.assertEqual(listed.patterns, 1_000_000)

        sample = [pattern.encode() for pattern in patterns[::9999] + patterns[-1:]]
        send(*sample, *(pattern[:-1] + b"x" for pattern in sample), b"one more")
        strmatch("add", "s", "--string", "one more")
        send(sample[0], b"one more")
        self.assertEqual(legacy.counters(chain="OUTPUT"), [len(sample) + 2])
