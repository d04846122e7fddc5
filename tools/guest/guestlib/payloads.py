# SPDX-License-Identifier: GPL-2.0
"""DNS queries and ClientHellos, byte by byte."""


def vector(width: int, data: bytes) -> bytes:
    return len(data).to_bytes(width, "big") + data


def labels(name: str) -> bytes:
    return b"".join(vector(1, label) for label in name.encode().split(b".")) + b"\0"


def query(name: str) -> bytes:
    return b"\x12\x34\1\0\0\1" + bytes(6) + labels(name) + b"\0\1\0\1"


def extension(kind: int, data: bytes) -> bytes:
    return kind.to_bytes(2, "big") + vector(2, data)


def server_name(name: bytes) -> bytes:
    return extension(0, vector(2, b"\0" + vector(2, name)))


def client_hello(name: bytes, before: bytes = b"", after: bytes = b"",
                 record: int = 16384) -> bytes:
    """With these extensions around the name, in records of at most this size."""
    body = (b"\3\3" + bytes(32) + vector(1, b"") + vector(2, b"\x13\1") + vector(1, b"\0") +
            vector(2, before + (server_name(name) if name else b"") + after))
    message = b"\1" + vector(3, body)
    return b"".join(b"\x16\3\1" + vector(2, message[at:at + record])
                    for at in range(0, len(message), record))
