"""Logs as historians export them: one simulated pump, written down in several ways."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx
from support import checked, notes, numbers, statuses

import pumpcheck

PUMP = {
    "packs": ["practice"],
    "head": "40 m",
    "npsh_required": "4 m",
    "suction_loss": "0.5 m",
    "motor_rating": "18.5 kW",
    "motor_efficiency": "91 %",
}
SIGNALS = {"flow": "m3/h", "suction_lift": "m", "input_power": "kW"}
HEADER = ",".join(["time", *(f"{name} [{unit}]" for name, unit in SIGNALS.items())])
MINUTES = 2 * 24 * 60
HAZARDS = {"overload": (2, 24.0), "cavitation": (1, 7.0), "dead-heading": (0, 0.0)}


def stamp(minute, seconds=0):
    return str(datetime(2026, 6, 1) + timedelta(minutes=int(minute), seconds=seconds))


def history(seed, hazard=None):
    """Flow, lift and power by the minute. Runs and stops last hours, and values some minutes."""
    random = np.random.default_rng(seed)
    steps = MINUTES // 10
    runs = np.repeat(np.arange(steps) % 3 != 2, random.integers(18, 30, steps))[:steps]
    values = np.array([95, 3, 14.6]) + random.normal(0, [2, 0.1, 0.2], (steps, 3))
    values[~runs] *= [0, 1, 0]
    if hazard:
        column, value = HAZARDS[hazard]
        values[3:15, column] = value + random.normal(0, 0.01 * value, 12)
    return np.repeat(values.round(2), 10, axis=0)


def wide(values, minutes, header=HEADER):
    return "\n".join([header, *(",".join([stamp(it), *map(str, values[it])]) for it in minutes)])


def evenly(values):
    return wide(values, range(0, MINUTES, 5)), {}


def at_two_rates(values):
    return wide(values, [*range(0, MINUTES - 240, 10), *range(MINUTES - 240, MINUTES)]), {}


def on_change(values):
    is_new = np.diff(values[:, [0, 2]], axis=0, prepend=-1).any(axis=1)
    return wide(values, [*np.flatnonzero(is_new), MINUTES - 1]), {"sampling": "on change"}


def one_reading_a_row(values):
    rows = [
        f"{stamp(minute, 7 * column)},{name},{values[minute, column]},{unit},Good"
        for minute in range(0, MINUTES, 5)
        for column, (name, unit) in enumerate(SIGNALS.items())
    ]
    return "\n".join(["Timestamp,Tag,Value,Unit,Quality", *rows]), {}


@pytest.mark.parametrize(("seed", "hazard"), list(enumerate([None, None, *HAZARDS])))
def test_every_export_of_one_history_gives_the_same_result(write, seed, hazard):
    values = history(seed, hazard)
    volume, _, energy = values.sum(axis=0) / 60
    for export in (evenly, at_two_rates, on_change, one_reading_a_row):
        text, settings = export(values)
        result = checked(PUMP | settings | {"log": str(write(f"{export.__name__}.csv", text))})
        found = numbers(result)
        assert result.verdict == ("fail" if hazard else "pass"), export.__name__
        assert found["pumped_volume"] == approx(volume, rel=0.03), export.__name__
        assert found["energy_used"] == approx(energy, rel=0.03), export.__name__
        assert found["running_time"] == approx((values[:, 2] > 0).sum() / 60, rel=0.03)


def test_a_log_written_on_change_is_told_so(write):
    text, _ = on_change(history(0))
    assert 'sampling = "on change"' in notes(checked(PUMP | {"log": str(write("a.csv", text))}))


def test_a_log_that_is_silent_in_its_stops_is_not_scaled_as_if_it_ran(write):
    values = history(0)
    text = wide(values, [it for it in range(0, MINUTES, 10) if values[it, 0]])
    found = numbers(checked(PUMP | {"log": str(write("a.csv", text))}))
    assert found["operating_hours"] == approx(8760 * np.mean(values[:, 0] > 0), rel=0.1)


def with_column(values, header, cell):
    rows = wide(values, range(0, MINUTES, 10)).splitlines()[1:]
    return "\n".join([f"{HEADER},{header}", *(f"{row},{cell(at)}" for at, row in enumerate(rows))])


@pytest.mark.parametrize("header", ["VFD output", "P1 status", "Quality"])
def test_an_unread_speed_status_or_quality_keeps_a_log_from_passing(write, header):
    case = PUMP | {"log": str(write("a.csv", with_column(history(0), header, lambda _: 7)))}
    assert checked(case).verdict == "incomplete"
    mapped = {it: it for it in HEADER.split(",")}
    assert checked(case | {"columns": mapped | {header: ""}}).verdict == "pass"


def test_a_quality_belongs_to_the_column_that_it_names(write):
    text = with_column(history(0), "flow quality", lambda at: "Comm Fail" if at < 6 else "Good")
    result = checked(PUMP | {"log": str(write("a.csv", text))})
    assert 'readings in "flow [m3/h]": 6, such as "Comm Fail"' in notes(result)
    assert "input_power [kW]" not in notes(result)


def test_a_status_in_words_decides_before_the_power(write):
    text = with_column(history(0), "running", lambda at: "On" if at < 12 else "off")
    assert numbers(checked(PUMP | {"log": str(write("a.csv", text))}))["running_time"] == approx(2)


def test_a_speed_in_per_cent_is_a_share_of_the_stated_speed(write):
    text = with_column(history(0), "speed [%]", lambda _: 70)
    result = checked(PUMP | {"speed": "2950 rpm", "log": str(write("a.csv", text))})
    assert numbers(result)["speed"] == approx(0.7 * 2950)
    assert result.checks["motor-overload"].status == "fail"  # 13.3 kW, of 0.7 x 18.5 kW


def test_a_vibration_counts_while_the_flow_is_bad(write):
    rows = (
        f"{stamp(10 * at)},{'Bad,16' if 20 < at < 40 else f'{94 + at % 3},2'}" for at in range(144)
    )
    log = write("a.csv", "\n".join(["time,flow [m3/h],vibration [mm/s]", *rows]))
    case = {"packs": ["practice"], "npsh_available": "8 m", "npsh_required": "3 m"}
    assert checked(case | {"log": str(log)}).checks["vibration-zone"].status == "fail"


def test_a_meter_is_split_among_the_pumps_that_run(write):
    rows = (f"{stamp(10 * at)},{'190,14.6,14.6' if at < 6 else '95,14.6,0'}" for at in range(12))
    log = write("a.csv", "\n".join(["time,Total,kW A,kW B", *rows]))
    columns = {"time": "time", "Total": "flow [m3/h]", "kW {pump}": "input_power [kW]"}
    cases = pumpcheck.check(
        PUMP | {"suction_lift": "3 m", "log": str(log), "columns": columns}
    ).cases
    assert [numbers(it)["pumped_volume"] for it in cases] == approx([190, 95])
    assert "split equally" in notes(cases[0])


@pytest.mark.parametrize(
    "headers",
    [
        "Current A [A],Current B [A],Current C [A]",
        "Suction pressure 1 [barg],Suction pressure 2 [barg],Level [m]",
    ],
)
def test_a_draft_takes_no_phases_or_transmitters_for_pumps(write, cli, tmp_path, headers):
    rows = (f"{stamp(at)},{90 + at % 5},20.1,20.4,19.8" for at in range(30))
    log = write("a.csv", "\n".join([f"time,flow [m3/h],{headers}", *rows]))
    assert cli("init", tmp_path / "new.toml", "--log", log).code == 0
    assert len(pumpcheck.check(tmp_path / "new.toml").cases) == 1


def test_one_bad_reading_does_not_end_a_spell(write):
    rows = [f"{stamp(5 * it)},100,2,15" for it in range(6000)]
    rows[100:122] = [
        f"{stamp(5 * it)},100,2,{'Bad' if it == 111 else 24}" for it in range(100, 122)
    ]
    path = write("log.csv", "\n".join([HEADER, *rows]))
    assert statuses(checked(PUMP | {"log": str(path)}))["motor-overload"] == "fail"


def test_a_status_that_the_other_signals_contradict_keeps_a_log_from_passing(write):
    rows = [f"{stamp(5 * it)},100,2,15,{int(it < 100)}" for it in range(300)]
    path = write("log.csv", "\n".join([f"{HEADER},running", *rows]))
    assert checked(PUMP | {"log": str(path)}).verdict == "incomplete"


def test_a_standby_pump_that_seldom_runs_is_not_dead_headed(write):
    noise = random.Random(1).uniform
    readings = [(100, 15) if 500 <= it < 540 else (0.3, 0.2) for it in range(4000)]
    rows = [
        f"{stamp(5 * at)},{flow * noise(0.98, 1.02):.2f},2,{power * noise(0.98, 1.02):.2f}"
        for at, (flow, power) in enumerate(readings)
    ]
    result = checked(PUMP | {"log": str(write("log.csv", "\n".join([HEADER, *rows])))})
    assert result.verdict == "pass"
    assert numbers(result)["running_time"] == approx(40 * 5 / 60)
