# SPDX-License-Identifier: GPL-2.0
"""suggest against brute force."""
import collections
import os
import pty
import subprocess

from frames import TCP, datagrams, ipv4, ipv6, pcap, tcp, udp
from support import RELEASE, CommandTest, unhexed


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


def holders(word, payloads):
    return {index for index, payload in enumerate(payloads) if word in payload}


def most_holders(payloads, spared, min_length):
    words = {payload[at:end] for payload in payloads for at in range(len(payload))
             for end in range(at + min_length, len(payload) + 1)}
    return max((len(holders(word, payloads)) for word in words if not holders(word, spared)),
               default=0)


class SuggestTest(CommandTest):
    def files(self, unwanted, wanted):
        return "--match", self.write("bad", unwanted), "--spare", self.write("good", wanted)

    def random_sides(self):
        letters = self.random.choice([b"ab", b"aaab", b"abc"])
        return ([self.text(letters, self.random.randrange(40)) for _ in range(count)]
                for count in self.random.choices([1, 2, 3, 5, 17, 40], k=2))


class Suggest(SuggestTest):
    def pattern(self, unwanted, wanted, *args):
        result = self.json("suggest", *self.files(unwanted, wanted), *args, status=None)
        self.assertEqual(result["wanted"]["hits"], 0)
        return result["pattern"] and unhexed(result["pattern"])

    def test_against_brute_force(self):
        found = 0
        for _ in range(100):
            bad, good = self.random_sides()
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

    def test_the_coverage_that_has_an_answer(self):
        told = set()
        for _ in range(25):
            bad, good = self.random_sides()
            most = most_holders(bad, [ipv4(udp(payload)) for payload in good], 8)
            result = self.json("suggest", *self.files(datagrams(bad), datagrams(good)), status=None)
            if most < len(bad):
                self.assertEqual(result["best_coverage"],
                                 f"{100 * most // len(bad)}%" if most else None)
                told.add(result["best_coverage"])
        self.assertGreater(len(told), 5)

    def test_the_advice_can_be_followed(self):
        for noise, coverage in (4, "33%"), (298, "0.6666%"):
            files = self.files(datagrams([b"unwanted"] * 2 + [b"x"] * noise), datagrams([b"x"]))
            self.assertIn(f"# --coverage {coverage} has one, in 2 of {noise + 2} ",
                          self.run_command("suggest", *files, status=1))
            self.assertIn('"unwanted"', self.run_command("suggest", *files, "--coverage", coverage))
        same = datagrams([b"unwanted"] * 2)
        self.assertIn("no coverage has an answer",
                      self.run_command("suggest", *self.files(same, same), status=1))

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


class List(SuggestTest):
    def words(self, bad, good, *args, status=0):
        self.result = self.json("suggest", "--list", *self.files(datagrams(bad), datagrams(good)),
                                *args, status=status)
        return [unhexed(entry["pattern"]) for entry in self.result["patterns"]]

    def test_against_brute_force(self):
        lengths = set()
        for _ in range(40):
            bad, good = self.random_sides()
            spared, least = [ipv4(udp(payload)) for payload in good], self.random.randint(1, 8)
            words = self.words(bad, good, "--coverage=100%", f"--min-length={least}", status=None)
            held = [holders(word, bad) for word in words]
            coverable = {index for index, payload in enumerate(bad)
                         if len(payload) >= least and not holders(payload, spared)}
            self.assertEqual(set().union(*held), coverable)
            self.assertEqual(self.result["unwanted"]["hits"], len(coverable))
            self.assertEqual([entry["hits"] for entry in self.result["patterns"]],
                             list(map(len, held)))
            for word, own in zip(words, held):
                self.assertTrue(len(word) >= least and not holders(word, spared))
                self.assertTrue(own.difference(*(other for other in held if other is not own)))
                for letter in b"a", b"b", b"c":
                    self.assertNotEqual(own, holders(letter + word, bad))
                    self.assertNotEqual(own, holders(word + letter, bad))
            lengths.add(len(words))
        self.assertGreater(len(lengths), 4)

    def test_output(self):
        search = b"M-SEARCH * HTTP/1.1\r\nMX: %d\r\n"
        bad = datagrams([search % 1, search % 2, b"#1 scanner ", b"", search % 3])
        text = self.run_command("suggest", "--list",
                                *self.files(bad, datagrams([b"GET / HTTP/1.1\r\n"])))
        self.assertEqual(text.splitlines(), [
            "# matches 4 of 5 unwanted packets and 0 of 1 wanted packets",
            "# unwanted packets with less payload than --min-length (bare ACKs, say): 1",
            "# in 3 packets", "M-SEARCH * HTTP/1.1|0d0a|MX:|20|",
            "# in 1 packet", "|23|1 scanner|20|"])

    def test_a_list_reader_takes_any_bytes_as_they_are(self):
        for bad in ([b"--string x", b" \"quoted\" ", b"ends in \\", self.random.randbytes(300)],
                    [b"0.0.0.0 ads.example.com"], [b"address=/example.com/"], [b"||example.com^"]):
            files = self.files(datagrams(bad), datagrams([b""]))
            text = self.run_command("suggest", "--list", *files)
            found = self.json("locate", "--count", "--patterns", self.write("list", text), "bad")
            self.assertEqual([result["packets"] for result in found["results"]], [1] * len(bad))
            self.assertEqual(self.errors, "")

    def test_of_equally_common_strings_the_widest(self):
        bad = [b"OPTIONS sip:%d friendly-scanner %d" % (number, number) for number in (1, 2)]
        self.assertEqual(self.words(bad, [b"x"]), [b" friendly-scanner "])

    def test_the_list_stays_short(self):
        noise = [self.random.randbytes(20) for _ in range(120)]
        bad = [b"1 unwanted", b"2 unwanted", *noise]
        self.assertEqual(self.words(bad, [b"x"]), [b" unwanted"])
        self.assertEqual(len(self.words(bad, [b"x"], "--coverage=10%")), 12)
        self.assertEqual(len(self.words(bad, [b"x"], "--coverage=100%", status=1)), 100)
        self.assertEqual(self.words(noise, [b"x"], status=1), [])

    def test_more_than_a_sample(self):
        self.program = RELEASE
        bad = [b"a" * 1400] * 4000
        for at in range(5):
            bad[at * 100 + 1] = bad[at * 100 + 50] = b"%d" % at * 9
        self.assertEqual(set(self.words(bad, [b"x"])),
                         {payload[:255] for payload in bad})
