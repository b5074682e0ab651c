"""Seeded properties of the solver."""

import random

import pytest
from pytest import approx
from random_pumps import random_pump
from support import checked, numbers, statuses, without

from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.solver.examples import example_equation, read_example, round_trips
from pumpcheck.solver.numeric import evaluate

RULEBOOK = load_rulebook()
EXACT = [it for it in RULEBOOK.relations.values() if it.kind == "exact" and not it.formulas.one_way]


@pytest.mark.parametrize("relation", EXACT, ids=lambda relation: relation.id)
def test_each_exact_relation_round_trips_in_every_direction(relation):
    chance = random.Random(relation.id)
    trips = 0
    for example in relation.examples * 4:
        values, facts = read_example(example, RULEBOOK)
        equation = example_equation(relation, facts, RULEBOOK)
        for name in sorted(equation.names):
            moved = values[name] * chance.uniform(0.9, 1.1)
            values[name] = moved if RULEBOOK.quantities[name].range.holds(moved) else values[name]
        values[relation.target] = float(evaluate(equation.formula_for(relation.target), values))
        if RULEBOOK.quantities[relation.target].range.holds(values[relation.target]):
            trips += 1
            assert [
                name for name in equation.names if not round_trips(equation, name, values)
            ] == []
    assert trips


@pytest.mark.parametrize("seed", range(12))
def test_order_of_keys_and_choice_of_units_change_nothing(seed):
    chance = random.Random(-seed)
    entries = list(random_pump(seed, units=chance).items())
    chance.shuffle(entries)
    plain, other = checked(random_pump(seed)), checked(dict(entries))
    assert list(other.quantities) == list(plain.quantities)
    assert numbers(other) == approx(numbers(plain), rel=1e-9)
    assert (other.verdict, statuses(other)) == (plain.verdict, statuses(plain))


@pytest.mark.parametrize("seed", range(10))
def test_taking_an_input_away_gives_no_pass_without_a_named_assumption(seed):
    pump = random_pump(seed)
    before = checked(pump)
    names = sorted(without(pump, "packs"))
    random.Random(seed).shuffle(names)
    for name in names:
        pump = without(pump, name)
        after = checked(pump)
        for id, check in after.checks.items():
            if check.status == "pass" and before.checks[id].status != "pass":
                assert name in check.assumes, (id, name)
        before = after
    assert before.verdict == "incomplete"
