"""The rules' totals, worked out over the rows of one log."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pumpcheck.inputs.case import Case
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.reading.log import Log
from pumpcheck.kinds.log.reading.timeline import FEWEST_SILENCES
from pumpcheck.kinds.log.reductions import REDUCTIONS, Reduced, Sample
from pumpcheck.kinds.log.result import spell_goes_on
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Total
from pumpcheck.rulebook.nodes import FALSE, Node
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.evaluate import Solution
from pumpcheck.solver.facts import Facts, partially_evaluate
from pumpcheck.solver.numeric import evaluate
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.residuals import Rows
from pumpcheck.support.errors import listed, refuse

OF_THE_PUMP = (
    Names.head,
    Names.pressure_rise,
    Names.suction_gauge_pressure,
    Names.discharge_gauge_pressure,
)
NO_SIGN_OF_RUNNING = (
    "the log does not say when the pump runs: {names} cannot tell a stop from a fault. "
    "Add a column of running, flow, input_power, shaft_power, current, speed or frequency."
)


@dataclass(frozen=True)
class SolvedRows:
    """Rows of the log that one plan served, and the readings that they lack."""

    rows: Rows
    solution: Solution
    lacking: frozenset[str]


class Totals:
    """Settles which rows run when it is made. Give it `solved` before asking for the rest."""

    def __init__(self, log: Log, may_refuse: bool = True) -> None:
        self.log, self.shared = log, _shared_case(log)
        shared, self.book = self.shared, self.shared.rulebook
        self.names, self.readings = Names.of(self.book), dict(log.readings)
        self.facts = Facts({}, frozenset({*log.readings, *shared.constants}))
        self.solved: list[SolvedRows] = []
        self.estimated: set[str] = set()
        self.assumed: dict[str, set[str]] = {}  # by a total that is no sum of readings
        self.read: set[str] = set()  # the inputs that a total or a limit has used
        self.uncovered: dict[str, float] = {}  # by total, seconds of running without a value
        self._found: dict[str, Reduced] = {}
        self.running = self.unknown = np.zeros(len(log.durations), dtype=bool)
        self.measured_state = self._measured_state()
        self.is_taken_to_run = self.measured_state is None
        if self.measured_state is None:
            self._take_to_run(may_refuse)
        else:
            self.running, self.unknown = self.measured_state == 1, np.isnan(self.measured_state)
        self._keep_to_what_is_judged()

    def _measured_state(self) -> Array | None:
        formula = self.book.totals[self.names.running_time].formula
        condition = partially_evaluate(formula, self.facts).node
        if self.readings.keys().isdisjoint(nodes.names_in(condition)):
            return None
        return self._by_readings(condition)

    def _take_to_run(self, may_refuse: bool) -> None:
        # Levels and temperatures are the site's, whether the pump runs or not.
        own = [name for name in self.readings if name in OF_THE_PUMP]
        if own and self.log.times is not None and may_refuse:
            raise refuse(NO_SIGN_OF_RUNNING.format(names=listed(own)), self.shared.file)
        self._found[self.names.running_time] = Reduced(float(self.log.durations.sum()))
        self.running = ~self.unknown

    @cached_property
    def starting(self) -> Mask:
        """The first row of each run, if it is short enough to be the start-up."""
        has_stood = np.append(False, (~self.running & ~self.unknown)[:-1])
        is_short = self.log.durations <= self.setting(self.names.limit_start_up_time)
        return np.asarray(self.running & has_stood & is_short & (self.log.times is not None))

    @cached_property
    def without_flow(self) -> Mask:
        """The pump turns, and delivers nothing."""
        flows = self.readings.get(Names.flow, np.nan)
        return np.asarray(self.running & (flows <= self.of(self.names.stopped_flow).value))

    @cached_property
    def silent_time(self) -> float:
        """Seconds in gaps in which the pump seems to have stood, as the historian fell silent."""
        if self.log.times is None:
            return 0.0
        steps = np.diff(self.log.times) / np.timedelta64(1, "s")
        is_gap = ~spell_goes_on(self.log.times, self.log.durations)
        silences, is_stopped = (
            (steps - self.log.durations[:-1]) * is_gap,
            ~(self.running | self.unknown),
        )
        if is_gap.sum() < FEWEST_SILENCES:
            return 0.0
        return float(silences[is_stopped[:-1] | is_stopped[1:] | ~is_stopped.any()].sum())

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
        if total.kind in ("share", "time") and not total.counts_stops:
            counted = counted & ~self.starting
        sample = Sample(
            values=self._in_each_row(total.formula, total),
            durations=self.log.durations * counted,
            running=self.running,
            times=self.log.times,
            known_time=float(self.log.durations[~self.unknown].sum()) + self.silent_time,
            is_on_change=self.log.is_on_change,
            weights=self._in_each_row(total.weight, total) if total.kind == "median" else 1.0,
            divisors=None if total.per is None else self._in_each_row(total.per, total),
        )
        counts = sample.counts
        if not counts.any():
            return Reduced(0.0) if self._is_a_sum_of_nothing(total, sample) else Reduced()
        # A spell may be in the stops, where nothing else needs a reading.
        is_of_stops = total.kind == "longest" and total.counts_stops
        needed: Mask = counted & (~self.running if is_of_stops else self.running)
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


def _shared_case(log: Log) -> Case:
    """What holds in every row."""
    fleet = log.fleet
    shared = fleet.shared.in_scenario(*fleet.scenario) if fleet.scenario else fleet.shared
    # A column of prices names the currency of the totals too.
    for cells in (it for it in fleet.cells if it.column.quantity.money):
        priced = np.flatnonzero(cells.codes > 0)
        if len(priced) and (named := fleet.case(int(priced[0])).currencies):
            currency = {Names.of(shared.rulebook).currency: named[0]}
            shared = replace(shared, identity={**shared.identity, **currency})
    with_curves = shared.with_curves()
    return replace(shared if with_curves.problems else with_curves, name=log.fleet.title)
