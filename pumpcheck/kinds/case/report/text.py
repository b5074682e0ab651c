"""The findings and the verdict of one case, for the terminal. It goes by ids, not titles."""

from collections.abc import Iterator

from pumpcheck.render.wording import basis, phrases
from pumpcheck.render.wording.layout import STYLES, WIDTH, not_shown, paragraph, table
from pumpcheck.review.model import CaseResult, CheckResult
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System


def result_lines(case: CaseResult, system: System, verbose: bool) -> Iterator[Line]:
    if case.verdict != "invalid" or case.checks:
        findings = [*conflict_lines(case, system), *_check_lines(case, system, verbose)]
        yield from [*findings, []] if findings else []
        yield from _basis_lines(case, system, verbose)
    yield from paragraph(", ".join(case.unchecked), 2, STYLES["warning"], "Not checked: ")
    if not verbose:
        yield from not_shown(_left_out(case))
    verdict = phrases.verdict_phrase(case)
    yield [("  Verdict: ", "bold"), (verdict, f"bold {STYLES[case.verdict]}")]


def conflict_lines(case: CaseResult, system: System) -> Iterator[Line]:
    for conflict in case.conflicts:
        text = f"{conflict.message.show(system)} {phrases.involved(conflict)}"
        yield from paragraph(text, 2, STYLES["fail"], label="✗ conflict  ")


def _check_lines(case: CaseResult, system: System, verbose: bool) -> Iterator[Line]:
    checks = [
        check
        for check in phrases.by_urgency(case)
        if phrases.is_finding(check) or (verbose and check.status != "not_applicable")
    ]
    for check, row in zip(checks, table(_cells(check) for check in checks), strict=True):
        found = phrases.finding(check, system)
        fits = sum(len(text) for text, _ in row) + len(found) <= WIDTH
        yield [*row, (found if fits else "", "")]
        if not fits:
            yield from paragraph(found, 6)
        best = phrases.best_remedy(check)
        for remedy in (it for it in check.remedies if verbose or it is best):
            yield from paragraph(phrases.remedy_phrase(remedy, case), 6, label="→ ")
        remarks = phrases.remarks(check, system, with_no_remedy=verbose or not best)
        # Where a warning has a remedy, that is advice enough.
        if verbose or not best or check.severity == "error":
            remarks += [advice.show(system) for advice in check.advice]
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
    for label, text in (
        *(_whole_basis(case, system) if verbose else _short_basis(case)),
        *(("Scope: ", text) for text in _left_out_by_packs(case)),
        ("Changed: ", "; ".join(basis.changed_settings(case, system))),
        *(("Note: ", note.show(system)) for note in case.notes),
    ):
        yield from paragraph(text, 2, "dim", label)
    for signature in case.signatures:
        who = f"{signature.by} ({signature.role})" if signature.role else signature.by
        state = "" if signature.valid else f", but STALE: {'; '.join(signature.changes)}"
        style = "dim" if signature.valid else STYLES["warning"]
        yield from paragraph(f"{who} on {signature.at:%Y-%m-%d}{state}", 2, style, "Signed: ")


def _short_basis(case: CaseResult) -> Iterator[tuple[str, str]]:
    yield "Packs: ", ", ".join(case.packs) or "none"
    minor = [check.id for check in case.checks.values() if phrases.is_minor(check)]
    yield "Undetermined warnings: ", ", ".join(minor)


def _whole_basis(case: CaseResult, system: System) -> Iterator[tuple[str, str]]:
    packs, not_run = ", ".join(case.packs) or "none", basis.packs_not_run(case)
    yield "Packs: ", f"{packs} (not run: {', '.join(not_run)})" if not_run else packs
    inapplicable = [check.id for check in case.checks.values() if check.status == "not_applicable"]
    yield "Not applicable: ", ", ".join(inapplicable)
    for label, names in (
        ("Assumed: ", _assumed(case)),
        ("Read from the curve: ", basis.read_from_curve(case)),
    ):
        yield label, ", ".join(f"{name} {phrases.value_of(case, name, system)}" for name in names)


def _assumed(case: CaseResult) -> list[str]:
    behind_checks, _ = basis.assumptions(case)
    from_curve = basis.read_from_curve(case)
    return [name for name in behind_checks if name not in from_curve]


def _left_out_by_packs(case: CaseResult) -> list[str]:
    packs = case.calculation.plan.checklist.packs if case.calculation.plan else ()
    return [f"{pack.id}. {pack.leaves_out}" for pack in packs if pack.leaves_out]


def _left_out(case: CaseResult) -> dict[str, int]:
    checks = case.checks.values()
    standings = [phrases.standing(check) for check in checks]
    shown = {found.quantity for found in case.break_even}
    return {
        "passed check": standings.count("pass"),
        "inapplicable check": standings.count("not_applicable"),
        "other remedy": sum(len(check.remedies[1:]) for check in checks),
        "other assumption" if shown else "assumption": len(set(_assumed(case)) - shown),
    }
