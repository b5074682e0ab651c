"""Running the examples that stand beside the rules."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pumpcheck.inputs.case import Case, Given
from pumpcheck.inputs.entries import EntryReader
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Check, Relation, Rulebook
from pumpcheck.rulebook.schema import Example
from pumpcheck.solver.equation import Equation, equation_for
from pumpcheck.solver.facts import Facts, Setup, partially_evaluate
from pumpcheck.solver.liquids import is_installed
from pumpcheck.solver.numeric import evaluate
from pumpcheck.solver.residuals import TornBlock
from pumpcheck.solver.roots import find_roots
from pumpcheck.solver.steps import Step
from pumpcheck.support.documents import Document
from pumpcheck.support.errors import InputError, Place, listed, refuse
from pumpcheck.units.showing import show

ROUND_TRIP = 1e-6


@dataclass(frozen=True)
class ExampleResult:
    rule: str
    place: Place
    faults: tuple[str, ...]
    skipped: bool = False


def run_examples(rulebook: Rulebook) -> Iterator[ExampleResult]:
    for (section, id), place in rulebook.places.items():
        if section == "relations":
            relation = rulebook.relations[id]
            if _needs_extra(relation):
                yield ExampleResult(id, place(), (), skipped=True)
            else:
                trials = [_relation_faults(relation, it, rulebook) for it in relation.examples]
                yield ExampleResult(id, place(), _gathered(trials))
        elif section != "notes":
            check = getattr(rulebook, section)[id]
            trials = [_check_faults(check, outcome, rulebook) for outcome in ("passes", "fails")]
            yield ExampleResult(id, place(), _gathered(trials))


def _needs_extra(relation: Relation) -> bool:
    operators = map(nodes.operator, nodes.walk(relation.formulas.right))
    return "liquid_property" in operators and not is_installed()


def _gathered(trials: list[Iterator[str]]) -> tuple[str, ...]:
    faults: list[str] = []
    for trial in trials:
        try:
            faults += trial
        except InputError as error:
            faults += [problem.message for problem in error.problems]
    return tuple(faults)


def read_example(example: Example, rulebook: Rulebook) -> tuple[dict[str, Any], Facts]:
    """An example's values, over the constant defaults."""
    reader = EntryReader(rulebook, Document({}), Path())
    inputs = reader.read(example)
    for readings in [given.readings for given in inputs.values() if given.readings]:
        place = inputs.pop(readings.name).place
        inputs |= {name: Given(it, "", place) for name, it in readings.joined_up(rulebook).items()}
    case = Case("", "", rulebook, inputs)
    if reader.problems:
        raise InputError(*reader.problems)
    if case.highs:
        raise refuse(f"{listed(case.highs)}: an example takes one value, and not a range.")
    setup = Setup.of(rulebook, case.numbers, case.constants)
    defaults = {
        name: it.default for name, it in rulebook.quantities.items() if it.default is not None
    }
    given = setup.with_twins(setup.given)
    return defaults | case.numbers | case.constants, Facts(setup.choices, given, known=given)


def example_equation(relation: Relation, facts: Facts, rulebook: Rulebook) -> Equation:
    """An example tests the formula, whether or not `when` would let the relation run."""
    equation = equation_for(relation.applying(nodes.TRUE), facts, rulebook)
    assert equation is not None
    return equation


def _require_values(names: set[str] | frozenset[str], values: dict[str, Any]) -> None:
    if missing := sorted(names - values.keys()):
        raise refuse(f"the example lacks {listed(missing)}.")


def _relation_faults(relation: Relation, example: Example, rulebook: Rulebook) -> Iterator[str]:
    values, facts = read_example(example, rulebook)
    equation = example_equation(relation, facts, rulebook)
    _require_values(equation.reads, values)
    target, unit = relation.target, rulebook.quantities[relation.target].shown_in
    found = float(evaluate(equation.formula_for(target), values))
    if not np.isclose(found, values[target], rtol=relation.example_within, atol=1e-12):
        yield f"{target} comes out as {show(found, unit, 6)}, not {show(values[target], unit, 6)}."
    elif relation.kind == "exact" and not relation.formulas.one_way:
        values[target] = found
        for name in sorted(equation.names - {target}):
            if not round_trips(equation, name, values):
                yield f"solved for {name}, it does not give back the example's value."


def round_trips(equation: Equation, name: str, values: dict[str, Any]) -> bool:
    """Whether solving for `name` finds its value again, if only as one of two roots."""
    others = {key: value for key, value in values.items() if key != name}
    if (formula := equation.formula_for(name)) is not None:
        found = [evaluate(formula, others)]
    else:
        roots = find_roots(TornBlock(Step((), (name,), (equation,)), others), np.arange(1), 0.0)
        found = [roots.tears[0][0], roots.other[0]]
    return bool(np.isclose(found, values[name], rtol=ROUND_TRIP, atol=1e-9).any())


def _check_faults(check: Check, outcome: str, rulebook: Rulebook) -> Iterator[str]:
    example = dict(getattr(check, outcome))
    counts = {key: np.float64(example.pop(key)) for key in list(example) if _is_count(key, example)}
    values, facts = read_example(example, rulebook)
    require = nodes.with_known_sources(partially_evaluate(check.require, facts).node, values.keys())
    counted = {key.removeprefix("solutions(").removesuffix(")") for key in counts}
    _require_values(set(nodes.names_in(require)) - counted, values)
    if evaluate(require, values | counts) != (outcome == "passes"):
        yield f"the example under `{outcome}` does not give that result."


def _is_count(key: str, example: Example) -> bool:
    return key.startswith("solutions(") and isinstance(example[key], int)
