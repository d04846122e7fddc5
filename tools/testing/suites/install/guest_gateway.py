# SPDX-License-Identifier: GPL-2.0
"""The recipe that keeps a gateway's list fresh, unedited, against a server in the guest."""

import http.server
import ssl
import threading
import unittest
from pathlib import Path

import booting
import machine
from guestlib.system import run
from machine import SAVED_SETS, documented, shell, succeed, unload_backends
from network import ROUTER, ROUTER6, SERVER, SERVER6, is_answered, is_quic_rejected, resolvable
from payloads import client_hello, query

FILES = {"/usr/local/sbin/update-blocklist": "curl --fail",
         "/etc/systemd/system/update-blocklist.service": "Type=oneshot",
         "/etc/systemd/system/update-blocklist.timer": "[Timer]"}
BLOCKED = ["ads.example", "www.ADS.example"]
OTHERS = ["login.ads.example", "a.login.ads.example", "bads.example", "ads.example.org"]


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


def recipe(words):
    return documented(words, "recipes.md")


def setUpModule():
    machine.install_boot()
    machine.install_program("iptables-persistent")
    start_publisher()
    unittest.addModuleCleanup(succeed, "netfilter-persistent flush; rm -r /etc/strmatch")


class Gateway(unittest.TestCase):
    """The steps run in the order of their names."""

    def assert_blocks(self, blocked, others):
        for server, router in [(SERVER, ROUTER), (SERVER6, ROUTER6)]:
            for resolver in [server, router]:
                self.assertEqual(resolvable(blocked + others, resolver), others)
            for name in blocked + others:
                over_tcp = len(query(name)).to_bytes(2, "big") + query(name)
                for sent, address, port in [(client_hello(name), server, 443),
                                            (over_tcp, server, 53), (over_tcp, router, 53)]:
                    self.assertEqual(is_answered(sent, address, port), name in others,
                                     (name, address, port))

    def test_1_setting_up(self):
        for path, words in FILES.items():
            self.assertIn(f"`{path}`", (machine.TOP / "docs/recipes.md").read_text())
            Path(path).write_text(recipe(words))
        Publisher.response = response(hosts("ads.example", "a.login.ads.example"))
        [timer] = booting.properties("update-blocklist.timer", script=recipe("enable --now"))
        self.assertEqual((timer["ActiveState"], timer["UnitFileState"], timer["Triggers"]),
                         ("active", "enabled", "update-blocklist.service"))
        self.assertNotEqual(timer["NextElapseUSecRealtime"], "")

        succeed("for command in iptables ip6tables; do\n"
                "$command -A FORWARD -m conntrack --ctstate ESTABLISHED -j ACCEPT; done")
        succeed(recipe("-N blocklist"))
        self.assert_blocks(BLOCKED, OTHERS)
        for server, router in [(SERVER, ROUTER), (SERVER6, ROUTER6)]:
            self.assertEqual((is_quic_rejected(server), is_quic_rejected(router)), (True, False))

    def test_2_bad_download_leaves_the_old_list(self):
        before = run("strmatch", "set", "save")
        new = hosts("new.example")
        for what, bad, cause in [
            ("empty", response(""), "is empty"),
            ("cut in the last line", response(new + "0.0.0.0 com"), "ends within a line"),
            ("cut at a line's end", response(new[:new.index("0.0.0.0 host80.")]), "--min-size"),
            ("cut on the way", response(new + "# end\n")[:-6], "curl: ("),
            ("failed", response(new, "503 Service Unavailable"), "curl: (22)"),
            ("error page", response("<html>\n" + "<p>Try again later</p>\n" * 9), "HTML"),
        ]:
            with self.subTest(what):
                Publisher.response = bad
                status, output = shell("update-blocklist")
                self.assertNotEqual(status, 0, output)
                self.assertIn(cause, output)
                self.assertEqual((run("strmatch", "set", "save"), SAVED_SETS.read_text()),
                                 (before, before))
        self.assert_blocks(["ads.example"], ["new.example"])

    def test_3_new_list_is_in_force_now_and_after_a_boot(self):
        Publisher.response = response(hosts("new.example", "a..typo"))
        succeed("update-blocklist")
        self.assert_blocks(["new.example"], ["ads.example"])

        succeed("netfilter-persistent flush")
        unload_backends()
        succeed("netfilter-persistent start")
        self.assert_blocks(["new.example"], ["ads.example"])
