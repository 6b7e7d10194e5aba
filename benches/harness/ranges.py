"""The programs in `ranges/`, which walk over `[1 .. n]` and must not keep it."""

from collections.abc import Callable

from .measure import BENCHES, Bench, require_same
from .table import Table, duration, memory
from .tools import build_disco

CLOSED_FORMS: dict[str, Callable[[int], int]] = {
    "sum": lambda n: n * (n + 1) // 2,
    "filter": lambda n: n // 3,
    "comprehension": lambda n: 2 * ((n + 1) // 2) ** 2,
    "recursion": lambda n: n * (n + 1) // 2,
}


def constant_memory(bench: Bench) -> None:
    """peak memory for summing and filtering [1 .. 10^8]"""
    small, large = 1000, 10**5 if bench.quick else 10**8
    table = Table(
        "Long ranges",
        "Peak memory while walking over `[1 .. n]`.",
        *("Program", f"n = {small:,}", f"n = {large:,}", "Time for the larger"),
    )
    for name in filter(bench.wants, CLOSED_FORMS):
        executable = build_disco(bench, BENCHES / "ranges" / f"{name}.disco")
        short, long = bench.race([executable, str(small)], [executable, str(large)])
        require_same(name, long.output, str(CLOSED_FORMS[name](large)))
        table.row(name, memory(short.megabytes), memory(long.megabytes), duration(long.seconds))
