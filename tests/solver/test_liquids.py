import sys

import pytest
from chemicals import EQ101, EQ105, iapws95_Psat, vapor_pressure, volume
from CoolProp.CoolProp import PropsSI
from pytest import approx
from support import SUMP, checked, notes, numbers

from pumpcheck.solver import liquids


@pytest.mark.parametrize(
    ("liquid", "cas", "molar_mass"),
    [("Toluene", "108-88-3", 0.09214), ("propane", "74-98-6", 0.044096)],
)
def test_a_pure_liquid_agrees_with_perrys_correlations(liquid, cas, molar_mass):
    result = checked(SUMP | {"liquid": liquid, "temperature": "303 K"})
    density = volume.rho_data_Perry_8E_105_l.loc[cas, ["C1", "C2", "C3", "C4"]]
    pressure = vapor_pressure.Psat_data_Perrys2_8.loc[cas, ["C1", "C2", "C3", "C4", "C5"]]
    assert numbers(result)["density"] == approx(EQ105(303, *density) * molar_mass, rel=0.01)
    assert numbers(result)["vapour_pressure"] == approx(EQ101(303, *pressure), rel=0.01)
    assert result.quantities["density"].relation == "liquid-density"


@pytest.mark.parametrize(
    ("liquid", "fluid"),
    [
        ("sea water", "INCOMP::MITSW[0.035]"),
        ("ethylene glycol 30 %", "INCOMP::MEG-30%"),
        ("40% propylene glycol", "INCOMP::MPG-40%"),
    ],
)
def test_a_mixture_is_found_by_its_everyday_name(liquid, fluid):
    found = numbers(checked(SUMP | {"liquid": liquid, "temperature": "303 K"}))
    assert found["density"] == approx(PropsSI("D", "T", 303, "P", 1e5, fluid))
    assert found["vapour_pressure"] == approx(iapws95_Psat(303), rel=0.03)


@pytest.mark.parametrize(
    ("liquid", "fluid"),
    [
        ("1,2-dichloroethane", "Dichloroethane"),
        ("D4", "Octamethylcyclotetrasiloxane"),
        ("ethylene glycol 30.5 %", "INCOMP::MEG-30.5%"),
        ("propylene glycol (37,5 %)", "INCOMP::MPG-37.5%"),
    ],
)
def test_a_name_may_hold_commas_and_decimals_or_be_short(liquid, fluid):
    found = numbers(checked(SUMP | {"liquid": liquid, "temperature": "303 K"}))
    assert found["density"] == approx(PropsSI("D", "T", 303, "P", 1e5, fluid), rel=1e-3)


@pytest.mark.parametrize(
    ("liquid", "temperature", "cause"),
    [
        ("custard", "20 C", 'no liquid "custard"'),
        ("D2", "20 C", 'no liquid "d2"'),
        ("methane", "20 C", "critical temperature"),
        ("propane", "120 C", "its critical temperature is 96.7 °C"),  # 369.89 K
        ("ethylene glycol 30 %", "-25 C", "is frozen"),
        ("ethylene glycol 80 %", "20 C", "no mixture as strong"),
        ("ethylene glycol", "20 C", 'like "ethylene glycol 30 %"'),
        ("seawater", "150 C", "only from 0 °C to 120 °C"),
    ],
)
def test_a_liquid_without_properties_gets_its_cause(liquid, temperature, cause):
    result = checked(SUMP | {"liquid": liquid, "temperature": temperature})
    assert result.verdict == "incomplete"
    assert cause in notes(result)
    assert "give vapour_pressure" in notes(result)
    assert "install" not in notes(result)


def test_without_the_extra_a_named_liquid_is_unknown(monkeypatch):
    monkeypatch.setitem(sys.modules, "CoolProp", None)
    monkeypatch.setattr(liquids, "_coolprop", liquids._coolprop.__wrapped__)
    result = checked(SUMP | {"liquid": "n-heptane"})
    assert (result.verdict, "extra `liquids`" in notes(result)) == ("incomplete", True)
