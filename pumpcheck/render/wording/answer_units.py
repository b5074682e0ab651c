"""The units in which a case or a fleet is answered."""

from pumpcheck.inputs.case import Case
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.review.model import CaseResult
from pumpcheck.units.registry import Unit
from pumpcheck.units.showing import System
from pumpcheck.units.typed import typed_units


def system_for(entry: CaseResult | FleetResult, asked: System | None) -> System:
    """Those that were asked for, or else those that it was typed in."""
    if asked is not None:
        return asked
    if isinstance(entry, CaseResult):
        return typed_units(_units_of(entry.calculation.case))
    columns = entry.fleet.layout.columns
    own = [(column.quantity.shown_in, column.unit) for column in columns if column.unit]
    return typed_units([*own, *_units_of(entry.fleet.shared)])


def _units_of(case: Case) -> list[tuple[Unit, Unit]]:
    quantities = case.rulebook.quantities
    return [(quantities[name].shown_in, it.unit) for name, it in case.inputs.items() if it.unit]
