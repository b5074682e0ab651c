"""Registers as their owners keep them: odd headers, unread columns, marks and bad cells."""

import tomllib

import polars as pl
import pytest
from pytest import approx
from support import SUMP_NPSH, checked, notes, numbers, statuses

import pumpcheck
from pumpcheck.inputs.tables.draft import Meaning, draft_table
from pumpcheck.inputs.tables.header import name_and_unit, open_grids
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.names import is_known, quantities_meant

HEADER = "Tag,Flow [m3/h],Head [m],Suction lift [m],Suction loss [m],NPSHr [m]"
ROW = "P-1,60,18,3,0.6,2.8"
GIS = """OBJECTID,FacilityID,PumpHP,DesignPointHeadFT,DesignPointFlowGPM,LowHeadFT,Speed,Owner
1,LS-1,10,86,150,77,1750,City
2,LS-2,5,0,0,28,1750,County
"""


def verdicts(source):
    """As the table of results has them, which must be as the rows in full have them."""
    result = pumpcheck.check(source)
    in_full = [case.verdict for case in result.cases]
    assert table_of(result)["verdict"].to_list() == in_full
    return in_full


def table_of(result):
    return pl.read_csv(result.render("csv").lstrip("\ufeff").encode())


@pytest.mark.parametrize(
    ("header", "quantity", "unit"),
    [
        ("Flow Rate Q [l/s]", "flow", "l/s"),
        ("Q - Flow (l/s)", "flow", "l/s"),
        ("Flow (Q) [l/s]", "flow", "l/s"),
        ("Flow, Q, l/s", "flow", "l/s"),
        ("Efficiency η [%]", "efficiency", "%"),
        ("Total head H", "head", None),
        ("FlowGPM", "flow", "GPM"),
        ("FLOWM3H", "flow", "m3/h"),
        ("PumpSpeedRPM", "speed", "RPM"),
        ("NPSHrFt", "npsh_required", "Ft"),
        ("NPSHr_ft", "npsh_required", "ft"),
        ("SuctionLift [m]", "suction_lift", "m"),
    ],
)
def test_a_header_with_one_meaning_is_read(header, quantity, unit):
    book = load_rulebook(())
    name, found = name_and_unit(header, book)
    assert (quantities_meant(book, name)[0].name, found) == (quantity, unit)


@pytest.mark.parametrize("header", ["HMI", "HeadIn", "FlowMin", "LowHeadFT", "Head Q [m]"])
def test_a_header_that_only_resembles_a_name_is_not(header):
    book = load_rulebook(())
    assert not is_known(book, name_and_unit(header, book)[0])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Op. Temp [°C]", "90"),
        ("Betrieb (°F)", "190"),
        ("WorkingTemp", "90"),
        ("Hottest", "90 °C"),
        ("", "90 °C"),
        ("Plant elev. [ft]", "7000"),
        ("Process fluid", "petrol"),
        ("Masse vol. [kg/m3]", "1400"),
        ("Sp. Gr.", "1.4"),
        ("Visc. at duty [cSt]", "400"),
    ],
)
def test_an_unread_column_keeps_its_row_from_passing_on_an_assumption(write, header, cell):
    table = write("t.csv", f"{HEADER},{header},Area\n{ROW},{cell},N\n{ROW},,S\n")
    assert verdicts(table) == ["incomplete", "pass"]
    result = pumpcheck.check(table)
    assert "is not read" in notes(result.cases[0])
    assert "--table" in result.render("text")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Area", "North"),
        ("Installed", "1998"),
        ("Temporary", "no"),
        ("Block C", "1C"),
        ("Fluid volume [m3]", "2"),
        ("Temperature [°C],Casing temp [°C]", "20,35"),
    ],
)
def test_a_harmless_column_does_not(write, header, cell):
    assert verdicts(write("t.csv", f"{HEADER},{header}\n{ROW},{cell}\n")) == ["pass"]


