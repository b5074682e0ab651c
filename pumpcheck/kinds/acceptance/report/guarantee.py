"""Each guaranteed figure beside the tested one. The results are those of the checks."""

from collections.abc import Iterator
from functools import partial

from pumpcheck.kinds.acceptance.names import AcceptanceNames as Names
from pumpcheck.render.wording import phrases
from pumpcheck.review.model import Amount, CaseResult, at_worst_for
from pumpcheck.units.showing import System, show_number

Value = float | None
Ends = tuple[Value, Value]
NO_ENDS: Ends = (None, None)


class Figure:
    """One line of the table, in the units of the quantity `name`."""

    def __init__(
        self, row: "_Row", title: str, name: str, guaranteed: Value, tested: Value, ends: Ends
    ) -> None:
        self.title, self.remark = title, ""
        self.guaranteed, self.tested = row.show(name, guaranteed), row.show(name, tested)
        self.deviation = ""
        if guaranteed and tested is not None:
            self.deviation = f"{_off(tested, guaranteed):+z.2f} %".replace("-", "−")
        self.tolerance = _tolerance(ends, guaranteed) if guaranteed else ""
        self.limits = row.span(name, ends)
        if row.check and row.applies:
            self.standing = phrases.standing(row.check)
            is_near = self.standing == "fail" and row.check.marginal
            self.label = phrases.LABELS[self.standing] + (", marginal" if is_near else "")
        else:
            self.set_aside("not judged" if guaranteed else "not guaranteed")

    def set_aside(self, label: str) -> None:
        self.standing, self.label = "not_applicable", label

    @property
    def mark(self) -> str:
        return phrases.MARKS[self.standing]


def figures_of(case: CaseResult, system: System) -> list[Figure]:
    names, row = Names.of(case.calculation.case.rulebook), partial(_Row, case, system)
    efficiency, power = row(names.test_efficiency_check), row(names.test_power_check)
    npsh, overload = row(names.test_npsh_check), row(names.test_overload_check)
    rows = [
        *_duty(row(names.test_duty_check)),
        _at_power_flow(efficiency, "Efficiency", names.efficiency, names.test_efficiency),
        _at_power_flow(power, "Shaft power", names.shaft_power, names.test_shaft_power),
        _one_sided(npsh, "NPSH required", names.npsh_required, names.test_npsh_required),
        _one_sided(overload, "Head at 150 % flow", names.overload_head, names.test_overload_head),
        _shutoff(row(names.test_shutoff_check)),
        _speed(row(names.test_speed_check)),
    ]
    return [row for row in rows if row.guaranteed or row.tested or row.limits]


class _Row:
    """The values behind one check, at the point where it is worst."""

    def __init__(self, case: CaseResult, system: System, id: str) -> None:
        self.system, self.rulebook = system, case.calculation.case.rulebook
        self.names, self.check = Names.of(self.rulebook), case.checks.get(id)
        self.case = at_worst_for(id, case)
        self.applies = self.check is not None and self.check.status != "not_applicable"

    def value(self, name: str) -> float | None:
        value = self.case.calculation.values.get(name)
        return None if value is None else float(value)

    def guaranteed(self, name: str) -> float | None:
        """A value that was only worked out is no guarantee, unless the check takes it for one."""
        is_given = name in self.case.calculation.case.inputs
        return self.value(name) if is_given or self.applies else None

    def show(self, name: str, value: float | None) -> str:
        unit = self.rulebook.quantities[name].shown_in
        return "" if value is None else Amount(value, unit).show(self.system)

    def span(self, name: str, ends: Ends) -> str:
        low, high = (self.show(name, end) for end in ends)
        if low and high:
            return low if low == high else f"{low.partition(' ')[0]} to {high}"
        return f"≥ {low}" if low else f"≤ {high}" if high else ""


def _duty(row: _Row) -> Iterator[Figure]:
    """One check judges both bars of the cross."""
    bars = {name: _bar(row, name) for name in (Names.head, Names.flow)}
    tested = {
        Names.head: row.value(row.names.test_head),
        Names.flow: row.value(row.names.test_flow),
    }
    met = [name for name, ends in bars.items() if _lies_within(tested[name], ends)]
    for name, other in ((Names.head, Names.flow), (Names.flow, Names.head)):
        low, high = bars[name]
        has_no_length = low is not None and low == high
        ends = NO_ENDS if has_no_length else bars[name]
        figure = Figure(row, name.capitalize(), name, row.value(name), tested[name], ends)
        figure.remark = f"at the guaranteed {other}"
        if has_no_length and name == Names.flow:
            figure.set_aside("not judged")
        elif met == [other] and figure.standing in ("pass", "marginal"):
            figure.set_aside(f"met by {other}")
        yield figure


def _bar(row: _Row, name: str) -> Ends:
    centre = row.value(name)
    under = row.value(row.names.composed(f"limit_test_{name}_under"))
    over = row.value(row.names.composed(f"limit_test_{name}_over"))
    if centre is None or under is None or over is None:
        return NO_ENDS
    return centre * (1 - under), centre * (1 + over)


def _one_sided(row: _Row, title: str, name: str, tested: str) -> Figure:
    ends = NO_ENDS
    if row.check and (comparison := row.check.comparison):
        limit = comparison.limit.value
        ends = (limit, None) if comparison.sign in ">≥" else (None, limit)
    return Figure(row, title, name, row.guaranteed(name), row.value(tested), ends)


def _at_power_flow(row: _Row, title: str, name: str, tested: str) -> Figure:
    figure = _one_sided(row, title, name, tested)
    flow = row.show(Names.flow, row.value(row.names.test_power_flow))
    figure.remark = f"at {flow}" if figure.tested else ""
    return figure


def _shutoff(row: _Row) -> Figure:
    names = row.names
    ends = (row.value(names.test_least_shutoff_head), row.value(names.test_most_shutoff_head))
    guaranteed, tested = row.guaranteed(Names.shutoff_head), row.value(names.test_shutoff_head)
    ends = ends if row.applies else NO_ENDS
    return Figure(row, "Shut-off head", Names.head, guaranteed, tested, ends)


def _speed(row: _Row) -> Figure:
    names, speed, ends = row.names, row.value(Names.speed), NO_ENDS
    low, high = row.value(names.limit_test_speed_low), row.value(names.limit_test_speed_high)
    if speed and low and high:
        ends = (low * speed, high * speed)
    figure = Figure(row, "Speed", names.speed, speed, None, ends)
    tested = (row.value(names.test_lowest_speed), row.value(names.test_highest_speed))
    figure.tested = row.span(names.speed, tested)
    return figure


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
