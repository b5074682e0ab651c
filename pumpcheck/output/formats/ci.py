"""The outcomes of a run in the formats for CI: GitHub's annotations, JUnit XML and SARIF 2.1.0."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from html import escape
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from pumpcheck.render.outcomes import HELP, Outcome, Suite
from pumpcheck.support.errors import InputError
from pumpcheck.support.files import read_text
from pumpcheck.support.plaintext import clipped, one_line
from pumpcheck.version import __version__

IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
IN_PROPERTY = IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})
JUNIT_COUNTS = {"failures": "failure", "errors": "error", "skipped": "skipped"}
SARIF_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"
LEVELS = ("error", "warning", "note")
# GitHub's limits for SARIF. It rejects a whole file that has more results.
MAX_RESULTS = 25_000
MAX_DESCRIPTION = 1024
MAX_SOURCE_MB = 20


def _reported(suite: Suite) -> Iterator[tuple[Outcome, str]]:
    """What needs attention, and what was waived, each with its level."""
    for it in suite.outcomes:
        if it.needs_attention or it.state == "waived":
            yield it, "error" if it.blocks else "note" if it.is_remark else "warning"


def github_pieces(suites: Iterable[Suite]) -> Iterator[str]:
    """Annotations for GitHub Actions, as workflow commands."""
    for outcome, level in chain.from_iterable(map(_reported, suites)):
        path, title = (one_line(it).translate(IN_PROPERTY) for it in (outcome.path, outcome.title))
        place = f"file={path},line={outcome.place.line or 1}," if path else ""
        command = "notice" if level == "note" else level
        yield f"::{command} {place}title={title}::{outcome.message.translate(IN_MESSAGE)}\n"


def _distinct(uses: Counter[str], name: str, detail: str = "") -> str:
    """Of two tests with one class and name, GitLab keeps the first, even if the second fails."""
    name = " ".join(one_line(name).split())
    if name in uses and detail:
        return _distinct(uses, f"{name} ({detail})")
    uses[name] += 1
    return name if uses[name] == 1 else _distinct(uses, f"{name} ({uses[name]})")


def junit_pieces(suites: Iterable[Suite]) -> Iterator[str]:
    """Written as text: for a fleet, ElementTree would take longer than the checks do."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="pumpcheck">\n'
    names = Counter[str]()
    for suite in suites:
        yield _suite(_quoted(_distinct(names, suite.name, str(suite.place))), suite.outcomes)
    yield "</testsuites>\n"


def _suite(quoted_name: str, outcomes: list[Outcome]) -> str:
    tags = [_tag(outcome) for outcome in outcomes]
    counts = " ".join(f'{name}="{tags.count(tag)}"' for name, tag in JUNIT_COUNTS.items())
    start = f'<testsuite name={quoted_name} tests="{len(outcomes)}" {counts}'
    if not outcomes:
        return f"{start} />\n"
    lines, tests = [f"{start}>"], Counter[str]()
    for tag, outcome in zip(tags, outcomes, strict=True):
        test = f"name={_quoted(_distinct(tests, outcome.id))} classname={quoted_name}"
        if path := outcome.path:
            test += f' file={_quoted(one_line(path))} line="{outcome.place.line or 1}"'
        message = "" if tag == "system-out" else f" message={_quoted(outcome.message)}"
        text = escape(one_line(f"{outcome.message} {outcome.help}").strip(), quote=False)
        lines.append(f"  <testcase {test}>\n    <{tag}{message}>{text}</{tag}>\n  </testcase>")
    return "\n".join([*lines, "</testsuite>\n"])


def _tag(outcome: Outcome) -> str:
    """JUnit has no warnings. What neither passed nor blocks is skipped, so is never a success."""
    if outcome.blocks:
        return "error" if outcome.state == "undetermined" else "failure"
    return "system-out" if outcome.state == "pass" else "skipped"


def _quoted(line: str) -> str:
    return '"' + escape(line, quote=False).replace('"', "&quot;") + '"'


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
        for outcome, level in _reported(suite):
            levels[level] += 1
            if levels[level] <= MAX_RESULTS:
                source = source_of(outcome.place.file)
                fingerprint = _fingerprint([source.uri, suite.name, outcome.id], fingerprints)
                rules.setdefault(outcome.id, _rule(outcome))
                results.append(_result(outcome, level, source, fingerprint))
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
    yield json.dumps({"$schema": SARIF_SCHEMA, "version": "2.1.0", "runs": [run]}, indent=1) + "\n"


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


def _fingerprint(identity: list[str], seen: Counter[str]) -> str:
    """It holds no line and no value, so an alert stays the same one while the file is edited."""
    digest = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]
    seen[digest] += 1
    return f"{digest}:{seen[digest]}"


def _result(outcome: Outcome, level: str, source: _Source, fingerprint: str) -> dict[str, Any]:
    line = outcome.place.line or 1
    length = source.line_lengths[line - 1] if line <= len(source.line_lengths) else 0
    region = {"startLine": line, "startColumn": 1, "endLine": line, "endColumn": length + 1}
    physical = {"artifactLocation": {"uri": source.uri}, "region": region}
    location: dict[str, Any] = {"physicalLocation": physical}
    if not outcome.place.file:
        location["message"] = _message("The values were given directly, not in a file.")
    waivers = [{"kind": "inSource", "justification": outcome.message}]
    # The kind "review" would suit an undetermined check, but viewers show only "fail".
    return {
        "ruleId": outcome.id,
        "kind": "fail",
        "level": level,
        "message": _message(outcome.message),
        "locations": [location],
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
        "suppressions": waivers if outcome.state == "waived" else [],
        "properties": {"status": outcome.state},
    }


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
