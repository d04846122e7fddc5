# SPDX-License-Identifier: GPL-2.0
"""The files of the recipe that keeps a gateway's list fresh, and a server for them to ask."""

import http.server
import ssl
import threading
import unittest
from pathlib import Path

from machine import TOP, recipe, succeed

FILES = {"/usr/local/sbin/update-blocklist": "curl --fail",
         "/etc/systemd/system/update-blocklist.service": "Type=oneshot",
         "/etc/systemd/system/update-blocklist.timer": "[Timer]"}
WITHOUT_SYSTEMD = 'systemctl() { [ "$1" != start ] || update-blocklist; }\n'


def hosts(*names):
    return "".join(f"0.0.0.0 {name}\n"
                   for name in [*names, *(f"host{n}.example" for n in range(100))])


def response(body, status="200 OK"):
    return f"HTTP/1.0 {status}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()


class Publisher(http.server.BaseHTTPRequestHandler):
    response = b""

    def do_GET(self):
        self.wfile.write(self.response)


def start_publisher():
    """As lists.example, with the only certificate that the guest trusts."""
    trusted = "/etc/ssl/certs/ca-certificates.crt"
    succeed(f"""
        echo 127.0.0.1 localhost lists.example >/etc/hosts
        mkdir -p /etc/ssl/certs
        openssl req -x509 -newkey ed25519 -nodes -subj /CN=lists.example \\
            -keyout /run/key.pem -out {trusted}""")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(trusted, "/run/key.pem")
    server = http.server.HTTPServer(("127.0.0.1", 443), Publisher)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    unittest.addModuleCleanup(server.server_close)
    unittest.addModuleCleanup(server.shutdown)


def prepare():
    """Save the files unedited and publish a list. Return the commands that fetch it first."""
    for path, words in FILES.items():
        assert f"`{path}`" in (TOP / "docs/recipes.md").read_text(), path
        Path(path).write_text(recipe(words))
    start_publisher()
    Publisher.response = response(hosts("ads.example", "a.login.ads.example"))
    return recipe("enable --now")
