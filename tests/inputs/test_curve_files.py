import openpyxl
import pytest
from pytest import approx
from support import checked, numbers

CLEAN = "flow [m3/h],head [m],efficiency [%]\n0,42,0\n40,40.5,62\n80,34.5,76\n110,25,70\n"
SEVERAL = "model,impeller diameter [mm],speed [rpm],flow [m3/h],head [m]\n" + "".join(
    f"A,200,{1450 * s},{flow * s},{head * s * s}\n"
    for s in (1, 2)
    for flow, head in ((0, 10.5), (40, 8.625), (55, 6))
)


def at_80(path, **curve):
    return checked({"flow": "80 m3/h", "curve": {"file": str(path), **curve}})


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace(",", ";").replace(".", ",").encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "Maker's export\n\nFlow Rate,Head,Remark\nm3/h,m,\n"
        "110,25\n80,34.5,rated\n80,34.5\n0,42\n\nTested on water\n",
        "Q (L/s),pressure rise [kPa]\n0,411\n22.2222222222,337.721\n30,250\n",
    ],
)
def test_a_curve_as_it_is_saved(write, content):
    assert numbers(at_80(write("curve.csv", content)))["head"] == approx(34.5, rel=1e-5)


def test_a_workbook_with_a_title_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Speed", 2900, "rpm"])
    sheet = book.create_sheet("Data")
    for row in (
        ["Pump 7"],
        [],
        [None, "Flow [m3/h]", "Head [m]"],
        *([None, *it] for it in ((0, 42), (80, 34.5), (110, 25))),
    ):
        sheet.append(row)
    book.save(tmp_path / "curve.xlsx")
    assert numbers(at_80(tmp_path / "curve.xlsx"))["head"] == approx(34.5)


def test_columns_override_the_header(write):
    path = write("curve.csv", "Nr;Débit;Hauteur\n1;0;42\n2;80;34,5\n3;110;25\n")
    assert numbers(at_80(path, columns=["", "flow [m3/h]", "head [m]"]))["head"] == approx(34.5)


def test_one_of_several_curves_is_chosen_by_its_speed(write):
    assert numbers(at_80(write("curves.csv", SEVERAL), speed="2900 rpm"))["head"] == approx(34.5)


def test_a_speed_that_the_file_states_is_the_curves(write):
    path = write("curve.csv", "\n".join(SEVERAL.splitlines()[:4]))
    result = checked({"flow": "80 m3/h", "speed": "2900 rpm", "curve": {"file": str(path)}})
    assert numbers(result)["head"] == approx(34.5)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SEVERAL, 'Choose one with diameter = "…" and speed'),
        ("flow [m3/h],head [m],head [m]\n0,42,30\n40,40,28\n80,34,22\n", "several columns of head"),
        ("flow [m3/h],head [m]\n0,42\n1,30\n40,40\n41,28\n80,34\n81,22\n", "several curves"),
        (
            "type,flow [m3/h],head [m]\na,0,42\na,4,41\na,8,40\nb,50,39\nb,70,38\nb,90,37\n",
            '"a" and "b"',
        ),
        ("flow [m3/h],head [m]\n0,42\n40,40\n40,30\n80,24\n", "two values of head at 40"),
        (CLEAN.replace("efficiency [%]", "power [kW]"), "shaft_power, input_power"),
        (CLEAN.replace("efficiency", "efficciency"), "looks like efficiency"),
        (CLEAN.replace("34.5", "3x.5"), 'row 4, column "head [m]"'),
        (CLEAN.replace(" [m]", ""), "no unit"),
        ("flow [m3/h],head [m]\n0,42\n80,34\n", "three points"),
        ("flow [m3/h],head [m]\n", "no points"),
        (
            "flow [m3/h],head [ft],shaft_power [kW],efficiency [%]\n"
            "0,42,5,0\n40,40,7,62\n80,34,9.7,76\n",
            "0.31 times",
        ),
        ("flow [m3/h],head [m],shaft_power [W]\n0,42,5\n40,40,7\n80,34,9.7\n", "an efficiency of"),
    ],
    ids=lambda value: value[-24:],
)
def test_an_unclear_curve_gets_a_message(write, content, words):
    assert words in " ".join(at_80(write("curve.csv", content)).errors)
