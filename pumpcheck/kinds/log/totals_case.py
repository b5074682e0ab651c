"""A log as a whole: one more case, whose inputs are its totals."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

from pumpcheck.inputs.case import Case, Given
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.review.cases import review_cases
from pumpcheck.review.messages import filled_notes
from pumpcheck.review.model import CaseResult, Message, Value
from pumpcheck.review.verdicts import Policy
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Note, Rulebook
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.solver.steps import Origin


@lru_cache(maxsize=16)
def total_names(book: Rulebook) -> frozenset[str]:
    """The totals, and all that follows from them."""
    names = {*book.totals, Names.of(book).unknown_time}
    reads = {it: set(nodes.names_in(it.formulas.right)) for it in book.relations.values()}
    while more := {it.target for it in reads if reads[it] & names} - names:
        names |= more
    return frozenset(names)


@lru_cache(maxsize=16)
def checks_of_totals(book: Rulebook) -> frozenset[str]:
    """Those that no single row could answer. A user's own may be among them."""
    whole = total_names(book)
    checks = book.checks.items()
    return frozenset(id for id, it in checks if not whole.isdisjoint(nodes.names_in(it.require)))


def review_totals(shared: Case, totals: Mapping[str, float], policy: Policy) -> CaseResult:
    """The case whose inputs are these totals, and what the user stated about them."""
    book = shared.rulebook
    checks = [book.checks[id] for id in checks_of_totals(book)]
    compared = {name for it in checks for name in nodes.names_in(it.require)}
    topics = set(map(book.topic_of, total_names(book)))
    inputs = {
        name: given
        for name, given in shared.inputs.items()
        if name not in book.totals and (name in compared or book.topic_of(name) in topics)
    }
    for name, value in totals.items():
        is_stated = book.totals[name].is_default if name in book.totals else False
        stated = shared.inputs.get(name) if is_stated else None
        inputs[name] = stated or Given(float(value), "from the log", shared.place)
    packs = (*(("auto",) if shared.packs is None else shared.packs), Names.of(book).log_pack)
    case = replace(shared, inputs=inputs, packs=packs, catalogues={})
    return review_cases([case], replace(policy, seeks_remedies=False))[0]


def values_of(whole: CaseResult, shared: Case, estimated: set[str]) -> dict[str, Value]:
    """What the totals lead to, and what that rests on. To the reader, a total is no input."""
    book, plan = shared.rulebook, whole.calculation.plan
    assert plan is not None
    items = [it for it in plan.checklist.checks if it.check.id in checks_of_totals(book)]
    kept = plan.rests_on(total_names(book).union(*(item.names for item in items)))
    values = {}
    for name, value in whole.quantities.items():
        if name not in kept:
            continue
        origin: Origin = value.origin
        if whole.calculation.case.inputs.get(name) is not shared.inputs.get(name):
            is_default = name in book.totals and book.totals[name].is_default
            origin = "assumed" if is_default else "derived"
        if estimated & plan.rests_on([name]):
            origin = "estimated"
        values[name] = replace(value, origin=origin)
    return values


def notes_over_time(moment: CaseResult | None, whole: CaseResult) -> Iterator[Message]:
    """The notes of one moment, but with the log's figure wherever one speaks of a total."""
    book, plan = whole.calculation.case.rulebook, whole.calculation.plan
    assert plan is not None
    names = total_names(book)
    about_totals = [note for note in book.notes.values() if names & _mentioned(note)]
    values = dict(whole.calculation.values)
    topics = plan.topics
    if moment and (its_plan := moment.calculation.plan):
        own = moment.calculation.values
        stale = {
            note.in_currency_of(moment.calculation.case)
            for note in filled_notes(about_totals, its_plan, own)
        }
        yield from (note for note in moment.notes if note not in stale)
        values |= {name: it for name, it in own.items() if name not in names}
        topics |= its_plan.topics
        known = (its_plan.facts.known - names) | plan.facts.known
        plan = replace(its_plan, facts=replace(its_plan.facts, known=known))
    due = [note for note in about_totals if note.topic in topics]
    for note in filled_notes(due, plan, values):
        yield note.in_currency_of(whole.calculation.case)


def _mentioned(note: Note) -> set[str]:
    leaves = (part for part in nodes.walk(note.when) if not part.args)
    return {*PLACEHOLDER.findall(note.text), *(getattr(it, "label", str(it)) for it in leaves)}
