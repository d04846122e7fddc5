# SPDX-License-Identifier: GPL-2.0
"""check's hits for sets of names against the kernel's counters. Runs in a guest."""
import frames
from guestlib.firewall import Firewall
from guestlib.packets import IPV4
from guestlib.tap import Tap
from support import RELEASE, CommandTest
from test_check_names import SETS, dns, http, tls

NAMES = ["example.com", "login.example.com", "a.login.example.com", "W.EXAMPLE.com", "bbc.co",
         "bbc.com", "a.test", "a-much-longer-name.example.com"]


class AgainstTheKernel(CommandTest):
    program = RELEASE

    def test_counts(self):
        choose, firewall = self.random.choice, Firewall("iptables")
        names = [line.split()[1] for line in SETS.splitlines() if line.startswith("set ")]
        self.run_command("set", "restore", self.write("sets", SETS))
        for name in names:
            self.addCleanup(self.run_command, "set", "destroy", name)
        self.addCleanup(firewall.load, [])

        def match():
            start = self.random.randrange(26, 50)
            return (f"-m string --algo set {choose(['', '', '! '])}--string {choose(names)}"
                    + choose(["", " --icase"]) + choose(["", f" --from {start}"])
                    + choose(["", f" --to {start + self.random.randrange(8, 50)}"]))

        def field():
            return choose([dns, tls, http, lambda _: b"secret"])(choose(NAMES))

        firewall.load(" ".join(match() for _ in range(choose([1, 1, 2]))) for _ in range(120))
        packets = [IPV4.udp(b"".join(field() for _ in range(choose([1, 2, 3]))))
                   for _ in range(200)]
        with Tap(paged=False) as tap:
            for packet in packets:
                tap.send(packet)

        rules = self.json("check", "--sets", self.write("saved", self.run_command("set", "save")),
                          self.write("rules", firewall.save()),
                          self.write("capture", frames.pcap(packets)), status=None)["rules"]
        self.assertGreater(len(set(firewall.counters())), 30)
        self.assertEqual([rule["hits"]["total"] for rule in rules], firewall.counters())
