"""Text files and their cells, as people really write and save them."""

import pytest
from pytest import approx
from support import SUMP, as_toml, checked, numbers

import pumpcheck

HEADER = "Tag,Flow [m3/h],Head [m],Suction lift [m]\n"
PUMPS = HEADER + "P-1,60,16,3\nP-2,45.5,12,-1.5\n"


def cases_of(path, **settings):
    return pumpcheck.check(path, **settings).cases


def report_of(path):
    return " ".join(pumpcheck.check(path).render("text").split())


@pytest.mark.parametrize(
    "row",
    [
        "Total,105.5,28,1.5",
        "Grand total:,105.5,,",
        "Итого,106,28,",
        "Total of the station,105.5 m3/h,-,n/a",
        ",105.5,28,1.5",
    ],
)
def test_a_row_of_sums_is_skipped_with_a_note(write, row):
    path = write("a.csv", PUMPS + row)
    assert [case.name for case in cases_of(path)] == ["P-1", "P-2"]
    assert "skipped as a row of totals" in report_of(path)
    assert "skipped as a row of totals" in pumpcheck.check(path).render("json")


@pytest.mark.parametrize(
    "row",
    ["Total,105.5,14,1.5", "Total,107,28,1.5", "Total,105.5,high,", "P-3,105.5,28,1.5", "Total,,,"],
)
def test_any_other_row_is_a_pump(write, row):
    assert len(cases_of(write("a.csv", PUMPS + row))) == 3


def test_subtotals_and_sums_beyond_a_quantitys_range(write):
    rows = ["a;1.000,5;70", "b;200;80", "Subtotal;1.200,5;150", "c;5;60", "Subtotal;5;60"]
    text = "\n".join(["Tag;Flow [m3/h];Efficiency [%]", *rows, "Total;1.205,5;210"])
    assert [case.name for case in cases_of(write("a.csv", text))] == ["a", "b", "c"]


def test_a_twin_pump_is_no_total(write):
    assert len(cases_of(write("a.csv", HEADER + "Total A,60,16,3\nTotal B,60,16,3\n"))) == 2


@pytest.mark.parametrize(
    "cell", ["(1.5)", "1.5-", "(1,5)", "1,5-", "(1.5 m)", "(150) cm", "1.5- m"]
)
def test_an_accountants_negative(write, cell):
    case = checked(write("a.csv", f"Tag;Suction lift [m]\na;{cell}\n"))
    assert numbers(case)["suction_lift"] == approx(-1.5)


@pytest.mark.parametrize("cell", ["(-1.5)", "-1.5-", "1.5-2", "(1.5", "(1) 2", "#N/A", "#NV"])
def test_what_is_no_number_spoils_its_row(write, cell):
    assert checked(write("a.csv", f"Tag;Suction lift [m]\na;{cell}\n")).verdict == "invalid"


@pytest.mark.parametrize(("others", "flow"), [("16;2.5", 2850), ("16;2", None), ("16,5;2.5", None)])
def test_a_comma_marks_thousands_where_the_table_has_points(write, others, flow):
    case = checked(write("a.csv", HEADER.replace(",", ";") + f"a;2,850;{others}\n"))
    assert numbers(case).get("flow") == (flow and approx(flow / 3600))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Насос подпитки", "cp1251"),
        ("Вода", "cp1251"),
        ("Насосная", "koi8-r"),
        ("Насосная", "cp866"),
        ("Αντλία νερού", "cp1253"),
        ("循环水泵", "gbk"),
        ("1号泵", "gbk"),
        ("冷卻水泵", "big5"),
        ("冷却水ポンプ", "shift_jis"),
        ("ポンプ", "shift_jis"),
        ("給水ポンプ", "euc-jp"),
        ("냉각수 펌프", "cp949"),
        ("급수펌프", "cp949"),
        ("Estação nº 2 – Größe ½”", "cp1252"),
        ("Åre ØÆ «été» ±½", "cp1252"),
    ],
)
def test_a_code_page_is_found(write, name, encoding):
    path = write("a.csv", PUMPS.replace("P-1", name).encode(encoding))
    assert [case.name for case in cases_of(path)] == [name, "P-2"]
    assert f"The text was read as {'cp1252' if encoding == 'cp1252' else ''}" in report_of(path)


