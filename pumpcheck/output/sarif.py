"""SARIF 2.1.0, for code-scanning tools. It lists what needs attention, and what was waived."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pumpcheck.output.ci import Outcome, outcomes_of
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System
from pumpcheck.version import __version__

SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"


def sarif_pieces(cases: Iterable[CaseResult], strict: bool, system: System | None) -> Iterator[str]:
    rules: dict[str, Any] = {}
    results = []
    is_sound = True
    for case in cases:
        is_sound &= case.verdict != "invalid"
        for outcome in outcomes_of(case, strict, system):
            if outcome.needs_attention or outcome.state == "waived":
                rules.setdefault(outcome.id, _rule(outcome))
                results.append(_result(outcome))
    driver = {"name": "pumpcheck", "version": __version__, "rules": list(rules.values())}
    run = {"tool": {"driver": driver}, "invocations": [{"executionSuccessful": is_sound}]}
    log = {"$schema": SCHEMA, "version": "2.1.0", "runs": [run | {"results": results}]}
    yield json.dumps(log, indent=1) + "\n"


def _rule(outcome: Outcome) -> dict[str, Any]:
    return {
        "id": outcome.id,
        "shortDescription": {"text": outcome.title},
        "fullDescription": {"text": outcome.help or outcome.title},
    }


def _result(outcome: Outcome) -> dict[str, Any]:
    # The kind "review" would suit an undetermined check, but viewers show only "fail".
    result: dict[str, Any] = {
        "ruleId": outcome.id,
        "kind": "fail",
        "level": "error" if outcome.blocks else "note" if outcome.is_remark else "warning",
        "message": {"text": outcome.message},
        "properties": {"status": outcome.state},
    }
    if outcome.path:
        path = Path(outcome.path)
        uri = path.as_uri() if path.is_absolute() else quote(outcome.path, errors="surrogateescape")
        place = {"artifactLocation": {"uri": uri}, "region": {"startLine": outcome.place.line or 1}}
        result["locations"] = [{"physicalLocation": place}]
    if outcome.state == "waived":
        result["suppressions"] = [{"kind": "inSource", "justification": outcome.message}]
    return result
