"""How a test is reported: as a test sheet, which the witnesses sign below the readings."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pumpcheck.kinds.acceptance.names import AcceptanceNames as Names
from pumpcheck.kinds.acceptance.report.chart import acceptance_chart
from pumpcheck.kinds.acceptance.report.guarantee import figures_of
from pumpcheck.kinds.acceptance.report.readings import as_corrected, as_taken
from pumpcheck.kinds.acceptance.result import AcceptanceSheet, sheet_of
from pumpcheck.kinds.case.report.case_report import CaseReport, record, room_to_sign
from pumpcheck.kinds.case.report.view import CaseView
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Column, Content, Span
from pumpcheck.render.svg import Picture
from pumpcheck.render.terminal import terminal
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.layout import paragraph
from pumpcheck.render.wording.titles import in_sentence, with_titles
from pumpcheck.review.model import Amount, CaseResult
from pumpcheck.support.errors import listed
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

# A terminal and the page have less room: there, the limits stand in for a missing tolerance.
GUARANTEE = (
    Column(ByFormat("Figure", terminal="")),
    *s.columns("Guaranteed", "Tested", style="amount"),
    Column(ByFormat("Deviation", terminal=""), "amount"),
    Column("Tolerance", "amount"),
    Column(ByFormat("Must be", terminal=None, page=None), "amount roomy"),
    Column(ByFormat("Result", terminal="")),
)


class SheetView:
    """What a reader is told of a test, as text that is ready to show."""

    def __init__(self, case: CaseResult, sheet: AcceptanceSheet, system: System) -> None:
        rulebook = case.calculation.case.rulebook
        self.correction = _correction(case, sheet, system)
        self.figures = figures_of(case, system)
        self.grade = " ".join(_grade(case, system))  # with how well its tolerances are confirmed
        fits = " ".join(_fits(case, sheet, system))
        self.fit = fits or "None, as nothing follows from the readings."
        # The case's notes hold what was assumed of the readings. The fit has a line of its own.
        of_the_fit = tuple(f"read from {fit.method}." for fit in sheet.fits.values())
        notes = (note.show(system) for note in case.notes)
        self.notes = [with_titles(it, rulebook) for it in notes if not it.endswith(of_the_fit)]
        corrected = as_corrected(sheet, rulebook, system, self.correction)
        self.readings = [as_taken(sheet, rulebook), corrected]
        self._case, self._system = case, system

    @cached_property
    def chart(self) -> Picture | None:
        return acceptance_chart(self._case, self._system)

    @property
    def terms(self) -> list[tuple[str, str]]:
        """The sentences below the figures, each under its heading."""
        terms = [("Grade", self.grade), ("Corrected", self.correction), ("Fit", self.fit)]
        return terms + ([("Notes", " ".join(self.notes))] if self.notes else [])


def _grade(case: CaseResult, system: System) -> Iterator[str]:
    stated = case.calculation.case
    book, names = stated.rulebook, Names.of(stated.rulebook)
    name = names.acceptance_grade
    if name not in case.quantities:
        yield "None is given."
        return
    given = stated.inputs.get(name)
    yield f"{given.typed if given else phrases.value_of(case, name, system)}."
    for title, table, id in (
        ("Flow and head", names.duty_tolerances_table, names.test_duty_check),
        ("Efficiency", names.efficiency_tolerances_table, names.test_efficiency_check),
        ("Power", names.power_tolerances_table, names.test_power_check),
    ):
        check = case.checks.get(id)
        note = book.tables[table].row_notes.get(str(case.quantities[name].value))
        if note and check and check.status != "not_applicable":
            yield f"{title}: {note}."
    if own := [it for it in stated.inputs if it.startswith("limit_test_")]:
        yield f"The contract has its own {listed(in_sentence(book.title_of(it)) for it in own)}."


def _correction(case: CaseResult, sheet: AcceptanceSheet, system: System) -> str:
    quantities = case.calculation.case.rulebook.quantities
    speed, density = (
        value and Amount(value, quantities[name].shown_in).show(system)
        for name, value in ((Names.speed, sheet.speed), (Names.density, sheet.density))
    )
    words = f"To {speed}, by the affinity laws." if speed else "Not for speed."
    if density and Names.shaft_power in sheet.corrected:
        is_given = Names.density in case.calculation.case.inputs
        liquid = "" if is_given else ", which the guarantee does not state"
        words += f" Power to a density of {density}{liquid}."
    return words


def _fits(case: CaseResult, sheet: AcceptanceSheet, system: System) -> Iterator[str]:
    book = case.calculation.case.rulebook
    by_method: dict[str, list[str]] = {}
    for name, fit in sheet.fits.items():
        by_method.setdefault(fit.method, []).append(in_sentence(book.title_of(name)))
    for method, titles in by_method.items():
        words = listed(titles)
        yield f"{words[0].upper()}{words[1:]}: {method}."
    if (head := sheet.fits.get(Names.head)) and head.degree:
        scatter = Amount(round(head.scatter, 4), book.quantities[Names.head].shown_in)
        yield f"The heads scatter about it by {scatter.show(system, 2)} (root mean square)."


def case_report(case: CaseResult, asked: System | None) -> CaseReport:
    """A case with only a grade, or whose test could not be read, has no sheet."""
    sheet = sheet_of(case)
    return SheetReport(case, asked, sheet) if sheet else CaseReport(case, asked)


@dataclass
class SheetReport(CaseReport):
    sheet: AcceptanceSheet

    kicker = "Pump test sheet"
    on_page = (acceptance_chart, *CaseReport.on_page)

    @cached_property
    def test(self) -> SheetView:
        return SheetView(self.case, self.sheet, self.system)

    @cached_property
    def view(self) -> CaseView:
        view = super().view
        view.test = self.test
        case, plan = self.case, self.case.calculation.plan
        # Where the test is all that was checked, what its values do not rest on is about a site.
        tested = [name for name in case.quantities if name.startswith("test_")]
        if plan and tested and case.packs == (Names.of(plan.setup.rulebook).acceptance_pack,):
            behind = plan.rests_on(tested)
            view.other_steps = [it for it in view.other_steps if it.name in behind]
            view.other_assumptions = [it for it in view.other_assumptions if it.name in behind]
        return view

    @property
    def is_empty(self) -> bool:
        return False

    def first_lines(self, verbose: bool) -> list[Line]:
        lines = list(terminal([self.guarantee(verbose), s.Terms(self.test.terms[:1])]))
        for it in self.test.readings if verbose else ():
            lines += [[], *paragraph(it.remark, 2, "dim", f"{it.title}. "), *terminal(it.table)]
        return [*lines, []]

    def guarantee(self, in_full: bool = True) -> s.Table:
        """In full, it also has the figures that were tested but not guaranteed."""
        rows: list[list[Content]] = [
            [
                [it.title, ByFormat(Span(it.remark, "line soft"), terminal=None)],
                it.guaranteed,
                Span(it.tested or "–", "strong"),
                it.deviation,
                it.tolerance or ByFormat(terminal=it.limits, page=it.limits),
                it.limits,
                s.status(it.standing, it.label),
            ]
            for it in self.test.figures
            if in_full or it.guaranteed or it.limits
        ]
        return s.Table(rows, "guarantee", GUARANTEE)

    def figures_section(self) -> Content:
        terms = s.Terms([(heading, s.Prose(it)) for heading, it in self.test.terms], "scope terms")
        chart = ByFormat(html=s.Group(lambda: self.test.chart, "test-curves"), page=None)
        return [s.Heading("Guaranteed and tested"), self.guarantee(), terms, chart]

    guarantee_section = figures_section

    def readings_section(self) -> Content:
        return [
            s.Group(s.titled(it.title, s.Paragraph(it.remark, "soft"), it.table), "readings")
            for it in self.test.readings
        ]

    def notes_section(self) -> Content:
        """The notes stand below the guarantee."""
        return None

    def record_section(self) -> Content:
        parties = ("Witness for the maker", "Witness for the buyer")
        return record(self.view, [room_to_sign(it, "Company") for it in parties])

    def body_section(self) -> Content:
        signed = [self.readings_section(), self.record_section()]
        return [signed, self.checks_section(), self.exhibits, self.appendix()]