def test_a_draft_passes_only_once_its_undecided_column_is_settled(write, cli, tmp_path):
    case = tmp_path / "cases" / "new.toml"
    cli("init", case, "--table", write("t.csv", f"{HEADER},Temp B [°C]\n{ROW},90\n"))
    draft = case.read_text(encoding="utf-8")
    assert verdicts(case) == ["incomplete"]
    assert verdicts(write(case, draft.replace('# "Temp', '"Temp'))) == ["fail"]
    assert verdicts(write(case, draft.replace("undecided =", "#"))) == ["pass"]


def test_the_draft_places_what_is_sure_and_offers_the_rest(write):
    draft = draft_table(open_grids(write("t.csv", GIS), None), load_rulebook(()))
    columns = {column.header: column for column in draft.columns}
    assert {header: it.placed for header, it in columns.items() if it.placed} == {
        "FacilityID": Meaning("name"),
        "PumpHP": Meaning("motor_rating", "hp"),
        "DesignPointHeadFT": Meaning("head", "ft"),
        "DesignPointFlowGPM": Meaning("flow", "gpm"),
    }
    assert columns["LowHeadFT"].candidates == (Meaning("head", "ft"),)
    assert columns["LowHeadFT"].samples == ("77", "28")
    assert columns["Speed"].candidates == (Meaning("speed", needs_unit=True),)
    assert not columns["Owner"].candidates
    assert draft.marks == ["0"]


def test_the_draft_leaves_two_columns_for_one_quantity_to_the_owner(write, cli):
    table = write("t.csv", "Pumps of 2026\n\nTag,Flow,FlowGPM,Head\n,m3/h,,m\nP,60,264,18\n")
    columns = tomllib.loads(cli("init", "--table", table).out)["columns"]
    assert columns == {"Tag": "name", "Head": "head [m]"}


def test_a_tables_text_cannot_become_a_line_of_the_draft(write, cli):
    odd = '"x\ntemperature = ""5 degC"" \x7f\\"'
    table = write("t.csv", f'Tag,"Flow\n[m3/h]",{odd}\n{odd},60,{odd}\n')
    draft = tomllib.loads(cli("init", "--table", table).out)
    assert draft["columns"] == {"Tag": "name", "Flow\n[m3/h]": "flow [m3/h]"}
    assert "temperature" not in draft


def test_a_draft_overwrites_nothing(write, cli):
    case = write("mine.toml", "mine")
    assert cli("init", case, "--table", write("t.csv", GIS)).code == 2
    assert case.read_text() == "mine"


@pytest.mark.parametrize(
    "text", ["a,b\n1,2\n", "Tag,Flow\nP,60\n", "Tag,Q [l/s],temprature [°C]\nP,2,3\n", "Tag\nP\n"]
)
def test_every_refusal_of_a_header_offers_the_draft(write, cli, text):
    table = write("t.csv", text)
    run = cli("check", table)
    assert run.code == 2
    assert f"pumpcheck init NEW.toml --table {table}" in run.err


def test_a_name_run_together_is_refused_without_its_unit_like_any_other(write):
    assert "no unit" in checked(write("t.csv", f"{HEADER},MotorRating\n{ROW},4\n")).errors[0]


def test_marks_for_unknown_are_empty_cells(write):
    cells = ["0", "0.00", " Ask ", "NaN", "NULL", "2.8"]
    table = write("t.csv", HEADER + "".join(f"\nP,60,18,3,0.6,{cell}" for cell in cells))
    assert verdicts({"table": str(table), "missing": [0, "ask"]}) == 5 * ["incomplete"] + ["pass"]
    assert verdicts(table)[2:] == ["invalid", "incomplete", "incomplete", "pass"]


