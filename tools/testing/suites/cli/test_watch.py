# SPDX-License-Identifier: GPL-2.0
"""The watch commands with a mock for the kernel: bad input, and what the module seldom sends."""
import errno
import json
import re
import socket
import struct
from pathlib import Path

from guestlib.netlink import attribute
from old_module import (CTRL_ATTR_FAMILY_ID, CTRL_ATTR_FAMILY_NAME, FAMILY, GENL_ID_CTRL,
                        OldModule, number, parse)
from support import RELEASE, MockedTest

VERSION_3 = Path(__file__).with_name("version-3.sets")
WATCH_FAMILY = FAMILY + 1
ADD, DEL, LIST, MONITOR, EVENT = range(1, 6)
NAME, _, _, PORTS, _, _, MASK, SET, REPLACE, RESULTS, UNREADABLE = range(1, 12)
RESULT, CAUSE, SERVER_NAME, SOURCE, SOURCE_PORT, DESTINATION, DESTINATION_PORT, MISSED = \
    range(15, 23)


class BothModules(OldModule):
    """`watches` has the attributes of each ADD. A monitor gets `events`, and then garbage."""

    def __init__(self):
        super().__init__()
        self.installed, self.loaded = True, False
        self.watches, self.events, self.counts = {}, [], b""

    def answer(self, family, command, body):
        if family == GENL_ID_CTRL:
            named = b"strmatch_watch" in body
            if named and not self.installed:
                raise OSError(errno.ENOENT, "no such family")
            self.loaded |= named
            ours = (1, attribute(CTRL_ATTR_FAMILY_NAME, b"strmatch_watch\0") +
                    attribute(CTRL_ATTR_FAMILY_ID, struct.pack("H", WATCH_FAMILY)))
            return [ours] * self.loaded + super().answer(family, command, body)
        if family != WATCH_FAMILY:
            return super().answer(family, command, body)
        if command == MONITOR:
            return [*((EVENT, event) for event in self.events), (None, b"")]
        if command == LIST:
            return [(LIST, watch + self.counts) for watch in self.watches.values()]
        name = dict(parse(body, REPLACE))[NAME]
        if command == ADD:
            self.watches[name] = body
        else:
            del self.watches[name]
        return []


class WatchTest(MockedTest):
    def setUp(self):
        super().setUp()
        self.module = BothModules()

    def restore(self, *lines, version=3, **options):
        text = "\n".join([f"strmatch-sets {version}", "set a", "set b", *lines, "end\n"])
        self.run_command("set", "restore", "-", stdin=text.encode(), **options)

    def saved_watches(self):
        return [line for line in self.lines("set", "save") if line.startswith("watch ")]


