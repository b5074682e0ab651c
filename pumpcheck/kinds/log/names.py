"""The built-in names that only the code for a log uses."""

from pumpcheck.inputs.names import Names


class LogNames(Names):
    annual_cost: str
    annual_energy: str
    energy_used: str
    head_deficit_trend: str
    limit_conflicting_share: str
    limit_failing_share: str
    limit_judged_share: str
    max_starts_per_hour: str
    operating_hours: str
    preferred_region_share: str
    pumped_volume: str
    running_time: str
    specific_energy: str
    starts: str
    stopped_flow: str
    unknown_time: str
    vsd_annual_saving: str
    vsd_mean_speed_ratio: str
    log_pack: str
    starts_per_hour_check: str
