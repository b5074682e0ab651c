"""The text of a new case that is drafted from a table, a log or a curve."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pumpcheck.inputs.curves.draft import draft_curve
from pumpcheck.inputs.tables.draft import TableDraft, draft_table
from pumpcheck.inputs.tables.header import open_grids
from pumpcheck.inputs.times.columns import is_plainly_a_log
from pumpcheck.kinds.log.reading.draft import draft_log
from pumpcheck.output.formats.draft import curve_lines, table_lines
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.model import Rulebook


@dataclass(frozen=True)
class DraftSource:
    """A file to draft from. `folder` is where the drafted case will be saved."""

    file: Path
    sheet: str | None = None
    encoding: str | None = None
    rules: Sequence[Path] = ()

    def table_draft(self, is_log: bool = False, book: Rulebook | None = None) -> TableDraft:
        grids = open_grids(self.file, self.sheet, self.encoding)
        return (draft_log if is_log else draft_table)(grids, book or load_rulebook(self.rules))

    def is_plainly_a_log(self) -> bool:
        book = load_rulebook(self.rules)
        grids = open_grids(self.file, self.sheet, self.encoding)
        return any(is_plainly_a_log(grid, book) for grid in grids)

    def table_case(self, draft: TableDraft, folder: Path) -> str:
        return "\n".join(table_lines(draft, *self._paths_from(folder), self.encoding)) + "\n"

    def curve_case(self, folder: Path) -> str:
        grids = open_grids(self.file, self.sheet, self.encoding)
        draft = draft_curve(grids, load_rulebook(self.rules))
        return "\n".join(curve_lines(draft, *self._paths_from(folder), self.encoding)) + "\n"

    def _paths_from(self, folder: Path) -> tuple[str, list[str]]:
        return path_from(folder, self.file), [path_from(folder, it) for it in self.rules]


def path_from(folder: Path, path: Path) -> str:
    """A case names its files from its own folder. On Windows, another drive has no such path."""
    target = path.parent.resolve() / path.name
    with suppress(ValueError):
        target = Path(os.path.relpath(target, folder.resolve()))
    return target.as_posix()
