"""A log's rows as columns: when, which pump, whether it ran, its values and each check's status."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from pumpcheck.kinds.log.result import History
from pumpcheck.render.columns import ResultTable, coded, figures, free_name, header_of
from pumpcheck.review.findings import Status
from pumpcheck.review.model import STATUSES, CaseResult
from pumpcheck.units.showing import System, in_system

STATES = ("stopped", "running", "unknown")


def log_table(case: CaseResult, history: History, system: System) -> ResultTable:
    columns: dict[str, pl.Series] = {}
    for name, series in _columns(case, history, system):
        columns[free_name(name, columns)] = series
    moments = [] if history.times is None else ["time"]
    return ResultTable(case.file, pl.DataFrame(columns), [*moments, "pump"], [], moments=moments)


def _columns(case: CaseResult, history: History, system: System) -> Iterator[tuple[str, pl.Series]]:
    if history.times is not None:
        yield "time", pl.Series(history.times.astype("datetime64[ms]"))
    yield "pump", pl.repeat(case.name, len(history.durations), dtype=pl.String, eager=True)
    yield "state", coded(np.where(history.unknown, 2, history.running), STATES)
    yield "duration [h]", pl.Series(history.durations / 3600)
    for name, values in history.values.items():
        is_fixed = name in history.shared.inputs and name not in history.log.readings
        if not is_fixed and np.isfinite(values).any():
            unit = in_system(case.calculation.case.rulebook.quantities[name].shown_in, system)
            yield header_of(name, unit), figures(values, unit)
    for id, statuses in history.statuses.items():
        if id in case.checks and case.checks[id].status != "not_applicable":
            is_open = history.unknown & (statuses == Status.NOT_APPLICABLE)
            yield f"{id} status", coded(np.where(is_open, Status.UNDETERMINED, statuses), STATUSES)
    if history.conflicting.any():
        yield "conflict", coded(history.conflicting.astype(np.int8), ("", "yes"))
