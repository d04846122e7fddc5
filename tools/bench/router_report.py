# SPDX-License-Identifier: GPL-2.0
"""Prints the results of "make bench-router" as Markdown tables, and draws their chart."""

from chart import Scale, figure
from report import Report, cpu_name, main
from results import Results, Row, Table, number
from tables import Cells, Section, markdown, wrap

TABLES = {"nft": "iptables-nft", "legacy": "iptables-legacy",
          "small": "iptables-nft, small packets", "paged": "iptables-nft, paged packets"}
OPTIMIZE = ("before", "after")
HEADLINE = ("bm rules", "fast rules", "dns set", "tls set", "http set")
ONE_RULE = {"`bm`": ("1", "bm rules"), "`fast`": ("1", "fast rules"),
            "1,000 patterns": ("1000", "pattern set"), "1,000 `dns` names": ("1000", "dns set")}

# Of each new connection.
PACKETS = 7

IN_A_WATCH = ("The last column is rough, and is more than the watch's own work. Half of the "
              "connections on a watched port are listed, and only with the watch do they reach the "
              "rule's counter. With `--hello`, the rules alone include conntrack. A plain watch "
              "has none, and so pays for being the only hook before routing.")

LEFT_OUT = ("Left out: a card and its driver, other CPUs, GRO, IPv6, retpolines, "
            "saving the vector registers, and cold caches. So a real box forwards fewer packets, "
            "and a rule takes a smaller share of its time.")


def rate(per_second: float) -> str:
    for unit, size in [(" M", 1e6), (" k", 1e3)]:
        if per_second >= size:
            return number(per_second / size) + unit
    return number(per_second)


def rate_and_share(ns: float, bare: float) -> str:
    share = 100 * bare / ns
    return f"{rate(1e9 / ns)} ({f'{share:.0f}' if share >= 9.95 else number(share)}%)"


def by_length(table: Table, columns: tuple[str, ...] = ()) -> Table:
    """The rows of rules and sets, with these columns or else all."""
    rows = {count: {name: ns for name, ns in table[count].items()
                    if name in columns or not columns and name.endswith(("rules", "set"))}
            for count in sorted(table, key=int)}
    return {count: row for count, row in rows.items() if row}


def lengths(table: Table, rows: Table) -> str:
    def cells(row: Row) -> Cells:
        return {"`{}` {}".format(*name.split()): rate_and_share(row[name], bare) if name in row
                else "-" for name in columns}

    bare = table["0"]["no rule"]
    columns = sorted({name: 0 for row in rows.values() for name in row},
                     key=lambda name: name.endswith("set"))
    return markdown("Entries", rows, cells) + f"\n\nWith no rule: {rate(1e9 / bare)}."


def some_lengths(table: Table, columns: tuple[str, ...] = ()) -> str:
    return lengths(table, {count: row for count, row in by_length(table, columns).items()
                           if int(count) in (1, 10, 1000, 1000000)})


def optimize(results: Results) -> Table:
    return {f"{count} `bm` rules, {title}": row | results.tables[name]["0"]
            for name, title in TABLES.items()
            for count, row in by_length(results.tables.get(name, {}), OPTIMIZE).items()}


def watch_cells(row: Row) -> Cells:
    return {"no rule": rate(1e9 / row["no rule"]),
            **{name: rate_and_share(row[name], row["no rule"])
               for name in ("rules alone", "watch")},
            "ns more a packet": f"{row['watch'] - row['rules alone']:.0f}"}


def watches(table: Table) -> str:
    return markdown("Watch", table, watch_cells) + "\n\n" + wrap(IN_A_WATCH + "".join(
        f" A new connection has {PACKETS} packets, so its hello of 1,900 bytes costs "
        f"{PACKETS * (row['watch'] - row['rules alone']):,.0f} ns."
        for name, row in table.items() if name.endswith("new connections")))


def setting(results: Results) -> str:
    facts = results.facts
    items = [f"CPU: {cpu_name()}; the module takes its {facts['path']} path.",
             f"Software: {facts['software']}.", f"Traffic: {facts['traffic']}.",
             *([f"Your list: {facts['list']}."] if "list" in facts else []),
             f"The run: {facts['run']}. All counters were right, over {facts['checks']}."]
    return "\n".join(wrap(f"- {item}", "  ") for item in items)


def sections(results: Results) -> dict[str, Section]:
    tables, unit = results.tables, "Packets a second, and their share of the rate with no rule"
    found = {"setting": Section("Setting", setting(results))}
    for name, title in TABLES.items():
        if rows := by_length(tables.get(name, {})):
            found[name] = Section(f"{unit}: {title}", lengths(tables[name], rows))
    if rows := optimize(results):
        found["optimize"] = Section(f"{unit}: before and after optimize", markdown(
            "Rule set", rows, lambda row: {name: rate_and_share(row[name], row["no rule"])
                                           for name in OPTIMIZE}))
    if "watches" in tables:
        found["watches"] = Section(f"{unit}: watches, with nftables", watches(tables["watches"]))
    return found


def variants(results: Results) -> str:
    """One rule of each sort, in the tables that the docs do not show whole."""
    def cells(row: Row) -> Cells:
        return {name: rate(1e9 / ns) if name == "no rule" else rate_and_share(ns, row["no rule"])
                for name, ns in row.items()}

    rows = {TABLES[name]: table["0"] | {title: table[count][column]
                                        for title, (count, column) in ONE_RULE.items()
                                        if column in table.get(count, {})}
            for name, table in results.tables.items() if name in TABLES and name != "nft"}
    return markdown("One rule", rows, cells)


def digests(results: Results) -> dict[str, str]:
    if not (table := results.tables.get("nft")):
        return {}
    gains = [f"Through iptables-nft, {int(count):,} `bm` rules with tracker names forward " +
             " packets a second before, and ".join(
                 rate_and_share(row[name], table["0"]["no rule"]) for name in OPTIMIZE) + " after."
             for count, row in by_length(table, OPTIMIZE).items()]
    return {"headline": some_lengths(table, HEADLINE), "nft-digest": some_lengths(table),
            "variants": variants(results), "optimize-digest": wrap(" ".join(gains))}


def draw(results: Results) -> str | None:
    name = next((name for name in TABLES if by_length(results.tables.get(name, {}))), None)
    if not name:
        return None
    table = results.tables[name]
    rows = {int(count): {column: 1e9 / ns for column, ns in row.items()}
            for count, row in by_length(table).items()}
    for count in (min(rows), max(rows)):
        rows[count]["no rule"] = 1e9 / table["0"]["no rule"]
    return figure(rows, Scale(rate, "Higher"), f"Packets a second through {TABLES[name]}",
                  "entries: a rule for each, or all in one set", results.facts["path"])


if __name__ == "__main__":
    main(Report("router", sections, digests, draw, wrap(LEFT_OUT)))
