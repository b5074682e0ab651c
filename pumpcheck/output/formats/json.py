"""Results as JSON. Values are unrounded and in each quantity's own unit."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from pumpcheck.inputs.case import Case
from pumpcheck.render.check_data import check_data
from pumpcheck.review.model import CaseResult, Change
from pumpcheck.review.scope import titles_by_standing
from pumpcheck.review.signing.basis import curves_of, facts_beside_values
from pumpcheck.review.verdicts import Verdict
from pumpcheck.rulebook.fingerprints import built_in_digest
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
        "info": dict(case.calculation.case.info),
        "unplaced": dict(case.calculation.case.unplaced),
        "quantities": {name: vars(value) for name, value in case.quantities.items()},
        "ranges": {it: _range(case.calculation.case, it) for it in case.calculation.case.highs},
        "curves": curves_of(case),
        "facts": facts_beside_values(case),
        **case.calculation.details.json_fields(),
        "checks": [check_data(check) for check in case.checks.values()],
        "break_even": [
            {key: getattr(found, key) for key in ("quantity", "value", "unit", "check")}
            for found in case.break_even
        ],
        "fixes": [{"changes": list(map(_change, it.changes))} for it in case.fixes],
        **({"window": list(map(vars, case.window))} if case.calculation.find_window else {}),
        "scope": titles_by_standing(case),
        "conflicts": [vars(it) | {"message": str(it.message)} for it in case.conflicts],
        "notes": [str(note) for note in case.notes],
        "signatures": [
            vars(it) | {"at": it.at.isoformat(), "valid": it.valid} for it in case.signatures
        ],
        **(case.candidate.json_fields() if case.candidate else {}),
    }


def _change(change: Change) -> dict[str, Any]:
    return {
        key: getattr(change, key) for key in ("quantity", "value", "unit", "rounded", "scenarios")
    }


def _range(case: Case, name: str) -> dict[str, Any]:
    unit = case.rulebook.quantities[name].unit
    ends = {"low": unit.from_si(case.numbers[name]), "high": unit.from_si(case.highs[name])}
    return {**ends, "unit": unit.text, "typed": case.inputs[name].typed}
