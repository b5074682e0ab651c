"""Putting equations in solving order: exact ones first, then estimates, one at a time."""

from functools import lru_cache

from pumpcheck.rulebook.nodes import TRUE
from pumpcheck.solver.blocks import Unknowns, find_blocks, tear, without_loose_ends
from pumpcheck.solver.equation import Equation, with_known_sources
from pumpcheck.solver.facts import Setup
from pumpcheck.solver.selection import Selection
from pumpcheck.solver.steps import Assignment, FailedStep, Step

LATE_KINDS = ("estimate", "otherwise")


@lru_cache(maxsize=8192)
def _step_for(name: str, equation: Equation) -> Step | None:
    """Plans share their steps: a table with empty cells may need a thousand plans."""
    formula = equation.formula_for(name)
    return None if formula is None else Step((Assignment(name, equation, formula),))


class Ordering:
    def __init__(
        self, setup: Setup, selection: Selection, failed_steps: tuple[FailedStep, ...]
    ) -> None:
        self.rulebook = setup.rulebook
        self.known = {*setup.given, *setup.choices}
        self.steps: list[Step] = []
        self.barred: set[str] = set()  # equations that must not be used
        self.void: set[str] = set()  # quantities that must stay unknown
        self.failed: set[tuple[str, frozenset[str]]] = set()  # an equation, for these unknowns
        for failed_step in failed_steps:
            self._learn_from(failed_step)

        equations = [equation for equation in selection.equations if equation.id not in self.barred]
        self.reserved: dict[str, Equation] = {}  # each quantity that waits for its default
        self.released: set[Equation] = set()  # defaults that run either way, for a "?"
        self._choose_defaults(equations, setup, selection)
        defaults = {*self.reserved.values(), *self.released}
        self.waiting = [e for e in equations if e.relation.kind != "default" or e in defaults]

    def _learn_from(self, failed_step: FailedStep) -> None:
        equation, step = failed_step.equation, failed_step.step
        is_exact = equation.relation.kind == "exact"
        if failed_step.dropped:
            self.barred.add(failed_step.dropped.id)
        elif failed_step.kind == "inapplicable" or not (is_exact or step.tears):
            self.barred.add(equation.id)
        elif failed_step.kind in ("beyond", "out of range"):
            self.void.add(failed_step.name)
        else:
            self.failed.add((equation.id, equation.reads.intersection(step.names)))

    def _choose_defaults(self, equations: list[Equation], setup: Setup, chosen: Selection) -> None:
        defaults: dict[str, Equation] = {}
        for equation in equations:
            if equation.relation.kind == "default":
                defaults.setdefault(equation.target, equation)
        # With `altitude = "?"`, the default pressure has to run backwards to give the altitude.
        open_names = set(setup.asked)
        while released := [
            equation
            for name, equation in defaults.items()
            if name not in open_names and not open_names.isdisjoint(equation.names)
        ]:
            self.released.update(released)
            open_names.update(equation.target for equation in released)
        stated = chosen.facts.given | chosen.facts.asked | open_names
        self.reserved = {name: default for name, default in defaults.items() if name not in stated}

    def run(self) -> None:
        while True:
            self._propagate()
            candidates = self._candidates()
            if step := self._block(candidates, None) or self._late_step(candidates):
                self._take(step)
                self._take_its_like(step)
            elif not self._drop_unknown_sources():
                return

    def _take_its_like(self, step: Step) -> None:
        """An estimate for one entry of a list is made for all, without a search between them."""
        relation = step.equations[0].relation
        if step.tears or not self._is_of_an_entry(step.equations[0]):
            return
        for equation in list(self.waiting):
            is_alike = equation.relation.kind == relation.kind
            is_alike &= equation.relation.priority == relation.priority
            if is_alike and self._is_of_an_entry(equation) and (other := self._direct(equation)):
                self._take(other)

    def _is_of_an_entry(self, equation: Equation) -> bool:
        return self.rulebook.quantities[equation.target].entry is not None

    def _drop_unknown_sources(self) -> bool:
        """Last of all, as only then is it certain which sources will never be known."""
        has_dropped = False
        for position, equation in enumerate(self.waiting):
            if has_dropped and not self._is_of_an_entry(equation):
                continue  # the entries of a list go together, and any other goes alone
            if equation.has_sources and not equation.reads - {equation.target} <= self.known:
                narrowed = with_known_sources(equation, self.known, self.rulebook)
                if narrowed.reads - {equation.target} <= self.known:
                    self.waiting[position] = narrowed
                    has_dropped = True
                    if not self._is_of_an_entry(equation):
                        break
        return has_dropped

    def _take(self, step: Step) -> None:
        self.steps.append(step)
        self.known.update(step.names)
        for equation in step.equations:
            self.waiting.remove(equation)

    def _propagate(self) -> None:
        """Forwards wherever possible, so that the calculation reads as the books write it."""
        early = [e for e in self.waiting if e.relation.kind not in LATE_KINDS]
        while True:
            taken = len(self.steps)
            early = [equation for equation in early if not equation.reads <= self.known]
            for equation in early:
                is_plain = equation.guard is TRUE or equation.relation.kind == "default"
                if is_plain and equation.target not in self.known and (s := self._direct(equation)):
                    self._take(s)
            if len(self.steps) == taken:
                step = next(filter(None, map(self._direct, early)), None)
                if step is None:
                    return
                self._take(step)

    def _direct(self, equation: Equation) -> Step | None:
        unknown = equation.reads - self.known
        if len(unknown) != 1 or not self._is_usable(equation, unknown):
            return None
        (name,) = unknown
        if self.reserved.get(name, equation) is not equation:
            return None
        return _step_for(name, equation)

    def _is_usable(self, equation: Equation, unknown: frozenset[str]) -> bool:
        return (
            (equation.runs_either_way or equation.target in unknown or equation in self.released)
            and not unknown.isdisjoint(equation.names)
            and unknown.isdisjoint(self.void)
            and (equation.id, unknown) not in self.failed
        )

    def _late_step(self, candidates: Unknowns) -> Step | None:
        late = [
            equation
            for equation in self.waiting
            if equation.relation.kind in LATE_KINDS
            and self._is_usable(equation, equation.reads - self.known)
        ]
        for priority in sorted({equation.relation.priority for equation in late}):
            due = (equation for equation in late if equation.relation.priority == priority)
            if step := next(filter(None, map(self._direct, due)), None) or self._block(
                candidates, priority
            ):
                return step
        return None

    def _block(self, candidates: Unknowns, max_priority: int | None) -> Step | None:
        """With no priority, estimates are left out."""
        allowed = {
            equation: unknown
            for equation, unknown in candidates.items()
            if equation.relation.kind not in LATE_KINDS
            or (max_priority is not None and equation.relation.priority <= max_priority)
        }
        for equations, names in find_blocks(allowed):
            defaults = [self.reserved[name] for name in names if name in self.reserved]
            if all(default in equations for default in defaults):
                return tear(equations, names)
        return None

    def _candidates(self) -> Unknowns:
        """Equations that a block may use, with their unknowns: the exact ones first."""
        defaults, exact = [], []
        # Two estimates of one quantity are rivals, and must not be solved against each other.
        rivals: dict[str, Equation] = {}
        for equation in self.waiting:
            if equation.relation.kind in LATE_KINDS:
                rivals.setdefault(equation.target, equation)
            elif equation.relation.kind == "default":
                defaults.append(equation)
            elif equation.guard is TRUE and not equation.relation.formulas.one_way:
                exact.append(equation)
        unknowns = {it: it.reads - self.known for it in (*defaults, *exact, *rivals.values())}
        usable = {
            it: names for it, names in unknowns.items() if names and self._is_usable(it, names)
        }
        return without_loose_ends(usable)
