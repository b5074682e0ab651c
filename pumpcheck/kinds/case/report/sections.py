"""The sections that the report of a case has, whatever its kind."""

from pumpcheck.kinds.case.report.summary import Summary
from pumpcheck.kinds.case.report.view import CaseView, CheckView
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Column, Content, Span, titled
from pumpcheck.version import __version__

IN_SOLVING_ORDER = (
    "In solving order. The numbers in each formula are in SI units, or in the units marked in it."
)


def first_page(case: CaseView, kicker: str, figures: Content) -> Content:
    summary = case.summary
    identity = [(it.title, it.value) for it in summary.identity] + [("File", case.file)]
    identity += [("Signed by", line) for line in summary.signed or ["Not signed"]]
    limits = scope(summary)
    beside = [
        ("Assumed" if lines is summary.assumptions else heading, s.prose_lines(lines))
        for heading, lines in limits.items()
    ]
    return [
        s.title(kicker, case.name),
        s.Paragraph(case.description, "description"),
        s.terms(identity, "document"),
        s.Verdict(summary.sentence, case.verdict, case.verdict_phrase),
        s.Bullets([f"Error: {error}" for error in case.errors]),
        figures,
        titled("Findings", s.Findings(summary.findings)),
        ByFormat(
            [titled(heading, s.prose_list(lines)) for heading, lines in limits.items()],
            html=titled("What the verdict rests on", s.terms(beside, "scope")),
        ),
    ]


def scope(summary: Summary) -> dict[str, list[str]]:
    """What the verdict rests on, by heading."""
    checked = f"{'; '.join(summary.checked)}. No other pack of checks was run."
    return {
        "Assumptions that matter": summary.assumptions,
        "Rules changed": summary.changed,
        "Checked": [checked] if summary.checked else [],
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
    return s.Group(titled("Record and sign-off", s.terms(facts.items()), signed, to_sign), "record")


def room_to_sign(who: str, of: str) -> s.Table:
    return s.Table([[""] * 4], "signing", s.columns(who, of, "Date", "Signature"))


def basis(case: CaseView) -> Content:
    from_curve = "; ".join(f"{it.title}, {it.value}" for it in case.from_curve)
    given = s.Group(_values("Given, as typed", case.inputs, "Where"))
    assumed = [
        _values("Assumed, not given", case.assumptions, "Basis"),
        _values("Assumed, for no check", case.other_assumptions, "Basis"),
        s.Paragraph(from_curve and f"Read from the maker's curve: {from_curve}."),
    ]
    inapplicable = [it.title for it in case.checks if it.standing == "not_applicable"]
    sources = [Span(source, "line soft") for source in case.sources]
    packs: dict[str, Content] = {
        "Packs run": "; ".join(it.title for it in case.packs) or "None",
        "Packs not run": Span("; ".join(case.titles_not_run), "soft"),
        "Not applicable": Span("; ".join(inapplicable), "soft"),
        "Sources": sources,
    }
    return [
        titled("Appendix A. Inputs and assumptions", s.Group([given, s.Group(assumed)], "basis")),
        titled("Appendix B. Scope and sources", s.terms(packs.items())),
    ]


def _values(heading: str, facts: list[s.Fact], remark: str) -> s.Table:
    rows: list[list[Content]] = [
        [Span(it.title, attributes={"title": it.name}), it.value, it.remark] for it in facts
    ]
    return s.Table(rows, columns=[*s.columns(heading, "Value"), Column(remark, "soft")])


def calculation(case: CaseView) -> Content:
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
    return titled("Appendix C. Calculation", order, s.Group(working, "calculation"))
