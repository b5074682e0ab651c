import json
import tomllib
from pathlib import Path

import pytest

from pumpcheck.support.boundary import within
from pumpcheck.support.errors import InputError
from pumpcheck.web.case import curve
from pumpcheck.web.handling import Call

POINTS = [[0, 52.5], [40, 50.25], [80, 44], [120, 31.5]]
CELLS = "0\t52,5\r\n40\t50,25\r\n80\t44\r\n120\t31,5\r\n"
METRIC = [{"quantity": "flow", "unit": "m3/h"}, {"quantity": "head", "unit": "m"}]


@pytest.fixture
def ask(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def ask(**question):
        with within(Path()):
            reply = json.loads(curve(Call(Path(), {}, json.dumps(question).encode())).body)
        return tomllib.loads(reply["section"]) if "section" in reply else reply

    return ask


@pytest.mark.parametrize(
    "text",
    [
        "Flow [m3/h]\tHead [m]\n" + CELLS,
        "Q\tH\nm3/h\tm\n" + CELLS,
        "Q (m3/h);H (m)\n" + CELLS.replace("\t", ";"),
        "flow [m3/h],head [m]\n" + CELLS.replace(",", ".").replace("\t", ","),
        "Flow\tHead\n0 m3/h\t52.5 m\n40 m3/h\t50.25 m\n80 m3/h\t44 m\n120 m3/h\t31.5 m",
    ],
)
def test_cells_that_say_what_they_are_become_points_at_once(ask, text):
    assert ask(text=text) == {"curve": {"columns": ["flow [m3/h]", "head [m]"], "points": POINTS}}


@pytest.mark.parametrize("header", ["", "Flow\tHead\n"])
def test_a_unit_is_never_guessed(ask, header):
    assert "Give its unit" in ask(text=header + CELLS)["table"]
    without_units = [{"quantity": "flow"}, {"quantity": "head"}]
    assert "unit" in ask(text=header + CELLS, answers={"choices": without_units})["errors"][0]
    us = [{"quantity": "flow", "unit": "gpm"}, {"quantity": "head", "unit": "ft"}]
    found = ask(text=header + CELLS, answers={"choices": us, "labels": {"speed": "1770 rpm"}})
    columns = ["flow [gpm]", "head [ft]"]
    assert found["curve"] == {"speed": "1770 rpm", "columns": columns, "points": POINTS}


def test_no_column_is_skipped_unseen(ask):
    text = "Flow [m3/h]\tHead [m]\tNoise\n" + CELLS.replace("\r", "\t70")
    assert "It is skipped" in ask(text=text)["table"]


def test_the_speed_of_the_old_curve_is_shown_before_it_is_kept(ask):
    reply = ask(text="Flow [m3/h]\tHead [m]\n" + CELLS, labels={"speed": "2950 rpm"})
    assert 'value="2950 rpm"' in reply["table"]


def test_a_bad_cell_is_named(ask):
    (error,) = ask(text="Flow [m3/h]\tHead [m]\n" + CELLS.replace("44", "4x4"))["errors"]
    assert "row 4" in error


@pytest.mark.parametrize("text", ["", "just words", "\0"])
def test_text_with_no_points_is_refused(ask, text):
    with pytest.raises(InputError):
        ask(text=text)


def test_a_file_is_named_from_the_cases_folder(ask):
    Path("site").mkdir()
    Path("maker.tsv").write_text(CELLS)
    found = ask(upload="maker.tsv", case="site/p1.toml", answers={"choices": METRIC})
    assert found["curve"] == {"file": "../maker.tsv", "columns": ["flow [m3/h]", "head [m]"]}


def test_a_traced_chart_becomes_series(ask):
    Path("chart.csv").write_text("Head 249,\nX,Y\n0,52\n40,50\n80,44\n120,31\n")
    found = ask(upload="chart.csv", answers={"choices": METRIC[1:], "flow_unit": "L/s"})
    assert found["curve"]["series"] == {"Head 249": ["flow [L/s]", "head [m]"]}


def test_a_footnote_beside_a_headed_table_is_not_taken_for_its_flow(ask):
    text = "\tQ [m3/h]\tH [m]\n\t" + CELLS.replace("\n", "\n\t") + "\nSource: the maker"
    assert ask(text=text)["table"].count('value="flow" selected') == 1
    assert ask(text=text, answers={"choices": [{}, *METRIC]})["curve"]["points"] == POINTS


def test_new_readings_keep_what_was_stated_once_unless_they_have_a_column_of_it(ask):
    cells = "Flow (m3/h),Head (m),Inlet bore (mm)\n0,50,80\n50,47,80\n100,40,80\n"
    labels = {"suction_pipe_diameter": "125 mm", "suction_gauge_height": "0.35 m"}
    table = ask(section="test", text=cells, labels=labels)["table"]
    assert 'value="suction_pipe_diameter" selected' in table
    assert ("0.35 m" in table, "125 mm" in table) == (True, False)
