"""Whole pumps, worked out here by hand, must come back from any part of what is known of them."""

import random
from math import atan, hypot, pi, radians, sin, sqrt, tan

import pytest
from pytest import approx
from support import checked, notes, numbers, solved

import pumpcheck
from pumpcheck.rulebook.load import load_rulebook

QUANTITIES = load_rulebook().quantities
G, RHO, VAPOUR, AIR = 9.81, 998.0, 2300.0, 98000.0
# These are never hidden: a default, or an estimate, would rightly take the place of each.
FIXED = {"gravity": G, "density": RHO, "vapour_pressure": VAPOUR, "atmospheric_pressure": AIR}


def whole_pump(seed):
    """A consistent pump in SI (rev/s and radians), and the facts about it that stay given."""
    pick = random.Random(seed).uniform
    flow, speed, d2 = pick(0.02, 0.04), pick(24, 32), pick(0.24, 0.3)
    d1, b1, b2 = d2 * pick(0.4, 0.5), pick(0.025, 0.035), pick(0.014, 0.02)
    beta2, slip, incidence = radians(pick(22, 32)), pick(0.8, 0.9), radians(pick(1, 5))
    u1, u2, vf1, vf2 = (
        pi * d1 * speed,
        pi * d2 * speed,
        flow / (pi * d1 * b1),
        flow / (pi * d2 * b2),
    )
    beta1, whirl = atan(vf1 / u1) + incidence, slip * u2 - vf2 / tan(beta2)
    euler, manometric, mechanical = whirl * u2 / G, pick(0.7, 0.85), pick(0.9, 0.97)
    head, motor = manometric * euler, pick(0.88, 0.95)
    shaft = RHO * G * flow * euler / mechanical
    bore, length, darcy, k, lift = (
        pick(0.11, 0.15),
        pick(5, 12),
        pick(0.018, 0.03),
        pick(1, 4),
        pick(1, 3),
    )
    velocity = 4 * flow / (pi * bore**2)
    loss = (darcy * length / bore + k) * velocity**2 / (2 * G)
    npsh, required, kv = (AIR - VAPOUR) / (RHO * G) - lift - loss, pick(2, 4), pick(0.35, 0.45)
    truth = {
        "flow": flow,
        "head": head,
        "speed": speed,
        "specific_speed": speed * 60 * sqrt(flow) / head**0.75,
        "impeller_inlet_diameter": d1,
        "impeller_outlet_diameter": d2,
        "impeller_diameter_ratio": d1 / d2,
        "impeller_inlet_width": b1,
        "impeller_outlet_width": b2,
        "impeller_inlet_blade_angle": beta1,
        "impeller_outlet_blade_angle": beta2,
        "impeller_blade_count_ideal": 6.5 * (d2 + d1) / (d2 - d1) * sin((beta1 + beta2) / 2),
        "inlet_blade_speed": u1,
        "outlet_blade_speed": u2,
        "inlet_flow_velocity": vf1,
        "outlet_flow_velocity": vf2,
        "outlet_whirl_velocity": whirl,
        "outlet_absolute_velocity": hypot(whirl, vf2),
        "outlet_relative_velocity": hypot(u2 - whirl, vf2),
        "outlet_flow_angle": atan(vf2 / whirl),
        "euler_head": euler,
        "minimum_starting_speed": sqrt(2 * G * head / (d2**2 - d1**2)) / pi,
        "manometric_efficiency": manometric,
        "mechanical_efficiency": mechanical,
        "efficiency": manometric * mechanical,
        "shaft_power": shaft,
        "torque": shaft / (2 * pi * speed),
        "motor_efficiency": motor,
        "input_power": shaft / motor,
        "wire_to_water_efficiency": manometric * mechanical * motor,
        "suction_pipe_diameter": bore,
        "suction_pipe_length": length,
        "suction_darcy_factor": darcy,
        "suction_loss_coefficient": k,
        "suction_velocity": velocity,
        "suction_loss": loss,
        "suction_lift": lift,
        "npsh_available": npsh,
        "npsh_required": required,
        "npsh_margin": npsh - required,
        "cavitation_coefficient": npsh / head,
        "volute_velocity_constant": kv,
        "volute_throat_area": flow / (kv * sqrt(2 * G * head)),
    }
    return truth, FIXED | {"slip_factor": slip, "inlet_incidence": incidence}


