"""The answer for one case, as plain text: what a report's first page says."""

from dataclasses import dataclass

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.render.sections import Fact, Finding
from pumpcheck.render.wording import basis, phrases
from pumpcheck.render.wording.assumptions import assumptions_that_matter
from pumpcheck.render.wording.titles import in_sentence, with_titles
from pumpcheck.review.model import CaseResult, CheckResult
from pumpcheck.review.verdicts import out_of_scope_reasons
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System

# Each figure of the duty, as the quantities that may state it. The first that is known is shown.
DUTY = (
    (Names.flow,),
    (Names.head,),
    (Names.speed,),
    (Names.liquid,),
    (Names.temperature,),
    (Names.shaft_power, Names.input_power),
    (Names.npsh_available,),
    (Names.npsh_required,),
)


@dataclass(frozen=True)
class Summary:
    name: str
    verdict: str
    mark: str
    verdict_phrase: str
    sentence: str
    identity: list[Fact]
    signed: list[str]
    period: list[str]  # of a log
    duty: list[Fact]  # of a log, its totals
    findings: list[Finding]
    assumptions: list[str]  # those that could turn the verdict
    changed: list[str]
    checked: list[str]  # the packs that ran
    not_checked: list[str]
    passed: int


def summary_of(case: CaseResult, system: System) -> Summary:
    rulebook = case.calculation.case.rulebook
    identity = case.calculation.case.identity
    return Summary(
        name=case.name,
        verdict=case.verdict,
        mark=phrases.MARKS[case.verdict],
        verdict_phrase=phrases.verdict_phrase(case),
        sentence=phrases.verdict_sentence(case),
        identity=[
            Fact(name, quantity.title, identity[name])
            for name, quantity in rulebook.quantities.items()
            if name in identity
        ],
        signed=[phrases.signed_phrase(signature) for signature in case.signatures],
        period=[],
        duty=_duty(case, system),
        findings=_findings(case, system),
        assumptions=assumptions_that_matter(case, system),
        changed=basis.changed_settings(case, system, by_title=True),
        checked=[rulebook.packs[id].title for id in case.packs],
        not_checked=_not_checked(case, system),
        passed=sum(phrases.standing(check) == "pass" for check in case.checks.values()),
    )


def notes_of(case: CaseResult, system: System) -> list[str]:
    return [with_titles(note.show(system), case.calculation.case.rulebook) for note in case.notes]


def _duty(case: CaseResult, system: System) -> list[Fact]:
    """Every figure, known or not, so that the reader sees a gap. With no duty at all, none."""
    if not case.quantities:
        return []
    rulebook = case.calculation.case.rulebook
    facts = []
    for options in DUTY:
        name = next((it for it in options if it in case.quantities), options[0])
        title = rulebook.title_of(name)
        if name not in case.quantities:
            facts.append(Fact(name, title, "", "not known"))
        elif name in case.calculation.case.highs:
            facts.append(Fact(name, title, case.calculation.case.inputs[name].typed, "given"))
        else:
            remark = basis.origin_of(case, name)
            facts.append(Fact(name, title, phrases.value_of(case, name, system), remark))
    return facts if any(fact.value and fact.remark != "assumed" for fact in facts) else []


def _findings(case: CaseResult, system: System) -> list[Finding]:
    rulebook = case.calculation.case.rulebook
    conflicts = [
        Finding(
            id=conflict.rule,
            title="The inputs cannot all be true",
            standing="fail",
            label="conflict",
            mark=phrases.MARKS["fail"],
            text=with_titles(conflict.message.show(system), rulebook),
            remarks=[with_titles(phrases.involved(conflict), rulebook)],
        )
        for conflict in case.conflicts
    ]
    return conflicts + [
        _finding(case, check, system)
        for check in phrases.by_urgency(case)
        if phrases.is_finding(check)
    ]


def _finding(case: CaseResult, check: CheckResult, system: System) -> Finding:
    rulebook = case.calculation.case.rulebook
    standing = phrases.standing(check)
    best = phrases.best_remedy(check)
    # Where no single input would do, the list of those that were tried is no answer.
    remarks = phrases.remarks(check, system, rulebook, with_no_remedy=False)
    return Finding(
        id=check.id,
        title=rulebook.checks[check.id].title,
        standing=standing,
        label=phrases.LABELS[standing],
        mark=phrases.MARKS[standing],
        text=with_titles(phrases.finding(check, system), rulebook),
        remedy=phrases.remedy_phrase(best, case, by_title=True) if best else "",
        remarks=remarks,
    )


def _not_checked(case: CaseResult, system: System) -> list[str]:
    rulebook, plan = case.calculation.case.rulebook, case.calculation.plan
    lines = list(out_of_scope_reasons(plan, case.calculation.values)) if plan else []
    if case.unchecked:
        titles = [in_sentence(rulebook.title_of(name)) for name in case.unchecked]
        lines.append(f"Given, but used by no check: {listed(titles)}.")
    for check in filter(phrases.is_minor, case.checks.values()):
        reason = with_titles(phrases.finding(check, system), rulebook)
        lines.append(f"{rulebook.checks[check.id].title} (a warning): {reason}.")
    packs = plan.checklist.packs if plan else ()
    return lines + [f"{pack.title}. {pack.leaves_out}" for pack in packs if pack.leaves_out]
