"""The case solved again all along its curve, so that the chart shows what the solver sees."""

from dataclasses import replace
from itertools import product

import numpy as np

from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.evaluate import solve
from pumpcheck.solver.facts import Setup

SAMPLES = 80
SWEPT = (
    *("flow", "curve_head", "curve_efficiency", "curve_shaft_power", "curve_npsh_required"),
    *("station_flow", "station_head", "system_head", "npsh_available"),
)
# What holds at every flow. Anything else that was given belongs to one operating point.
FIXED = (
    *("gravity", "atmospheric_pressure", "temperature"),
    *("speed", "stages", "suction_eyes", "pump_count", "bep_flow", "bep_head", "curve_density"),
    *("curve_speed_ratio", "curve_diameter_ratio", "suction_lift", "static_head"),
    *("suction_tank_gauge_pressure", "discharge_tank_gauge_pressure", "system_static_head"),
    *("system_known_loss", "system_known_flow", "second_pump_speed_ratio"),
)
PIPE = (
    *("pipe_diameter", "pipe_length", "pipe_roughness", "hazen_williams_c", "scobey_ks"),
    *("equipment_loss", "equipment_flow", "known_loss", "known_flow"),
    *("darcy_factor", "fanning_factor", "loss_coefficient", "equivalent_length"),
)
EQUIPMENT = ("equipment_loss", "equipment_flow")
LIQUID = ("density", "specific_gravity", "viscosity", "kinematic_viscosity", "vapour_pressure")
LOSSES = ("suction_loss", "discharge_loss", "system_loss")


def sweep(case: CaseResult) -> tuple[dict[str, Array], Mask]:
    """Each quantity along the curve, NaN where unknown; and which samples are its points."""
    points = case.calculation.values["curve.head"].keys
    along = np.union1d(np.linspace(points[-1] * 1e-4, points[-1], SAMPLES), points)
    numbers = _fixed_numbers(case)
    swept = _solved(case, numbers, along)
    values = case.calculation.values
    if np.isnan(swept["system_head"]).all() and "system_resistance" in values:
        # A loss that is known at one flow only goes with the square of the flow.
        swept = _solved(case, numbers | {"system_resistance": values["system_resistance"]}, along)
    return swept, np.isin(along, points)


def _fixed_numbers(case: CaseResult) -> dict[str, float]:
    values, given = case.calculation.values, case.calculation.case.numbers
    built_in = case.calculation.case.rulebook.built_in
    # A loss that is given without a flow is one that the solver, too, holds constant.
    as_given = (*LIQUID, *(() if "flow" in given else LOSSES))
    fixed = {name: values[name] for name in map(built_in, FIXED) if name in values}
    fixed |= {name: values[name] for name in map(built_in, as_given) if name in given}
    for side, part in product(("suction", "discharge"), PIPE):
        name = built_in(f"{side}_{part}")
        if name in given or (
            part.endswith(("diameter", "roughness", *EQUIPMENT)) and name in values
        ):
            fixed[name] = values[name]
    return fixed


def _solved(case: CaseResult, numbers: dict[str, float], along: Array) -> dict[str, Array]:
    stated = case.calculation.case
    columns = {name: np.float64(value) for name, value in numbers.items()} | {"curve_flow": along}
    setup = Setup.of(stated.rulebook, columns, stated.constants, packs=())
    swept = {name: np.full(len(along), np.nan) for name in SWEPT}
    inputs = {**columns, **stated.constants}
    for solution in solve(replace(setup, wanted=frozenset(SWEPT)), inputs, len(along)):
        for name in swept.keys() & solution.values.keys():
            swept[name][solution.rows] = solution.values[name]
    # Where the curve has no head the system is still drawn, but no pump.
    swept["station_head"][np.isnan(swept["curve_head"])] = np.nan
    return swept
