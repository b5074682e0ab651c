"""No rating, demand or reading condemns a pump unseen, and no true one condemns a sound pump."""

import random
from dataclasses import dataclass
from math import pi, sqrt

import pytest
from fluids.friction import friction_factor
from support import checked, without

from pumpcheck.rulebook.load import load_rulebook

GRAVITY, DENSITY, VISCOSITY = 9.80665, 998.16, 1.0016e-3  # water at 20 °C
WEIGHT = DENSITY * GRAVITY
OPEN_SUMP = (101325 - 2339.2) / WEIGHT
PACKS = [None, "api610", "ecodesign", "fire", "hi", "irrigation", "surge", "wastewater"]
PACKS += ["practice"]


@dataclass(frozen=True)
class Pump:
    """A sound pump at its best efficiency, in SI units."""

    flow: float
    head: float
    efficiency: float
    lift: float
    velocity: float  # in both pipes

    @classmethod
    def drawn(cls, seed):
        draw = random.Random(seed).uniform
        return cls(draw(0.025, 0.04), draw(17, 23), draw(0.81, 0.84), draw(1, 2), draw(1.2, 1.8))

    @property
    def bore(self):
        return sqrt(4 * self.flow / (pi * self.velocity))

    @property
    def velocity_head(self):
        return self.velocity**2 / (2 * GRAVITY)

    @property
    def shaft_power(self):
        return WEIGHT * self.flow * self.head / self.efficiency

    def loss(self, length):
        """Of steel pipe, with fittings of two velocity heads."""
        reynolds = DENSITY * self.velocity * self.bore / VISCOSITY
        darcy = friction_factor(reynolds, 0.05e-3 / self.bore)
        return (darcy * length / self.bore + 2) * self.velocity_head


def sound_case(pump, pack):
    """The least that passes under this pack."""
    duty = {
        "flow": f"{pump.flow} m3/s",
        "head": f"{pump.head} m",
        "efficiency": pump.efficiency,
        "npsh_required": "2.5 m",
        "suction_lift": f"{pump.lift} m",
        "suction_loss": f"{pump.loss(8)} m",
    }
    best = {"bep_flow": duty["flow"], "speed": "1450 rpm"}
    shutoff = {"shutoff_head": f"{1.25 * pump.head} m"}
    bore = {"discharge_pipe_diameter": f"{pump.bore} m"}
    asked_for = {
        None: {},
        "practice": {},
        "api610": {
            **best,
            **shutoff,
            "bep_npsh_required": "2.5 m",
            "motor_rating": "18.5 kW",
            "casing_pressure_rating": "16 bar",
            "hydrotest_pressure": "24 bar",
            "bearing_life": "40000 h",
            "shaft_deflection": "0.03 mm",
            "critical_speed": "4000 rpm",
            "nozzle_load_ratio": 0.5,
            "vibration_velocity": "2 mm/s",
        },
        "ecodesign": {
            **best,
            "ecodesign_type": "ESOB",
            "bep_head": duty["head"],
            "bep_efficiency": pump.efficiency,
        },
        "fire": {
            **shutoff,
            "overload_head": f"{0.7 * pump.head} m",
            "overload_npsh_required": "4.5 m",
        },
        "hi": {
            **best,
            "service": "general",
            "intake_diameter": "250 mm",
            "intake_submergence": "1.5 m",
        },
        "irrigation": {"input_power": f"{pump.shaft_power / 0.9} W"},
        "surge": {**bore, "wave_speed": "1000 m/s", "discharge_pipe_pressure_rating": "25 bar"},
        "wastewater": {
            **bore,
            "solids_passage": "80 mm",
            "wet_well_volume": "15 m3",
            "wet_well_cycle_time": "15 min",
        },
    }
    return duty | asked_for[pack] | ({"packs": [pack]} if pack else {})


