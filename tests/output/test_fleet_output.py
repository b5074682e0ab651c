import csv
import json
import sys

import openpyxl
import polars as pl
import pytest
from pytest import approx
from support import EXAMPLES, HOSTILE, SUMP_NPSH

import pumpcheck
from pumpcheck.cli import console
from pumpcheck.output.formats import spreadsheets

REGISTER = EXAMPLES / "register.csv"
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "{=A1}", "http://example.org", "007"]
HEADER = "name,verdict,=note,head [m],suction_lift [m],suction_loss [m],npsh_required [m]\n"


@pytest.fixture
def result(write):
    return pumpcheck.check(
        write("in.csv", HEADER + "".join(f"{it},old,,18,3,0.60,2.8\n" for it in FORMULAS))
    )


def test_csv_keeps_the_owners_columns_and_starts_no_formula(result):
    rows = list(csv.DictReader(result.render("csv").splitlines()))
    assert [row["name"] for row in rows] == ["'=1+1", "'+A1", "'-2+3", "'@SUM(A1)", *FORMULAS[4:]]
    assert list(rows[0])[:3] == ["name", "verdict", "'=note"]
    assert (rows[0]["verdict"], rows[0]["verdict (2)"], rows[0]["suction_loss [m]"]) == (
        "old",
        "pass",
        "0.60",
    )
    assert float(rows[0]["npsh_available [m]"]) == approx(SUMP_NPSH, abs=1e-3)
    assert "temperature" in rows[0]["assumed"]


def test_xlsx_is_filterable_and_its_text_stays_text(result, tmp_path):
    result.write(tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Results"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [
        (it, "s") for it in FORMULAS
    ]
    assert (sheet["C1"].data_type, sheet["F2"].value) == ("s", 0.6)
    assert sheet.auto_filter.ref.startswith("A1:")


def test_parquet_and_json_have_every_row(result, tmp_path):
    result.write(tmp_path / "out.parquet")
    assert pl.read_parquet(tmp_path / "out.parquet")["name"].to_list() == FORMULAS
    assert [case["name"] for case in json.loads(result.render("json"))["cases"]] == FORMULAS


def test_cases_and_tables_share_one_table_of_results():
    text = pumpcheck.check(REGISTER, EXAMPLES / "cavitating.toml", "absent.toml").render("csv")
    rows = list(csv.DictReader(text.splitlines()))
    assert [row["verdict"] for row in rows[-3:]] == ["incomplete", "fail", "invalid"]


@pytest.mark.parametrize("format", ["html", "markdown", "text"])
def test_the_fleet_report_says_whom_to_visit_and_what_to_measure(format):
    report = pumpcheck.check(REGISTER).render(format)
    name = "suction_loss" if format == "text" else "Suction loss"
    assert f"{name} would decide 2 incomplete pumps" in report
    assert report.index("P-202") < report.index("P-102") < report.index("P-401")
    assert "P-101" not in report
    assert "Installed" in report


@pytest.mark.parametrize("format", ["html", "markdown"])
def test_the_fleet_report_answers_first_and_in_titles(format):
    report = pumpcheck.check(REGISTER).render(format)
    answer, rest = report.split("Pumps counted by check")
    assert "Of 8 pumps, 2 fail, 3 could not be decided and 3 pass." in answer
    assert "“Suction lift” fails by 0.5 m" in answer  # 5.5 m, where 5 m is allowed
    assert "Columns not used: Installed" in answer
    assert not any(word in answer for word in ("gravity", "suction_loss", "suction-lift"))
    assert "gravity" in rest


@pytest.mark.parametrize("format", ["html", "markdown", "text"])
def test_a_fleet_says_for_how_many_the_site_and_the_liquid_were_assumed(write, format):
    header = HEADER.replace("\n", ",temperature [degC]\n")
    rows = "A,,,18,3,0.6,2.8,25\nB,,,18,3,0.6,2.8,\nC,,,18,3,0.6,2.8,"
    report = pumpcheck.check(write("in.csv", header + rows)).render(format)
    assert "For 2 pumps, the temperature was assumed to be 20 °C." in report
    assert "For every pump, the altitude was assumed to be 0 m." in report


def test_a_pumps_name_stays_text_in_the_markdown_report(write):
    table = write("in.csv", HEADER + f'"{HOSTILE}",,,10,5.5,0.3,2')
    report = pumpcheck.check(table).render("markdown")
    assert r"| \<script\>alert(1)\</script\> \| \*x\* {{7\*7}} | 2 |" in report


def test_a_template_still_sees_a_fleet_by_its_ids(write):
    own = "{% for f in fleets %}{{ f.pumps[1].findings[0] }}; {{ f.measurements[0] }}{% endfor %}"
    text = pumpcheck.check(REGISTER).render("markdown", template=write("own.md.j2", own))
    assert text == "suction-lift by 0.5 m; suction_loss would decide 2 incomplete pumps"


def test_the_report_of_a_large_fleet_stays_small(write):
    rows = "".join(
        f'"{HOSTILE}",,,18,{i % 900 / 100},0.6,{1 + i % 701 / 100}\n' for i in range(30_000)
    )
    html = pumpcheck.check(write("in.csv", HEADER + rows)).render("html")
    assert len(html) < 250_000
    assert "more pumps that do not pass" in html
    assert "hidden behind others" in html
    assert "<script" not in html


def test_the_fleet_report_says_when_only_the_rule_of_thumb_fails(write):
    report = pumpcheck.check(write("in.csv", HEADER + "P-1,,,55,3,0.6,2.8")).render("markdown")
    assert "limit_cavitation_coefficient = 0.1" in report


@pytest.mark.parametrize("format", ["html", "markdown", "text"])
def test_a_total_that_is_not_the_sum_is_kept_and_pointed_out(write, format):
    result = pumpcheck.check(write("in.csv", HEADER + "P-1,,,18,3,0.6,2.8\nTotal,,,25,4,0.9,3.1"))
    assert len(result.cases) == 2
    assert "was checked as a pump" in result.render(format)


def test_one_row_in_full(cli):
    done = cli("check", REGISTER, "--row", "P-202", "--format", "html")
    assert (done.code, "NPSH budget" in done.out) == (1, True)
    assert "Did you mean P-202" in cli("check", REGISTER, "--row", "P202").err


def test_a_table_is_not_written_over_even_by_a_broken_case(write, cli):
    table = write("in.csv", HEADER)
    assert cli("check", write("a.toml", 'table = "in.csv"\nflow = 3'), "-o", table).code == 2
    assert table.read_text() == HEADER


def test_an_interrupt_leaves_the_old_file_and_no_other(write, cli, monkeypatch):
    def interrupted(_table, stream):
        stream.write(b"half")
        raise KeyboardInterrupt

    monkeypatch.setattr(spreadsheets, "write_csv", interrupted)
    old = write("out.csv", "old")
    assert cli("check", REGISTER, "-o", old).code == 130
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])


def test_a_progress_bar_only_on_a_terminal(cli, monkeypatch):
    monkeypatch.setattr(console, "PATIENCE", 0)
    monkeypatch.setenv("TERM", "xterm")
    assert cli("check", REGISTER).err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "Checking" in cli("check", REGISTER).err
