# SPDX-License-Identifier: GPL-2.0
"""Prints the benchmark's results as Markdown tables, and draws its chart."""

import argparse
import platform
import re
import sys
import textwrap
from pathlib import Path

from chart import draw
from results import Results, Row, by_count, duration, number, read_results
from rule_tables import rule_losses, rule_sections
from set_tables import set_losses, set_sections
from tables import Section, markdown, plain, ratio

# A page gets the section NAME between these two comments.
MARKED = re.compile(r"(<!-- bench:([\w-]+) -->\n).*?(<!-- /bench -->)", re.S)


def cpu_name() -> str:
    info = Path("/proc/cpuinfo").read_text()
    fields = dict(re.findall(r"^(.+?)\s*: (.*)$", info, re.M))
    name = fields.get("model name", platform.machine())
    if "cpu family" in fields:
        name += f" (family {fields['cpu family']}, model {fields['model']})"
    if "hypervisor" in fields.get("flags", ""):
        name += ", in a virtual machine"
    return str(name)


def wrap(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 100, subsequent_indent=indent, break_on_hyphens=False)


def setting(results: Results) -> str:
    facts = results.facts
    items = [f"CPU: {cpu_name()}; the module takes its {facts['path']} path.",
             f"Software: {facts['software']}.",
             f"Traffic: {facts['traffic']}."]
    if "layout" in results.tables:
        items.append(f"Patterns of single rules: {facts['patterns']}.")
    if "lists" in results.tables:
        items.append("Lists: " + "; ".join(
            "{} of {least:.0f} to {most:.0f} bytes, median {median:.0f}".format(
                "patterns" if kind == "listed" else kind, **row)
            for kind, row in results.tables["lists"].items()) + ".")
    items.append(f"The run: {facts['run']}.")
    return "\n".join(wrap(f"- {item}", "  ") for item in items)


def headline(results: Results) -> str:
    def cells(row: Row) -> dict[str, str]:
        columns = {"`bm` rules": "bm rules", "`fast` rules": "fast rules",
                   "Hyperscan": "Hyperscan", "one `set`": "set"}
        return {title: duration(row[name]) for title, name in columns.items()}

    counts, one = by_count(results), results.tables["layout"]["linear"]
    rows = {str(count): counts[count] for count in (10, 1000, 100000) if count in counts}
    price = number(counts[1000]["set"] / counts[1000]["one fast rule"])
    return markdown("Host names", rows, cells) + "\n\n" + wrap(
        f"A set of 1,000 names takes {price} times as long as a single `fast` rule. "
        f"On typical patterns, that rule is {ratio(one, 'fast', 'bm')} as fast as `bm`, "
        f"{ratio(one, 'fast', 'kmp')} as fast as `kmp`, and "
        f"{ratio(one, 'fast', 'Hyperscan')} as fast as Hyperscan.")


def sections(results: Results) -> dict[str, Section]:
    """Those of the parts that ran, by their names in a page."""
    tables = results.tables
    found = {"setting": Section("Setting", setting(results))}
    found |= set_sections(results)
    if "layout" in tables:
        found |= rule_sections(results)
    if "index" in tables:
        found["index"] = Section("The index and a suffix array: ns and bytes for each byte of "
                                 "text, ns for a count", markdown("text", tables["index"], plain))
    if "layout" in tables or "sets" in tables:
        items = set_losses(results) + rule_losses(results) or ["- None in this run."]
        found["losses"] = Section("Losses, and how many times as fast the winner is",
                                  "\n".join(wrap(item, "  ") for item in items))
    if "layout" in tables and "names" in tables.get("lists", {}):
        found["headline"] = Section("In short: the time for a packet", headline(results))
    return found


def rewritten(page: Path, texts: dict[str, Section]) -> str:
    def fill(mark: re.Match[str]) -> str:
        if mark[2] not in texts:
            sys.exit(f"{page}: the run has no section '{mark[2]}'")
        return f"{mark[1]}\n{texts[mark[2]].text}\n\n{mark[3]}"

    text, count = MARKED.subn(fill, page.read_text(encoding="utf-8"))
    if not count:
        sys.exit(f"{page}: no section is marked")
    return text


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
        # Nothing is written unless every page can be.
        pages = {page: rewritten(page, texts) for page in args.update}
        if args.chart and "chains" in results.tables:
            args.chart.write_text(draw(results), encoding="utf-8")
            print(f"The chart is in {args.chart}")
        for page, text in pages.items():
            page.write_text(text, encoding="utf-8")
            print(f"Rewrote the figures in {page}")
    except ValueError as error:
        sys.exit(f"{args.results}: {error}")
    except OSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
