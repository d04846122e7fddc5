# SPDX-License-Identifier: GPL-2.0
"""find --hello: the connections of a capture, judged by their ClientHello."""
import gzip
import select
import struct
import subprocess
from itertools import permutations
from pathlib import Path

from frames import TCP, datagrams, ipv4, ipv6, pcap
from support import ENVIRONMENT, CommandTest

CAPTURES = Path(__file__).with_name("hellos")
SYN, RST, ACK, URG = 0x02, 0x04, 0x10, 0x20
ENDS = "192.0.2.1:4000 192.0.2.2:443"


def vector(data, width=2):
    return len(data).to_bytes(width, "big") + data


def hello(*names, padding=0, record=16384):
    extensions = b"\0\x15" + vector(bytes(padding)) + b"".join(
        b"\0\0" + vector(vector(b"\0" + vector(name.encode()))) for name in names)
    message = b"\1" + vector(b"\3\3" + bytes(33) + b"\0\2\x13\1\1\0" + vector(extensions), 3)
    return b"".join(b"\x16\3\1" + vector(message[at:at + record])
                    for at in range(0, len(message), record))


def header(source, target, seq, ack, flags):
    return struct.pack("!HHIIBBHHH", source, target, seq % 2**32, ack % 2**32, 0x50, flags, 512,
                       0, 0)


def segment(seq, data=b"", flags=ACK, port=4000):
    return ipv4(header(port, 443, seq, 1, flags) + data, TCP)


def answer(ack, data=b"", flags=ACK):
    packet = ipv4(header(443, 4000, 0, ack, flags) + data, TCP)
    return packet[:12] + packet[16:20] + packet[12:16] + packet[20:]


def connection(*parts, port=4000, first=1):
    """A SYN, and then each part in a segment of its own."""
    packets = [segment(first - 1, flags=SYN, port=port)]
    for part in parts:
        packets.append(segment(first, part, port=port))
        first += len(part)
    return packets


def connections(*streams):
    return [packet for i, stream in enumerate(streams)
            for packet in connection(stream, port=4000 + i)]


class Hello(CommandTest):
    def find(self, packets, *args, **options):
        return self.lines("find", "--hello", *args, stdin=pcap(packets), **options)

    def verdicts(self, packets, *args, status=None):
        return [line.split(" ", 3)[3] for line in self.find(packets, *args, status=status)]


