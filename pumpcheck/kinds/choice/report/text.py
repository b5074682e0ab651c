"""The short list of a choice, for the terminal."""

from collections.abc import Iterator

from pumpcheck.kinds.choice.report.view import LEADERS, RejectionGroup, short_list
from pumpcheck.kinds.choice.result import Choice
from pumpcheck.render.terminal import terminal
from pumpcheck.render.wording.layout import STYLES, not_shown, paragraph
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

NAMED = 2  # of the curves that are invalid for one reason


def choice_lines(choice: Choice, system: System | None, verbose: bool) -> Iterator[Line]:
    is_whole = verbose and choice.verdict == "pass"
    view = short_list(choice, system, len(choice.results) if is_whole else LEADERS)
    yield [(view.name, "bold"), (f"  {view.file}", "dim")]
    yield from paragraph(view.sentence, 2, STYLES[view.verdict])
    if view.leaders:
        yield []
        yield from terminal(view.table)
        yield from paragraph(view.legend, 2, "dim")
    for heading, groups in (("Fell out", view.fell_out), ("Invalid curves", view.invalid)):
        if groups:
            yield from ([], [(f"  {heading}", "bold")])
        for group in groups:
            yield from _group(group, verbose, with_names=groups is view.invalid)
    yield []
    # On one line, so that no value to be copied is broken.
    yield from [[("  " + view.to_take.replace("`", ""), "")]] if view.to_take else []
    if not verbose:
        yield from not_shown({"other candidate": len(choice.results) - len(view.leaders)})
    yield []


def _group(group: RejectionGroup, verbose: bool, with_names: bool) -> Iterator[Line]:
    text = group.reason
    if with_names and not verbose:
        more = len(group.labels) - NAMED
        text += f" ({'; '.join(group.labels[:NAMED])}{f'; {more:,} more' if more > 0 else ''})"
    yield from paragraph(text, 2, label=f"{len(group.labels):>5,}  ")
    for label, detail in zip(group.labels, group.details, strict=True) if verbose else ():
        yield from paragraph(f"{label}. {detail}", 9, "dim", "- ")
