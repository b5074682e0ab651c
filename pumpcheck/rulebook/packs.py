"""Building packs, with what they include and the limits that they set."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Pack, Relation, Rulebook
from pumpcheck.rulebook.nodes import Node, Text, call
from pumpcheck.rulebook.parse import Scope
from pumpcheck.rulebook.rules import build_condition, constant_default, numeric_quantity
from pumpcheck.rulebook.schema import PackSpec, Severity
from pumpcheck.rulebook.shadowing import generated_id
from pumpcheck.rulebook.values import read_number
from pumpcheck.support.errors import UnreadableError, quoted, suggest


def require_among(names: Iterable[str], known: Iterable[str], kind: str) -> None:
    """Refuses a name that is not known, and suggests the nearest."""
    for name in names:
        if name not in known:
            raise UnreadableError(f"there is no {kind} {quoted(name)}.{suggest(name, known)}")


def build_pack(id: str, spec: PackSpec, joined: list[str], book: Rulebook, scope: Scope) -> Pack:
    """`joined` are the checks that name this pack themselves, from any file."""
    require_among(spec.include, book.packs, "pack")
    named = [*spec.checks, *spec.only_with, *spec.severity, *spec.replaces, *spec.offered_for]
    require_among(named, book.checks, "check")
    checks: dict[str, Node] = {}
    limits: dict[str, float] = {}
    severity: dict[str, Severity] = {}
    includes: list[str] = []
    adds, replaces = list(spec.adds), set(spec.replaces)
    for included in (book.packs[name] for name in spec.include):
        adds += included.adds
        replaces |= included.replaces
        checks |= included.checks
        limits |= included.limits
        severity |= included.severity
        includes += [included.id, *included.includes]
    checks |= dict.fromkeys(spec.checks, nodes.TRUE)
    # A check that waits for a rating, a demand or a reading has no other trigger where it joins.
    waiting = {check for quantity in book.marked for check in quantity.turns_on}
    checks |= {check: nodes.FALSE if check in waiting else nodes.TRUE for check in joined}
    own_triggers = {
        check: build_condition(text, scope, "`only_with`") for check, text in spec.only_with.items()
    }
    for name, typed in spec.limits.items():
        limits[name] = read_number(numeric_quantity(name, scope), typed).value
    if spec.named_only:
        trigger, written = nodes.FALSE, "only when named"
    elif spec.trigger is None and own_triggers:
        trigger, written = call("or", *own_triggers.values()), " or ".join(spec.only_with.values())
    else:
        trigger = build_condition(spec.trigger, scope, "`trigger`")
        written = "always" if trigger is nodes.TRUE else str(spec.trigger)
    if trigger is not nodes.TRUE and not spec.named_only:
        marked = [it.name for it in book.marked if not set(it.turns_on).isdisjoint(joined)]
        written += f" or given({', '.join(marked)})" if marked else ""
    return Pack(
        id=id,
        title=spec.title,
        checks=checks | own_triggers,
        trigger=trigger,
        written_trigger=" ".join(written.split()),
        includes=tuple(includes),
        limits=limits,
        severity=severity | spec.severity,
        leaves_out=" ".join(spec.leaves_out.split()),
        adds=tuple(dict.fromkeys(adds)),
        replaces=frozenset(replaces),
        offered_for=frozenset(spec.offered_for),
        note=" ".join(spec.note.split()),
    )


def limit_defaults(pack: Pack, book: Rulebook) -> Iterator[Relation]:
    """A pack's limits are defaults that come before all others while the pack runs."""
    for name, value in pack.limits.items():
        default = constant_default(book.quantities[name], value, f"Pack {pack.id}")
        yield replace(
            default.applying(call("running", Text(pack.id))),
            id=generated_id(pack.id, name),
            written_when=f"running('{pack.id}')",
            # A pack that includes another has the last word.
            priority=-1000 - len(pack.includes),
        )
