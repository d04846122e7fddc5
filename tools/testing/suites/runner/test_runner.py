# SPDX-License-Identifier: GPL-2.0
"""A guest that goes wrong must never look like one that passed."""

from guestlib.host import TOP, HostCase, call


class Runner(HostCase):
    def guest(self, script, *options):
        return [TOP / "tools/guest/run", "--no-module", "--log", self.scratch / "log",
                *options, "debug", "sh", "-ec", script]

    def test_output_status_and_writes(self):
        share = self.scratch / "it's shared"
        share.mkdir()
        script = 'echo "$(nproc) CPUs," $(ls /sys/class/net); touch lost; cd it*; >kept; exit 7'
        done = call(*self.guest(script, "--share", share), cwd=self.scratch)
        self.assertEqual(done.returncode, 7, done.stdout)
        self.assertIn("2 CPUs, lo\n", done.stdout)
        self.assertTrue((share / "kept").exists())
        self.assertFalse((self.scratch / "lost").exists())

    def test_kernel_warning(self):
        self.fails("kernel warned", *self.guest("echo '<4>WARNING: from a test' >/dev/kmsg"))

    def test_only_a_crash_before_the_job_is_tried_again(self):
        script = "echo ran; echo '<4>Oops: int3: 0000 [#1]' >/dev/kmsg"
        done = call(*self.guest(script))
        self.assertNotEqual(done.returncode, 0)
        self.assertEqual(done.stdout.splitlines().count("ran"), 1)

        log = self.scratch / "log"
        log.write_text(log.read_text(errors="replace").replace("guest: started", ""))
        self.succeeds("bash", "-c", '. tools/guest/judge.sh; died_booting "$0"', log)

    def test_early_power_off(self):
        self.fails("stopped before its command had finished", *self.guest("busybox poweroff -f"))

    def test_time_limit(self):
        self.fails("did not finish in 2 seconds", *self.guest("sleep 100", "--timeout", "2"))


class Ktap(HostCase):
    WHOLE = ["KTAP version 1", "1..1", "    KTAP version 1", "    # Subtest: suite", "    1..2",
             "    ok 1 first", "    ok 2 second", "ok 1 suite"]

    def read(self, lines):
        log = self.scratch / "log"
        log.write_text("".join(f"[    1.000000] {line}\r\n" for line in ["booting", *lines]))
        done = call("sh", "-c", 'tools/testing/kunit/read-ktap <"$0"', log)
        return done.returncode == 0, done.stdout.splitlines()[-1]

    def test_pass(self):
        self.assertEqual(self.read(self.WHOLE), (True, "2 passed, 0 failed"))

    def test_reads_to_the_end(self):
        script = '{ printf "%s\\n" "$@"; seq 100000; } | tools/testing/kunit/read-ktap'
        self.succeeds("bash", "-o", "pipefail", "-c", script, "bash", *self.WHOLE)

    def test_failed_case(self):
        lines = [*self.WHOLE[:-2], "    not ok 2 second", "not ok 1 suite"]
        self.assertEqual(self.read(lines), (False, "1 passed, 1 failed"))

    def test_cut_short_or_empty(self):
        logs = [self.WHOLE[:length] for length in range(len(self.WHOLE))]
        for lines in [*logs, ["KTAP version 1", "1..0"]]:
            with self.subTest(lines):
                self.assertFalse(self.read(lines)[0])

    def test_failed_suite_of_passing_cases(self):
        self.assertFalse(self.read([*self.WHOLE[:-1], "not ok 1 suite"])[0])
