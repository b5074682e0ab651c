import jsonschema
import pytest
from pytest import approx
from support import ROOT, SUMP, checked

from pumpcheck.output.formats.schemas import rule_schema
from pumpcheck.rulebook import load
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.sources import sources_in
from pumpcheck.solver.examples import run_examples
from pumpcheck.support.documents import read_document
from pumpcheck.support.errors import InputError

OWN = """
[quantities.sump_volume]
title = "Sump volume"
unit = "m3"

[quantities.holding_time]
title = "Holding time"
unit = "min"

[relations.holding-time]
exact = "holding_time = FORMULA"
source = "Site practice"
example = { sump_volume = "6 m3", flow = "60 m3/h", holding_time = "6 min" }

[checks.holding-time]
title = "Holding time"
require = "holding_time >= '5 min'"
why = "A small sump draws air."
source = "Site practice"
packs = ["suction"]
passes = { holding_time = "5 min" }
fails = { holding_time = "4 min" }
"""


def own_rules(write, formula="sump_volume / flow"):
    return write(
        "own.toml", OWN.replace('"holding_time = FORMULA"', repr(f"holding_time = {formula}"))
    )


def test_every_built_in_example_holds():
    outcomes = list(run_examples(load_rulebook()))
    assert len(outcomes) > 50
    assert [outcome for outcome in outcomes if outcome.faults] == []


def test_a_fault_in_a_built_in_relation_shows_beside_own_rules(write, monkeypatch):
    """Alone, built-in relations are parsed only when used. This is where all are verified."""
    assert "holding-time" in load_rulebook([own_rules(write)]).relations
    faulty = write("faulty.toml", OWN.replace("FORMULA", "sump_volume * flow"))
    built_in = [*load.built_in_sources(), *sources_in(read_document(faulty))]
    monkeypatch.setattr(load, "built_in_sources", lambda *_: built_in)
    with pytest.raises(InputError, match=r"relations\.holding-time"):
        load_rulebook([write("empty.toml", 'topic = "suction"')])


def test_every_built_in_file_meets_the_schema():
    validator = jsonschema.Draft202012Validator(rule_schema())
    for path in (ROOT / "rules").rglob("*.toml"):
        assert not list(validator.iter_errors(read_document(path).data)), path
    assert not validator.is_valid({"quantities": {"x": {"titel": "X"}}})


def test_a_user_adds_a_quantity_a_relation_and_a_check(write):
    rules = [own_rules(write)]
    check = checked(SUMP | {"sump_volume": "4 m3"}, rules=rules).checks["holding-time"]
    assert (check.status, check.value, check.unit) == ("fail", approx(4), "min")
    assert checked(SUMP, rules=rules).checks["holding-time"].needs == (("sump_volume",),)


def test_a_case_names_its_rules_relative_to_itself(write):
    own_rules(write)
    case = write(
        "pumps/a.toml", 'rules = ["../own.toml"]\nholding_time = "3 min"\nflow = "1 m3/min"'
    )
    assert checked(case).quantities["sump_volume"].value == approx(3)


def test_a_wrong_example_fails_the_rule_test(write, cli):
    done = cli("rules", "test", own_rules(write, "2 * sump_volume / flow"))
    assert done.code == 1
    assert "holding-time: holding_time comes out as 12 min, not 6 min" in done.out


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("sump_volume * flow", "must be a time"),
        ("sump_volume / flow + head", "dimensions disagree"),
        ("sump_volum / flow", "Did you mean sump_volume"),
        ("sump_volume / flow ^ 1", "**"),
        ("sump_volume /", "not a formula"),
        ("holding_time", "both sides"),
        ("sin(flow)", "an angle"),
        ("__import__('os').getcwd()", "takes 1"),
        ("open('x')", "not a function"),
        ("flow.__class__", "no column"),
        ("[x for x in flow]", "not allowed"),
        ("(lambda: 1)()", "not allowed"),
        ("'1 s' * 9**9**9", "limit of 100"),
        ("'1 s' * 9**99999", "limit of 100"),
        ("'1 s' * 1e999", "limit of 1e+100"),
        ("'1 s' + " * 400 + "'1 s'", "limit of 2000"),
        ("(" * 300 + "1" + ")" * 300, "limit of 30"),
        ("-" * 500 + "1", "limit of 30"),
        ("'1 s' if liquid > 2 else '2 s'", "where a number is needed"),
        ("'1 s' if pump_type == 'rma' else '2 s'", "Did you mean ram"),
    ],
    ids=lambda value: value[:30],
)
def test_a_broken_rule_is_named_with_its_file_and_cause(write, formula, cause):
    (error,) = checked(SUMP, rules=[own_rules(write, formula)]).errors
    assert "own.toml, line 10: relations.holding-time: " in error
    assert cause in error


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            OWN.replace("FORMULA", "sump_volume / flow").replace('packs = ["suction"]', ""),
            "never run",
        ),
        ('[quantities.flow]\ntitle = "Mine"', "already defined"),
        ('[quantities.x]\ntitle = "X"\nrange = "1 to 2"', "must look like"),
        ('[relations.x]\nexact = "head = stage_head"', "source: this key is required"),
        ('[packs.x]\ntitle = "X"\nchecks = ["nps"]', "Did you mean npsh"),
        ("for_each = 3", "list of up to"),
        (
            "[definitions]\nd0 = 'flow'\n"
            + "".join(f"d{i + 1} = 'd{i} * d{i} + d{i} * d{i}'\n" for i in range(40)),
            "limit of 3000",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_other_faults_of_a_rule_file(write, text, cause):
    assert cause in " ".join(checked(SUMP, rules=[write("own.toml", text)]).errors)


def test_names_that_sympy_has_a_meaning_for_are_plain_names(write):
    quantities = "".join(f'[quantities.{name}]\ntitle = "X"\n' for name in ("beta", "gamma", "e"))
    relation = '[relations.x]\nexact = "gamma = beta * e"\nsource = "None"\nexample = {}'
    rules = [write("own.toml", quantities + relation)]
    assert checked({"gamma": 6, "e": 2}, rules=rules).quantities["beta"].value == 3
