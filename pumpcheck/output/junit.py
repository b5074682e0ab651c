"""JUnit XML: a suite for each case, and a test for each check."""

from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from pumpcheck.output.ci import Outcome, outcomes_of
from pumpcheck.plaintext import one_line
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System

COUNTS = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def junit_pieces(cases: Iterable[CaseResult], strict: bool, system: System | None) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="pumpcheck">\n'
    for case in cases:
        suite = ElementTree.Element("testsuite", name=one_line(case.name))
        for outcome in outcomes_of(case, strict, system):
            _add_test(suite, outcome)
        suite.set("tests", str(len(suite)))
        for attribute, tag in COUNTS.items():
            suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
        ElementTree.indent(suite)
        yield ElementTree.tostring(suite, encoding="unicode") + "\n"
    yield "</testsuites>\n"


def _add_test(suite: ElementTree.Element, outcome: Outcome) -> None:
    test = ElementTree.SubElement(
        suite, "testcase", name=outcome.id, classname=suite.get("name", "")
    )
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
