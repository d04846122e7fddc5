# SPDX-License-Identifier: GPL-2.0
"""Cause the errors that docs/install.md quotes. guest_signatures.py has those of signing."""

import unittest
from pathlib import Path

from guestlib.firewall import Firewall
from guestlib.system import run
from machine import MODULES, TOP, shell, succeed, unload_backends

PAGE = (TOP / "docs/install.md").read_text()
LEGACY = "iptables-legacy -A INPUT -m string"
NFT = "iptables-nft -A INPUT -m string"
NO_ALGORITHM = {LEGACY: "No chain/target/match by that name",
                NFT: "RULE_APPEND failed (No such file or directory)"}


class Errors(unittest.TestCase):
    def setUp(self):
        self.addCleanup(unload_backends)
        for command in ["iptables-legacy", "iptables-nft"]:
            self.addCleanup(Firewall(command).load, [])

    def says(self, script, message):
        with self.subTest(script):
            self.assertIn(message, shell(script)[1])
            self.assertTrue(f"`{message}`" in PAGE, f"the page does not quote: {message}")

    def test_misspelt_algorithm(self):
        for command, message in NO_ALGORITHM.items():
            self.says(f"{command} --algo fsat --string a", message)

    def test_missing_module(self):
        # What the rules need but for strmatch is loaded first; then no module can be found.
        empty = Path("/run/empty")
        empty.mkdir()
        run("modprobe", "-a", "xt_string", "ts_kmp", "iptable_filter", "nft_compat")
        run("mount", "--bind", str(empty), str(MODULES))
        self.addCleanup(run, "umount", str(MODULES))
        run("depmod")
        for command, message in NO_ALGORITHM.items():
            succeed(f"{command} --algo kmp --string a")
            self.says(f"{command} --algo fast --string a", message)
        self.says("modprobe strmatch", "Module strmatch not found in directory")

    def test_restore_refuses_the_whole_table(self):
        for command in ["iptables-legacy", "iptables-nft"]:
            status, _ = shell(f"{command}-restore <<END\n*filter\n-A INPUT -j DROP\n"
                              "-A INPUT -m string --algo absent --string a\nCOMMIT\nEND")
            self.assertNotEqual(status, 0)
            self.assertEqual(Firewall(command).rules(), [])

    def test_long_pattern(self):
        for command in [LEGACY, NFT]:
            succeed(f"{command} --algo fast --string {'a' * 128}")
            self.says(f"{command} --algo fast --string {'a' * 129}", "STRING too long")
            self.says(f"{command} --algo fast --hex-string '|{'61' * 129}|'", "STRING too long")

    def test_empty_pattern_or_window(self):
        for command in [LEGACY, NFT]:
            self.says(f"{command} --algo fast --string ''", "Invalid argument")
            self.says(f"{command} --algo fast --string a --from 9 --to 8", "Invalid argument")

    def test_missing_set(self):
        for command in [LEGACY, NFT]:
            self.says(f"{command} --algo set --string absent", "Invalid argument")
        self.says(f"dmesg -C; {LEGACY} --algo set --string absent || dmesg", "no set named")

    def test_replace(self):
        self.says("dmesg -C; modprobe strmatch replace=fsm || dmesg",
                  "replace takes bm, kmp or bm,kmp")
        self.says("dmesg -C; modprobe ts_bm; modprobe strmatch replace=bm; dmesg",
                  "not replacing bm: ts_bm is built in or already loaded")

    def test_module_in_use(self):
        self.says(f"{LEGACY} --algo fast --string a; modprobe -r strmatch",
                  "Module strmatch is in use")
