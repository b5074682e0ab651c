"""The findings and the verdict of one case, for the terminal. It goes by ids, not titles."""

from collections.abc import Iterator

from pumpcheck.render.wording import advice, basis, phrases
from pumpcheck.render.wording.for_clients import merged
from pumpcheck.render.wording.layout import STYLES, WIDTH, not_shown, paragraph, table
from pumpcheck.review.model import CaseResult, CheckResult
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System


def result_lines(case: CaseResult, system: System, verbose: bool) -> Iterator[Line]:
    if case.verdict != "invalid" or case.checks:
        findings = [*conflict_lines(case, system), *_check_lines(case, system, verbose)]
        yield from [*findings, []] if findings else []
        yield from _advice_lines(case, system, verbose)
        yield from _basis_lines(case, system, verbose)
    unchecked = case.unchecked if verbose else basis.unchecked_that_matter(case)
    yield from paragraph(", ".join(unchecked), 2, STYLES["warning"], "Not checked: ")
    if not verbose:
        yield from not_shown(_left_out(case))
    verdict = phrases.verdict_phrase(case)
    scope = advice.scope_sentence(case)
    styled = (verdict, f"bold {STYLES[case.verdict]}")
    yield [("  Verdict: ", "bold"), styled, (scope and f". {scope}", "")]


def _advice_lines(case: CaseResult, system: System, verbose: bool) -> Iterator[Line]:
    """A file's fixes stand once, with its base case."""
    fixes = () if case.calculation.case.scenario else case.fixes
    for position, fix in enumerate(fixes if verbose else fixes[:1]):
        label = "Or: " if position else "To make it pass: "
        yield from paragraph(advice.fix_sentence(fix, case), 2, "bold", label)
    for window in case.window:
        phrase = advice.window_phrase(window, case, system)
        yield from paragraph(phrase, 2, label=f"Window of {window.quantity}: ")


def conflict_lines(case: CaseResult, system: System) -> Iterator[Line]:
    for conflict in case.conflicts:
        text = f"{conflict.message.show(system)} {phrases.involved(conflict)}"
        yield from paragraph(text, 2, STYLES["fail"], label="✗ conflict  ")


def _check_lines(case: CaseResult, system: System, verbose: bool) -> Iterator[Line]:
    checks = [it for it in phrases.by_urgency(case) if it.status != "not_applicable"]
    checks = [it for it in checks if verbose or phrases.is_finding(it)]
    for check, row in zip(checks, table(_cells(check) for check in checks), strict=True):
        found = phrases.finding(check, system)
        fits = sum(len(text) for text, _ in row) + len(found) <= WIDTH
        yield [*row, (found if fits else "", "")]
        if not fits:
            yield from paragraph(found, 6)
        best = phrases.best_remedy(check)
        for remedy in (it for it in check.remedies if verbose or (it is best and not case.fixes)):
            yield from paragraph(phrases.remedy_phrase(remedy, case), 6, label="→ ")
        remarks = phrases.remarks(check, system, with_no_remedy=verbose or not (best or case.fixes))
        # Where a warning has a remedy, that is advice enough.
        if verbose or not best or check.severity == "error":
            remarks += [it.show(system) for it in check.advice]
        for remark in remarks:
            yield from paragraph(remark, 6, "dim")


def _cells(check: CheckResult) -> Line:
    standing = phrases.standing(check)
    return [
        (f"{phrases.MARKS[standing]} {phrases.LABELS[standing]}", STYLES[standing]),
        (check.id + (" (warning)" if phrases.is_minor(check) else ""), ""),
    ]


def _basis_lines(case: CaseResult, system: System, verbose: bool) -> Iterator[Line]:
    for sentence in basis.assumptions_that_matter(case, system):
        yield from paragraph(sentence, 2)
    for label, text in _basis(case, system, verbose):
        yield from paragraph(text, 2, "dim", f"{label}: ")
    for signature in case.signatures:
        who = phrases.signer(signature)
        state = "" if signature.valid else f", but STALE: {'; '.join(signature.changes)}"
        style = "dim" if signature.valid else STYLES["warning"]
        yield from paragraph(f"{who} on {signature.at:%Y-%m-%d}{state}", 2, style, "Signed: ")


def _basis(case: CaseResult, system: System, verbose: bool) -> Iterator[tuple[str, str]]:
    def with_values(names: list[str]) -> str:
        return ", ".join(f"{name} {phrases.value_of(case, name, system)}" for name in names)

    checks, plan = case.checks.values(), case.calculation.plan
    if verbose:
        not_run = ", ".join(basis.packs_not_run(case))
        yield "Packs", (", ".join(case.packs) or "none") + (not_run and f" (not run: {not_run})")
        yield "Not applicable", ", ".join(it.id for it in checks if it.status == "not_applicable")
        yield "Assumed", with_values(_assumed(case))
        yield "Read from the curve", with_values(basis.read_from_curve(case))
        packs = plan.checklist.packs if plan else ()
        yield from (("Scope", f"{it.id}. {it.leaves_out}") for it in packs if it.leaves_out)
    yield "Changed", "; ".join(basis.changed_settings(case, system, with_packs=verbose))
    yield from (("Note", note) for note in merged(it.show(system) for it in case.notes))


def _assumed(case: CaseResult) -> list[str]:
    return [it for it in basis.assumptions(case)[0] if it not in basis.read_from_curve(case)]


def _left_out(case: CaseResult) -> dict[str, int]:
    checks = case.checks.values()
    standings = [phrases.standing(check) for check in checks]
    shown = {found.quantity for found in case.break_even}
    return {
        "passed check": standings.count("pass"),
        "undetermined warning": sum(map(phrases.is_minor, checks)),
        "other remedy": sum(len(check.remedies[0 if case.fixes else 1 :]) for check in checks),
        "other assumption" if shown else "assumption": len(set(_assumed(case)) - shown),
    }
