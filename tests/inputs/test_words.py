"""Cases typed in the words of data sheets."""

import random
import re
import tomllib

import pytest
from support import SUMP, checked, statuses

import pumpcheck
from pumpcheck.inputs.case import Overrides
from pumpcheck.inputs.case_file import read_case_file
from pumpcheck.rulebook.hints import one_slip_from
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.support.documents import Document
from pumpcheck.support.errors import InputError

# In SI, by their definitions.
FOOT, POUND = 0.3048, 0.45359237
GPM = 231 * 0.0254**3 / 60
HORSEPOWER = 550 * FOOT * POUND * 9.80665


def read(text):
    return read_case_file(Document(tomllib.loads(text), "pump.toml"), Overrides()).base


def refusals(text):
    with pytest.raises(InputError) as caught:
        read(text)
    return [problem.message for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        ('flow = "36 t/h"', "mass_flow", 10),
        ('flow = "3600 lb/h"', "mass_flow", POUND),
        ('mass_flow_rate = "2 kg/s"', "mass_flow", 2),
        ('viscosity = "380 cSt"', "kinematic_viscosity", 380e-6),
        ('suction.strainer_loss = "0.1 bar"', "suction_equipment_pressure_drop", 1e4),
        ('discharge_equipment_loss = "30 kPa"', "discharge_equipment_pressure_drop", 3e4),
        ('suction.strainer_loss = "2 ft"', "suction_equipment_loss", 2 * FOOT),
        ("flow_gpm = 900", "flow", 900 * GPM),
        ("head_ft = 110", "head", 110 * FOOT),
        ("motor_hp = 40", "motor_rating", 40 * HORSEPOWER),
        ("motor_kw = 7.5", "motor_rating", 7500),
        ("motor_volts = 460", "voltage", 460),
        ("motor_fla = 52", "rated_current", 52),
        ("motor_sf = 1.15", "service_factor", 1.15),
        ("suction.dn = 150", "suction_pipe_nominal_size", 0.15),
        ('suction.pipe_size = "DN100"', "suction_pipe_nominal_size", 0.1),
        ('suction.line_loss = "1 m"', "suction_loss", 1),
        ('suction.friction_loss = "1 m"', "suction_loss", 1),
        ('suction.vessel_pressure = "2 bara"', "suction_tank_absolute_pressure", 2e5),
        ('inlet_pressure = "2 barg"', "suction_gauge_pressure", 2e5),
        ('outlet_pressure = "6 bara"', "discharge_absolute_pressure", 6e5),
        ('force_main.length = "300 m"', "discharge_pipe_length", 300),
        ("force_main.c_factor = 120", "discharge_hazen_williams_c", 120),
        ('wet_well.pump_on = "2 m"', "wet_well_start_level", 2),
        ('wet_well.pump_off = "1 m"', "wet_well_stop_level", 1),
        ('bell_diameter = "1 ft"', "intake_diameter", FOOT),
        ('npsh_req = "3 m"', "npsh_required", 3),
        ('bep = "36 m3/h"', "bep_flow", 0.01),
        ('mcsf = "36 m3/h"', "minimum_flow", 0.01),
        ('phase = "single"', "phases", 1),
        ('phase = "3-phase"', "phases", 3),
        ('no_of_stages = "two stages"', "stages", 2),
    ],
)
def test_a_name_with_one_meaning_is_read(text, name, value):
    assert read(text).numbers == {name: pytest.approx(value)}


@pytest.mark.parametrize("text", ["rpm = 1770", 'n = "1770 rpm"', "speed_rpm = 1770"])
def test_a_speed(text):
    assert read(text).numbers == read('speed = "1770 rpm"').numbers


@pytest.mark.parametrize(
    ("text", "name", "word"),
    [
        ('suction_tank = "atmospheric"', "suction_tank", "open"),
        ('pump_type = "OH2"', "pump_type", "centrifugal"),
        ('pump_type = "VS6"', "pump_type", "vertical_turbine"),
        ('driver = "diesel"', "driver", "engine"),
        ('medium = "Raw water"', "liquid", "water"),
    ],
)
def test_a_choice_in_other_words(text, name, word):
    assert read(text).constants == {name: word}


def test_a_pack_as_its_standard_is_written():
    assert read('packs = ["API 610"]').packs == ("api610",)


