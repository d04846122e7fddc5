# SPDX-License-Identifier: GPL-2.0
"""Reads what the benchmark wrote."""

import math
from dataclasses import dataclass, field
from pathlib import Path

Row = dict[str, float]
Table = dict[str, Row]

OURS = ("twoway", "rf", "rc", "dawg", "fast")
KINDS = ("dns", "tls", "http")


@dataclass
class Results:
    facts: dict[str, str] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)


def read_results(path: Path) -> Results:
    results = Results()
    for line in path.read_text().splitlines():
        table, row, column, value = line.split("\t")
        if table == "fact":
            results.facts[row] = value
        else:
            rows = results.tables.setdefault(table, {})
            rows.setdefault(row, {})[column] = float(value)
    if "checks" not in results.facts:
        raise ValueError("the run did not finish")
    return results


def figures(row: Row) -> Row:
    """A row without its counts, whose names start with '#'."""
    return {name: value for name, value in row.items() if name[0] != "#"}


def count_of(name: str) -> int:
    return int(name.split()[0])


def by_count(results: Results) -> dict[int, Row]:
    """For each length of list, the times of as many rules, and of the sets that replace them."""
    def sets(count: int) -> Row:
        if "names" not in results.tables:
            row = results.tables["sets"][f"{count} listed"]
            return {engine: row[engine] for engine in ("Hyperscan", "set")}
        rows = {kind: results.tables["names"].get(f"{count} {kind} names") for kind in KINDS}
        return {f"{kind} set": row["set"] for kind, row in rows.items() if row}

    return {count_of(name): figures(row) | sets(count_of(name))
            for name, row in results.tables["chains"].items()}


def number(value: float) -> str:
    if math.isnan(value):
        return "-"
    if value < 0.995:
        return f"{value:.2f}"
    return f"{value:.1f}" if value < 99.95 else f"{value:,.0f}"


def duration(ns: float) -> str:
    for unit, size in [("s", 1e9), ("ms", 1e6), ("µs", 1e3)]:
        if ns >= size:
            return f"{number(ns / size)} {unit}"
    return f"{number(ns)} ns"
