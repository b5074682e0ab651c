"""The NPSH budget: what the liquid starts with, what it loses on its way, and what is required."""

from collections.abc import Container

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.render.svg import Axis, Drawing, Picture
from pumpcheck.review.model import CaseResult
from pumpcheck.solver.numeric import Values
from pumpcheck.units.registry import parse_unit
from pumpcheck.units.showing import System, in_system, show

WIDTH, LABELS_END, ROW = 560.0, 150.0, 30.0
CLOSES_WITHIN = 1e-3  # m
FROM_GAUGE = "From the gauge at the pump's inlet."
FROM_LEVELS = "From the liquid's surface to the pump's inlet."
Terms = list[tuple[str, float]]


def npsh_budget(case: CaseResult, system: System) -> Picture | None:
    values, names = case.calculation.values, Names.of(case.calculation.case.rulebook)
    from_gauge = _from_gauge(values, names, case.calculation.case.inputs)
    entries = from_gauge or _from_levels(values, names)
    caption = FROM_GAUGE if from_gauge else FROM_LEVELS
    if not entries or Names.npsh_available not in values:
        return None
    available = float(values[Names.npsh_available])
    # A value that was given may differ from its terms. The last bar is always the solved one.
    if abs(rest := available - sum(change for _, change in entries)) > CLOSES_WITHIN:
        entries.append(("Not accounted for", rest))
    bars = []  # label, from, to, style
    level = 0.0
    for label, change in entries:
        bars.append((label, level, level + change, "gain" if change >= 0 else "loss"))
        level += change
    bars.append(("NPSH available", 0.0, available, "available"))
    required = values.get(names.npsh_required_governing, values.get(Names.npsh_required))
    if required is not None:
        bars.append(("NPSH required", 0.0, float(required), "required"))

    unit = in_system(parse_unit("m"), system)
    x = Axis((end for _, _, end, _ in bars), unit, LABELS_END + 10, WIDTH - 75)
    bottom = ROW * len(bars) + 6
    drawing = Drawing(WIDTH, bottom + 40, "The NPSH budget")
    for position, label in x.ticks():
        drawing.line([(position, 0), (position, bottom)], "grid")
        drawing.text((position, bottom + 14), label, "middle", "tick")
    drawing.text(((x.start + x.end) / 2, bottom + 34), x.label("Head"), "middle", "label strong")
    rows = []
    for row, (label, start, end, style) in enumerate(bars):
        top = ROW * row + 6
        amount = show(end - start, unit, 3).replace("-", "−")
        weight = "label strong" if row >= len(entries) else "label"
        drawing.text((LABELS_END, top + 14), label, "end", weight)
        drawing.box((x(start), top), (x(end), top + 20), style)
        drawing.text((WIDTH - 4, top + 14), amount, "end", weight)
        if row < len(entries):
            drawing.line([(x(end), top), (x(end), top + ROW + 20)], "thin")
        rows.append((label, amount))
    return Picture("NPSH budget", drawing.finish(), caption, ("Term", "Head"), tuple(rows), True)


def _vapour_head(values: Values, names: Names) -> float | None:
    """The pressure on a boiling liquid is its vapour pressure, so the two cancel."""
    if values.get(names.suction_tank) == "saturated":
        return float(values.get(names.suction_tank_head, 0.0))
    return float(values[names.vapour_head]) if names.vapour_head in values else None


def _from_gauge(values: Values, names: Names, given: Container[str]) -> Terms:
    gauge, height = values.get(names.npsh_from_gauge), values.get(names.suction_gauge_height)
    vapour = _vapour_head(values, names)
    if gauge is None or height is None or vapour is None or names.npsh_from_gauge in given:
        return []
    if not gauge <= values.get(names.npsh_from_levels, gauge):
        return []
    velocity_head = values.get(names.suction_velocity_head, 0.0)
    coefficient = values.get(names.suction_gauge_loss_coefficient, 0)
    terms = {
        "Gauge height": height,
        "Velocity head": velocity_head,
        "Loss after the gauge": -velocity_head * coefficient,
        "Vapour head": -vapour,
    }
    others = [(label, float(head)) for label, head in terms.items() if head]
    return [("Pressure at the inlet", float(gauge) - sum(head for _, head in others)), *others]


def _from_levels(values: Values, names: Names) -> Terms:
    vapour, available = _vapour_head(values, names), values.get(names.npsh_available)
    is_boiling = values.get(names.suction_tank) == "saturated"
    surface = vapour if is_boiling else values.get(names.suction_tank_head)
    lift, loss = values.get(names.suction_lift), values.get(names.suction_loss)
    if vapour is None or surface is None or lift is None or loss is None:
        return []
    if values.get(names.npsh_from_levels, available) != available:
        return []
    return [
        ("Pressure on the liquid", float(surface)),
        ("Suction lift" if lift >= 0 else "Flooded head", -float(lift)),
        ("Suction loss", -float(loss + values.get(names.suction_equipment_head, 0))),
        ("Vapour head", -vapour),
    ]
