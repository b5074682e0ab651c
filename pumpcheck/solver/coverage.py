"""Which packs run for a setup, and which of their checks are due."""

from dataclasses import dataclass
from functools import lru_cache

from pumpcheck.rulebook.model import Pack, Point, Rulebook
from pumpcheck.rulebook.points import ALL_STATES
from pumpcheck.solver.facts import Facts, Setup, is_triggered


@dataclass(frozen=True)
class Coverage:
    packs: tuple[Pack, ...]
    listed: dict[str, str]  # every check that the result shows, with its pack
    due: frozenset[str]
    # Due for a reading alone. With nothing to compare the reading with, they do not apply.
    optional: frozenset[str]


def coverage_of(setup: Setup, facts: Facts) -> Coverage:
    rulebook = setup.rulebook
    named = [rulebook.packs[name] for name in dict.fromkeys(setup.packs or ()) if name != "auto"]
    added = {name for pack in named for name in pack.adds}
    if setup.packs is None or "auto" in (*setup.packs, *added):
        added = set(rulebook.packs)
    automatic = [
        pack
        for pack in rulebook.packs.values()
        if pack.id in added and is_triggered(pack.trigger, facts)
    ]
    running = list(dict.fromkeys([*named, *automatic]))
    replaced = frozenset[str]().union(*(pack.replaces for pack in running))

    given = [quantity for quantity in rulebook.marked if quantity.name in facts.given]
    turned_on = {check for quantity in given for check in quantity.turns_on} - replaced
    demanded = {check for it in given if it.role != "reading" for check in it.turns_on}
    firm: set[str] = set()
    pack_of: dict[str, str] = {}
    for pack in running:
        own = [
            it for it, when in pack.checks.items() if it in demanded or is_triggered(when, facts)
        ]
        # A pack that finds none of its data at the duty must not pass in silence.
        if not own and not setup.points:
            own = list(pack.checks)
        firm.update(own)
        for check in (*own, *(check for check in pack.checks if check in turned_on)):
            pack_of.setdefault(check, pack.id)
    # Where exactly the named packs run, a check of another stays off.
    for check, home in rulebook.default_pack_by_check.items() if added else ():
        if check in turned_on and check not in pack_of:
            pack_of[check] = home.id
            running += [] if home in running else [home]

    listed = {check: pack.id for pack in reversed(running) for check in pack.checks} | pack_of
    left_out = replaced | _left_out_at(setup.points, rulebook) - set(setup.named_by)
    in_order = (check for pack in running for check in pack.checks if check not in left_out)
    due = frozenset(pack_of.keys() - left_out)
    return Coverage(
        packs=tuple(running),
        listed={check: listed[check] for check in in_order},
        due=due,
        optional=due - firm - demanded,
    )


@lru_cache(maxsize=256)
def _left_out_at(points: tuple[Point, ...], rulebook: Rulebook) -> frozenset[str]:
    """A built-in check is made in every state unless it says why not, and a user's if it asks."""
    states = [point for point in points if point.is_state]
    if not states:
        return frozenset()
    here = {ALL_STATES}.union(*(state.includes for state in states))
    return frozenset(
        id
        for id, check in rulebook.checks.items()
        if not here.isdisjoint(check.not_in)
        or (("checks", id) in rulebook.own.names and not check.in_every_state)
    )
