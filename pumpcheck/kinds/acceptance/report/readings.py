"""A test's readings as tables of text: as they were taken, and as corrected."""

import math
from collections.abc import Mapping

from pumpcheck.kinds.acceptance.result import AcceptanceSheet
from pumpcheck.render.sections import Column, Table
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.series import Array
from pumpcheck.units.registry import Unit, parse_unit
from pumpcheck.units.showing import System, in_system, show, show_number, show_unit

TYPED_DIGITS = 8  # all that was written, and none of the way to SI and back
CORRECTED_DIGITS = 4
GAP = "–"
Columns = Mapping[str, tuple[Unit, list[str]]]  # the unit and the cells of each quantity


class ReadingsTable:
    def __init__(self, title: str, remark: str, columns: Columns, rulebook: Rulebook) -> None:
        names = [name for name, (_, texts) in columns.items() if set(texts) != {GAP}]
        rows = zip(*(columns[name][1] for name in names), strict=True)
        self.title, self.remark = title, remark
        self.columns = ["No.", *map(rulebook.title_of, names)]
        self.units = ["", *(show_unit(columns[name][0].text) for name in names)]
        self.rows = [[str(number), *row] for number, row in enumerate(rows, 1)]

    @property
    def table(self) -> Table:
        pairs = zip(self.columns, self.units, strict=True)
        return Table(self.rows, columns=[Column(title, "count", unit) for title, unit in pairs])


def as_taken(sheet: AcceptanceSheet, rulebook: Rulebook) -> ReadingsTable:
    """In the units that they were written in, for a witness to compare with the test's log."""
    once, columns = [], {}
    for name, values in sheet.taken.items():
        typed = sheet.units.get(name)
        unit = parse_unit(typed) if typed else rulebook.quantities[name].shown_in
        if name in sheet.stated_once:
            once.append(f"{rulebook.title_of(name)}: {show(values[0], unit, TYPED_DIGITS)}.")
        else:
            columns[name] = unit, _aligned([_typed(unit.from_si(it)) for it in values])
    remarks = [f"From {sheet.source}."] if sheet.source else []
    remarks += ["Stated once for all readings.", *once] if once else []
    return ReadingsTable("Readings as taken", " ".join(remarks), columns, rulebook)


def as_corrected(sheet: AcceptanceSheet, book: Rulebook, system: System, how: str) -> ReadingsTable:
    units = {it: in_system(book.quantities[it].shown_in, system) for it in sheet.corrected}
    columns = {name: (unit, _rounded(sheet.corrected[name], unit)) for name, unit in units.items()}
    return ReadingsTable("Readings as corrected", how, columns, book)


def _typed(value: float) -> str:
    if not math.isfinite(value):
        return GAP
    return f"{value:.{TYPED_DIGITS}f}".rstrip("0") if abs(value) < 1 else show_number(value, 8)


def _aligned(texts: list[str]) -> list[str]:
    """With as many decimals as most of the column has, and none dropped."""
    decimals = sorted(len(text.partition(".")[2]) for text in texts)
    usual = decimals[len(decimals) * 3 // 4]
    aligned = []
    for text in texts:
        whole, _, fraction = text.partition(".")
        is_plain = text != GAP and "e" not in text
        aligned.append(f"{whole}.{fraction.ljust(usual, '0')}".rstrip(".") if is_plain else text)
    return aligned


def _rounded(values: Array, unit: Unit) -> list[str]:
    shown = [unit.from_si(value) for value in values]
    largest = max((abs(it) for it in shown if math.isfinite(it)), default=0.0) or 1.0
    decimals = max(0, CORRECTED_DIGITS - 1 - math.floor(math.log10(largest)))
    return [f"{it:z.{decimals}f}" if math.isfinite(it) else GAP for it in shown]
