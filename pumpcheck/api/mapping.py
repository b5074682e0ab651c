"""What a table's columns mean, as a person confirms it, and the case file that keeps it."""

from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import tomlkit
from pydantic import BaseModel

from pumpcheck.api.drafting import DraftSource, path_from
from pumpcheck.api.editing import saving
from pumpcheck.inputs.case import Overrides
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.discovery import read_input
from pumpcheck.inputs.folders import TABLE_SUFFIXES
from pumpcheck.inputs.tables.draft import ROW_NAME, WANTS_A_UNIT, DraftColumn, TableDraft
from pumpcheck.inputs.tables.header import open_grids
from pumpcheck.kinds.fleet.reading import read_fleets
from pumpcheck.kinds.log.reading.log import read_logs
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import normalise, split_header
from pumpcheck.support.boundary import within
from pumpcheck.support.documents import MAX_MB, read_document
from pumpcheck.support.errors import InputError, quoted, refuse
from pumpcheck.support.files import read_bytes, read_text

LEFT_OUT = ""
UNDECIDED = "?"
OTHER_TITLES = {
    ROW_NAME: "Name of the pump",
    "time": "Time",
    "date": "Date",
    "duration": "Duration",
}
OPENING = "# {}, and what its columns mean. Only those under [columns] are read.\n"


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


class MappingView:
    """`written` is the data of the case file, whose own mapping goes before the draft's."""

    def __init__(
        self, draft: TableDraft, book: Rulebook, case: CaseFile | None, written: Mapping[str, Any]
    ) -> None:
        self.draft, self.known_packs = draft, book.packs
        self.columns = [_drafted(it, book) for it in draft.columns]
        if case and case.columns:
            self.columns = [_as_saved(it, case, book) for it in self.columns]
        options = (_option(name, book) for name in book.quantities)
        self.quantities = sorted(options, key=lambda it: it.title.lower())
        marks = case.missing if case else ()
        self.missing = ", ".join(f"{it:g}" if isinstance(it, float) else str(it) for it in marks)
        texts = {name: it for name, it in written.items() if isinstance(it, str)}
        self.shared = {name: it for name, it in texts.items() if name in book.quantities}
        # Like a starter, a new mapping begins with the packs that spare sound pumps a false alarm.
        offered = tuple(it.id for it in book.packs.values() if it.offered_for)
        self.packs = (case.base.packs or ()) if case else offered
        self.first_packs = list(dict.fromkeys((*self.packs, *offered)))


def _option(name: str, book: Rulebook, unit: str | None = None) -> Option:
    if (quantity := book.quantities.get(name)) is None:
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


class ColumnChoice(BaseModel):
    meaning: str  # a quantity, "name", LEFT_OUT or UNDECIDED
    unit: str = ""


class Confirmed(BaseModel):
    """What the user chose on the page that maps a table's columns."""

    choices: dict[int, ColumnChoice]  # by the column's place in the draft
    missing: str = ""
    packs: list[str] = []
    shared: list[tuple[str, str]] = []  # a quantity, and its value for every row
    date_order: Literal["", "day first", "month first"] = ""
    case_name: str = ""
    digest: str = ""


