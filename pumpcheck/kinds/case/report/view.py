"""What a report template sees of one case: text that is ready to show."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from markupsafe import Markup

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.kinds.case.report.trace import functions_in, signature_of, trace
from pumpcheck.render.sections import Content, Fact, Finding
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording import advice, basis, phrases
from pumpcheck.render.wording.for_clients import for_client, merged
from pumpcheck.render.wording.formulas import formula
from pumpcheck.render.wording.titles import in_sentence, with_titles
from pumpcheck.review.model import CaseResult, CheckResult, Comparison, at_worst_for
from pumpcheck.review.signing.basis import digests
from pumpcheck.review.verdicts import out_of_scope_reasons
from pumpcheck.solver.plan import Plan
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System

DUTY = (Names.flow, Names.head, Names.speed, Names.liquid, Names.temperature)
STALE = ": stale, as the case has changed since"
NPSH = (Names.npsh_available, Names.npsh_required)


class Summary:
    """What a report's first page says."""

    def __init__(self, case: CaseResult, system: System) -> None:
        rulebook = case.calculation.case.rulebook
        identity = case.calculation.case.identity
        self.name = case.name
        self.verdict = case.verdict
        self.mark = phrases.MARKS[case.verdict]
        self.verdict_phrase = phrases.verdict_phrase(case)
        self.sentence = f"{advice.scope_sentence(case)} {phrases.verdict_sentence(case)}".strip()
        self.identity = [
            Fact(name, quantity.title, identity[name])
            for name, quantity in rulebook.quantities.items()
            if name in identity and not quantity.entry
        ]
        for label, text in case.calculation.case.info.items():
            title = label.replace("_", " ")
            self.identity.append(Fact(label, title[:1].upper() + title[1:], text))
        self.signed = [
            f"{phrases.signer(it)}, {it.at:%Y-%m-%d}{'' if it.valid else STALE}"
            for it in case.signatures
        ]
        self.period: list[str] = []  # of a log
        self.duty = _duty(case, system)  # of a log, its totals
        self.findings = list(_findings(case, system))
        self.fix = advice.fix_sentence(case.fixes[0], case) if case.fixes else ""
        # Those that could turn the verdict.
        self.assumptions = basis.assumptions_that_matter(case, system)
        self.changed = basis.changed_settings(case, system, by_title=True)
        self.changed_by_case = basis.changed_settings(case, system, by_title=True, with_packs=False)
        self.checked = [rulebook.packs[id].title for id in case.packs]  # the packs that ran
        self.not_checked = _not_checked(case, system)
        self.passed = sum(phrases.standing(check) == "pass" for check in case.checks.values())


def notes_of(case: CaseResult, system: System) -> list[str]:
    book = case.calculation.case.rulebook
    return merged(with_titles(note.show(system), book) for note in case.notes)


def notes_for_client(case: CaseResult, system: System) -> list[str]:
    book = case.calculation.case.rulebook
    return merged(with_titles(for_client(note.show(system)), book) for note in case.notes)


def _duty(case: CaseResult, system: System) -> list[Fact]:
    """Every figure, known or not, so that the reader sees a gap. With no duty at all, none."""
    if not case.quantities:  # it could not be read, and may have no rules either
        return []
    rulebook = case.calculation.case.rulebook
    facts = []
    powers = [it for it in (Names.shaft_power, Names.input_power) if it in case.quantities]
    for name in (
        *DUTY,
        Names.efficiency,
        powers[0] if powers else Names.shaft_power,
        Names.motor_rating,
        *NPSH,
    ):
        title = rulebook.title_of(name)
        if name not in case.quantities:
            facts.append(Fact(name, title, "", "not known"))
        elif name in case.calculation.case.highs:
            facts.append(Fact(name, title, case.calculation.case.inputs[name].typed, "given"))
        else:
            remark = basis.origin_of(case, name)
            facts.append(Fact(name, title, phrases.value_of(case, name, system), remark))
    return facts if any(fact.value and fact.remark != "assumed" for fact in facts) else []


