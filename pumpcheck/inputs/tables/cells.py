"""A column's cells as values: plain numbers in bulk, and the rest one spelling at a time."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pumpcheck.inputs.given import read_range
from pumpcheck.inputs.tables.grid import UNCALCULATED
from pumpcheck.inputs.tables.header import Column
from pumpcheck.rulebook.series import Array, Items, Mask
from pumpcheck.rulebook.values import read_words
from pumpcheck.support.errors import UnreadableError
from pumpcheck.support.parallel import in_parallel
from pumpcheck.units.numbers import split_value
from pumpcheck.units.registry import DIMENSIONLESS

EMPTY = ("", "-", "--", "–", "—", "n/a", "na", "n.a.", "n/d", "nan", "null", "none", "tbd")

# As Excel spells them in English, German, French, Spanish and Russian, and as LibreOffice does.
FORMULA_ERROR = re.compile(r"#(?:N/[AD]|NV|Н/Д|[\w/¡¿]+[!?])|Err:\d+", re.IGNORECASE)

# Each of these can only have the one decimal mark.
DECIMAL_COMMA = r"\d,(?:\d{1,2}|\d{4,})(?:[^\d,.]|$)|^[-+−(]?(?:0|\d{4,})?,\d|\.\d{3},\d"
DECIMAL_POINT = r"\d\.(?:\d{1,2}|\d{4,})(?:[^\d,.]|$)|^[-+−(]?(?:0|\d{4,})?\.\d|,\d{3}\.\d"
# Each of these is a decimal or a thousand, by its column.
THREE_AFTER_COMMA = r"^([-+−(]?[1-9]\d{0,2}),(\d{3})([^\d,.]|$)"
THREE_AFTER_POINT = r"^([-+−(]?[1-9]\d{0,2})\.(\d{3})([^\d,.eE]|$)"
ONE_COMMA = r"^([-+−(]?\d*),(\d+)([^\d,.]|$)"

# What a cell holds. In a column of words, each distinct value has a code of its own from GIVEN on.
BAD, ABSENT, ASKED, GIVEN = -1, 0, 1, 2
RANGE = 3  # in a column of numbers
Marks = Sequence[float | str]


@dataclass(frozen=True)
class Cells:
    column: Column
    typed: pl.Series
    codes: NDArray[np.signedinteger]
    numbers: Array | None = None
    spreads: Array | None = None
    words: list[str | Items] = field(default_factory=list)
    faults: Mapping[int, str] = field(default_factory=dict)  # by row
    is_plain: bool = False  # it holds nothing but plain numbers, with no comma or space
    highs: Array | None = None  # of the cells that hold a range


def decimal_marks(columns: Iterable[pl.Series]) -> frozenset[str]:
    """The decimal marks that a table is seen to use. Without any comma, they do not matter."""
    texts = [column for column in columns if column.dtype == pl.String]
    if not any(in_parallel(_has_comma, texts)):
        return frozenset()
    tests = {",": _has_comma_decimal, ".": _has_point_decimal}
    return frozenset(mark for mark, test in tests.items() if any(map(test, texts)))


def _has_comma(text: pl.Series) -> bool:
    return text.str.contains(",", literal=True).any()


def _has_point_decimal(text: pl.Series) -> bool:
    return text.str.strip_chars().str.contains(DECIMAL_POINT).any()


def _has_comma_decimal(text: pl.Series) -> bool:
    return _has_comma(text) and text.str.strip_chars().str.contains(DECIMAL_COMMA).any()


def read_cells(column: Column, typed: pl.Series, marks: frozenset[str]) -> Cells:
    """Raises UnreadableError for a fault of the whole column. A bad cell is only marked."""
    if column.quantity.is_numeric:
        return _read_numbers(column, typed, marks)
    return _read_words(column, typed)


def _as_text(typed: pl.Series) -> pl.Series:
    if isinstance(typed.dtype, pl.List):
        return typed.cast(pl.List(pl.String)).list.join(";").replace("", "none")
    if typed.dtype.is_float():
        return typed.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    try:
        return typed.cast(pl.String).str.strip_chars()
    except pl.exceptions.PolarsError:
        raise UnreadableError(f"a column of {typed.dtype} holds no values to read.") from None


def _read_words(column: Column, typed: pl.Series) -> Cells:
    text = _as_text(typed).fill_null("")
    words: dict[str | Items, int] = {}
    codes, messages = {}, {}
    for spelling in text.unique().sort():
        is_no_items = column.quantity.type == "list" and spelling.lower() == "none"
        if spelling.lower() in (*EMPTY, "?") and not is_no_items:
            codes[spelling] = ABSENT
            continue
        if fault := formula_fault(spelling):
            codes[spelling], messages[spelling] = BAD, fault
            continue
        try:
            meant = read_words(column.quantity, spelling)
            codes[spelling] = GIVEN + words.setdefault(meant, len(words))
        except UnreadableError as error:
            codes[spelling], messages[spelling] = BAD, str(error)
    coded = np.zeros(0, np.int32)
    if codes:
        coded = text.replace_strict(codes, return_dtype=pl.Int32).to_numpy()
    faults = {row: messages[text[row]] for row in np.flatnonzero(coded == BAD).tolist()}
    return Cells(column, typed, coded, words=list(words), faults=faults)


def with_decimal_points(text: pl.Series, marks: frozenset[str]) -> pl.Series:
    """Settle `1,450` and `1.450` by the rest of their column, or else of their table."""
    if "," not in marks and not _has_comma(text):
        return text
    has_comma, has_point = _has_comma_decimal(text), _has_point_decimal(text)
    if has_comma and not has_point:
        text = _at_both_ends(text, THREE_AFTER_POINT, "${1}${2}${3}")
        return _at_both_ends(text, ONE_COMMA, "${1}.${2}${3}")
    if (has_point or marks == {"."}) and not has_comma:
        return _at_both_ends(text, THREE_AFTER_COMMA, "${1}${2}${3}")
    # Among decimal commas a point may mark thousands. Spelt with a comma, it is seen as ambiguous.
    return _at_both_ends(text, THREE_AFTER_POINT, "${1},${2}${3}") if "," in marks else text


def bare_numbers(typed: pl.Series, marks: frozenset[str]) -> Array:
    """Each cell's number, whatever its unit and its quantity's range, or else NaN."""
    if typed.dtype.is_numeric():
        return typed.cast(pl.Float64).to_numpy()
    text = with_decimal_points(_as_text(typed), marks)
    plain, is_filled = _plain_numbers(text)
    numbers = plain.to_numpy().copy()
    for row in np.flatnonzero(is_filled & np.isnan(numbers)).tolist():
        with suppress(UnreadableError):
            readings, _ = split_value(text[row])
            numbers[row] = readings[0] if len(readings) == 1 else np.nan
    return numbers


def formula_fault(spelling: str) -> str | None:
    """What a failed formula would have given is unknown, so no default may take its place."""
    if spelling == UNCALCULATED:
        return "this formula has no saved value. Recalculate the workbook and save it again."
    if FORMULA_ERROR.fullmatch(spelling):
        return f"the cell holds the error {spelling}. Mend its formula, or empty the cell."
    return None


def _at_both_ends(text: pl.Series, pattern: str, replacement: str) -> pl.Series:
    """Respell the number that starts a cell, and the second number of a range."""
    second = pattern.replace("^(", r"((?:(?i:to)|.–)\s*", 1)
    return text.str.replace(pattern, replacement).str.replace(second, replacement)


def _read_numbers(column: Column, typed: pl.Series, marks: frozenset[str]) -> Cells:
    quantity, unit = column.quantity, column.unit
    if typed.dtype.is_numeric():
        plain = typed.cast(pl.Float64).fill_nan(None)
        text, is_filled = plain, plain.is_not_null().to_numpy()
    else:
        text = typed if typed.dtype == pl.String else _as_text(typed)
        plain, is_filled = _plain_numbers(text)
        if "," in marks or plain.count() < np.count_nonzero(is_filled):
            text = with_decimal_points(text.str.strip_chars(), marks)
            plain, is_filled = _plain_numbers(text)
    bare = plain.to_numpy()
    _require_clear_unit(column, bare, is_filled)

    needs_unit = unit is None and quantity.unit.dimension != DIMENSIONLESS
    numbers = np.array(unit.to_si(bare) if unit else bare, dtype=float)
    is_read = quantity.range.holds(numbers) & (not needs_unit)
    if quantity.type == "whole":
        is_read &= np.isfinite(numbers) & (np.floor(numbers) == numbers)
    codes = np.where(is_read, np.int8(GIVEN), np.int8(ABSENT))
    others = np.flatnonzero(is_filled & ~is_read)
    spreads, faults = np.zeros(len(numbers) if len(others) else 0), {}
    highs = spreads.copy()
    outcomes: dict[Any, tuple[int, float, float, float, str]] = {}
    for row, spelling in zip(others.tolist(), text.gather(others), strict=True):
        if spelling not in outcomes:
            outcomes[spelling] = _read_one(column, spelling)
        codes[row], numbers[row], highs[row], spreads[row], fault = outcomes[spelling]
        if fault:
            faults[row] = fault.replace(f'"{spelling}"', f'"{str(typed[row]).strip()}"')
    stated = spreads if spreads.any() else None
    ends = highs if np.any(codes[others] == RANGE) else None
    is_plain = (text is typed or typed.dtype.is_numeric()) and not len(others)
    return Cells(
        column, typed, codes, numbers, stated, faults=faults, is_plain=is_plain, highs=ends
    )


def _plain_numbers(text: pl.Series) -> tuple[pl.Series, Mask]:
    """The cells that are plain numbers, and which cells hold anything at all."""
    numbers = text.cast(pl.Float64, strict=False)
    if not numbers.null_count():
        return numbers, np.ones(len(text), dtype=bool)
    return numbers, (text != "").fill_null(False).to_numpy()


def _read_one(column: Column, spelling: str | float) -> tuple[int, float, float, float, str]:
    if str(spelling).lower() in (*EMPTY, "?"):
        return ASKED if spelling == "?" else ABSENT, np.nan, np.nan, 0.0, ""
    if fault := formula_fault(str(spelling)):
        return BAD, np.nan, np.nan, 0.0, fault
    try:
        reading, high = read_range(column.quantity, spelling, column.unit)
    except UnreadableError as error:
        return BAD, np.nan, np.nan, 0.0, str(error)
    if high is None:
        return GIVEN, reading.value, np.nan, reading.spread, ""
    return RANGE, reading.value, high, reading.spread, ""


def _require_clear_unit(column: Column, bare: Array, is_filled: Mask) -> None:
    if column.unit is not None and column.unit.text != "%":
        return
    quantity, numbers = column.quantity, bare[np.isfinite(bare)]
    if not len(numbers):
        return
    if column.unit is None and quantity.unit.text and 2 * len(numbers) > is_filled.sum():
        sample = f"{quantity.name} [{quantity.shown_in.text}]"
        raise UnreadableError(f'it has no unit. Head it like "{sample}", or add a row of units.')
    # A spreadsheet shows 0.72 as 72 %, and a header with [%] would then make it 0.72 %.
    if column.unit is not None and quantity.range.high == 1 and 0 < numbers.max() <= 1:
        raise UnreadableError(
            "it is headed %, but no value is above 1. If they are fractions, take out the %."
        )


def without_marks(cells: pl.Series, marks: Marks) -> pl.Series:
    """The column with each mark made an empty cell. The mark 0 covers `0.0` and `0,00` too."""
    if not marks or not (cells.dtype == pl.String or cells.dtype.is_numeric()):
        return cells
    numbers = []
    for mark in marks:
        with suppress(ValueError):
            numbers.append(float(mark))
    text = cells.cast(pl.String).str.strip_chars().str.to_lowercase()
    # Only zeros may follow the comma: `1,000` may be a thousand, and is never the mark 1.
    plain = text.str.replace(r"^(-?0),0+$|,0{1,2}$", "${1}").cast(pl.Float64, strict=False)
    is_marked = text.is_in([str(mark).strip().lower() for mark in marks]) | plain.is_in(numbers)
    return cells.set(is_marked.fill_null(False), None)


def filled(cells: pl.Series) -> pl.Series:
    """Which cells say anything at all."""
    if cells.dtype.is_nested() or cells.dtype in (pl.Binary, pl.Object, pl.Duration):
        return cells.is_not_null()
    text = cells.cast(pl.String).str.strip_chars().str.to_lowercase()
    return ~text.fill_null("").is_in([*EMPTY, "?"])


def samples(cells: pl.Series, count: int) -> list[str]:
    """The first few different values."""
    values = cells.filter(filled(cells)).head(100 * count)
    return list(dict.fromkeys(str(value).strip() for value in values))[:count]
