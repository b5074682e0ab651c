"""Reading logs. Every expected value is worked out by hand, or by the standard library."""

import random
import tomllib
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import xlsxwriter

from pumpcheck import check
from pumpcheck.api.drafting import DraftSource
from pumpcheck.inputs.case import Overrides
from pumpcheck.inputs.discovery import Discovery, read_input
from pumpcheck.kinds.fleet.reading import read_fleets
from pumpcheck.kinds.log.reading.log import read_logs
from pumpcheck.support.boundary import within
from pumpcheck.support.errors import InputError

HEADER = "time,flow [m3/h]"
# Over a noon, a midnight and the 13th.
MOMENTS = [datetime(2026, 3, 12, 10) + timedelta(hours=2 * i) for i in range(10)]
EASTERN = ZoneInfo("America/New_York")


@pytest.fixture
def read(tmp_path):
    def read(*lines, **settings):
        path = tmp_path / "log.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        return read_logs(read_input({"log": str(path), **settings}, Overrides()))

    return read


def rows_at(times):
    return [f'"{it}",100' for it in times]


def every_ten_minutes(*cells):
    start = datetime(2026, 3, 2)
    return [f"{start + timedelta(minutes=10 * i)},{it}" for i, it in enumerate(cells)]


@pytest.mark.parametrize(
    "format",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%d %H:%M:%S+05:30",
        "%Y/%m/%d %H:%M:%S UTC",
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M:%S %p",
        "%d/%m/%y %H",
        "%d.%m.%Y %H.%M",
        "%d-%b-%y %H:%M:%S",
        "%A, %B %d, %Y %I %p",
        "%d. März %Y, %H:%M Uhr",
        "%H:%M %d/%m/%Y",
        "%Y%m%d%H%M",
        "%Y%m%d%H",
        "%Y%m%dT%H%M%S",
    ],
)
def test_times_as_they_are_exported(read, format):
    (log,) = read(HEADER, *rows_at(it.strftime(format) for it in MOMENTS))
    assert log.times.tolist() == MOMENTS
    assert log.durations.tolist() == [7200] * 10


@pytest.mark.parametrize(
    "number",
    [
        lambda it: f"{(it - datetime(1899, 12, 30)) / timedelta(days=1):.6f}",
        lambda it: int(it.replace(tzinfo=UTC).timestamp()),
        lambda it: int(it.replace(tzinfo=UTC).timestamp() * 1000),
    ],
)
def test_times_as_numbers(read, number):
    assert read(HEADER, *rows_at(map(number, MOMENTS)))[0].times.tolist() == MOMENTS


@pytest.mark.parametrize("clock", ["%H:%M", "%H", "%I:%M %p"])
def test_date_and_time_in_two_columns(read, clock):
    rows = [f"{it:%d/%m/%Y},{it.strftime(clock)},100" for it in MOMENTS]
    assert read("Date,Time,flow [m3/h]", *rows)[0].times.tolist() == MOMENTS


def test_a_workbook_with_dates_and_times_of_day(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "log.xlsx") as book:
        sheet = book.add_worksheet()
        day, clock = (book.add_format({"num_format": it}) for it in ("dd/mm/yyyy", "hh:mm"))
        sheet.write_row(0, 0, ["Date", "Time", "Flow [m3/h]"])
        for row, moment in enumerate(MOMENTS, start=1):
            sheet.write_datetime(row, 0, moment.date(), day)
            sheet.write_datetime(row, 1, time(moment.hour), clock)
            sheet.write_number(row, 2, 100)
    (log,) = read_logs(read_input({"log": str(tmp_path / "log.xlsx")}, Overrides()))
    assert log.times.tolist() == MOMENTS


def test_24_00_is_the_next_midnight(read):
    (log,) = read(HEADER, *rows_at(["2026-03-31 23:00", "2026-03-31 24:00", "2026-04-01 01:00"]))
    assert log.times[1].item() == datetime(2026, 4, 1)


def test_an_open_order_of_day_and_month_must_be_stated(read):
    rows = rows_at(["02/03/2026 10:00", "02/03/2026 11:00"])
    with pytest.raises(InputError, match='date_order = "day first"'):
        read(HEADER, *rows)
    assert read(HEADER, *rows, date_order="Month-first")[0].times[0].item().month == 2
    assert read(HEADER, *rows, date_order="day first")[0].times[0].item().month == 3


def test_dates_in_both_orders_are_refused(read):
    with pytest.raises(InputError, match="one order"):
        read(HEADER, *rows_at(["13/03/2026", "14/03/2026", "03/15/2026"]))


