import json
from math import sqrt

import numpy as np
import pytest
from pytest import approx
from support import as_toml, checked, notes, numbers, run_process, without

FLOWS = np.arange(0, 161, 2.0)


def head(flow):
    return 50 - flow**2 / 1000


def efficiency(flow):
    return 0.8 * flow / 100 * (2 - flow / 100)


def kilowatts(flow, metres, share):
    return 998.16 * 9.80665 * flow / 3600 * metres / share / 1000


def curve(column="efficiency", values=efficiency, flows=FLOWS):
    points = [[float(q), float(head(q)), float(values(q))] for q in flows]
    return {"columns": ["flow [m3/h]", "head [m]", column], "points": points}


def throttled(flow=70, static=20, **more):
    """The system asks `static` and a loss that together are the pump's 40 m at 100 m3/h."""
    return {
        "throttled": True,
        "flow": f"{flow} m3/h",
        "static_head": f"{static} m",
        "system_known_loss": f"{40 - static} m",
        "system_known_flow": "100 m3/h",
        "npsh_available": "9 m",
        "npsh_required": "3 m",
        "motor_efficiency": 0.92,
        "operating_hours": "6000 h",
        "energy_price": 0.15,
        "curve": curve(),
    } | more


def by_hand(flow, static=20, drive=0.96):
    """The speed, and the kW saved. At speed s the pump gives 50 s² - q² / 1000."""
    needed = min(static + (40 - static) * (flow / 100) ** 2, head(flow))
    speed = sqrt((needed + flow**2 / 1000) / 50)
    now = kilowatts(flow, head(flow), efficiency(flow) * 0.92)
    return speed, now - kilowatts(flow, needed, efficiency(flow / speed) * 0.92 * drive)


@pytest.mark.parametrize(("flow", "static"), [(70, 20), (40, 35), (50, 0), (99, 20), (101, 20)])
def test_a_drive_is_priced_where_the_slowed_curve_meets_the_system(flow, static):
    found = numbers(checked(throttled(flow, static, vsd_efficiency=0.95)))
    speed, saved = by_hand(flow, static, 0.95)
    assert found["vsd_speed_ratio"] == approx(speed, rel=1e-4)
    assert found["vsd_annual_saving"] == approx(saved * 6000 * 0.15, rel=2e-3)


def test_at_full_speed_a_drive_only_adds_its_loss():
    result = checked(throttled(100))
    assert numbers(result)["vsd_annual_saving"] == approx(
        numbers(result)["annual_cost"] * (1 - 1 / 0.96)
    )
    assert "would not pay" in notes(result)


def test_the_drives_default_efficiency_is_stated():
    result = checked(throttled(energy_price="0.15 EUR/kWh"))
    assert result.quantities["vsd_efficiency"].origin == "assumed"
    assert "assumed to be 96 %, our own default" in notes(result)
    assert "83.31 % of its speed" in notes(result)
    assert "EUR a year" in notes(result)


def test_a_curve_of_power_gives_the_same_saving():
    power = curve("shaft_power [kW]", lambda q: kilowatts(q, head(q), efficiency(q)), FLOWS[1:])
    found = numbers(checked(throttled(curve=power, efficiency=efficiency(70))))
    assert found["vsd_annual_saving"] == approx(by_hand(70)[1] * 900, rel=2e-3)


def test_a_worn_pump_needs_more_speed():
    found = numbers(checked(throttled(head=f"{0.9 * head(70)} m")))
    assert found["vsd_speed_ratio"] == approx(sqrt((29.8 / 0.9 + 4.9) / 50), rel=1e-4)


def test_the_curve_is_not_extrapolated_for_a_drive():
    result = checked(throttled(curve=curve(flows=FLOWS[:41])))  # it would run at 84 m3/h of 80
    assert "vsd_speed_ratio" not in result.quantities
    assert "vsd_annual_saving" not in result.quantities
    assert "A drive is not priced" in notes(result)
    assert not result.conflicts


