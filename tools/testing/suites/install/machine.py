# SPDX-License-Identifier: GPL-2.0
"""What the guest tests of installing share."""

import functools
import os
import re
import shutil
import subprocess
from pathlib import Path

from guestlib import system
from guestlib.firewall import Firewall
from guestlib.host import TOP
from guestlib.system import CommandError, require_guest, run

require_guest()

VERSION = (TOP / "VERSION").read_text().strip()
RELEASE = os.uname().release
MODULES = Path("/lib/modules", RELEASE)
EXAMPLE = TOP / "tools/package/strmatch-replace.conf"
DPKG = Path("/var/lib/dpkg")
REPLACE = Path("/sys/module/strmatch/parameters/replace")
PREBUILT = Path("/run/home/prebuilt")
BOTH_MODULES = ["strmatch", "strmatch_watch"]
SAVED_SETS = Path("/etc/strmatch/sets")
LAST_GOOD = Path("/etc/strmatch/sets.last-good")
# Linux 5.10 holds only the start of a match against --to.
TO_BOUNDS_START = RELEASE.startswith("5.10.")

os.environ["PATH"] = "/usr/local/sbin:/usr/local/bin:" + os.environ["PATH"]
iptables = Firewall("iptables")


def shell(script, cwd="/"):
    """Run commands as the docs give them; return the status and all that they said."""
    done = subprocess.run(["bash", "-ec", f'sudo() {{ "$@"; }}\n{script}'], cwd=cwd, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    return done.returncode, done.stdout


def succeed(script, cwd="/"):
    status, output = shell(script, cwd)
    if status:
        raise CommandError(script, output)
    return output


def documented(words, page="install.md"):
    """The page's one block of commands or settings that has these words."""
    blocks = re.findall(r"^```\w+\n(.*?)^```", (TOP / "docs" / page).read_text(), re.M | re.S)
    [block] = [block for block in blocks if words in block]
    return block


def recipe(words):
    return documented(words, "recipes.md")


def unload_backends():
    system.unload("strmatch_watch", "strmatch", "ts_bm", "ts_kmp")


def kernel_log():
    """The kernel's messages since the last call."""
    return run("dmesg", "--read-clear", "--notime").splitlines()


@functools.cache
def install_dkms():
    """Install DKMS, out of sight of the host's modules, kernels and package lists."""
    # To read which files the host's packages own would take each dpkg half a minute.
    kept = {file: b"" for file in DPKG.glob("info/*.list")}
    for pattern in ["status", "info/format", "info/strmatch-*.list"]:
        kept.update((file, file.read_bytes()) for file in DPKG.glob(pattern))
    for directory in ["/usr/src", "/boot", "/var/lib/dkms", "/var/lib/apt/lists", str(DPKG),
                      "/etc/apt/apt.conf.d", "/etc/dpkg/dpkg.cfg.d"]:
        os.makedirs(directory, exist_ok=True)
        run("mount", "-t", "tmpfs", "-o", "mode=755", "tmpfs", directory)
    for directory in ["alternatives", "info", "triggers", "updates"]:
        (DPKG / directory).mkdir()
    for file, content in kept.items():
        file.write_bytes(content)
    succeed("dpkg --purge strmatch-dkms strmatch-tools\n"
            'dpkg --force-confnew --force-confmiss --install "$EXTRAS"/dkms_*.deb')


@functools.cache
def set_module_aside():
    """Uninstall the modules that the host built, and keep them for headers that only pretend."""
    PREBUILT.mkdir()
    for module in BOTH_MODULES:
        shutil.move(MODULES / f"updates/{module}.ko", PREBUILT)
    run("depmod")


@functools.cache
def install_program(name):
    """One of those that with-extras has unpacked."""
    root = Path(os.environ["EXTRAS"], name)
    run("cp", "-a", "--remove-destination",
        *(str(root / part) for part in ["etc", "usr"] if (root / part).exists()), "/")


@functools.cache
def install_command():
    """The command that the host built."""
    run("install", "-D", str(TOP / "build/strmatch"), "/usr/local/bin/strmatch")


@functools.cache
def install_boot():
    forget_services()
    install_command()
    run(str(TOP / "tools/package/boot/install"), "/usr/local")


def forget_services():
    """Leave none of the host's units enabled, and none of its rules or sets saved."""
    succeed("rm -rf /etc/systemd/system /var/lib/systemd/deb-systemd-helper-enabled "
            "/etc/iptables /etc/strmatch\n"
            "mkdir -p /etc/systemd/system /etc/iptables")


def traces():
    """Each file that is named after strmatch, or lists it, where an install may write."""
    named = succeed("""
        find /usr/src /var/lib/dkms /lib/modules/ /etc/modprobe.d /etc/systemd -name '*strmatch*'
        shopt -s nullglob
        echo /etc/strmatch* /var/lib/dpkg/info/strmatch* /usr/share/netfilter-*/*/*strmatch \\
            /usr/{,local/}{bin,sbin,share,lib/systemd/system}/strmatch* \\
            /usr/{,local/}share/{doc,man/man?,bash-completion/completions}/strmatch*""")
    listing = [str(file) for file in Path("/lib/modules").glob("*/modules.*")
               if b"strmatch" in file.read_bytes()]
    return named.split() + listing
