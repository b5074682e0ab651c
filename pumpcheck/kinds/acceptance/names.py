"""The built-in names that only the code for an acceptance test uses."""

from pumpcheck.inputs.names import Names


class AcceptanceNames(Names):
    acceptance_grade: str
    corrected_density: str
    corrected_speed: str
    limit_test_flow_over: str
    limit_test_flow_under: str
    limit_test_head_over: str
    limit_test_head_under: str
    limit_test_speed_high: str
    limit_test_speed_low: str
    overload_head: str
    phases: str
    shutoff_head: str
    test_density: str
    test_efficiency: str
    test_flow: str
    test_flow_count: str
    test_head: str
    test_head_scatter: str
    test_highest_speed: str
    test_least_shutoff_head: str
    test_lowest_speed: str
    test_most_shutoff_head: str
    test_nearest_flow: str
    test_npsh_required: str
    test_overload_head: str
    test_power_flow: str
    test_shaft_power: str
    test_sheet_density: str
    test_shutoff_head: str
    transmission_efficiency: str
    acceptance_pack: str
    duty_tolerances_table: str
    efficiency_tolerances_table: str
    power_tolerances_table: str
    test_duty_check: str
    test_efficiency_check: str
    test_npsh_check: str
    test_overload_check: str
    test_power_check: str
    test_scatter_check: str
    test_shutoff_check: str
    test_speed_check: str
