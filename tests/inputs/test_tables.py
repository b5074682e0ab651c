import codecs
import random
import zipfile

import openpyxl
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from support import SUMP_NPSH, checked, numbers, statuses

import pumpcheck

HEADER = (
    "name,flow [m3/h],head [m],suction_lift [m],suction_loss [m],npsh_required [m],temperature [°C]"
)
CLEAN = f"{HEADER}\nCôté est,60,18,3,0.6,2.8,20\nP-2,45.5,12,5.5,0.4,2,20\nP-2,30,15,-2,,2,10\n"
ROWS = [line.split(",") for line in CLEAN.splitlines()]
UNITS_BELOW = "Name,Flow,Head,Suction lift,Suction loss,NPSHr,Temp\n,(m3/h),[m],m,m,m,°C"
IN_CELLS = """Tag,flow,head,suction_lift,suction_loss,NPSHr,temperature
Côté est,1 m3/min,18 m,300 cm,0.6 m,2.8 m,68 F
P-2,45.5 m3/h,12 m,5.5 m,0.4 m,2 m,20 C
P-2,30 m3/h,15 m,−2 m,n/a,2 m,10 C
"""
SAVINGS = {
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16 tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "european": CLEAN.replace(",", ";").replace(".", ",").encode("cp1252"),
    "two encodings": CLEAN.encode().replace("°".encode(), b"\xb0"),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "titles and gaps": "Pump register, 2026\n\n" + CLEAN.replace("\nP", "\n,,,,,,\n\nP") + ",,,\n",
    "all quoted": "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in ROWS),
    "quoted decimal commas": CLEAN.replace("0.6", '"0,6"').replace("45.5", '"45,5"'),
    "spaces": CLEAN.replace(",", " , "),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "dash for empty": CLEAN.replace(",,", ",-,"),
    "other columns": CLEAN.replace("[°C]", "[°C],Latitude,Serviced,Service,RPM"),
    "units row": CLEAN.replace(HEADER, UNITS_BELOW),
    "units in cells": IN_CELLS,
    "units without brackets": CLEAN.replace(" [", " ").replace("]", ""),
}


def cases_of(path, **settings):
    return pumpcheck.check(path, **settings).cases


def assert_is_clean_result(cases):
    assert [(case.name, case.verdict) for case in cases] == [
        ("Côté est", "pass"),
        ("P-2", "fail"),
        ("P-2", "incomplete"),
    ]
    assert numbers(cases[0])["npsh_available"] == approx(SUMP_NPSH, abs=1e-3)
    assert [numbers(case)["flow"] * 3600 for case in cases] == approx([60, 45.5, 30])
    assert numbers(cases[2])["suction_lift"] == -2


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def typed(rows):
    def cell(text):
        return float(text) if text.lstrip("-").replace(".", "").isdigit() else text or None

    return [list(map(cell, row)) for row in rows]


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_table_as_it_is_saved(write, saving):
    assert_is_clean_result(cases_of(write("pumps.csv", SAVINGS[saving])))


