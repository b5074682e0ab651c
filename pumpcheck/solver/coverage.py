"""Which packs run for a setup, and which of their checks are due."""

from dataclasses import dataclass

from pumpcheck.rulebook.model import Pack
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
        own = _due_checks(pack, facts, demanded)
        firm.update(own)
        for check in (*own, *(check for check in pack.checks if check in turned_on)):
            pack_of.setdefault(check, pack.id)
    # Where exactly the named packs run, a check of another stays off.
    for check, home in rulebook.default_pack_by_check.items() if added else ():
        if check in turned_on and check not in pack_of:
            pack_of[check] = home.id
            running += [] if home in running else [home]

    listed = {check: pack.id for pack in reversed(running) for check in pack.checks} | pack_of
    in_order = (check for pack in running for check in pack.checks if check not in replaced)
    due = frozenset(pack_of.keys() - replaced)
    return Coverage(
        packs=tuple(running),
        listed={check: listed[check] for check in in_order},
        due=due,
        optional=due - firm - demanded,
    )


def _due_checks(pack: Pack, facts: Facts, demanded: set[str]) -> list[str]:
    """All are due in a pack that finds none of its data: it must not pass in silence."""
    triggered = [
        check
        for check, trigger in pack.checks.items()
        if check in demanded or is_triggered(trigger, facts)
    ]
    return triggered or list(pack.checks)
