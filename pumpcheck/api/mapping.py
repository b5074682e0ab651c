"""What a table's columns mean, as a person confirms it, and the case file that keeps it."""

from collections.abc import Iterator, MutableMapping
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
from pumpcheck.inputs.tables.header import open_grids
from pumpcheck.kinds.fleet.reading import read_fleets
from pumpcheck.kinds.log.reading.log import read_logs
from pumpcheck.output.page.mapping import LEFT_OUT, UNDECIDED, MappingView, mapping_view
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.support.boundary import within
from pumpcheck.support.documents import MAX_MB, read_document
from pumpcheck.support.errors import InputError, quoted, refuse
from pumpcheck.support.files import read_bytes, read_text

OPENING = "# {}, and what its columns mean. Only those under [columns] are read.\n"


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
        return mapping_view(draft, self.rulebook, self.case, data)

    def digest(self) -> str:
        return saving.digest_of(read_bytes(self.path, MAX_MB)) if self.path else ""

    def save(self, folder: Path, confirmed: Confirmed) -> Path:
        """Nothing is written unless the table can be read through it."""
        path = self.path or self._new_path(confirmed.case_name)
        text = self._text(confirmed)
        with within(folder, {path: text.encode(errors="replace")}):
            (read_logs if self.is_log else read_fleets)(read_input(path, Overrides()))
        if self.path:
            saving.save_over(path, confirmed.digest, text)
        else:
            saving.save_new(path, text)
        return path

    def _new_path(self, name: str) -> Path:
        table = self.source.file
        return saving.beside(table.with_suffix(".toml"), name.strip() or table.stem)

    def _text(self, confirmed: Confirmed) -> str:
        view = self.view()
        opening = read_text(self.path) if self.path else self._opening(view)
        document = tomlkit.parse(opening)
        columns, undecided = _decisions(view, confirmed)
        shared = dict(_shared_values(confirmed))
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


def _shared_values(confirmed: Confirmed) -> Iterator[tuple[str, str]]:
    names = [name for name, _ in confirmed.shared]
    for name, value in confirmed.shared:
        if value.strip() and not name:
            raise refuse(f"say which quantity {quoted(value)} is, or take it out.")
        if name and names.count(name) > 1:
            raise refuse(f"{name} is given twice for every row. Keep one.")
        if value.strip():
            yield name, value.strip()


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
