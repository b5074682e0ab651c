"""The built-in names that only the code for a log uses."""

from pumpcheck.inputs.names import Names


class LogNames(Names):
    annual_cost: str
    annual_energy: str
    energy_used: str
    frequency_ratio: str
    head_deficit_trend: str
    limit_conflicting_share: str
    limit_failing_share: str
    limit_failing_spell: str
    limit_frozen_time: str
    limit_gap_ratio: str
    limit_judged_share: str
    limit_start_up_time: str
    limit_unknown_share: str
    mass_flow: str
    max_starts_per_hour: str
    motor_rated_speed: str
    operating_hours: str
    preferred_region_share: str
    pumped_volume: str
    running: str
    running_time: str
    specific_energy: str
    starts: str
    stopped_current: str
    stopped_flow: str
    stopped_power: str
    unknown_time: str
    vsd_annual_saving: str
    vsd_mean_speed_ratio: str
    log_pack: str
    starts_per_hour_check: str
