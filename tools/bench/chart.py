# SPDX-License-Identifier: GPL-2.0
"""Draws the benchmark's chart as SVG: a bar for each engine, and curves."""

import math
from html import escape

from results import OURS, Results, Row, Table, figures, number

WIDTH, HEIGHT = 900, 380
TOP, BOTTOM = 70, 320
BARS_LEFT, BARS_WIDTH = 100, 270
CURVES_LEFT, CURVES_WIDTH = 510, 290
LINE_HEIGHT = 15

INK, GREY, GRID, LIGHT_BLUE = "#222222", "#999999", "#e3e3e3", "#8ec3e6"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
CURVES = {"kmp": "#555555", "bm": "#d55e00", "memmem": "#cc79a7",
          "Hyperscan": "#009e73", "fast": "#0072b2"}


def text(x: float, y: float, words: str, anchor: str = "start",
         colour: str = INK, bold: bool = False) -> str:
    weight = ' font-weight="bold"' if bold else ""
    return (f'<text x="{x:.0f}" y="{y + 4:.0f}" text-anchor="{anchor}" '
            f'fill="{colour}"{weight}>{escape(words)}</text>')


def line(points: list[tuple[float, float]], colour: str, width: int) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return (f'<polyline points="{path}" fill="none" stroke="{colour}" '
            f'stroke-width="{width}" stroke-linejoin="round"/>')


def bars(row: Row) -> list[str]:
    times = sorted(figures(row).items(), key=lambda item: -item[1])
    step = (BOTTOM - TOP) / (len(times) - 1)
    parts = []
    for place, (name, ns) in enumerate(times):
        y, width = TOP + place * step, BARS_WIDTH * ns / times[0][1]
        colour = CURVES.get(name, LIGHT_BLUE if name in OURS else GREY)
        parts += [
            f'<rect x="{BARS_LEFT}" y="{y - 9:.0f}" width="{width:.1f}" '
            f'height="18" fill="{colour}"/>',
            text(BARS_LEFT - 8, y, name, "end", bold=name in OURS),
            text(BARS_LEFT + width + 6, y, number(ns))]
    return parts


def curves(table: Table) -> list[str]:
    times = [row[name] for row in table.values() for name in CURVES]
    ticks = [digit * 10.0 ** power
             for power in range(-1, 9) for digit in (1, 2, 5)]
    low = max(tick for tick in ticks if tick <= min(times))
    high = min(tick for tick in ticks if tick > max(times))
    right = CURVES_LEFT + CURVES_WIDTH
    xs = [CURVES_LEFT + CURVES_WIDTH * i / (len(table) - 1)
          for i in range(len(table))]

    def y_of(ns: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * math.log(ns / low, high / low)

    parts = [text(x, BOTTOM + 16, length, "middle")
             for x, length in zip(xs, table)]
    parts.append(text((CURVES_LEFT + right) / 2, BOTTOM + 38,
                      "pattern length in bytes", "middle"))
    for tick in (tick for tick in ticks if low <= tick <= high):
        y = y_of(tick)
        parts += [line([(CURVES_LEFT, y), (right, y)], GRID, 1),
                  text(CURVES_LEFT - 8, y, f"{tick:,g}", "end")]

    # Labels go from the top down, each clear of the one above.
    last = list(table.values())[-1]
    label_y = 0.0
    for name in sorted(CURVES, key=lambda name: -last[name]):
        ys = [y_of(row[name]) for row in table.values()]
        label_y = max(ys[-1], label_y + LINE_HEIGHT)
        parts += [line(list(zip(xs, ys)), CURVES[name], 2 + (name in OURS)),
                  text(right + 8, label_y, name, colour=CURVES[name],
                       bold=name in OURS)]
    return parts


def draw(results: Results) -> str:
    title = "Nanoseconds to search a packet (less is better)"
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" '
        f'height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" '
        'font-family="sans-serif" font-size="13">',
        f"<title>{title}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        text(WIDTH / 2, 18, title, "middle", bold=True),
        text(BARS_LEFT, TOP - 26, "Typical rules"),
        text(BARS_LEFT, BOTTOM + 38,
             f"strmatch in bold; fast on its {results.facts['path']} path"),
        text(CURVES_LEFT, TOP - 26, "By pattern length, on a log scale"),
        *bars(results.tables["layout"]["linear"]),
        *curves(results.tables["length"]),
        "</svg>\n"])
