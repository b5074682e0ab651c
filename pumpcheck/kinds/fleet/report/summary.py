"""The answer for a fleet, in titles and not ids: what a report's first page says."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from pumpcheck.kinds.fleet.report.pumps import PumpLine
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.render.wording.phrases import counted
from pumpcheck.render.wording.titles import in_sentence
from pumpcheck.review.findings import Status
from pumpcheck.review.model import Amount
from pumpcheck.review.verdicts import VERDICTS, is_in_force
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.support.errors import listed, quoted
from pumpcheck.units.showing import System

PUMPS_ON_PAGE_ONE = 6
LISTED_MEASUREMENTS = 5
HEADINGS = {"fail": "Failed", "warning": "Warnings", "waived": "Waived", "marginal": "Marginal"}
VERBS = {
    "fail": ("fails", "fail"),
    "invalid": ("has a cell that could not be read", "have a cell that could not be read"),
    "incomplete": ("could not be decided", "could not be decided"),
    "pass": ("passes", "pass"),
}


class FleetSummary:
    def __init__(self, result: FleetResult, system: System, worst: Iterable[int]) -> None:
        rulebook = result.fleet.shared.rulebook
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
        self.packs = [rulebook.packs[pack].title for pack in result.packs]
        self.packs_not_run = [
            it.title for it in rulebook.packs.values() if it.id not in result.packs
        ]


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
