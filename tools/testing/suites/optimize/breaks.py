# SPDX-License-Identifier: GPL-2.0
"""Builds the command with each known break of the rewriter, for guest_optimize.py to catch.

Usage: breaks.py DIRECTORY COMPILER [FLAG]... -- OBJECT_OR_LIBRARY...
"""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

SOURCES = Path("tools/lib/optimize")


class Break(NamedTuple):
    """`refusal` is what iptables-nft says, if the broken rules do not even load."""

    file: str
    old: str
    new: str
    refusal: str = ""


BREAKS = {
    "moves-return": Break("calls.c", "conduct == TARGET_RETURNS", "conduct == MATCH_STRING"),
    "moves-goto": Break("calls.c", "if (rule->is_goto || (", "if (("),
    "moves-shared-state": Break("calls.c", "table->state.contested", "false"),
    "moves-state-in-front": Break("line.c", "rule_stays(rule, STAY_STATE, part->extension->name)",
                                  ""),
    "moves-negated": Break("line.c", "if (!needs_pattern)", "if (false)"),
    "keys-on-negated": Break("keys.c", "search->invert ? 0 : ", ""),
    "merges-logs": Break("merge.c", "conduct != TARGET_GOES_ON", "name"),
    "merges-state": Break("merge.c", " || rule->has_state", ""),
    "merges-case-modes": Break("merge.c", " || a->icase != b->icase", ""),
    "merges-windows": Break("merge.c", "a->from != b->from || a->to != b->to || ", ""),
    "gate-heeds-case": Break("gate.c", "widest.icase |=", "widest.icase &="),
    "gate-starts-late": Break("gate.c", "min(widest.from, key->from)",
                              "min(widest.from, key->from + 1)"),
    "gate-ends-early": Break("gate.c", "key->to + key->len", "key->to - 1"),
    "gates-run-rules-twice": Break("gate.c", '? "-g" :', '? "-j" :'),
    "forgets-cut-headers": Break("gate.c", "else if (first_hazard)", "else if (false)"),
    "gate-before-rewriting": Break("stretches.c", "if (rule->stay) {",
                                   "if (strstr(rule->body, \"-set 103\")) {\n continue;\n"
                                   "} else if (rule->stay) {"),
    "passes-any-port": Break("stretches.c", "lanes->any, lanes->any_port[protocol]",
                             "lanes->any, lanes->any"),
    "nests-too-deep": Break("rewrite.c", "CALL_DEPTH_MAX\t15", "CALL_DEPTH_MAX\t16",
                            "Too many links"),
    "long-chain-names": Break("made.c", "CHAIN_DIGITS\t16", "CHAIN_DIGITS\t22", "too long"),
}


def build(program: Path, broken: Break, compiler: list[str], objects: list[str]) -> None:
    source = SOURCES / broken.file
    text = source.read_text()
    if text.count(broken.old) != 1:
        sys.exit(f"{program.name}: {source} must hold {broken.old!r} exactly once")
    others = [name for name in objects if not name.endswith(str(source.with_suffix(".o")))]
    subprocess.run([*compiler, "-O0", "-w", "-s", "-iquote", str(SOURCES), "-o", str(program),
                    "-x", "c", "-", "-x", "none", *others],
                   input=text.replace(broken.old, broken.new), text=True, check=True)


def main(directory: str, *arguments: str) -> None:
    cut = arguments.index("--")
    Path(directory).mkdir(parents=True, exist_ok=True)
    for name, broken in BREAKS.items():
        build(Path(directory, name), broken, list(arguments[:cut]), list(arguments[cut + 1:]))


if __name__ == "__main__":
    main(*sys.argv[1:])
