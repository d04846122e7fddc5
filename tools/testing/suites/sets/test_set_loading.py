# SPDX-License-Identifier: GPL-2.0
"""The module is loaded under nf_tables' commit_mutex, while others hold locks and wait for that."""

import errno
import json
import os
import re
import socket
import struct
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL, Popen

from guestlib.loopback import send
from guestlib.system import is_loaded, overridden, run, unload
from protocol import COMMIT, LOAD, NLA_F_NESTED, Client, attribute, part_attribute, plain
from rig import in_new_network, libc, nft, strmatch, wait_until

MODPROBE = "/proc/sys/kernel/modprobe"
# Far more than any step takes. After that the test ends the deadlock, and fails.
DEADLOCK_SECONDS = 120
ETHTOOL_MSG_LINKSTATE_GET, ETHTOOL_A_LINKSTATE_HEADER, ETHTOOL_A_HEADER_DEV_INDEX = 6, 1, 1

# The real modprobe, but for a backend it stops before and after until the test lets it go on.
GATED_MODPROBE = """#!/bin/sh
case $* in *ts_*) ;; *) exec {modprobe} "$@" ;; esac
cd {gate}
: >asked; read -r _ <go
{modprobe} "$@"
: >loaded; read -r _ <go
"""


def sleeps_in(stack):
    """Whether some task waits for a lock, with a stack that matches this expression."""
    for task in Path("/proc").glob("[0-9]*/task/*"):
        with suppress(OSError):
            if (") D " in (task / "stat").read_text()
                    and re.search(stack, (task / "stack").read_text(), re.S)):
                return True
    return False


def list_sets():
    with Client() as client:
        return client.list()


def setUpModule():
    run("modprobe", "-a", "nf_tables", "nft_compat", "xt_string", "veth")


