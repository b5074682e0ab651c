"""What the web page shows beside its form."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from pumpcheck.inputs.case import Case, Given
from pumpcheck.inputs.curves.columns import LABELS
from pumpcheck.inputs.names import Names
from pumpcheck.kinds.acceptance.names import AcceptanceNames
from pumpcheck.kinds.case.report.case_report import CaseReport, scope
from pumpcheck.kinds.case.report.scenarios import scenario_tables
from pumpcheck.kinds.run import Run
from pumpcheck.render import sections as s
from pumpcheck.render.sections import Content, Span, titled
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.advice import fix_sentence, scope_sentence
from pumpcheck.render.wording.titles import in_sentence
from pumpcheck.review.changes import typed_after
from pumpcheck.review.model import CaseResult, Change, Remedy
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System


@dataclass(frozen=True)
class PresentCurve:
    lines: list[str]
    labels: dict[str, str]  # what was typed once for all its points, such as the speed


@dataclass(frozen=True)
class Headline:
    state: str  # the verdict, or "empty"
    mark: str
    phrase: str
    sentence: str


def headline_of(run: Run) -> Headline:
    (report,) = run.reports()
    phrase: str = run.verdict
    if report.outcome:
        sentence = report.outcome
    elif len(report.cases) != 1:
        sentence = f"The worst of {phrases.counted(run.size, 'case')} counts."
    elif (only := report.cases[0]).is_empty:
        sentence = "Start with what you know. The verdict follows as you type."
        return Headline("empty", "…", "describe your pump", sentence)
    elif report.awaits_catalogue(only):
        sentence = "To choose a pump, drop a catalogue under “The pump's curve”."
    else:
        phrase, sentence = (
            phrases.verdict_phrase(only.case),
            f"{scope_sentence(only.case)} {phrases.verdict_sentence(only.case)}",
        )
    return Headline(run.verdict, phrases.MARKS[run.verdict], phrase, sentence)


def panel_of(
    run: Run, sections: Collection[str] = (), system: System | None = None
) -> dict[str, object]:
    """A curve or a test that cannot be read leaves no input, so `sections` names them."""
    (report,) = run.reports(system)
    governing = next((it for it in report.cases if it.case.verdict == run.verdict), None)
    stated = [it.case.calculation.case for it in report.cases]
    shared = next((it.inputs for it in stated if not it.scenario), {})
    result = [
        s.Bullets(report.errors_of_rows()[:10], "problem"),
        report.preface(),
        report.comparisons(),
        [_best_fix(it.case) for it in report.cases[:1]],
    ]
    for number, it in enumerate(report.cases, 1):
        body = _case(it, shared, it is governing, number)
        status = s.status(it.case.verdict, it.summary.verdict_phrase.capitalize())
        name: Content = [status, " ", it.title]
        attributes = {"id": f"case-{number}"} | ({"open": ""} if it is governing else {})
        result.append(s.Group(body, "fold", name, attributes) if len(stated) > 1 else body)
    for number, table in enumerate(scenario_tables(report.cases), 1):
        result.append(_fold("Checks by scenario", table.section, f"scenarios-{number}", "fold"))
    curve = _present_curve(stated[0], "curve" in sections) if stated else None
    return {
        "headline": headline_of(run),
        "result": result,
        "curve": PresentCurve([report.catalogue], {}) if report.catalogue else curve,
        "readings": _present_readings(stated[0], "test" in sections) if stated else None,
        "is_of_a_test": "test" in sections or any(map(_asks_for_a_test, stated)),
    }


def _present_curve(case: Case, has_curve: bool) -> PresentCurve | None:
    book = case.rulebook
    lines = [
        f"{book.title_of(name.removeprefix('curve.'))}: {given.typed}"
        for name, given in case.inputs.items()
        if name.startswith("curve.") and not given.follows
    ]
    if not lines and has_curve:
        lines = ["The case has a curve, but it has not been read."]
    labels: dict[str, str] = {}
    for key in LABELS.values():
        if given := case.inputs.get(name := Names.of(book).composed(f"curve_{key}")):
            lines.append(f"{book.title_of(name)}: {given.typed}")
            labels |= {} if " from " in given.typed else {key: given.typed}
    return PresentCurve(lines, labels) if lines else None


def _present_readings(case: Case, has_test: bool) -> PresentCurve | None:
    if case.readings is None:
        unread = PresentCurve(["The case has a test, but it has not been read."], {})
        return unread if has_test else None
    readings, book = case.readings, case.rulebook
    count = phrases.counted(len(readings.columns[Names.flow]), "reading")
    titles = [
        in_sentence(book.title_of(it)) for it in readings.columns if it not in readings.stated_once
    ]
    source = f", from {readings.source}" if readings.source else ""
    labels = {}
    for name in sorted(readings.stated_once):
        unit = readings.units[name] or book.quantities[name].shown_in
        labels[name] = f"{unit.from_si(readings.columns[name][0]):.10g} {unit.text}".strip()
    return PresentCurve([f"{count} of {listed(titles)}{source}."], labels)


def _asks_for_a_test(case: Case) -> bool:
    names = AcceptanceNames.of(case.rulebook)
    is_named = names.acceptance_pack in (case.packs or ())
    return is_named or bool(case.readings) or names.acceptance_grade in case.inputs


def _fold(summary: str, content: Content, id: str, style: str = "") -> s.Group:
    """By its id it stays open while one types."""
    return s.Group(content, style, summary, {"id": id})


def _case(report: CaseReport, shared: Mapping[str, Given], governs: bool, number: int) -> Content:
    case, system, rulebook = report.case, report.system, report.case.calculation.case.rulebook
    actions: dict[str, Content] = {}
    passed: list[list[Content]] = []
    for id, check in case.checks.items():
        advice = [it.show(system) for it in check.advice]
        remedies = sorted(check.remedies, key=lambda it: bool(it.breaks))
        offers = [_offer(remedy, case, shared) for remedy in remedies]
        shown = 0 if case.fixes else 1
        others = (
            f"{'Other ways' if case.fixes else 'Or change something else'} ({len(offers) - shown})"
        )
        actions[id] = [
            offers[:shown],
            _fold(others, offers[shown:], f"remedies-{number}-{id}"),
            _fold("Advice", s.prose_lines(advice, "soft"), f"advice-{number}-{id}"),
        ]
        if phrases.standing(check) == "pass":
            remarks = s.prose_lines([*phrases.remarks(check, system, rulebook), *advice], "soft")
            title = f"✓ {rulebook.checks[id].title}"
            passed.append([[title, remarks], phrases.finding(check, system)])
    table = s.Table(passed, columns=s.columns("Check", "Found"))
    assumed, changed, not_checked = (
        titled(heading, s.prose_list(lines)) for heading, lines in scope(report.summary).items()
    )
    return [
        s.Bullets(case.errors, "problem"),
        report.figures_section(),
        s.Findings(report.summary.findings, actions=actions),
        [assumed, changed, report.page_exhibits(governs), report.notes_section(), not_checked],
        _fold(f"Checks passed ({len(passed)})", table, f"passed-{number}", "fold"),
    ]


def _offer(remedy: Remedy, case: CaseResult, shared: Mapping[str, Given]) -> Content:
    """A remedy, with a button to apply it if a field of the form holds its input."""
    stated, name = case.calculation.case, remedy.quantity
    phrase = phrases.remedy_phrase(remedy, case, by_title=True)
    if case.calculation.details.is_reading(name):
        action = Span("A reading of the log", "soft")
    elif stated.scenario and shared.get(name) != stated.inputs[name]:
        action = Span("Set by this scenario", "soft")
    else:
        data = {"data-remedy": "", "data-name": name, "data-value": remedied(remedy, stated)}
        button = {"type": "button", "aria-label": f"Apply: {phrase}"}
        action = Span("Apply", "button", button | data)
    return s.Group([Span(phrase), action], "offer")


def remedied(remedy: Remedy | Change, case: Case) -> str:
    given, quantity = case.inputs.get(remedy.quantity), case.rulebook.quantities[remedy.quantity]
    return typed_after(given, quantity, remedy.rounded, remedy.is_increase)


def _best_fix(case: CaseResult) -> Content:
    """With one button, unless a scenario has to change too."""
    if not case.fixes:
        return None
    best, stated = case.fixes[0], case.calculation.case
    sentence = fix_sentence(best, case)
    values = json.dumps({it.quantity: remedied(it, stated) for it in best.changes})
    button = {"type": "button", "aria-label": f"Apply the fix: {sentence}"}
    action = Span("Apply", "button", button | {"data-take": values, "data-label": sentence})
    if any(it.scenarios for it in best.changes):
        action = Span("Set by a scenario", "soft")
    return s.Group([Span([Span("To make it pass: ", "strong"), sentence]), action], "offer fix")
