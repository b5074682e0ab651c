"""The case solved again all along its curve, so that the chart shows what the solver sees."""

from dataclasses import replace
from itertools import product

import numpy as np

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.evaluate import solve
from pumpcheck.solver.facts import Setup

SAMPLES = 80
SWEPT = (
    *(Names.flow, Names.curve_head, Names.curve_efficiency, Names.curve_shaft_power),
    *(Names.curve_npsh_required, Names.station_flow, Names.station_head, Names.system_head),
    Names.npsh_available,
)
# What holds at every flow. Anything else that was given belongs to one operating point.
FIXED = (
    *(Names.gravity, Names.atmospheric_pressure, Names.temperature, Names.speed, Names.stages),
    *(Names.suction_eyes, Names.pump_count, Names.bep_flow, Names.bep_head, Names.curve_density),
    *(Names.curve_speed_ratio, Names.curve_diameter_ratio, Names.suction_lift, Names.static_head),
    *(Names.suction_tank_gauge_pressure, Names.discharge_tank_gauge_pressure),
    *(Names.system_known_loss, Names.system_known_flow),
)
PIPE = (
    *("pipe_diameter", "pipe_length", "pipe_roughness", "hazen_williams_c", "scobey_ks"),
    *("equipment_loss", "equipment_flow", "known_loss", "known_flow"),
    *("darcy_factor", "fanning_factor", "loss_coefficient", "equivalent_length"),
)
EQUIPMENT = ("equipment_loss", "equipment_flow")
LIQUID = (
    *(Names.density, Names.specific_gravity, Names.vapour_pressure),
    *(Names.viscosity, Names.kinematic_viscosity),
)
LOSSES = (Names.suction_loss, Names.discharge_loss, Names.system_loss)


def sweep(case: CaseResult) -> tuple[dict[str, Array], Mask]:
    """Each quantity along the curve, NaN where unknown; and which samples are its points."""
    points = case.calculation.values["curve.head"].keys
    along = np.union1d(np.linspace(points[-1] * 1e-4, points[-1], SAMPLES), points)
    numbers = _fixed_numbers(case)
    swept = _solved(case, numbers, along)
    values = case.calculation.values
    if np.isnan(swept[Names.system_head]).all() and Names.system_resistance in values:
        # A loss that is known at one flow only goes with the square of the flow.
        swept = _solved(
            case, numbers | {Names.system_resistance: values[Names.system_resistance]}, along
        )
    return swept, np.isin(along, points)


def _fixed_numbers(case: CaseResult) -> dict[str, float]:
    values, given = case.calculation.values, case.calculation.case.numbers
    names = Names.of(case.calculation.case.rulebook)
    constant = (*FIXED, names.system_static_head, names.second_pump_speed_ratio)
    # A loss that is given without a flow is one that the solver, too, holds constant.
    as_given = (*LIQUID, *(() if Names.flow in given else LOSSES))
    fixed = {name: values[name] for name in constant if name in values}
    fixed |= {name: values[name] for name in as_given if name in given}
    for side, part in product(("suction", "discharge"), PIPE):
        name = names.composed(f"{side}_{part}")
        if name in given or (
            part.endswith(("diameter", "roughness", *EQUIPMENT)) and name in values
        ):
            fixed[name] = values[name]
    return fixed


def _solved(case: CaseResult, numbers: dict[str, float], along: Array) -> dict[str, Array]:
    stated = case.calculation.case
    columns = {name: np.float64(value) for name, value in numbers.items()} | {
        Names.curve_flow: along
    }
    setup = Setup.of(stated.rulebook, columns, stated.constants, packs=())
    swept = {name: np.full(len(along), np.nan) for name in SWEPT}
    inputs = {**columns, **stated.constants}
    for solution in solve(replace(setup, wanted=frozenset(SWEPT)), inputs, len(along)):
        for name in swept.keys() & solution.values.keys():
            swept[name][solution.rows] = solution.values[name]
    # Where the curve has no head the system is still drawn, but no pump.
    swept[Names.station_head][np.isnan(swept[Names.curve_head])] = np.nan
    return swept
