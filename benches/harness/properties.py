"""`discoc test` on the properties in `properties/`, against Rust, QuickCheck and SmallCheck."""

import json
import re
from dataclasses import replace

from .measure import BENCHES, Bench, Command, Run, require_same, scratch_file
from .table import Ratio, Table, duration, memory
from .tools import build_peer

FOLDER = BENCHES / "properties"

# The depth at which SmallCheck tries each property for long enough to time. Its rate falls as the
# depth grows, so these favour it.
DEPTHS = {"distributes": 30, "reverses": 4, "includes": 4}


def exhaustive(bench: Bench) -> None:
    """a law over 10^8 cases against checked Rust, on one and two cores"""
    bound = 300 if bench.quick else 10_000
    one_job, small, rust = bench.race(
        check_law(bench, bound, jobs=1),
        check_law(bench, bound // 10, jobs=1),
        [build_peer(FOLDER / "law.rs"), str(bound)],
    )
    # Only the wall clock can show a gain from a second core.
    serial, parallel = replace(bench, cpu_clock=False).race(
        check_law(bench, bound, jobs=1), check_law(bench, bound, jobs=2)
    )
    require_same("the law", rust.output, str(cases_tried(one_job)), str(cases_tried(parallel)))
    table = Table(
        "An exhaustive search",
        f"`discoc test` on an arithmetic law with {bound**2:,} cases, compiling included.",
        *("Measure", "Value"),
    )
    table.row("time with one job", duration(one_job.seconds))
    table.row("that time over checked Rust's", Ratio(one_job.seconds / rust.seconds))
    table.row("speed-up with two jobs (wall clock)", Ratio(serial.seconds / parallel.seconds))
    table.row("peak memory", memory(one_job.megabytes))
    table.row("peak memory with a hundredth of the cases", memory(small.megabytes))


def check_law(bench: Bench, bound: int, jobs: int) -> Command:
    law = (FOLDER / "law.disco").read_text(encoding="utf-8")
    path = scratch_file(f"law{bound}.disco", re.sub(r"bound = \d+", f"bound = {bound}", law))
    return [bench.discoc, "test", "--format", "json", "--jobs", str(jobs), path]


def sampled(bench: Bench) -> None:
    """cases per second against QuickCheck and SmallCheck"""
    table = Table(
        "Sampled searches",
        "Cases per second on one core, and discoc's rate over each peer's. Each tool draws its "
        "own cases, so their sizes differ. Only discoc's time includes compiling.",
        *("Property", "discoc", "QuickCheck", "Ratio", "SmallCheck", "Ratio"),
    )
    samples, quick_samples = (10_000, 1000) if bench.quick else (5_000_000, 100_000)
    peer = build_peer(FOLDER / "sampled.hs")
    for name in filter(bench.wants, DEPTHS):
        flags = ["--format", "json", "--jobs", "1", "--samples", str(samples), "--filter", name]
        disco, quickcheck, smallcheck = bench.race(
            [bench.discoc, "test", *flags, FOLDER / "sampled.disco"],
            [peer, "quickcheck", name, str(quick_samples)],
            [peer, "smallcheck", name, str(3 if bench.quick else DEPTHS[name])],
        )
        rate = cases_tried(disco) / disco.seconds
        cells: list[str | Ratio] = [f"{rate:,.0f}"]
        for run in (quickcheck, smallcheck):
            peer_rate = int(run.output) / run.seconds
            cells += [f"{peer_rate:,.0f}", Ratio(rate / peer_rate)]
        table.row(name, *cells)
    table.means()


def cases_tried(run: Run) -> int:
    files = json.loads(run.output)["files"]
    return sum(int(entry["cases"]) for file in files for entry in file["properties"])
