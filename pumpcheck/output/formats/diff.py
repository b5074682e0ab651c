"""The differences between two results, for the terminal and as Markdown."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pumpcheck.render.templates import escape_markdown
from pumpcheck.render.wording.layout import STYLES, table
from pumpcheck.review.model import Amount
from pumpcheck.review.signing.diff import CaseChange, SavedCheck, SavedValue
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.support.errors import UnreadableError
from pumpcheck.support.plaintext import Line
from pumpcheck.units.registry import parse_unit
from pumpcheck.units.showing import EVERYDAY, System, show_number

Row = tuple[str, str, str, str]  # what, before, after, and "worse" or nothing


def _amount(value: float, unit_text: str, system: System, name: str = "") -> str:
    """A value of a JSON result, in the unit that people use for it. Without a name, a margin."""
    try:
        unit = parse_unit(unit_text)
    except UnreadableError:
        return f"{show_number(value)} {unit_text}"
    shown_in = parse_unit(EVERYDAY.get(unit_text, unit_text))
    if (quantity := load_rulebook().quantities.get(name)) and quantity.unit == unit:
        shown_in = quantity.shown_in
    if not name:
        unit, shown_in = replace(unit, offset=0.0), replace(shown_in, offset=0.0)
    return Amount(unit.to_si(value), shown_in).show(system, digits=5 if name else 4)


def _value(name: str, value: SavedValue | None, system: System) -> str:
    if value is None:
        return "not given"
    text = value.value
    if not isinstance(text, str):
        text = _amount(text, value.unit, system, name)
    if value.high is not None:
        text += f" to {_amount(value.high, value.unit, system, name)}"
    return text if value.origin == "given" else f"{text} ({value.origin})"


def _check(check: SavedCheck | None, system: System) -> str:
    if check is None:
        return "not run"
    words = [check.status.replace("_", " ")]
    words += ["marginal"] if check.marginal else []
    words += ["a warning"] if check.severity == "warning" and check.status != "pass" else []
    if check.margin is not None:
        words.append(f"margin {_amount(check.margin, check.unit, system)}")
    if check.failing_share:
        words.append(f"for {100 * check.failing_share:.3g} % of the time")
    return ", ".join(words)


def _rows(change: CaseChange, system: System) -> Iterator[Row]:
    before, after = (case.verdict if case else "absent" for case in (change.old, change.new))
    yield "verdict", before, after, "worse" if change.is_worse and before != after != "pass" else ""
    if change.old and change.new and len(change.old.conflicts) != len(change.new.conflicts):
        counts = len(change.old.conflicts), len(change.new.conflicts)
        yield "conflicts", str(counts[0]), str(counts[1]), "worse" if counts[1] > counts[0] else ""
    if change.has_other_rules:
        yield "built-in rules", "of one release", "of another", ""
    for name, old, new in change.inputs:
        yield name, _value(name, old, system), _value(name, new, system), ""
    for check in change.checks:
        worse = "worse" if check.is_worse else ""
        yield f"check {check.id}", _check(check.old, system), _check(check.new, system), worse


def _summary(changes: Sequence[CaseChange]) -> str:
    if not changes:
        return "Nothing changed."
    return "Something got worse." if any(it.is_worse for it in changes) else "Nothing got worse."


def diff_lines(changes: Sequence[CaseChange], system: System) -> Iterator[Line]:
    for change in changes:
        yield [(change.name, "bold")]
        yield from table(
            [(what, ""), (before, "dim"), (f"→ {after}", ""), (worse, STYLES["fail"])]
            for what, before, after, worse in _rows(change, system)
        )
        yield []
    yield [(_summary(changes), "bold")]


def diff_markdown(changes: Sequence[CaseChange], system: System) -> Iterator[str]:
    yield f"**{_summary(changes)}**\n"
    for change in changes:
        yield f"\n## {escape_markdown(change.name)}\n\n| | Before | After | |\n|---|---|---|---|\n"
        for *cells, worse in _rows(change, system):
            shown = [*map(escape_markdown, cells), "**✗ worse**" if worse else ""]
            yield f"| {' | '.join(shown)} |\n"
