"""Workbooks, as independent libraries write them."""

import re
import sys
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text
from pytest import approx
from support import SUMP, checked, numbers, run_process

import pumpcheck

NOT_AVAILABLE, FORMULA = "#N/A", "=40+40"


class PerCent(float):
    pass


def xlsx(path, rows):
    book = openpyxl.Workbook()
    for row, cells in enumerate(rows, start=1):
        for column, value in enumerate(cells, start=1):
            cell = book.active.cell(row, column, value)
            if isinstance(value, PerCent):
                cell.number_format = "0.0%"
    book.save(path)


def xlsx_with_zeros_for_formulas(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet, per_cent = book.add_worksheet(), book.add_format({"num_format": 9})
        for row, cells in enumerate(rows):
            for column, value in enumerate(cells):
                if value == NOT_AVAILABLE:
                    sheet.write_formula(row, column, "=NA()", None, value)
                else:
                    sheet.write(row, column, value, per_cent if type(value) is PerCent else None)


def xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Pumps")
    for row, cells in enumerate(rows):
        for column, value in enumerate(cells):
            if value == NOT_AVAILABLE:
                sheet.row(row).set_cell_error(column, 0x2A)
            elif value == FORMULA:
                sheet.write(row, column, xlwt.Formula(value[1:]))
            elif isinstance(value, PerCent):
                sheet.write(row, column, float(value), xlwt.easyxf(num_format_str="0%"))
            else:
                sheet.write(row, column, value)
    book.save(path)


def ods_cell(value, **attributes):
    if value == FORMULA:
        return table.TableCell(formula=f"of:{value}", valuetype="float", value=0)
    if value == NOT_AVAILABLE:
        attributes |= {"formula": "of:=NA()", "valuetype": "float", "value": 0}
    elif isinstance(value, int | float):
        kind = "percentage" if isinstance(value, PerCent) else "float"
        attributes |= {"valuetype": kind, "value": value}
    elif isinstance(value, date):
        attributes |= {"valuetype": "date", "datevalue": value.isoformat()}
    cell = table.TableCell(**attributes)
    if value is not None:
        cell.addElement(text.P(text=str(value)))
    return cell


def ods_table(rows, name="Pumps", gap=0, **attributes):
    """As LibreOffice saves it, with its empty cells to the sheet's far edges."""
    sheet = table.Table(name=name, **attributes)
    for number, cells in enumerate([*rows, []], start=1):
        if gap and number == len(rows):
            sheet.addElement(table.TableRow(numberrowsrepeated=gap))
        row = table.TableRow(numberrowsrepeated=1 if number <= len(rows) else 1_000_000)
        for cell in cells:
            row.addElement(cell if hasattr(cell, "qname") else ods_cell(cell))
        row.addElement(table.TableCell(numbercolumnsrepeated=16_000))
        sheet.addElement(row)
    return sheet


def ods(path, rows, gap=0):
    book = opendocument.OpenDocumentSpreadsheet()
    hidden = style.Style(name="hidden", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(hidden)
    book.spreadsheet.addElement(ods_table([["head [m]", "flow [L/s]"]], "Old", stylename=hidden))
    book.spreadsheet.addElement(ods_table(rows, gap=gap))
    book.save(str(path))


@pytest.fixture(
    params=[(xlsx, "xlsx"), (xlsx_with_zeros_for_formulas, "xlsx"), (xls, "xls"), (ods, "ods")],
    ids=lambda it: it[0].__name__,
)
def saved(request, tmp_path):
    save, suffix = request.param

    def path_of(rows):
        save(path := tmp_path / f"book.{suffix}", rows)
        return path

    return path_of


def cases_of(path):
    return pumpcheck.check(path).cases


def test_a_table_opens(saved):
    rows = [["Register"], [], [None, "Tag", "Head [m]"], [None, "Côté", 1.125], [None, 102, "2,5"]]
    found = [(case.name, numbers(case)["head"]) for case in cases_of(saved(rows))]
    assert found == [("Côté", 1.125), ("102", 2.5)]


def test_a_curve_opens(saved):
    points = [[0, 30, PerCent(0)], [60, 26, PerCent(0.7)], [90, 20, PerCent(0.65)]]
    path = saved([["Flow [m3/h]", "Head [m]", "Efficiency [%]"], *points])
    typed = {"columns": ["flow [m3/h]", "head [m]", "efficiency"], "points": points}
    from_file, from_points = (
        numbers(checked(SUMP | {"curve": curve})) for curve in ({"file": str(path)}, typed)
    )
    assert from_file == approx(from_points)


@pytest.mark.parametrize("header", ["Efficiency [%]", "Efficiency", "Efficiency [-]"])
def test_a_per_cent_cell_is_a_fraction_under_any_header(saved, header):
    rows = [[header], [PerCent(0.72)], [PerCent(0.57125)], [70 if "%" in header else 0.7]]
    found = [numbers(case)["efficiency"] for case in cases_of(saved(rows))]
    assert found == approx([0.72, 0.57125, 0.7])


def test_a_per_cent_sign_that_is_only_shown_scales_nothing(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Efficiency [%]"
    for row, shown in enumerate(['0" %"', r"0\%"], start=2):
        book.active.cell(row, 1, 72).number_format = shown
    book.save(tmp_path / "a.xlsx")
    assert [numbers(it)["efficiency"] for it in cases_of(tmp_path / "a.xlsx")] == approx([0.72] * 2)


@pytest.mark.parametrize(("cell", "words"), [(NOT_AVAILABLE, "#N/A"), (FORMULA, "no saved value")])
def test_a_failed_formula_is_neither_empty_nor_zero(saved, cell, words):
    rows = [["Tag", "Temperature [°C]", "Liquid"], ["a", cell, "water"], ["b", 20, cell], ["c", 0]]
    number, word, sound = cases_of(saved(rows))
    assert (words in number.errors[0], "cell B2" in number.errors[0]) == (True, True)
    assert words in word.errors[0]
    assert numbers(sound)["temperature"] == 0


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, change(content))
    return path


def test_a_calculated_zero_is_zero(tmp_path):
    xlsx_with_zeros_for_formulas(path := tmp_path / "a.xlsx", [["Altitude [m]"], ["=1-1"]])
    rewritten(path, lambda it: it.replace(' fullCalcOnLoad="1"', ""))
    assert checked(path).quantities["altitude"].origin == "given"


def test_cells_without_addresses(tmp_path):
    xlsx(path := tmp_path / "a.xlsx", [["Tag", "Efficiency"], ["a", PerCent(0.7)], ["b", FORMULA]])
    first, second = cases_of(rewritten(path, lambda it: re.sub(r' r="\w+"', "", it)))
    assert numbers(first)["efficiency"] == approx(0.7)
    assert "no saved value" in second.errors[0]


def test_repeated_and_merged_cells_of_ods(tmp_path):
    twice, merged = ods_cell(3, numbercolumnsrepeated=2), ods_cell(900, numberrowsspanned=2)
    header = ["Altitude [m]", "Head [m]", "NPSHr [m]", "Installed"]
    rows = [header, [merged, twice, date(2020, 1, 2)], [table.CoveredTableCell(), 4, 5]]
    ods(path := tmp_path / "a.ods", rows)
    names = ("altitude", "head", "npsh_required")
    found = [[numbers(case)[name] for name in names] for case in cases_of(path)]
    assert found == [[900, 3, 3], [900, 4, 5]]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_far_stray_cell_is_refused_within_a_cap_on_memory(tmp_path, suffix):
    import resource

    path, rows = tmp_path / f"stray.{suffix}", [["Head [m]"], [18]]
    if suffix == "ods":
        ods(path, [*rows, [None] * 47 + ["x"]], gap=999_997)
    else:
        xlsx(path, rows)
        book = openpyxl.load_workbook(path)
        book.active["AV1000000"] = "x"
        book.save(path)
    cap = (4 * 2**30,) * 2
    done = run_process(
        "check", path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, cap)
    )
    assert done.returncode == 2
    assert b"AV1000000" in done.stdout + done.stderr


def test_a_stray_cell_in_another_sheet_does_no_harm(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = "Head [m]", 18
    book.create_sheet("Scratch")["AV1000000"] = "x"
    book.save(path := tmp_path / "a.xlsx")
    assert numbers(checked(path, values={"sheet": "Sheet"}))["head"] == 18
