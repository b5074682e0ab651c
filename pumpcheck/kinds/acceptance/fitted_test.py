"""A case with a test: its readings become curves, and the rules then judge it like any other."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyvander

from pumpcheck.inputs.case import AcceptanceReadings, Case, Given
from pumpcheck.kinds.acceptance.correcting import LIQUID, corrected
from pumpcheck.kinds.acceptance.names import AcceptanceNames as Names
from pumpcheck.kinds.acceptance.result import AcceptanceSheet, Fit
from pumpcheck.review.rows.batch import Batch, setup_of
from pumpcheck.review.signing.basis import equation_basis
from pumpcheck.rulebook.series import Array, Method, Series
from pumpcheck.support.errors import InputError, Problem, listed, quoted
from pumpcheck.units.registry import Unit
from pumpcheck.units.showing import show

WHATEVER_THE_DENSITY = {Names.flow, Names.head, Names.npsh_required, Names.speed}
# Flows that are nearer than this, as a share of the highest, are one flow that was read again.
SAME_FLOW = 0.01
AT_GUARANTEE = 0.02  # a reading this near to the guaranteed flow was taken at it
# Each degree, and the number of different flows that it needs, from the best down.
DEGREES = {4: 7, 3: 5, 2: 3, 1: 2}
# How much a fit may magnify the scatter in a wide gap between readings.
MOST_MAGNIFIED = 5
SAMPLES = 201


@dataclass(frozen=True)
class FittedTest:
    case: Case  # with the fitted curves among its inputs
    sheet: AcceptanceSheet
    notes: tuple[str, ...]
    rivals: Mapping[str, Case]  # the same with other fits, by how those are described
    has_reading_at_guarantee: bool
    furthest_reading: str  # a sentence on the head reading that is furthest from the fit


def fit_test(case: Case) -> FittedTest:
    """Raises InputError for readings that cannot be judged."""
    readings, book = case.readings, case.rulebook
    assert readings is not None
    case = _as_guarantee(case)
    guarantee = _guaranteed_values(case)
    found = corrected(case, readings, guarantee)
    flows = found.columns[Names.flow]
    fits = {
        name: _reasonable_fits(flows, values, book.curve_units[f"{readings.name}.{name}"], name)
        for name, values in found.columns.items()
        if name != Names.flow
    }
    if Names.head not in fits and not found.notes:
        words = f"{readings.name}: it needs a column of head, of pressure_rise, or two gauges."
        raise InputError(Problem(" ".join([words, *_unread_notes(readings)]), readings.place))
    best = {name: its_fits[0] for name, its_fits in fits.items()}
    counted = dict(_facts_of_readings(readings, found.columns, guarantee, Names.of(book)))
    furthest = ""
    if Names.head in best and best[Names.head].degree and Names.head in guarantee:
        row, share = _furthest_head(found.columns, best[Names.head], guarantee[Names.head])
        counted[Names.of(book).test_head_scatter] = share
        furthest = f"The head of reading {row + 1} is furthest from the fitted curve. Check it."
    nearest = counted.get(Names.of(book).test_nearest_flow, np.nan)
    is_at_guarantee = bool(abs(nearest / guarantee.get(Names.flow, np.nan) - 1) <= AT_GUARANTEE)
    case = _with_fits(_with_numbers(case, readings, counted), readings, best)
    sheet = AcceptanceSheet(
        source=readings.source,
        taken=readings.columns,
        units={name: unit.text if unit else "" for name, unit in readings.units.items()},
        stated_once=readings.stated_once,
        corrected=found.columns,
        fits=best,
        speed=guarantee.get(Names.speed) if Names.speed in readings.columns else None,
        density=guarantee.get(Names.density),
        rules=equation_basis(found.equations, {}),
    )
    notes = dict.fromkeys([*found.notes, *_notes(case, readings, best.get(Names.head), guarantee)])
    rivals = _rivals(case, readings, fits)
    return FittedTest(case, sheet, tuple(notes), rivals, is_at_guarantee, furthest)


def _furthest_head(columns: Mapping[str, Array], fit: Fit, guaranteed: float) -> tuple[int, float]:
    """The reading that is most likely a slip, and the greatest distance from the fit as a share."""
    rows = np.flatnonzero(np.isfinite(columns[Names.flow] + columns[Names.head]))
    flows, heads = columns[Names.flow][rows], columns[Names.head][rows]
    fitted = fit.series.at(flows)
    # A slip near the end of the curve pulls the fit close to itself, which this weighting undoes.
    powers = polyvander(2 * (flows - flows.min()) / np.ptp(flows) - 1, fit.degree or 1)
    freedom = np.maximum(1 - np.diag(powers @ np.linalg.pinv(powers)), 1e-9)
    suspect = np.argmax(np.abs(heads - fitted) / np.sqrt(freedom))
    return int(rows[suspect]), float((np.abs(heads - fitted) / np.fmax(fitted, guaranteed)).max())


def _as_guarantee(case: Case) -> Case:
    """The case without what an earlier review made of its readings."""
    inputs = case.stated_inputs
    names = Names.of(case.rulebook)
    speeds = (names.test_lowest_speed, names.test_highest_speed)
    counted = (names.test_flow_count, names.test_nearest_flow, names.test_head_scatter)
    for name in (*counted, *speeds, names.test_sheet_density):
        if name in inputs:
            words = f"{name} follows from the test's readings. Take it out."
            raise InputError(Problem(words, inputs[name].place))
    if (speed := inputs.get(Names.speed)) and (speed.high is not None or speed.spread):
        words = "speed: a test is judged at one guaranteed speed. Give it without a range or a ±."
        raise InputError(Problem(words, speed.place))
    return replace(case, inputs=inputs)


def _guaranteed_values(case: Case) -> dict[str, float]:
    """What the readings are brought to. Of a range, that is its low end."""
    wanted = (
        Names.flow,
        Names.head,
        Names.speed,
        Names.density,
        Names.of(case.rulebook).test_density,
    )
    setup = replace(setup_of(case), packs=(), wanted=frozenset(wanted))
    values = replace(Batch.of(setup, [case]), highs={}).judged()[0].solution.at(0)
    return {name: float(values[name]) for name in wanted if name in values}


def _facts_of_readings(
    readings: AcceptanceReadings,
    columns: Mapping[str, Array],
    guarantee: Mapping[str, float],
    names: Names,
) -> Iterator[tuple[str, float]]:
    flows = columns[Names.flow][np.isfinite(columns.get(Names.head, np.nan) + columns[Names.flow])]
    yield names.test_flow_count, len(_merged(flows, flows)[0]) if flows.size else 0
    if flows.size and Names.flow in guarantee:
        yield names.test_nearest_flow, flows[np.abs(flows - guarantee[Names.flow]).argmin()]
    if Names.speed in readings.columns:
        yield names.test_lowest_speed, readings.columns[Names.speed].min()
        yield names.test_highest_speed, readings.columns[Names.speed].max()
    if Names.density in guarantee:
        yield names.test_sheet_density, guarantee[Names.density]


def _with_numbers(case: Case, readings: AcceptanceReadings, numbers: Mapping[str, float]) -> Case:
    inputs = dict(case.inputs)
    for name, value in numbers.items():
        unit = case.rulebook.quantities[name].shown_in
        typed = f"{show(float(value), unit)}, from the test"
        inputs[name] = Given(float(value), typed, readings.place, unit, follows=readings.name)
    return replace(case, inputs=inputs)


def _with_fits(case: Case, readings: AcceptanceReadings, fits: Mapping[str, Fit]) -> Case:
    inputs, test = dict(case.inputs), readings.name
    for name, fit in fits.items():
        inputs[f"{test}.{name}"] = Given(fit.series, fit.method, readings.place, follows=test)
    return replace(case, inputs=inputs)


def _rivals(
    case: Case, readings: AcceptanceReadings, fits: Mapping[str, list[Fit]]
) -> dict[str, Case]:
    rivals: dict[str, Case] = {}
    for name, (_, *others) in fits.items():
        for fit in others:
            rivals[fit.method] = _with_fits(rivals.get(fit.method, case), readings, {name: fit})
    return rivals


def _notes(
    case: Case, readings: AcceptanceReadings, head: Fit | None, guarantee: Mapping[str, float]
) -> Iterator[str]:
    if head:
        yield f"The test's head is read from {head.method}."
    yield from _unread_notes(readings)
    if Names.speed not in readings.columns:
        yield "The test gives no speed, so it is not corrected. Give `speed` under [test]."
    name = Names.of(case.rulebook).test_density
    is_stated = name in case.inputs or not LIQUID.isdisjoint(readings.columns)
    if not is_stated and not readings.columns.keys() <= WHATEVER_THE_DENSITY:
        if name in guarantee:
            yield "The test gives no density, so it was taken to be on cold water, as the duty is."
        else:
            yield "The test gives no density, so no pressure or power counts. Give its `density`."


def _unread_notes(readings: AcceptanceReadings) -> Iterator[str]:
    if readings.unread:
        headers = listed(map(quoted, readings.unread))
        yield f"These columns of the test are not read: {headers}. `columns` can name them."


def _merged(flows: Array, values: Array) -> tuple[Array, Array]:
    """The mean flow and value of each group of repeated readings, in order of flow."""
    order = np.argsort(flows)
    groups, start, group = np.zeros(len(flows), dtype=int), flows[order[0]], 0
    for row in order:
        if flows[row] - start > SAME_FLOW * flows.max():
            start, group = flows[row], group + 1
        groups[row] = group
    counts = np.bincount(groups)
    return np.bincount(groups, flows) / counts, np.bincount(groups, values) / counts


def _reasonable_fits(flows: Array, values: Array, units: tuple[Unit, Unit], name: str) -> list[Fit]:
    """The one to judge by comes first. The others are what another engineer might have drawn."""
    filled = np.isfinite(flows + values)
    flows, values = flows[filled], values[filled]
    if not flows.size:
        return []
    keys, means = _merged(flows, values)
    if len(keys) == 1:
        ends = np.unique([flows.min(), flows.max()])
        method: Method = "linear" if len(ends) > 1 else "exact"
        level = Series(ends, np.full(len(ends), means[0]), method, *units)
        return [Fit(level, None, float(values.std()))]
    if name == Names.npsh_required:  # it turns up too sharply for a polynomial
        keys[0], keys[-1] = flows.min(), flows.max()
        return [Fit(Series(keys, means, "linear", *units), None, 0.0)]
    steady = [it for it in DEGREES if it < len(keys) and (it <= 2 or _is_steady(flows, it))]
    best = next(it for it in steady if len(keys) >= DEGREES[it])
    others = [it for it in steady if it != best and it >= 3]
    grid = np.linspace(flows.min(), flows.max(), SAMPLES)
    curves: dict[int | None, Series] = {
        degree: Series(grid, Polynomial.fit(flows, values, degree)(grid), "pchip", *units)
        for degree in (best, *others)
    }
    keys[0], keys[-1] = flows.min(), flows.max()
    curves[None] = Series(keys, means, "pchip", *units)
    return [
        Fit(series, degree, float(np.sqrt(np.mean((series.at(flows) - values) ** 2))))
        for degree, series in curves.items()
    ]


def _is_steady(flows: Array, degree: int) -> bool:
    scaled = 2 * (flows - flows.min()) / np.ptp(flows) - 1
    between = polyvander(np.linspace(-1, 1, SAMPLES), degree)
    weights = between @ np.linalg.pinv(polyvander(scaled, degree))
    return bool(np.linalg.norm(weights, axis=1).max() <= MOST_MAGNIFIED)
