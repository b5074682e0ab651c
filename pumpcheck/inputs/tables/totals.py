"""Rows of totals. A label alone never drops a row: its figures must be the sums of those above."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from pumpcheck.inputs.tables.cells import EMPTY, bare_numbers, decimal_marks
from pumpcheck.inputs.tables.columns import Layout
from pumpcheck.inputs.tables.grid import LINE, SPILL
from pumpcheck.rulebook.series import Array
from pumpcheck.support.errors import quoted

WORDS = (
    "(?:grand|sub|zwischen|gesamt)?[ -]?(?:total(?:s|e|es|t)?|sum|summe)|gesamt|totaal|totaux|somme"
    "|suma|soma|summa|razem|toplam|celkem|итого|всего|[合总總小][计計]|합계|소계|총계|σ|∑"
)
LABEL = rf"(?i)(?:^|\s)(?:{WORDS})(?:[\s:：.(]|$)"
ONLY_LABEL = re.compile(rf"(?:{WORDS})\W*", re.IGNORECASE)
# However few digits a total shows, it is this near to the sum.
MOST_ROUNDING = 0.01
MAX_NAMED = 5


def without_totals(layout: Layout, rows: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """The rows that are pumps, and a note on the others."""
    labels = _labels(layout, rows)
    if not labels:
        return rows, []
    read = [it for it in (*layout.columns, *layout.candidates) if it.quantity.is_numeric]
    columns = [rows[str(column.position)] for column in read]
    marks = decimal_marks(columns)
    numbers = np.array([bare_numbers(it, marks) for it in columns]).reshape(-1, rows.height).T
    totals: list[int] = []
    above, section, done = np.zeros(len(columns)), np.zeros(len(columns)), 0
    for row, label in labels.items():
        added = np.nansum(numbers[done:row], axis=0)
        above, section, done = above + added, section + added, row
        pumps = row - len(totals)
        in_section = row - totals[-1] - 1 if totals else row
        # One row above and an equal one below are twin pumps, unless the label leaves no doubt.
        least = 1 if ONLY_LABEL.fullmatch(label) else 2
        if _has_only_figures(columns, numbers[row], row, label) and any(
            count >= least and _are_sums(numbers[row], sums, count, least=1 if label else 2)
            for sums, count in ((section, in_section), (above, pumps))
        ):
            totals.append(row)
            section, done = np.zeros(len(columns)), row + 1
    lines = rows[LINE].gather(totals)
    notes = [_note(line, labels[row]) for row, line in zip(totals[:MAX_NAMED], lines, strict=False)]
    if len(totals) > MAX_NAMED:
        notes.append(f"So were {len(totals) - MAX_NAMED:,} more rows of totals.")
    return rows.filter(~pl.col(LINE).is_in(lines.implode())), notes


def _note(line: int, label: str) -> str:
    named = f", {quoted(label)}," if label else ""
    return f"Row {line}{named} was skipped as a row of totals: it holds the sums of the rows above."


def _labels(layout: Layout, rows: pl.DataFrame) -> dict[int, str]:
    """The rows that may be totals: those labelled so, and a last one that alone has no name."""
    labels: dict[int, str] = {}
    names = None if layout.name_position is None else rows[str(layout.name_position)]
    has_name = np.zeros(rows.height, dtype=bool)
    if names is not None:
        names = names.cast(pl.String).str.strip_chars().fill_null("")
        has_name = (names != "").to_numpy()
        labels = {row: names[row] for row in names.str.contains(LABEL).arg_true()}
        if has_name[:-1].all() and not has_name[-1]:
            labels[rows.height - 1] = ""
    # A named pump stays one, whatever else its row says: its owner may be called Total.
    unnamed = np.flatnonzero(~has_name)
    for name in [it for it in rows.columns if it not in (LINE, SPILL)][:3]:
        if rows[name].dtype == pl.String:
            cells = rows[name].gather(unnamed)
            found = cells.str.contains(LABEL).arg_true()
            labels |= {int(unnamed[it]): cells[it].strip() for it in found}
    return {row: labels[row] for row in sorted(labels) if not rows[SPILL][row]}


def _has_only_figures(columns: Sequence[pl.Series], numbers: Array, row: int, label: str) -> bool:
    others = (columns[position][row] for position in np.flatnonzero(np.isnan(numbers)).tolist())
    return all(it is None or str(it).strip().lower() in (*EMPTY, label.lower()) for it in others)


def _are_sums(figures: Array, sums: Array, count: int, least: int) -> bool:
    pairs = [pair for pair in zip(figures, sums, strict=True) if not np.isnan(pair[0])]
    are_near = all(abs(it - total) <= _rounding(it, total, count) for it, total in pairs)
    return are_near and sum(figure != 0 for figure, _ in pairs) >= least


def _rounding(figure: float, total: float, count: int) -> float:
    """A sheet adds the unrounded values, and is saved with the rounded ones."""
    decimals = len(f"{figure:.6f}".rstrip("0").partition(".")[2])
    half_digits = count + 1 if decimals else 1
    return min(half_digits * 0.5 / 10.0**decimals, MOST_ROUNDING * abs(total)) + 1e-9
