# SPDX-License-Identifier: GPL-2.0
"""What the guest tests of installing share."""

import os
import re
import shutil
import subprocess
import time
from pathlib import Path

from guestlib.firewall import Firewall
from guestlib.system import CommandError, is_loaded, require_guest, run

require_guest()

TOP = Path(__file__).resolve().parents[4]
VERSION = (TOP / "VERSION").read_text().strip()
RELEASE = os.uname().release
MODULES = Path("/lib/modules", RELEASE)
EXAMPLE = TOP / "tools/package/strmatch-replace.conf"
DPKG = Path("/var/lib/dpkg")
REPLACE = Path("/sys/module/strmatch/parameters/replace")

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
    """The page's one block of shell commands that has these words."""
    blocks = re.findall(r"^```sh\n(.*?)^```", (TOP / "docs" / page).read_text(), re.M | re.S)
    [block] = [block for block in blocks if words in block]
    return block


def unload(*modules):
    """nf_tables frees a deleted rule from a work queue, so the last user may linger."""
    deadline = time.monotonic() + 30
    for module in modules or ("strmatch", "ts_bm", "ts_kmp"):
        while is_loaded(module):
            try:
                run("rmmod", module)
            except CommandError:
                if time.monotonic() > deadline:
                    raise


def kernel_log():
    """The kernel's messages since the last call."""
    return run("dmesg", "--read-clear", "--notime").splitlines()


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


def install_headers():
    (MODULES / "build").unlink(missing_ok=True)
    (MODULES / "build").symlink_to(Path(os.environ["HEADERS"]).resolve())


def install_firewall_tools():
    for directory in ["etc", "usr"]:
        shutil.copytree(Path(os.environ["EXTRAS"], "root", directory), f"/{directory}",
                        dirs_exist_ok=True, ignore=shutil.ignore_patterns("doc", "man"))


def traces():
    """Each file that is named after strmatch, or lists it, where an install may write."""
    named = succeed("""
        find /usr/src /var/lib/dkms /lib/modules/ /etc/modprobe.d -name '*strmatch*'
        shopt -s nullglob
        echo /usr/bin/strmatch* /var/lib/dpkg/info/strmatch* \\
            /usr/share/{doc,man/man1,bash-completion/completions}/strmatch*""")
    listing = [str(file) for file in Path("/lib/modules").glob("*/modules.*")
               if b"strmatch" in file.read_bytes()]
    return named.split() + listing
