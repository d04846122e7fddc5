# SPDX-License-Identifier: GPL-2.0
"""find and locate with names, against a plain model of which entries cover a field."""
import re

from frames import datagrams
from guestlib.payloads import labels
from name_cases import CASES, FIELDS, host_line, server_name
from support import RELEASE, CommandTest

CHUNK = 256 * 1024
SELF, BELOW = "self", "below"
SPELLINGS = {"*.{}": {SELF, BELOW}, ".{}": {SELF, BELOW}, "||{}^": {SELF, BELOW},
             "|{}^": {SELF}, ".{}^": {BELOW}}
FIELD_PATTERNS = {
    "dns": re.compile(rb"(?P<name>(?:\x01\w|\x02\w\w)+)\0"),
    "tls": re.compile(rb"\0\0(?P<len>[^\0])(?=(?P<name>[!-~]+))"),
    "http": re.compile(rb"\n(?i:host):[ \t]*(?P<name>[!-9;-~]+)(?=(?::|[ \t]*[\r\n]))"),
}


def suffixes(kind, text):
    """For each field: the starts and names of its matches, the whole name's first."""
    for field in FIELD_PATTERNS[kind].finditer(text):
        name, at = field["name"], field.start("name")
        if kind == "dns":
            name = re.sub(b"[\1\2]", b".", name)
            yield [(at + i, name[i + 1:]) for i, byte in enumerate(name) if byte == ord(".")]
        elif kind == "http" or len(name) >= field["len"][0]:
            name = (name if kind == "http" else name[:field["len"][0]]).removesuffix(b".")
            yield [(field.start(), name),
                   *((at + i, name[i + 1:]) for i, byte in enumerate(name) if byte == ord("."))]


def model(kind, entries, text, icase):
    """The starts of each entry's matches. An entry is a name, its scopes and if it is excepted."""
    starts = [[] for _ in entries]
    for field in suffixes(kind, text):
        covering = [(depth, not spares, index, start)
                    for depth, (start, suffix) in enumerate(field)
                    for index, (name, scopes, spares) in enumerate(entries)
                    if name.encode() == (suffix.lower() if icase else suffix)
                    and (BELOW if depth else SELF) in scopes]
        if covering and min(covering)[1]:
            for _, _, index, start in covering:
                starts[index].append(start)
    return starts


