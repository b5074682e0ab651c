"""A candidate as a row of a table of results."""

from dataclasses import replace

from pumpcheck.kinds.case.report.table import Cells, case_table
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.report import wording
from pumpcheck.kinds.choice.result import Candidate
from pumpcheck.render.columns import ResultTable, header_of
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System, in_system


def candidate_table(case: CaseResult, candidate: Candidate, system: System) -> ResultTable:
    """With what the short list says of it."""
    cells: Cells = {"rank": candidate.rank, "model": candidate.model}
    cells["remarks"] = " ".join(wording.remarks(candidate, system)) or None
    amounts = {Names.curve_diameter: candidate.diameter, Names.curve_speed: candidate.speed}
    amounts |= {f"compared {name}": it for name, it in vars(candidate.figures).items()}
    amounts["trim"] = candidate.trim.diameter if candidate.trim else None
    for name, amount in amounts.items():
        if amount:
            unit = in_system(amount.unit, system)
            cells[header_of(name, unit)] = float(unit.from_si(amount.value))
    table = case_table(case, system, cells)
    # The model and the remarks may quote the maker's catalogue.
    return replace(table, own_columns=[*table.own_columns, "model", "remarks"])
