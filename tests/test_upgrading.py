"""Files that the first release made, under built-in rules that have grown and changed since."""

import json
import shutil
from dataclasses import dataclass, replace

import pytest
from support import ROOT, SUMP, as_toml, checked, notes, statuses

import pumpcheck
from pumpcheck.compat import first_release
from pumpcheck.inputs import case_file
from pumpcheck.inputs.case import Given
from pumpcheck.review.signing.basis import input_basis
from pumpcheck.rulebook import fingerprints, load, nodes, shadowing
from pumpcheck.rulebook.renaming import rename_built_ins
from pumpcheck.rulebook.sources import sources_in
from pumpcheck.support.documents import read_document

STORED = ROOT / "tests" / "stored" / "first-release"
NOTE = "The built-in rules have changed"

# Stands for what a later release builds in.
LATER = """
topic = "later"
[topics.later]
[quantities.later_factor]
title = "Later factor"
range = "[1, 2]"
default = 1.25
aliases = ["later alias"]
[quantities.later_time]
title = "Later time"
unit = "s"
[quantities.later_model]
title = "Later model"
type = "text"
[quantities.limit_later]
title = "Later limit"
default = 1.5
[ambiguous.later_either]
options = ["later_factor", "later_time"]
why = "Say which."
[curves.later_curve]
title = "Later curve"
along = "flow"
columns = ["head", "later_factor"]
[tables.later_table]
lookup = "linear"
columns = ["key", "later_factor"]
rows = [[0, 0], [10, 10]]
source = "None"
[functions.later_function]
arguments = { x = "" }
formula = "x / 2"
source = "None"
[definitions]
later_twice = "2 * later_table.later_factor(later_factor)"
[checks.later-check]
title = "later_factor"
require = "later_function(later_twice) * (1 if flow > '0 L/s' else 0) <= limit_later"
applies = "running('later-pack') and (used('default-later-factor') or given(later_factor))"
why = "Why not."
source = "None"
advice = [{ text = "The later_factor is {later_factor}." }]
passes = { later_factor = 1 }
fails = { later_factor = 2 }
[checks.later-warning]
title = "A warning that every pump fails"
require = "flow < '1 L/min'"
severity = "warning"
why = "Why not."
source = "None"
packs = ["suction", "later-pack"]
passes = { flow = "0.5 L/min" }
fails = { flow = "2 L/min" }
[packs.later-pack]
title = "Later pack"
checks = ["later-check"]
limits = { limit_later = 1.3 }
"""
QUANTITY = '[quantities.{}]\ntitle = "Ours"\nunit = "m"\ndefault = "7 m"\n'
OWN_FILES = [
    *map(QUANTITY.format, ["later_factor", "later_alias", "later_twice", "later_either"]),
    *map(QUANTITY.format, ["limit_later", "later_curve_points"]),
    QUANTITY.format("later_factor") + QUANTITY.format("builtin_later_factor"),
    QUANTITY.format("ours") + 'aliases = ["Later factor", "later alias"]',
    '[definitions]\nlater_factor = "3"\nlater_twice = "4"',
    '[ambiguous.later_factor]\noptions = ["flow", "head"]\nwhy = "x"',
    '[functions.later_function]\narguments = { x = "" }\nformula = "9 * x"\nsource = "x"',
    '[tables.later_table]\nlookup = "exact"\ncolumns = ["a", "b"]\nrows = [[1, 2]]\nsource = "x"',
    '[curves.later_curve]\ntitle = "x"\nalong = "flow"\ncolumns = ["head"]',
    '[packs.later-pack]\ntitle = "x"\nnamed_only = true\n[topics.later]',
    '[relations.default-later-factor]\ndefault = "stages = 1"\nsource = "x"\nexample = {}',
    '[relations.later-pack-limit-later]\ndefault = "stages = 1"\nsource = "x"\nexample = {}',
]


@pytest.fixture
def upgrade(monkeypatch, write):
    def forget():
        load._loaded.clear()
        fingerprints.built_in_digest.cache_clear()

    def upgrade():
        later = sources_in(read_document(write("built-in/later.toml", LATER)))
        sources = [*load.built_in_sources(), *later]
        for module in (load, fingerprints):
            monkeypatch.setattr(module, "built_in_sources", lambda *_: sources)
        forget()

    yield upgrade
    forget()


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path / "stored")


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def test_stored_own_names_mean_what_they_meant():
    result = checked(STORED / "own-names.toml")
    (saved,) = json.loads((STORED / "own-names.result.json").read_text())["cases"]
    for name in ("service_factor", "motor_load", "missing", "log_pages", "test_points"):
        value = result.quantities[name].value
        assert value == pytest.approx(saved["quantities"][name]["value"])
    check = result.checks["can-start"]
    assert (result.verdict, check.pack, check.limit) == ("pass", "practice", 3000)


