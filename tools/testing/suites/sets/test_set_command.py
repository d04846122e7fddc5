# SPDX-License-Identifier: GPL-2.0
"""strmatch set, from a list in a file to a packet that is counted."""

import json
import subprocess
import tempfile
from pathlib import Path

from guestlib.loopback import send
from guestlib.payloads import labels
from guestlib.system import is_loaded, unload
from rig import COMMAND, FIREWALLS, SetCase, set_match, strmatch


def entries(name):
    (listed,) = json.loads(strmatch("list", "--json", name))["sets"]
    return {entry["entry"]: entry.get("hits") for entry in listed["list"]}


class Command(SetCase):
    def fails(self, message, *arguments, stdin="", before=(), status=2):
        done = subprocess.run([*before, COMMAND, "set", *arguments], input=stdin, text=True,
                              capture_output=True)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(message, done.stderr)

    def test_block_list_from_load_to_destroy(self):
        unload()
        strmatch("load", "ads", "--as", "dns", "--counters", "-",
                 stdin="127.0.0.1 localhost\n0.0.0.0 ads.example tracker.example # both\n")
        self.assertTrue(is_loaded("strmatch"))
        firewall = FIREWALLS[-1]
        self.load_rules([set_match("ads", "--icase")], firewall)
        send(*map(labels, ["ads.example", "WWW.Ads.Example", "bads.example", "ads.example.org",
                           "tracker.example", "new.example"]))
        self.assertEqual(entries("ads"), {"ads.example": 2, "tracker.example": 1})

        strmatch("add", "ads", "--as", "dns", "new.example", "ads.example")
        strmatch("del", "ads", "--as", "dns", "TRACKER.example.")
        self.fails("not in set ads", "del", "ads", "--string", "absent", status=1)
        self.fails("no set was changed", "load", "ads", "--as", "dns", "-", stdin="a.b\nbad..b\n")
        send(*map(labels, ["ads.example", "tracker.example", "new.example"]))
        self.assertEqual(entries("ads"), {"ads.example": 3, "new.example": 1})
        self.assertEqual(firewall.counters(chain="OUTPUT"), [5])
        self.assertRegex(strmatch("list"), r"\nads +2 +2 +\d+K +1 +yes\n")

        self.fails("in use", "destroy", "ads")
        firewall.load([])
        strmatch("destroy", "ads")
        for verb in "destroy", "list", "save":
            self.fails("ads", verb, "ads")
        self.fails("ads", "add", "ads", "--string", "x")

    def test_saved_sets_come_back_the_same(self):
        names = [f"host{n}.example\n" for n in range(3000)]
        strmatch("load", "web", "--as", "http", "-", stdin="".join(names))
        strmatch("load", "tls", "--as", "tls", "--counters", "-", stdin="bücher.example\n")
        strmatch("load", "raw", "/dev/null")
        strmatch("add", "raw", "--hex-string", "|00 0a ff| #")
        strmatch("add", "raw", "--string", ' |00| \\ "\n')
        saved = strmatch("save")
        held = {name: {entry.patterns for entry in listed.entries}
                for name, listed in self.client.list().items()}
        self.assertEqual(held["raw"], {(b"\0\n\xff #",), (b' |00| \\ "\n',)})
        strmatch("load", "web", "--as", "http", "-", stdin="".join(reversed(names)))
        self.assertEqual(strmatch("save"), saved)

        self.client.destroy("tls")
        self.client.destroy("web")
        strmatch("add", "raw", "--string", "passing")
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "saved")
        path.write_text(saved[:len(saved) // 2])
        self.fails("no set was changed", "restore", str(path))
        self.assertEqual(list(self.client.list()), ["raw"])
        path.write_text(saved)
        strmatch("restore", str(path))
        self.assertEqual(strmatch("save"), saved)
        self.assertEqual({name: {entry.patterns for entry in listed.entries}
                          for name, listed in self.client.list().items()}, held)

        self.load_rules([set_match(name, "--icase") for name in ("web", "tls")])
        send(*(b"GET / HTTP/1.1\r\nHost: host2999.example" + end for end in (b"\r\n", b":8", b"s")),
             b"\0\0\x15xn--bcher-kva.example")
        self.assertEqual(FIREWALLS[0].counters(chain="OUTPUT"), [2, 1])

    def test_message_tells_privilege_from_a_missing_module(self):
        for verb in ["list"], ["load", "s", "/dev/null"]:
            self.fails("root", *verb, before=["unshare", "--user", "--map-root-user", "--net"])
        unload()
        loader = Path("/proc/sys/kernel/modprobe")
        usual = loader.read_text()
        loader.write_text("/bin/false")
        try:
            self.fails("module", "list")
        finally:
            loader.write_text(usual)
