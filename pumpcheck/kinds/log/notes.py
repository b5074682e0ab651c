"""What the result of a log says about time."""

from collections.abc import Iterator

import numpy as np

from pumpcheck.inputs.times.stamps import HOUR
from pumpcheck.kinds.log.reading.log import Log
from pumpcheck.kinds.log.totals import Totals
from pumpcheck.review.messages import message
from pumpcheck.review.model import Amount, Message
from pumpcheck.support.errors import listed, quoted


def moment_of(log: Log, row: int) -> str:
    """A row's date and time, or its number in a log without times."""
    if log.times is None:
        return f"row {log.fleet.place(row).line}"
    return str(log.times[row].astype("datetime64[s]")).replace("T", " ").removesuffix(":00")


def per_cent(share: float) -> str:
    return f"{np.format_float_positional(100 * share, 3, fractional=False, trim='-')} %"


def length_of(seconds: float) -> str:
    """A duration in hours or minutes."""
    number, unit = (seconds / HOUR, "h") if seconds >= HOUR else (seconds / 60, "min")
    return f"{np.format_float_positional(number, 4, fractional=False, trim='-')} {unit}"


def time_notes(totals: Totals, unknown: float, partial: float) -> Iterator[Message]:
    """`unknown` and `partial` are seconds: with no state, and running with a reading missing."""
    log = totals.log
    if totals.is_taken_to_run:
        yield message("No column says when the pump is off, so it is taken to run in every row.")
    elif not totals.running.any():
        yield message("The log never shows the pump running, so no check could be made of it.")
    for header, meaning in log.unread:
        yield message(
            f"The column {quoted(header)} is not read, and it may matter, so the log cannot pass. "
            f'Under [columns], map it to "{meaning}", or to "" to leave it out.'
        )
    yield from _thresholds(totals)
    if totals.silent_time:
        yield message(
            f"The log is silent for {length_of(totals.silent_time)} while the pump seems to stand. "
            "The figures for a year take it to have stood then."
        )
    if unknown:
        share = per_cent(unknown / (log.durations.sum() + log.unknown))
        yield message(f"{length_of(unknown)} of the log, or {share}, are unknown.")
    if partial:
        text = f"For {length_of(partial)} of the running time a reading is bad or missing."
        yield message(f"{text} What rests on it is unknown for that time.")
    for name, seconds in totals.uncovered.items():
        yield message(
            f"{name} leaves out {length_of(seconds)} of running, for which it is unknown."
        )
    worked_out = {name: it for name in totals.known() if (it := totals.assumed.get(name))}
    if worked_out:
        assumed = listed(sorted(set[str]().union(*worked_out.values())))
        yield message(f"Not measured: {listed(worked_out)}. Assumed or estimated there: {assumed}.")
    rules = totals.book.totals.values()
    stated = [it.name for it in rules if it.name in totals.shared.numbers and not it.is_default]
    if stated:
        yield message(f"The log takes the place of what the case gives for {listed(stated)}.")


def _thresholds(totals: Totals) -> Iterator[Message]:
    parts: list[str | Amount] = []
    for name, found in totals.known().items():
        if totals.book.totals[name].is_default and name not in totals.shared.numbers:
            quantity = totals.book.quantities[name]
            parts += [
                " " * bool(parts),
                f"{quantity.title}: ",
                Amount(found.value, quantity.shown_in),
            ]
            parts.append(", by our own default.")
    if parts:
        yield message(*parts)


def coarseness_note(log: Log, limit: float) -> Iterator[Message]:
    """A start shows only between a stopped row and a running one."""
    step = float(np.median(log.durations))
    if log.times is not None and not log.is_on_change and step and HOUR / (2 * step) <= limit:
        text = f"With rows {length_of(step)} apart, the log could not show more starts in an hour"
        yield message(f"{text} than the limit. Short cycles would go unseen.")


def conflict_note(share: float, moment: str, account: Message | None) -> Message:
    text = f"Readings are in conflict for {per_cent(share)} of the running time"
    said = (" ", *account.parts) if account else ()
    return message(f"{text}, in which nothing that rests on them passes. At {moment}:", *said)
