import subprocess
import sys
from pathlib import Path

import pumpcheck

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
HOSTILE = "<script>alert(1)</script> | *x* {{7*7}}"

# NPSH available is 6.512 m: (101325 - 2339.2) Pa / (998.16 kg/m3 x 9.80665 m/s2) - 3 m - 0.6 m.
SUMP = {
    "flow": "60 m3/h",
    "head": "18 m",
    "npsh_required": "2.8 m",
    "suction_lift": "3 m",
    "suction_loss": "0.6 m",
}
SUMP_NPSH = (101325 - 2339.2) / (998.16 * 9.80665) - 3.6


def checked(case, **settings):
    (result,) = pumpcheck.check(case, **settings).cases
    return result


def solved(values):
    result = pumpcheck.solve(values)
    assert not result.conflicts, [str(conflict.message) for conflict in result.conflicts]
    return numbers(result)


def numbers(result):
    values = {name: quantity.value for name, quantity in result.quantities.items()}
    return {name: value for name, value in values.items() if isinstance(value, float)}


def statuses(result):
    return {id: check.status for id, check in result.checks.items()}


def notes(result):
    return " ".join(map(str, result.notes))


def without(case, *names):
    return {name: value for name, value in case.items() if name not in names}


def as_toml(case):
    return "".join(f"{name} = {value!r}\n" for name, value in case.items())


def run_process(*arguments, **options):
    command = [sys.executable, "-m", "pumpcheck", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=False, **options)
