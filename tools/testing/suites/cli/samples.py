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

RULE = "iptables -A INPUT -m string --algo kmp "
DNS = "-p udp --dport 53 "

SOUND = [
    DNS + '--hex-string "|04|ripe|03|net|00|" --from 40 --to 50',
    '--string "SAMP" --from 0x1c --to 040',
    '-p tcp --dport 80 --string "wpad.example.org"',
    '-p udp ! --dport 53 --string "wpad.example.org"',
    '-p udp --dport 5300 --string "wpad.example.org"',
    DNS + '--string "example"',
    DNS + '--string "v=spf1 a.b"',
    r"--string 'C:\temp\new'",
    r"--hex-string '\\x02'",
    '--string "a|41|b"',
    '--hex-string "AAAAAAAAAAAAAAAA"',
    "--string '${jndi:'",
    r'--string "\$HOME costs 5$"',
    '--string a -m comment --comment "--to 0 -m string"',
    "--string abc -j NETMAP --to 192.0.2.0/24",
    "--string a -i $WAN -s ${NET} -j $TARGET >/dev/null 2>&1",
    "--str abc --ic",
    "--string " + "a" * 128,
]

FAULTS = [
    ('--string "SAMP" --from 28 --to 29', "short-window", "--to 32"),
    ('--hex-string "|04|ripe|03|net|00|" --from 40 --to 49', "short-window", "--to 50"),
    ("! --string abc --to 2", "short-window", "--to 3"),
    ("--string abc --from 65534", "short-window", "--from 65532 --to 65535"),
    (r'--hex-string "\x02\x01"', "misread", '--hex-string "|0201|"'),
    (r'--hex-string \x02\x01', "misread", '--hex-string "|0201|"'),
    (r'--string "\x02\x01" --to 1', "misread", '--hex-string "|0201|" --to 2'),
    (r"--string 'a\r\n'", "misread", '--hex-string "a|0d0a|"'),
    ('--string "|0d0a|Host"', "misread", '--hex-string "|0d0a|Host"'),
    ('--hex-string "|01||02|"', "misread", '--hex-string "|0102|"'),
    ("--string \u201cGET\u201d", "curly-quotes", '--hex-string "GET"'),
    (DNS + '--string "wpad.example.org"', "dns-name",
     '--hex-string "|04|wpad|07|example|03|org|00|"'),
    ('--hex-string ".org" -p udp --source-port=domain', "dns-name", '--hex-string "|03|org|00|"'),
    (DNS + "--string wpad.", "dns-name", '--hex-string "|04|wpad"'),
    (DNS + "--string a.b --from 40 --to 43", "dns-name", '--hex-string "|01|a|01|b|00|" --to 45'),
    ("--string " + "a" * 129, "bad-pattern", f'--hex-string "{"a" * 128}"'),
    ('--hex-string "|0x01, 0x02"', "bad-pattern", '--hex-string "|0102|"'),
    ('--hex-string "|0g|"', "bad-pattern", None),
    ('--string ""', "bad-pattern", None),
    ("--string a --from 9 --to 8", "bad-offset", "--to 10"),
    ("--string a --to 65536", "bad-offset", "--to 65535"),
    ("--string a --from -1", "bad-offset", "--from 0"),
    ("--string a -m string --string b", "bad-algo", "--algo fast"),
    ("--string a -m string --string b --algo KMP", "bad-algo", "--algo fast"),
    ("--string a --string b", "bad-option", None),
    ("--string a --hex-string b", "bad-option", None),
    ("--string GET /index", "bad-option", None),
    ("--string a ! --to 9", "bad-option", None),
    ("--hex-string |0d0a|", "bad-option", None),
    ("--string a -p tcp -j DNAT --to 192.0.2.1", "bad-offset", "--to 65535"),
    ("-j ACCEPT", "bad-option", None),
    ('--string "abc', "bad-line", None),
    ("--string\xa0abc", "bad-line", None),
]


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