@pytest.mark.parametrize("change", [{"flow": "0 m3/h"}, {"system_static_head": "-30 m"}])
def test_a_drive_that_cannot_be_priced_is_no_conflict(change):
    case = throttled(**change)
    case = without(case, "static_head") if "system_static_head" in change else case
    result = checked(case)
    assert "vsd_annual_saving" not in result.quantities
    assert not [it for it in result.conflicts if "vsd" in str(it.message)]


def test_a_pump_that_is_not_throttled_hears_nothing_of_a_drive():
    result = checked(without(throttled(), "throttled", "flow"))
    assert not [name for name in result.quantities if name.startswith("vsd")]
    assert "drive" not in notes(result)


RUNNING = {"input_power": "10 kW", "operating_hours": "5000 h", "energy_price": "0.1 EUR/kWh"}


@pytest.mark.parametrize(
    ("years", "interest", "inflation"),
    [(8, 0.08, 0.04), (20, 0.03, 0.03), (1, 0.1, 0), (25, 0.01, 0.05), (30, -0.005, 0)],
)
def test_the_life_cycle_cost_is_the_sum_over_its_years(years, interest, inflation):
    costs = {"initial_cost": "9000 EUR", "annual_maintenance_cost": 400}
    rates = {"interest_rate": interest, "inflation_rate": inflation}
    result = checked(RUNNING | costs | rates | {"service_life": f"{years} years"})
    yearly = (5400 * ((1 + inflation) / (1 + interest)) ** k for k in range(1, years + 1))
    assert numbers(result)["life_cycle_cost"] == approx(9000 + sum(yearly))
    assert result.unchecked == ("input_power",)


def test_what_is_left_out_of_a_life_cycle_cost_is_a_stated_zero():
    result = checked(RUNNING | {"service_life": "10.5 year"})
    assert numbers(result)["life_cycle_cost"] == approx(50000)
    assert result.quantities["initial_cost"].origin == "assumed"
    assert "assumed to be zero" in notes(result)
    assert "whole years" in notes(result)


def test_costs_that_gave_no_result_are_still_not_checked():
    result = checked({"initial_cost": 9000, "service_life": "10 year"})
    assert "life_cycle_cost" not in result.quantities
    assert set(result.unchecked) == {"initial_cost", "service_life"}
    assert "A life-cycle cost takes" in notes(result)


def options(tmp_path, scenarios):
    pump = {"flow": "60 m3/h", "head": "18 m", "npsh_required": "2.8 m", "suction_lift": "3 m"}
    base = pump | {"suction_loss": "0.6 m", "annual_cost": "1000 EUR", "service_life": "10 year"}
    path = tmp_path / "options.toml"
    tables = (f"[scenarios.{name}]\n{as_toml(it)}" for name, it in scenarios.items())
    path.write_text(as_toml(base | {"initial_cost": 5000}) + "".join(tables))
    return path


@pytest.mark.parametrize("format", ["text", "markdown", "html"])
def test_scenarios_mark_the_cheapest_that_passes(tmp_path, format):
    cavitates = {"initial_cost": 1000, "npsh_required": "9 m"}
    path = options(tmp_path, {"cavitates": cavitates, "sound": {"initial_cost": 3000}})
    shown = run_process("check", path, "--format", format, text=True, encoding="utf-8").stdout
    assert shown.count("cheapest that passes") == 1
    assert "13000 EUR" in shown.partition("cheapest that passes")[0][-25:].replace(",", "")


def test_costs_over_unlike_lives_are_not_ranked(tmp_path):
    path = options(tmp_path, {"brief": {"service_life": "2 year"}})
    shown = run_process("check", path, text=True, encoding="utf-8").stdout
    assert "7000 EUR over 2 years" in shown
    assert "cheapest" not in shown


