"""How one value or check came about, as a tree."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pumpcheck.kinds.case.report.graph import inputs_of
from pumpcheck.kinds.case.report.trace import TraceStep, is_constant
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.formulas import formula
from pumpcheck.render.wording.layout import STYLES
from pumpcheck.review.model import CaseResult, at_worst_for
from pumpcheck.solver.needs import needs
from pumpcheck.solver.plan import Plan
from pumpcheck.support.errors import listed
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System


def explanation(case: CaseResult, plan: Plan, name: str, system: System) -> Iterator[Line]:
    case = at_worst_for(name, case)
    return _Tree(case, case.calculation.plan or plan, system).branch(name, "", "")


@dataclass
class _Tree:
    case: CaseResult
    plan: Plan
    system: System
    seen: set[str] = field(default_factory=set)

    def branch(self, name: str, first: str, rest: str) -> Iterator[Line]:
        inputs = inputs_of(self.plan, name)
        if name in self.seen and inputs:
            yield [(first, "dim"), *self.heading(name), ("  see above", "dim")]
            return
        self.seen.add(name)
        yield [(first, "dim"), *self.heading(name)]
        for detail in self.details(name):
            yield [(rest + ("│ " if inputs else "  "), "dim"), (detail, "dim")]
        for source in inputs:
            fork, stem = ("└─ ", "   ") if source == inputs[-1] else ("├─ ", "│  ")
            yield from self.branch(source, rest + fork, rest + stem)

    def heading(self, name: str) -> Line:
        if check := self.case.checks.get(name):
            standing = phrases.standing(check)
            found = phrases.finding(check, self.system)
            label = (phrases.LABELS[standing], STYLES[standing])
            return [(f"{name}: ", "bold"), label, (f"  {found}", "")]
        if name not in self.plan.facts.known:
            return [(name, "bold"), (" is unknown", STYLES["undetermined"])]
        origin = self.plan.origins[name]
        value = phrases.value_of(self.case, name, self.system)
        style = "yellow" if origin in ("assumed", "estimated") else "dim"
        return [(name, "bold"), (f" = {value}  ", ""), (origin, style)]

    def details(self, name: str) -> Iterator[str]:
        plan = self.plan
        if name in self.case.checks:
            # A check that only another operating state makes is not among those of the duty.
            rule = plan.setup.rulebook.checks[name]
            require = next(
                (it.require for it in plan.checklist.checks if it.check is rule), rule.require
            )
            yield f"{formula(require, plan.setup.rulebook.quantities).text}  [{rule.source}]"
            if where := self.case.checks[name].where:
                yield where.show(self.system)
        elif name in self.case.calculation.case.highs:
            yield f"one point of the range {self.case.calculation.case.inputs[name].typed}"
        elif name not in plan.facts.known:
            if options := needs(plan, frozenset({name}), excluded=frozenset({name})):
                yield f"give it, or {'; or '.join(map(listed, options))}"
        elif name in plan.step_of and not is_constant(plan.step_of[name]):
            step = TraceStep(self.case, plan, name, self.system)
            cited = f"[{step.relation}: {step.source}]"
            yield f"{step.left.text} {step.sign} {step.formula.text}  {cited}"
            if step.numbers:
                yield f"{' ' * len(step.left.text)} {step.sign} {step.numbers.text}"
