"""The answer for one case, as plain text: what a report's first page says."""

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.render.sections import Fact, Finding
from pumpcheck.render.wording import basis, phrases
from pumpcheck.render.wording.titles import in_sentence, with_titles
from pumpcheck.review.model import CaseResult, CheckResult
from pumpcheck.review.verdicts import out_of_scope_reasons
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System

DUTY = (Names.flow, Names.head, Names.speed, Names.liquid, Names.temperature)
NPSH = (Names.npsh_available, Names.npsh_required)


class Summary:
    def __init__(self, case: CaseResult, system: System) -> None:
        rulebook = case.calculation.case.rulebook
        identity = case.calculation.case.identity
        self.name = case.name
        self.verdict = case.verdict
        self.mark = phrases.MARKS[case.verdict]
        self.verdict_phrase = phrases.verdict_phrase(case)
        self.sentence = phrases.verdict_sentence(case)
        self.identity = [
            Fact(name, quantity.title, identity[name])
            for name, quantity in rulebook.quantities.items()
            if name in identity
        ]
        self.signed = [phrases.signed_phrase(signature) for signature in case.signatures]
        self.period: list[str] = []  # of a log
        self.duty = _duty(case, system)  # of a log, its totals
        self.findings = _findings(case, system)
        # Those that could turn the verdict.
        self.assumptions = basis.assumptions_that_matter(case, system)
        self.changed = basis.changed_settings(case, system, by_title=True)
        self.checked = [rulebook.packs[id].title for id in case.packs]  # the packs that ran
        self.not_checked = _not_checked(case, system)
        self.passed = sum(phrases.standing(check) == "pass" for check in case.checks.values())


def notes_of(case: CaseResult, system: System) -> list[str]:
    return [with_titles(note.show(system), case.calculation.case.rulebook) for note in case.notes]


def _duty(case: CaseResult, system: System) -> list[Fact]:
    """Every figure, known or not, so that the reader sees a gap. With no duty at all, none."""
    if not case.quantities:
        return []
    rulebook = case.calculation.case.rulebook
    facts = []
    powers = [it for it in (Names.shaft_power, Names.input_power) if it in case.quantities]
    for name in (*DUTY, powers[0] if powers else Names.shaft_power, *NPSH):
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
