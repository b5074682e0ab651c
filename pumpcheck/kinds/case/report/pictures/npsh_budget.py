"""The NPSH budget: what the liquid starts with, what it loses on its way, and what is required."""

from collections.abc import Container

from pumpcheck.kinds.case.report.pictures.values import built_in_values
from pumpcheck.render.svg import Axis, Drawing, Picture
from pumpcheck.review.model import CaseResult
from pumpcheck.solver.numeric import Values
from pumpcheck.units.registry import parse_unit
from pumpcheck.units.showing import System, in_system, show

WIDTH, LABELS_END, ROW = 560.0, 150.0, 30.0
CLOSES_WITHIN = 1e-3  # m


def npsh_budget(case: CaseResult, system: System) -> Picture | None:
    values = built_in_values(case)
    entries, caption = _entries(values, case.calculation.case.inputs)
    if not entries or "npsh_available" not in values:
        return None
    available = float(values["npsh_available"])
    # A value that was given may differ from its terms. The last bar is always the solved one.
    if abs(rest := available - sum(change for _, change in entries)) > CLOSES_WITHIN:
        entries.append(("Not accounted for", rest))
    bars = []  # label, from, to, style
    level = 0.0
    for label, change in entries:
        bars.append((label, level, level + change, "gain" if change >= 0 else "loss"))
        level += change
    bars.append(("NPSH available", 0.0, available, "available"))
    required = values.get("npsh_required_governing", values.get("npsh_required"))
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


def _entries(values: Values, given: Container[str]) -> tuple[list[tuple[str, float]], str]:
    levels = ("npsh_available", "suction_tank_head", "vapour_head", "suction_lift", "suction_loss")
    if values.get("suction_tank") == "saturated":
        # The pressure on a boiling liquid is its vapour pressure, so the two cancel.
        boiling = values.get("suction_tank_head", 0.0)
        values = {**values, "suction_tank_head": boiling, "vapour_head": boiling}
    gauge = values.get("npsh_from_gauge")
    has_terms = {"suction_gauge_height", "vapour_head"} <= values.keys()
    has_terms = has_terms and "npsh_from_gauge" not in given
    if gauge is not None and has_terms and gauge <= values.get("npsh_from_levels", gauge):
        velocity_head = values.get("suction_velocity_head", 0.0)
        others = [
            ("Gauge height", values["suction_gauge_height"]),
            ("Velocity head", velocity_head),
            (
                "Loss after the gauge",
                -velocity_head * values.get("suction_gauge_loss_coefficient", 0),
            ),
            ("Vapour head", -values["vapour_head"]),
        ]
        others = [(label, head) for label, head in others if head]
        entries = [("Pressure at the inlet", gauge - sum(head for _, head in others)), *others]
        return [
            (label, float(head)) for label, head in entries
        ], "From the gauge at the pump's inlet."
    by_levels = values.get("npsh_from_levels", values.get("npsh_available"))
    if not all(name in values for name in levels) or by_levels != values["npsh_available"]:
        return [], ""
    lift = float(values["suction_lift"])
    return [
        ("Pressure on the liquid", float(values["suction_tank_head"])),
        ("Suction lift" if lift >= 0 else "Flooded head", -lift),
        ("Suction loss", -float(values["suction_loss"] + values.get("suction_equipment_head", 0))),
        ("Vapour head", -float(values["vapour_head"])),
    ], "From the liquid's surface to the pump's inlet."