def _findings(case: CaseResult, system: System) -> Iterator[Finding]:
    book = case.calculation.case.rulebook
    for it in case.conflicts:
        title, text = "The inputs cannot all be true", with_titles(it.message.show(system), book)
        remarks = [with_titles(phrases.involved(it), book)]
        yield Finding(it.rule, title, "fail", "conflict", phrases.MARKS["fail"], text, "", remarks)
    for check in filter(phrases.is_finding, phrases.by_urgency(case)):
        standing, best = phrases.standing(check), phrases.best_remedy(check)
        label, mark = phrases.LABELS[standing], phrases.MARKS[standing]
        title, text = book.checks[check.id].title, with_titles(phrases.finding(check, system), book)
        remedy = phrases.remedy_phrase(best, case, by_title=True) if best else ""
        # Where no single input would do, the list of those that were tried is no answer.
        remarks = phrases.remarks(check, system, book, with_no_remedy=False)
        yield Finding(check.id, title, standing, label, mark, text, remedy, remarks)


def _not_checked(case: CaseResult, system: System) -> list[str]:
    rulebook, plan = case.calculation.case.rulebook, case.calculation.plan
    lines = list(out_of_scope_reasons(plan, case.calculation.values)) if plan else []
    if unchecked := basis.unchecked_that_matter(case):
        titles = [in_sentence(rulebook.title_of(name)) for name in unchecked]
        lines.append(f"Given, but used by no check: {listed(titles)}.")
    return lines


@dataclass(frozen=True)
class Bar:
    """Positions along the margin bar, in per cent of its length."""

    value: float
    limit: float
    safe_from: float
    safe_to: float


class CheckView:
    def __init__(self, case: CaseResult, plan: Plan, check: CheckResult, system: System) -> None:
        case = at_worst_for(check.id, case)
        plan = case.calculation.plan or plan
        # In a log, the row at hand need not be one that has this check.
        item = next((item for item in plan.checklist.checks if item.check.id == check.id), None)
        rulebook = plan.setup.rulebook
        rule = rulebook.checks[check.id]
        standing, comparison = phrases.standing(check), check.comparison
        self.answer = phrases.yes_or_no(check)
        self.value, self.limit, self.margin = self.answer, "yes" if self.answer else "", ""
        if comparison and not self.answer:
            self.value, limit = phrases.compared(comparison, system)
            self.limit = f"{comparison.sign} {limit}"
            self.margin = comparison.margin.show(system, 3)
        assumed = [name for name in check.assumes if name not in basis.read_from_curve(case)]
        self.is_brief = phrases.is_minor(check) or check.status == "not_applicable"
        has_graph = not self.is_brief and (check.severity == "error" or check.status == "fail")
        self.id = check.id
        self.title = rule.title
        self.standing = standing
        self.label = phrases.LABELS[standing]
        self.mark = phrases.MARKS[standing]
        self.severity = check.severity
        self.is_finding = phrases.is_finding(check)
        self.finding = with_titles(phrases.finding(check, system), rulebook)
        self.bar = _bar(comparison) if comparison else None
        self.requirement = formula(item.require if item else rule.require, rulebook.quantities)
        self.why = for_client(rule.why) or rule.why
        is_plain = rule.basis in (None, "own default")
        how_sure = "a rule of thumb" if rule.basis == "textbook" else rule.basis
        self.source = rule.source if is_plain else f"{rule.source} ({how_sure})"
        self.remedies = [phrases.remedy_phrase(it, case, by_title=True) for it in check.remedies]
        self.remarks = phrases.remarks(check, system, rulebook)
        for_reader = (for_client(it.show(system)) for it in check.advice)
        self.advice = [with_titles(it, rulebook) for it in for_reader if it]
        self.assumes = list(check.assumes)
        self.assumed_titles = [in_sentence(rulebook.title_of(name)) for name in assumed]
        self._behind = (case, plan, check.id, system) if item and has_graph else None

    @cached_property
    def graph(self) -> Markup | None:
        """Drawn only for a template that shows it."""
        if self._behind is None:
            return None
        # Importing networkx would add a fifth to the run of a case that passes.
        from pumpcheck.kinds.case.report.graph import draw_graph, graph_behind

        behind = graph_behind(*self._behind)
        # A check of an input against a limit needs no picture.
        return draw_graph(behind, self.id) if len(behind) > 3 else None