class Names(CommandTest):
    def both(self, kind, lines, *args, status=None, **options):
        args = "--as", kind, "--patterns", self.write("list", "\n".join(lines)), *args
        found = self.lines("find", *args, status=status, **options)
        self.assertEqual(self.lines("locate", *args, status=status, **options), found)
        return found

    def test_lists_and_their_packets(self):
        for title, case in CASES.items():
            self.write("capture", datagrams(case.matched + case.spared))
            found = self.lines("find", "--icase", *case.options(self.write), "--patterns",
                               self.write("list", case.lines), "capture",
                               status=0 if case.matched else 1)
            self.assertEqual({int(re.search(r"\t(\d+):", line)[1]) for line in found},
                             set(range(1, len(case.matched) + 1)), title)
            self.assertEqual(self.errors, "")

    def test_what_each_spelling_covers(self):
        for kind, field in FIELDS.items():
            bare = {"{}": {SELF, BELOW} if kind == "dns" else {SELF}}
            self.write("capture", datagrams(map(field, [
                "a.test", "w.a.test", "aa.test", "a.test.org", "a.tests", "test"])))
            for spelling, scopes in {**SPELLINGS, **bare, "*.{}^": {BELOW}}.items():
                found = self.lines("find", "--as", kind, "--string", spelling.format("A.test."),
                                   "capture")
                self.assertEqual([line.split(":")[0] for line in found],
                                 ["1"] * (SELF in scopes) + ["2"] * (BELOW in scopes), spelling)

    def test_marks_that_spell_nothing(self):
        for text in "|a.test", "a.test^", "|*.a.test^", "|||a.test^", "@@@@a.test", "@@", "|^":
            self.refused("name", "find", "--as", "tls", "--string", text)
        self.refused("an address", "find", "--as", "http", "--string", ".192.0.2.1^")

    def random_name(self, letters):
        return ".".join(self.random.choices(letters, k=self.random.randint(1, 3)))

    def random_text(self, kind):
        fields = []
        for _ in range(30):
            name = self.random_name(["a", "b", "ab", "a", "b", "B"])
            name += "." * (kind != "dns" and self.random.random() < 0.2)
            head, tail = self.random.choice([(" ", "\r"), ("", ""), ("\t ", " \r"), (" ", ":80")])
            fields.append(f"\nHost:{head}{name}{tail}".encode() if kind == "http" else
                          FIELDS[kind](name) + self.random.choice([b"", b"\xff"]))
        return b"".join(fields) + b"\n"

    def test_against_the_model(self):
        for turn in range(36):
            kind, icase, in_packets = list(FIELDS)[turn % 3], turn & 1, turn & 4
            alone = "|{}^" if kind == "dns" else "{}"
            spellings = self.random.choices(["*.{}", alone, ".{}^"], k=12)
            entries = [(self.random_name(["a", "b", "ab"]), SPELLINGS.get(spelling, {SELF}), False)
                       for spelling in spellings]
            lines = [spelling.format(entry[0]) for spelling, entry in zip(spellings, entries)]
            spared = sorted({self.random_name(["a", "b", "ab"]) for _ in range(6)} -
                            {entry[0] for entry in entries})
            exceptions = [(name, kind == "dns" or self.random.random() < 0.5) for name in spared]
            entries += [(name, {SELF, BELOW} if below else {SELF}, True)
                        for name, below in exceptions]
            self.write("except", "".join(f"{'*.' * below}{name}\n" for name, below in exceptions))
            texts = [self.random_text(kind) for _ in range(3 if in_packets else 1)]
            start, end = self.random.randrange(40), self.random.randrange(150, 400)
            head = 28 if in_packets else 0
            found = [model(kind, entries, text[start:end], icase) for text in texts]
            self.write("input", datagrams(texts) if in_packets else texts[0])
            self.assertEqual(
                self.both(kind, lines, f"--from={head + start}", f"--to={head + end}", "input",
                          "--except=except", *["--icase"] * icase),
                [f"{line}\t{f'{number}:' if in_packets else ''}{head + start + at}"
                 for index, line in enumerate(lines)
                 for number, starts in enumerate(found, 1) for at in starts[index]], turn)

    def test_repeats_and_parents_are_all_reported(self):
        lines = ["*.test", "w.a.test", "*.a.test", "W.A.test", "w.a.test", "b.test"]
        for kind, starts in (("dns", [4, 0, 2, 0, 0]), ("tls", [6, 0, 4, 0, 0]),
                             ("http", [10, 0, 8, 0, 0])):
            text = FIELDS[kind]("w.a.test")
            self.assertEqual(self.both(kind, lines, stdin=text),
                             [f"{line}\t{at}" for line, at in zip(lines, starts)])
            self.assertEqual(self.both(kind, lines, "--count", stdin=text * 2),
                             [f"{line}\t{2 * (line != 'b.test')}" for line in lines])

    def test_two_names_can_end_at_one_zero(self):
        inner = "x" * ord("1") + ".test"
        self.assertEqual(self.both("dns", [inner, f"a1{inner}"], stdin=labels(f"a1{inner}")),
                         [f"{inner}\t2", f"a1{inner}\t0"])
        self.assertEqual(self.both("dns", ["a.b.test", "test"], stdin=b"\3a.b\4test\0"),
                         ["test\t4"])

    def test_context_and_json(self):
        text = b"GET\r\nHost:\t w.a.test. \r\n"
        self.assertEqual(self.both("http", ["w.a.test", "*.a.test"], "--context=2", stdin=text),
                         ["w.a.test\t4\tT|0d|[|0a|Host:|09| w.a.test. |0d|]|0a|",
                          "*.a.test\t13\t w[.a.test. |0d|]|0a|"])
        self.assertEqual(
            self.json("find", "--as=tls", "--string=.a.test", "--context=1",
                      stdin=datagrams([server_name("w.a.test") + b"z"]))["results"],
            [{"file": "(standard input)", "pattern": ".a.test", "count": 1, "packets": 1,
              "matches": [{"packet": 1, "offset": 32, "before": "w", "match": ".a.test",
                           "after": "z"}]}])

    def test_no_field_is_lost_or_doubled_at_a_seam(self):
        name = ".".join(["x" * 63] * 3 + ["y" * 61])
        for kind, field in FIELDS.items():
            unit = field(name) + field("a.test")
            count = 12 * CHUNK // len(unit)
            self.write("text", unit * count)
            for context in "--context=0", "--context=300":
                found = self.both(kind, [name, "a.test"], context, "text")
                self.assertTrue([int(line.split("\t")[1]) for line in found] ==
                                [at + n * len(unit) for at in (0, len(field(name)))
                                 for n in range(count)], kind)

    def test_a_host_line_longer_than_a_chunk(self):
        blanks = " " * (2 * CHUNK)
        line = host_line(f"{blanks}w.a.test{blanks}")
        self.write("text", b"x" * 999 + line)
        self.assertEqual(self.both("http", ["w.a.test", "*.test"], "text"),
                         ["w.a.test\t999", f"*.test\t{999 + line.index(b'.test')}"])
        (found,) = self.both("http", ["w.a.test"], "--context=1", "text")
        self.assertTrue(found == f"w.a.test\t999\tx[|0a|Host: {blanks}w.a.test{blanks}|0d|]")

    def test_a_field_ends_with_its_file_or_packet(self):
        for kind, field in FIELDS.items():
            halves = field("a.test")[:5], field("a.test")[5:]
            self.lines("find", "--as", kind, "--string=a.test", self.write("one", halves[0]),
                       self.write("two", halves[1]), status=1)
            self.both(kind, ["a.test"], stdin=datagrams(halves), status=1)

    def test_the_most_names(self):
        self.program = RELEASE
        # As patterns, these would pass the limit of 64 MiB.
        zone = "x" * 25 + ".test"
        self.write("list", "".join(f"*.{number}.{zone}\n" for number in range(2**21)))
        self.assertEqual(self.lines("find", "--as=http", "--patterns=list",
                                    stdin=host_line(f"w.2097151.{zone}")),
                         [f"*.2097151.{zone}\t8"])
