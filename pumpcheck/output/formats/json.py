"""Results as JSON. Values are unrounded and in each quantity's own unit."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from pumpcheck.kinds.acceptance.result import AcceptanceSheet
from pumpcheck.kinds.choice.result import Candidate, Rejection
from pumpcheck.review.model import Amount, CaseResult, CheckResult, Conflict, Signature
from pumpcheck.review.signing.basis import curves_of
from pumpcheck.review.verdicts import Verdict
from pumpcheck.rulebook.fingerprints import built_in_digest
from pumpcheck.rulebook.series import Array
from pumpcheck.version import __version__

FORMAT = 1


def json_pieces(
    cases: Iterable[CaseResult], verdict: Verdict, skipped: Mapping[Path, str] | None = None
) -> Iterator[str]:
    """One case at a time, so that a large fleet never has to be in memory whole."""
    yield f'{{"format": {FORMAT}, "version": "{__version__}", "verdict": "{verdict}", '
    if skipped:
        files = [{"file": str(path), "reason": reason} for path, reason in skipped.items()]
        yield f'"skipped": {json.dumps(files)}, '
    yield f'"built_in_rules": "{built_in_digest()}", "cases": ['
    for position, case in enumerate(cases):
        yield ("," if position else "") + "\n" + json.dumps(case_data(case), allow_nan=False)
    yield "\n]}\n"


def case_data(case: CaseResult) -> dict[str, Any]:
    return {
        "name": case.name,
        "file": case.file,
        "verdict": case.verdict,
        "errors": list(case.errors),
        "unchecked": list(case.unchecked),
        "packs": list(case.packs),
        "quantities": {name: vars(value) for name, value in case.quantities.items()},
        "ranges": _ranges(case),
        "curves": curves_of(case),
        **({"test": _test_data(case.calculation.sheet)} if case.calculation.sheet else {}),
        "checks": [_check_data(check) for check in case.checks.values()],
        "break_even": [
            {key: getattr(found, key) for key in ("quantity", "value", "unit", "check")}
            for found in case.break_even
        ],
        "conflicts": [_conflict_data(conflict) for conflict in case.conflicts],
        "notes": [str(note) for note in case.notes],
        "signatures": [_signature_data(signature) for signature in case.signatures],
        **(_candidate_data(case.candidate) if case.candidate else {}),
    }


def _candidate_data(candidate: Candidate) -> dict[str, Any]:
    trim, rulebook = candidate.trim, candidate.stated.rulebook

    def in_own_unit(amount: Amount | None, name: str) -> float | None:
        unit = rulebook.quantities[rulebook.built_in(name)].unit
        return None if amount is None else float(unit.from_si(amount.value))

    return {
        "candidate": True,
        "rank": candidate.rank,
        "label": candidate.label,
        "model": candidate.model or None,
        "curve_diameter": in_own_unit(candidate.diameter, "curve_diameter"),
        "curve_speed": in_own_unit(candidate.speed, "curve_speed"),
        "shaft_energy": in_own_unit(candidate.figures.shaft_energy, "shaft_energy"),
        "trim_diameter": in_own_unit(trim.diameter if trim else None, "curve_diameter"),
        "miss": _miss_data(candidate.miss) if candidate.miss else None,
        "scenarios": [
            {"name": name, "verdict": it.verdict, "checks": [*map(_check_data, it.checks.values())]}
            for name, it in candidate.scenarios.items()
            if len(candidate.scenarios) > 1
        ],
    }


def _miss_data(miss: Rejection) -> dict[str, Any]:
    plain = {key: getattr(miss, key) for key in ("cause", "reason", "share", "scenario")}
    return plain | {"check": miss.check.id if miss.check else None}


def _ranges(case: CaseResult) -> dict[str, Any]:
    stated, ranges = case.calculation.case, {}
    for name, high in stated.highs.items():
        unit = stated.rulebook.quantities[name].unit
        ends = {"low": unit.from_si(stated.numbers[name]), "high": unit.from_si(high)}
        ranges[name] = {**ends, "unit": unit.text, "typed": stated.inputs[name].typed}
    return ranges


def _test_data(sheet: AcceptanceSheet) -> dict[str, Any]:
    """In SI, as the curves are. A gap is null."""

    def columns(among: Mapping[str, Array]) -> dict[str, list[float | None]]:
        return {
            name: [None if math.isnan(x) else x for x in it.tolist()] for name, it in among.items()
        }

    return {
        "taken": columns(sheet.taken),
        "corrected": columns(sheet.corrected),
        "fits": {
            name: {"degree": it.degree, "method": it.method, "scatter": it.scatter}
            for name, it in sheet.fits.items()
        },
        "cross": vars(sheet.cross) if sheet.cross else None,
        "turned_by": dict(sheet.turned_by),
    }


def _check_data(check: CheckResult) -> dict[str, Any]:
    plain = ("id", "pack", "status", "severity", "value", "limit", "margin", "unit", "marginal")
    return {key: getattr(check, key) for key in (*plain, "assumes", "needs", "key_input")} | {
        "remedies": [
            {
                key: getattr(remedy, key)
                for key in ("quantity", "value", "unit", "rounded", "breaks")
            }
            for remedy in check.remedies
        ],
        "where": str(check.where) if check.where else None,
        "waiver": check.waiver.model_dump(mode="json") if check.waiver else None,
        **({} if check.failing_share is None else {"failing_share": check.failing_share}),
    }


def _conflict_data(conflict: Conflict) -> dict[str, Any]:
    return vars(conflict) | {"message": str(conflict.message)}


def _signature_data(signature: Signature) -> dict[str, Any]:
    return vars(signature) | {"at": signature.at.isoformat(), "valid": signature.valid}
