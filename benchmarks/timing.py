"""Timing whole processes side by side."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PUMPCHECK = str(Path(sys.executable).with_name("pumpcheck"))
# With --quick a benchmark only shows that it runs. Its figures then mean nothing.
IS_QUICK = "--quick" in sys.argv

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    gibibytes: float


def measure(command: Command) -> Measurement:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1, 3):
        sys.exit(f"{command} ended with {process.returncode}")
    kibibytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Measurement(seconds, kibibytes / 2**20)


def medians(commands: Mapping[str, Command], rounds: int) -> dict[str, float]:
    """The commands take turns, so that a busy moment slows them all. The first round warms up."""
    times = [
        {name: measure(it).seconds for name, it in commands.items()} for _ in range(rounds + 1)
    ]
    return {name: statistics.median(round[name] for round in times[1:]) for name in commands}


def verdict(label: str, figure: float, sign: str, target: float) -> bool:
    holds = figure <= target if sign == "<=" else figure >= target
    print(f"{label:<52}{figure:>8.3g}   target {sign} {target:<5g}{'ok' if holds else 'MISSED'}")
    return holds or IS_QUICK
