"""The columns of a table of results."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pumpcheck.rulebook.series import Array
from pumpcheck.units.registry import Unit


def header_of(name: str, unit: Unit) -> str:
    return f"{name} [{unit.text}]" if unit.text else name


def coded(codes: NDArray[np.integer], labels: Sequence[str]) -> pl.Series:
    """A code of -1 counts from the end, where the empty cell is."""
    kind = pl.Enum(list(dict.fromkeys(filter(None, labels))))
    return pl.Series([*(label or None for label in labels), None], dtype=kind).gather(codes)


def figures(in_si: Array, unit: Unit) -> pl.Series:
    """A column that needs no conversion is not copied, which saves a large fleet memory."""
    is_si = unit.factor == 1 and not unit.offset and not unit.is_vacuum
    return pl.Series(in_si if is_si else unit.from_si(in_si), nan_to_null=True)


@dataclass(frozen=True)
class ResultTable:
    """Results with one row for each pump, or for each moment of a log."""

    source: str
    frame: pl.DataFrame
    own_columns: list[str]  # those that hold a user's own text or numbers
    numeric_columns: list[str]  # those of the owner's that hold a quantity's numbers
    plain_columns: Sequence[str] = ()  # those of them that hold nothing else
    renamed: Mapping[str, str] = field(default_factory=dict)  # ours that gave way, and from what
    moments: Collection[str] = ()  # the columns that hold a log's times

    def with_plain_labels(self) -> pl.DataFrame:
        """Our statuses are kept as categories, which saves memory. Others expect text."""
        ours = [name for name in self.frame.columns if name not in self.own_columns]
        return self.frame.cast({it: pl.String for it in ours if self.frame[it].dtype == pl.Enum})


def free_name(name: str, taken: Collection[str]) -> str:
    candidates = (name if count == 1 else f"{name} ({count})" for count in range(1, len(taken) + 2))
    # Excel takes two headers that differ in letter case alone for one.
    return next(it for it in candidates if it.lower() not in {other.lower() for other in taken})
