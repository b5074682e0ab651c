"""The built-in names that only the code for choosing a pump uses."""

from pumpcheck.inputs.names import Names


class ChoiceNames(Names):
    bep_efficiency: str
    bep_flow: str
    bep_head: str
    bep_npsh_required: str
    candidate_annual_cost: str
    diameter_ratio: str
    max_curve_power: str
    motor_load: str
    motor_output: str
    motor_rating_standard: str
    npsh_margin: str
    reference_diameter: str
    control_valve_kv: str
    required_flow: str
    scaling: str
    shaft_energy: str
    shutoff_head: str
    throttled: str
    torque: str
    choosing_pack: str
    curve_pack: str
    duty_met_check: str
    head_meets_system_check: str
    on_curve_check: str
    system_pack: str
    trim_range_check: str