@dataclass(frozen=True)
class Register:
    """A table, and the case file that maps it if there is one yet."""

    source: DraftSource
    path: Path | None = None
    case: CaseFile | None = None
    is_log: bool = False  # its rows are moments, and not pumps

    @classmethod
    def at(cls, source: DraftSource, is_log: bool | None = False) -> "Register":
        """A case file says by itself how its table is read. With None, the rows tell their kind."""
        path = source.file
        if path.suffix.lower() in TABLE_SUFFIXES:
            if is_log is None:
                # The page that follows says what is wrong with a file that cannot be read.
                with suppress(InputError):
                    is_log = source.is_plainly_a_log()
            return cls(source, is_log=bool(is_log))
        case = read_input(path, Overrides())
        if case.table is None or path.suffix.lower() != ".toml":
            raise refuse("only a table, or a TOML case that reads one, can be mapped here.", path)
        return cls(DraftSource(case.table, case.sheet, case.encoding), path, case)

    @property
    def rulebook(self) -> Rulebook:
        return self.case.base.rulebook if self.case else load_rulebook(self.source.rules)

    def sheets(self) -> list[str]:
        grids = open_grids(self.source.file, None, self.source.encoding)
        return [grid.sheet for grid in grids if grid.sheet]

    def view(self) -> MappingView:
        draft = self.source.table_draft(self.is_log, self.rulebook)
        data = read_document(self.path).data if self.path else {}
        return MappingView(draft, self.rulebook, self.case, data)

    def digest(self) -> str:
        return saving.digest_of(read_bytes(self.path, MAX_MB)) if self.path else ""

    def save(self, folder: Path, confirmed: Confirmed) -> Path:
        """Nothing is written unless the table can be read through it."""
        table = self.source.file
        name = confirmed.case_name.strip() or table.stem
        path = self.path or saving.beside(table.with_suffix(".toml"), name)
        text = self._text(confirmed)
        with within(folder, {path: text.encode(errors="replace")}):
            (read_logs if self.is_log else read_fleets)(read_input(path, Overrides()))
        if self.path:
            saving.save_over(path, confirmed.digest, text)
        else:
            saving.save_new(path, text)
        return path

    def _text(self, confirmed: Confirmed) -> str:
        view = self.view()
        opening = read_text(self.path) if self.path else self._opening(view)
        document = tomlkit.parse(opening)
        columns, undecided = _decisions(view, confirmed)
        shared = _shared_values(confirmed)
        wanted: dict[str, Any] = {"packs": confirmed.packs, "undecided": undecided}
        if self.is_log:
            wanted["date_order"] = confirmed.date_order
        _update(document, dict.fromkeys(view.shared) | wanted | shared)
        if confirmed.missing != view.missing:
            _update(document, {"missing": list(_marks(confirmed.missing))})
        table = document.setdefault("columns", tomlkit.table())
        _update(table, dict.fromkeys(table) | columns)
        return tomlkit.dumps(document)

    def _opening(self, view: MappingView) -> str:
        source, folder = self.source, self.source.file.parent
        settings = {
            "log" if self.is_log else "table": source.file.name,
            "sheet": view.draft.sheet,
            "encoding": source.encoding,
            "rules": [path_from(folder, it) for it in source.rules],
        }
        opening = OPENING.format("A log" if self.is_log else "A table of pumps")
        return opening + tomlkit.dumps({key: it for key, it in settings.items() if it})


def _decisions(view: MappingView, confirmed: Confirmed) -> tuple[dict[str, str], list[str]]:
    """A column that the person said nothing about stays as it was offered."""
    columns, undecided = {}, []
    for position, column in enumerate(view.columns):
        if choice := confirmed.choices.get(position):
            column = replace(column, meaning=choice.meaning, unit=choice.unit.strip())
        if column.meaning == UNDECIDED:
            undecided.append(column.header)
        elif column.meaning != LEFT_OUT:
            if column.header in columns:
                raise refuse(f"two columns are headed {quoted(column.header)}. Rename one of them.")
            columns[column.header] = column.meaning + (f" [{column.unit}]" if column.unit else "")
    if not columns:
        raise refuse("no column is read. Say what at least one of them holds.")
    return columns, undecided


def _shared_values(confirmed: Confirmed) -> dict[str, str]:
    names = [name for name, _ in confirmed.shared]
    for name, value in confirmed.shared:
        if value.strip() and not name:
            raise refuse(f"say which quantity {quoted(value)} is, or take it out.")
        if name and names.count(name) > 1:
            raise refuse(f"{name} is given twice for every row. Keep one.")
    return {name: value.strip() for name, value in confirmed.shared if value.strip()}


def _marks(typed: str) -> Iterator[int | str]:
    for mark in filter(None, map(str.strip, typed.split(","))):
        yield int(mark) if mark.removeprefix("-").isdecimal() and len(mark) < 16 else mark


def _update(table: MutableMapping[str, Any], values: dict[str, Any]) -> None:
    """An entry that stays as it is keeps its spelling, and an empty one goes."""
    for key, value in values.items():
        if not value:
            table.pop(key, None)
        elif table.get(key) != value:
            table[key] = value
