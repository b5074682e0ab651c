"""Signatures of the first release, which did not record what was the case's own.

They list the packs that ran, and every severity and rule. With what that release had built in,
it can be worked out which of those the user had chosen.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pumpcheck.compat.first_release import PackOutline, first_release
from pumpcheck.review.model import CaseResult
from pumpcheck.review.signing.basis import (
    Basis,
    changes_between,
    equation_basis,
    input_basis,
    is_own_fact,
    rule_basis,
)
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.parse import Scope, parse
from pumpcheck.rulebook.schema import PackSpec, Severity
from pumpcheck.solver.facts import is_triggered
from pumpcheck.solver.plan import Plan

SECTION_OF = {"check": "checks", "rule": "relations", "default": "quantities"}


def own_changes(signed: Basis, results: Sequence[CaseResult], present: Basis) -> list[str]:
    """What the user has changed since, in the base case or else in a scenario."""
    facts = [
        {label: it for label, it in basis.items() if is_own_fact(label) and label[:4] != "own "}
        for basis in (signed, present)
    ]
    changes = changes_between(*facts)
    for result in results:
        if changes or result.calculation.plan is None:
            break
        then, plan = _in_scenario(signed, result.calculation.case.scenario), result.calculation.plan
        # A newer estimate may make a quantity known that was not, and so pull a trigger.
        estimated = {name for name, origin in plan.origins.items() if origin == "estimated"}
        known = (plan.obtainable, plan.obtainable - estimated)
        if then.get("packs", []) not in [_packs_then(plan, it) for it in known]:
            changes.append("packs changed")
        else:
            changes += _rule_changes(then, plan)
            changes += _membership_changes(then, result)
            changes += _severity_changes(then, result)
    return list(dict.fromkeys(changes))


def _in_scenario(signed: Basis, scenario: str) -> Basis:
    basis = {label: it for label, it in signed.items() if " in scenario " not in label}
    ending = f" in scenario {scenario}"
    basis |= {it.removesuffix(ending): signed[it] for it in signed if it.endswith(ending)}
    return {label: value for label, value in basis.items() if value != "not used"}


def _packs_then(plan: Plan, known: frozenset[str]) -> list[str]:
    """The packs that the first release would have run for this case."""
    book, named = plan.setup.rulebook, plan.setup.packs
    packs = set(named or ()) - {"auto"}
    if named is None or "auto" in named:
        scope = Scope(book.quantities, curves=book.curve_units)
        triggers = {id: parse(it.trigger, scope) for id, it in first_release().packs.items()}
        triggers |= {id: book.packs[id].trigger for id in _own_packs(book)}
        facts = replace(plan.facts, known=known)
        packs |= {id for id, trigger in triggers.items() if is_triggered(trigger, facts)}
    return sorted(packs)


def _own_packs(book: Rulebook) -> dict[str, PackSpec]:
    return {id: pack for file in book.own.files for id, pack in file.packs.items()}


def _outline(id: str, book: Rulebook) -> PackOutline:
    """A pack as the first release would have built it, from the user's rules of today."""
    own_checks = (item for file in book.own.files for item in file.checks.items())
    checks = [name for name, check in own_checks if id in check.packs]
    spec = _own_packs(book).get(id)
    if spec is None:
        pack = first_release().packs.get(id, PackOutline([], {}))
        return PackOutline([*checks, *pack.checks], pack.severity)
    severity: dict[str, Severity] = {}
    for included in (_outline(it, book) for it in spec.include):
        checks += included.checks
        severity |= included.severity
    return PackOutline([*checks, *spec.checks, *spec.only_with], severity | spec.severity)


def _key(label: str) -> tuple[str, str]:
    kind, _, name = label.partition(" ")
    return SECTION_OF.get(kind, ""), name


def _rule_changes(then: Basis, plan: Plan) -> list[str]:
    book = plan.setup.rulebook
    keys = {label: _key(label) for label in then}
    signed = {it: then[it] for it, key in keys.items() if key[0] and not first_release().had(*key)}
    # A rule that only a newer check, or a pack that did not run then, draws on is no change.
    due = {check for id in then["packs"] for check in _outline(id, book).checks}
    due = {id for id in due if f"check {id}" in then or ("checks", id) in book.own.names}
    in_use = rule_basis(plan, due)
    present = {label: it for label, it in in_use.items() if _key(label) in book.own.names}
    # Nor is one that the built-in rules no longer draw on.
    at_hand = equation_basis(plan.open_equations, plan.setup.choices) | rule_basis(plan)
    present |= {label: at_hand[label] for label in signed if label in at_hand}
    return changes_between(signed, present)


def _membership_changes(then: Basis, result: CaseResult) -> Iterator[str]:
    """The built-in checks that the user has taken out of a pack of their own, or put into it."""
    book = result.calculation.case.rulebook
    signed = {name for section, name in map(_key, then) if section == "checks"}
    due = {check for id in then["packs"] for check in _outline(id, book).checks}
    yield from (f"check {id} was removed" for id in sorted(signed - due))
    applicable = {id for id, it in result.checks.items() if it.status != "not_applicable"}
    for id, pack in _own_packs(book).items():
        parts = [[check] for check in (*pack.checks, *pack.only_with)]
        parts += [_outline(included, book).checks for included in pack.include]
        newer = [it for it in pack.include if not _was_possible("packs", it, book)]
        has_grown = any(signed.isdisjoint(it) and applicable.intersection(it) for it in parts)
        if id in then["packs"] and (newer or has_grown):
            yield f"pack {id} changed"


def _was_possible(section: str, name: str, book: Rulebook) -> bool:
    return first_release().had(section, name) or (section, name) in book.own.names


def _severity_changes(then: Basis, result: CaseResult) -> Iterator[str]:
    case, now = result.calculation.case, input_basis(result)
    book = case.rulebook
    packs = [_outline(id, book) for id in then["packs"]]
    for id in book.checks:
        label = f"severity of {id}"
        if label in then:
            severity = case.severity.get(id) or _usual_severity(id, packs, book)
            yield from changes_between({label: then[label]}, {label: severity})
        elif id in case.severity or any(id in it.severity for it in _own_packs(book).values()):
            # It left no trace then. It counts where it cannot be that old, or it saves the pass.
            is_unmet = label in now and result.checks[id].status in ("fail", "undetermined")
            if is_unmet or not _was_possible("checks", id, book):
                yield f"{label} was added"


def _usual_severity(id: str, packs: Sequence[PackOutline], book: Rulebook) -> Severity:
    if by_packs := [pack.severity[id] for pack in packs if id in pack.severity]:
        return "error" if "error" in by_packs else "warning"
    if ("checks", id) in book.own.names:
        return book.checks[id].severity
    return "warning" if id in first_release().warnings else "error"
