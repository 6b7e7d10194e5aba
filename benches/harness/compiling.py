"""How long `discoc build` takes: against GHC, and as programs grow."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from .measure import Bench, capture, require_same, scratch_file
from .suite import chosen
from .table import Ratio, Table, duration
from .tools import GHC

# What each generated program's `main` is applied to, to check that it was compiled correctly.
ARGUMENT = 7


def against_ghc(bench: Bench) -> None:
    """discoc build against ghc -O2 on the suite's sources"""
    table = Table(
        "Building the suite",
        "From source to a linked executable, once. The ratio is GHC's time over discoc's.",
        *("Program", "`discoc build`", "`ghc -O2`", "Ratio"),
    )
    for program in chosen(bench):
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "out")
            disco, ghc = replace(bench, repeats=1).race(
                [bench.discoc, "build", program.source("disco"), "-o", output],
                [*GHC, "-fforce-recomp", "-outputdir", folder, program.source("hs"), "-o", output],
            )
        ratio = Ratio(ghc.seconds / disco.seconds)
        table.row(program.name, duration(disco.seconds), duration(ghc.seconds), ratio)
    table.means()


@dataclass(frozen=True)
class Generated:
    source: str
    answer: int


def many_lines(lines: int) -> Generated:
    """Ten lines for each stage of a pipeline, all of which `main` reaches."""
    stages = lines // 10
    parts = ["stage0 : N -> N\nstage0(n) = n\n"]
    parts += [
        f"""
weigh{k} : List(N) -> N
weigh{k}([]) = {k}
weigh{k}(x :: xs) = x * {k % 13 + 2} + weigh{k}(xs)

stage{k} : N -> N
stage{k}(n) =
  let next = {{? n // 2 + {k} if n mod 2 == 0
              , weigh{k}([n + d | d in [1 .. 3]]) otherwise ?}}
  in stage{k - 1}(next mod 1000003)
"""
        for k in range(1, stages + 1)
    ]
    n = ARGUMENT
    for k in range(stages, 0, -1):
        n = (n // 2 + k if n % 2 == 0 else (3 * n + 6) * (k % 13 + 2) + k) % 1000003
    return Generated("".join(parts) + main(f"stage{stages}(n)"), n)


def long_list(length: int) -> Generated:
    items = [k * k % 1009 for k in range(length)]
    body = f"|filter(\\x. x > n, {items})|"
    return Generated(main(body), sum(item > ARGUMENT for item in items))


def long_sum(terms: int) -> Generated:
    body = " + ".join(f"n // {k}" if k % 2 else f"{k} * n" for k in range(1, terms + 1))
    answer = sum(ARGUMENT // k if k % 2 else k * ARGUMENT for k in range(1, terms + 1))
    return Generated(main(body), answer)


def many_clauses(clauses: int) -> Generated:
    cases = "".join(f"pick({k}, x) = x * {k + 2} + {k}\n" for k in range(clauses - 1))
    source = f"pick : N * N -> N\n{cases}pick(_, x) = x\n" + main("pick(n, n)")
    return Generated(source, ARGUMENT * (ARGUMENT + 2) + ARGUMENT)


def main(body: str) -> str:
    return f"\nmain : N -> N\nmain(n) = {body}\n"


SHAPES: dict[str, tuple[Callable[[int], Generated], int]] = {
    "lines": (many_lines, 10_000),
    "list elements": (long_list, 10_000),
    "terms in a sum": (long_sum, 2000),
    "clauses": (many_clauses, 1000),
}


def scaling(bench: Bench) -> None:
    """build time of large generated programs against a tenth the size"""
    table = Table(
        "Building large programs",
        "`discoc build` on a generated program, and on one a tenth the size. Linear growth is 10×.",
        *("Size", "Time", "A tenth the size", "Ratio"),
    )
    for name in filter(bench.wants, SHAPES):
        generate, full_size = SHAPES[name]
        size = full_size // 10 if bench.quick else full_size
        programs = {n: generate(n) for n in (size, size // 10)}
        paths = [
            scratch_file(f"{generate.__name__}{n}.disco", p.source) for n, p in programs.items()
        ]
        large, small = bench.race(
            *((bench.discoc, "build", path, "-o", path.with_suffix("")) for path in paths)
        )
        for path, program in zip(paths, programs.values(), strict=True):
            require_same(name, capture([path.with_suffix(""), str(ARGUMENT)]), str(program.answer))
        ratio = Ratio(large.seconds / small.seconds)
        table.row(f"{size:,} {name}", duration(large.seconds), duration(small.seconds), ratio)
