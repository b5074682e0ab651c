"""The built-in names that only the code for a log uses."""

from pumpcheck.inputs.names import Names


class LogNames(Names):
    limit_conflicting_share: str
    limit_failing_share: str
    limit_judged_share: str
    operating_hours: str
    running_time: str
    stopped_flow: str
    unknown_time: str
    log_pack: str
    starts_per_hour_check: str
