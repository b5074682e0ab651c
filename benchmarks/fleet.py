"""A fleet through pumpcheck: against a plain loop, with empty cells, and to JUnit."""

import sys
import tempfile
from pathlib import Path

import polars as pl
from make_fleet import make_fleet
from timing import IS_QUICK, PUMPCHECK, Measurement, measure, verdict

SMALL, LARGE, ROUNDS = (10, 100, 1) if IS_QUICK else (20_000, 1_000_000, 3)


def checked(fleet: Path, results: Path, rounds: int = 1) -> Measurement:
    """The median run of the whole process."""
    runs = []
    for _ in range(rounds):
        results.unlink(missing_ok=True)
        runs.append(measure([PUMPCHECK, "check", fleet, "-o", results]))
    return sorted(runs, key=lambda run: run.seconds)[rounds // 2]


def greatest_difference(ours: Path, loops: Path) -> float:
    by_us = pl.read_csv(ours, columns=["npsh_available [m]"]).to_series()
    by_loop = pl.read_csv(loops, columns=["npsha"]).to_series()
    return float((by_us - by_loop).abs().to_numpy().max())


def main(folder: Path) -> int:
    small, large, gappy, ours, loops = (folder / f"{name}.csv" for name in "abcde")
    make_fleet(SMALL, small)
    make_fleet(LARGE, large)
    make_fleet(LARGE, gappy, empty=0.2)
    to_csv = checked(small, ours, ROUNDS)
    to_junit = checked(small, folder / "junit.xml")
    with_gaps = checked(gappy, ours)
    full = checked(large, ours, ROUNDS)
    loop = measure([sys.executable, Path(__file__).with_name("baseline.py"), large, loops])

    runs = {
        f"{LARGE:,} rows, the loop": loop,
        f"{LARGE:,} rows to CSV": full,
        f"{LARGE:,} rows to CSV, a fifth of the cells empty": with_gaps,
        f"{SMALL:,} rows to CSV": to_csv,
        f"{SMALL:,} rows to JUnit": to_junit,
    }
    for label, run in runs.items():
        print(f"{label:<52}{run.seconds:>8.1f} s")
    difference = greatest_difference(ours, loops)
    targets = [
        verdict("greatest difference in NPSH available, m", difference, "<=", 0.02),
        verdict("loop / pumpcheck", loop.seconds / full.seconds, ">=", 4),
        verdict("peak memory, GiB", max(full.gibibytes, with_gaps.gibibytes), "<=", 1),
        verdict("with empty cells / full table", with_gaps.seconds / full.seconds, "<=", 1.5),
        verdict("JUnit / CSV", to_junit.seconds / to_csv.seconds, "<=", 10),
    ]
    return 0 if all(targets) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