@pytest.mark.parametrize("own", OWN_FILES)
def test_a_built_in_rule_keeps_its_meaning_beside_own_names(upgrade, write, own):
    upgrade()
    check = checked(SUMP, rules=[write("own.toml", own)]).checks["later-check"]
    assert (check.status, check.value, check.limit) == ("pass", 1.25, 1.3)


def test_both_quantities_of_one_name_can_be_given(upgrade, write):
    upgrade()
    rules = [write("own.toml", QUANTITY.format("later_factor"))]
    result = checked(SUMP | {"later_factor": "3 m", "builtin_later_factor": 1.4}, rules=rules)
    check = result.checks["later-check"]
    assert (result.quantities["later_factor"].value, check.status) == (3, "fail")
    assert str(check.advice[0]) == "The later_factor is 1.4."


def test_an_own_check_takes_the_id_and_the_built_in_one_still_runs(upgrade, write):
    upgrade()
    own = LATER[LATER.index("[checks.later-warning]") : LATER.index("[packs")]
    rules = [write("own.toml", own.replace("later-warning", "later-check"))]
    result = checked(SUMP | {"severity": {"later-check": "error"}}, rules=rules)
    assert (result.verdict, statuses(result)["builtin-later-check"]) == ("fail", "pass")


def test_a_name_of_the_first_release_cannot_be_taken(write):
    with pytest.raises(pumpcheck.InputError, match="already defined"):
        load.load_rulebook([write("own.toml", QUANTITY.format("head"))])


def test_every_built_in_name_can_be_moved(monkeypatch):
    """A key of the schema whose names the renaming does not follow would not load."""
    usual = load.load_rulebook()  # before the patches, because it is kept for later tests
    nothing = replace(first_release.first_release(), names={})
    monkeypatch.setattr(shadowing, "first_release", lambda: nothing)
    moved, own = rename_built_ins(load.built_in_sources(), load.built_in_sources())
    monkeypatch.setattr(load, "rename_built_ins", lambda *_: (moved, replace(own, files=())))
    book = load._Loader(moved, []).load()
    for section in shadowing.SECTIONS:
        names = getattr(book, section)
        assert len(names) == len(getattr(usual, section))
        assert all("builtin" in name for name in names)


def test_a_newer_setting_gives_way(monkeypatch, write):
    for module in (load, case_file):
        monkeypatch.setattr(module, "RESERVED", load.RESERVED | {"later", "diary"})
    rules = [write("own.toml", QUANTITY.format("later") + QUANTITY.format("diary_shelf"))]
    values = checked(SUMP | {"later": "1 m", "diary": {"shelf": "2 m"}}, rules=rules).quantities
    assert (values["later"].value, values["diary_shelf"].value) == (1, 2)


def test_the_stored_register_passes_with_its_columns_carried_through(cli, tmp_path):
    done = cli("check", STORED / "register.csv", "-o", tmp_path / "out.csv")
    assert done.code == 0, done.err
    assert "weekly,08:00,B,3,heavy" in (tmp_path / "out.csv").read_text("utf-8")


def table(write, header, cells):
    rows = [[*SUMP, header], *([*SUMP.values(), cell] for cell in cells)]
    return write("pumps.csv", "".join(",".join(row) + "\n" for row in rows))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Later factor", ["weekly", "daily", "1"]),
        ("Later factor [m]", ["1", "1"]),
        ("Later factors", ["a", "b"]),
        ("Later time", ["08:00", "09:30"]),
        ("Later time", ["8", "9"]),
        ("Later model", ["x" * 300]),
        ("Later models", ["A", "B"]),
        ("Later either", ["1", "2"]),
    ],
)
def test_a_column_that_holds_something_else_stays_unused(upgrade, write, cli, header, cells):
    upgrade()
    done = cli("check", table(write, header, cells))
    assert (done.code, f"Columns not used: {header}" in done.out) == (0, True)


def test_a_column_that_reads_as_the_newer_quantity_is_read(upgrade, write, cli):
    upgrade()
    cases = pumpcheck.check(table(write, "Later factor", ["1.1", "1.9", "high", ""])).cases
    assert [case.verdict for case in cases] == ["pass", "fail", "invalid", "pass"]
    done = cli("check", table(write, "Later facter", ["1.1", "1.9"]))
    assert (done.code, "looks like later_factor" in done.err) == (2, True)


@pytest.mark.parametrize("name", ["own-names", "station"])
def test_a_stored_signature_stands_and_says_so(upgrade, name):
    upgrade()
    for result in pumpcheck.check(STORED / f"{name}.toml", require_signoff=True).cases:
        assert (result.signatures[0].changes, result.verdict) == ((), "pass")
        assert NOTE in notes(result)


