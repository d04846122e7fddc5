# SPDX-License-Identifier: GPL-2.0
"""What differs between kernels. $KERNEL is the name of the one that runs."""

import ctypes
import mmap
import os
import re
import shutil
import socket
import struct
import unittest
from pathlib import Path

from guestlib.firewall import Firewall
from guestlib.host import TOP
from guestlib.packets import IPV4
from guestlib.system import backends, is_loaded, run, unload
from guestlib.tap import Tap

KERNEL = os.environ["KERNEL"]
VERSION = tuple(map(int, re.match(r"(\d+)\.(\d+)", os.uname().release).groups()))
ALGOS = ["kmp", *backends(), "set"]
# The pattern, and the name of a set that holds it.
WORD = "friendly-scanner"
COMMAND = str(TOP / "build/strmatch")
PAGE = mmap.PAGESIZE


class Kernel(unittest.TestCase):
    def test_is_what_its_name_says(self):
        is_rt = "PREEMPT_RT" in os.uname().version
        self.assertTrue({"5.10": VERSION == (5, 10), "newest": VERSION >= (7, 3),
                         "rt": is_rt, "rt-debug": is_rt and Path("/proc/lockdep").exists(),
                         "686-pae": os.uname().machine == "i686"}.get(KERNEL, VERSION >= (6, 1)))

    def test_modprobe_of_a_replaced_module_succeeds(self):
        config = shutil.copy(TOP / "tools/package/strmatch-replace.conf", "/etc/modprobe.d")
        self.addCleanup(os.remove, config)
        self.addCleanup(unload)
        for name in ["ts_bm", "ts_kmp", "ts_bm"]:
            run("modprobe", name)
            self.assertEqual((is_loaded("strmatch"), is_loaded(name)), (True, False))


class Rules(unittest.TestCase):
    firewall = Firewall("iptables-nft")

    def setUp(self):
        run(COMMAND, "set", "load", WORD, "-", stdin=f"{WORD}\nanother\n")
        self.addCleanup(unload, "strmatch", "ts_kmp", "ts_bm")
        self.addCleanup(run, COMMAND, "set", "destroy", WORD)
        self.addCleanup(self.firewall.load, [])

    def load(self, options="", algos=ALGOS):
        self.firewall.load(f"-m string --algo {algo} --string {WORD} {options}" for algo in algos)

    def counts(self, algos=ALGOS):
        return dict(zip(algos, self.firewall.counters()))

    def test_all_find_a_match_across_fragments(self):
        self.load("--icase")
        with Tap() as tap:
            for word in [WORD.upper(), WORD.replace("-", "_")]:
                packet = IPV4.udp(b"." * 700 + word.encode() + b"." * 700)
                for cut in range(len(WORD) + 1):
                    tap.send(packet, [728 + cut])
        self.assertEqual(self.counts(), dict.fromkeys(ALGOS, len(WORD) + 1))

    def test_to_bounds_the_start_on_5_10_and_else_the_end(self):
        self.load("--to 100")
        with Tap() as tap:
            for start in [84, 85, 100, 101]:
                tap.send(IPV4.udp(b"." * (start - 28) + WORD.encode() + b"." * 20))
        self.assertEqual(self.counts(),
                         {**dict.fromkeys(ALGOS, 3 if VERSION == (5, 10) else 1), "set": 1})


def is_in_high_memory(mapping, offset):
    zones = Path("/proc/zoneinfo").read_text()
    first = int(re.search(r"HighMem.*?start_pfn:\s*(\d+)", zones, re.S)[1])
    address = ctypes.addressof(ctypes.c_char.from_buffer(mapping, offset))
    with open("/proc/self/pagemap", "rb", buffering=0) as pages:
        [entry] = struct.unpack("Q", os.pread(pages.fileno(), 8, address // PAGE * 8))
    return entry % (1 << 55) >= first


def test_fragments_in_high_memory(self):
    """sendfile() makes a file's pages the fragments. Each is unmapped before the next is mapped."""
    self.load("-p tcp", [*ALGOS, "bm"])
    cuts = range(1, len(WORD))
    with socket.create_server(("127.0.0.1", 0)) as listener, \
            socket.create_connection(listener.getsockname()) as client, \
            listener.accept()[0] as server:
        for word in [WORD, WORD.replace("-", "_")]:
            for cut in cuts:
                with open(os.memfd_create("pages"), "r+b") as file:
                    file.truncate(2 * PAGE)
                    with mmap.mmap(file.fileno(), 0) as pages:
                        pages[PAGE - cut:PAGE - cut + len(word)] = word.encode()
                        self.assertTrue(is_in_high_memory(pages, 0)
                                        and is_in_high_memory(pages, PAGE))
                    # Or an ACK that comes between the pages would send the first alone.
                    client.setsockopt(socket.SOL_TCP, socket.TCP_CORK, 1)
                    self.assertEqual(os.sendfile(client.fileno(), file.fileno(), 0, 2 * PAGE),
                                     2 * PAGE)
                    client.setsockopt(socket.SOL_TCP, socket.TCP_CORK, 0)
                    server.recv(2 * PAGE, socket.MSG_WAITALL)
    counts = self.counts([*ALGOS, "bm"])
    self.assertEqual(counts.pop("bm"), 0, "bm found a match: were the pages copied?")
    # TCP may send a segment twice.
    self.assertGreaterEqual(counts["kmp"], len(cuts))
    self.assertEqual(counts, dict.fromkeys(ALGOS, counts["kmp"]))


if KERNEL == "686-pae":
    Rules.test_fragments_in_high_memory = test_fragments_in_high_memory
