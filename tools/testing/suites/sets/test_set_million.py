# SPDX-License-Identifier: GPL-2.0
"""The largest sets, which take minutes."""

import random
import time

from guestlib.loopback import send
from guestlib.system import overridden
from protocol import LOAD, Entry
from rig import MEMORY_LIMIT, SetCase, legacy, set_match, strmatch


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

    def test_most_wildcards_that_a_set_takes(self):
        strmatch("load", "s", "--as", "http", "-",
                 stdin="".join(f"||host-{n}.ads.tracking.example.com^\n" for n in range(1 << 21)))
        self.load_rules([set_match("s")])
        send(*(b"\nHost: www.host-%d.ads.tracking.example.com\r\n" % n
               for n in (0, (1 << 21) - 1, 1 << 21)))
        self.assertEqual(legacy.counters(chain="OUTPUT"), [2])

    def test_set_at_every_limit_is_replaced_within_3_gib(self):
        """The default of set_memory_mib rests on this figure."""
        def load():
            self.client.stage(LOAD, "s", [], counters=True)
            for first in range(0, 1 << 21, 1 << 14):
                self.client.send_part(LOAD, "s", b"".join(
                    template % (n, generator.randbytes(24)) for n in range(first, first + (1 << 14))
                ))
            self.client.commit()

        generator = random.Random(1)
        template = Entry((b"#" * 32,), 0, bytes(128)).pack().replace(b"#" * 32, b"%08d%b")
        self.enterContext(overridden(MEMORY_LIMIT, 3072))
        self.client.allow_large_parts()
        load()
        self.load_rules([set_match("s"), set_match("s", "--icase")])
        load()
        listed = self.client.get("s", entries=False)
        print(f"\n{listed.memory >> 20} MiB")
        self.assertEqual(listed.patterns, 1 << 21)
