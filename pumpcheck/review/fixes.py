"""Changes that make a whole case pass, in every scenario and operating state.

The remedies of the failing checks propose them, and each is verified by checking the case again.
Where no one input is enough, the most promising changes are kept and another input is added.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.review.cases import review_cases
from pumpcheck.review.changes import buyable, change_to, is_short_of, with_changes
from pumpcheck.review.model import CaseResult, Change, CheckResult, Fix
from pumpcheck.review.rows.remedies import is_fix_offered
from pumpcheck.review.verdicts import Policy
from pumpcheck.rulebook.values import read_number

MOST_INPUTS = 3
MOST_FIXES = 5
KEPT_FOR_ANOTHER_INPUT = 3
FURTHER_COUNTS = 3  # how far a count that was only assumed is raised


@dataclass(frozen=True)
class _Trial:
    changes: tuple[Change, ...]
    results: Sequence[CaseResult]  # of the case and its scenarios

    @property
    def passes(self) -> bool:
        return all(it.verdict == "pass" for it in self.results)

    @property
    def warnings(self) -> int:
        return sum(it.warnings for it in self.results)

    @property
    def faults(self) -> set[str]:
        """The checks that stand between it and a pass."""
        checks = (check for it in self.results for check in it.checks.values())
        faults = {
            it.id
            for it in checks
            if it.severity == "error" and it.status in ("fail", "undetermined")
        }
        return faults | {conflict.rule for it in self.results for conflict in it.conflicts}


def find_fixes(file: CaseFile, results: Sequence[CaseResult], policy: Policy) -> tuple[Fix, ...]:
    """The best first. A case with bad input or a conflict has none."""
    is_failing = any(it.verdict == "fail" for it in results)
    if not is_failing or any(it.errors or it.conflicts for it in results):
        return ()
    so_far = [_Trial((), results)]
    for _ in range(MOST_INPUTS):
        proposed = {(*it.changes, change): it for it in so_far for change in _proposals(it, policy)}
        trials = _tried(file, list(proposed), policy)
        if passing := [it for it in trials if it.passes]:
            return _best(passing, file)
        better = [it for it in trials if not proposed[it.changes].faults <= it.faults]
        better.sort(key=lambda it: len(it.faults))
        by_inputs = {_inputs(it): it for it in reversed(better)}
        so_far = sorted(by_inputs.values(), key=lambda it: (len(it.faults), _rank(it, file)))
        so_far = so_far[:KEPT_FOR_ANOTHER_INPUT]
    return ()


def _tried(file: CaseFile, proposals: list[tuple[Change, ...]], policy: Policy) -> list[_Trial]:
    families = [_changed(file, changes).cases() for changes in proposals]
    results = iter(review_cases([case for family in families for case in family], policy))
    return [
        _Trial(changes, [next(results) for _ in family])
        for changes, family in zip(proposals, families, strict=True)
    ]


def _changed(file: CaseFile, changes: tuple[Change, ...]) -> CaseFile:
    base = file.base
    # An input that only scenarios give stays theirs.
    of_scenarios = {
        name for inputs in file.scenarios.values() for name in inputs
    } - base.inputs.keys()
    of_base = [it for it in changes if it.quantity not in of_scenarios]
    inputs = with_changes(dict(base.inputs), of_base, base, may_add=True)
    scenarios = {
        name: with_changes(dict(own), changes, base, may_add=False)
        for name, own in file.scenarios.items()
    }
    return replace(file, base=replace(base, inputs=inputs), scenarios=scenarios)


def _proposals(trial: _Trial, policy: Policy) -> Iterator[Change]:
    """For each input that helps an error: as far as the errors need, and as far as each warning."""
    needed: dict[tuple[str, bool], list[tuple[float, bool]]] = {}
    for result in trial.results:
        for check in result.checks.values():
            is_error = check.severity == "error" or policy.strict
            for name, is_increase, value in _allowed_remedies(check, result):
                needed.setdefault((name, is_increase), []).append((value, is_error))
    book = trial.results[0].calculation.case.rulebook
    for (name, is_increase), values in needed.items():
        if name in _inputs(trial) or not any(is_error for _, is_error in values):
            continue
        values.sort(reverse=is_increase)
        enough = next(at for at, (_, is_error) in enumerate(values) if is_error)
        given = next(
            it.calculation.case.inputs[name]
            for it in trial.results
            if name in it.calculation.case.inputs
        )
        unit = given.unit or book.quantities[name].unit
        for value, _ in reversed(values[: enough + 1]):
            yield from buyable(book, name, unit, value, is_increase)
    yield from _further_counts(trial)


def _allowed_remedies(check: CheckResult, result: CaseResult) -> Iterator[tuple[str, bool, float]]:
    """Those that a person would carry out, each with its value in SI."""
    case, plan = result.calculation.case, result.calculation.plan
    for remedy in check.remedies if plan and check.status == "fail" else ():
        name, spec = remedy.quantity, case.rulebook.fix_for(remedy.quantity)
        value = case.rulebook.quantities[name].unit.to_si(remedy.value)
        is_right_way = spec.way in ("either", "raise" if remedy.is_increase else "reduce")
        ratio = value / (case.numbers[name] or 1.0)
        is_near = spec.within is None or spec.within[0] <= ratio <= spec.within[1]
        if spec.by_at_most:
            furthest = read_number(case.rulebook.quantities[name], spec.by_at_most).value
            is_near &= abs(value - case.numbers[name]) <= furthest
        is_allowed = is_right_way or check.id in spec.either_way_for
        if plan and is_fix_offered(name, plan.setup) and is_allowed and is_near:
            yield name, remedy.is_increase, value


def _further_counts(trial: _Trial) -> Iterator[Change]:
    """A count that the case leaves at its default has no remedy, and so is simply tried."""
    case, plan = trial.results[0].calculation.case, trial.results[0].calculation.plan
    for name, spec in case.rulebook.fixes.items():
        if (
            plan
            and spec.even_if_assumed
            and name not in case.inputs
            and is_fix_offered(name, plan.setup)
        ):
            quantity = case.rulebook.quantities[name]
            for step in range(1, FURTHER_COUNTS + 1):
                yield change_to(quantity, case.rulebook.constant(name) + step, quantity.unit, True)


def _inputs(trial: _Trial) -> frozenset[str]:
    return frozenset(it.quantity for it in trial.changes)


def _best(passing: list[_Trial], file: CaseFile) -> tuple[Fix, ...]:
    """For each set of inputs, the smallest change among those that leave the fewest warnings."""
    by_inputs: dict[frozenset[str], _Trial] = {}
    for trial in sorted(passing, key=lambda it: it.warnings):
        by_inputs.setdefault(_inputs(trial), trial)
    ranked = sorted(by_inputs.values(), key=lambda it: _rank(it, file))[:MOST_FIXES]
    return tuple(
        Fix(tuple(replace(it, scenarios=_scenarios_changed(it, file)) for it in trial.changes))
        for trial in ranked
    )


def _rank(trial: _Trial, file: CaseFile) -> tuple[bool, int]:
    """What a scenario states is seldom the engineer's to choose, so it comes last."""
    quantities = file.base.rulebook.quantities
    levers = sum(quantities[it].lever or 0 for it in _inputs(trial))
    return any(_scenarios_changed(it, file) for it in trial.changes), levers


def _scenarios_changed(change: Change, file: CaseFile) -> tuple[str, ...]:
    name, quantity = change.quantity, file.base.rulebook.quantities[change.quantity]
    return tuple(
        scenario
        for scenario, inputs in file.scenarios.items()
        if name in inputs and is_short_of(inputs[name], quantity, change)
    )
