# SPDX-License-Identifier: GPL-2.0
"""The module compiles cleanly with either compiler, for 64-bit and 32-bit kernels."""

import os
import re

from guestlib.host import TOP, HostCase, path_from

ARM64 = "ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-"
ARM = "ARCH=arm", "CROSS_COMPILE=arm-linux-gnueabihf-"
MIPS = "ARCH=mips", "CROSS_COMPILE=mips-linux-gnu-"
# Besides arch/, the parts of the kernel that the module may call.
EXPORTERS = "lib", "kernel", "mm", "net/core", "net/netlink", "fs/sysfs", "drivers/char/random.c"
WATCH_EXPORTERS = "net/netfilter", "net/ipv4", "net/ipv6"
# modpost supplies the first, and macros paste the others' names together.
UNLISTED_EXPORT = re.compile(r"__this_module|generic_atomic64_\w+|param_(set|ops)_\w+")


class Compilers(HostCase):
    def setUp(self):
        super().setUp()
        script = '. tools/setup/lib.sh; . tools/guest/sources.sh; link_sources "$0"'
        self.succeeds("bash", "-c", script, self.scratch)

    def compile(self, headers, arguments, target):
        return self.succeeds("make", "-s", f"-j{os.cpu_count()}", "-C", headers, *arguments,
                             f"M={self.scratch}", "W=1", "KCFLAGS=-g0 -Wframe-larger-than=1023",
                             target)

    def symbols(self, option, target="strmatch.o"):
        return set(self.succeeds("llvm-nm", "-j", option, self.scratch / target).split())

    def check(self, headers, arguments, filters, watches=True):
        """No warning, also none for a stack frame of 1 KiB, and these vector filters."""
        self.assertEqual(self.compile(headers, arguments, "strmatch.o"), "")
        # So that holds for every source, but those for another CPU's vectors.
        sources = {*self.scratch.glob("algos/**/*.c"), *self.scratch.glob("kernel/**/*.c")}
        if watches:
            self.assertEqual(self.compile(headers, arguments, "strmatch_watch.o"), "")
        else:
            sources = {file for file in sources if file.parent.name not in ("watch", "hello")}
        foreign = tuple({"avx2", "avx512", "neon"} - set(filters))
        self.assertEqual({file for file in sources if not file.with_suffix(".o").exists()},
                         {file for file in sources if file.stem.endswith(foreign)})
        self.assertEqual({name for name in self.symbols("--defined-only")
                          if re.fullmatch(r"sm_filter_\w+", name)},
                         {f"sm_filter_{name}" for name in ("by_probes", *filters)})

        (self.scratch / "strmatch_canary.c").symlink_to(TOP / "tools/testing/suites/build/canary.c")
        self.assertIn("frame-larger-than", self.compile(headers, arguments, "strmatch_canary.o"))

    def check_prepared(self, name, arguments, filters=()):
        self.check(path_from("tools/guest/headers", name, *arguments), arguments, filters)

    def check_32_bit(self, arch, arguments):
        """The kernel has none of libgcc's helpers for 64-bit division."""
        def exports(*parts):
            return set(self.succeeds("grep", "-rhoP", "--include=*.[cS]",
                                     r"EXPORT_(PER_CPU_)?SYMBOL\w*\(\K\w+", *parts,
                                     cwd=path_from("tools/setup/kernel-source")).split())

        def unknown(target):
            return {name for name in self.symbols("--undefined-only", target) - known
                    if not UNLISTED_EXPORT.fullmatch(name)}

        self.check_prepared(arch, arguments)
        known = exports(f"arch/{arch}", *EXPORTERS)
        self.assertIn("textsearch_register", self.symbols("--undefined-only"))
        self.assertEqual(unknown("strmatch.o"), set())
        self.assertEqual(unknown("strmatch_watch.o") - exports(*WATCH_EXPORTERS), set())
        [helper] = unknown("strmatch_canary.o")
        self.assertIn("div", helper)

    def test_gcc_x86_64(self):
        kernel = path_from("tools/guest/kernel", "6.12", GUEST_ARCH="x86_64")
        self.check(kernel / "build", (), ["avx2", "avx512"])

    def test_gcc_arm64(self):
        kernel = path_from("tools/guest/kernel", "debug", GUEST_ARCH="arm64")
        self.check(kernel / "build", ARM64, ["neon"], watches=False)  # it has no conntrack

    def test_clang_x86_64(self):
        self.check_prepared("clang-x86_64", ("ARCH=x86_64", "LLVM=1"), ["avx2", "avx512"])

    def test_clang_arm64(self):
        self.check_prepared("clang-arm64", ("ARCH=arm64", "LLVM=1"), ["neon"])

    def test_arm(self):
        self.check_32_bit("arm", ARM)

    def test_mips(self):
        self.check_32_bit("mips", MIPS)
