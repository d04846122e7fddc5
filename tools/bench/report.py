# SPDX-License-Identifier: GPL-2.0
"""Prints the benchmark's results as Markdown tables, and draws its chart."""

import argparse
import platform
import re
import sys
from collections.abc import Callable
from pathlib import Path

from chart import draw
from results import OURS, Results, Row, Table, figures, number, read_results

Cells = dict[str, str]

# A page gets the section NAME between these two comments.
MARKED = re.compile(r"(<!-- bench:([\w-]+) -->\n).*?(<!-- /bench -->)", re.S)


def markdown(corner: str, table: Table, cells: Callable[[Row], Cells]) -> str:
    """Columns are padded, so that the table reads well on a terminal too."""
    rows = {name: cells(row) for name, row in table.items()}
    if not rows:
        return "Not measured on this CPU."
    grid = [[corner, *next(iter(rows.values()))]]
    grid += [[name, *row.values()] for name, row in rows.items()]
    first, *widths = (max(3, *map(len, column)) for column in zip(*grid))
    grid.insert(1, ["-" * first, *("-" * (n - 1) + ":" for n in widths)])
    return "\n".join(
        "| " + " | ".join([name.ljust(first), *map(str.rjust, rest, widths)])
        + " |" for name, *rest in grid)


def ratio(row: Row, engine: str, peer: str) -> str:
    return number(row[peer] / row[engine]) + "x" if row[engine] else "-"


def plain(row: Row) -> Cells:
    return {name: number(value) for name, value in figures(row).items()}


def whole(row: Row) -> Cells:
    return {name: f"{value:,.0f}" for name, value in row.items()}


def fast_against(*peers: str) -> Callable[[Row], Cells]:
    def cells(row: Row) -> Cells:
        ratios = {f"vs {peer}": ratio(row, "fast", peer) for peer in peers}
        hits = f"{row['#matches'] / row['#searches']:.1%}"
        return plain(row) | ratios | {"hits": hits}
    return cells


def ours_against_bm(row: Row) -> Cells:
    missed = f"{row['#missed']:,.0f} of {row['#matches']:,.0f}"
    return {name: ratio(row, name, "bm") for name in OURS} | {
        "matches that bm missed": missed}


def paths_against_bm(row: Row) -> Cells:
    return {name: number(value) + ("" if name == "bm" else
                                   f" ({ratio(row, name, 'bm')})")
            for name, value in figures(row).items()}


def cpu_name() -> str:
    info = Path("/proc/cpuinfo").read_text()
    fields = dict(re.findall(r"^(.+?)\s*: (.*)$", info, re.M))
    name = fields.get("model name", platform.machine())
    if "cpu family" in fields:
        name += f" (family {fields['cpu family']}, model {fields['model']})"
    if "hypervisor" in fields.get("flags", ""):
        name += ", in a virtual machine"
    return str(name)


def setting(facts: dict[str, str]) -> str:
    return "\n".join([
        f"- CPU: {cpu_name()}; `fast` takes its {facts['path']} path.",
        f"- Software: {facts['software']}.",
        f"- Traffic: {facts['traffic']}.",
        f"- Patterns: {facts['patterns']}."])


def headline(results: Results) -> str:
    layout = results.tables["layout"]
    chosen = {"one block": layout["linear"], "`--icase`": layout["icase"],
              "64 KB merged by GRO": layout["gro"],
              "3,000 rules": results.tables["rules"]["3000"]}
    return markdown("`fast`, times as fast as", chosen, lambda row: {
        peer: ratio(row, "fast", peer) for peer in ("kmp", "bm", "Hyperscan")})


def losses(results: Results) -> str:
    """Each row in which a peer beats fast by more than the noise, 5%."""
    found = []
    for table in ("layout", "length", "size", "rules", "hostile"):
        for name, row in results.tables[table].items():
            winners = [f"{peer} {ratio(row, peer, 'fast')}"
                       for peer in ("kmp", "bm", "memmem", "Hyperscan")
                       if row[peer] * 1.05 < row["fast"]]
            if winners:
                found.append(f"- {table}, {name}: {', '.join(winners)}")
    return "\n".join(found) or "- None in this run."


def sections(results: Results) -> dict[str, tuple[str, str]]:
    """Maps each section's name to its caption and its text."""
    def table(name: str, corner: str, cells: Callable[[Row], Cells]) -> str:
        return markdown(corner, results.tables.get(name, {}), cells)

    usual = fast_against("bm", "Hyperscan")
    return {
        "setting": ("Setting", setting(results.facts)),
        "layout": ("ns a packet; 'vs' is how many times as fast `fast` is",
                   table("layout", "layout", usual)),
        "ratios": ("Times as fast as bm",
                   table("layout", "layout", ours_against_bm)),
        "length": ("ns a packet, by the pattern's length",
                   table("length", "length", usual)),
        "size": ("ns a packet, by its size", table("size", "size", usual)),
        "rules": ("ns for a packet to pass a whole rule set",
                  table("rules", "rules", usual)),
        "hostile": ("ns for each engine's slowest packet of 1,500 bytes",
                    table("hostile", "hostile", fast_against("kmp"))),
        "paths": ("ns a packet on each code path of fast (times as fast as bm)",
                  table("paths", "layout", paths_against_bm)),
        "prepare": ("Microseconds to prepare a rule",
                    table("prepare", "microseconds", plain)),
        "memory": ("Bytes that a rule holds", table("memory", "bytes", whole)),
        "save": ("ns to save and restore a task's vector registers",
                 table("save", "the task uses", plain)),
        "index": ("The index and a suffix array: ns and bytes for each byte "
                  "of text, ns for a count", table("index", "text", plain)),
        "losses": ("Where a peer beats fast, and by how much", losses(results)),
        "headline": ("In short", headline(results)),
    }


def update(page: Path, texts: dict[str, tuple[str, str]]) -> None:
    def fill(mark: re.Match[str]) -> str:
        if mark[2] not in texts:
            sys.exit(f"{page}: the benchmark has no section '{mark[2]}'")
        return f"{mark[1]}\n{texts[mark[2]][1]}\n\n{mark[3]}"

    text, count = MARKED.subn(fill, page.read_text())
    page.write_text(text)
    print(f"Sections rewritten in {page}: {count}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--chart", type=Path, help="the SVG file to write")
    parser.add_argument("--update", type=Path, action="append", default=[],
                        metavar="PAGE", help="rewrite its marked sections")
    args = parser.parse_args()

    try:
        results = read_results(args.results)
        texts = sections(results)
        for caption, text in texts.values():
            print(f"\n{caption}\n\n{text}")
        print("\nEvery answer but bm's agreed with the reference.")
        if args.chart:
            args.chart.write_text(draw(results))
            print(f"The chart is in {args.chart}")
        for page in args.update:
            update(page, texts)
    except ValueError as error:
        sys.exit(f"{args.results}: {error}")
    except OSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
