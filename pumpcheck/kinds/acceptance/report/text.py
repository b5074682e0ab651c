"""A test against its guarantee, for the terminal."""

from collections.abc import Iterator

from pumpcheck.kinds.acceptance.report.view import SheetView
from pumpcheck.render.wording.layout import STYLES, paragraph, table
from pumpcheck.support.plaintext import Line


def sheet_lines(sheet: SheetView, verbose: bool) -> Iterator[Line]:
    headings = ("", "Guaranteed", "Tested", "", "Tolerance", "")
    rows = [[(heading, "bold") for heading in headings]]
    for it in (it for it in sheet.figures if verbose or it.guaranteed or it.limits):
        texts = (it.title, it.guaranteed, it.tested or "–", it.deviation, it.tolerance or it.limits)
        rows.append(
            [*((text, "") for text in texts), (f"{it.mark} {it.label}", STYLES[it.standing])]
        )
    yield from table(rows) if rows[1:] else []
    yield from paragraph(sheet.grade, 2, "dim", "Grade: ")
    for readings in sheet.readings if verbose else ():
        yield []
        yield from paragraph(readings.remark or " ", 2, "dim", f"{readings.title}. ")
        cells = [readings.columns, readings.units, *readings.rows]
        yield from table([(text, "") for text in row] for row in cells)
    yield []
