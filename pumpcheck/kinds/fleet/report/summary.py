"""The answer for a fleet: its pumps, worst first with their reasons, and what they share."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from pumpcheck.kinds.fleet.result import CheckColumn, FleetResult
from pumpcheck.render import sections as s
from pumpcheck.render.sections import Column, Content, Span
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.phrases import counted
from pumpcheck.render.wording.titles import in_sentence
from pumpcheck.review.findings import Status
from pumpcheck.review.model import Amount
from pumpcheck.review.verdicts import VERDICTS, is_in_force
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.support.errors import listed, quoted
from pumpcheck.units.showing import System

ROWS_ON_A_PAGE = 50
PUMPS_ON_PAGE_ONE = 6
LISTED_MEASUREMENTS = 5
HEADINGS = {"fail": "Failed", "warning": "Warnings", "waived": "Waived", "marginal": "Marginal"}
VERBS = {
    "fail": ("fails", "fail"),
    "invalid": ("has a cell that could not be read", "have a cell that could not be read"),
    "incomplete": ("could not be decided", "could not be decided"),
    "pass": ("passes", "pass"),
}


class PumpLine:
    def __init__(
        self, result: FleetResult, row: int, system: System, by_title: bool = False
    ) -> None:
        fleet, verdict = result.fleet, VERDICTS[result.verdicts[row]]
        rulebook, is_strict = fleet.shared.rulebook, result.policy.strict

        def named(names: tuple[str, ...]) -> str:
            return listed([in_sentence(rulebook.title_of(it)) if by_title else it for it in names])

        row_notes = list(result.row_notes)[result.note_codes[row]]
        self.findings = [problem.message for problem in fleet.faults.get(row, ())]
        if row_notes.conflict:
            self.findings.append(f"{named(row_notes.conflict)} are in conflict")
        for id, column in result.checks.items():
            check = f"“{rulebook.checks[id].title}”" if by_title else id
            if column.status[row] == Status.FAIL and (column.severity == "error" or is_strict):
                failure = f"{check} fails" if by_title else check
                self.findings.append(failure + _by_how_much(column, row, system))
            elif column.marginal[row] and is_strict:
                self.findings.append(f"{check} is marginal")
        self.findings += row_notes.out_of_scope
        self.findings += [f"needs {named(row_notes.needs)}"] if row_notes.needs else []
        self.name = fleet.names[row]
        self.line = fleet.place(row).line or 0
        self.verdict = verdict
        self.mark = phrases.MARKS[verdict]


def pump_table(pumps: list[PumpLine], address: str = "") -> s.Table:
    """With an `address`, each pump links to it with its row added."""
    rows: list[list[Content]] = []
    for it in pumps:
        name = Span(it.name, attributes={"href": f"{address}&line={it.line}"} if address else {})
        rows.append([name, str(it.line), s.status(it.verdict), "; ".join(it.findings)])
    columns = [Column("Pump"), Column("Row", "count roomy"), Column("Verdict")]
    return s.Table(rows, "pumps list", [*columns, Column("Why", "why")])


def _by_how_much(column: CheckColumn, row: int, system: System) -> str:
    margin = float(column.margin[row])
    if column.unit is None or not np.isfinite(margin):
        return ""
    return f" by {Amount(abs(margin), replace(column.unit, offset=0.0)).show(system, 3)}"


class RowsPage:
    def __init__(
        self, result: FleetResult, system: System, verdict: str, search: str, number: int
    ) -> None:
        """Of the rows with this verdict, and with `search` in their name."""
        names = result.fleet.names.str.to_lowercase()
        is_wanted = names.str.contains(search.strip().lower(), literal=True).to_numpy()
        if verdict:
            is_wanted = is_wanted & (np.array(VERDICTS) == verdict)[result.verdicts]
        rows = result.worst_first(result.fleet.size)
        rows = rows[is_wanted[rows]]
        self.matching, self.pages = len(rows), max(1, math.ceil(len(rows) / ROWS_ON_A_PAGE))
        self.number = min(max(number, 1), self.pages)
        shown = rows[(self.number - 1) * ROWS_ON_A_PAGE : self.number * ROWS_ON_A_PAGE].tolist()
        self.pumps = [PumpLine(result, row, system, by_title=True) for row in shown]

    def table(self, address: str) -> s.Table:
        return pump_table(self.pumps, address)


class FleetSummary:
    def __init__(self, result: FleetResult, system: System, worst: Iterable[int]) -> None:
        packs = result.fleet.shared.rulebook.packs
        pumps = [PumpLine(result, row, system, by_title=True) for row in worst]
        that_matter = _site_and_liquid(result)
        self.sentence = _sentence(result)
        self.first_pumps = pumps[:PUMPS_ON_PAGE_ONE]
        self.next_pumps = pumps[PUMPS_ON_PAGE_ONE:]
        # Under a heading such as "failed", checks with their counts.
        self.findings = _findings(result)
        self.measurements = measurements(result, by_title=True)
        # Those that could turn a verdict.
        self.assumptions = [_assumed_sentence(result, name, system) for name in that_matter]
        self.other_assumptions = [
            f"{_title(result, name)}{default_of(result, name, system)} ({_pumps(result, count)})"
            for name, count in sorted(result.assumed.items())
            if name not in that_matter
        ]
        self.shared = shared_settings(result, by_title=True)
        self.not_checked = list(_not_checked(result))
        self.packs = [packs[pack].title for pack in result.packs]
        self.packs_not_run = [it.title for it in packs.values() if it.id not in result.packs]


def verdict_counts(result: FleetResult) -> Counter[str]:
    counts = np.bincount(result.verdicts, minlength=len(VERDICTS)).tolist()
    return Counter(dict(zip(VERDICTS, counts, strict=True)))


def default_of(result: FleetResult, name: str, system: System, sign: str = " = ") -> str:
    """Nothing, where the assumed value is worked out for each row."""
    quantity = result.fleet.shared.rulebook.quantities[name]
    if isinstance(quantity.default, float):
        return sign + Amount(quantity.default, quantity.shown_in).show(system)
    return f"{sign}{quantity.default}" if quantity.default else ""


def measurements(result: FleetResult, by_title: bool = False) -> list[str]:
    """Single measurements first, and of those the one that decides the most pumps."""
    ways = sorted(result.decided_by.items(), key=lambda way: (len(way[0]) > 1, -way[1], way[0]))
    lines = []
    for names, count in ways[:LISTED_MEASUREMENTS]:
        what = listed([_title(result, name) for name in names] if by_title else names)
        what = what[0].upper() + what[1:] if by_title else what
        lines.append(f"{what} would decide {counted(count, 'incomplete pump')}")
    return lines


def shared_settings(result: FleetResult, by_title: bool = False) -> list[str]:
    fleet, rulebook = result.fleet, result.fleet.shared.rulebook
    shared = fleet.shared.in_scenario(*fleet.scenario) if fleet.scenario else fleet.shared

    def check(id: str) -> str:
        return f"“{rulebook.checks[id].title}”" if by_title and id in rulebook.checks else id

    lines = [
        f"{_title(result, name) if by_title else name} = {given.typed}"
        for name, given in shared.inputs.items()
    ]
    if marks := [f"{it:g}" if isinstance(it, float) else quoted(it) for it in fleet.missing]:
        lines.append(f"{listed(marks, 'or')} in a cell means unknown")
    lines += [f"severity of {check(id)} = {severity}" for id, severity in shared.severity.items()]
    for waiver in shared.waivers:
        state = "waived" if is_in_force(waiver, result.policy) else "no longer waived"
        lines.append(f"{check(waiver.check)} is {state}: {waiver.reason} ({waiver.approved_by})")
    return lines


def _title(result: FleetResult, name: str) -> str:
    return in_sentence(result.fleet.shared.rulebook.title_of(name))


def _pumps(result: FleetResult, count: int) -> str:
    return "every pump" if count == result.fleet.size else counted(count, "pump")


def _sentence(result: FleetResult) -> str:
    counts, size = verdict_counts(result), result.fleet.size
    if counts["pass"] == size:
        return f"All {size:,} pumps pass." if size > 1 else "The one pump passes."
    if counts["incomplete"] == size > 1:
        return f"None of the {size:,} pumps could be decided."
    parts = [f"{counts[it]:,} {VERBS[it][counts[it] > 1]}" for it in VERBS if counts[it]]
    return f"Of {counted(size, 'pump')}, {listed(parts)}."


def standing_counts(result: FleetResult) -> Counter[tuple[str, str]]:
    """The pumps that do not simply pass, by check and standing."""
    counts: Counter[tuple[str, str]] = Counter()
    for id, column in result.checks.items():
        for standing, rows in (
            ("fail" if column.severity == "error" else "warning", column.status == Status.FAIL),
            ("undetermined", column.status == Status.UNDETERMINED),
            ("waived", column.status == Status.WAIVED),
            ("marginal", column.marginal & (column.status == Status.PASS)),
        ):
            counts[id, standing] = int(np.count_nonzero(rows))
    return counts


def _findings(result: FleetResult) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {heading: [] for heading in HEADINGS.values()}
    for (id, standing), count in standing_counts(result).most_common():
        if count and standing in HEADINGS:
            title = result.fleet.shared.rulebook.checks[id].title
            found[HEADINGS[standing]].append(f"{title} ({_pumps(result, count)})")
    return {heading: lines for heading, lines in found.items() if lines}


def _site_and_liquid(result: FleetResult) -> list[str]:
    """The assumed values whose reach a single case reports, and those that it names with them."""
    quantities = result.fleet.shared.rulebook.quantities.values()
    marked = [
        name
        for quantity in quantities
        if quantity.break_even_within
        for name in (*PLACEHOLDER.findall(quantity.assumed_as), quantity.name)
    ]
    return [name for name in dict.fromkeys(marked) if result.assumed[name]]


def _assumed_sentence(result: FleetResult, name: str, system: System) -> str:
    value = default_of(result, name, system, sign=" to be ")
    pumps = _pumps(result, result.assumed[name])
    return f"For {pumps}, the {_title(result, name)} was assumed{value}."


def _not_checked(result: FleetResult) -> Iterator[str]:
    rulebook = result.fleet.shared.rulebook
    if unchecked := [
        f"{_title(result, name)} ({_pumps(result, int(np.count_nonzero(rows)))})"
        for name, rows in sorted(result.unchecked.items())
    ]:
        yield f"Given, but used by no check: {listed(unchecked)}."
    if undecided := [
        f"“{rulebook.checks[id].title}” ({_pumps(result, count)})"
        for id, column in result.checks.items()
        if (count := int(np.count_nonzero(column.status == Status.UNDETERMINED)))
        and column.severity != "error"
    ]:
        yield f"Warnings that could not be decided: {listed(undecided)}."
    for pack in (rulebook.packs[id] for id in result.packs):
        if pack.leaves_out:
            yield f"{pack.title}. {pack.leaves_out}"
