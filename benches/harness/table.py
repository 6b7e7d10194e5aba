"""Prints Markdown tables a row at a time, so that a long run shows its progress."""

from dataclasses import dataclass
from statistics import geometric_mean


@dataclass(frozen=True)
class Ratio:
    """A cell that counts towards its column's geometric mean."""

    value: float

    def __str__(self) -> str:
        return f"{self.value:.2f}×" if self.value < 100 else f"{self.value:,.0f}×"


class Table:
    """A table whose first column names the row and whose other columns are figures."""

    def __init__(self, title: str, caption: str, *headings: str) -> None:
        self.ratios: list[list[float]] = [[] for _ in headings[1:]]
        print(f"\n### {title}\n\n{caption}\n")
        print_row(*headings)
        print("|---|" + "--:|" * len(self.ratios))

    def row(self, name: str, *cells: str | Ratio) -> None:
        for column, cell in zip(self.ratios, cells, strict=True):
            if isinstance(cell, Ratio):
                column.append(cell.value)
        print_row(name, *map(str, cells))

    def means(self) -> None:
        cells = (f"**{Ratio(geometric_mean(column))}**" if column else "" for column in self.ratios)
        print_row("**geometric mean**", *cells)


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def duration(seconds: float) -> str:
    milliseconds = seconds * 1000
    return f"{milliseconds:.2f} ms" if milliseconds < 10 else f"{milliseconds:,.0f} ms"


def memory(megabytes: float) -> str:
    return f"{megabytes:,.1f} MB"
