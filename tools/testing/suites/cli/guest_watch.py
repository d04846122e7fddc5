# SPDX-License-Identifier: GPL-2.0
"""The watch commands against the module. Runs in a guest."""
import json
import re
import socket
import subprocess
import time
from pathlib import Path

from guestlib import system
from guestlib.firewall import Firewall
from guestlib.loopback import send
from guestlib.payloads import client_hello, labels
from support import RELEASE, CommandTest

# This file is never changed: every later release must read it.
VERSION_3 = Path(__file__).with_name("version-3.sets")
FIREWALL = Firewall("iptables")
PATIENCE = 120


def talk(host, data):
    """Returns the client's port, once the server has the data."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    with socket.create_server((host, 443), family=family) as listener, \
            socket.create_connection((host, 443), PATIENCE) as client, \
            listener.accept()[0] as server:
        client.sendall(data)
        server.settimeout(PATIENCE)
        assert server.recv(1000) == data
        return client.getsockname()[1]


def users():
    return int(Path("/sys/module/strmatch_watch/refcnt").read_text())


class WatchCommands(CommandTest):
    program = RELEASE

    def setUp(self):
        system.require_guest()
        super().setUp()

    def tearDown(self):
        FIREWALL.load([])
        self.do("watch del --all")
        self.do("set destroy --unused --all")
        self.assertEqual(self.do("set save"), "strmatch-sets 1\nend\n")

    def do(self, line, **options):
        return self.run_command(*line.split(), **options)

    def restore(self, *watches, **options):
        text = "strmatch-sets 3\nset a\nset b\n%send\n" % "".join(f"watch {w}\n" for w in watches)
        self.do("set restore -", stdin=text.encode(), **options)

    def watches(self):
        return re.findall(r"^watch (.*)", self.do("set save"), re.M)

    def rows(self, name):
        """The count and iptables' match, for each result."""
        return {result: (int(count), match) for result, count, match in re.findall(
            r"^  (\w+(?: \S+)?) +(\d+)  \w+ mark .*  (-m .*)", self.do(f"watch list {name}"), re.M)}

    def test_only_a_watch_loads_the_module(self):
        system.unload("strmatch_watch")
        self.restore()
        for line in "set save", "watch list", "watch del --all":
            self.do(line)
        self.assertFalse(system.is_loaded("strmatch_watch"))
        added = json.loads(self.do("watch add w --json --udp 53,1-2 --mask 0x70 b a"))["added"]
        self.assertEqual((added["ports"], [result["mark"] for result in added["results"]]),
                         ([[1, 2], [53, 53]], [0, 0x40, 0x50]))
        self.assertEqual(self.watches(), ["w --udp 1-2,53 --mask 0x70 b a"])
        self.assertEqual(json.loads(self.do("watch del w --json")), {"deleted": ["w"]})
        system.unload("strmatch_watch")

    def test_version_3_is_restored_and_saved_again(self):
        self.run_command("set", "restore", VERSION_3)
        rows = self.rows("dns")
        FIREWALL.load([f"-p udp {rows[result][1]}" for result in ("set ads", "none")])
        send(*map(labels, ["ads.example", "W.Ads.example", "bads.example"]), port=53)
        self.assertEqual(FIREWALL.counters(), [2, 1])

        self.run_command("set", "restore", VERSION_3)
        self.assertEqual([count for count, _ in self.rows("dns").values()], [1, 2])
        self.assertEqual(self.do("set save"), VERSION_3.read_text())
        saved = json.loads(self.do("set save --json"))
        self.assertEqual((saved["version"], [watch["name"] for watch in saved["watches"]]),
                         (3, ["web", "dns", "a-1.x_y"]))
        self.assertEqual(self.do("set save ads"),
                         "strmatch-sets 1\nset ads\ndns ads.example\nend\n")
        self.assertIn("the watch web holds this set", self.errors)

    def test_refusals_name_their_cause(self):
        self.restore("w --tcp 80-90 --mask 0xf0 a")
        self.do("watch add w --tcp 80-85,86-90 --mask 240 a")
        for line, message in {
            "watch add x --tcp 1 --mask 7 a gone b": "there is no set named 'gone'",
            "watch add w --tcp 80 --mask 0xf0 a": "a different watch named 'w'; --replace",
            "watch add x --tcp 90 --mask 0x1c0 b": "the watch w writes the bits 0xc0",
            "watch del x": "there is no watch named 'x'",
            "set destroy a": "set a: a watch holds it; 'strmatch watch del w'",
        }.items():
            self.refused(message, *line.split())
        self.restore("x --tcp 90 --mask 0x1c0 b", status=2)
        self.assertRegex(self.errors, "the watch w writes the bits 0xc0.*\n.*no set was changed")
        self.assertEqual(self.do("set destroy --unused --all"), "b\n")
        self.do("watch add w --replace --tcp 80 --mask 0xf0 a")
        self.assertEqual(self.watches(), ["w --tcp 80 --mask 0xf0 a"])

        for line in "watch list", "watch monitor", "watch add x --tcp 1 --mask 7 a":
            done = subprocess.run(["setpriv", "--bounding-set=-net_admin", RELEASE, *line.split()],
                                  capture_output=True, text=True, timeout=PATIENCE)
            self.assertEqual(done.returncode, 2)
            self.assertIn("watches need root", done.stderr)

    def test_a_restore_can_swap_masks_and_places(self):
        self.restore("x --tcp 1 --mask 0x7 a", "y --tcp 1 --mask 0x70 b")
        for wanted in (["x --tcp 1 --mask 0x70 a", "y --tcp 1 --mask 0x7 b"],
                       ["y --tcp 1 --mask 0x7 b", "x --tcp 1 --if-mark 0x4/0x7 --mask 0x70 a"]):
            self.restore(*wanted)
            self.assertEqual(self.watches(), wanted)

    def test_the_largest_watches(self):
        sets = [f"{number:031}" for number in range(60)]
        ports = ",".join(f"{port}-{port + 1}" for port in range(60000, 60192, 3))
        text = "".join(["strmatch-sets 3\n", *(f"set {name}\n" for name in sets), *(
            f"watch {n:031} --udp {ports} --if-mark {n:#x}/0xff --mask 0x3f00 {' '.join(sets)}\n"
            for n in range(64)), "end\n"])
        self.do("set restore -", stdin=text.encode())
        self.assertEqual(self.do("set save"), text)
        self.refused("at most 64 watches", *f"watch add w --tcp 1 --mask 7 {sets[0]}".split())

    def monitor(self, *arguments):
        before, deadline = users(), time.monotonic() + PATIENCE
        process = self.enterContext(subprocess.Popen([RELEASE, "watch", "monitor", *arguments],
                                                     stdout=subprocess.PIPE, text=True))
        self.addCleanup(process.kill)
        # A request holds the module too, but only for a moment.
        while not all(time.sleep(0.1) or users() > before for _ in range(5)):
            self.assertLess(time.monotonic(), deadline)
        return process.stdout

    def test_hellos_are_counted_and_monitored(self):
        self.run_command("set", "restore", VERSION_3)
        text, as_json = self.monitor(), self.monitor("web", "--json")
        FIREWALL.load([f"-p tcp --dport 443 --tcp-flags PSH PSH {match}"
                       for _, match in self.rows("web").values()])
        ports = [talk("127.0.0.1", client_hello(b"WWW.good.example")),
                 talk("127.0.0.1", client_hello(b"login.good.example")),
                 talk("::1", client_hello(b"eu.ads.example")),
                 talk("127.0.0.1", client_hello(b"a\x1b[2J.example")),
                 talk("127.0.0.1", b"GET / HTTP")]
        self.assertEqual([text.readline().split(maxsplit=1)[1] for _ in ports], [
            f"web 127.0.0.1:{ports[0]} 127.0.0.1:443 listed WWW.good.example allowed\n",
            f"web 127.0.0.1:{ports[1]} 127.0.0.1:443 unlisted login.good.example\n",
            f"web [::1]:{ports[2]} [::1]:443 listed eu.ads.example ads\n",
            f"web 127.0.0.1:{ports[3]} 127.0.0.1:443 unreadable bad-name\n",
            f"web 127.0.0.1:{ports[4]} 127.0.0.1:443 unreadable not-tls\n"])
        event = json.loads(as_json.readline())
        self.assertAlmostEqual(event.pop("time"), time.time(), delta=10 * PATIENCE)
        self.assertEqual(event, {
            "watch": "web", "client": "127.0.0.1", "client_port": ports[0], "server": "127.0.0.1",
            "server_port": 443, "result": "listed", "name": "WWW.good.example", "set": "allowed",
            "missed": 0})

        self.assertEqual([bool(count) for count in FIREWALL.counters()],
                         [False, True, True, True, False])
        self.assertEqual({result: count for result, (count, _) in self.rows("web").items()}, {
            "waiting": 5, "unreadable": 2, "unlisted": 1, "set allowed": 1, "set ads": 1})
        self.assertIn("unreadable connections: not-tls 1, bad-name 1\n", self.do("watch list"))
        (listed,) = json.loads(self.do("watch list web --json"))["watches"]
        self.assertEqual((listed["results"][-1], listed["unreadable"]["bad-name"]),
                         ({"result": "listed", "set": "ads", "mark": 0x500, "count": 1}, 1))
