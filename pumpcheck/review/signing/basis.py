"""What a verdict rests on, in a form that comments, key order and units do not change."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import MISSING, fields
from typing import Any, TypeAlias

import numpy as np

from pumpcheck.compat.second_signatures import IDENTITY, SMALLER_IMPELLERS
from pumpcheck.inputs.case import Case, Given
from pumpcheck.inputs.names import Names
from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.fingerprints import digest, fingerprints
from pumpcheck.rulebook.model import Function
from pumpcheck.rulebook.nodes import Measure, Node, Ref
from pumpcheck.rulebook.series import Catalogue, Series
from pumpcheck.rulebook.values import show_words
from pumpcheck.solver.equation import Equation
from pumpcheck.solver.plan import Plan, make_plan

# Each fact by a label such as "input flow" or "rule npsh-from-levels". Sign-off files store these.
Basis: TypeAlias = dict[str, Any]

# Enough to catch any real change, and few enough to hide the rounding of a unit conversion.
DIGITS = 10

BUILT_IN = "built-in rules"
# The labels of what the built-in rules have a say in. All else is the case's own.
SHARED_LABELS = ("packs", "severity of ", "check ", "rule ", "default ", BUILT_IN)
# The fields of an input that have a label of their own, or only say how it was written.
PLAIN_FIELDS = ("value", "spread", "typed", "place", "unit", "high")


def is_own_fact(label: str) -> bool:
    return not label.startswith(SHARED_LABELS)


def digests(case: CaseResult) -> tuple[str, str]:
    """Of the inputs, and of the rules used."""
    return digest(input_basis(case)), digest(rule_basis(case.calculation.plan))


def input_basis(case: CaseResult) -> Basis:
    """What the user stated, and the packs and severities that came of it."""
    # A check that does not apply is left out, so that a new one does not stale every signature.
    applicable = [check for check in case.checks.values() if check.status != "not_applicable"]
    basis: Basis = {"packs": sorted(case.packs)}
    basis |= {f"severity of {check.id}": check.severity for check in applicable}
    return basis | facts_of(case)


def facts_of(case: CaseResult) -> Basis:
    """The one list of a case's facts. A signature records it, and `diff` compares it."""
    stated, details = case.calculation.case, case.calculation.details
    readings = {f"input {name}": points for name, points in _readings(stated).items()}
    return readings | dict(details.signed_facts()) | stated_facts(details.signed_case(stated))


def facts_beside_values(case: CaseResult) -> Basis:
    """Those that a result does not show as a quantity, a range or a curve."""
    shown = ("input ", "high end of input ", IDENTITY)
    facts = facts_of(case).items()
    return {label: it for label, it in facts if is_own_fact(label) and not label.startswith(shown)}


def stated_facts(stated: Case) -> Basis:
    """The inputs, the waivers, and what says which pump and which revision this is."""
    names = Names.of(stated.rulebook)
    signed = (names.tag, names.manufacturer, names.model, names.serial_number, names.revision)
    basis: Basis = {IDENTITY + it: stated.identity[it] for it in signed if it in stated.identity}
    inputs = _recorded_inputs(stated)
    for name, given in inputs.items():
        if isinstance(given.value, Series):
            basis[f"input {name}"] = _points(given.value)
            if smaller := [[_rounded(ratio), _points(it)] for ratio, it in given.value.smaller]:
                basis[SMALLER_IMPELLERS + name] = [digest(smaller)[:16]]
        elif isinstance(given.value, float):
            unit = stated.rulebook.quantities[name].unit
            basis[f"input {name}"] = _rounded(unit.from_si(given.value))
            if given.high is not None:
                basis[f"high end of input {name}"] = _rounded(unit.from_si(given.high))
            if given.spread:
                basis[f"uncertainty of {name}"] = _rounded(given.spread / unit.factor)
        else:
            basis[f"input {name}"] = "?" if given.value is None else show_words(given.value)
        basis |= {f"{key} of input {name}": it for key, it in _further_fields(given).items()}
    for waiver in sorted(stated.waivers, key=repr):
        terms = [" ".join(waiver.reason.split()), waiver.approved_by, str(waiver.expires or "")]
        basis.setdefault(f"waiver of {waiver.check}", []).append(terms)
    return basis


def _further_fields(given: Given) -> dict[str, Any]:
    """Whatever else an input states. At its default, a new field changes no signature."""
    stated = {}
    for field in fields(given):
        value = getattr(given, field.name)
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if field.compare and field.name not in PLAIN_FIELDS and value != default:
            stated[field.name] = _plain(value)
    return stated


def _plain(value: object) -> object:
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return _rounded(value) if isinstance(value, float) else str(value)