def test_workbooks_and_parquet(tmp_path, write):
    shifted = [["Register"], [], *([None, *row] for row in typed(ROWS))]
    assert_is_clean_result(cases_of(workbook(tmp_path / "a.xlsx", [["Read me"]], shifted)))
    assert_is_clean_result(cases_of(workbook(tmp_path / "text.xlsx", ROWS)))
    assert_is_clean_result(cases_of(write("really-csv.xls", CLEAN)))
    pl.read_csv(CLEAN.encode()).write_parquet(tmp_path / "a.parquet")
    assert_is_clean_result(cases_of(tmp_path / "a.parquet"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("temperature", "temprature"), "looks like temperature"),
        (CLEAN.replace("head [m]", "haed [m]"), "looks like head"),
        (CLEAN.replace("head [m]", "head"), "no unit"),
        (CLEAN.replace("lift [m]", "lift [bar]"), "density times gravity"),
        (CLEAN.replace("head [m]", "Q [L/s]"), "already in the column"),
        (CLEAN.replace("suction_lift", "suction head"), "suction_flooded_head"),
        (CLEAN.replace(HEADER, HEADER + "\n,L/s,m,m,m,m,°C"), "the row below says L/s"),
        (CLEAN.replace("P-2,45", '"P-2,45'), "quote"),
        ("name,efficiency [%]\na,0.72\nb,0.65\n", "take out the %"),
        (HEADER, "no rows"),
        ("a,b\n1,2\n", "header"),
        ("", "header"),
        (b"PK\x03\x04 and no more", "spreadsheet"),
        (b"PAR1 and no more", "Parquet"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_an_unclear_table_gets_a_message(write, content, words):
    (result,) = cases_of(write("pumps.csv", content))
    assert words in " ".join(result.errors)


@pytest.mark.parametrize(
    ("cells", "altitudes"),
    [
        (["1,450", "900"], [None, 900]),
        (["1,450", "2,5"], [1.45, 2.5]),
        (["1,450", "2.5"], [1450, 2.5]),
        (["1.450", "2,5"], [1450, 2.5]),
        (["1.450", "900"], [1.45, 900]),
        (["1 450", "1.450,5"], [1450, 1450.5]),
    ],
)
def test_the_rest_of_a_column_settles_a_separator(write, cells, altitudes):
    cases = cases_of(write("a.csv", "name;altitude [m]\n" + "".join(f"p;{it}\n" for it in cells)))
    assert [numbers(case).get("altitude") for case in cases] == altitudes


def test_a_point_among_decimal_commas_is_not_guessed(write):
    (case,) = cases_of(write("a.csv", "head [m];altitude [m]\n18,5;1.450\n"))
    assert '"1.450" could be 1450 or 1.45' in case.errors[0]


def test_a_true_number_among_text_is_no_thousand(tmp_path):
    cases = cases_of(workbook(tmp_path / "a.xlsx", [["head [m]"], [1.125], ["2,5"]]))
    assert [numbers(case)["head"] for case in cases] == [1.125, 2.5]


def test_a_bad_cell_spoils_only_its_row(write):
    text = CLEAN.replace("5.5,0.4", "high,0.4") + "P-4,30,15,2,0,5,2,10\n"
    cases = cases_of(write("a.csv", text))
    assert [case.verdict for case in cases] == ["pass", "invalid", "incomplete", "invalid"]
    assert 'row 3, column "suction_lift [m]"' in cases[1].errors[0]
    assert "more cells than the header" in cases[3].errors[0]


def test_inch_marks_merge_no_rows(write):
    cases = cases_of(write("a.csv", 'name,suction_pipe_diameter\na,3"\nb,4"\nc,"6"""\n'))
    assert [numbers(case)["suction_pipe_diameter"] / 0.0254 for case in cases] == approx([3, 4, 6])


@pytest.mark.parametrize(("cell", "words"), [("#DIV/0!", "#DIV/0!"), ("=40+40", "no saved value")])
def test_an_error_cell_does_not_turn_into_a_default(tmp_path, cell, words):
    (case,) = cases_of(
        workbook(tmp_path / "a.xlsx", [typed(ROWS)[0], [*typed(ROWS)[1][:-1], cell]])
    )
    assert words in case.errors[0]
    assert "cell G2" in case.errors[0]


def test_a_merged_cell_holds_for_its_rows(tmp_path):
    path = workbook(tmp_path / "a.xlsx", [["name", "altitude [m]"], ["a", 900], ["b"]])
    book = openpyxl.load_workbook(path)
    book.worksheets[1].merge_cells("B2:B3")
    book.save(path)
    assert [numbers(case)["altitude"] for case in cases_of(path)] == [900, 900]


def test_of_two_sheets_neither_is_dropped(tmp_path):
    path = workbook(tmp_path / "a.xlsx", ROWS, ROWS[:2])
    assert "each hold a table" in cases_of(path)[0].errors[0]
    assert len(cases_of(path, values={"sheet": "Sheet2"})) == 1


def test_oversized_workbooks_are_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "name", 1
    book.save(tmp_path / "far.xlsx")
    assert "limit of 50,000,000 cells" in cases_of(tmp_path / "far.xlsx")[0].errors[0]
    with zipfile.ZipFile(
        tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as bomb:
        for part in range(51):
            bomb.writestr(str(part), bytes(10 * 2**20))
    assert "limit of 500 MB" in cases_of(tmp_path / "bomb.xlsx")[0].errors[0]


def test_a_case_file_maps_columns_and_fills_gaps(write):
    write("theirs.csv", "Nr,Hub,Höhe,temperature\n7,3,,hot\n8,,900,hot\n")
    text = 'table = "theirs.csv"\naltitude = "100 m"\nsuction_flooded_head = "1 m"\n[columns]\n'
    text += 'Nr = "name"\nHub = "suction_lift [m]"\n"Höhe" = "altitude [m]"\n'
    found = [
        (it.name, numbers(it)["suction_lift"], numbers(it)["altitude"])
        for it in cases_of(write("a.toml", text))
    ]
    assert found == [("7", 3, 100), ("8", -1, 900)]
    assert "the table lacks" in checked(write("b.toml", text + 'Q = "flow [m3/h]"')).errors[0]


@pytest.mark.parametrize("library", [pl, pd])
def test_a_data_frame_in_and_out(library):
    frame = library.DataFrame({"suction_lift [m]": [3.0, 7.0, None], "owner": ["a", "b", "c"]})
    shared = {"head": "18 m", "suction_loss": "0.6 m", "npsh_required": "2.8 m"}
    result = pumpcheck.check_frame(frame, values=shared)
    assert result.columns[:3] == ["suction_lift [m]", "owner", "verdict"]
    assert result["verdict"].to_list() == ["pass", "fail", "incomplete"]
    assert result["npsh margin [m]"][0] == approx(SUMP_NPSH - 2.8, abs=1e-3)


CELLS = {
    "flow [m3/h]": lambda pick: round(pick.uniform(10, 150), 1),
    "head [ft]": lambda pick: round(pick.uniform(20, 120), 1),
    "temperature [°C]": lambda pick: pick.choice([12, 40.5, 85, 400, "30 ± 25"]),
    "density [kg/m3]": lambda pick: pick.choice([None, None, 998, 740]),
    "suction_lift [m]": lambda pick: round(pick.uniform(-3, 12), 2),
    "suction_pipe_diameter [mm]": lambda pick: pick.choice([80, 100, 150]),
    "suction_pipe_length [m]": lambda pick: pick.choice([4, 12]),
    "suction_pipe_material": lambda pick: pick.choice(["PVC", "cast iron"]),
    "suction_fittings": lambda pick: pick.choice(["none", "strainer; 2 x elbow 90"]),
    "npsh_required [m]": lambda pick: pick.choice([2, 4.5, -1, "4 ± 2"]),
    "NPSHa [m]": lambda pick: pick.choice([None, None, None, 5]),
    "pump_type": lambda pick: pick.choice([None, None, None, "shallow_well_jet"]),
}


@pytest.mark.parametrize("seed", range(3))
def test_a_row_and_the_same_pump_as_a_case_agree(seed):
    pick = random.Random(seed)
    pumps = [
        {name: cell(pick) for name, cell in CELLS.items() if pick.random() > 0.08}
        for _ in range(30)
    ]
    pumps = [{name: str(cell) for name, cell in pump.items() if cell is not None} for pump in pumps]
    frame = pl.DataFrame(pumps, schema=dict.fromkeys(CELLS, pl.String))
    rows = pumpcheck.check_frame(frame, strict=True).to_dicts()
    assert len({row["verdict"] for row in rows}) >= 3
    for pump, row in zip(pumps, rows, strict=True):
        case = checked(pump, strict=True)
        assert row["verdict"] == case.verdict
        assert {id: row[f"{id} status"] for id in case.checks} == statuses(case)
        assert row["npsh_available [m]"] == approx(numbers(case).get("npsh_available"))
        if "npsh" in case.checks:
            assert row["npsh margin [m]"] == approx(case.checks["npsh"].margin)
