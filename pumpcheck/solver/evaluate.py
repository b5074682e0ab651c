"""Running a plan on columns. One case is a table of one row."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from pumpcheck.inputs.names import Names
from pumpcheck.rulebook.nodes import TRUE
from pumpcheck.rulebook.series import Mask
from pumpcheck.solver.equation import Equation
from pumpcheck.solver.facts import Setup
from pumpcheck.solver.newton import find_roots_together
from pumpcheck.solver.numeric import Values, evaluate, rounding_key, solutions_key
from pumpcheck.solver.plan import Plan, make_plan
from pumpcheck.solver.residuals import SATISFIED, Rows, TornBlock, of_rows
from pumpcheck.solver.roots import find_roots
from pumpcheck.solver.steps import UNSOLVED, Assignment, FailedStep, FailedStepKind, Step

# A scan holds some hundred trial values for each row and quantity.
ROWS_PER_SCAN = 1000

# The values that show what went wrong: an impossible result, or two roots.
Evidence = tuple[Any, ...]


@dataclass(frozen=True)
class Solution:
    """The rows that one plan served to its end. Every value that it promises is finite."""

    plan: Plan
    rows: Rows
    values: Values
    evidence: Mapping[FailedStep, Evidence] = field(default_factory=dict)

    def at(self, position: int) -> dict[str, Any]:
        return {**self.values, **{name: it[position] for name, it in self._columns.items()}}

    def of_rows(self, positions: Rows) -> "Solution":
        """The solution for some of its rows."""
        evidence = _evidence_of_rows(self.evidence, positions)
        return Solution(self.plan, self.rows[positions], _of_rows(self.values, positions), evidence)

    @cached_property
    def agreements(self) -> dict[Equation, "Agreement"]:
        return {it: agreement_of(it, self.plan, self.values) for it in self.plan.surplus}

    @cached_property
    def _columns(self) -> dict[str, Any]:
        """The values that differ from row to row."""
        values = self.values.items()
        return {name: it for name, it in values if isinstance(it, np.ndarray) and it.ndim}


def solve(
    setup: Setup, inputs: Values, size: int = 1, only_possible: bool = False
) -> list[Solution]:
    """Solve `size` rows. Rows whose values stop a step are planned again without it.

    With `only_possible`, a row that turns out to be physically impossible is left out instead.
    """
    inputs = setup.choices | dict(inputs)
    solutions = []
    pending: list[tuple[Rows, dict[FailedStep, Evidence], Values]] = [(np.arange(size), {}, {})]
    while pending:
        rows, evidence, found = pending.pop()
        plan = make_plan(setup, tuple(evidence))
        values = inputs if len(rows) == size else _of_rows(inputs, rows)
        run = _Run(plan, values, len(rows), found)
        for failed_step, stopped, shown in run.failed_steps():
            if only_possible and failed_step.is_conflict:
                continue
            carried = _evidence_of_rows(evidence | {failed_step: shown}, stopped)
            keys = _unaffected(plan, failed_step, make_plan(setup, tuple(carried)))
            still_good = {key: run.values[key] for key in keys if key in run.values}
            pending.append((rows[stopped], carried, _of_rows(still_good, np.flatnonzero(stopped))))
        if run.going.any():
            kept = slice(None) if run.going.all() else np.flatnonzero(run.going)
            values = _of_rows(run.values | _counts_from(plan.failed_steps, run.values), kept)
            solutions.append(Solution(plan, rows[kept], values, _evidence_of_rows(evidence, kept)))
    return solutions


@lru_cache(maxsize=2048)
def _unaffected(plan: Plan, failed: FailedStep, next_plan: Plan) -> list[str]:
    """The keys of the values that came before the failure, and that the next plan finds alike."""
    passed = takewhile(lambda step: step.names != failed.step.names, plan.steps)
    alike = {(step.tears, step.names, step.equations) for step in passed}
    keys: list[str] = []
    changed: set[str] = set()
    for step in next_plan.steps:
        if (step.tears, step.names, step.equations) in alike and changed.isdisjoint(step.inputs):
            keys += step.names
            if step.tears:
                keys += [*map(solutions_key, step.names), *map(other_root_key, step.tears)]
        else:
            changed.update(step.names)
    return keys


def tolerance_in(plan: Plan, values: Values) -> Any:
    return values.get(Names.tolerance, plan.setup.rulebook.constant(Names.tolerance))


class Agreement(NamedTuple):
    """How the two sides of a surplus equation compare, in each row."""

    differs: Any  # they are in conflict
    # Where they are apart and yet no conflict: the inputs of which either may be the inexact one.
    doubted: Mapping[str, Any]


def agreement_of(equation: Equation, plan: Plan, values: Values) -> Agreement:
    """They may differ by the tolerance, by the typed digits, or as a field reading may."""
    left, right, size = equation.sides(values)
    with np.errstate(all="ignore"):
        gap = np.abs(left - right) - SATISFIED * size
        tolerated = tolerance_in(plan, values) * np.minimum(np.abs(left), np.abs(right))
        is_apart = equation.applies(values) & (gap > tolerated)
        if not np.any(is_apart):
            return Agreement(is_apart, {})
        gains = dict(_gains_by_rounding(equation, plan, values, left - right))
        readings = _readings_behind(equation, plan)
        allowed = sum(gains.values())
        if readings:
            larger = np.maximum(np.abs(left), np.abs(right))
            allowed = np.maximum(allowed, field_tolerance_in(plan, values) * larger)
    is_forgiven = is_apart & (gap <= allowed)
    doubted = dict.fromkeys(sorted(readings | ({equation.target} & plan.setup.given)), is_forgiven)
    # The flow behind a power is no second figure for that power, so only direct terms count.
    for name in sorted((equation.names & gains.keys()) - doubted.keys()):
        doubted[name] = is_forgiven & (gains[name] >= gap / 3)
    return Agreement(is_apart & ~is_forgiven, doubted)


def field_tolerance_in(plan: Plan, values: Values) -> Any:
    rulebook = plan.setup.rulebook
    name = Names.of(rulebook).field_tolerance
    return values.get(name, rulebook.constant(name))


def _readings_behind(equation: Equation, plan: Plan) -> frozenset[str]:
    setup = plan.setup
    readings = frozenset(it.name for it in setup.rulebook.marked if it.role == "reading")
    return plan.rests_on(equation.reads) & setup.given & setup.with_twins(readings)


def _gains_by_rounding(
    equation: Equation, plan: Plan, values: Values, difference: Any
) -> Iterator[tuple[str, Any]]:
    """For each rounded input, how much nearer the two sides can come within its rounding."""
    behind = plan.rests_on(equation.reads)
    for name in sorted(it for it in behind & plan.setup.given if rounding_key(it) in values):
        gains = []
        for shift in (-values[rounding_key(name)], values[rounding_key(name)]):
            run = _Run(plan, {**values, name: values[name] + shift}, np.size(shift))
            run.work_out_again(behind)
            left, right, _ = equation.sides(run.values)
            gains.append(np.sign(difference) * (difference - (left - right)))
        yield name, np.fmax(np.fmax(*gains), 0)


def _of_rows(values: Values, rows: Any) -> dict[str, Any]:
    return {name: of_rows(value, rows) for name, value in values.items()}


def _evidence_of_rows(
    evidence: Mapping[FailedStep, Evidence], rows: Any
) -> dict[FailedStep, Evidence]:
    return {key: tuple(of_rows(value, rows) for value in shown) for key, shown in evidence.items()}


def _counts_from(failed_steps: tuple[FailedStep, ...], values: Values) -> dict[str, Any]:
    """How many solutions each quantity has. One that was never tried for has no count."""
    counts: dict[str, Any] = {}
    for failed_step in failed_steps:
        # What was estimated on the way to a step without a root has no solution either.
        names = [*failed_step.step.names, *(failed_step.rests_on if failed_step.dropped else ())]
        if failed_step.kind == "several roots":
            counts |= dict.fromkeys(failed_step.step.names, 2.0)
        elif failed_step.kind in UNSOLVED:
            counts |= dict.fromkeys(names, 0.0)
    counts |= dict.fromkeys(values, 1.0)
    found = {solutions_key(name): np.float64(count) for name, count in counts.items()}
    return {key: count for key, count in found.items() if key not in values}


def other_root_key(name: str) -> str:
    """Where the values hold the root that a relation with `settles` passed over."""
    return f"other_root({name})"


Stop = tuple[FailedStepKind, Equation, str, Any, Evidence]


class _Run:
    def __init__(self, plan: Plan, inputs: Values, size: int, found: Values | None = None) -> None:
        """`found` has the results of the steps that these rows passed under an earlier plan."""
        self.plan = plan
        self.found = found or {}
        self.values = {**inputs, **self.found}
        self.size = size
        self.going = np.ones(size, dtype=bool)

    def failed_steps(self) -> Iterator[tuple[FailedStep, Mask, Evidence]]:
        """Take every step. Yield each failed step, with the rows that it is the first to stop."""
        for step, stops in self.stages():
            for kind, equation, name, stopped, shown in stops:
                if np.any(stopped) and (stopped := stopped & self.going).any():
                    self.going &= ~stopped
                    yield _failed_step(self.plan, kind, step, equation, name), stopped, shown
                    if not self.going.any():
                        return

    def work_out_again(self, names: frozenset[str]) -> None:
        """Take the steps that give these quantities, whatever would stop them."""
        for step in self.plan.steps:
            if not names.isdisjoint(step.names):
                list(self.block(step) if step.tears else self.direct(step.assignments[0]))

    def stages(self) -> Iterator[tuple[Step, Iterable[Stop]]]:
        plan = self.plan
        for step in plan.steps:
            if step.names[0] not in self.found:
                yield step, self.block(step) if step.tears else self.direct(step.assignments[0])
        # An estimate never causes a conflict: where it would, it is dropped.
        for equation in plan.surplus:
            if estimate := last_estimate(plan.equations_behind(equation.reads)):
                step = next(step for step in plan.steps if estimate in step.equations)
                stopped = agreement_of(equation, plan, self.values).differs
                yield step, [("disagrees", estimate, step.names[0], stopped, ())]

    def direct(self, assignment: Assignment) -> Iterator[Stop]:
        name, equation = assignment.name, assignment.equation
        self.values[name] = value = evaluate(assignment.formula, self.values)
        if equation.guard is not TRUE:
            yield "inapplicable", equation, name, ~equation.applies(self.values), ()
        limits = equation.quantities[name].range
        is_forwards = name == equation.target
        if is_forwards and all(limits.low < it < limits.high for it in _extremes(value)):
            return
        is_finite = np.isfinite(value)
        if is_forwards:
            yield "beyond" if equation.has_ends else "no value", equation, name, ~is_finite, ()
        else:
            # The inverse of a root or an angle can give a value that the equation does not accept.
            is_wrong = is_finite & (np.abs(equation.residual(self.values)) > SATISFIED)
            yield "no root", equation, name, is_wrong, ()
            if not np.all(is_finite):
                yield from self.without_inverse(assignment, ~is_finite & self.going)
        yield "out of range", equation, name, ~limits.holds(value), (value,)

    def without_inverse(self, assignment: Assignment, stopped: Mask) -> Iterator[Stop]:
        """Tell 0 / 0, which any value satisfies, from √-1, which none does."""
        equation, name = assignment.equation, assignment.name
        impossible = np.zeros(self.size, dtype=bool)
        block = TornBlock(Step((), (name,), (equation,)), self.values)
        for rows in _in_batches(stopped):
            impossible[rows] = find_roots(block, rows, self.tolerance(rows)).impossible
        yield "no root", equation, name, impossible, ()
        yield "no value", equation, name, stopped, ()

    def tolerance(self, rows: Rows) -> Any:
        return of_rows(tolerance_in(self.plan, self.values), rows)

    def first_alike(self, step: Step) -> Rows:
        """For each row, the first with the same inputs to a step, as many trial rows have."""
        like, rows = np.arange(self.size), np.flatnonzero(self.going)
        inputs = [tolerance_in(self.plan, self.values), *(self.values[it] for it in step.inputs)]
        columns = [it[rows] for it in inputs if isinstance(it, np.ndarray) and it.ndim]
        if columns and len(rows) > 1:
            order = np.lexsort(columns)
            in_order = np.array(columns)[:, order]
            is_new = np.append(True, (in_order[:, 1:] != in_order[:, :-1]).any(axis=0))
            like[rows[order]] = rows[order[is_new]][np.cumsum(is_new) - 1]
        return like

    def block(self, step: Step) -> Iterator[Stop]:
        block = TornBlock(step, self.values)
        tears = np.full((len(step.tears), self.size), np.nan)
        other, count = np.full(self.size, np.nan), np.zeros(self.size)
        dependent, impossible = np.zeros((2, self.size), dtype=bool)
        like = self.first_alike(step)
        for rows in _in_batches(self.going & (like == np.arange(self.size))):
            if len(step.tears) == 1:
                roots = find_roots(block, rows, self.tolerance(rows))
            else:
                roots = find_roots_together(block, rows)
            tears[:, rows], other[rows], count[rows] = roots.tears, roots.other, roots.count
            dependent[rows], impossible[rows] = roots.dependent, roots.impossible
        tears, other, count = tears[:, like], other[like], count[like]
        dependent, impossible = dependent[like], impossible[like]
        found = block.values(list(tears), np.arange(self.size))
        self.values |= {name: found[name] for name in step.names}

        equation, name = step.residuals[-1], step.tears[0]
        yield "dependent", equation, name, dependent, ()
        yield "no root", equation, name, impossible, ()
        yield "not found", equation, name, count == 0, ()
        if equation.relation.settles == name and len(step.tears) == 1:
            self.values |= {solutions_key(member): count for member in step.names}
            self.values[other_root_key(name)] = np.where(count > 1, other, np.nan)
        else:
            yield "several roots", equation, name, count > 1, (other, tears[0])


def _extremes(value: Any) -> tuple[Any, ...]:
    return (value.min(), value.max()) if isinstance(value, np.ndarray) else (value,)


def _in_batches(rows: Mask) -> Iterator[Rows]:
    positions = np.flatnonzero(rows)
    for start in range(0, len(positions), ROWS_PER_SCAN):
        yield positions[start : start + ROWS_PER_SCAN]


@lru_cache(maxsize=1024)
def _failed_step(
    plan: Plan, kind: FailedStepKind, step: Step, equation: Equation, name: str
) -> FailedStep:
    dropped = equation if kind == "disagrees" else None
    if kind in ("out of range", "no root") and not equation.quantities[name].lenient:
        dropped = last_estimate(plan.equations_behind(step.names))
    return FailedStep(kind, step, equation, name, plan.rests_on(step.inputs), dropped)


def last_estimate(equations: list[Equation]) -> Equation | None:
    """The one to give up first: the least trusted, and of those the latest."""
    estimates = [equation for equation in equations if equation.relation.kind == "estimate"]
    return max(reversed(estimates), key=lambda equation: equation.relation.priority, default=None)
