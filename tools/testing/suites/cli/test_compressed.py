# SPDX-License-Identifier: GPL-2.0
"""Compressed captures, plain files and rules."""
import bz2
import gzip
import lzma
import subprocess
import zlib

from frames import datagrams, ipv4, pcapng, udp
from support import ENVIRONMENT, CommandTest, hexed


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, stdout=subprocess.PIPE, check=True).stdout


PACKERS = {"gzip": gzip.compress, "zstd": zstd, "xz": lzma.compress, "bzip2": bz2.compress}
CAPTURE = datagrams([b"needle", b"hay", b"a needle"])


class Compressed(CommandTest):
    def find(self, data, *args, **options):
        return self.lines("find", "--string=needle", self.write("in", data), *args, **options)

    def test_every_command(self):
        self.write("good", gzip.compress(datagrams([b"hay"])))
        for pack in PACKERS.values():
            self.write("in", pack(CAPTURE))
            self.write("rules", pack(b"-A INPUT -m string --algo kmp --string needle"))
            for line, first in [
                ("find --string=needle in", "1:28"),
                ("locate --string=needle in", "1:28"),
                ("absent --alphabet=e in", "eee"),
                ("check rules in", "rules:1: hits 2 of 3 packets"),
                ("suggest --match=in --spare=good --min-length=6 --coverage=60%",
                 "# matches 2 of 3 unwanted packets and 0 of 1 wanted packets"),
            ]:
                self.assertEqual(self.lines(*line.split())[0], first)
                self.assertEqual(self.errors, "")

    def test_contents(self):
        noise = self.random.randbytes(200000)
        for pack in PACKERS.values():
            self.assertEqual(self.find(pack(pcapng([ipv4(udp(b"needle"))]))), ["1:28"])
            self.assertEqual(self.find(pack(noise + bytes(10**6) + b"needle")), ["1200000"])
            self.assertEqual(self.find(pack(b""), "--count", status=1), ["0"])
            joined = pack(CAPTURE[:2]) + pack(CAPTURE[2:99]) + bytes(4) + pack(CAPTURE[99:])
            self.assertEqual(self.find(joined + bytes(512)), ["1:28", "3:30"])

    def test_raw_means_the_own_bytes(self):
        for pack in PACKERS.values():
            packed = pack(CAPTURE)
            for command in "find", "locate":
                self.assertEqual(self.lines(command, "--raw", "--hex-string", hexed(packed[:9]),
                                            stdin=packed), ["0"])

    def test_damage_is_an_error(self):
        for name, pack in PACKERS.items():
            packed = pack(CAPTURE)
            wrong_sum = packed[:-3] + bytes([packed[-3] ^ 1]) + packed[-2:]
            for cause, data in [("cut-off", packed[:-1]), ("cut-off", packed[:12]),
                                ("damaged", wrong_sum), ("damaged", packed + b"trailing text" * 2)]:
                self.find(data, status=2)
                self.assertEqual(self.errors, f"strmatch: in: {cause} {name} data\n")
                self.refused(name, "absent", "in")
            self.assertEqual(self.find(packed[:12], "--count", status=2), [])

    def test_limits_hold_after_unpacking(self):
        self.write("bomb", zstd(bytes((16 << 20) + 1)))
        self.refused("limit of 16 MiB, once unpacked", "locate", "--count", "--string=a", "bomb")
        self.write("bomb", zstd(b"\n" * ((64 << 20) + 1)))
        self.refused("limit of 64 MiB, once unpacked", "check", "bomb")

    def test_what_is_not_unpacked_is_named(self):
        self.assertEqual(self.find(gzip.compress(zstd(CAPTURE)), "--count", status=2), [])
        self.assertIn("compressed twice", self.errors)
        self.assertEqual(self.find(b"PK\3\4needle"), ["4"])
        self.assertIn("zip archive", self.errors)

    def test_a_live_pipe(self):
        packer = zlib.compressobj(wbits=31)
        with subprocess.Popen([self.program, "find", "--string=needle"], env=ENVIRONMENT,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as find:
            find.stdin.write(packer.compress(CAPTURE) + packer.flush(zlib.Z_SYNC_FLUSH))
            find.stdin.flush()
            self.assertEqual(find.stdout.readline(), b"1:28\n")
            find.communicate(packer.flush())
        self.assertEqual(find.returncode, 0)
