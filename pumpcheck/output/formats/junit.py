"""JUnit XML: a suite for each case, and a test for each check."""

from collections import Counter
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from pumpcheck.output.views.outcomes import Outcome, outcomes_of
from pumpcheck.plaintext import one_line
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System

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


def junit_pieces(cases: Iterable[CaseResult], strict: bool, system: System | None) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="pumpcheck">\n'
    suites = _Names()
    for case in cases:
        name = suites.distinct(case.name, str(case.place_of(None)))
        suite, tests = ElementTree.Element("testsuite", name=name), _Names()
        for outcome in outcomes_of(case, strict, system):
            _add_test(suite, tests.distinct(outcome.id), outcome)
        suite.set("tests", str(len(suite)))
        for attribute, tag in COUNTS.items():
            suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
        ElementTree.indent(suite)
        yield ElementTree.tostring(suite, encoding="unicode") + "\n"
    yield "</testsuites>\n"


def _add_test(suite: ElementTree.Element, name: str, outcome: Outcome) -> None:
    test = ElementTree.SubElement(suite, "testcase", name=name, classname=suite.get("name", ""))
    if outcome.path:
        test.attrib |= {"file": one_line(outcome.path), "line": str(outcome.place.line or 1)}
    # JUnit has no warnings. What neither passed nor blocks is skipped, so it is never a success.
    if outcome.blocks:
        tag = "error" if outcome.state == "undetermined" else "failure"
    else:
        tag = "system-out" if outcome.state == "pass" else "skipped"
    detail = ElementTree.SubElement(test, tag)
    detail.text = one_line(f"{outcome.message} {outcome.help}").strip()
    if tag != "system-out":
        detail.set("message", outcome.message)
