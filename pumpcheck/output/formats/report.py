"""The compliance report, in HTML or Markdown."""

from dataclasses import replace
from pathlib import Path

from pumpcheck.kinds.case.report.scenarios import scenario_tables
from pumpcheck.kinds.case.report.view import case_view
from pumpcheck.kinds.choice.report.view import detailed_entries, scenarios_of, short_list
from pumpcheck.kinds.fleet.report.view import fleet_view
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.kinds.log.report.view import brief_pumps, stations
from pumpcheck.kinds.run import Run
from pumpcheck.render.templates import Language, render, template_files
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System
from pumpcheck.version import __version__


def report(run: Run, language: Language, system: System | None, template: Path | None) -> str:
    return render(language, _context(run, system), template)


def files_of_report(
    run: Run, language: Language, system: System | None, template: Path
) -> set[Path]:
    return template_files(language, lambda: _context(run, system), template)


def _context(run: Run, system: System | None) -> dict[str, object]:
    cases = [entry for entry in detailed_entries(run.entries) if isinstance(entry, CaseResult)]
    fleets = [entry for entry in run.entries if isinstance(entry, FleetResult)]
    brief = brief_pumps(cases)
    positions = {id(case): position for position, case in enumerate(cases, 1)}
    return {
        "version": __version__,
        "verdict": run.verdict,
        "mark": phrases.MARKS[run.verdict],
        "cases": [
            replace(case_view(case, system_for(case, system)), is_brief=position in brief)
            for position, case in enumerate(cases)
        ],
        "choices": [
            replace(short_list(it, system), position=positions[id(scenarios_of(it.best)[0])])
            for it in run.choices
        ],
        "is_one_choice": len(run.choices) == len(run.deciding) == 1,
        "stations": stations(cases, system),
        "fleets": [fleet_view(fleet, system_for(fleet, system)) for fleet in fleets],
        "scenario_tables": scenario_tables(cases, system),
    }
