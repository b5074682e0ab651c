"""How a choice is reported: the short list, and then the best candidate in each scenario."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from pumpcheck.kinds.acceptance.report.report import case_report
from pumpcheck.kinds.case.report.file_report import Digest, FileReport
from pumpcheck.kinds.choice.report import wording
from pumpcheck.kinds.choice.report.view import LEADERS, RejectionGroup, ShortList
from pumpcheck.kinds.choice.result import Choice
from pumpcheck.render.sections import Content, Paragraph
from pumpcheck.render.terminal import terminal
from pumpcheck.render.wording.layout import STYLES, not_shown, paragraph
from pumpcheck.render.wording.phrases import counted
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

NAMED = 2  # of the curves that are invalid for one reason


class ChoiceReport(FileReport):
    why_never_signed = "Take a candidate, and then the case can be signed."

    def __init__(self, choice: Choice, asked: System | None) -> None:
        self.choice, self.asked = choice, asked
        worst = {choice.best.calculation.case.scenario or "": choice.best}
        scenarios = {**choice.candidates[0].scenarios, **worst}
        self.cases = [case_report(it, asked) for it in scenarios.values()]

    @cached_property
    def short_list(self) -> ShortList:
        return ShortList(self.choice, self.asked, self.first, LEADERS)

    @property
    def outcome(self) -> str:
        return wording.outcome(self.choice)

    @property
    def catalogue(self) -> str:
        return f"A catalogue: {counted(len(self.choice.results), 'candidate')}"

    def preface(self) -> Content:
        return self.short_list.section

    def add_to(self, digest: Digest) -> None:
        super().add_to(digest)
        digest.sections.append(self.in_brief)

    def in_brief(self) -> Content:
        it = self.short_list
        return [Paragraph(f"{it.name}: {it.sentence}"), it.leaders_section, it.rejections_section]

    def template_fields(self) -> Mapping[str, Sequence[object]]:
        return {**super().template_fields(), "choices": [self.short_list]}

    def results(self, verbose: bool) -> Iterator[tuple[Iterable[Line], Sequence[str]]]:
        (lines, errors), *others = super().results(verbose)
        yield [*choice_lines(self.choice, self.asked, verbose), *lines], errors
        yield from others


def choice_lines(choice: Choice, system: System | None, verbose: bool) -> Iterator[Line]:
    is_whole = verbose and choice.verdict == "pass"
    view = ShortList(choice, system, 0, len(choice.results) if is_whole else LEADERS)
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
