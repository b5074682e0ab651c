"""The built-in names that only the code for an acceptance test uses."""

from pumpcheck.inputs.names import Names


class AcceptanceNames(Names):
    acceptance_grade: str
    corrected_density: str
    corrected_speed: str
    current: str
    discharge_absolute_pressure: str
    discharge_gauge_height: str
    limit_test_flow_over: str
    limit_test_flow_under: str
    limit_test_head_over: str
    limit_test_head_under: str
    phases: str
    suction_absolute_pressure: str
    suction_gauge_height: str
    test_density: str
    test_flow_count: str
    test_highest_speed: str
    test_lowest_speed: str
    test_nearest_flow: str
    test_sheet_density: str
    transmission_efficiency: str
    acceptance_pack: str
