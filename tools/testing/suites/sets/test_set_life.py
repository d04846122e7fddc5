# SPDX-License-Identifier: GPL-2.0
"""Sets that change, lose their writer or their namespace, on a kernel that checks itself."""

import errno
import itertools
import os
import signal
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from guestlib.loopback import send
from guestlib.system import CommandError, run, unload
from guestlib.threads import meanwhile
from protocol import (ADD, COMMIT, DEL, DESTROY, LIST, LOAD, NLM_F_DUMP, TLS, Client, Host,
                      name_attribute, numbered, part_attribute, plain, read_listing)
from rig import (CLONE_NEWNET, FIREWALLS, SetCase, become_root_of_a_user_namespace, fork,
                 in_new_network, legacy, module_users, set_match, unshare, wait_until)

FILLER = plain(*(b"filler-%d" % n for n in range(300)))


def system_ticks(pid):
    return int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[12])


class Traffic(SetCase):
    def under_traffic(self, change, rounds):
        """Change the set while packets and dumps go on. Return how many packets held a needle."""
        def flood():
            send(*[b"\0\0\6needle", b"hay"] * 10)
            bursts.append(1)

        def dump():
            self.client.list("s")
            time.sleep(0.05)

        bursts = []
        with meanwhile(flood, dump) as all_running:
            for n in range(rounds):
                seen = len(bursts)
                change(n)
                wait_until(lambda: len(bursts) > seen or not all_running(), "packets came")
        return 10 * len(bursts)

    def test_no_packet_is_missed_while_sets_are_swapped(self):
        writer = self.enterContext(Client())
        name = [Host(b"needle", TLS)]
        forms = [name, FILLER + plain(b"needle"), name, FILLER[:50] + name, plain(b"edle")]
        writer.change(LOAD, "s", plain(b"needle"))
        self.load_rules([set_match("s"), set_match("s", "--icase")])
        sent = self.under_traffic(lambda n: writer.change(LOAD, "s", forms[n % 5], n % 2), 20)
        self.assertEqual(legacy.counters(chain="OUTPUT"), [sent, sent])

    def test_no_hit_is_lost_over_add_and_del(self):
        """A second, large set draws out the time from copying the counts to the swap."""
        def change(n):
            for command in DEL, ADD:
                writer.stage(command, "s", FILLER[n:n + 1])
                writer.send_part(command, "large", numbered(0, 1))
                writer.commit()

        writer = self.enterContext(Client())
        writer.stage(LOAD, "large", [], counters=True)
        for first in range(0, 30_000, 5000):
            writer.send_part(LOAD, "large", numbered(first, 5000))
        writer.change(LOAD, "s", FILLER + plain(b"needle"), counters=True)
        self.load_rules([set_match("s")])
        sent = self.under_traffic(change, 10)
        listed = self.client.get("s")
        self.assertEqual({e: hits for e, hits in zip(listed.entries, listed.hits) if hits},
                         {plain(b"needle")[0]: sent})

    def test_first_rule_of_a_mode_comes_during_a_change(self):
        """The writer is nearly always building for --icase, the mode that it looks at last."""
        def rewrite():
            writer.send_part(LOAD, "s", packed)
            writer.commit()

        writer = self.enterContext(Client())
        packed = numbered(0, 500, 16) + plain(b"needle")[0].pack()
        rewrite()
        self.load_rules([set_match("s", "--icase")])
        with meanwhile(rewrite):
            for firewall in FIREWALLS * 3:
                self.load_rules([set_match("s")], firewall, "raw")
                send(*[b"needle", b"NEEDLE"] * 20)
                self.assertEqual(firewall.counters("raw", "OUTPUT"), [20])
                firewall.load([], "raw")


