# SPDX-License-Identifier: GPL-2.0
"""A guest that goes wrong must never look like one that passed."""

from host import TOP, HostCase, call


class Runner(HostCase):
    def guest(self, script, *options):
        return [TOP / "tools/vm/run", "--no-module", "--log", self.scratch / "log", *options,
                "debug", "sh", "-ec", script]

    def test_output_status_and_writes(self):
        share = self.scratch / "it's shared"
        share.mkdir()
        script = 'echo "$(nproc) CPUs," $(ls /sys/class/net); touch lost it*/kept; exit 7'
        done = call(*self.guest(script, "--share", share), cwd=self.scratch)
        self.assertEqual(done.returncode, 7, done.stdout)
        self.assertIn("2 CPUs, lo\n", done.stdout)
        self.assertTrue((share / "kept").exists())
        self.assertFalse((self.scratch / "lost").exists())

    def test_kernel_warning(self):
        self.fails("kernel warned", *self.guest("echo '<4>WARNING: from a test' >/dev/kmsg"))

    def test_early_power_off(self):
        self.fails("stopped before its command had finished", *self.guest("busybox poweroff -f"))

    def test_time_limit(self):
        self.fails("did not finish in 2 seconds", *self.guest("sleep 100", "--timeout", "2"))
