"""The plan: in which order to find what, worked out from names alone."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from pumpcheck.rulebook import nodes
from pumpcheck.solver.checklist import Checklist, checklist_for
from pumpcheck.solver.equation import Equation
from pumpcheck.solver.facts import Facts, Setup
from pumpcheck.solver.ordering import Ordering
from pumpcheck.solver.selection import Selection, select
from pumpcheck.solver.steps import UNSOLVED, FailedStep, Origin, Step


@dataclass(frozen=True, eq=False)
class Plan:
    """The steps and checks for a setup, worked out from names alone and shared by its rows."""

    setup: Setup
    failed_steps: tuple[FailedStep, ...]
    topics: frozenset[str]
    facts: Facts
    steps: tuple[Step, ...]
    surplus: tuple[Equation, ...]  # exact equations with nothing left to find: they must agree
    open_equations: tuple[Equation, ...]  # all that apply, and have not failed in an earlier plan
    obtainable: frozenset[str]  # what is known, or would be assumed if something used it
    checklist: Checklist

    @cached_property
    def step_of(self) -> dict[str, Step]:
        return {name: step for step in self.steps for name in step.names}

    @cached_property
    def ancestors(self) -> dict[str, frozenset[str]]:
        """For each quantity that a step finds, all that it rests on, itself included."""
        found: dict[str, frozenset[str]] = {}
        for step in self.steps:
            above = step.inputs.union(step.names, *(found.get(name, ()) for name in step.inputs))
            found.update(dict.fromkeys(step.names, above))
        # That a quantity has no solution rests on something too.
        for failed_step in self.failed_steps:
            if failed_step.kind in UNSOLVED:
                lost = failed_step.rests_on.union(failed_step.step.names) - self.facts.known
                found.update(dict.fromkeys(lost, failed_step.rests_on & self.facts.known))
        return found

    def rests_on(self, names: Iterable[str]) -> frozenset[str]:
        names = frozenset(names)
        return (names & self.facts.known).union(*(self.ancestors.get(name, ()) for name in names))

    def equations_behind(self, names: Iterable[str]) -> list[Equation]:
        """In solving order."""
        above = self.rests_on(names)
        steps = [step for step in self.steps if step.names[0] in above]
        return [equation for step in steps for equation in step.equations]

    @cached_property
    def origins(self) -> dict[str, Origin]:
        origins: dict[str, Origin] = dict.fromkeys(self.setup.choices, "assumed")
        origins |= dict.fromkeys(self.setup.given, "given")
        for step in self.steps:
            origins |= dict.fromkeys(step.names, _origin(step, origins))
        return origins

    def assumptions(self, names: Iterable[str]) -> list[str]:
        """The defaults and estimates that these quantities rest on."""
        above = self.rests_on(names)
        quantities = self.setup.rulebook.quantities
        assumed = {name for name in above if self.origins[name] == "assumed"}
        # A switch that was left off assumes nothing about the pump.
        assumed = {name for name in assumed if quantities[name].type != "flag"}
        return sorted(assumed | (above & self.estimates.keys()))

    @cached_property
    def estimates(self) -> dict[str, Equation]:
        """Each quantity that an estimate gave. Run backwards, it gives one of its inputs."""
        return {
            equation.target if equation.target in step.names else step.names[0]: equation
            for step in self.steps
            for equation in step.equations
            if equation.relation.kind == "estimate"
        }

    @cached_property
    def shown_names(self) -> list[str]:
        """The quantities of a result, in solving order. A choice that nothing uses is left out."""
        quantities = self.setup.rulebook.quantities
        used = self.checklist.names.union(*(step.inputs for step in self.steps), self.setup.given)
        stated = [name for name in quantities if name in used and name in self.origins]
        return [name for name in stated if name not in self.step_of] + list(self.step_of)

    def inputs_of(self, name: str) -> list[str]:
        """What a quantity is computed from: its edges in the dependency graph."""
        if name not in self.step_of:
            return []
        equation = self.step_of[name].equation_of(name)
        return sorted((equation.reads | equation.context) - {name})


def _origin(step: Step, origins: dict[str, Origin]) -> Origin:
    kinds = [equation.relation.kind for equation in step.equations]
    if "estimate" in kinds or any(origins[name] == "estimated" for name in step.inputs):
        return "estimated"
    equation = step.equations[0]
    if kinds != ["default"] or step.names != (equation.target,):
        return "derived"
    # A default that is a formula of given values only is as good as derived.
    inputs = nodes.names_in(equation.right)
    return "derived" if inputs and all(origins[n] != "assumed" for n in inputs) else "assumed"


@lru_cache(maxsize=2048)
def make_plan(setup: Setup, failed_steps: tuple[FailedStep, ...] = ()) -> Plan:
    selection, ordering = _ordered(replace(setup, focus=None), failed_steps)
    used = frozenset(equation.id for step in ordering.steps for equation in step.equations)
    facts = replace(selection.facts, known=frozenset(ordering.known), used=used)
    checklist = checklist_for(setup, facts, selection.topics)

    exact = [equation for equation in ordering.waiting if equation.relation.kind == "exact"]
    surplus = tuple(equation for equation in exact if equation.reads <= facts.known)
    needed = {*checklist.names, *setup.asked, *(setup.wanted or ())}
    needed.update(
        *(failed_step.rests_on for failed_step in failed_steps if failed_step.kind in UNSOLVED)
    )
    steps = _steps_that_matter(ordering.steps, setup, needed.union(*(e.reads for e in surplus)))
    known = frozenset({*setup.given, *setup.choices, *(n for step in steps for n in step.names)})
    return Plan(
        setup=setup,
        failed_steps=failed_steps,
        topics=selection.topics,
        facts=replace(facts, known=known),
        steps=steps,
        surplus=surplus,
        open_equations=tuple(e for e in selection.equations if e.id not in ordering.barred),
        obtainable=facts.known,
        checklist=checklist,
    )


@lru_cache(maxsize=2048)
def _ordered(setup: Setup, failed_steps: tuple[FailedStep, ...]) -> tuple[Selection, Ordering]:
    selection = select(setup)
    ordering = Ordering(setup, selection, failed_steps)
    ordering.run()
    return selection, ordering


def _steps_that_matter(steps: list[Step], setup: Setup, needed: set[str]) -> tuple[Step, ...]:
    """Without the assumptions that nothing uses: those that no given value or check comes near."""
    informed = set(setup.given)
    for step in steps if setup.focus is None else ():
        if any(not informed.isdisjoint(equation.reads) for equation in step.equations):
            informed.update(step.names)
    needed = needed | informed
    kept = []
    for step in reversed(steps):
        if not needed.isdisjoint(step.names):
            kept.append(step)
            needed |= step.inputs
    return tuple(reversed(kept))
