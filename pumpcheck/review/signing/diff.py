"""What changed between two results: inputs, checks and margins, and whether for the worse."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from pumpcheck.compat.first_results import is_unsaved_identity, was_built_in
from pumpcheck.review.model import CheckStatus
from pumpcheck.review.verdicts import VERDICTS, Verdict
from pumpcheck.rulebook.fingerprints import digest
from pumpcheck.rulebook.series import ROUNDING

# From best to worst. A check that has left the result stands between a pass and a waiver.
STATUS_RANKS = {
    "pass": 0,
    "not_applicable": 1,
    "absent": 1,
    "waived": 2,
    "undetermined": 3,
    "fail": 4,
}


class SavedValue(BaseModel):
    value: float | str
    unit: str = ""
    origin: str
    high: float | None = None  # of a range, whose low end is the value


class SavedRange(BaseModel):
    low: float
    high: float
    unit: str = ""


class SavedCheck(BaseModel):
    id: str
    status: CheckStatus
    severity: str
    limit: float | None = None
    margin: float | None = None
    unit: str = ""
    marginal: bool = False
    failing_share: float | None = None


class SavedCase(BaseModel):
    """A case as JSON results have it, so that a saved result and a fresh one compare alike."""

    name: str
    verdict: Verdict
    built_in_rules: str = ""  # their digest, which results of the first release lack
    errors: list[str] = []
    packs: list[str] = []
    quantities: dict[str, SavedValue] = {}
    ranges: dict[str, SavedRange] = {}
    curves: dict[str, Any] = {}
    facts: dict[str, Any] | None = None  # which the results of version 0.1.0 lack
    totals: list[str] = []  # of a log
    checks: list[SavedCheck] = []
    conflicts: list[Any] = []
    rank: int = 1  # of a candidate
    label: str = ""


@dataclass(frozen=True)
class CheckChange:
    id: str
    old: SavedCheck | None
    new: SavedCheck | None
    is_worse: bool


@dataclass(frozen=True)
class CaseChange:
    name: str
    old: SavedCase | None
    new: SavedCase | None
    inputs: list[tuple[str, SavedValue | None, SavedValue | None]]
    checks: list[CheckChange]

    @property
    def has_other_rules(self) -> bool:
        return bool(self.old and self.new and self.old.built_in_rules != self.new.built_in_rules)

    @property
    def has_other_verdict(self) -> bool:
        return not (self.old and self.new) or self.old.verdict != self.new.verdict

    @property
    def is_worse(self) -> bool:
        """A case that is gone is no longer checked, which counts as worse."""
        if self.old is None or self.new is None:
            return self.new is None or self.new.verdict != "pass"
        has_worse_verdict = VERDICTS.index(self.new.verdict) > VERDICTS.index(self.old.verdict)
        has_new_conflict = len(self.new.conflicts) > len(self.old.conflicts)
        return has_worse_verdict or has_new_conflict or any(it.is_worse for it in self.checks)


def compare(old: Sequence[SavedCase], new: Sequence[SavedCase]) -> list[CaseChange]:
    """Cases pair up by name, in order where names repeat. Two single ones always do."""
    before, after = _keyed(_only_the_best(old)), _keyed(_only_the_best(new))
    changes = (_case_change(before.get(key), after.get(key)) for key in before | after)
    return [it for it in changes if it.inputs or it.checks or it.has_other_verdict or it.is_worse]


def _only_the_best(cases: Sequence[SavedCase]) -> list[SavedCase]:
    """A choice is compared by its best candidate, whichever pump that is on each side."""
    return [
        case.model_copy(update={"name": case.name.removesuffix(f": {case.label}")})
        for case in cases
        if case.rank == 1
    ]


def _keyed(cases: Sequence[SavedCase]) -> dict[tuple[str, int], SavedCase]:
    base = cases[0].name if cases else ""
    is_one_family = all(case.name.startswith(f"{base} / ") for case in cases[1:])
    keyed: dict[tuple[str, int], SavedCase] = {}
    seen: Counter[str] = Counter()
    for case in cases:
        name = case.name.removeprefix(base) if is_one_family else case.name
        keyed[name, seen[name]] = case
        seen[name] += 1
    return keyed


def _case_change(old: SavedCase | None, new: SavedCase | None) -> CaseChange:
    if old is None or new is None:
        return CaseChange(next(case.name for case in (old, new) if case), old, new, [], [])
    inputs = []
    totals = set(old.totals) & set(new.quantities) | set(new.totals) & set(old.quantities)
    for name in {**old.quantities, **new.quantities}:
        before, after = _stated(old, name), _stated(new, name)
        is_given = any(it and it.origin == "given" for it in (before, after))
        if (is_given or name in totals) and not _is_same(before, after):
            inputs.append((name, before, after))
    for name in {**old.curves, **new.curves}:
        if old.curves.get(name) != new.curves.get(name):
            inputs.append((name, _curve(old, name), _curve(new, name)))
    inputs += _fact_changes(old, new)
    old_checks, new_checks = ({check.id: check for check in case.checks} for case in (old, new))
    checks = (
        _check_change(id, old_checks.get(id), new_checks.get(id)) for id in old_checks | new_checks
    )
    change = CaseChange(new.name, old, new, inputs, list(filter(None, checks)))
    if not change.has_other_rules or new.verdict != "pass":
        return change
    has_same_inputs = all(
        after and not before and is_unsaved_identity(name, after.value)
        for name, before, after in inputs
        if name not in totals
    )
    is_same_case = has_same_inputs and set(old.packs) <= set(new.packs)
    excused = [
        replace(it, is_worse=False) if _is_due_to_built_ins(it, old, is_same_case) else it
        for it in change.checks
    ]
    return replace(change, checks=excused)


def _fact_changes(
    old: SavedCase, new: SavedCase
) -> Iterator[tuple[str, SavedValue | None, SavedValue | None]]:
    if old.facts is None or new.facts is None:
        return
    for label in {**old.facts, **new.facts}:
        before, after = (_fact(label, facts.get(label)) for facts in (old.facts, new.facts))
        if not _is_same(before, after):
            yield label, before, after


def _fact(label: str, fact: Any) -> SavedValue | None:
    if fact is None:
        return None
    if label.startswith("waiver of "):
        fact = [
            f"{why}, by {who}, {f'until {end}' if end else 'with no end'}" for why, who, end in fact
        ]
    text = "; ".join(map(str, fact)) if isinstance(fact, list) else str(fact)
    return SavedValue(value=text, origin="given")


def _is_due_to_built_ins(change: CheckChange, saved: SavedCase, is_same_case: bool) -> bool:
    """For a case that passes under other built-in rules: whether they explain this change."""
    old, new = change.old, change.new
    if new and new.status == "waived" and not (old and old.status == "waived"):
        return False
    if old is None:
        return is_same_case or (new is not None and new.status == "undetermined")
    is_built_in = was_built_in(change.id, saved.built_in_rules)
    if new is None:
        return is_same_case and is_built_in
    is_demoted = (old.severity, new.severity, new.status) == ("error", "warning", "fail")
    is_less_certain = new.marginal and not old.marginal and _is_close(old.margin, new.margin)
    has_own_new_limit = not is_built_in and not _is_close(old.limit, new.limit)
    return is_same_case and not (is_demoted or is_less_certain or has_own_new_limit)


def _is_close(old: float | None, new: float | None) -> bool:
    if old is None or new is None:
        return old is new
    return math.isclose(old, new, rel_tol=1e-7, abs_tol=1e-9)


def _stated(case: SavedCase, name: str) -> SavedValue | None:
    """A range is compared by its ends, whichever point of it the values were listed at."""
    if ends := case.ranges.get(name):
        return SavedValue(value=ends.low, high=ends.high, unit=ends.unit, origin="given")
    return case.quantities.get(name)


def _curve(case: SavedCase, name: str) -> SavedValue | None:
    if name not in case.curves:
        return None
    return SavedValue(value=f"points {digest(case.curves[name])[:8]}", origin="given")


def _is_same(old: SavedValue | None, new: SavedValue | None) -> bool:
    if old is None or new is None or old.origin != new.origin or not _is_close(old.high, new.high):
        return False
    if isinstance(old.value, float) and isinstance(new.value, float):
        return math.isclose(old.value, new.value, rel_tol=ROUNDING, abs_tol=1e-12)
    return old.value == new.value


def _check_change(id: str, old: SavedCheck | None, new: SavedCheck | None) -> CheckChange | None:
    before, after = (check.status if check else "absent" for check in (old, new))
    if STATUS_RANKS[before] == STATUS_RANKS[after] == STATUS_RANKS["absent"]:
        return None
    if old is None or new is None:
        # Taking a check away mends nothing.
        is_worse = new is None or STATUS_RANKS[after] > STATUS_RANKS[before]
        return CheckChange(id, old, new, is_worse)
    shift = 0.0
    if old.margin is not None and new.margin is not None and old.unit == new.unit:
        shift = 0.0 if _is_close(old.margin, new.margin) else new.margin - old.margin
    shares = old.failing_share or 0.0, new.failing_share or 0.0
    growth = 0.0 if _is_close(*shares) else shares[1] - shares[0]
    is_alike = (before, old.severity, old.marginal) == (after, new.severity, new.marginal)
    if is_alike and not shift and not growth:
        return None
    if before != after:
        # A failure that can no longer be decided has not been mended either.
        is_worse = STATUS_RANKS[after] > STATUS_RANKS[before] or after == "undetermined"
    else:
        is_worse = (new.marginal and not old.marginal) if after == "pass" else shift < 0
        is_worse = is_worse or growth > 0
    return CheckChange(id, old, new, is_worse)
