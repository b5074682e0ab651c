"""A choice among curves as a reader sees it: the leaders, and why the rest fell out."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.report import wording
from pumpcheck.kinds.choice.report.shortlist_chart import shortlist_chart
from pumpcheck.kinds.choice.result import Candidate, Choice
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Column, Content, Span, titled
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.model import Amount
from pumpcheck.rulebook.money import money_unit
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System, in_system, show_number, show_unit

LEADERS = 5
NAMED = 20  # of a long list of candidates
DEMAND = (Names.flow, Names.head, Names.required_flow, Names.system_head, Names.throttled)
# Each of a candidate's figures, with its heading and its digits.
FIGURES = {
    "flow": ("Flow", 3),
    "head": ("Head", 3),
    Names.speed: ("Speed", 4),
    Names.impeller_outlet_diameter: ("Impeller", 4),
    "efficiency": ("Efficiency", 3),
    "shaft_energy": ("Energy", 3),
    "npsh_margin": ("NPSH margin", 2),
    "motor": ("Motor", 3),
    "annual_cost": ("Cost a year", 3),
    "trim": ("Trim to", 4),
}


class ListedCandidate:
    def __init__(
        self, candidate: Candidate, choice: Choice, columns: list[str], system: System
    ) -> None:
        self.figures = [_number(candidate, name, system) for name in columns]
        self.rank = candidate.rank
        self.label = candidate.label
        self.verdict = choice.results[candidate.rank - 1].verdict
        self.mark = phrases.MARKS[self.verdict]
        # What it misses by, or what a pass comes with.
        self.remarks = wording.remarks(candidate, system)
        # That take it, by quantity; an empty one is to be removed.
        self.values = _values(candidate, choice)


@dataclass(frozen=True)
class RejectionGroup:
    """The candidates that fell out for one reason."""

    reason: str
    labels: list[str]
    details: list[str]  # for each of them


class ShortList:
    def __init__(self, choice: Choice, asked: System | None, position: int, length: int) -> None:
        system = system_for(choice.best, asked)
        passing = [it for it in choice.candidates if not it.miss]
        nearest = [it for it in choice.candidates if it.miss and it.miss.cause != "invalid"]
        leaders = (passing or nearest)[:length]
        columns = dict(_columns(leaders, system))
        self.leaders = [ListedCandidate(it, choice, list(columns), system) for it in leaders]
        self.name = choice.stated.name
        self.file = choice.stated.file
        self.verdict = choice.verdict
        self.mark = phrases.MARKS[choice.verdict]
        self.sentence = wording.outcome(choice)
        self.heading = "Short list" if passing else "Nearest to passing"
        self.columns = list(columns.values())
        self.legend = wording.legend(choice, leaders, columns)
        self.also_pass = [it.label for it in passing[length:]]
        self.fell_out = _groups(nearest, system)
        self.invalid = _groups([it for it in choice.candidates if _is_invalid(it)], system)
        self.to_take = _to_take(self.leaders[0], choice) if passing else ""  # how to take the best
        self._drawn, self._system = leaders[:LEADERS], system
        self.position = position  # of its best candidate among the report's cases

    @cached_property
    def picture(self) -> Picture | None:
        """Drawn only for a format that shows it."""
        return shortlist_chart(self._drawn, self._system)

    @property
    def table(self) -> s.Table:
        columns = [Column(ByFormat("Candidate", terminal=self.heading)), *self.columns]
        rows: list[list[Content]] = [[_name(it), *it.figures] for it in self.leaders]
        return s.Table(rows, "short-list", columns, [it.remarks for it in self.leaders])

    @property
    def leaders_section(self) -> Content:
        return titled(self.heading, self.table, s.Paragraph(self.legend, "soft"))

    @property
    def rejections_section(self) -> Content:
        invalid = _rejections("Invalid curves", self.invalid, is_named=True)
        return [_rejections("Fell out", self.fell_out), invalid]

    @property
    def section(self) -> Content:
        """The web page has its own verdict, and a button to take each candidate."""
        title = s.title("Choice of a pump", self.name, True)
        others = self.also_pass and f"Also passing, in order: {_some(self.also_pass)}."
        fold = f"Others that pass ({len(self.also_pass)})"
        all_others = s.Group(s.Bullets(self.also_pass), "fold", fold, {"id": "also-pass"})
        take = [s.Paragraph(others, "soft"), s.Paragraph(s.Prose(self.to_take))]
        follows: Content = [
            ["The first candidate follows ", s.link_to_case("in full", self.position)],
            ", with what was assumed and what was not checked.",
        ]
        blocks: Content = [
            ByFormat([title, s.Verdict(self.sentence, self.verdict)], page=None),
            self.leaders_section,
            ByFormat(take, page=self.also_pass and all_others),
            ByFormat(html=lambda: self.picture),
            self.rejections_section,
            s.Paragraph(follows if self.leaders else None, "soft"),
        ]
        return s.Group(blocks, "summary choice")


def _name(it: ListedCandidate) -> Content:
    data = {"data-take": json.dumps(it.values), "data-label": it.label}
    button = Span("Take", "button", {"type": "button", "aria-label": f"Take {it.label}", **data})
    name: Content = [s.status(it.verdict, str(it.rank)), " ", it.label, ByFormat(page=button)]
    return ByFormat(name, terminal=Span(f"{it.mark} {it.rank}  {it.label}", it.verdict))


def _some(labels: list[str]) -> str:
    more = f"; and {len(labels) - NAMED} more" if labels[NAMED:] else ""
    return "; ".join(labels[:NAMED]) + more


def _rejections(heading: str, groups: list[RejectionGroup], is_named: bool = False) -> Content:
    """HTML folds away what each curve missed by. Markdown can only name them."""
    rows: list[list[Content]] = []
    for number, it in enumerate(groups):
        pairs = zip(it.labels, it.details, strict=True)
        each: list[Content] = [
            [Span(f"{label}.", "strong"), " ", s.Prose(detail)] for label, detail in pairs
        ]
        id = {"id": f"{heading[0]}{number}"}  # by which the page keeps it open
        fold = s.Group(s.Bullets(each, "soft"), fold="Which")
        which = ByFormat(html=fold, page=replace(fold, attributes=id))
        rows.append([f"{len(it.labels):,}", [s.Prose(it.reason), which], _some(it.labels)])
    names = Column(ByFormat(markdown="Which" if is_named else None))
    columns = [Column("Curves", "count"), Column("Why"), names]
    return titled(heading, s.Table(rows, "fell-out", columns))


def _is_invalid(candidate: Candidate) -> bool:
    return candidate.miss is not None and candidate.miss.cause == "invalid"


def _figure(candidate: Candidate, name: str) -> Amount | None:
    """A speed or a diameter is one only where the case leaves it to be found for each."""
    trim = candidate.trim.diameter if candidate.trim else None
    figures: dict[str, Amount | None] = {**vars(candidate.figures), "trim": trim}
    if name in figures:
        return figures[name]
    found = candidate.base.calculation.values.get(name) if name in candidate.stated.asked else None
    unit = candidate.stated.rulebook.quantities[name].shown_in
    return None if found is None else Amount(float(found), unit)


def _number(candidate: Candidate, name: str, system: System) -> str:
    """In the unit of its column."""
    if (amount := _figure(candidate, name)) is None:
        return "–"
    text = show_number(in_system(amount.unit, system).from_si(amount.value), FIGURES[name][1])
    return f"{text}*" if name == "trim" and candidate.trim and candidate.trim.is_limited else text


def _columns(leaders: Sequence[Candidate], system: System) -> Iterator[tuple[str, Column]]:
    """Those in which any leader has a figure."""
    for name, (title, _) in FIGURES.items():
        if amount := next(filter(None, (_figure(it, name) for it in leaders)), None):
            unit = show_unit(in_system(amount.unit, system).text)
            unit = f"{unit} {money_unit(amount.money, amount.currency)}".strip()
            yield name, Column(title, "amount count", unit, is_narrow=True)


def _groups(candidates: Iterable[Candidate], system: System) -> list[RejectionGroup]:
    by_reason: dict[str, list[Candidate]] = {}
    for candidate in candidates:
        by_reason.setdefault(wording.why_out(candidate), []).append(candidate)
    groups = [
        RejectionGroup(
            wording.shared_fault(members) if _is_invalid(members[0]) else reason,
            [it.label for it in members],
            [wording.missed_by(it, system) for it in members],
        )
        for reason, members in by_reason.items()
    ]
    return sorted(groups, key=lambda group: -len(group.labels))


def _values(candidate: Candidate, choice: Choice) -> dict[str, str]:
    values = {Names.of(choice.stated.rulebook).model: candidate.model}
    if candidate.diameter:
        values[Names.curve_diameter] = wording.as_typed(candidate.diameter)
    size = (candidate.model, candidate.diameter)
    if candidate.speed and sum((it.model, it.diameter) == size for it in choice.candidates) > 1:
        values[Names.curve_speed] = wording.as_typed(candidate.speed)
    # With a model named, a flow or a head would be that pump's own, and no longer the demand.
    stated, read = choice.stated.inputs, candidate.base.calculation.case.inputs
    values |= {name: "" for name in DEMAND if name in stated and name not in read}
    return values | {name: read[name].typed for name in DEMAND if name in read.keys() - stated}


def _to_take(best: ListedCandidate, choice: Choice) -> str:
    # A string of JSON is one of TOML too.
    typed = {name: json.dumps(it, ensure_ascii=False) for name, it in best.values.items() if it}
    lines = [f"`{name} = {value}`" for name, value in typed.items()]
    model = Names.of(choice.stated.rulebook).model
    old = [f'`{model} = "?"`', *(f"`{name}`" for name in DEMAND if best.values.get(name) == "")]
    return f"To take the first, replace {listed(old)} with {listed(lines)}."
