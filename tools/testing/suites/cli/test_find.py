# SPDX-License-Identifier: GPL-2.0
"""find and locate, which must print the same, against a naive search."""
import os
import select
import subprocess

from frames import datagrams, ipv4, udp
from support import ENVIRONMENT, RELEASE, SANITISED, CommandTest, hexed, occurrences

CHUNK = 256 * 1024


class Search(CommandTest):
    def both(self, *args, **options):
        found = self.lines("find", *args, **options)
        self.assertEqual(self.lines("locate", *args, **options), found)
        return found

    def test_overlaps(self):
        self.assertEqual(self.both("--string", "ana", stdin=b"banana"), ["1", "3"])
        self.assertEqual(self.both("--string=aa", "--count", "-", stdin=b"aaaa"), ["3"])

    def test_not_found(self):
        self.assertEqual(self.both("--string", "x", stdin=b"banana", status=1), [])
        self.assertEqual(self.both("--string", "x", "--count", status=1), ["0"])

    def test_each_algorithm_across_chunks(self):
        text = self.text(b"ab", 2 * CHUNK + 99)
        self.write("text", text)
        for length in 1, 9, 127:
            pattern = text[CHUNK - length // 2:][:length]
            expected = [str(at) for at in occurrences(pattern, text)]
            for algo in "fast", "twoway", "rf", "rc", "dawg":
                found = self.lines("find", "--algo", algo, "--hex-string", hexed(pattern), "text")
                self.assertTrue(found == expected, (algo, length))

    def test_no_match_is_lost_or_doubled_at_a_seam(self):
        size = 3 * CHUNK
        for context in "--context=0", "--context=4096":
            self.assertEqual(self.lines("find", "--count", context, "--string", "a" * 128,
                                        stdin=b"a" * size), [str(size - 127)])

    def test_context_across_chunks(self):
        text = self.text(b"abc", 2 * CHUNK + 99)
        pattern = text[CHUNK + 10:][:7]
        expected = [f"{at}\t{text[max(at - 900, 0):at].decode()}[{pattern.decode()}]"
                    f"{text[at + 7:at + 907].decode()}" for at in occurrences(pattern, text)]
        self.assertTrue(self.both("--string", pattern, "--context=900",
                                  self.write("text", text)) == expected)

    def test_context_is_safe_for_a_terminal(self):
        self.assertEqual(self.both("--string", "b", "--context", stdin=b"\x1ba|b\n"),
                         ["3\t|1b|a|7c|[b]|0a|"])

    def test_windows(self):
        text = self.text(b"ab", 60)
        packets = [self.text(b"ab", 30) for _ in range(4)]
        self.write("text", text)
        self.write("capture", datagrams(packets))
        for _ in range(15):
            first, end = sorted(self.random.choices(range(20, 70), k=2))
            args = "--string", "aba", "--from", str(first), "--to", hex(end)
            self.assertEqual(self.both(*args, "text", status=None),
                             [str(at) for at in occurrences(b"aba", text[:end]) if at >= first])
            self.assertEqual(self.both(*args, "capture", status=None), [
                f"{number}:{at}" for number, payload in enumerate(packets, 1)
                for at in occurrences(b"aba", ipv4(udp(payload))[:end]) if at >= first])

    def test_a_match_ends_by_to(self):
        self.write("capture", datagrams([b"SAMP"]))
        args = "--string", "SAMP", "capture", "--from", "28", "--to"
        self.assertEqual(self.both(*args, "32"), ["1:28"])
        self.assertEqual(self.both(*args, "31", status=1), [])
        self.assertIn("never matches", self.errors)

    def test_a_plain_file_has_no_default_to(self):
        self.assertEqual(self.both("--string", "x", stdin=bytes(70000) + b"x"), ["70000"])

    def test_no_match_spans_two_packets(self):
        self.assertEqual(self.both("--hex-string", "end|4500|", status=1,
                                   stdin=datagrams([b"end", b"next"])), [])

    def test_icase_is_the_kernels(self):
        text = b"aA\xe9\xc9\xf7\xd7\xdf\xbf\xff"
        for byte, offsets in (b"a", "01"), (b"\xe9", "23"), (b"\xf7", "4"), (b"\xdf", "67"), \
                (b"\xff", "8"):
            self.assertEqual(self.both("--icase", "--hex-string", hexed(byte), stdin=text),
                             list(offsets))

    def test_several_files(self):
        files = self.write("one", "xa"), self.write("two", datagrams([b"-", b"a"]))
        self.assertEqual(self.lines("find", "--string", "a", *files), ["one:1", "two:2:28"])
        self.assertEqual(self.lines("find", "--count", "--string", "xa", *files),
                         ["one:1", "two:0"])

    def test_json(self):
        name = self.write('a"\\\n\xe9\udcff', datagrams([b"", b"xaax"]))
        for command in "find", "locate":
            self.assertEqual(self.json(command, "--string", "a", "--context=1", name), {
                "results": [{
                    "file": 'a"\\\n\xe9\ufffd', "pattern": "a", "count": 2, "packets": 1,
                    "matches": [
                        {"packet": 2, "offset": 29, "before": "x", "match": "a", "after": "a"},
                        {"packet": 2, "offset": 30, "before": "a", "match": "a", "after": "x"}]}]})

    def listed(self, patterns):
        return "--patterns", self.write("list", "\n".join(map(hexed, patterns)))

    def test_a_list_with_every_option(self):
        patterns = [self.text(b"abA", self.random.randint(1, 5)) for _ in range(12)]
        args = self.listed(patterns + patterns[:2])
        text = self.text(b"abA", 300)
        self.assertEqual(self.both(*args, self.write("text", text)),
                         [f"{pattern.decode()}\t{at}" for pattern in patterns + patterns[:2]
                          for at in occurrences(pattern, text)])
        self.write("capture", datagrams([self.text(b"abA", 40) for _ in range(4)]))
        for file in "text", "capture":
            for options in ("--icase", "--count", "--context=3 --from 33 --to 50", "--raw",
                            "--json --context", "--json --count --icase --to 45"):
                self.assertTrue(self.both(*args, file, *options.split()))

    def test_a_list_across_chunks(self):
        text = self.text(b"abc", 2 * CHUNK + 999)
        args = self.listed(text[CHUNK - back:][:length]
                           for length in (8, 255) for back in (1, 7, 254, 300, 900))
        for context in "--context=0", "--context=300":
            self.assertTrue(self.both(*args, context, self.write("text", text)))
        self.assertEqual(self.lines("find", *self.listed([b"a", b"a" * 255]), "--count",
                                    stdin=b"a" * 3 * CHUNK),
                         [f"a\t{3 * CHUNK}", f"{'a' * 255}\t{3 * CHUNK - 254}"])

    def test_a_list_in_several_files(self):
        args = *self.listed([b"b", b"a"]), self.write("one", "xxab"), self.write("two", "a")
        self.assertEqual(self.lines("find", *args), ["one:b\t3", "one:a\t2", "two:a\t0"])
        self.assertEqual(self.lines("find", "--count", *args),
                         ["one:b\t1", "one:a\t1", "two:b\t0", "two:a\t1"])

    def test_a_refused_file_has_no_count(self):
        self.write("capture", datagrams([b"a"])[:10])
        for command in "find", "locate":
            for args in ("--string", "a"), self.listed([b"a"]):
                self.refused("capture: ", command, "--count", *args, "capture")

    def test_locate_shows_progress_on_a_terminal(self):
        ours, theirs = os.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        self.assertEqual(self.lines("locate", "--string", "a", stdin=b"a", stderr=theirs), ["0"])
        shown = b""
        while b"indexing the file... 100%" not in shown:
            self.assertTrue(select.select([ours], [], [], 60)[0], shown)
            shown += os.read(ours, 4096)

    def test_a_live_pipe_is_answered_at_once(self):
        for data, answer in (b"xa", b"1\n"), (datagrams([b"a"]), b"1:28\n"):
            with subprocess.Popen([SANITISED, "find", "--string", "a"], env=ENVIRONMENT, bufsize=0,
                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
                child.stdin.write(data)
                ready = select.select([child.stdout], [], [], 60)[0]
                child.stdin.close()
                self.assertTrue(ready)
                self.assertEqual(child.stdout.read(), answer)

    def test_past_4_gib_in_constant_memory(self):
        offsets = [2**32 - 3, 2**32 + 100]
        with open(self.directory / "sparse", "wb") as file:
            for offset in offsets:
                os.pwrite(file.fileno(), b"needle", offset)
        # The plain build: ASan needs more address space than this limit.
        found = subprocess.check_output(
            ["prlimit", f"--as={64 << 20}", RELEASE, "find", "--string", "needle",
             self.directory / "sparse"])
        self.assertEqual([int(line) for line in found.split()], offsets)
