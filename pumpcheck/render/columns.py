"""The columns of a table of results."""

from collections.abc import Sequence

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
