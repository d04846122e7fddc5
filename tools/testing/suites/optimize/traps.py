# SPDX-License-Identifier: GPL-2.0
"""A seeded rule set with each trap that a rewriter can fall into, and packets that spring them.

Every rule that a packet passes shows in its log, its mark or its bytes: see guest_optimize.py.
"""

import random
import socket
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from guestlib.packets import Flow, with_checksum

# Each load of the rules puts another word here, and so starts with fresh state.
STATE_NAME = "STATE"
LETTERS = b"abcdefghABCDEFGH\xe9\xc9\x01\x02\"\\|' "
FILLER = b"."
TO_MAX = 65535
CALL_DEPTH_MAX = 15


@dataclass(frozen=True)
class Search:
    pattern: bytes
    start: int = 0
    end: int = TO_MAX
    icase: bool = False
    invert: bool = False

    def text(self, algo: str) -> str:
        """As iptables-save writes it."""
        if all(32 <= byte < 127 for byte in self.pattern):
            escaped = "".join("\\" * (c in "\"\\'") + c for c in self.pattern.decode())
            pattern = f'--string "{escaped}"'
        else:
            pattern = f'--hex-string "|{self.pattern.hex()}|"'
        return (f"-m string {'! ' * self.invert}{pattern} --algo {algo}"
                + f" --from {self.start}" * bool(self.start)
                + f" --to {self.end}" * (self.end < TO_MAX) + " --icase" * self.icase)


@dataclass(frozen=True)
class Rule:
    """`front` and `back` are matches before and after the searches."""

    searches: Sequence[Search]
    target: str
    protocol: str = "udp"
    port: int | None = 53
    front: str = ""
    back: str = ""

    def text(self, algo: str) -> str:
        words = [f"-p {self.protocol}" * bool(self.protocol),
                 f"-m {self.protocol} --dport {self.port}" * bool(self.port), self.front,
                 *(search.text(algo) for search in self.searches), self.back, self.target]
        return " ".join(filter(None, words))


