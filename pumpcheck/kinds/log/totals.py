"""The rules' totals, worked out over the rows of one log."""

from dataclasses import replace
from typing import Any

import numpy as np

from pumpcheck.inputs.case import Case
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.reading.log import Log
from pumpcheck.kinds.log.reductions import REDUCTIONS, Reduced, Sample
from pumpcheck.kinds.log.rows import SolvedRows
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Total
from pumpcheck.rulebook.nodes import FALSE, Node
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.facts import Facts, partially_evaluate
from pumpcheck.solver.numeric import evaluate
from pumpcheck.solver.plan import Plan
from pumpcheck.support.errors import listed, refuse

OF_THE_PUMP = (
    Names.head,
    Names.pressure_rise,
    Names.suction_gauge_pressure,
    Names.discharge_gauge_pressure,
)
NO_SIGN_OF_RUNNING = (
    "the log does not say when the pump runs: {names} cannot tell a stop from a fault. "
    "Add a column of flow, input_power, shaft_power, current, speed or frequency."
)


class Totals:
    """Settles which rows run when it is made. Give it `solved` before asking for the rest."""

    def __init__(self, log: Log, shared: Case) -> None:
        self.log, self.shared, self.book = log, shared, shared.rulebook
        self.names, self.readings = Names.of(self.book), dict(log.readings)
        self.facts = Facts({}, frozenset({*log.readings, *shared.constants}))
        self.solved: list[SolvedRows] = []
        self.estimated: set[str] = set()
        self.assumed: dict[str, set[str]] = {}  # by a total that is no sum of readings
        self.read: set[str] = set()  # the inputs that a total or a limit has used
        self.uncovered: dict[str, float] = {}  # by total, seconds of running without a value
        self._found: dict[str, Reduced] = {}
        self.running = self.unknown = np.zeros(len(log.durations), dtype=bool)
        state, self.is_taken_to_run = self._state()
        self.running, self.unknown = state == 1, np.isnan(state)
        self._keep_to_what_is_judged()

    def _state(self) -> tuple[Array, bool]:
        name = self.names.running_time
        condition = partially_evaluate(self.book.totals[name].formula, self.facts).node
        if not self.readings.keys().isdisjoint(nodes.names_in(condition)):
            return self._by_readings(condition), False
        # Levels and temperatures are the site's, whether the pump runs or not.
        own = [name for name in self.readings if name in OF_THE_PUMP]
        if own and self.log.times is not None:
            raise refuse(NO_SIGN_OF_RUNNING.format(names=listed(own)), self.shared.file)
        self._found[name] = Reduced(float(self.log.durations.sum()))
        return np.ones(len(self.log.durations)), True

    def _keep_to_what_is_judged(self) -> None:
        """While the pump runs, a zero that it cannot have is no reading, and a scenario rules."""
        for name, values in self.readings.items():
            if name in self.log.fleet.scenario_inputs:
                stated = self.shared.numbers.get(name, np.nan)
                self.readings[name] = np.where(self.running, stated, values)
            elif not self.book.quantities[name].range.holds(0.0):
                self.readings[name] = np.where(self.running & (values == 0), np.nan, values)

    @property
    def wanted(self) -> frozenset[str]:
        """What the totals need of each running row, beside its readings."""
        totals = filter(self._applies, self.book.totals.values())
        formulas = (partially_evaluate(it.formula, self.facts).node for it in totals)
        names = {name for formula in formulas for name in nodes.names_in(formula)}
        return frozenset(names - self.readings.keys() - self.book.totals.keys())

    def _applies(self, total: Total) -> bool:
        return partially_evaluate(total.when, self.facts).node is not FALSE

    def setting(self, name: str) -> float:
        """A built-in limit, as the case gives it or else by default."""
        self.read.add(name)
        return self.shared.numbers.get(name, self.book.constant(name))

    def known(self) -> dict[str, Reduced]:
        found = {name: self.of(name) for name in self.book.totals}
        return {name: it for name, it in found.items() if np.isfinite(it.value)}

    def of(self, name: str) -> Reduced:
        if name not in self._found:
            self._found[name] = Reduced()  # a total that rests on itself stays unknown
            self._found[name] = self._reduce(self.book.totals[name])
        return self._found[name]

    def _reduce(self, total: Total) -> Reduced:
        if total.is_default and total.name in self.shared.numbers:
            return Reduced(self.shared.numbers[total.name])
        if not self._applies(total) or not self._can_be_known(total):
            return Reduced()
        counted = ~self.unknown if total.counts_stops else self.running
        sample = Sample(
            values=self._in_each_row(total.formula, total),
            durations=self.log.durations * counted,
            running=self.running,
            times=self.log.times,
            known_time=float(self.log.durations[~self.unknown].sum()),
            weights=self._in_each_row(total.weight, total) if total.kind == "median" else 1.0,
            divisors=None if total.per is None else self._in_each_row(total.per, total),
        )
        counts = sample.counts
        if not counts.any():
            return Reduced(0.0) if self._is_a_sum_of_nothing(total, sample) else Reduced()
        # A spell may be in the stops, where nothing else needs a reading.
        needed: Mask = counted & ~self.running if total.kind == "longest" else self.running
        uncovered = float(sample.durations[needed & ~counts].sum())
        least_judged = self.setting(self.names.limit_judged_share)
        may_lack = (1 - least_judged) * sample.durations[needed].sum()
        if uncovered > may_lack and total.kind not in ("median", "trend"):
            reduced = REDUCTIONS[total.kind](sample)
            return reduced if total.kind == "longest" and reduced.value else Reduced()
        if uncovered and total.kind == "integral" and total.per is None:
            self.uncovered[total.name] = uncovered
        return REDUCTIONS[total.kind](sample)

    def _can_be_known(self, total: Total) -> bool:
        """A quick look at the names, which spares a pass over the rows."""
        names = set(nodes.names_in(partially_evaluate(total.formula, self.facts).node))
        names -= {*self.facts.given, *self.shared.numbers, *self.book.totals}
        return not names or any(names <= it.solution.plan.facts.known for it in self.solved)

    def _is_a_sum_of_nothing(self, total: Total, sample: Sample) -> bool:
        """As of a pump that never ran, in a log that shows as much."""
        is_sum = total.kind in ("integral", "yearly") and total.per is None
        is_readable = bool(np.isfinite(sample.values).any())
        return is_sum and is_readable and sample.known_time > 0 and not self.running.any()

    def _scalars(self, formula: Node) -> dict[str, Any]:
        names = set(nodes.names_in(formula)) - self.readings.keys()
        return {name: self.of(name).value for name in sorted(names & self.book.totals.keys())}

    def _by_readings(self, formula: Node) -> Array:
        # Of what the case states, only a price holds in a stopped pump too.
        stated = self.shared.numbers.items()
        prices = {name: it for name, it in stated if self.book.quantities[name].money}
        values = {**self.shared.constants, **prices, **self._scalars(formula), **self.readings}
        return np.array(np.broadcast_to(evaluate(formula, values), self.running.shape), float)

    def _in_each_row(self, written: Node, total: Total) -> Array:
        formula = partially_evaluate(written, self.facts).node
        column = self._by_readings(formula)
        names = frozenset(nodes.names_in(formula)) - self.book.totals.keys()
        if names <= self.facts.given and not nodes.names_in(total.when):
            self.read |= names
            return column
        column[self.running] = np.nan
        for part in self.solved:
            plan = part.solution.plan
            if not names <= plan.facts.known or part.lacking & plan.rests_on(names):
                continue
            when = partially_evaluate(total.when, replace(plan.facts, given=self.facts.given)).node
            values = {**part.solution.values, **self._scalars(formula)}
            holds = evaluate(when, values) == 1
            column[part.rows] = np.where(holds, evaluate(formula, values), np.nan)
            if np.any(holds):
                self._record_basis(total, plan, names)
        return column

    def _record_basis(self, total: Total, plan: Plan, names: frozenset[str]) -> None:
        self.read |= plan.rests_on(names)
        if any(plan.origins[name] == "estimated" for name in names):
            self.estimated.add(total.name)
        if total.counts_stops:
            self.assumed.setdefault(total.name, set()).update(plan.assumptions(names))
