# SPDX-License-Identifier: GPL-2.0
"""The short sections that the README and docs/performance.md show of a whole run."""

from results import KINDS, Results, Row, Table, by_count, count_of, duration, number
from set_tables import against_kmp, gains
from tables import markdown, plain, ratio, wrap


def span(values: list[float]) -> str:
    return f"{number(min(values))} to {number(max(values))}"


def headline(results: Results) -> str:
    def cells(row: Row) -> dict[str, str]:
        return {"`{}` {}".format(*name.split()): duration(ns) for name, ns in row.items()}

    tables, counts = results.tables, by_count(results)
    one = tables["layout"]["linear"]
    rows = {str(count): counts[count] for count in (10, 1000, 100000) if count in counts}
    sets = [tables["names"][f"1000 {kind} names"] for kind in KINDS]
    return markdown("Host names", rows, cells) + "\n\n" + wrap(
        "Each name has a rule of its own, or is `||name^` in one set; all have `--icase`. A set of "
        f"1,000 names takes {span([row['set'] / row['one fast rule'] for row in sets])} times as "
        "long as a single `fast` rule. "
        f"On typical patterns, that rule is {ratio(one, 'fast', 'bm')} as fast as `bm`, "
        f"{ratio(one, 'fast', 'kmp')} as fast as `kmp`, and "
        f"{ratio(one, 'fast', 'Hyperscan')} as fast as Hyperscan.")


def names(results: Results) -> str:
    """A column for each kind, with the longest list."""
    def across(layout: str, engine: str) -> Row:
        return {kind: tables["names"][f"{count} {kind} names{layout}"][engine] for kind in KINDS}

    def beside_a_rule(layout: str) -> Row:
        return across(layout, "set") | {"one fast rule": across(layout, "one fast rule")["tls"]}

    def each_name(table: str) -> Row:
        return {kind: tables[table][f"{count} {kind} names"]["set"] / count for kind in KINDS}

    tables = results.tables
    count = max(map(count_of, tables["names"]))
    rows = {"linear": beside_a_rule(""), "linear, no vectors": across("", "no-fpu"),
            **{layout: beside_a_rule(f", {layout}") for layout in ("paged", "small", "flood")},
            "building: ns a name": each_name("build"), "table: bytes a name": each_name("kept")}
    return markdown(f"{count:,} names", rows, plain)


def hostile_names(results: Results) -> str:
    """A cell is the slower of whole packets and short blocks."""
    table = results.tables["hostile-names"]
    rows: Table = {}
    for name, times in table.items():
        kind, case = name.split(", ")[:2]
        row = rows.setdefault(case, dict.fromkeys([*KINDS, "one kmp rule"], 0.0))
        row[kind] = max(row[kind], times["set"])
        row["one kmp rule"] = max(row["one kmp rule"], times["one kmp rule"])
    return markdown("hostile", rows, plain) + "\n\n" + against_kmp(table)


def patterns(results: Results) -> str:
    tables = results.tables
    row = tables["sets"]["1000 bare names"]
    kept = tables["kept"]["1000 bare names"]["set"] / 1000
    return wrap(f"A set of 1,000 takes {duration(row['set'])} a packet, which is "
                f"{ratio(row, 'set', 'Hyperscan')} as fast as Hyperscan, and holds {number(kept)} "
                f"bytes a pattern. {against_kmp(tables['hostile-sets'])}")


def optimize(results: Results) -> str:
    size, times = list(results.tables["optimize-time"].items())[-1]
    return markdown("rule set", results.tables["optimize"], gains) + "\n\n" + wrap(
        f"CPU time to rewrite {size}: " + ", ".join(
            f"{duration(ms * 1e6)} for {shape}" for shape, ms in times.items()) + ".")


def rules(results: Results) -> str:
    tables, engines = results.tables, ("kmp", "bm", "Hyperscan", "fast")
    rows = {name: {engine: tables["layout"][name][engine] for engine in engines}
            for name in ("linear", "small", "8-byte blocks")}
    rows["hostile"] = {engine: max(row[engine] for row in tables["hostile"].values())
                       for engine in engines}
    return markdown("one rule", rows, plain)


def index(results: Results) -> str:
    name, row = [item for item in results.tables["index"].items() if "English" in item[0]][-1]
    cell = plain(row)
    return wrap(f"For {name.split(', ')[1]} of the kernel's documentation, the index takes "
                f"{cell['build: index']} ns and {cell['memory: index']} bytes a byte of text to "
                f"build, and {cell['count: index']} ns to count a pattern of 12 bytes. "
                f"libdivsufsort's suffix array takes {cell['build: array']} ns, "
                f"{cell['memory: array']} bytes and {cell['count: array']} ns.")


def digests(results: Results) -> dict[str, str]:
    """By their names in a page. They need every part, on the generated lists and traffic."""
    if "layout" not in results.tables or "names" not in results.tables.get("lists", {}):
        return {}
    return {"names-digest": names(results) + "\n\n" + hostile_names(results),
            "patterns-digest": patterns(results), "optimize-digest": optimize(results),
            "rules-digest": rules(results), "index-digest": index(results)}
