# SPDX-License-Identifier: GPL-2.0
"""The report's sections on rules with one pattern each."""

from collections.abc import Callable

from results import Results, Row, figures, number
from tables import Cells, Section, hits, losses, markdown, plain, ratio


def fast_against(*peers: str) -> Callable[[Row], Cells]:
    def cells(row: Row) -> Cells:
        return plain(row) | {f"vs {peer}": ratio(row, "fast", peer) for peer in peers} | hits(row)
    return cells


def paths_against_bm(row: Row) -> Cells:
    return {name: number(value) + ("" if name == "bm" else f" ({ratio(row, name, 'bm')})")
            for name, value in figures(row).items()}


def missed_by_bm(results: Results) -> str:
    rows = [f"{row['#missed']:,.0f} of {row['#matches']:,.0f} ({name})"
            for name, row in results.tables["layout"].items() if row["#missed"]]
    return f"Matches that `bm` missed: {', '.join(rows) or 'none'}."


def costs(results: Results) -> str:
    rows = {f"{unit}, {name}": row for table, unit in [("prepare", "µs"), ("memory", "bytes")]
            for name, row in results.tables[table].items()}
    return markdown("a rule", rows, plain)


def rule_losses(results: Results) -> list[str]:
    titles = {"layout": "by layout", "length": "by pattern length", "size": "by packet size",
              "rules": "by number of rules", "hostile": "on hostile packets"}
    return [item for name, title in titles.items()
            for item in losses(title, results.tables.get(name, {}), "fast",
                               ("kmp", "bm", "memmem", "Hyperscan"))]


def rule_sections(results: Results) -> dict[str, Section]:
    def table(name: str, corner: str, cells: Callable[[Row], Cells]) -> str:
        return markdown(corner, results.tables.get(name, {}), cells)

    usual = fast_against("bm", "Hyperscan")
    return {
        "layout": Section("ns a packet for one rule; 'vs' is how many times as fast `fast` is",
                          table("layout", "layout", usual) + "\n\n" + missed_by_bm(results)),
        "length": Section("ns a packet, by the pattern's length", table("length", "length", usual)),
        "size": Section("ns a packet, by its size", table("size", "size", usual)),
        "rules": Section("ns for a packet to pass many rules", table("rules", "rules", usual)),
        "hostile": Section("ns for each engine's slowest packet of 1,500 bytes",
                           table("hostile", "hostile", fast_against("kmp"))),
        "paths": Section("ns a packet on each code path of fast (times as fast as bm)",
                         table("paths", "layout", paths_against_bm)),
        "costs": Section("The time to prepare a rule, and the bytes that it holds", costs(results)),
        "save": Section("ns to save and restore a task's vector registers",
                        table("save", "the task uses", plain)),
    }
