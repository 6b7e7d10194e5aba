"""The programs in `suite/`, against their peers and against themselves without memoisation."""

from dataclasses import dataclass
from pathlib import Path

from .measure import BENCHES, Bench, require_same
from .table import Ratio, Table, duration, memory
from .tools import build_disco, build_peer


@dataclass(frozen=True)
class Program:
    name: str
    kind: str
    full_size: int
    quick_size: int
    # Whether calls repeat their arguments, and if so, whether the peers keep a table of them.
    repeats_calls: bool = False
    peers_keep_table: bool = False

    def source(self, suffix: str) -> Path:
        return BENCHES / "suite" / f"{self.name}.{suffix}"

    def size(self, bench: Bench) -> str:
        return str(self.quick_size if bench.quick else self.full_size)


PROGRAMS = [
    Program("collatz", "integer loop", 120_000, 1000),
    Program("primes", "integer loop", 350_000, 1000),
    Program("armstrong", "integer loop", 800_000, 10_000),
    Program("coprime", "integer loop", 2200, 50),
    Program("fibonacci", "calls", 35, 20, repeats_calls=True),
    Program("patterns", "arithmetic patterns", 450_000, 1000),
    Program("tree", "trees", 300_000, 1000),
    Program("heap", "trees", 200_000, 1000),
    Program("mergesort", "lists", 400_000, 1000),
    Program("queens", "backtracking", 12, 6),
    Program("triples", "comprehension", 420, 50),
    Program("closures", "higher-order", 8000, 20),
    Program("powerset", "small sets", 16, 8),
    Program("relations", "small sets", 5000, 30),
    Program("products", "set comprehension", 700, 50),
    Program("recaman", "large set", 600_000, 1000),
    Program("vaneck", "large map", 600_000, 1000),
    Program("anagrams", "bags", 180_000, 1000),
    Program("dice", "bags", 320, 30),
    Program("fractions", "small fractions", 900_000, 1000),
    Program("harmonic", "big fractions", 8000, 100),
    Program("bernoulli", "big fractions", 500, 30),
    Program("pidigits", "big integers", 6000, 100),
    Program("mersenne", "big integers", 1600, 130),
    Program("partitions", "memoised", 2500, 100, repeats_calls=True, peers_keep_table=True),
    Program("functions", "function search", 24, 2),
]


def chosen(bench: Bench) -> list[Program]:
    return [program for program in PROGRAMS if bench.wants(program.name)]


def against_peers(bench: Bench) -> None:
    """time and peak memory against GHC, OCaml and Rust"""
    table = Table(
        "The suite",
        "Each ratio is the peer's figure divided by discoc's, so above 1 discoc is ahead.",
        *("Program", "discoc", "GHC", "OCaml", "Rust"),
        *("discoc memory", "GHC memory", "OCaml memory"),
    )
    for program in chosen(bench):
        unfair = program.repeats_calls and not program.peers_keep_table
        ours = build_disco(bench, program.source("disco"), *(["--no-memo"] if unfair else []))
        sources = filter(Path.exists, map(program.source, ["hs", "ml", "rs"]))
        executables = [ours, *map(build_peer, sources)]
        runs = bench.race(*([str(executable), program.size(bench)] for executable in executables))
        require_same(program.name, *(run.output for run in runs))
        disco, ghc, ocaml, *rust = runs
        table.row(
            f"{program.name} ({program.kind})",
            duration(disco.seconds),
            Ratio(ghc.seconds / disco.seconds),
            Ratio(ocaml.seconds / disco.seconds),
            Ratio(rust[0].seconds / disco.seconds) if rust else "",
            memory(disco.megabytes),
            Ratio(ghc.megabytes / disco.megabytes),
            Ratio(ocaml.megabytes / disco.megabytes),
        )
    table.means()


def against_no_memo(bench: Bench) -> None:
    """the default against --no-memo, where memoisation cannot help"""
    table = Table(
        "The cost of memoisation",
        "No call here repeats its arguments. The ratio is the default's time over `--no-memo`'s.",
        *("Program", "Default", "`--no-memo`", "Ratio"),
    )
    unchanged = []
    for program in chosen(bench):
        if program.repeats_calls:
            continue
        source, size = program.source("disco"), program.size(bench)
        executables = build_disco(bench, source), build_disco(bench, source, "--no-memo")
        if len({executable.read_bytes() for executable in executables}) == 1:
            unchanged.append(program.name)
            continue
        default, plain = bench.race(*([str(executable), size] for executable in executables))
        require_same(program.name, default.output, plain.output)
        table.row(
            program.name,
            duration(default.seconds),
            duration(plain.seconds),
            Ratio(default.seconds / plain.seconds),
        )
    if unchanged:
        print(f"\nThe flag does not change the executable of {', '.join(unchanged)}.")
