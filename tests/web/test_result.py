import re
from html import unescape

import pytest
from support import EXAMPLES

import pumpcheck
from pumpcheck.api.calls import run_of
from pumpcheck.api.starting import KINDS, starter_text
from pumpcheck.inputs.case import Overrides
from pumpcheck.review.verdicts import Policy
from pumpcheck.web.case import result_html, sketch_html, verdict_html

# At 20 °C and sea level there is (101325 - 2339) / (998.2 * 9.80665) = 10.11 m above the vapour
# pressure. Less 1 m of loss and 4 m required, that allows a lift of 5.11 m.
PUMP = {"flow": "50 m3/h", "head": "10 m", "suction_loss": "1 m", "npsh_required": "4 m"}


def run(case, **policy):
    return run_of([case], Overrides(), Policy(**policy))


def state(html):
    return re.search(r'data-verdict="(\w+)"', html)[1]


def npsh_remedies(html):
    return [
        unescape(value)
        for finding in html.split('<div class="finding ')
        if "NPSH available against required" in finding.partition("</strong>")[0]
        for value in re.findall(r'data-name="suction_lift" data-value="(.*?)"', finding)
    ]


@pytest.mark.parametrize(
    ("case", "expected", "word"),
    [
        ({}, "empty", "Describe your pump"),
        ({"flow": "50 m3/h"}, "incomplete", "Incomplete"),
        (PUMP | {"suction_lift": "2 m"}, "pass", "Pass"),
        (PUMP | {"suction_lift": "8 m"}, "fail", "Fail"),
        ({"flow": "50 kg"}, "invalid", "Invalid"),
    ],
)
def test_each_state_has_its_word_and_the_quick_verdict_is_the_same(case, expected, word):
    html = result_html(run(case))
    assert state(html) == expected
    assert f"<strong>{word}" in html
    assert verdict_html(run(case, seeks_remedies=False)) in html


@pytest.mark.parametrize("kind", [it.id for it in KINDS])
def test_a_new_case_is_an_invitation(kind, tmp_path):
    (path := tmp_path / "new.toml").write_text(starter_text(kind))
    assert state(result_html(run(path))) == "empty"


@pytest.mark.parametrize(
    ("typed", "remedied"),
    [
        ("8 m", "5.11 m"),
        ("2 to 8 m", "2 m to 5.11 m"),
        ("7 to 8 m", "5.11 m"),
        ("8 ± 0.2 m", "5.11 m ± 0.2 m"),
        ("6 to 26 ft", "6 ft to 16.7 ft"),
    ],
)
def test_a_remedy_keeps_the_rest_of_what_was_typed(typed, remedied):
    assert npsh_remedies(result_html(run(PUMP | {"suction_lift": typed}))) == [remedied]
    (case,) = pumpcheck.check(PUMP | {"suction_lift": remedied}).cases
    assert case.checks["npsh"].status == "pass"


def test_a_scenarios_own_input_has_no_button_that_would_change_the_base_case(tmp_path):
    lines = [f'{name} = "{value}"' for name, value in (PUMP | {"suction_lift": "2 m"}).items()]
    lines += ["[scenarios.drought]", 'suction_lift = "8 m"']
    (path := tmp_path / "case.toml").write_text("\n".join(lines))
    html = result_html(run(path))
    assert state(html) == "fail"
    assert "Set by this scenario" in html
    assert 'data-name="suction_lift"' not in html
    assert 'data-name="npsh_required"' in html


def test_remedies_that_were_not_sought_are_not_said_to_be_impossible():
    (case,) = run(PUMP | {"suction_lift": "8 m"}, seeks_remedies=False).cases()
    assert (case.checks["npsh"].status, case.checks["npsh"].no_remedy) == ("fail", ())


@pytest.mark.parametrize(
    ("example", "name", "typed"),
    [
        ("irrigation", "suction_lift", "2.5 m"),
        ("field-audit", "suction_flooded_head", "1.5 m"),
        ("field-audit", "discharge_gauge_height", "0.4 m"),
        ("booster-set", "suction_gauge_pressure", "2 to 3 barg"),
        ("borehole", "well_water_depth", "78 to 92 m"),
        ("closed-loop", "system_known_loss", "62 ft"),
    ],
)
def test_the_sketch_has_the_typed_value_at_its_quantity(example, name, typed):
    found = run(EXAMPLES / f"{example}.toml")
    sketch = sketch_html(next(found.cases()))
    assert f">{typed}<" in re.search(f'<g data-quantity="{name}">.*?</g>', sketch)[0]
    # The page's security policy would drop such a style.
    assert "style=" not in sketch + result_html(found)


def test_a_users_text_stays_text():
    found = run({"name": "<i>x", "suction_lift": "<i>2 m"})
    assert "<i>" not in result_html(found) + sketch_html(next(found.cases()))