@pytest.mark.parametrize(
    ("text", "offer"),
    [
        ('motor_power = "30 kW"', "motor_rating, input_power or shaft_power"),
        ('[suction]\nstatic_head = "2 m"', "flooded_head or lift under [suction]"),
        ('[suction]\nmin_liquid_level = "2 m"', "flooded_head or lift under [suction]"),
        ('npsh = "3 m"', "npsh_available or npsh_required"),
        ('inlet_pressure = "2 bar"', "suction_gauge_pressure or suction_absolute_pressure"),
        ('system_pressure = "3 barg"', "suction_gauge_pressure, discharge_gauge_pressure or"),
        ('bep = "80 %"', "bep_efficiency or bep_flow_ratio"),
        ("n = 2", "speed, stages or pump_count"),
        ('pressure_rating = "PN16"', "casing_pressure_rating or discharge_pipe_pressure_rating"),
        ('head_ft = "30 m"', "Take the unit out of one of them"),
        ('stages = "3 phase"', "stages"),
        ('rated_flow = "9 L/s"\nduty_flow = "8 L/s"', "[scenarios.normal]"),
    ],
)
def test_what_has_two_meanings_is_refused_with_the_choices(text, offer):
    (message,) = refusals(text)
    assert offer in message


def test_every_problem_of_a_file_is_told_at_once():
    assert len(refusals('packs = ["x"]\nmotor_power = "3 kW"\nhead = 3\nflwo = "3 L/s"')) == 4


def test_a_slurry_gets_one_sentence():
    (message,) = refusals('liquid = "Ore slurry"\nsolids_sg = 2.7\nd50 = "250 um"')
    assert message.startswith("Slurries are out of scope")


def test_a_liquid_named_as_a_slurry_opens_and_cannot_pass():
    properties = {"density": "1100 kg/m3", "vapour_pressure": "2 kPa"}
    assert checked(SUMP | properties | {"liquid": "brine"}).verdict == "pass"
    result = checked(SUMP | properties | {"liquid": "lime slurry"})
    assert result.verdict == "incomplete"
    assert str(result.notes[0]).startswith("Slurries are out of scope")


def test_a_slurry_in_a_table_gets_its_sentence(write):
    table = write("in.csv", "tag,liquid,flow [m3/h]\nP-1,lime slurry,60\n")
    assert "Slurries are out of scope" in pumpcheck.check(table).render()


def test_text_that_identifies_a_pump_keeps_its_case():
    case = read('item_no = "P-101a"\nmodel = "NK 65-200"\nclient = "McKay"\nrev = 2')
    assert case.identity == {
        "tag": "P-101a",
        "model": "NK 65-200",
        "client": "McKay",
        "revision": "2",
    }
    assert case.name == "P-101a"
    assert read('name = "Feed"\ntag = "P-1"').name == "Feed"


def test_text_that_identifies_a_pump_is_never_unchecked(cli, write):
    lines = [f'{name} = "{value}"' for name, value in SUMP.items()]
    plain = cli("check", write("a/P-1.toml", "\n".join(lines)))
    named = cli("check", write("b/x.toml", "\n".join([*lines, 'tag = "P-1"', 'model = "NK"'])))
    unchecked = re.compile("Not checked:.*")
    assert unchecked.findall(named.out) == unchecked.findall(plain.out)
    assert named.code == plain.code == 0


def test_a_mass_flow_is_judged_like_its_volume():
    motor = {"density": "1000 kg/m3", "efficiency": "75 %", "motor_rating": "4 kW"}
    # 60 t/h through 18 m at 75 % takes 3.92 kW, and 62 t/h takes 4.05 kW.
    for flow, status in (("60 t/h", "pass"), ("62 t/h", "fail")):
        assert statuses(checked(SUMP | motor | {"flow": flow}))["motor-overload"] == status


def mistyped(word, chance):
    at = chance.randrange(1, len(word))
    start, rest = word[:at], word[at + 1 :]
    return chance.choice([start + rest, start + word[at] * 2 + rest, start + "x" + rest])


def test_a_hint_stays_on_its_side_and_in_its_dimension():
    book, chance = load_rulebook([]), random.Random(11)
    sides = {"suction": ["suction", "inlet"], "discharge": ["discharge", "outlet", "delivery"]}
    other_side = {"suction": "discharge|outlet", "discharge": "suction|inlet|npsh"}
    numeric = [it for it in book.quantities.values() if it.is_numeric and it.unit.text]
    offered = 0
    for _ in range(3000):
        side = chance.choice(list(sides))
        ending = re.sub("suction_|discharge_|inlet_|outlet_", "", chance.choice(numeric).name)
        if re.search(other_side[side], ending):
            continue
        word = chance.choice(sides[side])
        key = chance.choice(
            [f"{word}_{mistyped(ending, chance)}", f"{mistyped(word, chance)}_{ending}"]
        )
        unit = chance.choice(numeric).unit
        for hint in one_slip_from(book, key, unit.text):
            offered += 1
            assert not re.search(other_side[side], hint), (key, hint)
            meant = [hint, *book.by_unit.get(hint, ())]
            assert unit.dimension in [book.quantities[it].unit.dimension for it in meant], key
    assert offered > 20
