"""Pictures draw what the solver found, whatever names a user's rules have taken."""

import re

import pytest
from support import EXAMPLES, SUMP

import pumpcheck
from pumpcheck.kinds.case.report.pictures.npsh_budget import npsh_budget

STRAINER = {"suction_equipment_loss": "0.5 m", "suction_equipment_flow": "80 m3/h"}


def own_quantity(write, name):
    return write("own.rules.toml", f'[quantities.{name}]\ntitle = "Our own"\nunit = "m"\n')


@pytest.mark.parametrize("name", ["suction_equipment_head", "npsh_required_governing"])
def test_the_npsh_budget_ends_at_the_value_that_is_checked(write, name):
    case = SUMP | STRAINER | {"flow": "80 m3/h", "npsh_required": "6.2 m", name: "-1 m"}
    (result,) = pumpcheck.check(case, rules=[own_quantity(write, name)]).cases
    rows = dict(npsh_budget(result, "si").rows)
    # Without the strainer and its 0.5 m, the sump gives 6.51 m.
    assert (rows["NPSH available"], rows["NPSH required"]) == ("6.01 m", "6.2 m")
    assert result.verdict == "fail"


@pytest.mark.parametrize("name", ["suction_equipment_loss", "system_static_head"])
def test_a_users_own_quantity_does_not_move_the_curves(write, name):
    def curves(**more):
        html = pumpcheck.check(EXAMPLES / "field-audit.toml", **more).render("html")
        return re.findall(r'<polyline class="(?:main|second)[^>]*>', html)

    assert curves()
    assert curves(rules=[own_quantity(write, name)], values={name: "9 m"}) == curves()


def test_a_given_npsh_that_differs_from_its_terms_is_drawn_as_given():
    (result,) = pumpcheck.check(SUMP | {"npsh_available": "5 m"}).cases
    rows = dict(npsh_budget(result, "si").rows)
    assert (rows["Not accounted for"], rows["NPSH available"]) == ("−1.51 m", "5 m")