def typed(values):
    units = {name: QUANTITIES[name].unit for name in values}
    return {name: f"{units[name].from_si(x)!r} {units[name].text}" for name, x in values.items()}


@pytest.mark.parametrize("seed", range(120))
def test_only_true_values_come_back_from_any_subset(seed):
    truth, fixed = whole_pump(seed)
    chance = random.Random(seed)
    shown = chance.sample(sorted(truth), chance.randint(6, 30))
    result = pumpcheck.solve(typed(fixed | {name: truth[name] for name in shown}))
    assert [str(conflict.message) for conflict in result.conflicts] == []
    found = {name: result.calculation.values[name] for name in truth if name in result.quantities}
    assert found == approx({name: truth[name] for name in found}, rel=1e-5)
    assert len(shown) < 24 or len(found) > len(shown)


@pytest.mark.parametrize("seed", range(25))
def test_a_spoilt_surplus_input_is_named_in_a_conflict(seed):
    truth, fixed = whole_pump(seed)
    spoilt = random.Random(seed).choice(sorted(truth))
    result = pumpcheck.solve(typed(fixed | truth | {spoilt: truth[spoilt] * 0.85}))
    assert any(spoilt in conflict.inputs for conflict in result.conflicts), spoilt


def test_two_equations_at_once():
    # u² - 2 u = g H / 0.8, from Euler's equation with 45° blades.
    blade_speed = 1 + sqrt(1 + 9.80665 * 25)
    case = {"head": "20 m", "speed": "600 rpm", "manometric_efficiency": 0.8}
    case |= {"outlet_flow_velocity": "2 m/s", "impeller_outlet_blade_angle": "45 deg"}
    assert solved(case)["impeller_outlet_diameter"] == approx(blade_speed / (10 * pi))


def test_two_roots_are_reported_and_not_picked_from():
    # (20 - Vw)² + 3² = 5² holds for 16 and for 24.
    case = {"outlet_blade_speed": "20 m/s", "outlet_flow_velocity": "3 m/s"}
    result = pumpcheck.solve(case | {"outlet_relative_velocity": "5 m/s"})
    assert "outlet_whirl_velocity could be 16 m/s or 24 m/s" in notes(result)
    assert "outlet_whirl_velocity" not in result.quantities


def test_no_root_is_a_conflict():
    case = {"outlet_absolute_velocity": "3 m/s", "outlet_flow_velocity": "5 m/s"}
    (conflict,) = pumpcheck.solve(case).conflicts
    assert "No possible value of outlet_whirl_velocity" in str(conflict.message)


def test_dependent_equations_give_no_number():
    case = {"head": "24 m", "manometric_efficiency": 0.8, "mechanical_efficiency": 0.9}
    result = pumpcheck.solve(case)
    assert numbers(result)["efficiency"] == approx(0.72)
    assert {"flow", "shaft_power"}.isdisjoint(result.quantities)
    assert "is left open" in notes(result)


def test_an_estimate_that_would_conflict_is_dropped():
    # Without slip the Euler head is 36.7 m, and 20 m of head cannot be 70 % efficient.
    impeller = {
        "outlet_diameter": "250 mm",
        "outlet_width": "15 mm",
        "outlet_blade_angle": "90 deg",
    }
    case = {"flow": "30 L/s", "speed": "1450 rpm", "head": "20 m", "efficiency": 0.7}
    result = checked(case | {"impeller": impeller})
    assert not result.conflicts
    assert "slip_factor" not in result.quantities
    assert "estimate no-slip was not used" in notes(result)
