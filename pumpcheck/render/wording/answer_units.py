"""The units in which a case or a fleet is answered."""

from functools import singledispatch
from typing import Any

from pumpcheck.inputs.case import Case
from pumpcheck.units.registry import Unit
from pumpcheck.units.showing import System, typed_units


def system_for(result: object, asked: System | None) -> System:
    """Those that were asked for, or else those that it was typed in."""
    return asked or typed_units(units_in(result))


@singledispatch
def units_in(result: Any) -> list[tuple[Unit, Unit]]:
    """The usual and the typed unit of each input. A kind with its own result registers that."""
    return units_of(result.calculation.case)


def units_of(case: Case) -> list[tuple[Unit, Unit]]:
    quantities = case.rulebook.quantities
    return [(quantities[name].shown_in, it.unit) for name, it in case.inputs.items() if it.unit]
