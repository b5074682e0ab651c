"""Each reading of a test, worked out by the ordinary rules and brought to the guarantee."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from pumpcheck.inputs.case import AcceptanceReadings, Case
from pumpcheck.kinds.acceptance.names import AcceptanceNames as Names
from pumpcheck.review.judge import Judgement
from pumpcheck.review.messages import conflicts_of
from pumpcheck.review.rows.batch import Batch
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.equation import Equation
from pumpcheck.solver.facts import Setup
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.residuals import Rows
from pumpcheck.support.errors import InputError, Problem, listed

LIQUID = frozenset({Names.density, Names.specific_gravity, Names.temperature})
# A sheet has 0 for these where there is nothing to read.
NEVER_ZERO = (
    Names.efficiency,
    Names.shaft_power,
    Names.input_power,
    Names.npsh_required,
    Names.head,
    Names.pressure_rise,
)
# Defaults that change a reading's result, and so are told to the reader.
TOLD = {
    Names.suction_gauge_height: "the suction gauge is at the centreline",
    Names.discharge_gauge_height: "the discharge gauge is at the centreline",
    Names.transmission_efficiency: "the motor is coupled directly",
    Names.phases: "the supply has three phases",
}
PRESSURES = (
    Names.suction_gauge_pressure,
    Names.discharge_gauge_pressure,
    Names.suction_absolute_pressure,
    Names.discharge_absolute_pressure,
    Names.pressure_rise,
)
MEANT_TO_GIVE = {
    Names.head: (PRESSURES, "It needs both gauges, and the test's density."),
    Names.shaft_power: (
        (Names.input_power, Names.current),
        "It needs the whole input power, with the test's motor_efficiency and density.",
    ),
}

HALF_A_PER_CENT = 0.005  # an efficiency on a test sheet is often rounded to whole per cents


@dataclass
class Correction:
    columns: dict[str, Array]
    equations: list[Equation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def corrected(
    case: Case, readings: AcceptanceReadings, guarantee: Mapping[str, float]
) -> Correction:
    """Raises InputError for a reading that contradicts itself."""
    book, spec = case.rulebook, case.rulebook.curves[readings.name]
    results = {it: Names.of(book).composed(f"corrected_{it}") for it in (spec.along, *spec.columns)}
    numbers = _inputs(case, readings, guarantee)
    size = len(numbers[spec.along])
    found = Correction({name: np.full(size, np.nan) for name in results})
    for rows, batch in _batches(book, numbers, frozenset(results.values())):
        for judgement in batch.judged():
            solution, plan = judgement.solution, judgement.solution.plan
            _require_agreement(judgement, rows, readings)
            measured = {it: name for it, name in results.items() if _is_measured(name, plan)}
            for column, name in measured.items():
                found.columns[column][rows[solution.rows]] = solution.values[name]
            found.equations += plan.equations_behind(measured.values())
            found.notes += _notes(plan, list(measured.values()))
    found.notes += _unused_reading_notes(readings, found.columns)
    found.columns = {name: it for name, it in found.columns.items() if np.isfinite(it).any()}
    return found


def _inputs(
    case: Case, readings: AcceptanceReadings, guarantee: Mapping[str, float]
) -> dict[str, Array]:
    numbers, names = dict(readings.columns), Names.of(case.rulebook)
    for name in numbers.keys() & NEVER_ZERO:
        numbers[name] = np.where(numbers[name] == 0, np.nan, numbers[name])
    shared = {
        Names.gravity: case.numbers.get(Names.gravity),
        Names.tolerance: case.numbers.get(Names.tolerance),
        names.corrected_speed: guarantee.get(Names.speed) if Names.speed in numbers else None,
        names.corrected_density: guarantee.get(Names.density),
    }
    if LIQUID.isdisjoint(numbers) or names.test_density in case.numbers:
        shared[Names.density] = guarantee.get(names.test_density)
        numbers.pop(Names.specific_gravity, None)
    size = len(readings.columns[Names.flow])
    return numbers | {name: np.full(size, it) for name, it in shared.items() if it is not None}


def _batches(
    book: Rulebook, numbers: Mapping[str, Array], wanted: frozenset[str]
) -> Iterator[tuple[Rows, Batch]]:
    """Readings that have the same gaps are the rows of one batch."""
    is_given = np.isfinite(list(numbers.values())).T
    for pattern in np.unique(is_given, axis=0):
        rows = np.flatnonzero((is_given == pattern).all(axis=1))
        own = {name: numbers[name][rows] for name, has in zip(numbers, pattern, strict=True) if has}
        setup = replace(Setup.of(book, own, {}, packs=()), wanted=wanted)
        roundings = {
            it: np.full(len(rows), HALF_A_PER_CENT) for it in own.keys() & {Names.efficiency}
        }
        yield rows, Batch(setup, len(rows), own, {}, roundings=roundings)


def _require_agreement(judgement: Judgement, rows: Rows, readings: AcceptanceReadings) -> None:
    solution = judgement.solution
    for position, row in enumerate(rows[solution.rows]):
        for conflict in conflicts_of(judgement.disputes, solution, position):
            words = f"{readings.name}: reading {row + 1}: {conflict.message}"
            raise InputError(Problem(words, readings.place))


def _is_measured(name: str, plan: Plan) -> bool:
    """A usual efficiency, or water in the place of an unknown liquid, proves nothing."""
    if name not in plan.step_of:
        return False
    behind = plan.rests_on([name])
    if Names.density in behind and LIQUID.isdisjoint(plan.setup.given):
        return False
    if Names.head in behind & plan.estimates.keys() and Names.suction_gauge_pressure not in behind:
        return False
    return behind & plan.estimates.keys() <= {Names.head, Names.density}


def _notes(plan: Plan, names: list[str]) -> Iterator[str]:
    assumed = plan.assumptions(names)
    if Names.head in assumed:
        yield "The test does not give both bores, so its heads leave out the velocity heads."
    if defaults := [words for name, words in TOLD.items() if name in assumed]:
        yield f"It is assumed that in the test {listed(defaults)}."
    if Names.liquid in assumed and Names.density in plan.step_of:
        yield "The test gives a temperature and no density, so it was taken to be on water."


def _unused_reading_notes(
    readings: AcceptanceReadings, found: Mapping[str, Array]
) -> Iterator[str]:
    """Readings that were taken, and from which nothing follows."""
    for result, (sources, advice) in MEANT_TO_GIVE.items():
        taken = [readings.columns[name] for name in sources if name in readings.columns]
        is_lost = np.isfinite(taken).any(axis=0) & np.isnan(found[result])
        if lost := [str(row + 1) for row in np.flatnonzero(is_lost)]:
            which = "any reading" if is_lost.all() else f"reading {listed(lost)}"
            yield f"No {result} follows from {which} of the test. {advice}"
