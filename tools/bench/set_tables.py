# SPDX-License-Identifier: GPL-2.0
"""The report's sections on sets, and on rule sets that were rewritten to use them."""

from collections.abc import Callable

from results import Results, Row, Table, by_count, count_of, duration, number
from tables import Cells, Section, hits, losses, markdown, plain, ratio


def set_against_hyperscan(row: Row) -> Cells:
    """The set's other code paths follow, and then the single rule."""
    times = plain(row)
    first = {"Hyperscan": times.pop("Hyperscan", "-"), "set": times.pop("set"),
             "vs Hyperscan": ratio(row, "set", "Hyperscan")}
    return first | times | hits(row)


def set_against(rule: str) -> Callable[[Row], Cells]:
    def cells(row: Row) -> Cells:
        return plain(row) | {"in rules": number(row["set"] / row[rule])} | hits(row)
    return cells


def abridged(table: Table, *counts: int) -> Table:
    """The rows for lists of these lengths, and for the longest."""
    wanted = {*counts, max(map(count_of, table))}
    return {name: row for name, row in table.items() if count_of(name) in wanted}


def hostile(table: Table, cells: Callable[[Row], Cells]) -> str:
    kmp = max(row["one kmp rule"] for row in table.values())
    worst = max(row["set"] for row in table.values())
    return (f"{markdown('hostile', table, cells)}\n\nThe set's slowest hostile case takes "
            f"{number(worst / kmp)} times as long as the slowest of one `kmp` rule.")


def building(results: Results) -> str:
    def cells(row: Row) -> Cells:
        count = row["#entries"]
        ours = {"set": duration(row["set"]), "ns an entry": number(row["set"] / count),
                "bytes an entry": number(row["kept set"] / count),
                "at the peak": number(row["peak set"] / count)}
        if "Hyperscan" not in row:
            return ours
        return ours | {"Hyperscan": duration(row["Hyperscan"]),
                       "its bytes an entry": number(row["kept Hyperscan"] / count),
                       "vs Hyperscan": ratio(row, "set", "Hyperscan")}

    tables = results.tables
    rows = {name: row | {f"{what} {engine}": size for what in ("kept", "peak")
                         for engine, size in tables[what][name].items()}
            for name, row in tables["build"].items()}
    # In a short list, the fixed tables are all that shows.
    return markdown("list", abridged(rows, 1000, 100000), cells)


def gains(row: Row) -> Cells:
    times = plain(row)
    cells: Cells = {}
    for traffic in ("", "flood: "):
        before, after = f"{traffic}before", f"{traffic}after"
        cells |= {before: times.pop(before), after: times.pop(after),
                  f"{traffic}gain": ratio(row, after, before)}
    return cells | times


def set_losses(results: Results) -> list[str]:
    tables = results.tables
    if "chains" not in tables:
        return []
    counts = {str(count): row for count, row in by_count(results).items()}
    return [*(item for name in counts["1"] if name.endswith("set")
              for item in losses("by length of list", counts, name, ("bm rules", "fast rules"))),
            *losses("on traffic", tables.get("sets", {}), "set", ("Hyperscan",)),
            *losses("on hostile packets", tables.get("hostile-sets", {}), "set", ("Hyperscan",))]


def set_sections(results: Results) -> dict[str, Section]:
    tables, found = results.tables, {}
    if "names" in tables:
        found["names"] = Section(
            "ns a packet for a set of names, with --icase; 'in rules' is that over one rule's",
            markdown("list", abridged(tables["names"], 10, 1000, 100000),
                     set_against("one fast rule")))
        found["hostile-names"] = Section(
            "ns for the slowest packet of 1,500 bytes, for a set of names",
            hostile(tables["hostile-names"], set_against("one kmp rule")))
    if "sets" in tables:
        found["sets"] = Section(
            "ns a packet for a set of patterns; 'vs' is how many times as fast the set is",
            markdown("list", tables["sets"], set_against_hyperscan))
        found["hostile-sets"] = Section(
            "ns for each engine's slowest packet of 1,500 bytes, for a set of patterns",
            hostile(tables["hostile-sets"], set_against_hyperscan))
    if "chains" in tables:
        found["chains"] = Section("ns a packet, with a rule for each entry",
                                  markdown("list", tables["chains"], plain))
        found["build"] = Section("Building a set: CPU time and memory", building(results))
    if "optimize" in tables:
        found["optimize"] = Section("ns in searches for a packet, before and after `optimize`",
                                    markdown("rule set", tables["optimize"], gains))
    if "optimize-time" in tables:
        found["optimize-time"] = Section("Milliseconds to rewrite a rule set",
                                         markdown("rule set", tables["optimize-time"], plain))
    return found