MOTOR = {"motor_rating": "18.5 kW"}
# Each marked quantity at a ruinous value, and the inputs that go with it. None removes one.
RUIN = {
    "suction_loss": ("30 m", {}),
    "suction_pipe_loss": ("30 m", {"suction_loss": None}),
    "suction_fitting_loss": ("30 m", {"suction_loss": None}),
    "suction_loss_gradient": ("900 m/100m", {"suction_loss": None}),
    "suction_loss_coefficient": (900, {"suction_loss": None}),
    "suction_fittings": (["900 x foot valve"], {"suction_loss": None}),
    "suction_equivalent_length": ("5000 m", {"suction_loss": None}),
    "suction_pipe_length": ("5000 m", {"suction_loss": None}),
    "suction_known_loss": ("300 m", {"suction_loss": None}),
    "suction_gauge_pressure": ("-0.97 bar", {}),
    "discharge_loss": ("300 m", {}),
    "discharge_pipe_loss": ("300 m", {}),
    "discharge_fitting_loss": ("300 m", {}),
    "discharge_loss_gradient": ("900 m/100m", {}),
    "discharge_loss_coefficient": (9000, {}),
    "discharge_fittings": (["900 x foot valve"], {}),
    "discharge_equivalent_length": ("90 km", {}),
    "discharge_pipe_length": ("90 km", {}),
    "discharge_known_loss": ("300 m", {}),
    "discharge_gauge_pressure": ("0.1 bar", {}),
    "discharge_height": ("300 m", {}),
    "discharge_tank_gauge_pressure": ("30 bar", {}),
    "static_head": ("300 m", {}),
    "system_static_head": ("300 m", {}),
    "system_loss": ("300 m", {}),
    "system_known_loss": ("300 m", {}),
    "system_resistance": ("1e6 s2/m5", {}),
    "system_head": ("300 m", {}),
    "required_flow": ("1 m3/s", {}),
    "minimum_flow": ("1 m3/s", {}),
    "bep_flow": ("1 m3/s", {}),
    "shutoff_head": ("5 m", {}),
    "casing_pressure_rating": ("0.5 bar", {}),
    "discharge_pipe_pressure_rating": ("0.5 bar", {}),
    "motor_rating": ("1 kW", {}),
    "second_pump_motor_rating": ("0.1 kW", {}),
    "input_power": ("60 kW", {**MOTOR, "efficiency": None}),
    "current": ("200 A", {**MOTOR, "voltage": "400 V"}),
    "vibration_velocity": ("18 mm/s", {}),
    "intake_submergence": ("0.02 m", {}),
    "suction_equipment_loss": ("30 m", {}),
    "discharge_equipment_loss": ("300 m", {}),
    "suction_equipment_head": ("30 m", {}),
    "discharge_equipment_head": ("300 m", {}),
    "discharge_crest_height": ("300 m", {}),
    "rated_current": ("1 A", {"voltage": "400 V"}),
    "well_setting_depth": ("1 m", {"well_water_depth": "2 m", "suction_lift": None}),
    "well_water_depth": ("31 m", {"well_setting_depth": "30 m", "suction_lift": None}),
    "well_static_depth": ("31 m", {"well_setting_depth": "30 m", "suction_lift": None}),
    "well_drawdown": (
        "31 m",
        {"well_static_depth": "1 m", "well_setting_depth": "30 m", "suction_lift": None},
    ),
    "least_impeller_diameter": ("900 mm", {"impeller_outlet_diameter": "200 mm"}),
    "greatest_impeller_diameter": ("90 mm", {"impeller_outlet_diameter": "200 mm"}),
    "control_valve_kv": (0.01, {}),
    "well_delivery_height": ("300 m", {}),
    "fuel_flow": ("90 L/h", {"fuel": "diesel", "input_power": None}),
}
# Elsewhere there is nothing to compare these readings with.
JUDGED_ONLY_UNDER = {"fuel_flow": "irrigation"}


def ruined(case, name):
    value, context = RUIN[name]
    changed = case | context | {name: value}
    return without(changed, *(it for it in context if context[it] is None))


