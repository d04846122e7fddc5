# SPDX-License-Identifier: GPL-2.0
"""suggest against brute force."""
import collections
import os
import pty
import subprocess

from frames import TCP, datagrams, ipv4, ipv6, pcap, tcp, udp
from support import CommandTest, unhexed


def best_string(payloads, spared, needed, min_length):
    """For printable payloads: the shortest, then the commonest, then the least."""
    for length in range(min_length, max(map(len, payloads)) + 1):
        votes = collections.Counter(word for payload in payloads for word in {
            payload[at:at + length] for at in range(len(payload) - length + 1)})
        fit = [(-count, word) for word, count in votes.items()
               if count >= needed and not any(word in packet for packet in spared)]
        if fit:
            return min(fit)[1]
    return None


class Suggest(CommandTest):
    def files(self, unwanted, wanted):
        return "--match", self.write("bad", unwanted), "--spare", self.write("good", wanted)

    def pattern(self, unwanted, wanted, *args):
        result = self.json("suggest", *self.files(unwanted, wanted), *args, status=None)
        self.assertEqual(result["wanted"]["hits"], 0)
        return result["pattern"] and unhexed(result["pattern"])

    def test_against_brute_force(self):
        found = 0
        for _ in range(100):
            letters = self.random.choice([b"ab", b"aaab", b"abc"])
            bad, good = ([self.text(letters, self.random.randrange(40)) for _ in range(count)]
                         for count in self.random.choices([1, 2, 3, 5, 17, 40], k=2))
            percent, least = self.random.choice([100, 75, 50, 10]), self.random.randint(1, 6)
            expected = best_string(bad, [ipv4(udp(payload)) for payload in good],
                                   -(-len(bad) * percent // 100), least)
            self.assertEqual(self.pattern(datagrams(bad), datagrams(good), f"--min-length={least}",
                                          f"--coverage={percent}%"), expected, (bad, good))
            found += expected is not None
        self.assertTrue(30 < found < 90, found)

    def test_output(self):
        files = self.files(pcap([ipv4(udp(b"1sipvicious")), ipv6(udp(b"sipvicious2"))]),
                           datagrams([b"sipviciou"]))
        self.assertEqual(self.lines("suggest", *files), [
            "# matches 2 of 2 unwanted packets and 0 of 1 wanted packets",
            'iptables -A INPUT -m string --algo fast --hex-string "pvicious" -j DROP',
            'ip6tables -A INPUT -m string --algo fast --hex-string "pvicious" -j DROP'])
        self.assertEqual(self.errors, "")

    def test_no_such_string(self):
        output = self.run_command("suggest", status=1, *self.files(
            datagrams([b"long enough", b""]), datagrams([b"x"])))
        self.assertRegex(output, "no such string.* 2 of 2 unwanted.*\n.*less payload.*: 1\n")

    def test_packet_bytes_stay_data(self):
        payload = b"\"'$(id)`id`!|\\\n;"
        rule = self.lines("suggest", "--min-length", str(len(payload)),
                          *self.files(datagrams([payload]), datagrams([b"x"])))[1]
        self.assertIn('"|222724|(id)|60|id|60217c5c0a|;"', rule)
        seen = subprocess.check_output(["bash", "-c", 'iptables() { printf %s "$8"; }; ' + rule])
        self.assertEqual(unhexed(seen.decode()), payload)

    def test_headers_are_no_payload(self):
        extension = bytes([TCP, 1]) + b"\1" * 14
        for packet in (ipv4(tcp(b"1234567", b"\1" * 12), TCP, options=b"\1" * 8),
                       ipv6(extension + tcp(b"1234567"), 60),
                       ipv4(b"1234567", fragment=1),
                       ipv6(b"\x11\0\0\x08\0\0\0\1" + b"1234567", 44)):
            self.assertIsNone(self.pattern(pcap([packet]), datagrams([])))
            self.assertEqual(self.pattern(pcap([packet]), datagrams([]), "--min-length=7"),
                             b"1234567")

    def test_wanted_headers_are_spared_too(self):
        self.assertIsNone(self.pattern(datagrams([ipv4(udp(b"x"))[:20]]), datagrams([b"x"])))

    def test_the_pattern_fits_a_rule(self):
        for byte, length, fits in (b"a", 128, True), (b"a", 129, False), \
                (b"\xee", 127, True), (b"\xee", 128, False):
            self.assertEqual(self.pattern(datagrams([byte * 300]),
                                          datagrams([byte * (length - 1)])),
                             byte * length if fits else None)

    def test_spellings_of_coverage(self):
        bad = datagrams([b"unwanted"] * 7 + [b"other"] * 3)
        for share, expected in ("70%", b"unwanted"), ("70", b"unwanted"), ("0.7", b"unwanted"), \
                ("70.1", None), ("1", None):
            self.assertEqual(self.pattern(bad, datagrams([b"x"]), "--coverage", share), expected)

    def test_megabytes_of_repetition(self):
        bad = datagrams([b"a" * 700 + b"b" + b"a" * 700] * 1500)
        good = datagrams([b"a" * 1400] * 1500 + [b"a" * 50 + b"b" + b"a" * 60])
        self.assertEqual(self.pattern(bad, good, "--coverage=10%"), b"a" * 51 + b"b")

    def test_limit_of_the_index(self):
        self.refused("limit of 16 MiB", "suggest", "--coverage=1%",
                     *self.files(datagrams([bytes(60000)] * 300), datagrams([b"x"])))

    def test_empty_sides(self):
        self.refused("bad: there is no IP packet", "suggest",
                     *self.files(datagrams([]), datagrams([b"x"])))
        self.pattern(datagrams([b"unwanted"]), datagrams([]))
        self.assertIn("good: there is no IP packet", self.errors)

    def test_progress_on_a_terminal(self):
        master, terminal = pty.openpty()
        self.run_command("suggest", stderr=terminal,
                         *self.files(datagrams([b"unwanted"]), datagrams([b"x"])))
        os.close(terminal)
        shown = b""
        while not shown.endswith(b"counting unwanted packets... 100%\r\x1b[K"):
            shown += os.read(master, 4096)
        os.close(master)
        self.assertIn(b"step 1 of 3", shown)
