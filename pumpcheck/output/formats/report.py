"""The compliance report, in HTML or Markdown."""

from dataclasses import replace
from pathlib import Path

from pumpcheck.output.formats.templates import Language, render, template_files
from pumpcheck.output.views.case import case_view
from pumpcheck.output.views.choice import in_full, scenarios_of, short_list
from pumpcheck.output.views.fleet import fleet_view
from pumpcheck.output.views.log import brief_pumps, stations
from pumpcheck.output.views.scenarios import scenario_tables
from pumpcheck.output.wording import phrases
from pumpcheck.output.wording.answer_units import system_for
from pumpcheck.review.fleet_result import FleetResult
from pumpcheck.review.model import CaseResult
from pumpcheck.review.run import Run
from pumpcheck.units.showing import System
from pumpcheck.version import __version__


def report(run: Run, language: Language, system: System | None, template: Path | None) -> str:
    return render(language, _context(run, system), template)


def files_of_report(
    run: Run, language: Language, system: System | None, template: Path
) -> set[Path]:
    return template_files(language, lambda: _context(run, system), template)


def _context(run: Run, system: System | None) -> dict[str, object]:
    cases = [entry for entry in in_full(run.entries) if isinstance(entry, CaseResult)]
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