@pytest.mark.parametrize("start", [datetime(2026, 3, 8, 4), datetime(2026, 11, 1, 3)])
@pytest.mark.parametrize(
    ("format", "settings"),
    [("%z", {}), (" %Z", {}), ("", {}), ("", {"time_zone": "America/New_York"})],
)
@pytest.mark.parametrize("direction", [1, -1])
def test_clock_changes_neither_add_nor_lose_time(read, start, format, settings, direction):
    moments = [start.replace(tzinfo=UTC) + timedelta(minutes=15 * i) for i in range(24)]
    shown = [it.astimezone(EASTERN).strftime("%Y-%m-%d %H:%M" + format) for it in moments]
    rows = [f"{it},{100 - i}" for i, it in enumerate(shown)]
    (log,) = read(HEADER, *rows[::direction], **settings)
    assert (log.durations.tolist(), log.unknown) == ([900] * 24, 0)
    assert log.readings["flow"] * 3600 == pytest.approx(range(100, 76, -1))


def test_an_unknown_zone_is_refused(read):
    with pytest.raises(InputError, match="no time_zone"):
        read(HEADER, *rows_at(MOMENTS), time_zone="Mars/Olympus")


def test_a_step_of_over_five_medians_is_a_gap(read):
    minutes = [0, 10, 20, 70, 80, 90, 150, 160]
    (log,) = read("time [min],flow [m3/h]", *rows_at(minutes))
    assert (log.durations / 60).tolist() == [10, 10, 50, 10, 10, 10, 10, 10]
    assert log.unknown == 50 * 60


def test_bad_readings_are_unknown_and_drift_is_zero(read):
    cells = ["100,15", "Bad,15", "100,I/O Timeout", ",15", "-0.4,-0.1", "0,0 kW", "-999,15"]
    (log,) = read(f"{HEADER},input_power [kW]", *every_ten_minutes(*cells))
    flows = [100, np.nan, 100, np.nan, 0, 0, np.nan]
    assert log.readings["flow"] * 3600 == pytest.approx(flows, nan_ok=True)
    powers = [15, 15, np.nan, 15, 0, 0, 15]
    assert log.readings["input_power"] / 1000 == pytest.approx(powers, nan_ok=True)
    assert not log.fleet.faults
    assert '3, such as "Bad" in row 3' in log.fleet.notes[0]


def test_no_shared_value_stands_in_for_a_missing_reading(read):
    rows = every_ten_minutes("100,80", "100,")
    (log,) = read(f"{HEADER},temperature [degC]", *rows, temperature="20 degC")
    assert log.fleet.case(1).asked == {"temperature"}
    assert log.incomplete.tolist() == [False, True]


def test_a_pump_that_mostly_rests_keeps_its_columns(read):
    rows = every_ten_minutes("0,0", "0,0", "0,Bad", "0,Bad", "100,45")
    (log,) = read(f"{HEADER},frequency [Hz]", *rows)
    assert log.readings["frequency"][-1] == pytest.approx(2 * np.pi * 45)


@pytest.mark.parametrize(("row", "unknown"), [("###,100", 600), ("Total,200", 0), (HEADER, 0)])
def test_only_a_reading_without_a_time_is_unknown_time(read, row, unknown):
    (log,) = read(HEADER, *every_ten_minutes(100, 100), row)
    assert (log.fleet.size, log.unknown) == (2, unknown)


def test_no_reading_is_taken_for_a_total(read):
    (log,) = read(f"{HEADER},remark", *every_ten_minutes("50,", "50,", "100,total"))
    assert log.fleet.size == 3


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_rows_changes_nothing(read, seed):
    chance = random.Random(seed)
    start = datetime(2026, 3, 2)
    times = [start + timedelta(minutes=chance.randrange(60)) for _ in range(80)]
    rows = [f"{it},{chance.choice([0, 50, 100, 'Bad'])}" for it in (*times, "never")]
    (first,) = read(HEADER, *rows)
    (second,) = read(HEADER, *chance.sample(rows, len(rows)))
    np.testing.assert_array_equal(first.readings["flow"], second.readings["flow"])
    assert (first.durations.tolist(), first.unknown) == (second.durations.tolist(), second.unknown)


def test_rows_of_one_time_share_its_step(read):
    (log,) = read("time [min],flow [m3/h]", *rows_at([0, 10, 10, 20]))
    assert log.durations.tolist() == [600, 300, 300, 600]


def test_a_duty_profile(read):
    (log,) = read("name,duration,flow", ",h,m3/h", "day,6000,90", "night,2760,40", "Total,8760,")
    assert log.times is None
    assert (log.durations / 3600).tolist() == [6000, 2760]
    with pytest.raises(InputError, match="needs one duration"):
        read("duration [h],flow [m3/h]", "6000,90", ",40")


