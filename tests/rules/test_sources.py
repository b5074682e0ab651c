"""Every formula and limit of the four texts is among the rules, under its source."""

import fluids
import pytest
from pytest import approx
from support import EXAMPLES, SUMP, checked, numbers, solved, statuses

import pumpcheck
from pumpcheck.output.rules_view import find_articles
from pumpcheck.rulebook.load import load_rulebook

CITED = [
    *(f"Cho eq. {number}" for number in range(1, 24)),
    *(f"Cho Table {number}" for number in range(1, 6)),
    *(
        f"Mailapalli Basics {it}"
        for it in ("Darcy-Weisbach", "Hazen-Williams", "Scobey", "foot valve")
    ),
    *(
        f"Mailapalli Basics {it}"
        for it in ("loss per 100 m", "equivalent lengths", "specific speed")
    ),
    *(f"Mailapalli Curves {it}" for it in ("cavitation coefficient", "safe suction lift", "NPSH")),
    *(
        f"Mailapalli Curves {it}"
        for it in ("series", "parallel", "combined efficiency", "affinity laws")
    ),
    *(f"Mailapalli Curves {it}" for it in ("mixed flow", "jet pumps", "hydraulic ram")),
    *(f"Anonymous manometric head form {form}" for form in "abc"),
    *(f"Anonymous {it} efficiency" for it in ("manometric", "mechanical", "overall")),
    *(f"Anonymous {it}" for it in ("work done", "static head", "power required", "specific speed")),
    *(f"Anonymous {it}" for it in ("minimum starting speed", "maximum suction lift", "NPSH")),
]


@pytest.mark.parametrize("citation", CITED)
def test_is_found_by_its_source(citation):
    assert any(it.source for it in find_articles(load_rulebook(), citation))


def test_rules_show_gives_formula_and_source(cli):
    shown = cli("rules", "show", "Cho", "eq.", "22").out
    assert "sqrt((volute_area_8 + 0.604 * volute_width**2) / 0.367)" in shown
    assert "eq. 22 and Table 4" in shown


def test_chos_table_4():
    found = solved({"flow": "1.7 m3/min", "volute_velocity": "10 m/s", "volute_width": "30 mm"})
    printed = [49.458, 58.404, 66.151, 73.081, 79.409, 85.268, 90.750, 95.919]
    assert [1000 * found[f"volute_radius_{i}"] for i in range(1, 9)] == approx(printed, rel=1e-4)


@pytest.mark.parametrize("schedule", ["10", "40", "80", "STD"])
@pytest.mark.parametrize(("size", "inches"), [("DN25", 1), ("1 1/2 in", 1.5), ("300 mm", 12)])
def test_pipe_schedules(schedule, size, inches):
    found = solved({"suction_pipe_nominal_size": size, "suction_pipe_schedule": schedule})
    assert found["suction_pipe_diameter"] == approx(
        fluids.nearest_pipe(NPS=inches, schedule=schedule)[1]
    )


def test_hazen_williams_runs_backwards_but_only_for_water():
    pipe = {"pipe_diameter": "100 mm", "pipe_length": "100 m", "hazen_williams_c": 130}
    case = {"discharge": pipe | {"pipe_loss": "6.881 m"}}
    assert solved(case)["flow"] == approx(0.02, rel=1e-3)
    assert "flow" not in solved(case | {"liquid": "lime slurry"})


def test_a_roughness_beside_a_hazen_williams_c_invents_no_flow():
    pipe = {"pipe_diameter": "100 mm", "pipe_roughness": "0.1 mm", "hazen_williams_c": 130}
    assert "flow" not in solved({"discharge": pipe})


def test_sizing_comes_near_chos_pump_and_proves_nothing_by_itself():
    result = checked(EXAMPLES / "sizing.toml")
    assert numbers(result)["impeller_outlet_diameter"] == approx(0.256, rel=0.04)
    assert numbers(result)["volute_throat_area"] == approx(0.002848, rel=0.05)
    assert result.quantities["volute_radius_8"].origin == "estimated"
    assert "pass" not in statuses(result).values()


def test_a_chart_reading_that_is_given_wins():
    result = checked(EXAMPLES / "sizing.toml", values={"volute_velocity_constant": 0.41})
    assert numbers(result)["volute_velocity"] == approx(9.947, rel=1e-3)


def test_a_head_taken_from_the_system_does_not_prove_that_it_meets_it():
    result = checked({"flow": "20 L/s", "static_head": "25 m", "system_loss": "6 m"})
    assert (numbers(result)["head"], result.quantities["head"].origin) == (31, "estimated")
    assert ("head",) in result.checks["head-meets-system"].needs


def test_a_named_pack_without_its_data_is_no_pass():
    assert checked(SUMP | {"packs": ["suction", "drive"]}).verdict == "incomplete"


def test_an_npsh_audit_says_nothing_of_other_topics():
    result = pumpcheck.check(EXAMPLES / "irrigation.toml")
    topics = {load_rulebook().topic_of(name) for name in result.cases[0].quantities}
    assert topics == {"basics", "suction", "suction-pipe"}
    body, _, appendix = result.render("markdown").lower().partition("## appendix b")
    report = body + appendix.partition("## appendix c")[2]
    assert [word for word in ("impeller", "blade", "discharge") if word in report] == []


def test_the_report_draws_triangles_volute_and_graphs():
    html = pumpcheck.check(EXAMPLES / "cho.toml").render("html")
    for description in ("Velocity triangles", "The volute", "What starting-speed is computed from"):
        assert f'aria-label="{description}' in html


@pytest.mark.parametrize(("format", "arrow"), [("dot", " -> "), ("mermaid", " --> ")])
def test_the_graph_is_exported_small(cli, format, arrow):
    lines = cli(
        "explain", EXAMPLES / "irrigation.toml", "npsh", "--format", format
    ).out.splitlines()
    assert 5 < sum("[" in line and "shape" not in line for line in lines) <= 16
    assert sum(arrow in line for line in lines) > 5
