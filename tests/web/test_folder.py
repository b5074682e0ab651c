"""The first page, the starters, and the pages of a table."""

import io
import os
import re
import shutil
import sys
import tomllib
import zipfile

import pytest
import xlsxwriter
from client import ask, serving
from support import EXAMPLES

import pumpcheck
from pumpcheck.api import folder
from pumpcheck.api.starting import KINDS, starter_text

# At sea level and 20 °C the air gives 10.1 m, so a lift of 2 m leaves 7.6 m, and one of 9 m 0.6 m.
HEADER = "Tag,flow [m3/h],head [m],suction lift [m],suction loss [m],NPSHr [m]"
SOUND, STARVED = "60,18,2,0.5,3", "60,18,9,0.5,3"


@pytest.mark.parametrize("kind", [it.id for it in KINDS])
def test_a_starter_gives_no_value_and_passes_with_its_samples(kind):
    text = starter_text(kind)
    active = tomllib.loads(text)
    assert active.keys() <= {"format", "packs", "pump_type", "suction_tank", "model"}
    assert pumpcheck.check(active).verdict == "incomplete"
    filled = tomllib.loads(re.sub(r"(?m)^# (?=\w+ = |\[\w+\]$)", "", text))
    if "model" in active:
        filled["curve"] = {"file": str(EXAMPLES / "catalogue.csv")}
    assert pumpcheck.check(filled).verdict == "pass"


def test_an_empty_folder_offers_every_kind(tmp_path):
    with serving(tmp_path) as served:
        page = ask(served, "/").text
    assert re.findall(r"/case\?new=(\w+)", page) == [it.id for it in KINDS]
    assert "In this folder" not in page


def test_the_list_has_what_check_would_check_and_names_the_rest(tmp_path):
    for name in ("field-audit.toml", "field-audit-curve.csv", "register.csv"):
        shutil.copy(EXAMPLES / name, tmp_path)
    (tmp_path / "broken.toml").write_text("flow = ")
    (tmp_path / "mapped.csv").write_text(f"{HEADER}\nA,{SOUND}\n")
    (tmp_path / "site.toml").write_text('table = "mapped.csv"')
    (tmp_path / "photo.jpg").write_text("")
    items, skipped = folder.listing(tmp_path)
    assert {it.file.rpartition("/")[2]: it.is_table for it in items} == {
        "broken.toml": False,
        "field-audit.toml": False,
        "site.toml": True,
        "register.csv": True,
    }
    assert {it.name for it in skipped} == {
        "field-audit-curve.csv",
        "mapped.csv",
        "photo.jpg",
    }
    assert folder.standing(tmp_path / "broken.toml")["verdict"] == "invalid"
    assert folder.standing(tmp_path / "site.toml")["sentence"] == "1 pump: 1 pass."


def test_a_large_table_is_listed_unopened_and_sorted_out_with_its_verdict(tmp_path):
    path = tmp_path / "result.csv"
    path.write_text("verdict,needs,conflict,assumed,errors\n" + "pass,,,,\n" * 120_000)
    assert [it.name for it in folder.listing(tmp_path)[0]] == ["result"]
    assert folder.standing(path)["verdict"] == "skipped"


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a file's name is always text")
def test_a_name_in_an_old_code_page_does_not_spoil_the_list(served):
    path = served.folder / os.fsdecode("Süd.toml".encode("cp1252"))
    path.write_text("")
    page = ask(served, "/")
    path.unlink()
    assert "S?d.toml" in page.text


def test_a_scenario_that_fails_fails_the_file(tmp_path):
    (tmp_path / "a.csv").write_text(f"{HEADER}\nA,{SOUND}\n")
    (tmp_path / "a.toml").write_text('table = "a.csv"\n[scenarios.hot]\ntemperature = "95 degC"')
    assert folder.standing(tmp_path / "a.toml")["verdict"] == "fail"


def test_a_case_with_a_table_opens_as_a_table(served):
    (served.folder / "opens.toml").write_text('table = "opens.csv"')
    assert ask(served, "/case", file="opens.toml").headers["Location"] == "/table?file=opens.toml"
    assert "no such file" in ask(served, "/table", file="opens.toml").text
    assert ask(served, "/case", file="opens.toml", edit=1).status == 200