def test_patterns_find_each_pump(read):
    columns = {
        "At": "time",
        "Level": "suction_lift [m]",
        "Flow {pump}": "flow",
        "Flow set {pump}": "",
        "Flow total": "",
        "Power {pump}": "input_power [kW]",
    }
    header = "At,Level,Flow A [l/s],Flow B [m3/s],Flow set A,Flow total,Power A"
    a, b = read(header, *every_ten_minutes(*["2,10,1,5,1010,7"] * 2), columns=columns)
    assert (a.fleet.title, b.fleet.title) == ("A", "B")
    assert a.fleet.case(0).numbers == {"suction_lift": 2, "flow": 0.01, "input_power": 7000}
    assert b.fleet.case(0).numbers == {"suction_lift": 2, "flow": 1}
    assert 'no column "Power B"' in b.fleet.notes[0]
    with pytest.raises(InputError, match="fits no header"):
        read(header, *every_ten_minutes("2"), columns={"At": "time", "Flwo {pump}": "flow"})


def test_stacked_pumps_are_not_blended(read):
    rows = [*every_ten_minutes("3600,A", "3600,A"), *every_ten_minutes("0,B", "0,B")]
    logs = read(f"{HEADER},pump", *rows)
    assert {it.fleet.title: it.readings["flow"].tolist() for it in logs} == {
        "A": [1, 1],
        "B": [0, 0],
    }


def test_an_unread_column_may_hold_what_is_assumed(read):
    (log,) = read(f"{HEADER},Sump temp 2", *every_ten_minutes("100,80", "100,80"))
    assert "temperature" in log.fleet.case(0).unread["Sump temp 2"]


def test_a_users_own_names_stay_theirs(tmp_path, read):
    rules = tmp_path / "own.toml"
    entry = '[quantities.{0}]\ntitle = "{0}"\nunit = "s"\n'
    rules.write_text("".join(map(entry.format, ("time", "duration", "log"))))
    file = read_input({"rules": [str(rules)], "log": "2 s", "time": "3 s"}, Overrides())
    assert (file.log, file.base.numbers) == (None, {"log": 2, "time": 3})
    rules.write_text(entry.format("time"))
    (log,) = read("timestamp,time [s]", *every_ten_minutes(4, 5), rules=[str(rules)])
    assert log.readings["time"].tolist() == [4, 5]


def test_a_register_may_have_such_columns(tmp_path):
    path = tmp_path / "pumps.csv"
    path.write_text("name,time,duration,log,flow [m3/h]\nP1,2020-01-01,long,yes,10\n")
    (fleet,) = read_fleets(read_input(path, Overrides()))
    assert (fleet.layout.unused, fleet.notes) == (["time", "duration", "log"], ())


def test_a_log_checked_as_a_table_says_so(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("\n".join([HEADER, *rows_at(MOMENTS)]))
    (fleet,) = read_fleets(read_input(path, Overrides()))
    assert "init NEW.toml --log" in fleet.notes[0]


def test_a_log_belongs_to_its_case(tmp_path):
    (tmp_path / "log.csv").write_text("\n".join([HEADER, *rows_at(MOMENTS)]))
    (tmp_path / "pump.toml").write_text('log = "log.csv"')
    found = Discovery(Overrides())
    (file,) = found.cases([tmp_path])
    assert not list(found.tables_other_than(file.base.files_read))
    assert len(check(tmp_path).cases) == 1
    (tmp_path / "served").mkdir()
    with within(tmp_path / "served"), pytest.raises(InputError):
        read_logs(file)


def test_a_draft_reads_its_log(tmp_path):
    header = "Logged at,Pump flow 1.1,Pump flow 1.2,Pump flow total,Temp 1.1,Temp 1.2"
    rows = every_ten_minutes(*["0,36,36,20,", "-0.1,72,72,20,"])
    (tmp_path / "log.csv").write_text("\n".join([header, ",m3/h,m3/h,m3/h,,", *rows]))
    source = DraftSource(tmp_path / "log.csv")
    text = source.table_case(source.table_draft(is_log=True), tmp_path)
    assert tomllib.loads(text)["columns"] == {
        "Logged at": "time",
        "Pump flow {pump}": "flow [m3/h]",
        "Pump flow total": "",
    }
    (tmp_path / "new.toml").write_text(text)
    first, second = read_logs(read_input(tmp_path / "new.toml", Overrides()))
    assert second.readings["flow"] == pytest.approx([0.01, 0.02])
    assert list(first.fleet.case(0).unread) == ["Temp 1.1"]
