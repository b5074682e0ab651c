"""Finding equations that have to be solved together, and tearing them for the root finder."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush

from pumpcheck.solver.equation import Equation
from pumpcheck.solver.steps import Assignment, Step

Unknowns = Mapping[Equation, frozenset[str]]


def find_blocks(unknowns: Unknowns) -> Iterator[tuple[list[Equation], frozenset[str]]]:
    """Each smallest set of n equations in n unknowns that needs nothing else; small ones first.

    Every equation is matched with an unknown. The blocks are then the strongly connected
    components of "needs the unknown of" that need nothing outside themselves.
    """
    unknowns = without_loose_ends(unknowns)
    matched = _determined(_matching(unknowns), unknowns)
    if not matched:
        return
    import networkx as nx  # most plans have no block, and a fleet need not wait for the import

    graph = nx.DiGraph()
    for name, equation in matched.items():
        graph.add_edges_from((name, needed) for needed in unknowns[equation])
    components = [frozenset(names) for names in nx.attracting_components(graph)]
    for names in sorted(components, key=lambda names: (len(names), sorted(names))):
        members = {matched[name] for name in names}
        yield [equation for equation in unknowns if equation in members], names


def without_loose_ends(unknowns: Unknowns) -> Unknowns:
    """An equation with an unknown of its own cannot help to find any other."""
    users: dict[str, set[Equation]] = defaultdict(set)
    for equation, names in unknowns.items():
        for name in names:
            users[name].add(equation)
    kept, waiting = dict(unknowns), list(users)
    while waiting:
        if len(its_users := users[waiting.pop()]) == 1:
            (equation,) = its_users
            if len(kept[equation]) > 1:
                for name in kept.pop(equation):
                    users[name].remove(equation)
                    waiting.append(name)
    return kept


def _matching(unknowns: Unknowns) -> dict[str, Equation]:
    """A maximum matching in which an earlier equation is never left out for a later one.

    That keeps exact relations ahead of estimates, which networkx's matchings cannot promise.
    """
    matched: dict[str, Equation] = {}

    def place(equation: Equation, visited: set[str]) -> bool:
        for name in sorted(unknowns[equation] & equation.names):
            if name not in visited:
                visited.add(name)
                if name not in matched or place(matched[name], visited):
                    matched[name] = equation
                    return True
        return False

    for equation in unknowns:
        place(equation, set())
    return matched


def _determined(matched: dict[str, Equation], unknowns: Unknowns) -> dict[str, Equation]:
    """Without the unknowns that need, however indirectly, one that has no equation."""
    while True:
        kept = {name: it for name, it in matched.items() if unknowns[it] <= matched.keys()}
        if len(kept) == len(matched):
            return kept
        matched = kept


def tear(equations: Sequence[Equation], names: frozenset[str]) -> Step:
    """Choose as few unknowns as possible from which all the others follow."""
    last = [equation for equation in equations if equation.relation.settles in names]
    tears = [name for equation in last[:1] if (name := equation.relation.settles)]
    free = [equation for equation in equations if equation not in last[:1]]

    def merit(candidate: str) -> tuple[int, int]:
        assignments = _follow(free, names - {*tears, candidate})
        forwards = sum(part.name == part.equation.target for part in assignments)
        return len(assignments), forwards

    assignments = _follow(free, names - set(tears)) if tears else []
    while missing := names - {*tears, *(part.name for part in assignments)}:
        tears.append(max(sorted(missing), key=merit))
        assignments = _follow(free, names - set(tears))
    used = {part.equation for part in assignments}
    residuals = tuple(equation for equation in equations if equation not in used)
    return Step(tuple(assignments), tuple(tears), residuals)


def _follow(equations: Sequence[Equation], unknown: frozenset[str]) -> list[Assignment]:
    """The assignments that become possible, one after another, when only `unknown` is unknown."""
    missing = [set(equation.reads & unknown) for equation in equations]
    readers: dict[str, list[int]] = defaultdict(list)
    for position, names in enumerate(missing):
        for name in names:
            readers[name].append(position)
    ready: list[tuple[bool, int]] = []  # forwards first, and then in their order

    def offer(position: int) -> None:
        if len(missing[position]) == 1:
            heappush(ready, (equations[position].target not in missing[position], position))

    for position in range(len(equations)):
        offer(position)
    assignments: list[Assignment] = []
    while ready:
        equation = equations[position := heappop(ready)[1]]
        for name in missing[position] & equation.names:
            if (formula := equation.formula_for(name)) is not None:
                assignments.append(Assignment(name, equation, formula))
                for reader in readers[name]:
                    missing[reader].discard(name)
                    offer(reader)
    return assignments
