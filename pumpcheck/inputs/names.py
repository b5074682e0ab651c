"""The built-in names that several kinds of run use, or the layers below them."""

from pumpcheck.rulebook.built_in_names import BuiltInNames


class Names(BuiltInNames):
    density: str
    discharge_gauge_pressure: str
    efficiency: str
    flow: str
    frequency: str
    head: str
    implied_efficiency: str
    input_power: str
    liquid: str
    manufacturer: str
    model: str
    pressure_rise: str
    shaft_power: str
    specific_gravity: str
    speed: str
    suction_gauge_pressure: str
    temperature: str