@pytest.mark.parametrize(
    "header",
    ["energy_price [EUR/kWh]\n", "Energy price (EUR/kWh)\n", "energy_price\nkWh,EUR/kWh\n"],
)
def test_a_column_of_prices_may_name_its_currency(tmp_path, header):
    path = tmp_path / "pumps.csv"
    path.write_text(f"annual_energy [kWh],{header}1000,0.25\n")
    (case,) = json.loads(run_process("check", path, "--format", "json").stdout)["cases"]
    assert case["quantities"]["annual_cost"]["value"] == approx(250)


def over_time(tmp_path, rows, **more):
    (tmp_path / "log.csv").write_text("\n".join(rows) + "\n")
    case = without(throttled(), "flow", "operating_hours", "curve", "throttled") | more
    if "energy_price" in rows[0]:
        del case["energy_price"]
    path = tmp_path / "pump.toml"
    start = 'log = "log.csv"\nthrottled = true\n'
    path.write_text(f"{start}{as_toml(case)}[curve]\n{as_toml(curve())}")
    return checked(path)


def test_a_duty_profile_sums_the_rows_that_save_and_those_that_lose(tmp_path):
    hours = {50: 2000, 70: 3000, 100: 1500, 0: 2260}
    rows = ["duration [h],flow [m3/h]", *(f"{time},{flow}" for flow, time in hours.items())]
    result = over_time(tmp_path, rows, service_life="10 year", initial_cost=4000)
    running = {flow: time for flow, time in hours.items() if flow}
    saved = sum(by_hand(flow)[1] * time for flow, time in running.items())
    used = sum(kilowatts(q, head(q), efficiency(q) * 0.92) * time for q, time in running.items())
    assert by_hand(100)[1] < 0
    assert numbers(result)["vsd_annual_saving"] == approx(saved * 0.15, rel=2e-3)
    assert numbers(result)["life_cycle_cost"] == approx(4000 + 10 * used * 0.15, rel=2e-3)
    assert notes(result).count("With a drive") == 1
    assert "was priced for" not in notes(result)


def test_a_log_is_priced_by_the_hour_and_scaled_to_a_year(tmp_path):
    hours = [(50, 0.1), (70, 0.3), (90, 0.2), (0, 0.5)]
    lines = (f"2025-03-01 0{i}:00,{flow},{price}" for i, (flow, price) in enumerate(hours))
    result = over_time(tmp_path, ["time,flow [m3/h],energy_price [EUR/kWh]", *lines])
    saved = sum(by_hand(flow)[1] * price for flow, price in hours[:3])
    cost = sum(kilowatts(q, head(q), efficiency(q) * 0.92) * price for q, price in hours[:3])
    assert numbers(result)["vsd_annual_saving"] == approx(saved * 8760 / 4, rel=2e-3)
    assert numbers(result)["annual_cost"] == approx(cost * 8760 / 4, rel=2e-3)
    assert "EUR a year" in notes(result)


def test_rows_beyond_the_curve_save_nothing_and_are_told(tmp_path):
    result = over_time(tmp_path, ["duration [h],flow [m3/h]", "3000,70", "1000,170"])
    assert numbers(result)["vsd_annual_saving"] == approx(by_hand(70)[1] * 3000 * 0.15, rel=2e-3)
    assert "priced for 3000 h of the 4000 h" in notes(result)


def test_a_log_that_is_mostly_beyond_the_curve_is_not_priced(tmp_path):
    result = over_time(tmp_path, ["duration [h],flow [m3/h]", "1000,70", "3000,170"])
    assert "vsd_annual_saving" not in result.quantities
    assert "not priced for this log" in notes(result)


def test_a_second_currency_is_told_whichever_comes_first():
    result = checked({"initial_cost": "900 USD", "service_life": "2 year"} | RUNNING)
    assert "Money is in EUR, as the price is. It is not converted to USD." in notes(result)
