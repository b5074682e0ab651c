"""The short list of a choice, for the terminal."""

from collections.abc import Iterator

from pumpcheck.kinds.choice.report.view import LEADERS, RejectionGroup, ShortList, short_list
from pumpcheck.kinds.choice.result import Choice
from pumpcheck.render.wording.layout import STYLES, not_shown, paragraph, table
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
        yield from _leaders(view)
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


def _leaders(view: ShortList) -> Iterator[Line]:
    # A heading of two words takes two lines, so that the list fits a terminal.
    titles = [it.title.partition(" ") for it in view.columns]
    rows = [
        [("", ""), *((first if rest else "", "bold") for first, _, rest in titles)],
        [(view.heading, "bold"), *((rest or first, "bold") for first, _, rest in titles)],
        [("", ""), *((it.unit, "dim") for it in view.columns)],
    ]
    for it in view.leaders:
        name = (f"{it.mark} {it.rank}  {it.label}", STYLES[it.verdict])
        rows.append([name, *((figure, "") for figure in it.figures)])
    lines = table(rows)
    yield from (line for line in lines[:3] if any(text.strip() for text, _ in line))
    for leader, line in zip(view.leaders, lines[3:], strict=True):
        yield line
        for remark in leader.remarks:
            yield from paragraph(remark, 7, STYLES["warning"])


def _group(group: RejectionGroup, verbose: bool, with_names: bool) -> Iterator[Line]:
    text = group.reason
    if with_names and not verbose:
        more = len(group.labels) - NAMED
        text += f" ({'; '.join(group.labels[:NAMED])}{f'; {more:,} more' if more > 0 else ''})"
    yield from paragraph(text, 2, label=f"{len(group.labels):>5,}  ")
    for label, detail in zip(group.labels, group.details, strict=True) if verbose else ():
        yield from paragraph(f"{label}. {detail}", 9, "dim", "- ")
