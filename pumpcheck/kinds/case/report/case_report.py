"""How one case is reported. Another kind overrides what it shows differently."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

from pumpcheck.kinds.case.report.parts import parts_table
from pumpcheck.kinds.case.report.pictures.grade_line import grade_line
from pumpcheck.kinds.case.report.pictures.installation import installation, kind_of_installation
from pumpcheck.kinds.case.report.pictures.npsh_budget import npsh_budget
from pumpcheck.kinds.case.report.pictures.pump_chart import pump_chart
from pumpcheck.kinds.case.report.pictures.triangles import velocity_triangles
from pumpcheck.kinds.case.report.pictures.volute import volute
from pumpcheck.kinds.case.report.pictures.window_bars import window_bars
from pumpcheck.kinds.case.report.text import result_lines
from pumpcheck.kinds.case.report.view import (
    CaseView,
    CheckView,
    Summary,
    notes_for_client,
    notes_of,
)
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Column, Content, Group, Span, titled
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.model import CaseResult
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System
from pumpcheck.version import __version__

# A picture, a table or any other section about a solved case, or None where it does not apply.
Exhibit = Callable[[CaseResult, System], Content]
IN_SOLVING_ORDER = (
    "In solving order. The numbers in each formula are in SI units, or in the units marked in it."
)


@dataclass
class CaseReport:
    """A method `NAME_section` is what the template part `case/NAME` shows."""

    case: CaseResult
    asked: System | None

    has_sketch: ClassVar = True
    kicker: ClassVar = "Pump compliance report"
    # The first that applies follows the summary, and the others follow the checks.
    in_report: ClassVar[Sequence[Exhibit]] = (
        pump_chart,
        window_bars,
        npsh_budget,
        grade_line,
        parts_table,
        velocity_triangles,
        volute,
    )
    on_page: ClassVar[Sequence[Exhibit]] = (
        window_bars,
        pump_chart,
        npsh_budget,
        grade_line,
        parts_table,
    )

    @cached_property
    def system(self) -> System:
        return system_for(self.case, self.asked)

    @cached_property
    def summary(self) -> Summary:
        return Summary(self.case, self.system)

    @cached_property
    def exhibits(self) -> list[Content]:
        return self.drawn(self.in_report)

    @cached_property
    def view(self) -> CaseView:
        view = CaseView(self.case, self.system, self.summary, self)
        view.pictures = [it for it in self.exhibits if isinstance(it, Picture)]
        return view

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
        case, summary = self.view, self.summary
        identity = [(it.title, it.value) for it in summary.identity] + [("File", case.file)]
        identity += [("Signed by", line) for line in summary.signed or ["Not signed"]]
        limits, fix = scope(summary), "" if self.case.calculation.case.scenario else summary.fix
        # One fix for the whole case takes the place of a remedy for each check.
        findings = [replace(it, remedy="") if summary.fix else it for it in summary.findings]
        beside = [
            ("Assumed" if lines is summary.assumptions else heading, s.prose_lines(lines))
            for heading, lines in limits.items()
        ]
        return [
            s.title(self.kicker, case.name),
            s.Paragraph(case.description, "description"),
            s.terms(identity, "document"),
            s.Verdict(summary.sentence, case.verdict, case.verdict_phrase),
            s.Bullets([f"Error: {error}" for error in case.errors]),
            s.Paragraph(fix and [Span("To make it pass: ", "strong"), fix], "fix"),
            self.figures_section(),
            titled("Findings", s.Findings(findings)),
            ByFormat(html=self.sketch),
            ByFormat(
                [titled(heading, s.prose_list(lines)) for heading, lines in limits.items()],
                html=titled("What the verdict rests on", s.terms(beside, "scope")),
            ),
        ]

    def sketch(self) -> Content:
        """Only where the inputs say what kind of installation it is."""
        is_drawn = self.has_sketch and self.case.quantities and kind_of_installation(self.case)
        return Group(installation(self.case, self.system), "sketch") if is_drawn else None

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
        return [checks(self.view), self.notes_section()]

    def notes_section(self) -> Content:
        """The appendix has each note in full, with what it says about the case file."""
        short, whole = notes_for_client(self.case, self.system), notes_of(self.case, self.system)
        return ByFormat(
            titled("Notes", s.prose_list(short)), page=titled("Notes", s.prose_list(whole))
        )

    def record_section(self) -> Content:
        room = None if self.case.signatures else room_to_sign("Reviewed by", "Role")
        return record(self.view, ByFormat(html=room))

    def basis_section(self) -> Content:
        case = self.view
        from_curve = "; ".join(f"{it.title}, {it.value}" for it in case.from_curve)
        given = Group(_values("Given, as typed", case.inputs, "Where"))
        assumed = [
            _values("Assumed, not given", case.assumptions, "Basis"),
            _values("Assumed, for no check", case.other_assumptions, "Basis"),
            s.Paragraph(from_curve and f"Read from the maker's curve: {from_curve}."),
        ]
        inapplicable = [it.title for it in case.checks if it.standing == "not_applicable"]
        sources = [Span(f"{source.rstrip('.')}. ", "line soft") for source in case.sources]
        undecided = [
            f"{it.title}: {it.finding}."
            for it in case.checks
            if it.is_brief and it.standing == "undetermined"
        ]
        unused = "; ".join(it.title for it in case.unchecked)
        in_full = [it for it in case.notes if it not in notes_for_client(self.case, self.system)]
        packs: dict[str, Content] = {
            "Packs run": "; ".join(it.title for it in case.packs) or "None",
            "Left out": s.prose_lines(f"{it.title}. {it.remark}" for it in case.packs if it.remark),
            "Rules changed": s.prose_lines(case.changed_settings),
            "Warnings not decided": s.prose_lines(undecided),
            "Used by no check": unused,
            "Notes on the case file": s.prose_lines(in_full),
            "Packs not run": Span("; ".join(case.titles_not_run), "soft"),
            "Not applicable": Span("; ".join(inapplicable), "soft"),
            "Sources": sources,
        }
        return [
            titled("Appendix A. Inputs and assumptions", Group([given, Group(assumed)], "basis")),
            titled("Appendix B. Scope and sources", s.terms(packs.items())),
        ]

    def calculation_section(self) -> Content:
        case = self.view
        if not case.steps and not case.other_steps:
            return None
        functions = [
            s.Paragraph([Span(it.title, "code"), Span(f"{it.value}. {it.remark}", "line")], "soft")
            for it in case.functions
        ]
        further = s.Typeset(case.other_steps, macro="show_steps")
        working: Content = [
            s.Typeset(case.steps, macro="show_steps"),
            titled("Further values, which no check uses", further, level=3),
            titled("Functions", *functions, level=3),
        ]
        order = s.Paragraph(IN_SOLVING_ORDER, "soft")
        return titled("Appendix C. Calculation", order, Group(working, "calculation"))

    def appendix(self, remark: str = "") -> Content:
        working = None if self.view.is_brief else self.calculation_section()
        blocks = [s.Paragraph(remark, "soft"), self.basis_section(), working]
        fold = "Appendix: inputs, assumptions, sources and calculation"
        return ByFormat(Group(blocks, "appendix"), markdown=Group(blocks, fold=fold))


def scope(summary: Summary) -> dict[str, list[str]]:
    """What the verdict rests on, by heading."""
    return {
        "Assumptions that matter": summary.assumptions,
        "Rules changed": summary.changed_by_case,
        "Not checked": summary.not_checked,
    }


def checks(case: CaseView) -> Content:
    details = [s.Typeset(it, macro="show_check") for it in case.checks if it.is_finding]
    passed = [_passed(it) for it in case.checks if it.standing == "pass"]
    columns = [Column("Check"), *s.columns("Value", "Must be", style="amount")]
    columns += [Column("Margin", "amount roomy"), Column("Source", "soft roomy")]
    return [
        titled("Findings in detail", *details),
        titled("Checks passed", s.Table(passed, "passed", columns)),
    ]


def _passed(it: CheckView) -> list[Content]:
    remarks = s.prose_lines(it.remarks + it.advice, "soft")
    title = Span(it.title, attributes={"title": f"{it.id}: {it.requirement.text}"})
    stop = ByFormat(markdown="." if remarks else "")
    name: Content = [Span(it.mark, "status pass"), " ", title, stop, remarks]
    return [name, it.value, it.limit, it.margin, it.source]


def record(case: CaseView, to_sign: Content) -> Content:
    facts: dict[str, Content] = {
        "File": case.file,
        "Checked with": f"pumpcheck {__version__}",
        "Input digest": Span(case.input_digest, "code"),
        "Rules digest": Span(case.rules_digest, "code"),
    }
    rows: list[list[Content]] = []
    for it in case.signatures:
        stale: Content = [s.status("fail", "Stale:"), " ", "; ".join(it.changes)]
        state: Content = s.status("pass", "Valid") if it.valid else stale
        rows.append([it.by, it.role, Span(str(it.at.date()), "amount"), state])
    signed = s.Table(rows, columns=s.columns("Signed by", "Role", "When", "Signature"))
    return Group(titled("Record and sign-off", s.terms(facts.items()), signed, to_sign), "record")


def room_to_sign(who: str, of: str) -> s.Table:
    return s.Table([[""] * 4], "signing", s.columns(who, of, "Date", "Signature"))


def _values(heading: str, facts: list[s.Fact], remark: str) -> s.Table:
    rows: list[list[Content]] = [
        [Span(it.title, attributes={"title": it.name}), it.value, it.remark] for it in facts
    ]
    return s.Table(rows, columns=[*s.columns(heading, "Value"), Column(remark, "soft")])
