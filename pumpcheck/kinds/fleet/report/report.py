"""How a table of pumps is reported: as a whole, in each scenario, and with no case in full."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from pumpcheck.kinds.case.report.file_report import Digest, FileReport
from pumpcheck.kinds.fleet.report.summary import RowsPage, standing_counts, verdict_counts
from pumpcheck.kinds.fleet.report.view import LISTED_PUMPS, CheckCount, FleetView
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.render.wording.layout import STYLES, not_shown, paragraph, table
from pumpcheck.render.wording.phrases import counted, tally
from pumpcheck.review.verdicts import MOST_URGENT_FIRST, worst
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

PUMPS_IN_BRIEF = 10
HEADINGS = ("check", "severity", "fail", "undetermined", "waived", "pass", "not applicable")


class FleetReport(FileReport):
    why_never_signed = "A table cannot be signed. Sign each pump's own case file."

    def __init__(self, fleets: Sequence[FleetResult], asked: System | None) -> None:
        self.cases, self.fleets = [], [(it, system_for(it, asked)) for it in fleets]

    @property
    def system(self) -> System:
        return self.fleets[0][1]

    def errors_of_rows(self) -> list[str]:
        return [error for it, _ in self.fleets for error in it.errors]

    def rows_page(self, query: Mapping[str, str], scenario: int, page: int) -> dict[str, object]:
        verdicts = [it.verdict for it, _ in self.fleets]
        # Unless another is asked for, a scenario that decides the verdict is shown.
        scenario = scenario if "scenario" in query else verdicts.index(worst(verdicts))
        scenario = min(scenario, len(verdicts) - 1)
        result, system = self.fleets[scenario]
        verdict, search = query.get("verdict", ""), query.get("search", "")
        counts = verdict_counts(result)
        return {
            "shown": {"scenario": scenario, "verdict": verdict, "search": search},
            "scenarios": [(it.fleet.title, it.verdict) for it, _ in self.fleets],
            "fleet": FleetView(result, system, pumps=0),
            "counts": {it: counts[it] for it in MOST_URGENT_FIRST if counts[it]},
            "rows": RowsPage(result, system, verdict, search, page),
        }

    def template_fields(self) -> Mapping[str, Sequence[object]]:
        return {"fleets": [FleetView(it, system) for it, system in self.fleets]}

    def results(self, verbose: bool) -> Iterator[tuple[Iterable[Line], Sequence[str]]]:
        return ((fleet_lines(it, system, verbose), it.errors) for it, system in self.fleets)

    def verdicts(self) -> Counter[str]:
        return sum((verdict_counts(it) for it, _ in self.fleets), Counter[str]())

    def add_to(self, digest: Digest) -> None:
        for result, system in self.fleets:
            view = FleetView(result, system)
            digest.rows += ((it.verdict, it.name, view.file, it.findings) for it in view.pumps)
            digest.rows_left_out += view.pumps_left_out
            digest.notes += [[view.name, note] for note in view.notes]
            if unused := ", ".join(view.unused_columns):
                digest.notes.append([view.name, f"Columns not used: {unused}"])
            digest.standings.update(standing_counts(result))
            digest.assumed += result.assumed
            digest.unchecked += Counter({id: int(it.sum()) for id, it in result.unchecked.items()})

    def sentences(self) -> Iterator[tuple[str, str]]:
        for it, _ in self.fleets:
            yield it.verdict, f"{counted(it.fleet.size, 'pump')}: {tally(verdict_counts(it))}."


def fleet_lines(result: FleetResult, system: System, verbose: bool) -> Iterator[Line]:
    view = FleetView(result, system, LISTED_PUMPS if verbose else PUMPS_IN_BRIEF)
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
