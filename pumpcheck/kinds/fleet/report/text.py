"""A fleet's results for the terminal."""

from collections.abc import Iterator

from pumpcheck.kinds.fleet.report.view import LISTED_PUMPS, CheckCount, FleetView, fleet_view
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.render.wording.layout import STYLES, not_shown, paragraph, table
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

PUMPS_IN_BRIEF = 10
HEADINGS = ("check", "severity", "fail", "undetermined", "waived", "pass", "not applicable")


def fleet_lines(result: FleetResult, system: System, verbose: bool) -> Iterator[Line]:
    view = fleet_view(result, system, LISTED_PUMPS if verbose else PUMPS_IN_BRIEF, in_full=False)
    checks = [check for check in view.checks if verbose or _has_findings(check)]
    yield [(view.name, "bold"), (f"  {view.file}", "dim")]
    if checks:
        rows = [[check.id, check.severity, *map(str, check.counts)] for check in checks]
        headings = [(heading, "bold") for heading in HEADINGS]
        yield from table([headings, *([(cell, "") for cell in row] for row in rows)])
        yield []
    yield from _pump_lines(view)
    for sentence in view.summary.assumptions:
        yield from paragraph(sentence, 2)
    for label, texts in (
        *(("Measure next: ", [it]) for it in view.measurements[: None if verbose else 1]),
        ("Marginal: ", [f"{it.id} ({it.marginal:,})" for it in view.checks if it.marginal]),
        ("Packs: ", list(result.packs)),
        ("Packs not run: ", view.packs_not_run if verbose else []),
        *(("Scope: ", [pack]) for pack in view.packs if pack not in result.packs),
        ("For all rows: ", view.shared),
        ("Assumed: ", view.assumptions if verbose else []),
        ("Columns not used: ", view.unused_columns),
        *(("Note: ", [note]) for note in view.notes),
        ("Not checked: ", view.unchecked),
    ):
        yield from paragraph(", ".join(texts), 2, "dim", label)
    if not verbose:
        assumption = "other assumption" if view.summary.assumptions else "assumption"
        passed, assumed = len(view.checks) - len(checks), len(view.summary.other_assumptions)
        yield from not_shown({"passed check": passed, assumption: assumed})
    yield [(f"  {view.tally}. Verdict: ", "bold"), (view.verdict, f"bold {STYLES[view.verdict]}")]


def _has_findings(check: CheckCount) -> bool:
    failed, undetermined, waived, *_ = check.counts
    return any((failed, undetermined, waived, check.marginal))


def _pump_lines(view: FleetView) -> Iterator[Line]:
    yield from table(
        [
            (f"{pump.mark} {pump.verdict}", STYLES[pump.verdict]),
            (pump.name, "bold"),
            ("; ".join(pump.findings), ""),
        ]
        for pump in view.pumps
    )
    if more := view.pumps_left_out:
        yield [(f"  and {more:,} more that do not pass; -o FILE.xlsx lists all", "dim")]
    yield from [[]] if view.pumps else []
