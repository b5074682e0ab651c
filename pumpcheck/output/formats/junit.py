"""JUnit XML: a suite for each case, and a test for each check."""

from collections import Counter
from collections.abc import Iterable, Iterator
from html import escape

from pumpcheck.render.outcomes import Outcome, Suite
from pumpcheck.support.plaintext import one_line

COUNTS = {"failures": "failure", "errors": "error", "skipped": "skipped"}


class _Names:
    """Of two tests with one class and name, GitLab keeps the first, even if the second fails."""

    def __init__(self) -> None:
        self.uses: Counter[str] = Counter()

    def distinct(self, name: str, detail: str = "") -> str:
        name = " ".join(one_line(name).split())
        if name in self.uses and detail:
            return self.distinct(f"{name} ({detail})")
        self.uses[name] += 1
        return name if self.uses[name] == 1 else self.distinct(f"{name} ({self.uses[name]})")


def junit_pieces(suites: Iterable[Suite]) -> Iterator[str]:
    """Written as text: for a fleet, ElementTree would take longer than the checks do."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="pumpcheck">\n'
    names = _Names()
    for suite in suites:
        name = names.distinct(suite.name, str(suite.place))
        yield _suite(_quoted(name), suite.outcomes)
    yield "</testsuites>\n"


def _suite(quoted_name: str, outcomes: list[Outcome]) -> str:
    tags = [_tag(outcome) for outcome in outcomes]
    counts = " ".join(f'{attribute}="{tags.count(tag)}"' for attribute, tag in COUNTS.items())
    start = f'<testsuite name={quoted_name} tests="{len(outcomes)}" {counts}'
    if not outcomes:
        return f"{start} />\n"
    lines, tests = [f"{start}>"], _Names()
    for tag, outcome in zip(tags, outcomes, strict=True):
        test = f"name={_quoted(tests.distinct(outcome.id))} classname={quoted_name}"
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
