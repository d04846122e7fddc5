# SPDX-License-Identifier: GPL-2.0
"""What a real TLS client sends, for the tests of the recipes."""

import contextlib
import ssl


def client_hello(name):
    sent = ssl.MemoryBIO()
    client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).wrap_bio(ssl.MemoryBIO(), sent, False, name)
    with contextlib.suppress(ssl.SSLWantReadError):
        client.do_handshake()
    return sent.read()
