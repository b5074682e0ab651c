"""A batch judged at the points of its ranges that matter. Without ranges, a row is one point."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pumpcheck.inputs.case import Case
from pumpcheck.review.findings import Sensitivity, Status, relative_margin
from pumpcheck.review.judge import Judgement
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.outcomes import lowest_of_each, score, tabulate
from pumpcheck.review.rows.ranges import Points, RangeSearch, at_points, corners_of, distinct_points
from pumpcheck.review.rows.uncertainty import find_sensitivities
from pumpcheck.review.verdicts import (
    VERDICTS,
    Policy,
    final_status,
    grounds_of,
    severity_of,
    verdict_codes,
)
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.residuals import Rows

# A waiver covers a failure at one point, and never a gap at another.
WORST_FIRST = (Status.FAIL, Status.UNDETERMINED, Status.WAIVED, Status.PASS, Status.NOT_APPLICABLE)
RANK_OF_FINAL_STATUS = np.argsort(WORST_FIRST)
ABSENT = len(WORST_FIRST)


@dataclass(frozen=True)
class RangeEvaluation:
    points: Batch
    judgements: list[Judgement]
    # By point:
    owners: Rows  # its row of the batch
    shares: Array  # where it is in each range
    sensitivities: Mapping[str, Sensitivity]
    verdicts: NDArray[np.int8]
    # By row of the batch:
    governing: Rows  # the point that gives the verdict, and the values that are listed
    worst: Mapping[str, Rows]  # each check's worst point
    varies: Mapping[str, Mask]  # whether the ranges make any difference to the check

    def worst_among(self, points: Rows, check: str) -> Any:
        """An index that picks those of these points at which the check is worst."""
        return self.worst[check][self.owners[points]] == points if self.varies else slice(None)

    def at_governing_points(self) -> tuple[Batch, list[Judgement]]:
        """One point for each row of the batch."""
        if self.points.size == len(self.governing):
            return self.points, self.judgements
        points = self.points.varied(self.governing)
        return points, points.judged()


def evaluate_over_ranges(batch: Batch, case: Case, policy: Policy) -> RangeEvaluation:
    """`case` is any of the rows: they share its severities and waivers."""
    if batch.highs:
        return _evaluate_at_worst_points(batch, case, policy)
    rows, judgements = np.arange(batch.size), batch.judged()
    sensitivities = find_sensitivities(batch)
    verdicts = _verdicts(judgements, sensitivities, case, policy)
    worst = {check: rows for judgement in judgements for check in judgement.findings}
    return RangeEvaluation(
        batch, judgements, rows, np.empty((batch.size, 0)), sensitivities, verdicts, rows, worst, {}
    )


def _evaluate_at_worst_points(batch: Batch, case: Case, policy: Policy) -> RangeEvaluation:
    search, rows = RangeSearch(batch), np.arange(batch.size)
    found = [np.zeros_like(search.conflict), search.conflict]
    found += [it.point for it in search.worst.values() if it.point.any()]
    found += [it.gap for it in search.worst.values() if it.outcomes.has_gap.any()]
    owners, shares = distinct_points([np.column_stack([rows, point]) for point in found])
    points = at_points(batch, owners, shares)
    judgements = points.judged()

    worst, varies, urgency = {}, {}, np.full(points.size, np.inf)
    for check, outcomes in tabulate(judgements, points.size).items():
        rank, its_urgency = _rank_and_urgency(check, judgements, case, policy)
        worst[check] = lowest_of_each(score(rank, outcomes.slack), owners)
        varies[check] = search.worst[check].varies.copy()
        varies[check][owners[rank != rank[worst[check]][owners]]] = True
        telling = worst[check][varies[check]]
        urgency[telling] = np.minimum(urgency[telling], its_urgency[telling])

    corners = np.column_stack(Points.for_each(rows, corners_of(batch)))
    telling_points = distinct_points([corners, np.column_stack([owners, shares])])
    sensitivities = {
        check: _at_worst_point(sensitivity, owners, worst[check])
        for check, sensitivity in find_sensitivities(batch, telling_points).items()
        if check in worst
    }
    verdicts = _verdicts(judgements, sensitivities, case, policy)
    governing = _governing_points(judgements, verdicts, urgency, owners)
    return RangeEvaluation(
        points, judgements, owners, shares, sensitivities, verdicts, governing, worst, varies
    )


def _point_count(judgements: list[Judgement]) -> int:
    return sum(len(judgement.solution.rows) for judgement in judgements)


def _rank_and_urgency(
    check: str, judgements: list[Judgement], case: Case, policy: Policy
) -> tuple[NDArray[np.intp], Array]:
    """A check's rank at each point, and a score that compares it with other checks."""
    rank, urgency = (
        np.full(_point_count(judgements), ABSENT),
        np.full(_point_count(judgements), np.inf),
    )
    for judgement in judgements:
        if finding := judgement.findings.get(check):
            rows = judgement.solution.rows
            rank[rows] = RANK_OF_FINAL_STATUS[final_status(finding, case, policy)]
            is_warning = severity_of(check, judgement.solution.plan, case) == "warning"
            is_minor = is_warning and rank[rows] == RANK_OF_FINAL_STATUS[Status.UNDETERMINED]
            share = relative_margin(finding.value, finding.limit, finding.margin)
            urgency[rows] = score(2 * np.where(is_minor, ABSENT, rank[rows]) + is_warning, share)
    return rank, urgency


def _at_worst_point(sensitivity: Sensitivity, owners: Rows, worst: Rows) -> Sensitivity:
    is_worst = worst[owners] == np.arange(len(owners))
    marginal = sensitivity.marginal[owners] & is_worst
    return Sensitivity(
        marginal, sensitivity.worst_margin[owners], sensitivity.most_important[owners]
    )


def _verdicts(
    judgements: list[Judgement],
    sensitivities: Mapping[str, Sensitivity],
    case: Case,
    policy: Policy,
) -> NDArray[np.int8]:
    verdicts = np.full(_point_count(judgements), VERDICTS.index("invalid"), dtype=np.int8)
    for judgement in judgements:
        grounds = grounds_of(judgement, sensitivities, case, policy)
        verdicts[judgement.solution.rows] = verdict_codes(grounds, policy.strict)
    return verdicts


def _governing_points(
    judgements: list[Judgement], verdicts: NDArray[np.int8], urgency: Array, owners: Rows
) -> Rows:
    """A point with a conflict; or else the worst verdict, and there the most urgent check."""
    in_conflict = np.zeros(len(owners), dtype=bool)
    for judgement in judgements:
        in_conflict[judgement.solution.rows] = judgement.in_conflict
    order = np.lexsort((urgency, -verdicts, ~in_conflict, owners))
    return order[np.unique(owners[order], return_index=True)[1]]
