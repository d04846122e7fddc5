# SPDX-License-Identifier: GPL-2.0
"""Turns rows of results into Markdown."""

import math
import re
import textwrap
from collections.abc import Callable
from typing import NamedTuple

from results import Row, Table, figures, number

Cells = dict[str, str]

# A peer that is faster by less than this is within the noise.
NOISE = 1.05


class Section(NamedTuple):
    """The caption is for the terminal; a page has words of its own."""

    caption: str
    text: str


def wrap(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 100, subsequent_indent=indent, break_on_hyphens=False)


def label(name: str) -> str:
    """A row's name, with commas in the count that it starts with."""
    if re.match(r"1 [\w ]+$", name):
        return name.removesuffix("s")
    return re.sub(r"^\d+", lambda count: f"{int(count[0]):,}", name)


def markdown(corner: str, table: Table, cells: Callable[[Row], Cells]) -> str:
    """Columns are padded, so that the table reads well on a terminal too."""
    rows = {label(name): cells(row) for name, row in table.items()}
    if not rows:
        return "Not measured on this CPU."
    columns = sorted(rows.values(), key=len)[-1].keys()
    grid = [[corner, *columns]]
    grid += [[name, *(row.get(column, "-") for column in columns)] for name, row in rows.items()]
    first, *widths = (max(3, *map(len, column)) for column in zip(*grid))
    grid.insert(1, ["-" * first, *("-" * (n - 1) + ":" for n in widths)])
    return "\n".join(
        "| " + " | ".join([name.ljust(first), *map(str.rjust, rest, widths)])
        + " |" for name, *rest in grid)


def ratio(row: Row, engine: str, peer: str) -> str:
    """How many times as fast as the peer the engine is."""
    times = row.get(peer, math.nan) / (row[engine] or math.nan)
    return "-" if math.isnan(times) else number(times) + "x"


def plain(row: Row) -> Cells:
    return {name: number(value) for name, value in figures(row).items()}


def hits(row: Row) -> Cells:
    return {"hits": f"{row['#matches'] / row['#searches']:.1%}"}


def losses(title: str, table: Table, engine: str, peers: tuple[str, ...]) -> list[str]:
    """For each peer that beats the engine in some rows, a list item that names them."""
    items = []
    for peer in peers:
        rows = [f"{label(name)} ({ratio(row, peer, engine)})" for name, row in table.items()
                if row.get(peer, math.nan) * NOISE < row[engine]]
        if rows:
            items.append(f"- `{engine}` to {peer}, {title}: {'; '.join(rows)}")
    return items
