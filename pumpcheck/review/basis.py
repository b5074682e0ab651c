"""What a verdict rests on, in a form that comments, key order and units do not change."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Function
from pumpcheck.rulebook.nodes import Measure, Node, Ref
from pumpcheck.rulebook.series import Catalogue, Series
from pumpcheck.rulebook.values import show_words
from pumpcheck.solver.plan import Plan

# Each fact by a label such as "input flow" or "rule npsh-from-levels". Sign-off files store these.
Basis: TypeAlias = dict[str, Any]

# Enough to catch any real change, and few enough to hide the rounding of a unit conversion.
DIGITS = 10


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def digests(case: CaseResult) -> tuple[str, str]:
    """Of the inputs, and of the rules used."""
    return digest(input_basis(case)), digest(rule_basis(case.working.plan))


def input_basis(case: CaseResult) -> Basis:
    stated = case.working.case
    basis: Basis = {"packs": sorted(case.packs)}
    for name, given in stated.inputs.items():
        if isinstance(given.value, Series):
            basis[f"input {name}"] = _points(given.value)
        elif isinstance(given.value, float):
            unit = stated.rulebook.quantities[name].unit
            basis[f"input {name}"] = _rounded(unit.from_si(given.value))
            if given.spread:
                basis[f"uncertainty of {name}"] = _rounded(given.spread / unit.factor)
        else:
            basis[f"input {name}"] = "?" if given.value is None else show_words(given.value)
    # A check that does not apply is left out, so that a new one does not stale every signature.
    applicable = [check for check in case.checks.values() if check.status != "not_applicable"]
    basis |= {f"severity of {check.id}": check.severity for check in applicable}
    for waiver in sorted(stated.waivers, key=repr):
        terms = [" ".join(waiver.reason.split()), waiver.approved_by, str(waiver.expires or "")]
        basis.setdefault(f"waiver of {waiver.check}", []).append(terms)
    return basis


def curves_of(case: CaseResult) -> dict[str, list[list[float]]]:
    """The points of each column of each curve, in SI."""
    inputs = case.working.case.constants.items()
    return {name: _points(value) for name, value in inputs if isinstance(value, Series)}


def rule_basis(plan: Plan | None) -> Basis:
    """The formulas behind the checks, as they applied here. Their prose is no part of it."""
    if plan is None:
        return {}
    items = [item for item in plan.agenda.checks if item.applies is not nodes.FALSE]
    names = {name for item in items for name in item.names}
    basis = {f"check {it.check.id}": [_shape(it.require), _shape(it.applies)] for it in items}
    for equation in plan.equations_behind(names):
        relation = equation.relation
        sides = (relation.left, equation.right, equation.guard)
        basis[f"rule {relation.id}"] = [relation.kind, *map(_shape, sides)]
    assumed = {name: plan.setup.choices.get(name) for name in plan.assumptions(names)}
    basis |= {f"default {name}": [value] for name, value in assumed.items() if value}
    return {label: digest(shape)[:16] for label, shape in basis.items()}


def _shape(node: Node) -> object:
    if node.args:
        return [nodes.operator(node), *map(_shape, node.args)]
    if isinstance(node, Measure):
        return _rounded(node.content[0])
    if isinstance(node, Ref):
        return [node.label, _content(node.content)]
    return _rounded(float(node)) if nodes.is_number(node) else str(node)


def _content(content: object) -> object:
    if isinstance(content, Function):
        units = [unit.text for unit in (*content.arguments.values(), content.unit)]
        return [units, _shape(content.formula), _shape(content.valid)]
    if isinstance(content, Series):
        return [content.method, _points(content)]
    if isinstance(content, Catalogue):
        return {word: _rounded(value) for word, value in content.values.items()}
    return None


def _points(series: Series) -> list[list[float]]:
    return [[_rounded(x), _rounded(y)] for x, y in zip(series.keys, series.values, strict=True)]


def _rounded(value: float) -> float:
    return float(f"{round(value, 18):.{DIGITS}g}") if abs(value) > 1e-12 else 0.0


def changes_between(signed: Mapping[str, Any], present: Mapping[str, Any]) -> list[str]:
    changes = []
    for label in sorted(signed.keys() | present.keys()):
        old, new = signed.get(label), present.get(label)
        if old is None or new is None:
            changes.append(f"{label} was {'added' if old is None else 'removed'}")
        elif not _is_same(old, new):
            is_readable = not isinstance(new, list) and not label.startswith(
                ("rule", "check", "default")
            )
            changes.append(f"{label} changed" + (f" from {old} to {new}" if is_readable else ""))
    return changes


def _is_same(old: object, new: object) -> bool:
    """Two spellings of one value may fall on either side of the last digit kept."""
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_is_same, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return bool(np.isclose(old, new, rtol=2 * 10.0 ** (1 - DIGITS), atol=0))
    return old == new
