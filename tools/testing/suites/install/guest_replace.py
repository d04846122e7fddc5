# SPDX-License-Identifier: GPL-2.0
"""replace= and its modprobe.d file, where ts_bm and ts_kmp are modules."""

import shutil
from pathlib import Path

from guestlib.packets import IPV4
from guestlib.system import CommandError, is_loaded, run, unload
from guestlib.tap import Tap
from machine import EXAMPLE, REPLACE, kernel_log, unload_backends
from replacing import ReplaceCase

CONFIG = Path("/etc/modprobe.d", EXAMPLE.name)


def loaded():
    return list(filter(is_loaded, ["strmatch", "ts_bm", "ts_kmp"]))


class Paged(ReplaceCase):
    @classmethod
    def setUpClass(cls):
        unload_backends()
        cls.tap = cls.enterClassContext(Tap())

    def send(self, match, miss):
        """The match goes whole and cut in two, so only the kernel's bm counts 1 and not 2."""
        packet = IPV4.udp(match)
        self.tap.send(packet)
        self.tap.send(packet, [len(packet) - 4])
        self.tap.send(IPV4.udp(miss))


class Parameter(Paged):
    def test_off_by_default(self):
        self.assertEqual(self.load(), [])
        self.assertEqual(REPLACE.read_text(), "\n")
        self.assertEqual(self.count("bm", "kmp", "fast"), [1, 2, 2])
        self.assertEqual(loaded(), ["strmatch", "ts_bm", "ts_kmp"])

    def test_takes_just_the_names_given(self):
        for value, shown, counts, others in [("bm,kmp", "bm,kmp", [2, 2], []),
                                             ("kmp,bm", "bm,kmp", [2, 2], []),
                                             ("bm,bm", "bm", [2, 2], ["ts_kmp"]),
                                             ("bm", "bm", [2, 2], ["ts_kmp"]),
                                             ("kmp", "kmp", [1, 2], ["ts_bm"]),
                                             ("", "", [1, 2], ["ts_bm", "ts_kmp"])]:
            with self.subTest(value):
                self.reset()
                self.assertEqual(self.load(f"replace={value}"), [])
                self.assertEqual(REPLACE.read_text(), f"{shown}\n")
                self.assertEqual(self.count("bm", "kmp"), counts)
                self.assertEqual(loaded(), ["strmatch", *others])

    def test_other_values_are_refused(self):
        for value in ["fsm", "fast", "BM", "b", "bmx", "bm,fsm", ",", ",bm", "bm,,kmp", "bm;kmp",
                      "1", "x" * 300]:
            with self.subTest(value):
                self.reset()
                kernel_log()
                with self.assertRaisesRegex(CommandError, "Invalid argument"):
                    run("modprobe", "strmatch", f"replace={value}")
                self.assertIn(f'strmatch: replace takes bm, kmp or bm,kmp, not "{value}"',
                              kernel_log())
                self.assertEqual(loaded(), [])

    def test_no_value_is_refused(self):
        with self.assertRaisesRegex(CommandError, "Invalid argument"):
            self.load("replace")

    def test_cannot_change_once_loaded(self):
        self.load("replace=bm")
        with self.assertRaises(PermissionError):
            REPLACE.write_text("kmp")

    def test_name_of_a_loaded_module_stays_with_it(self):
        run("modprobe", "ts_bm")
        self.assertEqual(self.load("replace=bm,kmp"),
                         ["strmatch: not replacing bm: ts_bm is built in or already loaded"])
        self.assertEqual(REPLACE.read_text(), "kmp\n")
        self.assertEqual(self.count("bm", "kmp", "fast"), [1, 2, 2])
        self.assertEqual(loaded(), ["strmatch", "ts_bm"])

        self.firewall.load([])
        unload("strmatch")
        self.assertEqual(self.count("bm", "kmp"), [1, 2])
        self.assertEqual(loaded(), ["ts_bm", "ts_kmp"])

    def test_replaced_rule_holds_the_module_and_unloading_frees_the_name(self):
        self.load("replace=bm")
        self.assertEqual(self.count("bm"), [2])
        self.assertIn("--algo bm", self.firewall.save())
        with self.assertRaisesRegex(CommandError, "in use"):
            run("rmmod", "strmatch")
        self.reset()
        self.assertEqual(self.count("bm"), [1])


class ExampleFile(Paged):
    def setUp(self):
        super().setUp()
        shutil.copy(EXAMPLE, CONFIG)
        self.addCleanup(CONFIG.unlink)

    def test_whichever_rule_comes_first_loads_strmatch_alone(self):
        for algos in [("bm", "kmp"), ("kmp", "bm"), ("fast", "bm")]:
            with self.subTest(algos):
                self.reset()
                self.assertEqual(self.count(*algos), [2, 2])
                self.assertEqual(loaded(), ["strmatch"])

    def test_script_that_loads_ts_bm_itself_still_succeeds(self):
        run("modprobe", "-a", "ts_bm", "ts_kmp")
        self.assertEqual(loaded(), ["strmatch"])

    def test_amanda_helper_holds_the_module(self):
        self.addCleanup(unload, "nf_conntrack_amanda")
        run("modprobe", "nf_conntrack_amanda")
        self.assertEqual(loaded(), ["strmatch"])
        with self.assertRaisesRegex(CommandError, "in use"):
            run("rmmod", "strmatch")

    def test_name_that_is_not_replaced_gets_the_kernels_module(self):
        CONFIG.write_text(CONFIG.read_text().replace("replace=bm,kmp", "replace=kmp"))
        self.assertEqual(self.count("bm", "kmp"), [1, 2])
        self.assertEqual(loaded(), ["strmatch", "ts_bm"])

    def test_switching_over_without_a_reboot(self):
        run("modprobe", "-C", "/dev/null", "-a", "ts_bm", "ts_kmp", "strmatch")
        run("modprobe", "-r", "ts_bm", "ts_kmp", "strmatch")
        self.assertEqual(self.count("bm", "kmp"), [2, 2])
        self.assertEqual(loaded(), ["strmatch"])

    def test_rules_load_when_strmatch_does_not(self):
        CONFIG.write_text(CONFIG.read_text().replace("replace=bm,kmp", "replace=typo"))
        self.assertEqual(self.count("bm", "kmp"), [1, 2])
        self.assertEqual(loaded(), ["ts_bm", "ts_kmp"])

    def test_rules_load_when_strmatch_is_not_installed(self):
        CONFIG.write_text(CONFIG.read_text().replace("strmatch", "absent"))
        self.assertEqual(self.count("bm", "kmp"), [1, 2])
        self.assertEqual(loaded(), ["ts_bm", "ts_kmp"])
