"""The differences between two results, for the terminal and as Markdown."""

from collections.abc import Iterator, Sequence

from pumpcheck.output.lines import STYLES, table
from pumpcheck.output.templates import escape_markdown
from pumpcheck.plaintext import Line
from pumpcheck.review.diff import CaseChange, SavedCheck, SavedValue
from pumpcheck.units.showing import System, show_saved

Row = tuple[str, str, str, str]  # what, before, after, and "worse" or nothing


def _value(value: SavedValue | None, system: System) -> str:
    if value is None:
        return "not given"
    text = (
        value.value if isinstance(value.value, str) else show_saved(value.value, value.unit, system)
    )
    return text if value.origin == "given" else f"{text} ({value.origin})"


def _check(check: SavedCheck | None, system: System) -> str:
    if check is None:
        return "not run"
    words = [check.status.replace("_", " ")]
    words += ["marginal"] if check.marginal else []
    words += ["a warning"] if check.severity == "warning" and check.status != "pass" else []
    if check.margin is not None:
        words.append(f"margin {show_saved(check.margin, check.unit, system, is_difference=True)}")
    return ", ".join(words)


def _rows(change: CaseChange, system: System) -> Iterator[Row]:
    before, after = (case.verdict if case else "absent" for case in (change.old, change.new))
    yield "verdict", before, after, "worse" if change.is_worse and before != after != "pass" else ""
    if change.old and change.new and len(change.old.conflicts) != len(change.new.conflicts):
        counts = len(change.old.conflicts), len(change.new.conflicts)
        yield "conflicts", str(counts[0]), str(counts[1]), "worse" if counts[1] > counts[0] else ""
    for name, old, new in change.inputs:
        yield name, _value(old, system), _value(new, system), ""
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
