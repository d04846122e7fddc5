# SPDX-License-Identifier: GPL-2.0
"""Draws a benchmark's chart as SVG: a time or a rate against the length of the list."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

from results import Results, Row, by_count, duration

WIDTH, HEIGHT = 820, 440
LEFT, RIGHT, TOP, BOTTOM = 75, 640, 62, 380
LINE_HEIGHT = 17

INK, GREY, GRID = "#222222", "#666666", "#e3e3e3"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
CURVES = {"bm rules": "#d55e00", "fast rules": "#cc79a7",
          "Hyperscan": "#009e73", "set": "#0072b2",
          "dns set": "#009e73", "tls set": "#0072b2", "http set": "#e69f00",
          "pattern set": "#56b4e9", "kmp rules": INK, "no rule": GREY}

Point = tuple[float, float]


class Scale(NamedTuple):
    """How a value is written, and which end is the better one."""

    show: Callable[[float], str]
    better: str


@dataclass
class Axis:
    """A log scale over whole powers of ten, from pixel start to pixel end."""

    low: int
    high: int
    start: int
    end: int

    @classmethod
    def over(cls, values: list[float], start: int, end: int) -> "Axis":
        low = math.floor(math.log10(min(values)))
        return cls(low, max(low + 1, math.ceil(math.log10(max(values)))), start, end)

    def ticks(self) -> list[float]:
        return [10.0 ** power for power in range(self.low, self.high + 1)]

    def place(self, value: float) -> float:
        share = (math.log10(value) - self.low) / (self.high - self.low)
        return self.start + (self.end - self.start) * share


def text(x: float, y: float, words: str, anchor: str = "start",
         colour: str = INK, bold: bool = False) -> str:
    weight = ' font-weight="bold"' if bold else ""
    return (f'<text x="{x:.0f}" y="{y + 4:.0f}" text-anchor="{anchor}" '
            f'fill="{colour}"{weight}>{escape(words)}</text>')


def line(points: list[Point], colour: str, width: int) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return (f'<polyline points="{path}" fill="none" stroke="{colour}" '
            f'stroke-width="{width}" stroke-linejoin="round"/>')


def grid(counts: Axis, values: Axis, scale: Scale) -> list[str]:
    parts = []
    for count in counts.ticks():
        x = counts.place(count)
        parts += [line([(x, TOP), (x, BOTTOM)], GRID, 1),
                  text(x, BOTTOM + 16, f"{count:,.0f}", "middle")]
    for value in values.ticks():
        y = values.place(value)
        parts += [line([(LEFT, y), (RIGHT, y)], GRID, 1),
                  text(LEFT - 8, y, scale.show(value).replace(".0 ", " "), "end")]
    return parts


def curves(rows: dict[int, Row], scale: Scale) -> list[str]:
    counts = Axis.over(list(rows), LEFT, RIGHT)
    values = Axis.over([value for row in rows.values() for value in row.values()], BOTTOM, TOP)
    parts = grid(counts, values, scale)

    # Labels go from the top down, each clear of the one above.
    last = {name: value for row in rows.values() for name, value in row.items()}
    label_y = 0.0
    for name in sorted(last, key=lambda name: -last[name]):
        colour, ours = CURVES[name], name.endswith("set")
        points = [(counts.place(count), values.place(row[name]))
                  for count, row in rows.items() if name in row]
        x, y = points[-1]
        label_y = max(y, label_y + LINE_HEIGHT)
        parts += [line(points, colour, 2 + ours),
                  text(x + 10, label_y, f"{name}: {scale.show(last[name])}", "start", colour, ours)]
        parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{colour}"/>' for x, y in points]
    return parts


def figure(rows: dict[int, Row], scale: Scale, title: str, caption: str, path: str) -> str:
    middle = (LEFT + RIGHT) / 2
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" '
        f'height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" '
        'font-family="sans-serif" font-size="13">',
        f"<title>{title}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        text(middle, 18, title, "middle", bold=True),
        text(middle, 38, f"{scale.better} is better. Both scales are logarithmic. "
             f"Each dot is measured ({path} path).", "middle", GREY),
        text(middle, BOTTOM + 40, caption, "middle"),
        *curves(rows, scale),
        "</svg>\n"])


def draw(results: Results) -> str | None:
    if "chains" not in results.tables:
        return None
    if "names" in results.tables:
        entries, caption = "host names", "host names: a rule for each, or all in one set"
    else:
        entries, caption = "patterns", "your patterns: a rule for each, or one set or database"
    return figure(by_count(results), Scale(duration, "Lower"),
                  f"Time to search a packet, by the number of {entries}", caption,
                  results.facts["path"])
