"""The text of a new case: for a kind of installation, or drafted from a table, a log or a curve."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pumpcheck.support.errors import listed, quoted, refuse
from pumpcheck.support.files import data_path, read_text

if TYPE_CHECKING:
    from pumpcheck.inputs.tables.draft import TableDraft
    from pumpcheck.rulebook.model import Rulebook


@dataclass(frozen=True)
class Starter:
    id: str  # its file in reports/starters
    title: str
    sentence: str


KINDS = (
    Starter("sump", "Open sump", "The pump stands above the water, and lifts it."),
    Starter("flooded", "Flooded tank", "The pump stands below the level in its tank."),
    Starter("booster", "Booster", "The pump takes from a main that is under pressure."),
    Starter("borehole", "Borehole", "A submersible pump hangs in a well."),
    Starter("loop", "Closed loop", "The pump circulates heating or chilled water."),
    Starter("fire", "Fire pump", "The pump supplies sprinklers or hydrants."),
    Starter("choose", "Choose a pump", "Rank a catalogue's curves on your system."),
    Starter("test", "Works test", "A pump's readings are held against its guarantee."),
)


def starter_text(kind: str | None = None) -> str:
    """Its sample values are commented out, so that none is ever taken for the user's own."""
    if kind is None:
        return read_text(data_path("reports") / "new-case.toml")
    ids = [it.id for it in KINDS]
    if kind not in ids:
        raise refuse(f"there is no kind of installation {quoted(kind)}. Take {listed(ids, 'or')}.")
    return read_text(data_path("reports") / "starters" / f"{kind}.toml")


@dataclass(frozen=True)
class DraftSource:
    """A file to draft from. `folder` is where the drafted case will be saved."""

    file: Path
    sheet: str | None = None
    encoding: str | None = None
    rules: Sequence[Path] = ()

    def table_draft(self, book: "Rulebook | None" = None) -> "TableDraft":
        from pumpcheck.inputs.tables.draft import draft_table
        from pumpcheck.inputs.tables.header import open_grids
        from pumpcheck.rulebook.load import load_rulebook

        grids = open_grids(self.file, self.sheet, self.encoding)
        return draft_table(grids, book or load_rulebook(self.rules))

    def log_draft(self, book: "Rulebook | None" = None) -> "TableDraft":
        """`table_case` writes it, as it does a table's."""
        from pumpcheck.inputs.tables.header import open_grids
        from pumpcheck.kinds.log.reading.draft import draft_log
        from pumpcheck.rulebook.load import load_rulebook

        grids = open_grids(self.file, self.sheet, self.encoding)
        return draft_log(grids, book or load_rulebook(self.rules))

    def is_plainly_a_log(self) -> bool:
        from pumpcheck.inputs.tables.header import open_grids
        from pumpcheck.inputs.times.detect_log import is_plainly_a_log
        from pumpcheck.rulebook.load import load_rulebook

        book = load_rulebook(self.rules)
        grids = open_grids(self.file, self.sheet, self.encoding)
        return any(is_plainly_a_log(grid, book) for grid in grids)

    def table_case(self, draft: "TableDraft", folder: Path) -> str:
        from pumpcheck.output.formats.draft import table_case

        return table_case(draft, *self._paths_from(folder), self.encoding)

    def curve_case(self, folder: Path) -> str:
        from pumpcheck.inputs.curves.draft import draft_curve
        from pumpcheck.inputs.tables.header import open_grids
        from pumpcheck.output.formats.curve_draft import curve_case
        from pumpcheck.rulebook.load import load_rulebook

        grids = open_grids(self.file, self.sheet, self.encoding)
        draft = draft_curve(grids, load_rulebook(self.rules))
        return curve_case(draft, *self._paths_from(folder), self.encoding)

    def _paths_from(self, folder: Path) -> tuple[str, list[str]]:
        return path_from(folder, self.file), [path_from(folder, it) for it in self.rules]


def path_from(folder: Path, path: Path) -> str:
    """A case names its files from its own folder. On Windows, another drive has no such path."""
    target = path.parent.resolve() / path.name
    with suppress(ValueError):
        target = Path(os.path.relpath(target, folder.resolve()))
    return target.as_posix()
