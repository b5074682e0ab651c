"""What to measure next: the small sets of inputs that would make an unknown quantity known."""

from collections.abc import Iterable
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
    search = _Search(plan, tested, known, plan.setup.rulebook.measurable - excluded)
    options = search.for_all(names, frozenset(), MAX_DEPTH)
    return tuple(tuple(sorted(option)) for option in options[:MAX_OPTIONS] if option)


def presumed_by(plan: Plan, check: str) -> frozenset[str]:
    """The quantities that rest on a relation which takes this check for granted."""
    presuming = {
        step.names[0]
        for step in plan.steps
        if any(check in equation.relation.presumes for equation in step.equations)
    }
    if not presuming:
        return frozenset()
    return frozenset(name for name, above in plan.ancestors.items() if above & presuming)


class _Search:
    def __init__(self, plan: Plan, tested: str, known: Option, measurable: Option) -> None:
        self.known = known
        self.measurable = measurable
        self.giving: dict[str, list[frozenset[str]]] = {}
        for equation in plan.open_equations:
            if tested not in equation.relation.presumes:
                self.giving.setdefault(equation.target, []).extend(_routes(equation))

    def for_all(self, names: Iterable[str], visiting: frozenset[str], depth: int) -> list[Option]:
        options = [Option()]
        for name in sorted(set(names) - self.known):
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
