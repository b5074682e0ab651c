"""From pasted cells or a dropped file to the `[curve]` or `[test]` section of a case."""

import math
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pumpcheck.api.drafting import DraftSource, samples_of, toml_array, toml_key, toml_string
from pumpcheck.inputs.curves.columns import MAX_POINTS, CurveColumns, CurveSettings
from pumpcheck.inputs.curves.draft import CurveDraft, draft_curve
from pumpcheck.inputs.curves.file import read_curve_file
from pumpcheck.inputs.curves.reading import read_curve
from pumpcheck.inputs.names import Names
from pumpcheck.inputs.tables.draft import DraftColumn
from pumpcheck.inputs.tables.header import open_grids
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.support.errors import InputError, Place, UnreadableError, refuse
from pumpcheck.units.showing import in_system

DIGITS = 10  # more than a maker gives, and few enough to hide the way to SI and back
# What a section may state once for all its points, and what the page calls that.
ONCE = {
    "curve": {"speed": "Measured at a speed of", "diameter": "With an impeller of"},
    "test": {
        Names.density: "Density of the test's liquid",
        Names.speed: "Speed of the test",
        Names.suction_pipe_diameter: "Bore at the inlet gauge",
        Names.discharge_pipe_diameter: "Bore at the outlet gauge",
    },
}


@dataclass(frozen=True)
class CurveOption:
    """What a column holds. With no quantity, it is skipped."""

    quantity: str = ""
    unit: str = ""

    @property
    def header(self) -> str:
        return f"{self.quantity} [{self.unit}]" if self.quantity and self.unit else self.quantity


@dataclass(frozen=True)
class Proposed:
    header: str
    samples: str
    choice: CurveOption
    doubt: str


@dataclass(frozen=True)
class Answers:
    """What the user chose on the page that reads a curve or a test."""

    choices: Sequence[CurveOption]
    labels: Mapping[str, str] = field(default_factory=dict)  # what is stated once for all points
    where: Mapping[str, str] = field(default_factory=dict)
    flow_unit: str = ""  # of a traced chart, whose series have no column for it


