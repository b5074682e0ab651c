"""A table's columns as they are offered for confirming: each with its meaning and first cells."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.tables.draft import ROW_NAME, WANTS_A_UNIT, DraftColumn, TableDraft
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import normalise, split_header

LEFT_OUT = ""
UNDECIDED = "?"
OTHER_TITLES = {
    ROW_NAME: "Name of the pump",
    "time": "Time",
    "date": "Date",
    "duration": "Duration",
}


@dataclass(frozen=True)
class Option:
    name: str
    title: str
    usual_unit: str = ""
    unit: str = ""  # as this column states it


@dataclass(frozen=True)
class MappedColumn:
    header: str
    cells: tuple[str, ...]
    meaning: str
    unit: str
    offered: list[Option]
    doubt: str
    may_be_assumed: bool


@dataclass(frozen=True)
class MappingView:
    draft: TableDraft
    columns: list[MappedColumn]
    quantities: list[Option]
    missing: str
    shared: dict[str, str]
    all_packs: dict[str, str]  # the title of each
    packs: tuple[str, ...]
    first_packs: list[str]
    left_out: dict[str, str]  # by a pack


def mapping_view(
    draft: TableDraft, book: Rulebook, case: CaseFile | None, written: Mapping[str, object]
) -> MappingView:
    """`written` is the data of the case file, whose own mapping goes before the draft's."""
    columns = [_drafted(it, book) for it in draft.columns]
    if case and case.columns:
        columns = [_as_saved(it, case, book) for it in columns]
    marks = case.missing if case else ()
    # Like a starter, a new mapping begins with the packs that spare sound pumps a false alarm.
    offered = tuple(it.id for it in book.packs.values() if it.offered_for)
    packs = (case.base.packs or ()) if case else offered
    options = (_option(name, book) for name in book.quantities)
    return MappingView(
        draft=draft,
        columns=columns,
        quantities=sorted(options, key=lambda it: it.title.lower()),
        missing=", ".join(f"{it:g}" if isinstance(it, float) else str(it) for it in marks),
        shared={
            name: value
            for name, value in written.items()
            if name in book.quantities and isinstance(value, str)
        },
        all_packs={it: it for it in packs} | {it.id: it.title for it in book.packs.values()},
        packs=packs,
        first_packs=list(dict.fromkeys((*packs, *offered))),
        left_out={it.id: it.leaves_out for it in book.packs.values() if it.leaves_out},
    )


def _option(name: str, book: Rulebook, unit: str | None = None) -> Option:
    quantity = book.quantities.get(name)
    if quantity is None:
        usual = "h" if name == "duration" else ""
        return Option(name, OTHER_TITLES.get(name, name), usual, unit or "")
    usual = quantity.shown_in.text if quantity.is_numeric else ""
    return Option(name, book.title_of(name), usual, unit or "")


def _drafted(column: DraftColumn, book: Rulebook) -> MappedColumn:
    meanings = [column.placed] if column.placed else column.candidates
    offered = [_option(it.quantity, book, it.unit) for it in meanings]
    unplaced = UNDECIDED if column.may_be_assumed else LEFT_OUT
    wants_a_unit = column.doubt.startswith(WANTS_A_UNIT)
    return MappedColumn(
        header=column.header,
        cells=column.first_cells,
        meaning=offered[0].name if column.placed else unplaced,
        unit=offered[0].unit if column.placed else "",
        offered=[it for it in offered if it.name != LEFT_OUT],
        doubt="The table states no unit." if wants_a_unit else column.doubt,
        may_be_assumed=column.may_be_assumed,
    )


def _as_saved(column: MappedColumn, case: CaseFile, book: Rulebook) -> MappedColumn:
    header = normalise(column.header)
    saved = {normalise(key): it for key, it in (case.columns or {}).items()}
    if not saved.get(header):
        is_undecided = header in map(normalise, case.undecided)
        return replace(column, meaning=UNDECIDED if is_undecided else LEFT_OUT, unit="")
    name, unit = split_header(saved[header])
    others = [it for it in column.offered if it.name != name]
    offered = [_option(name, book, unit), *others]
    return replace(column, meaning=name, unit=unit or "", offered=offered)
