"""A trim between the maker's listed impellers, and what a choice of pump refuses."""

import pytest
from pytest import approx
from support import checked, numbers

# By the affinity laws the 180 mm impeller would give 0.81 of the head. The maker's gives 0.75.
HEADS = {200: [(0, 50), (50, 45), (100, 30)], 180: [(0, 37.5), (45, 33.75), (90, 22.5)]}
SITE = {"packs": ["practice"], "npsh_available": "8 m", "npsh_required": "3 m"}


@pytest.fixture
def catalogue(write):
    rows = [f"A,{size},{flow},{head}" for size, points in HEADS.items() for flow, head in points]
    return {
        "file": str(write("a.csv", "\n".join(["model,diameter [mm],flow [m3/h],head [m]", *rows])))
    }


@pytest.mark.parametrize(("size", "share"), [(190, (1 + 0.75 / 0.81) / 2), (170, 0.75 / 0.81)])
def test_a_trim_is_read_between_or_below_the_listed_impellers(catalogue, size, share):
    ratio = size / 200
    case = SITE | {"model": "A", "curve": catalogue | {"diameter": "200 mm"}}
    case |= {"impeller_outlet_diameter": f"{size} mm", "flow": f"{50 * ratio} m3/h"}
    assert numbers(checked(case))["head"] == approx(45 * ratio**2 * share)


@pytest.mark.parametrize("figure", [{"efficiency": "70 %"}, {"shaft_power": "9 kW"}])
def test_one_pumps_figures_are_refused_while_the_model_is_open(catalogue, figure):
    case = SITE | {"model": "?", "curve": catalogue, "flow": "40 m3/h", "head": "30 m"}
    assert "is a figure of one pump" in checked(case | figure).errors[0]


def test_a_life_cycle_cost_counts_every_pump_that_runs():
    case = SITE | {"input_power": "10 kW", "operating_hours": "1000 h", "energy_price": 0.2}
    case |= {"service_life": "10 years", "arrangement": "parallel", "pump_count": 2}
    assert numbers(checked(case))["life_cycle_cost"] == approx(2 * 10 * 1000 * 0.2 * 10)
