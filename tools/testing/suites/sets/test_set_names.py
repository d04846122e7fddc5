# SPDX-License-Identifier: GPL-2.0
"""Host names in the kernel: as entries of the protocol, and in rules."""

import errno
import struct

from guestlib.loopback import send
from guestlib.packets import IPV4, UDP_HEADER
from guestlib.tap import Tap
from protocol import (A_ENTRY, ADD, ALL, BELOW, DEL, DNS, EXCEPT, FLAGS, HOST, HTTP, LOAD,
                      NLA_F_NESTED, PATTERN, SELF, TLS, Entry, Host, attribute, plain)
from rig import FIREWALLS, SetCase, legacy, set_match

PAYLOAD = IPV4.header_size + UDP_HEADER
# The kernel pulls a packet's first 256 bytes together.
PADDING = b"\xfe" * 300
LONGEST = b".".join([b"a" * 63] * 4)[:253]


def as_sent(field, name):
    if field == DNS:
        return b"".join(bytes([len(label)]) + label for label in name.split(b".")) + b"\0"
    return struct.pack(">BH", 0, len(name)) + name if field == TLS else b"\nHost: %s\r" % name


class NameCase(SetCase):
    def listed(self, name):
        return self.client.list(name, hosts=True)[name]


class Entries(NameCase):
    def test_names_come_back_as_they_were_sent(self):
        labels = [b"", b"N", b"||N^", b"*.N", b"N N", b"other", b" " * 254 + b"N",
                  b" " * 255 + b"N", b"N" + bytes(1018)]
        entries = [Host(b"%d.test" % n, DNS + n % 3, ALL, label.replace(b"N", b"%d.test" % n))
                   for n, label in enumerate(labels)]
        entries += [*plain(b"pattern"), Host(LONGEST, HTTP, SELF, LONGEST),
                    *(Host(b"0.test", DNS, flags) for flags in (SELF, BELOW, ALL | EXCEPT))]
        self.assertEqual(self.client.change(LOAD, "s", entries + entries[-1:]), (14, 1, 14))
        listed = self.listed("s")
        self.assertEqual(listed.entries, entries)
        self.assertEqual((listed.patterns, listed.hosts, listed.exceptions), (14, 13, 1))

    def test_bad_names(self):
        nest = A_ENTRY | NLA_F_NESTED
        for packed, error, text in [
            *((Host(name, TLS).pack(), errno.EINVAL, "labels of 1 to 63")
              for name in (b"", b"A", b"a.", b"a\0", b"a b", b"a" * 64)),
            (Host(LONGEST + b"a", TLS).pack(), errno.E2BIG, "at most 253 bytes"),
            (Host(b"a", 4).pack(), errno.EINVAL, "a known field"),
            (Host(b"a", TLS, EXCEPT).pack(), errno.EINVAL, "a scope"),
            (Host(b"a", TLS, ALL, bytes(1025)).pack(), errno.E2BIG, "at most 1024 bytes"),
            (Host(b"a", TLS).pack(attribute(PATTERN, b"a")), errno.EINVAL, "or a host name"),
            (attribute(nest, attribute(HOST, b"a")), errno.EINVAL, "its field and flags"),
            (attribute(nest, attribute(PATTERN, b"a"), attribute(FLAGS, bytes([EXCEPT]))),
             errno.EINVAL, "or a host name"),
        ]:
            with self.subTest(text), self.refused(error, text):
                self.client.send_part(LOAD, "s", packed)
        self.assertEqual(self.client.list(), {})

    def test_a_client_that_knows_only_patterns(self):
        names = [Host(b"a.io", DNS), Host(b"a.io", TLS, ALL, b"||a.io^"), Host(b"a.io", HTTP, SELF),
                 Host(b"b.io", TLS)]
        patterns = [Entry((b"\1a\2io\0",), DNS, b"a.io"),
                    Entry((b"\0\0\4a.io", b".a.io"), TLS, b"||a.io^"),
                    Entry((b"\nHost: a.io\r", b"\nHost: a.io:"), HTTP, b"a.io"),
                    Entry((b"\0\0\4b.io", b".b.io"), TLS, b"*.b.io")]
        self.client.change(LOAD, "s", names)
        self.assertEqual((self.client.get("s").entries, self.client.get("s").patterns),
                         (patterns, 7))
        for held, asked in (names, patterns), (patterns, names):
            self.client.change(LOAD, "s", held)
            self.assertEqual(self.client.change(ADD, "s", asked), (0, 4, 0))
            self.assertEqual(self.client.change(DEL, "s", asked), (4, 0, None))

        self.client.change(ADD, "s", [Host(b"a.io", TLS, ALL | EXCEPT)])
        self.assertEqual(self.client.get("s", entries=False).size, 1)
        with self.refused(errno.EOPNOTSUPP):
            self.client.list()

    def test_memory_for_a_name_is_small_and_does_not_grow_with_rules(self):
        names = [b"host-%05d.ads.example.com" % n for n in range(3000)]
        self.client.change(LOAD, "s", [Host(name, HTTP, ALL, b"||%s^" % name) for name in names])
        before = self.client.get("s", entries=False).memory
        self.load_rules([set_match("s"), set_match("s", "--icase")])
        self.assertEqual(self.client.get("s", entries=False).memory, before)
        self.assertTrue(26 + 12 <= before / len(names) <= 64, before / len(names))


