"""What a report template, or the terminal, sees of a fleet. It stays small for any size."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pumpcheck.errors import listed, quoted
from pumpcheck.output.pictures.scatter import npsh_scatter
from pumpcheck.output.pictures.svg import Picture
from pumpcheck.output.wording import phrases
from pumpcheck.review.findings import Status
from pumpcheck.review.fleet import FleetResult
from pumpcheck.review.gaps import unread_note
from pumpcheck.review.model import Amount
from pumpcheck.review.verdicts import VERDICTS, is_in_force
from pumpcheck.units.showing import System

TOTAL = re.compile(r"(?:grand |sub)?(?:totals?|sum|average|mean):?", re.IGNORECASE)
LISTED_PUMPS = 50
LISTED_ERRORS = 20
LISTED_MEASUREMENTS = 5
COUNTED = (Status.FAIL, Status.UNDETERMINED, Status.WAIVED, Status.PASS, Status.NOT_APPLICABLE)


@dataclass(frozen=True)
class CheckCount:
    id: str
    title: str
    severity: str
    counts: list[int]  # failed, undetermined, waived, passed, not applicable


@dataclass(frozen=True)
class PumpLine:
    name: str
    line: int
    verdict: str
    mark: str
    findings: list[str]


@dataclass(frozen=True)
class FleetView:
    name: str
    file: str
    description: str
    size: int
    verdict: str
    mark: str
    tally: str
    packs: list[str]
    packs_not_run: list[str]
    shared: list[str]
    assumptions: list[str]
    unchecked: list[str]
    unused_columns: list[str]
    notes: list[str]
    checks: list[CheckCount]
    advice: list[str]
    measurements: list[str]
    pumps: list[PumpLine]
    pumps_left_out: int
    errors: list[str]
    errors_left_out: int
    picture: Picture | None


def tally(verdicts: Counter[str]) -> str:
    return ", ".join(
        f"{verdicts[it]:,} {it}" for it in ("fail", "invalid", "incomplete", "pass") if verdicts[it]
    )


def verdict_counts(result: FleetResult) -> Counter[str]:
    return Counter(
        dict(zip(VERDICTS, np.bincount(result.verdicts, minlength=4).tolist(), strict=True))
    )


def fleet_view(
    result: FleetResult, system: System, pumps: int = LISTED_PUMPS, in_full: bool = True
) -> FleetView:
    fleet, rulebook = result.fleet, result.fleet.shared.rulebook
    verdicts = verdict_counts(result)
    troubled = fleet.size - verdicts["pass"]
    errors = result.errors
    return FleetView(
        name=fleet.title,
        file=fleet.layout.grid.file,
        description=fleet.shared.notes,
        size=fleet.size,
        verdict=result.verdict,
        mark=phrases.MARKS[result.verdict],
        tally=f"{phrases.counted(fleet.size, 'pump')}: {tally(verdicts)}",
        packs=[
            f"{pack}. {it}" if (it := rulebook.packs[pack].leaves_out) else pack
            for pack in result.packs
        ],
        packs_not_run=[pack for pack in rulebook.packs if pack not in result.packs],
        shared=_shared(result),
        assumptions=[
            name + _default(result, name, system) + ("" if count == fleet.size else f" ({count:,})")
            for name, count in sorted(result.assumed.items())
        ],
        unchecked=[
            name + ("" if rows.all() else f" ({np.count_nonzero(rows):,})")
            for name, rows in sorted(result.unchecked.items())
        ],
        unused_columns=fleet.layout.unused,
        notes=[
            *(unread_note(*it) for it in result.unread.items()),
            *fleet.notes,
            *_notes(result),
            *_offers(result),
        ],
        checks=[
            CheckCount(id, rulebook.checks[id].title, column.severity, counts)
            for id, column in result.checks.items()
            if any((counts := [int(np.count_nonzero(column.status == it)) for it in COUNTED])[:-1])
        ],
        advice=list(_advice(result)) if in_full else [],
        measurements=_measurements(result),
        pumps=[
            _pump_line(result, int(row), system) for row in result.worst_first(min(pumps, troubled))
        ],
        pumps_left_out=max(0, troubled - pumps),
        errors=errors[:LISTED_ERRORS],
        errors_left_out=max(0, len(errors) - LISTED_ERRORS),
        picture=npsh_scatter(result, system) if in_full else None,
    )


def _default(result: FleetResult, name: str, system: System) -> str:
    quantity = result.fleet.shared.rulebook.quantities[name]
    if isinstance(quantity.default, float):
        return f" = {Amount(quantity.default, quantity.shown_in).show(system)}"
    return f" = {quantity.default}" if quantity.default else ""


def _shared(result: FleetResult) -> list[str]:
    fleet = result.fleet
    shared = fleet.shared.in_scenario(*fleet.scenario) if fleet.scenario else fleet.shared
    lines = [f"{name} = {given.typed}" for name, given in shared.inputs.items()]
    if marks := [f"{it:g}" if isinstance(it, float) else quoted(it) for it in fleet.missing]:
        lines.append(f"{listed(marks, 'or')} in a cell means unknown")
    lines += [f"severity of {check} = {severity}" for check, severity in shared.severity.items()]
    for waiver in shared.waivers:
        state = "waived" if is_in_force(waiver, result.policy) else "no longer waived"
        lines.append(f"{waiver.check} is {state}: {waiver.reason} ({waiver.approved_by})")
    return lines


def _notes(result: FleetResult) -> list[str]:
    """A row of totals that does not add up is kept, so it has to be pointed out."""
    last = result.fleet.names[-1]
    if not TOTAL.fullmatch(last):
        return []
    return [f'The last row, "{last}", was checked as a pump. If it is none, take it out.']


def _offers(result: FleetResult) -> Iterator[str]:
    errors = {id: it for id, it in result.checks.items() if it.severity == "error"}
    failing = {id: column.status == Status.FAIL for id, column in errors.items()}
    for pack in result.fleet.shared.rulebook.packs.values():
        if pack.offered_for and pack.id not in result.packs:
            its = np.any([failing[id] for id in failing.keys() & pack.offered_for], axis=0)
            others = np.any([failing[id] for id in failing.keys() - pack.offered_for], axis=0)
            if count := int(np.count_nonzero(its & ~others)):
                yield f"For {phrases.counted(count, 'pump')}: {pack.note}"


def _advice(result: FleetResult) -> Iterator[str]:
    """What the rules advise on a failed check, as far as it holds no one pump's figures."""
    for id, column in result.checks.items():
        failed = np.flatnonzero(column.status == Status.FAIL)
        if len(failed) and result.fleet.shared.rulebook.checks[id].advice:
            mildest = int(failed[np.argmax(np.nan_to_num(column.margin[failed], nan=-np.inf))])
            (case,) = result.cases([mildest])
            offered = case.checks[id].advice if id in case.checks else ()
            general = (it for it in offered if len(it.parts) == 1)
            yield from (f"On {id}, as for {case.name}: {advice}" for advice in general)


