"""The rows behind the result of a log, for the reports."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pumpcheck.compat.second_signatures import LOG_STATUS, signed_lengths
from pumpcheck.inputs.case import Case
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.totals_case import checks_of_totals, total_names
from pumpcheck.review.findings import Status
from pumpcheck.review.model import CaseResult, Details, at_worst_for
from pumpcheck.review.signing.basis import Basis, digested, formula_shape, rule_basis
from pumpcheck.rulebook.series import Array, Mask

if TYPE_CHECKING:
    from pumpcheck.kinds.log.reading.log import Log


@dataclass(frozen=True)
class Spell:
    """Rows that follow one another without a gap, from `first` to `last`."""

    first: int
    last: int
    seconds: float


@dataclass(frozen=True, eq=False)
class History(Details):
    """Every array has an entry for each row of the log, in time order."""

    log: "Log"
    shared: Case  # what holds in every row
    running: Mask
    unknown: Mask  # the readings do not say whether the pump ran
    conflicting: Mask
    values: Mapping[str, Array]  # the readings and headline values in SI, NaN where unknown
    statuses: Mapping[str, NDArray[np.int8]]  # by check; NOT_APPLICABLE where it was not judged
    totals: CaseResult  # the case whose inputs are the totals, with all that follows from them
    shown_row: int | None  # the row whose values the result lists
    forecasts: Mapping[str, date]  # by check: when a trend would make it fail

    def signed_case(self, case: Case) -> Case:
        """Neither the moment that is shown nor a total is an input: the readings are."""
        return self.shared

    def signed_facts(self) -> Basis:
        status = self.log.readings.get(Names.of(self.shared.rulebook).running, np.zeros(0))
        how_it_ran = hashlib.sha256(status.tobytes() + bytes(self.log.is_on_change))
        facts = {"log": [self.digest], LOG_STATUS: [how_it_ran.hexdigest()[:16]]}
        return facts | _log_rule_basis(self.totals)

    def json_fields(self) -> dict[str, Any]:
        names = total_names(self.shared.rulebook)
        return {"totals": [name for name in self.totals.quantities if name in names]}

    def signed_label(self, result: CaseResult) -> str:
        return f"pump {result.name}"

    def holder_of(self, name: str, result: CaseResult) -> CaseResult:
        """The result has the working of one row. The totals have a working of their own."""
        is_total = (
            name in total_names(self.shared.rulebook) or name not in result.calculation.values
        )
        return self.totals if is_total and name in self.totals.calculation.values else result

    def also_assumed(self, result: CaseResult) -> list[str]:
        return [name for name, it in result.quantities.items() if it.origin == "assumed"]

    def remedied_in(self, check: str, result: CaseResult) -> CaseResult:
        """A reading is changed from what it was at the check's worst moment."""
        return at_worst_for(check, result)

    def is_reading(self, name: str) -> bool:
        return name in self.log.readings

    @property
    def digest(self) -> str:
        """Of the readings and their times, to seven digits, which a change of unit leaves alone."""
        log, running = self.log.original or self.log, Names.of(self.shared.rulebook).running
        found = hashlib.sha256(signed_lengths(log.times, log.durations, log.untimed).tobytes())
        if log.times is not None:
            found.update(log.times.astype("datetime64[ms]").tobytes())
        for cells in sorted(log.fleet.cells, key=lambda it: it.column.quantity.name):
            name = cells.column.quantity.name
            if name == running:
                continue
            found.update(repr((name, cells.words)).encode())
            for column in (log.readings.get(name, cells.codes), cells.spreads, cells.highs):
                if column is not None:
                    found.update(np.nan_to_num(column, nan=-1e30).astype(np.float32).tobytes())
        return found.hexdigest()[:16]

    @property
    def times(self) -> NDArray[np.datetime64] | None:
        """None for a duty profile."""
        return self.log.times

    @property
    def durations(self) -> Array:
        """In seconds."""
        return self.log.durations

    def failing(self, check: str) -> Mask:
        status = self.statuses[check]
        return np.asarray((status == Status.FAIL) | (status == Status.WAIVED))

    def spells(self, check: str) -> list[Spell]:
        """Those in which a check fails."""
        firsts, lasts, seconds = spells_of(self.failing(check), self.times, self.durations)
        return list(map(Spell, firsts.tolist(), lasts.tolist(), seconds.tolist()))


def history_of(case: CaseResult) -> History | None:
    """What happened over time, or None for a case that is no log."""
    details = case.calculation.details
    return details if isinstance(details, History) else None


def spells_of(
    holds: Mask, times: NDArray[np.datetime64] | None, durations: Array
) -> tuple[NDArray[np.intp], NDArray[np.intp], Array]:
    """The first row, the last row and the length of each spell in which something holds."""
    goes_on = holds[:-1] & holds[1:]
    if times is not None:
        goes_on &= spell_goes_on(times, durations)
    firsts = np.flatnonzero(holds & ~np.concatenate([[False], goes_on]))
    lasts = np.flatnonzero(holds & ~np.concatenate([goes_on, [False]]))
    held = durations * holds
    return firsts, lasts, np.add.reduceat(held, firsts) if len(firsts) else np.zeros(0)


def spell_goes_on(times: NDArray[np.datetime64], durations: Array) -> Mask:
    """For each row but the last, whether the next one follows without a gap."""
    steps = np.diff(times) / np.timedelta64(1, "s")
    # Rows of one moment share its time, so the last of them is not before a gap.
    starts = np.searchsorted(times, times[:-1])
    elapsed = np.concatenate([[0.0], np.cumsum(durations)])
    return np.asarray(steps <= elapsed[1:-1] - elapsed[starts] + 2e-3)


def _log_rule_basis(totals: CaseResult) -> Basis:
    """How the rows were reduced, and the checks that were made of the totals."""
    book = totals.calculation.case.rulebook
    shapes: Basis = {
        "rule of all times": sorted(id for id, it in book.checks.items() if it.at_all_times)
    }
    for name in sorted(book.totals.keys() & totals.quantities.keys()):
        total = book.totals[name]
        formulas = (total.formula, total.when, total.weight, total.per)
        shapes[f"rule for {name} over a log"] = [
            total.kind,
            total.counts_stops,
            *(None if it is None else formula_shape(it) for it in formulas),
        ]
    return digested(shapes) | rule_basis(totals.calculation.plan, checks_of_totals(book))
