"""What a reader is told of a test, as text that is ready to show."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from pumpcheck.kinds.acceptance.names import AcceptanceNames as Names
from pumpcheck.kinds.acceptance.report.chart import acceptance_chart
from pumpcheck.kinds.acceptance.report.guarantee import Figure, figures_of
from pumpcheck.kinds.acceptance.report.readings import ReadingsTable, as_corrected, as_taken
from pumpcheck.kinds.acceptance.result import AcceptanceSheet
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.titles import in_sentence, with_titles
from pumpcheck.review.model import Amount, CaseResult
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System


@dataclass(frozen=True)
class SheetView:
    figures: list[Figure]
    grade: str  # with how well its tolerances are confirmed
    correction: str
    fit: str
    notes: list[str]  # the case's, as they hold what was assumed of the readings
    readings: list[ReadingsTable]  # as taken, and as corrected
    _draw_chart: Callable[[], Picture | None]

    @cached_property
    def chart(self) -> Picture | None:
        return self._draw_chart()

    @property
    def terms(self) -> list[tuple[str, str]]:
        """The sentences below the figures, each under its heading."""
        terms = [("Grade", self.grade), ("Corrected", self.correction), ("Fit", self.fit)]
        return terms + ([("Notes", " ".join(self.notes))] if self.notes else [])


def sheet_view(case: CaseResult, sheet: AcceptanceSheet, system: System) -> SheetView:
    rulebook = case.calculation.case.rulebook
    correction = _correction(case, sheet, system)
    return SheetView(
        figures=figures_of(case, system),
        grade=" ".join(_grade(case, system)),
        correction=correction,
        fit=" ".join(_fits(case, sheet, system)) or "None, as nothing follows from the readings.",
        notes=_notes(case, sheet, system),
        readings=[as_taken(sheet, rulebook), as_corrected(sheet, rulebook, system, correction)],
        _draw_chart=lambda: acceptance_chart(case, system),
    )


def behind_the_sheet(case: CaseResult) -> frozenset[str]:
    """What a test's values rest on, if it is all that was checked. The rest is about a site."""
    plan, book = case.calculation.plan, case.calculation.case.rulebook
    if not plan or case.packs != (Names.of(book).acceptance_pack,):
        return frozenset()
    return plan.rests_on(name for name in case.quantities if name.startswith("test_"))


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
        scatter = Amount(round(head.scatter, 4), book.quantities[Names.head].shown_in).show(
            system, 2
        )
        yield f"The heads scatter about it by {scatter} (root mean square)."


def _notes(case: CaseResult, sheet: AcceptanceSheet, system: System) -> list[str]:
    """Without the one that names the fit, which has a line of its own."""
    of_the_fit = tuple(f"read from {fit.method}." for fit in sheet.fits.values())
    notes = (note.show(system) for note in case.notes)
    rulebook = case.calculation.case.rulebook
    return [with_titles(note, rulebook) for note in notes if not note.endswith(of_the_fit)]
