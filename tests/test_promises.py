"""What was stored with format 1 still opens, and its names still mean something."""

import json

import pytest
from support import ROOT

import pumpcheck
from pumpcheck.rulebook.load import load_rulebook

STORED = ROOT / "tests" / "stored" / "format-1"


def test_a_case_with_its_rules_and_its_signoff_opens():
    result, _summer = pumpcheck.check(STORED / "pump.toml").cases
    assert (result.verdict, result.checks["suction-velocity"].status) == ("pass", "pass")
    (signature,) = result.signatures
    assert signature.changes == ()


def test_a_result_opens_and_its_keys_are_still_written(cli):
    assert cli("diff", STORED / "result.json", STORED / "pump.toml").code == 0
    old = json.loads((STORED / "result.json").read_text())["cases"][0]
    new = json.loads(pumpcheck.check(STORED / "pump.toml").render("json"))["cases"][0]
    assert old.keys() <= new.keys()
    assert old["checks"][0].keys() <= new["checks"][0].keys()


def test_a_template_renders():
    report = pumpcheck.check(STORED / "pump.toml").render("markdown", template=STORED / "own.md.j2")
    assert "Stored pump: pass" in report


@pytest.mark.parametrize("folder", [STORED, STORED.with_name("second-release")])
def test_no_name_is_gone(folder):
    book, names = load_rulebook(), json.loads((folder / "names.json").read_text("utf-8"))
    assert set(names["checks"]) <= book.checks.keys()
    assert set(names["packs"]) <= book.packs.keys()
    assert {name: book.quantities[name].unit.text for name in names["quantities"]} == names[
        "quantities"
    ]
    assert set(names["api"]) <= set(pumpcheck.__all__)