class CaseView:
    """A case that could not be read has no plan, and so only what its first page says."""

    def __init__(self, case: CaseResult, system: System, summary: Summary, report: object) -> None:
        plan, stated = case.calculation.plan, case.calculation.case
        self._report = report
        self.name, self.file, self.description = case.name, case.file, stated.notes
        self.verdict, self.mark, self.errors = case.verdict, summary.mark, list(case.errors)
        self.verdict_phrase = summary.verdict_phrase
        self.verdict_reason = phrases.verdict_reason(case)
        self.summary, self.changed_settings = summary, summary.changed
        self.conflicts = [
            Fact(it.rule, it.message.show(system), "", phrases.involved(it))
            for it in case.conflicts
        ]
        self.notes = notes_of(case, system) if plan else []
        self.signatures = case.signatures if plan else ()
        self.input_digest, self.rules_digest = digests(case) if plan else ("", "")
        self.pictures: list[Picture] = []
        self.is_brief = False  # as another pump of its station shows the working
        self.test: object = None  # the sheet of an acceptance test
        self._add_basis(case, plan, system)
        self._add_working(case, plan, system)

    def _add_basis(self, case: CaseResult, plan: Plan | None, system: System) -> None:
        book, given = case.calculation.case.rulebook, case.calculation.case.inputs if plan else {}
        self.inputs = [
            Fact(name, book.title_of(name), it.typed, phrases.where(it.place, case))
            for name, it in given.items()
        ]
        self.unchecked = [Fact(it, book.title_of(it), given[it].typed) for it in case.unchecked]
        packs = plan.checklist.packs if plan else ()
        self.packs = [Fact(pack.id, pack.title, "", pack.leaves_out) for pack in packs]
        self.packs_not_run = basis.packs_not_run(case) if plan else []
        self.titles_not_run = [book.packs[id].title for id in self.packs_not_run]
        from_curve = basis.read_from_curve(case)
        assumed = ([it for it in each if it not in from_curve] for each in basis.assumptions(case))
        self.from_curve, self.assumptions, self.other_assumptions = (
            [_assumption(case, plan, name, system) for name in names if plan]
            for names in (from_curve, *assumed)
        )

    def _add_working(self, case: CaseResult, plan: Plan | None, system: System) -> None:
        self.checks = [CheckView(case, plan, it, system) for it in phrases.by_urgency(case) if plan]
        self.steps, self.other_steps = trace(case, plan, system) if plan else ([], [])
        functions = functions_in(plan) if plan else ()
        self.functions = [Fact(it.name, signature_of(it), it.source, it.note) for it in functions]
        self.sources = _sources(plan) if plan else []

    def section(self, name: str) -> Content:
        """For the template part `case/NAME`."""
        return cast(Content, getattr(self._report, f"{name}_section")())


def _assumption(case: CaseResult, plan: Plan, name: str, system: System) -> Fact:
    plan = phrases.holder_of(name, case).calculation.plan or plan
    if name in plan.estimates:
        remark = f"Estimate: {plan.estimates[name].relation.source}"
    else:
        step = plan.step_of.get(name)
        remark = (step and step.equation_of(name).relation.source) or "Default"
    title = plan.setup.rulebook.title_of(name)
    return Fact(name, title, phrases.value_of(case, name, system), remark)


def _bar(comparison: Comparison) -> Bar:
    amounts = (comparison.value.value, comparison.limit.value)
    low, high = min(0.0, *amounts), max(0.0, *amounts)
    value, limit = (round(4 + 84 * (it - low) / ((high - low) or 1.0), 1) for it in amounts)
    safe = {"<": (0.0, limit), "≤": (0.0, limit), ">": (limit, 100.0), "≥": (limit, 100.0)}
    return Bar(value, limit, *safe.get(comparison.sign, (0.0, 0.0)))


def _sources(plan: Plan) -> list[str]:
    cited = [equation.relation.source for step in plan.steps for equation in step.equations]
    cited += [item.check.source for item in plan.checklist.checks]
    keys = {part.partition(",")[0].strip() for source in cited for part in source.split(";")}
    return [text for key, text in plan.setup.rulebook.sources.items() if key in keys]
