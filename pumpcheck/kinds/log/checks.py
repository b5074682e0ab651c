"""The checks of a log, each as it stands at its worst moment."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from pumpcheck.kinds.log.check_status import LogCheckStatus
from pumpcheck.kinds.log.notes import moment_of, per_cent
from pumpcheck.kinds.log.totals import Totals
from pumpcheck.review.findings import Status
from pumpcheck.review.messages import message
from pumpcheck.review.model import STATUSES, CaseResult, CheckResult
from pumpcheck.review.verdicts import severity_of
from pumpcheck.rulebook import nodes
from pumpcheck.solver.facts import partially_evaluate
from pumpcheck.solver.numeric import evaluate


def over_time(id: str, over_log: LogCheckStatus, there: CaseResult, moment: str) -> CheckResult:
    """`there` is the row of the check's worst moment, as a case of its own."""
    case, plan = there.calculation.case, there.calculation.plan
    assert plan is not None
    status = STATUSES[over_log.status]
    severity = severity_of(id, plan, case, is_undetermined=status == "undetermined")
    bare = CheckResult(id, case.rulebook.default_pack_by_check[id].id, status, severity)
    check = there.checks.get(id, bare)
    if status == "not_applicable":
        return replace(bare, pack=check.pack)
    if status == "undetermined":
        reason = check.reason if check.status == status else ""
        if check.status != status or over_log.judged_share or not (check.needs or reason):
            reason = f"it could be judged for {per_cent(over_log.judged_share)} of the running time"
        kept = check if check.status == status else replace(bare, pack=check.pack)
        return replace(kept, reason=reason, failing_share=over_log.failing_share)

    said = [f"Worst at {moment}."]
    if over_log.failing_share:
        said.append(f"It fails for {per_cent(over_log.failing_share)} of the running time.")
    if over_log.judged_share < 0.9995:
        whole = "it" if over_log.failing_share else "the running time"
        said.append(f"It could be judged for {per_cent(over_log.judged_share)} of {whole}.")
    where = check.where.parts if check.where else ()
    if status == "pass":
        check = replace(check, remedies=(), no_remedy=(), advice=(), waiver=None)
    return replace(
        check,
        status=status,
        severity=severity,
        marginal=over_log.marginal or (status == "fail" and check.marginal),
        where=message(" ".join(said), *((" ", *where) if where else ())),
        failing_share=over_log.failing_share,
    )


def located(
    check: CheckResult, whole: CaseResult, totals: Totals
) -> tuple[CheckResult, NDArray[np.int8], int | None]:
    """A check of the totals, with its status in each row and its worst row, where it has such."""
    statuses = np.full(len(totals.running), Status.NOT_APPLICABLE, dtype=np.int8)
    plan = whole.calculation.plan
    assert plan is not None
    require = partially_evaluate(totals.book.checks[check.id].require, plan.facts).node
    found = totals.known()
    names = [name for name in nodes.names_in(require) if name in found]
    by_row = {name: rows for name in names if (rows := found[name].by_row) is not None}
    if check.status in ("not_applicable", "undetermined") or not by_row:
        return check, statuses, None
    failing = evaluate(require, {**whole.calculation.values, **by_row}) == 0
    statuses[totals.running] = Status.PASS
    statuses[failing] = Status.WAIVED if check.status == "waived" else Status.FAIL
    durations = totals.log.durations
    in_use = durations[totals.running | failing].sum()
    check = replace(check, failing_share=float(durations[failing].sum() / (in_use or 1)))
    highest = next(iter(by_row.values()))
    if not highest.any():
        return check, statuses, None
    row = int(np.argmax(highest))
    where = message(f"Worst from {moment_of(totals.log, row)}.")
    return replace(check, where=where), statuses, row


def forecasts_of(totals: Totals, values: Mapping[str, object]) -> Iterator[tuple[str, date]]:
    """When each trend would reach the limit of the check that it leads towards."""
    for name, found in totals.known().items():
        check = totals.book.totals[name].until
        if check and found.trend:
            comparison = nodes.comparisons_in(totals.book.checks[check].require)[0]
            if day := found.trend.reaches(float(evaluate(comparison.args[1], values))):
                yield check, day
