"""A fleet through pumpcheck, against the same fleet through a plain loop."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl
from baseline import check_fleet
from make_fleet import make_fleet
from timing import IS_QUICK, PUMPCHECK, Measurement, measure, verdict

from pumpcheck.inputs.case import Overrides
from pumpcheck.inputs.discovery import read_input
from pumpcheck.inputs.tables.fleet import read_fleets
from pumpcheck.review.fleet import review_fleet
from pumpcheck.review.verdicts import Policy

SMALL, LARGE, ROUNDS = (10, 100, 1) if IS_QUICK else (100_000, 1_000_000, 3)


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def solving_against_loop(fleet_file: Path, results: Path) -> tuple[float, float]:
    """In this process, so with no start-up on either side."""
    (fleet,) = read_fleets(read_input(fleet_file, Overrides()))
    rounds = [
        (
            seconds_of(lambda: review_fleet(fleet, Policy())),
            seconds_of(lambda: check_fleet(fleet_file, results)),
        )
        for _ in range(ROUNDS)
    ]
    ours, loop = map(statistics.median, zip(*rounds, strict=True))
    return ours, loop


def whole_process(fleet_file: Path, results: Path) -> Measurement:
    runs = []
    for _ in range(ROUNDS):
        results.unlink(missing_ok=True)
        runs.append(measure([PUMPCHECK, "check", fleet_file, "-o", results]))
    return sorted(runs, key=lambda run: run.seconds)[ROUNDS // 2]


def main(folder: Path) -> int:
    small, large, gappy, ours, loops = (folder / f"{name}.csv" for name in "abcde")
    make_fleet(SMALL, small)
    make_fleet(LARGE, large)
    make_fleet(LARGE, gappy, empty=0.2)
    with_gaps, at_small, at_large = (whole_process(file, ours) for file in (gappy, small, large))
    loop = measure([sys.executable, Path(__file__).with_name("baseline.py"), large, loops])
    gap = pl.read_csv(ours)["npsh_available [m]"] - pl.read_csv(loops)["npsha"]
    solving, small_loop = solving_against_loop(small, loops)

    print(f"{SMALL:,} rows, solving and checking: {solving:.3f} s, loop: {small_loop:.2f} s")
    print(f"{SMALL:,} rows, pumpcheck: {at_small.seconds:.1f} s")
    for label, run in (("pumpcheck", at_large), ("20 % of cells empty", with_gaps), ("loop", loop)):
        memory = "" if run is loop else f", {run.gibibytes:.2f} GiB"
        print(f"{LARGE:,} rows, {label}: {run.seconds:.1f} s{memory}")
    targets = [
        verdict(
            "greatest difference in NPSH available, m", np.abs(gap.to_numpy()).max(), "<=", 0.02
        ),
        verdict("loop / solving and checking, 100,000 rows", small_loop / solving, ">=", 10),
        verdict("loop / whole process, 1,000,000 rows", loop.seconds / at_large.seconds, ">=", 3),
        verdict("peak memory, GiB", at_large.gibibytes, "<=", 1.5),
        verdict("time for ten times the rows", at_large.seconds / at_small.seconds, "<=", 12),
    ]
    return 0 if all(targets) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
