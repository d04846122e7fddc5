# SPDX-License-Identifier: GPL-2.0
"""What clients send, for the tests of the recipes."""

import contextlib
import ssl


def query(name):
    labels = b"".join(bytes([len(label)]) + label for label in name.encode().split(b"."))
    return b"\x12\x34\1\0\0\1" + bytes(6) + labels + b"\0\0\1\0\1"


def client_hello(name):
    sent = ssl.MemoryBIO()
    client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).wrap_bio(ssl.MemoryBIO(), sent, False, name)
    with contextlib.suppress(ssl.SSLWantReadError):
        client.do_handshake()
    return sent.read()
