"""Cases drafted from an engineer's own notes, and the facts that data sheets have."""

import json
import tomllib

import pytest
from pytest import approx
from support import HOSTILE, SUMP, checked, numbers, solved, statuses, without

SHEET = [
    ("Rated flow", "60", "m³/h"),
    ("Total head", "18", "mtrs"),
    ("NPSH reqd", "2.8", "m"),
    ("Static suction lift", "3", "m"),
    ("Suction losses", "0.6", "m"),
    ("Seal", "carbon / ceramic", ""),
]
AS_TEXT = "".join(f"{label}: {value} {unit}\n" for label, value, unit in SHEET)
AS_MAPPING = {label: f"{value} {unit}".strip() for label, value, unit in SHEET}
FORMS = {
    "notes.txt": AS_TEXT,
    "pasted.txt": "\ufeff" + AS_TEXT.replace(": ", " ........ ").replace("\n", "\r\n"),
    "notes.yaml": AS_TEXT,
    "notes.json": json.dumps(AS_MAPPING),
    "notes.toml": "".join(f'"{label}" = "{value}"\n' for label, value in AS_MAPPING.items()),
    "unquoted.toml": AS_TEXT.replace(":", " ="),
    "tabbed.csv": "".join(f"{a},{b},{c}\n" for a, b, c in SHEET).replace("Total ", "Total\t"),
    "sheet.csv": "Item;Unit;Value\n" + "".join(f"{a};{c};{b}\n" for a, b, c in SHEET),
}


@pytest.fixture
def draft(cli, write, tmp_path):
    def drafted(content, name="notes.txt"):
        case = tmp_path / "new.toml"
        assert cli("init", case, "--from", write(name, content)).code == 0
        return tomllib.loads(case.read_text(encoding="utf-8")), checked(case)

    return drafted


@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_notes_gives_the_same_case(draft, name):
    data, result = draft(FORMS[name], name)
    found = numbers(result)
    names = ("flow", "head", "npsh_required", "suction_lift", "suction_loss")
    assert [found[it] for it in names] == approx([60 / 3600, 18, 2.8, 3, 0.6])
    assert (data["info"], result.verdict) == ({"Seal": "carbon / ceramic"}, "pass")


@pytest.mark.parametrize(
    ("notes", "meant"),
    [
        ("TDH = 110'", {"head": 110 * 0.3048}),
        ("capacity: 1,000 GPM", {"flow": 1000 * 3.785411784e-3 / 60}),
        ("duty: 35 L/s @ 55 m", {"flow": 0.035, "head": 55}),
        ("motor: 30kW 2 pole TEFC, 2950 rpm", {"motor_rating": 30e3, "motor_rated_speed": 2950}),
        ("motor size: 7-1/2 HP", {"motor_rating": 7.5 * 745.69987}),
        ("npsh_r_m = 4.4", {"npsh_required": 4.4}),
        ("Basin level: 1.5 m above pump centreline", {"suction_lift": -1.5}),
        ("Suction\nsize: 65 NB", {"suction_pipe_diameter": 0.065}),
        ("[old pump]\nmotor = 18.5 kW\n[new pump]\nmotor = 11 kW", {"motor_rating": 11e3}),
    ],
)
def test_a_line_is_placed_by_its_meaning(draft, notes, meant):
    found = numbers(draft(notes)[1])
    assert {name: found[name] for name in meant} == approx(meant)


@pytest.mark.parametrize(
    "line",
    [
        "suction head: 2 m",  # above the pump, or below it?
        "motor power: 23.4 kW",  # no standard size, so it may be a reading
        "viscosity: 40 cSt @ 40 C",  # perhaps not at the pumping temperature
        "design temperature: 130 C",
        "permeate flow: 56 m3/h",
    ],
)
def test_a_doubtful_line_is_unplaced_and_keeps_the_case_from_passing(draft, line):
    data, result = draft(f"{AS_TEXT}{line}\n")
    assert list(data["unplaced"]) == [line.partition(":")[0]]
    assert result.verdict == "incomplete"


def test_an_assumption_stands_beside_its_line(draft, tmp_path):
    draft("Motor power: 15 kW")
    assert "Motor power = 15 kW. Assumed" in (tmp_path / "new.toml").read_text()


def test_the_notes_stay_text(draft):
    hostile = f'{HOSTILE}"\n[severity]\nnpsh = "warning'
    data, _ = draft(json.dumps({**AS_MAPPING, hostile: hostile}), "notes.json")
    assert "severity" not in data and hostile in {**data["info"], **data.get("unplaced", {})}


def test_users_add_words_of_their_own(cli, write, tmp_path):
    rules = write("words.toml", '[synonyms]\nhead = ["nostokorkeus"]')
    notes = write("notes.txt", "nostokorkeus: 18 m")
    cli("init", tmp_path / "new.toml", "--from", notes, "--rules", rules)
    assert numbers(checked(tmp_path / "new.toml"))["head"] == 18


def test_check_gives_no_absurd_hint_and_offers_a_draft(cli, write):
    said = cli("check", write("case.toml", 'title = "P-1"\nflwo = "60 m3/h"'))
    text = said.out + said.err
    assert "altitude" not in text and "Did you mean flow?" in text and "--from" in text


def test_a_standing_level_is_never_the_pumping_level():
    well = without(SUMP, "suction_lift") | {"well_static_depth": "20 m"}
    well |= {"well_setting_depth": "30 m"}
    assert checked(well).verdict == "incomplete"
    assert checked(well | {"well_drawdown": "15 m"}).verdict == "fail"


def test_a_loss_may_be_a_pressure_and_levels_may_stand_on_a_datum():
    levels = {"centreline_elevation": "46.3 m", "suction_level_elevation": "44.1 m"}
    found = solved({"suction_loss": "8 kPa", "density": "800 kg/m3", **levels})
    assert (found["suction_loss"], found["suction_lift"]) == approx((8000 / 800 / 9.80665, 2.2))


def test_a_pressure_class_is_reduced_for_the_temperature():
    case = SUMP | {"shutoff_head": "160 m", "head": "140 m", "suction_lift": "-8 m"}
    case |= {"casing_pressure_rating": "class 150", "suction_tank": "saturated"}
    assert statuses(checked(case | {"temperature": "40 degC"}))["casing-pressure"] == "pass"
    assert statuses(checked(case | {"temperature": "150 degC"}))["casing-pressure"] == "fail"


def test_each_series_of_a_curve_file_may_have_its_own_flows(write):
    rows = "0,50,10,25\n40,47,70,78\n80,38,115,64\n120,22,,\n"
    write("c.csv", f"Flow [m3/h],Head [m],Flow [m3/h],Efficiency [%]\n{rows}")
    result = checked(write("case.toml", 'flow = "70 m3/h"\n[curve]\nfile = "c.csv"'))
    assert numbers(result)["efficiency"] == approx(0.78)


def test_other_heads_are_not_drafted_as_the_pumps(cli, write, tmp_path):
    header = "Flow [m3/h],Elevation Head [m],Discharge Head [m]"
    curve = write("c.csv", f"{header}\n0,1,40\n40,1,38\n80,1,30\n")
    cli("init", tmp_path / "new.toml", "--curve", curve)
    columns = tomllib.loads((tmp_path / "new.toml").read_text())["curve"]["columns"]
    assert columns == ["flow [m3/h]", "", ""]
