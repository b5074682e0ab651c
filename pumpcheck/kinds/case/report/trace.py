"""The calculation, step by step: the formula, the same with numbers, and the result."""

from collections.abc import Iterator

from pumpcheck.render.wording import basis, phrases
from pumpcheck.render.wording.formulas import formula
from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Function
from pumpcheck.rulebook.nodes import Node, Ref
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.steps import Step
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System


class TraceStep:
    def __init__(self, case: CaseResult, plan: Plan, name: str, system: System) -> None:
        quantities = plan.setup.rulebook.quantities
        step = plan.step_of[name]
        equation = step.equation_of(name)
        relation = equation.relation
        if name in step.tears:
            # A root has no formula of its own. The reader checks that it satisfies the equation.
            left, right = relation.formulas.left, equation.right
        else:
            left, right = nodes.symbol(name), equation.formula_for(name)
        # The numbers are in SI, so a result in US units follows the one that they give.
        found = equation.target if name in step.tears else name
        results = [phrases.value_of(case, found, "si"), phrases.value_of(case, found, system)]
        self.name = name
        self.title = quantities[name].title
        self.origin = plan.origins[name]
        self.is_from_curve = name in basis.read_from_curve(case)
        self.left = formula(left, quantities)
        self.sign = "≈" if relation.kind == "estimate" else "="
        self.formula = formula(right, quantities)
        self.numbers = formula(right, quantities, case.calculation.values) if right.args else None
        self.result = " = ".join(dict.fromkeys(results))
        self.relation = relation.id
        self.source = relation.source
        self.note = relation.note
        if name in step.tears:
            others = len(step.names) - 1
            together = others and f", together with the next {phrases.counted(others, 'step')}"
            root = f"{phrases.value_of(case, name, system)} is the root of this equation"
            self.note = f"{root}{together or ''}. {relation.note}".rstrip()


def trace(case: CaseResult, plan: Plan, system: System) -> tuple[list[TraceStep], list[TraceStep]]:
    """The steps behind the checks, and the others. Constants are among the assumptions instead."""
    behind = plan.rests_on(name for item in plan.checklist.checks for name in item.names)
    names = [name for name, step in plan.step_of.items() if not is_constant(step)]
    own = [name for name in names if phrases.holder_of(name, case) is case]
    steps = [TraceStep(case, plan, name, system) for name in own]
    steps += _steps_held_elsewhere(case, system)
    return [it for it in steps if it.name in behind], [it for it in steps if it.name not in behind]


def _steps_held_elsewhere(case: CaseResult, system: System) -> Iterator[TraceStep]:
    holders = {
        name: it for name in case.quantities if (it := phrases.holder_of(name, case)) is not case
    }
    for holder in {id(it): it for it in holders.values()}.values():
        if plan := holder.calculation.plan:
            for name, step in plan.step_of.items():
                if holders.get(name) is holder and not is_constant(step):
                    yield TraceStep(holder, plan, name, system)


def is_constant(step: Step) -> bool:
    equation = step.equations[0]
    return equation.relation.kind == "default" and not step.tears and not equation.right.args


def functions_in(plan: Plan) -> list[Function]:
    formulas = [equation.right for step in plan.steps for equation in step.equations]
    return list(dict.fromkeys(function for node in formulas for function in _functions(node)))


def _functions(node: Node) -> Iterator[Function]:
    for part in nodes.walk(node):
        if isinstance(part, Ref) and isinstance(part.content, Function):
            yield part.content
            yield from _functions(part.content.formula)


def signature_of(function: Function) -> str:
    units = [f"{name} in {unit.text}" for name, unit in function.arguments.items() if unit.text]
    units += [f"the result in {function.unit.text}"] if function.unit.text else []
    written = f"{function.name}({', '.join(function.arguments)}) = {function.written}"
    return written + (f"; with {listed(units)}" if units else "")
