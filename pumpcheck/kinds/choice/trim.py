"""How far a candidate's impeller can be cut down. Each trial diameter is one more row."""

from dataclasses import replace

import numpy as np

from pumpcheck.inputs.case import Case, Given
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.result import Trim
from pumpcheck.review.findings import Status
from pumpcheck.review.judge import Judgement
from pumpcheck.review.model import Amount
from pumpcheck.review.rows.batch import Batch, setup_of
from pumpcheck.review.rows.range_evaluation import evaluate_over_ranges
from pumpcheck.review.verdicts import VERDICTS, Policy
from pumpcheck.rulebook.series import Array, Mask

DIAMETER = Names.impeller_outlet_diameter
# The search goes further than the rules allow a trim to: `trim-range` is what ends it.
RATIOS = np.linspace(1, 0.5, 11)
FINE_TRIALS = 24


def trim_of(cases: list[Case], policy: Policy) -> Trim | None:
    """`cases` are one candidate's scenarios. The diameter is in whole millimetres."""
    if not all(map(_can_be_trimmed, cases)):
        return None
    full = cases[0].numbers[Names.curve_diameter]
    trials = full * RATIOS
    count, _ = _count_serving(cases, trials, policy)
    if count in (0, len(trials)):
        return None
    largest, too_small = trials[count - 1], trials[count]
    millimetres = np.floor(np.linspace(largest, too_small, FINE_TRIALS) * 1000 + 1e-6)
    trials = np.unique([largest, *millimetres / 1000])[::-1]
    count, is_limited = _count_serving(cases, trials, policy)
    diameter = min(np.ceil(trials[max(count - 1, 0)] * 1000 - 1e-6) / 1000, full)
    if np.isclose(diameter, full):
        return None
    unit = cases[0].rulebook.quantities[DIAMETER].shown_in
    return Trim(Amount(float(diameter), unit), float(diameter / full), is_limited)


def _can_be_trimmed(case: Case) -> bool:
    is_settled = case.inputs.keys() & {DIAMETER, Names.diameter_ratio, Names.reference_diameter}
    has_demand = case.numbers.keys() & {Names.required_flow, Names.flow, Names.station_flow}
    is_one_casing = case.constants.get(Names.scaling, "trim") == "trim"
    is_adjusted = case.asked & {Names.speed, Names.of(case.rulebook).frequency}
    is_free = is_one_casing and not is_settled and not is_adjusted
    return Names.curve_diameter in case.numbers and bool(has_demand) and is_free


def _count_serving(cases: list[Case], trials: Array, policy: Policy) -> tuple[int, bool]:
    """How many trials serve before one does not, and whether that one still meets the demand."""
    passes, delivers = np.ones((2, len(trials)), dtype=bool)
    for stated in cases:
        case = stated.overridden_by({DIAMETER: Given(float(trials[0]), "", stated.place)})
        batch = Batch.of(setup_of(case), [case] * len(trials))
        batch = replace(batch, numbers={**batch.numbers, DIAMETER: trials})
        found = evaluate_over_ranges(batch, case, policy)
        passes &= found.verdicts[found.governing] == VERDICTS.index("pass")
        for judgement in found.judgements:
            owners = found.owners[judgement.solution.rows]
            np.logical_and.at(delivers, owners, _delivers(judgement))
            limit = judgement.findings.get(Names.trim_range_check)
            np.logical_and.at(passes, owners, limit is not None and limit.status == Status.PASS)
    serves = passes & delivers
    if serves.all():
        return len(trials), False
    count = int(np.argmin(serves))
    return count, bool(delivers[count])


def _delivers(judgement: Judgement) -> Mask:
    """In full: the tolerance of the checks is there for the data, and not to be cut away."""
    values = judgement.solution.values
    delivers = np.full(len(judgement.solution.rows), Names.station_flow in values)
    for given, wanted in (
        (Names.station_flow, Names.required_flow),
        (Names.station_head, Names.system_head),
    ):
        if wanted in values:
            delivers &= values.get(given, np.nan) >= values[wanted] * (1 - 1e-6)
    return delivers
