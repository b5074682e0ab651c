import json
import re
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt
from pytest import approx
from support import EXAMPLES, HOSTILE, SUMP, checked

import pumpcheck
from pumpcheck.kinds.case.report.trace import trace


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.links = set(), "", []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def page_of(result, format):
    text = result.render(format)
    return Page(text if format == "html" else MarkdownIt("commonmark").enable("table").render(text))


@pytest.fixture(scope="module")
def hostile():
    waiver = {"check": "npsh", "reason": HOSTILE, "approved_by": HOSTILE}
    case = SUMP | {"name": HOSTILE, "notes": f"{HOSTILE}\n# x", "suction_lift": "9 m"}
    return pumpcheck.check(case | {"waivers": [waiver]}, {"name": HOSTILE, HOSTILE: 1})


@pytest.mark.parametrize("format", ["html", "markdown"])
def test_users_text_stays_text_in_the_reports(hostile, format):
    page = page_of(hostile, format)
    assert not page.tags & {"script", "em"}
    assert page.text.count(HOSTILE) >= 6


def test_users_text_stays_text_in_json_and_the_terminal(hostile):
    assert json.loads(hostile.render("json"))["cases"][0]["name"] == HOSTILE
    assert hostile.render("text").startswith(HOSTILE)
    assert "\x1b" not in pumpcheck.check({"name": "a\x1b[2Jb"}).render("text")


def test_the_report_fetches_nothing_and_is_repeatable():
    first, second = (pumpcheck.check(EXAMPLES / "cavitating.toml").render("html") for _ in range(2))
    assert first == second
    assert Page(first).links == []
    assert {"math", "svg"} <= Page(first).tags


def test_us_units_change_the_report_and_not_the_json():
    result = pumpcheck.check(SUMP)
    assert "6.512 m = 21.37 ft" in result.render("html", units="us")
    assert result.render("json", units="us") == result.render("json")


def test_a_near_miss_shows_the_digits_that_differ():
    assert (
        "5.0004 m, must be ≤ 5 m" in pumpcheck.check(SUMP | {"suction_lift": "5.0004 m"}).render()
    )


def test_the_numbers_of_each_step_give_its_result():
    backwards = {"npsh_available": "5 m", "suction_flooded_head": "-2 m", "flow": "60 m3/h"}
    result = checked(
        backwards
        | {"suction_velocity": "2 m/s", "critical_cavitation_coefficient": 0.1, "head": "20 m"}
    )
    steps = [step for part in trace(result, result.calculation.plan, "si") for step in part]
    arithmetic = [step for step in steps if step.numbers and "water_" not in step.numbers.text]
    assert len(arithmetic) > 12
    for step in arithmetic:
        keys = re.sub(r" (?:kg/m³|m³/s|m/s²?|m²/s|Pa·s|Pa|m)(?![a-z])", "", step.numbers.text)
        for sign, key in {
            "×": "*",
            "−": "-",
            "²": "**2",
            "^": "**",
            "√": "sqrt",
            "π": "pi",
        }.items():
            keys = keys.replace(sign, key)
        calculated = eval(keys, {"sqrt": lambda x: x**0.5, "pi": 3.14159265})
        assert calculated == approx(float(result.calculation.values[step.name]), rel=2e-4), (
            step.name
        )


def test_a_template_can_extend_ours(write):
    text = '{% extends "pumpcheck/report.html.j2" %}'
    text += "{% block letterhead %}Acme, {{ cases[0].name }}{% endblock %}"
    html = pumpcheck.check(SUMP | {"name": "<b>"}).render(
        "html", template=write("own.html.j2", text)
    )
    assert "Acme, &lt;b&gt;" in html
    assert "NPSH budget" in html


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n{{ cases[0].nmae }}", "line 2.*nmae"),
        ("{{ cases.__class__.__mro__ }}", "unsafe"),
        ("{{ 9 ** (9 ** 9) }}", "limit"),
        ("{{ 'x' * 10 ** 10 }}", "limit"),
        ("{% if %}", "line 1"),
        ("{% include '../../etc/passwd' %}", "no template"),
    ],
)
def test_a_bad_template_gets_a_message(write, text, cause):
    with pytest.raises(pumpcheck.InputError, match=cause):
        pumpcheck.check(SUMP).render("html", template=write("own.html.j2", text))
