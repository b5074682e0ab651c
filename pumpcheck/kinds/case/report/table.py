"""One case as a row of a table of results."""

import polars as pl

from pumpcheck.render.columns import ResultTable, header_of
from pumpcheck.render.wording import basis
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System, in_system

Cells = dict[str, str | float | None]


def case_table(case: CaseResult, system: System, first: Cells | None = None) -> ResultTable:
    """`first` are further cells, which follow the verdict."""
    row: Cells = {"name": case.name, "verdict": case.verdict, **(first or {})}
    for check in case.checks.values():
        row[f"{check.id} status"] = check.status
        if check.comparison:
            unit = in_system(check.comparison.margin.unit, system)
            row[header_of(f"{check.id} margin", unit)] = check.comparison.margin.value / unit.factor
    for name, quantity in case.calculation.case.rulebook.quantities.items():
        if quantity.headline and name in case.quantities:
            unit = in_system(quantity.shown_in, system)
            value = float(unit.from_si(case.calculation.values[name]))
            row.setdefault(header_of(name, unit), value)
    needs = [it.needs[0] for it in case.checks.values() if it.needs and it.severity == "error"]
    words = {
        "marginal": [check.id for check in case.checks.values() if check.marginal],
        "needs": sorted(set().union(*needs)),
        "conflict": sorted({name for conflict in case.conflicts for name in conflict.inputs}),
        "assumed": sorted(basis.assumptions(case)[0]),
        "unchecked": list(case.unchecked),
        # An error starts with the name of its file, which must not be able to start a formula.
        "errors": [f"error: {error}" for error in case.errors],
    }
    row |= {name: " ".join(parts) or None for name, parts in words.items()}
    return ResultTable(case.file, pl.DataFrame([row]), ["name"], [])
