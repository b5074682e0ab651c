"""Any page of a fleet's rows, worst first."""

import math
from dataclasses import dataclass

import numpy as np

from pumpcheck.kinds.fleet.report.pumps import PumpLine, pump_line, pump_table
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.render.sections import Table
from pumpcheck.review.verdicts import VERDICTS
from pumpcheck.units.showing import System

ROWS_ON_A_PAGE = 50


@dataclass(frozen=True)
class RowsPage:
    pumps: list[PumpLine]
    matching: int
    number: int  # from 1
    pages: int

    def table(self, address: str) -> Table:
        """Each pump links to `address` with its row added."""
        return pump_table(self.pumps, lambda line: f"{address}&line={line}")


def rows_page(
    result: FleetResult, system: System, verdict: str = "", search: str = "", number: int = 1
) -> RowsPage:
    """Of the rows with this verdict, and with `search` in their name."""
    names = result.fleet.names.str.to_lowercase()
    is_wanted = names.str.contains(search.strip().lower(), literal=True).to_numpy()
    if verdict:
        is_wanted = is_wanted & (np.array(VERDICTS) == verdict)[result.verdicts]
    rows = result.worst_first(result.fleet.size)
    rows = rows[is_wanted[rows]]
    pages = max(1, math.ceil(len(rows) / ROWS_ON_A_PAGE))
    number = min(max(number, 1), pages)
    shown = rows[(number - 1) * ROWS_ON_A_PAGE : number * ROWS_ON_A_PAGE].tolist()
    pumps = [pump_line(result, row, system, by_title=True) for row in shown]
    return RowsPage(pumps, len(rows), number, pages)
