"""The parts of the suction and discharge lines, as a table."""

from collections.abc import Iterator

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.render import sections as s
from pumpcheck.render.wording import phrases
from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook.lists import Entry
from pumpcheck.units.showing import System

COLUMNS = {
    "Bore": "pipe_diameter",
    "Length": "pipe_length",
    "Flow": "flow",
    "Velocity": "velocity",
    "Loss": "total_loss",
    "End height": "end_height",
    "Pressure at end": "end_pressure",
}
LINES = ("suction_parts", "discharge_parts")
REMARK = "In the direction of flow, at the duty. A pressure is shown where the height is stated."


def entries_in(case: CaseResult, line: str) -> list[Entry]:
    book = case.calculation.case.rulebook
    count = case.calculation.values.get(book.lists[line].name, 0)
    return [Entry(line, number) for number in range(1, int(count) + 1)]


def parts_table(case: CaseResult, system: System) -> s.Content:
    rows = [row for line in LINES for row in _rows(case, line, system)]
    if not rows:
        return None
    table = s.Table(rows, columns=[s.Column("Part"), *s.columns(*COLUMNS, style="amount")])
    return s.titled("The parts of the lines", table, s.Paragraph(REMARK, "soft"))


def _rows(case: CaseResult, line: str, system: System) -> Iterator[list[s.Content]]:
    stated, values = case.calculation.case, case.calculation.values
    names = Names.of(stated.rulebook)

    def shown(name: str) -> str:
        return phrases.value_of(case, name, system) if name in case.quantities else ""

    has_valve = (
        stated.rulebook.lists[line].name == names.discharge_parts
        and names.control_valve_head in values
    )
    valve: list[s.Content] = ["Control valve", "", "", shown(names.control_valve_flow), ""]
    valve += [shown(names.control_valve_head), "", ""]
    for entry in entries_in(case, line):
        if has_valve and entry.number == 1 and not values.get(names.control_valve_after):
            yield valve
        title = f"{line.partition('_')[0].capitalize()} {entry.number}"
        name = stated.identity.get(stated.rulebook.name_in(entry, "name"))
        yield [
            f"{title}: {name}" if name else title,
            *(shown(stated.rulebook.name_in(entry, it)) for it in COLUMNS.values()),
        ]
        if has_valve and entry.number == values.get(names.control_valve_after):
            yield valve
