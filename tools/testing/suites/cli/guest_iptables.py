# SPDX-License-Identifier: GPL-2.0
"""The command against real iptables and the kernel's kmp. Runs in a guest."""
import re
import shlex
import socket
import subprocess

import frames
from guestlib import system
from guestlib.firewall import Firewall, string_match
from guestlib.packets import IPV4, IPV6
from guestlib.tap import Tap
from samples import ACCEPTED_HEX, EBTABLES, FAULTS, REFUSED_HEX, RULE, SINGLE_QUOTES, SOUND
from support import RELEASE, CommandTest, unhexed

SAVED_PATTERN = re.compile(r'-m string (?:! )?--(hex-)?string "((?:[^"\\]|\\.)*)"')
NAME_FORM = re.compile(r'-p \w+ --dport (53|443) --hex-string "[^"\\]*"$')
FIREWALLS = {4: Firewall("iptables"), 6: Firewall("ip6tables")}


def loaded_patterns(rule):
    return [unhexed(text) if is_hex else re.sub(r"\\(.)", r"\1", text).encode()
            for is_hex, text in SAVED_PATTERN.findall(rule.text)]


class AgainstIptables(CommandTest):
    program = RELEASE

    def tearDown(self):
        FIREWALLS[4].load([], "nat")
        for firewall in FIREWALLS.values():
            firewall.load([])

    def check(self, text, *captures):
        return self.json("check", self.write("rules", text), *captures, status=None)["rules"]

    def parsed_patterns(self, text):
        return [list(map(unhexed, rule["patterns"])) for rule in self.check(text)]

    def assert_same_reading(self, options):
        """Bash and iptables load just the lines that check would, with the same bytes."""
        lines = [RULE.replace("-A INPUT", "-t nat -A PREROUTING") + text for text in options]
        script = "WAN=lo NET=192.0.2.1 TARGET=ACCEPT\n" + "".join(
            f"eval {shlex.quote(line)} 2>/dev/null; echo $?\n" for line in lines)
        statuses = system.run("bash", stdin=script).split()
        loaded = map(loaded_patterns, FIREWALLS[4].rules())
        real = [next(loaded) if status == "0" else [] for status in statuses]
        self.assertEqual(len(real), len(options))
        self.assertTrue(any(real) and not all(real))
        for text, ours, theirs in zip(options, self.parsed_patterns("\n".join(lines)), real,
                                      strict=True):
            self.assertEqual(ours, theirs, text)

    def test_hex_strings(self):
        pieces = ["|", "|", "|", "41", "0d", "fF", " ", "\\", "x", "4", "|41|"]
        patterns = [*ACCEPTED_HEX, *REFUSED_HEX] + [
            "".join(self.random.choices(pieces, k=self.random.randint(1, 6))) for _ in range(60)]
        self.assert_same_reading([f"--hex-string '{pattern}'" for pattern in patterns])

    def test_sound_and_faulty_rules(self):
        # The many forms of names differ in nothing that iptables reads.
        samples = SOUND + [options for options, _, _ in FAULTS]
        self.assert_same_reading([options for options in samples if not NAME_FORM.match(options)])

    def test_single_quotes_for_iptables_restore(self):
        for options, _, patterns in SINGLE_QUOTES:
            FIREWALLS[4].load([])
            status = subprocess.run("iptables-restore", stderr=subprocess.DEVNULL, text=True,
                                    input=f"*filter\n-A INPUT -m string {options}\nCOMMIT\n")
            self.assertEqual(status.returncode == 0, bool(patterns), options)
            self.assertEqual(sum(map(loaded_patterns, FIREWALLS[4].rules()), []), patterns, options)

    def test_the_match_takes_a_targets_to(self):
        rule = "-p udp -m string --string PING --algo kmp -j REDIRECT "
        finding, = self.check(f"iptables -t nat -A OUTPUT {rule} --to 5300")[0]["findings"]
        FIREWALLS[4].load([rule + "--to 5300", rule + finding["mend"]], "nat", "OUTPUT")
        self.assertEqual([loaded.text.split(" kmp ")[1] for loaded in FIREWALLS[4].rules()],
                         ["--to 5300 -j REDIRECT", "-j REDIRECT --to-ports 5300"])

    def test_tcp_in_the_nat_table_has_no_payload(self):
        rules = ["-p tcp -m string --string hello --algo kmp", "-p tcp -m conntrack --ctstate NEW"]
        FIREWALLS[4].load([rules[0]], "filter", "OUTPUT")
        FIREWALLS[4].load([rules[0], rules[1] + " -j REDIRECT"], "nat", "OUTPUT")
        with socket.create_server(("127.0.0.1", 0)) as server, \
                socket.create_connection(server.getsockname(), 30) as client:
            client.sendall(b"hello")
            with server.accept()[0] as accepted:
                self.assertEqual(accepted.recv(9), b"hello")
        self.assertEqual(FIREWALLS[4].counters("nat", "OUTPUT"), [0, 1])
        self.assertNotEqual(FIREWALLS[4].counters("filter", "OUTPUT"), [0])
        self.assertEqual([[f["code"] for f in rule["findings"]]
                          for rule in self.check(FIREWALLS[4].save("-t", "nat"))], [["no-payload"]])

    def test_listings(self):
        FIREWALLS[4].load([string_match("kmp", b"a")])
        for command, listing in (("iptables-save", FIREWALLS[4]("-nvL")),
                                 ("ebtables-save", system.run("ebtables-legacy", "-L"))):
            self.refused(command, "check", self.write("rules", listing))

    def test_ebtables(self):
        def load(options):
            system.run("ebtables-legacy", "-F")
            subprocess.run(["ebtables-legacy", "-A", "INPUT", *shlex.split(options)],
                           capture_output=True)
            return system.run("ebtables-legacy", "-L", "INPUT")

        self.addCleanup(system.run, "ebtables-legacy", "-F")
        for options, _, pattern in EBTABLES:
            listing = load(options)
            self.assertEqual("--string" in listing, bool(pattern), options)
            if pattern:
                self.assertEqual(self.parsed_patterns(listing), [[pattern]], options)
        self.assertIn("--string-from 50 ", load("--string a --string-algo kmp --string-from 050"))
        self.assertNotIn("from", load("--string a --string-algo kmp --string-from 0x28"))
        # What check warns of.
        self.assertIn('--string ! "!"', load("--string ! ab --string-algo kmp"))
        self.assertNotIn("--string", load("--string a --string-algo kmp --string-icase"))

    def test_iptables_save_and_restore(self):
        patterns = [self.text(b"a \"'\\$|#;\n", 5) for _ in range(200)]
        FIREWALLS[4].load(string_match("kmp", pattern) for pattern in patterns)
        self.assertEqual(self.parsed_patterns(FIREWALLS[4].save("--counters")),
                         [[pattern] for pattern in patterns])

        rules = [f"-m string --algo kmp {text}" for text in (
            r'--hex-string "\x02\x01"', r'--hex-string "a\\|b"', r"--string a\b", '--string="a b"')]
        FIREWALLS[4].load(rules)
        self.assertEqual(self.parsed_patterns("".join(f"-A INPUT {rule}\n" for rule in rules)),
                         list(map(loaded_patterns, FIREWALLS[4].rules())))

    def random_match(self, letters):
        first = self.random.randrange(20, 70)
        match = string_match("kmp", self.text(letters, self.random.randint(1, 3)), " ".join(
            option for option in ("--icase", f"--from {first}",
                                  f"--to {first + self.random.randrange(6)}")
            if self.random.random() < 0.6))
        return match.replace("--hex", "! --hex") if self.random.random() < 0.2 else match

    def test_counts(self):
        letters = b"aA\0\xe9\xc9\xdf\xbf\xff"
        rules = [" ".join(self.random_match(letters) for _ in range(self.random.randint(1, 2)))
                 for _ in range(150)]
        makers = IPV4.udp, IPV4.tcp, IPV6.udp, IPV6.tcp
        # The last bytes of each are the link's padding.
        packets = [make(self.text(letters, self.random.randrange(40))) + self.text(letters, 4)
                   for make in makers * 50]
        for firewall in FIREWALLS.values():
            firewall.load(rules)
        with Tap(paged=False) as tap:
            for packet in packets:
                tap.send(packet)

        self.write("capture", frames.pcap(map(frames.ethernet, packets), frames.ETHERNET))
        for version, firewall in FIREWALLS.items():
            counters = firewall.counters()
            self.assertGreater(len(set(counters)), 20)
            self.assertEqual([rule["hits"][f"ipv{version}"]
                              for rule in self.check(firewall.save(), "capture")], counters)

    def test_a_suggested_rule_drops_just_the_unwanted_packets(self):
        signature = b"\"$`!|\\'\0"
        unwanted = [self.text(b"ab", 9) + signature + self.text(b"ab", 9) for _ in range(20)]
        wanted = [payload.replace(signature, signature[:cut] + b"-" + signature[cut + 1:])
                  for cut in range(len(signature)) for payload in unwanted[:3]]
        for name, payloads in ("bad", unwanted), ("good", wanted):
            self.write(name, frames.pcap(flow.udp(payload) for flow in (IPV4, IPV6)
                                         for payload in payloads))
        system.run("bash", "-e", stdin=self.run_command("suggest", "--match=bad", "--spare=good"))

        with Tap(paged=False) as tap, socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as server:
            server.bind(("::", 5060))
            server.settimeout(30)
            for flow in IPV4, IPV6:
                for payload in unwanted + wanted:
                    tap.send(flow.udp(payload))
                self.assertEqual([server.recv(99) for _ in wanted], wanted)
                self.assertEqual(FIREWALLS[flow.version].counters(), [len(unwanted)])
