"""What a report template sees of one case: text that is ready to show."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

from markupsafe import Markup

from pumpcheck.kinds.case.report.summary import Summary, notes_of
from pumpcheck.kinds.case.report.trace import TraceStep, functions_in, signature_of, trace
from pumpcheck.render.sections import Content, Fact
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording import basis, phrases
from pumpcheck.render.wording.formulas import Formula, formula
from pumpcheck.render.wording.titles import in_sentence, with_titles
from pumpcheck.review.model import CaseResult, CheckResult, Comparison, Signature, at_worst_for
from pumpcheck.review.signing.basis import digests
from pumpcheck.solver.plan import Plan
from pumpcheck.units.showing import System


@dataclass(frozen=True)
class Bar:
    """Positions along the margin bar, in per cent of its length."""

    value: float
    limit: float
    safe_from: float
    safe_to: float


@dataclass(frozen=True)
class CheckView:
    id: str
    title: str
    standing: str
    label: str
    mark: str
    severity: str
    is_brief: bool
    is_finding: bool
    finding: str
    answer: str
    value: str
    limit: str
    margin: str
    bar: Bar | None
    requirement: Formula
    why: str
    source: str
    remedies: list[str]
    remarks: list[str]
    advice: list[str]
    assumes: list[str]
    assumed_titles: list[str]
    _draw_graph: Callable[[], Markup | None]

    @cached_property
    def graph(self) -> Markup | None:
        """Drawn only for a template that shows it."""
        return self._draw_graph()


@dataclass(frozen=True)
class CaseView:
    name: str
    file: str
    description: str
    verdict: str
    verdict_phrase: str
    verdict_reason: str
    mark: str
    errors: list[str]
    summary: Summary
    unchecked: list[Fact] = field(default_factory=list)
    packs: list[Fact] = field(default_factory=list)
    packs_not_run: list[str] = field(default_factory=list)
    titles_not_run: list[str] = field(default_factory=list)
    changed_settings: list[str] = field(default_factory=list)
    assumptions: list[Fact] = field(default_factory=list)
    other_assumptions: list[Fact] = field(default_factory=list)
    from_curve: list[Fact] = field(default_factory=list)
    conflicts: list[Fact] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    checks: list[CheckView] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    steps: list[TraceStep] = field(default_factory=list)
    other_steps: list[TraceStep] = field(default_factory=list)
    functions: list[Fact] = field(default_factory=list)
    inputs: list[Fact] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    input_digest: str = ""
    rules_digest: str = ""
    signatures: tuple[Signature, ...] = ()
    is_brief: bool = False  # as another pump of its station shows the working
    test: object = None  # the sheet of an acceptance test
    _report: object = None

    def section(self, name: str) -> Content:
        """For the template part `case/NAME`."""
        return cast(Content, getattr(self._report, f"{name}_section")())


def case_view(case: CaseResult, system: System, summary: Summary) -> CaseView:
    plan, stated = case.calculation.plan, case.calculation.case
    view = CaseView(
        name=case.name,
        file=case.file,
        description=stated.notes,
        verdict=case.verdict,
        verdict_phrase=phrases.verdict_phrase(case),
        verdict_reason=phrases.verdict_reason(case),
        mark=phrases.MARKS[case.verdict],
        errors=list(case.errors),
        summary=summary,
    )
    if plan is None:
        return view
    steps, other_steps = trace(case, plan, system)
    from_curve = basis.read_from_curve(case)
    assumed, also_assumed = (
        [name for name in names if name not in from_curve] for names in basis.assumptions(case)
    )
    not_run = basis.packs_not_run(case)
    input_digest, rules_digest = digests(case)
    return replace(
        view,
        unchecked=[
            Fact(name, stated.rulebook.title_of(name), stated.inputs[name].typed, "")
            for name in case.unchecked
        ],
        packs=[Fact(pack.id, pack.title, "", pack.leaves_out) for pack in plan.checklist.packs],
        packs_not_run=not_run,
        titles_not_run=[stated.rulebook.packs[id].title for id in not_run],
        changed_settings=view.summary.changed,
        assumptions=[_assumption(case, plan, name, system) for name in assumed],
        other_assumptions=[_assumption(case, plan, name, system) for name in also_assumed],
        from_curve=[_assumption(case, plan, name, system) for name in from_curve],
        conflicts=[
            Fact(it.rule, it.message.show(system), "", phrases.involved(it))
            for it in case.conflicts
        ],
        notes=notes_of(case, system),
        checks=[_check_view(case, plan, check, system) for check in phrases.by_urgency(case)],
        steps=steps,
        other_steps=other_steps,
        functions=[
            Fact(it.name, signature_of(it), it.source, it.note) for it in functions_in(plan)
        ],
        inputs=[
            Fact(
                name, stated.rulebook.title_of(name), given.typed, phrases.where(given.place, case)
            )
            for name, given in stated.inputs.items()
        ],
        sources=_sources(plan),
        input_digest=input_digest,
        rules_digest=rules_digest,
        signatures=case.signatures,
    )


def _assumption(case: CaseResult, plan: Plan, name: str, system: System) -> Fact:
    plan = phrases.holder_of(name, case).calculation.plan or plan
    if name in plan.estimates:
        remark = f"Estimate: {plan.estimates[name].relation.source}"
    else:
        step = plan.step_of.get(name)
        remark = (step and step.equation_of(name).relation.source) or "Default"
    title = plan.setup.rulebook.title_of(name)
    return Fact(name, title, phrases.value_of(case, name, system), remark)


def _check_view(case: CaseResult, plan: Plan, check: CheckResult, system: System) -> CheckView:
    case = at_worst_for(check.id, case)
    plan = case.calculation.plan or plan
    # In a log, the row at hand need not be one that has this check.
    item = next((item for item in plan.checklist.checks if item.check.id == check.id), None)
    rule = plan.setup.rulebook.checks[check.id]
    standing, comparison = phrases.standing(check), check.comparison
    value, limit = phrases.compared(comparison, system) if comparison else ("", "")
    limit = f"{comparison.sign} {limit}" if comparison else ""
    margin = comparison.margin.show(system, 3) if comparison else ""
    if answer := phrases.yes_or_no(check):
        value, limit, margin = answer, "yes", ""
    rulebook = plan.setup.rulebook
    assumed = [name for name in check.assumes if name not in basis.read_from_curve(case)]
    is_brief = phrases.is_minor(check) or check.status == "not_applicable"
    has_graph = not is_brief and (check.severity == "error" or check.status == "fail")
    return CheckView(
        id=check.id,
        title=rule.title,
        standing=standing,
        label=phrases.LABELS[standing],
        mark=phrases.MARKS[standing],
        severity=check.severity,
        is_brief=is_brief,
        is_finding=phrases.is_finding(check),
        finding=with_titles(phrases.finding(check, system), rulebook),
        answer=answer,
        value=value,
        limit=limit,
        margin=margin,
        bar=_bar(comparison) if comparison else None,
        requirement=formula(item.require if item else rule.require, plan.setup.rulebook.quantities),
        why=rule.why,
        source=rule.source
        + (f" ({rule.basis})" if rule.basis not in (None, "own default") else ""),
        remedies=[phrases.remedy_phrase(remedy, case, by_title=True) for remedy in check.remedies],
        remarks=phrases.remarks(check, system, rulebook),
        advice=[advice.show(system) for advice in check.advice],
        assumes=list(check.assumes),
        assumed_titles=[in_sentence(rulebook.title_of(name)) for name in assumed],
        _draw_graph=lambda: _graph(case, plan, check.id, system) if item and has_graph else None,
    )


def _bar(comparison: Comparison) -> Bar:
    value, limit = comparison.value.value, comparison.limit.value
    low, high = min(0.0, value, limit), max(0.0, value, limit)
    span = (high - low) or 1.0

    def position(amount: float) -> float:
        return round(4 + 84 * (amount - low) / span, 1)

    safe = {"<": (0.0, position(limit)), "≤": (0.0, position(limit))}
    safe |= {">": (position(limit), 100.0), "≥": (position(limit), 100.0)}
    return Bar(position(value), position(limit), *safe.get(comparison.sign, (0.0, 0.0)))


def _sources(plan: Plan) -> list[str]:
    cited = [equation.relation.source for step in plan.steps for equation in step.equations]
    cited += [item.check.source for item in plan.checklist.checks]
    keys = {part.partition(",")[0].strip() for source in cited for part in source.split(";")}
    return [f"{key}: {text}" for key, text in plan.setup.rulebook.sources.items() if key in keys]


def _graph(case: CaseResult, plan: Plan, check: str, system: System) -> Markup | None:
    # Importing networkx would add a fifth to the run of a case that passes.
    from pumpcheck.kinds.case.report.graph import graph_behind
    from pumpcheck.kinds.case.report.pictures.dependencies import draw_graph

    behind = graph_behind(case, plan, check, system)
    # A check of an input against a limit needs no picture.
    return draw_graph(behind, check) if len(behind) > 3 else None
