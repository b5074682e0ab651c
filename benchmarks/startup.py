"""Whole-process times of one case, against importing the libraries that pumpcheck is built on."""

import os
import sys
import tempfile
from pathlib import Path

from timing import IS_QUICK, PUMPCHECK, ROOT, Command, medians, verdict

ROUNDS = 1 if IS_QUICK else 15


def main() -> int:
    # The first round then leaves the bytecode that installing with pip would.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.html"
        commands: dict[str, Command] = {
            "imports": [sys.executable, "-c", "import sympy, networkx, pydantic, jinja2, numpy"],
            "help": [PUMPCHECK, "--help"],
            "passing": [PUMPCHECK, "check", ROOT / "examples/irrigation.toml", "-o", report],
            "failing": [PUMPCHECK, "check", ROOT / "examples/cavitating.toml", "-o", report],
            "audit": [PUMPCHECK, "check", ROOT / "examples/field-audit.toml", "-o", report],
        }
        commands["liquid"] = [*commands["passing"], "--set", "liquid=toluene"]
        seconds = medians(commands, ROUNDS)
    print(", ".join(f"{name} {time:.2f} s" for name, time in seconds.items()))
    targets = [
        verdict("check with HTML / imports", seconds["passing"] / seconds["imports"], "<=", 1.25),
        verdict("field audit with HTML / imports", seconds["audit"] / seconds["imports"], "<=", 2),
        verdict(
            "named liquid with HTML / imports", seconds["liquid"] / seconds["imports"], "<=", 2
        ),
        verdict("--help / imports", seconds["help"] / seconds["imports"], "<=", 0.3),
        verdict(
            "failing, with remedies / passing", seconds["failing"] / seconds["passing"], "<=", 1.25
        ),
    ]
    return 0 if all(targets) else 1


if __name__ == "__main__":
    sys.exit(main())
