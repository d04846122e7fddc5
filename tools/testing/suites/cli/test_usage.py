# SPDX-License-Identifier: GPL-2.0
"""Help, errors, limits, and what is installed."""
import os
import re
import subprocess

from support import TOP, CommandTest

COMMANDS = "find", "locate", "absent", "check", "suggest", "optimize"
VERBS = "load", "add", "del", "test", "list", "destroy", "save", "restore"
WATCH_VERBS = "add", "del", "list", "monitor"


def complete(*words):
    script = '. "$0"; COMP_WORDS=(strmatch "$@"); COMP_CWORD=$#; _strmatch; echo "${COMPREPLY[@]}"'
    return set(subprocess.check_output(
        ["bash", "-c", script, TOP / "tools/cli/completion.bash", *words], text=True).split())


class Usage(CommandTest):
    def test_version(self):
        for args in ["--version"], ["find", "--version"]:
            self.assertEqual(self.run_command(*args), "strmatch " + (TOP / "VERSION").read_text())

    def test_help_manual_and_completion_agree(self):
        for command in [*COMMANDS, *(f"set {verb}" for verb in VERBS),
                        *(f"watch {verb}" for verb in WATCH_VERBS)]:
            *group, _ = words = command.split()
            page = TOP / f"tools/cli/strmatch-{words[0]}.1"
            page = page if page.exists() else page.with_name("strmatch.1")
            manual = page.read_text().replace("\\-", "-")
            self.assertIn(f"\n  {words[-1]} ", self.run_command(*group, "--help"))
            text = self.run_command(*words, "--help")
            self.assertIn(f"strmatch {command} ", text.split("\nExample")[1])
            options = set(re.findall(r"^  (--[a-z-]+)", text, re.M))
            self.assertEqual(complete(*words, "--"), options | {"--help", "--version"}, command)
            for option in options:
                self.assertIn(option, manual, command)

    def test_another_commands_option_spoils_no_abbreviation(self):
        self.assertEqual(self.lines("find", "--cou", "--s", "a", stdin=b"aa"), ["2"])
        self.refused("'--co' is ambiguous; possibilities: '--count' '--context'", "find", "--co")
        self.refused("find takes no --counters", "find", "--counters")

    def test_an_unknown_option_stays_text(self):
        self.refused(r"unrecognized option '--\x1b[2J'", "find", "--\x1b[2J")

    def test_completion(self):
        self.assertEqual(complete("s"), {"set", "suggest"})
        self.assertEqual(complete(""), {*COMMANDS, "set", "watch", "--help", "--version"})
        self.assertEqual(complete("watch", ""), {*WATCH_VERBS, "--help", "--version"})
        self.assertEqual(complete("set", ""), {*VERBS, "--help", "--version"})
        self.assertEqual(complete("set", "load", "--as", ""), {"pattern", "dns", "tls", "http"})
        self.assertEqual(complete("set", "load", "--as", "dns", "ads", ""), set())
        self.assertEqual(complete("find", "--algo", "r"), {"rf", "rc"})
        self.assertEqual(complete("find", "--algo", "=", "t"), {"twoway"})

    def test_wrong_command_lines(self):
        for message, line in {
            "Usage:": "",
            "not a command": "grep",
            "needs --string": "find",
            "'--nope'": "find --nope",
            "requires an argument": "find --string",
            "doesn't allow an argument": "find --icase=1",
            "invalid option -- 'x'": "find -x",
            "--as: must be pattern, dns, tls or http": "find --as sni",
            "give its file with --patterns": "find --algo set --string ads",
            "the list and a file cannot both": "find --patterns - a -",
            "only once": "find --string a --string b",
            "exclude each other": "locate --string a --patterns b",
            "--algo: must be fast": "find --string a --algo quick",
            "--from 9 lies after --to 8": "find --string a --from 9 --to 8",
            "--to: an offset": "find --string a --to 65536",
            "--context: must": "find --string a --context=4097",
            "one file": "locate --string a b c",
            "both be standard input": "locate --patterns -",
            "alphabet is empty": "absent --alphabet=",
            "check takes no --icase": "check --icase a",
            "needs a rules file": "check",
            "one --spare": "suggest --match a",
            "--min-length: must": "suggest --min-length 0",
            "--coverage: must": "suggest --coverage nan",
            "up to 100%": "suggest --coverage 101",
        }.items():
            self.refused(message, *line.split())

    def test_the_kernels_algorithms_have_a_stand_in(self):
        self.assertEqual(self.lines("find", "--algo", "bm", "--string", "a", stdin=b"a"), ["0"])
        self.assertIn("searching with fast", self.errors)

    def test_unreadable_files(self):
        for line in ("find --string a @", "locate --string a @", "locate --patterns @", "absent @",
                     "check @", "suggest --match @ --spare @"):
            self.refused("gone: No such file", *line.replace("@", "gone").split())
            self.refused(".: Is a directory", *line.replace("@", ".").split())

    def test_find_goes_on_after_a_missing_file(self):
        self.write("text", "a")
        self.assertEqual(self.lines("find", "--string", "a", "text", "gone", "text", status=2,
                                    stderr=subprocess.STDOUT),
                         ["text:0", "strmatch: gone: No such file or directory", "text:0"])

    def test_limits(self):
        for line, mib in (("locate --string a big", 16), ("absent big", 16), ("check big", 64),
                          ("suggest --match big --spare big", 256)):
            os.truncate(self.directory / self.write("big", ""), (mib << 20) + 1)
            self.refused(f"big: larger than this command's limit of {mib} MiB", *line.split())
        self.refused("limit of 16 MiB", "locate", "--string", "a", stdin=b"a" * (17 << 20))

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "w") as full:
            self.refused("cannot write", "find", "--string", "a", stdin=b"a", stdout=full)

    def test_install(self):
        subprocess.run(["make", "-sC", TOP, "install-tools", f"DESTDIR={self.directory}",
                        "PREFIX=/opt"], check=True, env=dict(os.environ, MAKEFLAGS=""))
        self.assertEqual({str(path.relative_to(self.directory))
                          for path in self.directory.rglob("*") if path.is_file()},
                         {"opt/bin/strmatch", "opt/share/man/man1/strmatch.1",
                          "opt/share/man/man1/strmatch-set.1",
                          "opt/share/man/man1/strmatch-optimize.1",
                          "opt/share/man/man1/strmatch-watch.1",
                          "opt/share/bash-completion/completions/strmatch"})
