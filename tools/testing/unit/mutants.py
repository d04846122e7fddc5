# SPDX-License-Identifier: GPL-2.0
"""Apply each break in mutants.txt to a copy of the sources, and expect a test to fail."""

import math
import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Iterator, NamedTuple

TOP = Path(__file__).resolve().parents[3]
COPY = TOP / "build/mutants"
PROGRAM = "build/unit/plain"

# A break may also make a search loop for ever. It gets so many times the CPU time of the sound
# suites: on a busy machine, a limit by the clock could pass a survivor off as caught.
PATIENCE = 4

# By a mutant's folder, the suites that are likely to catch it, and so run first.
OWN_SUITES = {"hello": "*-hello-*", "names": "*-name-*", "set": "*-set-*"}


class Mutant(NamedTuple):
    path: str
    fault: str
    sound: str
    broken: str


def read_mutants() -> Iterator[Mutant]:
    for paragraph in Path(__file__).with_suffix(".txt").read_text().split("\n\n")[1:]:
        title, sound, broken = paragraph.strip().split("\n")
        path, fault = title.split(": ", 1)
        yield Mutant(path, fault, sound.removeprefix("- "), broken.removeprefix("+ "))


def copy_sources() -> None:
    shutil.rmtree(COPY, ignore_errors=True)
    shutil.copytree(TOP, COPY, ignore=shutil.ignore_patterns("build", ".*", "*.o", "*.ko"))


def build() -> None:
    subprocess.run(["make", f"-j{os.cpu_count()}", PROGRAM], cwd=COPY, check=True,
                   stdout=subprocess.DEVNULL, env={**os.environ, "MAKEFLAGS": ""})


def cpu_time_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def suites_pass(glob: str, seconds: int) -> bool:
    def limit_cpu_time() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

    return not subprocess.run([PROGRAM, "-x", glob], cwd=COPY, preexec_fn=limit_cpu_time,
                              capture_output=True,
                              env={**os.environ, "STRMATCH_EMULATED": "1"}).returncode


def is_caught(mutant: Mutant, seconds: int) -> bool:
    file = COPY / mutant.path
    source = file.read_text()
    if source.count(mutant.sound) != 1:
        sys.exit(f"{mutant.path} must contain '{mutant.sound}' once: update mutants.txt")
    file.write_text(source.replace(mutant.sound, mutant.broken))
    build()
    own = OWN_SUITES.get(Path(mutant.path).parent.name, "*")
    caught = not (suites_pass(own, seconds) and suites_pass("*", seconds))
    file.write_text(source)
    return caught


def main() -> int:
    copy_sources()
    build()
    start = cpu_time_of_children()
    if not all(suites_pass(glob, 600) for glob in ("*", *OWN_SUITES.values())):
        sys.exit("The suites fail without a break.")
    seconds = math.ceil(PATIENCE * (cpu_time_of_children() - start))
    results = []
    for mutant in read_mutants():
        results.append(is_caught(mutant, seconds))
        print("ok" if results[-1] else "not ok", f"{mutant.path}: {mutant.fault}", flush=True)
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
