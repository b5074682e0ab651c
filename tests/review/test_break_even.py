"""How far an assumption holds, against the packages chemicals and fluids."""

import json

from chemicals import iapws95_Psat, iapws95_rhol_sat
from fluids import ATMOSPHERE_1976
from pytest import approx
from scipy.optimize import brentq
from support import checked

import pumpcheck
from pumpcheck.render.wording.basis import assumptions_that_matter

PUMP = {"packs": ["practice"], "flow": "60 m3/h", "head": "18 m", "npsh_required": "3.5 m"}
PUMP |= {"suction_lift": "3 m", "suction_loss": "0.6 m"}


def margin(celsius=20, altitude=0, lift=3):
    kelvin = celsius + 273.15
    pressure = ATMOSPHERE_1976(altitude).P - iapws95_Psat(kelvin)
    return pressure / (iapws95_rhol_sat(kelvin) * 9.80665) - lift - 0.6 - 3.5


def limits(case, **options):
    return {it.quantity: it.value for it in checked(case, **options).break_even}


def test_each_assumed_site_and_liquid_value_is_tried_alone():
    (case,) = json.loads(pumpcheck.check(PUMP).render("json"))["cases"]
    found = {it.pop("quantity"): it for it in case["break_even"]}
    hottest, highest = brentq(margin, 20, 99), brentq(lambda z: margin(20, z), 0, 5000)
    assert found == {
        "temperature": {"value": approx(hottest, abs=0.1), "unit": "degC", "check": "npsh"},
        "altitude": {"value": approx(highest, rel=0.003), "unit": "m", "check": "npsh"},
    }


def test_the_sentence_is_true_as_it_is_rounded():
    (sentence,) = assumptions_that_matter(checked(PUMP | {"altitude": "0 m"}), "si")
    start, _, limit = sentence.rpartition(" up to ")
    assert start == "Water at 20 °C was assumed; the pump passes"
    assert checked(PUMP | {"temperature": limit.rstrip(".")}).verdict == "pass"
    assert float(limit.split()[0]) == approx(brentq(margin, 20, 99), abs=0.2)


def test_the_worst_end_of_a_range_counts():
    hottest = brentq(lambda celsius: margin(celsius, lift=4), 20, 99)
    assert limits(PUMP | {"suction_lift": "1 to 4 m"})["temperature"] == approx(hottest, abs=0.1)


def test_a_failed_case_and_a_check_that_rests_on_neither_have_none():
    assert limits(PUMP | {"suction_lift": "8 m"}) == {}
    assert limits({"packs": ["practice"], "npsh_available": "6 m", "npsh_required": "3 m"}) == {}


def test_a_waived_check_turns_nothing():
    waivers = [{"check": "npsh", "reason": "Tested.", "approved_by": "Lead engineer"}]
    assert "npsh" not in {it.check for it in checked(PUMP | {"waivers": waivers}).break_even}
