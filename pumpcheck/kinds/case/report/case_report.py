"""How one case is reported. Another kind overrides what it shows differently."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

from pumpcheck.kinds.case.report import sections
from pumpcheck.kinds.case.report.pictures.npsh_budget import npsh_budget
from pumpcheck.kinds.case.report.pictures.pump_chart import pump_chart
from pumpcheck.kinds.case.report.pictures.triangles import velocity_triangles
from pumpcheck.kinds.case.report.pictures.volute import volute
from pumpcheck.kinds.case.report.summary import Summary, notes_of, summary_of
from pumpcheck.kinds.case.report.text import result_lines
from pumpcheck.kinds.case.report.view import CaseView, case_view
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Content, Group, titled
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.model import CaseResult
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

# A picture, a table or any other section about a solved case, or None where it does not apply.
Exhibit = Callable[[CaseResult, System], Content]


@dataclass
class CaseReport:
    """A method `NAME_section` is what the template part `case/NAME` shows."""

    case: CaseResult
    asked: System | None

    kicker: ClassVar = "Pump compliance report"
    # The first that applies follows the summary, and the others follow the checks.
    in_report: ClassVar[Sequence[Exhibit]] = (pump_chart, npsh_budget, velocity_triangles, volute)
    on_page: ClassVar[Sequence[Exhibit]] = (pump_chart, npsh_budget)

    @cached_property
    def system(self) -> System:
        return system_for(self.case, self.asked)

    @cached_property
    def summary(self) -> Summary:
        return summary_of(self.case, self.system)

    @cached_property
    def exhibits(self) -> list[Content]:
        return self.drawn(self.in_report)

    @cached_property
    def view(self) -> CaseView:
        pictures = [it for it in self.exhibits if isinstance(it, Picture)]
        view = case_view(self.case, self.system, self.summary)
        return replace(view, pictures=pictures, _report=self)

    @property
    def title(self) -> str:
        """What tells it from the other cases of its file."""
        return self.case.calculation.case.scenario or self.case.name

    @property
    def family(self) -> object:
        """The same for a case and its scenarios."""
        return self.case.calculation.case.place

    @property
    def is_empty(self) -> bool:
        """A new case may come with choices, such as its kind of tank, but with no figure."""
        inputs = self.case.calculation.case.inputs.values()
        return self.case.verdict == "incomplete" and all(isinstance(it.value, str) for it in inputs)

    def drawn(self, exhibits: Sequence[Exhibit]) -> list[Content]:
        plan = self.case.calculation.plan
        return [it for draw in exhibits if plan and (it := draw(self.case, self.system))]

    def page_exhibits(self, governs: bool) -> Content:
        """Of several scenarios, only the one that governs has them."""
        return self.drawn(self.on_page) if governs else None

    def lines(self, verbose: bool) -> Iterator[Line]:
        yield [(self.case.name, "bold"), (f"  {self.case.file}", "dim")]
        yield from self.first_lines(verbose)
        yield from result_lines(self.case, self.system, verbose)

    def first_lines(self, verbose: bool) -> list[Line]:
        """What the terminal shows before the findings."""
        return []

    def summary_section(self) -> Content:
        return sections.first_page(self.view, self.kicker, self.figures_section())

    def figures_section(self) -> Content:
        duty = s.Figures(self.summary.duty)
        return ByFormat(titled("Duty", duty), page=duty)

    def body_section(self) -> Content:
        """All that follows the summary."""
        if self.case.errors and not self.case.checks:
            return None
        lead, others = Group(self.exhibits[:1], "lead"), self.exhibits[1:]
        return [lead, self.checks_section(), others, self.record_section(), self.appendix()]

    def pictures_section(self) -> Content:
        return self.exhibits

    def checks_section(self) -> Content:
        return [sections.checks(self.view), self.notes_section()]

    def notes_section(self) -> Content:
        return titled("Notes", s.prose_list(notes_of(self.case, self.system)))

    def record_section(self) -> Content:
        room = None if self.case.signatures else sections.room_to_sign("Reviewed by", "Role")
        return sections.record(self.view, ByFormat(html=room))

    def basis_section(self) -> Content:
        return sections.basis(self.view)

    def calculation_section(self) -> Content:
        return sections.calculation(self.view)

    def appendix(self, remark: str = "") -> Content:
        working = None if self.view.is_brief else self.calculation_section()
        blocks = [s.Paragraph(remark, "soft"), self.basis_section(), working]
        fold = "Appendix: inputs, assumptions, sources and calculation"
        return ByFormat(Group(blocks, "appendix"), markdown=Group(blocks, fold=fold))
