# SPDX-License-Identifier: GPL-2.0
"""Boot systemd in a guest. What was enabled starts as in any boot; the host's units do not."""

import os
from pathlib import Path

import machine
from guestlib.system import run
from machine import succeed

UNITS = Path("/etc/systemd/system")
SCRIPT, REPORT = Path("/run/last.sh"), Path("/run/report")
LAST_UNIT = f"""
[Unit]
DefaultDependencies=no
Wants={{enabled}}
After={{enabled}}
SuccessAction=exit-force
FailureAction=exit-force

[Service]
Type=oneshot
ExecStart=bash -e {SCRIPT}
StandardOutput=truncate:{REPORT}
"""


def boot(script):
    """Run a script once all has started, and shut down. Return what it printed."""
    machine.install_program("systemd")
    # With no machine ID, systemd would take this for a first boot and enable every unit.
    Path("/etc/machine-id").write_text("1" * 32 + "\n")
    enabled = " ".join(os.listdir(UNITS / "multi-user.target.wants"))
    (UNITS / "last.service").write_text(LAST_UNIT.format(enabled=enabled))
    SCRIPT.write_text(f'sudo() {{ "$@"; }}\n{script}\necho -n finished\n')
    succeed("rm -rf /lib/systemd/system/sysinit.target.wants")
    run("unshare", "--pid", "--fork", "--mount-proc", "env", "container=other",
        "SYSTEMD_GENERATOR_PATH=/run/none", "/lib/systemd/systemd", "--unit=last.service")
    # By this, programs tell whether systemd runs.
    succeed("rm -rf /run/systemd")
    report = REPORT.read_text()
    assert report.endswith("finished"), report
    return report.removesuffix("finished")


def properties(*units, script=""):
    """Those of each unit, after a boot and a script."""
    report = boot(f"{script}\necho ==\nsystemctl show {' '.join(units)}")
    return [dict(line.split("=", 1) for line in unit.splitlines())
            for unit in report.rpartition("==\n")[2].split("\n\n")]
