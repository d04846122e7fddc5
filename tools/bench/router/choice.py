# SPDX-License-Identifier: GPL-2.0
"""ONLY= picks the rows that have each of its words, or one of those that commas join."""

import sys

ALGOS = ("bm", "kmp", "fast")
SET_KINDS = ("pattern", "dns", "tls", "http")
WORDS = ("rules", "sets", "optimize", "watches", *ALGOS, *SET_KINDS,
         "legacy", "nft", "small", "paged", "plain", "hello")


def chosen(only: str, words: set[str]) -> bool:
    return all(words & set(term.split(",")) for term in only.split())


def check(only: str) -> None:
    for word in only.replace(",", " ").split():
        if word not in WORDS and not word.isdecimal():
            sys.exit(f"ONLY knows no word {word!r}. Choose from {' '.join(WORDS)}, "
                     "and numbers of entries.")


if __name__ == "__main__":
    check(sys.argv[1])
