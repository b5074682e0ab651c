"""Each guaranteed figure beside the tested one. The results are those of the checks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pumpcheck.render.wording import phrases
from pumpcheck.review.model import Amount, CaseResult, CheckResult, at_worst_for
from pumpcheck.units.showing import System, show_number

Ends = tuple[float | None, float | None]
NO_ENDS: Ends = (None, None)
# The checks that have one limit: each with its title, what is guaranteed and what is tested.
ONE_SIDED = {
    "test-efficiency": ("Efficiency", "efficiency", "test_efficiency"),
    "test-power": ("Shaft power", "shaft_power", "test_shaft_power"),
    "test-npsh": ("NPSH required", "npsh_required", "test_npsh_required"),
    "test-overload": ("Head at 150 % flow", "overload_head", "test_overload_head"),
}
READ_AT_THE_POWER_FLOW = ("test-efficiency", "test-power")


@dataclass(frozen=True)
class Figure:
    title: str
    remark: str
    guaranteed: str
    tested: str
    deviation: str
    tolerance: str
    limits: str
    standing: str
    label: str
    mark: str


def figures_of(case: CaseResult, system: System) -> list[Figure]:
    rows = [*_duty(_Row(case, "test-duty", system))]
    rows += [_one_sided(_Row(case, id, system), *names) for id, names in ONE_SIDED.items()]
    rows += [_shutoff(_Row(case, "test-shutoff", system)), _speed(_Row(case, "test-speed", system))]
    return [row for row in rows if row.guaranteed or row.tested or row.limits]


class _Row:
    """The values behind one check, at the point where it is worst."""

    def __init__(self, case: CaseResult, id: str, system: System) -> None:
        self.id, self.system, self.rulebook = id, system, case.calculation.case.rulebook
        own_id = self.rulebook.built_in(id, "checks")
        self.check: CheckResult | None = case.checks.get(own_id)
        self.case = at_worst_for(own_id, case)

    @property
    def applies(self) -> bool:
        return self.check is not None and self.check.status != "not_applicable"

    def value(self, name: str) -> float | None:
        value = self.case.calculation.values.get(self.rulebook.built_in(name))
        return None if value is None else float(value)

    def guaranteed(self, name: str) -> float | None:
        """A value that was only worked out is no guarantee, unless the check takes it for one."""
        is_given = self.rulebook.built_in(name) in self.case.calculation.case.inputs
        return self.value(name) if is_given or self.applies else None

    def show(self, name: str, value: float | None) -> str:
        unit = self.rulebook.quantities[self.rulebook.built_in(name)].shown_in
        return "" if value is None else Amount(value, unit).show(self.system)

    def span(self, name: str, ends: Ends) -> str:
        low, high = (self.show(name, end) for end in ends)
        if low and high:
            return low if low == high else f"{low.partition(' ')[0]} to {high}"
        return f"≥ {low}" if low else f"≤ {high}" if high else ""

    def figure(
        self, title: str, name: str, guaranteed: float | None, tested: float | None, ends: Ends
    ) -> Figure:
        figure = Figure(
            title=title,
            remark="",
            guaranteed=self.show(name, guaranteed),
            tested=self.show(name, tested),
            deviation=f"{_off(tested, guaranteed):+z.2f} %".replace("-", "−")
            if guaranteed and tested is not None
            else "",
            tolerance=_tolerance(ends, guaranteed) if guaranteed else "",
            limits=self.span(name, ends),
            standing="",
            label="",
            mark="",
        )
        if not (self.check and self.applies):
            return _aside(figure, "not judged" if guaranteed else "not guaranteed")
        standing = phrases.standing(self.check)
        label = phrases.LABELS[standing]
        label += ", marginal" if standing == "fail" and self.check.marginal else ""
        return replace(figure, standing=standing, label=label, mark=phrases.MARKS[standing])


def _duty(row: _Row) -> Iterator[Figure]:
    """One check judges both bars of the cross."""
    bars = {name: _bar(row, name) for name in ("head", "flow")}
    met = [name for name, ends in bars.items() if _lies_within(row.value(f"test_{name}"), ends)]
    for name, other in (("head", "flow"), ("flow", "head")):
        low, high = bars[name]
        has_no_length = low is not None and low == high
        ends = NO_ENDS if has_no_length else bars[name]
        tested = row.value(f"test_{name}")
        figure = row.figure(name.capitalize(), name, row.value(name), tested, ends)
        figure = replace(figure, remark=f"at the guaranteed {other}")
        if has_no_length and name == "flow":
            figure = _aside(figure, "not judged")
        elif met == [other] and figure.standing in ("pass", "marginal"):
            figure = _aside(figure, f"met by {other}")
        yield figure


def _bar(row: _Row, name: str) -> Ends:
    centre = row.value(name)
    under, over = (row.value(f"limit_test_{name}_{side}") for side in ("under", "over"))
    if centre is None or under is None or over is None:
        return NO_ENDS
    return centre * (1 - under), centre * (1 + over)


def _one_sided(row: _Row, title: str, name: str, tested: str) -> Figure:
    ends = NO_ENDS
    if row.check and (comparison := row.check.comparison):
        limit = comparison.limit.value
        ends = (limit, None) if comparison.sign in ">≥" else (None, limit)
    figure = row.figure(title, name, row.guaranteed(name), row.value(tested), ends)
    if figure.tested and row.id in READ_AT_THE_POWER_FLOW:
        return replace(figure, remark=f"at {row.show('flow', row.value('test_power_flow'))}")
    return figure


def _shutoff(row: _Row) -> Figure:
    ends = (row.value("test_least_shutoff_head"), row.value("test_most_shutoff_head"))
    guaranteed, tested = row.guaranteed("shutoff_head"), row.value("test_shutoff_head")
    return row.figure("Shut-off head", "head", guaranteed, tested, ends if row.applies else NO_ENDS)


def _speed(row: _Row) -> Figure:
    speed, ends = row.value("speed"), NO_ENDS
    low, high = row.value("limit_test_speed_low"), row.value("limit_test_speed_high")
    if speed and low and high:
        ends = (low * speed, high * speed)
    tested = row.span("speed", (row.value("test_lowest_speed"), row.value("test_highest_speed")))
    return replace(row.figure("Speed", "speed", speed, None, ends), tested=tested)


def _aside(figure: Figure, label: str) -> Figure:
    standing = "not_applicable"
    return replace(figure, standing=standing, label=label, mark=phrases.MARKS[standing])


def _lies_within(value: float | None, ends: Ends) -> bool:
    low, high = ends
    return value is not None and low is not None and high is not None and low <= value <= high


def _off(value: float, guaranteed: float) -> float:
    return 100 * (value / guaranteed - 1)


def _tolerance(ends: Ends, guaranteed: float) -> str:
    under, over = (
        "" if end is None else show_number(round(abs(_off(end, guaranteed)), 2)) for end in ends
    )
    if under and under == over:
        return f"±{under} %"
    sides = [f"{sign}{size}" for sign, size in (("−", under), ("+", over)) if size]
    return f"{' to '.join(sides)} %" if sides else ""