class Words(WatchTest):
    BAD = {
        "w --mask 0xf00 a": "either --tcp PORTS or --udp PORTS",
        "w --tcp 1 --udp 1 --mask 0xf00 a": "either --tcp PORTS or --udp PORTS",
        "w --hello --udp 443 --mask 0xf00 a": "--hello needs --tcp",
        "w/ --tcp 1 --mask 0xf00 a": "a watch's name has",
        f"{'w' * 32} --tcp 1 --mask 0xf00 a": "a watch's name has",
        "w --tcp 1 --mask 0xf00 a$": "a set's name holds only",
        "w --tcp 1 --mask 0xf00 a b a": "a set is named twice",
        "w --tcp 1 --mask 0xff " + " ".join(map(str, range(61))): "at most 60 sets",
        f"w --tcp {','.join(map(str, range(65)))} --mask 0xf00 a": "at most 64 ports",
        "w --tcp 9-8 --mask 0xf00 a": "ends before it begins",
        **{f"w --tcp {ports} --mask 0xf00 a": "ports are numbers" for ports in
           ("https", "65536", "1,", ",1", "1-", "1-2-3", "+1", "0x50", "1;2", str(2**64 + 1))},
        "w --tcp 1 a": "--mask is missing",
        **{f"w --tcp 1 --mask {mask} a": "--mask is a number" for mask in
           ("f00", "0x", "0x100000000", "-1", "0xf00/0xf00")},
        "w --tcp 1 --mask 0 a": "adjacent bits",
        "w --tcp 1 --mask 0xf0f a": "adjacent bits",
        "w --tcp 1 --mask 0x300 a": "too few bits",
        "w --tcp 1 --mask 0x700 a b c d e": "too few bits",
        "w --tcp 1 --if-mark 1/ --mask 0xf00 a": "--if-mark is VALUE/MASK",
        "w --tcp 1 --if-mark 1/1/1 --mask 0xf00 a": "--if-mark is VALUE/MASK",
        "w --tcp 1 --if-mark 0/0 --mask 0xf00 a": "a mask of 0",
        "w --tcp 1 --if-mark 3/1 --mask 0xf00 a": "a bit outside its mask",
    }

    def test_the_command_line_and_a_saved_file_refuse_alike(self):
        for words, message in self.BAD.items():
            self.refused(message, "watch", "add", *words.split())
            self.restore(f"watch {words}", status=2)
            self.assertRegex(self.errors, f":4: .*{message}")
        self.assertEqual((self.module.loaded, self.module.sets), (False, {}))

    def test_wrong_command_lines(self):
        for line, message in {
            "": "Usage: strmatch watch COMMAND",
            "add w --tcp 1 --mask 7": "needs the watch's name and a set",
            "add w --tcp 1 --tcp 2 --mask 7 a": "--tcp: may be given only once",
            "del": "one watch's name, or --all",
            "del w --all": "one watch's name, or --all",
            "del \x1b[2J": r"'\x1b[2J': a watch's name",
            "list a b": "one watch's name, or none",
            "monitor --hello": "watch monitor takes no --hello",
        }.items():
            self.refused(message, "watch", *line.split())

    def test_a_watch_has_one_spelling(self):
        self.restore()
        self.run_command("watch", "add", "--mask=4294967295", "w", "b", "--if-mark", "5", "a",
                         "--tcp", "65535,10-20,0443,21,12:14,1,0")
        self.assertEqual(self.saved_watches(), [
            "watch w --tcp 0-1,10-21,443,65535 --if-mark 0x5/0xffffffff --mask 0xffffffff b a"])


class Saving(WatchTest):
    def test_only_a_watch_loads_the_module(self):
        self.restore()
        self.assertEqual(self.run_command("set", "save"), "strmatch-sets 1\nset a\nset b\nend\n")
        self.assertEqual(self.run_command("watch", "list") +
                         self.run_command("watch", "del", "--all"), "")
        self.assertEqual(self.run_command("watch", "list", "--json"), '{"watches":[]}\n')
        for verb in "del", "list":
            self.refused("there is no watch named 'w'", "watch", verb, "w")
        self.assertFalse(self.module.loaded)

    def test_the_sets_are_restored_without_the_module(self):
        self.module.installed = False
        self.refused("'modprobe strmatch_watch' tells why",
                     *"watch add w --tcp 1 --mask 7 a".split())
        self.restore("watch w --tcp 1 --mask 7 a", status=1)
        self.assertIn("the sets were restored, but the watch w was not", self.errors)
        self.assertEqual(set(self.module.sets), {"a", "b"})

    def test_damaged_files(self):
        many = [f"watch w{port} --tcp {port} --mask 7 a" for port in range(65)]
        for message, lines in {
            ":4: the watch's name is missing": ["watch"],
            ":4: a watch needs a set": ["watch w --tcp 1 --mask 7"],
            ":4: --mask is a number": ["watch w a --tcp 1 --mask"],
            ":4: an option of the watch is given twice": ["watch w --tcp 1 --tcp 2 --mask 7 a"],
            ":4: a watch's options are": ["watch w --tcp 1 --replace --mask 7 a"],
            ":4: the watch names a set that": ["watch w --tcp 1 --mask 7 c", "set c"],
            ":5: an entry comes before the first set, or behind": [many[0], "dns a.test"],
            ":5: there is a watch of this name": [many[0], many[0]],
            ":5: an earlier watch writes bits": [many[5], "watch w --tcp 1,3-9 --mask 0x1c b"],
            ":68: there can be at most 64": many,
        }.items():
            self.restore(*lines, status=2)
            self.assertIn(message, self.errors)
        self.restore(many[0], version=2, status=2)
        self.assertIn(":4: a watch needs format version 3", self.errors)
        self.assertEqual((self.module.loaded, self.module.sets), (False, {}))

        self.restore(*many[:64])
        self.restore("set c", many[64], status=2)
        self.assertIn("there would be 65 watches", self.errors)
        self.assertNotIn("c", self.module.sets)

    def test_a_file_that_was_cut_off(self):
        self.program = RELEASE
        whole = VERSION_3.read_bytes()
        for length in range(whole.index(b"watch"), len(whole) - 1):
            self.refused("cut off", "set", "restore", "-", stdin=whole[:length])

    def test_optimize_keeps_the_watches_of_its_file(self):
        def optimize(count):
            rules = "".join(f"-A INPUT -m string --algo kmp --string word-{n}. -j DROP\n"
                            for n in range(count))
            self.run_command("optimize", "--sets", "sets",
                             self.write("rules", f"*filter\n{rules}COMMIT\n"))
            return (self.directory / "sets").read_text()

        self.write("sets", VERSION_3.read_bytes())
        text = optimize(40)
        self.assertTrue(text.startswith(VERSION_3.read_text()))
        (made,) = re.findall(r"^set (sm-opt-\w+)", text, re.M)
        watch = f"watch w --tcp 1 --mask 0x7 {made}\nend\n"
        text = text.replace("strmatch-sets 1", "strmatch-sets 3").removesuffix("end\n") + watch
        self.write("sets", text)
        self.assertEqual(optimize(1), text)

    def test_a_watch_is_never_saved_without_its_set(self):
        self.restore("watch w --tcp 1 --mask 7 a")
        del self.module.sets["a"]
        self.refused("save again", "set", "save")


