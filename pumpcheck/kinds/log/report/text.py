"""A log's period and totals, and a station's pumps, for the terminal."""

from collections.abc import Iterator

from pumpcheck.kinds.case.report.summary import totals
from pumpcheck.kinds.log.report.view import Station, period_lines
from pumpcheck.render.wording.layout import STYLES, paragraph, table
from pumpcheck.review.model import CaseResult
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System


def total_lines(case: CaseResult, system: System) -> Iterator[Line]:
    for line in period_lines(case, system):
        yield from paragraph(line, 2)
    cells = [
        [(it.name, "dim"), (", ".join(filter(None, [it.value, it.remark])), "")]
        for it in totals(case, system)
    ]
    cells += [[("", ""), ("", "")]] * (len(cells) % 2)
    half = len(cells) // 2
    yield from table(left + right for left, right in zip(cells[:half], cells[half:], strict=True))
    yield []


def station_lines(station: Station) -> Iterator[Line]:
    yield from ([], [(f"Pumps of {station.name}", "bold")])
    rows = [[(heading, "bold") for heading in ("Pump", *station.columns, "Verdict")]]
    for pump in station.pumps:
        cells = [(text, "") for text in (pump.name, *pump.figures)]
        rows.append([*cells, (pump.verdict, STYLES[pump.verdict])])
    yield from table(rows)
    yield from paragraph(station.remark, 2, "dim")
