# SPDX-License-Identifier: GPL-2.0
"""make, make install and make clean, in a copy of the checkout."""

import os
import re
import shutil

from guestlib.host import TOP, HostCase, path_from


class Build(HostCase):
    def setUp(self):
        super().setUp()
        self.copy = self.scratch / "strmatch"
        shutil.copytree(TOP, self.copy, ignore=shutil.ignore_patterns(".git", "build"))
        self.make("clean")

    def make(self, *arguments):
        return self.succeeds("make", f"-j{os.cpu_count()}", *arguments, cwd=self.copy)

    def refuses(self, kdir, message):
        self.fails(message, "make", f"KDIR={kdir}", cwd=self.copy)

    def build_install_clean(self, name):
        sources = set(self.copy.rglob("*"))
        kernel = path_from("tools/guest/kernel", name)
        output = self.make(f"KDIR={kernel}/build", "W=1", "KCFLAGS=-g0")
        self.assertIn("strmatch_main.o", output)
        self.assertNotRegex(output, "(?i)warning")
        self.assertTrue((self.copy / "strmatch.ko").exists())

        # With no KDIR, it is installed for the kernel that it was built for.
        output = self.make("install-module", f"DESTDIR={self.scratch}/stage")
        self.assertNotIn("CC [M]", output)
        [module] = self.scratch.glob("stage/lib/modules/*/*/strmatch.ko*")
        self.assertTrue(module.parts[-3].startswith(f"{name}."), module)

        self.make("clean")
        self.assertEqual(set(self.copy.rglob("*")), sources)

    def test_6_1(self):
        self.build_install_clean("6.1")

    def test_6_12(self):
        self.build_install_clean("6.12")

    def test_missing_headers(self):
        self.refuses(self.scratch / "absent", "no such directory")
        self.refuses(self.scratch, "holds no configured kernel headers")

    def test_kernel_without_textsearch(self):
        config = self.scratch / "include/config/auto.conf"
        config.parent.mkdir(parents=True)
        config.write_text("CONFIG_MODULES=y\n")
        self.refuses(self.scratch, "set CONFIG_NETFILTER_XT_MATCH_STRING=m")

    def test_help(self):
        main, every = (re.findall(r"(?m)^  (\S+)", self.make(goal))
                       for goal in ("help", "help-all"))
        self.assertLessEqual({"module", "install", "clean", "demo", "test", "lint"}, set(main))
        self.assertLessEqual(len(main), 20)
        self.assertLess(main.index("install"), main.index("test"))
        makefiles = "".join(file.read_text()
                            for file in [self.copy / "Makefile", *self.copy.rglob("*.mk")])
        self.assertCountEqual(every, re.findall(r"(?m)^([\w-]+):.*## ", makefiles))

    def add_layers(self, text):
        (self.copy / "tools/testing/kunit/extra.mk").write_text(text)

    def test_arch_chooses_the_layers(self):
        self.add_layers(
            "one:; @echo 1 passed, 0 failed\n"
            "two:; @echo 2 passed, 0 failed\n"
        )
        layers = "TEST_LAYERS=one", "ARM64_LAYERS=two"
        self.assertIn("\n1 passed, 0 failed\n", self.make("test", "ARCH=x86_64", *layers))
        self.assertIn("\n2 passed, 0 failed\n", self.make("test", "ARCH=arm64", *layers))
        self.fails("no tests for ARCH=vax", "make", "test", "ARCH=vax", *layers, cwd=self.copy)

    def test_layer_that_breaks_off_or_runs_nothing_fails(self):
        self.add_layers(
            "good:; @echo 2 passed, 0 failed\n"
            "bad:; @echo 1 passed, 3 failed; false\n"
            "empty:; @echo 0 passed, 0 failed\n"
            "silent:; @true\n"
            "broken:; @echo 1 passed, 0 failed; false\n"
        )
        self.assertTrue(self.make("test", "TEST_LAYERS=good").endswith("\n2 passed, 0 failed\n"))
        self.fails("\n4 passed, 6 failed\n", "make", "test",
                   "TEST_LAYERS=good bad empty silent broken", cwd=self.copy)

    def test_failures_are_repeated_after_the_last_layer(self):
        self.add_layers(
            "early:; @echo 'FAIL: test_x'; echo why; seq 500; echo 1 passed, 1 failed; false\n"
            "broken:; @echo no compiler; false\n"
            "late:; @seq 500; echo 2 passed, 0 failed\n"
        )
        output = self.fails("\n3 passed, 2 failed\n", "make", "test", "TEST_JOBS=1",
                            "TEST_LAYERS=early broken late", cwd=self.copy)
        end = output.split("late: 2 passed, 0 failed\n")[1]
        self.assertIn("early failed. From build/log/early.log:\n  FAIL: test_x\n  why\n", end)
        self.assertIn("broken failed. From build/log/broken.log:\n  no compiler\n", end)
        self.assertNotIn("late failed", end)
        self.assertLess(end.count("\n"), 100)

    def test_layers_run_side_by_side_after_one_build(self):
        meet = "touch $@.up; timeout 300 sh -c 'until [ -e {}.up ]; do sleep 0.1; done'"
        self.add_layers(
            "shared:; @echo built >>count; sleep 1; touch $@\n"
            f"one: shared; @{meet.format('two')} && echo 1 passed, 0 failed\n"
            f"two: shared; @{meet.format('one')} && echo 2 passed, 0 failed\n"
        )
        output = self.succeeds("make", "test", "TEST_LAYERS=one two", cwd=self.copy)
        self.assertRegex(output, r"\ntwo +2 +0 +\d+\n")
        self.assertTrue(output.endswith("\n3 passed, 0 failed\n"), output)
        self.assertEqual((self.copy / "count").read_text(), "built\n")

    def test_failed_build_fails_and_spares_the_other_layers(self):
        self.add_layers(
            "good:; @echo 2 passed, 0 failed\n"
            "stale: deb; @echo 1 passed, 0 failed\n"
        )
        (self.copy / "tools/package/deb").write_text("#!/bin/sh\nexit 1\n")
        self.fails("\n3 passed, 1 failed\n", "make", "test", "TEST_LAYERS=good stale",
                   cwd=self.copy)
