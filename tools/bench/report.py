# SPDX-License-Identifier: GPL-2.0
"""Prints the benchmark's results as Markdown tables, and draws its chart."""

import argparse
import platform
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from chart import draw
from digests import digests, headline
from results import Results, read_results
from rule_tables import rule_losses, rule_sections
from set_tables import set_losses, set_sections
from tables import Section, markdown, plain, wrap


class Report(NamedTuple):
    """A page gets the section or digest NAME between <!-- MARK:NAME --> and <!-- /MARK -->."""

    mark: str
    sections: Callable[[Results], dict[str, Section]]
    digests: Callable[[Results], dict[str, str]]
    draw: Callable[[Results], str | None]
    closing: str


def cpu_name() -> str:
    info = Path("/proc/cpuinfo").read_text()
    fields = dict(re.findall(r"^(.+?)\s*: (.*)$", info, re.M))
    name = fields.get("model name", platform.machine())
    if "cpu family" in fields:
        name += f" (family {fields['cpu family']}, model {fields['model']})"
    if "hypervisor" in fields.get("flags", ""):
        name += ", in a virtual machine"
    return str(name)


def setting(results: Results) -> str:
    facts = results.facts
    items = [f"CPU: {cpu_name()}; the module takes its {facts['path']} path.",
             f"Software: {facts['software']}.",
             f"Traffic: {facts['traffic']}."]
    if "list" in facts:
        items.append(f"Your list: {facts['list']}.")
    if "layout" in results.tables:
        items.append(f"Patterns of single rules: {facts['patterns']}.")
    if "lists" in results.tables:
        items.append("Lists: " + "; ".join(
            "{} of {least:.0f} to {most:.0f} bytes, median {median:.0f}".format(kind, **row)
            for kind, row in results.tables["lists"].items()) + ".")
    items.append(f"The run: {facts['run']}.")
    return "\n".join(wrap(f"- {item}", "  ") for item in items)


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
    if "layout" in tables or "chains" in tables:
        items = set_losses(results) + rule_losses(results) or ["- None in this run."]
        found["losses"] = Section("Losses, and how many times as fast the winner is",
                                  "\n".join(wrap(item, "  ") for item in items))
    if "layout" in tables and "names" in tables.get("lists", {}):
        found["headline"] = Section("In short: the time for a packet", headline(results))
    return found


def rewritten(page: Path, word: str, texts: dict[str, str]) -> str:
    def fill(mark: re.Match[str]) -> str:
        if mark[2] not in texts:
            sys.exit(f"{page}: the run has no section '{mark[2]}'")
        return f"{mark[1]}\n{texts[mark[2]]}\n\n{mark[3]}"

    text, count = re.subn(rf"(?s)(<!-- {word}:([\w-]+) -->\n).*?(<!-- /{word} -->)", fill,
                          page.read_text(encoding="utf-8"))
    if not count:
        sys.exit(f"{page}: no section is marked")
    return text


def main(report: Report) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--chart", type=Path, help="the SVG file to write")
    parser.add_argument("--update", type=Path, action="append", default=[],
                        metavar="PAGE", help="rewrite its marked sections")
    args = parser.parse_args()

    try:
        results = read_results(args.results)
        printed = report.sections(results)
        for caption, text in printed.values():
            print(f"\n{caption}\n\n{text}")
        print(f"\n{report.closing}")
        texts = {name: section.text for name, section in printed.items()}
        if args.update and "generated" in results.facts["traffic"]:
            texts |= report.digests(results)
        # Nothing is written unless every page can be.
        pages = {page: rewritten(page, report.mark, texts) for page in args.update}
        if args.chart and (chart := report.draw(results)):
            args.chart.write_text(chart, encoding="utf-8")
            print(f"The chart is in {args.chart}")
        for page, text in pages.items():
            page.write_text(text, encoding="utf-8")
            print(f"Rewrote the figures in {page}")
    except ValueError as error:
        sys.exit(f"{args.results}: {error}")
    except OSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(Report("bench", sections, digests, draw,
                "Every answer but bm's agreed with the reference."))