class Writers(SetCase):
    def test_writers_at_once_lose_nothing(self):
        def write(who):
            with Client() as client:
                for n in range(20):
                    entries = plain(b"%d-%d" % (who, n), b"passing-%d" % who)
                    self.assertEqual(client.change(ADD, "s", entries), (2, 0, None))
                    self.assertEqual(client.change(DEL, "s", entries[1:]), (1, 0, None))

        self.client.change(LOAD, "s", FILLER)
        self.load_rules([set_match("s")])
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(write, range(3)))
        added = plain(*(b"%d-%d" % pair for pair in itertools.product(range(3), range(20))))
        self.assertCountEqual(self.client.get("s").entries, FILLER + added)

    def test_dump_is_of_one_moment(self):
        entries = plain(*(b"%0200d" % n for n in range(400)))
        for name in "a", "b", "c":
            self.client.change(LOAD, name, entries)
        with Client() as reader:
            reader.begin_dump()
            self.client.change(DEL, "a", entries[::2])
            self.client.change(LOAD, "b", [])
            self.client.destroy("c")
            listed = read_listing(reader.replies())
            self.assertEqual({name: listed[name].entries for name in listed},
                             dict.fromkeys("abc", entries))
            reader.begin_dump()  # and closes the socket half way through it

    def loader(self, parts, commits):
        """A process that has sent these parts, and then commits or just waits."""
        def load():
            with Client() as client:
                for part in parts:
                    client.send_part(LOAD, "s", part)
                os.write(sent, b".")
                if commits:
                    client.commit()
                signal.pause()

        ready, sent = os.pipe()
        pid = fork(load)
        os.close(sent)
        with open(ready, "rb") as pipe:
            self.assertEqual(pipe.read(1), b".")
        return pid

    def test_killed_loader_leaves_the_old_set(self):
        def kill(pid):
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
            return self.client.get("s", entries=False).size

        def parts(count):
            return [numbered(16_000 * n, 1000, 16) for n in range(count)]

        self.client.change(LOAD, "s", plain(b"needle"))
        self.load_rules([set_match("s")])
        self.assertEqual(kill(self.loader(parts(2), commits=False)), 1)

        # A machine that builds the set before the signal arrives gets a larger one.
        for count in 8, 32, 128:
            pid = self.loader(parts(count), commits=True)
            busy, deadline = system_ticks(pid) + 3, time.monotonic() + 10
            wait_until(lambda: system_ticks(pid) >= busy or time.monotonic() > deadline,
                       "it builds")
            self.client.list(entries=False)  # must not wait for the build
            size = kill(pid)
            if size == 1:
                break
            self.assertEqual(size, count * 1000)
            self.client.change(LOAD, "s", plain(b"needle"))
        self.assertEqual(size, 1, "no build was cut short")
        send(b"needle", b"00000001")
        self.assertEqual(legacy.counters(chain="OUTPUT"), [1])


class Namespaces(SetCase):
    def test_namespace_takes_its_rules_and_sets_with_it(self):
        def work():
            run("ip", "link", "set", "lo", "up")
            with Client() as client:
                self.assertEqual(client.list(), {})
                with self.assertRaises(CommandError):
                    legacy.load([set_match("ours")])
                for name in "ours", "idle":
                    client.change(LOAD, name, plain(b"theirs"), counters=True)
                for firewall in FIREWALLS:
                    firewall.load([set_match("ours"), set_match("ours", "--icase")], chain="OUTPUT")
                send(b"theirs", b"needle")
                self.assertEqual([listed.hits for listed in client.list().values()],
                                 [[0], [2 * len(FIREWALLS)]])
                client.stage(LOAD, "never", FILLER)

        self.client.change(LOAD, "ours", plain(b"needle"))
        before = self.client.list()
        in_new_network(work)
        wait_until(lambda: module_users() == 1, "the namespace has gone")
        self.assertEqual(self.client.list(), before)

    @unittest.skipUnless(Path("/proc/self/ns/user").exists(), "the kernel has no user namespaces")
    def test_user_namespace_is_refused_and_sees_nothing(self):
        def try_everything():
            name = name_attribute("secret")
            with Client() as client:
                for command in LOAD, ADD, DEL:
                    with self.refused(errno.EPERM):
                        client.ask(command, part_attribute(0) + name)
                for request in [(COMMIT, part_attribute(0)), (DESTROY, name),
                                (LIST, b"", NLM_F_DUMP)]:
                    with self.refused(errno.EPERM):
                        client.ask(*request)

        def work():
            become_root_of_a_user_namespace()
            try_everything()
            unshare(CLONE_NEWNET)
            try_everything()
            legacy.load(["-m string --algo fast --string secret"])
            with self.assertRaises(CommandError):
                legacy.load([set_match("secret")])

        self.client.change(LOAD, "secret", plain(b"needle"))
        self.load_rules([set_match("secret")])
        before = self.client.list()
        self.assert_succeeds_in_a_process(work)
        self.assertEqual(self.client.list(), before)


class Unloading(SetCase):
    def test_set_holds_the_module_and_a_staged_change_does_not(self):
        self.client.change(LOAD, "s", [])
        with self.assertRaisesRegex(CommandError, "in use"):
            run("rmmod", "strmatch")
        self.client.destroy("s")
        self.client.stage(LOAD, "s", FILLER)
        unload()
        with self.refused(errno.ENOENT):
            self.client.commit()
        with Client() as client:
            self.assertEqual(client.list(), {})