class Following(Hello):
    def test_names_that_a_rule_misses(self):
        listing = self.write("list", "blocked.example.com\n")
        for name, packet in ("tls-cut", 2), ("tls-records", 1):
            args = "--patterns", listing, CAPTURES / f"{name}.pcap"
            self.assertEqual(self.lines("find", "--as", "tls", *args, status=1), [])
            self.assertEqual(self.lines("find", "--hello", *args),
                             [f"{packet} 192.0.2.10:40000 198.51.100.20:443 listed"
                              " blocked.example.com blocked.example.com"])

    def test_a_cut_at_every_byte_where_the_numbers_wrap(self):
        data = hello("a.example", record=20)
        cuts = range(1, len(data))
        packets = [packet for cut in cuts
                   for packet in connection(data[:cut], data[cut:], port=cut, first=-cut)]
        self.assertEqual(self.find(packets), [
            f"{3 * cut} 192.0.2.1:{cut} 192.0.2.2:443 unlisted a.example" for cut in cuts])

    def test_segments_in_any_order(self):
        data = hello("a.example", padding=3000)
        packets = []
        for port, order in enumerate(permutations(range(0, 4000, 1000))):
            packets += connection(port=port)
            packets += [segment(1 + at, data[at:at + 1100], port=port) for at in order]
        self.assertEqual(self.verdicts(packets), ["unlisted a.example"] * 24)

    def test_connections_that_take_turns(self):
        first, second = (connection(*(bytes([byte]) for byte in hello(name)), port=port)
                         for port, name in ((1, "a.example"), (2, "b.example")))
        self.assertEqual(self.verdicts([packet for pair in zip(first, second) for packet in pair]),
                         ["unlisted a.example", "unlisted b.example"])

    def test_the_first_copy_of_a_byte_counts(self):
        good, other = hello("a.example"), hello("b.example")
        packets = connection(good[:-2]) + [segment(1, other), segment(1, good), segment(1, other)]
        self.assertEqual(self.find(packets), [f"4 {ENDS} unlisted a.example"])

    def test_resets_urgent_data_and_the_servers_bytes_are_not_taken(self):
        decoy = hello("decoy")
        packets = connection() + [segment(1, decoy, RST), segment(1, decoy, ACK | URG),
                                  answer(1, decoy), segment(1, hello("a.example"))]
        self.assertEqual(self.find(packets), [f"5 {ENDS} unlisted a.example"])

    def test_a_start_is_found_without_the_whole_handshake(self):
        data = hello("a.example")
        rest = [segment(510, data[10:]), segment(500, data[:10])]
        for packets in ([segment(499, data, SYN)], [answer(500, flags=SYN | ACK), *rest],
                        [segment(499, data[:10], SYN), answer(510, flags=SYN | ACK), rest[0]],
                        rest[::-1]):
            self.assertEqual(self.find(packets), [f"{len(packets)} {ENDS} unlisted a.example"])

    def test_ports_that_are_used_again(self):
        one, two = connection(hello("one")), connection(hello("two"), first=10**6)
        for packets in one + one + two, one[1:] + one[1:] + two[1:]:
            self.assertEqual(self.verdicts(packets), ["unlisted one", "unlisted two"])

    def test_ipv6_behind_an_extension_header(self):
        packet = ipv6(bytes([TCP]) + bytes(7) + header(4000, 443, 1, 1, ACK) + hello("a"), 60)
        self.assertEqual(self.find([packet]),
                         ["1 [2001:db8::1]:4000 [2001:db8::2]:443 unlisted a"])

    def test_each_cause(self):
        streams = {
            "not-tls": b"GET / HTTP/1.1\r\n",
            "malformed": hello("a").replace(b"\0\2\x13\1", b"\0\3\x13\1"),
            "no-name": hello(),
            "bad-name": hello("a\x1b[2J"),
            "too-long": hello("a", padding=16384),
            "unfinished": hello("a")[:-1],
        }
        packets = connections(*streams.values()) + [segment(7, b"\x17\3\3\0\1a", port=9)]
        causes = [*streams, "no-start"]
        self.assertEqual(self.verdicts(packets, status=1),
                         [f"unreadable {cause}" for cause in causes])
        self.assertEqual(self.verdicts(packets, "--string", "a", status=1), [])
        for cause in causes:
            self.assertIn(f"unreadable in 1 of 7 connections: {cause}\n", self.errors)

    def test_a_short_snapshot_is_told(self):
        capture = pcap(connection(hello("a")), snap=40)
        self.assertEqual(self.lines("find", "--hello", stdin=capture, status=1),
                         [f"2 {ENDS} unreadable unfinished"])
        self.assertIn("1 of 2 packets were not captured in full", self.errors)

    def test_a_capture_without_connections_is_told(self):
        self.assertEqual(self.lines("find", "--hello", stdin=datagrams([hello("a")]), status=1), [])
        self.assertIn("no TCP connection carries data", self.errors)


