"""What the web page shows beside its form."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from pumpcheck.inputs.case import Case, Given
from pumpcheck.inputs.curves.columns import LABELS
from pumpcheck.kinds.acceptance.report.chart import acceptance_chart
from pumpcheck.kinds.acceptance.report.view import SheetView, sheet_view
from pumpcheck.kinds.acceptance.result import sheet_of
from pumpcheck.kinds.case.report.pictures.npsh_budget import npsh_budget
from pumpcheck.kinds.case.report.pictures.pump_chart import pump_chart
from pumpcheck.kinds.case.report.scenarios import ScenarioTable, scenario_tables
from pumpcheck.kinds.case.report.summary import Fact, Summary, summary_of
from pumpcheck.kinds.case.report.view import OF_A_LOG
from pumpcheck.kinds.choice.report import wording
from pumpcheck.kinds.choice.report.view import (
    ShortList,
    awaits_catalogue,
    detailed_entries,
    short_list,
)
from pumpcheck.kinds.log.report.view import Station, stations
from pumpcheck.kinds.log.result import history_of
from pumpcheck.kinds.run import Run
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.render.wording.titles import in_sentence, with_titles
from pumpcheck.review.model import CaseResult, Remedy
from pumpcheck.rulebook.values import PLUS_OR_MINUS, read_number
from pumpcheck.support.errors import listed


@dataclass(frozen=True)
class RemedyButton:
    """A remedy, and what to type for it."""

    phrase: str
    name: str
    value: str  # empty where the input is a scenario's own, which no field of the form holds
    is_logged: bool = False  # nor does any hold a reading


@dataclass(frozen=True)
class CasePanel:
    title: str
    summary: Summary
    errors: tuple[str, ...]
    offers: dict[str, list[RemedyButton]]  # by check, the best first
    advice: dict[str, list[str]]  # by check
    notes: list[str]
    passed: list[Fact]
    pictures: list[Picture]
    governs: bool
    test: SheetView | None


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


@dataclass(frozen=True)
class Panel:
    headline: Headline
    choices: list[ShortList]
    cases: list[CasePanel]
    scenario_tables: list[ScenarioTable]
    stations: list[Station]
    table_errors: list[str]
    curve: PresentCurve | None
    readings: PresentCurve | None
    is_of_a_test: bool


def headline_of(run: Run) -> Headline:
    first, mark = run.entries[0], phrases.MARKS[run.verdict]
    if run.choices:
        return Headline(run.verdict, mark, run.verdict, wording.outcome(run.choices[0]))
    if len(run.entries) > 1 or not isinstance(first, CaseResult):
        sentence = f"The worst of {phrases.counted(run.size, 'case')} counts."
        return Headline(run.verdict, mark, run.verdict, sentence)
    if _is_empty(first):
        sentence = "Start with what you know. The verdict follows as you type."
        return Headline("empty", "…", "describe your pump", sentence)
    if awaits_catalogue(first):
        sentence = "To choose a pump, drop a catalogue under “The pump's curve”."
        return Headline(run.verdict, mark, run.verdict, sentence)
    return Headline(
        run.verdict, mark, phrases.verdict_phrase(first), phrases.verdict_sentence(first)
    )


def panel_of(run: Run, sections: Collection[str] = ()) -> Panel:
    """A curve or a test that cannot be read leaves no input, so `sections` names them."""
    results = [it for it in detailed_entries(run.entries) if isinstance(it, CaseResult)]
    governing = next((it for it in results if it.verdict == run.verdict), None)
    stated = [it.calculation.case for it in results]
    shared = next((it.inputs for it in stated if not it.scenario), {})
    cases = [_case_panel(it, shared, it is governing) for it in results]
    return Panel(
        headline=headline_of(run),
        choices=[short_list(it, None) for it in run.choices],
        cases=cases,
        scenario_tables=scenario_tables(results, None),
        stations=stations(results, None),
        table_errors=[
            error for it in run.entries if not isinstance(it, CaseResult) for error in it.errors
        ],
        curve=_catalogue(run)
        or (_present_curve(stated[0], "curve" in sections) if stated else None),
        readings=_present_readings(stated[0], "test" in sections) if stated else None,
        is_of_a_test="test" in sections or any(map(_asks_for_a_test, stated)),
    )


def _catalogue(run: Run) -> PresentCurve | None:
    lines = [f"A catalogue: {phrases.counted(len(it.results), 'candidate')}" for it in run.choices]
    return PresentCurve(lines, {}) if lines else None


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
        if given := case.inputs.get(name := book.built_in(f"curve_{key}")):
            lines.append(f"{book.title_of(name)}: {given.typed}")
            labels |= {} if " from " in given.typed else {key: given.typed}
    return PresentCurve(lines, labels) if lines else None


def _present_readings(case: Case, has_test: bool) -> PresentCurve | None:
    if case.readings is None:
        unread = PresentCurve(["The case has a test, but it has not been read."], {})
        return unread if has_test else None
    readings, book = case.readings, case.rulebook
    count = phrases.counted(len(readings.columns["flow"]), "reading")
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
    book = case.rulebook
    is_named = book.built_in("acceptance", "packs") in (case.packs or ())
    return is_named or bool(case.readings) or book.built_in("acceptance_grade") in case.inputs


def _is_empty(case: CaseResult) -> bool:
    """A new case may come with choices, such as its kind of tank, but with no figure."""
    if history_of(case) or sheet_of(case):
        return False
    inputs = case.calculation.case.inputs.values()
    return case.verdict == "incomplete" and all(isinstance(it.value, str) for it in inputs)


def _case_panel(case: CaseResult, shared: Mapping[str, Given], governs: bool) -> CasePanel:
    system, stated = system_for(case, None), case.calculation.case
    rulebook = stated.rulebook
    drawn = (acceptance_chart, pump_chart, npsh_budget) if governs and case.calculation.plan else ()
    # Each pump of a station has a story of its own.
    is_drawn_log = history_of(case) and (governs or not stated.scenario)
    return CasePanel(
        title=case.name if history_of(case) else stated.scenario or case.name,
        summary=summary_of(case, system),
        errors=case.errors,
        offers={
            id: [
                _offer(remedy, case, shared)
                for remedy in sorted(check.remedies, key=lambda it: bool(it.breaks))
            ]
            for id, check in case.checks.items()
        },
        advice={id: [it.show(system) for it in check.advice] for id, check in case.checks.items()},
        notes=[with_titles(note.show(system), rulebook) for note in case.notes],
        passed=[
            Fact(
                id,
                rulebook.checks[id].title,
                phrases.finding(check, system),
                " ".join(phrases.remarks(check, system, rulebook)),
            )
            for id, check in case.checks.items()
            if phrases.standing(check) == "pass"
        ],
        pictures=[
            it for draw in (OF_A_LOG if is_drawn_log else drawn) if (it := draw(case, system))
        ],
        governs=governs,
        test=sheet_view(case, system),
    )


def _offer(remedy: Remedy, case: CaseResult, shared: Mapping[str, Given]) -> RemedyButton:
    stated, name = case.calculation.case, remedy.quantity
    phrase = phrases.remedy_phrase(remedy, case, by_title=True)
    if (history := history_of(case)) and name in history.log.readings:
        return RemedyButton(phrase, name, "", is_logged=True)
    is_in_the_form = not stated.scenario or shared.get(name) == stated.inputs[name]
    value = remedied(remedy, stated) if is_in_the_form else ""
    return RemedyButton(phrase, name, value)


def remedied(remedy: Remedy, case: Case) -> str:
    """The input with its remedy applied. It keeps its ±, and a range keeps its other end."""
    given, quantity = case.inputs[remedy.quantity], case.rulebook.quantities[remedy.quantity]
    text = remedy.rounded
    if given.high is not None:
        low, high = case.numbers[remedy.quantity], given.high
        moved, unit = read_number(quantity, text).value, given.unit or quantity.shown_in
        kept = f"{unit.from_si(high if remedy.is_increase else low):.10g} {unit.text}".strip()
        # An end that moves past the other leaves one value.
        if remedy.is_increase and moved < high:
            text = f"{text} to {kept}"
        elif not remedy.is_increase and moved > low:
            text = f"{kept} to {text}"
    _, *uncertainty = PLUS_OR_MINUS.split(given.typed, maxsplit=1)
    return " ± ".join([text, *map(str.strip, uncertainty)])
