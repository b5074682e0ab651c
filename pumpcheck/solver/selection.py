"""Which packs, topics and relations a setup brings into play."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from pumpcheck.errors import listed, refuse
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Pack, Rulebook
from pumpcheck.rulebook.nodes import FALSE, TRUE, Node
from pumpcheck.solver.equation import Equation, equation_for
from pumpcheck.solver.facts import Facts, Setup, settle


@dataclass(frozen=True)
class Selection:
    facts: Facts
    topics: frozenset[str]
    equations: tuple[Equation, ...]  # in an order that no file or key order can change


def running_packs(setup: Setup, facts: Facts) -> list[Pack]:
    packs = setup.rulebook.packs
    named = [packs[name] for name in dict.fromkeys(setup.packs or ()) if name != "auto"]
    if setup.packs is not None and "auto" not in setup.packs:
        return named
    automatic = [pack for pack in packs.values() if is_triggered(pack.trigger, facts)]
    return list(dict.fromkeys([*named, *automatic]))


def is_triggered(trigger: Node, facts: Facts) -> bool:
    # A trigger that hangs on a value counts as pulled: better a check too many than too few.
    return trigger is TRUE or settle(trigger, facts).node is not FALSE


@lru_cache(maxsize=512)
def select(setup: Setup) -> Selection:
    rulebook = setup.rulebook
    given = setup.with_twins(setup.given)
    facts = Facts(setup.choices, given, setup.with_twins(setup.asked), known=given)
    packs = running_packs(setup, facts)
    _require_agreeing_limits(packs)
    running = frozenset(name for pack in packs for name in (pack.id, *pack.includes))
    facts = replace(facts, running=running)

    touched = {*setup.given, *setup.asked, *(setup.wanted or ())}
    topics = set(map(rulebook.topic_of, touched))
    topics = topics.union(*(_topics_of(pack, rulebook, facts) for pack in packs))
    modes = ("always", "in solve") if setup.wanted is not None else ("always",)
    topics |= {name for name, topic in rulebook.topics.items() if topic.runs in modes}
    topics = _with_those_used(topics, rulebook)

    relations = [relation for relation in rulebook.relations.values() if relation.topic in topics]
    relations.sort(key=lambda relation: (relation.priority, relation.id))
    equations = (equation_for(relation, facts, rulebook) for relation in relations)
    return Selection(facts, frozenset(topics), tuple(filter(None, equations)))


def due_checks(pack: Pack, facts: Facts) -> list[str]:
    """All are due in a pack that finds none of its data: it must not pass in silence."""
    triggered = [name for name, trigger in pack.checks.items() if is_triggered(trigger, facts)]
    return triggered or list(pack.checks)


def _topics_of(pack: Pack, rulebook: Rulebook, facts: Facts) -> set[str]:
    checks = [rulebook.checks[name] for name in due_checks(pack, facts)]
    conditions = [condition for check in checks for condition in (check.require, check.applies)]
    names = [name for part in conditions for name in nodes.names_in(settle(part, facts).node)]
    return {*map(rulebook.topic_of, names), *(check.topic for check in checks)}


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
