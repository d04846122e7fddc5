# SPDX-License-Identifier: GPL-2.0
"""Sets up a lane for each row that was chosen. router_cases.c describes the folder of cases."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from choice import ALGOS, SET_KINDS, chosen
from lanes import Cell, Lane, run
from streams import (IN_PAYLOAD, IN_SEGMENT, IP_HEADER, Connection, Packet, Stream, answered,
                     read_records, small, thinned)

LONGEST_CHAIN = 1000

# A pass takes a search for each rule and packet, so a long chain gets fewer packets.
SEARCHES, FEWEST_PACKETS = 50000, 64

NEW_CONNECTIONS, OPEN_CONNECTIONS = 1000, 256

# A watch's first set is 0x400 under this mask, and 0x200 is unreadable.
WATCH = "strmatch watch add {} --mask 0xf00 {}"
FORWARD = "table ip t {{ chain c {{ type filter hook forward priority 0; {}; }}; }}\n"
PLAIN_RULES = "meta mark & 0xf00 == 0x400 counter drop"
HELLO_RULES = "ct state invalid drop; ct mark & 0xf00 == 0x400 counter"


def table_of(algo: str, searches: list[str]) -> str:
    return "*filter\n:FORWARD ACCEPT [0:0]\n" + "".join(
        f"-A FORWARD -m string {search} --algo {algo} --from {IP_HEADER} --icase -j DROP\n"
        for search in searches) + "COMMIT\n"


def unlisted(packets: list[Packet]) -> list[Packet]:
    return [Packet(packet.record) for packet in packets]


def for_table(table: str, packets: list[Packet], rules: str = "") -> list[Packet]:
    """bm misses a match that crosses fragments, so its count of paged packets is not known."""
    if table == "paged" and "--algo bm" in rules:
        return [packet for packet in packets if not packet.listed]
    return small(packets) if table == "small" else packets


class Rows:
    def __init__(self, folder: Path, only: str) -> None:
        self.folder, self.only = folder, only
        self.traffic = read_records(folder / "traffic")
        self.bare = Lane("no rule")

    def wanted(self, *words: object) -> bool:
        return chosen(self.only, set(map(str, words)))

    def counts(self, kind: str) -> list[int]:
        return sorted(int(path.stem.split("-")[1])
                      for path in self.folder.glob(f"{kind}-*.answers"))

    def load(self, name: str) -> str:
        """Into the lane that was opened last, since sets belong to a namespace."""
        run(f"strmatch set restore {self.folder / name}.sets")
        return name

    def one_rule(self, name: str) -> str:
        return table_of("set", [f"--string {self.load(name)}"])

    def chain(self, algo: str, count: int) -> str:
        patterns = (self.folder / f"rules-{count}.rules").read_text().split()
        return table_of(algo, [f'--hex-string "|{pattern}|"' for pattern in patterns])

    def optimized(self, count: int) -> str:
        rules = run(f"strmatch optimize --sets {self.folder}/optimized.sets -",
                    self.chain("bm", count))
        self.load("optimized")
        return rules

    def through_iptables(self, part: str, column: str, kind: str, count: int,
                         rules: Callable[[], str]) -> Iterator[Cell]:
        """Its tables are legacy and nft, and small and paged for such packets through nft."""
        for firewall, tables in (("legacy", ["legacy"]), ("nft", ["nft", "small", "paged"])):
            tables = [table for table in tables
                      if self.wanted(part, column.split()[0], count, table)]
            if not tables:
                continue
            lane = Lane(f"{count}, {column}, iptables-{firewall}", firewall).open()
            text = rules()
            run(f"iptables-{firewall}-restore", text)
            packets, probes = answered(self.folder / f"{kind}-{count}", self.traffic, IN_SEGMENT)
            lane.feed(Stream.of(probes))
            if "paged" in tables and (some := for_table("paged", probes, text)):
                lane.feed(Stream.of(some, paged=True))
            most = max(FEWEST_PACKETS, SEARCHES // text.count("\n-A "))
            for table in tables:
                if some := thinned(for_table(table, packets, text), most):
                    yield Cell(table, str(count), column, lane, Stream.of(some, table == "paged"))

    def iptables_rows(self) -> Iterator[Cell]:
        for algo in ALGOS:
            for count in self.counts("rules"):
                if count <= LONGEST_CHAIN:
                    yield from self.through_iptables("rules", f"{algo} rules", "rules", count,
                                                     partial(self.chain, algo, count))
        for kind in SET_KINDS:
            for count in self.counts(kind):
                yield from self.through_iptables("sets", f"{kind} set", kind, count,
                                                 partial(self.one_rule, f"{kind}-{count}"))
        for count in self.counts("rules")[-1:]:
            for column, rules in (("before", partial(self.chain, "bm", count)),
                                  ("after", partial(self.optimized, count))):
                yield from self.through_iptables("optimize", column, "rules", count, rules)

    def through_nftables(self, row: str, rules: str, watches: list[str], name: str,
                         first: list[Packet], packets: list[Packet]) -> Iterator[Cell]:
        """The same packets with no rule, with the rules alone, and with the watches too."""
        yield Cell("watches", row, "no rule", self.bare, Stream.of(unlisted(packets)))
        for column, watching in (("rules alone", False), ("watch", True)):
            lane = Lane(f"{row}, {column}", "nftables", drops=rules == PLAIN_RULES).open()
            run("nft -f -", FORWARD.format(rules))
            if watching:
                self.load(name)
                for number, options in enumerate(watches):
                    run(WATCH.format(f"w{number} {options}", name))
            if first:
                lane.feed(Stream.of(first if watching else unlisted(first)))
            yield Cell("watches", row, column, lane,
                       Stream.of(packets if watching else unlisted(packets)))

    def plain_watches(self, kind: str, count: int) -> Iterator[Cell]:
        name = f"{kind}-{count}"
        packets, probes = answered(self.folder / name, self.traffic, IN_PAYLOAD)
        yield from self.through_nftables(
            f"plain, {count:,} `{kind}` entries, all ports", PLAIN_RULES,
            ["--tcp 0-65535", "--udp 0-65535"], name, probes, packets)
        yield from self.through_nftables(
            "plain, other ports", PLAIN_RULES, ["--tcp 8443"], f"{kind}-{self.counts(kind)[0]}", [],
            Connection(1024, b"", False).download() * 2000)

    def connections(self, name: str, count: int) -> list[Connection]:
        """Every second one has a listed name."""
        hosts = re.findall(rb"(?m)^[a-z0-9.-]+$", (self.folder / f"{name}.hosts").read_bytes())
        return [Connection(1024 + n, hosts[n // 2 % len(hosts)], True) if n % 2 and hosts else
                Connection(1024 + n, b"host-%d.unlisted.invalid" % n, False) for n in range(count)]

    def hello_watches(self, count: int) -> Iterator[Cell]:
        name = f"tls-{count}"
        yield from self.through_nftables(
            f"`--hello`, {count:,} names, new connections", HELLO_RULES, ["--hello --tcp 443"],
            name, [], [packet for each in self.connections(name, NEW_CONNECTIONS)
                       for packet in each.lifetime()])

        # The timed packets of the other rows meet no list, so the shortest will do.
        name = f"tls-{self.counts('tls')[0]}"
        staying = self.connections(name, OPEN_CONNECTIONS)
        first = [packet for each in staying for packet in each.opening()]
        later = [packet for each in staying for packet in each.download()] * 8
        yield from self.through_nftables("`--hello`, judged connections", HELLO_RULES,
                                         ["--hello --tcp 443"], name, first, later)
        yield from self.through_nftables("`--hello`, other ports", HELLO_RULES,
                                         ["--hello --tcp 8443"], name, unlisted(first),
                                         unlisted(later))

    def watch_rows(self) -> Iterator[Cell]:
        """They take the longest list, or the longest that ONLY names."""
        def longest(style: str, kind: str) -> list[int]:
            return [count for count in self.counts(kind)
                    if self.wanted("watches", style, count)][-1:]

        kind = "dns" if self.counts("dns") else next(filter(self.counts, SET_KINDS))
        for count in longest("plain", kind):
            yield from self.plain_watches(kind, count)
        for count in longest("hello", "tls"):
            yield from self.hello_watches(count)

    def cells(self) -> list[Cell]:
        """Empty if no row was chosen."""
        self.bare.open()
        found = list(self.iptables_rows())
        packets = list(map(Packet, self.traffic))
        for table in sorted({cell.table for cell in found}):
            found.append(Cell(table, "0", "no rule", self.bare,
                              Stream.of(for_table(table, packets), table == "paged")))
        return found + list(self.watch_rows())