class Rules(NameCase):
    def test_windows_case_and_negation_across_blocks(self):
        tap, start = self.enterContext(Tap()), PAYLOAD + len(PADDING)
        for firewall in FIREWALLS:
            self.tables.add((firewall, "filter"))
            for field in DNS, TLS, HTTP:
                self.client.change(LOAD, "s", [Host(b"bbc.co", field),
                                               Host(b"ok.bbc.co", field, ALL | EXCEPT)], True)
                end = start + len(as_sent(field, b"bbc.co"))
                firewall.load([set_match("s", "--icase"), set_match("s"),
                               "-m string --algo set --icase ! --string s",
                               *(set_match("s", f"--from {start + late} --to {end - early}")
                                 for late, early in ((0, 0), (1, 0), (0, 1)))])
                for name in b"bbc.co", b"www.BBC.co", b"www.bbc.com", b"a.ok.bbc.co":
                    packet = IPV4.udp(PADDING + as_sent(field, name) + PADDING[:20])
                    for cuts in [], [start + 2], [end - 1], range(start - 2, start + 12):
                        tap.send(packet, list(cuts))
                with self.subTest(firewall=firewall, field=field):
                    self.assertEqual(firewall.counters(), [8, 4, 8, 4, 0, 0])
                    self.assertEqual(self.listed("s").hits, [24, 0])
            firewall.load([])

    def test_names_and_patterns_in_one_set_keep_their_counts(self):
        one, two = plain(b"one", b"two")
        gone, dns, web = Host(b"gone.test", TLS), Host(b"a.test", DNS), Host(b"a.test", HTTP)
        spared = Host(b"ok.a.test", DNS, ALL | EXCEPT)
        self.client.change(LOAD, "s", [gone, dns], True)
        self.load_rules([set_match("s", "--from 28")])
        send(as_sent(DNS, b"ok.a.test"), b"one")
        self.client.change(ADD, "s", [one, web, two, spared])
        send(b"two" + as_sent(HTTP, b"a.test"), as_sent(HTTP, b"x.a.test") + b"two", b"two",
             as_sent(DNS, b"ok.a.test"), as_sent(DNS, b"ok.a.test") + as_sent(DNS, b"a.test"))
        self.client.change(DEL, "s", [gone, one])
        send(as_sent(DNS, b"a.test"), as_sent(TLS, b"gone.test"), b"one")
        listed = self.listed("s")
        self.assertEqual((listed.entries, listed.hits), ([dns, web, two, spared], [3, 1, 2, 0]))
        self.client.change(DEL, "s", [dns, web, spared])
        send(as_sent(DNS, b"a.test"), b"two")
        self.client.change(DEL, "s", [two])
        send(b"two")
        self.assertEqual(legacy.counters(chain="OUTPUT"), [7])
