"""From the statuses of the checks to a verdict."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

import numpy as np

from pumpcheck.inputs.case import Case, Waiver
from pumpcheck.review.findings import Finding, Sensitivity, Status
from pumpcheck.review.judge import Judgement
from pumpcheck.rulebook.names import why_out_of_scope
from pumpcheck.rulebook.nodes import FALSE
from pumpcheck.rulebook.schema import Severity
from pumpcheck.solver.plan import Plan

Verdict = Literal["pass", "incomplete", "fail", "invalid"]
VERDICTS: tuple[Verdict, ...] = ("pass", "incomplete", "fail", "invalid")  # from best to worst
MOST_URGENT_FIRST: tuple[Verdict, ...] = ("fail", "invalid", "incomplete", "pass")
EXIT_CODES: dict[Verdict, int] = {"pass": 0, "fail": 1, "invalid": 2, "incomplete": 3}


@dataclass(frozen=True)
class Policy:
    """How strictly a run judges, and on which day."""

    strict: bool = False
    as_of: date = field(default_factory=date.today)
    require_signoff: bool = False
    seeks_remedies: bool = True  # if an output shows them; they change no verdict
    seeks_window: bool = False


class CheckGround(NamedTuple):
    """One check, as far as it bears on the verdict."""

    status: Any
    severity: Severity
    if_undetermined: Severity
    is_marginal: Any = False


@dataclass(frozen=True)
class Grounds:
    """All that a verdict rests on. Each flag is one value, or an array with one for each row."""

    checks: Sequence[CheckGround] = ()
    has_bad_input: Any = False
    has_conflict: Any = False
    has_gap: Any = False  # something that ought to be judged could not be
    so_far: Any = 0  # the code of the verdict before these grounds were found


def verdict_codes(grounds: Grounds, strict: bool = False) -> Any:
    """The one function that gives a verdict: for each row, its place in VERDICTS."""
    fails, has_gap = grounds.has_conflict, grounds.has_gap
    for check in grounds.checks:
        if check.severity == "error" or strict:
            fails = fails | (check.status == Status.FAIL)
        if strict:
            fails = fails | ((check.status == Status.PASS) & check.is_marginal)
        if check.if_undetermined == "error":
            has_gap = has_gap | (check.status == Status.UNDETERMINED)
    codes = np.where(has_gap, VERDICTS.index("incomplete"), VERDICTS.index("pass"))
    codes = np.where(fails, VERDICTS.index("fail"), codes)
    codes = np.where(grounds.has_bad_input, VERDICTS.index("invalid"), codes)
    return np.maximum(codes, grounds.so_far)


def verdict_of(grounds: Grounds, strict: bool = False) -> Verdict:
    """The same for one case."""
    return VERDICTS[int(verdict_codes(grounds, strict))]


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=VERDICTS.index, default="incomplete")


def usual_severity(check: str, plan: Plan, is_undetermined: bool = False) -> Severity:
    """The severity by the rules: the check's own, unless a running pack sets another."""
    by_packs = [pack.severity[check] for pack in plan.checklist.packs if check in pack.severity]
    if by_packs:
        return "error" if "error" in by_packs else "warning"
    rule = plan.setup.rulebook.checks[check]
    return (rule.if_undetermined if is_undetermined else None) or rule.severity


def severity_of(check: str, plan: Plan, case: Case, is_undetermined: bool = False) -> Severity:
    """The severity that the case sets, or else that of the rules."""
    return case.severity.get(check) or usual_severity(check, plan, is_undetermined)


def is_in_force(waiver: Waiver, policy: Policy) -> bool:
    return waiver.expires is None or policy.as_of <= waiver.expires


def waiver_for(check: str, case: Case, policy: Policy) -> Waiver | None:
    return next((w for w in case.waivers if w.check == check and is_in_force(w, policy)), None)


def final_status(finding: Finding, case: Case, policy: Policy) -> Any:
    """The status in each row, once waivers are applied."""
    status = finding.trusted_status
    if waiver_for(finding.item.check.id, case, policy) is None:
        return status
    # A waiver covers a failure, and never the missing data or the conflict beside it.
    covered = np.where(finding.complete, Status.WAIVED, Status.UNDETERMINED)
    return np.where((status == Status.FAIL) & ~finding.disputed, covered, status)


def grounds_of(
    judgement: Judgement, sensitivities: Mapping[str, Sensitivity], case: Case, policy: Policy
) -> Grounds:
    """Those of the rows of one solution."""
    solution, plan = judgement.solution, judgement.solution.plan
    checks, is_decided = [], np.False_
    for id, finding in judgement.findings.items():
        if finding.item.applies is FALSE:
            continue
        status = final_status(finding, case, policy)
        severities = severity_of(id, plan, case), severity_of(id, plan, case, is_undetermined=True)
        is_marginal = id in sensitivities and sensitivities[id].marginal[solution.rows]
        checks.append(CheckGround(status, *severities, is_marginal))
        is_open = (status == Status.UNDETERMINED) | (status == Status.NOT_APPLICABLE)
        is_decided = is_decided | ~is_open
    is_out_of_scope = any(out_of_scope_reasons(plan, solution.values))
    has_gap = ~is_decided | _has_unjudged_demand(judgement) | is_out_of_scope
    has_gap = has_gap | bool(case.unplaced)
    for rows in judgement.ignored.values():
        has_gap = has_gap | rows
    return Grounds(checks, has_conflict=judgement.in_conflict, has_gap=has_gap)


def out_of_scope_reasons(plan: Plan, values: Mapping[str, Any]) -> Iterator[str]:
    """Why the rules cannot vouch for a case, such as for its liquid."""
    quantities = plan.setup.rulebook.quantities
    for name in sorted(plan.setup.given & quantities.keys() & values.keys()):
        words = quantities[name].out_of_scope
        if words and (why := why_out_of_scope(str(values[name]), words)):
            yield why


def _has_unjudged_demand(judgement: Judgement) -> Any:
    """Whoever writes down a rating believes that it was checked, whatever the check's severity."""
    rulebook, findings = judgement.solution.plan.setup.rulebook, judgement.findings
    rows = np.False_
    for quantity in (it for it in rulebook.marked if it.role != "reading"):
        for name in judgement.unchecked.keys() & rulebook.twins[quantity.name]:
            for check in findings.keys() & set(quantity.turns_on):
                is_open = findings[check].trusted_status == Status.UNDETERMINED
                rows = rows | (judgement.unchecked[name] & is_open)
    return rows