class Replies(WatchTest):
    def test_more_causes_than_this_release_knows(self):
        self.restore("watch w --hello --tcp 1 --mask 7 a")
        self.module.counts = (attribute(RESULTS, struct.pack("5Q", 0, 2**40, 0, 0, 0)) +
                              attribute(UNREADABLE, struct.pack("99Q", 0, 7, *[0] * 96, 1)))
        listed = self.run_command("watch", "list")
        self.assertRegex(listed, f"waiting +{2**40} ")
        self.assertIn("connections: malformed 7\n  dropped segments: none\n", listed)

    def monitor(self, *options):
        def event(family, address, *rest):
            packed = socket.inet_pton(family, address)
            return b"".join([attribute(NAME, b"w\0"), attribute(SOURCE, packed),
                             attribute(DESTINATION, packed), number(SOURCE_PORT, 1),
                             number(DESTINATION_PORT, 2), *rest])

        self.module.events = [
            event(socket.AF_INET, "192.0.2.1", number(RESULT, 3),
                  attribute(SERVER_NAME, b"a\x1b[2J \n\\\"\0\xff.")),
            event(socket.AF_INET6, "2001:db8::1", number(RESULT, 2), number(CAUSE, 99),
                  number(MISSED, 5)),
            event(socket.AF_INET, "192.0.2.1", number(RESULT, 5), attribute(SET, b"b\0"),
                  attribute(SERVER_NAME, b"\xff" * 254))]
        lines = self.lines("watch", "monitor", *options, status=2)
        self.assertIn("no watch has --hello", self.errors)
        return lines

    def test_names_from_the_wire_stay_text(self):
        name = r"a\x1b\x5b2J\x20\x0a\x5c\x22\x00\xff."
        self.assertEqual([line.split()[1:] for line in self.monitor()], [
            ["w", "192.0.2.1:1", "192.0.2.1:2", "unlisted", name],
            ["w", "[2001:db8::1]:1", "[2001:db8::1]:2", "unreadable", "other"],
            ["w", "192.0.2.1:1", "192.0.2.1:2", "listed", r"\xff" * 254, "b"]])
        self.assertIn("5 connections were left out", self.errors)
        first, second, third = map(json.loads, self.monitor("--json"))
        self.assertEqual((first["name"], second["missed"], third["set"]), (name, 5, "b"))
