"""The quick ways through a large table give what the careful ways give."""

import csv
import io

import pytest

import pumpcheck
from pumpcheck.inputs.tables.delimited import delimited_grids
from pumpcheck.output.formats import spreadsheets
from pumpcheck.review.rows import remedies

HEADER = "name;head [m];suction_lift [m];suction_loss [m];npsh_required [m]\n"


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("1,,3\n#4, 5,\n", [(2, "1", "", "3", None), (3, "#4", " 5", "", None)]),
        # One cell too many and one too few make the right number of separators.
        ("1,2,3,4\n5,6\n", [(2, "1", "2", "3", "4"), (3, "5", "6", None, None)]),
        ("5,6\n1,2,3,4", [(2, "5", "6", None, None), (3, "1", "2", "3", "4")]),
        ("\n1,2,3,,x\n", [(3, "1", "2", "3", "x")]),
    ],
)
def test_no_cell_is_lost_and_every_row_keeps_its_line(write, lines, expected):
    (grid,) = delimited_grids(write("in.csv", "a,b,c\n" + lines))
    assert grid.body(1, 3).rows() == expected


@pytest.mark.parametrize("last", ["B, old;18;3;0.6;2.8", "B;18;3;0,6;2.8", "B;18;3;;2.8"])
def test_a_cell_far_down_is_quoted_if_it_needs_to_be(write, monkeypatch, last):
    monkeypatch.setattr(spreadsheets, "ROWS_AT_ONCE", 1)
    text = pumpcheck.check(write("in.csv", f"{HEADER}A;18;3;1;2.8\n{last}\n")).render("csv")
    header, _, row = csv.reader(io.StringIO(text))
    assert (row[:5], len(row)) == (last.split(";"), len(header))


@pytest.mark.parametrize("name", ["B", "B, old", "=B"])
def test_a_file_has_the_bytes_that_are_printed(write, cli, monkeypatch, name):
    monkeypatch.setattr(spreadsheets, "ROWS_AT_ONCE", 1)
    table = write("in.csv", f"{HEADER}A;18;3;1;2.8\n{name};18;3;;2.8\nC;18;x;1;\n")
    printed = cli("check", table, "--format", "csv", "-o", table.with_name("out.csv")).out
    assert table.with_name("out.csv").read_text() == printed
    assert len(printed.splitlines()) == 4


def test_a_mark_for_unknown_among_plain_numbers_stays_one_cell(write, monkeypatch):
    monkeypatch.setattr(spreadsheets, "ROWS_AT_ONCE", 1)
    write("in.csv", f"{HEADER}A;18;3;1;3\nB;18;3;0,00;3\n")
    case = write("case.toml", 'table = "in.csv"\nmissing = [0]')
    header, _, row = csv.reader(io.StringIO(pumpcheck.check(case).render("csv")))
    assert (row[3], len(row)) == ("0,00", len(header))


@pytest.mark.parametrize("at_once", [2, 1000])
def test_each_row_gets_its_own_remedy(write, monkeypatch, at_once):
    monkeypatch.setattr(remedies, "QUESTIONS_AT_ONCE", at_once)
    losses = [0.5, 1.5, 2.5]
    rows = "".join(f"P;18;9;{loss};4\n" for loss in losses)
    cases = pumpcheck.check(write("in.csv", HEADER + rows)).cases
    lifts = [
        next(it.value for it in case.checks["npsh"].remedies if it.quantity == "suction_lift")
        for case in cases
    ]
    # Water at 20 °C and sea level, from the steam tables.
    head = (101_325 - 2339) / (998.2 * 9.80665)
    assert lifts == pytest.approx([head - 4 - loss for loss in losses], abs=0.005)