@dataclass
class Traps:
    flow: Flow
    seed: int
    tables: dict[str, dict[str, list[Rule]]] = field(default_factory=dict)
    packets: list[bytes] = field(default_factory=list)
    serial: int = 0

    def __post_init__(self) -> None:
        self.random = random.Random(self.seed)
        self.tables = {"mangle": {"PREROUTING": []}, "filter": {"INPUT": []}}
        self.payload = self.flow.header_size + 20
        traps: list[Callable[[], None]] = [
            self.runs, self.near_runs, self.leaving, self.state_in_front, self.state_behind,
            self.shared_state, self.negations, self.windows, self.case_modes, self.many_guards,
            self.other_lanes, self.rewritten_bytes, self.marks, self.deep_calls, self.mixture]
        self.random.shuffle(traps)
        # A packet that is cut short is dropped by the first port match, so this comes first.
        for trap in [self.cut_headers, *traps]:
            trap()
            for table, chain in ("mangle", "PREROUTING"), ("filter", "INPUT"):
                self.tables[table][chain].append(Rule([], "", "", None, "-m length --length 1"))
        self.tables["mangle"]["PREROUTING"].append(Rule([], self.log(), "", None))
        self.tables["filter"]["INPUT"].append(Rule([], self.log(), "", None))
        self.tables["security"] = {"INPUT": [Rule([], self.log(), "", None)]}

    def text(self) -> str:
        lines, algos = [], random.Random(self.seed)
        for table, chains in self.tables.items():
            lines += [f"# The {table} table", f"*{table}"]
            lines += [f":{name} {'ACCEPT' if name.isupper() else '-'} [0:0]" for name in chains]
            lines += [f"-A {name} {rule.text(algos.choice(['kmp', 'fast', 'twoway']))}"
                      for name, rules in chains.items() for rule in rules]
            lines.append("COMMIT")
        return "\n".join(lines) + "\n"

    # The parts that traps are made of.

    def number(self) -> int:
        self.serial += 1
        return self.serial

    def log(self) -> str:
        return f"-j NFLOG --nflog-prefix log{self.number()}"

    def port(self) -> int:
        """One that no other trap uses."""
        return 1000 + self.number()

    def search(self, start: int = 0, end: int = TO_MAX, icase: bool = False) -> Search:
        letters = self.random.choices(LETTERS, k=self.random.randint(3, 6))
        return Search(b"xY" + bytes(letters), start, end, icase)

    def logging(self, count: int, port: int, protocol: str = "udp") -> list[Rule]:
        return [Rule([self.search()], self.log(), protocol, port) for _ in range(count)]

    def chain(self, rules: list[Rule], table: str = "filter") -> str:
        name = f"user{self.number()}"
        self.tables[table][name] = rules
        return name

    def add(self, rules: Sequence[Rule], table: str = "filter") -> None:
        next(iter(self.tables[table].values())).extend(rules)

    def send(self, *rules: Rule, shift: int = 0, recase: bool = False, times: int = 1,
             also: bytes = b"") -> None:
        """A packet for the first rule's port, with the patterns that all of them need.

        A pattern with a window starts `shift` bytes after its start or, if that is
        negative, ends so many less one after its end.
        """
        data = bytearray(FILLER * 160)
        protocol = rules[0].protocol or self.random.choice(["tcp", "udp"])
        headers = self.flow.header_size + (20 if protocol == "tcp" else 8)
        for search in (search for rule in rules for search in rule.searches if not search.invert):
            pattern = search.pattern.swapcase() if recase else search.pattern
            if search.end == TO_MAX:
                data += pattern + FILLER
            else:
                at = search.start + shift if shift >= 0 else search.end - len(pattern) - shift - 1
                data[at - headers:at - headers + len(pattern)] = pattern
        build = self.flow.tcp if protocol == "tcp" else self.flow.udp
        self.packets += [build(bytes(data) + also, rules[0].port or 9)] * times

    def add_and_probe(self, rules: Sequence[Rule], count: int, table: str = "filter") -> None:
        """Packets for some of the rules: alone, with another's pattern, and for another port."""
        self.add(rules, table)
        for rule in self.random.sample(rules, count):
            self.send(rule)
            self.send(rule, self.random.choice(rules), recase=self.random.random() < 0.3)
        self.send(replace(rules[0], port=7))

    # The traps.

    def runs(self) -> None:
        """They differ only in one pattern, and each kind of target follows the other."""
        port, shared = self.port(), self.search()
        callee = self.chain([Rule([], self.log(), "", None)])
        for target in "-j DROP", "-j ACCEPT", "-j REJECT", self.log(), f"-j {callee}":
            rules = [Rule([self.search()], target, port=port) for _ in range(5)]
            self.add_and_probe(rules, 1)
            self.send(*rules)
        rules = [Rule([shared, self.search()], "-j DROP", port=port) for _ in range(5)]
        self.add_and_probe(rules, 2)
        self.send(replace(rules[2], searches=rules[2].searches[1:]))

    def near_runs(self) -> None:
        """One rule differs in something else too."""
        port, start = self.port(), self.payload + 10
        for odd in self.search(icase=True), self.search(start, start + 20):
            searches = [self.search(), self.search(), odd, self.search(), self.search()]
            rules = [Rule([search], "-j DROP", port=port) for search in searches]
            self.add([*rules, Rule([], self.log(), port=port)])
            self.send(rules[2], recase=True)
            self.send(rules[2], shift=30)
        rules = [Rule([self.search(), self.search()], "-j DROP", port=port) for _ in range(5)]
        self.add(rules)
        self.send(rules[3])
        self.send(replace(rules[0], searches=[rules[0].searches[0], rules[1].searches[1]]))

    def leaving(self) -> None:
        """RETURN and -g, alone and in runs, and in a chain that a gated rule calls."""
        port = self.port()
        aside = self.chain([Rule([], self.log(), "", None)])
        returning = self.chain([Rule([], self.log(), "", None), Rule([], "-j RETURN", "", None)])
        rules = self.logging(7, port)
        for target, count in [("-j RETURN", 1), (f"-g {aside}", 1), (f"-j {returning}", 1),
                              ("-j RETURN", 5), (f"-g {aside}", 5)]:
            rules += [Rule([self.search()], target, port=port) for _ in range(count)]
            leaver = rules[-1]
            rules += self.logging(7, port)
            self.send(leaver, rules[0], rules[-1])
        rules.append(Rule([], self.log(), port=port))
        self.add([Rule([], f"-j {self.chain(rules)}", port=port)])

    def stateful(self) -> list[str]:
        name = f"{STATE_NAME}{self.number()}"
        return ["-m statistic --mode nth --every 3 --packet 0",
                "-m limit --limit 1/hour --limit-burst 2", "-m quota --quota 700",
                f"-m hashlimit --hashlimit-upto 1/hour --hashlimit-burst 2 --hashlimit-name {name}",
                f"-m recent --set --name {name} -m recent --rcheck --hitcount 3 --name {name}"]

    def state_in_front(self) -> None:
        """It counts the packets that hold no pattern too."""
        for match in self.stateful():
            port = self.port()
            rules = [replace(rule, front=match) for rule in self.logging(2, port)]
            self.add([*self.logging(6, port), *rules])
            self.send(Rule([], "", port=port))
            self.send(*rules, times=4)

    def state_behind(self) -> None:
        """Each rule of a run has its own."""
        for match in self.stateful():
            port = self.port()
            rules = [Rule([self.search()], "-j DROP", port=port, back=match) for _ in range(6)]
            self.add(rules)
            self.send(rules[1], times=2)
            self.send(rules[4], times=3)

    def shared_state(self) -> None:
        """The rule that the kernel loads first settles the burst of both."""
        port, name = self.port(), f"{STATE_NAME}{self.number()}"
        match = f"-m hashlimit --hashlimit-upto 1/hour --hashlimit-name {name} --hashlimit-burst"
        rules = [*self.logging(6, port), Rule([self.search()], self.log(), port=port,
                                              back=f"{match} 1")]
        self.add([*rules, Rule([], self.log(), port=self.port(), back=f"{match} 4")], "mangle")
        self.send(rules[-1], times=4)

    def negations(self) -> None:
        port = self.port()
        absent = Search(b"a long and rare pattern", invert=True)
        both = Rule([absent, self.search()], self.log(), port=port)
        self.add([*self.logging(7, port), both, Rule([], self.log(), port=port)])
        self.add([*self.logging(7, port), Rule([absent], self.log(), port=port)])
        self.add([Rule([replace(self.search(), invert=True)], "-j DROP", port=port)
                  for _ in range(4)])
        for also in b"", absent.pattern:
            self.send(both, also=also)
            self.send(Rule([], "", port=port), also=also)

    def windows(self) -> None:
        """Long patterns in windows of their own, and short ones that share theirs."""
        port, first = self.port(), self.payload + 4
        starts = self.random.sample(range(first, first + 100), 8)
        rules = [Rule([self.search(start, start + 12)], self.log(), port=port) for start in starts]
        rules += [Rule([Search(bytes([byte]), first, first + 2)], self.log(), port=port)
                  for byte in b"12345"]
        rules += [Rule([Search(b"GET "), Search(b"z%d!" % i, first + i, first + i + 5)], self.log(),
                       port=port) for i in range(4)]
        rules += [Rule([self.search(first, first + 30)], "-j DROP", port=port) for _ in range(4)]
        self.add(rules)
        for rule in rules:
            for shift in 0, -1, -2:
                self.send(rule, shift=shift)

    def case_modes(self) -> None:
        port = self.port()
        rules = [Rule([self.search(icase=i % 3 == 1)], self.log(), port=port) for i in range(9)]
        rules.append(Rule([Search(b"caf\xe9 x", icase=True)], "-j DROP", port=port))
        self.add(rules)
        for rule in rules[:5]:
            self.send(rule, recase=True)
        self.send(Rule([], "", port=port), also=b"CAF\xc9 X")

    def many_guards(self) -> None:
        """A long stretch, in which a packet may pass several gates."""
        guards = [("tcp", 80), ("tcp", 80), ("udp", 5060), ("tcp", None), ("", None),
                  *(("tcp", self.port()) for _ in range(4))]
        rules = [Rule([self.search()], self.log(), *self.random.choice(guards)) for _ in range(90)]
        rules += [Rule([self.search()], self.log(), *guard) for guard in guards[1:5]]
        self.add_and_probe(rules, 12)
        self.send(*rules[-4:])

    def other_lanes(self) -> None:
        """A rule may pass those for another port, and no others."""
        one, other = self.port(), self.port()
        for protocol, port in ("udp", one), ("udp", None), ("", None), ("tcp", other):
            rules = self.logging(6, one) + self.logging(1, other)
            rules += [Rule([], self.log(), protocol, port, "-m length --length 200:")]
            rules += self.logging(1, one) + self.logging(1, other)
            rules += [Rule([self.search()], self.log(), port=None)] + self.logging(1, other)
            self.add([*rules, Rule([], "", "", None)])
            self.send(*rules[-4:], also=FILLER * 20)
            self.send(*reversed(rules[-5:]), also=FILLER * 20)

    def rewritten_bytes(self) -> None:
        """Targets write the pattern of a later rule into the hop limit."""
        port = self.port()
        target, at = ("-j HL --hl-set", 7) if self.flow.version == 6 else ("-j TTL --ttl-set", 8)
        callee = self.chain([Rule([], f"{target} 102", "", None)], "mangle")
        readers = [Rule([Search(bytes([limit]), at, at + 1)], self.log(), port=port)
                   for limit in range(100, 106)]
        writers = [Rule([self.search()], f"{target} 101", port=port),
                   Rule([self.search()], f"-j {callee}", port=port)]
        self.add([*readers, *writers, *readers,
                  Rule([], f"{target} 103", port=port, front="-m length --length 400:"),
                  *readers], "mangle")
        for writer in writers:
            self.send(writer)
        self.send(Rule([], "", port=port), also=FILLER * 400)

    def marks(self) -> None:
        """Later guards look at the marks that earlier rules set."""
        port = self.port()
        rules = [Rule([self.search()], f"-j MARK --set-xmark {1 << i % 8}/{1 << i % 8}", port=port,
                      front="-m mark --mark 0x1/0x1" * (i % 2)) for i in range(16)]
        self.add_and_probe(rules, 3, "mangle")
        self.send(rules[0], rules[5])

    def deep_calls(self) -> None:
        """nf_tables allows 15 levels, of which gates may take what is left."""
        port = self.port()
        for depth in CALL_DEPTH_MAX - 1, CALL_DEPTH_MAX - 3:
            rules = [*self.logging(26, port), *self.logging(6, port, "tcp")]
            self.send(rules[20], rules[3])
            for _ in range(depth):
                rules = [Rule([], f"-j {self.chain(rules)}", "", None)]
            self.add([replace(rules[0], front="-m length --length 100:")])

    def cut_headers(self) -> None:
        """A packet that ends within its TCP header passes a gate, and a later rule drops it."""
        rules = [Rule([self.search()], self.log(), "", None) for _ in range(26)]
        rules += [rule for _ in range(6) for rule in self.logging(4, self.port(), "tcp")]
        self.add([*rules, Rule([], self.log(), "", None, "-m length --length 0:60")], "mangle")
        for data in rules[2].searches[0].pattern, FILLER:
            packet = bytearray(self.flow.udp(data))
            packet[6 if self.flow.version == 6 else 9] = socket.IPPROTO_TCP
            if self.flow.version == 4:
                packet[:20] = with_checksum(bytes(packet[:20]), 10)
            self.packets.append(bytes(packet))

    def mixture(self) -> None:
        """Anything, in any order."""
        choose, ports = self.random.choice, [self.port() for _ in range(3)]
        rules = []
        for _ in range(60):
            start = self.payload + self.random.randrange(100)
            searches = [choose([self.search(), self.search(icase=True), Search(b"GET "),
                                self.search(start, start + 16)]) for _ in range(choose([1, 1, 2]))]
            if self.random.random() < 0.05:
                searches[0] = replace(searches[0], invert=True)
            rule = Rule(searches, choose([self.log(), self.log(), "-j DROP", "-j ACCEPT", ""]),
                        choose(["tcp", "udp"]), choose(ports),
                        choose(["", "", "", "-m length --length 0:230",
                                f'-m comment --comment "-j \\"{self.number()}"']),
                        choose(["", "", "", "-m statistic --mode nth --every 2 --packet 0"]))
            rules += [rule, replace(rule, target="-j DROP")][:choose([1, 1, 1, 2])]
        self.add_and_probe(rules, 20)
