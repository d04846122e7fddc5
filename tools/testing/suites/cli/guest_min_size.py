# SPDX-License-Identifier: GPL-2.0
"""A download that went wrong leaves the old set in force. Runs in a guest."""
import json

from guestlib import system
from support import RELEASE, CommandTest


def hosts(count):
    return "".join(f"0.0.0.0 ads{i}.example.com\n" for i in range(count))


class MinSize(CommandTest):
    program = RELEASE

    def setUp(self):
        system.require_guest()
        super().setUp()
        self.load(hosts(10) + "@@ok.ads0.example.com\n", "--min-size=100%")
        self.addCleanup(self.run_command, "set", "destroy", "ads")

    def load(self, text, *args, **options):
        self.run_command("set", "load", "ads", "--as=dns", "-", *args, stdin=text.encode(),
                         **options)

    def entries(self):
        return json.loads(self.run_command("set", "list", "--json", "ads"))["sets"][0]["entries"]

    def test_the_old_set_stays(self):
        before = self.run_command("set", "save")
        for text, size, message in (
            ("", "1", "has 0 entries"), ("", "0.1%", "0.1% of the 10 in set ads"),
            (hosts(2) + "0.0.0.0 com", "50%", "'com' has only one label"),
            (hosts(4) * 2 + "@@ok.example.com\n", "50%", "has 4 entries"),
        ):
            self.load(text, "--min-size", size, status=2)
            self.assertIn(message, self.errors)
        self.assertEqual(self.run_command("set", "save"), before)

    def test_a_list_that_is_just_large_enough(self):
        self.load(hosts(5), "--min-size=50%")
        self.assertEqual(self.entries(), 5)
        self.load(hosts(2), "--min-size=2")
        self.assertEqual(self.entries(), 2)

    def test_without_it_an_empty_list_empties_the_set(self):
        self.load("")
        self.assertIn("there is no entry in this file", self.errors)
        self.assertEqual(self.entries(), 0)