def test_encoding_settles_a_doubt(write):
    path = write("a.csv", PUMPS.replace("P-1", "Łódź").encode("cp1250"))
    case = write("a.toml", 'table = "a.csv"\nencoding = "cp1250"')
    assert cases_of(case)[0].name == "Łódź"
    assert cases_of(path, values={"encoding": "windows-1250"})[0].name == "Łódź"
    write("a.csv", PUMPS.replace("P-1", "Łódź").encode("utf-8-sig"))
    assert cases_of(case)[0].name == "Łódź"


@pytest.mark.parametrize(
    ("encoding", "words"),
    [("klingon", "no encoding"), ("zip", "no encoding"), ("ascii", "is not ascii text")],
)
def test_a_wrong_encoding_is_named(write, encoding, words):
    path = write("a.csv", PUMPS.replace("P-1", "泵").encode("gbk"))
    assert words in checked(path, values={"encoding": encoding}).errors[0]


def test_a_curve_takes_an_encoding(write):
    path = write("c.csv", "Flow [m3/h],Head [m]\n0,30\n60,26\n90,20\n".encode("cp500"))
    assert not checked(SUMP | {"curve": {"file": str(path), "encoding": "cp500"}}).errors


def test_a_curves_last_row_of_failed_formulas_is_no_footnote(write):
    path = write("c.csv", "Flow [m3/h],Head [m]\n0,30\n60,26\n90,20\n#N/A,#N/A\n")
    assert "#N/A" in checked(SUMP | {"curve": {"file": str(path)}}).errors[0]


def test_a_users_own_encoding_stays_theirs(write):
    rules = write("own.toml", '[quantities.encoding]\ntitle = "Pulses a turn"\n')
    assert numbers(checked(SUMP | {"encoding": 5}, rules=[rules]))["encoding"] == 5
    assert numbers(checked(SUMP, values={"encoding": 6}, rules=[rules]))["encoding"] == 6


def test_a_fence_and_padding_are_no_content(write):
    padded = PUMPS.replace("P-1", "P-1\0\0")
    assert [it.name for it in cases_of(write("a.csv", f"```csv\n{padded}```\n"))] == ["P-1", "P-2"]
    assert numbers(checked(write("a.toml", f"```toml\n{as_toml(SUMP)}```")))["head"] == 18


@pytest.mark.parametrize("null", ["~", "null", "Null", "NULL", "", "!!null x"])
@pytest.mark.parametrize("key", ["reason", "approved_by"])
def test_a_waiver_needs_more_than_a_null(write, key, null):
    waiver = {"check": "npsh", "reason": "Tested", "approved_by": "A. Name"} | {key: null}
    lines = "".join(f"    {name}: {value}\n" for name, value in waiver.items())
    case = checked(write("a.yaml", f"head: 18 m\nwaivers:\n  -\n{lines}"))
    assert f"{key}: this has no value" in case.errors[0]


def test_a_null_is_no_text_unless_it_is_quoted(write):
    assert checked(write("a.yaml", "name: null\nnotes:\nwaivers: ~\nhead: 18 m")).name == "a"
    assert checked(write("a.yaml", "name: 'null'\nhead: 18 m")).name == "null"
    assert "liquid has no value" in checked(write("a.yaml", "liquid: ~")).errors[0]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.toml", 'name = "x"\ntable = "data\\new.csv"'),
        ("a.toml", 'name = "x"\ntable = "C:\\Users\\pumps.csv"'),
        ("a.toml", '[curve]\nfile = "data\\test.csv"'),
        ("a.toml", 'rules = [\n"our\\rules.toml"]'),
        ("a.json", '{\n"table": "data\\backup.csv"}'),
        ("a.json", '{\n"table": "data\\pumps.csv"}'),
        ("a.yaml", 'name: x\ntable: "data\\Pumps.csv"'),
        ("a.yaml", 'name: x\ntable: "data\\curves.csv"'),
        ("a.yaml", 'name: x\ntable: "C:\\Users\\a.csv"'),
    ],
)
def test_a_backslash_escape_in_a_path_gets_advice_and_its_line(write, name, text):
    (error,) = checked(write(name, text)).errors
    assert "single quotes" in error
    assert f"{name}, line 2" in error


def test_a_backslash_in_single_quotes_parts_folders(write, tmp_path):
    (tmp_path / "data").mkdir()
    write("data/new.csv", PUMPS)
    assert len(cases_of(write("a.toml", "table = 'data\\new.csv'"))) == 2