class WithNeighbours(unittest.TestCase):
    def setUp(self):
        nft.load([], chain="OUTPUT")
        unload("strmatch", "ts_kmp")
        self.addCleanup(unload, "strmatch", "ts_kmp")
        self.addCleanup(nft.load, [])
        self.pool = self.enterContext(ThreadPoolExecutor(5))
        self.gate = Path(self.enterContext(tempfile.TemporaryDirectory(dir="/run")))

        script = self.gate / "modprobe"
        script.write_text(GATED_MODPROBE.format(modprobe=Path(MODPROBE).read_text().strip(),
                                                gate=self.gate))
        script.chmod(0o755)
        os.mkfifo(self.gate / "go")
        self.go = self.enterContext(open(self.gate / "go", "r+b", buffering=0))
        self.enterContext(overridden(MODPROBE, script))

    def wait(self, condition, what):
        wait_until(condition, what, DEADLOCK_SECONDS)

    @contextmanager
    def rule_waiting_for_modprobe(self, *algos):
        """Inside, iptables holds commit_mutex. At the end modprobe runs to its end."""
        matches = [f"-m string --algo {algo} --string needle" for algo in algos]
        with Popen([nft.command, "-A", "OUTPUT", *" ".join(matches).split()],
                   stderr=DEVNULL) as rule:
            try:
                self.wait((self.gate / "asked").exists, "the kernel runs modprobe")
                yield rule
                self.go.write(b"\n" * 100)
                self.wait(lambda: rule.poll() is not None, "iptables returns")
            finally:
                self.go.write(b"\n" * 100)
                rule.kill()

    def let_it_load(self):
        self.go.write(b"\n")
        self.wait((self.gate / "loaded").exists, "modprobe returns")

    def start(self, what, stack, work, *arguments):
        """Start `work` in a thread, and wait until it sleeps with this stack or has ended."""
        task = self.pool.submit(work, *arguments)
        self.wait(lambda: sleeps_in(stack) or task.done(), what)
        return task

    def hold_netlink_chain(self):
        """Before Linux 5.12 a closing socket does not ask for the mutex, and the reader ends."""
        return self.start("the reader closes its socket", "nft_rcv_nl_event", nft.save)

    def wait_for_removal_of_device(self):
        self.wait(lambda: sleeps_in("nf_tables_(netdev|flowtable)_event"),
                  "a device is being removed")

    def container(self):
        """A socket that alone holds a namespace, which has a veth to ours."""
        def work():
            run("ip", "link", "add", "inner", "type", "veth", "peer", "outer", "netns", "1")
            return socket.socket()

        return self.enterContext(in_new_network(work))

    def holder_of_cb_lock(self):
        """A function that leaves a request waiting for RTNL, behind the removal of a device."""
        def hold():
            self.pool.submit(run, "ip", "link", "del", "outer")
            self.wait_for_removal_of_device()
            request = self.start("ethtool waits", "ethnl_", ethtool.ask,
                                 ETHTOOL_MSG_LINKSTATE_GET, loopback)
            self.assertFalse(request.done())

        run("ip", "link", "add", "inner", "type", "veth", "peer", "outer")
        ethtool = self.enterContext(Client(name="ethtool"))
        loopback = attribute(ETHTOOL_A_LINKSTATE_HEADER | NLA_F_NESTED,
                             attribute(ETHTOOL_A_HEADER_DEV_INDEX, struct.pack("I", 1)))
        return hold

    def assert_works(self, rule):
        self.assertEqual(rule.returncode, 0)
        send(b"a needle", b"hay")
        self.assertEqual(nft.counters(chain="OUTPUT"), [1])

    def test_rules_are_being_saved(self):
        with self.rule_waiting_for_modprobe("fast") as rule:
            self.hold_netlink_chain()
        self.assert_works(rule)

    def test_container_stops(self):
        container = self.container()
        with self.rule_waiting_for_modprobe("fast") as rule:
            container.close()
            self.wait_for_removal_of_device()
        self.assert_works(rule)

    def test_generic_netlink_is_held_up_and_a_client_still_finds_the_family(self):
        hold_cb_lock = self.holder_of_cb_lock()
        with self.rule_waiting_for_modprobe("fast") as rule:
            hold_cb_lock()
            self.let_it_load()
            Path(MODPROBE).write_text("\n")  # or a miss would get a second try
            command = self.pool.submit(strmatch, "list", "--json")
            listing = self.start("the client asks", r"^(?!.*genl_rcv_msg).*genl_rcv", list_sets)
        self.assert_works(rule)
        self.assertEqual(json.loads(command.result()), {"sets": []})
        # There a request can pass the registration, and only a client that asks again finds it.
        if not os.uname().release.startswith("5.10."):
            self.assertEqual(listing.result(), {})

    def test_rule_for_a_set_does_not_wait_for_the_first_request(self):
        container = self.container()
        with self.rule_waiting_for_modprobe("set") as rule:
            container.close()
            self.wait_for_removal_of_device()
            self.let_it_load()
            listing = self.start("the request waits", "register_pernet_subsys", list_sets)
        self.assertGreater(rule.returncode, 0)
        self.assertIn('no set named "needle"', run("dmesg"))
        self.assertEqual(listing.result(), {})

    def test_rule_does_not_wait_for_rmmod(self):
        run("modprobe", "strmatch")
        hold_cb_lock = self.holder_of_cb_lock()
        with self.rule_waiting_for_modprobe("kmp", "fast") as rule:
            hold_cb_lock()
            rmmod = self.start("rmmod waits", "genl_unregister_family", run, "rmmod", "strmatch")
        self.assertGreater(rule.returncode, 0)
        rmmod.result()

    def test_change_does_not_pass_to_the_next_owner_of_a_port_id(self):
        """A module that waits for netlink_chain holds up the news that a socket has closed."""
        unload("nfnetlink_queue")
        self.addCleanup(unload, "nfnetlink_queue")
        first = self.enterContext(Client())
        second = self.enterContext(Client(first.family))
        first.stage(LOAD, "abandoned", plain(b"needle"))
        address = first.socket.getsockname()

        def take_over():
            with suppress(OSError):
                second.socket.bind(address)
            return second.socket.getsockname() == address

        with self.rule_waiting_for_modprobe("kmp"):
            self.hold_netlink_chain()
            self.start("the module waits", "notifier_chain_register",
                       run, "modprobe", "nfnetlink_queue")
            self.pool.submit(first.socket.close)
            self.wait(take_over, "the port id is free")
            with self.assertRaises(OSError) as refusal:
                second.ask(COMMIT, part_attribute(1))
                second.destroy("abandoned")
        self.assertEqual(refusal.exception.errno, errno.EPROTO)


class Alone(unittest.TestCase):
    def test_sets_work_as_soon_as_insmod_returns(self):
        image = Path(run("modinfo", "-n", "strmatch").strip()).read_bytes()
        unload()
        with overridden(MODPROBE, "\n"):
            for _ in range(5):
                self.assertEqual(libc.init_module(image, len(image), b""), 0)
                with Client() as client:
                    client.change(LOAD, "s", plain(b"needle"))
                    client.destroy("s")
                run("rmmod", "strmatch")
        self.assertFalse(is_loaded("strmatch"))
