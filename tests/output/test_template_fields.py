"""The manual's list of what a template sees is true."""

import inspect
import re
from dataclasses import fields, is_dataclass

import pytest
from support import ROOT, SUMP

import pumpcheck
from pumpcheck.kinds.acceptance.report.guarantee import Figure
from pumpcheck.kinds.acceptance.report.readings import ReadingsTable
from pumpcheck.kinds.acceptance.report.report import SheetView
from pumpcheck.kinds.case.report import scenarios
from pumpcheck.kinds.case.report import view as case
from pumpcheck.kinds.case.report.trace import TraceStep
from pumpcheck.kinds.choice.report import view as choice
from pumpcheck.kinds.fleet.report import view as fleet
from pumpcheck.kinds.log.report import report as log
from pumpcheck.render.sections import Column, Fact, Finding
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording.formulas import Formula
from pumpcheck.review.model import Signature

MANUAL = (ROOT / "docs" / "templates.md").read_text("utf-8")
ROWS = dict(re.findall(r"^\| ([a-z' ]+) \| (.*) \|$", MANUAL, re.M))
OF_A_CASE = [
    ("case", case.CaseView),
    ("summary", case.Summary),
    ("finding", Finding),
    ("entry", Fact),
    ("check", case.CheckView),
    ("bar", case.Bar),
    ("step", TraceStep),
    ("formula", Formula),
    ("picture", Picture),
    ("signature", Signature),
    ("test", SheetView),
    ("test's figure", Figure),
    ("test's readings", ReadingsTable),
]
OF_MANY = [
    ("fleet", fleet.FleetView),
    ("fleet's summary", fleet.FleetSummary),
    ("fleet's check", fleet.CheckCount),
    ("fleet's pump", fleet.PumpLine),
    ("scenario table", scenarios.ScenarioTable),
    ("station", log.Station),
    ("station's pump", log.StationPump),
    ("cost", scenarios.CostCell),
    ("choice", choice.ShortList),
    ("column", Column),
    ("leader", choice.ListedCandidate),
    ("group", choice.RejectionGroup),
    ("cell", scenarios.ScenarioCell),
]


def listed(item):
    return set(re.findall(r"`(\w+)`", ROWS[item]))


def attributes(view):
    declared = {it.name for it in fields(view)} if is_dataclass(view) else set()
    source = inspect.getsource(view)
    return declared or set(re.findall(r"self\.(\w+)(?=[\w., ]*(?:: .*)? = )", source))


def test_each_listed_field_exists():
    assert set(ROWS) == {item for item, _ in OF_A_CASE + OF_MANY}
    for item, view in OF_A_CASE + OF_MANY:
        assert listed(item) <= {*dir(view), *attributes(view)}, item


def test_each_field_of_a_case_is_listed():
    for item, view in OF_A_CASE:
        public = {it for it in attributes(view) if not it.startswith("_")}
        assert public <= listed(item), item


@pytest.mark.parametrize(
    ("format", "file", "call"),
    [
        ("html", "case.html.j2", "show_check(case.checks[0]) ~ ours.show_step(case.steps[0])"),
        ("markdown", "case.md.j2", "show_steps(case.steps)"),
    ],
)
def test_the_macros_of_the_first_release_can_be_imported(write, format, file, call):
    text = f'{{% set case = cases[0] %}}{{% import "pumpcheck/{file}" as ours with context %}}'
    template = write(file.replace("case", "own"), text + "{{ ours." + call + " }}")
    assert "NPSH" in pumpcheck.check(SUMP).render(format, template=template)


PARTS = {
    "works-test.toml": ["case", "case/guarantee", "case/readings"],
    "field-audit.toml": [
        f"case/{it}" for it in ("summary", "checks", "record", "basis", "calculation")
    ],
    "choose.toml": ["choice"],
    "register.csv": ["fleet"],
}


@pytest.mark.parametrize("example", PARTS)
@pytest.mark.parametrize(("format", "suffix"), [("html", "html.j2"), ("markdown", "md.j2")])
def test_each_part_is_a_piece_of_the_report(write, example, format, suffix):
    result = pumpcheck.check(ROOT / "examples" / example)
    whole = result.render(format)
    for part in PARTS[example]:
        name = part.partition("/")[0]
        text = f'{{% set {name} = {name}s[0] %}}{{% include "pumpcheck/{part}.{suffix}" %}}'
        piece = result.render(format, template=write(f"own.{suffix}", text)).strip()
        assert piece
        assert piece in whole
