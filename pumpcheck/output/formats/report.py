"""The compliance report, in HTML or Markdown."""

from html import escape
from pathlib import Path
from typing import Any, cast

from pumpcheck.kinds.case.report.scenarios import scenario_tables
from pumpcheck.kinds.run import Run
from pumpcheck.render import sections as s
from pumpcheck.render.sections import Column, Content
from pumpcheck.render.templates import Language, render, report_css, show, template_files
from pumpcheck.render.wording import phrases
from pumpcheck.units.showing import System
from pumpcheck.version import __version__


def report(run: Run, format: str, system: System | None, template: Path | None) -> str:
    return render(_language(format), _context(run, system), template)


def first_page(run: Run) -> str:
    """In a frame, so that its styles and those of a notebook leave each other alone."""
    context = _context(run, None)
    pages = [
        it.cases[0].summary_section() if it.cases else s.Verdict(it.status(), file.verdict)
        for it, file in zip(run.reports(), run.files, strict=True)
    ]
    body = show(cast(Content, context["opening"] or context["overview"] or pages), "html")
    page = f'<!DOCTYPE html><meta charset="utf-8"><style>{report_css()}</style>{body}'
    frame = 'sandbox title="pumpcheck report" width="100%" height="760" style="border: 0"'
    return f'<iframe {frame} srcdoc="{escape(page)}"></iframe>'


def files_of_report(run: Run, format: str, system: System | None, template: Path) -> set[Path]:
    return template_files(_language(format), lambda: _context(run, system), template)


def _language(format: str) -> Language:
    return "markdown" if format == "markdown" else "html"


def _context(run: Run, system: System | None) -> dict[str, object]:
    reports = run.reports(system)
    lists: dict[str, list[Any]] = {name: [] for name in ("cases", "fleets", "stations", "choices")}
    for it in reports:
        for name, views in it.template_fields().items():
            lists.setdefault(name, []).extend(views)
    parts = lists["cases"] + lists["fleets"]
    tables = scenario_tables([case for it in reports for case in it.cases])
    is_all_compared = sum(it.compared() for it in reports) == len(parts)
    overview: Content = [
        s.title("Pump compliance report", "Summary", True),
        s.Verdict("The worst verdict counts.", run.verdict),
        [it.comparisons() for it in reports],
        None if is_all_compared else _contents(parts),
        [it.section for it in tables],
    ]
    prefaces = {it.first: it.preface() for it in reports if it.cases}
    return lists | {
        "version": __version__,
        "verdict": run.verdict,
        "mark": phrases.MARKS[run.verdict],
        "scenario_tables": tables,
        "is_one_choice": len(lists["choices"]) == len(reports) == 1,
        # The preface of a run's only file is its answer, and so comes first.
        "opening": prefaces.pop(1, None) if len(reports) == 1 else None,
        "overview": s.Group(overview, "summary") if len(parts) > 1 else None,
        "prefaces": prefaces,
    }


def _contents(parts: list[Any]) -> s.Table:
    rows: list[list[Content]] = [
        [s.link_to_case(it.name, position), s.status(it.verdict, it.verdict_phrase), it.file]
        for position, it in enumerate(parts, 1)
    ]
    return s.Table(rows, columns=[*s.columns("Case", "Verdict"), Column("File", "soft roomy")])