def own_basis(case: Case) -> Basis:
    """The case's settings and rule files as the user wrote them, whatever came of them."""
    basis: Basis = {"own packs": sorted({"auto"} if case.packs is None else set(case.packs))}
    basis |= {f"own severity of {id}": severity for id, severity in case.severity.items()}
    return basis | {f"own {key}": [it] for key, it in fingerprints(case.rulebook.own.files).items()}


def curves_of(case: CaseResult) -> dict[str, list[list[float]]]:
    """The points of each column of each curve, in SI."""
    inputs = _recorded_inputs(case.calculation.case).items()
    curves = {name: _points(it.value) for name, it in inputs if isinstance(it.value, Series)}
    return curves | _readings(case.calculation.case)


def _readings(case: Case) -> dict[str, list[list[float]]]:
    """A test's inputs are its readings as they were taken, and not what is fitted to them."""
    if case.readings is None:
        return {}
    columns = case.readings.points(case.rulebook.curves[case.readings.name].along)
    return {name: [list(map(_rounded, it)) for it in points] for name, points in columns.items()}


def _recorded_inputs(case: Case) -> dict[str, Given]:
    """A curve's implied efficiency adds nothing to its other columns, and older records lack it."""
    implied = f".{Names.of(case.rulebook).implied_efficiency}"
    return {name: given for name, given in case.stated_inputs.items() if not name.endswith(implied)}


def rule_basis(plan: Plan | None, checks: Collection[str] | None = None) -> Basis:
    """The formulas behind the checks, as they applied here. Their prose is no part of it."""
    if plan is None:
        return {}
    items = [item for item in plan.checklist.checks if item.applies is not nodes.FALSE]
    items = [item for item in items if checks is None or item.check.id in checks]
    names = {name for item in items for name in item.names}
    basis = {
        f"check {it.check.id}": [formula_shape(it.require), formula_shape(it.applies)]
        for it in items
    }
    assumed = {name: plan.setup.choices.get(name) for name in plan.assumptions(names)}
    moves = [move for item in items for move in item.moves]
    moves += [state.move for state in plan.checklist.states if checks is None]
    elsewhere: Basis = {}
    for move in moves:
        there = rule_basis(make_plan(move.setup))
        elsewhere |= {f"{label} at {move.point.id}": it for label, it in there.items()}
    own = digested(basis) | equation_basis(plan.equations_behind(names), assumed)
    return own | {label: it for label, it in elsewhere.items() if it not in own.values()}


def equation_basis(equations: Iterable[Equation], assumed: Mapping[str, object]) -> Basis:
    """The equations and defaults, in the form in which a signature records them."""
    basis: Basis = {}
    for equation in equations:
        relation = equation.relation
        sides = (relation.formulas.left, equation.right, equation.guard)
        basis[f"rule {relation.id}"] = [relation.kind, *map(formula_shape, sides)]
    basis |= {f"default {name}": [value] for name, value in assumed.items() if value}
    return digested(basis)


def digested(shapes: Basis) -> Basis:
    """Each entry as a short digest."""
    return {label: digest(shape)[:16] for label, shape in shapes.items()}


def formula_shape(node: Node) -> object:
    """A formula as plain data, which its spacing and its units do not change."""
    if node.args:
        return [nodes.operator(node), *map(formula_shape, node.args)]
    if isinstance(node, Measure):
        return _rounded(node.content[0])
    if isinstance(node, Ref):
        return [node.label, _content(node.content)]
    return _rounded(float(node)) if nodes.is_number(node) else str(node)


def _content(content: object) -> object:
    if isinstance(content, Function):
        units = [unit.text for unit in (*content.arguments.values(), content.unit)]
        return [units, formula_shape(content.formula), formula_shape(content.valid)]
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
    """In words, what differs between the signed basis and the present one."""
    changes = []
    for label in sorted(signed.keys() | present.keys()):
        old, new = signed.get(label), present.get(label)
        if old is None or new is None:
            changes.append(f"{label} was {'added' if old is None else 'removed'}")
        elif not _is_same(old, new):
            is_digest = label.startswith(("rule", "check", "default"))
            is_readable = not is_digest and not isinstance(new, list)
            units = " (in SI units)" if isinstance(new, float) else ""
            values = f" from {old} to {new}{units}" if is_readable else ""
            changes.append(f"{label} changed{values}")
    return changes


def _is_same(old: object, new: object) -> bool:
    """Two spellings of one value may fall on either side of the last digit kept."""
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_is_same, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return bool(np.isclose(old, new, rtol=2 * 10.0 ** (1 - DIGITS), atol=0))
    return old == new
