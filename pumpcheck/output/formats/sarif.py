"""SARIF 2.1.0, for code-scanning tools. It lists what needs attention, and what was waived."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from pumpcheck.render.outcomes import HELP, Outcome, Suite
from pumpcheck.support.errors import InputError
from pumpcheck.support.files import read_text
from pumpcheck.support.plaintext import clipped, one_line
from pumpcheck.version import __version__

SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"
LEVELS = ("error", "warning", "note")
# GitHub's limits. It rejects a whole file that has more results.
MAX_RESULTS = 25_000
MAX_DESCRIPTION = 1024
MAX_SOURCE_MB = 20


class _Source(NamedTuple):
    uri: str
    line_lengths: list[int]


def sarif_pieces(suites: Iterable[Suite]) -> Iterator[str]:
    rules: dict[str, Any] = {}
    results: list[dict[str, Any]] = []
    levels: Counter[str] = Counter()
    fingerprints: Counter[str] = Counter()
    source_of = cache(_source)
    is_sound = True
    for suite in suites:
        is_sound &= suite.verdict != "invalid"
        for outcome in suite.outcomes:
            if not outcome.needs_attention and outcome.state != "waived":
                continue
            levels[_level(outcome)] += 1
            if levels[_level(outcome)] <= MAX_RESULTS:
                source = source_of(outcome.place.file)
                fingerprint = _fingerprint([source.uri, suite.name, outcome.id], fingerprints)
                rules.setdefault(outcome.id, _rule(outcome))
                results.append(_result(outcome, source, fingerprint))
    invocation: dict[str, Any] = {"executionSuccessful": is_sound}
    if levels.total() > MAX_RESULTS:
        results = sorted(results, key=lambda it: LEVELS.index(it["level"]))[:MAX_RESULTS]
        cut = f"Of {levels.total():,} results, only the {MAX_RESULTS:,} most severe are listed."
        invocation["toolExecutionNotifications"] = [{"level": "warning", "message": _message(cut)}]
    driver = {"name": "pumpcheck", "version": __version__, "rules": list(rules.values())}
    run = {
        "tool": {"driver": driver},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    yield json.dumps({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}, indent=1) + "\n"


def _message(text: str) -> dict[str, str]:
    """In SARIF `{0}` is a placeholder and `[x](y)` a link. Other brackets are plain text."""
    if "](" in text:
        text = re.sub(r"[\\\[\]]", r"\\\g<0>", text)
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _description(text: str) -> dict[str, str]:
    whole = _message(text)
    # Escaping at most doubles a text.
    fits = len(whole["text"]) <= MAX_DESCRIPTION
    return whole if fits else _message(clipped(text, MAX_DESCRIPTION // 2))


def _rule(outcome: Outcome) -> dict[str, Any]:
    title = one_line(outcome.title).strip() or outcome.id
    help = one_line(outcome.help).strip() or HELP.get(outcome.id, title)
    return {
        "id": outcome.id,
        "shortDescription": _description(title),
        "fullDescription": _description(help),
        "help": _message(help),
    }


def _level(outcome: Outcome) -> str:
    return "error" if outcome.blocks else "note" if outcome.is_remark else "warning"


def _fingerprint(identity: list[str], seen: Counter[str]) -> str:
    """It holds no line and no value, so an alert stays the same one while the file is edited."""
    digest = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]
    seen[digest] += 1
    return f"{digest}:{seen[digest]}"


def _result(outcome: Outcome, source: _Source, fingerprint: str) -> dict[str, Any]:
    waivers = [{"kind": "inSource", "justification": outcome.message}]
    # The kind "review" would suit an undetermined check, but viewers show only "fail".
    return {
        "ruleId": outcome.id,
        "kind": "fail",
        "level": _level(outcome),
        "message": _message(outcome.message),
        "locations": [_location(outcome, source)],
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
        "suppressions": waivers if outcome.state == "waived" else [],
        "properties": {"status": outcome.state},
    }


def _location(outcome: Outcome, source: _Source) -> dict[str, Any]:
    line = outcome.place.line or 1
    length = source.line_lengths[line - 1] if line <= len(source.line_lengths) else 0
    region = {"startLine": line, "startColumn": 1, "endLine": line, "endColumn": length + 1}
    location = {"physicalLocation": {"artifactLocation": {"uri": source.uri}, "region": region}}
    if outcome.place.file:
        return location
    return location | {"message": _message("The values were given directly, not in a file.")}


def _source(file: str) -> _Source:
    """GitHub shows no result without a location, so one without a file gets the working folder."""
    path, lengths = Path(file).absolute(), []
    with suppress(InputError, OSError, ValueError):
        path = Path(os.path.realpath(path))  # nor one in a link
        if path.is_file():
            lengths = [len(line) for line in read_text(path, MAX_SOURCE_MB).split("\n")]
    if not path.is_relative_to(Path.cwd()):
        return _Source(path.as_uri(), lengths)
    relative = path.relative_to(Path.cwd()).as_posix()
    return _Source(quote(relative, errors="surrogateescape"), lengths)