def test_a_workbook_of_two_tables_asks_for_the_sheet(served):
    with xlsxwriter.Workbook(served.folder / "sheets.xlsx") as book:
        for name, row in (("East", SOUND), ("West", STARVED)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, HEADER.split(","))
            sheet.write_row(1, 0, ["A", *map(float, row.split(","))])
    assert '<option value="West"' in ask(served, "/table/map", file="sheets.xlsx").text
    ask(served, "/table/map", {"choices": {}}, file="sheets.xlsx", sheet="West")
    assert pumpcheck.check(served.folder / "sheets.toml").verdict == "fail"


def test_rows_are_paged_filtered_opened_and_downloaded(served):
    rows = [f"P-{it},{SOUND}" for it in range(60)] + [f"twin,{SOUND}", f"twin,{STARVED}"]
    (served.folder / "paged.csv").write_text("\n".join([HEADER, *rows]))

    def lines(**query):
        page = ask(served, "/table", file="paged.csv", **query).text
        return [int(it) for it in re.findall(r"line=(\d+)", page)]

    assert lines()[0] == 63
    assert sorted(lines() + lines(page=2)) == list(range(2, 64))
    assert lines(verdict="fail") == [63]
    assert lines(search="TWIN", verdict="pass") == [62]
    for line, verdict in ((62, "pass"), (63, "fail")):
        result = ask(served, "/report", file="paged.csv", line=line, format="json").json()
        assert [it["verdict"] for it in result["cases"]] == [verdict]
    assert (
        len(ask(served, "/report", file="paged.csv", row="twin", format="json").json()["cases"])
        == 2
    )
    assert ask(served, "/table/row", file="paged.csv", line=64).status == 400
    assert len(ask(served, "/report", file="paged.csv", format="csv").text.splitlines()) == 63
    workbook = ask(served, "/report", file="paged.csv", format="xlsx")
    assert "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(workbook.data)).namelist()
    assert (
        ask(served, "/report", file="paged.csv")
        .headers["Content-Disposition"]
        .startswith("attachment")
    )


@pytest.mark.parametrize(
    ("name", "choice", "verdict"),
    [
        ("unsaid", None, "incomplete"),
        ("undecided", {"meaning": "?"}, "incomplete"),
        ("left-out", {"meaning": ""}, "pass"),
        ("mapped", {"meaning": "temperature", "unit": "degC"}, "fail"),
    ],
)
def test_a_doubtful_temperature_holds_the_rows_until_it_is_decided(served, name, choice, verdict):
    (served.folder / "doubt.csv").write_text(f"{HEADER},Max. T\nA,{SOUND},95\n")
    mapping = {"choices": {6: choice} if choice else {}, "case_name": f"doubt-{name}"}
    saved = ask(served, "/table/map", mapping, file="doubt.csv").json()["file"]
    assert pumpcheck.check(served.folder / saved).verdict == verdict
    assert "there already" in ask(served, "/table/map", mapping, file="doubt.csv").text


@pytest.mark.parametrize("unit", ["kg", ""])
def test_a_mapping_with_a_wrong_unit_is_not_saved(served, unit):
    (served.folder / "wrong.csv").write_text("Tag,Q\nA,60\n")
    mapping = {"choices": {1: {"meaning": "flow", "unit": unit}}}
    answer = ask(served, "/table/map", mapping, file="wrong.csv")
    assert (answer.status, "Q" in answer.text) == (400, True)
    assert not (served.folder / "wrong.toml").exists()


def test_mapping_again_keeps_the_rest_and_refuses_a_changed_file(served):
    (served.folder / "again.csv").write_text("Tag,Q,H\nA,60,18\n")
    case = served.folder / "again.toml"
    text = '# Ours\ntable = "again.csv"\naltitude = "9 m"  # surveyed\n'
    text += '\n[columns]\nQ = "flow [L/s]"  # sic\n'
    case.write_text(text)
    digest = re.search(r'data-digest="(\w+)"', ask(served, "/table/map", file=case.name).text)[1]
    choices = {2: {"meaning": "head", "unit": "ft"}}
    mapping = {"choices": choices, "shared": [["altitude", "9 m"]], "digest": digest}
    assert ask(served, "/table/map", mapping, file=case.name).status == 200
    assert case.read_text() == text + 'H = "head [ft]"\n'
    assert "changed on disk" in ask(served, "/table/map", mapping, file=case.name).text
