"""The built-in names that several kinds of run use, or the layers below them."""

from pumpcheck.rulebook.built_in_names import BuiltInNames


class Names(BuiltInNames):
    arrangement: str
    currency: str
    current: str
    curve_density: str
    curve_diameter: str
    curve_speed: str
    density: str
    discharge_absolute_pressure: str
    discharge_gauge_height: str
    discharge_gauge_pressure: str
    discharge_pipe_diameter: str
    efficiency: str
    field_tolerance: str
    flow: str
    frequency: str
    gravity: str
    head: str
    impeller_outlet_diameter: str
    implied_efficiency: str
    input_power: str
    life_cycle_cost: str
    liquid: str
    manufacturer: str
    model: str
    npsh_available: str
    npsh_required: str
    pressure_rise: str
    pump_count: str
    revision: str
    serial_number: str
    shaft_power: str
    specific_gravity: str
    speed: str
    stage_head: str
    station_flow: str
    station_head: str
    suction_absolute_pressure: str
    suction_gauge_height: str
    suction_gauge_pressure: str
    suction_lift: str
    suction_loss: str
    suction_pipe_diameter: str
    system_head: str
    tag: str
    temperature: str
    tolerance: str
    practice_pack: str
