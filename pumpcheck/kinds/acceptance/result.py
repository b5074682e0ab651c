"""A test as plain data. Values are in SI, and columns go by the names of their quantities."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pumpcheck.review.model import CaseResult, Details
from pumpcheck.rulebook.series import Array, Series

THROUGH_THE_READINGS = "a line through the readings"


@dataclass(frozen=True)
class Fit:
    """One corrected column against the flow. It ends where the readings do."""

    series: Series
    degree: int | None  # of the least-squares polynomial; None for a line through the readings
    scatter: float  # the root mean square of the readings' distances from it

    @property
    def method(self) -> str:
        if self.degree is None:
            return THROUGH_THE_READINGS
        return f"a least-squares polynomial of degree {self.degree}"


@dataclass(frozen=True)
class Cross:
    """The guarantee point with its bars. An end is None where the grade sets no limit."""

    flow: float
    head: float
    flow_low: float | None
    flow_high: float | None
    head_low: float | None
    head_high: float | None


@dataclass(frozen=True)
class AcceptanceSheet(Details):
    """A test's readings, as taken and as corrected, and the curves fitted through them."""

    source: str  # the file of the readings, or "" where they stand in the case
    taken: Mapping[str, Array]  # in the order of the readings, with NaN for a gap
    units: Mapping[str, str]  # in which each of those was written
    stated_once: frozenset[str]  # those of them that were given once for all readings
    # The flow, and any of head, efficiency, shaft_power and npsh_required, row for row.
    corrected: Mapping[str, Array]
    fits: Mapping[str, Fit]
    speed: float | None  # to which the readings were brought
    density: float | None
    cross: Cross | None = None
    # Each marginal check, and the fit that would turn it.
    turned_by: Mapping[str, str] = field(default_factory=dict)
    rules: Mapping[str, object] = field(default_factory=dict)  # behind the corrections, to sign

    def json_fields(self) -> dict[str, Any]:
        """In SI, as the curves are. A gap is null."""
        test = {
            "taken": _as_lists(self.taken),
            "corrected": _as_lists(self.corrected),
            "fits": {
                name: {"degree": it.degree, "method": it.method, "scatter": it.scatter}
                for name, it in self.fits.items()
            },
            "cross": vars(self.cross) if self.cross else None,
            "turned_by": dict(self.turned_by),
        }
        return {"test": test}

    def signed_facts(self) -> Mapping[str, object]:
        return self.rules


def sheet_of(case: CaseResult) -> AcceptanceSheet | None:
    """The case's test, or None where it has none."""
    details = case.calculation.details
    return details if isinstance(details, AcceptanceSheet) else None


def _as_lists(columns: Mapping[str, Array]) -> dict[str, list[float | None]]:
    return {
        name: [None if math.isnan(x) else x for x in it.tolist()] for name, it in columns.items()
    }
