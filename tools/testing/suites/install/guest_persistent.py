# SPDX-License-Identifier: GPL-2.0
"""Saving, loading and flushing sets and watches, and what a failure leaves."""

import os
import unittest
from pathlib import Path

import machine
from guestlib.system import is_loaded, run
from machine import (LAST_GOOD, SAVED_SETS, TOP, documented, iptables, shell, succeed,
                     unload_backends)

RULE = "-m string --algo set --string words -j DROP"
RULES_V4, RULES_V6 = Path("/etc/iptables/rules.v4"), Path("/etc/iptables/rules.v6")
NO_RULES = "*raw\nCOMMIT\n*mangle\nCOMMIT\n*filter\n:INPUT ACCEPT [0:0]\nCOMMIT"


def setUpModule():
    machine.install_boot()
    machine.install_program("iptables-persistent")


def load(name, text):
    run("strmatch", "set", "load", name, "-", stdin=text)


def sets():
    return run("strmatch", "set", "save")


class Case(unittest.TestCase):
    def setUp(self):
        self.addCleanup(succeed, "rm -rf /etc/strmatch /etc/iptables/* /run/strmatch-*-loaded")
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
        self.assertLessEqual(set(os.listdir(SAVED_SETS.parent)), {"sets", "sets.last-good"})

    def fill_the_disk(self):
        run("mount", "-t", "tmpfs", "-o", "size=8k", "tmpfs", str(SAVED_SETS.parent))
        self.addCleanup(run, "umount", str(SAVED_SETS.parent))
        SAVED_SETS.write_text(self.good)
        load("large", "".join(f"pattern number {n}\n" for n in range(1000)))


class Sets(Case):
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
        self.fill_the_disk()
        self.fails("strmatch-persistent save", "left as it is")
        self.assert_file_is(self.good)

    def test_file_that_did_not_load_is_not_saved_over(self):
        cut = self.good[:-8]
        SAVED_SETS.write_text(cut)
        LAST_GOOD.unlink()
        self.fails("strmatch-persistent start", "did not load")
        self.fails("strmatch-persistent save", "did not load")
        self.assert_file_is(cut)

        SAVED_SETS.write_text(self.good)
        succeed("strmatch-persistent start; strmatch-persistent save")

    def test_last_good_file_is_the_last_that_was_saved_or_loaded(self):
        edited = self.good.replace("one", "edited")
        SAVED_SETS.write_text(edited)
        self.assertEqual(succeed("strmatch-persistent start"), "")
        for damaged in ["", edited[:-8], "strmatch-sets 99\nend\n"]:
            load("words", "changed\n")
            SAVED_SETS.write_text(damaged)
            self.assertIn("in force instead", succeed("strmatch-persistent start"))
            self.assertEqual((sets(), LAST_GOOD.read_text()), (edited, edited))
        self.fails("strmatch-persistent save", "did not load")
        self.assert_file_is(damaged)

    def test_sets_load_from_a_disk_that_cannot_take_the_copy(self):
        self.fill_the_disk()
        succeed(f"mount -o remount,ro {SAVED_SETS.parent}; strmatch-persistent flush")
        self.assertIn("could not be copied", succeed("strmatch-persistent start"))
        self.assertEqual(sets(), self.good)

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
        for file in [SAVED_SETS, LAST_GOOD]:
            self.assertEqual(file.stat().st_mode & 0o777, 0o640)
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

    def test_install_as_a_user_or_over_a_masked_unit(self):
        install = f"{TOP}/tools/package/boot/install --if-system /usr/local"
        self.assertIn("You are not root", succeed(f"setpriv --reuid 65534 {install}"))
        mask = Path("/etc/systemd/system/strmatch.service")
        mask.symlink_to("/dev/null")
        self.addCleanup(mask.unlink)
        self.assertIn("masked, and stays so", succeed(install))


class Watches(Case):
    def setUp(self):
        super().setUp()
        succeed("strmatch watch add dns --udp 53 --mask 0xf00 words; strmatch-persistent save")
        self.good = SAVED_SETS.read_text()
        self.assertIn("\nwatch dns ", self.good)
        succeed("strmatch-persistent flush")
        unload_backends()

    def test_missing_module_costs_neither_the_sets_nor_the_saved_watch(self):
        absent = Path("/etc/modprobe.d/absent.conf")
        absent.write_text("install strmatch_watch /bin/false\n")
        self.addCleanup(absent.unlink, missing_ok=True)
        LAST_GOOD.write_text("strmatch-sets 1\nset words\npattern older\nend\n")
        self.fails("strmatch-persistent start", "but a watch is not")
        self.assertIn("but a watch is not", run("dmesg", "--level=crit"))
        self.assertIn("$(two)", sets())
        self.fails("strmatch-persistent save", "did not load")
        self.assert_file_is(self.good)

        absent.unlink()
        succeed("strmatch-persistent start")
        self.assertEqual((sets(), LAST_GOOD.read_text()), (self.good, self.good))

    def test_damaged_watch_gives_way_to_the_last_good_one(self):
        SAVED_SETS.write_text(self.good.replace("--udp 53", "--udp 5x"))
        self.assertIn("in force instead", succeed("strmatch-persistent start"))
        self.assertEqual(sets(), self.good)


