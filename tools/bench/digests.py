# SPDX-License-Identifier: GPL-2.0
"""The short sections that sum up a whole run, at its end and in docs/performance.md."""

from math import nan

from results import KINDS, Results, Row, by_count, count_of, duration, number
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


def searches(results: Results) -> str:
    """A row for each way to search, from the tables that have a figure of it."""
    def slowest(table: str, engine: str, start: str = "") -> float:
        return max(row[engine] for name, row in tables[table].items() if name.startswith(start))

    def of_list(kind: str, name: str, engine: str, start: str = "") -> Row:
        row = tables[kind][name]
        return {"typical": row[engine], "no vectors": row["no-fpu"] if engine == "set" else nan,
                "flood": tables[kind][f"{name}, flood"][engine],
                "hostile": slowest(f"hostile-{kind}", engine, start),
                "ns to build": tables["build"][name][engine] / count_of(name),
                "bytes": tables["kept"][name][engine] / count_of(name)}

    tables = results.tables
    rows = {f"one pattern, {engine}": {"typical": tables["layout"]["linear"][engine],
                                       "hostile": slowest("hostile", engine)}
            for engine in ("kmp", "bm", "Hyperscan", "fast")}
    rows["one pattern, fast"]["no vectors"] = tables["paths"]["linear"]["scalar"]
    for engine in ("Hyperscan", "set"):
        rows[f"1000 patterns, {engine}"] = of_list("sets", "1000 bare names", engine)
    for kind in KINDS:
        name = f"{max(map(count_of, tables['names']))} {kind} names"
        rows[f"{name}, set"] = of_list("names", name, "set", kind)
    return markdown("Search", rows, plain)


def optimize(results: Results) -> str:
    def gains(traffic: str) -> str:
        return span([row[f"{traffic}before"] / (row[f"{traffic}after"] or nan)
                     for row in results.tables["optimize"].values()])

    size, times = list(results.tables["optimize-time"].items())[-1]
    return wrap(f"Their searches become {gains('')} times as fast, and {gains('flood: ')} times "
                f"when every packet matches a rule. To rewrite {size} takes " + " and ".join(
                    f"{duration(ms * 1e6)} for {shape}" for shape, ms in times.items()) + ".")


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
    return {"searches-digest": searches(results), "optimize-digest": optimize(results),
            "index-digest": index(results)}
