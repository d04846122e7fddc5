# SPDX-License-Identifier: GPL-2.0
"""On a system that is not Debian, the guest's kernel comes from that system's own packages.

The archives are mocks, laid out as Ubuntu's and Debian's are. Nothing in them boots.
"""

import hashlib
import subprocess

from guestlib.host import HostCase, call

# The script stock.sh, as it runs where /etc/os-release names another system.
FETCH = """
    . tools/setup/lib.sh; . tools/setup/apt.sh; . tools/guest/stock.sh
    debian_release() { :; }
    stock_kernel "$0"
"""


def image_files(release, modules):
    return {f"{modules}/{release}/modules.{name}": b""
            for name in ["order", "builtin", "builtin.modinfo"]}


class OtherSystems(HostCase):
    def setUp(self):
        super().setUp()
        self.archive = self.scratch / "archive"
        self.archive.mkdir()
        self.index = []

    def add(self, name, relations="", files={}):
        root = self.scratch / "trees" / name
        control = (f"Package: {name}\nVersion: 1\nArchitecture: all\nMaintainer: none\n"
                   f"Description: a mock\n{relations}\n").replace("\n\n", "\n")
        for path, content in {"DEBIAN/control": control.encode(), **files}.items():
            (root / path).parent.mkdir(mode=0o755, parents=True, exist_ok=True)
            (root / path).write_bytes(content)
        deb = self.archive / f"{name}.deb"
        self.succeeds("dpkg-deb", "--root-owner-group", "--build", root, deb)
        data = deb.read_bytes()
        self.index.append(f"{control}Filename: ./{deb.name}\nSize: {len(data)}\n"
                          f"SHA256: {hashlib.sha256(data).hexdigest()}\n")

    def fetch(self, kernel):
        (self.archive / "Packages").write_text("\n".join(self.index))
        (self.scratch / "sources.list").write_text(f"deb [trusted=yes] copy:{self.archive} ./\n")
        (self.scratch / "empty").mkdir()
        (self.scratch / "apt.conf").write_text(f"""
            Dir::Etc::SourceList "{self.scratch}/sources.list";
            Dir::Etc::SourceParts "{self.scratch}/empty";
            Dir::State::status "/dev/null";
        """)
        return call("env", f"APT_CONFIG={self.scratch}/apt.conf", f"XDG_CACHE_HOME={self.scratch}",
                    "bash", "-c", FETCH, kernel)

    def fetch_native(self):
        done = self.fetch("native")
        self.assertEqual(done.returncode, 0, done.stdout)
        root = self.scratch / "strmatch/stock-native"
        self.assertEqual(done.stdout.splitlines()[-1], str(root))
        return root

    def test_ubuntu(self):
        version, release = "6.8.0-31", "6.8.0-31-generic"
        modules = f"lib/modules/{release}/kernel"
        packed = subprocess.check_output(["zstd", "-c"], input=b"a module")
        self.add("linux-image-generic",
                 f"Depends: linux-image-{release}, linux-modules-extra-{release}, linux-firmware")
        self.add("linux-firmware", files={"lib/firmware/large": b""})
        self.add(f"linux-image-{release}", f"Depends: kmod, linux-base, linux-modules-{release}",
                 {f"boot/vmlinuz-{release}": b"the image"})
        self.add(f"linux-modules-{release}", files={
            **image_files(release, "lib/modules"), f"{modules}/lib/ts_kmp.ko.zst": packed})
        self.add(f"linux-modules-extra-{release}", files={f"{modules}/fs/9p/9p.ko.zst": packed})
        self.add(f"linux-headers-{release}", f"Depends: linux-headers-{version}, libc6",
                 {f"usr/src/linux-headers-{release}/Makefile": b"its own"})
        self.add(f"linux-headers-{version}",
                 files={f"usr/src/linux-headers-{version}/Kbuild": b"common"})

        root = self.fetch_native()
        expected = {"image": "the image", "build/Makefile": "its own",
                    f"build/../linux-headers-{version}/Kbuild": "common",
                    "modules/kernel/lib/ts_kmp.ko": "a module",
                    "modules/kernel/fs/9p/9p.ko": "a module"}
        self.assertEqual({path: (root / path).read_text() for path in expected}, expected)
        self.assertFalse((root / "lib/firmware").exists())

    def test_a_system_that_derives_from_debian(self):
        release = "6.12.9-amd64"
        self.add("linux-image-amd64",
                 f"Depends: linux-image-{release}\nProvides: linux-image-generic")
        self.add(f"linux-image-{release}", files={
            **image_files(release, "usr/lib/modules"), f"boot/vmlinuz-{release}": b"the image",
            f"usr/lib/modules/{release}/kernel/lib/ts_kmp.ko": b"a module"})
        self.add(f"linux-headers-{release}", "Depends: linux-headers-6.12.9-common", {
            f"usr/src/linux-headers-{release}/Makefile":
                b"include /usr/src/linux-headers-6.12.9-common/Makefile"})
        self.add("linux-headers-6.12.9-common")

        root = self.fetch_native()
        self.assertEqual((root / "image").read_text(), "the image")
        self.assertEqual((root / "build/Makefile").read_text(),
                         f"include {root}/usr/src/linux-headers-6.12.9-common/Makefile")

    def test_with_no_kernel_the_error_names_the_packages(self):
        self.add("linux-firmware")
        done = self.fetch("rt")
        self.assertEqual(done.returncode, 1, done.stdout)
        self.assertIn("no kernel by the name of: linux-image-rt-amd64 linux-image-realtime",
                      done.stdout)
        self.assertFalse((self.scratch / "strmatch/stock-rt/.complete").exists())
