"""Choosing among the curves of a catalogue, against checking one, and against ten times as many.

    python benchmarks/choosing.py [CATALOGUE.csv] [--quick]

A catalogue's first column is its `model`. Without one, 83 curves are made up.
"""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import IS_QUICK, PUMPCHECK, Command, medians, verdict

CURVES, ROUNDS = (6, 1) if IS_QUICK else (83, 5)
FORMATS = ("json",) if IS_QUICK else ("text", "json")
CASE = """
packs = ["practice"]
model = "?"
required_flow = "40 m3/h"
static_head = "48 m"
system_known_loss = "12 m"
system_known_flow = "40 m3/h"
npsh_available = "7 m"

[curve]
file = "{}"
"""
HEADER = ["model", "diameter [mm]", "flow [m3/h]", "head [m]", "efficiency [%]", "NPSHr [m]"]

Rows = list[list[str]]


def made_up() -> Rows:
    """Casings of several flows and heads, each with four impellers."""
    rows = [HEADER]
    for index in range(CURVES):
        casing, impeller = divmod(index, 4)
        scale = 1 - 0.06 * impeller
        best_flow = (45, 25, 70, 12)[casing % 4] * scale
        best_head = (66, 40, 85, 25, 55, 110)[casing // 4] * scale**2
        for share in (0, 0.25, 0.5, 0.75, 1, 1.2, 1.4):
            head, efficiency = best_head * (1.2 - 0.2 * share**2), 72 * share * (2 - share)
            point = (220 * scale, best_flow * share, head, efficiency, 1.5 + 2 * share**2)
            rows.append([f"Casing {casing + 1}", *(f"{value:.2f}" for value in point)])
    return rows


def tenfold(rows: Rows) -> Rows:
    header, *points = rows
    copies = [[f"{model} ({copy})", *rest] for copy in range(10) for model, *rest in points]
    return [header, *copies]


def command_for(rows: Rows, stem: Path) -> Command:
    with stem.with_suffix(".csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    stem.with_suffix(".toml").write_text(CASE.format(f"{stem.name}.csv"))
    return [PUMPCHECK, "check", str(stem.with_suffix(".toml"))]


def main(folder: Path, catalogue: str | None) -> int:
    text = Path(catalogue).read_text(encoding="utf-8-sig") if catalogue else ""
    rows = list(filter(None, csv.reader(text.splitlines()))) or made_up()
    every, more = command_for(rows, folder / "all"), command_for(tenfold(rows), folder / "more")
    ranked = subprocess.run([*every, "--format", "json"], capture_output=True, check=False)
    cases = json.loads(ranked.stdout)["cases"]
    one = [*every, "--set", f"model={cases[0]['model']}"]
    for name, unit in (("curve_diameter", "m"), ("curve_speed", "rpm")):
        one += ["--set", f"{name}={cases[0][name]} {unit}"] if cases[0][name] else []

    targets = []
    for format in FORMATS:
        counts = {"1": one, f"{len(cases)}": every, f"{10 * len(cases)}": more}
        seconds = medians({n: [*it, "--format", format] for n, it in counts.items()}, ROUNDS)
        for count, taken in seconds.items():
            print(f"{f'{count} of the curves, to {format}':<52}{taken:>8.1f} s")
        of_one, of_every, of_more = seconds.values()
        targets.append(verdict("choosing / checking one", of_every / of_one, "<=", 3))
        targets.append(verdict("ten times the curves / choosing", of_more / of_every, "<=", 10))
    return 0 if all(targets) else 1


if __name__ == "__main__":
    named = next((it for it in sys.argv[1:] if it != "--quick"), None)
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch), named))
