# SPDX-License-Identifier: GPL-2.0
"""A process's vector registers survive searches that run while it is current."""

import os
import re
import socket
import subprocess
import unittest
from pathlib import Path

from guestlib import system
from guestlib.firewall import Firewall

HOLD_VECTORS = "build/vm/hold_vectors"
TRACING = Path("/sys/kernel/debug/tracing")
STEERING = Path("/sys/class/net/lo/queues/rx-0/rps_cpus")
PORT = 5060
RULE = f"-p udp --dport {PORT} -m string --algo fast --icase --string friendly-scanner"

firewall = Firewall()


def setUpModule():
    """Trace each entry to the vector filter: it names the process that was current."""
    system.run("modprobe", "strmatch")
    probes, switch = TRACING / "kprobe_events", TRACING / "events/kprobes/vectors/enable"
    probes.write_text(f"p:vectors strmatch:sm_filter_{system.fast_path()}")
    unittest.addModuleCleanup(probes.write_text, "")
    switch.write_text("1")
    unittest.addModuleCleanup(switch.write_text, "0")


class Registers(unittest.TestCase):
    def setUp(self):
        self.addCleanup(firewall.load, [])
        self.server = self.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        self.server.bind(("127.0.0.1", PORT))
        self.server.settimeout(120)
        self.client = self.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        self.client.connect(("127.0.0.1", PORT))
        (TRACING / "trace").write_text("")

    def start(self, *arguments, stdout):
        holder = self.enterContext(subprocess.Popen(
            [HOLD_VECTORS, *arguments], stdout=stdout, stderr=subprocess.PIPE, text=True))
        self.addCleanup(holder.kill)
        return holder

    def searches_under(self, holder):
        """The context of each: "." for a task, "s" for a softirq."""
        entry = rf"-{holder.pid} +\[\d+\] ..(.).*: vectors:"
        return re.findall(entry, (TRACING / "trace").read_text())

    def assert_survived(self, holder):
        self.assertEqual((holder.stderr.read(), holder.wait()), ("", 0))

    def test_while_it_sends(self):
        for chain, context in ("OUTPUT", "."), ("INPUT", "s"):
            with self.subTest(chain):
                firewall.load([RULE], chain=chain)
                # Before Linux 6.5, a ksoftirqd that is awake delivers it in the holder's place.
                for _ in range(20):
                    holder = self.start(stdout=self.client)
                    self.assert_survived(holder)
                    self.server.recv(1)
                    if searches := self.searches_under(holder):
                        break
                self.assertEqual(searches, [context])

    def test_while_packets_interrupt_it(self):
        """It spins on CPU 1, to which CPU 0 steers its packets."""
        firewall.load([RULE])
        holder = self.start("wait", stdout=subprocess.PIPE)
        os.sched_setaffinity(holder.pid, {1})
        self.addCleanup(os.sched_setaffinity, 0, os.sched_getaffinity(0))
        os.sched_setaffinity(0, {0})
        self.addCleanup(STEERING.write_text, "0")
        STEERING.write_text("2")

        self.assertEqual(holder.stdout.read(1), ".")
        for _ in range(200):
            self.client.send(b"." * 1400)
            self.server.recv(1)
        holder.terminate()
        self.assert_survived(holder)
        self.assertIn("s", self.searches_under(holder))