def _measurements(result: FleetResult) -> list[str]:
    """Single measurements first, and of those the one that decides the most pumps."""
    ways = sorted(result.decided_by.items(), key=lambda way: (len(way[0]) > 1, -way[1], way[0]))
    return [
        f"{listed(names)} would decide {phrases.counted(count, 'incomplete pump')}"
        for names, count in ways[:LISTED_MEASUREMENTS]
    ]


def _pump_line(result: FleetResult, row: int, system: System) -> PumpLine:
    fleet, verdict = result.fleet, VERDICTS[result.verdicts[row]]
    row_notes = list(result.row_notes)[result.note_codes[row]]
    findings = [problem.message for problem in fleet.faults.get(row, ())]
    findings += [f"{listed(row_notes.conflict)} are in conflict"] if row_notes.conflict else []
    for id, column in result.checks.items():
        if column.status[row] == Status.FAIL and (
            column.severity == "error" or result.policy.strict
        ):
            margin = float(column.margin[row])
            has_margin = column.unit is not None and np.isfinite(margin)
            unit = replace(column.unit, offset=0.0) if column.unit and has_margin else None
            findings.append(f"{id} by {Amount(abs(margin), unit).show(system, 3)}" if unit else id)
        elif column.marginal[row] and result.policy.strict:
            findings.append(f"{id} is marginal")
    findings += row_notes.out_of_scope
    findings += [f"needs {listed(row_notes.needs)}"] if row_notes.needs else []
    return PumpLine(
        fleet.names[row], fleet.place(row).line or 0, verdict, phrases.MARKS[verdict], findings
    )
