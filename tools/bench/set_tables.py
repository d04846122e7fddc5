# SPDX-License-Identifier: GPL-2.0
"""The report's sections on sets, and on rule sets that were rewritten to use them."""

from results import Results, Row, Table, by_count, duration, number
from tables import Cells, Section, hits, losses, markdown, plain, ratio


def set_against_hyperscan(row: Row) -> Cells:
    """The set's other code paths follow, and then the single rule."""
    times = plain(row)
    first = {"Hyperscan": times.pop("Hyperscan", "-"), "set": times.pop("set"),
             "vs Hyperscan": ratio(row, "set", "Hyperscan")}
    return first | times | hits(row)


def hostile(table: Table) -> str:
    kmp = max(row["one kmp rule"] for row in table.values())
    worst = max(row["set"] for row in table.values())
    return (markdown("hostile", table, set_against_hyperscan) + "\n\nThe set's slowest case takes "
            f"{number(worst / kmp)} times as long as the slowest of one `kmp` rule.")


def building(results: Results) -> str:
    def cells(row: Row) -> Cells:
        count = row["#patterns"]
        ours = {"set": duration(row["set"]), "ns a pattern": number(row["set"] / count),
                "bytes a pattern": number(row["kept set"] / count),
                "at the peak": number(row["peak set"] / count)}
        if "Hyperscan" not in row:
            return ours
        return ours | {"Hyperscan": duration(row["Hyperscan"]),
                       "its bytes a pattern": number(row["kept Hyperscan"] / count),
                       "vs Hyperscan": ratio(row, "set", "Hyperscan")}

    tables = results.tables
    rows = {name: row | {f"{what} {engine}": size for what in ("kept", "peak")
                         for engine, size in tables[what][name].items()}
            for name, row in tables["build"].items()}
    # In a short list, the fixed tables are all that shows.
    least = min(1000, max(row["#patterns"] for row in rows.values()))
    return markdown("list", {name: row for name, row in rows.items() if row["#patterns"] >= least},
                    cells)


def gains(row: Row) -> Cells:
    times = plain(row)
    cells: Cells = {}
    for traffic in ("", "flood: "):
        before, after = f"{traffic}before", f"{traffic}after"
        cells |= {before: times.pop(before), after: times.pop(after),
                  f"{traffic}gain": ratio(row, after, before)}
    return cells | times


def set_losses(results: Results) -> list[str]:
    if "sets" not in results.tables:
        return []
    counts = {str(count): row for count, row in by_count(results).items()}
    return [*losses("by number of patterns", counts, "set", ("bm rules", "fast rules")),
            *losses("on traffic", results.tables["sets"], "set", ("Hyperscan",)),
            *losses("on hostile packets", results.tables["hostile-sets"], "set", ("Hyperscan",))]


def set_sections(results: Results) -> dict[str, Section]:
    tables, found = results.tables, {}
    if "sets" in tables:
        found = {
            "sets": Section("ns a packet for a whole list; 'vs' is how many times as fast a set is",
                            markdown("list", tables["sets"], set_against_hyperscan)),
            "chains": Section("ns a packet, with a rule for each pattern",
                              markdown("list", tables["chains"], plain)),
            "hostile-sets": Section("ns for each engine's slowest packet of 1,500 bytes",
                                    hostile(tables["hostile-sets"])),
            "build": Section("Building a set: CPU time and memory", building(results)),
        }
    if "optimize" in tables:
        found["optimize"] = Section("ns in searches for a packet, before and after `optimize`",
                                    markdown("rule set", tables["optimize"], gains))
    if "optimize-time" in tables:
        found["optimize-time"] = Section("Milliseconds to rewrite a rule set",
                                         markdown("rule set", tables["optimize-time"], plain))
    return found