class CurveSource:
    """A table that is to become a curve, or a test. Raises InputError where it has no points."""

    def __init__(self, path: Path, is_pasted: bool, name: str = "curve") -> None:
        self.book = book = load_rulebook()
        self.path, self.is_pasted, self.name = path, is_pasted, name
        self.allowed = CurveColumns(book, book.curves[name])
        self.is_test = bool(self.allowed.spec.readings)
        self.draft: CurveDraft = draft_curve(open_grids(path, None), book, name)
        if is_pasted and (self.draft.series or self.draft.labels):
            raise refuse("these cells hold several curves. Paste one, or drop the whole file.")
        drafted = self.draft.series or self.draft.columns
        self.columns = [self._proposed(it, position) for position, it in enumerate(drafted)]

    @property
    def is_certain(self) -> bool:
        has_choice = self.draft.series or self.draft.labels or self.draft.where
        # A test's liquid and bores are seldom among its columns, and must be asked for.
        return not (has_choice or self.is_test or any(column.doubt for column in self.columns))

    def first_answers(self, labels: Mapping[str, str]) -> Answers:
        """`labels` are the old section's. A test states none of them again beside its column."""
        choices = [it.choice for it in self.columns]
        in_columns = {it.quantity for it in choices} if self.is_test else set()
        return Answers(choices, {key: it for key, it in labels.items() if key not in in_columns})

    def stated_once(self, labels: Mapping[str, str]) -> dict[str, str]:
        """The titles of what to ask for, by key. A test keeps whatever else it had stated once."""
        others = [key for key in labels if self.is_test and key in self.allowed.names]
        usual = ONCE[self.name]
        return usual | {key: self.titles[key] for key in others if key not in usual}

    @property
    def titles(self) -> dict[str, str]:
        """Of what a column may hold."""
        model = [] if self.is_pasted or self.is_test else [self.allowed.model.name]
        return {name: self.book.title_of(name) for name in (*self.allowed.names, *model)}

    @property
    def usual_units(self) -> list[str]:
        shown = [self.book.quantities[name].shown_in for name in self.allowed.names]
        return sorted({it.text for unit in shown for it in (unit, in_system(unit, "us"))} - {""})

    def _proposed(self, column: DraftColumn, position: int) -> Proposed:
        choice, doubt = CurveOption(), column.doubt
        meaning = column.placed or next(iter(column.candidates), None)
        usual = (self.allowed.spec.along, self.allowed.spec.columns[0])
        if self.draft.series:
            doubt = "Choose the data sets of one impeller."
        elif meaning and meaning.quantity in self.titles:
            choice = CurveOption(meaning.quantity, "" if meaning.needs_unit else meaning.unit or "")
            if meaning.needs_unit and "for the ?" in doubt:
                doubt = "Give its unit."
        elif position < len(usual) and not any(it.header for it in self.draft.columns):
            choice = CurveOption(usual[position])
            doubt = "A guess, as it has no header. Give its unit."
        elif column.samples:
            doubt = "It is skipped, unless you say what it holds."
        return Proposed(column.header, samples_of(column), choice, doubt)

    def section(self, answers: Answers, case_folder: Path) -> str:
        """As TOML that has been read back. Pasted points stand in it, and a file is named."""
        if len(answers.choices) != len(self.columns):
            raise refuse("the columns have changed. Paste or drop the table again.")
        lines = [f"[{self.name}]"]
        for key in self.stated_once(answers.labels):
            if value := answers.labels.get(key, "").strip():
                lines.append(f"{key} = {toml_string(value)}")
        try:
            if self.is_pasted:
                lines += self._points(answers.choices, answers.where)
            else:
                lines += self._reference(answers, case_folder)
        except UnreadableError as error:
            raise refuse(str(error)) from None
        text = "".join(f"{line}\n" for line in lines)
        settings = tomllib.loads(text)[self.name]
        if self.is_test:
            settings["once"] = {key: settings[key] for key in answers.labels if key in settings}
        read_curve(self.book, self.name, settings, {}, case_folder, Place())
        return text

    def _points(self, choices: Sequence[CurveOption], where: Mapping[str, str]) -> list[str]:
        headers = [choice.header for choice in choices]
        where = {header: value for header, value in where.items() if value}
        settings = CurveSettings.model_construct(columns=headers, where=where)
        rows = read_curve_file(self.path, settings, self.allowed)
        if rows.faults:
            raise InputError(*(fault for faults in rows.faults.values() for fault in faults))
        columns = {}
        for quantity, stated in self.allowed.named(headers).values():
            if quantity.name not in rows.points:
                raise refuse("pasted points are those of one model. Skip that column.")
            unit = stated or quantity.shown_in
            values = rows.points[quantity.name][: MAX_POINTS + 1]
            columns[CurveOption(quantity.name, unit.text).header] = map(unit.from_si, values)
        points = zip(*columns.values(), strict=True)
        lines = [f"    [{', '.join(map(_number, point))}]," for point in points]
        return [f"columns = {toml_array(columns)}", "points = [", *lines, "]"]

    def _reference(self, answers: Answers, case_folder: Path) -> list[str]:
        lines = list(DraftSource(self.path).file_lines("file", self.draft.sheet, case_folder))
        for header, value in answers.where.items():
            if value:
                lines.append(f"where.{toml_key(header)} = {toml_string(value)}")
        if not self.draft.series:
            return [*lines, f"columns = {toml_array([it.header for it in answers.choices])}"]
        along = CurveOption(self.allowed.spec.along, answers.flow_unit).header
        chosen = zip(self.columns, answers.choices, strict=True)
        series = {column.header: choice.header for column, choice in chosen if choice.quantity}
        if not series:
            raise refuse("say what at least one data set holds.")
        return lines + [
            f"series.{toml_key(name)} = {toml_array([along, it])}" for name, it in series.items()
        ]


def _number(value: float) -> str:
    return f"{value:.{DIGITS}g}" if math.isfinite(value) else "nan"