@pytest.mark.parametrize("is_signed_anew", [False, True])
@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("station.toml", '"20 m"', '"21 m"'),
        ("station.toml", "30 degC", "31 degC"),
        ("station.toml", "speed =", 'packs = ["suction"]\nspeed ='),
        ("station.toml", "speed =", 'severity.npsh = "warning"\nspeed ='),
        ("station.toml", "speed =", 'severity.later-check = "warning"\nspeed ='),
        ("own-names.toml", 'packs = ["practice"]', ""),
        ("own-names.toml", 'severity = { temperature-rise = "error" }', ""),
        ("own-names.rules.toml", "'3 kW'", "'4 kW'"),
        ("own-names.rules.toml", "2 * service_factor", "3 * service_factor"),
        ("own-names.rules.toml", "power * service_factor", "power * service_factor / 2"),
        ("own-names.rules.toml", ', "motor-overload"', ""),
        ("own-names.rules.toml", '"motor-overload"', '"motor-overload", "motor-allowance"'),
        ("own-names.rules.toml", 'include = ["suction"]', ""),
        ("own-names.rules.toml", '"1.5 m"', '"1.2 m"'),
        ("own-names.rules.toml", "limits =", 'severity.npsh = "warning"\nlimits ='),
    ],
)
def test_a_users_change_is_stale_across_releases(
    upgrade, stored, cli, file, old, new, is_signed_anew
):
    case = stored / f"{file.partition('.')[0]}.toml"
    if is_signed_anew:
        assert cli("sign", case, "--by", "Second reviewer").code == 0
        assert pumpcheck.check(case).cases[0].signatures[-1].valid
    upgrade()
    assert pumpcheck.check(case).cases[0].signatures[-1].valid
    edit(stored / file, old, new)
    (*_, signature) = pumpcheck.check(case).cases[0].signatures
    assert signature.changes not in [(), ("the case no longer passes",)]


def test_no_signature_stands_on_a_case_that_no_longer_passes(upgrade, write, cli):
    waiver = 'waivers = [{ check = "npsh", reason = "x", approved_by = "y", expires = 2999-01-01 }]'
    failing = SUMP | {"npsh_required": "7 m"}
    case = write("pump.toml", as_toml(failing) + waiver)
    assert cli("sign", case, "--by", "Lead engineer").code == 0
    upgrade()
    assert checked(case, strict=True).signatures[0].valid
    done = cli("check", case, "--as-of", "2999-01-02", "--format", "json")
    (signature,) = json.loads(done.out)["cases"][0]["signatures"]
    assert signature["changes"] == ["the case no longer passes"]


def test_a_new_field_of_an_input_counts_only_when_it_is_set():
    @dataclass(frozen=True)
    class Wider(Given):
        span: tuple[float, ...] = ()

    result = checked(SUMP)
    case = result.calculation.case

    def basis_with(**more):
        wider = case.overridden_by({"flow": Wider(**vars(case.inputs["flow"]), **more)})
        return input_basis(replace(result, calculation=replace(result.calculation, case=wider)))

    assert basis_with() == input_basis(result) != basis_with(span=(1.0, 2.0))


@pytest.mark.parametrize("name", ["own-names.toml", "station.toml", "register.csv"])
def test_a_stored_result_is_not_worse(upgrade, cli, name):
    upgrade()
    done = cli("diff", (STORED / name).with_suffix(".result.json"), STORED / name)
    assert (done.code, "later-warning" in done.out) == (0, True), done.out


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("own-names.toml", '"3 m"', '"4.6 m"'),
        ("own-names.toml", '"2.8 m"', '"7 m"'),
        ("own-names.toml", '["practice"]', '["suction"]'),
        ("own-names.rules.toml", "missing <= 1", "missing <= 0"),
    ],
)
def test_a_real_worsening_since_a_stored_result_is_worse(stored, cli, file, old, new):
    edit(stored / file, old, new)
    assert cli("diff", stored / "own-names.result.json", stored / "own-names.toml").code == 1


def test_an_own_definition_of_pi_does_not_reach_the_built_in_rules(write):
    book = load.load_rulebook([write("own.toml", '[definitions]\npi = "3"')])
    sources = [replace(source) for source in load.built_in_sources()]
    own = list(sources_in(read_document(write("own.toml", '[definitions]\npi = "3"'))))
    afresh = load._Loader(sources, own).load()

    def with_pi(it):
        formulas = {id: rule.formulas.right for id, rule in it.relations.items()}
        return {id for id, formula in formulas.items() if nodes.PI in list(nodes.walk(formula))}

    assert with_pi(afresh) == with_pi(book) == with_pi(load.load_rulebook()) != set()
