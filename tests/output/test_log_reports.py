"""What a reader is shown of a log. The expected figures are counted from the rows by hand."""

import csv
import io
import re
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook
from support import EXAMPLES

import pumpcheck
from pumpcheck.render.wording.times import per_cent, time_ticks

START = datetime(2026, 3, 2)
PUMP = """
packs = ["practice"]
head = "20 m"
suction_loss = "0.5 m"
npsh_required = "3 m"
"""
# Water at 20 °C and sea level: lifts of 2 m and 9 m leave 7.6 m and 0.6 m, against 3 m required.
SOUND, CAVITATING, STOPPED = "60,2,6", "60,9,6", "0,2,0"
# Ten-minute rows: two hours of running, of which half an hour cavitates, a stop of an hour, two
# hours without a row, and another hour of running.
MORNING = [SOUND] * 6 + [CAVITATING] * 3 + [SOUND] * 3 + [STOPPED] * 6 + [None] * 12 + [SOUND] * 6


def logged(write, rows, minutes=10):
    lines = [
        f"{START + timedelta(minutes=minutes * count):%Y-%m-%d %H:%M},{row}\n"
        for count, row in enumerate(rows)
        if row
    ]
    write("log.csv", "time,flow [m3/h],suction_lift [m],input_power [kW]\n" + "".join(lines))
    return pumpcheck.check(write("case.toml", f'log = "log.csv"\n{PUMP}'))


def station(write, powers, more=""):
    """Each pump lifts 60 m³/h for two hours, or with no power, nothing."""
    header = "".join(f",Q {name},P {name}" for name in powers)
    cells = "".join(f",{60 if power else 0},{power}" for power in powers.values())
    write("log.csv", f"time{header}\n2026-03-02 00:00{cells}\n2026-03-02 01:00{cells}\n")
    columns = 'time = "time"\n"Q {pump}" = "flow [m3/h]"\n"P {pump}" = "input_power [kW]"\n'
    case = f'log = "log.csv"\nsuction_lift = "2 m"\n{PUMP}[columns]\n{columns}{more}'
    return pumpcheck.check(write("case.toml", case))


@pytest.mark.parametrize("format", ["text", "markdown", "html"])
def test_the_period_the_unknown_time_and_the_totals_come_first(write, format):
    text = " ".join(logged(write, MORNING).render(format).split())
    assert "From 2026-03-02 00:00 to 2026-03-02 06:00: 6 h, in 24 rows." in text
    assert "Unknown: 2 h (33.3 %)" in text
    assert text.index("180 m³") < text.index("18 kWh") < text.index("16.7 %")
    assert re.search(
        r"Worst at 2026-03-02 01:[012]0. It fails for 16\.7 % of the running time", text
    )


def test_a_reading_that_is_missing_while_the_pump_runs_is_not_called_known(write):
    text = logged(write, [SOUND, "60,,6", SOUND, SOUND]).render("markdown")
    assert "Partly unknown: 10 min (25 %)" in text
    assert "| Running with a reading missing | 1 | 10 min |" in text
    assert "None of that time" not in text


def test_markdown_has_the_spells_and_the_hours_as_tables(write):
    text = logged(write, MORNING).render("markdown")
    assert "| Stopped | 1 | 1 h | 1 h | 2026-03-02 02:00 |" in text
    assert "| Unknown | 1 | 2 h | 2 h | 2026-03-02 03:00 |" in text
    assert re.search(r"\| Fails: NPSH[^|]* \| 1 \| 30 min \| 30 min \| 2026-03-02 01:00 \|", text)
    assert re.search(r"\| [\d.]+ to [\d.]+ \| 3 h \| 100 % \| 30 min \|", text)


def test_one_failing_row_in_weeks_has_its_mark_and_rows_add_no_size(write):
    rows = [SOUND] * 40_000
    rows[20_000] = CAVITATING
    page = logged(write, rows, minutes=1).render("html")
    (left,) = set(re.findall(r'class="lane failed partly" d="M(\d+) ', page))
    assert int(left) == pytest.approx((46 + 584) / 2, abs=1)
    assert 'class="spot failed"' in page
    assert len(page) < len(logged(write, MORNING).render("html")) + 20_000


