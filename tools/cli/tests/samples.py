# SPDX-License-Identifier: GPL-2.0
"""Inputs that the tests on the host and those against real iptables share."""
import codecs

ACCEPTED_HEX = {
    "|04|ripe|03|net|00|": b"\4ripe\3net\0",
    "|0d 0A|": b"\r\n",
    "|  41 42 |c": b"ABc",
    r"a\|b\\": b"a|b\\",
    r"\x02\x01": b"x02x01",
    "abc|": b"abc",
    "abc|  ": b"abc",
    "|41 ": b"A",
    "|41||42|": b"A|42",
    r"|41|\b": b"A\\b",
    "a" * 128: b"a" * 128,
    "|41|" + "a" * 127: b"A" + b"a" * 127,
    "|" + "ff" * 127 + "|": b"\xff" * 127,
}

REFUSED_HEX = {
    "": "empty",
    "|": "empty",
    "a||b": "empty",
    "|4|": "odd number",
    "|414": "odd number",
    "|41": "closing bar",
    "|4g|": "not a hex digit",
    r"|\x41|": "not a hex digit",
    "|41  42|": "one space",
    "a\\": "lone backslash",
    "a" * 129: "longer than 128",
    "|" + "ff" * 128 + "|": "only 127",
}


def saved_forms(text):
    """The same lines as editors and people save them."""
    crlf = text.replace("\n", "\r\n")
    return {
        "clean": text.encode(),
        "CRLF": crlf.encode(),
        "CR": text.replace("\n", "\r").encode(),
        "CR CR LF": text.replace("\n", "\r\r\n").encode(),
        "Ctrl-Z": crlf.encode() + b"\x1a",
        "no last newline": text.rstrip("\n").encode(),
        "byte-order mark": codecs.BOM_UTF8 + text.encode(),
        "joined files": text.replace("\n", "\n\ufeff").encode(),
        "UTF-16": crlf.encode("utf-16"),
        "UTF-16BE": codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        "UTF-16LE, no mark": text.encode("utf-16-le"),
        "UTF-16BE, no mark": text.encode("utf-16-be"),
        "UTF-32": text.encode("utf-32"),
        "blank lines": text.replace("\n", "\n\n \t\n").encode(),
        "comments": text.replace("\n", "\n  # it's -m string --string \"x \\\n").encode(),
    }