@pytest.mark.parametrize("shared", [{}, {"temperature": "10 degC"}])
def test_a_bad_cell_hides_only_the_checks_that_need_it(write, shared):
    table = write("t.csv", f"{HEADER},Temp [°C],Motor [kW],Shaft power [kW]\n{ROW},hot,3,4\n")
    result = pumpcheck.check({"table": str(table), **shared})
    (case,), row = result.cases, table_of(result).row(0, named=True)
    assert case.verdict == row["verdict"] == "invalid"
    assert "hot" in case.errors[0]
    assert statuses(case)["motor-overload"] == row["motor-overload status"] == "fail"
    assert "npsh" not in case.checks
    assert "npsh status" not in row
    for format in ("text", "html", "markdown", "junit", "sarif"):
        said = pumpcheck.check({"table": str(table)}, row="P-1").render(format)
        assert ("Motor load" if format in ("html", "markdown") else "motor-overload") in said


def test_no_default_stands_in_for_a_bad_choice(write):
    case = checked(write("t.csv", f"{HEADER},Suction tank\n{ROW},sealed-ish\n"))
    assert case.verdict == "invalid"
    assert "npsh" not in case.checks


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_a_header_is_never_a_pattern(write, cli, tmp_path, suffix):
    table = write("t.csv", f"*,^a$,a,^.*$,{HEADER}\n=1,two,three,four,{ROW}\n")
    if suffix == ".parquet":
        pl.read_csv(table).write_parquet(table := table.with_suffix(suffix))
    outputs = [tmp_path / f"out.{kind}" for kind in ("csv", "parquet", "xlsx")]
    arguments = [word for path in outputs for word in ("-o", path)]
    for inputs in ([table], [table, write("u.csv", f"{HEADER}\n{ROW}\n")]):
        assert cli("check", *inputs, *arguments).code == 0
        assert outputs[0].read_text("utf-8-sig").startswith("*,^a$,a,^.*$,Tag")
        assert pl.read_parquet(outputs[1]).row(0)[:4] == ("=1", "two", "three", "four")
    case = {"table": str(table), "columns": {"^a$": "name", "Head [m]": "head"}}
    assert checked(case).name == "two"
    assert numbers(checked(table))["npsh_available"] == approx(SUMP_NPSH, rel=1e-3)


# 998.2 kg/m3 x 9.80665 m/s2 x 10 L/min x 3.7 m is 6.036 W, which is 5.39 % of 112 W.
SMALL = {"flow": "10.00 L/min", "head": "3.700 m"}
ROUNDED = {"5 %": False, "5.0 %": True, "0.05": False, "0.050": True, "6 %": True, "5.4 %": False}


@pytest.mark.parametrize(("typed", "conflicts"), ROUNDED.items())
def test_a_value_agrees_within_its_last_digit(typed, conflicts):
    case = SMALL | {"shaft_power": "112.0 W", "efficiency": typed}
    assert bool(checked(case).conflicts) == conflicts


def test_so_it_does_in_a_table(write):
    header = "flow [L/min],head [m],shaft_power [W],efficiency [%]"
    rows = "".join(f"\n10.00,3.700,112.0,{it}" for it in ("5", "5.0", "5%", "6"))
    assert verdicts(write("t.csv", header + rows)) == ["incomplete", "fail", "incomplete", "fail"]


def test_the_rounding_is_carried_through_what_follows_from_it():
    # 6.036 W at 10.4 % is 58.0 W, and that over 90 % is 64.5 W. At 10 % it would be 67.1 W.
    small = SMALL | {"transmission_efficiency": "90.0 %", "efficiency": "10 %"}
    assert not checked(small | {"motor_output": "64.5 W"}).conflicts
    assert checked(small | {"motor_output": "62.0 W"}).conflicts


def test_a_draft_keeps_the_encoding_that_it_was_told(write, cli, tmp_path):
    table = write("t.csv", f"{HEADER}\n泵{ROW}\n".encode("gbk"))
    cli("init", tmp_path / "new.toml", "--table", table, "--encoding", "gbk")
    assert checked(tmp_path / "new.toml").name == "泵P-1"
