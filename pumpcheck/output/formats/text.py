"""Results for the terminal."""

from collections import Counter
from collections.abc import Iterator

from pumpcheck.output.views.fleet import fleet_view, tally, verdict_counts
from pumpcheck.output.views.scenarios import scenario_tables
from pumpcheck.output.wording import phrases
from pumpcheck.output.wording.answer_units import system_for
from pumpcheck.output.wording.layout import STYLES, WIDTH, paragraph, table
from pumpcheck.plaintext import Line
from pumpcheck.review.fleet import FleetResult
from pumpcheck.review.model import CaseResult, CheckResult
from pumpcheck.review.run import Run
from pumpcheck.units.showing import System

PUMPS_LISTED = 10


def run_lines(run: Run, system: System | None, with_errors: bool = False) -> Iterator[Line]:
    verdicts: Counter[str] = Counter()
    for position, entry in enumerate(run.entries):
        if position:
            yield []
        if isinstance(entry, FleetResult):
            verdicts += verdict_counts(entry)
            yield from _fleet_lines(entry, system_for(entry, system))
        else:
            verdicts[entry.verdict] += 1
            yield from case_lines(entry, system_for(entry, system))
        yield from ([("  ", ""), (error, "")] for error in (entry.errors if with_errors else ()))
    cases = [entry for entry in run.entries if isinstance(entry, CaseResult)]
    for scenarios in scenario_tables(cases, system):
        yield from ([], [(f"Scenarios of {scenarios.name} (* governs)", "bold")])
        rows = [[("", ""), *((name, "bold") for name in scenarios.scenarios)]]
        for id, cells in scenarios.rows.items():
            rows.append(
                [(id, ""), *((it.text + " *" * it.governs, STYLES[it.standing]) for it in cells)]
            )
        yield from table(rows)
    yield from [[]] if run.skipped else []
    for phrase in phrases.skipped_phrases(run.skipped):
        yield [("Skipped: ", "bold"), (phrase, "dim")]
    if len(run.entries) > 1:
        summary = f"{phrases.counted(verdicts.total(), 'case')}: {tally(verdicts)}. Verdict: "
        yield from ([], [(summary, "bold"), (run.verdict, f"bold {STYLES[run.verdict]}")])


def _fleet_lines(result: FleetResult, system: System) -> Iterator[Line]:
    view = fleet_view(result, system, PUMPS_LISTED, in_full=False)
    yield [(view.name, "bold"), (f"  {view.file}", "dim")]
    headings = ("check", "severity", "fail", "undetermined", "waived", "pass", "not applicable")
    counts = [[check.id, check.severity, *map(str, check.counts)] for check in view.checks]
    yield from table(
        [[(it, "bold") for it in headings], *([(it, "") for it in row] for row in counts)]
    )
    yield []
    yield from table(
        [
            (f"{it.mark} {it.verdict}", STYLES[it.verdict]),
            (it.name, "bold"),
            ("; ".join(it.findings), ""),
        ]
        for it in view.pumps
    )
    if view.pumps_left_out:
        yield [
            (f"  and {view.pumps_left_out:,} more that do not pass; -o FILE.xlsx lists all", "dim")
        ]
    yield from [[]] if view.pumps else []
    for label, texts in (
        ("Measure next: ", view.measurements[:1]),
        ("Packs: ", list(result.packs)),
        ("For all rows: ", view.shared),
        ("Assumed: ", view.assumptions),
        ("Columns not used: ", view.unused_columns),
        ("Note: ", view.notes),
        ("Not checked: ", view.unchecked),
    ):
        yield from paragraph(", ".join(texts), 2, "dim", label)
    yield [(f"  {view.tally}. Verdict: ", "bold"), (view.verdict, f"bold {STYLES[view.verdict]}")]


