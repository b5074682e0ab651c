"""Results for the terminal."""

from collections import Counter
from collections.abc import Iterator

from pumpcheck.kinds.case.report.scenarios import scenario_tables
from pumpcheck.kinds.case.report.text import conflict_lines
from pumpcheck.kinds.run import Run
from pumpcheck.render.terminal import terminal
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.render.wording.layout import STYLES, paragraph, table
from pumpcheck.review.model import CaseResult
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System


def run_lines(
    run: Run, system: System | None, with_errors: bool = False, verbose: bool = False
) -> Iterator[Line]:
    reports = run.reports(system)
    results = [result for report in reports for result in report.results(verbose)]
    for position, (lines, errors) in enumerate(results):
        yield from [[]] if position else []
        yield from lines
        yield from ([("  ", ""), (error, "")] for error in (errors if with_errors else ()))
    tables = scenario_tables([case for report in reports for case in report.cases])
    yield from terminal([[it.section for it in tables], [it.comparisons() for it in reports]])
    yield from [[]] if run.skipped else []
    for phrase in phrases.skipped_phrases(run.skipped):
        yield [("Skipped: ", "bold"), (phrase, "dim")]
    if len(results) > 1:
        verdicts = sum((report.verdicts() for report in reports), Counter[str]())
        cases = phrases.counted(verdicts.total(), "case")
        summary = f"{cases}: {phrases.tally(verdicts)}. Verdict: "
        yield from ([], [(summary, "bold"), (run.verdict, f"bold {STYLES[run.verdict]}")])


def value_lines(case: CaseResult, asked: System | None) -> Iterator[Line]:
    """What the calculator prints: every value, or the wanted ones and what they assume."""
    system = system_for(case, asked)
    plan = case.calculation.plan
    wanted = (plan and plan.setup.wanted) or frozenset()
    shown = set(case.quantities)
    if wanted and plan:
        shown &= wanted.union(plan.assumptions(wanted))
    rows: list[Line] = []
    for name, value in case.quantities.items():
        if name in shown:
            style, text = "bold" if name in wanted else "", phrases.value_of(case, name, system)
            origin = (value.origin, "yellow" if value.origin in ("assumed", "estimated") else "dim")
            rows.append([(name, style), (text, style), origin, (value.relation or "", "dim")])
    yield from table(rows, indent=0)
    yield from conflict_lines(case, system)
    for note in case.notes:
        yield from paragraph(note.show(system), label="Note: ")