class Lists(Hello):
    def test_every_kind_of_name_gives_the_same(self):
        listing = self.write("list", "|exact.example^\n||ads.example^\n@@||ok.ads.example^\n")
        expected = ["listed EXACT.example. exact.example", "unlisted www.exact.example",
                    "unlisted exact.example.org", "listed x.ads.example ||ads.example^",
                    "unlisted bads.example", "unlisted x.ok.ads.example"]
        packets = connections(*(hello(line.split()[1]) for line in expected))
        for kind in [], ["--as", "tls"], ["--as", "http"], ["--as", "dns"]:
            if "dns" in kind:  # There a plain name would cover those under it.
                expected[0] = "listed EXACT.example. |exact.example^"
            self.assertEqual(self.verdicts(packets, "--all", "--patterns", listing, *kind),
                             expected)

    def test_options_for_lists(self):
        packets = connections(hello("a.example"), hello("b.example"))
        self.assertEqual(self.verdicts(packets, "--string", "example", status=1), [])
        self.assertEqual(self.find(packets, "--count", "--string", "example", "--subdomains",
                                   "--except", self.write("spared", "a.example\n")), ["1"])

    def test_a_pattern_is_sought_in_the_name_alone(self):
        listing = self.write("list", "|1301|\nTRACK\n")
        self.assertEqual(self.verdicts(connections(hello("a.example"), hello("x.tracker.example")),
                                       "--as", "pattern", "--patterns", listing, status=0),
                         ["listed x.tracker.example TRACK"])


class Output(Hello):
    packets = connections(hello("a.example"), hello("b.example"), hello("c.example"), b"SSH-2.0")

    def test_counts_and_several_files(self):
        files = (self.write("one\n", pcap(self.packets)),
                 self.write("two", gzip.compress(pcap(self.packets[2:]))))
        args = "find", "--hello", "--string", "a.example", *files
        self.assertEqual(self.lines(*args), [rf"one\n:2 {ENDS} listed a.example a.example"])
        self.assertEqual(self.lines(*args, "--count"), [r"one\n:1", "two:0"])
        self.assertEqual(self.lines(*args, "--count", "--all"), [r"one\n:4", "two:3"])

    def test_json(self):
        def entry(index, result, **more):
            return dict(packet=2 + 2 * index, client="192.0.2.1", client_port=4000 + index,
                        server="192.0.2.2", server_port=443, result=result, **more)

        every = [entry(0, "listed", name="a.example", pattern="a.example"),
                 entry(1, "unlisted", name="b.example"), entry(2, "unlisted", name="c.example"),
                 entry(3, "unreadable", cause="not-tls")]
        counts = dict(file=self.write("web", pcap(self.packets)), listed=1, unlisted=2,
                      unreadable=1)
        args = "find", "--hello", "--string", "a.example", "web"
        self.assertEqual(self.json(*args), {"results": [dict(counts, connections=every[:1])]})
        self.assertEqual(self.json(*args, "--all"), {"results": [dict(counts, connections=every)]})
        self.assertEqual(self.json(*args, "gone", self.write("text", "a"), "--count", status=2),
                         {"results": [counts]})

    def test_a_cut_off_capture_keeps_its_results(self):
        result, = self.json("find", "--hello", stdin=pcap(self.packets)[:-1], status=2)["results"]
        self.assertEqual(result["unlisted"], 3)
        self.assertIn("cut-off capture after packet 7", self.errors)

    def test_a_live_pipe_is_answered(self):
        with subprocess.Popen([self.program, "find", "--hello"], env=ENVIRONMENT,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            process.stdin.write(pcap(self.packets[:2]))
            process.stdin.flush()
            self.assertTrue(select.select([process.stdout], [], [], 300)[0])
            self.assertEqual(process.stdout.readline().decode(), f"2 {ENDS} unlisted a.example\n")

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "w") as full:
            self.refused("cannot write", "find", "--hello", stdin=pcap(self.packets), stdout=full)

    def test_wrong_command_lines(self):
        self.write("text", "a b!\n")
        for message, line in (
            *(("--hello takes no --from", f"--hello {option}") for option in
              ("--from 1", "--to 9", "--context", "--raw", "--algo rf")),
            ("need --patterns or --string", "--hello --except text"),
            ("--all is for --hello", "--all --string a"),
            ("cannot both be standard input", "--hello --patterns -"),
            ("text: not a pcap or pcapng capture", "--hello text"),
            ("text:1", "--hello --patterns text text"),
        ):
            self.refused(message, "find", *line.split())

    def test_older_abbreviations_stay(self):
        self.assertIn("Usage: strmatch find", self.run_command("find", "--hel"))
        self.assertEqual(self.lines("find", "--al", "rf", "--string", "a", stdin=b"a"), ["0"])