def case_lines(case: CaseResult, system: System) -> Iterator[Line]:
    yield [(case.name, "bold"), (f"  {case.file}", "dim")]
    if case.verdict != "invalid" or case.checks:
        yield from conflict_lines(case, system)
        yield from _check_lines(case, system)
        yield []
        yield from _basis_lines(case, system)
    yield from paragraph(", ".join(case.unchecked), 2, STYLES["warning"], "Not checked: ")
    verdict = phrases.verdict_phrase(case)
    yield [("  Verdict: ", "bold"), (verdict, f"bold {STYLES[case.verdict]}")]


def conflict_lines(case: CaseResult, system: System) -> Iterator[Line]:
    for conflict in case.conflicts:
        text = f"{conflict.message.show(system)} {phrases.involved(conflict)}"
        yield from paragraph(text, 2, STYLES["fail"], label="✗ conflict  ")


def _check_lines(case: CaseResult, system: System) -> Iterator[Line]:
    checks = [check for check in phrases.by_urgency(case) if check.status != "not_applicable"]
    for check, row in zip(checks, table(_cells(check) for check in checks), strict=True):
        found = phrases.finding(check, system)
        fits = sum(len(text) for text, _ in row) + len(found) <= WIDTH
        yield [*row, (found if fits else "", "")]
        if not fits:
            yield from paragraph(found, 6)
        for remedy in check.remedies:
            yield from paragraph(phrases.remedy_phrase(remedy, case), 6, label="→ ")
        advice = [advice.show(system) for advice in check.advice]
        for remark in (*phrases.remarks(check, system), *advice):
            yield from paragraph(remark, 6, "dim")


def _cells(check: CheckResult) -> Line:
    standing = phrases.standing(check)
    return [
        (f"{phrases.MARKS[standing]} {phrases.LABELS[standing]}", STYLES[standing]),
        (check.id + (" (warning)" if phrases.is_minor(check) else ""), ""),
    ]


def _basis_lines(case: CaseResult, system: System) -> Iterator[Line]:
    behind_checks, _ = phrases.assumptions(case)
    assumed = [f"{name} {phrases.value_of(case, name, system)}" for name in behind_checks]
    not_run = phrases.packs_not_run(case)
    packs = ", ".join(case.packs) or "none"
    inapplicable = [check.id for check in case.checks.values() if check.status == "not_applicable"]
    for label, text in (
        ("Packs: ", f"{packs} (not run: {', '.join(not_run)})" if not_run else packs),
        ("Not applicable: ", ", ".join(inapplicable)),
        ("Changed: ", "; ".join(phrases.changed_settings(case, system))),
        ("Assumed: ", ", ".join(assumed)),
        *(("Note: ", note.show(system)) for note in case.notes),
    ):
        yield from paragraph(text, 2, "dim", label)
    for signature in case.signatures:
        who = f"{signature.by} ({signature.role})" if signature.role else signature.by
        state = "" if signature.valid else f", but STALE: {'; '.join(signature.changes)}"
        style = "dim" if signature.valid else STYLES["warning"]
        yield from paragraph(f"{who} on {signature.at:%Y-%m-%d}{state}", 2, style, "Signed: ")


def value_lines(case: CaseResult, asked: System | None) -> Iterator[Line]:
    """What the calculator prints: every value, or the wanted ones and what they assume."""
    system = system_for(case, asked)
    plan = case.working.plan
    wanted = (plan and plan.setup.wanted) or frozenset()
    shown = set(case.quantities)
    if wanted and plan:
        shown &= wanted.union(plan.assumptions(wanted))
    yield from table(
        (
            [
                (name, "bold" if name in wanted else ""),
                (phrases.value_of(case, name, system), "bold" if name in wanted else ""),
                (value.origin, "yellow" if value.origin in ("assumed", "estimated") else "dim"),
                (value.relation or "", "dim"),
            ]
            for name, value in case.quantities.items()
            if name in shown
        ),
        indent=0,
    )
    yield from conflict_lines(case, system)
    for note in case.notes:
        yield from paragraph(note.show(system), label="Note: ")
