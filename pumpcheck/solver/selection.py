"""Which packs, topics and relations a setup brings into play."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Check, Pack, Relation, Rulebook
from pumpcheck.rulebook.points import DUTY
from pumpcheck.solver.coverage import coverage_of
from pumpcheck.solver.equation import Equation, equation_for
from pumpcheck.solver.facts import Facts, Setup, partially_evaluate
from pumpcheck.support.errors import listed, refuse


@dataclass(frozen=True)
class Selection:
    facts: Facts
    topics: frozenset[str]
    equations: tuple[Equation, ...]  # in an order that no file or key order can change


@lru_cache(maxsize=512)
def select(setup: Setup) -> Selection:
    rulebook = setup.rulebook
    given = setup.with_twins(setup.given)
    facts = Facts(setup.choices, given, setup.with_twins(setup.asked), known=given)
    coverage = coverage_of(setup, facts)
    _require_agreeing_limits(coverage.packs)
    running = frozenset(name for pack in coverage.packs for name in (pack.id, *pack.includes))
    facts = replace(facts, running=running)

    touched = {*setup.given, *setup.asked, *(setup.wanted or ())}
    topics = set(map(rulebook.topic_of, touched))
    due = {*coverage.due, *setup.named_by} if setup.checks is None else setup.checks
    topics = topics.union(*(_topics_of(rulebook.checks[name], rulebook, facts) for name in due))
    modes = ("always", "in solve") if setup.wanted is not None else ("always",)
    topics |= {name for name, topic in rulebook.topics.items() if topic.runs in modes}
    topics = _with_those_used(topics, rulebook)

    relations = _relations_of(frozenset(topics), rulebook)
    equations = (equation_for(relation, facts, rulebook) for relation in relations)
    return Selection(facts, frozenset(topics), tuple(filter(None, equations)))


@lru_cache(maxsize=256)
def _relations_of(topics: frozenset[str], rulebook: Rulebook) -> list[Relation]:
    relations = (relation for relation in rulebook.relations.values() if relation.topic in topics)
    return sorted(relations, key=lambda relation: (relation.priority, relation.id))


def _topics_of(check: Check, rulebook: Rulebook, facts: Facts) -> set[str]:
    conditions = (partially_evaluate(part, facts).node for part in (check.require, check.applies))
    names = [name for condition in conditions for name in nodes.names_in(condition)]
    names += [name for point in check.at if point != DUTY for name in rulebook.points[point].needs]
    return {*map(rulebook.topic_of, names), check.topic}


def _with_those_used(topics: set[str], rulebook: Rulebook) -> set[str]:
    while used := {it for topic in topics for it in rulebook.topics[topic].uses} - topics:
        topics = topics | used
    return topics


def _require_agreeing_limits(packs: Iterable[Pack]) -> None:
    packs = list(packs)
    outermost = [pack for pack in packs if not any(pack.id in other.includes for other in packs)]
    for name in {name for pack in outermost for name in pack.limits}:
        setting = [pack for pack in outermost if name in pack.limits]
        if len({pack.limits[name] for pack in setting}) > 1:
            names = listed(pack.id for pack in setting)
            raise refuse(f"the packs {names} set different values of {name}. Run one at a time.")
