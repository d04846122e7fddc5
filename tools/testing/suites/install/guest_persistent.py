# SPDX-License-Identifier: GPL-2.0
"""Saving, loading and flushing sets, and what a failure leaves. guest_reboot.py reboots."""

import os
import unittest
from pathlib import Path

import machine
from guestlib.system import is_loaded, run
from machine import SAVED_SETS, documented, iptables, shell, succeed, unload_backends

RULE = "-m string --algo set --string words -j DROP"


def setUpModule():
    machine.install_boot()
    machine.install_program("iptables-persistent")


def load(name, text):
    run("strmatch", "set", "load", name, "-", stdin=text)


def sets():
    return run("strmatch", "set", "save")


class Persistent(unittest.TestCase):
    def setUp(self):
        self.addCleanup(succeed, "rm -rf /etc/strmatch /etc/iptables/* /run/strmatch-not-loaded")
        self.addCleanup(run, "strmatch-persistent", "flush")
        self.addCleanup(iptables.load, [])
        load("words", "one\n$(two) `three` |ff|\n")
        succeed(documented("strmatch-persistent save"))
        self.good = SAVED_SETS.read_text()
        self.assertIn("$(two)", self.good)

    def fails(self, script, message):
        status, output = shell(script)
        self.assertEqual(status, 1, output)
        self.assertIn(message, output)

    def assert_file_is(self, text):
        self.assertEqual(SAVED_SETS.read_text(), text)
        self.assertEqual(os.listdir(SAVED_SETS.parent), ["sets"])

    def test_sets_come_before_the_rules_and_go_after_them(self):
        load("unused", "four\n")
        iptables.load([RULE])
        before = sets()
        self.assertNotIn("exited with", succeed("netfilter-persistent save"))
        succeed("netfilter-persistent stop")
        self.assertEqual(sets(), before)

        self.assertNotIn("exited with", succeed("netfilter-persistent flush"))
        unload_backends()
        self.assert_file_is(before)

        self.assertNotIn("exited with", succeed("netfilter-persistent start"))
        self.assertEqual((sets(), iptables.counters()), (before, [0]))
        load("words", "changed\n")
        succeed("netfilter-persistent reload")
        self.assertEqual((sets(), iptables.counters()), (before, [0]))

    def test_flush_reports_a_set_that_a_rule_names(self):
        load("unused", "four\n")
        iptables.load([RULE])
        self.fails("strmatch-persistent flush", "words")
        self.assertEqual(sets(), self.good)

    def test_full_disk_leaves_the_old_file(self):
        run("mount", "-t", "tmpfs", "-o", "size=8k", "tmpfs", str(SAVED_SETS.parent))
        self.addCleanup(run, "umount", str(SAVED_SETS.parent))
        SAVED_SETS.write_text(self.good)
        load("large", "".join(f"pattern number {n}\n" for n in range(1000)))
        self.fails("strmatch-persistent save", "left as it is")
        self.assert_file_is(self.good)

    def test_file_that_did_not_load_is_not_saved_over(self):
        cut = self.good[:-8]
        SAVED_SETS.write_text(cut)
        self.fails("strmatch-persistent start", "did not load")
        self.fails("strmatch-persistent save", "did not load")
        self.assert_file_is(cut)

        SAVED_SETS.write_text(self.good)
        succeed("strmatch-persistent start; strmatch-persistent save")

    def test_without_the_module_the_file_stays(self):
        run("strmatch-persistent", "flush")
        unload_backends()
        self.assertIn("not loaded", succeed("strmatch-persistent save"))
        self.assert_file_is(self.good)

    def test_with_no_file_nothing_is_loaded(self):
        run("strmatch-persistent", "flush")
        unload_backends()
        SAVED_SETS.unlink()
        for action in ["start", "save", "flush"]:
            self.assertEqual(succeed(f"strmatch-persistent {action}"), "")
        self.assertFalse(SAVED_SETS.exists() or is_loaded("strmatch"))

    def test_link_owner_and_mode_are_kept(self):
        self.assertEqual(SAVED_SETS.stat().st_mode & 0o777, 0o640)
        real = Path("/run/home/real sets")
        real.touch(0o600)
        os.chown(real, 1, 2)
        SAVED_SETS.unlink()
        SAVED_SETS.symlink_to(real)
        run("strmatch-persistent", "save")
        status = real.stat()
        self.assertEqual((real.read_text(), status.st_mode & 0o777, status.st_uid, status.st_gid),
                         (self.good, 0o600, 1, 2))

    def test_saving_can_be_skipped(self):
        settings = Path("/etc/default/netfilter-persistent")
        self.addCleanup(settings.write_text, settings.read_text())
        settings.write_text("STRMATCH_SKIP_SAVE=yes\n")
        load("words", "changed\n")
        succeed("netfilter-persistent save")
        self.assert_file_is(self.good)

    def test_refusals(self):
        self.fails("strmatch-persistent sav", "Usage")
        self.fails("setpriv --reuid 65534 strmatch-persistent save", "Only root")
