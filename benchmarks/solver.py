"""Stations with ranges, uncertainties and several operating states, as whole processes."""

import random
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from timing import IS_QUICK, PUMPCHECK, Command, medians, verdict

ROUNDS, STATIONS, DAYS = (1, 2, 2) if IS_QUICK else (3, 40, 365)


def station(seed: int, count: int, ranges: int, spread: str = "", lift: float = 4.0) -> str:
    """Like pumps in parallel on a drive. At a lift of 4 m, one that runs alone may cavitate."""
    draw = random.Random(seed).uniform
    flow, head = draw(30, 300), draw(25, 80)
    shares = np.linspace(0, 1.7, 11)
    heads = 1.3 - 0.3 * shares**2
    columns = (flow * shares, head * heads, 78 * shares * heads / (0.6 + 0.4 * shares))
    points = np.column_stack([*columns, 1.5 + shares**2.5]).round(2).tolist()
    bore = 1000 * (4 * flow / 3600 / np.pi / 1.3) ** 0.5
    ranged = [f"{lift} to {lift + 1.4} m", "20 to 50 degC", "44 to 50 Hz"]
    single = [f"{lift + 1.4} m", "50 degC", "50 Hz"]
    level, temperature, frequency = ranged[:ranges] + single[ranges:]
    several = f'arrangement = "parallel"\npump_count = {count}' if count > 1 else ""
    return f"""
packs = ["practice"]
{several}
suction_lift = "{level}"
temperature = "{temperature}"
frequency = "{frequency}"
rated_frequency = "50 Hz"
discharge_height = "{0.6 * head:.1f} m{spread}"
motor_rating = "{flow * head / 180:.1f} kW"
casing_pressure_rating = "16 bar"
suction_pipe_diameter = "{bore:.0f} mm"
suction_pipe_length = "15 m{spread}"
suction_pipe_material = "steel"
suction_loss_coefficient = 2
discharge_pipe_diameter = "{0.8 * bore * count**0.5:.0f} mm"
discharge_pipe_length = "{head * bore / 16:.0f} m{spread}"
discharge_pipe_material = "steel"
discharge_loss_coefficient = 12

[curve]
speed = "2950 rpm"
columns = ["flow [m3/h]", "head [m]", "efficiency [%]", "npsh_required [m]"]
points = {points}
"""


def log_case(temperature: str, loss: str) -> str:
    curve = station(1, 1, 0).partition("[curve]")[2]
    site = f'temperature = "{temperature}"\nsuction_loss = "{loss}"'
    return f'packs = ["practice"]\nlog = "log.csv"\n{site}\n[curve]{curve}'


def write_log(path: Path) -> None:
    noise, steps = np.random.default_rng(1), np.arange(96 * DAYS)
    times = np.datetime64("2025-01-01", "ms") + (15 * steps).astype("timedelta64[m]")
    flow = 66 + 12 * np.sin(2 * np.pi * steps / 96) + noise.normal(0, 2, len(steps))
    lift = 2 + noise.normal(0, 0.3, len(steps))
    columns = {"time": times, "flow [m3/h]": flow.round(1), "suction_lift [m]": lift.round(2)}
    pl.DataFrame(columns).write_csv(path)


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "stations").mkdir()
        write_log(folder / "log.csv")
        files = {
            "slow": station(1, 2, 3),
            "plain": station(2, 1, 0, lift=1),
            "ranged": station(2, 1, 3, " ± 5 %", lift=1),
            "log": log_case("30 degC", "0.5 m"),
            "ranged-log": log_case("10 to 30 degC", "0.5 ± 0.1 m"),
        }
        # An ordinary folder: a third have several pumps, a quarter have ranges, half fail.
        for n in range(STATIONS):
            count = (1, 1, 2, 1, 1, 3)[n % 6]
            ranges = (2, 1, 0, 0, 0, 0, 0, 0)[n % 8]
            files[f"stations/{n}"] = station(n, count, ranges, lift=7 if n % 2 else 0)
        for file, text in files.items():
            (folder / f"{file}.toml").write_text(text, "utf-8")
        inputs = {it: folder / f"{it}.toml" for it in files if "/" not in it}
        inputs["stations"] = folder / "stations"
        commands: dict[str, Command] = {
            label: [PUMPCHECK, "check", path, "--format", "json"] for label, path in inputs.items()
        }
        commands["imports"] = [
            sys.executable,
            "-c",
            "import sympy, networkx, pydantic, jinja2, numpy",
        ]
        seconds = medians(commands, ROUNDS)
    print(", ".join(f"{label} {time:.2f} s" for label, time in seconds.items()))
    floor = seconds["imports"]
    targets = [
        verdict("two pumps with three ranges / imports", seconds["slow"] / floor, "<=", 5),
        verdict(
            "each station of a folder / imports", seconds["stations"] / STATIONS / floor, "<=", 0.5
        ),
        verdict(
            "log with a range and a ± / without", seconds["ranged-log"] / seconds["log"], "<=", 4
        ),
        verdict(
            "three ranges and three ± / without", seconds["ranged"] / seconds["plain"], "<=", 3
        ),
    ]
    return 0 if all(targets) else 1


if __name__ == "__main__":
    sys.exit(main())