class Rules(Case):
    """What netfilter-persistent does with the saved rules when something has failed."""

    def setUp(self):
        super().setUp()
        self.addCleanup(succeed, f"iptables-restore <<<'{NO_RULES}'\n"
                                 f"ip6tables-restore <<<'{NO_RULES}'")
        RULES_V4.write_text(f"*filter\n:INPUT DROP [0:0]\n-A INPUT {RULE}\nCOMMIT\n")
        RULES_V6.write_text("*filter\n-A INPUT -p udp -j DROP\nCOMMIT\n")

    def assert_save_keeps_the_rules(self, message):
        before = RULES_V4.read_text(), RULES_V6.read_text()
        self.fails("netfilter-persistent save", message)
        self.assertEqual((RULES_V4.read_text(), RULES_V6.read_text()), before)

    def test_missing_set_loses_the_later_tables_but_not_the_file(self):
        other = "-A OUTPUT -p udp --dport 1 -j ACCEPT\nCOMMIT\n"
        RULES_V4.write_text(f"*raw\n{other}{RULES_V4.read_text()}*mangle\n{other}")
        succeed(f"strmatch-persistent flush; rm {SAVED_SETS}")
        self.fails("netfilter-persistent start", f"{RULES_V4} did not load whole")
        self.assertEqual([rule.table for rule in iptables.rules()], ["raw"])

        # To bring the set back does not bring the rules back.
        load("words", "one\n")
        self.assert_save_keeps_the_rules("The saved rules did not load")
        self.assertIn("*raw", Path(f"{RULES_V4}.not-saved").read_text())
        succeed("netfilter-persistent start; netfilter-persistent save")
        self.assertRegex(RULES_V4.read_text(), "(?s)^# Generated.*--algo set")

    def test_missing_module(self):
        succeed(f"strmatch-persistent flush; rm {SAVED_SETS}")
        unload_backends()
        absent = Path("/etc/modprobe.d/absent.conf")
        absent.write_text("install strmatch /bin/false\n")
        self.addCleanup(absent.unlink)
        RULES_V6.write_text(RULES_V4.read_text().replace("algo set", "algo fast"))
        RULES_V4.write_text("*filter\nCOMMIT\n")
        self.fails("netfilter-persistent start", f"{RULES_V6} did not load whole")
        self.assert_save_keeps_the_rules("delete /run/strmatch-rules-not-loaded")
        succeed("rm /run/strmatch-rules-not-loaded; netfilter-persistent save")
        self.assertNotIn("--algo", RULES_V6.read_text())

    def test_rules_are_not_saved_without_their_sets(self):
        self.fill_the_disk()
        iptables.load([RULE.replace("words", "large")])
        self.assert_save_keeps_the_rules("The sets were not saved")

    def test_save_that_was_cut_short_is_undone_at_the_next_start(self):
        good = RULES_V4.read_text()
        self.fails("""
            touch /run/strmatch-rules-not-loaded
            cd /usr/share/netfilter-persistent/plugins.d
            run-parts --arg=save --regex='^1' .""", "did not load")
        self.assertNotEqual(RULES_V4.read_text(), good)
        succeed("netfilter-persistent start")
        self.assertEqual((RULES_V4.read_text(), iptables.counters()), (good, [0]))

    def test_one_written_file_for_both_versions_of_ip_loads_whole(self):
        RULES_V4.write_text(f"""*filter
# -A INPUT {RULE}
-4 -A INPUT {RULE}
-A INPUT --ipv6 {RULE}
-A INPUT -m string --algo fast --string "#"
COMMIT
""")
        RULES_V6.unlink()
        RULES_V6.symlink_to(RULES_V4.name)
        succeed("netfilter-persistent start")
        Path("/run/strmatch-rules-not-loaded").touch()
        self.assert_save_keeps_the_rules("did not load")
        self.assertTrue(RULES_V6.is_symlink())
