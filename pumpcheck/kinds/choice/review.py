"""Every curve of a catalogue through all of a case's checks, and the best first."""

import math
from dataclasses import dataclass, replace
from functools import partial

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.acceptance.review import review_with_tests
from pumpcheck.kinds.choice.candidates import CandidateCases, candidate_cases
from pumpcheck.kinds.choice.demand import as_demand
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.ranking import distance, figures_of, rejection_of, with_lack_of_head
from pumpcheck.kinds.choice.result import Candidate, Figures, Rejection
from pumpcheck.kinds.choice.trim import trim_of
from pumpcheck.kinds.protocol import Progress
from pumpcheck.review.messages import message
from pumpcheck.review.model import Amount, CaseResult, Value, with_gap
from pumpcheck.review.rows.ranges import too_many_ranges
from pumpcheck.review.verdicts import VERDICTS, Policy
from pumpcheck.support.errors import InputError, Problem, quoted

NO_DUTY = "No duty point was found, so nothing shows that this pump serves. Describe the system."


@dataclass
class _ReviewedCandidate:
    offer: CandidateCases
    results: list[CaseResult]  # by scenario
    worst: CaseResult
    miss: Rejection | None
    figures: Figures

    @property
    def order(self) -> tuple[int, tuple[bool, float], float]:
        energy = self.figures.shaft_energy
        how_far = distance(self.miss if self.worst.verdict == "fail" else None)
        return VERDICTS.index(self.worst.verdict), how_far, energy.value if energy else math.inf


def review_candidates(
    file: CaseFile, policy: Policy, progress: Progress | None = None
) -> list[CaseResult]:
    """One case for each curve. Only a best that passes has its remedies and break-even values."""
    cases, notes = zip(*map(as_demand, file.stated_cases()), strict=True)
    _require_sound(cases)
    offers, quick = candidate_cases(list(cases)), replace(policy, seeks_remedies=False)
    tried = []
    for offer in offers:
        tried.append(_review_one(offer, quick))
        if progress:
            progress(len(tried), len(offers))
    if all(it.miss for it in tried):
        for it in tried:
            it.miss = it.miss and with_lack_of_head(it.miss, it.worst, quick)
    tried.sort(key=lambda it: it.order)
    if tried[0].miss is None and policy.seeks_remedies:
        tried[0] = _review_one(tried[0].offer, policy)
    remarks = [note for note in dict.fromkeys(notes) if note]
    return [_ranked_result(it, rank, file.base, remarks, quick) for rank, it in enumerate(tried, 1)]


def _require_sound(cases: tuple[Case, ...]) -> None:
    """A fault of the case is told once, and not held against every curve."""
    for case in cases:
        others = {name: it for name, it in case.catalogues.items() if name != "curve"}
        if problems := replace(case, catalogues=others).with_curves().problems:
            raise InputError(*problems)
        if fault := too_many_ranges(case.highs):
            raise InputError(Problem(fault, case.place))


def _review_one(offer: CandidateCases, policy: Policy) -> _ReviewedCandidate:
    results = [_needing_a_duty(it) for it in review_with_tests(offer.cases, policy)]
    misses = [rejection_of(it, policy) for it in results]
    worst, miss = max(
        zip(results, misses, strict=True),
        key=lambda pair: (VERDICTS.index(pair[0].verdict), distance(pair[1])),
    )
    return _ReviewedCandidate(offer, results, worst, miss, figures_of(results, policy))


def _needing_a_duty(result: CaseResult) -> CaseResult:
    """Whichever packs run, a pump is not chosen until it was seen on its curve."""
    on_curve = result.checks.get(Names.on_curve_check)
    if result.verdict != "pass" or (on_curve and on_curve.status == "pass"):
        return result
    return with_gap(replace(result, notes=(message(NO_DUTY), *result.notes)))


def _ranked_result(
    tried: _ReviewedCandidate, rank: int, stated: Case, remarks: list[str], policy: Policy
) -> CaseResult:
    offer, result, case = tried.offer, tried.worst, tried.offer.cases[0]
    candidate = Candidate(
        stated=stated,
        rank=rank,
        label=offer.label,
        model=offer.entry.model,
        diameter=_stated_amount(case, Names.curve_diameter),
        speed=_stated_amount(case, Names.curve_speed),
        scenarios={it.calculation.case.scenario: it for it in tried.results},
        figures=tried.figures,
        miss=tried.miss,
        find_trim=(lambda: None) if tried.miss else partial(trim_of, offer.cases, policy),
    )
    if scenario := result.calculation.case.scenario:
        remarks = [f"This is its worst scenario, {quoted(scenario)}.", *remarks]
    calculation = result.calculation
    if rank > 1 or tried.miss:
        calculation = replace(calculation, find_break_even=tuple)
    return replace(
        result,
        name=case.name,
        quantities=result.quantities or _identity_of(case),
        notes=(*map(message, remarks), *result.notes),
        calculation=calculation,
        candidate=candidate,
    )


def _stated_amount(case: Case, name: str) -> Amount | None:
    value = case.numbers.get(name)
    return None if value is None else Amount(value, case.rulebook.quantities[name].shown_in)


def _identity_of(case: Case) -> dict[str, Value]:
    """What is known of a curve that could not be checked."""
    values = {name: Value(text, "", "given", None, ()) for name, text in case.identity.items()}
    for name in (Names.curve_speed, Names.curve_diameter):
        if name in case.numbers:
            unit = case.rulebook.quantities[name].unit
            values[name] = Value(unit.from_si(case.numbers[name]), unit.text, "given", None, ())
    return values
