"""A year of readings by the minute against a curve: as a log, and the same rows as a fleet."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from timing import IS_QUICK, PUMPCHECK, medians, verdict

MINUTES_A_DAY = 24 * 60
ROWS, ROUNDS = (2 * MINUTES_A_DAY, 1) if IS_QUICK else (365 * MINUTES_A_DAY, 3)
PUMP = """
packs = ["practice"]
suction_loss = "0.5 m"

[curve]
columns = ["flow [m3/h]", "head [m]", "efficiency [%]", "npsh_required [m]"]
points = [[0, 50, 0, 1.5], [40, 48.4, 51, 2], [80, 43.6, 77, 3.4], [100, 40, 80, 4.5],
          [120, 35.6, 77, 5.8], [160, 24.4, 51, 9.2]]
"""


def readings() -> pl.DataFrame:
    """Demand follows the day and the level the tide, so the pump cavitates in many short spells."""
    random = np.random.default_rng(1)
    minutes = np.arange(ROWS)
    flow = 90 + 25 * np.sin(2 * np.pi * minutes / MINUTES_A_DAY) + random.normal(0, 3, ROWS)
    lift = 3 + 1.5 * np.sin(2 * np.pi * minutes / 745) + random.normal(0, 0.05, ROWS)
    head = 50 - flow**2 / 1000 + random.normal(0, 0.3, ROWS)
    return pl.DataFrame(
        {
            "time": np.datetime64("2025-01-01", "ms") + minutes.astype("timedelta64[m]"),
            "flow [m3/h]": flow.round(1),
            "head [m]": head.round(2),
            "suction_lift [m]": lift.round(2),
        }
    )


def main(folder: Path) -> int:
    rows = readings()
    rows.write_csv(folder / "log.csv", datetime_format="%Y-%m-%d %H:%M")
    rows.drop("time").write_csv(folder / "table.csv")
    commands = {}
    for kind in ("log", "table"):
        case = folder / f"{kind}.toml"
        case.write_text(f'{kind} = "{kind}.csv"\n{PUMP}')
        commands[kind] = [PUMPCHECK, "check", str(case), "-o", str(folder / f"{kind}.html")]
    seconds = medians(commands, ROUNDS)
    for kind, taken in seconds.items():
        print(f"{f'{ROWS:,} rows as a {kind}, to HTML':<52}{taken:>8.1f} s")
    megabytes = (folder / "log.html").stat().st_size / 1e6
    targets = [
        verdict("log / fleet", seconds["log"] / seconds["table"], "<=", 1.5),
        verdict("the log's HTML, MB", megabytes, "<=", 1),
    ]
    return 0 if all(targets) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