def test_every_marked_quantity_has_a_ruinous_value():
    """Those of a line's parts are the plain line's, and have tests of their own."""
    marked = (it for it in load_rulebook().marked if not it.entry and not it.most_entries)
    assert {quantity.name for quantity in marked} == set(RUIN)


def test_every_industry_pack_is_tried():
    named_only = {pack.id for pack in load_rulebook().packs.values() if pack.adds}
    assert named_only - {"basics", "choosing"} == set(PACKS) - {None}


@pytest.mark.parametrize("pack", PACKS)
def test_a_ruinous_value_never_passes(pack):
    sound = sound_case(Pump.drawn(f"ruin {pack}"), pack)
    assert checked(sound).verdict == "pass"
    for name in RUIN:
        result = checked(ruined(sound, name))
        if JUDGED_ONLY_UNDER.get(name, pack) == pack:
            assert result.verdict in ("fail", "incomplete"), name
        else:
            assert name in result.unchecked


def true_data(pump):
    suction_loss, discharge_loss = pump.loss(8), pump.loss(120)
    static_head = pump.head - suction_loss - discharge_loss - pump.velocity_head
    inlet = -WEIGHT * (pump.lift + suction_loss + pump.velocity_head)
    input_power = pump.shaft_power / 0.9
    pipes = {
        f"{side}_{name}": value
        for side, length in (("suction", 8), ("discharge", 120))
        for name, value in {
            "pipe_diameter": f"{pump.bore} m",
            "pipe_length": f"{length} m",
            "pipe_roughness": "0.05 mm",
            "loss_coefficient": 2,
        }.items()
    }
    return pipes | {
        "temperature": "20 degC",
        "static_head": f"{static_head} m",
        "discharge_loss": f"{discharge_loss} m",
        "discharge_tank_gauge_pressure": "0 bar",
        "suction_gauge_pressure": f"{inlet} Pa",
        "discharge_gauge_pressure": f"{inlet + WEIGHT * pump.head} Pa",
        "required_flow": f"{0.95 * pump.flow} m3/s",
        "minimum_flow": f"{0.3 * pump.flow} m3/s",
        "bep_flow": f"{pump.flow} m3/s",
        "shutoff_head": f"{1.25 * pump.head} m",
        "casing_pressure_rating": "16 bar",
        "discharge_pipe_pressure_rating": "25 bar",
        "motor_rating": "18.5 kW",
        "max_curve_power": f"{1.3 * pump.shaft_power} W",
        "input_power": f"{input_power} W",
        "motor_efficiency": 0.9,
        "voltage": "400 V",
        "power_factor": 0.85,
        "current": f"{input_power / (sqrt(3) * 400 * 0.85)} A",
        "vibration_velocity": "2 mm/s",
        "intake_diameter": "250 mm",
        "intake_submergence": "1.5 m",
    }


def true_curve(pump):
    points = []
    for share in (step / 10 for step in range(17)):
        head = pump.head * (1.25 - 0.25 * share**2)
        efficiency = 100 * pump.efficiency * share * (2 - share)
        points.append([share * pump.flow, head, efficiency, 1.5 + share**2])
    columns = ["flow [m3/s]", "head [m]", "efficiency [%]", "npsh_required [m]"]
    return {"curve": {"columns": columns, "points": points}}


@pytest.mark.parametrize("with_curve", [False, True])
@pytest.mark.parametrize("pack", PACKS)
def test_a_sound_pump_passes_with_all_its_true_data(pack, with_curve):
    for seed in range(2):
        pump = Pump.drawn(f"true {pack} {seed}")
        case = sound_case(pump, pack) | true_data(pump) | (true_curve(pump) if with_curve else {})
        result = checked(case)
        open_checks = {
            id: check.status
            for id, check in result.checks.items()
            if check.severity == "error" and check.status in ("fail", "undetermined")
        }
        assert (result.verdict, open_checks, result.conflicts) == ("pass", {}, ())
        npsh_available = result.quantities["npsh_available"].value
        assert npsh_available == pytest.approx(OPEN_SUMP - pump.lift - pump.loss(8), rel=1e-3)
