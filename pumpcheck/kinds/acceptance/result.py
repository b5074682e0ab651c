"""A test as plain data. Values are in SI, and columns go by the names of their quantities."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pumpcheck.rulebook.series import Array, Series


@dataclass(frozen=True)
class Fit:
    """One corrected column against the flow. It ends where the readings do."""

    series: Series
    degree: int | None  # of the least-squares polynomial; None for a line through the readings
    scatter: float  # the root mean square of the readings' distances from it

    @property
    def method(self) -> str:
        if self.degree is None:
            return "a line through the readings"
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
class AcceptanceSheet:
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