def test_tables_give_the_rows(write, tmp_path):
    result = logged(write, [SOUND, CAVITATING, STOPPED, "bad,2,bad"])
    rows = list(csv.DictReader(io.StringIO(result.render("csv"))))
    assert [it["time"] for it in rows[:2]] == ["2026-03-02 00:00:00", "2026-03-02 00:10:00"]
    assert [it["state"] for it in rows] == ["running", "running", "stopped", "unknown"]
    assert [it["npsh status"] for it in rows[:3]] == ["pass", "fail", "not_applicable"]
    assert rows[3]["npsh status"] == "undetermined"
    assert float(rows[1]["npsh_available [m]"]) == pytest.approx(0.6, abs=0.05)
    for name in ("rows.xlsx", "rows.parquet"):
        result.write(tmp_path / name)
    sheet = CalamineWorkbook.from_path(tmp_path / "rows.xlsx").get_sheet_by_index(0).to_python()
    second = (START + timedelta(minutes=10), "case", "running")
    assert tuple(sheet[2][:3]) == pl.read_parquet(tmp_path / "rows.parquet").row(1)[:3] == second


@pytest.mark.parametrize("format", ["text", "markdown"])
def test_a_remedy_starts_from_the_reading_at_the_worst_moment(write, format):
    assert set(re.findall(r"lift: reduce from (\d)", logged(write, MORNING).render(format))) == {
        "9"
    }


def test_a_reading_with_all_the_digits_of_a_float_is_rounded_in_a_remedy(write):
    text = logged(write, [SOUND, "60,9.12181854248047,6"]).render("text")
    assert "reduce from 9.122 m to" in text


def test_a_station_is_compared_by_energy_for_each_cubic_metre(write):
    result = station(write, {"A": 7.5, "B": 0, "C": 6})
    rows = re.findall(r"^\| ([ABC]) \| (.*?) \|", result.render("markdown"), re.M)
    assert [name for name, _ in rows] == ["C", "A", "B"]
    assert [it.replace("\\", "") for _, it in rows] == ["0.1 kWh/m³", "0.125 kWh/m³ (+25 %)", "–"]
    assert "Never ran: B." in result.render("text")
    pumps = [it["pump"] for it in csv.DictReader(io.StringIO(result.render("csv")))]
    assert pumps == list("AABBCC")


def test_each_pump_of_a_station_has_its_own_table_of_scenarios(write):
    text = station(write, {"A": 7, "B": 6}, '[scenarios.hot]\ntemperature = "60 degC"').render(
        "text"
    )
    assert re.findall(r"Scenarios of (\w+)", text) == ["A", "B"]
    assert len(re.findall("Pumps of", text)) == 2


def test_eight_pumps_print_on_few_pages(write, browser):
    page = browser.new_page()
    page.set_content(station(write, dict.fromkeys("ABCDEFGH", 6)).render("html"))
    assert len(PdfReader(io.BytesIO(page.pdf(format="A4"))).pages) <= 20
    page.close()


def test_a_duty_profile_has_hours_by_flow_and_no_timeline(write):
    write("log.csv", "duration [h],flow [m3/h],suction_lift [m]\n6000,60,2\n2000,40,2\n")
    page = pumpcheck.check(write("case.toml", f'log = "log.csv"\n{PUMP}')).render("html")
    assert "A duty profile of 8000 h" in page
    assert re.findall("<figure>\\s*<h3>(.*?)</h3>", page) == ["Operating points", "Hours by flow"]


def test_a_log_of_levels_alone_names_no_threshold_for_a_stop(write):
    write("log.csv", "time,suction_lift [m]\n2026-03-02 00:00,2\n2026-03-02 01:00,3\n")
    fixed = 'flow = "60 m3/h"\nefficiency = "70 %"\nspeed = "1450 rpm"'
    text = pumpcheck.check(write("case.toml", f'log = "log.csv"\n{fixed}{PUMP}')).render("text")
    assert "taken to run in every row" in text
    assert "counts as stopped" not in text


def test_the_example_tells_its_story():
    (case,) = pumpcheck.check(EXAMPLES / "night-cavitation.toml").cases
    assert [case.checks[it].status for it in ("npsh", "dead-heading")] == ["fail", "fail"]


@pytest.mark.parametrize("seconds", [0.5, 40, 3000, 86400, 9e5, 3.2e7, 1e9])
def test_a_period_of_any_length_has_a_few_ticks_within_it(seconds):
    ticks = time_ticks(np.datetime64("2026-03-02T00:00"), seconds)
    assert 1 <= len(ticks) <= 8
    assert all(0 <= at <= seconds for at, _ in ticks)


def test_a_part_is_never_shown_as_none_or_all():
    assert [per_cent(it) for it in (2e-6, 0.99999, 1)] == ["0.0002 %", "over 99.9 %", "100 %"]
