# SPDX-License-Identifier: GPL-2.0
"""From installing to removing, by the commands of docs/install.md.

To compile under emulation takes many minutes, and test_packages.py shows that the sources
for DKMS compile. So the headers here are real but for their Makefile, which sees that DKMS
hands it the right sources, and copies the modules that the host built from them.
"""

import os
import socket
import time
from pathlib import Path

import fwsnort
import machine
from guestlib.packets import IPV4
from guestlib.system import CommandError, is_loaded, run
from guestlib.tap import Tap
from machine import (MODULES, PREBUILT, RELEASE, TOP, VERSION, documented, iptables, succeed,
                     unload_backends)

WORK = Path("/run/home/strmatch")
HEADERS_MAKEFILE = f"""
all:
\tcd {TOP} && sha1sum Kbuild VERSION strmatch*.h strmatch_main.c \\
\t\t$$(find algos kernel -name '*.[ch]') | (cd $(M) && sha1sum --check --quiet)
\tcp {PREBUILT}/*.ko $(M)
clean:
"""


def install_headers():
    headers = MODULES / "build"
    headers.mkdir()
    for name in [".config", "include", "scripts"]:
        (headers / name).symlink_to(Path(os.environ["HEADERS"], name))
    (headers / "Makefile").write_text(HEADERS_MAKEFILE)


class Newcomer:
    """The steps run in the order of their names. A subclass says how to install."""

    @classmethod
    def setUpClass(cls):
        start = time.monotonic()
        machine.install_dkms()
        machine.forget_services()
        for program in ["fwsnort", "iptables-persistent", "systemd"]:
            machine.install_program(program)
        machine.set_module_aside()
        install_headers()
        cls.install()
        print(f"Installing took {time.monotonic() - start:.0f} s")

    def setUp(self):
        self.addCleanup(unload_backends)
        self.addCleanup(iptables.load, [])

    def test_1_dkms_has_built_and_signed_this_version(self):
        self.assertEqual(run("dkms", "status"),
                         f"strmatch/{VERSION}, {RELEASE}, x86_64: installed\n")
        for field, value in [("filename", f"{MODULES}/updates/dkms/{{}}.ko"),
                             ("version", VERSION), ("signer", "DKMS module signing key")]:
            self.assertEqual(run("modinfo", "-F", field, *machine.BOTH_MODULES).splitlines(),
                             [value.format(module) for module in machine.BOTH_MODULES])

    def test_2_rule_loads_the_module_and_drops_a_packet(self):
        self.assertFalse(is_loaded("strmatch"))
        succeed(documented("iptables -A INPUT"))
        self.assertEqual(list(filter(is_loaded, machine.BOTH_MODULES)), ["strmatch"])
        with Tap() as tap, socket.socket(type=socket.SOCK_DGRAM) as server:
            server.bind(("", 5060))
            server.settimeout(60)
            tap.send(IPV4.udp(b"User-Agent: friendly-scanner"))
            tap.send(IPV4.udp(b"User-Agent: a telephone"))
            self.assertEqual(server.recv(100), b"User-Agent: a telephone")
        self.assertEqual(iptables.counters(), [1])

    def count(self, rules, module):
        iptables.restore(rules)
        self.assertEqual(list(filter(is_loaded, ["strmatch", "ts_bm", "ts_kmp"])), [module])
        return fwsnort.replay()

    def test_3_unedited_fwsnort_rules_count_as_kmp_does(self):
        rules = fwsnort.translate()
        self.assertEqual(rules.count("--algo bm"), 6, rules)
        self.assertEqual(self.count(rules.replace("--algo bm", "--algo kmp"), "ts_kmp"),
                         fwsnort.ALL_MATCHES)
        iptables.load([])
        unload_backends()

        self.enable_replace()
        self.assertEqual(self.count(rules, "strmatch"), fwsnort.ALL_MATCHES)

        self.save_for_the_next_boot()

    def save_for_the_next_boot(self):
        """The guest has no disk: this is what its next boot will find."""
        run("strmatch", "set", "load", "ads", "--as", "dns", "-", stdin="ads.example\n")
        succeed("""
            strmatch watch add names --udp 53 --mask 0xf00 ads
            strmatch watch add web --hello --tcp 443 --mask 0xf00 ads
            ip6tables -A INPUT -m mark --mark 0x400/0xf00
            ip6tables -A INPUT -m string --algo set --icase --string ads -j DROP""")
        succeed(documented("netfilter-persistent save"))
        succeed("ip6tables -F INPUT")
        installed = [file for file in machine.traces() if not file.startswith(("/var", "/usr/src"))]
        succeed(f'tar -cPf "$SHARE/disk.tar" /etc/iptables {MODULES}/modules.* '
                + " ".join(installed))
        succeed(documented("strmatch-persistent flush"))

    def test_4_removal_leaves_nothing(self):
        self.assertNotEqual(machine.traces(), [])
        run("modprobe", "-a", *machine.BOTH_MODULES)
        succeed(documented("rm -f /etc/modprobe.d"))
        self.assertEqual(list(filter(is_loaded, machine.BOTH_MODULES)), [])
        self.remove()
        self.assertEqual(machine.traces(), [])
        self.assertEqual(run("dkms", "status"), "")
        with self.assertRaises(CommandError):
            succeed(documented("iptables -A INPUT"))
        iptables.load(["-m string --algo bm --string a"])
        self.assertTrue(is_loaded("ts_bm"))
