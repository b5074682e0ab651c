"""What to measure next: the small sets of inputs that would make an unknown quantity known."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from pumpcheck.rulebook import nodes
from pumpcheck.solver.equation import Equation
from pumpcheck.solver.plan import Plan

MAX_DEPTH = 7
MAX_SIZE = 7
MAX_OPTIONS = 4
KEPT_WHILE_SEARCHING = 6

Option = frozenset[str]
Routes = tuple[frozenset[str], ...]  # each is the unknowns that would give a quantity


@lru_cache(maxsize=2048)
def needs(
    plan: Plan,
    names: frozenset[str],
    tested: str = "",
    doubted: frozenset[str] = frozenset(),
    excluded: frozenset[str] = frozenset(),
) -> tuple[tuple[str, ...], ...]:
    """Alternatives, the shortest first.

    Nothing counts as known that presumes the check `tested`, or is among the `doubted`. The
    `excluded` quantities are never themselves the answer.
    """
    known = plan.obtainable - presumed_by(plan, tested) - doubted
    giving = _giving(plan.open_equations, tested)
    # Only what is unknown on the way to these names matters, and many plans agree in that.
    routes: dict[str, Routes] = {}
    pending = set(names - known)
    while pending:
        name = pending.pop()
        routes[name] = tuple(reads - known for reads in giving.get(name, ()))
        pending.update(*(reads - routes.keys() for reads in routes[name]))
    measurable = frozenset(routes.keys() & plan.setup.rulebook.measurable) - excluded
    return _options(names - known, frozenset(routes.items()), measurable)


@lru_cache(maxsize=256)
def _giving(equations: tuple[Equation, ...], tested: str) -> dict[str, list[frozenset[str]]]:
    giving: dict[str, list[frozenset[str]]] = {}
    for equation in equations:
        if tested not in equation.relation.presumes:
            giving.setdefault(equation.target, []).extend(_routes(equation))
    return giving


@lru_cache(maxsize=2048)
def _options(
    names: frozenset[str], routes: frozenset[tuple[str, Routes]], measurable: Option
) -> tuple[tuple[str, ...], ...]:
    options = _Search(dict(routes), measurable).for_all(names, frozenset(), MAX_DEPTH)
    return tuple(tuple(sorted(option)) for option in options[:MAX_OPTIONS] if option)


def presumed_by(plan: Plan, check: str) -> frozenset[str]:
    """The quantities that rest on a relation which takes this check for granted."""
    presuming = {step.names[0] for step in plan.steps if check in step.presumes}
    if not presuming:
        return frozenset()
    return frozenset(name for name, above in plan.ancestors.items() if above & presuming)


@dataclass(frozen=True)
class _Search:
    giving: dict[str, Routes]
    measurable: Option

    def for_all(self, names: Iterable[str], visiting: frozenset[str], depth: int) -> list[Option]:
        options = [Option()]
        for name in sorted(names):
            own = self.for_one(name, visiting, depth)
            options = _shortest(first | second for first, second in product(options, own))
        return options

    def for_one(self, name: str, visiting: frozenset[str], depth: int) -> list[Option]:
        if name in visiting:
            return []
        if name.startswith(nodes.STATED):
            return [Option({name.removeprefix(nodes.STATED)})]
        options = []
        if name in self.measurable:
            options.append(Option({name}))
        for reads in self.giving.get(name, ()) if depth else ():
            options += self.for_all(reads - {name}, visiting | {name}, depth - 1)
        return _shortest(option for option in options if option)


def _routes(equation: Equation) -> list[frozenset[str]]:
    """What has to be known for it. Of several sources, any one will do."""
    if nodes.operator(equation.right) not in nodes.SOURCES:
        return [equation.reads]
    guard = nodes.names_in(equation.guard)
    return [frozenset({*guard, *nodes.names_in(source)}) for source in equation.right.args]


def _shortest(options: Iterable[Option]) -> list[Option]:
    kept: list[Option] = []
    for option in sorted(dict.fromkeys(options), key=len):
        if len(option) <= MAX_SIZE and not any(other <= option for other in kept):
            kept.append(option)
    return kept[:KEPT_WHILE_SEARCHING]
