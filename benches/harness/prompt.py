"""The REPL: how fast it starts and answers, and whether a long session wears it down."""

import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from .measure import BENCHES, Bench, BenchError, Command, capture, require_same
from .table import Ratio, Table, duration, memory

FOLDER = BENCHES / "prompt"
GHCI = ["ghci", "-v0", "-ignore-dot-ghci"]


@dataclass(frozen=True)
class Line:
    """One input in both languages, with `@` for a number that changes every time."""

    disco: str
    haskell: str
    # What the answer looks like, at both prompts.
    answer: str


LINES = {
    "a call": Line("euclid(@, 360)", "euclid @ 360", r"\d+$"),
    "a comprehension": Line(
        "[x * x | x in [1 .. 30], euclid(x, @) == 1]",
        "[x * x | x <- [1 .. 30], euclid x @ == 1]",
        r"\[1\b.*\]$",
    ),
    "a test": Line(
        ":test forall a : N. euclid(a, @) == euclid(@, a)",
        "quickCheck (\\(NonNegative a) -> euclid a @ == euclid @ a)",
        r"Possibly true|OK, passed",
    ),
}


def against_peers(bench: Bench) -> None:
    """start-up against Python, and single lines against ghci"""
    table = Table(
        "The prompt",
        "The ratio is the peer's time over discoc's.",
        *("Task", "discoc", "Peer", "Ratio"),
    )
    require_same("1+1", capture([bench.discoc, "-e", "1+1"]), "2")
    ours = start_up(bench, [bench.discoc, "-e", "1+1"])
    theirs = start_up(bench, [sys.executable, "-c", "pass"])
    name = "`discoc -e 1+1`, against `python3 -c pass`"
    table.row(name, duration(ours), duration(theirs), Ratio(theirs / ours))
    load_disco = f":load {FOLDER / 'session.disco'}\n"
    load_haskell = f':load "{FOLDER / "session.hs"}"\nimport Test.QuickCheck\n'
    for name, line in LINES.items():
        ours = per_line(bench, [bench.discoc], load_disco, line.disco, line.answer)
        theirs = per_line(bench, GHCI, load_haskell, line.haskell, line.answer)
        table.row(f"{name}, against `ghci`", duration(ours), duration(theirs), Ratio(theirs / ours))


def start_up(bench: Bench, command: Command) -> float:
    def once() -> float:
        start = bench.now()
        capture(command)
        return bench.now() - start

    return min(once() for _ in range(10 * bench.repeats))


def per_line(bench: Bench, repl: Command, load: str, line: str, answer: str) -> float:
    """The time that one more line adds to a session."""
    count = 100 if bench.quick else 500
    lines = "".join(line.replace("@", str(1000 + k)) + "\n" for k in range(count))
    (idle,) = bench.race(repl, stdin=load)
    (busy,) = bench.race(repl, stdin=load + lines)
    answered = len(re.findall(answer, busy.output, re.MULTILINE))
    if answered != count:
        raise BenchError(f"{repl[0]} answered {answered} of {count} lines like `{line}`")
    return (busy.seconds - idle.seconds) / count


# Ten inputs, one of them an error, with `@` for the round.
ROUND = """\
scale@ : N -> N
scale@(n) = n * @ + 1
scale@(12)
[scale@(k) | k in [1 .. 5]]
|{k mod 7 | k in {1 .. 20}, k /= @}|
:type scale@
@ / 3 + 1/2
reduce(~+~, 0, [1 .. 10]) + @
:test forall p : Bool. p or scale@(1) > 0
"""
ERRORS = ["scale@(1) / 0\n", "scale@(T)\n", "missing@ + 1\n", "(@ + ) * 2\n"]


def long_session(bench: Bench) -> None:
    """speed and memory at both ends of a session of 10,000 inputs"""
    rounds = 10 if bench.quick else 100
    blocks = []
    with Session(bench) as session:
        session.enter("")
        fresh = session.megabytes()
        for block in range(10):
            numbers = range(block * rounds, (block + 1) * rounds)
            text = "".join((ROUND + ERRORS[k % 4]).replace("@", str(k)) for k in numbers)
            start = session.now()
            session.enter(text)
            blocks.append((session.now() - start) / (10 * rounds))
        worn = session.megabytes()
    table = Table(
        "A long session",
        f"{100 * rounds:,} inputs, a tenth of them errors.",
        *("Measure", "Start", "End", "Change"),
    )
    first, last = blocks[0], blocks[-1]
    table.row("time per input, over a tenth", duration(first), duration(last), Ratio(last / first))
    table.row("memory", memory(fresh), memory(worn), f"{worn - fresh:+.1f} MB")


class Session(subprocess.Popen[str]):
    """A REPL on the other end of two pipes."""

    MARKER = "end of block"

    def __init__(self, bench: Bench) -> None:
        pipe = subprocess.PIPE
        super().__init__(
            [bench.discoc], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, encoding="utf-8"
        )
        self.cpu_clock = bench.cpu_clock

    def enter(self, inputs: str) -> None:
        """Sends inputs, few enough to fit in a pipe, and waits until all are answered."""
        assert self.stdin and self.stdout
        self.stdin.write(f'{inputs}"{self.MARKER}"\n')
        self.stdin.flush()
        if not any(self.MARKER in line for line in self.stdout):
            raise BenchError("the REPL ended in the middle of the session")

    def now(self) -> float:
        if not self.cpu_clock:
            return time.perf_counter()
        user, system = self.process_file("stat").rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        return int(self.process_file("statm").split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20

    def process_file(self, name: str) -> str:
        return Path("/proc", str(self.pid), name).read_text()
